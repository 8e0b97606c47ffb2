"""Measures of one or more models as families of curves."""

from collections.abc import Iterator, Mapping, Sequence
from math import isnan
from typing import NamedTuple

from symrel.algebra.expr.graph import Expr
from symrel.algebra.numeric.numbers import evaluate
from symrel.algebra.numeric.values import Value
from symrel.errors import InputError, UndefinedError
from symrel.evaluation.result import UNCONDITIONAL, Conditions, merged, noted
from symrel.loading.arguments import read_measure
from symrel.models.formula import Formula
from symrel.output.latex.math import LatexPrinter
from symrel.output.plots import Caption, Curve, Panel
from symrel.study.drawing import heights
from symrel.study.ranges import Axis, grid, read_axis
from symrel.study.study import Study
from symrel.study.sweep import Sweep, check_dependence, number_of

# Into how many steps a range is cut that gives no step of its own.
_STEPS_OF_A_CURVE = 160
_STEPS_OF_A_FAMILY = 4
_DIGITS = 10
_DIGITS_OF_GAP = 6


class Plot(NamedTuple):
    panels: list[Panel]
    conditions: Conditions


class _Series(NamedTuple):
    """One measure of one model along the horizontal axis."""

    measure: str
    member: Mapping[str, Expr]  # the values that pick it out of its family
    xs: list[float]
    ys: list[float]
    conditions: Conditions


def plot(
    studies: Sequence[Study],
    measures: Sequence[str],
    ranges: Sequence[str],
    together: bool,
    log_x: bool,
    log_y: bool,
) -> Plot:
    """The first range is the horizontal axis, and the others give the family.

    Each measure has a panel of its own, unless they are to be drawn `together`.
    """
    if not ranges:
        raise InputError("say what to plot against, as in --over t=0:10")
    latex = LatexPrinter(studies[0].document.vocabulary)
    share_a_panel = together and len(measures) > 1
    curves_by_panel: dict[Caption, list[Curve]] = {}
    conditions = []
    for study in studies:
        horizontal = read_axis(ranges[0], study, _STEPS_OF_A_CURVE, logarithmic=log_x)
        family = [read_axis(text, study, _STEPS_OF_A_FAMILY) for text in ranges[1:]]
        for series in _all_series(study, measures, horizontal, family):
            legend = _model_captions(study, studies)
            if share_a_panel:
                legend.append(Caption(series.measure))
            legend += [_value_caption(name, value, latex) for name, value in series.member.items()]
            y_caption = Caption("" if share_a_panel else series.measure)
            curves_by_panel.setdefault(y_caption, []).append(Curve(tuple(legend), series.xs, series.ys))
            conditions.append(series.conditions)
    x_caption = Caption(horizontal.name, latex.symbol(horizontal.name))
    panels = [
        Panel(x_caption, y_caption, curves, log_x, log_y) for y_caption, curves in curves_by_panel.items()
    ]
    return Plot(panels, merged(*conditions))


def default_title(studies: Sequence[Study]) -> str:
    """Several models are named in the legend instead."""
    return studies[0].document.title if len(studies) == 1 else ""


def _all_series(
    study: Study, measures: Sequence[str], horizontal: Axis, family: Sequence[Axis]
) -> Iterator[_Series]:
    formulas = [read_measure(measure, study.document) for measure in measures]
    check_dependence(study, formulas, [horizontal.name])
    sweep = Sweep(study)
    for formula in formulas:
        for member in grid(family):
            yield _series(sweep, formula, member, horizontal)


def _series(sweep: Sweep, formula: Formula, member: Mapping[str, Expr], horizontal: Axis) -> _Series:
    """It has a gap where the measure has no value. It is an error if it has none anywhere."""
    values: list[Value | None] = []
    conditions, failures = [], []
    for point in grid([horizontal]):
        try:
            result = sweep.result(formula, {**member, **point})
            values.append(number_of(result.value, formula, _DIGITS))
            conditions.append(result.conditions)
        except UndefinedError as error:
            values.append(None)
            failures.append(error)
    if len(failures) == len(values):
        raise failures[0]
    xs, ys = [float(evaluate(value)) for value in horizontal.values], heights(values)
    gaps = _note_on_gaps(formula, horizontal.name, [x for x, y in zip(xs, ys, strict=True) if isnan(y)])
    return _Series(formula.text, member, xs, ys, merged(*conditions, gaps))


def _note_on_gaps(formula: Formula, name: str, places: list[float]) -> Conditions:
    if not places:
        return UNCONDITIONAL
    first, last = (f"{place:.{_DIGITS_OF_GAP}g}" for place in (places[0], places[-1]))
    where = f"{name} = {first}"
    if len(places) > 1:
        where = f"{len(places)} points from {where} to {last}"
    cause = "where it is infinite, has no value or is too uncertain"
    return noted(f"A curve of {formula.text} leaves out {where}, {cause}.")


def _model_captions(study: Study, studies: Sequence[Study]) -> list[Caption]:
    """What tells a model from the others, if there are any: its title, or failing that its file."""
    if len(studies) == 1:
        return []
    document = study.document
    titles = [other.document.title for other in studies]
    return [Caption(document.title if titles.count(document.title) == 1 else document.location.file)]


def _value_caption(name: str, value: Expr, latex: LatexPrinter) -> Caption:
    number = evaluate(value).text(_DIGITS)
    return Caption(f"{name} = {number}", f"{latex.symbol(name)} = {latex.number(number)}")
