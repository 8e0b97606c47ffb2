"""The law of a clock, with plain numbers."""

from __future__ import annotations

from random import Random
from typing import Any, NamedTuple

from symrel.crosscheck.model import NoPlainMethod, Number, OutOfRange
from symrel.errors import InputError
from symrel.laws.law import Law, Range, Sampler

MOST_DIGITS_BY_QUADRATURE = 80


class PlainLaw(NamedTuple):
    """The law of one clock. Only the plain methods of its family are used."""

    clock: str
    family: type[Law]
    args: tuple[Number, ...]
    mp: Any
    digits: int  # to which its parameters are known

    @classmethod
    def checked(
        cls, clock: str, family: type[Law], args: tuple[Number, ...], mp: Any, digits: int
    ) -> PlainLaw:
        for parameter, value in zip(family.parameters, args, strict=True):
            if value < 0 and parameter.range is not Range.REAL:
                raise OutOfRange(f"{parameter.name} of '{clock}' is negative")
        law = cls(clock, family, args, mp, digits)
        if any(start < 0 for start, _, _ in law.stages or ()):
            raise OutOfRange(f"a chance in the law of '{clock}' is negative")
        return law

    @property
    def stages(self) -> list[tuple[Number, Number, bool]] | None:
        return self.family.plain_stages(*self.args)

    @property
    def kinks(self) -> list[Number]:
        return self.family.plain_kinks(*self.args)

    @property
    def needs_quadrature(self) -> bool:
        return self.family.transform_function is not None or self.family.is_typed

    def tail(self, x: Number) -> Number:
        """The Laplace transform of the survival function."""
        mp = self.mp
        if self.needs_quadrature and self.digits > MOST_DIGITS_BY_QUADRATURE:
            raise NoPlainMethod("it would take too many digits of an integral")
        with mp.workdps(self.digits if self.needs_quadrature else max(self.digits, mp.dps)):
            value = self.family.plain_tail(mp, x or mp.mpf(10) ** (-2 * mp.dps), *self.args)
        if value is None:
            raise NoPlainMethod(f"the law of '{self.clock}' has no plain transform")
        return value

    def transform(self, x: Number) -> Number:
        with self.mp.workdps(self.digits):
            return 1 - x * self.tail(x)

    @property
    def fixed_time(self) -> Number | None:
        return self.family.plain_fixed_time(*self.args)

    def survival(self, time: Number) -> Number:
        """P(T > time), at any real time."""
        mp = self.mp
        if time < 0 or self.family.is_stopped(*self.args):
            return mp.one
        if time == mp.inf:
            return mp.zero
        return self._known(self.family.plain_survival(mp, mp.mpf(time), *self.args), "survival function")

    def density(self, time: Number) -> Number:
        """Of a law that has no `fixed_time`. At a kink it is the value just after."""
        mp = self.mp
        if time < 0 or time == mp.inf or self.family.is_stopped(*self.args):
            return mp.zero
        return self._known(self.family.plain_density(mp, mp.mpf(time), *self.args), "density")

    def _known(self, value: Number | None, what: str) -> Number:
        if value is None:
            raise NoPlainMethod(f"the law of '{self.clock}' has no plain {what}")
        return value

    def sampler(self, random: Random) -> Sampler:
        if self.family.is_general:
            raise InputError(f"to simulate, the clock '{self.clock}' needs a particular law")
        return self.family.sampler(random, *(self.args if self.family.is_typed else map(float, self.args)))
