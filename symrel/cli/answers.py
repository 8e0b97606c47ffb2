"""Numbers as CSV, and the answers of `solve` and `simulate` as records and as text."""

import csv
import io
import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from symrel.algebra.numeric.values import Value

if TYPE_CHECKING:
    from symrel.simulation.estimates import Estimate

Record = dict[str, Any]
SEARCHED = "note: found by a search of the range, which can miss solutions that lie close together"

_VARIABLE_DIGITS = 15  # all that a double is sure to hold
_FORMULA_STARTS = ("=", "+", "-", "@")
_DERIVED_DIGITS = 10
_SIMULATED_DIGITS = 7
# Where every run gives the same value, the interval is a point, and rounding alone could miss it.
_RELATIVE_SLACK = 1e-9


def as_csv(headings: Sequence[str], rows: Sequence[Sequence[Value]], variables: int, digits: int) -> str:
    """The first `variables` columns say where the others are taken, so they keep all their digits."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_inert, headings))
    variable_digits = max(digits, _VARIABLE_DIGITS)
    for row in rows:
        point = [value.figure(variable_digits) for value in row[:variables]]
        results = [value.figure(digits) for value in row[variables:]]
        writer.writerow(point + results)
    return text.getvalue()


def _inert(heading: str) -> str:
    """A spreadsheet would run a heading that starts like a formula."""
    return f"'{heading}" if heading.startswith(_FORMULA_STARTS) else heading


def solution_record(
    name: str,
    solutions: Sequence[tuple[str | None, Value | None]],
    measure: Mapping[str, str],
    complete: bool,
    digits: int,
) -> Record:
    """The values of the unknown `name`, each as an exact formula, a number or both.

    `measure` has the value at an extremum. `complete` says that there is no other solution.
    """
    rows = [
        {"exact": exact, "value": None if value is None else value.text(digits)} for exact, value in solutions
    ]
    return {"for": name, "solutions": rows, "measure": measure, "complete": complete}


def solution_text(record: Record, within: str) -> str:
    """`within` names the range that was searched, as in "from 0 up"."""
    unknown = record["for"]
    lines = []
    for solution in record["solutions"]:
        value, exact = solution["value"], solution["exact"]
        lines.append(f"{unknown} = {value or exact}")
        if value and exact is not None and exact != value:
            lines.append(f"  exactly: {exact}")
    lines += [f"{measure} = {text}" for measure, text in record["measure"].items()]
    if lines:
        return "\n".join(lines)
    finding = "no solution" if record["complete"] else "no solution was found"
    return f"{finding} for {unknown} {within}"


def estimate_record(estimate: "Estimate", derived: Value | None) -> Record:
    """A simulated value, and whether the derived one, if there is one, lies inside its interval."""
    return {
        "measure": estimate.measure,
        "value": _json_number(estimate.value),
        "low": _json_number(estimate.low),
        "high": _json_number(estimate.high),
        "derived": None if derived is None else derived.text(_DERIVED_DIGITS),
        "inside": None if derived is None else _covers(estimate, float(derived)),
    }


def _json_number(value: float) -> float | str:
    """JSON has no infinity and no NaN."""
    return value if math.isfinite(value) else str(value)


def _covers(estimate: "Estimate", value: float) -> bool:
    slack = _RELATIVE_SLACK * abs(estimate.value) if math.isfinite(estimate.value) else 0
    return estimate.low - slack <= value <= estimate.high + slack


def estimate_table(records: Sequence[Record], confidence: float) -> str:
    headings = ["measure", "simulated", f"{100 * confidence:g}% interval", "derived", ""]
    return _aligned([headings, *map(_estimate_row, records)])


def _estimate_row(record: Record) -> list[str]:
    value, low, high = _rounded(record["value"]), _rounded(record["low"]), _rounded(record["high"])
    if record["inside"] is not False:
        remark = ""
    elif low == high:
        remark = "no run differed: too rare for so few runs"
    else:
        remark = "outside: by chance, or a rare event needs more --runs"
    return [record["measure"], value, f"{low} to {high}", record["derived"] or "none", remark]


def _rounded(number: float | str) -> str:
    return f"{float(number):.{_SIMULATED_DIGITS}g}"


def _aligned(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [cell.ljust(width) for cell, width in zip(row, widths, strict=True)]
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)
