"""Whether a limit may be taken under an integral, by the theorem of dominated convergence."""

from symrel.algebra.analysis.growth import converges
from symrel.algebra.analysis.singularities import singular_arguments
from symrel.algebra.exact.normal_form import split_form
from symrel.algebra.expr.graph import INF, ZERO, Call, Cases, Curve, Expr, Sym, exp, is_infinite, total
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.walk import dependents, mentions, replace, replace_all
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.fraction import Frac
from symrel.algebra.rational.powers import summands

MOST_TERMS = 2000


def is_continuous_at_zero(node: Integral, symbol: Sym) -> bool:
    """True is a proof that it tends to its value at 0 as the symbol does so from above.

    >>> from symrel.algebra.expr.graph import S
    >>> from symrel.algebra.expr.integrals import integral
    >>> x = fresh_variable()
    >>> bodies = [exp(-S * x - x**3), S * exp(-S * x) + exp(-(x**3))]
    >>> [is_continuous_at_zero(integral(body, x, 0, INF), S) for body in bodies]
    [True, False]
    """
    if not mentions(node.body, symbol):
        return True
    x = fresh_variable()
    body = node.body_at(x)
    low, high = (replace(end, symbol, ZERO) for end in (node.low, node.high))
    if is_infinite(low) or sign_of(low) not in (0, 1):
        return False
    if low is high:
        return _is_bounded_near(body, {x: low, symbol: ZERO}, x)
    form = split_form(body, MOST_TERMS)
    if form.denominator:
        return False
    bounds = [
        _bounds(exponent, coefficient, symbol, x, high) for exponent, coefficient in form.numerator.items()
    ]
    if None in bounds:
        return False
    return all(converges(bound, x, low, high) for each in bounds for bound in each or ())


def _is_bounded_near(body: Expr, point: dict[Expr, Expr], x: Sym) -> bool:
    if any(isinstance(node, Curve) and node.kind == "pdf" for node in dependents(body, x)):
        return False
    return all(sign_of(replace_all(base, point)) for base in singular_arguments(body, x, only_poles=True))


def _bounds(exponent: Frac, coefficient: Frac, symbol: Sym, x: Sym, high: Expr) -> list[Expr] | None:
    """Functions of x alone, of which a multiple is above coefficient * exp(exponent) for a small symbol."""
    fixed = []
    for monomial, multiple in summands(exponent).items():
        term = (monomial * multiple).to_expr(factored=False)
        if not (mentions(term, symbol) and mentions(term, x)):
            fixed.append(term if mentions(term, x) else ZERO)
        elif sign_of(term) != -1 and (high is INF or not _is_polynomial(monomial, x, symbol)):
            return None
    for atom in coefficient.atoms:
        if atom is symbol or not mentions(atom, symbol):
            continue
        is_bounded = (isinstance(atom, Curve) and atom.kind != "pdf") or (
            isinstance(atom, Call) and atom.name == "erfc"
        )
        is_fixed = not mentions(atom, x) and not isinstance(atom, Cases)
        if coefficient.denominator.degree(atom) or not (is_bounded or is_fixed):
            return None
        coefficient = coefficient.at(atom, Frac.atom(fresh_variable()))
    below = coefficient.denominator
    if below.degree(symbol):
        if any(factor.degree(symbol) and _mentions(factor, x) for factor, _ in below.factors()[1]):
            return None
        if not below.at(symbol, Frac.of(0)):
            return None
        coefficient = coefficient.numerator / below.at(symbol, Frac.of(0))
    return [
        part.to_expr(factored=False) * exp(total(fixed)) for part in coefficient.coefficients(symbol) if part
    ]


def _mentions(value: Frac, x: Sym) -> bool:
    return any(mentions(atom, x) for atom in value.atoms)


def _is_polynomial(value: Frac, x: Sym, symbol: Sym) -> bool:
    return not any(atom.args for atom in value.atoms) and not {x, symbol} & {*value.denominator.atoms}
