"""Rates that change with time, against scipy's integrators and textbook formulas."""

import math
import random

import mpmath
import numpy
import pytest
import sympy
from scipy.integrate import solve_ivp
from support import close, number, output, run, written

import symrel
from symrel.errors import UnsupportedError


def model(rates, up="a", **keys):
    """The states are single letters, so "ab" is the transition from a to b."""
    transitions = {tuple(arrow): rate for arrow, rate in rates.items()}
    return symrel.Model(transitions=transitions, initial="a", up=list(up), **keys)


def by_scipy(rates, up, time):
    """The chance of being up, the time spent up, and the number of failures."""
    states = sorted({state for arrow in rates for state in arrow})
    names = {"exp": math.exp, "sin": math.sin, "sqrt": math.sqrt}
    compiled = {arrow: compile(str(rate).replace("^", "**"), "", "eval") for arrow, rate in rates.items()}

    def slopes(t, values):
        change = numpy.zeros(len(values))
        change[-2] = sum(values[states.index(state)] for state in up)
        for (source, target), rate in compiled.items():
            flow = values[states.index(source)] * eval(rate, names, {"t": t})
            change[states.index(source)] -= flow
            change[states.index(target)] += flow
            change[-1] += flow * (source in up and target not in up)
        return change

    start = [1, *[0] * (len(states) + 1)]
    *chances, up_time, failures = solve_ivp(slopes, (0, time), start, "DOP853", rtol=1e-11, atol=1e-13).y[
        :, -1
    ]
    return sum(chances[states.index(state)] for state in up), up_time, failures


RATES = ["1", "3", "t", "2*t", "1 + t/2", "exp(-t)", "1/(1 + t)", "1 + sin(3*t)", "min(t, 1)", "sqrt(t)"]


@pytest.mark.parametrize("seed", range(5))
def test_random_chains_agree_with_an_integrator(seed):
    draw = random.Random(seed)
    arrows = ["ab", "bc", *draw.sample(["ac", "ba", "ca", "cb"], draw.randint(0, 2))]
    rates = {arrow: draw.choice(RATES) for arrow in arrows}
    chain = model(rates, up="ab")
    measures = ["availability(2)", "2*mean_availability(2)", "failures(2)"]
    for measure, expected in zip(measures, by_scipy(rates, "ab", 2), strict=True):
        assert close(chain.evaluate(measure, digits=10), expected, 1e-7), (rates, measure)


SYMBOLS = {"l": None, "m": None, "k": None}
BOTH_UNITS = {"ab": "l*t", "cd": "l*t", "ba": "m*t", "dc": "m*t", "ac": "k", "bd": "k", "ca": 1, "db": 1}


@pytest.mark.parametrize(
    ("rates", "up", "measure", "formula"),
    [
        ({"ab": "l*k*t^(k - 1)"}, "a", "reliability(t)", "exp(-l*t^k)"),
        ({"ab": "l*k*t^(k - 1)"}, "a", "mttf", "Gamma(1 + 1/k)/l^(1/k)"),
        ({"ab": "4*l*t", "bc": "2*l*t"}, "ab", "reliability(t)", "2*exp(-l*t^2) - exp(-2*l*t^2)"),
        ({"ab": "2*l*t", "ba": "2*m*t"}, "a", "availability(t)", "(m + l*exp(-(l + m)*t^2))/(l + m)"),
        ({"ab": "l*exp(-t)", "ba": "m*exp(-t)"}, "a", "availability", "(m + l*exp(-l - m))/(l + m)"),
        ({"ab": "l*t/(1 + t)", "ba": "m"}, "a", "availability", "m/(l + m)"),
        ({"ab": "l*exp(-t)"}, "a", "failures", "1 - exp(-l)"),
        (
            BOTH_UNITS,
            "a",
            "availability(t)",
            "(m + l*exp(-(l + m)*t^2/2))/(l + m) * (1 + k*exp(-(1 + k)*t))/(1 + k)",
        ),
    ],
)
def test_closed_forms_are_proved(rates, up, measure, formula):
    [verdict] = model(rates, up, parameters=SYMBOLS, claims=[{"of": measure, "formula": formula}]).verify()
    assert verdict.verdict == "proved"


@pytest.mark.parametrize(
    ("rates", "measure", "expected"),
    [
        ({"ab": "exp(-t)"}, "mttf", math.inf),
        ({"ab": "1/(1 + t)"}, "mttf", math.inf),
        ({"ab": "2/(1 + t)"}, "mttf", 1),
        ({"ab": "exp(-t)"}, "reliability", math.exp(-1)),
        ({"ab": "t", "ba": "3*t"}, "availability", 0.75),
        ({"ab": "1 + t/2", "ba": 100}, "availability", 0),
        ({"ab": "1/sqrt(t)", "ba": 100}, "availability", 1),
        ({"ab": "t", "bc": 2, "ca": 3}, "availability", 0),
        ({"ab": "t^1.5", "bc": "t^0.5"}, "reliability[a, b]", 0),
        ({"ab": "min(t, 2)", "ba": 3}, "availability", 0.6),
        ({"ab": "min(t, 2)", "ba": 3}, "failures", math.inf),
    ],
)
def test_the_long_run(rates, measure, expected):
    assert close(model(rates).evaluate(measure), expected, 1e-14)


@pytest.mark.parametrize(
    "rates",
    [
        {"ab": "1 + sin(t)", "ba": 1},
        {"ab": "exp(-t)", "ba": "exp(-2*t)"},  # b outweighs a ever more, but the chain freezes first
    ],
)
def test_a_long_run_value_that_is_not_found_is_refused(rates):
    with pytest.raises(UnsupportedError, match="ask for the measure at a time"):
        model(rates).evaluate("availability")


def test_no_total_is_called_infinite_that_is_so_only_for_some_values():
    """With l = 1 and k = 1/2, the reliability is exp(2 - 2 sqrt(1 + t))."""
    unit = model({"ab": "l/(1 + t)^k"}, parameters=SYMBOLS)
    assert unit.derive("mttf") != sympy.oo
    assert close(unit.evaluate("mttf", values={"l": 1, "k": 0.5}), 3 / 2, 1e-14)


DUPLEX = {"ab": "t", "ba": 4, "bc": "t/2"}


def test_totals_over_all_time_on_a_cycle():
    duplex = model(DUPLEX, up="ab")
    _, mean, _ = by_scipy(DUPLEX, "ab", 25)
    assert close(duplex.evaluate("mttf"), mean, 1e-9)
    assert close(duplex.evaluate("reach[c]"), 1, 1e-14)


def test_a_transform_is_the_total_of_a_chain_that_is_also_ended_at_that_rate():
    unit = model({"ab": "1 + t", "ba": 4}, define={"L(s)": "availability(s)"})
    _, expected, _ = by_scipy({"ab": "1 + t", "ba": 4, "az": 2, "bz": 2}, "a", 20)
    assert close(unit.evaluate("L(2)"), expected, 1e-9)


def test_clocks_of_stages_become_states():
    unit = model({"ab": "t", "ba": "g"}, clocks={"g": "erlang(2, 3)"})
    expected, _, _ = by_scipy({"ab": "t", "bc": 3, "ca": 3}, "a", 2)
    assert close(unit.evaluate("availability(2)"), expected, 1e-9)


def test_other_clocks_are_refused_where_they_matter():
    unit = model({"ab": "2*t", "ba": "g"}, clocks={"g": "det(1)"})
    assert close(number(unit, "reliability(2)"), mpmath.exp(-4))
    with pytest.raises(UnsupportedError, match=r"'g' is not.*simulate"):
        unit.evaluate("availability(2)")


def test_a_generator_and_definitions_may_hold_the_time():
    unit = symrel.Model(
        states=["a", "b"],
        generator=[["-h(t)", "h(t)"], ["ageing", "."]],
        define={"h(x)": "2*x", "ageing": "4*t"},
        initial="a",
        up=["a"],
    )
    assert close(number(unit, "availability(1)"), (2 + mpmath.exp(-3)) / 3)


def test_the_elements_of_a_system_may_age():
    pump = {"transitions": {(1, 0): "t", (0, 1): 3}, "initial": 1, "up": [1], "copies": 2}
    system = symrel.Model(elements={"pump": pump}, structure="parallel(pump)", demand=1)
    rates = {"ab": "2*t", "ba": 3, "bc": "t"}
    availability, up_time, failures = by_scipy({**rates, "cb": 6}, "ab", 2)
    assert close(system.evaluate("availability(2)"), availability, 1e-9)
    assert close(system.evaluate("mean_availability(2)"), up_time / 2, 1e-9)
    assert close(system.evaluate("failures(2)"), failures, 1e-9)
    assert close(system.evaluate("failure_frequency(2)"), system.evaluate("failures'(2)"), 1e-13)
    assert close(system.evaluate("reliability(2)"), by_scipy(rates, "ab", 2)[0], 1e-9)


FILE = "initial: a\nup: [a]\ntransitions:\n  - b -> a: 1\n  - a -> b: {}\n"


@pytest.mark.parametrize(
    ("rate", "cause"),
    [
        ("1 - t/5", "is negative at t = "),
        ("t^2 - 2*t + 0.999999", "is negative at t = 0.999"),
        ("1 - t/1e30", "is negative in the long run"),
        ("-t", "is negative"),
        ("sqrt(2 - t)", "is not a real number"),
        ("1/t", "has no finite integral from t = 0"),
        ("1/(t - 3)^2", "has no finite value near t = 3"),
    ],
)
def test_what_is_no_rate_is_an_error_at_its_line(tmp_path, rate, cause):
    with pytest.raises(symrel.InputError, match=f"model.yaml, line 5: the rate of a -> b {cause}"):
        symrel.load(written(tmp_path, FILE.format(rate))).evaluate("availability(1)")


@pytest.mark.parametrize(
    "keys",
    [
        {"rates": {"ab": "exp(-t)*g", "ac": "(1 - exp(-t))*g"}, "clocks": {"g": "det(1)"}},
        {"rates": {"ab": "x"}, "parameters": {"x": "t"}},
        {"rates": {"ab": "s"}},
        {"rates": {"ab": "t"}, "performance": {"a": "t", "b": 0}},
    ],
)
def test_only_a_rate_may_hold_the_time(keys):
    with pytest.raises(symrel.InputError, match="cannot"):
        model(**keys).evaluate("availability(1)")


def test_the_steps_give_the_equations_and_how_they_are_solved(tmp_path):
    path = written(tmp_path, FILE.format("2*t"))
    steps = output("derive", path, "reliability(t)", "--steps")
    assert "-2*t*P_a(t)" in steps
    assert "P_a(t) = exp(-t^2)" in steps
    assert "do not commute" in run("derive", path, "availability(t)", "--steps").stdout
