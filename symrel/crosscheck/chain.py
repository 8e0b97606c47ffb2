"""Independent units side by side, as one chain with a reward.

A clock that is made of exponential stages becomes part of the state. Of other clocks, one may run at a time.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import prod
from typing import Any, NamedTuple

from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import NoPlainMethod, Number
from symrel.crosscheck.process import PlainMove, PlainProcess

MOST_STATES = 400

State = tuple[int, ...]  # of each unit
Test = Callable[[State], bool]


class Earnings(NamedTuple):
    """What a measure earns per unit of time in a state, and when a unit moves out of one."""

    per_time: Callable[[State], Number] | None = None
    per_move: Callable[[State, int, PlainMove], Number] | None = None


class Edge(NamedTuple):
    target: int
    weight: Number
    clock_goes_on: bool = False


@dataclass
class Row:
    """One state of the chain. `branches` and `gain_on_firing` belong to the clock that has the `law`."""

    gain: Number = 0  # per unit of time, with what its edges earn
    edges: list[Edge] = field(default_factory=list)
    law: PlainLaw | None = None
    branches: list[Edge] = field(default_factory=list)
    gain_on_firing: Number = 0


class Chain(NamedTuple):
    mp: Any
    start: dict[int, Number]
    rows: list[Row]

    @property
    def laws(self) -> list[PlainLaw]:
        return list({row.law.clock: row.law for row in self.rows if row.law}.values())


class _Place(NamedTuple):
    """Where one unit is."""

    state: int
    stage: int


_Places = tuple[_Place, ...]


class ChainBuilder:
    """`groups` are runs of units that need not be told apart. Nothing leaves a state that fails `goes_on`."""

    def __init__(
        self, processes: Sequence[PlainProcess], groups: Sequence[slice], earnings: Earnings, goes_on: Test
    ) -> None:
        self._processes, self._groups, self._earnings, self._goes_on = processes, groups, earnings, goes_on
        self._found: list[_Places] = []
        self._numbers: dict[_Places, int] = {}

    def build(self, mp: Any) -> Chain:
        choices = [
            [
                (place, chance * share)
                for state, chance in process.start.items()
                for place, share in _fresh(process, state)
            ]
            for process in self._processes
        ]
        if prod(map(len, choices)) > 10 * MOST_STATES:
            raise NoPlainMethod("the model has too many initial states")
        start: dict[int, Number] = {}
        for choice in product(*choices):
            number = self._number(tuple(place for place, _ in choice))
            start[number] = start.get(number, 0) + mp.fprod(chance for _, chance in choice)
        rows = [self._row(places) for places in self._found]  # the list grows as states are found
        return Chain(mp, start, rows)

    def _number(self, places: _Places) -> int:
        in_order = list(places)
        for group in self._groups:
            in_order[group] = sorted(in_order[group])
        places = tuple(in_order)
        if places not in self._numbers:
            if len(self._found) == MOST_STATES:
                raise NoPlainMethod(f"the chain has more than {MOST_STATES} states")
            self._numbers[places] = len(self._found)
            self._found.append(places)
        return self._numbers[places]

    def _row(self, places: _Places) -> Row:
        state = tuple(place.state for place in places)
        per_time = self._earnings.per_time
        row = Row(gain=per_time(state) if per_time else 0)
        if self._goes_on(state):
            for unit in range(len(places)):
                self._add_moves(row, places, state, unit)
        return row

    def _add_moves(self, row: Row, places: _Places, state: State, unit: int) -> None:
        process, place = self._processes[unit], places[unit]

        def edges(targets: list[tuple[_Place, Number]], weight: Number, goes_on: bool) -> Iterator[Edge]:
            for target, share in targets:
                yield Edge(
                    self._number((*places[:unit], target, *places[unit + 1 :])), weight * share, goes_on
                )

        law = process.laws.get(place.state)
        stages = law.stages if law else None
        holds_the_clock = law is not None and not stages
        firing_rate = 0
        if holds_the_clock:
            if row.law:
                raise NoPlainMethod("two clocks that are not made of stages run at once")
            row.law = law
        elif stages:
            _, rate, last = stages[place.stage]
            if last:
                firing_rate = rate
            else:
                row.edges += edges([(_Place(place.state, place.stage + 1), 1)], rate, True)
        for move in process.leaving[place.state]:
            if move.rate_at:
                raise NoPlainMethod("a rate changes with time")
            per_move = self._earnings.per_move
            amount = per_move(state, unit, move) if per_move else 0
            goes_on = process.clock_goes_on(move)
            targets = [(_Place(move.target, place.stage), 1)] if goes_on else _fresh(process, move.target)
            if move.by_clock and holds_the_clock:
                row.branches += edges(targets, move.weight, False)
                row.gain_on_firing += move.weight * amount
            elif rate := move.weight * (firing_rate if move.by_clock else 1):
                # Another unit's move does not touch the clock of the row.
                row.edges += edges(targets, rate, goes_on or not holds_the_clock)
                row.gain += rate * amount


def _fresh(process: PlainProcess, state: int) -> list[tuple[_Place, Number]]:
    """Where a unit is on entering a state with a new clock, and with which chances."""
    stages = process.laws[state].stages if state in process.laws else None
    if not stages:
        return [(_Place(state, 0), 1)]
    return [(_Place(state, stage), start) for stage, (start, _, _) in enumerate(stages) if start]
