"""A state model's transitions as the file gives them, with plain numbers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import NoPlainMethod, Number


class PlainMove(NamedTuple):
    """`weight` is a rate, or with a `clock` the chance of this branch when that fires.

    A rate that changes with the time since the start is `rate_at` that time, and its `weight` is 1.
    """

    source: int
    target: int
    weight: Number
    clock: str | None
    restart: bool
    rate_at: Callable[[Number], Number] | None = None

    @property
    def by_clock(self) -> bool:
        return self.clock is not None


@dataclass(frozen=True, eq=False)
class PlainProcess:
    size: int
    start: Mapping[int, Number]
    moves: tuple[PlainMove, ...]
    running: Mapping[int, Mapping[str, PlainLaw]]  # the clocks of each state that has some, by name

    @cached_property
    def laws(self) -> dict[int, PlainLaw]:
        """Of the one clock that runs in each state that has one."""
        if any(len(clocks) > 1 for clocks in self.running.values()):
            raise NoPlainMethod("two clocks run in one state")
        return {state: law for state, clocks in self.running.items() for law in clocks.values()}

    def clocks_going_on(self, move: PlainMove) -> list[str]:
        """Those that run on both sides of the move, unless they fired or are restarted."""
        before, after = self.running.get(move.source, {}), self.running.get(move.target, {})
        return [] if move.restart else [name for name in before if name in after and name != move.clock]

    @cached_property
    def leaving(self) -> list[list[PlainMove]]:
        by_source: list[list[PlainMove]] = [[] for _ in range(self.size)]
        for move in self.moves:
            by_source[move.source].append(move)
        return by_source

    def clock_goes_on(self, move: PlainMove) -> bool:
        """It does unless it fired, is restarted, or does not run on both sides."""
        if move.by_clock or move.restart or move.source not in self.laws or move.target not in self.laws:
            return False
        return self.laws[move.source].clock == self.laws[move.target].clock
