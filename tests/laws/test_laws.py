"""Every law against quadrature of its density, and its parts against one another."""

from fractions import Fraction
from random import Random
from statistics import fmean, stdev

import mpmath
import pytest
from flint import fmpq
from support import close, real

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ONE, ZERO, Num, Sym
from symrel.algebra.expr.network import Network
from symrel.algebra.expr.walk import substitute
from symrel.algebra.numeric.numbers import evaluate
from symrel.algebra.sympy_bridge import to_sympy
from symrel.crosscheck.law import PlainLaw
from symrel.errors import InputError, LimitError
from symrel.laws import LAWS, law_named

exp, log = mpmath.exp, mpmath.log

# The values of the parameters, the density, and the points that the quadrature must not cross.
DENSITIES = {
    "exp": (["3/2"], lambda t: 1.5 * exp(-1.5 * t), [0, 5, 80]),
    "erlang": (["3", "2"], lambda t: 4 * t**2 * exp(-2 * t), [0, 5, 80]),
    "gamma": (["5/2", "2"], lambda t: 2 * (2 * t) ** 1.5 * exp(-2 * t) / mpmath.gamma(2.5), [0, 5, 80]),
    "uniform": (["1/2", "5/2"], lambda t: 0.5, [0.5, 2.5]),
    "hyperexp": (["1/4", "2", "4"], lambda t: exp(-2 * t) / 2 + 3 * exp(-4 * t), [0, 5, 80]),
    "weibull": (["2", "3"], lambda t: 2 * t / 9 * exp(-(t**2) / 9), [0, 5, 40]),
    "lognormal": (
        ["-1/2", "1/4"],
        lambda t: 4 / t * mpmath.npdf(4 * log(t) + 2),
        [0.01, 0.3, 1, 3, 40],
    ),
    "rayleigh": (["3/2"], lambda t: t / 2.25 * exp(-(t**2) / 4.5), [0, 5, 30]),
    "invgauss": (
        ["2", "3"],
        lambda t: mpmath.sqrt(3 / (2 * mpmath.pi * t**3)) * exp(-3 * (t - 2) ** 2 / (8 * t)),
        [0.001, 0.1, 1, 5, 30, 250],
    ),
    "lindley": (["3"], lambda t: 2.25 * (1 + t) * exp(-3 * t), [0, 5, 40]),
}


def exact(text):
    return Num(fmpq(*Fraction(text).as_integer_ratio()))


def law_of(name, *values):
    return law_named(name).checked("g", tuple(map(exact, values or DENSITIES[name][0])))


def digits(expr):
    return real(evaluate(expr, 25).text(25))


def mean_of(name, function):
    _, density, points = DENSITIES[name]
    with mpmath.workdps(30):
        return mpmath.quad(lambda t: function(t) * density(t), points)


def test_every_law_with_a_density_is_tested():
    assert {law.name for law in LAWS} == {*DENSITIES, "det", "general"}


@pytest.mark.parametrize("name", DENSITIES)
@pytest.mark.parametrize(("order", "x"), [(0, "3/4"), (1, "3/4"), (2, "2"), (1, "0"), (3, "0")])
def test_transforms_and_moments(name, order, x):
    expected = mean_of(name, lambda t: t**order * exp(-real(Fraction(x)) * t))
    assert close(digits(law_of(name).damped_moment(order, exact(x))), expected, 1e-20)


@pytest.mark.parametrize("name", DENSITIES)
def test_integrals_of_the_survival_function(name):
    """The integral of f(u) P(T > u) is the mean of the integral of f up to T."""
    law = law_of(name)
    assert close(digits(law.damped_tail(0, ONE)), mean_of(name, lambda t: 1 - exp(-t)), 1e-20)
    assert close(digits(law.damped_tail(1, ONE)), mean_of(name, lambda t: 1 - (1 + t) * exp(-t)), 1e-20)
    assert close(digits(law.damped_tail(1, ZERO)), mean_of(name, lambda t: t**2 / 2), 1e-20)


@pytest.mark.parametrize("name", DENSITIES)
def test_samples_have_the_transform(name):
    draw = law_named(name).sampler(Random(1), *(float(Fraction(x)) for x in DENSITIES[name][0]))
    damped = [float(exp(-draw())) for _ in range(4000)]
    assert abs(fmean(damped) - mean_of(name, lambda t: exp(-t))) < 4 * stdev(damped) / len(damped) ** 0.5


@pytest.mark.parametrize("name", DENSITIES)
@pytest.mark.parametrize("time", ["3/4", "2"])
def test_curves_and_their_plain_twins(name, time):
    values, density, points = DENSITIES[name]
    law, at = law_of(name), real(Fraction(time))
    twin = PlainLaw.checked("g", law_named(name), tuple(real(Fraction(x)) for x in values), mpmath.mp, 30)
    with mpmath.workdps(30):
        beyond = mpmath.quad(density, [at, *(point for point in points if point > at)])
    for survival in (digits(law.survival(exact(time))), 1 - digits(law.cdf(exact(time))), twin.survival(at)):
        assert close(survival, beyond, 1e-18)
    for value in (digits(law.pdf(exact(time))), twin.density(at)):
        assert close(value, density(at), 1e-18)
    assert close(twin.transform(at), mean_of(name, lambda t: exp(-at * t)), 1e-18)
    assert (law.survival(ZERO), law.survival(INF)) == (ONE, ZERO)
    assert [twin.survival(end) for end in (-1, 0, mpmath.inf)] == [1, 1, 0]
    assert twin.fixed_time is None and twin.density(0) >= 0


@pytest.mark.parametrize(("name", "values"), [("det", (3,)), ("uniform", (3, 3))])
def test_the_plain_twin_of_a_fixed_time(name, values):
    twin = PlainLaw.checked("g", law_named(name), values, mpmath.mp, 30)
    assert (twin.fixed_time, twin.survival(2.9), twin.survival(3)) == (3, 1, 0)


@pytest.mark.parametrize("name", ["exp", "erlang", "gamma", "uniform", "hyperexp", "invgauss", "lindley"])
def test_stable_averages_of_a_state_that_is_left_at_rate_2(name):
    chain = Network.of(1, [], start={0: ONE}, gains={0: ONE}, exits={0: Num(2)})
    at_end, until_end = law_of(name).stable_averages(chain)
    assert close(digits(at_end), mean_of(name, lambda t: exp(-2 * t)), 1e-20)
    assert close(digits(until_end), mean_of(name, lambda t: (1 - exp(-2 * t)) / 2), 1e-20)


def test_a_fixed_time():
    law = law_of("det", "3")
    assert close(digits(law.damped_moment(2, exact("1/2"))), 9 * exp(-1.5), 1e-20)
    assert (law.moment(2), law.fixed_time, law.sampler(Random(0), 3.0)()) == (Num(9), Num(3), 3.0)


@pytest.mark.parametrize(("name", "position"), [("weibull", 1), ("lognormal", 0)])
def test_derivatives_of_a_transform_that_has_no_closed_form(name, position):
    values = list(map(exact, DENSITIES[name][0]))
    symbol, step = Sym("x", signed=True), exact("1e-8")
    transform = law_named(name)(*values[:position], symbol, *values[position + 1 :]).damped_moment(1, ONE)
    above, below = (digits(substitute(transform, {"x": values[position] + side})) for side in (step, -step))
    slope = substitute(derivative(transform, symbol), {"x": values[position]})
    assert close(digits(slope), (above - below) * 10**8 / 2, 1e-13)


@pytest.mark.parametrize("name", ["weibull", "lognormal"])
def test_in_sympy_a_transform_is_the_integral_of_the_density(name):
    integral = to_sympy(law_of(name).damped_moment(1, Num(2)))
    [(time, low, high)] = integral.limits
    assert (low, str(high)) == (0, "oo")
    assert close(
        integral.function.subs(time, 1).evalf(30), exp(-2) * DENSITIES[name][1](mpmath.mpf(1)), 1e-20
    )


def test_a_law_becomes_a_simpler_one_that_is_equal_to_it():
    assert law_of("uniform", "2", "2") == law_of("det", "2")
    assert law_of("weibull", "1", "4") == law_of("exp", "1/4") != law_of("det", "1/4")


def test_a_rate_of_0_stops_the_clock():
    law = law_of("erlang", "2", "0")
    assert (law.never_fires, law.moment(1), law.damped_moment(0, ONE)) == (True, INF, ZERO)


@pytest.mark.parametrize(
    ("name", "values", "error", "cause"),
    [
        ("exp", ["-1"], InputError, "rate in the exp law of 'g' is negative"),
        ("gamma", ["0", "1"], InputError, "shape in the gamma law of 'g' is zero"),
        ("erlang", ["3/2", "1"], InputError, "must be a whole number"),
        ("erlang", ["5000", "1"], LimitError, "more stages than the limit"),
        ("hyperexp", ["2", "1", "1"], InputError, "is above 1"),
        ("uniform", ["3", "1"], InputError, "ends before it starts"),
        ("lognormal", ["-1", "0"], InputError, "sigma in the lognormal law of 'g' is zero"),
    ],
)
def test_values_that_give_no_law(name, values, error, cause):
    with pytest.raises(error, match=cause):
        law_of(name, *values)
