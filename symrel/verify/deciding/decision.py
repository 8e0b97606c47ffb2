"""The finding on one question, whatever its form."""

from contextlib import suppress
from dataclasses import replace
from itertools import product

from symrel.errors import InputError
from symrel.models.formula import as_formula
from symrel.verify.deciding.conditions import with_conditions
from symrel.verify.deciding.exact import decide_exactly
from symrel.verify.deciding.figures import decide_figures
from symrel.verify.deciding.findings import Finding
from symrel.verify.deciding.orders import in_other_orders
from symrel.verify.deciding.rounding.rules import decide_as_rounded
from symrel.verify.deciding.tails import with_other_tails
from symrel.verify.deciding.thresholds import without_thresholds
from symrel.verify.scope.question import Question

STEPS_IN_A_COUNT = (1, -1, 2)


def decide(question: Question, quick: bool = False) -> Finding:
    """`quick` is for trying out a guess, where only whether it holds matters."""
    if question.claim.formula is None:
        return decide_figures(question, stop_at_first_miss=quick)
    finding = _decide_formula(question)
    if question.counts and finding.holds:
        return _for_other_counts(question, finding)
    return finding


def _decide_formula(question: Question) -> Finding:
    finding = decide_exactly(question)
    if finding.verdict == "refuted":
        finding = decide_as_rounded(question, finding)
        if finding.holds:
            finding = without_thresholds(question, finding)
        if finding.holds:
            return with_conditions(question, finding, question.generic_point())
    if finding.holds:
        finding = in_other_orders(question, finding, decide_exactly)
    return with_other_tails(question, finding, decide_exactly) if finding.holds else finding


def _for_other_counts(question: Question, at_own_counts: Finding) -> Finding:
    """A number of copies cannot be a symbol, so a formula that names one is tried at its neighbours."""
    constants = question.study().constants
    confirmed = []
    for name, step in product(question.counts, STEPS_IN_A_COUNT):
        count = as_formula(constants.parameter(name) + step)
        setting = f"`{name}` = {count.text}"
        with suppress(InputError):  # the model may not exist at this count
            finding = _decide_formula(question.but(at={**question.claim.at, name: count}))
            if not finding.holds:
                return replace(finding, detail=f"with {setting}, {finding.detail}")
            confirmed.append(setting)
    others = ", ".join(confirmed) or "no other count"
    return Finding("agrees", f"{at_own_counts.detail}; it holds for {others} too, but is not proved for all")
