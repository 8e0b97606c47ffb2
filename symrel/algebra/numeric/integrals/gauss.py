"""Adaptive Gauss-Legendre quadrature with a bound on its error.

The method is that of Petras, as in Johansson, "Numerical integration in arbitrary-precision ball
arithmetic" (2018): the size of the integrand on an ellipse around a panel bounds the error of the
rule. Arb's own routine takes one finite range. Here several ranges and their infinite tails share one
queue, and so one relative tolerance, whatever the scale of the integrand.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import count
from math import inf, log2
from typing import NamedTuple

from flint import acb, arb, ctx

from symrel import progress
from symrel.algebra.numeric.integrals.integrand import INDETERMINATE, Function, disc
from symrel.errors import UnsupportedError

ELLIPSES = (2, 3, 5, 8, 16, 64, 1024)  # each is the sum of its half axes, for the panel [-1, 1]
MOST_PANELS = 4000
FARTHEST_TAIL = 2**24
SPARE_BITS = 8  # of the working precision, which are left to rounding
WORD = 32  # a lower precision is a multiple of this
LOST_BITS = 16  # a panel that loses more to cancellation is summed again, with more precision
MOST_PRECISION_FACTOR = 16


@dataclass(frozen=True)
class Panel:
    """A function on a range with exact ends."""

    function: Function
    low: arb
    high: arb

    @property
    def middle(self) -> arb:
        return (self.low + self.high) / 2

    @property
    def half_width(self) -> arb:
        return (self.high - self.low) / 2

    @property
    def can_be_halved(self) -> bool:
        return magnitude(self.half_width) > magnitude(self.middle) - ctx.prec + SPARE_BITS / 2

    def rough_integral(self) -> acb:
        return self.function(acb(self.low.union(self.high)), False) * (self.high - self.low)

    def halves(self) -> list[Panel]:
        middle = self.middle.mid()
        return [replace(self, high=middle), replace(self, low=middle)]

    def bound_on_ellipse(self, size: int) -> arb:
        """Of the function. It is not finite unless the function is analytic there."""
        across = self.half_width * (size + arb(1) / size) / 2
        upwards = self.half_width * (size - arb(1) / size) / 2
        box = acb(self.middle + arb(0, across.abs_upper()), arb(0, upwards.abs_upper()))
        return self.function(box, True).abs_upper()


@dataclass(frozen=True)
class Remainder(Panel):
    """What lies beyond the panels, where no rule applies. `tail` encloses the integral from a point on."""

    tail: Callable[[arb], acb]

    @property
    def can_be_halved(self) -> bool:
        return self.low < FARTHEST_TAIL

    def rough_integral(self) -> acb:
        return self.tail(self.low)

    def halves(self) -> list[Panel]:
        return [Panel(self.function, self.low, 2 * self.low), replace(self, low=2 * self.low)]


# The integral over a panel, given log2 of the error allowed and a rough ball. None asks for halving.
Rule = Callable[[Panel, float, acb], acb | None]


class Degree(NamedTuple):
    nodes: int
    error: arb


def magnitude(number: arb | acb) -> float:
    """About log2 of its largest size, which need not fit in a float."""
    if not number.is_finite():
        return inf
    mantissa, exponent = number.abs_upper().man_exp()
    return max(-1e300, min(1e300, int(exponent))) + log2(int(mantissa)) if mantissa else -inf


@lru_cache(maxsize=256)
def gauss_rule(degree: int, precision: int) -> list[tuple[arb, arb]]:
    """The nodes and weights on [-1, 1], for an even degree."""
    with ctx.workprec(precision):
        upper = [arb.legendre_p_root(degree, k, weight=True) for k in range(degree // 2)]
        return [*upper, *((-node, weight) for node, weight in reversed(upper))]


def integrate_panels(panels: Iterable[Panel], least_size: float = -inf, rule: Rule | None = None) -> acb:
    """The sum of their integrals. The error aimed at is relative to the integral of the absolute value.

    Errors that are small beside 2^`least_size` count as small too.

    >>> value = integrate_panels([Panel(lambda x, analytic: x.cos(), arb(0), arb(1))])
    >>> value.overlaps(acb(1).sin()), value.rad() < 1e-12
    (True, True)
    """
    queue: list[tuple[float, int, Panel, acb]] = []  # the least certain first
    order = count()

    def enqueue(panel: Panel) -> None:
        rough = panel.rough_integral()
        uncertainty = magnitude(rough.rad()) if rough.is_finite() else inf
        heapq.heappush(queue, (-uncertainty, next(order), panel, rough))

    for panel in panels:
        enqueue(panel)
    result = acb(0)
    size = least_size
    for _ in range(MOST_PANELS):
        if not queue or -queue[0][0] <= size - ctx.prec + SPARE_BITS:
            break
        progress.advance("integrating")
        _, _, panel, rough = heapq.heappop(queue)
        if not isinstance(panel, Remainder):
            sample = panel.function(acb(panel.middle.mid()), False) * panel.half_width
            # A sample may sit on a narrow peak, so it counts for less than a sum does.
            if sample.is_finite():
                size = max(size, magnitude(sample.abs_lower()) - SPARE_BITS, magnitude(sample) - ctx.prec)
            value = (rule or _by_gauss)(panel, size - ctx.prec + SPARE_BITS, rough)
            if value is not None:
                result += value
                size = max(size, magnitude(value.abs_lower()))
                continue
        if not panel.can_be_halved:
            if not rough.is_finite():
                return _unbounded(panel)
            result += rough
            continue
        for half in panel.halves():
            enqueue(half)
    return sum((rough for _, _, _, rough in queue), result)


def _unbounded(panel: Panel) -> acb:
    if isinstance(panel, Remainder):
        raise UnsupportedError("symrel cannot bound an integral near one of its ends, where it may diverge")
    return INDETERMINATE


def _by_gauss(panel: Panel, tolerance: float, rough: acb) -> acb | None:
    degree = gauss_degree(panel, tolerance)
    if degree is None:
        return None
    return weighted_sum(panel, degree.nodes, tolerance, rough) + disc(degree.error, rough.imag.is_zero())


def gauss_degree(panel: Panel, tolerance: float) -> Degree | None:
    """Enough nodes for the error 2^`tolerance`. None if they would be too many."""

    def factor(size: int) -> arb:
        return arb(64 * size**2) / (15 * (size**2 - 1))

    return fewest_nodes(panel, tolerance, factor, order=2, most=ctx.prec / 3 + 10, step=4)


def fewest_nodes(
    panel: Panel, tolerance: float, factor: Callable[[int], arb], order: int, most: float, step: int
) -> Degree | None:
    """A multiple of `step`, from the best ellipse.

    With n nodes the error on [-1, 1] is at most factor(size) M / size^(order n), where M bounds the function.
    """
    best: tuple[float, int, arb] | None = None
    for size in ELLIPSES:
        scale = abs(panel.half_width) * panel.bound_on_ellipse(size) * factor(size)
        nodes = (magnitude(scale) - tolerance) / (order * log2(size))
        if not nodes < (best[0] if best else inf):
            break
        best = nodes, size, scale
    if best is None or best[0] > most:
        return None
    nodes, size, scale = best
    count = step * int(max(nodes, 0) / step) + step
    return Degree(count, scale / arb(size) ** (order * count))


def weighted_sum(panel: Panel, degree: int, tolerance: float, rough: acb) -> acb:
    """A panel that adds little needs few bits. Far out in a tail, 1 - cdf may need many."""
    needed = magnitude(rough) - tolerance + magnitude(1 + abs(panel.middle)) + LOST_BITS
    precision = ctx.prec if not needed < ctx.prec - WORD else WORD * int(max(needed, 0) / WORD + 1)
    best = INDETERMINATE
    while precision <= MOST_PRECISION_FACTOR * ctx.prec:
        middle, half_width = panel.middle, panel.half_width
        rule = gauss_rule(degree, max(precision, ctx.prec))
        with ctx.workprec(precision):
            value = acb(0)
            for node, weight in rule:
                value += panel.function(acb(middle + half_width * node), False) * weight
            value *= half_width
        error = magnitude(value.rad()) if value.is_finite() else inf
        if error < max(tolerance, magnitude(value) - ctx.prec) + LOST_BITS:
            return value
        if precision > ctx.prec and best.is_finite() and error > magnitude(best.rad()) - LOST_BITS:
            return value
        best = value
        precision = ctx.prec if precision < ctx.prec else 2 * precision
    return best
