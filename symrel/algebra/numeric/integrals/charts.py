"""Changes of variable, tidied so that balls stay narrow.

Near infinity, and near an end where the integrand is not analytic, the distance to the end is e^y or
e^-y. Powers of that distance then become exponentials, which have no branch point.
"""

from functools import lru_cache
from itertools import zip_longest
from math import prod
from typing import cast

from symrel.algebra.expr.graph import (
    ONE,
    ZERO,
    Add,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    call,
    exp,
    factors_of,
    mul,
    terms_of,
    total,
)
from symrel.algebra.expr.walk import mentions, replace, rewrite

HIGHEST_DEGREE = 6  # of a polynomial that is expanded


def coefficients(expr: Expr, variable: Expr) -> list[Expr] | None:
    """Constant first, if it is written as a polynomial of low degree.

    >>> from symrel.algebra.expr.graph import T
    >>> [int(each.value) for each in coefficients(1 - (1 - T) ** 2, T)], coefficients(exp(T), T)
    ([0, 2, -1], None)
    """
    if expr is variable:
        return [ZERO, ONE]
    if not mentions(expr, variable):
        return [expr]
    operands = expr.args
    if isinstance(expr, Pow):
        count = expr.exponent.integer if isinstance(expr.exponent, Num) else None
        if count is None or not 0 < count <= HIGHEST_DEGREE:
            return None
        operands = (expr.base,) * count
    elif not isinstance(expr, Add | Mul):
        return None
    result: list[Expr] = [ZERO if isinstance(expr, Add) else ONE]
    for operand in operands:
        other = coefficients(operand, variable)
        if other is None:
            return None
        if isinstance(expr, Add):
            result = [a + b for a, b in zip_longest(result, other, fillvalue=ZERO)]
        else:
            result = _polynomial_product(result, other)
    return result if len(result) <= HIGHEST_DEGREE + 1 else None


def _polynomial_product(first: list[Expr], second: list[Expr]) -> list[Expr]:
    result: list[Expr] = [ZERO] * (len(first) + len(second) - 1)
    for i, a in enumerate(first):
        for j, b in enumerate(second):
            result[i + j] += total([left * right for left in terms_of(a) for right in terms_of(b)])
    return result


def linear_form(expr: Expr, variable: Expr) -> tuple[Expr, Expr] | None:
    """The a and b of a + b * variable, if the variable stands in it just so."""
    found = coefficients(expr, variable)
    return (found[0], found[1]) if found and len(found) == 2 and found[1] is not ZERO else None


@lru_cache(maxsize=1024)
def moved(body: Expr, variable: Sym, point: Expr) -> Expr:
    """The body at a point that is linear in the variable. A sum that is 0 at 0 no longer cancels there."""

    def tidied(node: Expr) -> Expr:
        found = coefficients(node, variable) if isinstance(node, Add) else None
        if found is None or (len(found) > 2 and found[0] is not ZERO):
            return node
        return total([coefficient * variable**degree for degree, coefficient in enumerate(found)])

    return rewrite(replace(body, variable, point), tidied)


def at_exponential(body: Expr, variable: Sym, sign: int) -> Expr:
    """The body at exp(sign y). The same symbol stands for y."""
    return with_exponentials_gathered(replace(body, variable, exp(sign * variable)), variable)


@lru_cache(maxsize=1024)
def over_logarithm(body: Expr, variable: Sym, sign: int) -> Expr:
    """The integrand in y, where the variable is exp(sign y). The same symbol stands for y.

    >>> from symrel.algebra.expr.graph import T, sqrt
    >>> over_logarithm(1 / sqrt(T), T, -1) is exp(-T / 2)
    True
    """
    distance = exp(sign * variable)
    terms = terms_of(at_exponential(body, variable, sign))
    return with_exponentials_gathered(total([term * distance for term in terms]), variable)


def with_exponentials_gathered(expr: Expr, variable: Expr) -> Expr:
    """For real y, with the factors exp(k y) of each product merged, and taken out of powers and logarithms.

    Over a wide range of y the ball of exp(k y) holds 0, and what is left without it does not.
    """

    def tidied(node: Expr) -> Expr:
        is_logarithm = isinstance(node, Call) and node.name == "log"
        if not (is_logarithm or isinstance(node, Mul | Pow)):
            return node
        if isinstance(node, Mul):
            rates = [_rate(factor, variable) for factor in node.args]
            others = [factor for factor, rate in zip(node.args, rates, strict=True) if rate is ZERO]
            return mul(*others, exp(total(rates) * variable))
        rate, rest = leading_exponential(node.args[0], variable)
        if rate is ZERO:
            return node
        if isinstance(node, Pow):
            return rest**node.exponent * exp(rate * node.exponent * variable)
        return call("log", rest) + rate * variable

    return rewrite(expr, tidied)


def leading_exponential(expr: Expr, variable: Expr) -> tuple[Expr, Expr]:
    """The k and r of exp(k y) r, where k is the largest rational rate of a term."""
    rates, rests = [], []
    for term in terms_of(expr):
        own = [factor for factor in factors_of(term) if isinstance(_rate(factor, variable), Num)]
        rates.append(total([_rate(factor, variable) for factor in own]))
        others = (
            factor for factor in factors_of(term) if factor not in own or _rate(factor, variable) is ZERO
        )
        rests.append(prod(others, start=ONE))
    largest = max(rates, key=lambda rate: cast(Num, rate).value)
    scaled = [rest * exp((rate - largest) * variable) for rate, rest in zip(rates, rests, strict=True)]
    return largest, total(scaled)


def _rate(factor: Expr, variable: Expr) -> Expr:
    """The k of exp(k y), and 0 for any other factor."""
    if not (isinstance(factor, Call) and factor.name == "exp") or variable not in factors_of(factor.args[0]):
        return ZERO
    rate = factor.args[0] / variable
    return ZERO if mentions(rate, variable) else rate
