"""Typed laws beyond the conditions of their results, and with parameters that overflow a Gamma function."""

import math

import mpmath
import pytest
from export.references import as_function, assert_all_close, assert_close
from export.runners import RUNNERS, values_in

import symrel
from symrel.algebra.expr.graph import Sym, call
from symrel.export import self_check

a, b = Sym("a"), Sym("b")
LOG_LOGISTIC = {"cdf": "1/(1 + (t/a)^(-b))"}
LOMAX = {"survival": "(1 + t/a)^(-b)"}
BURR = {"survival": "(1 + t^a)^(-b)"}


@pytest.fixture(autouse=True)
def short_self_check(monkeypatch):
    monkeypatch.setattr(self_check, "STEPS", 100)


def unit(law, *more_transitions, a=2, b=3):
    transitions = ["up -> down: f", *more_transitions]
    return symrel.Model(
        parameters={"a": a, "b": b}, clocks={"f": law}, transitions=transitions, initial="up", up=["up"]
    )


@pytest.mark.parametrize(
    ("law", "mean"),
    [(LOG_LOGISTIC, math.pi), (LOMAX, 2), ({"cdf": "exp(-(a/t)^b)"}, 2 * math.sqrt(math.pi))],
)
def test_an_infinite_mean_is_no_number(law, mean):
    function = unit(law).function("mttf", symbolic=True, gradient=True)
    assert_close(function(2, 2), mean)
    for shape in (0.4, 0.8, 1):
        assert all(map(math.isnan, [function(2, shape), *function.gradient(2, shape)]))


def test_an_availability_rests_on_the_mean():
    function = unit(LOMAX, "down -> up: 1").function("availability", symbolic=True)
    assert_close(function(2, 2), 2 / 3)
    assert math.isnan(function(2, 0.4))


def test_what_needs_no_mean_keeps_its_value():
    reliability = unit(LOG_LOGISTIC).function("reliability(t)", symbolic=True)
    assert_close(reliability(6, 2, 0.4), 1 / (1 + 3**0.4))
    raced = unit(LOMAX, "up -> down: 1").function("mttf", symbolic=True)
    for shape in (0.4, 1):
        true = mpmath.quad(lambda x, shape=shape: mpmath.exp(-x) / (1 + x / 2) ** shape, [0, mpmath.inf])
        assert_close(raced(2, shape), true)


def test_break_points_keep_their_order():
    law = {"hazard": "cases(t - a, 1, 1, cases(t - b, 2, 2, 3))"}
    function = unit(law).function("reliability(t)", symbolic=True)
    assert_close(function(3, 1, 2), math.exp(-6))
    assert math.isnan(function(3, 2, 1))


def test_an_equation_between_parameters_holds_up_to_rounding():
    law = {"density": "a*exp(-t) + b*exp(-3*t)"}
    function = unit(law, a=0.5, b=1.5).function("mttf", symbolic=True)
    for share in (0.1, 0.3, 0.7, 0.9):
        assert_close(function(share, 3 * (1 - share)), share + (1 - share) / 3)
    assert math.isnan(function(0.5, 1.6))


@pytest.mark.parametrize("k", [3, 29, 31, 172, 200, 1e6, 1e12])
def test_means_that_are_beta_functions(k):
    with mpmath.workdps(40):
        burr, kumaraswamy = k * mpmath.beta(k - 0.5, 1.5), k * mpmath.beta(3, k)
    assert_close(unit(BURR).function("mttf", symbolic=True)(2, k), burr)
    assert_close(
        unit({"survival": "(1 - min(t, 1)^a)^b"}).function("mttf", symbolic=True)(0.5, k), kumaraswamy
    )


@pytest.mark.parametrize("k", [200, 200.5])
def test_a_large_parameter_that_is_a_number(k):
    assert_close(unit(BURR, b=k).function("mttf", free=["a"])(2), k * mpmath.beta(k - 0.5, 1.5))


@pytest.mark.parametrize("language", RUNNERS)
def test_gamma_ratios_in_every_language(language, tmp_path):
    beta = call("Gamma", a) * call("Gamma", b) / call("Gamma", a + b)
    points = [(2, 3), (2.5, 500), (500, 2.5), (100, 120)]
    rows = values_in(language, tmp_path, [beta, -(beta**2)], ("a", "b"), points)
    for values, point in zip(rows, points, strict=True):
        assert_all_close(values, [mpmath.beta(*point), -(mpmath.beta(*point) ** 2)])


def test_a_divisor_that_overflows_gives_no_zero():
    function = as_function(call("Gamma", a) / (call("Gamma", b) + 1), "a", "b")
    assert_close(function(4, 3), 2)
    assert math.isnan(function(171, 172))


def test_a_generalized_pareto_law_becomes_exponential():
    function = unit({"survival": "(1 + a*t/b)^(-1/a)"}, a=0.25).function("reliability(t)", symbolic=True)
    assert_all_close(function(2, [0, 1e-15, 1], 4), [math.exp(-0.5), math.exp(-0.5), 2 / 3])
