"""The tree that both YAML and Python values are read into. Every scalar is text with its place.

The `as_...` functions take a node in the shape that its reader expects. Their argument `what` names
the node in the error for any other shape.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from copy import copy
from dataclasses import dataclass

from symrel.algebra.expr.graph import Expr
from symrel.errors import InputError, Location, suggestion


@dataclass(frozen=True)
class Text:
    """A scalar. One that was left out has empty text."""

    text: str
    location: Location
    expr: Expr | None = None  # a Python value that needs no parsing


@dataclass(frozen=True)
class Items:
    """A list."""

    items: list[Node]
    location: Location
    may_hold_decimal_comma: bool = (
        False  # whether a bare comma parts two whole numbers, as a decimal comma would
    )


@dataclass(frozen=True)
class Pairs:
    """A map, in the order written and with any repeated keys."""

    pairs: list[tuple[Text, Node]]
    location: Location


Node = Text | Items | Pairs


def is_blank(node: Node) -> bool:
    return isinstance(node, Text) and not node.text


def as_text(node: Node, what: str) -> Text:
    if isinstance(node, Text):
        return node
    shape = "a list" if isinstance(node, Items) else "a map"
    raise InputError(
        f"{what} must be one value, not {shape}; if it is meant as text, put it in quotes", node.location
    )


def as_items(node: Node, what: str) -> list[Node]:
    """A list; one value counts as a list of one."""
    if isinstance(node, Pairs):
        raise InputError(f"{what} must be a list, not a map", node.location)
    return _listed(node)


def as_pairs(node: Node, what: str, repeats: bool = False) -> list[tuple[Text, Node]]:
    """A map, or a list of maps taken together. A key may come twice only with `repeats`."""
    pairs = []
    for item in _listed(node):
        if not isinstance(item, Pairs):
            raise InputError(
                f"{what} must be a map, as in 'name: value' with a space after the colon", item.location
            )
        pairs += item.pairs
    if not repeats:
        check_unique([(key.text, key.location) for key, _ in pairs])
    return pairs


def _listed(node: Node) -> list[Node]:
    if isinstance(node, Items):
        return node.items
    return [] if is_blank(node) else [node]


def check_unique(keys: list[tuple[str, Location]]) -> None:
    seen: dict[str, Location] = {}
    for key, location in keys:
        if key in seen:
            before = f", first on line {seen[key].line}" if seen[key].line else ""
            raise InputError(f"'{key}' is given twice{before}", location)
        seen[key] = location


class Fields:
    """A map with fixed keys. A key with a blank value counts as not given.

    Keys may be in any letter case, and have spaces or hyphens for underscores.

    >>> from symrel.reading.yaml_tree import read_yaml
    >>> tree = read_yaml("{Repair rate: mu, copies: }", "pump.yaml")
    >>> fields = Fields(tree, "a pump", ["repair_rate", "copies"])
    >>> fields.text("repair_rate").text, "copies" in fields
    ('mu', False)
    """

    def __init__(self, node: Node, what: str, allowed: Collection[str]) -> None:
        self.location = node.location
        self.what = what
        self.keys: dict[str, Text] = {}  # as they were typed, for errors to point at
        self._values: dict[str, Node] = {}
        names = []
        for key, value in as_pairs(node, what):
            name = re.sub(r"[\s-]+", "_", key.text.lower())
            if name not in allowed:
                hint = suggestion(name, allowed) or f"; the keys are {', '.join(allowed)}"
                raise InputError(f"{what} has no key '{key.text}'{hint}", key.location)
            names.append((name, key.location))
            if not is_blank(value):
                self.keys[name] = key
                self._values[name] = value
        check_unique(names)

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __getitem__(self, name: str) -> Node:
        if name not in self._values:
            raise InputError(f"{self.what} needs '{name}'", self.location)
        return self._values[name]

    def with_value(self, name: str, value: Node) -> Fields:
        """The same map, with another value for a key that is given."""
        changed = copy(self)
        changed._values = {**self._values, name: value}
        return changed

    def text(self, name: str) -> Text:
        """A scalar that must be given."""
        return as_text(self[name], f"'{name}'")

    def pairs(self, name: str) -> list[tuple[Text, Node]]:
        """A map, which is empty if not given."""
        return as_pairs(self[name], f"'{name}'") if name in self else []

    def texts(self, name: str) -> Iterator[Text]:
        """A list of scalars, which is empty if not given."""
        items = as_items(self[name], f"'{name}'") if name in self else []
        return (as_text(item, f"an entry of '{name}'") for item in items)

    def only_one_of(self, *names: str) -> str | None:
        """Which of these keys is given, if any."""
        given = [name for name in names if name in self]
        if len(given) > 1:
            first, second = given[:2]
            raise InputError(f"'{first}' and '{second}' cannot both be given", self.keys[second].location)
        return given[0] if given else None
