"""The hazard rate of any model that has a reliability."""

from typing import NamedTuple

from symrel.algebra.analysis.asymptotics import limit_of
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import (
    HALF,
    INF,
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
    T,
    call,
    exp,
    mul,
    total,
)
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.walk import postorder, rewrite
from symrel.errors import UndefinedError
from symrel.evaluation.result import Conditions, Result
from symrel.measures.measure import Domain

_FAR_TAIL = Num(10) ** -100  # a reliability well above those at which a float underflows


def hazard_rate(reliability: Result, domain: Domain) -> Result:
    """-R'(t)/R(t), or its limit."""
    if reliability.value is ZERO:
        raise UndefinedError("the model has failed from the start, so it has no hazard rate")
    rate = -_slope(reliability.value) / reliability.value
    if domain is Domain.TIME:
        return reliability.with_value(rate)
    return reliability.with_value(limit_of(rate, T, INF)).given(Conditions(has_limit=True))


def hazard_for_floats(reliability: Expr, unreliability: Expr) -> Expr:
    """In three forms of equal value, each where it neither cancels nor underflows.

    The density is the slope of the smaller of the two chances, since the terms in that of the other cancel.
    """
    density = -_slope(reliability)
    late = density / reliability
    if isinstance(reliability, Transient):
        return late  # the slope of a chain's survival is a sum of its rates of exit
    early = _slope(unreliability) / reliability
    above, below = _scaled(density), _scaled(reliability)
    in_tail = above.factor / below.factor * exp(above.exponent - below.exponent)
    ordinary = Cases(reliability - HALF, late, late, early)
    return Cases(reliability - _FAR_TAIL, in_tail, in_tail, ordinary)


def _slope(function: Expr) -> Expr:
    """From the right, so that it has a value where a law's density begins or ends."""
    tests = {node.test for node in postorder([function]) if isinstance(node, Cases)}
    breaks = {test for test in tests if derivative(test, T) is ONE}

    def from_the_right(node: Expr) -> Expr:
        if isinstance(node, Cases) and node.test in breaks:
            return Cases(node.test, node.branch(-1), node.branch(1), node.branch(1))
        return node

    return rewrite(derivative(function, T), from_the_right)


class _Scaled(NamedTuple):
    """factor * exp(exponent)"""

    factor: Expr
    exponent: Expr = ZERO


def _scaled(expr: Expr) -> _Scaled:
    """With the exponentials taken out of sums and products, as in a log-sum-exp.

    >>> from symrel.algebra.expr.printing import plain
    >>> [plain(part) for part in _scaled(3 * T * exp(-T) ** 2)]
    ['3*t', '-2*t']
    """
    scaled: dict[Expr, _Scaled] = {}
    for node in postorder([expr]):
        operands = [scaled[arg] for arg in node.args]
        if isinstance(node, Call) and node.name == "exp":
            scaled[node] = _Scaled(ONE, node.args[0])
        elif isinstance(node, Call) and node.name in ("erfc", "upper_gamma"):
            scaled[node] = _scaled_tail(node)
        elif all(operand.exponent is ZERO for operand in operands):
            scaled[node] = _Scaled(node)
        else:
            scaled[node] = _of_scaled(node, operands)
    return scaled[expr]


def _scaled_tail(node: Call) -> _Scaled:
    """Far out, erfc(x) falls as exp(-x^2), and upper_gamma(a, x) as exp(-x)."""
    x = node.args[-1]
    beyond, decay = (x, x**2) if node.name == "erfc" else (x - node.args[0], x)
    return _Scaled(Cases(beyond, node, node, exp(decay) * node), Cases(beyond, ZERO, ZERO, -decay))


def _of_scaled(node: Expr, operands: list[_Scaled]) -> _Scaled:
    factors, exponents = zip(*operands, strict=True)
    match node:
        case Part():
            return operands[0]
        case Mul():
            return _Scaled(mul(*factors), total(exponents))
        case Pow() if isinstance(node.exponent, Num):
            return _Scaled(factors[0] ** node.exponent, exponents[0] * node.exponent)
        case Add():
            highest = call("max", *dict.fromkeys(exponents))
            return _Scaled(total(factor * exp(exponent - highest) for factor, exponent in operands), highest)
    return _Scaled(node)
