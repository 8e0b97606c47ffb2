"""An integral as a sum over ranges in which the integrand has one formula, each in a suitable variable.

Near infinity, and near an end where the integrand is not analytic, the distance to the end is e^y or
e^-y. Powers of that distance then become exponentials, which have no branch point.
"""

from collections.abc import Callable
from functools import lru_cache, reduce
from itertools import pairwise
from typing import NamedTuple

from flint import acb

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import (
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
    Polynomial,
    Pow,
    Sym,
    call,
    exp,
    factors_of,
    is_infinite,
    mul,
    terms_of,
    total,
)
from symrel.algebra.expr.walk import mentions, postorder, replace, rewrite
from symrel.errors import UnsupportedError

Constant = Callable[[Expr], acb]


class TooClose(Exception):
    """Two points cannot be put in order at this precision."""


class Range(NamedTuple):
    body: Expr
    low: Expr
    high: Expr


def in_plain_nodes(body: Expr, variable: Expr) -> Expr:
    """Without parts and packed polynomials in the variable, and with `Cases` for its minima and maxima."""

    def plain(node: Expr) -> Expr:
        is_extreme = isinstance(node, Call) and node.name in ("min", "max")
        if not (is_extreme or isinstance(node, Part | Polynomial)) or not mentions(node, variable):
            return node
        if isinstance(node, Part):
            return node.value
        if isinstance(node, Polynomial):
            return node.spelt()
        if node.data == "min":
            return reduce(lambda a, b: Cases(a - b, a, a, b), node.args)
        return reduce(lambda a, b: Cases(a - b, b, a, a), node.args)

    return rewrite(body, plain)


def linear_form(expr: Expr, variable: Expr) -> tuple[Expr, Expr] | None:
    """The a and b of a + b * variable, if it is written as a linear function.

    >>> from symrel.algebra.expr.graph import T
    >>> linear_form(3 * (T - 2), T) == (Num(-6), Num(3)), linear_form(T**2, T)
    (True, None)
    """
    if expr is variable:
        return ZERO, ONE
    varying = [arg for arg in expr.args if mentions(arg, variable)]
    if not varying:
        return expr, ZERO
    fixed = [arg for arg in expr.args if arg not in varying]
    if not (isinstance(expr, Add) or (isinstance(expr, Mul) and len(varying) == 1)):
        return None
    forms = [form for arg in varying if (form := linear_form(arg, variable))]
    if len(forms) < len(varying):
        return None
    offsets, slopes = zip(*forms, strict=True)
    if isinstance(expr, Add):
        return total([*fixed, *offsets]), total(list(slopes))
    return total([mul(*fixed, term) for term in terms_of(offsets[0])]), mul(*fixed, slopes[0])


def compare(first: Expr, second: Expr, constant: Constant) -> int:
    """The sign of their difference. Either may be infinite."""
    if first is second:
        return 0
    if is_infinite(first) or is_infinite(second):
        first, second = (replace(end, INF, ONE) if is_infinite(end) else ZERO for end in (first, second))
    difference = constant(first - second).real
    if difference > 0 or difference < 0:
        return 1 if difference > 0 else -1
    if difference.is_zero() or is_zero(first - second):
        return 0
    raise TooClose


def smooth_ranges(whole: Range, variable: Expr, constant: Constant) -> list[Range]:
    """Cut wherever a test that is linear in the variable changes its sign. Other tests stay."""
    for node in postorder([whole.body]):
        is_impulse = isinstance(node, Call) and node.name == "impulse"
        if not (is_impulse or isinstance(node, Cases)):
            continue
        form = linear_form(node.args[0], variable)
        if form is None or form[1] is ZERO:
            continue
        direction = compare(form[1], ZERO, constant)
        if direction == 0:
            continue
        place = -form[0] / form[1]
        sides = compare(whole.low, place, constant), compare(whole.high, place, constant)
        if is_impulse and sides[0] * sides[1] <= 0:
            raise UnsupportedError("symrel cannot integrate the density of this fixed time")
        ends = [whole.low, place, whole.high] if sides == (-1, 1) else [whole.low, whole.high]
        signs = sides if sides == (-1, 1) else [sides[0] or sides[1]]
        ranges = []
        for (low, high), side in zip(pairwise(ends), signs, strict=True):
            branch = node.branch(side * direction) if isinstance(node, Cases) else ZERO
            ranges += smooth_ranges(Range(replace(whole.body, node, branch), low, high), variable, constant)
        return ranges
    return [] if whole.body is ZERO else [whole]


@lru_cache(maxsize=1024)
def moved(body: Expr, variable: Sym, point: Expr) -> Expr:
    """The body at a point that is linear in the variable, tidied so that no distance cancels."""

    def tidied(node: Expr) -> Expr:
        form = linear_form(node, variable) if isinstance(node, Add) else None
        return form[0] + form[1] * variable if form else node

    return rewrite(replace(body, variable, point), tidied)


@lru_cache(maxsize=1024)
def at_exponential(body: Expr, variable: Sym, sign: int) -> Expr:
    """The body at exp(sign y), where y takes the place of the variable.

    >>> from symrel.algebra.expr.graph import T, sqrt
    >>> at_exponential(sqrt(T) + call("log", T), T, -1) is exp(-T / 2) - T
    True
    """

    def logarithm(node: Expr) -> tuple[Expr, Expr] | None:
        """The c and u of c exp(u), if u is a rational multiple of y."""
        varying = [factor for factor in factors_of(node) if mentions(factor, variable)]
        if not all(isinstance(factor, Call) and factor.name == "exp" for factor in varying):
            return None
        exponent = total([factor.args[0] for factor in varying])
        if not varying or not isinstance(exponent / variable, Num):
            return None
        return mul(*(factor for factor in factors_of(node) if factor not in varying)), exponent

    def tidied(node: Expr) -> Expr:
        if isinstance(node, Pow) and (form := logarithm(node.args[0])):
            return form[0] ** node.exponent * exp(form[1] * node.exponent)
        if isinstance(node, Call) and node.name == "log" and (form := logarithm(node.args[0])):
            return call("log", form[0]) + form[1]
        return node

    return rewrite(replace(body, variable, exp(sign * variable)), tidied)
