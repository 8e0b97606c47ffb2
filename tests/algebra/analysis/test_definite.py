"""Beta, Gamma and exponential integrals against quadrature, and the reflection formula."""

from random import Random

import mpmath
import pytest
from flint import fmpq

from symrel.algebra.analysis.integration import integrate
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import INF, ONE, PI, ZERO, Num, Sym, T, call, exp
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.walk import contains, substitute
from symrel.algebra.numeric.numbers import evaluate

A, B = Sym("a"), Sym("b")

# Each is a body in x, a, b and exp, and whether it ends at a.
BODIES = {
    "log-logistic": (lambda x, a, b, exp: 1 / (1 + (x / a) ** b), False),
    "log-logistic by its cdf": (lambda x, a, b, exp: 1 - 1 / (1 + (x / a) ** -b), False),
    "second moment": (lambda x, a, b, exp: 2 * x / (1 + (x / a) ** b), False),
    "Burr": (lambda x, a, b, exp: (1 + x**b) ** -a, False),
    "Kumaraswamy": (lambda x, a, b, exp: (1 - (x / a) ** b) ** a, True),
    "beta": (lambda x, a, b, exp: x**b * (a - x) ** a, True),
    "Frechet": (lambda x, a, b, exp: 1 - exp(-((a / x) ** b)), False),
    "Gompertz": (lambda x, a, b, exp: exp(-a / b * (exp(b * x) - 1)), False),
}


@pytest.mark.parametrize("name", BODIES)
def test_closed_forms_match_quadrature(name):
    body, is_bounded = BODIES[name]
    random, x = Random(name), fresh_variable()
    general = integrate(body(x, A, B, exp), x, 0, A if is_bounded else INF)
    assert not contains(general, Integral)
    for _ in range(3):
        tenths = random.randint(11, 30), random.randint(41, 60)
        a, b = (Num(fmpq(count, 10)) for count in tenths)
        particular = integrate(body(x, a, b, exp), x, 0, a if is_bounded else INF)
        with mpmath.workdps(30):
            p, q = (mpmath.mpf(count) / 10 for count in tenths)
            ends = [0, p] if is_bounded else [0, 1, p, 4] + ([] if name == "Gompertz" else [mpmath.inf])
            expected = float(mpmath.quad(lambda u, p=p, q=q: body(u, p, q, mpmath.exp), ends))
        for value in (particular, substitute(general, {"a": a, "b": b})):
            assert float(evaluate(value)) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("name", ["log-logistic", "Frechet"])
@pytest.mark.parametrize("shape", [ONE, Num(fmpq(4, 5))])
def test_a_heavy_tail_diverges(name, shape):
    body, x = BODIES[name][0], fresh_variable()
    assert substitute(integrate(body(x, A, B, exp), x, 0, INF), {"b": shape}) is INF
    assert integrate(body(x, A, shape, exp), x, 0, INF) is INF


@pytest.mark.parametrize("x", [A, 1 / B, Num(fmpq(1, 5)), A + fmpq(1, 3)])
def test_the_reflection_formula(x):
    product = call("Gamma", x) * call("Gamma", 1 - x)
    assert is_zero(product - PI / call("sin", PI * x))
    assert not is_zero(product + PI / call("sin", PI * x))
    assert not is_zero(product - PI / call("cos", PI * x))


def test_a_power_of_zero_folds_only_under_a_positive_exponent():
    assert ZERO ** (A + 1 / B) is ZERO
    assert ZERO not in (ZERO**T, ZERO ** (A - 1), ZERO ** Sym("c", signed=True))
