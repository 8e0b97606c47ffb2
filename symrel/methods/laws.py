"""Transforms, moments and phases of the laws of clocks."""

from dataclasses import dataclass
from math import prod

from flint import fmpq

from symrel import limits
from symrel.algebra.calculus import derivative
from symrel.algebra.expr import INF, ONE, ZERO, Bound, Expr, Moment, Num, Transform, call, exp, total
from symrel.algebra.normal import is_zero
from symrel.algebra.numbers import sign_of
from symrel.algebra.text import plain
from symrel.algebra.walk import replace
from symrel.errors import InputError, LimitError
from symrel.models.laws import LAW_PARAMETERS

_X = Bound("x")
_MAY_BE_ZERO = {"rate", "d", "a", "b", "p"}


@dataclass(frozen=True)
class Phase:
    """One exponential stage: the chance of starting in it, its rate, and whether it ends the time."""

    start: Expr
    rate: Expr
    last: bool


@dataclass(frozen=True)
class Clock:
    """A named law whose arguments have been worked out."""

    name: str
    kind: str
    args: tuple[Expr, ...] = ()

    @classmethod
    def checked(cls, name: str, kind: str, args: tuple[Expr, ...]) -> "Clock":
        for label, value in zip(LAW_PARAMETERS[kind], args, strict=True):
            sign = sign_of(value)
            if label != "m" and (sign == -1 or (sign == 0 and label not in _MAY_BE_ZERO)):
                fault = "negative" if sign else "zero"
                raise InputError(f"{label} in the {kind} law of '{name}' is {fault}: {plain(value)}")
        if kind == "erlang" and not (isinstance(args[0], Num) and args[0].integer):
            raise InputError(f"k in the erlang law of '{name}' must be a whole number; gamma takes any shape")
        if kind == "erlang" and isinstance(args[0], Num) and args[0].value > limits.PHASES:
            raise LimitError(f"'{name}' has more stages than the limit of {limits.PHASES:,}")
        if kind == "hyperexp" and sign_of(1 - args[0]) == -1:
            raise InputError(f"p in the hyperexp law of '{name}' is above 1")
        if kind == "uniform" and sign_of(args[1] - args[0]) == -1:
            raise InputError(f"the uniform law of '{name}' ends before it starts")
        if kind == "uniform" and is_zero(args[1] - args[0]):
            return cls(name, "det", args[:1])
        if kind == "weibull" and args[0] is ONE:
            return cls(name, "exp", (1 / args[1],))
        return cls(name, kind, args)

    @property
    def never_fires(self) -> bool:
        return self.kind in ("exp", "erlang", "gamma") and self.args[-1] is ZERO

    @property
    def phases(self) -> tuple[Phase, ...] | None:
        """The law as exponential stages, each leading to the next unless it is `last`."""
        if self.kind == "hyperexp":
            chance, first, second = self.args
            return Phase(chance, first, True), Phase(1 - chance, second, True)
        if self.kind not in ("exp", "erlang", "gamma"):
            return None
        shape, rate = (ONE, *self.args)[-2:]
        count = shape.integer if isinstance(shape, Num) else None
        if count is None or count > limits.PHASES:
            return None
        return tuple(Phase(ZERO if k else ONE, rate, k == count - 1) for k in range(count))

    def damped_moment(self, order: int, x: Expr) -> Expr:
        """The mean of T^order e^(-x T): the transform's derivative of that order, but for its sign."""
        if self.never_fires:
            return ZERO
        if x is ZERO:
            return self.moment(order)
        match self.kind, self.args:
            case "general", _:
                return (-1) ** order * Transform(self.name, order, x)
            case "exp", (rate,):
                return _gamma(ONE, rate, order, x)
            case "erlang" | "gamma", (shape, rate):
                return _gamma(shape, rate, order, x)
            case "hyperexp", (chance, first, second):
                return chance * _gamma(ONE, first, order, x) + (1 - chance) * _gamma(ONE, second, order, x)
            case "det", (delay,):
                return delay**order * exp(-(delay * x))
            case "uniform", (low, high):
                value = (exp(-low * _X) - exp(-high * _X)) / ((high - low) * _X)
                for _ in range(order):
                    value = -derivative(value, _X)
                return replace(value, _X, x)
        return call(f"{self.kind}_transform", order, x, *self.args)

    def moment(self, order: int) -> Expr:
        match self.kind, self.args:
            case _ if not order:
                return ONE
            case "general", _:
                return Moment(self.name, order)
            case _ if self.never_fires:
                return INF
            case "uniform", (low, high):
                return total(low**k * high ** (order - k) for k in range(order + 1)) / (order + 1)
            case "weibull", (shape, scale):
                return scale**order * call("Gamma", 1 + order / shape)
            case "lognormal", (centre, sigma):
                return exp(order * centre + sigma**2 * fmpq(order**2, 2))
        return replace(self.damped_moment(order, _X), _X, ZERO)

    def damped_tail(self, order: int, x: Expr) -> Expr:
        """The integral of u^order e^(-x u) P(T > u) over u; for order 0, the papers' D(x)."""
        if x is ZERO:
            return self.moment(order + 1) / (order + 1)
        if self.kind == "exp":
            return prod(range(1, order + 1)) / (x + self.args[0]) ** (order + 1)
        before = order * self.damped_tail(order - 1, x) if order else ONE
        return (before - self.damped_moment(order, x)) / x


def _gamma(shape: Expr, rate: Expr, order: int, x: Expr) -> Expr:
    rising = prod((shape + k for k in range(order)), start=ONE)
    return rising * (rate / (x + rate)) ** shape / (x + rate) ** order
