"""How accurate a value has to be, and the precisions at which to try for that."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from flint import arb

from symrel.algebra.numeric.decimals import ball_text, significant_digits

BITS_PER_DIGIT = 3.33
ROUNDING_BITS = 10  # beyond the last digit, so that a ball seldom straddles a rounding boundary
MOST_EXTRA_BITS = 2**16


class Goal(NamedTuple):
    """When a ball is good enough: once `settled` accepts it, or without that once `digits` are certain."""

    digits: int
    settled: Callable[[arb], bool] | None

    @property
    def bits(self) -> int:
        return int(self.digits * BITS_PER_DIGIT) + ROUNDING_BITS

    def is_met_by(self, enclosure: arb) -> bool:
        if self.settled is not None:
            return self.settled(enclosure)
        if enclosure.rel_accuracy_bits() < self.bits:
            return False
        return significant_digits(ball_text(enclosure, self.digits)) >= self.digits

    def precisions(self, first: int) -> Iterator[int]:
        """Working precisions to try, each twice the last."""
        precision = first
        while precision <= 4 * self.bits + MOST_EXTRA_BITS:
            yield precision
            precision *= 2
