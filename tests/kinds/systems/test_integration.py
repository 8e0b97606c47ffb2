"""Systems whose elements have any lifetime law, against quadrature of their textbook formulas."""

import math

import mpmath
import pytest
from support import close, number, real

import symrel
from symrel.errors import UnsupportedError


def voting(k, n, life, **keys):
    return symrel.Model(elements={"unit": {"life": life, "copies": n}}, structure=f"kofn({k}, unit)", **keys)


def at_least(k, n, chance):
    return sum(math.comb(n, i) * chance**i * (1 - chance) ** (n - i) for i in range(k, n + 1))


def area(function, end=mpmath.inf):
    with mpmath.workdps(20):
        return mpmath.quad(function, [point for point in (0, 1, 2, 3, 8) if point < end] + [end])


def digits(model, measure):
    return model.evaluate(measure, digits=15)


SURVIVALS = {
    "weibull(1.5, 2)": lambda t: mpmath.exp(-((t / 2) ** 1.5)),
    "uniform(1, 3)": lambda t: min(1, max(0, (3 - t) / 2)),
    "lognormal(0, 0.5)": lambda t: mpmath.ncdf(-2 * mpmath.log(t)),
    "det(2)": lambda t: int(t < 2),
}


@pytest.mark.parametrize("life", SURVIVALS)
def test_totals_and_transforms_of_a_voting_system(life):
    def reliability(t):
        return at_least(2, 3, SURVIVALS[life](t))

    model, mean = voting(2, 3, life, define={"L(s)": "reliability(s)"}), area(reliability)
    expected = {
        "reliability(1.5)": reliability(mpmath.mpf(1.5)),
        "mttf": mean,
        "ttf_variance + mttf^2": area(lambda t: 2 * t * reliability(t)),
        "mean_availability(2.5)": area(reliability, 2.5) / 2.5,
        "failures(2.5)": 1 - reliability(mpmath.mpf(2.5)),
        "failures": 1,
    }
    for measure, value in expected.items():
        assert close(digits(model, measure), value, 1e-13), measure
    transform = digits(model, "L(2)")
    assert close(transform, area(lambda t: mpmath.exp(-2 * t) * reliability(t)), 1e-13)


def test_tens_of_copies_have_a_closed_form():
    model = voting(10, 30, "weibull(2, 1)")
    assert "ntegral" not in str(model.derive("mttf"))
    mean = area(lambda t: at_least(10, 30, mpmath.exp(-(t**2))))
    assert close(digits(model, "mttf"), mean, 1e-13)


def test_tens_of_elements_in_parallel():
    scales = range(1, 21)
    elements = {f"e{scale}": {"life": f"weibull(2, {scale}/10)"} for scale in scales}
    model = symrel.Model(elements=elements, structure=f"parallel({', '.join(elements)})")
    mean = area(lambda t: 1 - mpmath.fprod(1 - mpmath.exp(-((10 * t / scale) ** 2)) for scale in scales))
    assert close(digits(model, "mttf"), mean, 1e-13)


def test_an_element_that_may_never_fail_gives_an_infinite_mean():
    elements = {"unit": {"life": "weibull(2, 1)", "copies": 2}, "wall": {"distribution": {0: 0.5, 1: 0.5}}}
    model = symrel.Model(elements=elements, structure="parallel(unit, wall)", demand=1)
    assert math.isinf(model.evaluate("mttf"))
    assert math.isinf(model.evaluate("ttf_variance"))


@pytest.mark.parametrize("time", ["1e-7", "0.8", "300"])
def test_the_hazard_keeps_its_digits_from_the_start_to_the_far_tail(time):
    t = real(time)
    chance = mpmath.exp(-(t**2))
    expected = 12 * t * (1 - chance) / (3 - 2 * chance)
    model = voting(2, 3, "weibull(2, 1)")
    assert close(number(model, f"hazard({time})"), expected)
    assert close(real(model.function("hazard(t)")(float(time))), expected, 1e-10)


def test_stays_of_repairable_elements_with_any_laws():
    unit = {"life": "uniform(2, 6)", "repair": "det(1)", "copies": 2}
    model = symrel.Model(elements={"unit": unit}, structure="parallel(unit)")
    assert [number(model, stay) for stay in ("mean_up_time", "mean_down_time")] == [12, 0.5]


def test_stays_that_depend_on_how_an_element_turns_out():
    elements = {"unit": {"life": "exp(2)", "repair": "exp(5)"}, "cable": {"distribution": {0: 0.5, 1: 0.5}}}
    model = symrel.Model(elements=elements, structure="series(unit, cable)", demand=1)
    assert number(model, "mean_up_time") == 0.5
    with pytest.raises(UnsupportedError, match="differs between"):
        model.evaluate("mean_down_time")


def test_first_passages_match_the_product_written_out():
    elements = {"a": {"life": "exp(1)", "repair": "exp(3)"}, "b": {"life": "exp(2)", "repair": "exp(5)"}}
    system = symrel.Model(elements=elements, structure="parallel(a, b)")
    failures = {"uu -> du": 1, "ud -> dd": 1, "uu -> ud": 2, "du -> dd": 2}
    repairs = {"du -> uu": 3, "dd -> ud": 3, "ud -> uu": 5, "dd -> du": 5}
    product = symrel.Model(initial="uu", up=["uu", "ud", "du"], transitions=failures | repairs)
    for of_system, of_product in [
        ("reach[a.down, b.down](1)", "reach[du, ud, dd](1)"),
        ("reach[a.down; b.up]", "reach[du, dd; uu]"),
        ("ttf_variance", "ttf_variance"),
        ("ttf_variance[a.up]", "ttf_variance[uu, ud]"),
        ("mean_up_time", "mean_up_time"),
    ]:
        assert close(number(system, of_system), number(product, of_product)), of_system


def test_bounded_lives_give_one_formula_for_each_interval():
    model = voting(2, 3, "uniform(a, b)", parameters={"a": 1, "b": 3})
    assert str(model.derive("mttf", symbolic=True)) in ("(a + b)/2", "a/2 + b/2")
    assert [number(model, f"reliability({time})") for time in (0.5, 1, 1.5, 3, 4)] == [1, 1, 27 / 32, 0, 0]
    assert [number(model, f"hazard({time})") for time in (0.5, 1, 2)] == [0, 0, 1.5]


@pytest.mark.parametrize("rate", [1.5, 300])
def test_an_exported_mean_life_does_not_overflow(rate):
    elements = {"gear": {"life": "weibull(2, 2)"}, "fuse": {"life": "exp(a)"}}
    model = symrel.Model(parameters={"a": 1}, elements=elements, structure="series(gear, fuse)")
    mean = mpmath.sqrt(mpmath.pi) * mpmath.exp(real(rate) ** 2) * mpmath.erfc(rate)
    assert close(real(model.function("mttf", free="a")(rate)), mean, 1e-10)


def test_the_steps_say_how_the_total_was_found():
    model = voting(2, 3, "weibull(2, 1)")
    assert "mttf = integral(reliability(x), x, 0, inf)" in repr(model.derivation("mttf", steps=True))
    assert "The level never rises" in repr(model.derivation("failures(t)", steps=True))


@pytest.mark.parametrize(("life", "time"), [("lognormal(0, 0.1)", 100), ("gamma(1.5, 1)", 2000)])
def test_an_exported_hazard_holds_where_a_special_function_underflows(life, time):
    model = voting(2, 3, life)
    assert close(real(model.function("hazard(t)")(time)), number(model, f"hazard({time})"), 1e-10)


def test_a_growing_frequency_beside_an_element_that_wears_out():
    def element(**transitions):
        return {"initial": "up", "up": ["up"], "transitions": transitions}

    elements = {"a": element(**{"up -> down": "t", "down -> up": "t"}), "b": element(**{"up -> down": 1})}
    assert number(symrel.Model(elements=elements, structure="series(a, b)"), "failure_frequency") == 0


def test_an_exported_mean_availability_starts_at_one():
    assert voting(2, 3, "lognormal(0, 1)").function("mean_availability(t)")(0) == 1


def test_two_units_with_a_falling_hazard_may_start_at_any_frequency():
    """Both have failed by t with a chance like t^(2 a), so the frequency at 0 is 1 for a = 1/2."""
    keys = {"parameters": {"a": 2}, "elements": {"A": {"life": "weibull(a, 1)", "copies": 2}}}
    claims = [
        {"of": "failure_frequency(0)", "formula": "0", "for_all": ["a"]},
        {"of": "failure_frequency(0)", "formula": "1", "at": {"a": 0.5}},
    ]
    verdicts = symrel.Model(keys, structure="max(A)", claims=claims).verify()
    assert [found.verdict for found in verdicts] == ["refuted", "proved"]
