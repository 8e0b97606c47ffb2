"""Whole models with ageing lives, racing clocks and rates in time, against textbook formulas."""

import mpmath
import pytest
from export.references import assert_all_close, assert_close

import symrel
from symrel.errors import UnsupportedError
from symrel.export import self_check

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def brief_self_check(monkeypatch):
    monkeypatch.setattr(self_check, "STEPS", 100)


def two_of_three(life):
    elements = {"unit": {"life": life, "copies": 3}}
    return symrel.Model(parameters={"a": 1.5, "b": 2}, elements=elements, structure="kofn(2, unit)")


def standby(life, repair):
    transitions = ["spare -> one: f", "one -> spare: g", "one -> down: f", "down -> one: g"]
    clocks = {"f": life, "g": repair}
    return symrel.Model(
        parameters={"a": 2, "b": 3},
        clocks=clocks,
        transitions=transitions,
        initial="spare",
        up=["spare", "one"],
    )


def ageing():
    transitions = ["up -> down: a*t", "down -> up: 1"]
    return symrel.Model(parameters={"a": 0.5}, transitions=transitions, initial="up", up=["up"])


@pytest.mark.parametrize(
    ("life", "cdf"),
    [
        ("weibull(a, b)", lambda t, a, b: -mpmath.expm1(-((t / b) ** a))),
        ("lognormal(a, b)", lambda t, a, b: mpmath.ncdf((mpmath.log(t) - a) / b)),
        ("gamma(a, b)", lambda t, a, b: mpmath.gammainc(a, 0, b * t, regularized=True)),
    ],
)
def test_early_unreliability_and_its_gradient(life, cdf):
    def unreliability(*point):
        return cdf(*point) ** 2 * (3 - 2 * cdf(*point))

    function = two_of_three(life).function("1 - reliability(t)", symbolic=True, gradient=True)
    for point in ((1e-8, 2.5, 0.75), (2, 0.5, 0.75)):
        assert_close(function(*point), unreliability(*map(mpmath.mpf, point)))
        slopes = [mpmath.diff(unreliability, point, orders) for orders in ((0, 1, 0), (0, 0, 1))]
        assert_all_close(function.gradient(*point), slopes, 1e-10)
    assert [function(0, 0.5, 2), *function.gradient(0, 0.5, 2)] == [0, 0, 0]


def test_the_transform_of_a_weibull_repair_and_its_slope_in_the_shape():
    def mttf(rate, shape):
        mended = mpmath.quad(lambda u: mpmath.exp(-u - rate * u ** (1 / shape)), [0, 1, 10, 100])
        return (1 + 1 / (1 - mended)) / rate

    function = standby("exp(a)", "weibull(b, 1)").function("mttf", symbolic=True, gradient=True)
    with mpmath.workdps(30):
        assert_close(function(1e-9, 0.5), mttf(mpmath.mpf(1e-9), 0.5))
        assert_close(
            function.gradient(0.25, 0.5)[1], mpmath.diff(lambda shape: mttf(0.25, shape), 0.5), 1e-10
        )


def test_a_race_says_its_method_and_its_measured_error():
    source = standby("weibull(a, 10)", "weibull(a, b)").export("mttf", to="numpy", symbolic=True)
    assert "worst relative error" in source
    assert "tanh-sinh" in source
    namespace = {}
    exec(source, namespace)
    # With equal shapes the hazards are proportional, so the life ends first with the chance 1/(1 + (10/b)^a).
    assert_close(namespace["mttf"](3, 0.01), 10 * mpmath.gamma(1 + mpmath.mpf(1) / 3) * (2 + 10**9))


def test_a_point_without_a_value_is_reported():
    with pytest.warns(symrel.ModelWarning, match=r"has no value at some points.* NaN at \d+ more"):
        two_of_three("erlang(2, a*b)").function("hazard(t)")


def test_rates_in_time():
    def down(t):
        return mpmath.quad(lambda u: u / 2 * mpmath.exp(u - t + (u * u - t * t) / 4), [0, t])

    assert_all_close(ageing().function("unavailability(t)")([1e-4, 3]), [down(1e-4), down(3)], 1e-10)


def test_prism_takes_only_constant_rates():
    with pytest.raises(UnsupportedError, match="changes with t"):
        ageing().export(to="prism")
    with pytest.raises(UnsupportedError, match="all exponential"):
        standby("weibull(a, 10)", "exp(b)").export(to="prism")
    commands = standby("exp(a)", "exp(b)").export(to="prism").splitlines()
    assert [line.strip() for line in commands if "state=1 ->" in line] == [
        "[] state=1 -> b : (state'=0);",
        "[] state=1 -> a : (state'=2);",
    ]
