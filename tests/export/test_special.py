"""Special functions, and the sums and products of them that cancel or overflow, against mpmath."""

import math
from random import Random

import mpmath
import pytest
from export.references import as_function, assert_all_close, assert_close, exact
from export.runners import RUNNERS, values_in

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import PI, Num, Sym, T, call, exp, sqrt
from symrel.laws import law_named

a, b, x = Sym("a"), Sym("b"), Sym("x", signed=True)
TIMES = [1e-40, 1e-9, 1e-3, 0.4, 1.1, 3, 17, 300, 1e9]


def law(name, *args):
    return law_named(name)(*(exact(arg) if isinstance(arg, int | float) else arg for arg in args))


def erfcx(z):
    return mpmath.exp(z * z) * mpmath.erfc(z)


@pytest.mark.parametrize("language", RUNNERS)
def test_special_functions_in_every_language(language, tmp_path):
    functions = {
        call("erf", x): lambda a, x: mpmath.erf(x),
        call("erfc", x): lambda a, x: mpmath.erfc(x),
        exp(x**2) * call("erfc", x): lambda a, x: erfcx(x),
        call("Gamma", a) / sqrt(PI): lambda a, x: mpmath.gamma(a) / mpmath.sqrt(mpmath.pi),
        call("digamma", a): lambda a, x: mpmath.digamma(a),
        call("upper_gamma", a, x**2): lambda a, x: mpmath.gammainc(a, x * x),
        call("upper_gamma", 0, x**2): lambda a, x: mpmath.e1(x * x),
        1 - call("upper_gamma", a, x**2) / call("Gamma", a): lambda a, x: mpmath.gammainc(a, 0, x * x, True),
        1 - exp(-(x**2)): lambda a, x: -mpmath.expm1(-x * x),
    }
    random = Random(1)
    places = [1e-9, -1e-3, 0.99, 1.0, -1.01, 26, -5, 1e6, *(random.uniform(0, 6) for _ in range(12))]
    calls = [(10 ** random.uniform(-3, 1.5), place) for place in places]
    for values, point in zip(values_in(language, tmp_path, functions, ("a", "x"), calls), calls, strict=True):
        assert_all_close(
            values, [function(*map(mpmath.mpf, point)) for function in functions.values()], 2e-13
        )


def inverse_gaussian(t, mean, shape, sign):
    """The distribution function for the sign 1, and the survival function for -1."""
    root = mpmath.sqrt(shape / t)
    reflected = mpmath.exp(2 * shape / mean) * mpmath.ncdf(-root * (t / mean + 1))
    return mpmath.ncdf(sign * root * (t / mean - 1)) + sign * reflected


WEAR = exp(-((T / b) ** a))
FORMS = {
    "Weibull": (law("weibull", a, b).cdf(T), lambda t, a, b: 1 - mpmath.exp(-((t / b) ** a))),
    "a steep Weibull": (law("weibull", 60, b).cdf(T), lambda t, a, b: -mpmath.expm1(-((t / b) ** 60))),
    "a steep, long Weibull": (
        law("weibull", 60, 10**9).cdf(T),
        lambda t, a, b: -mpmath.expm1(-((t / 10**9) ** 60)),
    ),
    "lognormal": (law("lognormal", a, b).cdf(T), lambda t, a, b: mpmath.ncdf((mpmath.log(t) - a) / b)),
    "gamma": (law("gamma", 100 * a, b).cdf(T), lambda t, a, b: mpmath.gammainc(100 * a, 0, b * t, True)),
    "its density": (
        law("gamma", 100 * a, b).pdf(T),
        lambda t, a, b: b * (b * t) ** (100 * a - 1) * mpmath.exp(-b * t) / mpmath.gamma(100 * a),
    ),
    "the square of its tail": (
        law("gamma", 100 * a, b).survival(T) ** 2,
        lambda t, a, b: mpmath.gammainc(100 * a, b * t, regularized=True) ** 2,
    ),
    "Erlang": (law("erlang", 7, b).cdf(T), lambda t, a, b: mpmath.gammainc(7, 0, b * t, True)),
    "a late uniform": (
        law("uniform", a / 10**10, 10**9 * b).cdf(T),
        lambda t, a, b: min(max(t - a / 10**10, 0) / (10**9 * b - a / 10**10), 1),
    ),
    "uniform": (law("uniform", 0, b).cdf(T), lambda t, a, b: min(t / b, 1)),
    "inverse Gaussian": (
        law("invgauss", a, 1000 * b).cdf(T),
        lambda t, a, b: inverse_gaussian(t, a, 1000 * b, 1),
    ),
    "its tail": (law("invgauss", a, b).survival(T), lambda t, a, b: inverse_gaussian(t, a, b, -1)),
    "a lognormal hazard": (
        law("lognormal", a, b / 100).pdf(T + 100) / law("lognormal", a, b / 100).survival(T + 100),
        lambda t, a, b: (
            mpmath.npdf(z := (mpmath.log(t + 100) - a) * 100 / b) / mpmath.ncdf(-z) * 100 / b / (t + 100)
        ),
    ),
    "a gamma hazard": (
        law("gamma", a, b).pdf(T) / law("gamma", a, b).survival(T),
        lambda t, a, b: b * (b * t) ** (a - 1) * mpmath.exp(-b * t) / mpmath.gammainc(a, b * t),
    ),
    "two of three": (
        1 - 3 * WEAR**2 + 2 * WEAR**3,
        lambda t, a, b: (q := -mpmath.expm1(-((t / b) ** a))) ** 2 * (3 - 2 * q),
    ),
    "Lomax": (1 - (b / (T + b)) ** a, lambda t, a, b: 1 - (b / (t + b)) ** a),
    "log-logistic": (1 - 1 / (1 + (T / b) ** a), lambda t, a, b: 1 / (1 + (t / b) ** -a)),
    "exponentiated": (1 - (1 - exp(-T / 3)) ** a, lambda t, a, b: 1 - (1 - mpmath.exp(-t / 3)) ** a),
    "Gompertz": (
        1 - exp(-a * (exp(T / 10**7) - 1)),
        lambda t, a, b: 1 - mpmath.exp(-a * mpmath.expm1(t / 10**7)),
    ),
    "a mixture": (
        1 - exp(-a * T) / 3 - 2 * exp(-b * T) / 3,
        lambda t, a, b: 1 - mpmath.exp(-a * t) / 3 - 2 * mpmath.exp(-b * t) / 3,
    ),
    "two exponentials": (
        exp(-a * T) - exp(-a * T - T**2),
        lambda t, a, b: mpmath.exp(-a * t) * (1 - mpmath.exp(-t * t)),
    ),
    "the square of a mean": (
        (exp(a**2 / (2 * T)) * call("erfc", a / sqrt(2 * T))) ** 2,
        lambda t, a, b: erfcx(a / mpmath.sqrt(2 * t)) ** 2,
    ),
    "the mean under a linear hazard": (
        exp(a**2 / (2 * T)) * call("erfc", a / sqrt(2 * T)),
        lambda t, a, b: erfcx(a / mpmath.sqrt(2 * t)),
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_nothing_cancels_or_overflows(name):
    expr, reference = FORMS[name]
    function = as_function(expr, "t", "a", "b")
    with mpmath.workdps(250):
        for parameters in ((0.5, 2.0), (3.0, 0.75)):
            references = [reference(*map(mpmath.mpf, (time, *parameters))) for time in TIMES]
            assert_all_close(function(TIMES, *parameters), references)


@pytest.mark.parametrize("name", ["weibull", "lognormal", "invgauss"])
def test_a_law_and_its_slopes_at_time_zero(name):
    survival = law(name, a, b).survival(T)
    for expr, value in ((survival, 1), (derivative(survival, a), 0), (derivative(survival, b), 0)):
        assert as_function(expr, "t", "a", "b")(0, [0.5, 2], 3).tolist() == [value, value]


def test_densities_at_time_zero():
    for name in ("weibull", "gamma"):
        assert_all_close(as_function(law(name, a, 1).pdf(T), "t", "a")(0, [0.5, 1, 2]), [math.inf, 1, 0])
    for name in ("lognormal", "invgauss"):
        assert as_function(law(name, a, 1).pdf(T), "t", "a")(0, 2) == 0


def test_a_vanishing_exponential_hides_no_growing_one():
    assert_close(as_function(exp(-a) * exp(a + 1) / sqrt(a), "a")(900), mpmath.e / 30)
    assert as_function(exp(-a) * (exp(a) + Num(1)) / sqrt(a), "a")(900) != 0
