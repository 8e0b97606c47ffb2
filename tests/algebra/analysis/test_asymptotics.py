from fractions import Fraction

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numeric_support import POINT, X, Y, agree, nonzero, num, rates, reference, ring

from symrel.algebra.analysis.asymptotics import exponential_limit, leading_order, leading_term, limit_of
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import (
    FREQUENCY,
    INF,
    ONE,
    PI,
    ZERO,
    Inverse,
    Moment,
    T,
    Transform,
    call,
    exp,
    sqrt,
)
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.walk import substitute
from symrel.errors import UnsupportedError

SHAPES = [
    lambda u: u,
    lambda u: Y + u,
    lambda u: sqrt(u),
    lambda u: 1 - exp(-u),
    lambda u: exp(u) - 1 - u,
    lambda u: call("sin", u) - u,
    lambda u: call("log", 1 + u),
    lambda u: sqrt(1 + u) - 1,
    lambda u: 1 / u - 1 / (exp(u) - 1),
    lambda u: (u**2 + u**3) / (Y + u),
]
factors = st.builds(
    lambda shape, rate, power: shape(num(rate) * X) ** power,
    st.sampled_from(SHAPES),
    rates,
    st.sampled_from([-1, 1, 2]),
)
functions = st.builds(lambda c, first, second: num(c) * first * second, nonzero, factors, factors)
SMALL = Fraction(1, 10**20)


def ratio_at(expr, term, x):
    with mpmath.workdps(150):
        return reference(expr, {**POINT, X: x}) / reference(term, {**POINT, X: x})


@given(functions)
def test_the_ratio_to_the_leading_term_tends_to_one(expr):
    assert agree(ratio_at(expr, leading_term(expr, X), SMALL), 1, 1e-15)


@given(functions)
def test_the_same_at_another_point_and_at_infinity(expr):
    shifted = substitute(expr, {"x": X - 2})
    assert agree(ratio_at(shifted, leading_term(shifted, X, num(2)), 2 + SMALL), 1, 1e-15)
    inverted = substitute(expr, {"x": 1 / X})
    assert agree(ratio_at(inverted, leading_term(inverted, X, INF), 1 / SMALL), 1, 1e-15)


@pytest.mark.parametrize(
    ("expr", "point", "expected"),
    [
        (call("sin", 3 * X) / X, ZERO, num(3)),
        (X / (1 + X), ZERO, ZERO),
        (-1 / X, ZERO, -INF),
        (1 / (X - 1), ONE, INF),
        ((Y - 1) / X, ZERO, (Y - 1) * INF),
        (X**5 * exp(-X), INF, ZERO),
        ((2 * exp(X) + X) / (exp(X) + 1), INF, num(2)),
        (3 + exp(-X) * call("cos", X), INF, num(3)),
        (exp(X) ** 2 - exp(2 * X), ZERO, ZERO),
    ],
)
def test_limits(expr, point, expected):
    assert limit_of(expr, X, point) is expected


def test_a_transient_at_both_ends_of_time():
    node = Transient(ring([X, Y]), T)
    assert is_zero(leading_term(1 - node, T) - X * T)
    assert is_zero(limit_of(node, T, INF) - Y / (X + Y))


def test_an_inverse_transform_near_time_zero():
    node = Inverse((1 - exp(-FREQUENCY)) * 3 / (FREQUENCY + 1) ** 3, T)
    assert leading_order(node, T) == (num("3/2"), num(2))


def test_an_arbitrary_transform_expands_in_its_moments():
    assert is_zero(leading_term(1 - Transform("g", 0, X), X) - Moment("g") * X)


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (exp(1 / X) + 1, 1),
        (exp(-Y / X) / X**3, -1),
        (exp(X), 0),
        (exp((Y - 1) / X), 0),
        (call("cos", 1 / X), 0),
    ],
)
def test_exponential_trends(expr, expected):
    assert exponential_limit(expr, X) is {-1: ZERO, 0: None, 1: INF}[expected]


@pytest.mark.parametrize(
    ("expr", "message"),
    [
        (call("log", X), "no expansion"),
        (call("sin", 1 / X), "no expansion"),
        (exp(-1 / X) * call("sin", 1 / X) + call("Gamma", 1 / X), "no expansion"),
        (X + call("Gamma", ONE / 4) * call("Gamma", 3 * ONE / 4) - sqrt(2) * PI, "cannot tell"),
    ],
)
def test_what_has_no_known_expansion_is_refused(expr, message):
    with pytest.raises(UnsupportedError, match=message):
        leading_term(expr, X)
