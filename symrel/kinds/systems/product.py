"""The product chain of a system's elements, with the copies of an element counted and not told apart."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations_with_replacement, product
from math import comb, factorial, prod
from typing import NamedTuple

from symrel import limits, progress
from symrel.algebra.expr.graph import ONE, ZERO, Expr, mul
from symrel.errors import LimitError
from symrel.kinds.systems.structure import Unit
from symrel.laws.law import Clock
from symrel.processes import markov
from symrel.processes.process import Move, Process

# A vertex is a state of an element, or one exponential stage of the clock in that state.
Vertices = tuple[int, ...]  # where the units of one group are, sorted
State = tuple[Vertices, ...]  # by group


class ReachablePart(NamedTuple):
    process: Process
    states: list[State]  # by their numbers in the process


class _Transition(NamedTuple):
    """A `Move` whose states have no numbers yet."""

    target: State
    weight: Expr
    clock: Clock | None
    restart: bool = False
    spared: frozenset[Clock] = frozenset()


class _Group:
    """Interchangeable units. Their `process` has exponential stages in place of clocks, if it can."""

    def __init__(self, units: list[Unit], process: Process) -> None:
        self.units = units
        if markov.has_stages(process):
            chain, self.state_at = markov.staged_chain(process)
            changes = (move for move in chain.moves if move.source != move.target)
            moves = tuple(Move(move.source, move.target, move.weight) for move in changes)
            self.process = replace(chain, moves=moves)
        else:
            self.state_at = list(range(len(process.names)))
            self.process = process

    def placements(self, vertex_count: int) -> int:
        """The number of ways to put the units on that many vertices."""
        return comb(vertex_count + len(self.units) - 1, len(self.units))

    def start(self) -> dict[Vertices, Expr]:
        """The units start independently, so their placement is multinomial."""
        start, count = self.process.start, len(self.units)
        _check_size(self.placements(len(start)))
        chances = {}
        for vertices in combinations_with_replacement(sorted(start), count):
            ways = factorial(count) // prod(map(factorial, Counter(vertices).values()))
            chances[vertices] = mul(ways, *(start[vertex] for vertex in vertices))
        return chances

    def after_firing(self, vertices: Vertices) -> dict[Vertices, Expr]:
        """Where the units are after all their clocks have fired at once, with the chance of that."""
        chances: dict[Vertices, Expr] = {(): ONE}
        for vertex in vertices:
            branches = [(move.target, move.weight) for move in self.process.leaving[vertex] if move.clock]
            if not branches:
                branches = [(vertex, ONE)]
            extended: dict[Vertices, Expr] = {}
            for (others, chance), (target, share) in product(chances.items(), branches):
                placed = tuple(sorted((*others, target)))
                extended[placed] = extended.get(placed, ZERO) + chance * share
            chances = extended
        return chances


class ProductChain:
    """Independent units as one process. `groups` are lists of interchangeable units.

    The generator is the Kronecker sum of the units', lumped by symmetry: a state says only how many
    units of a group are at each vertex, and a move is as many times as fast as there are units to
    make it. So three copies of a repairable unit have four states, not eight:

    >>> from symrel.algebra.expr.graph import Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> pump = Process(("up", "down"), {0: ONE}, (Move(0, 1, Sym("lambda")), Move(1, 0, Sym("mu"))))
    >>> chain = ProductChain({"pump": pump}, [[Unit("pump", copy) for copy in range(3)]])
    >>> process, states = chain.explore(lambda state: True)
    >>> states
    [((0, 0, 0),), ((0, 0, 1),), ((0, 1, 1),), ((1, 1, 1),)]
    >>> [plain(move.weight) for move in process.leaving[1]]
    ['2*lambda', 'mu']
    """

    def __init__(self, processes: Mapping[str, Process], groups: list[list[Unit]]) -> None:
        units = [unit for group in groups for unit in group]
        timed = {
            unit: processes[unit.element] for unit in units if not markov.has_stages(processes[unit.element])
        }
        self._common_clock = _common_clock(list(timed.values()))
        self.has_races = len(timed) > 1 and not self._common_clock
        own = _with_own_clocks(timed) if self.has_races else {}
        # Units whose clocks have different ages cannot change places.
        self._groups = [_Group([unit], process) for unit, process in own.items()]
        self._groups += [
            _Group(group, processes[group[0].element]) for group in groups if group[0] not in own
        ]
        clocks = [frozenset(group.process.reachable_clocks) for group in self._groups]
        self._clocks_of_others = [frozenset().union(*clocks) - mine for mine in clocks]

    def size(self) -> int:
        """The most states that it can have."""
        return prod(group.placements(len(group.state_at)) for group in self._groups)

    def element_states(self, state: State) -> dict[Unit, int]:
        """The state of each unit in its element's own process."""
        return {
            unit: group.state_at[vertex]
            for group, vertices in zip(self._groups, state, strict=True)
            for unit, vertex in zip(group.units, vertices, strict=True)
        }

    def explore(self, goes_on: Callable[[State], bool], as_one: bool = False) -> ReachablePart:
        """By breadth-first search. No move leaves a state where `goes_on` is false.

        With `as_one`, racing clocks all lead to the same such state. It then cannot matter which of
        two units that fail at one instant is taken to be the first.
        """
        start = self._start()
        states = list(start)
        numbers = {state: number for number, state in enumerate(states)}
        moves = []
        end: State | None = None
        for source, state in enumerate(states):  # the list grows as states are found
            progress.advance("building the product chain", source, len(states))
            if not goes_on(state):
                continue
            for target, weight, clock, restart, spared in self._transitions(state):
                if as_one and self.has_races and not goes_on(target):
                    target = end = end or target
                number = numbers.get(target)
                if number is None:
                    number = numbers[target] = len(states)
                    states.append(target)
                    _check_size(len(states))
                moves.append(Move(source, number, weight, clock, restart, spared))
        names = tuple(map(self._name, states) if self.has_races else map(str, range(len(states))))
        return ReachablePart(Process(names, dict(enumerate(start.values())), tuple(moves)), states)

    def _name(self, state: State) -> str:
        return ", ".join(
            f"{unit.element}.{group.process.names[vertex]}"
            for group, vertices in zip(self._groups, state, strict=True)
            for unit, vertex in zip(group.units, vertices, strict=True)
        )

    def _start(self) -> dict[State, Expr]:
        by_group = [group.start() for group in self._groups]
        _check_size(prod(map(len, by_group)))
        return dict(_jointly(by_group))

    def _transitions(self, state: State) -> Iterator[_Transition]:
        yield from self._of_one_unit(state)
        if self._common_clock:
            by_group = list(map(_Group.after_firing, self._groups, state))
            for target, chance in _jointly(by_group):
                yield _Transition(target, chance, self._common_clock)

    def _of_one_unit(self, state: State) -> Iterator[_Transition]:
        for position, vertices in enumerate(state):
            leaving = self._groups[position].process.leaving
            before, after = state[:position], state[position + 1 :]
            for vertex in dict.fromkeys(vertices):
                for move in leaving[vertex]:
                    if move.clock and self._common_clock:
                        continue  # it fires with all the others
                    moved = list(vertices)
                    moved[vertices.index(vertex)] = move.target
                    target = (*before, tuple(sorted(moved)), *after)
                    weight = move.weight * vertices.count(vertex)
                    yield _Transition(
                        target, weight, move.clock, move.restart, self._clocks_of_others[position]
                    )


def _jointly(by_group: list[dict[Vertices, Expr]]) -> Iterator[tuple[State, Expr]]:
    """The joint distribution of independent groups."""
    for choice in product(*(chances.items() for chances in by_group)):
        placements, chances = zip(*choice, strict=True)
        yield placements, mul(*chances)


def _common_clock(timed: list[Process]) -> Clock | None:
    """One clock for several units whose clocks are not made of stages, if those run in step.

    Fixed times of one length that start together fire together for ever, as proof tests do.
    """
    if len(timed) <= 1 or any(
        process.has_races or not process.is_periodic(process.reachable) for process in timed
    ):
        return None
    lengths = {clock.law.fixed_time for process in timed for clock in process.reachable_clocks}
    return timed[0].reachable_clocks[0] if len(lengths) == 1 else None


def _with_own_clocks(processes: Mapping[Unit, Process]) -> dict[Unit, Process]:
    """Units that name the same clock share only its law, so each gets a clock with a name of its own."""
    users = Counter(clock for process in processes.values() for clock in process.reachable_clocks)
    copies = Counter(unit.element for unit in processes)
    renamed = {}
    for unit, process in processes.items():
        owner = unit.element if copies[unit.element] == 1 else f"{unit.element} {unit.copy + 1}"
        own = {
            clock: replace(clock, name=f"{clock.name} of {owner}")
            for clock in process.reachable_clocks
            if users[clock] > 1
        }
        moves = (
            replace(move, clock=own[move.clock]) if move.clock in own else move for move in process.moves
        )
        renamed[unit] = replace(process, moves=tuple(moves))
    return renamed


def _check_size(count: int) -> None:
    if count > limits.STATES:
        raise LimitError(
            f"this measure needs the product chain, which passes the limit of {limits.STATES:,} states; "
            "write like elements once with `copies`, or use `symrel simulate`"
        )
