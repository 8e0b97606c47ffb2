"""Bounds that hold on a whole half line y >= start, where start >= 1."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

from flint import acb, arb, fmpq

from symrel.algebra.numeric.integrals.integrand import INDETERMINATE, disc

Rate = Fraction | float  # a float only if it is infinite

# Rates are rounded outwards to this range, so that their fractions stay short.
_LARGEST = Fraction(2**64)
_SMALLEST = 1 / _LARGEST
UNIT_INTERVAL = arb(0.5, 0.5)


def as_ball(number: Rate) -> arb:
    return arb(number) if isinstance(number, float) else arb(fmpq(number.numerator, number.denominator))


def rate_above(number: arb) -> Rate:
    """A rate that no number in the ball exceeds."""
    if not number.is_finite():
        return inf
    top = number.upper()
    if top.is_zero():
        return Fraction(0)
    if abs(top) > as_ball(_LARGEST):
        return inf if top > 0 else -_LARGEST
    if abs(top) < as_ball(_SMALLEST):
        return _SMALLEST if top > 0 else Fraction(0)
    exact = top.fmpq()
    return Fraction(int(exact.p), int(exact.q))


def rate_below(number: arb) -> Rate:
    return -rate_above(-number)


@dataclass(frozen=True)
class Envelope:
    """The functions c(y) exp(a(y) y) y^power, with c(y) in `coefficient` and low <= a(y) <= high.

    So what falls faster than any exponential has `low` = -inf.

    >>> falling = Envelope(acb(3), Fraction(-2), Fraction(-2))
    >>> falling.integral(arb(1)).contains(3 * acb(-2).exp() / 2), falling.diverges
    (True, False)
    """

    coefficient: acb
    low: Rate = Fraction(0)
    high: Rate = Fraction(0)
    power: Fraction = Fraction(0)

    @property
    def is_zero(self) -> bool:
        return self.coefficient.is_zero()

    @property
    def is_real(self) -> bool:
        return self.coefficient.imag.is_zero()

    @property
    def sign(self) -> int:
        """That of its real part, or 0 if it is not known."""
        return (self.coefficient.real > 0) - (self.coefficient.real < 0)

    @property
    def is_bounded(self) -> bool:
        return self.is_zero or (self.coefficient.is_finite() and (self.high, self.power) <= (0, 0))

    @property
    def vanishes(self) -> bool:
        return self.is_zero or (self.coefficient.is_finite() and (self.high, self.power) < (0, 0))

    @property
    def diverges(self) -> bool:
        """Whether its integral is sure to be infinite."""
        return self.sign != 0 and (self.low, self.power) >= (0, -1)

    def __mul__(self, other: Envelope) -> Envelope:
        if self.is_zero or other.is_zero:
            return NOTHING
        coefficient = self.coefficient * other.coefficient
        return Envelope(coefficient, self.low + other.low, self.high + other.high, self.power + other.power)

    def scaled(self, factor: acb | arb) -> Envelope:
        return self if self.is_zero else replace(self, coefficient=self.coefficient * factor)

    def raised(self, exponent: acb) -> Envelope:
        """To a real power."""
        if (self.sign <= 0 and not exponent.is_exact()) or not exponent.imag.is_zero():
            return UNKNOWN
        coefficient = self.coefficient**exponent
        least, most = rate_below(exponent.real), rate_above(exponent.real)
        if least * most <= 0 or inf in (-least, most) or (self.power and least != most):
            return UNKNOWN
        rates = [rate * factor for rate in (self.low, self.high) for factor in (least, most)]
        return Envelope(coefficient, min(rates), max(rates), self.power * Fraction(most))

    def plus(self, other: Envelope, start: arb) -> Envelope:
        if self.is_zero or other.is_zero:
            return other if self.is_zero else self
        for larger, smaller in ((self, other), (other, self)):
            ratio = smaller * Envelope(acb(1), -larger.high, -larger.low, -larger.power)
            if ratio.is_bounded:
                return replace(larger, coefficient=larger.coefficient + ratio.values(start))
        high = max(self.high, other.high)
        if self.is_real and other.is_real and self.sign * other.sign > 0 and self.power == other.power:
            return Envelope(self.coefficient + other.coefficient, min(self.low, other.low), high, self.power)
        size = disc(abs(self.coefficient) + abs(other.coefficient), self.is_real and other.is_real)
        return Envelope(size, -inf if high == inf else high, high, max(self.power, other.power))

    def values(self, start: arb) -> acb:
        """A ball that holds them all."""
        if self.is_zero or self.low == self.high == self.power == 0:
            return self.coefficient
        if not self.is_bounded:
            return INDETERMINATE
        return self.coefficient * UNIT_INTERVAL * _peak(self.high, self.power, start)

    def real_range(self, start: arb) -> tuple[Rate, Rate]:
        """Bounds on its real part, which may be infinite."""
        most = _peak(self.high, self.power, start)
        least = 1 / _peak(-self.low, -self.power, start)
        least = least if least.is_finite() else arb(0)
        bottom, top = self.coefficient.real.lower(), self.coefficient.real.upper()
        if self.coefficient.real.is_zero():
            return Fraction(0), Fraction(0)
        return (
            rate_below(bottom * (least if bottom >= 0 else most)),
            rate_above(top * (least if top <= 0 else most)),
        )

    def remainder(self, start: arb) -> Envelope:
        """Of its integral from y on."""
        if self.is_zero:
            return self
        if self.high == 0 and self.power < -1:
            return Envelope(self.coefficient * UNIT_INTERVAL / as_ball(-1 - self.power), power=self.power + 1)
        # The logarithm of the bound falls at least at this rate.
        decay = -as_ball(self.high) - as_ball(max(self.power, Fraction(0))) / start
        if not decay > 0:
            return UNKNOWN
        is_sharp = self.low == self.high and self.power == 0
        share = arb(1) if is_sharp else UNIT_INTERVAL
        return Envelope(self.coefficient * share / decay, self.high, self.high, self.power)

    def integral(self, start: arb) -> acb:
        """From `start` on."""
        rest = self.remainder(start)
        return rest.coefficient * (as_ball(rest.high) * start).exp() * start ** as_ball(rest.power)


def _peak(rate: Rate, power: Fraction, start: arb) -> arb:
    """A ball that reaches the largest value of exp(rate y) y^power. It is not finite if there is none."""
    if (rate, power) > (0, 0):
        return arb.nan()
    place = start.max(as_ball(power / -rate)) if power > 0 else start
    return (as_ball(rate) * place).exp() * place ** as_ball(power)


NOTHING = Envelope(acb(0))
UNKNOWN = Envelope(INDETERMINATE)
