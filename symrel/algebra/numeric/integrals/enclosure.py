"""The ball of an `Integral`."""

from functools import lru_cache

from flint import acb, ctx

from symrel.algebra.exact.closed_forms import has_closed_form
from symrel.algebra.expr.graph import Add, Call, Cases, Expr, Inverse, Mul, Pow, RootSum
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.walk import mentions, postorder
from symrel.algebra.numeric.integrals.estimates import Estimate
from symrel.algebra.numeric.integrals.integrand import (
    CHECKED_FUNCTIONS,
    INDETERMINATE,
    Ball,
    Known,
    dependents,
)
from symrel.algebra.numeric.integrals.quadrature import Quadrature
from symrel.algebra.numeric.integrals.ranges import Range, TooClose, opened

MOST_ESTIMATED_BITS = 72  # an estimate costs many samples, so it is good for some 18 digits only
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
    with ctx.workprec(ctx.prec if can_be_certified(node) else min(ctx.prec, MOST_ESTIMATED_BITS)):
        if not known or known.keys().isdisjoint(postorder([node])):
            return _constant_integral(node, ball, ctx.prec)
        return _integral(node, known, ball)


@lru_cache(maxsize=4096)
def can_be_certified(node: Integral) -> bool:
    """Whether all that depends on its variable has bounds in the complex plane."""
    variable, body = opened(node)
    return has_bounds(body, variable)


def has_bounds(body: Expr, variable: Expr) -> bool:
    """Of a body that is `written_out`."""

    def is_bounded(part: Expr) -> bool:
        match part:
            case Integral():
                return not mentions(part.body, variable) and can_be_certified(part)
            case RootSum():
                return not mentions(part.polynomial, variable)
            case Call():
                return part.name in CHECKED_FUNCTIONS or part.name == "impulse"
        return part is variable or isinstance(part, Add | Mul | Pow | Cases)

    return all(map(is_bounded, dependents(body, variable)))


@lru_cache(maxsize=4096)
def _constant_integral(node: Integral, ball: Ball, precision: int) -> acb:
    """`precision` is the working precision, and is passed only as a key for the cache."""
    return _integral(node, {}, ball)


def _integral(node: Integral, known: Known, ball: Ball) -> acb:
    variable, body = opened(node)
    if can_be_certified(node):
        quadrature = Quadrature(variable, known, ball)
    else:
        # Inversion keeps little more than half of its bits.
        inverts = any(isinstance(part, Inverse) and not has_closed_form(part) for part in postorder([body]))
        factor = 1.7 if inverts else 1
        quadrature = Estimate(variable, known, ball, lambda bits: int(factor * bits) + GUARD_BITS_OF_SAMPLE)
    try:
        return quadrature.over(Range(body, node.low, node.high))
    except TooClose:
        return INDETERMINATE
