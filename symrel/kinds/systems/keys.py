"""The keys of a multi-state system and of its elements."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from symrel.algebra.expr.graph import ONE, ZERO
from symrel.errors import InputError
from symrel.kinds.states import STATE_KEYS
from symrel.kinds.states.description import Distribution, StateModel
from symrel.kinds.states.keys import StateReader
from symrel.kinds.states.labelling import one, read_distribution
from symrel.kinds.systems.description import COMPOSITIONS, Element, System
from symrel.kinds.systems.lifetimes import LIFETIME_KEYS, clock_for, read_lifetime
from symrel.models.formula import Formula
from symrel.reading.bodies import BodyReader, Declaration, declarations_of
from symrel.reading.formulas import Reader, declared_name
from symrel.reading.tree import Fields

ELEMENT_KEYS = (*STATE_KEYS, "distribution", *LIFETIME_KEYS, "copies", "clocks")


class SystemReader(BodyReader):
    def __init__(self, fields: Fields, folder: Path) -> None:
        super().__init__(fields, folder)
        self._elements: dict[str, Fields] = {}
        self._declared: list[Declaration] = []
        for key, node in fields.pairs("elements"):
            name = declared_name(key, "an element")
            if name in COMPOSITIONS:
                raise InputError(f"'{name}' joins elements, so it cannot name one", node.location)
            self._elements[name] = Fields(node, f"the element '{key.text}'", ELEMENT_KEYS)
            self._declared.append(Declaration(name, node.location, node))
        self._own_clocks = {
            name: declarations_of(element.pairs("clocks"), "a clock")
            for name, element in self._elements.items()
        }
        lists = [super().clocks(), *self._own_clocks.values()]
        self._clocks_by_name = Counter(clock.name for clocks in lists for clock in clocks)
        self._lifetime_clocks: dict[str, dict[str, str]] = {name: {} for name in self._elements}

    def elements(self) -> list[Declaration]:
        return self._declared

    def clocks(self) -> list[Declaration]:
        clocks = super().clocks()
        for element, own in self._own_clocks.items():
            clocks += [clock._replace(name=self._full_name(clock, element)) for clock in own]
        return clocks

    def unnamed_clocks(self, taken: Collection[str]) -> list[Declaration]:
        """A `life` or `repair` that is a law, and not the name of a clock, gets a clock of its own."""
        shared = {clock.name: clock.name for clock in super().clocks()}
        taken, unnamed = {*taken}, []
        for element, fields in self._elements.items():
            visible = {**shared, **self._names_of_own_clocks(element)}
            for key in LIFETIME_KEYS:
                if key not in fields:
                    continue
                clock = clock_for(key, element, fields[key], visible, taken)
                self._lifetime_clocks[element][key] = clock
                if clock not in visible.values():
                    taken.add(clock)
                    unnamed.append(Declaration(clock, fields.keys[key].location, fields[key]))
        return unnamed

    def _names_of_own_clocks(self, element: str) -> dict[str, str]:
        """From the element's names for them to the model's."""
        return {clock.name: self._full_name(clock, element) for clock in self._own_clocks[element]}

    def _full_name(self, clock: Declaration, element: str) -> str:
        """An element's own clock keeps its name, or becomes name_element if another has that name too."""
        return clock.name if self._clocks_by_name[clock.name] == 1 else f"{clock.name}_{element}"

    def read(self, reader: Reader) -> System:
        elements = {name: self._element(name, reader) for name in self._elements}
        structure = reader.formula(self.fields["structure"], "'structure'", (*elements, *COMPOSITIONS))
        return System(elements, structure, self._demand(reader))

    def _element(self, name: str, reader: Reader) -> Element:
        fields = self._elements[name]
        copies = reader.formula(fields["copies"], "'copies'") if "copies" in fields else None
        form = fields.only_one_of("distribution", "transitions", "generator", "life")
        if "repair" in fields and form != "life":
            raise InputError("'repair' goes with 'life'", fields.keys["repair"].location)
        if form == "distribution":
            return Element(_fixed_distribution(fields, reader), copies, fields.location)
        if form == "life":
            model = read_lifetime(fields, self._lifetime_clocks[name], reader)
        else:
            model = StateReader(fields, self.folder, self._names_of_own_clocks(name)).read(reader)
        if not model.performance and "up" in model.groups:
            working, failed = Formula(ONE, "1"), Formula(ZERO, "0")
            levels = {state: working if state in model.groups["up"] else failed for state in model.states}
            model = replace(model, performance=levels)
        return Element(model, copies, fields.location)

    def _demand(self, reader: Reader) -> Distribution:
        if "demand" in self.fields:
            return read_distribution(self.fields["demand"], "'demand'", reader)
        if all(map(_is_block, self._elements.values())):
            # In a plain block diagram the system works while one path does.
            return ((one(self.fields.location), one(self.fields.location)),)
        return ()


def _is_block(element: Fields) -> bool:
    """Whether it is only up or down, and has no levels."""
    return ("up" in element or "life" in element) and "performance" not in element


def _fixed_distribution(fields: Fields, reader: Reader) -> StateModel:
    for key in STATE_KEYS:
        fields.only_one_of("distribution", key)
    distribution = read_distribution(fields["distribution"], "'distribution'", reader)
    levels = {level.text: level for level, _ in distribution}
    chances = {level.text: chance for level, chance in distribution}
    return StateModel(tuple(levels), (), chances, performance=levels)
