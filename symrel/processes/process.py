"""A process on numbered states, with exponential moves and clocks.

A clock keeps its age across a move between two states where it runs, unless it has fired or the move
restarts it. After a move across which no clock goes on, the past no longer matters: that moment is a
regeneration point.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

from symrel.algebra.expr.graph import ZERO, Expr, T, total
from symrel.algebra.expr.network import Network, closure
from symrel.algebra.expr.walk import mentions
from symrel.algebra.linear import chains
from symrel.evaluation.result import Conditions
from symrel.laws.law import Clock

NO_TRANSITION = (-1, -1)  # what a move counts as, if it is none of the model's


@dataclass(frozen=True)
class Move:
    """A transition. `weight` is a rate, or with a `clock` the chance of this branch. It is never zero."""

    source: int
    target: int
    weight: Expr
    clock: Clock | None = None  # the one whose firing makes the move
    restart: bool = False  # whether a clock that could go on starts again from age 0
    spared: frozenset[Clock] = frozenset()  # those that go on even so, as they belong to other elements
    # In a process that stands for another: the transition whose rewards it earns.
    counts_as: tuple[int, int] | None = None

    @property
    def transition(self) -> tuple[int, int]:
        return self.counts_as or (self.source, self.target)

    @property
    def rate(self) -> Expr:
        """Of a move whose clock, if it has one, is exponential."""
        if self.clock is None:
            return self.weight
        hazard = self.clock.law.constant_hazard
        assert hazard is not None
        return self.weight * hazard


@dataclass(frozen=True)
class Observable:
    """A reward: amounts per unit of time in states, and per move between two states."""

    states: Mapping[int, Expr] = field(default_factory=dict)
    moves: Mapping[tuple[int, int], Expr] = field(default_factory=dict)

    def of_state(self, state: int) -> Expr:
        return self.states.get(state, ZERO)

    def of_move(self, move: Move) -> Expr:
        return self.moves.get(move.transition, ZERO)

    def on_copies(self, owners: Sequence[int]) -> Observable:
        """For a process in which the state i stands for the state `owners[i]`."""
        amounts = {copy: self.states[state] for copy, state in enumerate(owners) if state in self.states}
        return Observable(amounts, self.moves)


@dataclass(frozen=True, eq=False)
class Process:
    """A state is a position in `names`, and `start` has the chance of starting in each.

    A unit with a cold spare, whose repair goes on when the spare fails too:

    >>> from symrel.algebra.expr.graph import ONE, Sym
    >>> from symrel.laws.general import General
    >>> a, repair = Sym("a"), Clock("g", General("g"))
    >>> moves = Move(0, 1, a), Move(1, 2, a), Move(1, 0, ONE, repair), Move(2, 1, ONE, repair)
    >>> standby = Process(("S0", "S1", "S2"), {0: ONE}, moves)
    >>> [standby.regenerates(move) for move in moves]
    [True, False, True, True]
    >>> standby.recurrent_classes, standby.stopped_outside({0, 1}).recurrent_classes
    ([{0, 1, 2}], [{2}])
    """

    names: tuple[str, ...]
    start: Mapping[int, Expr]
    moves: tuple[Move, ...]
    is_unfolded: ClassVar[bool] = False  # whether its states are those of the periods of racing clocks

    @cached_property
    def subscripts(self) -> tuple[str, ...]:
        """Short names for formulas: S0, S1 and S2 become 0, 1 and 2."""
        stems, numbers = set(), []
        for name in self.names:
            match = re.fullmatch(r"(?P<stem>[A-Za-z]+_?)(?P<number>\d+)", name)
            if match is None:
                return self.names
            stems.add(match["stem"])
            numbers.append(match["number"])
        return tuple(numbers) if len(stems) == 1 else self.names

    # The graph of states.

    @cached_property
    def leaving(self) -> list[list[Move]]:
        """For each state, the moves out of it."""
        by_source: list[list[Move]] = [[] for _ in self.names]
        for move in self.moves:
            by_source[move.source].append(move)
        return by_source

    @cached_property
    def predecessors(self) -> list[list[int]]:
        """For each state, those with a move into it."""
        by_target: list[list[int]] = [[] for _ in self.names]
        for move in self.moves:
            by_target[move.target].append(move.source)
        return by_target

    @cached_property
    def reachable(self) -> list[int]:
        successors = [[move.target for move in moves] for moves in self.leaving]
        return sorted(closure(self.start, successors))

    @cached_property
    def recurrent_classes(self) -> list[set[int]]:
        """The least sets of states that can be reached and are then never left."""
        edges = ((move.source, move.target, move.weight) for move in self.moves)
        network = Network.of(len(self.names), edges, self.start, gains={})
        return [set(members) for members in chains.closed_classes(network)]

    @property
    def steady_class(self) -> set[int] | None:
        """The states of the steady state: the only recurrent class, unless that is a single state."""
        if len(self.recurrent_classes) != 1:
            return None
        [members] = self.recurrent_classes
        return members if len(members) > 1 else None

    def earning_states(self, observable: Observable) -> set[int]:
        """The reachable states from which some reward can still be earned."""
        rewarded = [state for state, amount in observable.states.items() if amount is not ZERO]
        rewarded += [move.source for move in self.moves if observable.of_move(move) is not ZERO]
        return closure(rewarded, self.predecessors) & set(self.reachable)

    def stopped_outside(self, states: Collection[int]) -> Process:
        """The process that ends when it first leaves `states`."""
        return replace(self, moves=tuple(move for move in self.moves if move.source in states))

    @property
    def has_only_possible_moves(self) -> bool:
        """Whether each move from a reachable state is sure to have a chance."""
        return not self.has_races

    @cached_property
    def has_varying_rates(self) -> bool:
        """Whether a rate changes with `T`, the time since the start."""
        return any(mentions(weight, T) for weight in {move.weight for move in self.moves})

    # Clocks and regeneration.

    @cached_property
    def running(self) -> list[tuple[Clock, ...]]:
        """For each state, the clocks that run there."""
        return [tuple(dict.fromkeys(move.clock for move in moves if move.clock)) for moves in self.leaving]

    @cached_property
    def reachable_clocks(self) -> list[Clock]:
        if not self.clocks:
            return []
        return list(dict.fromkeys(clock for state in self.reachable for clock in self.running[state]))

    @property
    def has_races(self) -> bool:
        """Whether several clocks run in a state that can be reached."""
        return len(self.reachable_clocks) > 1 and any(
            len(self.running[state]) > 1 for state in self.reachable
        )

    @cached_property
    def clocks(self) -> dict[int, Clock]:
        """The clock of each state that has one. Where clocks race, it is just one of them."""
        return {move.source: move.clock for move in self.moves if move.clock}

    def going_on(self, move: Move) -> list[Clock]:
        """The clocks that keep their ages across this move."""
        before = self.running[move.source]
        if move.restart:
            before = tuple(clock for clock in before if clock in move.spared)
        return [clock for clock in self.running[move.target] if clock in before and clock != move.clock]

    def keeps_age(self, move: Move) -> bool:
        """Whether a running clock goes on across this move."""
        return move.source in self.clocks and bool(self.going_on(move))

    def regenerates(self, move: Move) -> bool:
        """Whether the process starts afresh after this move."""
        return not is_idle(move) and not self.keeps_age(move)

    def regenerations(self, state: int) -> list[Move]:
        """The moves out of `state` after which the process starts afresh."""
        return [move for move in self.leaving[state] if self.regenerates(move)]

    def outflow(self, state: int) -> Expr:
        """The sum of the exponential rates that change the state or restart its clock."""
        return total(move.weight for move in self.leaving[state] if not move.clock and not is_idle(move))

    def is_absorbing(self, state: int) -> bool:
        return state not in self.clocks and self.outflow(state) is ZERO

    def is_periodic(self, states: Collection[int]) -> bool:
        """Whether in these states fixed times follow one another, and nothing random shifts them."""
        for state in states:
            clock = self.clocks.get(state)
            if clock is None or clock.law.fixed_time is None:
                return False
            if not all(move.clock or self.keeps_age(move) for move in self.leaving[state]):
                return False
        return True

    @property
    def has_periodic_class(self) -> bool:
        """If so, long-run values are averages over time, and not limits.

        Where clocks race the graph cannot tell, so any fixed time counts. `races.is_periodic` can.
        """
        if self.has_races:
            return any(clock.law.fixed_time is not None for clock in self.reachable_clocks)
        return any(self.is_periodic(members) for members in self.recurrent_classes)


def is_idle(move: Move) -> bool:
    """Whether it changes neither the state nor the age of a clock. It can still earn a reward."""
    return move.target == move.source and not move.clock and not move.restart


class LabelledProcess(NamedTuple):
    """A whole model as one process, with its named sets of states and its rewards."""

    process: Process
    groups: Mapping[str, set[int]]
    rewards: Mapping[str, Observable]
    conditions: Conditions  # on which the groups rest
