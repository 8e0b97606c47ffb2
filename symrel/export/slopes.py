"""The slope (f(p) - f(zero))/(p - zero) of an expression, in a form that does not divide by p - zero.

The rules are those of differentiation, with a divided difference of exp in place of each derivative. See
Reps and Rall, "Computational divided differencing and divided-difference arithmetics", 2003.
"""

from math import factorial

from symrel.algebra.expr.graph import (
    ONE,
    ZERO,
    Add,
    Call,
    Cases,
    Expr,
    Mul,
    Num,
    Part,
    Pow,
    call,
    exp,
    mul,
    total,
)
from symrel.algebra.expr.walk import mentions, replace, rewrite
from symrel.errors import UnsupportedError
from symrel.export.poles import Pole
from symrel.export.products import is_call


def at_pole(expr: Expr, pole: Pole) -> Expr:
    def confluent(node: Expr) -> Expr:
        if is_call(node, "exp_divided") and len(set(node.args)) == 1:
            return exp(node.args[0]) / factorial(len(node.args) - 1)
        return node

    return rewrite(replace(expr, pole.symbol, pole.zero), confluent)


def slope_from(pole: Pole, node: Expr) -> Expr:
    """It is an `UnsupportedError` if a function has no rule.

    >>> from symrel.algebra.expr.graph import Sym, T
    >>> b = Sym("b")
    >>> slope_from(Pole(b, ZERO), exp(b * T)) is T * Call("exp_divided", b * T, ZERO)
    True
    """
    if not mentions(node, pole.symbol):
        return ZERO
    if node is pole.symbol:
        return ONE
    match node:
        case Part():
            return slope_from(pole, node.value)
        case Add():
            return total(slope_from(pole, term) for term in node.args)
        case Mul():
            return _of_product(pole, node.args)
        case Pow(exponent=Num(integer=int(degree))):
            base, start = node.base, at_pole(node.base, pole)
            powers = total(base**k * start ** (abs(degree) - 1 - k) for k in range(abs(degree)))
            return slope_from(pole, base) * (powers if degree > 0 else -powers * node * start**degree)
        case Pow():
            return _of_exponential(pole, (node.exponent * call("log", node.base),))
        case Call(name="exp" | "exp_divided"):
            return _of_exponential(pole, node.args)
        case Call(name="exprel", args=(argument,)):
            return _of_exponential(pole, (argument, ZERO))
        case Call(name="log", args=(argument,)):
            logarithmic_mean = Call("exp_divided", node, at_pole(node, pole))
            return slope_from(pole, argument) / logarithmic_mean
        case Call(name="sinh" | "cosh" as name, args=(argument,)):
            sign = 1 if name == "cosh" else -1
            return slope_from(pole, (exp(argument) + sign * exp(-argument)) / 2)
        case Call(name="sin" | "cos" as name, args=(argument,)):
            start = at_pole(argument, pole)
            middle, half_step = (argument + start) / 2, (argument - start) / 2
            at_middle = call("cos", middle) if name == "sin" else -call("sin", middle)
            return slope_from(pole, argument) * at_middle * Call("sinc", half_step)
        case Cases() if not mentions(node.test, pole.symbol):
            return Cases(node.test, *(slope_from(pole, branch) for branch in node.branches))
    raise UnsupportedError("the function has no divided difference")


def _of_product(pole: Pole, factors: tuple[Expr, ...]) -> Expr:
    """The factors pass from their values at the pole to their own, one at a time."""
    starts = [at_pole(factor, pole) for factor in factors]
    return total(
        mul(*starts[:k], slope_from(pole, factor), *factors[k + 1 :]) for k, factor in enumerate(factors)
    )


def _of_exponential(pole: Pole, nodes: tuple[Expr, ...]) -> Expr:
    """Of the divided difference of exp at these nodes, which likewise move one at a time."""
    starts = [at_pole(node, pole) for node in nodes]
    return total(
        slope_from(pole, node) * Call("exp_divided", *nodes[k:], *starts[: k + 1])
        for k, node in enumerate(nodes)
    )


def with_exprel(expr: Expr) -> Expr:
    """A divided difference at two nodes has a quicker form."""

    def rule(node: Expr) -> Expr:
        if not is_call(node, "exp_divided") or len(node.args) != 2:
            return node
        if ZERO in node.args:
            return call("exprel", total(node.args))
        highest = call("max", *node.args)
        return exp(highest) * call("exprel", call("min", *node.args) - highest)

    return rewrite(expr, rule)
