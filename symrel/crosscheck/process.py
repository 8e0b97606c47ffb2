"""A state model's transitions as the file gives them, with plain numbers."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import Number


class Pace(Protocol):
    """A rate that changes with time."""

    def __call__(self, time: Number) -> Number: ...

    def work_at(self, time: float) -> float:
        """What its value there would cost, in the units of a `Budget`."""

    def kinks(self, low: float, high: float) -> list[float]:
        """The times between these two at which its formula changes."""


class PlainMove(NamedTuple):
    """`weight` is a rate, or with a `clock` the chance of this branch when that fires.

    A rate that changes with the time since the start is `rate_at` that time, and its `weight` is 1.
    """

    source: int
    target: int
    weight: Number
    clock: str | None
    restart: bool
    rate_at: Pace | None = None

    @property
    def by_clock(self) -> bool:
        return self.clock is not None


@dataclass(frozen=True, eq=False)
class PlainProcess:
    size: int
    start: Mapping[int, Number]
    moves: tuple[PlainMove, ...]
    running: Mapping[int, Mapping[str, PlainLaw]]  # the clocks of each state that has some, by name

    def clocks_going_on(self, move: PlainMove) -> list[str]:
        """Those that run on both sides of the move, unless they fired or are restarted."""
        before, after = self.running.get(move.source, {}), self.running.get(move.target, {})
        return [] if move.restart else [name for name in before if name in after and name != move.clock]

    @cached_property
    def clocks(self) -> dict[str, PlainLaw]:
        return {name: law for clocks in self.running.values() for name, law in clocks.items()}

    @property
    def has_memory(self) -> bool:
        """Whether more than its state and the stages of its clocks bear on what comes next."""
        laws = self.clocks.values()
        return any(move.rate_at for move in self.moves) or not all(law.stages for law in laws)

    @cached_property
    def leaving(self) -> list[list[PlainMove]]:
        by_source: list[list[PlainMove]] = [[] for _ in range(self.size)]
        for move in self.moves:
            by_source[move.source].append(move)
        return by_source
