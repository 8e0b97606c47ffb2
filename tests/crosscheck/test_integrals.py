"""Integrals and the curves of laws in formulas, against their closed forms."""

import mpmath
import pytest
from support import UNIT, close

from symrel.crosscheck.model import NoPlainMethod

exp, pi, mpf = mpmath.exp, mpmath.pi, mpmath.mpf

SMOOTH = {**UNIT, "clocks": {"w": "weibull(0.5, 2)", "u": "uniform(1, 3)", "n": "lognormal(2, 0.001)"}}
FIXED = {**UNIT, "clocks": {"d": "det(2)"}, "define": {"q(x)": "min(x, 1)*survival(d, x)"}}


@pytest.mark.parametrize(
    ("keys", "text", "expected"),
    [
        (UNIT, "erf(1) + erfc(1) + Gamma(2, 1) + upper_gamma(1, 1) + pi", 1 + 3 * exp(-1) + pi),
        (UNIT, "integral(exp(-x^2), x, -inf, inf)", mpmath.sqrt(pi)),
        (UNIT, "integral(exp(-x)/x^(9/10), x, 0, inf)", mpmath.gamma(mpf(1) / 10)),
        (UNIT, "integral(exp(-x/10^6), x, 0, inf)*integral(exp(-10^9*x), x, 0, inf)", 0.001),
        (UNIT, "integral((1 + x)^(-3/2), x, 0, inf)", 2),
        (UNIT, "integral(min(x^2, 4), x, 3, 0)", -mpf(20) / 3),
        (UNIT, "integral(cases(x - 5, 0, 0, cases(x - 5.001, 1, 0, 0)), x, 0, inf)", 0.001),
        (UNIT, "integral(sum_over(i, 1, 3, max(x - i, 0)), x, 0, 4)", 7),
        (UNIT, "integral(integral(x*y, y, 0, x), x, 0, 2)", 2),
        (UNIT, "integral(lambda, lambda, 0, lambda)", 0.005),
        (UNIT, "integral(reliability(t), t, 0, inf)", 10),
        (UNIT, "integral(x*reliability(x), x, 0, 10)", 100 - 200 * exp(-1)),
        (UNIT, "diff(integral(exp(-lambda*x), x, 0, 10), lambda)", 200 * exp(-1) - 100),
        (SMOOTH, "integral(x*pdf(w, x), x, 0, inf) + moment(w, 2)", 4 + 96),
        (SMOOTH, "integral(pdf(u, x)*cdf(u, 3.5 - x), x, 0, inf)", mpf(9) / 32),
        (SMOOTH, "integral(pdf(n, x) + exp(-x), x, 0, inf)", 2),
        (SMOOTH, "10^20*cdf(w, 2/10^40)", 1),
        (FIXED, "integral(q(x/2), x, 0, inf)", 3),
        (FIXED, "integral(pdf(d, x)*exp(-x), x, 0, 2) + integral(pdf(d, x), x, 2, 3)", exp(-2)),
        (FIXED, "integral(x*pdf(d, 2*x) + x, x, 0, 3)", 5),
        (FIXED, "integral(integral(y*pdf(d, x + y), y, 0, 1), x, 0, 3)", 0.5),
    ],
)
def test_known_values(plain, keys, text, expected):
    assert close(plain(keys, text), expected, 1e-11)


@pytest.mark.parametrize(
    ("keys", "text", "reason"),
    [
        (UNIT, "integral(1/x, x, 1, inf)", "does not seem to converge"),
        (UNIT, "limit(integral(exp(-lambda*x), x, 0, 1), lambda, 0)", "more digits"),
        (FIXED, "pdf(d, 2)", "no density"),
        (FIXED, "integral(pdf(d, x)^2, x, 0, 3)", "not linear"),
        (FIXED, "integral(diff(cdf(d, x), x), x, 0, 3)", "impulse"),
    ],
)
def test_what_it_cannot_do_it_does_not_guess(plain, keys, text, reason):
    with pytest.raises(NoPlainMethod, match=reason):
        plain(keys, text)
