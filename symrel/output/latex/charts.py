"""Curves as coordinates for the TikZ template, which then needs no plotting package."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

WIDTH, HEIGHT = 11.0, 5.0  # cm


@dataclass(frozen=True)
class Chart:
    """Ticks are a place and its LaTeX; a curve is its legend and its unbroken runs of points."""

    x_label: str
    y_label: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    curves: list[tuple[str, list[list[complex]]]]
    corner: complex = complex(WIDTH, HEIGHT)


def _ticks(low: float, high: float, widen: bool) -> tuple[float, float, list[tuple[float, str]]]:
    """The range, widened to whole ticks if asked, and the round values in it."""
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        low, high = low - (abs(low) or 1) / 10, high + (abs(high) or 1) / 10
    exponent = math.floor(math.log10((high - low) / 5))
    multiple = next(m for m in (1, 2, 5, 10) if (high - low) / (m * 10.0**exponent) <= 6.5)
    step, exponent = multiple * 10.0**exponent, exponent + (multiple == 10)
    if widen:
        low, high = math.floor(low / step + 1e-6) * step, math.ceil(high / step - 1e-6) * step
    size = math.floor(math.log10(max(abs(low), abs(high))))

    def label(value: float) -> str:
        if -4 <= size <= 5 or not value:
            return f"{value:.{max(0, -exponent) if -4 <= size <= 5 else 0}f}"
        return rf"{value / 10.0**size:.{max(0, size - exponent)}f} \times 10^{{{size}}}"

    counts = range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)
    return low, high, [(count * step, label(count * step)) for count in counts]


def chart(
    x_label: str, y_label: str, xs: Sequence[float], curves: Sequence[tuple[str, Sequence[float]]]
) -> Chart | None:
    finite = [y for _, ys in curves for y in ys if abs(y) < 1e200]
    if not finite or min(xs) == max(xs):
        return None
    left, right, x_ticks = _ticks(min(xs), max(xs), widen=False)
    bottom, top, y_ticks = _ticks(min(finite), max(finite), widen=True)

    def across(x: float) -> float:
        return (x - left) / (right - left) * WIDTH

    def up(y: float) -> float:
        return (y - bottom) / (top - bottom) * HEIGHT

    def runs(ys: Sequence[float]) -> list[list[complex]]:
        groups = groupby(zip(xs, ys, strict=True), key=lambda point: abs(point[1]) < 1e200)
        return [[complex(across(x), up(y)) for x, y in run] for is_finite, run in groups if is_finite]

    drawn = [(name, runs(ys)) for name, ys in curves]
    return Chart(
        x_label, y_label, [(across(x), s) for x, s in x_ticks], [(up(y), s) for y, s in y_ticks], drawn
    )
