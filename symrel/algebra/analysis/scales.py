"""Series in the scales x^p log(x)^m exp(E) as x grows, with bounds on what they leave out.

These are the first terms of transseries (Edgar, "Transseries for beginners", 2010). An exponent may
hold symbols, so two scales need not be comparable, and a series then keeps both.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from symrel.algebra.analysis.singularities import has_bound_variable
from symrel.algebra.exact.normal_form import is_zero, split_form
from symrel.algebra.expr.graph import Expr, call, exp, mul, total
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.budget import check_budget
from symrel.algebra.rational.fraction import Frac, to_fraction

MOST_TERMS = 300  # of one series

_ZERO = Frac.of(0)


class NoSeries(Exception):
    """The expansion is not known, or more terms are needed to find it."""


@lru_cache(maxsize=4096)
def constant_of(expr: Expr) -> Frac:
    """With one spelling, so that equal scales are seen to be equal."""
    return to_fraction(split_form(expr).to_expr(factored=False))


@lru_cache(maxsize=4096)
def sign_of_constant(value: Frac) -> int | None:
    if not any(atom.args for atom in value.atoms) or any(map(has_bound_variable, value.atoms)):
        return value.sign()
    return value.sign() or sign_of(split_form(value.to_expr(factored=False)).to_expr(factored=False))


@dataclass(frozen=True)
class Scale:
    """x^power log(x)^logs exp(sum of c s), where each s in `exponent` outgrows log(x).

    A bound may have `fading` factors too, each of which tends to 0 at a rate that is not known.
    """

    power: Frac = _ZERO
    logs: Frac = _ZERO
    exponent: frozenset[tuple[Scale, Frac]] = frozenset()
    fading: int = 0

    def __mul__(self, other: Scale) -> Scale:
        exponent = frozenset(_collected([*self.exponent, *other.exponent]).items())
        return Scale(self.power + other.power, self.logs + other.logs, exponent, self.fading + other.fading)

    def __pow__(self, power: Frac) -> Scale:
        def times(value: Frac) -> Frac:
            return constant_of((value * power).to_expr(factored=False)) if power.atoms else value * power

        exponent = frozenset((scale, times(weight)) for scale, weight in self.exponent if power)
        return Scale(times(self.power), times(self.logs), exponent)

    def __truediv__(self, other: Scale) -> Scale:
        return self * other ** Frac.of(-1)

    @property
    def trend(self) -> int | None:
        """1 if it grows without bound, -1 if it tends to 0, and 0 if it is 1. None if that is open."""
        if self.exponent:
            signs = {sign_of_constant(weight) for _, weight in _largest(dict(self.exponent)).items()}
            trend = signs.pop() if len(signs) == 1 else None
        else:
            trend = sign_of_constant(self.power or self.logs)
        if self.fading and trend is not None:
            return -1 if trend <= 0 else None
        return trend

    def is_below(self, other: Scale) -> bool:
        return _is_below(self, other)

    def at(self, x: Expr) -> Expr:
        exponent = total(weight.to_expr() * scale.at(x) for scale, weight in self.exponent)
        logarithm = call("log", x) ** self.logs.to_expr() if self.logs else 1
        return mul(x ** self.power.to_expr(), logarithm, exp(exponent))


UNIT = Scale()
VARIABLE = Scale(power=Frac.of(1))
LOGARITHM = Scale(logs=Frac.of(1))
FADING = Scale(fading=1)


@lru_cache(maxsize=4096)
def _is_below(first: Scale, second: Scale) -> bool:
    return not second.fading and first != second and (first / second).trend == -1


def _collected(terms: Iterable[tuple[Scale, Frac]]) -> dict[Scale, Frac]:
    sums: dict[Scale, Frac] = {}
    for scale, weight in terms:
        sums[scale] = sums[scale] + weight if scale in sums else weight
    return {scale: weight for scale, weight in sums.items() if not _is_zero(weight)}


def _is_zero(value: Frac) -> bool:
    may_hide_zero = len(value.num) > 1 and any(atom.args for atom in value.atoms)
    return is_zero(value.numerator.to_expr(factored=False)) if may_hide_zero else not value


def _largest(terms: dict[Scale, Frac]) -> dict[Scale, Frac]:
    return {scale: weight for scale, weight in terms.items() if not any(map(scale.is_below, terms))}


@dataclass(frozen=True)
class Series:
    """The sum of `terms`, and of something that is at most a constant times the sum of `bounds`."""

    terms: dict[Scale, Frac] = field(default_factory=dict)
    bounds: tuple[Scale, ...] = ()

    @staticmethod
    def of(terms: Iterable[tuple[Scale, Frac]], bounds: Iterable[Scale] = ()) -> Series:
        """Without the terms and bounds that another bound covers."""
        distinct = list(dict.fromkeys(bounds))
        kept = tuple(bound for bound in distinct if not any(map(bound.is_below, distinct)))
        visible = [term for term in terms if term[0] not in kept and not any(map(term[0].is_below, kept))]
        return Series(_collected(visible), kept)

    @staticmethod
    def term(weight: Frac, scale: Scale = UNIT) -> Series:
        return Series.of([(scale, weight)])

    @property
    def scales(self) -> list[Scale]:
        return [*self.terms, *self.bounds]

    def __add__(self, other: Series) -> Series:
        return Series.of([*self.terms.items(), *other.terms.items()], self.bounds + other.bounds)

    def __mul__(self, other: Series) -> Series:
        check_budget(MOST_TERMS, len(self.scales), len(other.scales))
        terms = [(x * y, a * b) for x, a in self.terms.items() for y, b in other.terms.items()]
        bounds = [x * y for x in self.bounds for y in other.scales]
        return Series.of(terms, bounds + [x * y for x in self.terms for y in other.bounds])

    def bounded(self) -> Series:
        """Only its size."""
        return Series.of([], self.scales)

    def shortened(self, length: int) -> Series:
        """With a bound in place of each term that so many others outgrow."""
        if len(self.terms) <= length:
            return self
        small = [scale for scale in self.terms if sum(map(scale.is_below, self.terms)) >= length]
        return Series.of(self.terms.items(), [*self.bounds, *small])

    def largest(self) -> dict[Scale, Frac]:
        """The terms that no other is known to outgrow. Everything else is negligible beside them."""
        largest = _largest(self.terms)
        for bound in self.bounds:
            if not any(map(bound.is_below, largest)):
                raise NoSeries
        return largest

    def leading(self) -> tuple[Scale, Frac]:
        largest = self.largest()
        if len(largest) != 1:
            raise NoSeries
        [term] = largest.items()
        return term

    def without(self, scales: Iterable[Scale]) -> Series:
        dropped = set(scales)
        return Series({x: weight for x, weight in self.terms.items() if x not in dropped}, self.bounds)

    def vanishes(self) -> bool:
        return all(scale.trend == -1 for scale in self.scales)
