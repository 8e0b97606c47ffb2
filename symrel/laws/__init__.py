"""The laws that a clock can follow. Each is one class, with one line in `LAWS`."""

from symrel.laws.deterministic import Deterministic
from symrel.laws.gamma import Erlang, Exponential, Gamma
from symrel.laws.general import General
from symrel.laws.hyperexponential import Hyperexponential
from symrel.laws.inverse_gaussian import InverseGaussian
from symrel.laws.law import Law
from symrel.laws.lindley import Lindley
from symrel.laws.lognormal import Lognormal
from symrel.laws.rayleigh import Rayleigh
from symrel.laws.uniform import Uniform
from symrel.laws.weibull import Weibull

LAWS: list[type[Law]] = [
    General,
    Exponential,
    Erlang,
    Gamma,
    Deterministic,
    Uniform,
    Hyperexponential,
    Weibull,
    Lognormal,
    Rayleigh,
    InverseGaussian,
    Lindley,
]


def law_named(name: str) -> type[Law] | None:
    return next((law for law in LAWS if name == law.name or name in law.aliases), None)
