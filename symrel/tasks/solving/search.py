"""Solutions by search: the sign of left - right on a grid, and a narrower bracket wherever it changes.

Every sign is certain, so the digits of what is found are right. Two solutions between neighbouring
points of the grid are missed, and so is one at which the sides touch without crossing.
"""

from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

from flint import arb, ctx, fmpq

from symrel import progress
from symrel.algebra.expr.graph import Expr, Num
from symrel.algebra.numeric.decimals import exact_text
from symrel.algebra.numeric.numbers import (
    DIGITS_OF_SCAN,
    DIGITS_OF_SEARCH,
    evaluate,
    evaluate_once,
    has_variables,
    is_estimated,
    sign_of,
)
from symrel.algebra.numeric.values import Value
from symrel.errors import InputError, LimitError, UnsupportedError
from symrel.evaluation.result import UNCONDITIONAL, Conditions, merged, noted
from symrel.study.stretches import without_orders_in
from symrel.study.sweep import number_of
from symrel.tasks.solving.breaks import breaks
from symrel.tasks.solving.narrowing import narrowed
from symrel.tasks.solving.problem import (
    BITS_PER_DIGIT,
    Answer,
    Bounds,
    Equation,
    Interval,
    Solution,
    in_ascending_order,
    rational_point,
)
from symrel.tasks.solving.thinning import thinned
from symrel.tasks.solving.zeros import EqualThroughout

GRID_STEPS = 72
GUARD_BITS = 64

_QUARTERINGS = 8  # of the first step: a rate or a time that matters may be far below the others
_DECADES = range(-12, 15)
_TENTHS_IN_A_DECADE = (10, 18, 32, 56)  # about evenly spaced in the logarithm

_HALVINGS_TO_GAP = 12

_ROUGH_DIGITS = 3
_FEWEST_DIGITS = 15  # of a bracket, so that a small jump on a steep slope still shows
_WIDENING = 256  # a bracket this much wider has a clearly wider gap, if the sides meet
_ODD_SHARE = fmpq(37, 101)  # of a step, which no period is likely to fit
_DIGITS_OF_STRETCH = 6
_BESIDE = fmpq(1, 10**9)  # how near to a break the search looks, relative to its place


class _Sample(NamedTuple):
    point: fmpq
    sign: int | None  # None if the sides are too close to tell


class _Scan(NamedTuple):
    samples: list[_Sample]
    conditions: Conditions
    gaps: list[fmpq]  # the points at which the sides have no value


def search(equation: Equation, within: Interval | None, digits: int, accept_jumps: bool) -> Answer:
    """With `accept_jumps`, every change of sign is a solution, even where the sides do not meet."""
    points = _logarithmic_grid(equation.bounds) if within is None else _grid_fine_at_start(within)
    early_end = UNCONDITIONAL
    if within is None and equation.unknown == "t":
        times, early_end = _times_worth_trying(points, equation)
        points = [fmpq(0), *times]
    around_breaks = _around_breaks(equation, Interval(points[0], points[-1]))
    # A slope that is too small to estimate is as good as level.
    negligible = arb.pos_inf() if accept_jumps else arb(0)
    samples, conditions, gaps = _signs_at(equation, sorted({*points, *around_breaks}), negligible)
    if not accept_jumps:
        beside_gaps = _towards_gaps(samples, gaps, equation)
        samples = sorted([*samples, *beside_gaps], key=lambda sample: sample.point)
        _refuse_stretches(samples, equation)
        doubts = [sample.point for sample in samples if sample.sign is None and sample.point in around_breaks]
        conditions = merged(conditions, _doubted(doubts, equation.unknown))
    samples = [sample for sample in samples if sample.sign is not None]
    solutions = [_rational_solution(sample.point, digits) for sample in samples if sample.sign == 0]
    for before, after in pairwise(samples):
        if before.sign and after.sign == -before.sign:
            bracket = Interval(before.point, after.point)
            solution = _solution_in(bracket, equation, digits, accept_jumps)
            if solution is not None:
                solutions.append(solution)
    return Answer(in_ascending_order(solutions), complete=False, conditions=merged(conditions, early_end))


def _times_worth_trying(times: list[fmpq], equation: Equation) -> tuple[list[fmpq], Conditions]:
    """All of them, unless the values are estimates. Those cost most at the longest times."""

    @cache
    def rough_residual(time: fmpq) -> arb:
        try:
            return evaluate_once(equation.residual(Num(time)).value, DIGITS_OF_SCAN).ball
        except (InputError, LimitError):
            return arb.nan()

    try:
        residual = equation.residual(Num(times[len(times) // 2])).value
    except (InputError, LimitError):
        return times, UNCONDITIONAL
    if not is_estimated(residual):
        return times, UNCONDITIONAL
    kept = thinned(times, rough_residual)
    if kept[-1] == times[-1]:
        return kept, UNCONDITIONAL
    end = exact_text(kept[-1], _DIGITS_OF_STRETCH)
    return kept, noted(
        f"The search ended at t = {end}, where the sides had settled. A range takes it further."
    )


def even_grid(within: Interval) -> list[fmpq]:
    return [within.low + within.width * step / GRID_STEPS for step in range(GRID_STEPS + 1)]


def _around_breaks(equation: Equation, within: Interval) -> list[fmpq]:
    """Points at each known pole or jump and on both sides of it, lest it hide a solution beside it."""
    points = []
    for side in (equation.left, equation.right):
        for place in breaks(side, equation.unknown, within, _FEWEST_DIGITS).solutions:
            assert place.value is not None
            point = rational_point(place.point, place.value).value
            offset = (abs(point) or within.width) * _BESIDE
            points += [point - offset, point, point + offset]
    return [point for point in points if within.low <= point <= within.high]


def _grid_fine_at_start(within: Interval) -> list[fmpq]:
    first_step = within.width / GRID_STEPS
    near_start = [within.low + first_step / 4**count for count in range(1, _QUARTERINGS + 1)]
    return sorted({*even_grid(within), *near_start})


def _logarithmic_grid(bounds: Bounds) -> list[fmpq]:
    """From 1e-12 to 1e15, which stands for all positive numbers, and the unknown's own bounds."""
    points = [fmpq(10) ** decade * tenths / 10 for decade in _DECADES for tenths in _TENTHS_IN_A_DECADE]
    edges = [edge.value for edge in (*bounds.lows, *bounds.highs) if isinstance(edge, Num) and edge.value > 0]
    return sorted({*points, *edges, fmpq(10) ** _DECADES.stop})


def _signs_at(equation: Equation, points: list[fmpq], negligible: arb) -> _Scan:
    """Points where a model is not valid, or passes a limit, are passed over. It is an error if all are."""
    samples, gaps = [], []
    conditions = UNCONDITIONAL
    failure = None
    for done, point in enumerate(points):
        progress.advance("searching the range", done, len(points))
        try:
            residual = equation.residual(Num(point))
            conditions = merged(conditions, without_orders_in(residual.conditions, equation.unknown))
            if has_variables(residual.value):
                number_of(residual.value, equation.left.formula, digits=1)  # its error says what is missing
            value = _signed_ball(residual.value, negligible)
        except (InputError, LimitError) as error:
            failure = error
            if isinstance(error, InputError | UnsupportedError):
                gaps.append(point)  # near a limit of size, more points would only be slow
            continue
        samples.append(_sample(point, value))
    if not samples and failure:
        raise failure
    return _Scan(samples, conditions, gaps)


def _towards_gaps(samples: list[_Sample], gaps: list[fmpq], equation: Equation) -> list[_Sample]:
    """Other signs between a sample and a gap beside it, where a mean may grow without bound."""
    signs = {sample.point: sample.sign for sample in samples}
    found = []
    for pair in pairwise(sorted([*signs, *gaps])):
        inside, outside = pair if pair[0] in signs else pair[::-1]
        sign = signs.get(inside)
        if not sign or outside in signs:
            continue
        for _ in range(_HALVINGS_TO_GAP):
            middle = (inside + outside) / 2
            try:
                sample = _sample(middle, _signed_ball(equation.residual(Num(middle)).value, arb(0)))
            except (InputError, LimitError):
                outside = middle
                continue
            if sample.sign != sign:
                found.append(sample)
                break
            inside = middle
    return found


def _sample(point: fmpq, value: arb) -> _Sample:
    return _Sample(point, 0 if value.is_zero() else (value > 0) - (value < 0) or None)


def _signed_ball(residual: Expr, negligible: arb) -> arb:
    """One that leaves 0 out if that can be done, but an estimate is refined only to a `negligible` error."""
    if is_estimated(residual):
        for digits in (DIGITS_OF_SCAN, DIGITS_OF_SEARCH):
            estimate = evaluate_once(residual, digits).ball
            if not estimate.contains(0):
                return estimate
        if estimate.rad() < negligible:
            return estimate
    return evaluate(residual, DIGITS_OF_SCAN, settled=lambda ball: not ball.contains(0)).ball


def _doubted(points: list[fmpq], unknown: str) -> Conditions:
    """At a jump the sides can be equal with no change of sign, which only an exact test would show."""
    if not points:
        return UNCONDITIONAL
    listed = ", ".join(exact_text(point, _FEWEST_DIGITS) for point in points)
    return noted(f"The sides are too close to tell apart, and may be equal, at {unknown} = {listed}.")


def is_solution(point: fmpq, equation: Equation) -> bool:
    try:
        return sign_of(equation.residual(Num(point)).value) == 0
    except (InputError, LimitError):
        return False


def _refuse_stretches(samples: list[_Sample], equation: Equation) -> None:
    """Where the sides are equal all along, the points of the grid would pass for the only solutions."""
    for is_zero, run in groupby(samples, key=lambda sample: sample.sign == 0):
        points = [sample.point for sample in run]
        if (
            is_zero
            and len(points) > 1
            and is_solution(points[0] + (points[1] - points[0]) * _ODD_SHARE, equation)
        ):
            first, last = (exact_text(point, _DIGITS_OF_STRETCH) for point in (points[0], points[-1]))
            raise EqualThroughout(
                f"the two sides are equal at every value of {equation.unknown} that was tried"
                f" from {first} to {last}"
            )


def _solution_in(bracket: Interval, equation: Equation, digits: int, accept_jumps: bool) -> Solution | None:
    negligible = arb.pos_inf() if accept_jumps else arb(0)

    def residual_at(point: fmpq) -> arb:
        try:
            return _signed_ball(equation.residual(Num(point)).value, negligible)
        except InputError:
            return arb(0)  # the sign may change just here, at a pole
        except UnsupportedError:
            if not accept_jumps:
                raise
            return arb(0, 1)  # a corner has no slope

    if not accept_jumps:
        digits = max(digits, _FEWEST_DIGITS)
        change = abs(residual_at(bracket.high) - residual_at(bracket.low))
        negligible = change.mid() / arb(10) ** (digits + 1)
    narrow = narrowed(residual_at, bracket, digits)
    simplest = simplest_fraction(narrow)
    with_estimates = not accept_jumps and is_estimated(equation.residual(Num(bracket.high)).value)
    is_zero = (
        residual_at(simplest).is_zero() if accept_jumps or with_estimates else is_solution(simplest, equation)
    )
    if is_zero or (accept_jumps and narrow.width == 0):
        return _rational_solution(simplest, digits)
    if narrow.width == 0 or not (accept_jumps or _sides_meet(equation, narrow, bracket)):
        return None
    with ctx.workprec(BITS_PER_DIGIT * digits + GUARD_BITS):
        enclosure = arb(narrow.low).union(arb(narrow.high))
    return Solution(None, Value(enclosure), Num(narrow.middle))


def simplest_fraction(within: Interval) -> fmpq:
    """The one with the least denominator, from the continued fraction that both ends begin with.

    >>> simplest_fraction(Interval(fmpq(3141, 1000), fmpq(3143, 1000)))
    22/7
    """
    low, high = within
    if low <= 0 <= high:
        return fmpq(0)
    quotients = []
    while low.ceil() > high:
        whole = low.floor()
        quotients.append(whole)
        low, high = 1 / (high - whole), 1 / (low - whole)
    fraction = fmpq(low.ceil())
    for whole in reversed(quotients):
        fraction = whole + 1 / fraction
    return fraction


def _sides_meet(equation: Equation, narrow: Interval, bracket: Interval) -> bool:
    """At a jump or a pole the sign changes too, but the gap between the sides has stopped closing."""
    margin = narrow.width * _WIDENING
    wider = Interval(max(bracket.low, narrow.low - margin), min(bracket.high, narrow.high + margin))
    return _gap_at_ends(equation, narrow) < _gap_at_ends(equation, wider) / 2


def _gap_at_ends(equation: Equation, bracket: Interval) -> arb:
    """|left - right| at the one end, plus that at the other."""
    residuals = [equation.residual(Num(end)).value for end in bracket]
    low, high = (
        abs(_signed_ball(each, arb(0)) if is_estimated(each) else evaluate(each, _ROUGH_DIGITS).ball)
        for each in residuals
    )
    return (low + high).mid()


def _rational_solution(point: fmpq, digits: int) -> Solution:
    return Solution(None, evaluate(Num(point), digits), Num(point))
