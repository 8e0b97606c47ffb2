"""Showing a result in as few integrals of arbitrary laws as it needs."""

from contextlib import suppress

from symrel.algebra.analysis.growth import converges
from symrel.algebra.analysis.integration.relations import with_integrals_reduced
from symrel.algebra.exact.presentation import TIDYING_BUDGET, TOO_LONG_TO_TIDY, expanded
from symrel.algebra.expr.graph import Cases, Curve, Expr, Inverse, RootSum, is_infinite
from symrel.algebra.expr.integrals import Integral, fresh_variable, outermost_integrals
from symrel.algebra.expr.walk import contains, printed_size
from symrel.algebra.rational.budget import TooLarge
from symrel.errors import UndefinedError, UnsupportedError

MOST_INTEGRALS = 16


def with_fewest_integrals(expr: Expr) -> Expr:
    """In a basis of its integrals, if that is shorter.

    >>> from symrel.algebra.expr.graph import INF, T
    >>> from symrel.algebra.expr.integrals import integral
    >>> from symrel.algebra.expr.printing import plain
    >>> bodies = [Curve("f", "survival", T) * Curve("g", kind, T) for kind in ("cdf", "survival")]
    >>> plain(with_fewest_integrals(sum(integral(body, T, 0, INF) for body in bodies)))
    'mean(f)'
    """
    integrals = outermost_integrals(expr)
    if not 1 < len(integrals) <= MOST_INTEGRALS or not all(contains(node, Curve) for node in integrals):
        return expr
    size = printed_size(expr)
    if is_infinite(expr) or contains(expr, Cases, Inverse, RootSum) or size > TOO_LONG_TO_TIDY:
        return expr
    with suppress(TooLarge, UndefinedError, UnsupportedError):
        candidate = expanded(with_integrals_reduced(expr), TIDYING_BUDGET)
        new_integrals = (node for node in outermost_integrals(candidate) if node not in integrals)
        if printed_size(candidate) < size and all(map(_converges, new_integrals)):
            return candidate
    return expr


def _converges(node: Integral) -> bool:
    x = fresh_variable()
    return converges(node.body_at(x), x, node.low, node.high)
