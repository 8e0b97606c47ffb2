"""A process on numbered states, with exponential moves and clocks.

At most one clock runs in a state. It keeps its age across an exponential move into a state with the
same clock, unless the move restarts it. After any other move the past no longer matters, so that
moment is a regeneration point.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from symrel.algebra.expr.graph import ZERO, Expr, T, total
from symrel.algebra.expr.network import Network, closure
from symrel.algebra.expr.walk import mentions
from symrel.algebra.linear import chains
from symrel.evaluation.result import Conditions
from symrel.laws.law import Clock


@dataclass(frozen=True)
class Move:
    """A transition. `weight` is a rate, or with a `clock` the chance of this branch. It is never zero."""

    source: int
    target: int
    weight: Expr
    clock: Clock | None = None  # the one whose firing makes the move
    restart: bool = False  # whether a clock that could go on starts again from age 0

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
        return self.moves.get((move.source, move.target), ZERO)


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

    @cached_property
    def has_varying_rates(self) -> bool:
        """Whether a rate changes with `T`, the time since the start."""
        return any(mentions(weight, T) for weight in {move.weight for move in self.moves})

    # Clocks and regeneration.

    @cached_property
    def clocks(self) -> dict[int, Clock]:
        """The clock that runs in each state that has one."""
        return {move.source: move.clock for move in self.moves if move.clock}

    def keeps_age(self, move: Move) -> bool:
        """Whether a running clock goes on across this move."""
        if move.clock or move.restart:
            return False
        clock = self.clocks.get(move.source)
        return clock is not None and self.clocks.get(move.target) == clock

    def regenerates(self, move: Move) -> bool:
        """Whether the process starts afresh after this move."""
        return not _is_idle(move) and not self.keeps_age(move)

    def regenerations(self, state: int) -> list[Move]:
        """The moves out of `state` after which the process starts afresh."""
        return [move for move in self.leaving[state] if self.regenerates(move)]

    def outflow(self, state: int) -> Expr:
        """The sum of the exponential rates that change the state or restart its clock."""
        return total(move.weight for move in self.leaving[state] if not move.clock and not _is_idle(move))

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
        """If so, long-run values are averages over time, and not limits."""
        return any(self.is_periodic(members) for members in self.recurrent_classes)


def _is_idle(move: Move) -> bool:
    """Whether it changes neither the state nor the age of a clock. It can still earn a reward."""
    return move.target == move.source and not move.clock and not move.restart


class LabelledProcess(NamedTuple):
    """A whole model as one process, with its named sets of states and its rewards."""

    process: Process
    groups: Mapping[str, set[int]]
    rewards: Mapping[str, Observable]
    conditions: Conditions  # on which the groups rest
