"""A law that is typed as a formula, in plain numbers: by quadrature and differences of that formula."""

from __future__ import annotations

from bisect import bisect_right
from functools import cached_property
from itertools import pairwise
from random import Random
from typing import TYPE_CHECKING

from symrel.crosscheck.formula_in_time import FormulaInTime
from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import NoPlainMethod, Number
from symrel.crosscheck.quadrature import Quadrature
from symrel.crosscheck.quantiles import Quantiles
from symrel.laws.law import Sampler

if TYPE_CHECKING:
    from symrel.crosscheck.values import Values

MOST_DOUBLINGS = 400
SPARE_DIGITS = 10
LONGEST_STEP = 8  # the ratio of the ends of an interval that one rule of quadrature covers
SURELY_ENDED = 1e6  # a cumulative hazard that leaves less than any result can show
MOST_TURNS = 10  # of a complex exponential, in radians, while it falls by the factor e


def typed_law(values: Values, clock: str) -> PlainLaw:
    stated = values.document.clocks[clock]
    formula = FormulaInTime(values.sharper(values.digits + SPARE_DIGITS), stated.args[0])
    curves = TypedCurves(stated.family.name, formula, values)
    return PlainLaw(clock, stated.family, (curves,), values.mp, values.digits)


class TypedCurves:
    """`form` says whether the formula is a hazard, a survival function, a cdf or a density."""

    def __init__(self, form: str, formula: FormulaInTime, values: Values) -> None:
        self._form, self._formula = form, formula
        self._mp, self._digits = values.mp, values.digits
        self._tolerance = self._mp.mpf(10) ** -(values.digits + 2)  # of an integral of the formula
        # The times up to which the formula has been integrated from 0, in order, and those integrals.
        self._times: list[Number] = [self._mp.zero]
        self._totals: list[Number] = [self._mp.zero]

    @property
    def kinks(self) -> list[Number]:
        return self._formula.kinks

    def survival(self, time: Number) -> Number:
        mp = self._mp
        if time == 0:
            return mp.one
        with mp.workdps(min(mp.dps, self._digits) + SPARE_DIGITS):
            if self._form == "hazard":
                return mp.exp(-self._total_until(time))
            if self._form == "density":
                return self._complement(self._total_until(time))
            return self._formula(time) if self._form == "survival" else 1 - self._formula(time)

    def _complement(self, chance: Number) -> Number:
        """What is left in the digits that are not known is 0, or a tail would never end."""
        return 1 - chance if 1 - chance > 100 * self._tolerance else self._mp.zero

    def density(self, time: Number) -> Number:
        mp = self._mp
        time = time or mp.mpf(10) ** (-2 * self._digits)  # the formula may have only a limit at 0
        if self._form == "density":
            return self._formula(time)
        if self._form == "hazard":
            survival = self.survival(time)
            return survival and survival * self._formula(time)
        bits = mp.prec
        with mp.workprec(3 * bits + max(0, -2 * mp.mag(time))):
            step = mp.ldexp(time, -bits)
            slope = (self._formula(time + 2 * step) - self._formula(time + step)) / step
        return slope if self._form == "cdf" else -slope

    def _total_until(self, time: Number) -> Number:
        """It goes on from the latest earlier time that is known, so most integrals are short."""
        place = bisect_right(self._times, time)
        start, total = self._times[place - 1], self._totals[place - 1]
        while start < time and total < SURELY_ENDED:
            end = min([time, start * LONGEST_STEP or self._first_time, *(x for x in self.kinks if x > start)])
            total += self._integral(start, end)
            self._times.insert(place, end)
            self._totals.insert(place, total)
            start, place = end, place + 1
        return total

    @cached_property
    def _first_time(self) -> Number:
        """Up to which the integral is negligible. So a singular start needs no rule of its own."""
        mp = self._mp
        time = min([mp.one, *self.kinks]) / 2**20
        for _ in range(MOST_DOUBLINGS):
            if time * abs(self._formula(time)) < self._tolerance / 1000:
                return time
            time /= 2**10
        raise NoPlainMethod("a typed law is too singular at t = 0")

    def _integral(self, start: Number, end: Number) -> Number:
        """Of the formula. A short Gauss rule is quickest, but cannot take a singular end."""
        mp, formula = self._mp, self._formula
        with mp.workdps(self._digits + SPARE_DIGITS):
            if not start:
                return end * formula(end / 2)
            if self._form == "hazard" and end in self.kinks and self._has_pole_before(end):
                return mp.inf
            logarithms = [mp.log(start), mp.log(end)]
            value, error = mp.quad(
                lambda depth: (time := mp.exp(depth)) * formula(time),
                logarithms,
                method="gauss-legendre",
                maxdegree=4,
                error=True,
            )
            if error <= self._tolerance * max(1, abs(value)):
                return value
            return Quadrature(mp, formula, self._tolerance).over(start, end).value

    def _has_pole_before(self, kink: Number) -> bool:
        """As 1/(b - t) has, which ends the time at b."""
        gap = kink * self._mp.mpf(10) ** -self._digits
        return bool(self._formula(kink - gap) * gap > 1e-3)

    @cached_property
    def median(self) -> Number:
        """To within a factor of 2."""
        time = self._mp.one
        is_early = self.survival(time) > 0.5
        for _ in range(MOST_DOUBLINGS):
            time = 2 * time if is_early else time / 2
            if (self.survival(time) > 0.5) != is_early:
                return time
        raise NoPlainMethod("a typed law has no time scale")

    def tail(self, x: Number) -> Number | None:
        """The integral of e^(-x u) P(T > u) over u."""
        mp, digits = self._mp, self._digits
        if mp.re(x) * self.median < -mp.eps or abs(mp.im(x)) > MOST_TURNS * abs(mp.re(x)):
            return None
        with mp.workdps(digits + SPARE_DIGITS):
            rule = Quadrature(mp, lambda time: mp.exp(-x * time) * self.survival(time), mp.mpf(10) ** -digits)
            return mp.fsum(rule.over(*ends).value for ends in pairwise([mp.zero, *self.kinks, mp.inf]))

    @cached_property
    def _quantiles(self) -> Quantiles:
        return Quantiles(
            lambda time: float(self.survival(self._mp.mpf(time))),
            float(self.median),
            [float(kink) for kink in self.kinks],
        )

    def sampler(self, random: Random) -> Sampler:
        quantiles = self._quantiles
        return lambda: quantiles.time_with_survival(random.random())
