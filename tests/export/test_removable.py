"""Closed forms at and beside the zeros of their divisors, and tails of laws typed by their distribution."""

import math

import mpmath
import pytest
from export.references import as_function, assert_all_close, assert_close
from export.runners import RUNNERS, values_in

import symrel
from symrel.algebra.expr.graph import Sym, T, call, exp
from symrel.export import self_check
from symrel.export.removable import Removal

a, b = Sym("a"), Sym("b")
DISTANCES = (0, 1e-15, 1e-12, 1e-7, 1e-3, 0.5, 3)


def unit(b=2, **law):
    transitions = ["up -> down: f"]
    return symrel.Model(
        parameters={"a": 1.3, "b": b}, clocks={"f": law}, transitions=transitions, initial="up", up=["up"]
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("text", "hazard", "pole"),
    [
        ("a/(1 + t)^b", lambda x, b: 1 / (1 + x) ** b, 1),
        ("t + a/(1 + b*t)", lambda x, b: x + 1 / (1 + b * x), 0),
        ("a*exp(b*t)", lambda x, b: mpmath.exp(b * x), 0),
        ("a*(1 + sin(b*t))", lambda x, b: 1 + mpmath.sin(b * x), 0),
    ],
)
def test_a_hazard_whose_integral_divides_by_a_parameter(text, hazard, pole):
    function = unit(b=0.5, hazard=text).function("reliability(t)", symbolic=True)
    for value in (pole + distance for distance in DISTANCES):
        load = mpmath.quad(lambda x, value=value: hazard(x, mpmath.mpf(value)), [0, 1.5])
        assert_close(function(1.5, 1, value), mpmath.exp(-load))


@pytest.mark.parametrize(
    ("closed", "body"),
    [
        ((exp(-a * T) - exp(-b * T)) / (b - a), lambda x, b: mpmath.exp(-b * x - (2 - x))),
        (
            exp(-a * T) / (b - a) ** 2 - exp(-b * T) / (a - b) ** 2 + T * exp(-b * T) / (a - b),
            lambda x, b: x * mpmath.exp(-b * x - (2 - x)),
        ),
    ],
)
def test_convolutions_with_equal_rates(closed, body):
    function = as_function(closed, "t", "a", "b")
    for rate in (1 + distance for distance in (*DISTANCES, -1e-9, 300)):
        true = mpmath.quad(lambda x, rate=rate: body(x, mpmath.mpf(rate)), [0, 0.1, 2])
        assert_close(function(2, 1, rate), true)


@pytest.mark.parametrize("language", RUNNERS)
def test_slopes_in_every_language(language, tmp_path):
    forms = [
        (exp(-a * T) - exp(-(a + b) * T)) / b,
        (1 + b * T) ** (-a / b),
        (1 - call("cos", b * T)) / b + call("sin", b * T) / b,
        (exp(b * T) - 1 - b * T) / b**2,
    ]
    for values in values_in(language, tmp_path, forms, ("t", "a", "b"), [(3, 1, 0), (3, 1, 1e-15)]):
        assert_all_close(values, [3 * math.exp(-3), math.exp(-3), 3, 4.5])


def test_a_gradient_at_the_pole():
    function = unit(hazard="a*exp(b*t)").function("reliability(t)", symbolic=True, gradient=True)
    assert_all_close(function.gradient(1, 1, 0), [-math.exp(-1), -math.exp(-1) / 2])
    function = unit(hazard="a/(1 + b*t)").function("reliability(t)", symbolic=True, gradient=True)
    for near in (0, 1e-14):
        assert_all_close(function.gradient(1, 1, near), [-math.exp(-1), math.exp(-1) / 2])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("hazard", ["a*exp(b*t)", "a + b*t"])
def test_a_life_that_stops_ageing_has_the_mean_of_an_exponential_one(hazard):
    assert_all_close(unit(hazard=hazard).function("mttf", symbolic=True)(4, [0, 1e-14]), [0.25, 0.25])


def test_a_quotient_without_a_stable_form_has_no_value_beside_its_pole():
    function = as_function((call("erf", a) - call("erf", b)) / (a - b), "a", "b")
    assert math.isnan(function(1, 1 + 1e-12))
    assert_close(function(1, 2), mpmath.erf(2) - mpmath.erf(1))


def test_the_self_check_finds_a_pole_that_is_left(monkeypatch):
    monkeypatch.setattr(Removal, "stable", lambda *arguments: None)
    with pytest.warns(symrel.ModelWarning, match=r"a = 1.3, b = 1\)"):
        unit(b=0.5, hazard="a/(1 + t)^b").function("reliability(t)", symbolic=True)


@pytest.mark.parametrize("cdf", ["1/(1 + (t/a)^(-b))", "t^b/(a^b + t^b)"])
def test_the_tail_of_a_log_logistic_law(cdf, monkeypatch):
    monkeypatch.setattr(self_check, "STEPS", 100)
    mean = unit(cdf=cdf).function("mttf", symbolic=True)
    for shape in (1.2, 1.5, 2):
        assert_close(mean(3, shape), 3 * mpmath.pi / shape / mpmath.sin(mpmath.pi / shape))
    assert_all_close(unit(cdf=cdf).function("reliability(t)", symbolic=True)([0, 1e4], 2, 5), [1, 3.2e-19])


def test_a_shape_that_the_measure_hides_is_tried_as_a_shape():
    assert_close(unit(survival="min(1, (a/t)^b)").function("mttf", symbolic=True)(2, 3), 3)


def test_a_typed_law_with_two_shapes_is_checked_to_the_end():
    function = unit(cdf="(1 - exp(-t^b))^a").function("reliability(t)", symbolic=True)
    assert_close(function(10, 0.5, 2), mpmath.exp(-100) / 2)
