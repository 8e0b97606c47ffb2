"""The greatest or the least value of a measure in an interval."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from flint import arb, ctx, fmpq

from symrel import progress
from symrel.algebra.expr.graph import Num
from symrel.algebra.numeric.numbers import DIGITS_OF_SCAN, DIGITS_OF_SEARCH
from symrel.algebra.numeric.values import Value
from symrel.errors import InputError, LimitError, SymrelError, UnsupportedError
from symrel.evaluation.result import UNCONDITIONAL, Conditions, merged, noted
from symrel.study.sweep import Sweep, number_of
from symrel.tasks.solving.places import special_places
from symrel.tasks.solving.problem import (
    BITS_PER_DIGIT,
    Answer,
    Bounds,
    Interval,
    Side,
    Solution,
    rational_point,
)
from symrel.tasks.solving.search import GRID_STEPS, GUARD_BITS, even_grid, simplest_fraction

_FEWEST_DIGITS = 6  # that are worked with, however few are asked for

# Digits beyond those that are worked with.
_APPROACH = (3, 5, 7)  # a place is approached to within so many digits, in turn
_SPARE_DIGITS_OF_PLACES = 7
_SPARE_DIGITS_OF_VALUES = (5, 100)  # the second is for values that the first cannot tell apart
_SPARE_DIGITS_OF_PEAK = 2
_SPARE_DIGITS_NEAR_ZERO = 30  # of the interval's width: a place at 0 has no leading digit to count from

_CHANCE = fmpq(1, 10**8)

_BELOW, _ABOVE = -1, 1
_DIRECTIONS = {_BELOW: "below", _ABOVE: "above"}


class Extremum(NamedTuple):
    answer: Answer  # its one solution is the place
    value: Value


class _Candidate(NamedTuple):
    place: Solution
    value: Value
    side: int = 0  # if the value is only a limit, the side from which the place is approached
    is_unbounded: bool = False


class _Objective:
    """A measure as a function of the unknown. Its height is greatest where the measure is best."""

    def __init__(self, measure: Side, unknown: str, within: Interval, digits: int, greatest: bool) -> None:
        self._sweep, self._formula, self._unknown = Sweep(measure.study), measure.formula, unknown
        self.within, self.digits = within, digits
        self._refines_estimates = digits > DIGITS_OF_SEARCH
        self._sign = 1 if greatest else -1
        self.failure: SymrelError | None = None  # why the measure last had no value

    def height(self, value: Value) -> arb:
        return self._sign * value.ball

    def height_at(self, point: fmpq, digits: int) -> arb:
        value = self._value_at(point, digits)
        return arb.neg_inf() if value is None else self.height(value)

    def conditions_at(self, place: Solution) -> Conditions:
        try:
            return self._sweep.result(self._formula, {self._unknown: Num(_middle(place))}).conditions
        except (InputError, LimitError):
            return UNCONDITIONAL

    def _value_at(self, point: fmpq, digits: int) -> Value | None:
        if not self.within.low <= point <= self.within.high:
            return None
        result = None
        try:
            result = self._sweep.result(self._formula, {self._unknown: Num(point)})
            return number_of(result.value, self._formula, digits, self._refines_estimates)
        except (InputError, LimitError) as error:
            # A time at which the formula fails asks for a limit, and those are tried here anyway.
            is_missing_limit = self._unknown == "t" and result is None
            if isinstance(error, UnsupportedError) and not is_missing_limit:
                raise
            self.failure = error
            return None

    def best_at(self, place: Solution, digits: int) -> _Candidate | None:
        """The best of the value at a place and the limits from its two sides."""
        limits = [limit for side in _DIRECTIONS if (limit := self._limit(place, side, digits))]
        for limit in limits:
            if limit.is_unbounded and not self._is_infinite_at(place):
                return limit
        limits = [limit for limit in limits if not limit.is_unbounded]
        best = max(limits, key=lambda limit: self.height(limit.value).mid(), default=None)
        if _is_rational(place) or best is None:
            value = self._value_at(_middle(place), digits)
            if value is None or (best and self.height(best.value) > self.height(value)):
                return best
            return _Candidate(
                place, value if _is_rational(place) else Value(value.ball, estimated=value.estimated)
            )
        # The place itself cannot be tried, since only its digits are known.
        has_jump = not all(limit.value.ball.overlaps(best.value.ball) for limit in limits)
        if not has_jump:
            return best._replace(side=0)
        fraction = _simple_fraction_at(place)
        return best if fraction is None else self.best_at(fraction, digits)

    def _is_infinite_at(self, place: Solution) -> bool:
        """An infinite value at t = 0 is only a limit, so it does not count."""
        if not _is_rational(place) or (self._unknown == "t" and _middle(place) == 0):
            return False
        return bool(self.height_at(_middle(place), 1) == arb.pos_inf())

    def _limit(self, place: Solution, side: int, digits: int) -> _Candidate | None:
        """From three ever nearer points. If the steps between them shrink, the last one bounds the rest."""
        assert place.value is not None
        middle = _middle(place)
        scale = abs(middle) or self.within.width / fmpq(10) ** _SPARE_DIGITS_NEAR_ZERO
        doubt = fmpq(0) if _is_rational(place) else place.value.ball.rad().fmpq()
        scale = max(scale / fmpq(10) ** self.digits, 10 * doubt * 10 ** _APPROACH[-1])
        values = [self._value_at(middle + side * scale / 10**spare, digits) for spare in _APPROACH]
        far, near, nearest = values
        if far is None or near is None or nearest is None:
            return None
        if not nearest.ball.is_finite():
            return _Candidate(place, nearest, side)
        first_step, last_step = self.height(near) - self.height(far), self.height(nearest) - self.height(near)
        if abs(last_step) > abs(first_step) / 2:
            return _Candidate(place, nearest, side, is_unbounded=True) if last_step > 0 else None
        enclosure = nearest.ball + arb(0, 2 * abs(last_step).upper())
        return _Candidate(place, Value(enclosure, estimated=nearest.estimated), side)


def _middle(place: Solution) -> fmpq:
    assert place.value is not None
    return rational_point(place.point, place.value).value


def _simple_fraction_at(place: Solution) -> Solution | None:
    """One that has all the digits of the place, and is too simple to have them by chance."""
    assert place.value is not None
    doubt = Interval(place.value.ball.lower().fmpq(), place.value.ball.upper().fmpq())
    fraction = simplest_fraction(doubt)
    if fraction.q**2 * doubt.width > _CHANCE:
        return None
    return Solution(None, Value(arb(fraction), fraction), Num(fraction))


def _is_rational(place: Solution) -> bool:
    return place.value is not None and place.value.exact is not None


def extremum(measure: Side, unknown: str, within: Interval, digits: int, greatest: bool) -> Extremum:
    """The best of the interval's ends, the critical points, the poles and the jumps.

    At each of them the limits from both sides count too. Unless those places are certainly all
    that there are, the measure is also compared on a grid, and each peak that they miss is climbed.

    >>> from symrel.evaluation.settings import Settings
    >>> from symrel.loading.arguments import read_measure
    >>> from symrel.loading.opening import open_model
    >>> from symrel.study.study import Study
    >>> study = Study(open_model("raid-5"), Settings())
    >>> parabola = Side(study, read_measure("t*(3 - t)", study.document))
    >>> for greatest in (True, False):
    ...     answer, value = extremum(parabola, "t", Interval(fmpq(1), fmpq(4)), 6, greatest)
    ...     print(answer.solutions[0].exact, value.exact)
    3/2 9/4
    4 -4
    """
    within = Bounds.of(unknown, [measure.study]).clipped(within, unknown)
    objective = _Objective(measure, unknown, within, max(digits, _FEWEST_DIGITS), greatest)
    special = special_places(measure, unknown, within, objective.digits + _SPARE_DIGITS_OF_PLACES)
    with ctx.workprec(BITS_PER_DIGIT * (2 * objective.digits + _SPARE_DIGITS_OF_VALUES[-1]) + GUARD_BITS):
        candidates = _candidates(special.solutions, objective, _SPARE_DIGITS_OF_VALUES[0])
        has_ends = {_middle(each.place) for each in candidates} >= set(within)
        complete = special.complete and has_ends
        if not complete:
            peaks = list(_missed_peaks(candidates, objective))
            candidates += _candidates(peaks, objective, _SPARE_DIGITS_OF_VALUES[0])
        if not candidates:
            raise objective.failure or InputError(f"{measure.formula.text} has no value in this range")
        best, *equals = _leaders(candidates, objective)
        if equals and not best.value.estimated and not best.is_unbounded:
            places = [each.place for each in (best, *equals)]
            best, *equals = _leaders(_candidates(places, objective, _SPARE_DIGITS_OF_VALUES[1]), objective)
    remarks = _remarks(best, equals, measure.formula.text, unknown, digits, greatest)
    conditions = merged(special.conditions, objective.conditions_at(best.place), *map(noted, remarks))
    return Extremum(Answer([best.place], complete, conditions), best.value)


def _candidates(places: list[Solution], objective: _Objective, spare_digits: int) -> list[_Candidate]:
    candidates = []
    for done, place in enumerate(places):
        progress.advance("comparing the candidates", done, len(places))
        if candidate := objective.best_at(place, objective.digits + spare_digits):
            candidates.append(candidate)
    return candidates


def _leaders(candidates: list[_Candidate], objective: _Objective) -> list[_Candidate]:
    """Those that no other certainly beats. From left to right, but with mere limits last."""
    if unbounded := [each for each in candidates if each.is_unbounded]:
        return unbounded
    floor = max(objective.height(each.value).lower() for each in candidates)
    leaders = [each for each in candidates if not objective.height(each.value) < floor]
    return sorted(leaders, key=lambda each: (each.side != 0, _middle(each.place)))


def _remarks(
    best: _Candidate, equals: list[_Candidate], measure: str, unknown: str, digits: int, greatest: bool
) -> list[str]:
    """Where there is no extremum at all, that is an error."""

    def shown(candidate: _Candidate) -> str:
        assert candidate.place.value is not None
        return candidate.place.value.text(digits)

    remarks = []
    if best.side:
        approach = f"as {unknown} tends to {shown(best)} from {_DIRECTIONS[best.side]}"
        if best.is_unbounded:
            extreme, moves = ("greatest", "rises") if greatest else ("least", "falls")
            raise InputError(f"{measure} has no {extreme} value: it {moves} without bound {approach}")
        remarks.append(f"The value is the limit {approach}.")
    if others := [each for each in equals if shown(each) != shown(best) and (best.side or not each.side)]:
        remarks.append(f"To these digits the measure is just as good at {unknown} = {shown(others[0])}.")
    return remarks


def _missed_peaks(candidates: list[_Candidate], objective: _Objective) -> Iterator[Solution]:
    """The peak near each point of a grid that tops its neighbours, and that no candidate nearby matches."""
    within, digits = objective.within, objective.digits
    grid, spacing = even_grid(within), within.width / GRID_STEPS
    # An estimate costs much, and has more digits than it is asked for.
    grid_digits = DIGITS_OF_SCAN if any(each.value.estimated for each in candidates) else digits
    heights = [objective.height_at(point, grid_digits) for point in grid]

    def fine_height(point: fmpq) -> arb:
        return objective.height_at(point, 2 * digits + _SPARE_DIGITS_OF_PLACES)  # a smooth peak is flat

    for index, (point, height) in enumerate(zip(grid, heights, strict=True)):
        neighbours = heights[max(index - 1, 0) : index + 2]
        if any(other > height for other in neighbours) or not any(other < height for other in neighbours):
            continue
        nearby = [each for each in candidates if abs(_middle(each.place) - point) <= spacing]
        if all(objective.height(each.value) < height and not each.is_unbounded for each in nearby):
            peak, step = climb(fine_height, point, spacing, within, digits + _SPARE_DIGITS_OF_PLACES)
            yield Solution(None, Value(arb(peak) + arb(0, arb(2 * step))), Num(peak))


def climb(
    height_at: Callable[[fmpq], arb], start: fmpq, step: fmpq, within: Interval, digits: int
) -> tuple[fmpq, fmpq]:
    """A local maximum within `step` of `start`, and the last step, which bounds its error.

    This is a compass search in one dimension: halve the step, and move to the highest of the point
    and its two neighbours. It needs no derivative, so it can close in on the edge of a jump.

    >>> def sawtooth(x):
    ...     return arb(x) if x < fmpq(1, 3) else arb(0)
    >>> peak, step = climb(sawtooth, fmpq(1, 4), fmpq(1, 4), Interval(fmpq(0), fmpq(1)), digits=10)
    >>> 0 < fmpq(1, 3) - peak <= step < fmpq(1, 10**10)
    True
    """
    tolerance = 1 / fmpq(10) ** (digits + _SPARE_DIGITS_OF_PEAK)
    least_step = within.width / fmpq(10) ** (digits + _SPARE_DIGITS_NEAR_ZERO)
    best = start
    while step > (abs(best) + step) * tolerance and step > least_step:
        step /= 2
        nearby = [point for point in (best, best - step, best + step) if within.low <= point <= within.high]
        best = max(nearby, key=lambda point: height_at(point).mid())
    return best, step
