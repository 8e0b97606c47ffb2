"""A point at which arbitrary laws have values too, to show that an expression is not zero."""

from math import factorial

from flint import fmpq

from symrel.algebra.expr.graph import Curve, Expr, Moment, Num, Transform, exp, total
from symrel.algebra.expr.walk import postorder, rewrite
from symrel.algebra.numeric.numbers import at_generic_point


def at_generic_laws(expr: Expr) -> Expr:
    """At a generic point, with an unremarkable mixture of two exponential laws for each arbitrary one.

    >>> from symrel.algebra.expr.printing import plain
    >>> plain(at_generic_laws(Moment("f")))
    '213/154'
    """
    nodes = postorder([expr])
    names = list(dict.fromkeys(node.name for node in nodes if isinstance(node, Curve | Moment | Transform)))

    def with_law(node: Expr) -> Expr:
        if not isinstance(node, Curve | Moment | Transform):
            return node
        position = names.index(node.name)
        rates = Num(fmpq(7 + 4 * position, 13)), Num(fmpq(11 + 6 * position, 10))
        return total(_of_exponential_law(node, rate) for rate in rates) / len(rates)

    [at_point] = at_generic_point(rewrite(expr, with_law))
    return at_point


def _of_exponential_law(node: Curve | Moment | Transform, rate: Expr) -> Expr:
    if isinstance(node, Moment):
        return factorial(node.order) / rate**node.order
    if isinstance(node, Transform):
        return (-1) ** node.order * factorial(node.order) * rate / (node.at + rate) ** (node.order + 1)
    survival = exp(-rate * node.at)
    return {"survival": survival, "cdf": 1 - survival, "pdf": rate * survival}[node.kind]
