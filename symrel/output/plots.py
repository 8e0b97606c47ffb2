"""Curves as PNG, SVG or PDF. matplotlib is slow to import, so it is loaded only to draw."""

import io
from dataclasses import dataclass
from itertools import cycle
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMATS = ("png", "svg", "pdf")
_DASHES = ("-", "--", "-.", ":")  # they tell curves apart in black and white
_PANEL_WIDTH, _MARGIN_WIDTH, _HEIGHT = 4.4, 1.6, 4  # in inches
_DOTS_PER_INCH = 150
_MOST_INTERVALS = 6  # between the ticks of the x axis, so that long numbers do not collide


@dataclass(frozen=True)
class Caption:
    """Text, and LaTeX to use in its place where that can be set."""

    text: str
    latex: str | None = None


@dataclass(frozen=True)
class Curve:
    """The captions of its `legend` are joined by commas."""

    legend: tuple[Caption, ...]
    xs: list[float]
    ys: list[float]


@dataclass(frozen=True)
class Panel:
    """One pair of axes, with their captions."""

    x: Caption
    y: Caption
    curves: list[Curve]
    log_x: bool = False
    log_y: bool = False


def draw(panels: list[Panel], title: str, kind: str) -> bytes:
    """The panels side by side, as a file of one of `FORMATS`."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(_MARGIN_WIDTH + _PANEL_WIDTH * len(panels), _HEIGHT), layout="constrained")
    [row] = figure.subplots(1, len(panels), squeeze=False)
    for axes, panel in zip(row, panels, strict=True):
        _draw_curves(axes, panel.curves)
        _draw_axes(axes, panel)
    figure.suptitle(_typeset(Caption(title)), wrap=True)
    picture = io.BytesIO()
    figure.savefig(picture, format=kind, dpi=_DOTS_PER_INCH)
    return picture.getvalue()


def _draw_curves(axes: "Axes", curves: list[Curve]) -> None:
    lines = []
    for curve, dashes in zip(curves, cycle(_DASHES)):
        lines += axes.plot(curve.xs, curve.ys, dashes, linewidth=1.6)
    if len(curves) > 1:
        legends = [", ".join(map(_typeset, curve.legend)) for curve in curves]
        axes.legend(lines, legends, fontsize="small")


def _draw_axes(axes: "Axes", panel: Panel) -> None:
    axes.set(xlabel=_typeset(panel.x), ylabel=_typeset(panel.y))
    axes.set(xscale="log" if panel.log_x else "linear", yscale="log" if panel.log_y else "linear")
    if not panel.log_y:
        # An availability of 0.9999 is to read as that, and not as an offset from 1.
        axes.ticklabel_format(axis="y", useOffset=False)
    # The axis spans the whole range, also where the curves have gaps.
    axes.update_datalim([(x, 1) for curve in panel.curves for x in curve.xs], updatey=False)
    axes.margins(x=0)
    if not panel.log_x:
        axes.locator_params(axis="x", nbins=_MOST_INTERVALS)
    axes.grid(alpha=0.3)


def _typeset(caption: Caption) -> str:
    """The LaTeX if matplotlib, which knows only a part of it, can set it; else the text."""
    if caption.latex:
        without_sizes = caption.latex.replace(r"\bigl", "").replace(r"\bigr", "")
        formula = f"${without_sizes}$"
        if _can_be_set(formula):
            return formula
    return caption.text.replace("$", r"\$")


def _can_be_set(formula: str) -> bool:
    from matplotlib.mathtext import MathTextParser

    try:
        MathTextParser("path").parse(formula)
    except ValueError:
        return False
    return True
