"""symrel simulate: estimates with their intervals, beside the derived values."""

from collections.abc import Sequence
from contextlib import suppress

from symrel.cli.answers import estimate_record, estimate_table
from symrel.cli.flags import Flags, chosen_measures
from symrel.cli.outcomes import json_text, notes
from symrel.cli.running import Outcome
from symrel.errors import LimitError
from symrel.models.formula import Formula
from symrel.models.names import VARIABLES
from symrel.study.study import Study
from symrel.study.sweep import number_of
from symrel.tasks.simulating import simulate, suits_simulation

_DERIVED_DIGITS = 10


def run(
    flags: Flags,
    file: str,
    measures: Sequence[str],
    runs: int | None,
    horizon: float | None,
    seed: int,
    confidence: float,
    as_json: bool,
) -> Outcome:
    study = flags.study(file)
    formulas = chosen_measures(measures, study)
    if not measures:
        formulas = [formula for formula in formulas if _is_constant(formula, study)]
        formulas = [formula for formula in formulas if suits_simulation(study, formula)]
    estimates = simulate(study, formulas, runs, seed, horizon, confidence)
    records = []
    conditions = [study.constants.conditions]
    for formula, estimate in zip(formulas, estimates, strict=True):
        derived = None
        with suppress(LimitError):  # what cannot be derived can still be simulated
            result = study.result(formula)
            conditions.append(result.conditions)
            derived = number_of(result.value, formula, _DERIVED_DIGITS)
        records.append(estimate_record(estimate, derived))
    text = json_text({"results": records}) if as_json else estimate_table(records, confidence)
    return Outcome(text, remarks=notes(*conditions))


def _is_constant(formula: Formula, study: Study) -> bool:
    return study.document.names_behind(formula.expr).isdisjoint(VARIABLES)
