"""Arithmetic on sums of terms c exp(x), where c and x are rational functions, and on their quotients.

A `budget` is the most terms that an expansion may have; past it `TooLarge` is raised.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from symrel.algebra.expr.graph import Expr, T, Z, call, exp, mul, total
from symrel.algebra.expr.walk import mentions
from symrel.algebra.rational.budget import check_budget, power_terms
from symrel.algebra.rational.fraction import Frac
from symrel.algebra.rational.partial_fractions import decay_order
from symrel.algebra.rational.powers import reduce_roots
from symrel.algebra.rational.radicals import IMAGINARY, reduce_radicals
from symrel.errors import UndefinedError

ExpSum = dict[Frac, Frac]  # exponent to coefficient; no coefficient is zero

_ZERO = Frac.of(0)
_ONE = Frac.of(1)


def with_roots_reduced(value: Frac) -> Frac:
    """Higher roots go first, as their powers can be square roots."""
    return reduce_radicals(reduce_roots(value))


def collect(terms: Iterable[tuple[Frac, Frac]]) -> ExpSum:
    """The sum of pairs (exponent, coefficient), with like terms added and zeros dropped."""
    sums: ExpSum = {}
    for exponent, coefficient in terms:
        sums[exponent] = sums[exponent] + coefficient if exponent in sums else coefficient
    collected: ExpSum = {}
    for exponent, coefficient in sums.items():
        reduced = with_roots_reduced(coefficient)
        if reduced:
            collected[exponent] = reduced
    return collected


@dataclass(frozen=True)
class Normal:
    """The quotient `numerator / denominator`, where `denominator` is None for 1, or has several terms.

    Common factors are not sought, so equal values can have different quotients. But a value is
    zero just when `numerator` is empty, and that is all that a test for zero needs.

    >>> from symrel.algebra.expr.printing import plain
    >>> decay = Normal.of(Frac.of(1), exponent=-Frac.atom(T))
    >>> plain(decay.plus(Normal.of(Frac.of(1)), None).power(2, None).to_expr())
    '1 + 2*exp(-t) + exp(-2*t)'
    """

    numerator: ExpSum
    denominator: ExpSum | None = None

    @staticmethod
    def of(coefficient: Frac, exponent: Frac = _ZERO) -> Normal:
        """The single term coefficient * exp(exponent)."""
        return Normal(collect([(exponent, coefficient)]))

    @property
    def fraction(self) -> Frac | None:
        """The value, if it has no exponential."""
        if self.denominator is None and not any(self.numerator):
            return self.numerator.get(_ZERO, _ZERO)
        return None

    def plus(self, other: Normal, budget: int | None) -> Normal:
        if self.denominator == other.denominator:
            return _quotient(_sum(self.numerator, other.numerator), self.denominator)
        left = _times_denominator(self.numerator, other.denominator, budget)
        right = _times_denominator(other.numerator, self.denominator, budget)
        below = self._product_of_denominators(other, budget)
        return _quotient(_sum(left, right), below)

    def times(self, other: Normal, budget: int | None) -> Normal:
        if self.denominator == other.numerator:
            return _quotient(self.numerator, other.denominator)
        if other.denominator == self.numerator:
            return _quotient(other.numerator, self.denominator)
        below = self._product_of_denominators(other, budget)
        return _quotient(_product(self.numerator, other.numerator, budget), below)

    def power(self, exponent: int, budget: int | None) -> Normal:
        if exponent < 0:
            return self._reciprocal().power(-exponent, budget)
        if self.denominator is None and len(self.numerator) == 1:
            [(argument, coefficient)] = self.numerator.items()
            check_budget(budget, power_terms(coefficient.terms - 1, exponent))
            return Normal.of(coefficient**exponent, argument * exponent)
        result = Normal.of(_ONE)
        for _ in range(exponent):
            result = result.times(self, budget)
        return result

    def to_expr(self, factored: bool = True) -> Expr:
        """As an expression; `factored` factors the coefficient of each power of t."""
        above = _sum_to_expr(self.numerator, factored)
        if self.denominator is None:
            return above
        return above / _sum_to_expr(self.denominator, factored)

    def _reciprocal(self) -> Normal:
        if not self.numerator:
            raise UndefinedError("division by zero")
        return _quotient(self.denominator or {_ZERO: _ONE}, self.numerator)

    def _product_of_denominators(self, other: Normal, budget: int | None) -> ExpSum | None:
        if self.denominator is None:
            return other.denominator
        return _times_denominator(self.denominator, other.denominator, budget)


def _sum(left: ExpSum, right: ExpSum) -> ExpSum:
    return collect([*left.items(), *right.items()])


def _product(left: ExpSum, right: ExpSum, budget: int | None) -> ExpSum:
    """By a exp(x) * b exp(y) = a b exp(x + y)."""
    check_budget(budget, _size(left), _size(right))
    return collect((x + y, a * b) for x, a in left.items() for y, b in right.items())


def _size(terms: ExpSum) -> int:
    return sum(coefficient.terms for coefficient in terms.values())


def _times_denominator(terms: ExpSum, below: ExpSum | None, budget: int | None) -> ExpSum:
    return terms if below is None else _product(terms, below, budget)


def _quotient(above: ExpSum, below: ExpSum | None) -> Normal:
    """A denominator of one term is divided out."""
    if below is None or not above:
        return Normal(above)
    if len(below) > 1:
        return Normal.of(_ONE) if above == below else Normal(above, below)
    [(exponent, coefficient)] = below.items()
    return Normal(_product(above, {-exponent: coefficient**-1}, None))


def is_exponential_polynomial(exponent: Frac, coefficient: Frac) -> bool:
    """Whether coefficient * exp(exponent) is p(t) exp(r t + c), with p a polynomial."""
    if any(atom is not T and mentions(atom, T) for atom in exponent.atoms + coefficient.atoms):
        return False
    if exponent.denominator.degree(T) or coefficient.denominator.degree(T):
        return False
    return exponent.degree(T) <= 1


def exponent_form(value: Frac) -> Expr:
    """With the variable last, as in -(lambda + mu)*t."""
    for variable in (T, Z):
        rate = value / Frac.atom(variable)
        if value and variable not in rate.atoms:
            return rate.to_expr() * variable
    return value.to_expr()


class _Oscillation(NamedTuple):
    """exp(decay) cos(angle) or exp(decay) sin(angle). A plain exponential is a cosine of angle 0."""

    decay: Frac
    angle: Frac
    function: str

    def order(self) -> tuple[Any, ...]:
        return decay_order(self.decay), decay_order(self.angle), self.function


def _sum_to_expr(terms: ExpSum, factored: bool) -> Expr:
    """The constant first, then by rate, with conjugate pairs as cosines and sines."""
    amplitudes = _in_real_form(terms)
    summands = []
    for oscillation in sorted(amplitudes, key=_Oscillation.order):
        amplitude = reduce_radicals(amplitudes[oscillation])
        for weight in _by_power_of_time(amplitude, factored):
            envelope = exp(exponent_form(oscillation.decay))
            wave = call(oscillation.function, exponent_form(oscillation.angle))
            summands.append(mul(weight, envelope, wave))
    return total(summands)


def _in_real_form(terms: ExpSum) -> dict[_Oscillation, Frac]:
    """By Euler's formula, exp(a + i b) = exp(a) (cos b + i sin b)."""
    amplitudes: dict[_Oscillation, Frac] = {}

    def add_to(oscillation: _Oscillation, amplitude: Frac) -> None:
        amplitudes[oscillation] = amplitudes.get(oscillation, _ZERO) + amplitude

    for exponent, coefficient in terms.items():
        decay, angle = real_and_imaginary_parts(exponent)
        # Of b and -b, always the same one stands as the angle, so that conjugates meet.
        sign = -1 if angle.num.leading_coefficient() < 0 else 1
        add_to(_Oscillation(decay, angle * sign, "cos"), coefficient)
        if angle:
            add_to(_Oscillation(decay, angle * sign, "sin"), coefficient * Frac.atom(IMAGINARY) * sign)
    return amplitudes


def real_and_imaginary_parts(value: Frac) -> tuple[Frac, Frac]:
    real, *imaginary = value.coefficients(IMAGINARY)
    return real, imaginary[0] if imaginary else _ZERO


def _by_power_of_time(value: Frac, factored: bool) -> list[Expr]:
    if not factored or value.denominator.degree(T):
        return [value.to_expr(factored)]
    return [coefficient.to_expr() * T**power for power, coefficient in enumerate(value.coefficients(T))]
