"""The Weibull law."""

from __future__ import annotations

from random import Random
from typing import TYPE_CHECKING, Any

from flint import acb, arb, ctx

from symrel.algebra.expr.graph import ONE, ZERO, Expr, call, exp
from symrel.algebra.numeric.quadrature import clipped_angle, contour_integral
from symrel.laws.gamma import Exponential
from symrel.laws.integral import IntegralLaw
from symrel.laws.law import AGE, Law, Parameter, Piece, Sampler

if TYPE_CHECKING:
    import sympy


class Weibull(IntegralLaw):
    """The survival function is exp(-(t/scale)^shape)."""

    name = "weibull"
    title = "Weibull"
    parameters = (Parameter("shape"), Parameter("scale"))

    @classmethod
    def checked(cls, clock: str, args: tuple[Expr, ...]) -> Law:
        law = super().checked(clock, args)
        shape, scale = args
        return Exponential(1 / scale) if shape is ONE else law

    @property
    def pieces(self) -> tuple[Piece, ...]:
        shape, scale = self.args
        survival = exp(-((AGE / scale) ** shape))
        hazard = shape / scale * (AGE / scale) ** (shape - 1)
        return (Piece(ZERO, survival, hazard * survival),)

    def positive_moment(self, order: int) -> Expr:
        shape, scale = self.args
        return scale**order * call("Gamma", 1 + order / shape)

    def log_scale_slope(self, position: int) -> Expr | None:
        return 1 / self.args[1] if position == 1 else None

    @staticmethod
    def enclosure(order: acb, x: acb, *parameters: acb) -> acb:
        """Integrate over y = log((T/scale)^shape), in which the integrand is entire."""
        shape, scale = parameters
        growth = order.real / shape.real

        def integrand(y: acb) -> acb:
            return (y * (1 + growth) - y.exp() - x * scale * (y / shape).exp()).exp()

        # Beyond these ends lie two incomplete gamma functions, both below the working precision.
        depth = arb(ctx.prec + 10) * arb(2).log()
        low = (-depth).mid()
        high = (2 * (depth + growth * (depth + growth).log())).log().mid()
        tails = low.exp().gamma_lower(1 + growth) + high.exp().gamma_upper(1 + growth)
        turn = shape.real * clipped_angle(x, arb(0.8) / shape.real)
        return scale**order.real * contour_integral(integrand, low, high, turn, tails)

    @staticmethod
    def density(time: sympy.Expr, *parameters: sympy.Expr) -> sympy.Expr:
        import sympy

        shape, scale = parameters
        cumulative_hazard = (time / scale) ** shape
        return shape / time * cumulative_hazard * sympy.exp(-cumulative_hazard)

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        shape, scale = values
        return lambda: random.weibullvariate(scale, shape)

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        shape, scale = values
        return mp.exp(-((time / scale) ** shape))

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        shape, scale = values
        if time == 0 and shape < 1:
            return mp.inf
        return shape / scale * (time / scale) ** (shape - 1) * mp.exp(-((time / scale) ** shape))
