"""How the keys of one kind of model are read: first the names that they declare, and then the formulas."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from pathlib import Path
from typing import ClassVar, NamedTuple

from symrel.errors import Location
from symrel.models.body import Body
from symrel.reading.formulas import Reader, declared_name
from symrel.reading.tree import Fields, Node, Text


class Declaration(NamedTuple):
    name: str
    location: Location
    value: Node


def declarations_of(pairs: list[tuple[Text, Node]], what: str) -> list[Declaration]:
    return [Declaration(declared_name(key, what), key.location, value) for key, value in pairs]


class BodyReader(ABC):
    """The defaults are for keys that declare no names of their own."""

    # A file in another language may have constants that only its own properties use.
    warns_of_unused_names: ClassVar[bool] = True

    def __init__(self, fields: Fields, folder: Path) -> None:
        self.fields, self.folder = fields, folder

    def parameters(self, given: list[tuple[Text, Node]]) -> list[tuple[Text, Node]]:
        """All the model's parameters, from those under `parameters`."""
        return given

    def clocks(self) -> list[Declaration]:
        return declarations_of(self.fields.pairs("clocks"), "a clock")

    def unnamed_clocks(self, taken: Collection[str]) -> list[Declaration]:
        """Those that the file gives only by their laws, under names that are not `taken`."""
        return []

    def unknowns(self) -> list[Declaration]:
        return []

    def elements(self) -> list[Declaration]:
        return []

    def reward_names(self) -> list[str]:
        return []

    @abstractmethod
    def read(self, reader: Reader) -> Body:
        """`reader` knows every name that has been declared."""
