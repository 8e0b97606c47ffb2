"""Adaptive Gauss-Legendre quadrature with a bound on its error.

The method is that of Petras, as in Johansson, "Numerical integration in arbitrary-precision ball
arithmetic" (2018): the size of the integrand on an ellipse around a panel bounds the error of the
rule. Arb's own routine takes one finite range. Here several ranges and their infinite tails share one
queue, and so one relative tolerance, whatever the scale of the integrand.
"""

import heapq
from collections.abc import Callable, Iterable
from functools import lru_cache
from itertools import count
from math import inf, log2
from typing import NamedTuple

from flint import acb, arb, ctx

from symrel.algebra.numeric.integrals.integrand import INDETERMINATE, Function, disc
from symrel.errors import UnsupportedError

ELLIPSES = (2, 3, 5, 8, 16, 64, 1024)  # each is the sum of its half axes, for the panel [-1, 1]
MOST_PANELS = 4000
FARTHEST_TAIL = 2**24
SPARE_BITS = 8  # of the working precision, which are left to rounding
LOST_BITS = 20  # a panel that loses more to cancellation is summed again, with more precision
MOST_PRECISION_FACTOR = 16


class Panel(NamedTuple):
    """A range with exact ends. With a `tail`, which integrates from a point on, it has no upper end."""

    function: Function
    low: arb
    high: arb
    tail: Callable[[arb], acb] | None = None

    @property
    def middle(self) -> arb:
        return (self.low + self.high) / 2

    @property
    def half_width(self) -> arb:
        return (self.high - self.low) / 2

    def rough_integral(self) -> acb:
        if self.tail is not None:
            return self.tail(self.low)
        return self.function(acb(self.low.union(self.high)), False) * (self.high - self.low)

    def halves(self) -> list["Panel"]:
        if self.tail is None:
            middle = self.middle.mid()
            return [self._replace(high=middle), self._replace(low=middle)]
        return [Panel(self.function, self.low, 2 * self.low), self._replace(low=2 * self.low)]

    def bound_on_ellipse(self, size: int) -> arb:
        """Of the function. It is not finite unless the function is analytic there."""
        across = self.half_width * (size + arb(1) / size) / 2
        upwards = self.half_width * (size - arb(1) / size) / 2
        box = acb(self.middle + arb(0, across.abs_upper()), arb(0, upwards.abs_upper()))
        return self.function(box, True).abs_upper()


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


def integrate_panels(panels: Iterable[Panel], least_size: float = -inf) -> acb:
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
        _, _, panel, rough = heapq.heappop(queue)
        if panel.tail is None:
            sample = panel.function(acb(panel.middle.mid()), False) * panel.half_width
            # A sample may sit on a narrow peak, so it counts for less than a sum does.
            if sample.is_finite():
                size = max(size, magnitude(sample.abs_lower()) - SPARE_BITS, magnitude(sample) - ctx.prec)
            value = _by_gauss(panel, size - ctx.prec + SPARE_BITS, rough.imag.is_zero())
            if value is not None:
                result += value
                size = max(size, magnitude(value.abs_lower()))
                continue
        if not _can_be_halved(panel):
            if not rough.is_finite():
                return _unbounded(panel)
            result += rough
            continue
        for half in panel.halves():
            enqueue(half)
    return sum((rough for _, _, _, rough in queue), result)


def _can_be_halved(panel: Panel) -> bool:
    if panel.tail is not None:
        return panel.low < FARTHEST_TAIL
    return magnitude(panel.half_width) > magnitude(panel.middle) - ctx.prec + SPARE_BITS / 2


def _unbounded(panel: Panel) -> acb:
    if panel.tail is not None:
        raise UnsupportedError("symrel cannot bound an integral near one of its ends, where it may diverge")
    return INDETERMINATE


def _by_gauss(panel: Panel, tolerance: float, is_real: bool) -> acb | None:
    """None if the error 2^`tolerance` would take too many nodes."""
    best: tuple[float, int, arb] | None = None
    for size in ELLIPSES:
        # The error with n nodes is at most this over size^(2 n): Trefethen, "Is Gauss quadrature
        # better than Clenshaw-Curtis?" (2008), theorem 4.5, where n + 1 is the number of nodes.
        factor = abs(panel.half_width) * panel.bound_on_ellipse(size) * 64 * size**2 / (15 * (size**2 - 1))
        nodes = (magnitude(factor) - tolerance) / (2 * log2(size))
        if not nodes < (best[0] if best else inf):
            break
        best = nodes, size, factor
    if best is None or best[0] > ctx.prec / 3 + 10:
        return None
    nodes, size, factor = best
    degree = 4 * int(max(nodes, 0) / 4) + 4
    return _weighted_sum(panel, degree, tolerance) + disc(factor / arb(size) ** (2 * degree), is_real)


def _weighted_sum(panel: Panel, degree: int, tolerance: float) -> acb:
    """Far out in a tail, 1 - cdf needs more precision than the integral does."""
    precision = ctx.prec
    best = INDETERMINATE
    while precision <= MOST_PRECISION_FACTOR * ctx.prec:
        with ctx.workprec(precision):
            middle, half_width = panel.middle, panel.half_width
            value = acb(0)
            for node, weight in gauss_rule(degree, precision):
                value += panel.function(acb(middle + half_width * node), False) * weight
            value *= half_width
        error = magnitude(value.rad()) if value.is_finite() else inf
        if error < max(tolerance, magnitude(value) - ctx.prec) + LOST_BITS:
            return value
        if best.is_finite() and error > magnitude(best.rad()) - LOST_BITS:
            return value
        best = value
        precision *= 2
    return best
