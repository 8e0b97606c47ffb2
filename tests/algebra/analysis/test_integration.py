"""Closed forms of integrals, against mpmath's quadrature of the same bodies."""

from random import Random

import mpmath
import pytest
from flint import fmpq

from symrel.algebra.analysis.integration import integrate
from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import (
    FREQUENCY,
    INF,
    ONE,
    ZERO,
    Cases,
    Curve,
    Inverse,
    Moment,
    Num,
    Sym,
    T,
    Transform,
    call,
    exp,
    sqrt,
)
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import contains, substitute
from symrel.algebra.numeric.numbers import evaluate

X, A, B, K = map(Sym, "xabk")
WEIBULL = exp(-((X / B) ** K))
LOGNORMAL = call("erfc", (call("log", X) - A) / (sqrt(2) * B)) / 2
GAMMA = call("upper_gamma", K, A * X) / call("Gamma", K)
FUNCTIONS = {name: getattr(mpmath, name) for name in ("exp", "log", "sqrt", "sin", "cos", "erfc", "pi")} | {
    "Gamma": mpmath.gamma,
    "upper_gamma": mpmath.gammainc,
    "cases": lambda test, below, at, above: below if test < 0 else above if test > 0 else at,
}


def density(survival):
    return -derivative(survival, X)


def by_quadrature(body, values, points):
    code = compile(plain(body).replace("^", "**"), "body", "eval")
    numbers = {name: mpmath.mpf(int(value.p)) / int(value.q) for name, value in values.items()}
    return mpmath.quad(lambda x: eval(code, FUNCTIONS | numbers | {"x": x}), points)


def number(expr, values):
    return float(evaluate(substitute(expr, {name: Num(value) for name, value in values.items()})).ball.mid())


def drawn(seed):
    random = Random(seed)
    return {name: fmpq(random.randint(60, 250), 101) for name in "abkt"}


DECAYING = [
    X**3 * exp(-A * X),
    exp(-A * X) * call("cos", B * X),
    3 * WEIBULL**2 - 2 * WEIBULL**3,
    X * density(WEIBULL),
    X * exp(-((X / 3) ** fmpq(17, 10))),
    sqrt(X) * exp(-A * X**3),
    X**2 * exp(A * X - B * X**2),
    X * exp(-A * X) * call("erfc", B * X),
    LOGNORMAL,
    X * density(LOGNORMAL),
    X * GAMMA,
    exp(-B * X) * GAMMA,
    X * (1 + X / B) ** (-A - 3),
    1 / ((X + 1) ** 2 * (X + A)),
    X ** (K + 1) / (1 + X ** (K + 2)) ** 2,
    (1 - exp(-A * X)) ** K * exp(-A * X),
    A * exp(-B * X) * exp(A / B * (exp(-B * X) - 1)),
]
GROWING = [X * call("log", 1 + X), call("log", X) ** 2, 1 + call("sin", X), X * exp(B * X), X**2 / (A + X)]


@pytest.mark.parametrize(
    ("body", "high"),
    [*((body, end) for body in DECAYING for end in (T, INF)), *((body, T) for body in GROWING)],
)
def test_closed_forms_agree_with_quadrature(body, high):
    found = integrate(body, X, 0, high)
    assert not contains(found, Integral)
    values = drawn(plain(body))
    points = [0, 1, 10, 1000, mpmath.inf] if high is INF else [0, float(values["t"])]
    assert number(found, values) == pytest.approx(float(by_quadrature(body, values, points)), rel=1e-7)


@pytest.mark.parametrize(
    "body",
    [
        call("min", X, A, B),
        call("max", 0, 1 - X / A) * exp(-B * X),
        Cases(X - A, ONE, ZERO, ZERO) * Cases(B - X, X, X, 2 * X),
        Cases(A - B, X, ZERO, call("max", X, A)),
        sqrt((X - A) ** 2),
    ],
)
def test_a_body_is_cut_at_its_breaks_in_whatever_order_they_and_the_ends_lie(body):
    found = integrate(body, X, K, T)
    assert not contains(found, Integral)
    for values in map(drawn, range(12)):
        low, high = float(values["k"]), float(values["t"])
        breaks = [
            float(values[name]) for name in "ab" if min(low, high) < float(values[name]) < max(low, high)
        ]
        points = sorted([low, high, *breaks], reverse=high < low)
        assert number(found, values) == pytest.approx(float(by_quadrature(body, values, points)), abs=1e-9)


@pytest.mark.parametrize(("low", "high", "counted"), [(0, 3, 1), (0, 2, 1), (2, 3, 0), (0, 1, 0), (3, 1, -1)])
def test_an_impulse_counts_at_the_upper_end_only(low, high, counted):
    body = call("impulse", X - 2) * X**2
    assert integrate(body, X, low, high) is Num(4 * counted)
    assert substitute(integrate(body, X, A, B), {"a": Num(low), "b": Num(high)}) is Num(4 * counted)


def test_an_impulse_at_zero_counts_from_zero():
    assert integrate(call("impulse", X) * exp(X), X, 0, T) is ONE


@pytest.mark.parametrize(
    ("body", "low", "high"),
    [
        (1 / X, 0, 1),
        (ONE, 0, INF),
        (1 / (1 + X), 0, INF),
        (1 / (1 - X) ** 2, 0, 1),
        (Curve("f", "cdf", X), 0, INF),
    ],
)
def test_a_certain_divergence_is_infinite(body, low, high):
    assert integrate(body, X, low, high) is INF


@pytest.mark.parametrize(
    ("body", "low", "high"),
    [
        (1 / X**2, -1, 1),
        (1 / X, -1, 2),
        (1 / (X - A) ** 2, 0, T),
        (call("sin", X), 0, INF),
        (X, -INF, INF),
        (exp(X) * Curve("f", "pdf", X), 0, INF),
        (exp(-X) / X, 0, 1),
    ],
)
def test_any_other_divergence_gets_no_value(body, low, high):
    assert contains(integrate(body, X, low, high), Integral)


@pytest.mark.parametrize("body", [exp(-(A - B) * X), (1 + X) ** (B - A - 1)])
def test_convergence_that_depends_on_the_symbols_gives_cases(body):
    found = integrate(body, X, 0, INF)
    at = [substitute(found, {"a": Num(a), "b": Num(2)}) for a in (1, 2, 6)]
    assert at == [INF, INF, ONE / 4]


def test_an_integral_over_the_whole_line():
    assert plain(integrate(X**2 * exp(-(X**2)), X, -INF, INF)) == "sqrt(pi)/2"


def test_a_sum_over_roots_is_integrated_under_the_sum():
    transform = 1 / (FREQUENCY**3 + 3 * FREQUENCY**2 + 4 * FREQUENCY + 1)
    function = Inverse(transform, X)
    assert is_zero(integrate(closed_form(function), X, 0, T) - closed_form(Inverse(transform / FREQUENCY, T)))
    assert is_zero(integrate(function * exp(-X), X, 0, INF) - ONE / 9)
    assert contains(integrate(Inverse(1 / (FREQUENCY**3 - 2), X), X, 0, INF), Integral)


def test_the_integral_of_an_inverse_transform_leaves_out_an_impulse_at_zero():
    function = Inverse(Transform("g", 0, FREQUENCY) / FREQUENCY, X)
    assert integrate(function, X, 0, T) is Inverse(function.transform / FREQUENCY, T)
    slope = derivative(Inverse(1 / (FREQUENCY + 1), X), X)
    assert is_zero(integrate(slope, X, 0, T) - (exp(-T) - 1))


def test_one_arbitrary_law_gives_its_transforms_and_moments():
    pdf, survival = Curve("g", "pdf", X), Curve("g", "survival", X)
    assert integrate(pdf, X, 0, T) is Curve("g", "cdf", T)
    assert is_zero(integrate(X * exp(-A * X) * pdf, X, 0, INF) + Transform("g", 1, A))
    assert is_zero(integrate(exp(-A * X) * survival, X, 0, INF) - (1 - Transform("g", 0, A)) / A)
    assert is_zero(integrate(2 * X * survival, X, 0, INF) - Moment("g", 2))


@pytest.mark.parametrize(
    ("body", "text"),
    [
        (A * Curve("f", "cdf", X) * Curve("g", "pdf", X), "a*integral(cdf(f, x)*pdf(g, x), x, 0, inf)"),
        (1 - (1 - WEIBULL) ** 50, "integral(1 - (1 - exp(-(x/b)^k))^50, x, 0, inf)"),
        (3 * WEIBULL**2 - 2 * WEIBULL**3, "b*Gamma(1 + 1/k)*(3*2^(-1/k) - 2*3^(-1/k))"),
    ],
)
def test_results_read_as_in_books(body, text):
    assert plain(integrate(body, X, 0, INF)) == text
