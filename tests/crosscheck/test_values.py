"""The second route against formulas from the textbooks, and against the solvers on random chains."""

import mpmath
import pytest
from hypothesis import given
from support import UNIT, chain_model, chains, close

from symrel.algebra.numeric.numbers import evaluate
from symrel.crosscheck.model import NoPlainMethod
from symrel.evaluation.settings import Settings
from symrel.loading.arguments import read_measure
from symrel.study.second_route import SecondRoute
from symrel.study.study import Study

exp, mpf = mpmath.exp, mpmath.mpf
TENTH = mpf(1) / 10


def standby(law):
    """Two units, one repairer. Its availability is 1/(lambda mean(g) + g*(lambda))."""
    return {
        "parameters": {"lambda": 0.1},
        "clocks": {"g": law},
        "transitions": ["both -> one: lambda", "one -> both: g", "one -> none: lambda", "none -> one: g"],
        "initial": "both",
        "up": ["both", "one"],
    }


COVERAGE = {
    "parameters": {"p": 0.75, "q": 0.25, "MTTR": 2, "mu": "1/MTTR"},
    "clocks": {"g": "det(1)"},
    "transitions": ["a -> b: p*g", "a -> c: q*g", "b -> a: mu"],
    "initial": "a",
    "up": ["a", "b"],
}
PROOF_TEST = {
    "parameters": {"a": 0.1},
    "clocks": {"test": "det(5)"},
    "transitions": ["up -> down: a", "up -> up: test", "down -> up: test"],
    "initial": "up",
    "up": ["up"],
}
# Three arrivals at one rate within one fixed time, which gives Q a repeated eigenvalue.
ARRIVALS = {
    "clocks": {"g": "det(2)"},
    "transitions": ["0 -> 1: 1", "1 -> 2: 1", "2 -> 3: 1", "0 -> few: g", "1 -> few: g", "2 -> few: g"],
    "initial": 0,
}
VOTING = {
    "elements": {"x": {"copies": 3, "transitions": ["u -> d: 0.1"], "initial": "u", "up": ["u"]}},
    "structure": "kofn(2, x)",
}
BRIDGE = {
    "elements": {"x": {"copies": 5, "distribution": {1: 0.9, 0: 0.1}}},
    "structure": "bridge(x)",
    "demand": 1,
}
# With no buffer the two devices are in series, and neither fails while the other is down.
RIGID_LINE = {
    "devices": {
        "a": {"capacity": 2, "failure": 1, "repair": 4},
        "b": {"capacity": 2, "failure": 1, "repair": 2},
    },
    "buffers": {"h": {"from": "a", "to": "b", "size": 0}},
}
DECAY = {"unknowns": ["P"], "equations": ["P'(t) = 1 - 2*P(t)"], "initial": {"P": 3}}


@pytest.mark.parametrize(
    ("keys", "text", "expected"),
    [
        (UNIT, "availability(3)", (10 + exp(-mpf(33) / 10)) / 11),
        (UNIT, "reliability(3000)", exp(-300)),
        (UNIT, "mean_availability(0) + failure_frequency", mpf(12) / 11),
        (UNIT, "failures", mpmath.inf),
        (UNIT, "-reliability'(2)/reliability(2)", TENTH),
        (UNIT, "diff(availability, mu, mu)", -2 * TENTH / (1 + TENTH) ** 3),
        (UNIT, "leading(unavailability, lambda)", TENTH),
        (UNIT, "limit(s*availability(s), s, 0) + limit(mttf, lambda, inf)", mpf(10) / 11),
        (UNIT, "sum_over(i, 1, 3, binomial(3, i)*cases(i - 2, 1, 10, 100))", 133),
        (standby("det(2)"), "availability", 1 / (2 * TENTH + exp(-2 * TENTH))),
        (standby("det(2)"), "reliability(1)", (1 + TENTH) * exp(-TENTH)),
        (standby("det(2)"), "jump[one, both]", exp(-2 * TENTH)),
        (standby("erlang(2, 1)"), "availability", 1 / (2 * TENTH + (1 + TENTH) ** -2)),
        (standby("uniform(0, 2)"), "mttf", 10 + 10 / (1 - 5 * (1 - exp(-2 * TENTH)))),
        (standby("uniform(0, 2)"), "moment(g, 3)", 2),
        (standby("hyperexp(0.5, 1, 2)"), "mean(g)", 0.75),
        (standby("weibull(2, 3)"), "mean(g)", 1.5 * mpmath.sqrt(mpmath.pi)),
        (standby("lognormal(1, 0.5)"), "mean(g)", exp(1.125)),
        (COVERAGE, "diff(mttf, p)", 48),  # of (1 + p MTTR)/(1 - p)
        ({**COVERAGE, "parameters": {"p": 1, "q": 0, "mu": 1}}, "diff(min(p, 1), p)", 1),
        (COVERAGE, "diff(mttf, mu)", -12),
        (COVERAGE, "limit(mttf, p, 1)", mpmath.inf),
        (PROOF_TEST, "availability", 2 * (1 - exp(-0.5))),
        (PROOF_TEST, "availability(7)", exp(-2 * TENTH)),
        (ARRIVALS, "probability[few]", 5 * exp(-2)),
        (VOTING, "mttf", mpf(25) / 3),
        (VOTING, "availability(10)", 3 * exp(-2) - 2 * exp(-3)),
        (VOTING, "mttf[x.u]", 10),
        (BRIDGE, "availability", mpf("0.97848")),
        (RIGID_LINE, "throughput", mpf(8) / 7),
        (RIGID_LINE, "failure_frequency", mpf(8) / 7),
        (DECAY, "P(1)", 0.5 + 2.5 * exp(-2)),
        (DECAY, "P + limit(P(s), s, 1)", mpf(11) / 6),
    ],
)
def test_known_values(plain, keys, text, expected):
    assert close(plain(keys, text), expected, 1e-11)


@pytest.mark.parametrize(
    ("keys", "text", "reason"),
    [
        ({**DECAY, "equations": ["P'(t) = -P(t - 0)"]}, "P", "not plainly at t"),
        (PROOF_TEST, "availability(10)", "jumps at that time"),
        (standby("general"), "availability", "no plain transform"),
        (standby("erlang(500, 1)"), "availability", "more than 400 states"),
    ],
)
def test_what_it_cannot_do_it_does_not_guess(plain, keys, text, reason):
    with pytest.raises(NoPlainMethod, match=reason):
        plain(keys, text)


@given(chains(most_states=5))
def test_it_confirms_the_solvers_and_contradicts_a_small_change(chain):
    document = chain_model(*chain)._document
    study = Study(document, Settings())
    route = SecondRoute(study)
    for text in ("availability", "mttf", "reliability(2)", "failures(3/2)"):
        formula = read_measure(text, document)
        value = study.value(formula)
        assert route.opinion(formula, evaluate(value, 20)).confirms is True
        if 0 < float(evaluate(value)) < 1e100:
            assert route.opinion(formula, evaluate(value + value / 10**7, 20)).confirms is False
