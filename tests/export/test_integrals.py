"""The quadrature of exported code, against integrals whose values are known in closed form."""

import math

import mpmath
import numpy
import pytest
from export.references import as_function, assert_all_close, assert_close, exact, network_of
from export.runners import RUNNERS, values_in
from hypothesis import given, settings
from hypothesis import strategies as st

from symrel.algebra.expr.graph import INF, ONE, ZERO, Cases, Sym, call, exp, sqrt
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.network import Transient
from symrel.errors import UnsupportedError
from symrel.laws.gamma import Gamma
from symrel.laws.lognormal import Lognormal
from symrel.laws.uniform import Uniform
from symrel.laws.weibull import Weibull

a, b = Sym("a"), Sym("b")
x, y = fresh_variable(), fresh_variable()
STAGES = network_of(3, {(0, 1): 1, (1, 2): 2}, {2: 1}, exits={2: 3}, scale=a)

# Each with its value, for a shape a and a scale b.
KNOWN = {
    "a mean": (integral(Weibull(a, b).survival(x), x, 0, INF), lambda a, b: b * mpmath.gamma(1 + 1 / a)),
    "a singular end": (integral(Weibull(a, b).pdf(x), x, 0, 3), lambda a, b: -mpmath.expm1(-((3 / b) ** a))),
    "two singular ends": (
        integral(x ** (a - 1) / sqrt(b - x), x, 0, b),
        lambda a, b: b ** (a - 0.5) * mpmath.beta(a, 0.5),
    ),
    "a narrow peak": (
        integral(x * Lognormal(call("log", b), a / 1000).pdf(x), x, 0, INF),
        lambda a, b: b * mpmath.exp((a / 1000) ** 2 / 2),
    ),
    "a gamma peak": (integral(x * Gamma(a * 30, b).pdf(x), x, 0, INF), lambda a, b: 30 * a / b),
    "a short piece": (integral(x * Uniform(b, b + b / 8).pdf(x), x, 0, INF), lambda a, b: b * 17 / 16),
    "a kink": (integral(call("min", x, b), x, 0, 3 * b), lambda a, b: 2.5 * b**2),
    "a heavy tail": (integral((x + b) ** (-1 - a), x, 0, INF), lambda a, b: b**-a / a),
    "backwards": (integral(x**a, x, b, 0), lambda a, b: -(b ** (a + 1)) / (a + 1)),
    "the whole line": (integral(exp(-((x / b) ** 2)), x, -INF, INF), lambda a, b: b * mpmath.sqrt(mpmath.pi)),
    "nested": (
        integral(Gamma(a, 1 / b).pdf(x) * integral(Gamma(a, 1 / b).pdf(y), y, 0, b - x), x, 0, b),
        lambda a, b: mpmath.gammainc(2 * a, 0, 1, regularized=True),
    ),
}


@pytest.mark.parametrize("language", RUNNERS)
def test_known_integrals_in_every_language(language, tmp_path):
    exprs, references = zip(*KNOWN.values(), strict=True)
    calls = [(0.3, 2.0**-30), (2.5, 1), (12, 2.0**30)]
    for values, point in zip(values_in(language, tmp_path, exprs, ("a", "b"), calls), calls, strict=True):
        assert_all_close(values, [reference(*map(mpmath.mpf, point)) for reference in references])


@pytest.mark.parametrize("language", RUNNERS)
def test_a_transient_inside_and_nan_for_what_does_not_converge(language, tmp_path):
    bodies = [
        1 / (x + a),
        call("sin", a * x),
        exp(-x) * x ** (-a),
        sqrt(a - x),
        exp(-x) * Transient(STAGES, x),
    ]
    exprs = [integral(body, x, 0, INF) for body in bodies]
    [[*without_value, transform]] = values_in(language, tmp_path, exprs, ("a",), [(1,)])
    assert all(map(math.isnan, without_value))
    assert_close(transform, mpmath.mpf(1) / 12)


@settings(max_examples=15)
@given(st.floats(-0.9, 2.5), st.floats(-12, 12))
def test_any_shape_and_scale(log_shape, log_scale):
    shape, scale = 10**log_shape, 10**log_scale
    expr, reference = KNOWN["a mean"]
    assert_close(as_function(expr, "a", "b")(shape, scale), reference(mpmath.mpf(shape), scale))


def test_broadcasting():
    expr, reference = KNOWN["a singular end"]
    function = as_function(expr, "a", "b")
    shapes, scales = numpy.linspace(0.5, 3, 20), numpy.geomspace(0.1, 1000, 9)
    references = [reference(mpmath.mpf(shape), mpmath.mpf(scale)) for shape in shapes for scale in scales]
    assert_all_close(function(shapes[:, None], scales).reshape(-1), references)
    assert function(numpy.zeros((0, 2)), 1).shape == (0, 2)
    assert numpy.isnan(function([math.nan, 2], 1)).tolist() == [True, False]


def test_an_empty_range():
    assert as_function(integral(x ** (a - 1), x, 0, b), "a", "b")(0.5, 0) == 0


def test_a_break_of_an_inner_integral_cuts_the_outer_range():
    inner = integral(Uniform(a, a + exact(2**-20)).pdf(y), y, 0, x)
    assert_close(as_function(integral(inner, x, 0, 3), "a")(1), 2 - 2**-21)


def test_a_break_that_cannot_be_found_is_refused():
    with pytest.raises(UnsupportedError, match="cannot solve for x"):
        as_function(integral(Cases(x * exp(x) - a, ONE, ZERO, ZERO), x, 0, 9), "a")


def test_a_convolution_of_two_sharp_densities():
    density = Gamma(a, ONE).pdf
    function = as_function(integral(density(x) * density(b - x), x, 0, b), "a", "b")
    assert_close(function(250, 900), mpmath.mpf(900) ** 499 * mpmath.exp(-900) / mpmath.gamma(500))
