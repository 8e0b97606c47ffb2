"""Python values to the tree that a YAML file would give."""

import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from symrel import limits
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError, LimitError, Location
from symrel.models.scopes import scoped_refs
from symrel.reading.tree import Items, Node, Pairs, Text

PYTHON = Location("<python>")
_ROUNDING = 1e-13  # the relative error that a sum of some hundreds of doubles can have
_FILL_IN = "."  # a diagonal entry that is minus the sum of the rest of its row


def from_python(value: object, symbols: dict[str, None], depth: int = 0) -> Node:
    """The tree of a value. The names of any sympy symbols are added to `symbols`, an ordered set.

    A number becomes the text that Python prints, so 0.1 is one tenth and not the double nearest to it.

    >>> [(key, rate)] = from_python({("up", "down"): 0.1}, {}).pairs
    >>> key.text, rate.text
    ('up -> down', '0.1')
    """
    if depth > limits.NESTING:
        raise LimitError(f"the values nest deeper than the limit of {limits.NESTING}", PYTHON)
    value = _without_arrays(value)
    if type(value).__module__.startswith("sympy"):
        return _sympy_formula(value, symbols)
    if value is None:
        return Text("", PYTHON)
    if isinstance(value, str | numbers.Real | Decimal | os.PathLike):
        return Text(str(value).strip(), PYTHON)
    if isinstance(value, Mapping):
        if "generator" in value:
            value = {**value, "generator": _without_rounded_diagonal(value["generator"])}
        pairs = [(_key(key), from_python(item, symbols, depth + 1)) for key, item in value.items()]
        return Pairs(pairs, PYTHON)
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    if isinstance(value, Iterable):
        return Items([from_python(item, symbols, depth + 1) for item in value], PYTHON)
    raise InputError(f"a {type(value).__name__} cannot be part of a model", PYTHON)


def _without_arrays(value: Any) -> Any:
    """Python's own lists and numbers for sympy matrices, and for NumPy arrays and numbers."""
    return value.tolist() if hasattr(value, "tolist") else value


def _sympy_formula(value: object, symbols: dict[str, None]) -> Text:
    from symrel.algebra.sympy_bridge import from_sympy

    expr = from_sympy(value)
    for ref, variables in scoped_refs([expr]):
        if not ref.args and ref.name not in variables:
            symbols[ref.name] = None
    return Text(plain(expr), PYTHON, expr)


def _key(key: object) -> Text:
    """A pair of states stands for the transition between them."""
    text = " -> ".join(map(str, key)) if isinstance(key, tuple) else str(key)
    return Text(text, PYTHON)


def _without_rounded_diagonal(matrix: object) -> object:
    """A diagonal that was summed in floating point is left to be filled in exactly.

    >>> _without_rounded_diagonal([[-(0.1 + 0.2), 0.1, 0.2], [1, -1, 0], [0, 0, 0]])
    [['.', 0.1, 0.2], [1, -1, 0], [0, 0, 0]]
    """
    rows = _without_arrays(matrix)
    if not isinstance(rows, list | tuple):
        return matrix
    return [_without_rounded_entry(row, diagonal) for diagonal, row in enumerate(rows)]


def _without_rounded_entry(row: object, diagonal: int) -> object:
    cells = _without_arrays(row)
    is_numeric = isinstance(cells, list | tuple) and all(isinstance(cell, int | float) for cell in cells)
    if not is_numeric or diagonal >= len(cells):
        return row
    sums_to_zero = abs(sum(cells)) < _ROUNDING * abs(cells[diagonal])
    if sums_to_zero and isinstance(cells[diagonal], float):
        return [*cells[:diagonal], _FILL_IN, *cells[diagonal + 1 :]]
    return row
