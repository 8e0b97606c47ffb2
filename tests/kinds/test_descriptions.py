"""A description checks itself, so what is no model is refused whichever reader builds it."""

import pytest

from symrel.algebra.expr.graph import ONE, Ref
from symrel.errors import InputError, ModelWarning
from symrel.kinds.equations.description import Equations
from symrel.kinds.lines.description import Buffer, Device, Line
from symrel.kinds.states.description import StateModel, Transition
from symrel.kinds.systems.description import Element, System
from symrel.models.formula import Formula

UNIT = Formula(ONE, "1")
DEVICES = dict.fromkeys("abc", Device(UNIT, UNIT, UNIT, UNIT))


def states(*transitions, **fields):
    return StateModel(("a", "b"), transitions, {"a": UNIT}, **fields)


def line(*ends):
    return Line(
        DEVICES, {source + target: Buffer(source, target, UNIT, UNIT, UNIT) for source, target in ends}
    )


def system(model, structure):
    return System({"x": Element(model)}, Formula(structure, ""))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: StateModel((), (), {}), "has no state"),
        (lambda: states(demand=((UNIT, UNIT),)), "'demand' needs 'performance'"),
        (lambda: states(performance={"a": UNIT}), "no level for the state 'b'"),
        (lambda: system(states(), Ref("x")), "the element 'x' needs 'performance'"),
        (lambda: system(states(performance={"a": UNIT, "b": UNIT}), ONE), "names no element"),
        (lambda: line(), "'buffers' is empty"),
        (lambda: line("ab", "bc", "ca"), "the buffer 'ca' closes a loop"),
        (lambda: line("ab"), "no buffers join the device 'c'"),
        (lambda: Equations((), (), {}), "need their 'unknowns'"),
    ],
)
def test_what_is_no_model_cannot_be_described(build, cause):
    with pytest.raises(InputError, match=cause):
        build()


def test_a_description_finds_its_own_slips():
    with pytest.warns(ModelWarning, match="the state 'b' cannot be reached"):
        states(Transition("b", "a", UNIT)).warn_of_slips()
