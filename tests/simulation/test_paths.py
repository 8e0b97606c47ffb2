"""Several clocks, rates in time and first passages, against values worked out by hand."""

from math import exp, gamma, inf

import pytest
from support import covered

import symrel
from symrel.errors import UnsupportedError


def model(transitions, up="a", **keys):
    """The states are single letters, so "ab" is the transition from a to b."""
    arrows = [[*arrow, weight] for arrow, weight in transitions]
    return symrel.Model(transitions=arrows, initial="a", up=list(up), **keys)


def simulated(chain, measure, runs=2000):
    return chain.simulate(measure, runs=runs, confidence=0.9999)


def assert_estimates(chain, measure, value, runs=2000):
    estimate = simulated(chain, measure, runs)
    assert covered(estimate, value), estimate
    assert value == inf or estimate.high - estimate.low <= 0.7 * abs(value)


UNIFORM = {"g": "uniform(0, 1)", "h": "uniform(0, 2)"}
OVERLAP = [("ab", "g"), ("ac", "h"), ("bc", "h")]


def test_the_first_of_two_clocks_fires():
    assert_estimates(model(OVERLAP, clocks=UNIFORM), "jump[a, b]", 3 / 4)


def test_a_clock_keeps_its_age_when_another_fires():
    assert_estimates(model(OVERLAP, "ab", clocks=UNIFORM), "mttf", 1)


def test_a_restart_takes_its_age():
    assert_estimates(model(OVERLAP, "ab", clocks=UNIFORM, restart=["a -> b"]), "mttf", 5 / 12 + 3 / 4)


def test_clocks_may_start_at_different_times():
    """h runs from the start and g from an exponential time, so g wins if that is below 1."""
    chain = model([("ab", 1), ("az", "h"), ("bz", "h"), ("bc", "g")], clocks={"g": "det(1)", "h": "det(2)"})
    assert_estimates(chain, "reach[c]", 1 - exp(-1))


TENTHS = {"g": "det(0.1)", "h": "det(0.3)"}
COUNTING = [("ab", "g"), ("bc", "g"), ("cd", "g"), ("az", "h"), ("bz", "h"), ("cz", "h")]


@pytest.mark.parametrize("measure", ["probability[d](0.3)", "mttf", "reach[d]", "jump[a, b, c, d]"])
def test_a_tie_whose_order_matters_is_an_error(measure):
    with pytest.raises(symrel.InputError, match="'g' and 'h' fire at the same instant"):
        simulated(model(COUNTING, "abcd", clocks=TENTHS), measure, runs=2)


def test_a_tie_is_no_error_before_its_time_or_if_either_order_ends_the_run():
    chain = model(COUNTING, "abc", clocks=TENTHS)
    assert simulated(chain, "probability[c](0.29)", runs=2).value == 1
    assert simulated(chain, "mttf", runs=2).value == 0.3


def test_tied_clocks_both_fire():
    chain = model([*COUNTING, ("dy", "h"), ("zy", "g")], "abcd", clocks=TENTHS)
    with pytest.raises(
        symrel.InputError, match="'g' and 'h'"
    ):  # but one order fails where the other does not
        simulated(model([*COUNTING, ("dy", "h"), ("zy", "g")], "abcdy", clocks=TENTHS), "failures(1)", runs=2)
    assert simulated(chain, "probability[y](0.3)", runs=2).value == 1


@pytest.mark.parametrize(
    ("rate", "measure", "value"),
    [
        ("2*t", "mttf", gamma(3 / 2)),
        ("t^(-0.7)*0.3", "reliability(0.01)", exp(-(0.01**0.3))),
        ("1 + sin(20*t)", "reliability(3.14159265358979/10)", exp(-0.314159265358979)),
        ("cases(t - 10, 0, 0, cases(t - 10.001, 1000, 0, 0))", "reliability(16)", exp(-1)),
        ("exp(-t)", "reliability", exp(-1)),
        ("exp(-t)", "availability", exp(-1)),
        ("exp(-t)", "mttf", inf),
    ],
)
def test_a_rate_in_time(rate, measure, value):
    assert_estimates(model([("ab", rate)]), measure, value)


def test_a_rate_in_time_goes_by_the_time_since_the_start():
    chain = model([("ab", "g"), ("bc", "2*t")], "ab", clocks={"g": "det(1)"})
    assert_estimates(chain, "reliability(1.2)", exp(1 - 1.2**2))


def test_no_long_run_is_estimated_under_rates_in_time():
    with pytest.raises(UnsupportedError, match="comes to rest"):
        simulated(model([("ab", "1 + 1/(1 + t)"), ("ba", 1)]), "availability")


# From a the times are exponential with the rate 2, and from b with the rate 4.
REPAIRABLE = [("ab", 2), ("ba", 3), ("bc", 1), ("ca", 5)]
REWARDS = {"cost": {"b": 4, "b -> c": 10}}


@pytest.mark.parametrize(
    ("measure", "value"),
    [
        ("from[b](mttf)", 5 / 2),
        ("mttf + 2*from[a](from[c](mttf))", 3),
        ("from[c](from[b](reach[c; b]))", 1 / 4),
        ("reach[b](1)", 1 - exp(-2)),
        ("earned[cost]", 4 + 10),
        ("from[b](earned[cost; b])", 1 + 10 / 4),
        ("ttf_variance[a]", 1 / 4),
        ("jump[b, c](0.25)", (1 - exp(-1)) / 4),
        ("jump[a, b, a]", 3 / 4),
        ("jump_time[a, b, a]", 3 / 4 * (1 / 2 + 1 / 4)),
        ("mttf*integral(exp(-x), x, 0, inf)", 3),
    ],
)
def test_first_passages(measure, value):
    assert_estimates(model(REPAIRABLE, "ab", rewards=REWARDS), measure, value, runs=3000)


@pytest.mark.parametrize(("measure", "value"), [("mean_up_time", 3), ("mean_down_time", 1 / 5)])
def test_mean_stays(measure, value):
    assert_estimates(model(REPAIRABLE, "ab"), measure, value, runs=8)


def test_a_run_ends_once_its_target_is_out_of_reach():
    assert_estimates(model([("ab", 1), ("ac", 1), ("cd", 1), ("dc", 1)]), "reach[b]", 1 / 2)


@pytest.mark.parametrize("measure", ["hazard(1)", "integral(availability(x), x, 0, 1)", "mean_up_time"])
def test_what_cannot_be_simulated_is_refused(measure):
    with pytest.raises(UnsupportedError, match="simulated"):
        simulated(model([("ab", 1), ("ac", 1), ("cd", 1), ("dc", 1)], "ac"), measure)
