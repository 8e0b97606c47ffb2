"""The Lomax law has the mean b/(a - 1) for a > 1, and none otherwise. Its hazard is a/(b + t) for all a."""

import pytest

from symrel import Model
from symrel.errors import UnsupportedError

LOMAX = "(1 + t/b)^(-a)"


def unit(survival=LOMAX, a=2.5, **more):
    clocks = {"f": {"survival": survival}}
    return Model(parameters={"a": a, "b": 3}, clocks=clocks, transitions=["0 -> 1: f"], up=[0], **more)


@pytest.mark.parametrize(
    ("measure", "formula", "verdict"),
    [
        ("hazard(t)", "max(a, 1)/(b + t)", "refuted"),
        ("reliability(t)", "(1 + t/b)^(-max(a, 1))", "refuted"),
        ("mttf", "cases(a - 1, 7, 7, b/(a - 1))", "refuted"),
        ("mttf", "cases(a - 1, inf, inf, b/(a - 1))", "agrees"),
        ("mttf", "b/(max(a, 1) - 1)", "proved"),
        ("hazard(t)", "(max(a, 1) + min(a, 1) - 1)/(b + t)", "proved"),
        ("limit(mttf, a, 1/2)", "-6", "undecided"),
        ("limit(1/mttf, a, 1/2)", "0", "undecided"),
        ("limit(mttf, a, 2)", "b", "proved"),
        ("limit(hazard(1), a, 1/2)", "1/(2*b + 2)", "proved"),
    ],
)
def test_a_claim_that_reaches_beyond_the_finite_mean(measure, formula, verdict):
    assert unit(claims=[{"of": measure, "formula": formula}]).verify()[0].verdict == verdict


def test_a_series_has_a_mean_where_its_elements_have_none():
    elements = {"A": {"life": {"survival": "(1 + t)^(-a)"}, "copies": 2}}
    claims = [{"of": "mttf", "formula": "min(1/(2*a - 1), 1)"}]  # the mean is 2 at a = 3/4
    series = Model(parameters={"a": 3}, elements=elements, structure="series(A)", claims=claims)
    assert series.verify()[0].verdict == "refuted"


def test_an_asymptotic_claim_does_not_keep_the_finite_mean():
    claims = [{"of": "mttf", "asymptotic": "a -> 0", "formula": "-b"}]
    assert unit(claims=claims).verify()[0].verdict == "undecided"


@pytest.mark.parametrize(
    ("survival", "a", "expression"),
    [
        (LOMAX, 2.5, "limit(mttf, a, 0.5)"),
        (LOMAX, 2.5, "leading(mttf, a)"),
        (LOMAX, 2.5, "limit(mean(f), a, 0.5)"),
        (LOMAX, 0.5, "limit(1/mttf, a, 2)"),
        ("1/(1 + (t/b)^a)", 5, "limit(mttf, a, 0.4)"),
        (
            "cases(t - a, 1, 1, cases(t - b, exp(a - t), exp(a - t), exp(a + b - 2*t)))",
            1,
            "limit(mttf, a, 5)",
        ),
    ],
)
def test_a_limit_that_leaves_a_condition_of_the_law_is_refused(survival, a, expression):
    with pytest.raises(UnsupportedError, match="does not hold there"):
        unit(survival, a).evaluate(expression)


def test_a_derivative_stays_on_the_files_side():
    assert float(unit(a=2).evaluate("diff(mttf, a)")) == -3
