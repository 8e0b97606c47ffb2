"""The times of moves whose rates change with time, by inverting their cumulative hazards."""

import math
from bisect import bisect_right
from collections.abc import Callable
from typing import NamedTuple

from symrel.errors import LimitError

DEGREE = 16  # of the polynomial that stands for the rate on a panel
# A panel's hazard may be wrong by this much, and by this share. No number of runs could show that.
TOLERANCE = 1e-10
MOST_PANELS = 50_000
END_OF_TIME = 1e100  # what has not happened by then never does
SHORTEST_PANEL = 1e-300
_NEWTON_STEPS = 60
# They leave out the ends of a panel, where a rate may be infinite or jump.
_NODES = [-math.cos(math.pi * (k + 0.5) / (DEGREE + 1)) for k in range(DEGREE + 1)]

_Kinks = Callable[[float, float], list[float]]


class _Panel(NamedTuple):
    """From `start` to `stop`, with Chebyshev series for the hazard since `start` and for its slope."""

    start: float
    stop: float
    hazard: list[float]
    slope: list[float]

    def hazard_by(self, time: float) -> float:
        return _chebyshev_sum(self.hazard, 2 * (time - self.start) / (self.stop - self.start) - 1)

    def time_of(self, hazard: float) -> float:
        """By Newton's method, which falls back on halving when it leaves the bracket."""
        low, x, high = -1.0, 0.0, 1.0
        for _ in range(_NEWTON_STEPS):
            excess = _chebyshev_sum(self.hazard, x) - hazard
            if abs(excess) < TOLERANCE:
                break
            low, high = (low, x) if excess > 0 else (x, high)
            slope = _chebyshev_sum(self.slope, x)
            x = x - excess / slope if slope > 0 else math.inf
            if not low < x < high:
                x = (low + high) / 2
        return self.start + (x + 1) / 2 * (self.stop - self.start)


def _chebyshev_sum(coefficients: list[float], x: float) -> float:
    """Clenshaw's recurrence. For one number it is several times as quick as numpy's."""
    later = latest = 0.0
    for coefficient in coefficients[:0:-1]:
        later, latest = 2 * x * later - latest + coefficient, later
    return x * later - latest + coefficients[0]


class CumulativeHazard:
    """H(t), the integral of a rate from 0, tabulated as far as the paths have gone.

    A move that can happen from `now` on comes when H has grown by an exponential amount of mean 1.
    With the rate 2 t, H is t^2:

    >>> round(CumulativeHazard(lambda time: 2 * time).time_after(3.0, 16.0), 6)
    5.0
    >>> CumulativeHazard(lambda time: math.exp(-time)).time_after(0.0, 1.5)
    inf
    """

    def __init__(self, rate_at: Callable[[float], float], kinks: _Kinks = lambda low, high: []) -> None:
        """`kinks` gives the times between two others at which the rate changes its formula."""
        self._rate_at, self._kinks = rate_at, kinks
        self._panels: list[_Panel] = []
        self._times, self._hazards = [0.0], [0.0]  # at the borders of the panels
        self._width = 1.0  # to try for the next one

    def time_after(self, now: float, growth: float, latest: float = math.inf) -> float:
        """When H has grown by so much. Any time after `latest` may be given as infinite."""
        while self._times[-1] <= now:
            self._add_panel()
        first = bisect_right(self._times, now) - 1
        wanted = self._hazards[first] + self._panels[first].hazard_by(now) + growth
        if wanted * TOLERANCE > 1:
            raise LimitError("a rate grows too large to simulate; try a shorter time")
        while self._hazards[-1] <= wanted:
            if self._times[-1] > min(latest, END_OF_TIME):
                return math.inf
            self._add_panel()
        last = max(first, bisect_right(self._hazards, wanted) - 1)
        return max(now, self._panels[last].time_of(wanted - self._hazards[last]))

    def _add_panel(self) -> None:
        if len(self._panels) >= MOST_PANELS:
            raise LimitError("a rate changes too often to simulate for so long")
        start = self._times[-1]
        stop = min([start + self._width, *self._kinks(start, start + self._width)])
        while (panel := self._fitted(start, stop)) is None:
            self._width = (stop - start) / 2
            stop = start + self._width
        self._width *= 2
        self._panels.append(panel)
        self._times.append(panel.stop)
        self._hazards.append(self._hazards[-1] + max(panel.hazard_by(panel.stop), 0.0))

    def _fitted(self, start: float, stop: float) -> _Panel | None:
        """None if the panel is too wide for its polynomial to follow the rate."""
        from numpy.polynomial import chebyshev

        half_width = (stop - start) / 2
        times = [start + half_width * (1 + x) for x in _NODES]
        slopes = [half_width * float(self._rate_at(time)) for time in times]
        is_shortest = half_width <= max(SHORTEST_PANEL, 4 * math.ulp(start))
        if not math.isfinite(sum(slopes)):
            if is_shortest:
                raise LimitError(f"a rate is too large to simulate at t = {start:.6g}")
            return None
        slope = chebyshev.chebfit(_NODES, slopes, DEGREE)
        error = max(abs(slope[-3:]))
        if error > TOLERANCE * (1 + abs(slope[0])) and not is_shortest:
            return None
        hazard = chebyshev.chebint(slope, lbnd=-1)
        return _Panel(start, stop, _trimmed(hazard.tolist()), _trimmed(slope.tolist()))


def _trimmed(coefficients: list[float]) -> list[float]:
    """Without the last ones that are only rounding noise."""
    noise = 1e-14 * max(map(abs, coefficients))
    length = max((number for number, x in enumerate(coefficients, 1) if abs(x) > noise), default=1)
    return coefficients[:length]
