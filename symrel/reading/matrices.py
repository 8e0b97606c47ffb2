"""A generator matrix, as rows in the model file or as a CSV file with or without labels."""

from collections.abc import Callable
from pathlib import Path

from symrel.errors import InputError, SymrelError
from symrel.reading.formulas import Reader
from symrel.reading.tables import read_csv
from symrel.reading.tree import Node, Text, as_items, as_text

Rows = list[list[Text]]


def read_matrix(node: Node, states: list[str], reader: Reader, folder: Path) -> tuple[list[str], Rows]:
    """The states and the square of entries. `states` is empty if the file gave none."""
    if isinstance(node, Text):
        labels, rows = _unlabelled(read_csv(node, folder), states, reader)
    else:
        items = as_items(node, "'generator'")
        labels, rows = [], [[as_text(cell, "an entry") for cell in as_items(row, "a row")] for row in items]
    for row, place in zip(rows, rows if isinstance(node, Text) else items, strict=True):
        if len(row) != len(rows):
            where = place[0].location if isinstance(place, list) else place.location
            cause = f"the generator has {len(rows)} rows, but this one has {len(row)} entries"
            raise InputError(cause + "; write decimals with a point" * (len(row) > len(rows)), where)
    if states and (len(states) != len(rows) or (labels and set(labels) != set(states))):
        named = f", named {', '.join(labels)}" if labels else ""
        raise InputError(
            f"'states' lists {len(states)}, and the generator has {len(rows)}{named}", node.location
        )
    if not rows:
        raise InputError("the generator is empty", node.location)
    return labels or states or [str(number) for number in range(len(rows))], rows


def _is_entry(cell: Text, reader: Reader) -> bool:
    try:
        return cell.text in ("", ".") or bool(reader.formula(cell))
    except SymrelError:
        return False


def _texts(cells: list[Text]) -> list[str]:
    return [cell.text for cell in cells]


def _unlabelled(rows: Rows, states: list[str], reader: Reader) -> tuple[list[str], Rows]:
    """Take off a title, a footer, empty margins and labels. An empty row may be an absorbing state's."""

    def is_prose(row: list[Text]) -> bool:
        filled = [cell for cell in row if cell.text]
        return len(filled) == 1 and not _is_entry(filled[0], reader)

    def is_square(body: Rows) -> bool:
        return len(body) == len(body[0]) and len(body) == (len(states) or len(body))

    while len(rows) > 1 and is_prose(rows[0]):
        rows = rows[1:]
    filled = [row for row in rows if any(_texts(row))]
    used = [column for column in range(len(rows[0])) if any(row[column].text for row in filled)]
    trimmed = [row[used[0] : used[-1] + 1] for row in filled]
    header, *body = trimmed
    # Labels on both sides repeat each other; on one side they are known or are no entries.
    names = _texts(header[1:])
    side = [row[0].text for row in body[: len(names)]]
    if names and all(names) and sorted(side) == sorted(names) and len(set(names)) == len(names):
        if not header[0].text or not _is_entry(header[0], reader) or (states and len(states) == len(names)):
            _only_prose(body[len(names) :], is_prose)
            by_name = {row[0].text: row[1:] for row in body}
            return names, [by_name[name] for name in names]
    for candidate in (trimmed, filled, rows):
        if is_square(candidate) and all(
            _is_entry(cell, reader) for cell in candidate[0][:1] + candidate[-1][:1]
        ):
            return [], candidate
    column = [row[0] for row in trimmed]
    for labels, square in ((header, body), (column, [row[1:] for row in trimmed])):
        named = _texts(labels) == states or not all(_is_entry(cell, reader) for cell in labels)
        if square and is_square(square) and all(_texts(labels)) and named:
            return _texts(labels), square
    return [], filled


def _only_prose(rows: Rows, is_prose: Callable[[list[Text]], bool]) -> None:
    for row in rows:
        if not is_prose(row):
            raise InputError("this row has no column of its own in the generator", row[0].location)
