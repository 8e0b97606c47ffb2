"""A time that is not random."""

from random import Random
from typing import Any

from symrel.algebra.expr.graph import ONE, ZERO, Expr, exp
from symrel.algebra.expr.network import Network, transient
from symrel.laws.law import Law, Parameter, Piece, Range, Sampler
from symrel.laws.stages import Averages


class Deterministic(Law):
    name = "det"
    aliases = ("deterministic",)
    parameters = (Parameter("d", Range.NONNEGATIVE),)

    @property
    def fixed_time(self) -> Expr:
        return self.args[0]

    @property
    def longest_time(self) -> Expr:
        return self.fixed_time

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return Piece(ZERO, ONE, ZERO), Piece(self.fixed_time, ZERO, ZERO)

    def transform(self, order: int, x: Expr) -> Expr:
        return self.fixed_time**order * exp(-(self.fixed_time * x))

    def stable_averages(self, chain: Network) -> Averages:
        pruned = chain.pruned()
        return Averages(
            transient(pruned, self.fixed_time), transient(pruned, self.fixed_time, integrated=True)
        )

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        [time] = values
        return lambda: time

    @staticmethod
    def plain_transform(mp: Any, x: Any, *values: Any) -> Any:
        return mp.exp(-x * values[0])

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        return mp.one if time < values[0] else mp.zero

    @staticmethod
    def plain_fixed_time(*values: Any) -> Any:
        return values[0]

    @staticmethod
    def plain_kinks(*values: Any) -> list[Any]:
        return list(values)
