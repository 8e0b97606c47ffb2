"""The tables and plots of a report."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from flint import fmpq

from symrel.algebra.expr.graph import ZERO, Expr, Num, Sym
from symrel.algebra.numeric.numbers import evaluate, is_estimated
from symrel.algebra.numeric.values import Value
from symrel.errors import SymrelError
from symrel.models.formula import Formula
from symrel.output.latex.charts import chart
from symrel.output.latex.typesetting import Item, Table, Typesetter
from symrel.study.drawing import heights
from symrel.study.ranges import Axis, read_axis
from symrel.study.study import Study
from symrel.study.sweep import Sweep

TABLE_DIGITS = 8
COLUMNS = 4
Series = tuple[str, Sweep, Formula]  # a name for the design, the design, and one of its measures


def variables_of(study: Study, formula: Formula) -> set[str]:
    return study.document.names_behind(formula.expr) & {"t", "s", "z"}


def _settling_time(sweep: Sweep, formula: Formula) -> fmpq | None:
    """A round time by which the measure has made nearly all of its change, if it settles."""
    times = [fmpq(10) ** exponent * step for exponent in range(-6, 10) for step in (1, 2, 5)]
    values: list[float] = []
    with suppress(SymrelError):
        for time in (fmpq(0), *times):
            values.append(float(sweep.value(formula, {"t": Num(time)}, 6)))
            change = max(values) - min(values)
            if len(values) > 7 and change > 0 and abs(values[-1] - values[-4]) < 0.002 * change:
                return next(
                    t
                    for t, x in zip(times, values[1:], strict=False)
                    if abs(x - values[-1]) < 0.02 * change and t >= times[len(values) - 8]
                )
    return None


def default_axes(study: Study, measures: Sequence[Formula]) -> list[Axis]:
    """Time, for measures in time; and for the others a buffer's size, or else the first parameter."""
    sweep, axes = Sweep(study), []
    if timed := [measure for measure in measures if variables_of(study, measure) == {"t"}]:
        horizon = next(filter(None, (_settling_time(sweep, measure) for measure in timed)), fmpq(10))
        axes.append(Axis("t", tuple(Num(horizon * k / 10) for k in range(11))))
    elif any(not variables_of(study, measure) for measure in measures):
        sizes, document = study.solver.design_parameters(), study.document
        for name in [*sizes, *document.parameters]:
            value = (
                study.constants.parameter(name)
                if name in document.parameters and name not in document.counts
                else ZERO
            )
            if isinstance(value, Num) and value.value > 0:
                top = fmpq(
                    *map(int, Fraction(f"{float(value.value) * (5 if sizes else 2):.0e}").as_integer_ratio())
                )
                axes.append(Axis(name, tuple(Num(top * k / 10) for k in range(1, 11))))
                break
    return axes


def read_axes(ranges: Sequence[str], study: Study, measures: Sequence[Formula]) -> list[Axis]:
    return [read_axis(text, study) for text in ranges] or default_axes(study, measures)


def _cell(series: Series, name: str, at: Expr, setter: Typesetter) -> str:
    with suppress(SymrelError):
        return setter.number(series[1].value(series[2], {name: at}, TABLE_DIGITS).text(TABLE_DIGITS))
    return "--"


def _curve(series: Series, name: str, points: Sequence[Expr]) -> list[float]:
    values: list[Value | None] = []
    for point in points:
        try:
            values.append(series[1].value(series[2], {name: point}, 7))
        except SymrelError:
            values.append(None)
    return heights(values)


def against(axis: Axis, groups: Sequence[Sequence[Series]], setter: Typesetter) -> Iterator[Item | None]:
    """A table, and a plot for each group: one measure of one or more designs."""
    name, wanted = axis.name, {axis.name} & {"t", "s", "z"}
    groups = [group for group in groups if variables_of(group[0][1].study, group[0][2]) == wanted]
    symbol, columns = setter.inline(Sym(name)), [series for group in groups for series in group]
    for first in range(0, len(columns), COLUMNS):
        chosen = columns[first : first + COLUMNS]
        header = [
            setter.inline(formula.expr) + (f", {design}" if design else "") for design, _, formula in chosen
        ]
        rows = [
            [setter.number(evaluate(at).text(8)), *(_cell(series, name, at, setter) for series in chosen)]
            for at in axis.values
        ]
        yield Table(f"The measures against {symbol}.", (0.12, *[0.18] * len(chosen)), (symbol, *header), rows)
    low, high = axis.values[0], axis.values[-1]
    for group in groups:
        slow = False
        with suppress(SymrelError):
            slow = any(
                is_estimated(sweep.result(formula, {name: high}).value) or sweep.study.solver.approximation
                for _, sweep, formula in group
            )
        count = 20 if slow else 100 if wanted else 40
        # Closer together at the start, where a function of time changes fastest.
        points = [low + (high - low) * fmpq(k, count) ** (1 + (name == "t")) for k in range(count + 1)]
        curves = [(series[0], _curve(series, name, points)) for series in group]
        yield chart(
            symbol,
            f"${setter.rigid(group[0][2].expr)}$",
            [float(evaluate(point)) for point in points],
            curves,
        )
