"""Closing in on a change of sign, in rational numbers."""

from collections.abc import Callable

from flint import arb, ctx, fmpq

from symrel.tasks.solving.problem import BITS_PER_DIGIT, Interval

_SPARE_DIGITS = 3
_SPARE_HALVINGS = 200  # for a solution that is far smaller than its bracket
_PATIENCE = 3  # steps of the secant, after which the bracket must have halved
_WIDENING = 16

Function = Callable[[fmpq], arb]


def narrowed(function: Function, bracket: Interval, digits: int) -> Interval:
    """A bracket, whose ends have opposite signs, so narrow that `digits` of the change of sign are fixed.

    This is regula falsi in its Illinois form, with bisection whenever that is slow. The values only guide
    it: the ends keep signs that are certain. A zero that is hit comes back as an interval of one point.
    Where a sign cannot be told, the bracket is as narrow as the values allow.

    >>> low, high = narrowed(lambda x: arb(x**2 - 2), Interval(fmpq(1), fmpq(2)), digits=20)
    >>> low**2 < 2 < high**2 and high - low < fmpq(1, 10**20)
    True
    >>> narrowed(lambda x: arb(3 - 8 * x), Interval(fmpq(0), fmpq(1)), digits=20)
    Interval(low=3/8, high=3/8)
    """
    tolerance = 1 / fmpq(10) ** (digits + _SPARE_DIGITS)
    values = [function(end) for end in bracket]
    rises = values[1] > 0
    last_moved = None
    widths: list[fmpq] = []
    for _ in range((_PATIENCE + 1) * (BITS_PER_DIGIT * digits + _SPARE_HALVINGS)):
        least_step = abs(bracket.middle) * tolerance / 2
        if bracket.width < 2 * least_step or _is_lost_near_zero(bracket, widths, digits):
            break
        is_slow = len(widths) >= _PATIENCE and 2 * bracket.width > widths[-_PATIENCE]
        widths.append(bracket.width)
        point = bracket.middle if is_slow else _secant_point(bracket, values, least_step, digits)
        value = function(point)
        if value.is_zero():
            return Interval(point, point)
        if value.contains(0):
            return _around(function, point, bracket, least_step or bracket.width * tolerance, rises)
        moved = int((value > 0) == rises)
        bracket = Interval(bracket.low, point) if moved else Interval(point, bracket.high)
        values[moved] = value
        if moved == last_moved:
            values[1 - moved] /= 2
        last_moved = moved
    return bracket


def _is_lost_near_zero(bracket: Interval, widths: list[fmpq], digits: int) -> bool:
    """A change of sign at 0 has no leading digit to count from."""
    return bool(widths) and bracket.width * 2 ** (BITS_PER_DIGIT * digits + _SPARE_HALVINGS) < widths[0]


def _secant_point(bracket: Interval, values: list[arb], least_step: fmpq, digits: int) -> fmpq:
    """At least `least_step` from both ends, so that the far end closes in too."""
    with ctx.workprec(BITS_PER_DIGIT * digits + 64):
        share = (values[0].mid() / (values[0].mid() - values[1].mid())).mid()
        if not 0 < share < 1 or not least_step:
            return bracket.middle
        # On a grid, so that the fractions stay short.
        grid = fmpq(2) ** (least_step.p.bit_length() - least_step.q.bit_length() - 2)
        point = (arb(bracket.low) + share * bracket.width) / grid
        on_grid = point.mid().floor().fmpq() * grid
    return min(max(on_grid, bracket.low + least_step), bracket.high - least_step)


def _around(function: Function, point: fmpq, bracket: Interval, step: fmpq, rises: bool) -> Interval:
    """On both sides of a point with an unknown sign, the nearest that have the signs of the ends."""
    ends = []
    for side, end in zip((-1, 1), bracket, strict=True):
        distance = step
        while (
            distance < abs(end - point)
            and not function(point + side * distance) * (side if rises else -side) > 0
        ):
            distance *= _WIDENING
        ends.append(point + side * min(distance, abs(end - point)))
    return Interval(*ends)
