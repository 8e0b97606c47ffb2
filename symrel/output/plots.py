"""Curves as PNG, SVG or PDF."""

import io
from dataclasses import dataclass

FORMATS = ("png", "svg", "pdf")
_DASHES = ("-", "--", "-.", ":")


@dataclass(frozen=True)
class Caption:
    """Text, and LaTeX to use in its place where that can be set."""

    text: str
    latex: str | None = None


@dataclass(frozen=True)
class Curve:
    legend: tuple[Caption, ...]
    xs: list[float]
    ys: list[float]


@dataclass(frozen=True)
class Panel:
    x: Caption
    y: Caption
    curves: list[Curve]
    log_x: bool = False
    log_y: bool = False


def _typeset(caption: Caption) -> str:
    from matplotlib.mathtext import MathTextParser

    if caption.latex:
        latex = "$" + caption.latex.replace(r"\bigl", "").replace(r"\bigr", "") + "$"
        try:
            MathTextParser("path").parse(latex)
            return latex
        except ValueError:
            pass
    return caption.text.replace("$", r"\$")


def draw(panels: list[Panel], title: str, kind: str) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(1.6 + 4.4 * len(panels), 4), layout="constrained")
    for axes, panel in zip(figure.subplots(1, len(panels), squeeze=False)[0], panels, strict=True):
        lines = [
            axes.plot(curve.xs, curve.ys, _DASHES[number % len(_DASHES)], linewidth=1.6)[0]
            for number, curve in enumerate(panel.curves)
        ]
        axes.set(xlabel=_typeset(panel.x), ylabel=_typeset(panel.y))
        axes.set(xscale="log" if panel.log_x else "linear", yscale="log" if panel.log_y else "linear")
        if not panel.log_y:
            axes.ticklabel_format(axis="y", useOffset=False)
        axes.margins(x=0)
        if not panel.log_x:
            axes.locator_params(axis="x", nbins=6)
        axes.grid(alpha=0.3)
        if len(lines) > 1:
            axes.legend(
                lines, [", ".join(map(_typeset, curve.legend)) for curve in panel.curves], fontsize="small"
            )
    figure.suptitle(_typeset(Caption(title)), wrap=True)
    picture = io.BytesIO()
    figure.savefig(picture, format=kind, dpi=150)
    return picture.getvalue()
