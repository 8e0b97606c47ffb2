"""Limits and derivatives of lifetimes and of integrals. The expected values are those of textbooks."""

import pytest

from symrel.algebra.analysis.asymptotics import leading_term, limit_of
from symrel.algebra.analysis.growth import converges
from symrel.algebra.analysis.pieces import hidden_breaks
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ONE, ZERO, Cases, Curve, Moment, Num, S, Sym, T, call, exp, sqrt
from symrel.algebra.expr.integrals import integral
from symrel.algebra.expr.walk import substitute
from symrel.algebra.numeric.numbers import evaluate
from symrel.errors import UnsupportedError
from symrel.verify.deciding.proof import is_identity

X, A, K = map(Sym, "xak")
WEIBULL = exp(-((T / A) ** K))
LOGNORMAL = call("erfc", (call("log", T) - A) / (sqrt(2) * K)) / 2
GAMMA = call("upper_gamma", K, A * T) / call("Gamma", K)
F, G = ({kind: Curve(name, kind, X) for kind in ("pdf", "cdf", "survival")} for name in "fg")


def hazard(survival):
    return -derivative(survival, T) / survival


def transform(body):
    return integral(exp(-S * X) * body, X, 0, INF)


@pytest.mark.parametrize("survival", [WEIBULL, LOGNORMAL, GAMMA, (1 + T) ** -K, Curve("f", "survival", T)])
def test_a_survival_function_falls_from_one_to_zero(survival):
    assert is_identity(limit_of(survival, T, ZERO), ONE)
    assert limit_of(survival, T, INF) is ZERO


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (hazard(GAMMA), A),
        (hazard(LOGNORMAL), ZERO),
        (T**9 * LOGNORMAL, ZERO),
        (T**K - call("log", T), INF),
        (T**K * (call("log", 1 + T**K) - K * call("log", T)), ONE),
        (integral(F["survival"], X, 0, T), Moment("f")),
        (integral(F["cdf"], X, 0, T) / T, ONE),
        (integral(F["pdf"] * Curve("g", "cdf", T - X), X, 0, T), ONE),
    ],
)
def test_limits_at_infinity(expr, expected):
    assert is_identity(limit_of(expr, T, INF), expected)


def test_leading_terms_with_a_symbolic_power():
    assert is_identity(leading_term(1 - 3 * WEIBULL**2 + 2 * WEIBULL**3, T), 3 * (T / A) ** (2 * K))
    assert is_identity(leading_term(1 - GAMMA, T), (A * T) ** K / call("Gamma", K + 1))


def test_a_term_that_is_zero_only_by_parts_is_no_pole():
    first = transform(F["pdf"] * G["survival"]) + transform(G["pdf"] * F["survival"])
    mean_of_first = integral(F["survival"] * G["survival"], X, 0, INF)
    assert is_identity(limit_of((1 - first) / S, S, ZERO), mean_of_first)


@pytest.mark.parametrize(
    ("expr", "symbol", "limit"),
    [
        (hazard(WEIBULL), T, INF),  # it depends on the shape
        (T**K - T, T, INF),
        (S * transform(F["cdf"] * G["cdf"]), S, ZERO),  # it is 1, but the integral at 0 diverges
        (integral(1 / sqrt(X * (T - X)), X, 0, T), T, ZERO),  # it is pi
        (Curve("f", "cdf", T) / T, T, ZERO),
        (integral(call("min", 1, X / T) * exp(-(X**3)), X, 0, 1), T, ZERO),
    ],
)
def test_a_limit_that_is_not_found_is_refused(expr, symbol, limit):
    with pytest.raises(UnsupportedError):
        limit_of(expr, symbol, limit)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (X ** (K - 1) * exp(-X), True),
        (X * F["pdf"] * G["cdf"], True),
        (F["pdf"] * G["pdf"], False),
        (F["pdf"] / X, False),
        ((1 + X) ** -K, False),
        (exp(-X) / (X - 1), False),
        (1 / ((2 + X) * call("log", 2 + X)), False),
    ],
)
def test_convergence(body, expected):
    assert converges(body, X, ZERO, INF) is expected


def test_a_jump_that_moves_inside_an_integral_is_not_differentiated():
    with pytest.raises(UnsupportedError, match="break moves"):
        derivative(integral(Cases(X**2 - A, ONE, ZERO, ZERO), X, 0, 5), A)


def test_an_integral_whose_body_has_no_value_at_a_moving_end():
    slope = derivative(integral(X * call("log", T - X), X, 0, T), T)
    at_two = evaluate(
        substitute(slope - T * (call("log", T) - 1), {"t": Num(2)}), 10, lambda ball: ball.rad() < 1e-12
    )
    assert abs(at_two.ball) < 1e-10


def test_breaks_inside_an_integral_are_seen():
    assert hidden_breaks(integral(call("min", X**2, A), X, 0, T))
    assert hidden_breaks(integral(sqrt((X**2 - A) ** 2), X, 0, 1))
    assert not hidden_breaks(integral(exp(-(X**K) - (T - X) ** K), X, 0, T))


def test_erfc_keeps_its_digits_far_out():
    x = Num(2 * 10**7)
    scaled = evaluate(x * exp(x**2) * call("erfc", x) * call("Gamma", ONE / 2))
    assert float(scaled.ball) == pytest.approx(1, rel=1e-12)
