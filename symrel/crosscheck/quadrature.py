"""Integrals of functions that are smooth between their ends, by the tanh-sinh rule and bisection.

mpmath's own `quad` aims at the working precision, which is too slow for one integral inside another,
and it takes the scale of an infinite range to be 1.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import count
from typing import Any

from symrel.crosscheck.effort import Rough
from symrel.crosscheck.model import NoPlainMethod, Number

Integrand = Callable[[Number], Number]

LAST_LEVEL = 5  # at which the step is 2^-5
MOST_HALVINGS = 12
LEAST_REACH = 2.4  # in the rule's own variable, where a node is 3e-8 of the range from its end
BOLD_CHANGE = 1e-7
FARTHEST = 2.0**600


class Quadrature:
    """`tolerance` is relative to the integral of the absolute value.

    Each level of the rule about doubles the digits. A `bold` one counts on that, and stops a level sooner.
    """

    def __init__(self, mp: Any, integrand: Integrand, tolerance: Number, bold: bool = False) -> None:
        self._mp, self._integrand, self._tolerance = mp, integrand, tolerance
        self._enough = max(tolerance, BOLD_CHANGE) if bold else tolerance
        self._size = mp.zero  # of the largest part so far

    def over(self, low: Number, high: Number) -> Rough:
        """One of the ends may be infinite."""
        mp, integrand = self._mp, self._integrand
        if mp.isinf(high):
            return self._to_infinity(lambda distance: integrand(low + distance), abs(low))
        if mp.isinf(low):
            return self._to_infinity(lambda distance: integrand(high - distance), abs(high))
        return self._finite(integrand, low, high)

    def _to_infinity(self, function: Integrand, offset: Number) -> Rough:
        """Up to where the most of it lies, and from there in the logarithm."""
        mp = self._mp
        peak, far = self._extent(function)
        if peak is None:
            return Rough(mp.zero, mp.zero)
        nearest = offset * mp.eps * 10**5
        head = self._finite(lambda x: function(x) if x > nearest else mp.zero, mp.zero, peak)
        tail = self._finite(lambda u: (x := peak * mp.exp(u)) * function(x), mp.zero, mp.log(far / peak))
        return added(head, tail)

    def _extent(self, function: Integrand) -> tuple[Number | None, Number]:
        """Where x f(x) is largest, and where it has become negligible."""
        mp = self._mp
        sizes = {}

        def is_negligible(x: Number) -> bool:
            sizes[x] = abs(x * function(x))
            return bool(sizes[x] < self._tolerance * 1e-5 * max(sizes.values()))

        far = mp.one
        while not (is_negligible(far) and is_negligible(2 * far)):
            far *= 4 if far < 2**30 else 2**10
            if far > FARTHEST:
                if any(sizes.values()):
                    raise NoPlainMethod("an integral does not seem to converge")
                break
        near = mp.one
        while max(sizes, key=sizes.__getitem__) == near and near > (1 / FARTHEST if sizes[near] else 1e-12):
            near /= 4
            is_negligible(near)
        peak = max(sizes, key=sizes.__getitem__)
        if not sizes[peak]:
            return None, far
        bound = self._tolerance * 1e-5 * sizes[peak]
        last = max(x for x, size in sizes.items() if size >= bound)
        return peak, min((x for x in sizes if x > last), default=far)

    def _finite(self, function: Integrand, low: Number, high: Number, halvings: int = 0) -> Rough:
        if result := self._tanh_sinh(function, low, high):
            return result
        if halvings == MOST_HALVINGS:
            raise NoPlainMethod("an integral does not settle")
        middle = (low + high) / 2
        return added(
            self._finite(function, low, middle, halvings + 1),
            self._finite(function, middle, high, halvings + 1),
        )

    def _tanh_sinh(self, function: Integrand, low: Number, high: Number) -> Rough | None:
        mp, width = self._mp, high - low
        total = width * mp.pi / 4 * function(low + width / 2)
        size, previous, cut_off = abs(total), None, mp.zero
        for level in range(1, LAST_LEVEL + 1):
            step, cut_off = 2.0**-level, mp.zero
            for end, inward in ((low, width), (high, -width)):
                term = mp.zero
                for position in count(step, step if level == 1 else 2 * step):
                    share, weight = _node(mp, position, mp.prec)
                    if width * share < abs(end) * mp.eps * 10**5 or position > 7:
                        cut_off += abs(term) * step  # the end is singular, and no node can come nearer
                        break
                    term = width * weight * function(end + inward * share)
                    total, size = total + term, size + abs(term)
                    if position > LEAST_REACH and abs(term) <= self._tolerance * step * size / 100:
                        break
            estimate, scale = total * step, max(size * step, self._size)
            if level > 2 and (change := abs(estimate - previous)) <= self._enough * scale + cut_off:
                self._size = scale
                return Rough(estimate, change + 10 * cut_off + self._tolerance * scale / 100)
            previous = estimate
        return None


def added(*parts: Rough) -> Rough:
    return Rough(sum(part.value for part in parts), sum(part.error for part in parts))


@lru_cache(maxsize=4096)
def _node(mp: Any, position: float, precision: int) -> tuple[Number, Number]:
    """Its distance from the nearer end and its weight, both for a range of length 1."""
    with mp.workprec(precision):
        share = 1 / (1 + mp.exp(mp.pi * mp.sinh(position)))
        return share, mp.pi * mp.cosh(position) * share * (1 - share)
