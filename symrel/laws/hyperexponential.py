"""The hyperexponential law."""

from random import Random
from typing import Any

from symrel.algebra.expr.graph import ZERO, Expr, exp
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import InputError
from symrel.laws.gamma import Exponential
from symrel.laws.law import AGE, Law, Parameter, Piece, Range, Sampler, smooth_piece
from symrel.laws.stages import Stage


class Hyperexponential(Law):
    """With chance p an exponential time of rate1, and otherwise one of rate2."""

    name = "hyperexp"
    parameters = (Parameter("p", Range.NONNEGATIVE), Parameter("rate1"), Parameter("rate2"))

    @classmethod
    def checked(cls, clock: str, args: tuple[Expr, ...]) -> Law:
        law = super().checked(clock, args)
        if sign_of(1 - args[0]) == -1:
            raise InputError(f"p in the hyperexp law of '{clock}' is above 1")
        return law

    @property
    def pieces(self) -> tuple[Piece, ...]:
        chance, first_rate, second_rate = self.args
        survival = chance * exp(-first_rate * AGE) + (1 - chance) * exp(-second_rate * AGE)
        return (smooth_piece(ZERO, survival),)

    def transform(self, order: int, x: Expr) -> Expr:
        chance, first_rate, second_rate = self.args
        first = Exponential(first_rate).transform(order, x)
        second = Exponential(second_rate).transform(order, x)
        return chance * first + (1 - chance) * second

    @property
    def stages(self) -> tuple[Stage, ...]:
        chance, first_rate, second_rate = self.args
        return Stage(chance, first_rate, last=True), Stage(1 - chance, second_rate, last=True)

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        chance, first_rate, second_rate = values
        return lambda: random.expovariate(first_rate if random.random() < chance else second_rate)

    @staticmethod
    def plain_transform(mp: Any, x: Any, *values: Any) -> Any:
        chance, first_rate, second_rate = values
        return chance * first_rate / (first_rate + x) + (1 - chance) * second_rate / (second_rate + x)

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        chance, first_rate, second_rate = values
        return chance * mp.exp(-first_rate * time) + (1 - chance) * mp.exp(-second_rate * time)

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        chance, first_rate, second_rate = values
        first, second = (rate * mp.exp(-rate * time) for rate in (first_rate, second_rate))
        return chance * first + (1 - chance) * second

    @staticmethod
    def plain_stages(*values: Any) -> list[tuple[Any, Any, bool]] | None:
        chance, first_rate, second_rate = values
        return [(chance, first_rate, True), (1 - chance, second_rate, True)]
