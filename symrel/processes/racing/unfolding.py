"""All the periods of a process with racing clocks, as one process with a state for each state of a period."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from symrel import limits, progress
from symrel.algebra.expr.printing import plain
from symrel.evaluation.ordering import LevelOrder
from symrel.laws.law import Clock
from symrel.processes.process import Move, Process
from symrel.processes.racing.blocks import Block, block_from
from symrel.processes.racing.timeline import Entry, Overlap, Tie, Timeline, overlap

Course = Timeline | Block  # of one period


class Place(NamedTuple):
    """A state of the original process, within the period from an entry."""

    entry: Entry
    state: int


@dataclass(frozen=True, eq=False)
class Unfolded(Process):
    """Its graph has just the moves that can be made. Those that end a period are marked `restart`."""

    places: tuple[Place, ...]
    courses: Mapping[Entry, Course]
    is_unfolded = True

    @property
    def has_races(self) -> bool:
        return False

    @property
    def owners(self) -> list[int]:
        return [place.state for place in self.places]

    @property
    def ties(self) -> list[Tie]:
        return [
            tie for course in self.courses.values() if isinstance(course, Timeline) for tie in course.ties
        ]

    @property
    def has_only_possible_moves(self) -> bool:
        """A block may be over before some of its moves can come."""
        return not any(isinstance(course, Block) for course in self.courses.values())

    def keeps_age(self, move: Move) -> bool:
        return not move.clock and not move.restart

    def regenerates(self, move: Move) -> bool:
        return move.restart

    def is_periodic(self, states: Collection[int]) -> bool:
        endings = [move for state in states for move in self.regenerations(state)]
        return bool(endings) and all(move.clock and move.clock.law.fixed_time is not None for move in endings)


def unfolded(process: Process, order: LevelOrder) -> Unfolded:
    """Raises `Overlap` if the ages of the clocks are not known often enough.

    Tests every 2 and every 3 hours repeat after 6, in periods that start at 0, 2, 3 and 4. One more
    has no length, as both are due at 6:

    >>> from symrel.algebra.expr.graph import ONE, Num
    >>> from symrel.laws.deterministic import Deterministic
    >>> f, g = Clock("f", Deterministic(Num(2))), Clock("g", Deterministic(Num(3)))
    >>> unfolded(Process(("a",), {0: ONE}, (Move(0, 0, ONE, f), Move(0, 0, ONE, g))), LevelOrder(None)).names
    ('a', 'a g 2', 'a f 1', 'a g 1', 'a g 3')
    """
    courses = courses_of(process, order)
    places = [Place(entry, state) for entry, course in courses.items() for state in course.states]
    number = {place: position for position, place in enumerate(places)}
    moves = []
    for entry, course in courses.items():
        for move in (move for state in course.states for move in process.leaving[state]):
            if move not in course.outcomes:
                continue
            outcome = course.outcomes[move]
            source = number[Place(entry, move.source)]
            target = number[Place(outcome, outcome.state) if outcome else Place(entry, move.target)]
            ends_period = outcome is not None
            moves.append(
                Move(source, target, move.weight, move.clock, ends_period, counts_as=move.transition)
            )
    start = {number[Place(Entry(state), state)]: chance for state, chance in process.start.items()}
    names = tuple(_name(process, place) for place in places)
    return Unfolded(names, start, tuple(moves), tuple(places), courses)


def courses_of(
    process: Process, order: LevelOrder, until_a_clock_starts: bool = False
) -> dict[Entry, Course]:
    """For each entry that can be reached, by breadth-first search."""
    earlier: dict[Entry, Entry | None] = {Entry(state): None for state in process.start}
    entries = list(earlier)
    courses: dict[Entry, Course] = {}
    for entry in entries:  # the list grows
        progress.advance("following the clocks", len(courses), len(entries))
        try:
            courses[entry] = Timeline(process, entry, order, until_a_clock_starts)
        except Overlap as refusal:
            courses[entry] = block_from(process, entry, order, refusal)
        for outcome in courses[entry].outcomes.values():
            if outcome is not None and outcome not in earlier:
                earlier[outcome] = entry
                entries.append(outcome)
                _require_ages_to_repeat(process, outcome, earlier)
    return courses


def _require_ages_to_repeat(process: Process, entry: Entry, earlier: Mapping[Entry, Entry | None]) -> None:
    """`earlier` has the entry from which each was found."""
    if not entry.ages:
        return
    aged = dict(entry.ages)
    fresh = next((clock for clock in process.running[entry.state] if clock not in aged), entry.ages[0][0])
    older = next((clock for clock in aged if clock != fresh), fresh)
    if len(earlier) > limits.PERIODS:
        detail = f", and their ages do not repeat within the limit of {limits.PERIODS:,} periods"
        raise overlap(process, entry.state, fresh, older, detail)
    # A clock that may run for ever, and has gone on since the same situation, can go round again and again.
    ageing = {clock for clock in aged if clock.law.longest_time is None}
    ancestor = earlier[entry]
    while ageing and ancestor is not None:
        if ancestor.state == entry.state and _ages_apart_from(ageing, ancestor) == _ages_apart_from(
            ageing, entry
        ):
            raise overlap(process, entry.state, fresh, min(ageing, key=lambda clock: clock.name))
        ageing &= dict(ancestor.ages).keys()
        ancestor = earlier[ancestor]


def _ages_apart_from(clocks: set[Clock], entry: Entry) -> dict[Clock, object]:
    return {clock: age for clock, age in entry.ages if clock not in clocks}


def entry_name(process: Process, entry: Entry) -> str:
    """For formulas. It says how old the clocks are."""
    ages = [f"{clock.name} {plain(age)}" for clock, age in entry.ages]
    return " ".join([process.subscripts[entry.state], *ages])


def _name(process: Process, place: Place) -> str:
    is_entry = place.state == place.entry.state
    return entry_name(process, place.entry) if is_entry else process.subscripts[place.state]
