"""Elements on different schedules, against the product chain and mpmath."""

import mpmath
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import close, number, run, written

import symrel
from symrel.kinds.systems import by_schedule


def channel(rate, interval, coverage=1, first=None):
    """A test finds a fault with the chance `coverage`. The first one may come early."""
    moves = [
        f"ok -> bad: {rate}",
        "ok -> ok: g",
        f"bad -> ok: {coverage}*g",
        f"bad -> bad: (1 - {coverage})*g",
    ]
    element = {"clocks": {"g": f"det({interval})"}, "initial": "ok", "up": ["ok"], "transitions": moves}
    if first:
        element["clocks"]["h"] = f"det({first})"
        element |= {"initial": "new", "up": ["ok", "new"]}
        moves += ["new -> ok: h"]
    return element


channels = st.builds(
    channel,
    st.sampled_from([0.1, 0.25]),
    st.sampled_from([1, 1.5, 2]),
    st.sampled_from([1, 0.8]),
    st.sampled_from([None, 0.5]),
)
REPAIRED = {"initial": "ok", "up": ["ok"], "transitions": ["ok -> bad: 0.1", "bad -> ok: 2"]}


@settings(max_examples=6)
@given(channels, channels, st.sampled_from(["unavailability", "failure_frequency"]))
def test_the_product_chain_agrees(first, second, measure):
    keys = {"elements": {"A": first, "B": second, "C": REPAIRED}, "structure": "kofn(2, A, B, C)"}
    by_phases = number(symrel.Model(keys), measure)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(by_schedule, "mean_over_schedules", lambda *_: None)
        assert close(by_phases, number(symrel.Model(keys), measure))


def test_many_channels_with_a_long_common_period():
    elements = {"sensor": {**channel(1e-4, 168), "copies": 3}, "valve": {**channel(2e-5, 730), "copies": 4}}
    system = symrel.Model(elements=elements, structure="series(kofn(2, sensor), max(valve))")

    def down(time):
        sensor, valve = -mpmath.expm1(-(time % 168) / 10**4), -mpmath.expm1(-(time % 730) / 50_000)
        return 1 - (1 - 3 * sensor**2 + 2 * sensor**3) * (1 - valve**4)

    with mpmath.workdps(20):
        tests = sorted({*range(0, 61_321, 168), *range(0, 61_321, 730)})
        expected = mpmath.quad(down, tests, method="gauss-legendre", maxdegree=2) / 61_320
    assert close(system.evaluate("unavailability"), expected, 1e-12)


def test_chances_that_swing_from_turn_to_turn_are_left_to_the_product_chain():
    """Each unit is up at every other turn, and most likely the two are up together."""
    unit = {"up": ["on"], "initial": {"on": 0.9, "off": 0.1}, "transitions": ["on -> off: g", "off -> on: g"]}
    elements = {"A": {**unit, "clocks": {"g": "det(1)"}}, "B": {**unit, "clocks": {"g": "det(3)"}}}
    together = (0.9 * 0.9 + 0.1 * 0.1) / 3 + 2 * 0.9 * 0.1 / 6
    assert close(
        symrel.Model(elements=elements, structure="min(A, B)").evaluate("availability"), together, 1e-14
    )


@pytest.mark.parametrize("measure", ["unavailability", "mttf"])
def test_symbolic_intervals_keep_their_ratio(tmp_path, measure):
    keys = {"parameters": {"a": 2, "b": 6}, "elements": {"A": channel(1, "a"), "B": channel(1, "b")}}
    path = written(tmp_path, repr({**keys, "structure": "max(A, B)"}))
    notes = [
        line for line in run("derive", path, measure, "--symbolic").stdout.splitlines() if "Holds" in line
    ]
    assert len(notes) == 1 and " = " in notes[0]


def test_a_result_for_general_laws_says_that_schedules_are_left_out(tmp_path):
    keys = {"elements": {"A": channel(1, 2), "B": channel(1, 3)}, "structure": "max(A, B)"}
    path = written(tmp_path, repr(keys))
    assert "unless two elements keep to schedules" in run("derive", path, "availability", "--general").stdout
    assert "unless" not in run("derive", path, "availability").stdout


STAGGERED = {
    "parameters": {"a": 0.001, "T": 100, "S": 30},
    "elements": {"A": channel("a", "T"), "B": channel("a", "T", first="S")},
    "structure": "max(A, B)",
}


def test_the_stagger_is_free_and_best_at_a_half(tmp_path):
    formulas = ["a^2*(T^2/3 - S*(T - S)/2)", "a^2*(T^2/3 - 7*S*T/20)"]  # equal at the file's values
    claims = [{"of": "unavailability", "asymptotic": "a -> 0", "formula": formula} for formula in formulas]
    assert [found.verdict for found in symrel.Model(STAGGERED, claims=claims).verify()] == [
        "proved",
        "refuted",
    ]
    path = written(tmp_path, repr(STAGGERED))
    assert "S = 50\n" in run("solve", path, "unavailability", "--min", "--for", "S", "--in", "1:99").stdout


def test_a_formula_in_two_intervals_is_tried_at_other_ratios(tmp_path):
    keys = {"parameters": {"a": 0.001, "T1": 100, "T2": 400}, "structure": "max(A, B)"}
    keys["elements"] = {"A": channel("a", "T1"), "B": channel("a", "T2")}
    formulas = ["a^2*(T1*T2/4 + T1^2/12)", "a^2*(T1^2 + T1*T2/48)"]  # equal where T2 = 4 T1
    claims = [{"of": "unavailability", "asymptotic": "a -> 0", "formula": formula} for formula in formulas]
    assert [found.verdict for found in symrel.Model(keys, claims=claims).verify()] == ["agrees", "refuted"]
    refusal = run("solve", written(tmp_path, repr(keys)), "unavailability = 0.01", "--for", "T1")
    assert refusal.returncode == 3 and "eval --over" in refusal.stderr
