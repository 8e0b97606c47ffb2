"""The gamma law, and its special cases: the Erlang and the exponential law."""

from math import factorial, prod
from random import Random
from typing import Any, ClassVar

from symrel import limits
from symrel.algebra.expr.graph import INF, ONE, ZERO, Expr, Num, call, exp, total
from symrel.algebra.expr.network import Network
from symrel.errors import InputError, LimitError
from symrel.laws.law import AGE, Law, Parameter, Piece, Range, Sampler
from symrel.laws.stages import Averages, Stage

_RATE = Parameter("rate", Range.NONNEGATIVE)


class Gamma(Law):
    """The density is rate^shape t^(shape - 1) e^(-rate t)/Gamma(shape)."""

    name = "gamma"
    parameters: ClassVar[tuple[Parameter, ...]] = (Parameter("shape"), _RATE)

    @property
    def shape(self) -> Expr:
        return self.args[0]

    @property
    def speed(self) -> Expr:
        return self.args[-1]

    @property
    def pieces(self) -> tuple[Piece, ...]:
        if self.never_fires:
            return (Piece(ZERO, ONE, ZERO),)
        scaled = self.speed * AGE
        density = self.speed * scaled ** (self.shape - 1) * exp(-scaled) / call("Gamma", self.shape)
        if stages := self.stages:
            survival = exp(-scaled) * total(scaled**k / factorial(k) for k in range(len(stages)))
        else:
            survival = call("upper_gamma", self.shape, scaled) / call("Gamma", self.shape)
        return (Piece(ZERO, survival, density),)

    def transform(self, order: int, x: Expr) -> Expr:
        rising_factorial = prod((self.shape + k for k in range(order)), start=ONE)
        return rising_factorial * (self.speed / (x + self.speed)) ** self.shape / (x + self.speed) ** order

    def positive_moment(self, order: int) -> Expr:
        return INF if self.never_fires else super().positive_moment(order)

    @property
    def stages(self) -> tuple[Stage, ...] | None:
        count = self.shape.integer if isinstance(self.shape, Num) else None
        if count is None or count > limits.PHASES:
            return None
        return tuple(
            Stage(ONE if number == 1 else ZERO, self.speed, last=number == count)
            for number in range(1, count + 1)
        )

    def stable_averages(self, chain: Network) -> Averages | None:
        """Without stages, only for one state: there (1 + x/rate)^(-shape) is taken through its logarithm."""
        if self.stages:
            return super().stable_averages(chain)
        if chain.size > 1 or chain.exits[0] is ZERO:
            return None
        logarithm = call("log1p", chain.exits[0] / self.speed)
        mean = self.shape / self.speed
        until_end = mean * call("exprel", -self.shape * logarithm) / call("exprel", logarithm)
        return Averages(exp(-self.shape * logarithm), until_end)

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        shape, rate = values
        return lambda: random.gammavariate(shape, 1 / rate)

    @staticmethod
    def plain_transform(mp: Any, x: Any, *values: Any) -> Any:
        shape, rate = values
        return (rate / (rate + x)) ** shape

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        shape, rate = values
        return mp.gammainc(shape, rate * time, regularized=True)

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        shape, rate = values
        if time == 0 and shape < 1:
            return mp.inf
        return rate**shape * time ** (shape - 1) * mp.exp(-rate * time) * mp.rgamma(shape)

    @staticmethod
    def plain_stages(*values: Any) -> list[tuple[Any, Any, bool]] | None:
        shape, rate = values
        if shape != int(shape) or shape > limits.PHASES:
            return None
        return [(int(number == 1), rate, number == shape) for number in range(1, int(shape) + 1)]

    @staticmethod
    def is_stopped(*values: Any) -> bool:
        return bool(values[-1] == 0)


class Erlang(Gamma):
    """The sum of k exponential times of one rate."""

    name = "erlang"
    parameters = (Parameter("k", Range.COUNT), _RATE)

    @classmethod
    def checked(cls, clock: str, args: tuple[Expr, ...]) -> Law:
        law = super().checked(clock, args)
        count = args[0].integer if isinstance(args[0], Num) else None
        if count is None:
            raise InputError(
                f"k in the erlang law of '{clock}' must be a whole number; gamma takes any shape"
            )
        if count > limits.PHASES:
            raise LimitError(f"'{clock}' has more stages than the limit of {limits.PHASES:,}")
        return law


class Exponential(Gamma):
    """A time without memory."""

    name = "exp"
    aliases = ("exponential",)
    parameters = (_RATE,)

    @property
    def shape(self) -> Expr:
        return ONE

    @property
    def constant_hazard(self) -> Expr:
        return self.speed

    def damped_tail(self, order: int, x: Expr) -> Expr:
        if x is ZERO:
            return super().damped_tail(order, x)
        return factorial(order) / (x + self.speed) ** (order + 1)

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        [rate] = values
        return lambda: random.expovariate(rate)

    @staticmethod
    def plain_transform(mp: Any, x: Any, *values: Any) -> Any:
        [rate] = values
        return rate / (rate + x)

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        [rate] = values
        return mp.exp(-rate * time)

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        [rate] = values
        return rate * mp.exp(-rate * time)

    @staticmethod
    def plain_stages(*values: Any) -> list[tuple[Any, Any, bool]] | None:
        return [(1, values[0], True)]
