"""The inverse of a survival function as a table, to draw times from a law that has no sampler of its own."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

TOLERANCE = 1e-7  # of the chance of being below a time, which no simulation can resolve
NEGLIGIBLE = 1e-15  # the chance beyond the table's end
LONGEST_TIME = 1e300


class _Cell(NamedTuple):
    """Four points of the survival function, which falls from the first to the last."""

    times: tuple[float, ...]
    chances: tuple[float, ...]

    def time_at(self, chance: float) -> float:
        """By Lagrange's formula for the polynomial through them."""
        time = 0.0
        for term, own in zip(self.times, self.chances, strict=True):
            for other in self.chances:
                if other != own:
                    term *= (chance - other) / (own - other)
            time += term
        return min(max(time, self.times[0]), self.times[-1])


class Quantiles:
    """The time is a cubic in the chance, on cells that are halved until that is within `TOLERANCE`.

    >>> from math import exp, log
    >>> table = Quantiles(lambda time: exp(-time), scale=1.0, kinks=[])
    >>> abs(table.time_with_survival(0.3) + log(0.3)) < 1e-6
    True
    """

    def __init__(self, survival: Callable[[float], float], scale: float, kinks: Sequence[float]) -> None:
        self._survival = survival
        ends = [0.0, scale]
        while survival(ends[-1]) > NEGLIGIBLE and ends[-1] < LONGEST_TIME:
            ends.append(2 * ends[-1])
        ends = sorted({*ends, *(kink for kink in kinks if kink < ends[-1])})
        self._cells: list[_Cell] = []
        for start, end in pairwise(ends):
            self._cover(start, end)
        self._cells.reverse()
        self._highest_chances = [cell.chances[0] for cell in self._cells]

    def _cover(self, start: float, end: float) -> None:
        pending = [(start, end)]
        while pending:
            start, end = pending.pop()
            middle = (start + end) / 2
            times = (start, (3 * start + end) / 4, (start + 3 * end) / 4, end)
            cell = _Cell(times, tuple(map(self._survival, times)))
            first, *_, last = cell.chances
            if first - last <= TOLERANCE or not start < middle < end:
                if first > last:
                    self._cells.append(_Cell((start, end), (first, last)))
            elif self._fits(cell):
                self._cells.append(cell)
            else:
                pending += [(middle, end), (start, middle)]

    def _fits(self, cell: _Cell) -> bool:
        """Tried between its points, where the error of interpolation is largest."""
        if not all(earlier > later for earlier, later in pairwise(cell.chances)):
            return False
        trials = [(earlier + later) / 2 for earlier, later in pairwise(cell.chances)]
        return all(abs(self._survival(cell.time_at(chance)) - chance) <= TOLERANCE for chance in trials)

    def time_with_survival(self, chance: float) -> float:
        place = min(bisect_left(self._highest_chances, chance), len(self._cells) - 1)
        return self._cells[place].time_at(chance)
