"""Printed values and tables, checked to their last digit."""

from typing import NamedTuple

from flint import fmpq

from symrel.algebra.expr.graph import Add, Expr, Num
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import symbols_of
from symrel.algebra.numeric.numbers import evaluate, has_variables
from symrel.algebra.numeric.values import Value
from symrel.errors import InputError
from symrel.models.claims import Claim, Figure
from symrel.models.formula import Formula
from symrel.models.names import VARIABLES
from symrel.study.study import Study
from symrel.verify.deciding.comparison import differ, value_of
from symrel.verify.deciding.conditions import with_conditions
from symrel.verify.deciding.digits import (
    Check,
    check_within,
    is_cut_off,
    is_whole,
    last_place,
    likely_slips,
    spelt_out,
)
from symrel.verify.deciding.findings import Finding, Witness
from symrel.verify.deciding.rounding.definitions import own_definitions
from symrel.verify.scope.point import Point
from symrel.verify.scope.question import Question

FEWEST_DIGITS_SHOWN = 10
MOST_DIGITS_SHOWN = 40

_Studies = dict[tuple[str, ...], Study]  # by the values of the parameters, as typed


class _Miss(NamedTuple):
    printed: Formula
    witness: Witness
    unit: fmpq  # of its last place


def decide_figures(question: Question, stop_at_first_miss: bool = False) -> Finding:
    """A figure agrees if the measure is within half a unit of its last place, or within the tolerance.

    >>> from symrel import Model
    >>> unit = {"parameters": {"a": 1, "b": 2}, "transitions": ["0 -> 1: a", "1 -> 0: b"], "up": [0]}
    >>> claims = [{"of": "availability", "value": value} for value in ("0.667", "0.666")]
    >>> right, wrong = Model(unit, claims=claims).verify()
    >>> right.detail
    'right to the printed digits: it is 0.6666666667'
    >>> wrong.verdict, wrong.diagnosis[0]
    ('refuted', 'the printed digits are right if they were cut off and not rounded')
    """
    claim = question.claim
    studies: _Studies = {}
    misses = []
    points = [_point_of(figure, question, studies) for figure in claim.figures]
    values = [point.value(figure.value) for figure, point in zip(claim.figures, points, strict=True)]
    for figure, point, printed, unit in zip(
        claim.figures, points, values, _units(question, points), strict=True
    ):
        derived = point.value(claim.of)
        if has_variables(printed):
            raise InputError(
                "a value is a number; write an expression under 'formula'", figure.value.location
            )
        if has_variables(derived):
            missing = ", ".join(symbols_of(derived)) or "the law of a clock"
            return Finding(
                "undecided", f"the measure is no number without a value for {missing}; give it under 'at'"
            )
        fits, value = _check(derived, printed, unit, claim.tolerance, point)
        if fits is None:
            return Finding(
                "undecided",
                f"the measure is {value.text()}, and is not known to as many digits as are printed",
            )
        if not fits:
            misses.append(_Miss(figure.value, Witness(point, value, evaluate(printed)), unit))
            if stop_at_first_miss:
                break
    if misses:
        return _refutation(claim, misses)
    return with_conditions(question, _agreement(claim, value), point)


def _units(question: Question, points: list[Point]) -> list[fmpq]:
    """The last place of each figure.

    A whole number says nothing of its places. So a tolerance replaces its last digit, and in a column
    of decimals it has as many places as the shortest of them.
    """
    claim = question.claim
    written = [spelt_out(each.value.expr, own_definitions(question, each.value)) for each in claim.figures]
    places = [(expr, last_place(expr, point)) for expr, point in zip(written, points, strict=True)]
    of_decimals = [unit for expr, unit in places if 0 < unit < 1 and not is_whole(expr)]
    of_whole_numbers = fmpq(0) if claim.tolerance else max(of_decimals, default=fmpq(1))
    return [min(unit, of_whole_numbers) if is_whole(expr) else unit for expr, unit in places]


def _point_of(figure: Figure, question: Question, studies: _Studies) -> Point:
    """The rows of a table that differ only in t, s or z share one solved model."""
    pins = {name: formula for name, formula in figure.point.items() if name not in VARIABLES}
    key = tuple(formula.text for formula in pins.values())
    if key not in studies:
        studies[key] = question.study(pins)
    study = studies[key]
    variables = {name: study.value(formula) for name, formula in figure.point.items() if name in VARIABLES}
    return Point(study, {**question.fixed_variables(study), **variables}, pins)


def _check(derived: Expr, printed: Expr, unit: fmpq, tolerance: Formula | None, point: Point) -> Check:
    if isinstance(printed, Num):
        allowance = max(unit / 2, _tolerated(tolerance, printed.value, point))
        if allowance:
            return check_within(derived, printed.value, allowance)
    # The figure is exact, which an estimate cannot confirm.
    value = value_of(derived)
    if value.estimated:
        return Check(None, value)
    return Check(not differ(value, value_of(printed)), value)


def _tolerated(tolerance: Formula | None, printed: fmpq, point: Point) -> fmpq:
    """As an absolute difference."""
    if tolerance is None:
        return fmpq(0)
    width = point.value(tolerance)
    if not isinstance(width, Num) or width.value < 0:
        raise InputError("a tolerance is a per cent, or a number that is not negative", tolerance.location)
    return width.value * abs(printed) if "%" in tolerance.text else width.value


def _shown_beside(printed: Formula, value: Value) -> str:
    """With more digits than are printed."""
    digits = max(FEWEST_DIGITS_SHOWN, len(printed.text) + 1)
    return value.text(min(digits, MOST_DIGITS_SHOWN))


def _agreement(claim: Claim, last_value: Value) -> Finding:
    margin = f"within {claim.tolerance.text}" if claim.tolerance else "to the printed digits"
    if len(claim.figures) > 1:
        return Finding("agrees", f"all {len(claim.figures)} values are right {margin}")
    return Finding("agrees", f"right {margin}: it is {_shown_beside(claim.figures[0].value, last_value)}")


def _refutation(claim: Claim, misses: list[_Miss]) -> Finding:
    """By the first miss. A slip is named only if it accounts for all of them."""
    printed, witness, unit = misses[0]
    derived = _shown_beside(printed, witness.derived)
    where = witness.point.where(claim.of)
    detail = f"{where}, `{plain(printed.expr)}` is printed and the measure is `{derived}`"
    if len(claim.figures) > 1:
        detail = f"{len(misses)} of {len(claim.figures)} values are wrong; {detail}"
    has_one_cause = len(misses) == 1 or all(is_cut_off(miss.unit, miss.witness) for miss in misses)
    is_complement = isinstance(printed.expr, Add)  # its digits are not those of the value
    slips = likely_slips(unit, witness) if has_one_cause and not is_complement else ()
    return Finding("refuted", detail, witness, slips)
