"""From an antiderivative to the integral, which may diverge at either end."""

from typing import NamedTuple

from symrel.algebra.analysis.growth import limit_by_growth, read_from_series
from symrel.algebra.analysis.integration.interval import Interval
from symrel.algebra.analysis.scales import UNIT, NoSeries, Series, sign_of_constant
from symrel.algebra.analysis.singularities import singular_arguments
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import INF, ZERO, Cases, Expr, Sym, is_infinite
from symrel.algebra.expr.integrals import fresh_variable
from symrel.algebra.expr.walk import replace
from symrel.algebra.rational.fraction import Frac
from symrel.errors import UndefinedError


class _Conditional(NamedTuple):
    """A limit that is `value` where the `test` is positive, and infinite elsewhere."""

    test: Expr
    value: Expr
    infinity: Expr


def increase(function: Expr, x: Sym, interval: Interval) -> Expr | None:
    """F(high) - F(low), with limits from inside where F is singular. None if one is not found."""
    upper = _at_end(function, x, interval.high, -1, interval)
    lower = _at_end(-function, x, interval.low, 1, interval)
    if upper is None or lower is None:
        return None
    if isinstance(lower, _Conditional):
        upper, lower = lower, upper
    if isinstance(lower, _Conditional):
        return None
    if isinstance(upper, _Conditional):
        test, value, infinity = upper
        return None if is_infinite(lower) else Cases(test, infinity, infinity, value + lower)
    return None if is_infinite(upper) and upper is -lower else upper + lower


def _at_end(
    function: Expr, x: Sym, end: Expr, inwards: int, interval: Interval
) -> Expr | _Conditional | None:
    if not is_infinite(end) and not _is_singular_at(function, x, end):
        return replace(function, x, end)
    distance = fresh_variable()
    if is_infinite(end):
        moved = replace(function, x, 1 / distance if end is INF else -1 / distance)
    elif end is ZERO and not x.signed:
        moved = replace(function, x, distance)
    elif interval.is_ordered:
        moved = replace(function, x, end + inwards * distance)
    else:
        return None
    return limit_by_growth(moved, distance, ZERO) or read_from_series(moved, distance, ZERO, _conditional)


def _is_singular_at(function: Expr, x: Sym, point: Expr) -> bool:
    try:
        return any(is_zero(replace(base, x, point)) for base in singular_arguments(function, x))
    except UndefinedError:
        return True


def _conditional(series: Series) -> _Conditional:
    """For c x^q/q or c exp(q x)/q, where q has either sign. At q = 0 the integral diverges as well."""
    lasting = Series.of(
        (term for term in series.without([UNIT]).terms.items() if term[0].trend != -1),
        (bound for bound in series.bounds if bound.trend != -1),
    )
    scale, weight = lasting.leading()
    if len(scale.exponent) > 1 or scale.logs or (scale.exponent and scale.power.sign() not in (0, 1)):
        raise NoSeries
    growth = next((weight for _, weight in scale.exponent), scale.power)
    sign = sign_of_constant(weight * growth)
    if not sign or scale.trend is not None:
        raise NoSeries
    test = -growth.numerator if growth.denominator.sign() == 1 else -growth
    return _Conditional(test.to_expr(), series.terms.get(UNIT, Frac.of(0)).to_expr(), sign * INF)
