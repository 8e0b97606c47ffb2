"""Totals of a process in which some stay has no finite mean or variance."""

import pytest

from symrel import Model

NO_MEAN = {"survival": "1/(1 + t)"}
TAIL = {"survival": "(1 + t)^(-1/4)"}


def values(clocks, transitions, *measures):
    model = Model(clocks=clocks, transitions=transitions, initial="u", up=["u"])
    return [float(model.evaluate(measure)) for measure in measures]


def test_only_what_needs_the_stay_is_infinite():
    found = values({"f": NO_MEAN}, ["u -> d: f"], "mttf", "ttf_variance", "jump[u, d]", "reach[d]")
    assert found == [float("inf"), float("inf"), 1, 1]


def test_a_race_of_heavy_tails():
    clocks = {"f": {"survival": "(1 + t)^(-1/2)"}, "g": TAIL}
    found = values(clocks, ["u -> x: f", "u -> y: g"], "mttf", "jump[u, x]")
    assert found == [float("inf"), pytest.approx(2 / 3)]  # the hazards are as 1/2 to 1/4


def test_an_infinite_variance_without_a_closed_form():
    law = {"cdf": "1/(1 + t^(-3/2))"}
    assert values({"f": law}, ["u -> d: f"], "ttf_variance") == [float("inf")]


def test_an_exponential_rival_cuts_off_the_tail():
    [variance] = values({"f": NO_MEAN}, ["u -> d: f", "u -> e: 1"], "ttf_variance")
    mean = 0.596347362323194  # the Gompertz constant, which is the integral of exp(-t)/(1 + t)
    assert variance == pytest.approx(2 * (1 - mean) - mean**2)
