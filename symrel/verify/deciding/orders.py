"""A formula that holds while fixed times keep the file's order and ratios, tried where they do not.

symrel derives one formula for each order of the times that race, and for each ratio of the intervals of a
schedule. A paper's formula is for one order too, unless it has cases of its own or `for_all` says
otherwise. But none that names two intervals is meant for just one ratio.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, product

from flint import fmpq

from symrel.algebra.expr.graph import Expr, Num
from symrel.algebra.expr.walk import substitute, symbols_of
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import SymrelError
from symrel.evaluation.result import Note, merged
from symrel.evaluation.ties import solved_for_last
from symrel.models.formula import as_formula
from symrel.verify.deciding.comparison import Comparison, compare_at, refutation
from symrel.verify.deciding.findings import Finding
from symrel.verify.deciding.piecewise import has_switch
from symrel.verify.scope.point import Point, short_text
from symrel.verify.scope.question import Question
from symrel.verify.scope.sampling import sample_points

# For another order, a parameter goes to these multiples of the value at which two times meet.
BEYOND = (fmpq(3, 4), fmpq(5, 4), fmpq(1, 5), fmpq(5))
# For another ratio, the longest interval grows or the shortest one shrinks, so whole multiples stay whole.
MULTIPLES = (2, 3)
MOST_POINTS = 24

Change = tuple[str, Expr]  # a parameter and its new value


def in_other_orders(question: Question, finding: Finding) -> Finding:
    """`finding` says that the formula holds exactly, in the file's order.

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
    ratios = [note for note in orders if any(sign == 0 for _, sign in note.signs)]
    is_for_any_order = orders and (question.claim.for_all is not None or has_switch(question))
    crossed = [note for note in orders if note not in ratios] if is_for_any_order else []
    base = next(sample_points(question), None) if ratios or crossed else None
    if base is None:
        return finding
    changes = dict.fromkeys([*_other_ratios(base, ratios), *_other_orders(base, crossed)])
    found = Comparison([], [])
    for point in islice(_points(question, base, changes, orders), MOST_POINTS):
        with suppress(SymrelError):
            compare_at(question, point, found)
        if found.differing:
            relations = ", ".join(note.relation for note in orders)
            remark = f"it is true for {relations}, as at the file's values"
            return replace(refutation(question, found.differing), remarks=(remark,), is_in_another_order=True)
    if found.agreeing:
        others = f"{len(found.agreeing)} points with other {'ratios' if ratios else 'orders'} of the times"
        detail = f"{finding.detail}; it also holds at {others}"
        return replace(finding, verdict="agrees" if ratios else finding.verdict, detail=detail)
    advice = (
        "to claim no more, write one time in terms of the other" if ratios else "claim one order at a time"
    )
    return Finding("undecided", f"{finding.detail}, but symrel could try no other times: {advice}")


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


def _other_ratios(base: Point, ratios: list[Note]) -> Iterator[Change]:
    value_of = base.study.constants.at_values.parameter
    values = {name: value_of(name) for note in ratios for name in _names_in(note)}
    numbers = {name: value.value for name, value in values.items() if isinstance(value, Num)}
    by_size = sorted(numbers, key=numbers.__getitem__)
    for multiple in MULTIPLES if by_size else ():
        yield by_size[-1], values[by_size[-1]] * multiple
        yield by_size[0], values[by_size[0]] / multiple


def _other_orders(base: Point, orders: list[Note]) -> Iterator[Change]:
    value_of = base.study.constants.at_values.parameter
    for factor, note in product(BEYOND, orders):
        difference = next(gap for gap, sign in note.signs if sign == 1)
        for name in _names_in(note):
            others = {other: value_of(other) for other in _names_in(note) if other != name}
            meeting = solved_for_last(substitute(difference, others), [name])
            if meeting and sign_of(meeting.value) == 1:
                yield name, factor * meeting.value


def _points(
    question: Question, base: Point, changes: Iterable[Change], orders: list[Note]
) -> Iterator[Point]:
    """Those at which the model is valid, its levels keep their order, and its times do not."""
    of_times = {sign for note in orders for sign in note.signs}
    levels = [sign for sign in question.region.signs.items() if sign not in of_times]
    for name, value in changes:
        if name in question.limits.parameters:
            continue
        chosen = {**base.chosen, name: replace(as_formula(value), text=short_text(value))}
        with suppress(SymrelError):
            study = question.study(chosen)
            _ = study.solver  # building it checks the model at these values
            if study.constants.keeps(levels) and not study.constants.keeps(of_times):
                yield replace(base, study=study, chosen=chosen)
