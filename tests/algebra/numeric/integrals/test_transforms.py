"""Inversion of transforms that hold integrals."""

import numpy
import pytest
from flint import acb, arb, ctx, fmpq

from symrel.algebra.expr.graph import FREQUENCY, INF, ONE, ZERO, Cases, Inverse, Num, T, exp, sqrt
from symrel.algebra.expr.integrals import integral
from symrel.algebra.expr.walk import replace
from symrel.algebra.numeric.balls import ball
from symrel.algebra.numeric.numbers import evaluate
from symrel.algebra.numeric.quadrature import HORIZON
from symrel.laws.lognormal import Lognormal
from symrel.laws.weibull import Weibull

s = FREQUENCY


def ratio(p, q=1):
    return Num(fmpq(p, q))


@pytest.mark.parametrize(
    "law", [Weibull(ratio(1, 2), ratio(3)), Weibull(ratio(50), ratio(2)), Lognormal(ONE, ratio(1, 100))]
)
def test_interpolated_transforms_agree_with_contour_integrals(law):
    with ctx.workprec(122):
        for point in (acb(2), acb(2, 1), acb(2, 90)):
            fast = ball(law.transform(0, s), {s: point, HORIZON: acb(256)})
            assert fast.overlaps(ball(law.transform(0, s), {s: point}))
            assert fast.rad() < 1e-34


@pytest.mark.parametrize("frequency", [0, 3, 170, 10**5])
def test_any_frequency_keeps_its_bits(frequency):
    point = acb(2, frequency)
    with ctx.workprec(122):
        value = ball(integral(sqrt(T) * exp(-(s + 1) * T), T, 0, INF), {s: point, HORIZON: acb(256)})
        assert value.overlaps(arb(1.5).gamma() / (point + 1) ** 1.5)
        assert value.rad() < 1e-34


@pytest.mark.parametrize(
    "function",
    [exp(-(T ** ratio(7, 10))), (1 + T) ** ratio(-1, 2), Cases(T - 1, ZERO, ZERO, exp(-(T**3) / 20))],
)
def test_the_inverse_of_a_transform_is_the_function(function):
    time = ratio(27, 10)
    value = evaluate(Inverse(integral(function * exp(-s * T), T, 0, INF), time), 10)
    assert value.estimated
    assert value.ball.overlaps(evaluate(replace(function, T, time), 30).ball)
    assert value.ball.rad() < 1e-11


def test_a_weibull_renewal_function_against_its_integral_equation():
    def by_midpoints(steps):
        """M(t) = F(t) + the integral of F(t - u) dM(u)."""
        times = numpy.linspace(0, 3, steps + 1)
        cdf = 1 - numpy.exp(-((times / 2) ** 2.5))
        between = 1 - numpy.exp(-(((times[1:] - 1.5 / steps) / 2) ** 2.5))
        gains = numpy.zeros(steps)
        for n in range(steps):
            gains[n] = (cdf[n + 1] + gains[:n] @ (between[n:0:-1] - 1)) / (1 - between[0])
        return gains.sum()

    life = Weibull(ratio(5, 2), ratio(2)).transform(0, s)
    renewals = float(evaluate(Inverse(life / (s * (1 - life)), ratio(3)), 10))
    assert renewals == pytest.approx((4 * by_midpoints(800) - by_midpoints(400)) / 3, abs=1e-8)


def test_a_gamma_law_at_a_very_long_time():
    """The renewal density has long been 1/mean. Here 1 - g(s) cancels."""
    life = (1 + s / 10) ** ratio(-3, 2)
    value = evaluate(Inverse(life / (1 - life), ratio(10**8), ratio(3, 20), ratio(3, 200)), 8)
    assert value.text(8) == "6.6666667"
