"""Limits and derivatives at the ends of ranges, along ties, and where the general formula has a gap."""

import mpmath
import pytest
from support import UNIT, verdict

import symrel

PROOF_TEST = {
    "parameters": {"a": 0.1, "b": 0.2, "mu": 0.5, "T": 3},
    "clocks": {"test": "det(T)"},
    "initial": "ok",
    "up": ["ok"],
    "transitions": [
        "ok -> hidden: a",
        "ok -> ok: test",
        "hidden -> ok: test",
        "ok -> found: b",
        "found -> ok: mu",
        "found -> found: test",
    ],
}
COVERAGE = {  # mttf = (1/lambda + c/mu)/(1 - c)
    "parameters": {"lambda": 0.1, "c": 0.9, "mu": 2},
    "initial": "ok",
    "up": ["ok", "busy"],
    "transitions": ["ok -> busy: c*lambda", "ok -> failed: (1 - c)*lambda", "busy -> ok: mu"],
}


def unit(**parameters):
    return {**UNIT, "parameters": {"lambda": 0.1, **parameters}}


def value(model, measure, **options):
    return float(symrel.Model(model).evaluate(measure, **options))


def share_down(a, b, mu=0.5, period=3):
    """The chain of the states just after each test, and the time that is spent down between tests."""
    rates = [[-a - b, a, b], [0, 0, 0], [mu, 0, -mu]]
    with_clock = mpmath.matrix([[*row, down] for row, down in zip(rates, (0, 1, 1), strict=True)] + [[0] * 4])
    step = mpmath.expm(with_clock * period)
    found = step[0, 2] / (step[0, 2] + 1 - step[2, 2])
    return ((1 - found) * step[0, 3] + found * step[2, 3]) / period


@pytest.mark.parametrize(
    ("measure", "values", "reference"),
    [
        ("limit(unavailability, a, 0)", {}, lambda e: share_down(e, 0.2)),
        ("limit(unavailability, b, 0)", {}, lambda e: share_down(0.1, e)),
        ("limit(unavailability, b, 0)", {"a": 0.5}, lambda e: share_down(0.5, e)),  # two roots meet
        ("diff(unavailability, a)", {"a": 0}, lambda e: (share_down(e, 0.2) - share_down(0, 0.2)) / e),
        ("diff(unavailability, b)", {"b": 0}, lambda e: (share_down(0.1, e) - share_down(0.1, 0)) / e),
        ("leading(unavailability, a, b)", {}, lambda e: share_down(e / 10, e / 5) / e),
        ("leading(unavailability, a, b, mu)", {}, lambda e: share_down(e / 10, e / 5, e / 2)),
    ],
)
def test_rates_that_vanish_under_a_clock(measure, values, reference):
    with mpmath.workdps(60):
        expected = float(reference(mpmath.mpf(10) ** -20))
    assert value(PROOF_TEST, measure, values=values) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("law", "formula"), [("uniform(0, T)", "a*T/3 + b/mu"), ("erlang(2, 1/T)", "3*a*T/2 + b/mu")]
)
def test_the_first_order_is_the_mean_wait_for_the_next_test(law, formula):
    model = {**PROOF_TEST, "clocks": {"test": law}}
    claim = {"of": "unavailability", "asymptotic": "a -> 0, b -> 0"}
    assert verdict(model, **claim, formula=formula).verdict == "proved"


def test_the_first_order_for_any_law_of_the_tests():
    formula = "a*moment(test, 2)/(2*mean(test)) + b/mu"
    claim = {"of": "unavailability", "asymptotic": "a -> 0, b -> 0", "formula": formula}
    assert verdict(PROOF_TEST, **claim).verdict == "proved"


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ({"of": "limit(mttf, c, 1)", "formula": "inf"}, "proved"),
        ({"of": "limit(min(c, 1)^2 - c^2 + max(0, c - 1)/(c - 1), c, 1)", "formula": "0"}, "proved"),
        ({"of": "mttf", "formula": "(1/lambda + 1/mu)/sqrt((1 - c)^2)", "asymptotic": "c -> 1"}, "proved"),
        ({"of": "mttf", "formula": "(1/lambda + 1/mu)/(c - 1)", "asymptotic": "c -> 1"}, "refuted"),
        ({"of": "mttf", "formula": "-1/mu", "asymptotic": "c -> inf"}, "undecided"),
    ],
)
def test_a_coverage_stays_within_its_range(claim, expected):
    assert verdict(COVERAGE, **claim).verdict == expected


@pytest.mark.parametrize("measure", ["limit(mttf, c, 2)", "limit(mttf, c, inf)", "limit(mttf, mu, -1)"])
def test_an_end_outside_the_range_is_refused(measure):
    with pytest.raises(symrel.SymrelError, match="cannot tend to"):
        value(COVERAGE, measure)


def test_a_derivative_at_the_top_of_a_range_is_from_below():
    assert value(COVERAGE, "diff(min(c, 1), c)", values={"c": 1}) == 1


def test_a_derivative_where_two_pieces_meet():
    assert value(UNIT, "diff(cases(mu - 1, mu^2, 1, 2*mu - 1), mu)") == 2
    assert value({**UNIT, "define": {"h(t)": "diff(cases(t - 1, t^2, 1, 2*t - 1), t)"}}, "h(1)") == 2
    for corner in ("cases(mu - 1, 0, 0, mu - 1)", "sqrt((mu - 1)^2)", "max(mu, 1)"):
        with pytest.raises(symrel.SymrelError, match="no derivative"):
            value(UNIT, f"diff({corner}, mu)")


@pytest.mark.parametrize(
    ("parameters", "measure", "expected"),
    [
        ({"MTTR": 2, "mu": "1/MTTR"}, "diff(mu*MTTR, mu)", 0),
        ({"MTTR": 2, "mu": "1/MTTR"}, "diff(MTTR, mu, mu)", 16),
        ({"MTTR": 2, "mu": "1/MTTR"}, "diff(mu^2, mu, MTTR)", -0.5),
        ({"MTTR": 2, "mu": "1/MTTR"}, "diff(mu^2, MTTR, mu)", -1.5),
        ({"MTTR": 2, "mu": "1/MTTR"}, "limit(unavailability/MTTR, mu, inf)", 0.1),
        ({"days": 2, "hours": "24*days", "mu": "1/hours"}, "diff(days, mu)", -96),
        ({"mu": 1, "MTBF": "1/lambda"}, "diff(mttf, MTBF)", 1),
        ({"share": 4, "mu": "share*lambda"}, "diff(availability, mu)", 0.4),
        ({"x": 2, "mu": "x^2/10"}, "diff(availability, mu)", 0.4),
    ],
)
def test_a_tie_holds_as_a_parameter_moves(parameters, measure, expected):
    assert value(unit(**parameters), measure) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("parameters", "measure"),
    [
        ({"x": 2, "mu": "exp(x)"}, "diff(mu*x, mu)"),
        ({"share": 4, "mu": "share*lambda"}, "diff(mu/share, mu)"),
        ({"MTTR": 2, "mu": "1/MTTR"}, "leading(mu*MTTR, mu, MTTR)"),
    ],
)
def test_a_tie_that_cannot_be_kept_is_refused(parameters, measure):
    with pytest.raises(symrel.SymrelError, match="follow"):
        value(unit(**parameters), measure)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 - lambda/mu", "proved"),
        ("exp(-lambda/mu)", "proved"),
        ("1", "proved"),
        ("1 - 17*lambda/mu", "refuted"),
        ("1 - lambda^2", "refuted"),
        ("1 + exp(-1/lambda)", "refuted"),
    ],
)
def test_what_is_left_over_is_compared(formula, expected):
    assert verdict(of="availability", formula=formula, asymptotic="lambda -> 0").verdict == expected


@pytest.mark.parametrize(("function", "expected"), [("log", "refuted"), ("Gamma", "undecided")])
def test_a_shared_limit_proves_nothing_whether_it_is_found_or_not(function, expected):
    side = f"1 + lambda^2*{function}(lambda)"
    claim = {"of": side, "formula": f"({side})*(1 + sqrt(lambda))"}
    assert verdict(**claim, asymptotic="lambda -> 0").verdict == expected


def test_an_infinite_ratio_has_its_sign():
    assert "-inf" in verdict(of="unavailability", formula="-1/mu", asymptotic="lambda -> 0").detail


@pytest.mark.parametrize(
    "long_run", ["limit(s*availability(s), s, 0)", "limit(L(s), s, 0)", "limit(availability(t), t, inf)"]
)
def test_a_limit_that_jumps_has_no_derivative(long_run):
    model = {
        **UNIT,
        "parameters": {"lambda": 0.1, "mu": 1, "c": 0},
        "transitions": {**UNIT["transitions"], ("down", "lost"): "c"},
        "define": {"L(s)": "s*availability(s)"},
    }
    measure = f"diff({long_run}, c)"
    with pytest.raises(symrel.SymrelError, match="jumps"):
        value(model, measure)
    assert value(model, measure, values={"c": 1}) == 0


@pytest.mark.parametrize(
    "body",
    [
        "reliability(x + s)/reliability(s)",
        "R(x + s)/R(s)",
        "given(x, s)",
        "reliability(s) - reliability(s + x)",
        "x - reliability(s)",
        "-x*diff(reliability(s), s)/reliability(s)",
        "sum_over(s, 1, 2, reliability(s))",
    ],
)
def test_an_s_that_may_be_a_time_is_asked_about(body):
    define = {"R": "reliability", "given(x, y)": "R(x + y)/R(y)", "f(x, s)": body}
    with pytest.raises(symrel.SymrelError, match="another name"):
        value({**UNIT, "define": define}, "f(1, 5)")


def test_both_answers_to_that_question_work():
    define = {"f(x, s)": "reliability(x + s)/reliability(s)", "g(x, u)": "reliability(x + u)/reliability(u)"}
    model = {**UNIT, "define": define}
    assert value(model, "limit(f(1, s), s, 5)") == pytest.approx(5.1 / 6.1)
    assert value(model, "g(1, 5)") == pytest.approx(float(mpmath.exp(-0.1)))


@pytest.mark.parametrize("symbolic", [False, True])
@pytest.mark.parametrize("shape", ["0/({})", "({0})/({0})", "1/({0}) - 1/({0})", "0*log({})", "1/(1/({}))"])
@pytest.mark.parametrize(
    "zero",
    [
        "sqrt(2)^2*(lambda + mu) - 2*lambda - 2*mu",
        "(mu + 1)^2 - mu^2 - 2*mu - 1",
        "exp(mu)^2 - exp(2*mu)",
        "log(6*mu) - log(2*mu) - log(3)",
        "availability(t) + unavailability(t) - 1",
    ],
)
def test_nothing_is_divided_by_a_hidden_zero(zero, shape, symbolic):
    with pytest.raises(symrel.SymrelError, match=r"zero|logarithm"):
        symrel.Model(UNIT).derive(shape.format(zero), symbolic=symbolic)


def test_a_hidden_zero_in_a_series_is_passed_over():
    assert value(UNIT, "limit(mu/(exp(2) - exp(1)^2 + 3*mu), mu, 0)") == pytest.approx(1 / 3)
    assert value(UNIT, "limit(sin(mu)/(exp(2 + mu) - exp(1)^2), mu, 0)") == pytest.approx(mpmath.exp(-2))
