"""What can happen in one period, between the break points of its clocks' laws.

A fixed time of 1 always beats a uniform one from 2 to 3. Such moves are left out here, since the
long run depends on which states can be reached at all.
"""

from collections.abc import Iterable
from typing import NamedTuple

from symrel.algebra.expr.graph import INF, ZERO, Expr
from symrel.algebra.rational.canonical import canonical
from symrel.errors import UnsupportedError
from symrel.evaluation.ordering import LevelOrder
from symrel.laws.law import Clock
from symrel.processes.process import Move, Process, is_idle


class Entry(NamedTuple):
    """The start of a period: a state, and the ages of those of its clocks that are not fresh."""

    state: int
    ages: tuple[tuple[Clock, Expr], ...] = ()


class Tie(NamedTuple):
    """Fixed times that are due in a state at one instant."""

    state: int
    clocks: tuple[Clock, ...]


class Interval(NamedTuple):
    """A span of the time since the entry, in which every law is smooth. It may have no length."""

    start: Expr
    end: Expr
    pieces: dict[Clock, int]  # which piece of each law holds
    states: list[int]  # that have a chance within it
    firings: dict[int, Clock]  # the fixed time that fires at its end, by state
    survivors: list[int]  # the states that have a chance just after it


class Overlap(UnsupportedError):
    """A clock starts at a random time, while another goes on."""


def overlap(process: Process, state: int, fresh: Clock, older: Clock, detail: str = "") -> Overlap:
    if older.law.is_general and not detail:
        detail = f"; if '{older.name}' is a fixed time in the file, leave only the other laws open"
    return Overlap(
        f"in the state '{process.names[state]}' the two clocks '{fresh.name}' and '{older.name}' run at once"
        f" but did not start together, and neither is made of exponential stages{detail};"
        " `symrel simulate` can estimate the measure"
    )


class Timeline:
    """The intervals of the period from `entry`, and its `outcomes`.

    Those have every move that can be made, with the entry that it leads to, or None if the period goes
    on. A period ends when its last clock stops, or with `until_a_clock_starts` only then.

    >>> from symrel.algebra.expr.graph import ONE, Num
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.laws.deterministic import Deterministic
    >>> from symrel.laws.uniform import Uniform
    >>> life, due = Clock("f", Uniform(Num(2), Num(5))), Clock("g", Deterministic(Num(3)))
    >>> unit = Process(("up", "down"), {0: ONE}, (Move(0, 1, ONE, life), Move(0, 0, ONE, due)))
    >>> timeline = Timeline(unit, Entry(0), LevelOrder(None))
    >>> [(plain(interval.start), plain(interval.end)) for interval in timeline.intervals]
    [('0', '2'), ('2', '3')]
    >>> [entry.state for entry in timeline.outcomes.values()]
    [1, 0]
    """

    def __init__(
        self, process: Process, entry: Entry, order: LevelOrder, until_a_clock_starts: bool = False
    ) -> None:
        self.process, self.entry = process, entry
        self._order, self._until_a_clock_starts = order, until_a_clock_starts
        self.ages = dict.fromkeys(process.running[entry.state], ZERO) | dict(entry.ages)
        self.intervals: list[Interval] = []
        self.outcomes: dict[Move, Entry | None] = {}
        self.ties: list[Tie] = []

        self._pieces = {clock: self._piece_at_entry(clock) for clock in self.ages}
        start: Expr = ZERO
        states = [entry.state]
        while states:
            interval = self._interval(start, states)
            self.intervals.append(interval)
            start, states = interval.end, interval.survivors

    @property
    def states(self) -> list[int]:
        """All that the period can visit, if only for an instant. The entry is the first."""
        visited = [self.entry.state]
        visited += [move.target for move, outcome in self.outcomes.items() if outcome is None]
        return list(dict.fromkeys(visited))

    @property
    def possible_moves(self) -> list[Move]:
        """Two transitions that are alike stand twice here, and only once in `outcomes`."""
        leaving = self.process.leaving
        return [move for state in self.states for move in leaving[state] if move in self.outcomes]

    @property
    def fixed_length(self) -> Expr | None:
        """How long the period lasts, if only fixed times end it, and all at one instant."""
        last = self.intervals[-1]
        endings = [move for move, outcome in self.outcomes.items() if outcome]
        is_fixed = all(move.clock and last.firings.get(move.source) == move.clock for move in endings)
        return last.end if is_fixed and last.end is not INF else None

    def _piece_at_entry(self, clock: Clock) -> int:
        """At a break point it is the earlier one, so that a fixed time that is due still fires."""
        age = self.ages[clock]
        if age is ZERO:
            return 0
        return sum(self._order.compare_times(piece.start, age) < 0 for piece in clock.law.pieces[1:])

    def _interval(self, start: Expr, states: list[int]) -> Interval:
        breaks = self._next_breaks(clock for state in states for clock in self.process.running[state])
        end = min(breaks.values(), key=self._order.time_key, default=INF)
        pieces = dict(self._pieces)
        if end is not start:
            states = self._spread(states)
        if end is INF:
            return Interval(start, end, pieces, states, {}, [])
        ending = [clock for clock, time in breaks.items() if self._order.compare_times(time, end) == 0]
        for clock in ending:
            self._pieces[clock] += 1
        firings, survivors = self._at_break(states, end, ending)
        return Interval(start, end, pieces, states, firings, survivors)

    def _next_breaks(self, clocks: Iterable[Clock]) -> dict[Clock, Expr]:
        """When the present piece of each law ends, if it does."""
        breaks = {}
        for clock in dict.fromkeys(clocks):
            later = clock.law.pieces[self._pieces[clock] + 1 :]
            if later:
                breaks[clock] = canonical(later[0].start - self.ages[clock])
        return breaks

    def _spread(self, states: list[int]) -> list[int]:
        """With the states that moves at random times lead to."""
        found = list(states)
        for state in found:  # the list grows
            for move in self.process.leaving[state]:
                if move.clock and move.clock.law.pieces[self._pieces[move.clock]].density is ZERO:
                    continue
                outcome = self.outcomes[move] = self._outcome(move, ages=None)
                if outcome is None and move.target not in found:
                    found.append(move.target)
        return found

    def _at_break(
        self, states: list[int], now: Expr, ending: list[Clock]
    ) -> tuple[dict[int, Clock], list[int]]:
        """The fixed times that fire, and the states that are left."""
        running = self.process.running
        due = [clock for clock in ending if clock.law.fixed_time is not None]
        run_out = {clock for clock in ending if self._has_run_out(clock)}.difference(due)
        ages = {clock: canonical(age + now) for clock, age in self.ages.items()}
        ages |= {clock: canonical(clock.law.pieces[self._pieces[clock]].start) for clock in ending}

        firings: dict[int, Clock] = {}
        survivors = []
        found = [state for state in states if run_out.isdisjoint(running[state])]
        for state in found:  # the list grows
            due_here = tuple(clock for clock in running[state] if clock in due)
            if not due_here:
                survivors.append(state)
                continue
            if len(due_here) > 1:
                self.ties.append(Tie(state, due_here))
            firings[state] = due_here[0]
            for move in self.process.leaving[state]:
                if move.clock == firings[state]:
                    outcome = self.outcomes[move] = self._outcome(move, ages)
                    if outcome is None and move.target not in found:
                        found.append(move.target)
        return firings, survivors

    def _has_run_out(self, clock: Clock) -> bool:
        return clock.law.pieces[self._pieces[clock]].survival is ZERO

    def _outcome(self, move: Move, ages: dict[Clock, Expr] | None) -> Entry | None:
        """`ages` are those of the clocks at the move, unless it comes at a random time."""
        going_on = self.process.going_on(move)
        fresh = [clock for clock in self.process.running[move.target] if clock not in going_on]
        if not fresh and (going_on or is_idle(move) or self._until_a_clock_starts):
            return None
        if not going_on:
            return Entry(move.target)
        if ages is None:
            raise overlap(self.process, move.target, fresh[0], going_on[0])
        return Entry(
            move.target, tuple((clock, ages[clock]) for clock in going_on if ages[clock] is not ZERO)
        )
