"""Laws whose transform has no closed form, and stays an integral that is enclosed by quadrature."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

from flint import acb

from symrel.algebra.expr.functions import Function, define
from symrel.algebra.expr.graph import Expr, call
from symrel.algebra.numeric.quadrature import DENSITIES
from symrel.laws.law import Law

if TYPE_CHECKING:
    import sympy


class IntegralLaw(Law):
    """A subclass `x` brings the function `x_transform(order, x, *parameters)` to results.

    It gives `title`, `enclosure` and `density` in place of `transform`, and `plain_survival` in place
    of `plain_transform`. With `positive_moment` its moments have closed forms, and with
    `log_scale_slope` its transform has a derivative in a scale.
    """

    title: ClassVar[str]  # its name in a sentence

    def __init_subclass__(cls) -> None:
        cls.transform_function = f"{cls.name}_transform"
        define(cls.transform_function, Function(cls.enclosure, cls._partial, cls.density))
        DENSITIES[cls.transform_function] = lambda time, *parameters: cls(*parameters).pdf(time)

    @staticmethod
    @abstractmethod
    def enclosure(order: acb, x: acb, *parameters: acb) -> acb:
        """A ball around the mean of T^order e^(-x T), for Re x >= 0."""

    @staticmethod
    @abstractmethod
    def density(time: sympy.Expr, *parameters: sympy.Expr) -> sympy.Expr:
        """For the integral that stands for the transform in a sympy result."""

    @classmethod
    def plain_tail(cls, mp: Any, x: Any, *values: Any) -> Any:
        """By quadrature, in pieces around the time at which the integrand falls to a half."""
        if cls.plain_survival(mp, mp.one, *values) is None or mp.re(x) < -mp.eps:
            return None

        def integrand(time: Any) -> Any:
            return mp.exp(-x * time) * cls.plain_survival(mp, time, *values)

        scale = mp.one
        while abs(integrand(scale)) > 0.5:
            scale *= 2
        while abs(integrand(scale)) < 0.5:
            scale /= 2
        ends = [0, 1, 2]
        while abs(integrand(scale * ends[-1])) * ends[-1] > mp.eps:
            ends.append(ends[-1] * 4)
        integral, error = mp.quad(lambda u: integrand(scale * u), ends, error=True)
        return scale * integral if error < mp.eps**0.75 else None

    def log_scale_slope(self, position: int) -> Expr | None:
        """If the parameter at `position` only rescales T: the derivative of log T in it."""
        return None

    def transform(self, order: int | Expr, x: Expr) -> Expr:
        return call(f"{self.name}_transform", order, x, *self.args)

    @classmethod
    def _partial(cls, position: int, args: tuple[Expr, ...]) -> Expr | None:
        order, x, *parameters = args
        law = cls(*parameters)
        if position == 1:
            return -law.transform(order + 1, x)
        slope = law.log_scale_slope(position - 2)
        if slope is None:
            return None
        return (order * law.transform(order, x) - x * law.transform(order + 1, x)) * slope
