"""CSV files as spreadsheets save them."""

import csv
import io
import re
from pathlib import Path

from symrel.errors import InputError, Location, located
from symrel.reading.decoding import read_text
from symrel.reading.tree import Text

_DECIMAL_COMMA = re.compile(r"(?<![\w.])\d+,\d+(?![\d.,])")
_GROUPED = re.compile(r"(?<![\w.,])[1-9]\d{0,2}(?:([,.' ])\d{3})(?:\1\d{3})*(?!\d)")


def beside(source: Text, folder: Path) -> Path:
    """A path in a model file is relative to that file."""
    path = folder / source.text.replace("\\", "/")
    try:
        if path.is_file():
            return path
    except (OSError, ValueError):
        pass
    raise InputError(f"there is no file '{path}'", source.location)


def read_csv(source: Text, folder: Path) -> list[list[Text]]:
    """The rows that are not empty, all of one length, with decimal commas turned to points."""
    path = beside(source, folder)
    with located(source.location):
        text = read_text(path)
    declared = re.match(r'"?sep=(.)"?\n', text)
    text = text.replace(declared[0], "\n", 1) if declared else text
    # A comment has a space after its mark; #N/A is a spreadsheet's error, and must not drop its row.
    text = re.sub(r"^#(?: .*)?$", "", text, flags=re.M)
    delimiter = declared[1] if declared else _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = [
            [Text(_unwrapped(cell), Location(str(path), reader.line_num)) for cell in row] for row in reader
        ]
    except csv.Error as error:
        raise InputError(f"this is not a CSV file: {error}", Location(str(path), reader.line_num)) from None
    rows = [row for row in rows if any(cell.text for cell in row) or len(row) > 1]
    if not any(cell.text for row in rows for cell in row):
        raise InputError("the file is empty", Location(str(path), 1))
    width = max(map(len, rows))
    return _with_points([row + [Text("", row[0].location)] * (width - len(row)) for row in rows], delimiter)


def _unwrapped(cell: str) -> str:
    """Without the marks by which a spreadsheet keeps a cell as text."""
    return re.sub(r"""^="(.*)"$|^'(?=[-+=\d])""", r"\1", cell.strip())


def _delimiter(text: str) -> str:
    lines = [re.sub(r'"[^"]*"', "", line) for line in text.splitlines() if line.strip()]
    for candidate in ";\t|":
        if 2 * sum(candidate in line for line in lines) > len(lines):
            return candidate
    return ","


def _with_points(rows: list[list[Text]], delimiter: str) -> list[list[Text]]:
    cells = [cell for row in rows for cell in row]
    commas = [cell for cell in cells if _DECIMAL_COMMA.search(cell.text)]
    points = [cell for cell in cells if re.fullmatch(r"[-−+]?\d*\.\d+(?:[eE][-+]?\d+)?", cell.text)]
    if not commas:
        return rows
    # 1,234 could be a thousand and more, unless the rest of the file shows what a comma means.
    settled = any(not _GROUPED.search(cell.text) for cell in commas) or (delimiter == ";" and not points)
    if points or not settled:
        raise InputError(
            f"the comma in '{commas[0].text}' may mark decimals or thousands: write numbers with a point"
            " only",
            commas[0].location,
        )
    return [
        [Text(_DECIMAL_COMMA.sub(lambda m: m[0].replace(",", "."), c.text), c.location) for c in row]
        for row in rows
    ]
