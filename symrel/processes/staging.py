"""Erlang's method of stages: a clock that is made of exponential stages becomes part of the state.

The stage stands for the clock's age. So a move across which the clock keeps its age keeps the stage,
and any other move enters its target in a stage where a fresh clock starts.
"""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from itertools import product
from math import prod
from typing import NamedTuple

from symrel import limits
from symrel.algebra.expr.graph import ONE, ZERO, Expr
from symrel.errors import LimitError
from symrel.laws.law import Clock
from symrel.processes.process import NO_TRANSITION, Move, Process

_Positions = tuple[int, ...]  # the stage of each staged clock of a state, counted from 0


class Derived(NamedTuple):
    """A process with more states than the one that it stands for."""

    process: Process
    owners: list[int]  # the original of each state


def with_stages(process: Process, clocks: Collection[Clock]) -> Derived:
    """With rates in place of these clocks, which must have stages. The others stay as they are.

    >>> from symrel.algebra.expr.graph import Num, Sym
    >>> from symrel.laws.gamma import Erlang
    >>> life, repair = Clock("f", Erlang(Num(2), Sym("a"))), Clock("g", Erlang(Num(3), Sym("b")))
    >>> race = Process(("busy", "lost", "won"), {0: ONE}, (Move(0, 1, ONE, life), Move(0, 2, ONE, repair)))
    >>> with_stages(race, [life]).process.names
    ('busy f1', 'busy f2', 'lost', 'won')
    >>> with_stages(race, [life, repair]).owners
    [0, 0, 0, 0, 0, 0, 1, 2]
    """
    expansion = _Expansion(process, clocks)
    start = {
        vertex: _share(chance, stage_chance)
        for state, chance in process.start.items()
        for vertex, stage_chance in expansion.arrivals(state, {})
    }
    moves = [move for place in expansion.vertices for move in expansion.moves_from(*place)]
    names = [expansion.name(*place) for place in expansion.vertices]
    return Derived(Process(tuple(names), start, tuple(moves)), [state for state, _ in expansion.vertices])


class _Expansion:
    """The numbering of the new states: the stages of one reachable state follow one another."""

    def __init__(self, process: Process, clocks: Collection[Clock]) -> None:
        self._process = process
        self._stages = {clock: clock.law.stages or () for clock in clocks}
        self._staged = {
            state: [clock for clock in process.running[state] if clock in self._stages]
            for state in process.reachable
        }
        counts = {
            state: [len(self._stages[clock]) for clock in staged] for state, staged in self._staged.items()
        }
        if sum(map(prod, counts.values())) > limits.STATES:
            raise LimitError(
                f"with the stages of its clocks the model passes the limit of {limits.STATES:,} states"
            )
        places = [(state, positions) for state in counts for positions in product(*map(range, counts[state]))]
        self.vertices = {place: vertex for vertex, place in enumerate(places)}

    def name(self, state: int, positions: _Positions) -> str:
        stages = [
            f"{clock.name}{position + 1}"
            for clock, position in zip(self._staged[state], positions, strict=True)
            if len(self._stages[clock]) > 1
        ]
        return " ".join([self._process.names[state], *stages])

    def arrivals(self, state: int, kept: Mapping[Clock, int]) -> Iterator[tuple[int, Expr]]:
        """Where `state` is entered, with the chance of that, if the clocks in `kept` are at those stages."""
        choices = [
            [(kept[clock], ONE)] if clock in kept else self._first_stages(clock)
            for clock in self._staged[state]
        ]
        for choice in product(*choices):
            chance: Expr = ONE
            for _, share in choice:
                chance = _share(chance, share)
            yield self.vertices[state, tuple(position for position, _ in choice)], chance

    def _first_stages(self, clock: Clock) -> list[tuple[int, Expr]]:
        stages = enumerate(self._stages[clock])
        return [(position, stage.start) for position, stage in stages if stage.start is not ZERO]

    def moves_from(self, state: int, positions: _Positions) -> Iterator[Move]:
        source = self.vertices[state, positions]
        position_of = dict(zip(self._staged[state], positions, strict=True))
        stage_of = {clock: self._stages[clock][position] for clock, position in position_of.items()}
        for clock, stage in stage_of.items():
            if not stage.last:
                [(target, _)] = self.arrivals(state, {**position_of, clock: position_of[clock] + 1})
                yield Move(source, target, stage.rate, counts_as=NO_TRANSITION)
        for move in self._process.leaving[state]:
            kept = {clock: position_of[clock] for clock in self._process.going_on(move) if clock in stage_of}
            if move.clock in stage_of:
                if not stage_of[move.clock].last:
                    continue  # a clock fires only at the end of a last stage
                move = replace(move, weight=stage_of[move.clock].rate * move.weight, clock=None)
            for target, chance in self.arrivals(move.target, kept):
                weight = _share(move.weight, chance)
                yield Move(source, target, weight, move.clock, move.restart, move.spared, move.transition)


def _share(weight: Expr, chance: Expr) -> Expr:
    """The product. The chance is nearly always 1, and a large chain has many edges."""
    return weight if chance is ONE else weight * chance
