"""The function of time that a periodic process settles into, as one that is tested on a schedule does.

Its periods end at the same times whatever happens. So time falls into *slots*, each with the entries that
can start it, and those repeat. The chances of the entries tend to limits, one for each slot of the cycle.
"""

from math import gcd
from typing import NamedTuple

from symrel.algebra.expr.graph import ONE, ZERO, Expr, total
from symrel.algebra.expr.network import Network
from symrel.algebra.linear import chains
from symrel.evaluation.ordering import LevelOrder
from symrel.processes.process import Observable, Process
from symrel.processes.races import without_racing_stages
from symrel.processes.racing.densities import Densities
from symrel.processes.racing.in_time import rate_in_pieces, reward_flows
from symrel.processes.racing.ties import require_one_outcome
from symrel.processes.racing.timeline import Entry, Timeline
from symrel.processes.racing.unfolding import courses_of

MOST_SLOTS = 500


class Slot(NamedTuple):
    start: Expr  # of its first turn, counted from time 0
    length: Expr
    periods: list[tuple[Expr, Densities]]  # with their chances in the long run
    owners: list[int]  # of the states in those, which may be stages

    def rate(self, observable: Observable) -> Expr:
        """In t, the time since the slot began. It leaves out what is earned at fixed times."""
        observable = observable.on_copies(self.owners)
        return total(
            chance * rate_in_pieces(densities, reward_flows(densities, observable), within=True)
            for chance, densities in self.periods
        )


def limit_cycle(process: Process, order: LevelOrder, stable: bool) -> list[Slot] | None:
    """None if the process keeps to no such schedule, or if its chances go on swinging from turn to turn.

    A unit fails at the rate a, and a test each 5 hours mends it:

    >>> from symrel.algebra.expr.graph import Num, Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.laws.deterministic import Deterministic
    >>> from symrel.laws.law import Clock
    >>> from symrel.processes.process import Move
    >>> test = Clock("g", Deterministic(Num(5)))
    >>> moves = Move(0, 1, Sym("a")), Move(0, 0, ONE, test), Move(1, 0, ONE, test)
    >>> [slot] = limit_cycle(Process(("ok", "bad"), {0: ONE}, moves), LevelOrder(None), stable=False)
    >>> plain(slot.length), plain(slot.rate(Observable({0: ONE})))
    ('5', 'exp(-a*t)')
    """
    staged = without_racing_stages(process)
    process, owners = staged or (process, list(range(len(process.names))))
    periods = {}
    for entry, course in courses_of(process, order).items():
        if not isinstance(course, Timeline) or course.fixed_length is None:
            return None
        require_one_outcome(process, course.ties, Observable())
        periods[entry] = Densities(course, stable)

    schedule = _Schedule(process, periods)
    if not schedule.repeats:
        return None
    chances = schedule.limiting_chances()
    if chances is None:
        return None
    slots = []
    start = total(schedule.lengths[: schedule.first_of_cycle])
    for length in schedule.lengths[schedule.first_of_cycle :]:
        slots.append(
            Slot(start, length, [(chance, periods[entry]) for entry, chance in chances.items()], owners)
        )
        start, chances = start + length, schedule.after_one_period(chances)
    return [slot for slot in slots if slot.length is not ZERO]


class _Schedule:
    """The slots from time 0, until their entries repeat."""

    def __init__(self, process: Process, periods: dict[Entry, Densities]) -> None:
        self._start = {Entry(state): chance for state, chance in process.start.items()}
        self._steps = {entry: _next_entries(densities) for entry, densities in periods.items()}
        self._slots: list[dict[Entry, None]] = []  # ordered sets
        self.lengths: list[Expr] = []
        entries = dict.fromkeys(self._start)
        while entries not in self._slots and len(self._slots) < MOST_SLOTS:
            lengths = {periods[entry].timeline.intervals[-1].end for entry in entries}
            if len(lengths) > 1:
                break
            self._slots.append(entries)
            self.lengths += lengths
            entries = dict.fromkeys(later for entry in entries for later in self._steps[entry])
        self.repeats = entries in self._slots
        self.first_of_cycle = self._slots.index(entries) if self.repeats else 0

    def after_one_period(self, chances: dict[Entry, Expr]) -> dict[Entry, Expr]:
        later: dict[Entry, Expr] = {}
        for entry, chance in chances.items():
            for target, share in self._steps[entry].items():
                later[target] = later.get(target, ZERO) + chance * share
        return later if len(later) > 1 else dict.fromkeys(later, ONE)

    def limiting_chances(self) -> dict[Entry, Expr] | None:
        """At the start of the cycle, from the Markov chain whose states are the entries of each slot."""
        pairs = [(slot, entry) for slot, entries in enumerate(self._slots) for entry in entries]
        vertex = {pair: number for number, pair in enumerate(pairs)}
        following = [*range(1, len(self._slots)), self.first_of_cycle]
        edges = [
            (vertex[slot, entry], vertex[following[slot], later], chance)
            for slot, entry in pairs
            for later, chance in self._steps[entry].items()
        ]
        start = {vertex[0, entry]: chance for entry, chance in self._start.items()}
        turn = len(self._slots) - self.first_of_cycle
        classes = chains.closed_classes(Network.of(len(pairs), edges, start, {}))
        if any(_period_of(members, edges) != turn for members in classes):
            return None

        def limit(entry: Entry) -> Expr:
            visits = {vertex[self.first_of_cycle, entry]: ONE}
            return turn * chains.long_run_gain(Network.of(len(pairs), edges, start, visits), None)

        return {entry: limit(entry) for entry in self._slots[self.first_of_cycle]}


def _next_entries(densities: Densities) -> dict[Entry, Expr]:
    chances: dict[Entry, Expr] = {}
    for move in densities.timeline.possible_moves:
        if later := densities.timeline.outcomes[move]:
            firings = total(chance for _, chance in densities.fixed_firings(move.source, move.clock))
            chances[later] = chances.get(later, ZERO) + move.weight * firings
    return chances if len(chances) > 1 else dict.fromkeys(chances, ONE)


def _period_of(members: list[int], edges: list[tuple[int, int, Expr]]) -> int:
    """The greatest common divisor of the lengths of the cycles in a closed class, by breadth-first search."""
    depths, period = {members[0]: 0}, 0
    found = [members[0]]
    for vertex in found:  # the list grows
        for target in (target for source, target, _ in edges if source == vertex):
            if target not in depths:
                depths[target] = depths[vertex] + 1
                found.append(target)
            period = gcd(period, depths[vertex] + 1 - depths[target])
    return period
