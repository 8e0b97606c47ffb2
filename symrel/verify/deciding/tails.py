"""A formula with min, max or cases, decided on each side of the condition for a law's finite mean.

A law with a tail like t^-a is solved for the side of a = 1 on which the file's values lie. A formula
that chooses between branches says something of the other side too.
"""

from collections.abc import Callable
from dataclasses import replace

from symrel.algebra.expr.graph import is_infinite
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import symbols_of
from symrel.errors import SymrelError
from symrel.evaluation.ordering import RELATIONS
from symrel.evaluation.result import Note
from symrel.verify.deciding.findings import Finding
from symrel.verify.deciding.orders import (
    MOST_ORDERS,
    changed,
    either_side_switches,
    other_orders,
    refuted_outside,
    setting_text,
)
from symrel.verify.scope.finiteness import is_for_finite_values
from symrel.verify.scope.question import Question


def with_other_tails(question: Question, finding: Finding, decide: Callable[[Question], Finding]) -> Finding:
    """`finding` says that the formula holds on the file's side. `decide` does so for one side."""
    tails = _tails(question) if question.symbolic and either_side_switches(question) else []
    if not tails:
        return finding
    others = list(other_orders(question, tails, _tails))
    reached = {tail for changes in others for tail in _tails(changed(question, changes))}
    if len(others) >= MOST_ORDERS or len(reached - {*tails}) < 2 * len(tails):  # each has two other signs
        return Finding(
            "undecided", f"{finding.detail}, but symrel cannot try the formula's cases beyond that"
        )

    only_where_finite = is_for_finite_values(question)
    verdict, confirmed = finding.verdict, []
    for changes in others:
        moved = changed(question, changes)
        doubt = f"{finding.detail}, but around {setting_text(changes)}"
        try:
            if only_where_finite and is_infinite(moved.generic_point().value(question.claim.of)):
                continue
            other = decide(moved)
        except SymrelError as error:
            return Finding("undecided", f"{doubt}, {error.cause}")
        if other.witness and only_where_finite and not other.witness.derived.ball.is_finite():
            return Finding("undecided", f"{doubt}, symrel cannot tell where the measure is finite")
        if other.witness:
            return refuted_outside(question, other, changes, tails)
        if not other.holds:
            return Finding("undecided", f"{doubt}, {other.detail}")
        verdict = "agrees" if other.verdict == "agrees" else verdict
        confirmed.append(setting_text(changes))
    where = f"; it also holds for tails like those of {'; '.join(confirmed)}" if confirmed else ""
    return replace(finding, verdict=verdict, detail=finding.detail + where)


def _tails(question: Question) -> list[Note]:
    """The conditions on the means, but for those that a limit of the claim settles."""
    notes = []
    for gap, sign in question.study_in_symbols({}).constants.mean_signs:
        if question.limits.parameters.isdisjoint(symbols_of(gap)):
            relation = f"`{plain(gap)}` {RELATIONS[sign]} 0"
            notes.append(Note(relation, relation, frozenset({(gap, sign)})))
    return notes
