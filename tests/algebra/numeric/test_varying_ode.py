"""The balls of `VaryingTransient`, against closed forms that the method knows nothing of."""

import pytest
from flint import acb, arb, ctx, fmpq

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ONE, PI, ZERO, Cases, Num, Sym, T, call, exp, sqrt
from symrel.algebra.expr.network import Network
from symrel.algebra.expr.varying import ELAPSED, varying_transient
from symrel.algebra.expr.walk import replace, substitute
from symrel.algebra.numeric.balls import ball
from symrel.errors import UndefinedError, UnsupportedError

U, K = ELAPSED, Sym("k")


def unit(failure, repair, time, gain=ONE, integrated=False):
    network = Network.of(2, [(0, 1, failure), (1, 0, repair)], start={0: ONE}, gains={0: gain})
    return varying_transient(network, time, integrated)


def assert_encloses(node, exact, bits=64, lost_bits=16):
    with ctx.workprec(bits):
        enclosure = ball(node)
    with ctx.workprec(4 * bits):
        assert enclosure.contains(ball(exact))
    assert enclosure.rad() < arb(2) ** (lost_bits - bits)


# Rates with their integrals from 0.
PACES = {
    "polynomial": (1 + U / 2, U + U**2 / 4),
    "wave": (1 + call("sin", 5 * U), U + (1 - call("cos", 5 * U)) / 5),
    "pole nearby": (1 / (U + fmpq(1, 1000)), call("log", 1 + 1000 * U)),
    "infinite at 0": (U ** fmpq(-7, 10), U ** fmpq(3, 10) / fmpq(3, 10)),
    "irrational power": (U ** sqrt(Num(2)), U ** (1 + sqrt(Num(2))) / (1 + sqrt(Num(2)))),
    "kink": (call("min", U**2, 2), 2 * U - 4 * sqrt(Num(2)) / 3),
    "short window": (Cases((U - 1) ** 2 - fmpq(1, 10**12), Num(10**5), ZERO, ZERO), Num(fmpq(1, 5))),
    "late start": (call("max", U - 1, 0) ** fmpq(1, 2), (U - 1) ** fmpq(3, 2) / fmpq(3, 2)),
}


@pytest.mark.parametrize("name", PACES)
def test_a_common_factor_only_changes_the_time(name):
    pace, integral = PACES[name]
    time = Num(fmpq(17, 10))
    assert_encloses(unit(pace / 3, pace, time), (3 + exp(-4 * replace(integral, U, time) / 3)) / 4)


@pytest.mark.parametrize("bits", [64, 200])
@pytest.mark.parametrize("time", [fmpq(1, 100), 10**5])
def test_stiff_rates_over_a_long_time(time, bits):
    """The rates add up to a constant, so the integrating factor is exp(1000 u)."""
    failure = 1 + exp(-U / 10**4)
    fading = (exp(Num(-time) / 10**4) - exp(-1000 * time)) / (1000 - fmpq(1, 10**4))
    exact = (999 + exp(-1000 * time)) / 1000 - fading
    assert_encloses(unit(failure, 1000 - failure, Num(time)), exact, bits)


def test_a_ball_of_times_gives_a_ball_of_all_their_values():
    with ctx.workprec(64):
        enclosure = ball(unit(2 * U, ZERO, T), {T: acb(arb(1, 1e-6))})
        assert all(enclosure.contains(acb(-((1 + side * 1e-6) ** 2)).exp()) for side in (-1, 1))
    assert enclosure.rad() < 1e-4


@pytest.mark.parametrize("variables", [(T,), (K,), (T, T), (K, T), (K, K)])
@pytest.mark.parametrize("integrated", [False, True])
def test_derivatives(variables, integrated):
    pace, decay = K * U ** (K - 1), exp(-3 * T**K)
    node = unit(pace, 2 * pace, T, pace if integrated else ONE, integrated)
    exact = (2 * T**K + (1 - decay) / 3) / 3 if integrated else (2 + decay) / 3
    for variable in variables:
        node, exact = derivative(node, variable), derivative(exact, variable)
    point = {"t": Num(fmpq(3, 2)), "k": Num(fmpq(4, 5))}
    assert_encloses(substitute(node, point), substitute(exact, point), bits=32, lost_bits=20)


def test_no_derivative_is_given_in_the_time_of_a_jump():
    with pytest.raises(UnsupportedError, match="rate jumps"):
        derivative(unit(Cases(U - K, ZERO, ONE, ONE), ONE, T), K)


def test_a_total_over_all_time_and_its_derivative():
    """Both vertices are left at one rate, so the cycle between them changes nothing."""
    exits = dict.fromkeys((0, 1), 2 * K * U)
    network = Network.of(2, [(0, 1, ONE + U), (1, 0, Num(5))], {0: ONE}, {0: ONE, 1: ONE}, exits)
    total, exact = varying_transient(network, INF, True), sqrt(PI / K) / 2
    for node, value in ((total, exact), (derivative(total, K), derivative(exact, K))):
        assert_encloses(substitute(node, {"k": Num(3)}), substitute(value, {"k": Num(3)}), lost_bits=24)


def test_a_total_is_refused_if_the_chain_may_never_end():
    network = Network.of(1, [], {0: ONE}, {0: ONE}, exits={0: 1000 * exp(-U)})
    with pytest.raises(UnsupportedError, match="far future"):
        ball(varying_transient(network, INF, True))


def test_a_rate_that_turns_negative_has_no_solution():
    with pytest.raises(UndefinedError, match="negative"):
        ball(unit(1 - U, ONE, Num(5)))
