"""Identities between powers, special functions and integrals."""

from random import Random

import pytest
from flint import fmpq

from symrel.algebra.exact.normal_form import split_form
from symrel.algebra.exact.presentation import expanded
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import HALF, INF, ONE, PI, Curve, Moment, Num, Sym, T, call, exp, sqrt
from symrel.algebra.expr.integrals import integral
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import substitute
from symrel.algebra.numeric.balls import ball
from symrel.verify.deciding.proof import is_identity

X, Y, A, B, K = map(Sym, "xyabk")
WEIBULL = exp(-((X / B) ** K))
LOGNORMAL = call("erfc", call("log", X) / sqrt(2)) / 2
DECAY = exp(-A * X)


def pdf(name, at=X):
    return Curve(name, "pdf", at)


def cdf(name, at=X):
    return Curve(name, "cdf", at)


def tail(name, at=X):
    return Curve(name, "survival", at)


def over(body, high=INF, low=0):
    return integral(body, X, low, high)


IDENTITIES = [
    ((T / A) ** K, T**K / A**K),
    (T ** (K / 2) * T ** (K / 3) * T ** (K / 6), T**K),
    (Num(2) ** (1 / K) * Num(3) ** (1 / K), Num(6) ** (1 / K)),
    (Num(4) ** fmpq(1, 3) * Num(16) ** fmpq(1, 3), Num(4)),
    (exp(K * call("log", T) - call("log", A)), T**K / A),
    (call("erf", -T), call("erfc", T) - 1),
    (4 * call("Gamma", 1 + HALF) ** 2, PI),
    (K * call("Gamma", 1 + 1 / K), call("Gamma", 1 / K)),
    (call("upper_gamma", 3, T), (2 + 2 * T + T**2) * exp(-T)),
    (call("upper_gamma", HALF, T**2), sqrt(PI) * call("erfc", T)),
    (call("upper_gamma", K + 1, T), K * call("upper_gamma", K, T) + T**K * exp(-T)),
    (over(cdf("f") * pdf("g")) + over(cdf("g") * pdf("f")), ONE),
    (over(X * pdf("f"), T), over(tail("f"), T) - T * tail("f", T)),
    (over(DECAY * pdf("f"), T), 1 - exp(-A * T) * tail("f", T) - A * over(DECAY * tail("f"), T)),
    (sum(over(pdf(f) * tail(g) * tail(h)) for f, g, h in ("fgh", "gfh", "hfg")), ONE),
    (over(tail("f"), T) + over(tail("f"), low=T), Moment("f")),
    (over(1 - cdf("f") * cdf("g")), Moment("f") + Moment("g") - over(tail("f") * tail("g"))),
    (over(pdf("f") * cdf("g", T - X), T), over(pdf("g") * cdf("f", T - X), T)),
    (over(pdf("g") * integral((Y - X) * pdf("f", Y), Y, X, INF)), over(tail("f") * cdf("g"))),
    (-over(derivative(WEIBULL, X) * LOGNORMAL), 1 + over(derivative(LOGNORMAL, X) * WEIBULL)),
    (call("weibull_transform", 0, A, K, B), 1 - A * over(WEIBULL * DECAY)),
]


@pytest.mark.parametrize(("left", "right"), IDENTITIES)
def test_an_identity_is_proved_and_a_spoilt_one_is_not(left, right):
    assert is_identity(left, right)
    assert not is_identity(left, right * (1 + T))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        (((A - B) ** 2) ** K, (A - B) ** (2 * K)),
        (((A - B) * (A - K)) ** fmpq(1, 3), (A - B) ** fmpq(1, 3) * (A - K) ** fmpq(1, 3)),
        (call("log", (A - B) ** 2), 2 * call("log", A - B)),
        (sqrt(Sym("m", signed=True) ** 2), Sym("m", signed=True)),
        (over(cdf("f") * pdf("g")), over(cdf("g") * pdf("f"))),
        (over(sqrt(X**2), A - B), (A - B) ** 2 / 2),
    ],
)
def test_what_holds_only_for_some_signs_or_laws_is_not_proved(left, right):
    assert not is_identity(left, right)


def random_formula(random, depth):
    if not depth:
        return random.choice([A, B, K, A - B, A + 1, Num(12), Num(fmpq(2, 9))])
    first, second = random_formula(random, depth - 1), random_formula(random, depth - 1)
    exponent = random.choice([K, 1 / K, K / 6 - 1, K / (K + 1), Num(fmpq(random.randint(-19, 19), 12))])
    choices = [first + second, first * second, first**exponent, (first / second) ** exponent]
    return random.choice([*choices, exp(exponent * call("log", first**2)), exp(-first) ** exponent])


@pytest.mark.parametrize("seed", range(30))
def test_splitting_powers_keeps_the_principal_value(seed):
    formula = random_formula(Random(seed), 3)
    point = {"a": Num(fmpq(5, 7)), "b": Num(fmpq(9, 8)), "k": Num(fmpq(13, 11))}
    expected = ball(substitute(formula, point))
    for form in (split_form(formula).to_expr(), expanded(formula)):
        assert ball(substitute(form, point)).overlaps(expected)


@pytest.mark.parametrize(
    ("formula", "text"),
    [
        (3 * WEIBULL**2 * (1 - WEIBULL) + WEIBULL**3, "3*exp(-2*(x/b)^k) - 2*exp(-3*(x/b)^k)"),
        (-derivative(WEIBULL, X) / WEIBULL, "k*(x/b)^(k - 1)/b"),
        (exp(-A * T) * exp(-B * T**2 / 2), "exp(-a*t - b*t^2/2)"),
        (1 - tail("f", T), "cdf(f, t)"),
    ],
)
def test_formulas_are_shown_as_in_books(formula, text):
    assert plain(expanded(formula)) == text
