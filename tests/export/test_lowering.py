"""Lowering keeps values, rounds constants once, and refuses what code cannot compute."""

import math

import mpmath
import pytest
from export.references import as_function, assert_close, exact, graphs, network_of, value_of
from hypothesis import given
from support import at_time, generator, real

from symrel.algebra.expr.graph import (
    FREQUENCY,
    INF,
    ROOT,
    Call,
    Cases,
    Inverse,
    Moment,
    Mul,
    Num,
    Pow,
    RootSum,
    Sym,
    T,
    Transform,
    call,
    exp,
    sqrt,
)
from symrel.algebra.expr.network import Transient
from symrel.errors import UnsupportedError
from symrel.export.lowering import Lowering

a, b = Sym("a"), Sym("b")
CYCLE = {(0, 1): 1, (1, 2): 2, (2, 0): 3}


@given(graphs(steps=6))
def test_lowering_keeps_the_value(results):
    lower, point = Lowering(), {a: "0.7", b: "1.3"}
    for expr in results:
        assert_close(value_of(lower(expr), point), value_of(expr, point), 1e-13)


@pytest.mark.parametrize(
    "constant", [exp(exact("1e-20")) - 1, sqrt(10**24 + 1) - 10**12, call("log", 1 + exact("1e-25"))]
)
def test_a_constant_that_cancels_is_the_nearest_double(constant):
    assert Lowering()(Mul(constant, a)) is Mul(exact(float(value_of(constant, {}))), a)


def test_a_branch_without_a_value_spoils_no_other():
    function = as_function(Cases(a - 1, -INF, Pow(Num(0), Num(-1)), 2 * a), "a")
    assert (function(0), function(3)) == (-math.inf, 6)
    assert math.isnan(function(1))


def test_a_rational_transform_is_inverted():
    function = as_function(Inverse(1 / (FREQUENCY + a) ** 2, T), "t", "a")
    assert_close(function(2, 3), 2 * mpmath.exp(-6))


def test_a_sum_over_real_and_complex_roots():
    function = as_function(RootSum(ROOT**3 + 2 * ROOT**2 + 3 * ROOT + 1, ROOT * exp(ROOT * T)), "t")
    roots = mpmath.polyroots([1, 2, 3, 1])
    for time in (0, 0.5, 20):
        assert_close(function(time), sum(root * mpmath.exp(root * time) for root in roots).real)


def test_each_numeric_chain_becomes_one_function_of_time():
    first, second = (Transient(network_of(3, CYCLE, {state: 1}), a * T) for state in (1, 2))
    lower = Lowering()
    lower(first + second)
    assert lower(first) is Call("symrel_curve_1", a * T)
    assert [regions.name for regions in lower.regions] == ["symrel_curve_1", "symrel_curve_2"]
    reference = at_time(generator(3, CYCLE), {1: 1, 2: 5}, real("0.75"))
    assert_close(as_function(first + 5 * second, "t", "a")(0.25, 3), reference)


def test_irrational_rates_are_rounded_inside_the_matrix():
    function = as_function(Transient(network_of(3, CYCLE, {2: 1}, scale=exp(1)), T), "t")
    assert_close(function(0.5), at_time(generator(3, CYCLE), {2: 1}, mpmath.e / 2))


@pytest.mark.parametrize(
    ("expr", "message"),
    [
        (a * Moment("repair"), "the clock 'repair' is general"),
        (Transform("repair", 0, a), "the clock 'repair' is general"),
        (Inverse(exp(-FREQUENCY) / (FREQUENCY + a), T), "needs numeric inversion"),
        (RootSum(ROOT**3 + a * ROOT + 1, exp(ROOT * T)), "give them values"),
        (a * exp(1000), "too large for double precision"),
        (Transient(network_of(601, {(0, 1): 1}, {1: 1}), T), "601 states, above the limit of 600"),
    ],
)
def test_refusals(expr, message):
    with pytest.raises(UnsupportedError, match=message):
        Lowering()(expr)
