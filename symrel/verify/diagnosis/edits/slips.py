"""Edits that undo a slip of the pen. They are few enough to be tried one by one."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from symrel.algebra.expr.graph import MINUS_ONE, Add, Call, Decimal, Expr, Mul, Num, Ref, factors_of
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.numeric.numbers import evaluate
from symrel.models.names import CURVES, INTEGRALS
from symrel.verify.diagnosis.edits.places import Edit, Place, quoted
from symrel.verify.diagnosis.edits.swaps import swaps

STEPS_IN_A_WHOLE_NUMBER = (-1, 1, -2, 2)
STEPS_IN_A_LAST_DIGIT = (*range(-9, 0), *range(1, 10))
MOST_DIGITS = 40


class Names(NamedTuple):
    """What a name in the formula may have been meant to be."""

    values: Sequence[str]
    functions: Sequence[str]
    clocks: Sequence[str] = ()


def slips_undone(places: Sequence[Place], names: Names) -> Iterator[Edit]:
    """First mix-ups of curves or clocks, then changes of sign, removals, and other names or numbers."""
    for place in places:
        yield from swaps(place, names.clocks)
    for place in places:
        yield from _change_of_sign(place)
    for place in places:
        yield from _removal(place)
    for place in places:
        yield from _other_names(place, names)
        yield from _other_numbers(place)


def _change_of_sign(place: Place) -> Iterator[Edit]:
    if place.parent is not None and not isinstance(place.parent, Add | Call):
        return
    is_negative, unsigned = split_sign(place.node)
    flipped = unsigned if is_negative else Mul(MINUS_ONE, *factors_of(place.node))
    if place.parent is None:
        what = "the whole formula"
    elif isinstance(place.parent, Add):
        what = quoted(unsigned, "term")
    else:
        what = quoted(unsigned, "argument")
    yield Edit(f"change the sign of {what}", place.replaced_by(flipped))


def _removal(place: Place) -> Iterator[Edit]:
    node, parent = place.node, place.parent
    if isinstance(parent, Add):
        _, unsigned = split_sign(node)
        yield Edit(f"remove {quoted(unsigned, 'term')} from {quoted(parent)}", place.removed())
    elif isinstance(parent, Mul) and node is not MINUS_ONE:
        yield Edit(f"remove {quoted(node, 'factor')} from {quoted(parent)}", place.removed())


def _other_names(place: Place, names: Names) -> Iterator[Edit]:
    node = place.node
    is_builtin = (
        isinstance(node, Ref) and node.name in (*CURVES, *INTEGRALS) and node.name not in names.functions
    )
    if not isinstance(node, Ref) or node.selector or is_builtin:
        return
    where = "" if place.parent is None else f" in {quoted(place.parent)}"
    for name in names.functions if node.args else names.values:
        renamed = Ref(name, node.args, primes=node.primes)
        yield Edit(f"write `{name}` for `{node.name}`{where}", place.replaced_by(renamed))


def _other_numbers(place: Place) -> Iterator[Edit]:
    if not isinstance(place.node, Num) or place.parent is None:
        return
    for number in _neighbours(place.node):
        yield other_number(place, number)


def other_number(place: Place, number: Expr) -> Edit:
    """A minus that both numbers have is not quoted, since it may be printed apart, or as a division."""
    (is_negative, new), (was_negative, old) = split_sign(number), split_sign(place.node)
    if is_negative != was_negative:
        new, old = number, place.node
    around = quoted(place.parent or place.node)
    return Edit(f"write {quoted(new)} for {quoted(old)} in {around}", place.replaced_by(number))


def _neighbours(number: Num) -> list[Expr]:
    """What a slip in its last digit could have come from."""
    if not isinstance(number, Decimal):
        return [number + step for step in STEPS_IN_A_WHOLE_NUMBER]
    values = [number.value + step * number.unit for step in STEPS_IN_A_LAST_DIGIT]
    return [
        Decimal(value, evaluate(Num(value), MOST_DIGITS).text(MOST_DIGITS), number.unit)
        for value in values
        if value > 0
    ]
