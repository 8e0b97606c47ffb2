"""The Lindley law."""

from random import Random
from typing import Any

from symrel.algebra.expr.graph import ZERO, Expr, Num, exp
from symrel.laws.gamma import Erlang, Exponential
from symrel.laws.law import AGE, Law, Parameter, Piece, Sampler
from symrel.laws.stages import Stage


class Lindley(Law):
    """The density is theta^2 (1 + t) e^(-theta t)/(1 + theta).

    So it is one stage of rate theta with the chance theta/(1 + theta), and otherwise two.
    """

    name = "lindley"
    parameters = (Parameter("theta"),)

    @property
    def pieces(self) -> tuple[Piece, ...]:
        [theta] = self.args
        decay = exp(-theta * AGE) / (1 + theta)
        return (Piece(ZERO, (1 + theta + theta * AGE) * decay, theta**2 * (1 + AGE) * decay),)

    def transform(self, order: int, x: Expr) -> Expr:
        [theta] = self.args
        one_stage = Exponential(theta).transform(order, x)
        two_stages = Erlang(Num(2), theta).transform(order, x)
        return (theta * one_stage + two_stages) / (1 + theta)

    @property
    def stages(self) -> tuple[Stage, ...]:
        [theta] = self.args
        return Stage(1 / (1 + theta), theta, last=False), Stage(theta / (1 + theta), theta, last=True)

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        [theta] = values
        return lambda: random.gammavariate(1 if random.random() < theta / (1 + theta) else 2, 1 / theta)

    @staticmethod
    def plain_transform(mp: Any, x: Any, *values: Any) -> Any:
        [theta] = values
        return theta**2 * (x + theta + 1) / ((1 + theta) * (x + theta) ** 2)

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        [theta] = values
        return (1 + theta * time / (1 + theta)) * mp.exp(-theta * time)

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        [theta] = values
        return theta**2 / (1 + theta) * (1 + time) * mp.exp(-theta * time)

    @staticmethod
    def plain_stages(*values: Any) -> list[tuple[Any, Any, bool]] | None:
        [theta] = values
        return [(1 / (1 + theta), theta, False), (theta / (1 + theta), theta, True)]
