"""An integral as a sum over ranges, in each of which the integrand has one formula."""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

from flint import acb

from symrel.algebra.exact.closed_forms import closed_form, has_closed_form
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import (
    INF,
    ONE,
    ZERO,
    Add,
    Call,
    Cases,
    Expr,
    Inverse,
    Mul,
    Num,
    Part,
    Polynomial,
    Pow,
    RootSum,
    Sym,
    exp,
    is_infinite,
    total,
)
from symrel.algebra.expr.integrals import Integral, fresh_variable, integral
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import mentions, postorder, replace, rewrite
from symrel.algebra.numeric.integrals.charts import coefficients, linear_form
from symrel.algebra.numeric.integrals.integrand import CHECKED_FUNCTIONS, dependents
from symrel.algebra.numeric.integrals.separation import Term, separated
from symrel.errors import UnsupportedError

Constant = Callable[[Expr], acb]  # gives the ball of what is free of the variable of integration

# The factors of exp(a (u - y)) grow and fall, and the panels that they need are as many as this.
LARGEST_SPLIT_EXPONENT = 1000


class TooClose(Exception):
    """Two points cannot be told apart at this precision."""


class Range(NamedTuple):
    body: Expr
    low: Expr
    high: Expr


@lru_cache(maxsize=1024)
def opened(node: Integral) -> tuple[Sym, Expr]:
    """A variable of its own, and the integrand in it, written out in the fewest kinds of node."""
    variable = fresh_variable(signed=True)
    length = None if is_infinite(node.low) or is_infinite(node.high) else node.high - node.low
    return variable, written_out(node.body_at(variable), variable, length)


@lru_cache(maxsize=4096)
def can_be_certified(node: Integral) -> bool:
    """Whether all that depends on its variable has bounds in the complex plane."""
    variable, body = opened(node)

    def is_bounded(part: Expr) -> bool:
        match part:
            case Integral():
                return not mentions(part.body, variable) and can_be_certified(part)
            case RootSum():
                return not mentions(part.polynomial, variable)
            case Call():
                return part.name in CHECKED_FUNCTIONS or part.name == "impulse"
        return part is variable or isinstance(part, Add | Mul | Pow | Cases)

    return all(map(is_bounded, dependents(body, variable)))


def written_out(body: Expr, variable: Expr, length: Expr | None = None) -> Expr:
    """With closed forms in time, with no parts, and with `Cases` for minima and maxima.

    `length` is that of the variable's range, if it is finite.
    """

    def plain(node: Expr) -> Expr:
        match node:
            case Part() if mentions(node, variable):
                return node.value
            case Polynomial() if mentions(node, variable):
                return node.spelt()
            case Transient() | Inverse() if mentions(node, variable) and _has_closed_form(node):
                return written_out(closed_form(node), variable)
            case Call(name="min" | "max") if mentions(node, variable):
                return reduce(_smaller if node.name == "min" else _larger, node.args)
            case Integral() if mentions(node, variable):
                own, inner_body = opened(node)
                parts = _without_inner_breaks(Range(inner_body, node.low, node.high), own)
                return total([_with_factors_outside(part, own, variable, length) for part in parts])
        return node

    return rewrite(body, plain)


def _has_closed_form(node: Transient | Inverse) -> bool:
    return isinstance(node, Transient) or has_closed_form(node)


def _smaller(a: Expr, b: Expr) -> Expr:
    return _by_order(a, b, a, b)


def _larger(a: Expr, b: Expr) -> Expr:
    return _by_order(a, b, b, a)


def _by_order(a: Expr, b: Expr, if_less: Expr, otherwise: Expr) -> Expr:
    difference = replace(a, INF, ONE) if is_infinite(a) else a - b
    if isinstance(difference, Num):
        return if_less if difference.value < 0 else otherwise
    return Cases(difference, if_less, otherwise, otherwise)


def _without_inner_breaks(inner: Range, variable: Sym) -> list[Range]:
    """An inner integral whose breaks have moved into its ends, where the outer one can cut at them."""
    body, low, high = inner
    for node in postorder([body], _outside_inner_bodies):
        form = linear_form(node.test, variable) if isinstance(node, Cases) else None
        if isinstance(node, Cases) and form and isinstance(form[1], Num):
            place, direction = -form[0] / form[1], 1 if form[1].value > 0 else -1
            before, after = (replace(body, node, node.branch(side * direction)) for side in (-1, 1))
            first = Range(before, _smaller(low, place), _smaller(high, place))
            second = Range(after, _larger(low, place), _larger(high, place))
            return _without_inner_breaks(first, variable) + _without_inner_breaks(second, variable)
    return [inner]


def _with_factors_outside(inner: Range, variable: Sym, outer: Expr, length: Expr | None) -> Expr:
    """So a convolution with exponentials and powers becomes integrals that depend only on their ends."""

    def split(exponent: Expr) -> Term | None:
        form = linear_form(exponent, outer)
        if form is None or not isinstance(form[1], Num) or not isinstance(length, Num):
            return None
        is_stiff = abs(form[1].value * length.value) > LARGEST_SPLIT_EXPONENT
        return None if is_stiff else Term(exp(form[1] * outer), exp(form[0]))

    terms = separated(inner.body, variable, outer, split) or [Term(ONE, inner.body)]
    return total(
        [factor * integral(function, variable, inner.low, inner.high) for factor, function, _ in terms]
    )


def _outside_inner_bodies(node: Expr) -> Sequence[Expr]:
    if isinstance(node, Inverse | VaryingTransient):
        return (node.time,)
    return (node.low, node.high) if isinstance(node, Integral) else node.args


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
    """Cut wherever a test that is linear in the variable changes its sign. Other tests stay.

    >>> from symrel.algebra.expr.graph import T
    >>> from symrel.algebra.numeric.balls import ball
    >>> ramp = Range(Cases(T - 2, T, T, ZERO), ZERO, INF)
    >>> smooth_ranges(ramp, T, ball) == [Range(T, ZERO, Num(2))]
    True
    """
    if whole.body is ZERO:
        return []
    for node in postorder([whole.body], _outside_inner_bodies):
        is_impulse = isinstance(node, Call) and node.name == "impulse"
        if not (is_impulse or isinstance(node, Cases)):
            continue
        pieces = _signs(node.args[0], whole, variable, constant)
        if (
            is_impulse
            and mentions(node, variable)
            and (len(pieces) != 1 or _is_at_an_end(node, whole, variable))
        ):
            raise UnsupportedError("symrel cannot integrate the density of this fixed time")
        if pieces:
            ranges = []
            for low, high, sign in pieces:
                branch = node.branch(sign) if isinstance(node, Cases) else ZERO
                ranges += smooth_ranges(
                    Range(replace(whole.body, node, branch), low, high), variable, constant
                )
            return ranges
    return [whole]


def _is_at_an_end(impulse: Expr, whole: Range, variable: Expr) -> bool:
    ends = (end for end in (whole.low, whole.high) if not is_infinite(end))
    return any(is_zero(replace(impulse.args[0], variable, end)) for end in ends)


def _signs(test: Expr, whole: Range, variable: Expr, constant: Constant) -> list[tuple[Expr, Expr, int]]:
    """The ends of the pieces, with the sign of the test in each. There are none unless it is linear."""
    found = coefficients(test, variable)
    if found is None or len(found) > 2:
        return []
    offset, slope = [*found, ZERO][:2]
    direction = compare(slope, ZERO, constant)
    if direction == 0:
        return [(whole.low, whole.high, compare(offset, ZERO, constant))]
    place = -offset / slope
    at_low, at_high = compare(whole.low, place, constant), compare(whole.high, place, constant)
    if at_low < 0 < at_high:
        return [(whole.low, place, -direction), (place, whole.high, direction)]
    return [(whole.low, whole.high, direction * (at_low or at_high))]
