"""Sums over the roots of a polynomial, in a standard basis."""

from symrel.algebra.exact.exponential_sums import Normal, exponent_form
from symrel.algebra.expr.graph import (
    ROOT,
    Expr,
    RootSum,
    Sym,
    exp,
)
from symrel.algebra.expr.walk import mentions, postorder, replace, substitute
from symrel.algebra.rational.dense import modulo
from symrel.algebra.rational.fraction import Frac

_ONE = Frac.of(1)


def sum_over_roots(polynomial: Frac, body: Expr) -> Expr:
    """A `RootSum`, unless there is only one root."""
    if polynomial.degree(ROOT) > 1:
        return RootSum(polynomial.to_expr(factored=False), body)
    constant, slope = polynomial.coefficients(ROOT)
    return _with_root(body, (-constant / slope).to_expr())


def _with_root(body: Expr, root: Expr) -> Expr:
    """A sum over roots inside the body keeps its own variable."""
    inner_sums = [node for node in postorder([body]) if isinstance(node, RootSum)]
    stand_ins = {node: Sym(f"inner sum {number}") for number, node in enumerate(inner_sums)}
    for node in reversed(inner_sums):
        body = replace(body, node, stand_ins[node])
    return substitute(replace(body, ROOT, root), {symbol.name: node for node, symbol in stand_ins.items()})


def reduced_root_sum(polynomial: Frac, body: Normal) -> Frac | None:
    """The sum of `body` over the roots r of a polynomial, in a standard basis; None if it has none.

    Let P be the monic polynomial, of degree n. At its roots a rational function w(r) equals
    q(r)/P'(r), where q is w P' modulo P. So the r^j/P'(r) with j < n are a basis. Where one of them
    multiplies a function such as exp(r t), its sum is a generator. Alone it sums to 1 for
    j = n - 1 and to 0 for lower j, by the residue theorem for z^j/P(z).

    The squares of the roots of r^3 - 2 r - 5 add up to 4:

    >>> r = Frac.atom(ROOT)
    >>> reduced_root_sum(r**3 - 2 * r - 5, Normal.of(r**2))
    Frac(4)
    """
    if body.denominator is not None:
        return None
    monic = polynomial / polynomial.coefficients(ROOT)[-1]
    derivative = monic.derivative(ROOT)
    result = Frac.of(0)
    for exponent, coefficient in body.numerator.items():
        by_monomial = _by_functions_of_root(coefficient)
        if by_monomial is None:
            return None
        for monomial, weight in by_monomial:
            is_rational = not exponent and monomial == 1
            coordinates = modulo(weight * derivative, monic, ROOT).coefficients(ROOT)
            for j, coordinate in enumerate(coordinates):
                if not is_rational:
                    basis = (Frac.atom(ROOT) ** j / derivative).to_expr(factored=False)
                    summand = basis * monomial.to_expr(factored=False) * exp(exponent_form(exponent))
                    result += coordinate * Frac.atom(RootSum(monic.to_expr(factored=False), summand))
                elif j == monic.degree(ROOT) - 1:
                    result += coordinate
    return result


def _by_functions_of_root(value: Frac) -> list[tuple[Frac, Frac]] | None:
    """As pairs (monomial in generators like log(r), weight rational in r); None if one of those divides."""
    terms = [(_ONE, value)]
    for atom in value.atoms:
        if atom is ROOT or isinstance(atom, RootSum) or not mentions(atom, ROOT):
            continue
        if value.denominator.degree(atom):
            return None
        terms = [
            (monomial * Frac.atom(atom) ** power, coefficient)
            for monomial, weight in terms
            for power, coefficient in enumerate(weight.coefficients(atom))
            if coefficient
        ]
    return terms
