"""symrel eval: one number a line, or over ranges a table as CSV."""

from collections.abc import Sequence
from contextlib import suppress

from symrel.algebra.expr.graph import Inverse
from symrel.algebra.expr.walk import contains
from symrel.algebra.numeric.values import Value
from symrel.cli.answers import as_csv
from symrel.cli.flags import Flags, chosen_measures
from symrel.cli.outcomes import notes
from symrel.cli.running import Outcome
from symrel.errors import InputError, SymrelError
from symrel.models.formula import Formula
from symrel.study.ranges import read_axis
from symrel.study.study import Study
from symrel.tasks.tabulating import table


def run(
    flags: Flags, file: str, measures: Sequence[str], digits: int, over: Sequence[str], check: bool
) -> Outcome:
    study = flags.study(file)
    formulas = chosen_measures(measures, study)
    axes = [read_axis(text, study) for text in over]
    if not measures and not axes:
        raise InputError(
            f"say which measures to evaluate, such as {formulas[-1].text}", study.document.location
        )
    rows, conditions = table(study, formulas, axes, digits)
    remarks = [*notes(conditions), *_notes_on_estimates(rows, study, formulas)]
    if check:
        from symrel.tasks.checking import check_values

        remarks += [f"note: {sentence}" for sentence in check_values(study, formulas, axes)]
    if not axes:
        [values] = rows
        return Outcome("\n".join(value.figure(digits) for value in values), remarks=remarks)
    headings = [axis.name for axis in axes] + [formula.text for formula in formulas]
    return Outcome(as_csv(headings, rows, len(axes), digits), remarks=remarks)


def _notes_on_estimates(rows: list[list[Value]], study: Study, formulas: list[Formula]) -> list[str]:
    errors = [float(value.ball.rad()) for row in rows for value in row if value.estimated]
    if not errors:
        return []
    method = "numeric inversion or quadrature"
    with suppress(SymrelError):  # the model may need the values of the ranges
        is_inverted = any(contains(study.value(formula), Inverse) for formula in formulas)
        method = "numeric inversion" if is_inverted else "quadrature"
    error = f"{max(errors):.0e}"
    return [f"note: by {method}, with an estimated error of {error}; only the digits that hold are shown"]
