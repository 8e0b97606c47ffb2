import mpmath
import pytest
from flint import arb

from symrel import Model
from symrel.algebra.expr.graph import FREQUENCY, Inverse, Num, exp
from symrel.algebra.numeric import numbers
from symrel.algebra.numeric.numbers import evaluate
from symrel.algebra.numeric.values import Value
from symrel.errors import UnsupportedError


def lifetime(law):
    return Model(clocks={"g": law}, transitions=["0 -> 1: g"], initial=0, up=[0])


def test_a_survival_far_below_the_first_error_gets_its_digits():
    expected = mpmath.gammainc(1.5, 100, regularized=True)
    found = lifetime("gamma(1.5, 1)").evaluate("reliability(100)", digits=5)
    assert float(found) == pytest.approx(float(expected), rel=1e-4, abs=0)


def test_delayed_terms_that_cancel_give_an_exact_zero():
    cut_off = (1 - exp(-3 * (FREQUENCY + 1))) / (FREQUENCY + 1)
    assert evaluate(Inverse(cut_off, Num(5))).exact == 0


def test_a_value_without_a_digit_is_a_bound_and_never_zero():
    value = Value(arb("2e-127 +/- 2.5e-90"), estimated=True)
    assert value.figure(15) == "<3e-90"
    with pytest.raises(UnsupportedError, match="3e-90"):
        value.decimal(15)


def test_an_inversion_that_runs_out_of_attempts_stays_an_estimate(monkeypatch):
    balls = iter([arb.nan(), arb.nan(), arb("1 +/- 0.01")])
    monkeypatch.setattr(numbers, "_real_ball", lambda expr, precision: next(balls, arb.nan()))
    assert evaluate(Inverse(exp(-FREQUENCY) / FREQUENCY, Num(2))).estimated


@pytest.mark.parametrize("law", ["gamma(1.5, 1)", "weibull(2, 1)", "exp(1)"])
@pytest.mark.parametrize("time", ["1e300", "1e400"])
def test_a_huge_time_gets_a_clear_error(law, time):
    with pytest.raises(UnsupportedError, match=r"too long|no Decimal"):
        lifetime(law).evaluate(f"reliability({time})")
