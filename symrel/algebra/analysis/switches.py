"""The nodes that choose between formulas: cases, minima, maxima and roots of squares."""

from collections.abc import Callable
from typing import NamedTuple

from symrel.algebra.analysis.singularities import has_bound_variable
from symrel.algebra.expr.graph import (
    Call,
    Cases,
    Expr,
    Num,
    Pow,
    call,
)
from symrel.algebra.numeric.numbers import has_variables
from symrel.algebra.rational.fraction import Frac, to_fraction

MOST_TERMS = 20_000  # of a radicand or a test


class Switch(NamedTuple):
    """A node that equals `branch(sign)` where `test` has that sign."""

    node: Expr
    test: Expr
    branch: Callable[[int], Expr]


def switch_at(node: Expr) -> Switch | None:
    switch = None
    if isinstance(node, Cases):
        switch = Switch(node, node.test, node.branch)
    elif isinstance(node, Call) and node.name in ("min", "max"):
        switch = _switch_of_extreme(node)
    elif isinstance(node, Pow) and isinstance(node.exponent, Num) and node.exponent.integer is None:
        switch = _switch_of_root(node)
    return None if switch is None or has_bound_variable(switch.test) else switch


def _switch_of_extreme(node: Call) -> Switch:
    first, second, *others = node.args
    first_wins = 1 if node.name == "max" else -1
    return Switch(
        node, first - second, lambda sign: call(node.name, first if sign == first_wins else second, *others)
    )


def _switch_of_root(node: Pow) -> Switch | None:
    """(f^k g)^e is |f|^(k e) g^e for an even k. That has no root of f left if k e is whole."""
    exponent = node.exponent.value
    factors = factors_of_open_sign(node.base)
    squares = [(factor, count) for factor, count in factors if count % 2 == 0 and (count * exponent).q == 1]
    if not squares:
        return None
    factor, count = squares[0]
    test = factor.to_expr()
    rest = (to_fraction(node.base) / factor**count).to_expr() ** node.exponent
    return Switch(node, test, lambda sign: (sign * test) ** (count * exponent) * rest)


def factors_of_open_sign(expr: Expr) -> list[tuple[Frac, int]]:
    if not has_variables(expr) or has_bound_variable(expr):
        return []
    fraction = to_fraction(expr, MOST_TERMS)
    if fraction.sign() is not None:
        return []
    return [(factor, count) for factor, count in fraction.factors()[1] if factor.sign() is None]
