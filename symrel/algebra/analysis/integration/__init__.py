"""Definite integrals in closed form."""

from collections.abc import Iterable
from functools import lru_cache

from symrel.algebra.analysis.inequalities import Sign
from symrel.algebra.analysis.integration.breaks import Cutter
from symrel.algebra.analysis.integration.interval import Interval
from symrel.algebra.expr.graph import INF, ZERO, Expr, Operand, Sym, as_expr, is_infinite
from symrel.algebra.expr.integrals import Integral, fresh_variable, integral, outermost_integrals
from symrel.algebra.expr.walk import replace_all
from symrel.algebra.rational.budget import TooLarge
from symrel.errors import UndefinedError, UnsupportedError


def with_integrals_closed(expr: Expr, known: Iterable[Sign] = ()) -> Expr:
    """For integrals that a limit or a value has made simpler."""
    signs = tuple(known)
    values: dict[Expr, Expr] = {}
    for node in outermost_integrals(expr):
        x = fresh_variable(signed=True)
        values[node] = integrate(node.body_at(x), x, node.low, node.high, signs)
    return replace_all(expr, values) if values else expr


def integrate(body: Expr, variable: Sym, low: Operand, high: Operand, known: Iterable[Sign] = ()) -> Expr:
    """The integral, in closed form as far as there is one. What is left stays an `Integral`.

    Rates are taken to differ unless they are written alike. Where the symbols leave open whether it
    converges, or in which order its breaks lie, the result has cases. `known` signs rule some out.

    >>> from symrel.algebra.expr.graph import T, call, exp
    >>> from symrel.algebra.expr.printing import plain
    >>> x, k, eta = fresh_variable(), Sym("k"), Sym("eta")
    >>> plain(integrate(exp(-((x / eta) ** k)), x, 0, INF))
    'eta*Gamma(1 + 1/k)'
    >>> plain(integrate(call("min", x, 2), x, 0, T))
    'cases(t - 2, t^2/2, t^2/2, -2 + 2*t)'
    >>> plain(integrate((1 + x) ** -k, x, 0, INF))
    'cases(k - 1, inf, inf, 1/(k - 1))'
    """
    low, high = as_expr(low), as_expr(high)
    if body is ZERO or low is high:
        return ZERO
    if low is INF or high is -INF:
        return -integrate(body, variable, high, low, known)
    node = integral(body, variable, low, high)
    if any(is_infinite(end) and end not in (INF, -INF) for end in (low, high)) or is_infinite(body):
        return node
    return _integrated(node, tuple(known))


@lru_cache(maxsize=1024)
def _integrated(node: Integral, known: tuple[Sign, ...]) -> Expr:
    interval = Interval(node.low, node.high, known)
    x = fresh_variable(signed=not interval.is_positive)
    try:
        return Cutter(x).integrate(node.body_at(x), interval)
    except (TooLarge, UndefinedError, UnsupportedError):
        return node
