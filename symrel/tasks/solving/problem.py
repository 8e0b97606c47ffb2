"""An equation between two measures in one unknown, and its solutions."""

from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpq

from symrel.algebra.exact.presentation import tidy
from symrel.algebra.expr.graph import ZERO, Expr, Num
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import symbols_of
from symrel.algebra.numeric.numbers import evaluate, has_variables, sign_of
from symrel.algebra.numeric.values import Value
from symrel.errors import InputError, LimitError
from symrel.evaluation.result import Conditions, Result, combined
from symrel.evaluation.settings import Form
from symrel.models.formula import Formula, as_formula
from symrel.models.names import VARIABLES
from symrel.study.study import Study
from symrel.study.sweep import Sweep, check_dependence

BITS_PER_DIGIT = 4  # log2(10), rounded up


class Side(NamedTuple):
    """A formula in the measures of one model."""

    study: Study
    formula: Formula


def in_the_unknown(side: Side, unknown: str) -> Result | None:
    """The side with the unknown as a symbol; None if no one exact formula holds for all its values."""
    study = side.study
    if unknown in study.document.counts:
        raise InputError(f"'{unknown}' is a whole number: list its values with `symrel eval --over`")
    freed = {unknown} & study.document.parameters.keys()
    symbolic = study.with_settings(free=study.settings.free | freed, form=Form.READABLE)
    result = symbolic.result(side.formula)
    if _keeps_a_ratio(result, unknown) and _keeps_a_ratio(_further_on(side, symbolic, unknown), unknown):
        raise LimitError(
            f"'{unknown}' is an interval of a schedule, and each ratio to the others has a formula of its"
            " own: list its values with `symrel eval --over`"
        )
    compared = symbols_of(*(difference for difference, _ in result.conditions.signs))
    if unknown in compared or symbolic.solver.approximation:
        return None
    return result


def _keeps_a_ratio(result: Result, unknown: str) -> bool:
    """Whether it takes a time that holds the unknown to be equal to another."""
    signs = (sign for note in result.conditions.notes if note.is_of_times for sign in note.signs)
    return any(sign == 0 and unknown in symbols_of(difference) for difference, sign in signs)


def _further_on(side: Side, symbolic: Study, unknown: str) -> Result:
    """With a larger value. Two times that were equal by chance are then no longer so."""
    value = as_formula(symbolic.constants.at_values.parameter(unknown) * fmpq(7, 5))
    return symbolic.with_settings(pinned={**symbolic.settings.pinned, unknown: value}).result(side.formula)


class Interval(NamedTuple):
    """Both ends belong to it."""

    low: fmpq
    high: fmpq

    @property
    def width(self) -> fmpq:
        return self.high - self.low

    @property
    def middle(self) -> fmpq:
        return (self.low + self.high) / 2


class Bounds(NamedTuple):
    """What the models allow the unknown. The bounds may hold other symbols."""

    lows: list[Expr]
    highs: list[Expr]

    @classmethod
    def of(cls, unknown: str, studies: Iterable[Study]) -> "Bounds":
        ranges = [
            study.constants.range_of(unknown) for study in studies if unknown in study.document.parameters
        ]
        lows = [each.low for each in ranges if each.low is not None]
        if unknown == "t":
            lows.append(ZERO)
        return cls(lows, [each.high for each in ranges if each.high is not None])

    def margins(self, point: Expr) -> list[Expr]:
        """None of them is negative at a point within the bounds."""
        return [*(point - low for low in self.lows), *(high - point for high in self.highs)]

    def exclude(self, point: Expr) -> bool:
        return any(sign_of(margin) == -1 for margin in self.margins(point))

    def clipped(self, within: Interval, unknown: str) -> Interval:
        """The part of an interval between those bounds that are rational."""
        low = max([within.low, *(low.value for low in self.lows if isinstance(low, Num))])
        high = min([within.high, *(high.value for high in self.highs if isinstance(high, Num))])
        if low > high:
            raise InputError(f"the model allows {unknown} no value in this range")
        return Interval(low, high)


class Solution(NamedTuple):
    exact: str | None  # a closed form, or the polynomial of which it is a root
    value: Value | None  # None if it depends on other symbols
    point: Expr  # the solution itself, or a rational number within its digits


class Answer(NamedTuple):
    solutions: list[Solution]
    complete: bool  # whether there is certainly no other
    conditions: Conditions


def closed_form_solution(root: Expr, digits: int) -> Solution:
    root = tidy(root)
    value = None if has_variables(root) else evaluate(root, digits)
    return Solution(plain(root), value, root)


def rational_point(point: Expr, value: Value) -> Num:
    """The point itself if it is rational, and otherwise the middle of its value's ball."""
    return point if isinstance(point, Num) else Num(value.ball.mid().fmpq())


def in_ascending_order(solutions: Iterable[Solution]) -> list[Solution]:
    """One without a value counts as 0."""
    return sorted(solutions, key=lambda solution: solution.value.ball.mid() if solution.value else 0)


class Equation:
    """left = right, where the `unknown` is t, s, z or a parameter of at least one of the two models."""

    def __init__(self, left: Side, right: Side, unknown: str) -> None:
        check_dependence(left.study, [left.formula, right.formula], [unknown])
        self.left, self.right, self.unknown = left, right, unknown
        self.bounds = Bounds.of(unknown, [left.study, right.study])
        self._sweeps = [(Sweep(side.study), side.formula) for side in (left, right)]

    def residual(self, point: Expr) -> Result:
        """left - right, with `point` for the unknown. Raises `InputError` if a model is not valid there."""
        if self.bounds.exclude(point):
            raise InputError(f"the model allows {self.unknown} no value in this range")
        sides = []
        for sweep, formula in self._sweeps:
            has_unknown = self.unknown in VARIABLES or self.unknown in sweep.study.document.parameters
            sides.append(sweep.result(formula, {self.unknown: point} if has_unknown else {}))
        return combined(lambda left, right: left - right, sides)
