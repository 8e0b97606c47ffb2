"""An element that is given by its `life` and its `repair`, in place of its states."""

from collections.abc import Collection, Mapping
from itertools import count

from symrel.errors import InputError, suggestion
from symrel.kinds.states.description import StateModel, Transition
from symrel.kinds.states.labelling import one, with_labelling
from symrel.laws import LAWS, law_named
from symrel.reading.characters import respelt
from symrel.reading.formulas import Reader
from symrel.reading.plain import NAME
from symrel.reading.tree import Fields, Node, Pairs, Text, as_pairs

UP, DOWN = "up", "down"
_ARROWS = {"life": (UP, DOWN), "repair": (DOWN, UP)}
LIFETIME_KEYS = tuple(_ARROWS)


def clock_for(key: str, element: str, given: Node, clocks: Mapping[str, str], taken: Collection[str]) -> str:
    """The one of `clocks` that is named. A law gets a new name: life_pump, or else life_pump_2."""
    if isinstance(given, Text):
        if respelt(given.text) in clocks:
            return clocks[respelt(given.text)]
        _require_law(key, given, clocks, taken)
    name = f"{key}_{element}"
    numbered = (f"{name}_{number}" for number in count(2))
    return next(other for other in numbered if other not in taken) if name in taken else name


def _require_law(key: str, given: Text, clocks: Collection[str], declared: Collection[str]) -> None:
    """A bare value may be a rate, a mean or a fixed time, so none of these is assumed."""
    text = respelt(given.text)
    head = text.partition("(")[0].strip()
    is_value = head in declared and head == text
    if not is_value and (law_named(head.lower()) or ":" in text):
        return
    if NAME.fullmatch(head) and head not in declared:
        hint = suggestion(head, [*clocks, *(law.name for law in LAWS)])
        raise InputError(f"'{head}' is not a law or a clock{hint}", given.location)
    divisor = text if NAME.fullmatch(text) or text.replace(".", "").isdigit() else f"({text})"
    raise InputError(
        f"'{key}' takes a law: is {text} a rate, a mean or a fixed time?"
        f" Write exp({text}), exp(1/{divisor}) or det({text})",
        given.location,
    )


def read_lifetime(fields: Fields, clocks: Mapping[str, str], reader: Reader) -> StateModel:
    """It has the states `up` and `down`, and starts new. `clocks` has the clock of each key that is given."""
    for key in ("states", "up", "restart"):
        fields.only_one_of("life", key)
    transitions = tuple(
        Transition(*_ARROWS[key], one(fields[key].location), clock) for key, clock in clocks.items()
    )
    reader.used.update(clocks.values())
    model = StateModel((UP, DOWN), transitions, {UP: one(fields.location)}, groups={UP: (UP,)})
    if "performance" in fields:
        fields = fields.with_value("performance", _both_levels(fields["performance"]))
    return with_labelling(model, fields, reader)


def _both_levels(given: Node) -> Node:
    """One level is that of `up`, and `down` has the level 0 unless it is given one."""
    place = given.location
    if isinstance(given, Text):
        given = Pairs([(Text(UP, place), given)], place)
    pairs = as_pairs(given, "'performance'")
    if [state.text for state, _ in pairs] == [UP]:
        pairs = [*pairs, (Text(DOWN, place), Text("0", place))]
    return Pairs(pairs, place)
