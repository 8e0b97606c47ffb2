"""Diagrams of graphs, as coordinates for the TikZ templates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from symrel.output.latex.layout import Arc, place_labels, place_vertices
from symrel.output.latex.text import escape
from symrel.output.latex.words import width

MOST_STATES = 32
ROOM = (13.5, 16.0)
CHARACTER = 0.17  # cm


@dataclass
class Drawing:
    """Vertices are (place, text, style), and arrows are (from, control points, to)."""

    caption: str
    vertices: list[tuple[complex, str, str]] = field(default_factory=list)
    arrows: list[tuple[int, tuple[complex, ...], int]] = field(default_factory=list)
    loops: list[tuple[int, str]] = field(default_factory=list)
    labels: list[tuple[complex, str]] = field(default_factory=list)
    wires: list[list[complex]] = field(default_factory=list)


def clipped(name: str, most: int = 16) -> str:
    return name if len(name) <= most else name[: most - 2] + "…"


def graph_drawing(
    caption: str,
    names: Sequence[str],
    styles: Sequence[str],
    edges: Mapping[tuple[int, int], str],
    first: int,
) -> Drawing:
    names = list(map(clipped, names))
    sizes = [(max(0.8, 0.35 + CHARACTER * len(name)), 0.8) for name in names]
    widest = max(size[0] for size in sizes)
    spacing = (
        widest + max(1.7, 0.9 + CHARACTER * max((width(text) for text in edges.values()), default=0))
        if any(edges.values())
        else widest + 0.5
    )
    if len(names) <= 5 and len(edges) > len(names) and any(edges.values()):
        spacing *= 1.5  # the labels of a small, dense graph all want its middle
    points = place_vertices(len(names), list(edges), first, (ROOM[0] - widest + 0.8, ROOM[1]), spacing)
    drawing = Drawing(
        caption,
        [(point, escape(name), style) for point, name, style in zip(points, names, styles, strict=True)],
    )
    arcs, texts = [], []
    for (source, target), text in edges.items():
        if source == target:
            drawing.loops.append((source, text))
            continue
        start, end = points[source], points[target]
        control = (start + end) / 2 + (
            0.42j * (end - start) / abs(end - start) if (target, source) in edges else 0
        )
        drawing.arrows.append((source, ((start + 2 * control) / 3, (end + 2 * control) / 3), target))
        arcs += [Arc(start, control, end)] * bool(text)
        texts += [text] * bool(text)
    label_sizes = [(0.1 + CHARACTER * width(text), 0.36) for text in texts]
    drawing.labels = list(
        zip(place_labels(arcs, label_sizes, list(zip(points, sizes, strict=True))), texts, strict=True)
    )
    return drawing
