"""Where a formula without cases may fail to be smooth."""

from collections.abc import Sequence

from symrel.algebra.expr.graph import Bound, Call, Expr, Inverse, Num, Pow, Sym
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import dependents, mentions, postorder
from symrel.algebra.numeric.numbers import sign_of


def singular_arguments(expr: Expr, x: Sym, only_poles: bool = False) -> list[Expr]:
    """The functions of x at whose zeros the expression may not be smooth, or may not be bounded."""
    found = []
    for node in dependents(expr, x):
        if isinstance(node, Pow) and not (
            sign_of(node.exponent) == 1 if only_poles else _is_natural(node.exponent)
        ):
            found.append(node.base)
        elif isinstance(node, Call) and node.name in ("log", "Gamma", "upper_gamma"):
            found.append(node.args[-1])
    return [base for base in dict.fromkeys(found) if mentions(base, x)]


def has_bound_variable(expr: Expr) -> bool:
    """Whether it holds the root of a sum over roots, or a variable that something around it binds."""
    nodes = list(postorder([expr], _outside_solutions))
    own = {node.variable for node in nodes if isinstance(node, Integral)}
    return any(isinstance(node, Bound) and node not in own for node in nodes)


def _outside_solutions(node: Expr) -> Sequence[Expr]:
    return (node.time,) if isinstance(node, Inverse | VaryingTransient) else node.args


def _is_natural(exponent: Expr) -> bool:
    return isinstance(exponent, Num) and exponent.integer is not None and exponent.value > 0
