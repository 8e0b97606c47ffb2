"""A chain with a reward, whose rates may change as its clocks age.

Its time is divided into epochs. One begins whenever a clock that is not made of stages starts, so within
an epoch the age of every such clock follows from the time since it began.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from symrel.crosscheck.hazards import Hazard
from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import Number
from symrel.crosscheck.process import Pace, PlainMove

State = tuple[int, ...]  # of each unit
Test = Callable[[State], bool]


class Earnings(NamedTuple):
    """What a measure earns per unit of time in a state, and when a unit moves out of one."""

    per_time: Callable[[State], Number] | None = None
    per_move: Callable[[State, int, PlainMove], Number] | None = None


class Edge(NamedTuple):
    target: int
    weight: Number
    clock_goes_on: bool = False  # and with it the epoch


class PacedEdge(NamedTuple):
    """Its rate is the edge's weight times the `pace`, and each passage earns the `amount`."""

    edge: Edge
    pace: Pace
    amount: Number


class Wait(NamedTuple):
    """The time from the start of an epoch until the first of its fixed times is due."""

    length: Number
    mp: Any
    needs_quadrature: bool = False

    @property
    def kinks(self) -> list[Number]:
        return [self.length]

    def tail(self, x: Number) -> Number:
        return -self.mp.expm1(-x * self.length) / x if x else self.length


@dataclass
class Row:
    """One state of the chain. `branches` and `gain_on_firing` belong to the time that has the `law`."""

    gain: Number = 0  # per unit of time, with what its `edges` earn
    edges: list[Edge] = field(default_factory=list)
    paced: list[PacedEdge] = field(default_factory=list)
    law: PlainLaw | Wait | None = None
    branches: list[Edge] = field(default_factory=list)
    gain_on_firing: Number = 0

    @property
    def has_memory(self) -> bool:
        return self.law is not None or any(isinstance(paced.pace, Hazard) for paced in self.paced)

    @property
    def moves(self) -> list[Edge]:
        """Those that may come at any time."""
        return [*self.edges, *(paced.edge for paced in self.paced)]

    @property
    def amounts(self) -> list[Number]:
        return [self.gain, self.gain_on_firing, *(paced.amount for paced in self.paced)]


class Chain(NamedTuple):
    mp: Any
    start: dict[int, Number]
    rows: list[Row]

    @property
    def laws(self) -> list[PlainLaw | Wait]:
        return list({id(row.law): row.law for row in self.rows if row.law}.values())

    @property
    def paces(self) -> list[Pace]:
        return list(dict.fromkeys(paced.pace for row in self.rows for paced in row.paced))

    @property
    def has_varying_rates(self) -> bool:
        return not all(isinstance(pace, Hazard) for pace in self.paces)

    def leading_to(self, states: Iterable[int]) -> set[int]:
        """These states, and those from which one of them can be reached."""
        sources: list[list[int]] = [[] for _ in self.rows]
        for state, row in enumerate(self.rows):
            for edge in (*row.moves, *row.branches):
                sources[edge.target].append(state)
        return set(reached(states, sources.__getitem__))

    @property
    def earning_states(self) -> set[int]:
        """Those from which anything is still to be earned."""
        return self.leading_to(state for state, row in enumerate(self.rows) if any(row.amounts))

    @property
    def may_be_periodic(self) -> bool:
        """Whether it can come to where epochs begin at fixed times only."""
        at_random = [
            state for state, row in enumerate(self.rows) if any(not edge.clock_goes_on for edge in row.moves)
        ]
        mixing = self.leading_to(at_random)
        return any(row.law and state not in mixing for state, row in enumerate(self.rows))

    def by_signs(self) -> tuple[Chain, Chain]:
        """With its gains alone, and with its losses alone as gains."""

        def part(sign: int) -> Chain:
            rows = [
                replace(
                    row,
                    gain=max(sign * row.gain, 0),
                    gain_on_firing=max(sign * row.gain_on_firing, 0),
                    paced=[paced._replace(amount=max(sign * paced.amount, 0)) for paced in row.paced],
                )
                for row in self.rows
            ]
            return self._replace(rows=rows)

        return part(1), part(-1)

    def by_transforms(self) -> Chain | None:
        """With laws in place of hazards, if no random clock has a rival or is older than its epoch."""
        rows = []
        for row in self.rows:
            if not row.paced:
                rows.append(row)
                continue
            hazard = row.paced[0].pace
            if row.law or not isinstance(hazard, Hazard) or hazard.age:
                return None
            if any(paced.pace is not hazard or paced.edge.clock_goes_on for paced in row.paced):
                return None
            branches = [paced.edge for paced in row.paced]
            gain = self.mp.fsum(paced.edge.weight * paced.amount for paced in row.paced)
            rows.append(replace(row, paced=[], law=hazard.law, branches=branches, gain_on_firing=gain))
        return self._replace(rows=rows)


def reached(starts: Iterable[int], following: Callable[[int], Iterable[int]]) -> Iterator[int]:
    """The starts, and then all that follow from them, each once."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for state in found:  # the list grows as states are found
        yield state
        fresh = [other for other in dict.fromkeys(following(state)) if other not in seen]
        found += fresh
        seen.update(fresh)
