"""Definite integrals as exact nodes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from symrel.algebra.expr.graph import ZERO, Bound, Expr, Operand, Sym, as_expr
from symrel.algebra.expr.walk import postorder, replace, rewrite

_fresh_numbers = count(1)


class Integral(Expr):
    """The integral of `body` over `variable` from `low` to `high`, which may be infinite.

    Build one with `integral`. It names the variable, so integrals that differ only in that name are one node.
    """

    __slots__ = ()

    variable = property(lambda self: self.data)
    body = property(lambda self: self.args[0])
    low = property(lambda self: self.args[1])
    high = property(lambda self: self.args[2])

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        body, low, high = args
        return ZERO if body is ZERO or low is high else super().rebuild(args)

    def body_at(self, point: Expr) -> Expr:
        """The integrand at a point, which is usually a `fresh_variable`."""
        return _put(self.body, self.variable, point)


def fresh_variable(signed: bool = False) -> Sym:
    """A symbol that stands nowhere yet, to integrate over. It is positive unless it is `signed`."""
    return Sym(f"variable of integration {next(_fresh_numbers)}", signed)


def integral(body: Expr, variable: Expr, low: Operand, high: Operand) -> Expr:
    """An `Integral` as it stands. `analysis.integration.integrate` seeks its closed form too.

    >>> from symrel.algebra.expr.graph import T, exp
    >>> from symrel.algebra.expr.printing import plain
    >>> u, v = fresh_variable(), fresh_variable()
    >>> integral(exp(-(u**3)), u, 0, T) is integral(exp(-(v**3)), v, 0, T)
    True
    >>> plain(integral(u * integral(exp(-(v**3)), v, 0, u), u, 0, T))
    'integral(y*integral(exp(-x^3), x, 0, y), y, 0, t)'
    """
    low, high = as_expr(low), as_expr(high)
    if body is ZERO or low is high:
        return ZERO
    nodes = list(postorder([body]))
    taken = {*nodes, *(node.variable for node in nodes if isinstance(node, Integral))} - {variable}
    bound = next(bound for level in count(1) if (bound := Bound(f"x{level}")) not in taken)
    return Integral.intern(bound, (_put(body, variable, bound), low, high))


def outside_integrals(node: Expr) -> Sequence[Expr]:
    """The children of a node for `postorder`, so that it does not enter integrals."""
    return () if isinstance(node, Integral) else node.args


def outermost_integrals(*exprs: Expr) -> list[Integral]:
    return [node for node in postorder(exprs, outside_integrals) if isinstance(node, Integral)]


def _put(body: Expr, variable: Expr, point: Expr) -> Expr:
    """An inner integral over the same variable keeps its own, as it can have come in with a value."""
    inner = [node for node in postorder([body]) if isinstance(node, Integral) and node.variable is variable]
    for node in reversed(inner):
        own = fresh_variable(signed=True)
        body = replace(body, node, Integral.intern(own, (node.body_at(own), node.low, node.high)))
    body = replace(body, variable, point)
    return rewrite(body, _with_own_variable_bound) if inner else body


def _with_own_variable_bound(node: Expr) -> Expr:
    if isinstance(node, Integral) and isinstance(node.variable, Sym):
        return integral(node.body, node.variable, node.low, node.high)
    return node
