"""Claims whose truth depends on the side of a threshold on which a parameter lies."""

import json

import pytest
from support import written

from symrel import Model
from symrel.loading.opening import open_model
from symrel.verify.deciding.decision import decide
from symrel.verify.scope.question import Question

MIXTURE = {"survival": "p*exp(-a*t) + (1 - p)*exp(-b*t)"}
LOMAX = {"survival": "(1 + t)^-a"}
LOMAX_VARIANCE = "a/((a - 1)^2*(a - 2))"


def verdict_on(law, parameters, **claim):
    unit = {"clocks": {"f": law}, "transitions": ["0 -> 1: f"], "up": [0]}
    [verdict] = Model(unit, parameters=parameters, claims=[claim]).verify()
    return verdict


def test_a_long_run_value_is_tried_at_an_exponent_of_one():
    unit = {"parameters": {"b": 4}, "transitions": ["0 -> 1: b*t^(b - 1)", "1 -> 0: 3"], "up": [0]}
    [verdict] = Model(unit, claims=[{"of": "availability", "formula": "0", "for_all": ["b"]}]).verify()
    assert (verdict.verdict, verdict.point, verdict.derived) == ("refuted", {"b": "1"}, "0.75")


def test_a_hazard_at_the_start_is_tried_at_an_exponent_of_one():
    verdict = verdict_on("weibull(b, 1)", {"b": 5}, of="hazard(0)", formula="0", for_all=["b"])
    assert (verdict.verdict, verdict.point) == ("refuted", {"b": "1"})


def test_a_limit_is_tried_with_the_rates_in_another_order():
    verdict = verdict_on(MIXTURE, {"p": 0.3, "a": 0.01, "b": 0.1}, of="hazard", formula="a")
    assert (verdict.verdict, verdict.derived) == ("refuted", "0.1")


def test_points_alone_do_not_confirm_a_limit():
    law = {"survival": "(exp(-a*t) + exp(-1000*t))/2"}
    verdict = verdict_on(law, {"a": 1}, of="hazard", formula="a")  # false for a > 1000
    assert not verdict.as_expected


def test_a_moment_holds_where_it_is_finite():
    verdict = verdict_on(LOMAX, {"a": 2.5}, of="ttf_variance", formula=LOMAX_VARIANCE)
    assert verdict.verdict == "proved" and "finite: a - 2 > 0" in verdict.detail


@pytest.mark.parametrize(
    ("a", "formula"),
    [(1.5, LOMAX_VARIANCE), (2.5, f"cases(a - 2, 0, 0, {LOMAX_VARIANCE})"), (2.5, "1/(a - 2)")],
)
def test_a_moment_is_still_refuted(tmp_path, a, formula):
    unit = {"parameters": {"a": a}, "clocks": {"f": LOMAX}, "transitions": ["0 -> 1: f"], "up": [0]}
    claim = {"label": "variance", "of": "ttf_variance", "formula": formula}
    document = open_model(str(written(tmp_path, json.dumps({**unit, "claims": [claim]}))))
    assert decide(Question.asked_by(document, document.read_claims()[0])).verdict == "refuted"


def test_an_agreement_says_which_points_it_rests_on():
    verdict = verdict_on(
        "weibull(b, 1)", {"b": 5}, of="integral(pdf(f, x)/x, x, 0, inf)", formula="Gamma(1 - 1/b)"
    )
    assert verdict.verdict == "agrees"
    assert "narrow range" in verdict.detail and "only where the measure is finite" in verdict.detail
