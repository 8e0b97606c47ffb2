"""Elements that are given by `life` and `repair`."""

from fractions import Fraction

import mpmath
import pytest
from support import close, number, written

import symrel
from symrel.errors import InputError


def system(element, structure="unit", **keys):
    return symrel.Model(elements={"unit": element}, structure=structure, **keys)


def test_availability_is_the_share_of_the_mean_life():
    model = system({"life": "erlang(2, 1/5)", "repair": "uniform(1, 3)", "copies": 2}, "max(unit)")
    assert close(number(model, "unavailability"), Fraction(2, 12) ** 2)


def test_without_repair_it_stays_down():
    model = system({"life": "exp(2)", "copies": 3}, "kofn(2, unit)")
    assert close(number(model, "availability(1)"), 3 * mpmath.exp(-4) - 2 * mpmath.exp(-6))
    assert close(number(model, "mttf"), Fraction(5, 12))


def test_a_clock_may_be_the_systems_or_the_elements_own():
    element = {"life": "f", "repair": "g", "clocks": {"g": "det(1)"}}
    assert close(number(system(element, clocks={"f": "det(3)"}), "availability"), Fraction(3, 4))


def test_its_clocks_can_be_named():
    formula = "mean(life_unit)/(mean(life_unit) + mean(repair_unit))"
    claims = [
        {"of": "availability", "formula": formula},
        {"of": "availability", "formula": "4/5", "at": {"life_unit": "det(4)", "repair_unit": "exp(1)"}},
    ]
    model = system({"life": "general", "repair": "general"}, claims=claims)
    assert [verdict.verdict for verdict in model.verify()] == ["proved", "proved"]


def test_a_declared_name_keeps_its_meaning():
    model = system({"life": "exp(life_unit)"}, parameters={"life_unit": 4})
    assert (number(model, "life_unit"), number(model, "mean(life_unit_2)")) == (4, 0.25)


@pytest.mark.parametrize(("levels", "mean"), [(8, 6), ({"up": 8}, 6), ({"up": 8, "down": 4}, 7)])
def test_levels(levels, mean):
    model = system({"life": "exp(1)", "repair": "exp(3)", "performance": levels})
    assert number(model, "performance") == mean


@pytest.mark.parametrize(
    ("element", "cause"),
    [
        ("{life: 1000}", r"is 1000 a rate, a mean or a fixed time\? Write exp\(1000\), exp\(1/1000\) or det"),
        ("{life: exp(1), repair: 2*mu}", r"Write exp\(2\*mu\), exp\(1/\(2\*mu\)\) or det\(2\*mu\)"),
        ("{life: mu}", "is mu a rate"),
        ("{life: weibul(2)}", "'weibul' is not a law or a clock; did you mean 'weibull'"),
        ("{repair: exp(mu)}", "'repair' goes with 'life'"),
        ("{life: exp(mu), transitions: [a -> b: 1]}", "cannot both be given"),
        ("{life: exp(mu), up: [down]}", "cannot both be given"),
    ],
)
def test_faults(tmp_path, element, cause):
    file = written(tmp_path, f"parameters: {{mu: 1}}\nelements:\n  unit: {element}\nstructure: unit\n")
    with pytest.raises(InputError, match=f"line 3: .*{cause}"):
        symrel.load(file)
