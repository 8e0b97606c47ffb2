from fractions import Fraction
from math import factorial

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from support import chain_model, close, covered, number, rates, real

import symrel

LAWS = [
    "det(0.8)",
    "uniform(0.3, 1.5)",
    "gamma(1.5, 2)",
    "weibull(1.7, 1)",
    "lognormal(-0.2, 0.5)",
    "hyperexp(0.3, 1, 4)",
]


ERLANG = {"g": (2, 3), "h": (3, 4)}


@st.composite
def clocked(draw):
    """(size, exponential rates, clock by state, branches by state, restarts, up)"""
    size = draw(st.integers(2, 4))
    state = st.integers(0, size - 1)
    edges = draw(st.dictionaries(st.tuples(state, state), rates, min_size=1, max_size=2 * size))
    clocks = draw(st.dictionaries(state, st.sampled_from("ggh"), min_size=1))
    branches = {i: [(draw(state), Fraction(1, 4)), (draw(state), Fraction(3, 4))] for i in clocks}
    restarts = draw(st.sets(st.sampled_from(sorted(edges)), max_size=2))
    return size, edges, clocks, branches, restarts, sorted(draw(st.sets(state, max_size=size - 1)) | {0})


def clocked_model(description, laws):
    size, edges, clocks, branches, restarts, up = description
    moves = [(*edge, rate) for edge, rate in edges.items()]
    moves += [(i, j, f"{chance}*{clocks[i]}") for i in clocks for j, chance in branches[i]]
    return chain_model(size, moves, up, clocks=laws, restart=sorted(restarts))


def expanded_chain(description):
    """Stage k of state i is the state 3i + k."""
    size, edges, clocks, branches, restarts, up = description
    moves = []
    for i in range(size):
        stages, rate = ERLANG.get(clocks.get(i), (1, 0))
        for k in range(stages):
            onward = (
                [(3 * i + k + 1, rate)]
                if k + 1 < stages
                else [(3 * j, rate * p) for j, p in branches.get(i, [])]
            )
            for (a, j), weight in edges.items():
                keeps = clocks.get(a) == clocks.get(j) and (a, j) not in restarts
                onward += [(3 * j + k * keeps, weight)] * (a == i)
            moves += [(3 * i + k, target, weight) for target, weight in onward]
    return chain_model(3 * size, moves, [3 * i + k for i in up for k in range(3)])


@given(clocked(), st.sampled_from([None, "supplementary", "regenerative"]))
def test_erlang_clocks_match_the_expanded_chain(description, method):
    model = clocked_model(description, {name: "erlang({}, {})".format(*law) for name, law in ERLANG.items()})
    chain = expanded_chain(description)
    for measure in ("availability", "mttf", "failure_frequency", "failures", "availability(1)"):
        assert close(number(model, measure, method=method), number(chain, measure)), measure
    for measure in ("availability(s)", "failures(s)", "reliability(s)"):
        derived, reference = (
            x.subs("s", 2).evalf(35) for x in (model.derive(measure, method=method), chain.derive(measure))
        )
        assert close(derived, reference), measure


@given(clocked(), st.sampled_from(["supplementary", "regenerative"]))
def test_results_for_arbitrary_laws_specialise(description, method):
    """The general formula, with Erlang transforms put in by sympy."""
    general, x = clocked_model(description, dict.fromkeys("gh", "general")), sympy.Symbol("x")
    for measure in ("availability", "mttf"):
        result = general.derive(measure, method=method)
        if result.has(sympy.RootSum):
            continue
        for name, (stages, rate) in ERLANG.items():
            result = result.subs(sympy.Function("mean")(sympy.Symbol(name)), sympy.Rational(stages, rate))
            result = result.subs(
                sympy.Function("moment")(sympy.Symbol(name), 2),
                sympy.Rational(stages * (stages + 1), rate**2),
            )
            result = result.replace(sympy.Function(name), sympy.Lambda(x, (rate / (rate + x)) ** stages))
        reference = number(expanded_chain(description), measure)
        assert result is sympy.oo if reference.is_infinite() else close(result.doit().evalf(35), reference)


@settings(max_examples=12)
@given(clocked(), st.sampled_from(LAWS), st.sampled_from(LAWS[:3]))
def test_other_laws_match_simulation(description, first, second):
    model = clocked_model(description, {"g": first, "h": second})
    for measure in ("availability(1.3)", "failures(2.1)", "jump[0, 1]"):
        estimate = model.simulate(measure, runs=4000, confidence=0.9999)
        value = float(model.evaluate(measure, digits=4))
        # The interval rests on a normal law, which fails for what only a few of the runs see.
        rare = 0 < abs(value - round(value)) < 2e-3
        assert covered(estimate, value) or (rare and abs(estimate.value - value) < 2e-3), measure


@pytest.mark.parametrize("law", LAWS)
def test_a_cycle_under_one_clock_matches_simulation(law):
    moves = [
        (0, 1, 1),
        (1, 2, 2),
        (2, 3, 1.5),
        (3, 1, 1),
        (1, 0, "g"),
        (2, 0, "g"),
        (3, 1, "0.5*g"),
        (3, 2, "0.5*g"),
    ]
    model = chain_model(4, moves, [0, 1], clocks={"g": law})
    for measure in ("availability", "failure_frequency", "mttf"):
        assert covered(
            model.simulate(measure, runs=None if measure == "mttf" else 10, confidence=0.9999),
            model.evaluate(measure),
        )


def alternating(law, rate=1):
    return symrel.Model(
        clocks={"g": law}, transitions={("a", "b"): rate, ("b", "a"): "g"}, initial="a", up="a"
    )


@pytest.mark.parametrize("time", ["0", "0.5", "1", "1.000001", "2", "7.3", "60"])
def test_values_at_and_beside_kinks(time):
    t = real(time)
    exact = sum((t - n) ** n * mpmath.exp(n - t) / factorial(n) for n in range(int(t) + 1))
    assert close(alternating("det(1)").evaluate(f"availability({time})", digits=20), exact, 1e-19)


def test_a_jump_is_taken_from_the_right():
    model = symrel.Model(
        clocks={"g": "det(2)", "h": "det(1)"},
        transitions={("a", "b"): "g", ("b", "a"): "h"},
        initial="a",
        up="a",
    )
    assert [model.evaluate(f"availability({t})") for t in (1.999, 2, 2.999, 3, 300.5)] == [1, 0, 0, 1, 1]
    assert model.derive("availability") == sympy.Rational(2, 3)


def test_a_time_of_very_many_repair_times():
    """By then only the slowest pole of the transform is left."""
    model, rate, time = symrel.load("cold-standby"), real("1e-4"), 10**7

    def denominator(s):
        return s + rate - rate * mpmath.exp(-2 * (s + rate))

    pole = mpmath.findroot(denominator, 0)
    weight = (1 + rate * -mpmath.expm1(-2 * (pole + rate)) / (pole + rate)) / mpmath.diff(denominator, pole)
    value = model.evaluate(f"reliability({time})", values={"lambda": "1e-4"})
    assert close(value, weight * mpmath.exp(pole * time), 1e-14)


def test_only_digits_that_hold_are_printed():
    """A gamma law beside a fixed time forces the Fourier series, here right at a kink.

    The way back is too rare to show in any digit, but it leaves no closed form.
    """
    moves = {("a", "b"): 1, ("b", "c"): "g", ("c", "d"): "h", ("d", "a"): "1e-40"}
    model = symrel.Model(clocks={"g": "det(1)", "h": "gamma(0.5, 1)"}, transitions=moves, initial="a", up="a")
    for time in ("1", "1.0001", "3"):
        t = real(time)
        still_in_c = mpmath.quad(
            lambda u, t=t: mpmath.exp(-u) * mpmath.erfc(mpmath.sqrt(t - 1 - u)), [0, t - 1]
        )
        value = model.evaluate(f"1 - probability[c]({time})")
        assert abs(real(value) - (1 - still_in_c.real)) <= 0.5001 * 10.0 ** value.as_tuple().exponent
        assert value.as_tuple().exponent <= -2  # or the line above would say nothing
    assert len(value.as_tuple().digits) == 15


@pytest.mark.parametrize(
    ("law", "density"),
    [
        (
            "weibull(0.6, 2)",
            lambda u: real("0.3") * (u / 2) ** real("-0.4") * mpmath.exp(-((u / 2) ** real("0.6"))),
        ),
        ("lognormal(0.5, 1.5)", lambda u: mpmath.npdf(mpmath.log(u), 0.5, 1.5) / u),
    ],
)
def test_transforms_by_quadrature(law, density):
    for measure, weight in (
        ("g(0.25)", lambda u: mpmath.exp(-u / 4)),
        ("g'(0.25)", lambda u: -u * mpmath.exp(-u / 4)),
        ("mean(g)", lambda u: u),
    ):
        reference = mpmath.quad(
            lambda y, weight=weight: weight(mpmath.exp(y)) * density(mpmath.exp(y)) * mpmath.exp(y),
            range(-120, 31, 6),
        )
        assert close(number(alternating(law), measure), reference, 1e-22)


def test_the_air_conditioner_under_other_laws():
    model = symrel.load("air-conditioner")
    erlang, fixed = (
        {f"S_{x}": law.format(x) for x in "ABCDEW"} for law in ("erlang(2, 2*r_{})", "det(1/r_{})")
    )
    assert str(model.evaluate("availability", digits=15, values=erlang)) == "0.750462578016945"
    assert str(model.evaluate("availability(10)", digits=14, values=erlang)) == "0.75727571271659"
    assert str(model.evaluate("availability", digits=14, values=fixed)) == "0.75042355902251"
    assert covered(
        model.simulate("availability(10)", values=fixed, confidence=0.9999),
        model.evaluate("availability(10)", values=fixed),
    )


@pytest.mark.parametrize("method", ["supplementary", "regenerative"])
def test_a_start_that_is_never_entered_afresh_again(method):
    moves = [(0, 1, 0.1), (0, 2, "g"), (1, 2, "g"), (2, 2, "g"), (2, 0, 1)]
    model = chain_model(3, moves, [0], clocks={"g": "det(2)"})
    assert number(model, "availability", method=method) == number(model, "availability")
    assert covered(model.simulate("availability", runs=10, confidence=0.9999), number(model, "availability"))


def test_how_a_measure_starts():
    for law in ("det(2)", "gamma(2.5, 1)", "general"):
        assert alternating(law, 3).derive("leading(unavailability(t), t)") == 3 * sympy.Symbol("t")
    early_failures = chain_model(2, [(0, 1, "g")], [0], clocks={"g": "gamma(0.5, 1)"})
    assert float(early_failures.evaluate("failure_frequency(0)")) == float("inf")
