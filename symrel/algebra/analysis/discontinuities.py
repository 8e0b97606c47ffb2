"""Where an expression jumps, so that its value at a point is not its limit there."""

from collections.abc import Callable

from flint import fmpq

from symrel.algebra.analysis.singularities import has_bound_variable
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import FREQUENCY, ZERO, Call, Cases, Expr, Inverse, Pow, Sym, is_infinite
from symrel.algebra.expr.integrals import Integral, outside_integrals
from symrel.algebra.expr.walk import mentions, postorder, rewrite, substitute
from symrel.algebra.numeric.delay_expansion import sums_of_delays
from symrel.algebra.numeric.numbers import at_generic_point, sign_of
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import UndefinedError, UnsupportedError

# Gives the leading coefficient of an expression, which has its sign for a small positive symbol.
Leading = Callable[[Expr], Expr]


def delays_in(expr: Expr) -> list[Expr]:
    """Each d of a factor exp(-d s) in a transform that is to be inverted, and the ends of its integrals."""
    delays = []
    for node in postorder([expr], outside_integrals):
        if isinstance(node, Call) and node.name == "exp" and mentions(node, FREQUENCY):
            delays.append(-derivative(node.args[0], FREQUENCY))
        elif isinstance(node, Integral) and mentions(node, FREQUENCY):
            delays += [end for end in (node.low, node.high) if end is not ZERO and not is_infinite(end)]
    return [delay for delay in delays if not mentions(delay, FREQUENCY)]


def just_above_zero(expr: Expr, symbol: Sym, leading: Leading) -> Expr:
    """An expression that agrees with `expr` for a small positive `symbol`, and does not jump at 0.

    Three things can jump: a choice between cases, a power of 0, and an inverse transform with
    delays. The first two are decided by the sign of a leading coefficient, as are minima and maxima.
    The third is refused.

    >>> from symrel.algebra.expr.graph import Num
    >>> from symrel.algebra.expr.printing import plain
    >>> x = Sym("x")
    >>> by_sign = Cases(-2 * x, Num(10), Num(20), Num(30))
    >>> plain(just_above_zero(by_sign, x, leading=lambda test: test / x))
    '10'
    """

    def without_jump(node: Expr) -> Expr:
        is_choice = isinstance(node, Cases) or (isinstance(node, Call) and node.name in ("min", "max"))
        test = node.test if isinstance(node, Cases) else node
        if is_choice and mentions(test, symbol) and has_bound_variable(test):
            raise UnsupportedError("symrel finds no limit where a break moves inside an integral")
        if isinstance(node, Cases) and mentions(node.test, symbol):
            decided = Cases(leading(node.test), *node.args[1:])
            return rewrite(decided, lambda same: same)  # which folds cases whose test is a number
        if isinstance(node, Call) and node.name in ("min", "max") and mentions(node, symbol):
            return _winner(node, leading)
        if isinstance(node, Pow) and node.base is ZERO and mentions(node.exponent, symbol):
            if sign_of(leading(node.exponent)) != 1:
                raise UnsupportedError("symrel finds no limit of this power of 0")
            return ZERO
        if isinstance(node, Inverse) and _may_jump(node, symbol, leading):
            raise UnsupportedError(
                "at this limit the time is a sum of fixed times, where the measure may jump"
            )
        return node

    return rewrite(expr, without_jump)


def _winner(node: Call, leading: Leading) -> Expr:
    """The argument that a minimum or maximum takes near the limit; the node itself if that is open."""
    best, *others = node.args
    for other in others:
        try:
            sign = sign_of(leading(other - best))
        except UnsupportedError:
            return node
        if sign is None:
            return node
        if sign == (1 if node.name == "max" else -1):
            best = other
    return best


def _may_jump(node: Inverse, symbol: Sym, leading: Leading) -> bool:
    """An inverse transform can jump only where its time is a sum of its delays."""
    delays = delays_in(node.transform)
    if not delays:
        return False
    has_fixed_delays = not any(mentions(delay, symbol) for delay in delays)
    # At a jump the value is the one just after, so a time that comes from above is safe.
    if has_fixed_delays and sign_of(leading(derivative(node.time, symbol))) in (0, 1):
        return False
    try:
        at_limit = [substitute(duration, {symbol.name: ZERO}) for duration in (node.time, *delays)]
        time_at_limit, *delays_at_limit = at_generic_point(*at_limit)
    except UndefinedError:
        return False  # at infinity, which the expansion refuses by itself
    return _may_be_sum_of(time_at_limit, delays_at_limit)


def _may_be_sum_of(time: Expr, delays: list[Expr]) -> bool:
    """False only if all are rational numbers, and no sum of the delays, with repeats, is the time."""
    end = to_fraction(time).rational
    steps = [to_fraction(delay).rational for delay in delays]
    if end is None or any(step is None for step in steps):
        return True
    positive_steps = [step for step in steps if step is not None and step > 0]
    sums = sums_of_delays([fmpq(0)], positive_steps, end)
    return sums is None or end in sums
