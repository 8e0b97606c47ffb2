"""The lognormal law."""

from __future__ import annotations

from random import Random
from typing import TYPE_CHECKING, Any

from flint import acb, arb, ctx, fmpq

from symrel.algebra.expr.graph import ONE, PI, ZERO, Expr, call, exp, sqrt
from symrel.algebra.numeric.quadrature import clipped_angle, contour_integral
from symrel.laws.integral import IntegralLaw
from symrel.laws.law import AGE, Parameter, Piece, Range, Sampler

if TYPE_CHECKING:
    import sympy


class Lognormal(IntegralLaw):
    """log T is normal, with mean m and standard deviation sigma."""

    name = "lognormal"
    title = "lognormal"
    parameters = (Parameter("m", Range.REAL), Parameter("sigma"))

    @property
    def pieces(self) -> tuple[Piece, ...]:
        centre, sigma = self.args
        deviation = call("log", AGE) - centre
        survival = call("erfc", deviation / (sqrt(2) * sigma)) / 2
        density = exp(-(deviation**2) / (2 * sigma**2)) / (sqrt(2) * sqrt(PI) * sigma * AGE)
        return (Piece(ZERO, survival, density),)

    def positive_moment(self, order: int) -> Expr:
        centre, sigma = self.args
        return exp(order * centre + sigma**2 * fmpq(order**2, 2))

    def log_scale_slope(self, position: int) -> Expr | None:
        return ONE if position == 0 else None

    @staticmethod
    def enclosure(order: acb, x: acb, *parameters: acb) -> acb:
        """Integrate over y = (log T - m)/sigma. The factor T^order shifts the normal density's peak."""
        centre, sigma = parameters
        peak = order.real * sigma.real
        moment = (order.real * centre.real + peak**2 / 2).exp()

        def integrand(y: acb) -> acb:
            return (-((y - peak) ** 2) / 2 - x * (centre + sigma * y).exp()).exp()

        # So many standard deviations from the peak, the density is below the working precision.
        reach = (arb(2 * ctx.prec + 40) * arb(2).log()).sqrt()
        tails = 3 * ((reach - 1) / arb(2).sqrt()).erfc()
        turn = clipped_angle(x, 2 * sigma.real) / sigma.real
        integral = contour_integral(integrand, peak - reach, peak + reach, turn, tails)
        return moment / (2 * arb.pi()).sqrt() * integral

    @staticmethod
    def density(time: sympy.Expr, *parameters: sympy.Expr) -> sympy.Expr:
        import sympy

        centre, sigma = parameters
        exponent = -((sympy.log(time) - centre) ** 2) / (2 * sigma**2)
        return sympy.exp(exponent) / (time * sigma * sympy.sqrt(2 * sympy.pi))

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        centre, sigma = values
        return lambda: random.lognormvariate(centre, sigma)

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        centre, sigma = values
        return mp.ncdf((centre - mp.log(time)) / sigma)

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        centre, sigma = values
        return mp.npdf(mp.log(time), centre, sigma) / time if time else mp.zero
