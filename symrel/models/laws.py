"""The laws that a clock can follow."""

from dataclasses import dataclass

from symrel.algebra.expr import Expr
from symrel.errors import Location

LAW_PARAMETERS = {
    "general": (),
    "exp": ("rate",),
    "erlang": ("k", "rate"),
    "gamma": ("shape", "rate"),
    "det": ("d",),
    "uniform": ("a", "b"),
    "hyperexp": ("p", "rate1", "rate2"),
    "weibull": ("shape", "scale"),
    "lognormal": ("m", "sigma"),
}


@dataclass(frozen=True)
class Law:
    kind: str
    args: tuple[Expr, ...] = ()
    location: Location | None = None


GENERAL = Law("general")
