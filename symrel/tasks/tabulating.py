"""Measures as a table of numbers."""

from collections.abc import Sequence
from typing import NamedTuple

from symrel.algebra.numeric.numbers import evaluate
from symrel.algebra.numeric.values import Value
from symrel.evaluation.result import Conditions, merged
from symrel.models.formula import Formula
from symrel.study.ranges import Axis, grid
from symrel.study.study import Study
from symrel.study.sweep import Sweep, check_dependence, number_of


class Table(NamedTuple):
    rows: list[list[Value]]  # one for each point: the variables, and then the measures
    conditions: Conditions


def table(study: Study, formulas: Sequence[Formula], axes: Sequence[Axis], digits: int) -> Table:
    check_dependence(study, formulas, [axis.name for axis in axes])
    sweep = Sweep(study)
    rows, conditions = [], [study.constants.conditions]
    for point in grid(axes):
        row = [evaluate(value, digits) for value in point.values()]
        for formula in formulas:
            result = sweep.result(formula, point)
            row.append(number_of(result.value, formula, digits))
            conditions.append(result.conditions)
        rows.append(row)
    return Table(rows, merged(*conditions))
