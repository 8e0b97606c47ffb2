"""The ball of an `Integral`."""

from functools import lru_cache

from flint import acb, ctx

from symrel.algebra.exact.closed_forms import has_closed_form
from symrel.algebra.expr.graph import Inverse
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.walk import postorder
from symrel.algebra.numeric.fourier_series import ACCURATE_SHARE
from symrel.algebra.numeric.integrals.estimates import Estimate
from symrel.algebra.numeric.integrals.integrand import (
    INDETERMINATE,
    Ball,
    Known,
)
from symrel.algebra.numeric.integrals.quadrature import Quadrature
from symrel.algebra.numeric.integrals.ranges import Range, TooClose, can_be_certified, opened

MOST_ESTIMATED_BITS = 70  # an estimate costs many samples, so it is good for some 18 digits only
FEWEST_ESTIMATED_BITS = 44
GUARD_BITS_OF_SAMPLE = 8


def enclose_integral(node: Integral, known: Known, ball: Ball) -> acb:
    """At the working precision, given the balls of the variables that it depends on.

    The radius is a bound if the integral `can_be_certified`.

    >>> from symrel.algebra.expr.graph import INF, T, exp, sqrt
    >>> from symrel.algebra.expr.integrals import integral
    >>> from symrel.algebra.numeric.balls import ball
    >>> value = enclose_integral(integral(exp(-T) / sqrt(T), T, 0, INF), {}, ball)
    >>> value.overlaps(acb.pi().sqrt()), value.rad() < 1e-10
    (True, True)
    """
    with ctx.workprec(ctx.prec if can_be_certified(node) else _bits_of_estimate()):
        if not known or known.keys().isdisjoint(postorder([node])):
            return _constant_integral(node, ball, ctx.prec)
        return _integral(node, known, ball)


def _bits_of_estimate() -> int:
    """The working precision of an estimate allows for inversion, which keeps only a share of it."""
    return min(max(int(ACCURATE_SHARE * ctx.prec), FEWEST_ESTIMATED_BITS), MOST_ESTIMATED_BITS)


@lru_cache(maxsize=4096)
def _constant_integral(node: Integral, ball: Ball, precision: int) -> acb:
    """`precision` is the working precision, and is passed only as a key for the cache."""
    return _integral(node, {}, ball)


def _integral(node: Integral, known: Known, ball: Ball) -> acb:
    variable, body = opened(node)
    if can_be_certified(node):
        quadrature = Quadrature(variable, known, ball)
    else:
        inverts = any(isinstance(part, Inverse) and not has_closed_form(part) for part in postorder([body]))
        factor = 1 / ACCURATE_SHARE if inverts else 1
        quadrature = Estimate(variable, known, ball, lambda bits: int(factor * bits) + GUARD_BITS_OF_SAMPLE)
    try:
        return quadrature.over(Range(body, node.low, node.high))
    except TooClose:
        return INDETERMINATE
