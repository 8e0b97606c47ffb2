"""Integrals against closed forms from textbooks, which the quadrature does not know."""

import mpmath
import pytest
from flint import acb, arb, ctx, fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import FREQUENCY, INF, ONE, PI, ZERO, Cases, Inverse, Num, Sym, call, exp, sqrt
from symrel.algebra.expr.integrals import integral
from symrel.algebra.expr.walk import replace
from symrel.algebra.numeric.balls import ball
from symrel.algebra.numeric.integrals.asymptotes import Tail
from symrel.algebra.numeric.integrals.charts import at_exponential
from symrel.algebra.numeric.numbers import evaluate
from symrel.errors import UndefinedError, UnsupportedError

X, U = Sym("x"), Sym("u")


def ratio(p, q=1):
    return Num(fmpq(p, q))


def log(x):
    return call("log", x)


def gamma(x):
    return call("Gamma", x)


def weibull(shape, scale):
    return exp(-((X / scale) ** shape))


def lognormal(m, sigma):
    return call("erfc", (log(X) - m) / (sqrt(2) * sigma)) / 2


def density(survival):
    return -derivative(survival, X)


def at(expr, point):
    return replace(expr, X, point)


def assert_encloses(node, expected, digits=25):
    value = evaluate(node, digits)
    assert not value.estimated
    assert value.ball.rel_accuracy_bits() > 3.3 * digits
    assert value.ball.overlaps(evaluate(expected, digits + 20).ball)


_ROOT = sqrt(3 / (2 * X))
SURVIVAL_AND_MEAN = {
    "narrow Weibull": (weibull(ratio(101, 2), 10**4), 10**4 * gamma(ratio(103, 101))),
    "irrational shape": (weibull(sqrt(2), 3), 3 * gamma(1 + 1 / sqrt(2))),
    "narrow lognormal": (lognormal(9, ratio(1, 100)), exp(9 + ratio(1, 20000))),
    "wide lognormal": (lognormal(-5, 3), exp(ratio(-1, 2))),
    "gamma": (call("upper_gamma", ratio(3, 10), X / 1000) / gamma(ratio(3, 10)), ratio(300)),
    "inverse Gaussian": (
        (call("erfc", _ROOT * (X / 2 - 1)) - exp(3) * call("erfc", _ROOT * (X / 2 + 1))) / 2,
        ratio(2),
    ),
    "Gompertz": (exp(1 - exp(X)), exp(1) * call("upper_gamma", 0, 1)),
    "Lomax": ((1 + X / 3) ** ratio(-5, 2), ratio(2)),
    "Pareto": (Cases(X - 2, ONE, ONE, (2 / X) ** ratio(11, 10)), ratio(22)),
    "log-logistic": (1 - X ** ratio(3, 2) / (1 + X ** ratio(3, 2)), 4 * PI / (3 * sqrt(3))),
    "half-logistic": (2 / (1 + exp(X)), 2 * log(2)),
    "exponentiated": (1 - sqrt(1 - exp(-X)), 2 - 2 * log(2)),
}


@pytest.mark.parametrize("name", SURVIVAL_AND_MEAN)
def test_the_mean_and_the_mass_of_a_law(name):
    survival, mean = SURVIVAL_AND_MEAN[name]
    assert_encloses(integral(survival, X, 0, INF), mean)
    assert_encloses(integral(density(survival), X, 0, INF), ONE)


@settings(max_examples=15)
@given(st.integers(2, 300), st.integers(-6, 6), st.integers(0, 3))
def test_weibull_moments_at_any_scale(tenths, decade, order):
    shape, scale = ratio(tenths, 10), ratio(10) ** decade
    moment = integral(X**order * density(weibull(shape, scale)), X, 0, INF)
    assert_encloses(moment, scale**order * gamma(1 + order / shape))


@settings(max_examples=10)
@given(st.integers(1, 30), st.integers(1, 30))
def test_singularities_at_both_ends(first, second):
    a, b = ratio(first, 10), ratio(second, 10)
    beta = integral((X - 2) ** (a - 1) * (5 - X) ** (b - 1), X, 2, 5)
    assert_encloses(beta, ratio(3) ** (a + b - 1) * gamma(a) * gamma(b) / gamma(a + b))


@pytest.mark.parametrize(
    ("body", "low", "high", "expected"),
    [
        (1 / sqrt(1 - X**2), 0, 1, PI / 2),
        (log(X) ** 2, 0, 1, ratio(2)),
        (sqrt(X), 4, 1, ratio(-14, 3)),
        (exp(-(X**2)), -INF, INF, sqrt(PI)),
        (call("sin", X) * exp(-X), 0, INF, ratio(1, 2)),
        (call("max", X, 2) * exp(-X), 0, INF, 2 + exp(-2)),
        (call("min", X**2, 2), 0, 3, 6 - 4 * sqrt(2) / 3),
        (exp(-X), 1000, INF, exp(-1000)),
        (
            Inverse(1 / (FREQUENCY**3 + 3 * FREQUENCY**2 + 4 * FREQUENCY + 1), X) * exp(-X),
            0,
            INF,
            ratio(1, 9),
        ),
    ],
)
def test_ranges_breaks_and_sums_over_roots(body, low, high, expected):
    assert_encloses(integral(body, X, low, high), expected)


def test_a_race_against_mpmath():
    value = evaluate(integral(weibull(ratio(3, 2), 10) * density(lognormal(1, ratio(1, 2))), X, 0, INF), 20)
    with mpmath.workdps(25):
        expected = mpmath.quad(
            lambda y: mpmath.exp(-((mpmath.exp(y) / 10) ** 1.5)) * mpmath.npdf(y, 1, 0.5), [-8, 0, 1, 2, 8]
        )
        assert value.text(20) == mpmath.nstr(expected, 20, strip_zeros=False)


def test_erfc_far_in_its_tail():
    """The mean of a law with the hazard 1000 + t/10^9 is 0.001 (1 - 10^-15), to 29 digits."""
    z = 10**7 * sqrt(5)
    assert (
        evaluate(10**4 * sqrt(5 * PI) * call("erfc", z) * exp(z**2), 18).text(18) == "0.000999999999999999000"
    )


def test_a_complex_rate_that_is_known():
    s = Sym("s")
    value = ball(integral(exp(-s * X) / sqrt(X), X, 0, INF), {s: acb(2, 3)})
    assert value.overlaps((acb.pi() / acb(2, 3)).sqrt())
    assert value.rad() < 1e-10


@pytest.mark.parametrize(
    ("body", "low", "high"),
    [
        (1 / X, 0, 1),
        (1 / (1 + X), 0, INF),
        (1 / (X * log(X)), 2, INF),
        (call("sin", X), 0, INF),
        (1 / (X - 1) ** 2, 0, 3),
        (1 / (X - 1), 0, 2),
        (exp(-X) + ratio(1, 10**40), 0, INF),
        (exp(X / 10**9 - sqrt(X)), 0, INF),
        (Inverse(1 / sqrt(FREQUENCY), ONE) / X, 0, 1),
    ],
)
def test_a_divergent_integral_gives_no_number(body, low, high):
    with pytest.raises((UndefinedError, UnsupportedError), match="diverge"):
        evaluate(integral(body, X, low, high))


def test_an_integral_that_is_zero_ends_with_a_bound():
    value = evaluate(integral((1 - X) * exp(-X), X, 0, INF))
    assert value.ball.contains(0)
    assert abs(value.ball) < 1e-100


@pytest.mark.parametrize("name", SURVIVAL_AND_MEAN)
@pytest.mark.parametrize("sign", [-1, 1])
def test_an_envelope_holds_the_function_on_its_half_line(name, sign):
    body = at_exponential(density(SURVIVAL_AND_MEAN[name][0]), X, sign)
    with ctx.workprec(600):
        envelope = Tail(X, arb(64), ball).envelope(body)
        assert envelope.coefficient.is_finite()
        for y in (64, 65, 80):
            rate = arb(fmpq(*envelope.high.as_integer_ratio()))
            bound = abs(envelope.coefficient) * (rate * y).exp() * arb(y) ** float(envelope.power)
            assert abs(ball(body, {X: acb(y)})).lower() <= bound.upper() * (1 + 1e-9)


def test_an_inner_integral_up_to_the_outer_variable():
    """The mean of the smaller of two times, both ways round."""
    life, repair = weibull(ratio(1, 2), 3), lognormal(1, ratio(1, 2))
    nested = integral(density(repair) * integral(at(life, U), U, 0, X), X, 0, INF)
    assert_encloses(nested, integral(life * repair, X, 0, INF), digits=15)
    assert_encloses(integral(integral(at(density(life), U), U, X, INF), X, 0, INF), ratio(6), digits=15)


def test_a_convolution_of_uniform_times():
    uniform = Cases(X - 1, ZERO, ZERO, Cases(X - 3, ratio(1, 2), ZERO, ZERO))
    convolution = integral(at(uniform, U) * at(uniform, X - U), U, 0, X)
    assert_encloses(integral(exp(-X) * convolution, X, 0, INF), (exp(-1) - exp(-3)) ** 2 / 4)


def test_a_convolution_with_stages_is_certified():
    """Gamma times of shapes 1/2 and 2 add up to one of shape 5/2."""
    convolution = integral(exp(-3 * U) / sqrt(U) * (X - U) * exp(-3 * (X - U)), U, 0, X)
    cdf = 1 - call("upper_gamma", ratio(5, 2), 6) / gamma(ratio(5, 2))
    assert_encloses(integral(convolution, X, 0, 2), cdf * sqrt(PI) / ratio(3) ** ratio(5, 2), digits=15)


def test_a_singular_convolution_is_an_honest_estimate():
    """Two gamma times of shape 1/2 add up to an exponential one."""
    half = exp(-X) / sqrt(PI * X)
    value = evaluate(integral(integral(at(half, U) * at(half, X - U), U, 0, X), X, 0, 2), 5)
    assert value.estimated
    assert value.ball.overlaps(evaluate(1 - exp(-2), 30).ball)
    assert value.ball.rad() < 1e-8


def test_an_integral_of_a_numeric_inverse_is_an_estimate():
    value = evaluate(integral(Inverse(1 / sqrt(FREQUENCY + 1), X), X, 1, 2), 5)
    assert value.estimated
    assert value.ball.overlaps(evaluate(call("erf", sqrt(2)) - call("erf", 1), 30).ball)
    assert value.ball.rad() < 1e-8
