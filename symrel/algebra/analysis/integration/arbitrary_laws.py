"""Integrals over all times of one arbitrary law, which are its transforms and moments."""

from symrel.algebra.analysis.integration.antiderivatives import MOST_TERMS
from symrel.algebra.analysis.integration.interval import is_polynomial_in, line_in, varying_atoms
from symrel.algebra.analysis.stability import has_negative_real_part, is_stable
from symrel.algebra.exact.normal_form import split_form
from symrel.algebra.expr.calculus import linear_in
from symrel.algebra.expr.graph import (
    ONE,
    ROOT,
    ZERO,
    Curve,
    Expr,
    Moment,
    RootSum,
    Sym,
    Transform,
    exp,
    total,
)
from symrel.algebra.expr.walk import contains, dependents, mentions
from symrel.algebra.rational.fraction import Frac, to_fraction
from symrel.algebra.rational.radicals import IMAGINARY


def transforms_and_rest(body: Expr, x: Sym) -> tuple[Expr, Expr] | None:
    """The integral over (0, inf) of the terms x^n e^(-a x) times one curve, and the terms with no curve.

    None if there are terms of any other kind.

    >>> from symrel.algebra.expr.graph import T
    >>> from symrel.algebra.expr.printing import plain
    >>> [plain(part) for part in transforms_and_rest(exp(-2 * T) * Curve("g", "pdf", T) + T, T)]
    ['g(2)', 't']
    """
    sums = [node for node in dependents(body, x) if isinstance(node, RootSum)]
    if sums:
        return _with_root_sum(body, sums[-1], x)
    form = split_form(body, MOST_TERMS)
    if form.denominator:
        return None
    found, rest = [], []
    for exponent, coefficient in form.numerator.items():
        for curve in varying_atoms(coefficient, x):
            if not isinstance(curve, Curve) or curve.at is not x:
                continue
            if coefficient.degree(curve) != 1 or coefficient.denominator.degree(curve):
                return None
            coefficient, polynomial = coefficient.coefficients(curve)
            if (value := _of_curve(curve, polynomial, exponent, x)) is None:
                return None
            found.append(value)
        rest.append(coefficient.to_expr(factored=False) * exp(exponent.to_expr(factored=False)))
    return total(found), total(rest)


def _with_root_sum(body: Expr, node: RootSum, x: Sym) -> tuple[Expr, Expr] | None:
    parts = linear_in(body, node)
    if parts is None or mentions(node.polynomial, x) or contains(parts[1], RootSum):
        return None
    rest, factor = parts
    if not is_stable(to_fraction(node.polynomial).numerator, ROOT):
        return None
    inside, outside = transforms_and_rest(factor * node.body, x), transforms_and_rest(rest, x)
    if inside is None or outside is None:
        return None
    found, left = (node.rebuild([node.polynomial, part]) for part in inside)
    return found + outside[0], left + outside[1]


def _of_curve(curve: Curve, polynomial: Frac, exponent: Frac, x: Sym) -> Expr | None:
    line = line_in(exponent, x) if varying_atoms(exponent, x) else (exponent, Frac.of(0))
    if line is None or not is_polynomial_in(polynomial, x):
        return None
    constant, rate = line
    # A root is known to be stable.
    decays = not rate or has_negative_real_part(rate) or (Frac.atom(ROOT) - rate).sign() in (0, 1)
    if not decays or IMAGINARY in rate.atoms:
        return None
    damped = _damped_moment if curve.kind == "pdf" else _damped_tail
    damping = (-rate).to_expr(factored=False)
    terms = [
        weight.to_expr() * damped(curve.name, n, damping)
        for n, weight in enumerate(polynomial.coefficients(x))
    ]
    return exp(constant.to_expr()) * total(terms)


def _damped_moment(name: str, order: int, damping: Expr) -> Expr:
    return (-1) ** order * Transform(name, order, damping).rebuild([damping])


def _damped_tail(name: str, order: int, damping: Expr) -> Expr:
    """By parts."""
    if damping is ZERO:
        return Moment(name, order + 1) / (order + 1)
    boundary = order * _damped_tail(name, order - 1, damping) if order else ONE
    return (boundary - _damped_moment(name, order, damping)) / damping
