"""The places where an integrand breaks, peaks or falls steeply, as formulas in its parameters.

No rule that only samples a function can be sure to find a narrow peak or a short piece. So the range is cut
at these places, where the rule's nodes then crowd. One that is not needed costs only time, and one that is
out of the range or has no real value is passed over when the code runs.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import (
    ONE,
    ZERO,
    Add,
    Bound,
    Call,
    Cases,
    Expr,
    Mul,
    Num,
    Part,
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
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.printing import plain, split_sign
from symrel.algebra.expr.walk import mentions, postorder, replace, symbols_of
from symrel.errors import UndefinedError, UnsupportedError

_GENTLE_POWER = 4  # a higher power rises too steeply to be left to the rule


class Line(NamedTuple):
    """slope (x - zero)"""

    slope: Expr
    zero: Expr


def as_line(node: Add, x: Sym) -> Line | None:
    """If x stands in only one term, and has a number for its factor there."""
    terms = [term for term in node.args if mentions(term, x)]
    slope = terms[0] / x
    if len(terms) > 1 or not isinstance(slope, Num):
        return None
    return Line(slope, total(term for term in node.args if term is not terms[0]) / -slope)


def landmarks(body: Expr, x: Sym) -> list[Expr]:
    """A break that cannot be solved for is refused, since the rule could step over it.

    >>> x, k, eta = Sym("x"), Sym("k"), Sym("eta")
    >>> [plain(place) for place in landmarks(exp(-((x / eta) ** k)) * call("max", x, 3), x)]
    ['eta', '3']
    """
    places: list[Expr] = []
    for node in postorder([body]):
        if not mentions(node, x):
            continue
        for test in _tests(node):
            places += _breaks(test, x)
        for side, value in _turning_points(node, x):
            places += _solutions(side, value, x) or []
    return list(dict.fromkeys(place for place in places if not _has_bound_variable(place)))


def _tests(node: Expr) -> list[Expr]:
    """The expressions at whose zeros the node passes from one formula to another."""
    if isinstance(node, Cases):
        return [node.test]
    if isinstance(node, Call) and node.name in ("min", "max"):
        return [left - right for left, right in combinations(node.args, 2)]
    if isinstance(node, Integral):
        return _tests_at_the_ends(node)
    return []


def _tests_at_the_ends(inner: Integral) -> list[Expr]:
    """An inner integral changes its formula where one of its own breaks meets another, or meets an end."""
    y = fresh_variable(signed=True)
    tests = [test for node in postorder([inner.body_at(y)]) for test in _tests(node)]
    breaks = [place for test in tests for place in _breaks(test, y)]
    ends = [end for end in (inner.low, inner.high) if not is_infinite(end)]
    return [left - right for left, right in combinations([*breaks, *ends], 2) if left in breaks]


def _breaks(test: Expr, x: Sym) -> list[Expr]:
    if not mentions(test, x) or _has_bound_variable(test):
        return []
    for node in postorder([test]):
        if mentions(node, x) and (choices := _choices(node)):
            return [place for choice in choices for place in _breaks(replace(test, node, choice), x)]
    places = _solutions(test, ZERO, x)
    if places is None:
        shown = plain(replace(test, x, Sym("x")))
        raise UnsupportedError(f"an integrand breaks where {shown} = 0, which symrel cannot solve for x")
    return places


def _choices(node: Expr) -> tuple[Expr, ...]:
    if isinstance(node, Cases):
        return node.branches
    return node.args if isinstance(node, Call) and node.name in ("min", "max") else ()


def _turning_points(node: Expr, x: Sym) -> Iterator[tuple[Expr, Expr]]:
    """Equations that hold where the node turns from small to large."""
    match node:
        case Add():
            yield node, ZERO  # the centre of a normal density, or the end of a convolution
            constant = total(term for term in node.args if not mentions(term, x))
            if constant is not ZERO and _is_steep(node, x):
                yield node - constant, constant
        case Call(name="exp", args=(exponent,)):
            for term in terms_of(exponent):
                if _is_steep(term, x):
                    yield split_sign(term)[1], ONE
            yield from _vertex(exponent, x)
        case Call(name="upper_gamma", args=(shape, argument)):
            yield argument, shape
        case Mul():
            yield from _gamma_peaks(node, x)


def _vertex(exponent: Expr, x: Sym) -> Iterator[tuple[Expr, Expr]]:
    """The peak of a normal density whose square has been multiplied out."""
    signs = {split_sign(term)[0] for term in terms_of(exponent) if mentions(term, x)}
    if len(signs) > 1:
        with suppress(UnsupportedError):
            yield derivative(exponent, x), ZERO


def _gamma_peaks(product: Mul, x: Sym) -> Iterator[tuple[Expr, Expr]]:
    """u^p exp(-u) is greatest at u = p."""
    powers = [factor.args[1] for factor in product.args if _is_steep_power(factor, x)]
    for factor in product.args:
        if isinstance(factor, Call) and factor.name == "exp":
            for term in terms_of(factor.args[0]):
                if mentions(term, x) and not _is_steep(term, x):
                    yield from ((-term, power) for power in powers)


def _is_steep_power(node: Expr, x: Sym) -> bool:
    if not isinstance(node, Pow) or not mentions(node, x):
        return False
    return not isinstance(node.exponent, Num) or abs(node.exponent.value) > _GENTLE_POWER


def _is_steep(node: Expr, x: Sym) -> bool:
    """Whether a term of it has a high power of x, or grows exponentially."""
    for factor in (factor for term in terms_of(node) for factor in factors_of(term)):
        is_exp = isinstance(factor, Call) and factor.name == "exp" and mentions(factor, x)
        grows = is_exp and not split_sign(factor.args[0])[0]
        if grows or _is_steep_power(factor, x) or (isinstance(factor, Add) and _is_steep(factor, x)):
            return True
    return False


def _solutions(side: Expr, value: Expr, x: Sym) -> list[Expr] | None:
    """Of side = value, by undoing one operation after another. None if that does not lead to x."""
    if side is x:
        return [value]
    if not mentions(side, x) or mentions(value, x):
        return None
    try:
        equations = _undone(side, value, x)
    except UndefinedError:
        return []
    if equations is None:
        return None
    found = [_solutions(inner, target, x) for inner, target in equations]
    return None if None in found else [place for places in found for place in places or ()]


def _undone(side: Expr, value: Expr, x: Sym) -> list[tuple[Expr, Expr]] | None:
    moving = [arg for arg in side.args if mentions(arg, x)]
    fixed = [arg for arg in side.args if arg not in moving]
    match side, moving:
        case Part(), _:
            return [(side.value, value)]
        case Add(), [term]:
            return [(term, value - total(fixed))]
        case Add(), _:
            return _polynomial_roots(side - value, x)
        case Mul(), [factor]:
            return [(factor, value / mul(*fixed))]
        case Mul(), _ if value is ZERO:
            return [(factor, ZERO) for factor in moving]
        case Pow(), [base] if base is side.base:
            return [(base, root) for root in _roots(value, side.exponent)]
        case Pow(), [exponent]:
            return [(exponent, call("log", value) / call("log", side.base))]
        case Call(name="exp"), [exponent]:
            return [(exponent, call("log", value))]
        case Call(name="log"), [argument]:
            return [(argument, exp(value))]
    return None


def _roots(value: Expr, degree: Expr) -> list[Expr]:
    """The real ones. A base under a power that is not whole is not negative."""
    whole = degree.integer if isinstance(degree, Num) else None
    if value is ZERO:
        return [] if split_sign(degree)[0] else [ZERO]
    negative, size = split_sign(value)
    if whole is not None and whole % 2:
        return [-(size ** (1 / degree)) if negative else size ** (1 / degree)]
    if negative and not symbols_of(value):
        return []
    root = value ** (1 / degree)
    return [root] if whole is None else [root, -root]


def _polynomial_roots(difference: Expr, x: Sym) -> list[tuple[Expr, Expr]] | None:
    """Up to the second degree."""
    with suppress(UnsupportedError, UndefinedError):
        slope = derivative(difference, x)
        if slope is ZERO:
            return []
        curvature = derivative(slope, x)
        if not mentions(curvature, x):
            c, b = replace(difference, x, ZERO), replace(slope, x, ZERO)
            if curvature is ZERO:
                return [(x, -c / b)]
            return [(x, (root - b) / curvature) for root in _roots(b**2 - 2 * curvature * c, Num(2))]
    return None


def _has_bound_variable(expr: Expr) -> bool:
    """Whether it comes from inside an inner integral, and depends on the variable of that."""
    outside = postorder([expr], lambda node: node.args[1:] if isinstance(node, Integral) else node.args)
    return any(isinstance(node, Bound) for node in outside)
