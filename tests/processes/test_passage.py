"""First passages, paths of jumps and mean stays, against linear algebra and quadrature in mpmath."""

import math

import mpmath
import pytest
from hypothesis import given, settings
from support import UNIT, at_time, chain_model, chains, close, generator, number, real, verdict

import symrel
from symrel.errors import InputError, UndefinedError, UnsupportedError

STANDBY = {
    "parameters": {"a": 0.25, "m": 2},
    "clocks": {"g": "uniform(0, m)"},
    "initial": "both",
    "up": ["both", "one"],
    "rewards": {"busy": {"one": 1, "none": 1}, "alarms": {"one -> none": 5, "none -> one": 7}},
    "transitions": {"both -> one": "a", "one -> both": "g", "one -> none": "a", "none -> one": "g"},
}
A = mpmath.mpf(1) / 4


def standby(law="uniform(0, m)", **keys):
    return symrel.Model({**STANDBY, "clocks": {"g": law}, **keys})


def over_the_repair(function, until=2):
    return mpmath.quad(lambda x: function(x) / 2, [0, until])


def leads_to(edges, targets):
    found = set(targets)
    while more := {i for i, j in edges if j in found} - found:
        found |= more
    return found


def mean_times(size, edges, states):
    """(-Q)^-1 on these states."""
    matrix = generator(size, edges)
    return mpmath.matrix([[-matrix[i, j] for j in states] for i in states]) ** -1


@settings(max_examples=15)
@given(chains(most_states=5))
def test_reach_matches_the_stopped_chain(chain):
    size, edges, allowed = chain
    target = size - 1
    stopped = {(i, j): rate for (i, j), rate in edges.items() if i in allowed and i != target}
    model, reach = chain_model(*chain), f"reach[{target}; up]"
    matrix = generator(size, stopped)
    assert close(number(model, f"{reach}(0.7)"), at_time(matrix, {target: 1}, "0.7"))
    transient = sorted(leads_to(stopped, [target]) - {target})
    ever = 0
    if 0 in transient:
        times = mean_times(size, stopped, transient)
        ever = sum(times[0, k] * matrix[state, target] for k, state in enumerate(transient))
    assert close(number(model, reach), ever)


@settings(max_examples=15)
@given(chains(most_states=5))
def test_the_variance_is_that_of_a_phase_type_time(chain):
    size, edges, up = chain
    stopped = {(i, j): rate for (i, j), rate in edges.items() if i in up}
    visited = leads_to([(j, i) for i, j in stopped], [0]) & {*up}
    expected = mpmath.inf
    if visited <= leads_to(stopped, {*range(size)} - {*up}):
        times, ones = mean_times(size, stopped, sorted(visited)), mpmath.ones(len(visited), 1)
        expected = 2 * (times * times * ones)[0] - (times * ones)[0] ** 2
    assert close(number(chain_model(*chain), "ttf_variance"), expected)


@pytest.mark.parametrize(
    ("measure", "expected"),
    [
        ("jump[one, none, one]", over_the_repair(lambda x: 1 - mpmath.exp(-A * x))),
        ("jump[one, none, one](1)", over_the_repair(lambda x: 1 - mpmath.exp(-A * x), until=1)),
        ("jump[one, both]'(1)", mpmath.exp(-A) / 2),
        ("limit(s*jump[one, both](s), s, 3)", over_the_repair(lambda x: mpmath.exp(-(A + 3) * x))),
        ("jump_time[one, none, one]", over_the_repair(lambda x: x * (1 - mpmath.exp(-A * x)))),
        ("jump_time[one, both] + jump_time[one, none, one]", 1),
        ("jump_time[one, both] + jump_time[one, none] - sojourn[one]", 0),
        ("jump[one, both, one, both]", over_the_repair(lambda x: mpmath.exp(-A * x)) ** 2),
        ("jump[both, none] + jump_time[both, none, one]", 0),
        ("from[one](reliability[one](1))", mpmath.exp(-A) / 2),
        ("reach[both; none]", 1),
        ("reach[none; one]", 0),
        ("earned[alarms]", 5),
        ("earned[busy; one]", 0),
        ("from[none](earned[alarms; none] + ttf_variance[none] + ttf_variance)", 7 + mpmath.mpf(1) / 3),
    ],
)
def test_the_lines_of_a_regenerative_paper(measure, expected):
    assert close(standby().evaluate(measure, digits=12), expected, 1e-10)


def test_a_transition_to_the_same_state_is_a_step_that_keeps_the_age():
    model = symrel.Model(clocks={"g": "det(2)"}, initial="a", transitions={"a -> a": 3, "a -> b": "g"})
    assert close(number(model, "jump[a, a, a, b]"), mpmath.exp(-6) * 6**2 / 2)


def test_the_variance_with_a_clock_is_that_of_its_stages():
    stages = {"both -> x": 0.25, "x -> y": 2, "y -> both": 2, "x -> none": 0.25, "y -> none": 0.25}
    by_hand = symrel.Model(initial="both", up=["both", "x", "y"], transitions=stages)
    claim = {"of": "ttf_variance", "formula": "(1 + (1 - g(a))^2 - 2*a*g'(a))/(a*(1 - g(a)))^2"}
    assert verdict(STANDBY, **claim).verdict == "proved"
    assert close(number(standby("erlang(2, m)"), claim["formula"]), number(by_hand, "ttf_variance"))


def demanding(demand):
    transitions = {"full -> half": 1, "half -> off": 2, "off -> full": 4}
    levels = {"full": 2, "half": 1, "off": 0}
    rewards = {"fuel": {"full": 3, "half": 8}}
    return symrel.Model(
        initial="full", transitions=transitions, performance=levels, demand=demand, rewards=rewards
    )


def test_a_random_demand_mixes_the_lifetimes():
    model = demanding({1: 0.5, 2: 0.5})
    assert number(model, "ttf_variance") == (2 + 3.5) / 2 - 1.25**2
    assert number(model, "earned[fuel]") == (3 + 7) / 2


def test_a_stay_with_two_meanings_is_refused():
    assert [number(demanding(1), stay) for stay in ("mean_up_time", "mean_down_time")] == [1.5, 0.25]
    with pytest.raises(UnsupportedError, match="differs between"):
        demanding({1: 0.5, 2: 0.5}).evaluate("mean_up_time")
    transitions = {"new -> on": 1, "new -> scrap": 1, "on -> off": 4, "off -> on": 1}
    forked = symrel.Model(initial="new", up=["new", "on"], transitions=transitions)
    assert number(forked, "mean_up_time") == 0.25
    with pytest.raises(UnsupportedError, match="differs between"):
        forked.evaluate("mean_down_time")


def test_stays_with_no_failures_in_the_long_run():
    unit = symrel.Model(UNIT)
    assert math.isinf(unit.evaluate("mean_down_time", values={"mu": 0}))
    with pytest.raises(UndefinedError, match="never up in the long run"):
        unit.evaluate("mean_up_time", values={"mu": 0})


@pytest.mark.parametrize("law", ["erlang(2, m)", "det(m)"])
@pytest.mark.parametrize("measure", ["ttf_variance", "jump_time[one, none, one]", "1 - jump[one, both]"])
def test_floating_point_keeps_its_digits_at_a_small_rate(law, measure):
    model = standby(law)
    exact = number(model, measure, values={"a": "1e-9"})
    assert close(real(model.function(measure, free="a")(1e-9)), exact, 1e-12)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_floating_point_has_an_infinite_variance_where_the_exit_may_be_missed():
    transitions = {"new -> safe": "a", "new -> down": 1, "safe -> down": "b"}
    model = symrel.Model(
        parameters={"a": 1, "b": 1}, initial="new", up=["new", "safe"], transitions=transitions
    )
    variance = model.function("ttf_variance", symbolic=True)
    assert [variance(1, 0), variance(0, 0), variance(1, 1)] == pytest.approx([math.inf, 1, 1])


@pytest.mark.parametrize(
    ("measure", "cause"),
    [
        ("jump[one]", r"must be written jump\[a, ..., b\]"),
        ("reach[one; both; none]", "must be written reach"),
        ("reach[one;]", "a name is missing"),
        ("earned[busy, alarms]", "must be written earned"),
        ("earned[bsy]", "did you mean 'busy'"),
        ("jump[one, up]", "'up' is not a state"),
        ("mean_up_time(t)", "takes no argument"),
        ("hazard(s)", "no Laplace form"),
    ],
)
def test_a_measure_that_is_written_wrongly(measure, cause):
    with pytest.raises(InputError, match=cause):
        standby().derive(measure)


def test_a_semicolon_is_still_part_of_a_name():
    model = symrel.Model(initial="a;b", transitions={("a;b", "c"): 2})
    assert number(model, 'mttf[a;b] + reach[c; "a;b"]') == 1.5


def test_paths_and_stays_where_clocks_race():
    transitions = {"one -> wait": "g", "one -> down": "f", "wait -> one": "f", "down -> one": "g"}
    clocks = {"f": "weibull(2, 3)", "g": "uniform(0, 2)"}
    model = symrel.Model(clocks=clocks, initial="one", up=["one", "wait"], transitions=transitions)

    def failed(time):
        return 1 - mpmath.exp(-((time / 3) ** 2))

    chance, mean_life = over_the_repair(failed), 3 * mpmath.gamma(1.5)
    assert close(number(model, "jump[one, down, one]"), chance)
    assert close(number(model, "jump[one, down, one](1)"), over_the_repair(failed, until=1))
    assert close(number(model, "jump_time[one, down, one]"), over_the_repair(lambda x: x * failed(x)))
    assert close(number(model, "mean_up_time"), mean_life / chance)


def test_a_move_that_always_loses_the_race_makes_no_failures():
    transitions = {"on -> on": "early", "on -> off": "late", "off -> on": 1}
    clocks = {"early": "det(1)", "late": "uniform(2, 3)"}
    model = symrel.Model(
        clocks=clocks, initial="on", up=["on"], transitions=transitions, restart=["on -> on"]
    )
    assert number(model, "reach[off]") == 0
    assert all(math.isinf(model.evaluate(measure)) for measure in ("mean_up_time", "ttf_variance"))


def test_moments_where_a_rate_changes_with_time():
    model = symrel.Model(initial="new", up=["new"], transitions={"new -> worn": "t", "new -> broken": "t"})
    assert close(number(model, "ttf_variance"), 1 - mpmath.pi / 4)
    assert close(number(model, "jump_time[new, worn]"), mpmath.sqrt(mpmath.pi) / 4)
    with pytest.raises(UnsupportedError, match="needs a steady state"):
        model.evaluate("mean_up_time")


def test_a_heavy_tail_has_a_variance_only_past_its_second_power():
    clocks = {"f": {"survival": "(1 + t)^(-k)"}}
    keys = {"parameters": {"k": 3}, "clocks": clocks, "transitions": {"new -> worn": "f"}}
    model = symrel.Model(keys, initial="new", up=["new"])
    variance = model.derive("ttf_variance", symbolic=True)
    [k] = variance.free_symbols
    assert [float(variance.subs(k, power)) for power in (1.5, 3)] == [math.inf, 0.75]


def test_the_hazard_of_a_reliability_with_pieces_inside_pieces():
    transitions = {"new -> worn": "f", "worn -> down": "g", "worn -> broken": 1}
    clocks = {"f": "uniform(1, 2)", "g": "det(3)"}
    model = symrel.Model(clocks=clocks, initial="new", up=["new", "worn"], transitions=transitions)
    assert "hazard(t)" in repr(model.derivation("hazard(t)"))
    assert [number(model, f"hazard({time})") for time in (1, 3)] == [0, 1]


def test_an_exported_mean_square_holds_for_a_hazard_that_is_nearly_constant():
    keys = {
        "parameters": {"b": 1},
        "clocks": {"f": {"hazard": "1 + b*t"}},
        "transitions": {"new -> worn": "f"},
    }
    model = symrel.Model(keys, initial="new", up=["new"])
    exact = number(model, "ttf_variance + mttf^2", values={"b": "1e-5"})
    assert close(real(model.function("ttf_variance + mttf^2", free="b")(1e-5)), exact, 1e-10)
