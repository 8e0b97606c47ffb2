"""The poles, corners and jumps that can be read off a formula."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations, islice, pairwise

from flint import fmpq

from symrel.algebra.analysis.discontinuities import delays_in
from symrel.algebra.expr.graph import Call, Cases, Expr, Inverse, Num, Pow, Sym
from symrel.algebra.expr.walk import postorder, symbols_of
from symrel.algebra.numeric.delay_expansion import sums_of_delays
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import InputError, SymrelError, UnsupportedError
from symrel.evaluation.result import UNCONDITIONAL
from symrel.study.stretches import MOST_STRETCHES, with_symbol
from symrel.study.sweep import Sweep
from symrel.tasks.solving.problem import (
    Answer,
    Interval,
    Side,
    Solution,
    closed_form_solution,
    in_the_unknown,
    rational_point,
)
from symrel.tasks.solving.zeros import real_zeros

_ODD_SHARE = fmpq(37, 101)  # of a stretch, where no other time is likely to lie


def breaks(measure: Side, unknown: str, within: Interval, digits: int) -> Answer:
    """Those strictly inside the interval. The answer is complete if there is certainly no other."""
    lists = list(_breaks(measure, unknown, within, digits))
    places = [place for found in lists for place in found or [] if _lies_inside(place, within)]
    return Answer(places, complete=None not in lists, conditions=UNCONDITIONAL)


def _lies_inside(place: Solution, within: Interval) -> bool:
    return place.value is not None and sign_of(place.point - within.low) == 1 == sign_of(
        within.high - place.point
    )


def _breaks(measure: Side, unknown: str, within: Interval, digits: int) -> Iterator[list[Solution] | None]:
    """Lists of places at which the formula may not be smooth. A None stands for any that are not found."""
    result = None
    with suppress(TooLarge, UnsupportedError):
        result = in_the_unknown(measure, unknown)
    if result is None:
        yield _changes_of_order(measure, unknown, within, digits)
        yield None
        return
    tests: list[Expr] = []
    for node in postorder([result.value]):
        if isinstance(node, Inverse) and delays_in(node.transform):
            yield _jumps_in_time(node, unknown, within, digits)
            yield None
        tests += _vanishing_at_breaks(node)
    for test in dict.fromkeys(tests):
        if symbols_of(test) != [unknown]:
            continue
        # A sign that the coefficients show holds for positive values.
        if within.low < 0 or sign_of(test) is None:
            yield _zeros(test, unknown, digits)


def _changes_of_order(measure: Side, unknown: str, within: Interval, digits: int) -> list[Solution]:
    """Where the unknown passes another time or level. The model is solved again between those found."""
    if unknown not in measure.study.document.parameters:
        return []
    sweep = Sweep(measure.study)
    found: list[Solution] = []
    stretches = [within]
    for stretch in islice(stretches, MOST_STRETCHES):  # the list grows
        probe = stretch.low + stretch.width * _ODD_SHARE
        try:
            study = with_symbol(sweep.study_at({unknown: Num(probe)}), unknown)
            signs = study.result(measure.formula).conditions.signs
        except (TooLarge, SymrelError):
            continue
        gaps = [gap for gap, _ in signs if symbols_of(gap) == [unknown]]
        zeros = {zero.point: zero for gap in gaps for zero in _zeros(gap, unknown, digits) or []}
        inside = [zero for zero in zeros.values() if zero.value and _lies_inside(zero, stretch)]
        found += inside
        cuts = sorted(rational_point(zero.point, zero.value).value for zero in inside if zero.value)
        parts = (Interval(*ends) for ends in pairwise([stretch.low, *cuts, stretch.high]))
        stretches += [part for part in parts if not part.low <= probe <= part.high]
    return found


def _vanishing_at_breaks(node: Expr) -> list[Expr]:
    """Expressions, one of which is 0 wherever the node itself has a pole, a corner or a jump."""
    match node:
        case Cases():
            return [node.test]
        case Call(name="min" | "max"):
            return [first - second for first, second in combinations(node.args, 2)]
        case Call(name="log"):
            return list(node.args)
        case Pow() if not (isinstance(node.exponent, Num) and (node.exponent.integer or 0) > 0):
            return [node.base]
    return []


def _zeros(test: Expr, unknown: str, digits: int) -> list[Solution] | None:
    try:
        return real_zeros(test, unknown, digits)
    except (TooLarge, UnsupportedError, InputError):
        return None


def _jumps_in_time(node: Inverse, unknown: str, within: Interval, digits: int) -> list[Solution] | None:
    """An inverse transform can jump only where its time is a sum of its delays."""
    delays = [to_fraction(delay).rational for delay in delays_in(node.transform)]
    if not isinstance(node.time, Sym) or node.time.name != unknown or None in delays:
        return None
    steps = {delay for delay in delays if delay is not None and delay > 0}
    sums = sums_of_delays([fmpq(0)], list(steps), within.high)
    return None if sums is None else [closed_form_solution(Num(time), digits) for time in sums]
