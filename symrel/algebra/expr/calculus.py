"""Exact derivatives."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from symrel.algebra.expr import walk
from symrel.algebra.expr.functions import FUNCTIONS
from symrel.algebra.expr.graph import (
    FREQUENCY,
    ONE,
    ROOT,
    UNDEFINED,
    ZERO,
    Add,
    Call,
    Cases,
    Curve,
    Expr,
    Inverse,
    Mul,
    Part,
    Polynomial,
    Pow,
    RootSum,
    Sym,
    T,
    Transform,
    call,
    is_infinite,
    mul,
    named,
    total,
)
from symrel.algebra.expr.integrals import Integral, fresh_variable, integral
from symrel.algebra.expr.network import Network, Transient, transient
from symrel.algebra.expr.varying import VaryingTransient, varying_slope
from symrel.algebra.expr.walk import contains, mentions, postorder
from symrel.errors import UndefinedError, UnsupportedError

Slopes = Mapping[Expr, Expr]  # the derivative of each node below the one at hand


def derivative(expr: Expr, variable: Expr) -> Expr:
    """The derivative in a symbol or a bound variable.

    This is forward-mode differentiation: the chain rule is applied once to each node, from the
    leaves up, so what is shared stays shared. Named parts give named derivatives, so chains stay short.

    >>> from symrel.algebra.expr.graph import S, T, exp
    >>> from symrel.algebra.expr.printing import plain
    >>> plain(derivative(T * exp(-S * T), T))
    'exp(-s*t) - t*exp(-s*t)*s'
    """
    if is_infinite(expr):
        raise UndefinedError("an infinite value has no derivative")
    slopes: dict[Expr, Expr] = {}
    for node in postorder([expr]):
        if _is_variable(node, variable):
            slopes[node] = ONE
        elif _is_constant(node, variable, slopes):
            slopes[node] = ZERO
        else:
            slopes[node] = _slope(node, slopes)
    return slopes[expr]


def linear_in(body: Expr, node: Expr) -> tuple[Expr, Expr] | None:
    """The a and b of a + b node, where neither holds the node."""
    stand_in = fresh_variable(signed=True)
    marked = walk.replace(body, node, stand_in)
    with suppress(UnsupportedError):
        if not mentions(slope := derivative(marked, stand_in), stand_in):
            return walk.replace(marked, stand_in, ZERO), slope
    return None


def _is_variable(node: Expr, variable: Expr) -> bool:
    """Symbols go by name, whether they are signed or not."""
    if isinstance(node, Sym) and isinstance(variable, Sym):
        return node.name == variable.name
    return node is variable


def _is_constant(node: Expr, variable: Expr, slopes: Slopes) -> bool:
    binds_variable = variable is ROOT and isinstance(node, RootSum)
    return binds_variable or all(slopes[arg] is ZERO for arg in node.args)


def _slope(node: Expr, slopes: Slopes) -> Expr:
    if type(node) not in _RULES:
        raise TypeError(node)
    return _RULES[type(node)](node, slopes)


def _varying(node: Expr, slopes: Slopes) -> list[tuple[int, Expr]]:
    """The position and the slope of each argument that is not constant."""
    return [(position, slopes[arg]) for position, arg in enumerate(node.args) if slopes[arg] is not ZERO]


def _of_sum(node: Add, slopes: Slopes) -> Expr:
    return total(slope for _, slope in _varying(node, slopes))


def _of_product(node: Mul, slopes: Slopes) -> Expr:
    terms = []
    for position, slope in _varying(node, slopes):
        factors = list(node.args)
        factors[position] = slope
        terms.append(mul(*factors))
    return total(terms)


def _of_power(node: Pow, slopes: Slopes) -> Expr:
    base, exponent = node.args
    through_base = exponent * base ** (exponent - 1) * slopes[base]
    if slopes[exponent] is ZERO:
        return through_base
    return through_base + node * call("log", base) * slopes[exponent]


def _of_polynomial(node: Polynomial, slopes: Slopes) -> Expr:
    terms = []
    for position, slope in _varying(node, slopes):
        partial = node.fraction.derivative(node.args[position])
        terms.append(partial.to_expr(factored=False) * slope)
    return total(terms)


def _of_part(node: Part, slopes: Slopes) -> Expr:
    primed = replace(node.name, primes=node.name.primes + 1)
    return named(primed, slopes[node.value], *node.shown)


def _of_transform(node: Transform, slopes: Slopes) -> Expr:
    return Transform(node.name, node.order + 1, node.at) * slopes[node.at]


def _of_curve(node: Curve, slopes: Slopes) -> Expr:
    if node.kind == "pdf":
        raise UnsupportedError(f"the density of '{node.name}' need not have a derivative")
    sign = 1 if node.kind == "cdf" else -1
    return sign * Curve(node.name, "pdf", node.at) * slopes[node.at]


def _of_integral(node: Integral, slopes: Slopes) -> Expr:
    """By Leibniz's rule, which would miss a jump that moves inside the integral."""
    for inner in postorder([node.body]):
        if (
            isinstance(inner, Cases)
            and slopes[inner.test] is not ZERO
            and mentions(inner.test, node.variable)
        ):
            raise UnsupportedError("symrel cannot differentiate an integral in which a break moves")
    slope = integral(slopes[node.body], node.variable, node.low, node.high)
    try:
        for end, sign in ((node.high, 1), (node.low, -1)):
            if not is_infinite(end) and slopes[end] is not ZERO:
                slope += sign * node.body_at(end) * slopes[end]
    except UndefinedError:
        return _of_stretched_integral(node, slopes)
    return slope


def _of_stretched_integral(node: Integral, slopes: Slopes) -> Expr:
    """Where the body has no value at an end, every point moves in step with the ends."""
    x, low, high = node.variable, node.low, node.high
    if is_infinite(low) or is_infinite(high) or contains(node.body, Cases, Integral):
        raise UnsupportedError("symrel cannot differentiate an integral whose body is singular at an end")
    stretch = (slopes[high] - slopes[low]) / (high - low)
    pace = slopes[low] + stretch * (x - low)
    return integral(slopes[node.body] + pace * derivative(node.body, x) + stretch * node.body, x, low, high)


def _of_call(node: Call, slopes: Slopes) -> Expr:
    if node.name in ("min", "max"):
        return _of_extreme(node, slopes)
    terms = []
    for position, slope in _varying(node, slopes):
        partial = FUNCTIONS[node.name].partial(position, node.args)
        if partial is None:
            raise UnsupportedError(f"symrel cannot differentiate {node.name} in its argument {position + 1}")
        terms.append(partial * slope)
    return total(terms)


def _of_extreme(node: Call, slopes: Slopes) -> Expr:
    """The slope of the first argument where that wins, and otherwise the slope of the best other one."""
    first = node.args[0]
    rest = call(node.name, *node.args[1:])
    rest_slope = slopes[rest] if rest in slopes else _slope(rest, slopes)
    lead_of_first = first - rest if node.name == "max" else rest - first
    return Cases(lead_of_first, rest_slope, _if_equal(slopes[first], rest_slope, rest_slope), slopes[first])


def _of_cases(node: Cases, slopes: Slopes) -> Expr:
    """Where a moving test is 0, the middle case holds at one point only. The other two give the slope.

    A function of time whose later piece holds from its break on has its derivative from the right there.
    """
    below, middle, above = node.branches
    at_tie = slopes[middle]
    starts_later_piece = middle is above and slopes.get(T) is ONE and slopes[node.test] is ONE
    if slopes[node.test] is not ZERO and not starts_later_piece:
        at_tie = _if_equal(slopes[below], slopes[above], slopes[above])
        at_tie = _if_equal(below, middle, _if_equal(middle, above, at_tie))
    return Cases(node.test, slopes[below], at_tie, slopes[above])


def _if_equal(left: Expr, right: Expr, slope: Expr) -> Expr:
    """Where two pieces meet, the derivative exists only if they agree; 1/0 marks the other case."""
    return slope if left is right else Cases(left - right, UNDEFINED, slope, UNDEFINED)


def _of_root_sum(node: RootSum, slopes: Slopes) -> Expr:
    """By implicit differentiation: a simple root r of p(r, x) moves as dr/dx = -p_x / p_r."""
    root_slope = -slopes[node.polynomial] / derivative(node.polynomial, ROOT)
    body_slope = slopes[node.body] + derivative(node.body, ROOT) * root_slope
    return node.rebuild([node.polynomial, body_slope])


def _of_inverse(node: Inverse, slopes: Slopes) -> Expr:
    """The derivative in time has the transform s F(s) - f(0), and the constant inverts to 0 after time 0."""

    def inverse_of(transform: Expr) -> Expr:
        return node.rebuild([transform, node.time, *node.spreads])

    through_time = inverse_of(FREQUENCY * node.transform) * slopes[node.time]
    return through_time + inverse_of(slopes[node.transform])


def _of_transient(node: Transient, slopes: Slopes) -> Expr:
    return _transient_in_time(node) * slopes[node.time] + _transient_in_entries(node, slopes)


def _transient_in_time(node: Transient) -> Expr:
    """The derivative of exp(M t) is exp(M t) M, so the gains become M . gains."""
    network = node.network
    if node.integrated:
        return transient(network, node.time)
    gains = network.gains
    drifts = []
    for i, row in enumerate(network.edges):
        along_edges = [weight * (gains[j] - gains[i]) for j, weight in row.items()]
        drifts.append(total([*along_edges, -network.exits[i] * gains[i]]))
    return transient(replace(network, gains=tuple(drifts)), node.time)


def _transient_in_entries(node: Transient, slopes: Slopes) -> Expr:
    """The derivative through the network's entries, as the transient of a network twice its size.

    The exponential of [[M, M'], [0, M]] is [[exp M, (exp M)'], [0, exp M]] (Mathias, "A chain rule
    for matrix functions and applications", 1996). Taken between (start, start') and (gains', gains),
    it gives the three terms of the product rule.

    Each half gets a sink for its exits, so that its rows sum to zero: exported code relies on it.
    """
    if all(slopes[entry] is ZERO for entry in node.entries):
        return ZERO
    network = node.network
    sink = network.size
    half = network.size + 1
    # The stored edges include those whose weight is 0 here but whose slope need not be.
    original_edges = node.stored_edges()
    original_edges += [(i, sink, weight) for i, weight in enumerate(network.exits)]
    edges = []
    for i, j, weight in original_edges:
        edges.append((i, j, weight))
        edges.append((i + half, j + half, weight))
        edges.append((i, j + half, slopes[weight]))
        edges.append((i, i + half, -slopes[weight]))  # the diagonal of M'

    start_slopes = [slopes[weight] for weight in network.start]
    gain_slopes = [slopes[gain] for gain in network.gains]
    start = dict(enumerate([*network.start, ZERO, *start_slopes]))
    gains = dict(enumerate([*gain_slopes, ZERO, *network.gains]))
    return transient(Network.of(2 * half, edges, start, gains), node.time, node.integrated)


_RULES: dict[type[Expr], Callable[[Any, Slopes], Expr]] = {
    Add: _of_sum,
    Mul: _of_product,
    Pow: _of_power,
    Polynomial: _of_polynomial,
    Part: _of_part,
    Transform: _of_transform,
    Curve: _of_curve,
    Integral: _of_integral,
    Call: _of_call,
    Cases: _of_cases,
    RootSum: _of_root_sum,
    Inverse: _of_inverse,
    Transient: _of_transient,
    VaryingTransient: varying_slope,
}
