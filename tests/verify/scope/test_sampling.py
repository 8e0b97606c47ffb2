"""The points at which claims about racing clocks and ageing laws are tried."""

from itertools import islice

import pytest
from support import written

from symrel.algebra.expr.graph import Num
from symrel.algebra.numeric.numbers import evaluate
from symrel.loading.opening import open_model
from symrel.verify.scope.question import Question
from symrel.verify.scope.sampling import sample_points

REPLACEMENT = """
parameters: {T: 300}
clocks: {f: "weibull(2, 500)", due: det(T)}
initial: new
up: [new]
transitions: [new -> broken: f, new -> serviced: due, broken -> new: 1, serviced -> new: 2]
"""
STANDBY = """
clocks: {f: general, g: general}
initial: spare
up: [spare, one]
transitions: [spare -> one: f, one -> spare: g, one -> none: f, none -> one: g]
"""
UNIT = "initial: a\nup: [a]\n"


def points(folder, model, of, formula, count=8):
    document = open_model(written(folder, f"{model}\nclaims: [{{of: '{of}', formula: '{formula}'}}]"))
    return list(islice(sample_points(Question.asked_by(document, document.read_claims()[0])), count))


def law_of(point, clock):
    return point.study.constants.clock(clock).law


def test_a_random_law_leaves_the_race_with_a_fixed_time_open(tmp_path):
    drawn = [point for point in points(tmp_path, REPLACEMENT, "mttf", "survival(f, T)") if point.chosen]
    chances = [float(evaluate(law_of(x, "f").survival(law_of(x, "due").fixed_time))) for x in drawn]
    assert len(chances) == 6 and all(0.001 < chance < 0.999 for chance in chances)


def test_two_general_clocks_get_different_families_that_cannot_tie(tmp_path):
    pairs = [(law_of(x, "f"), law_of(x, "g")) for x in points(tmp_path, STANDBY, "mttf", "mean(f)")]
    assert all(type(f) is not type(g) and f.fixed_time is g.fixed_time is None for f, g in pairs)
    assert {bool(f.stages and g.stages) for f, g in pairs} == {True, False}


@pytest.mark.parametrize(
    "model",
    [
        'clocks: {f: "weibull(2, 1e5)"}\ntransitions: [a -> b: f]',
        "clocks: {f: {survival: 1/(1 + t/1e5)}}\ntransitions: [a -> b: f]",
        "transitions: [a -> b: t/1e10]",
    ],
)
def test_times_fall_on_the_scale_of_the_lifetime(tmp_path, model):
    assert all(
        1e3 < float(evaluate(x.variables["t"])) < 1e7
        for x in points(tmp_path, UNIT + model, "reliability(t)", "t")
    )


def test_values_that_give_no_law_or_no_mean_are_dropped(tmp_path):
    model = "parameters: {k: 1.2}\nclocks: {f: {survival: (1 + t)^-k}}\ntransitions: [a -> b: f, b -> a: 1]"
    drawn = [x.study.constants.parameter("k") for x in points(tmp_path, UNIT + model, "availability", "1/k")]
    assert len(set(drawn)) > 4 and all(isinstance(k, Num) and k.value > 1 for k in drawn)


def test_a_clock_keeps_its_law_if_the_claim_takes_a_limit_in_its_parameter(tmp_path):
    drawn = points(tmp_path, REPLACEMENT, "limit(availability, T, inf)", "mean(f)/(mean(f) + 1)", count=4)
    assert len(drawn) == 4 and all(law_of(point, "due").fixed_time for point in drawn)


def test_a_rate_in_time_sets_the_first_scale_though_others_lie_on_both_sides(tmp_path):
    model = "transitions: [a -> b: 2*t, a -> b: 1e-4, b -> a: 1e6]"
    [first] = points(tmp_path, UNIT + model, "reliability(t)", "t", count=1)
    assert 0.1 < float(evaluate(first.variables["t"])) < 1
