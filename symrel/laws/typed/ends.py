"""How a formula in t behaves at the two ends of its span. What cannot be told raises `UnsupportedError`."""

from collections.abc import Sequence
from functools import lru_cache

from symrel.algebra.analysis.growth import limit_by_growth, read_from_series
from symrel.algebra.analysis.inequalities import Sign
from symrel.algebra.analysis.integration import integrate
from symrel.algebra.analysis.scales import LOGARITHM, VARIABLE, Series
from symrel.algebra.expr.graph import INF, ZERO, Expr, T, is_infinite
from symrel.algebra.expr.integrals import fresh_variable
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import mentions, replace
from symrel.errors import UnsupportedError
from symrel.laws.typed.breaks import Span


def area(span: Span, known: Sequence[Sign] = ()) -> Expr:
    """The integral of the formula over its span. `known` are signs that the parameters give."""
    return _integral(span.formula, span.start, span.end, tuple(known))


def area_until(span: Span, known: Sequence[Sign] = ()) -> Expr:
    """From the start to a time t inside the span."""
    return _integral(span.formula, span.start, T, (*known, *_inside(span)))


def area_from(span: Span, known: Sequence[Sign] = ()) -> Expr:
    """From a time t inside the span to the end."""
    return _integral(span.formula, T, span.end, (*known, *_inside(span)))


def _inside(span: Span) -> list[Sign]:
    return [(T - span.start, 1), *([] if span.end is INF else [(span.end - T, 1)])]


@lru_cache(maxsize=1024)
def _integral(formula: Expr, start: Expr, end: Expr, known: tuple[Sign, ...]) -> Expr:
    """The claims of a file are tried at the same points, so the same integrals come again."""
    if formula is ZERO:
        return ZERO
    if not mentions(formula, T):
        return formula * (end - start)
    variable = fresh_variable()
    return integrate(replace(formula, T, variable), variable, start, end, known)


def value_at_start(span: Span) -> Expr:
    return _limit(span.formula, span.start, 1)


def value_at_end(span: Span) -> Expr:
    """The limit, which may be infinite.

    >>> value_at_end(Span(ZERO, INF, (1 + T) / T**2)) is ZERO
    True
    """
    return _limit(span.formula, span.end, -1)


def has_finite_start(span: Span) -> bool:
    """Whether the integral of the formula is finite just after the start."""
    return _is_integrable(span, span.start, 1)


def has_finite_end(span: Span) -> bool:
    return _is_integrable(span, span.end, -1)


def _towards(formula: Expr, end: Expr, side: int) -> Expr:
    """In a new t, which grows as the old one tends to the end: from above if `side` is 1."""
    return formula if end is INF else replace(formula, T, end + side / T)


def _limit(formula: Expr, end: Expr, side: int) -> Expr:
    limit = limit_by_growth(_towards(formula, end, side), T, INF)
    if limit is None:
        raise UnsupportedError(f"symrel cannot tell how the formula behaves as t tends to {plain(end)}")
    return limit


def _is_integrable(span: Span, end: Expr, side: int) -> bool:
    """By its growth, or where that wavers, by the limit of its integral."""
    stretched = _towards(span.formula, end, side) * (1 if end is INF else T**-2)
    verdict = read_from_series(stretched, T, INF, _converges)
    if verdict is not None:
        return verdict
    inner_time = span.start + 1 if span.end is INF else (span.start + span.end) / 2
    return not is_infinite(_limit(area_until(span._replace(start=inner_time)), end, side))


def _converges(series: Series) -> bool | None:
    """1/(t log t) is the border."""
    if all((scale * VARIABLE * LOGARITHM).trend == -1 for scale in series.scales):
        return True
    scale, _ = series.leading()
    return None if (scale * VARIABLE * LOGARITHM).trend is None else False
