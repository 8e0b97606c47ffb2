"""The leading term of an expression as a symbol tends to a limit.

A finite limit is approached from above. Every limit is first moved to 0, so that below the public
functions the symbol is a small positive quantity.
"""

from contextlib import suppress
from functools import lru_cache
from math import factorial
from typing import NamedTuple

from symrel.algebra.analysis.discontinuities import just_above_zero
from symrel.algebra.analysis.domination import is_continuous_at_zero
from symrel.algebra.analysis.generic_laws import at_generic_laws
from symrel.algebra.analysis.growth import leading_by_growth, limit_by_growth
from symrel.algebra.analysis.poles import regular_value
from symrel.algebra.analysis.root_series import has_remainder, with_root_sums_expanded
from symrel.algebra.analysis.scales import Scale
from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.exact.exponential_sums import ExpSum, Normal, real_and_imaginary_parts
from symrel.algebra.exact.initial_value import initial_value
from symrel.algebra.exact.normal_form import is_zero, normal_form
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import (
    INF,
    ONE,
    ZERO,
    Add,
    Call,
    Curve,
    Expr,
    Inverse,
    Mul,
    Num,
    Part,
    Pow,
    RootSum,
    Sym,
    mul,
)
from symrel.algebra.expr.integrals import Integral, outermost_integrals
from symrel.algebra.expr.walk import contains, mentions, postorder, rewrite, substitute
from symrel.algebra.numeric.numbers import at_generic_point, has_variables, sign_of
from symrel.algebra.rational.fraction import Frac, is_rational_in, to_fraction
from symrel.algebra.rational.radicals import IMAGINARY
from symrel.errors import UndefinedError, UnsupportedError

MOST_ORDERS = 12  # of a Taylor series; each derivative is larger than the last
SERIES_LENGTHS = (2, 3, 4, 6, 8)  # for sums over roots, tried in turn


class Term(NamedTuple):
    """coefficient * x^order, where x is the small quantity."""

    coefficient: Expr
    order: Num


_ZERO_TERM = Term(ZERO, ZERO)


class _SeriesTooShort(Exception):
    """The leading term lies beyond the terms that were worked out."""


def leading_term(expr: Expr, symbol: Sym, limit: Expr = ZERO) -> Expr:
    """c * (symbol - limit)^n, or c * symbol^n at infinity, with c not zero; 0 if `expr` is.

    >>> from symrel.algebra.expr.graph import exp
    >>> from symrel.algebra.expr.printing import plain
    >>> x = Sym("x")
    >>> plain(leading_term(exp(-x) - 1 + x, x))
    'x^2/2'
    """
    small_quantity = 1 / symbol if limit is INF else symbol - limit
    try:
        coefficient, order = leading_order(expr, symbol, limit)
    except UnsupportedError:
        # The power may be a symbol.
        found = leading_by_growth(expr, symbol, limit)
        if found is None or found[1] != Scale(found[1].power):
            raise
        return found[0] * small_quantity ** (-found[1].power).to_expr()
    return coefficient * small_quantity**order


def limit_of(expr: Expr, symbol: Sym, limit: Expr) -> Expr:
    """From above, or at infinity. It is read off the leading term.

    >>> from symrel.algebra.expr.graph import exp
    >>> from symrel.algebra.expr.printing import plain
    >>> x = Sym("x")
    >>> plain(limit_of((3 * x + exp(-x)) / (x + 1), x, INF))
    '3'
    """
    try:
        coefficient, order = leading_order(expr, symbol, limit)
    except UnsupportedError:
        # What vanishes or grows faster than any power has no leading term, but it has a limit.
        if (value := exponential_limit(_with_limit_at_zero(expr, symbol, limit), symbol)) is not None:
            return value
        if (value := limit_by_growth(expr, symbol, limit)) is not None:
            return value
        raise
    if order.value < 0:
        return infinite_like(coefficient)
    return coefficient if order is ZERO else ZERO


def infinite_like(value: Expr) -> Expr:
    """Infinity with the sign of `value`, which stays as a factor where the sign is not known."""
    sign = sign_of(value)
    return sign * INF if sign else value * INF


@lru_cache(maxsize=32)
def leading_order(expr: Expr, symbol: Sym, limit: Expr = ZERO) -> Term:
    """The leading term in the small quantity, which is symbol - limit, or 1/symbol at infinity.

    Leading terms multiply, so products and powers are taken apart. A rational function shows its
    term in its lowest coefficients, and anything else in the first derivative that is not 0 at
    the limit. Where that derivative has no value, other forms of the expression are tried.
    """
    try:
        return _by_derivatives(_with_limit_at_zero(expr, symbol, limit), symbol)
    except UnsupportedError:
        found = leading_by_growth(expr, symbol, limit)
        if found is None:
            raise
        coefficient, scale = found
        if scale != Scale(scale.power) or scale.power.rational is None:
            raise
        return Term(coefficient, Num(-scale.power.rational))


def _by_derivatives(moved: Expr, symbol: Sym) -> Term:
    near_zero = just_above_zero(moved, symbol, lambda test: leading_order(test, symbol).coefficient)
    with suppress(UndefinedError):
        return _leading(near_zero, symbol)
    with suppress(UndefinedError):
        return _by_series_of_root_sums(near_zero, symbol)
    with suppress(UndefinedError):
        return _leading(_dominant_part(near_zero, symbol).to_expr(factored=False), symbol)
    with suppress(UndefinedError):
        return _leading(closed_form(near_zero), symbol)
    with suppress(UndefinedError):
        return _by_series_of_root_sums(closed_form(near_zero), symbol)
    raise UnsupportedError("symrel finds no expansion in powers at this limit")


def exponential_limit(expr: Expr, symbol: Sym) -> Expr | None:
    """0 or an infinity, if `expr` is seen to vanish or grow faster than any power as the symbol tends to 0.

    >>> from symrel.algebra.expr.graph import exp
    >>> x = Sym("x")
    >>> exponential_limit(exp(-1 / x) / x**9, x) is ZERO, exponential_limit(-x * exp(1 / x), x) is -INF
    (True, True)
    >>> exponential_limit(exp(-1 / x) + x, x) is None
    True
    """
    with suppress(UndefinedError):
        form = _dominant_part(expr, symbol)
        if form.denominator or len(form.numerator) != 1:
            return None
        [(exponent, coefficient)] = form.numerator.items()
        trend = _divergence(exponent, symbol)
        if trend and is_rational_in(coefficient.to_expr(factored=False), symbol):
            return ZERO if trend < 0 else infinite_like(_of_fraction(coefficient, symbol).coefficient)
    return None


def _by_series_of_root_sums(expr: Expr, symbol: Sym) -> Term:
    """Where roots meet at the limit, or reach a pole, a sum over them has no derivatives term by term."""
    if not any(isinstance(node, RootSum) and mentions(node.polynomial, symbol) for node in postorder([expr])):
        raise UndefinedError("no root moves")
    for length in SERIES_LENGTHS:
        with suppress(_SeriesTooShort):
            return _leading(with_root_sums_expanded(expr, symbol, length), symbol)
    if is_zero(expr):
        return _ZERO_TERM
    raise UnsupportedError(f"the first {SERIES_LENGTHS[-1]} terms of the expansion all vanish")


def _with_limit_at_zero(expr: Expr, symbol: Sym, limit: Expr) -> Expr:
    moved = 1 / symbol if limit is INF else limit + symbol
    return substitute(expr, {symbol.name: moved})


def _divergence(exponent: Frac, symbol: Sym) -> int:
    """1 or -1 if a real exponent is seen to tend to an infinity of that sign; otherwise 0."""
    if IMAGINARY in exponent.atoms or not is_rational_in(exponent.to_expr(), symbol):
        return 0
    coefficient, order = _of_fraction(exponent, symbol)
    if order.value >= 0:
        return 0
    return sign_of(coefficient) or 0


def _dominant_part(expr: Expr, symbol: Sym) -> Normal:
    """The normal form, less the terms that are smaller than another by a factor like exp(-1/symbol)."""
    form = normal_form(expr)
    above = _dominant_terms(form.numerator, symbol)
    below = None if form.denominator is None else _dominant_terms(form.denominator, symbol)
    # A denominator may be down to one term, which normalising again divides out.
    return normal_form(Normal(above, below).to_expr(factored=False))


def _dominant_terms(terms: ExpSum, symbol: Sym) -> ExpSum:
    real_parts = {exponent: real_and_imaginary_parts(exponent)[0] for exponent in terms}

    def is_negligible(exponent: Frac) -> bool:
        return any(_divergence(real_parts[exponent] - other, symbol) < 0 for other in real_parts.values())

    dominant = {exponent: factor for exponent, factor in terms.items() if not is_negligible(exponent)}
    if len(dominant) < len(terms):
        # The exponents decide only if each factor behaves like a power. Otherwise this raises.
        for factor in terms.values():
            _leading(factor.to_expr(factored=False), symbol)
    return dominant


def _leading(expr: Expr, symbol: Sym) -> Term:
    if expr is symbol:
        return Term(ONE, ONE)
    if not mentions(expr, symbol):
        return _of_constant(expr)
    if isinstance(expr, Part):
        return _leading(expr.value, symbol)
    if is_rational_in(expr, symbol):
        return _of_fraction(to_fraction(expr), symbol)
    match expr:
        case Mul():
            return _of_product(expr, symbol)
        case Pow(exponent=Num() as exponent):
            return _of_power(expr.base, exponent, symbol)
        case Add():
            return _of_sum(expr, symbol)
    return _by_taylor_series(expr, symbol)


def _of_constant(constant: Expr) -> Term:
    if _is_zero(constant):
        return _ZERO_TERM
    _require_not_zero(constant)
    return Term(constant, ZERO)


def _of_fraction(fraction: Frac, symbol: Sym) -> Term:
    top, top_order = _lowest_term(fraction.numerator, symbol)
    bottom, bottom_order = _lowest_term(fraction.denominator, symbol)
    coefficient = top / bottom
    return Term(coefficient.to_expr(), Num(top_order - bottom_order)) if coefficient else _ZERO_TERM


def _lowest_term(polynomial: Frac, symbol: Sym) -> tuple[Frac, int]:
    """The first coefficient that is not zero, and its power; 0 if there is none."""
    for power, coefficient in enumerate(polynomial.coefficients(symbol)):
        if any(atom.args or has_remainder(atom) for atom in coefficient.atoms):
            # A fraction knows no relation between its generators, such as exp(x)^2 = exp(2 x).
            if _of_constant(coefficient.to_expr(factored=False)) is not _ZERO_TERM:
                return coefficient, power
        elif coefficient:
            return coefficient, power
    return Frac.of(0), 0


def _of_product(product: Mul, symbol: Sym) -> Term:
    terms = [_leading(factor, symbol) for factor in product.args]
    coefficient = mul(*(term.coefficient for term in terms))
    return Term(coefficient, Num(sum(term.order.value for term in terms)))


def _of_power(base: Expr, exponent: Num, symbol: Sym) -> Term:
    coefficient, order = _leading(base, symbol)
    return Term(coefficient**exponent, Num(order.value * exponent.value))


def _of_sum(expr: Add, symbol: Sym) -> Term:
    """Over a common denominator, since the terms may have poles that cancel."""
    fraction = to_fraction(expr)
    if fraction.den.is_constant():
        return _by_taylor_series(expr, symbol)
    top = _by_taylor_series(fraction.numerator.to_expr(factored=False), symbol)
    bottom = _by_taylor_series(fraction.denominator.to_expr(factored=False), symbol)
    return Term(top.coefficient / bottom.coefficient, Num(top.order.value - bottom.order.value))


def _by_taylor_series(expr: Expr, symbol: Sym) -> Term:
    """f^(n)(0)/n! for the least n at which that is not zero."""
    if expr is symbol:
        return Term(ONE, ONE)
    nth_derivative = expr
    for order in range(MOST_ORDERS):
        value = _at_zero(nth_derivative, symbol)
        if not _is_zero(value):
            _require_not_zero(value)
            return Term(closed_form(value) / factorial(order), Num(order))
        nth_derivative = derivative(nth_derivative, symbol)
    if is_zero(expr):
        return _ZERO_TERM
    raise UnsupportedError(f"the first {MOST_ORDERS} terms of the expansion all vanish")


def _at_zero(expr: Expr, symbol: Sym) -> Expr:
    def with_initial_value(node: Expr) -> Expr:
        if isinstance(node, Inverse) and node.time is ZERO:
            return initial_value(node.transform)
        return node

    value = regular_value(expr, symbol, ZERO)
    if not all(is_continuous_at_zero(node, symbol) for node in outermost_integrals(expr)):
        raise UnsupportedError("symrel cannot tell whether this limit may be taken under the integral")
    if any(_has_no_taylor_series(node) and not mentions(expr, node) for node in postorder([value])):
        raise UndefinedError("there is no Taylor series here")
    return rewrite(value, with_initial_value)


def _has_no_taylor_series(node: Expr) -> bool:
    """Whether it is the value at 0 of x^k, of an incomplete gamma function or of an arbitrary density."""
    if isinstance(node, Curve):
        return node.at is ZERO
    if isinstance(node, Call) and node.name == "upper_gamma":
        return node.args[1] is ZERO
    return isinstance(node, Pow) and node.base is ZERO and not isinstance(node.exponent, Num)


def _is_zero(value: Expr) -> bool:
    if not contains(value, Integral):
        return is_zero(value)
    from symrel.algebra.analysis.integration.relations import is_zero_with_integrals

    return is_zero_with_integrals(value)


def _require_not_zero(value: Expr) -> None:
    """A normal form that is not zero may still hide a zero, so some point must show that it does not."""
    if has_remainder(value):
        raise _SeriesTooShort
    [at_point] = [at_generic_laws(value)] if contains(value, Curve) else at_generic_point(value)
    if has_variables(at_point):
        # Transforms and moments have no values, and no identities either, except under an inverse.
        if not contains(at_point, Inverse):
            return
    elif sign_of(at_point) in (-1, 1):
        return
    raise UnsupportedError("symrel cannot tell whether a term of the expansion is zero")
