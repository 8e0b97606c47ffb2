"""The inverse Gaussian law."""

import math
from random import Random
from typing import Any

from symrel.algebra.expr.graph import PI, ZERO, Expr, call, exp, sqrt, total
from symrel.algebra.expr.network import Network
from symrel.laws.law import AGE, DAMPING, Law, Parameter, Piece, Sampler, differentiated
from symrel.laws.stages import Averages


class InverseGaussian(Law):
    """The time that wear, as a Brownian motion with drift, takes to a limit. Its variance is mean^3/shape."""

    name = "invgauss"
    parameters = (Parameter("mean"), Parameter("shape"))

    @property
    def pieces(self) -> tuple[Piece, ...]:
        mean, shape = self.args
        scale = sqrt(shape) / (sqrt(2) * mean * sqrt(AGE))
        reflected = exp(2 * shape / mean) * call("erfc", scale * (AGE + mean))
        survival = (call("erfc", scale * (AGE - mean)) - reflected) / 2
        density = scale * mean / (sqrt(PI) * AGE) * exp(-((scale * (AGE - mean)) ** 2))
        return (Piece(ZERO, survival, density),)

    def positive_moment(self, order: int) -> Expr:
        mean, shape = self.args
        weights = [math.comb(order - 1, k) * math.perm(order - 1 + k, k) for k in range(order)]
        return mean**order * total(weight * (mean / (2 * shape)) ** k for k, weight in enumerate(weights))

    def transform(self, order: int, x: Expr) -> Expr:
        mean, shape = self.args
        return differentiated(exp(shape / mean * (1 - self._root(DAMPING))), order, x)

    def _root(self, x: Expr) -> Expr:
        mean, shape = self.args
        return sqrt(1 + 2 * mean**2 * x / shape)

    def stable_averages(self, chain: Network) -> Averages | None:
        """Only for one state. There 1 - root, which cancels, is written as (1 - root^2)/(1 + root)."""
        if chain.size > 1 or chain.exits[0] is ZERO:
            return None
        rate = chain.exits[0]
        time = 2 * self.moment(1) / (1 + self._root(rate))
        return Averages(exp(-rate * time), time * call("exprel", -rate * time))

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        """A chi-squared variate fixes two times whose product is mean^2, and a coin picks one."""
        mean, shape = values

        def draw() -> float:
            half_gap = mean * random.gauss(0, 1) ** 2 / (2 * shape)
            ratio = 1 + half_gap + math.sqrt(half_gap * (half_gap + 2))
            return mean / ratio if random.random() < ratio / (1 + ratio) else mean * ratio

        return draw

    @staticmethod
    def plain_transform(mp: Any, x: Any, *values: Any) -> Any:
        mean, shape = values
        return mp.exp(-2 * mean * x / (1 + mp.sqrt(1 + 2 * mean**2 * x / shape)))

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        mean, shape = values
        if time == 0:
            return mp.one
        with mp.extraprec(2 * max(0, mp.mag(time / mean)) + 40):  # the difference cancels at a late time
            scale = mp.sqrt(shape / time) / mean
            reflected = mp.exp(2 * shape / mean) * mp.ncdf(-scale * (time + mean))
            return mp.ncdf(scale * (mean - time)) - reflected

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        mean, shape = values
        if time == 0:
            return mp.zero
        exponent = -shape * (time - mean) ** 2 / (2 * mean**2 * time)
        return mp.sqrt(shape / (2 * mp.pi * time**3)) * mp.exp(exponent)
