"""Racing clocks, rates in time and first passages, against formulas from the textbooks."""

import re
from dataclasses import replace

import mpmath
import pytest
from flint import arb
from support import close, verdict

from symrel.algebra.expr.graph import ONE
from symrel.crosscheck.model import NoPlainMethod
from symrel.kinds.states import solver, values

exp, erf, pi, sqrt, mpf = mpmath.exp, mpmath.erf, mpmath.pi, mpmath.sqrt, mpmath.mpf


def model(transitions, up, clocks=None, **more):
    """It starts in the first state that is up."""
    transitions, up = re.split(r", (?=\w+ ->)", transitions), up.split()
    return {"transitions": transitions, "initial": up[0], "up": up, "clocks": clocks or {}, **more}


def standby(life, repair):
    """Its MTTF is the mean life times 1 + 1/P(life < repair)."""
    moves = "both -> one: f, one -> both: g, one -> none: f, none -> one: g"
    return model(moves, "both one", {"f": life, "g": repair}, rewards={"repairs": {"one -> both": 1}})


def channel(interval):
    return model("ok -> bad: 0.1, ok -> ok: g, bad -> ok: g", "ok", {"g": f"det({interval})"})


def mean_over_tests(first, second, period):
    """Of the product of two channels' chances of having failed, given their times since a test."""
    product = lambda t: (1 - exp(-first(t) / 10)) * (1 - exp(-second(t) / 10))  # noqa: E731
    return mpmath.quad(product, range(period + 1), method="gauss-legendre") / period


AGE = model(
    "new -> broken: f, new -> old: due, broken -> new: 1, old -> new: 2",
    "new",
    {"f": "weibull(2, 1)", "due": "det(1)"},
)
AGE_CYCLE = sqrt(pi) / 2 * erf(1)
# The life goes on past the fixed time.
RUN_IN = model(
    "new -> worn: d, new -> early: f, worn -> late: f", "new worn", {"f": "weibull(2, 1)", "d": "det(1)"}
)
RACE = model(
    "a -> x: f, a -> y: g, a -> z: h", "a", {"f": "uniform(0, 1)", "g": "uniform(0, 2)", "h": "det(0.5)"}
)
# The renewal function of a uniform life is e^t - 1 up to t = 1.
RENEWAL = model("on -> on: f", "on", {"f": "uniform(0, 1)"}, rewards={"n": {"on -> on": 1}})
BLOCK = model(
    "on -> on: f, on -> off: b, off -> on: 2",
    "on",
    {"f": "uniform(0, 1)", "b": "det(0.5)"},
    rewards={"n": {"on -> on": 1}},
)
DELAYED = model("a -> b: 1, b -> c: d", "a b", {"d": "det(1)"})
TWO_INTERVALS = {"elements": {"A": channel(2), "B": channel(3)}, "structure": "max(A, B)"}
OFFSET = model(
    "new -> worse: 0.1, new -> ok: first, worse -> ok: first, ok -> bad: 0.1, ok -> ok: g, bad -> ok: g",
    "new ok",
    {"g": "det(2)", "first": "det(1)"},
)
STAGGERED = {"elements": {"A": channel(2), "B": OFFSET}, "structure": "max(A, B)"}
VOTING = {"elements": {"x": {"life": "weibull(2, 1)", "copies": 3}}, "structure": "kofn(2, x)"}
REPAIRED = {
    "elements": {"x": {"life": "uniform(1, 5)", "repair": "uniform(0, 2)", "copies": 2}},
    "structure": "max(x)",
}
AGEING = model("up -> down: 2*t, down -> up: 10^6", "up")
QUEUE = model(
    "both -> one: 1, one -> both: g, one -> none: 1, none -> one: g",
    "both one",
    {"g": "det(1)"},
    rewards={"busy": {"one": 1, "one -> none": 5}},
)


@pytest.mark.parametrize(
    ("keys", "text", "expected"),
    [
        (standby("erlang(2, 0.2)", "erlang(2, 1)"), "mttf", 145),
        (standby("weibull(2, 2)", "weibull(2, 1)"), "mttf", 6 * sqrt(pi)),
        (standby("weibull(0.5, 4)", "det(1)"), "mttf", 8 + 8 / (1 - exp(-0.5))),
        (standby("weibull(2, 10^6)", "det(1)"), "mttf/10^18", sqrt(pi) / 2 * (1 + 1.5e-12)),
        (standby("uniform(2, 3)", "uniform(0, 1)"), "mttf", mpmath.inf),
        (standby("uniform(0, 2)", "det(1)"), "earned[repairs]", 1),
        (AGE, "availability", AGE_CYCLE / (AGE_CYCLE + 1 - exp(-1) / 2)),
        (AGE, "jump[new, broken](1/2) + jump_time[new, old]", 1 - exp(-0.25) + exp(-1)),
        (RUN_IN, "probability[late](2)", exp(-1) - exp(-4)),
        (RUN_IN, "ttf_variance", 1 - pi / 4),
        (RACE, "jump[a, z] + 10*jump[a, y]", mpf(3) / 8 + mpf(30) / 16),
        (RACE, "sojourn[a]", mpf(1) / 3),
        (RENEWAL, "accumulated[n](3/2)", exp(1.5) - 1 - exp(0.5) / 2),
        (BLOCK, "reward[n]", exp(0.5) - 1),
        (DELAYED, "failure_frequency(3)", exp(-2)),
        (DELAYED, "hazard(3)", 1),
        (TWO_INTERVALS, "unavailability", mean_over_tests(lambda t: t % 2, lambda t: t % 3, 6)),
        (TWO_INTERVALS, "unavailability(7.5)", (1 - exp(-0.15)) ** 2),
        (STAGGERED, "unavailability", mean_over_tests(lambda t: t % 2, lambda t: (t + 1) % 2, 2)),
        (VOTING, "mttf", sqrt(pi) / 2 * (3 / sqrt(2) - 2 / sqrt(3))),
        (VOTING, "reliability(5)*exp(50)", 3 - 2 * exp(-25)),
        (REPAIRED, "mean_down_time + mean_up_time", 8),
        (AGEING, "reliability(2) + mttf", exp(-4) + sqrt(pi) / 2),
        (AGEING, "ttf_variance", 1 - pi / 4),
        (AGEING, "unavailability(1)*10^6", 2 / (1 + 2e-6) - 2e-6 + 12e-12),
        (AGEING, "failure_frequency/10^6 + availability", 1),
        (model("up -> down: exp(-t)", "up"), "reliability", exp(-1)),
        (model("up -> down: exp(-t)", "up"), "mttf", mpmath.inf),
        (
            model("up -> down: cases(t - 9, 0, 0, cases(t - 9.01, 5, 0, 0))", "up"),
            "reliability(20)",
            exp(-0.05),
        ),
        (QUEUE, "jump[one, none, one]", 1 - exp(-1)),
        (QUEUE, "from[one](mttf)", 1 / (1 - exp(-1))),
        (QUEUE, "from[one](reach[both; one])", exp(-1)),
        (QUEUE, "reach[one](2)", 1 - exp(-2)),
        (QUEUE, "earned[busy]", 6),
        (QUEUE, "mean_up_time - mean_down_time", 1),
        (model("a -> b: 1, b -> c: 2", "a b"), "ttf_variance + hazard", 2.25),
    ],
)
def test_known_values(plain, keys, text, expected):
    assert close(plain(keys, text), expected, 1e-10)


@pytest.mark.parametrize(
    ("keys", "text", "reason"),
    [
        (REPAIRED, "mttf", "starts while another goes on"),
        (AGE, "availability(1)", "jumps at that time"),
        ({**TWO_INTERVALS, "elements": {"A": channel(1), "B": channel("sqrt(2)")}}, "mttf", "400 states"),
        (model("a -> b: t, b -> a: d", "a", {"d": "det(1)"}), "availability(3)", "rates change with time"),
    ],
)
def test_what_it_cannot_do_it_does_not_guess(plain, keys, text, reason):
    with pytest.raises(NoPlainMethod, match=reason):
        plain(keys, text)


@pytest.mark.parametrize(
    ("text", "right"),
    [
        ("reliability(1)", lambda: (-arb(1)).exp()),
        ("10^9*(1 - reliability(10^-4))", lambda: -(10**9) * (-(arb(10) ** -8)).expm1()),
        ("10^20*(1 - reliability(10^-10))", lambda: arb(1)),
        ("10^18*(reliability(1) - reliability(1 + 10^-18))", lambda: 2 * (-arb(1)).exp()),
        ("reliability'(1)", lambda: -2 * (-arb(1)).exp()),
    ],
)
def test_a_formula_that_magnifies_rounding_raises_no_alarm_and_confirms_no_error(route_to, text, right):
    route, formula = route_to(RUN_IN, text)

    def opinion(ball):
        return route.opinion_of(lambda at: at.number(formula.expr), ball).confirms

    assert opinion(right()) is not False
    assert opinion(right() * 1.00001) is not True


@pytest.mark.parametrize(
    ("keys", "claim"),
    [
        (AGE, {"of": "availability", "value": mpmath.nstr(AGE_CYCLE / (AGE_CYCLE + 1 - exp(-1) / 2), 9)}),
        (standby("uniform(0, 2)", "det(1)"), {"of": "earned[repairs]", "formula": "1"}),
        (model("up -> down: 2*t", "up"), {"of": "reliability(t)", "formula": "exp(-t^2)"}),
        (QUEUE, {"of": "from[both](reach[one](t))", "formula": "1 - exp(-t)"}),
    ],
)
def test_a_fault_in_a_solver_is_caught(monkeypatch, keys, claim):
    found = verdict(keys, **claim)
    assert found.verdict in ("proved", "agrees") and found.cross_checked

    def with_one_more_move(*args):
        """A rare one, from the start straight to the last state."""
        process = values.process_of(*args)
        stray = process.moves[0]
        rare = replace(stray, target=len(process.names) - 1, weight=ONE / 10**4, clock=None, restart=True)
        return replace(process, moves=(*process.moves, rare))

    monkeypatch.setattr(solver, "process_of", with_one_more_move)
    found = verdict(keys, **claim)
    assert (found.verdict, "fault in symrel" in found.detail) == ("undecided", True)
