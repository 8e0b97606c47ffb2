"""The Rayleigh law."""

from math import prod
from random import Random
from typing import Any

from symrel.algebra.expr.graph import PI, ZERO, Expr, call, exp, sqrt
from symrel.laws.law import AGE, DAMPING, Law, Parameter, Piece, Sampler, differentiated


class Rayleigh(Law):
    """The hazard is t/sigma^2, so the survival function is exp(-t^2/(2 sigma^2))."""

    name = "rayleigh"
    parameters = (Parameter("sigma"),)

    @property
    def pieces(self) -> tuple[Piece, ...]:
        [sigma] = self.args
        survival = exp(-(AGE**2) / (2 * sigma**2))
        return (Piece(ZERO, survival, AGE / sigma**2 * survival),)

    def positive_moment(self, order: int) -> Expr:
        [sigma] = self.args
        double_factorial = prod(range(order, 0, -2))
        return double_factorial * sigma**order * (sqrt(PI) / sqrt(2)) ** (order % 2)

    def transform(self, order: int, x: Expr) -> Expr:
        return differentiated(1 - DAMPING * self._tail, order, x)

    def damped_tail(self, order: int, x: Expr) -> Expr:
        return super().damped_tail(order, x) if x is ZERO else differentiated(self._tail, order, x)

    @property
    def _tail(self) -> Expr:
        """The transform of the survival function, by completing the square."""
        [sigma] = self.args
        scaled = sigma * DAMPING
        return self.moment(1) * exp(scaled**2 / 2) * call("erfc", scaled / sqrt(2))

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        [sigma] = values
        return lambda: sigma * (2 * random.expovariate(1)) ** 0.5

    @classmethod
    def plain_tail(cls, mp: Any, x: Any, *values: Any) -> Any:
        [sigma] = values
        with mp.extraprec(2 * max(0, mp.mag(sigma * x)) + 20):  # two huge exponents cancel at a large x
            scaled = sigma * x / mp.sqrt(2)
            return sigma * mp.sqrt(mp.pi / 2) * mp.exp(scaled**2) * mp.erfc(scaled)

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        [sigma] = values
        return mp.exp(-((time / sigma) ** 2) / 2)

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        [sigma] = values
        return time / sigma**2 * mp.exp(-((time / sigma) ** 2) / 2)
