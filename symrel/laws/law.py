"""What every law of a random time T can be asked."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from random import Random
from typing import Any, ClassVar, NamedTuple

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ONE, ZERO, Bound, Cases, Expr, call
from symrel.algebra.expr.network import Network
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import replace
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import InputError, Location, UnsupportedError
from symrel.laws.stages import Averages, Stage, staged_averages

Sampler = Callable[[], float]
DAMPING = Bound("x")  # the argument of a transform, while that is differentiated
AGE = Bound("age")  # the variable of a law's `pieces`


class Range(Enum):
    """The values that a parameter of a law can take."""

    POSITIVE = "positive"
    NONNEGATIVE = "positive or 0"
    COUNT = "a whole number from 1 up, which sets the size of the model"
    REAL = "of either sign"
    FORMULA = "a formula in t"


class Parameter(NamedTuple):
    name: str
    range: Range = Range.POSITIVE


class Piece(NamedTuple):
    """A survival function and its density, which are smooth from `start` until the next piece starts."""

    start: Expr
    survival: Expr
    density: Expr


def smooth_piece(start: Expr, survival: Expr) -> Piece:
    """For a survival function that is written in `AGE`."""
    return Piece(start, survival, -derivative(survival, AGE))


def differentiated(transform: Expr, order: int, x: Expr) -> Expr:
    """(-1)^order times that derivative at x, of a transform that is written in `DAMPING`."""
    for _ in range(order):
        transform = -derivative(transform, DAMPING)
    return replace(transform, DAMPING, x)


class Law(ABC):
    """A law with values for its parameters. Laws of one class with equal values are equal.

    A subclass gives `name`, `parameters`, `transform` and `sampler`. The rest has defaults, which
    it overrides where it has a shorter or a more stable form.
    """

    name: ClassVar[str]
    aliases: ClassVar[tuple[str, ...]] = ()
    parameters: ClassVar[tuple[Parameter, ...]]
    # Whether it stands for every law at once, so that its transform and moments stay symbols.
    is_general: ClassVar[bool] = False
    # Whether a model file defines it by a formula in t, which is then its one argument.
    is_typed: ClassVar[bool] = False
    # The function that stands for its transform in results, if that has no closed form.
    transform_function: ClassVar[str | None] = None
    # Its pieces hold only while these differences of parameters have these signs.
    signs: tuple[tuple[Expr, int], ...] = ()
    # Those of them that only its mean needs.
    mean_signs: tuple[tuple[Expr, int], ...] = ()

    def __init__(self, *args: Expr) -> None:
        self.args = args

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Law) and type(other) is type(self) and other.args == self.args

    def __hash__(self) -> int:
        return hash((self.name, self.args))

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(map(plain, self.args))})"

    @classmethod
    def usage(cls) -> str:
        """How a model file writes it, as in `erlang(k, rate)`."""
        names = ", ".join(parameter.name for parameter in cls.parameters)
        return f"{cls.name}({names})" if names else cls.name

    @classmethod
    def checked(cls, clock: str, args: tuple[Expr, ...]) -> Law:
        """The law of the clock named `clock`, or a simpler law that is equal to it at these values."""
        for parameter, value in zip(cls.parameters, args, strict=True):
            if parameter.range is Range.REAL:
                continue
            sign = sign_of(value)
            if sign == -1 or (sign == 0 and parameter.range is not Range.NONNEGATIVE):
                fault = "negative" if sign else "zero"
                raise InputError(
                    f"{parameter.name} in the {cls.name} law of '{clock}' is {fault}: {plain(value)}"
                )
        return cls(*args)

    @abstractmethod
    def transform(self, order: int, x: Expr) -> Expr:
        """The mean of T^order e^(-x T), for an x that is not 0."""

    @property
    def pieces(self) -> tuple[Piece, ...]:
        """In the variable `AGE`, by their starts, of which the first is 0. A piece may have no length.

        The survival function is continuous, unless the time is a `fixed_time`.
        """
        raise UnsupportedError(f"the {self.name} law has no survival function")

    def survival(self, time: Expr) -> Expr:
        """P(T > time), for a time that is not negative."""
        if (at_an_end := self._survival_at_an_end(time)) is not None:
            return at_an_end
        return self._by_pieces([piece.survival for piece in self.pieces], time)

    def _survival_at_an_end(self, time: Expr) -> Expr | None:
        """At 0 and at infinity, where a formula may have only a limit."""
        if time is INF:
            return ONE if self.never_fires else ZERO
        return ONE if time is ZERO and self.fixed_time is None else None

    def cdf(self, time: Expr) -> Expr:
        if (at_an_end := self._survival_at_an_end(time)) is not None:
            return 1 - at_an_end
        return self._by_pieces([1 - piece.survival for piece in self.pieces], time)

    def pdf(self, time: Expr) -> Expr:
        if self.fixed_time is not None:
            return call("impulse", time - self.fixed_time)
        return self._by_pieces([piece.density for piece in self.pieces], time)

    def _by_pieces(self, formulas: list[Expr], time: Expr) -> Expr:
        """Where two pieces meet, the later one holds."""
        value = formulas[-1]
        for earlier, later in zip(reversed(formulas[:-1]), reversed(self.pieces[1:]), strict=True):
            if later.start is not ZERO:
                value = Cases(AGE - later.start, earlier, value, value)
        return replace(value, AGE, time)

    @property
    def stages(self) -> tuple[Stage, ...] | None:
        """The law as exponential stages, if it is made of them."""
        return None

    @property
    def constant_hazard(self) -> Expr | None:
        """The rate of an exponential law."""
        return None

    @property
    def fixed_time(self) -> Expr | None:
        """The value of a time that is not random."""
        return None

    @property
    def longest_time(self) -> Expr | None:
        """The upper end of a bounded time. Measures in time have a kink there."""
        return None

    @property
    def speed(self) -> Expr | None:
        """A parameter that is proportional to 1/T and may be 0, which stops the clock."""
        return None

    @property
    def never_fires(self) -> bool:
        return self.speed is ZERO

    def moment(self, order: int) -> Expr:
        """The mean of T^order."""
        return self.positive_moment(order) if order else ONE

    def positive_moment(self, order: int) -> Expr:
        """The mean of T^order for an order from 1 up. By default it is the transform at 0."""
        return replace(self.transform(order, DAMPING), DAMPING, ZERO)

    def has_finite_moment(self, order: int) -> bool:
        return not self.never_fires

    def require_finite_moment(self, order: int) -> None:
        """For a method that cannot take a heavy tail. Only a typed law can have one."""
        return

    @property
    def spread(self) -> tuple[Expr, Expr]:
        """The mean and the variance, which tell numeric inversion how fast a measure can oscillate."""
        return self.moment(1), self.moment(2) - self.moment(1) ** 2

    @property
    def typical_time(self) -> Expr:
        """The scale on which the survival function falls."""
        return self.moment(1)

    def damped_moment(self, order: int, x: Expr) -> Expr:
        """The mean of T^order e^(-x T) for any x: (-1)^order times that derivative of g*(x)."""
        if self.never_fires:
            return ZERO
        return self.moment(order) if x is ZERO else self.transform(order, x)

    def damped_tail(self, order: int, x: Expr) -> Expr:
        """The integral of u^order e^(-x u) P(T > u) over u, by parts.

        For order 0 it is (1 - g*(x))/x, which supplementary-variable papers call D(x).
        """
        if x is ZERO:
            self.require_finite_moment(order + 1)
            return self.moment(order + 1) / (order + 1)
        boundary = order * self.damped_tail(order - 1, x) if order else ONE
        return (boundary - self.damped_moment(order, x)) / x

    def stable_averages(self, chain: Network) -> Averages | None:
        """The averages of a chain that runs for the time T, in a form that floating point can evaluate.

        None says that the law has no form better than its transform.
        """
        stages = self.stages
        return staged_averages(chain, stages) if stages else None

    # The rest is for the second route and the simulation. It takes plain numbers for the parameters,
    # and must use nothing from above. `mp` is a context of mpmath.

    @staticmethod
    @abstractmethod
    def sampler(random: Random, *values: float) -> Sampler:
        """A function that draws one time."""

    @staticmethod
    def plain_transform(mp: Any, x: Any, *values: Any) -> Any:
        """The mean of e^(-x T). Without it, results that need it are not cross-checked."""
        return None

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        """P(T > time). Without it, results that need it are not cross-checked."""
        return None

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        """None for a fixed time too."""
        return None

    @staticmethod
    def plain_fixed_time(*values: Any) -> Any:
        return None

    @classmethod
    def plain_tail(cls, mp: Any, x: Any, *values: Any) -> Any:
        """The integral of e^(-x u) P(T > u) over u, for an x that is not 0."""
        with mp.extraprec(2 * max(0, -mp.mag(x)) + 20):  # the difference cancels at a small x
            transform = cls.plain_transform(mp, x, *values)
            return None if transform is None else (1 - transform) / x

    @staticmethod
    def plain_stages(*values: Any) -> list[tuple[Any, Any, bool]] | None:
        """With the fields of a `Stage`."""
        return None

    @staticmethod
    def plain_kinks(*values: Any) -> list[Any]:
        """The times at which the survival function is not smooth."""
        return []

    @staticmethod
    def is_stopped(*values: Any) -> bool:
        """Whether the time never ends."""
        return False


@dataclass(frozen=True)
class Clock:
    """A random time with a name. Two clocks of one law are still two clocks."""

    name: str
    law: Law
    location: Location | None = field(default=None, compare=False)  # where its law was given

    @property
    def subscript(self) -> str:
        """What tells it from other clocks in a formula: 2 for g_2."""
        return self.name.rpartition("_")[2] or self.name
