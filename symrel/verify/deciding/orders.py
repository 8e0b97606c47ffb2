"""A formula that holds while fixed times keep the file's order and ratios, decided where they do not.

symrel derives one formula for each order of the times that race, and for each ratio of the intervals of a
schedule. A paper's formula is for one order too, unless it has cases of its own or `for_all` says
otherwise. But none that names two intervals is meant for just one ratio.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from flint import fmpq

from symrel.algebra.expr.graph import Expr, Num
from symrel.algebra.expr.walk import substitute, symbols_of
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import InputError, SymrelError
from symrel.evaluation.result import Note, merged
from symrel.evaluation.ties import solved_for_last
from symrel.models.formula import Formula, as_formula
from symrel.verify.deciding.comparison import refutation
from symrel.verify.deciding.findings import Finding
from symrel.verify.deciding.piecewise import has_switch
from symrel.verify.scope.point import short_text
from symrel.verify.scope.question import Question

# For another order, a parameter goes to these multiples of the value at which two times meet.
BEYOND = (fmpq(3, 4), fmpq(5, 4), fmpq(1))
# For another ratio, the longest interval grows or the shortest one shrinks, so whole multiples stay whole.
WHOLE_MULTIPLES = (fmpq(2), fmpq(3))
OTHER_MULTIPLES = (fmpq(5, 4), fmpq(1, 5))
MOST_ORDERS = 16

Changes = dict[str, Formula]  # to the file's values


def in_other_orders(question: Question, finding: Finding, decide: Callable[[Question], Finding]) -> Finding:
    """`finding` says that the formula holds exactly in the file's order. `decide` does so for one order.

    A unit with a uniform life from 1 to 3 fails before the age T with the chance (T - 1)/2, while T is
    in that range:

    >>> from symrel import Model
    >>> clocks = {"f": "uniform(1, 3)", "due": "det(T)"}
    >>> unit = {"parameters": {"T": 2}, "clocks": clocks, "transitions": ["0 -> 1: f", "0 -> 2: due"]}
    >>> formulas = ["(T - 1)/2", "max(0, (T - 1)/2)", "max(0, min(1, (T - 1)/2))"]
    >>> claims = [{"of": "jump[0, 1]", "formula": formula} for formula in formulas]
    >>> [found.verdict for found in Model(unit, initial=0, claims=claims).verify()]
    ['proved', 'refuted', 'proved']
    """
    orders = _orders_of_times(question)
    if not orders:
        return finding
    is_for_any_order = question.claim.for_all is not None or either_side_switches(question)
    ratios = [note for note in orders if any(sign == 0 for _, sign in note.signs)]
    if not ratios and not is_for_any_order:
        return finding
    if ratios:
        multiples = (*WHOLE_MULTIPLES, *(OTHER_MULTIPLES if is_for_any_order else ()))
        others = list(_other_ratios(question, ratios, multiples))
    else:
        others = list(other_orders(question, orders, _orders_of_times))
    if len(others) >= MOST_ORDERS:
        return Finding("undecided", f"{finding.detail}, but the times have too many other orders to try")

    verdict, confirmed = "agrees" if ratios else finding.verdict, []
    for changes in others:
        setting = setting_text(changes)
        try:
            other = decide(changed(question, changes))
        except InputError:
            continue  # the model does not exist there, as where two times are due together
        if other.witness:
            return refuted_outside(question, other, changes, orders)
        if not other.holds:
            return Finding("undecided", f"{finding.detail}, but around {setting}, {other.detail}")
        verdict = "agrees" if other.verdict == "agrees" else verdict
        confirmed.append(setting)
    if ratios and not confirmed:
        advice = "to claim no more, write one time in terms of the other"
        return Finding("undecided", f"{finding.detail}, but symrel could try no other ratio: {advice}")
    where = f"; it also holds in the {'ratios' if ratios else 'orders'} of {'; '.join(confirmed)}"
    return replace(finding, verdict=verdict, detail=finding.detail + (where if confirmed else ""))


def either_side_switches(question: Question) -> bool:
    return has_switch(question) or has_switch(question.but(formula=question.claim.of))


def setting_text(changes: Changes) -> str:
    return ", ".join(f"`{name}` = {value.text}" for name, value in changes.items())


def changed(question: Question, changes: Changes) -> Question:
    """The parameters stay free, and their values put the times in another order."""
    return replace(question, document=question.document.with_values(changes))


def refuted_outside(question: Question, other: Finding, changes: Changes, orders: list[Note]) -> Finding:
    """With a point that says all in which it differs from the file."""
    assert other.witness is not None
    point = other.witness.point
    witness = replace(other.witness, point=replace(point, chosen={**changes, **point.chosen}))
    relations = ", ".join(note.relation for note in orders)
    remark = f"it is true for {relations}, as at the file's values"
    return replace(refutation(question, [witness]), remarks=(remark,), is_in_another_order=True)


def _orders_of_times(question: Question) -> list[Note]:
    """What the two sides assume, before any parameter is tied to another."""
    if not question.symbolic or len(question.document.clocks) < 2:
        return []
    study = question.study_in_symbols({})
    if sum(len(study.constants.clock(name).law.pieces) > 1 for name in question.document.clocks) < 2:
        return []
    assumed = [study.solver.orderings()]
    if not any(note.is_of_times for note in assumed[0].notes):
        study = question.generic_point().study  # a large system shows its orders only when it is solved
        with suppress(SymrelError):
            assumed += [
                study.resolver.result(side).conditions for side in (question.claim.of, question.formula)
            ]
    return [note for note in merged(*assumed).notes if note.is_of_times]


def _names_in(note: Note) -> list[str]:
    return sorted(symbols_of(*(difference for difference, _ in note.signs)))


def _as_typed(value: Expr) -> Formula:
    return replace(as_formula(value), text=short_text(value))


def _other_ratios(question: Question, ratios: list[Note], multiples: tuple[fmpq, ...]) -> Iterator[Changes]:
    value_of = question.study().constants.at_values.parameter
    values = {name: value_of(name) for note in ratios for name in _names_in(note)}
    numbers = {name: value.value for name, value in values.items() if isinstance(value, Num)}
    by_size = sorted(numbers, key=numbers.__getitem__)
    for multiple in multiples if by_size else ():
        yield {by_size[-1]: _as_typed(values[by_size[-1]] * multiple)}
        if len(by_size) > 2:  # with two, this would give the same ratio again
            yield {by_size[0]: _as_typed(values[by_size[0]] / multiple)}


def other_orders(
    question: Question, orders: list[Note], orders_of: Callable[[Question], list[Note]]
) -> Iterator[Changes]:
    """Values for each, by a breadth-first search across the places where two times meet."""
    seen = {frozenset(note.signs for note in orders)}
    found: list[tuple[Changes, list[Note]]] = [({}, orders)]
    for earlier, notes in found:  # the list grows
        for name, value in _crossings(changed(question, earlier), notes):
            changes = {**earlier, name: _as_typed(value)}
            with suppress(SymrelError):
                moved = changed(question, changes)
                _ = moved.study().solver  # building it checks the model at these values
                own = orders_of(moved)
                if frozenset(note.signs for note in own) not in seen:
                    seen.add(frozenset(note.signs for note in own))
                    found.append((changes, own))
                    yield changes
            if len(found) > MOST_ORDERS:
                return


def _crossings(question: Question, orders: list[Note]) -> Iterator[tuple[str, Expr]]:
    """One parameter, with a value beyond or at that which makes two times equal."""
    value_of = question.study().constants.at_values.parameter
    for factor, note in product(BEYOND, orders):
        difference, _ = max(note.signs, key=lambda signed: (signed[1], short_text(signed[0])))
        for name in _names_in(note):
            others = {other: value_of(other) for other in _names_in(note) if other != name}
            meeting = solved_for_last(substitute(difference, others), [name])
            if meeting and sign_of(meeting.value) == 1 and name not in question.limits.parameters:
                yield name, factor * meeting.value
