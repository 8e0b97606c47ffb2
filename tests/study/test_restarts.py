"""from[a](f), against the same model written with that initial state."""

import pytest
from support import close, number

import symrel
from symrel.errors import InputError, UnsupportedError

pytestmark = pytest.mark.filterwarnings("ignore::symrel.errors.ModelWarning")

PUMPS = {
    "parameters": {"a": 0.1, "b": 2},
    "up": ["both", "one", "new"],
    "initial": "both",
    "transitions": {
        "both -> one": "2*a",
        "one -> both": "b",
        "one -> none": "a",
        "none -> one": "b",
        "new -> one": 3,
    },
    "define": {
        "M": "mttf",
        "h(t)": "-diff(reliability(t), t)/reliability(t)",
        "elasticity(f)": "a/f*diff(f, a)",
        "degraded(f)": "from[one](f)",
    },
}


@pytest.mark.parametrize("start", ["one", "new"])
@pytest.mark.parametrize(
    "formula",
    ["M", "h(2)", "hazard(2)", "elasticity(M)", "limit(a*a*mttf, a, 0)", "failures(1)/availability"],
)
def test_the_whole_formula_starts_again(formula, start):
    model = symrel.Model(PUMPS)
    rewritten = number(symrel.Model(PUMPS, initial=start), formula)
    original = number(model, formula)
    assert close(number(model, f"from[{start}]({formula})"), rewritten)
    assert close(number(model, f"{formula} + from[{start}]({formula})"), original + rewritten)


def test_operators_and_definitions_around_it():
    model, from_one = symrel.Model(PUMPS), symrel.Model(PUMPS, initial="one")
    assert number(model, "elasticity(from[one](M))") == number(from_one, "elasticity(M)")
    assert number(model, "from[none](degraded(degraded(M)))") == number(from_one, "M")
    # The two arguments are equal from the file's own start.
    assert number(model, "degraded(0) + degraded(probability[one](0))") == 1


def test_the_steps_are_those_of_the_new_start():
    assert "P_new(0) = 1" in repr(symrel.Model(PUMPS).derivation("from[new](reliability(s))", steps=True))


def test_the_hazard_is_the_slope_of_the_logarithm():
    model = symrel.Model(PUMPS)
    assert close(number(model, "hazard(2)"), number(model, "h(2)"))
    assert close(number(model, "hazard"), number(model, "(2.3 - sqrt(2.3^2 - 0.08))/2"))


def test_a_declared_name_goes_first():
    assert number(symrel.Model(PUMPS, define={"from(x)": "2*x", "hazard": "4"}), "from(hazard)") == 8


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("from[up](M)", "'up' is not a state"),
        ("from[one, both](M)", "takes one state"),
        ("from[one]", "must be written"),
        ("from(M)", "must be written"),
        ("loop", "in terms of itself"),
    ],
)
def test_a_restart_that_is_written_wrongly(formula, cause):
    with pytest.raises(InputError, match=cause):
        symrel.Model(PUMPS, define={"M": "mttf", "loop": "1 + from[one](loop)"}).evaluate(formula)


def test_a_system_restarts_the_elements_that_are_named():
    unit = {"life": "exp(1)", "repair": "exp(3)"}
    elements = {"a": unit, "b": unit, "c": {**unit, "copies": 2}}
    model = symrel.Model(elements=elements, structure="series(parallel(a, b), parallel(c))")
    assert (
        number(model, "from[a.down](availability(0) + 2*probability[b.up](0) + 4*probability[a.up](0))") == 3
    )
    assert number(model, "from[a.down, b.down](mttf)") == 0
    with pytest.raises(UnsupportedError, match="one copy or all"):
        model.evaluate("from[c.down](mttf)")
