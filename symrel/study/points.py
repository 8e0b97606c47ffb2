"""Putting a time, a level or a value of s into a result."""

from symrel.algebra.analysis.asymptotics import limit_of
from symrel.algebra.analysis.poles import regular_value
from symrel.algebra.expr.graph import (
    INF,
    ZERO,
    Call,
    Expr,
    Inverse,
    Num,
    Pow,
    S,
    Sym,
    T,
    Z,
    call,
    is_infinite,
)
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.walk import contains, postorder, rewrite, substitute
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import InputError, UndefinedError

SYMBOLS = {"t": T, "s": S, "z": Z}
_STEP = Sym("step from a point")


def value_at(value: Expr, symbol: Sym, point: Expr, side: int = 1) -> Expr:
    """The value at a point, which may be a removable singularity of the general formula.

    Such a point is approached from above, or with a `side` of -1 from below. Time starts at 0, so
    there the limit is the value even if it is infinite, as that of a hazard rate can be.

    >>> from symrel.algebra.expr.graph import exp
    >>> value_at((1 - exp(-2 * T)) / T, T, ZERO) is Num(2)
    True
    """
    if point is INF:
        raise InputError(f"{symbol.name} must be finite; a bare measure is its long-run value")
    if symbol is S and point is ZERO:
        # Transforms have poles there that a factor s would hide.
        return closed_limit(value, S)
    try:
        at_point = regular_value(value, symbol, point)
    except UndefinedError:
        limit = limit_of(substitute(value, {symbol.name: point + side * _STEP}), _STEP, ZERO)
        if is_infinite(limit) and not (symbol is T and point is ZERO):
            raise
        return limit
    _require_no_negative_time(at_point)
    return rewrite(at_point, _with_power_of_zero_folded) if point is ZERO else at_point


def _with_power_of_zero_folded(node: Expr) -> Expr:
    """Such as (t/eta)^k gives at t = 0. An incomplete gamma function has one in its series."""
    if (
        isinstance(node, Call)
        and node.name == "upper_gamma"
        and node.args[1] is ZERO
        and sign_of(node.args[0]) == 1
    ):
        return call("Gamma", node.args[0])
    return ZERO if isinstance(node, Pow) and node.base is ZERO and sign_of(node.exponent) == 1 else node


def closed_limit(expr: Expr, symbol: Sym) -> Expr:
    """The limit at 0 from above, where an integral may have a closed form that it has not elsewhere."""
    limit = limit_of(expr, symbol, ZERO)
    if not contains(limit, Integral):
        return limit
    from symrel.algebra.analysis.integration import with_integrals_closed

    return with_integrals_closed(limit)


def _require_no_negative_time(value: Expr) -> None:
    """Such as t - 5 becomes at t = 3."""
    times = (node.time for node in postorder([value]) if isinstance(node, Transient | Inverse))
    if any(isinstance(time, Num) and time.value < 0 for time in times):
        raise InputError("a measure is asked for at a negative time")
