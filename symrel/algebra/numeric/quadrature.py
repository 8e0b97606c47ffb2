"""The transforms of laws that have no closed form: certified integrals of entire functions."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from flint import acb, arb

from symrel.algebra.expr.graph import Bound, Expr

# Numeric inversion gives this a value: a time so late that what happens after it does not count.
HORIZON = Bound("horizon")
# By the name of a law's transform: the density, as a function of the time and the parameters.
DENSITIES: dict[str, Callable[..., Expr]] = {}


@dataclass(frozen=True)
class ExactBall:
    """A ball that equals only one with the same midpoint and radius, so that it can be a key of a cache."""

    numbers: tuple[object, ...]
    ball: acb = field(compare=False)

    @classmethod
    def of(cls, ball: acb) -> "ExactBall":
        if not ball.is_finite():
            return cls((), ball)
        numbers = (ball.real.mid(), ball.real.rad(), ball.imag.mid(), ball.imag.rad())
        return cls(tuple(number.man_exp() for number in numbers), ball)


def contour_integral(integrand: Callable[[acb], acb], low: arb, high: arb, turn: arb, tails: arb) -> acb:
    """The integral of an entire function from `low` to `high`, widened by the bound `tails`.

    The path runs at the distance `turn` below the real line. By Cauchy's theorem that leaves the
    value as it is, and the caller can choose a line on which the integrand no longer oscillates.
    Each leg is enclosed by Arb's adaptive Gauss-Legendre rule (Johansson, "Numerical integration
    in arbitrary-precision ball arithmetic", 2018).

    >>> value = contour_integral(acb.cos, arb(0), arb(1), turn=arb(2), tails=arb(0))
    >>> value.overlaps(acb(1).sin())
    True
    """
    start = acb(low.mid())
    end = acb(high.mid())
    shift = acb(0, -turn.mid())
    stays_real = shift == 0
    corners = [start, end] if stays_real else [start, start + shift, end + shift, end]
    value = acb(0)
    for corner, next_corner in pairwise(corners):
        # Arb also passes a request to check for branch cuts, of which an entire function has none.
        value += acb.integral(lambda point, _: integrand(point), corner, next_corner)
    error = arb(0, tails.upper())
    return value + acb(error, 0 if stays_real else error)


def clipped_angle(x: acb, limit: arb) -> arb:
    """The argument of x, kept between -limit and limit, as an exact number; 0 if x may be real."""
    if x.imag.contains(0):
        return arb(0)
    angle = x.arg().mid()
    return angle.max(-limit).min(limit).mid()
