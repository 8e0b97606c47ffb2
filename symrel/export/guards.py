"""NaN for arguments that break what a result assumes of fixed times and of typed laws."""

from contextlib import suppress

from flint import fmpq

from symrel.algebra.expr.graph import UNDEFINED, Cases, Expr, terms_of, total
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import symbols_of
from symrel.errors import SymrelError
from symrel.evaluation.result import Result, Sign
from symrel.evaluation.ties import solved_for_last
from symrel.models.formula import Formula, as_formula
from symrel.study.study import Study

_ROUNDING = fmpq(1, 10**14)  # the share of its terms by which an equation may fail in doubles
_STEPS_ACROSS = (fmpq(7, 9), fmpq(9, 7))  # factors that take a parameter from a border to either side


def assumed_signs(study: Study, formula: Formula, result: Result) -> list[Sign]:
    """The order and the ratios of fixed times, and those conditions of laws that the result rests on."""
    of_times = [
        max(note.signs, key=lambda signed: (signed[1], plain(signed[0])))
        for note in result.conditions.notes
        if note.is_of_times
    ]
    of_laws = [sign for sign in study.constants.law_signs if sign in result.conditions.signs]
    return of_times + [sign for sign in of_laws if not _holds_without(sign, study, formula, result)]


def guarded(value: Expr, signs: list[Sign]) -> Expr:
    """Each gap must be positive, or 0 up to rounding, as its sign says."""
    for gap, sign in signs:
        if sign:
            value = Cases(gap, UNDEFINED, UNDEFINED, value)
        else:
            slack = _ROUNDING**2 * total(term**2 for term in terms_of(gap))
            value = Cases(gap**2 - slack, value, value, UNDEFINED)
    return value


def _holds_without(sign: Sign, study: Study, formula: Formula, result: Result) -> bool:
    """Whether the same formula is derived where a mean is infinite, as when a faster clock cuts it short."""
    constants = study.constants
    if not any(sign in constants.clock(name).law.mean_signs for name in study.document.clocks):
        return False
    gap, _ = sign
    border = solved_for_last(gap, sorted(symbols_of(gap)))
    if border is None:
        return False
    other_signs = [other for other in result.conditions.signs if other != sign]
    for step in _STEPS_ACROSS:
        with suppress(SymrelError):
            moved = as_formula(step * constants.with_values(border.value))
            beyond = Study(study.document.with_values({border.name: moved}), study.settings)
            if beyond.constants.keeps([(gap, -1), *other_signs]):
                return beyond.value(formula) is result.value
    return False
