"""Racing clocks, against Markov chains, quadrature in mpmath, textbook formulas and simulation."""

import math
from fractions import Fraction
from types import SimpleNamespace

import mpmath
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from support import close, covered, number, run, written

import symrel
from symrel import limits
from symrel.algebra.expr.graph import ONE, Num
from symrel.algebra.expr.walk import substitute
from symrel.algebra.numeric.numbers import evaluate
from symrel.evaluation.settings import Settings
from symrel.laws.gamma import Erlang
from symrel.laws.law import Clock
from symrel.measures.measure import Domain
from symrel.models.document import Vocabulary
from symrel.processes.process import Move, Observable, Process
from symrel.processes.racing.timeline import Overlap
from symrel.processes.rewards import RewardProblem

CONSTANTS = SimpleNamespace(
    settings=Settings(), document=SimpleNamespace(method=None, vocabulary=Vocabulary())
)


def model(transitions, up, clocks, **keys):
    initial = transitions[0].split()[0]
    return symrel.Model(transitions=transitions, up=up, clocks=clocks, initial=initial, **keys)


def weibull(shape, scale):
    """Its survival function and its density."""
    return (
        lambda x: mpmath.exp(-((x / scale) ** shape)),
        lambda x: shape / x * (x / scale) ** shape * mpmath.exp(-((x / scale) ** shape)),
    )


class UnstagedErlang(Erlang):
    """It goes the way of integrals, while the true law gives a Markov chain."""

    stages = None

    @property
    def pieces(self):
        return Erlang(*self.args).pieces


@st.composite
def races(draw):
    """Moves (source, target, clock or rate, restart), in which clocks mostly stop and seldom start."""
    running = [
        "fgh",
        *draw(st.lists(st.sampled_from(["fg", "gh", "f", "g", "h", ""]), min_size=2, max_size=3)),
    ]
    states = st.integers(0, len(running) - 1)
    moves = []
    for source, clocks in enumerate(running):
        for trigger in [*clocks, *draw(st.lists(st.sampled_from([1, 2]), max_size=1))]:
            target = draw(states)
            must_restart = not set(running[target]) <= set(clocks) - {trigger}
            moves.append((source, target, trigger, must_restart or draw(st.integers(0, 5)) == 0))
    return len(running), moves


def process_with(law, size, moves):
    clocks = {name: Clock(name, law(Num(2), Num(rate))) for rate, name in enumerate("fgh", 1)}
    built = [
        Move(source, target, ONE if trigger in clocks else Num(trigger), clocks.get(trigger), restart)
        for source, target, trigger, restart in moves
    ]
    return Process(tuple(map(str, range(size))), {0: ONE}, tuple(built))


@pytest.mark.parametrize(
    ("domain", "accumulated"), [(Domain.LONG_RUN, False), (Domain.LONG_RUN, True), (Domain.LAPLACE, False)]
)
@settings(max_examples=20)
@given(race=races())
def test_integrals_give_what_stages_give(domain, accumulated, race):
    reward = Observable({0: ONE, 1: Num(3)}, {(0, 1): Num(5), (1, 2): Num(7), (1, 1): Num(2)})
    values = []
    for law in (Erlang, UnstagedErlang):
        process = process_with(law, *race)
        process = process.stopped_outside({0, 1}) if accumulated else process
        try:
            result = RewardProblem(process, reward, accumulated, CONSTANTS).solve(domain)
        except Overlap:
            assume(False)
        values.append(evaluate(substitute(result.value, {"s": ONE / 3}), 30).decimal(30))
    assert close(*values)


@pytest.mark.parametrize("accumulated", [False, True])
@settings(max_examples=15)
@given(race=races())
def test_closed_forms_in_time_give_what_stages_give(accumulated, race):
    size, moves = race
    onward = [(source, max(target, min(source + 1, size - 1)), *rest) for source, target, *rest in moves]
    onward = [(source, target, trigger, True) for source, target, trigger, _ in onward if source < size - 1][
        :6
    ]
    reward = Observable({1: Num(3), 2: ONE}, {(0, 1): Num(5)})
    values = []
    for law in (Erlang, UnstagedErlang):
        problem = RewardProblem(process_with(law, size, onward), reward, accumulated, CONSTANTS)
        values.append(evaluate(substitute(problem.solve(Domain.TIME).value, {"t": Num(7) / 5}), 25))
    assert not values[1].estimated and close(*(value.decimal(25) for value in values), 1e-22)


STANDBY = ["spare -> busy: f", "busy -> spare: g", "busy -> down: f", "down -> busy: g"]


def test_cold_standby_with_any_life_and_repair():
    standby = model(STANDBY, ["spare", "busy"], {"f": "weibull(3, 10)", "g": "uniform(1, 4)"})
    survival, _ = weibull(3, 10)
    life, late = mpmath.quad(survival, [0, 10, 80]), mpmath.quad(lambda x: (1 - survival(x)) / 3, [1, 4])
    excess = mpmath.quad(lambda x: (1 - survival(x)) * min(1, (4 - x) / 3), [0, 1, 4])
    assert close(number(standby, "mttf"), life * (1 + 1 / late))
    assert close(number(standby, "availability"), life / (life + excess))


def test_a_clock_goes_on_across_another_and_then_races_a_rate():
    """The repair ends first, and a shock then has to come before the life is over."""
    moves = ["busy -> spare: g", "busy -> down: f", "spare -> down: f", "spare -> hit: 0.3"]
    unit = model(moves, ["busy", "spare"], {"f": "weibull(2, 3)", "g": "uniform(1, 2)"})
    survival, _ = weibull(2, 3)
    with mpmath.workdps(20):
        rate = mpmath.mpf("0.3")

        def waiting(x):
            return (mpmath.exp(-rate * max(x - 2, 0)) - mpmath.exp(-rate * (x - 1))) / rate

        hit = mpmath.quad(lambda x: rate * waiting(x) * survival(x), [1, 2, 6, 30])
    assert close(unit.evaluate("probability[hit]", digits=16), hit, 1e-14)


def test_a_clock_that_cannot_win_leads_nowhere():
    moves = ["up -> lost: f", "up -> up: due"]
    unit = model(
        moves, ["up"], {"f": "uniform(2, 3)", "due": "det(T)"}, parameters={"T": 1}, restart=["up -> up"]
    )
    assert (unit.derive("availability"), unit.derive("mttf")) == (1, sympy.oo)
    assert unit.derive("availability", values={"T": 2}) == 1
    assert unit.derive("availability", values={"T": 2.5}) == 0
    assert unit.derive("mttf", values={"T": 2.5}) == sympy.Rational(19, 4)
    assert unit.derive("mttf", values={"T": 7}) == sympy.Rational(5, 2)


def test_the_order_of_symbolic_times_is_stated(tmp_path):
    text = """
parameters: {T: 2.5, d: 1}
clocks: {f: "uniform(2, 3)", due: det(T)}
initial: up
up: [up]
transitions: [up -> down: f, up -> old: due, down -> up: 1/d, old -> up: 2/d]
claims: [{of: mean_up_time, formula: T - (T - 2)^2/2}]
"""
    path = written(tmp_path, text)
    finished = run("derive", path, "mean_up_time", "--symbolic")
    assert "Holds for" in finished.stdout + finished.stderr
    [verdict] = symrel.load(path).verify()
    assert verdict.verdict == "proved" and "T - 2 > 0, 3 - T > 0" in verdict.detail


def channel(rate, interval, first=None):
    moves = [f"ok -> bad: {rate}", "ok -> ok: g", "bad -> ok: g"]
    element = {"clocks": {"g": f"det({interval})"}, "initial": "ok", "up": ["ok"], "transitions": moves}
    if first:
        element["clocks"]["h"] = f"det({first})"
        element |= {"initial": "new", "up": ["ok", "new"]}
        moves += [f"new -> lost: {rate}", "new -> ok: h", "lost -> ok: h"]
    return element


def mean_of_product(chances, breaks):
    return mpmath.quad(lambda x: mpmath.fprod(chance(x) for chance in chances), breaks) / breaks[-1]


def failed(rate, interval, first=0):
    return lambda x: -mpmath.expm1(-mpmath.mpf(rate) * ((x - first) % interval))


def test_tests_at_different_intervals_and_staggered_ones():
    elements = {"A": channel(0.1, 2), "B": channel(0.2, 3), "C": channel(0.3, 2, first=1)}
    system = symrel.Model(elements=elements, structure="max(A, B, C)")
    chances = [failed("0.1", 2), failed("0.2", 3), failed("0.3", 2, first=1)]
    assert close(number(system, "unavailability"), mean_of_product(chances, list(range(7))))


def test_tests_at_different_intervals_in_one_state_model():
    """At 6 both are due. Whichever comes first, both channels end up mended."""
    moves = ["ok -> a: 0.1", "b -> ab: 0.1", "ok -> b: 0.2", "a -> ab: 0.2"]
    moves += ["ok -> ok: f", "a -> ok: f", "b -> b: f", "ab -> b: f"]
    moves += ["ok -> ok: g", "b -> ok: g", "a -> a: g", "ab -> a: g"]
    pair = model(moves, ["ok", "a", "b"], {"f": "det(2)", "g": "det(3)"})
    expected = mean_of_product([failed("0.1", 2), failed("0.2", 3)], [0, 2, 3, 4, 6])
    assert close(number(pair, "unavailability"), expected)
    assert covered(pair.simulate("mttf", runs=2000, confidence=0.9999), pair.evaluate("mttf"))


def test_wearing_channels_that_each_test_renews():
    def renewed(interval):
        moves = ["ok -> bad: f", "ok -> ok: g", "bad -> ok: g"]
        clocks = {"f": "weibull(2, 4)", "g": f"det({interval})"}
        return {
            "clocks": clocks,
            "initial": "ok",
            "up": ["ok"],
            "transitions": moves,
            "restart": ["ok -> ok"],
        }

    system = symrel.Model(elements={"A": renewed(2), "B": renewed(3)}, structure="max(A, B)")
    survival, _ = weibull(2, 4)
    chances = [lambda x: 1 - survival(x % 2), lambda x: 1 - survival(x % 3)]
    assert close(number(system, "unavailability"), mean_of_product(chances, [0, 2, 3, 4, 6]))


BLOCK = {
    "transitions": [
        "up -> down: f",
        "down -> up: 1000",
        "up -> new: due",
        "down -> new: due",
        "new -> up: 4",
    ],
    "rewards": {"renewals": {"up -> down": 1}},
    "up": ["up"],
}


def test_block_replacement_of_a_life_without_stages():
    """A uniform life on [0, 2] has the renewal function exp(t/2) - 1 up to the time 2."""
    moves = ["up -> up: f", "up -> new: due", "new -> up: 4"]
    unit = model(moves, ["up"], {"f": "uniform(0, 2)", "due": "det(1.5)"}, rewards={"r": {"up -> up": 1}})
    expected = mpmath.expm1(mpmath.mpf(3) / 4) / mpmath.mpf("1.75")
    assert close(unit.evaluate("reward[r]", digits=12), expected, 1e-11)
    with pytest.raises(symrel.LimitError, match="'f' and 'due'"):
        unit.evaluate("reward[r](1)")


def test_block_replacement_by_stages_and_without_them_agree():
    staged = model(clocks={"f": "erlang(2, 1)", "due": "det(3)"}, **BLOCK)
    typed = model(clocks={"f": "gamma(2.000000001, 1)", "due": "det(3)"}, **BLOCK)
    assert close(typed.evaluate("reward[renewals]", digits=8), staged.evaluate("reward[renewals]"), 1e-7)


@pytest.mark.parametrize(
    ("clocks", "moves", "cause"),
    [
        ("{f: 'weibull(2, 1)', g: 'gamma(1.5, 1)'}", "a -> a: f, a -> b: g, b -> a: 1", "'a'.*'f' and 'g'"),
        ("{f: 'weibull(2, 1)', g: det(1)}", "a -> a: g, a -> b: f, b -> a: 1", "'a'.*'g' and 'f'"),
        ("{f: det(sqrt(2)), g: det(1)}", "a -> a: g, a -> a: f, a -> b: 1, b -> a: 1", "do not repeat"),
    ],
)
def test_any_other_overlap_is_refused_and_can_be_simulated(tmp_path, monkeypatch, clocks, moves, cause):
    monkeypatch.setattr(limits, "PERIODS", 50)
    path = written(tmp_path, f"clocks: {clocks}\ninitial: a\nup: [a]\ntransitions: [{moves}]\n")
    unit = symrel.load(path)
    with pytest.raises(symrel.LimitError, match=cause) as refusal:
        unit.evaluate("availability")
    assert refusal.value.exit_status == 3
    assert 0 < unit.simulate("availability(3)", runs=200).value < 1


def test_a_tie_with_different_outcomes_is_an_error():
    unit = model(["a -> b: f", "a -> c: g", "b -> a: 1", "c -> a: 2"], ["a"], {"f": "det(2)", "g": "det(2)"})
    with pytest.raises(symrel.InputError, match=r"'f' and 'g' fire at the same instant in the state 'a'"):
        unit.evaluate("availability")


def test_a_tie_with_one_outcome_is_one_transition():
    unit = model(["a -> b: f", "a -> b: g", "b -> a: 1"], ["a"], {"f": "det(2)", "g": "det(2)"})
    assert unit.derive("failure_frequency") == Fraction(1, 3)


def test_a_spare_that_is_not_repaired_gives_a_convolution():
    pair = model(["two -> one: f", "one -> none: f"], ["two", "one"], {"f": "weibull(1.5, 2)"})
    survival, density = weibull(mpmath.mpf("1.5"), 2)
    expected = survival(3) + mpmath.quad(lambda u: density(u) * survival(3 - u), [0, 3])
    assert close(pair.evaluate("reliability(3)", digits=20), expected, 1e-18)


def test_fixed_and_uniform_times_give_pieces():
    unit = model(
        ["new -> worn: f", "worn -> dead: g"], ["new", "worn"], {"f": "det(2)", "g": "uniform(1, 3)"}
    )
    values = [unit.derive(f"reliability({time})") for time in (0, 2, 3, 4, 5, 6)]
    assert values == [1, 1, 1, Fraction(1, 2), 0, 0]
    assert unit.derive("reliability(t)").has(sympy.Piecewise)


@pytest.mark.parametrize(("delay", "shortest"), [("det(2)", 2), ("det(5)", 4), ("uniform(5, 6)", 4)])
def test_a_defect_that_an_inspection_may_find_in_time(delay, shortest):
    """The delay-time model. A failure starts the inspections anew, and a long delay never leads to one."""
    moves = ["ok -> flawed: 0.1", "ok -> ok: i", "flawed -> ok: i", "flawed -> failed: h", "failed -> ok: 2"]
    unit = model(moves, ["ok", "flawed"], {"h": delay, "i": "det(4)"})
    failing = -mpmath.expm1(mpmath.mpf(shortest - 4) / 10)
    up_time = shortest + 10 * failing
    assert close(number(unit, "availability"), up_time / (up_time + failing / 2))


def test_a_derivative_in_time_is_from_the_right_where_a_piece_begins():
    unit = model(["a -> b: f"], ["a"], {"f": "uniform(1, 3)"})
    assert [unit.derive(f"reliability'({time})") for time in (0.5, 1, 2, 3)] == [
        0,
        Fraction(-1, 2),
        Fraction(-1, 2),
        0,
    ]
    assert unit.derive("diff(reliability(t), t)").subs("t", 2) == sympy.Rational(-1, 2)


def test_the_variance_where_the_transform_is_0_over_0_at_0():
    """After each round of the uniform time that beats the gamma one, the unit starts anew."""
    unit = model(
        ["a -> a: f", "a -> b: g"], ["a"], {"f": "uniform(0, 2)", "g": "gamma(1.5, 1)"}, restart=["a -> a"]
    )

    def moments(density):
        return [mpmath.quad(lambda x, k=k: x**k * density(x), [0, 2]) for k in range(3)]

    again = moments(lambda x: mpmath.gammainc(1.5, x, regularized=True) / 2)
    ending = moments(lambda x: (1 - x / 2) * mpmath.sqrt(x) * mpmath.exp(-x) / mpmath.gamma(1.5))
    mean = (again[1] + ending[1]) / ending[0]
    square = (again[2] + ending[2] + 2 * again[1] * mean) / ending[0]
    assert close(number(unit, "ttf_variance"), square - mean**2)


def test_exported_code_gives_no_number_for_another_order_of_the_times():
    moves = ["up -> down: f", "up -> old: due"]
    unit = model(moves, ["up"], {"f": "uniform(1, 3)", "due": "det(T)"}, parameters={"T": 2})
    function = unit.function("mttf", free=["T"])
    assert function(2.5) == pytest.approx(2.5 - 1.5**2 / 4)
    assert math.isnan(function(0.5)) and math.isnan(function(10.0))


def test_a_lifetime_is_derived_unasked(tmp_path):
    path = written(tmp_path, "clocks: {f: rayleigh(1)}\ninitial: a\nup: [a]\ntransitions: [a -> b: f]\n")
    assert run("derive", path).stdout.startswith("reliability(t) = exp(-t^2/2)\n")


def test_a_formula_with_cases_is_decided_in_every_order_of_the_times():
    moves = ["w -> x: c", "w -> y: d", "w -> z: a"]
    formulas = ["min(T, D)", "min(T, 2*D)", "min(T, D) + max(0, T - 10*D)"]
    claims = [{"of": "reliability(t)", "formula": f"cases(t - ({end}), exp(-a*t), 0, 0)"} for end in formulas]
    parameters = {"T": 2, "D": 3, "a": 0.1}
    unit = model(moves, ["w"], {"c": "det(T)", "d": "det(D)"}, parameters=parameters, claims=claims)
    assert [found.verdict for found in unit.verify()] == ["proved", "refuted", "refuted"]


def test_a_failure_that_no_block_lasts_long_enough_for():
    moves = ["a -> b: 1", "a -> a: due", "b -> c: g", "b -> a: due"]
    assert model(moves, ["a", "b"], {"g": "uniform(3, 5)", "due": "det(3)"}).derive("mttf") == sympy.oo


def test_a_derivative_where_a_rate_jumps_is_from_the_right():
    unit = model(["up -> down: cases(t - 1, 1, 2, 3)", "down -> up: 1"], ["up"], {})
    at_the_jump = (1 + mpmath.exp(-2)) / 2
    assert close(number(unit, "availability'(1)"), 1 - 4 * at_the_jump)
