"""An arbitrary law, about which nothing is assumed but finite moments."""

from random import Random

from symrel.algebra.expr.graph import ZERO, Curve, Expr, Moment, Transform
from symrel.errors import InputError
from symrel.laws.law import AGE, Law, Piece, Sampler


class General(Law):
    """Its transform and its moments are symbols, named after the clock."""

    name = "general"
    parameters = ()
    is_general = True

    def __init__(self, clock: str) -> None:
        super().__init__()
        self.clock = clock

    def __eq__(self, other: object) -> bool:
        return isinstance(other, General) and other.clock == self.clock

    def __hash__(self) -> int:
        return hash(self.clock)

    @classmethod
    def checked(cls, clock: str, args: tuple[Expr, ...]) -> Law:
        return cls(clock)

    @property
    def pieces(self) -> tuple[Piece, ...]:
        return (Piece(ZERO, Curve(self.clock, "survival", AGE), Curve(self.clock, "pdf", AGE)),)

    def cdf(self, time: Expr) -> Expr:
        return Curve(self.clock, "cdf", AGE).rebuild([time])

    def transform(self, order: int, x: Expr) -> Expr:
        return (-1) ** order * Transform(self.clock, order, x)

    def positive_moment(self, order: int) -> Expr:
        return Moment(self.clock, order)

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        raise InputError("a general law cannot be drawn from")
