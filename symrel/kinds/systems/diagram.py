"""The block diagram of a system, as coordinates for the TikZ template."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from symrel.algebra.expr.graph import Expr
from symrel.kinds.systems.operations import BRIDGE, MINIMUM, SUM, KOutOfN
from symrel.kinds.systems.structure import Block, Constant, Unit
from symrel.output.latex.diagrams import CHARACTER, Drawing, clipped
from symrel.output.latex.math import LatexPrinter
from symrel.output.latex.text import escape
from symrel.output.latex.words import width

MOST_BLOCKS = 40


@dataclass(frozen=True)
class _Box:
    """Its wire runs through the middle. `draw` takes the left end of that."""

    width: float
    height: float
    draw: Callable[[complex], None]


class _Blocks:
    def __init__(self, show: Callable[[Expr], str]) -> None:
        self.show, self.drawing = show, Drawing("Block diagram of the system.")

    def leaf(self, text: str, length: int) -> _Box:
        size = 0.7 + CHARACTER * length

        def draw(left: complex) -> None:
            self.drawing.wires.append([left, left + size + 0.4])
            self.drawing.vertices.append((left + size / 2 + 0.2, text, "block"))

        return _Box(size + 0.4, 0.95, draw)

    def box(self, block: Block, copies: int = 1) -> _Box:
        if isinstance(block, Unit):
            name = clipped(block.element, 24)
            return self.leaf(
                escape(name) + rf" $\times\,{copies}$" * (copies > 1), len(name) + 4 * (copies > 1)
            )
        if isinstance(block, Constant):
            return self.leaf(f"${self.show(block.levels[0])}$", int(width(self.show(block.levels[0]))))
        boxes = []
        for alike in block.runs_of_copies():
            boxes += [self.box(alike[0], len(alike))] if len(alike) > 5 else list(map(self.box, alike))
        if block.operation is BRIDGE:
            return self.bridge(*boxes)
        if block.operation is MINIMUM:
            return self.series(boxes)
        if isinstance(block.operation, KOutOfN):
            return self.parallel(boxes, f"{block.operation.k} of {len(block.children)}")
        return self.parallel(boxes, "" if block.operation is SUM else block.operation.name)

    def series(self, boxes: Sequence[_Box]) -> _Box:
        def draw(left: complex) -> None:
            for box in boxes:
                box.draw(left)
                left += box.width

        return _Box(sum(box.width for box in boxes), max(box.height for box in boxes), draw)

    def centred(self, box: _Box, left: complex, room: float) -> None:
        start = left + (room - box.width) / 2
        self.drawing.wires += [[left, start], [start + box.width, left + room]]
        box.draw(start)

    def parallel(self, boxes: Sequence[_Box], note: str = "") -> _Box:
        inner, height = max(box.width for box in boxes), sum(box.height for box in boxes)
        tail = self.leaf(note, len(note)) if note else _Box(0, 0, lambda _: None)

        def draw(left: complex) -> None:
            top, right = left + 0.2 + 0.5j * height, left + inner + 0.4
            for box in boxes:
                row = top - 0.5j * box.height
                self.drawing.wires += [[left, left + 0.2, row], [row + inner, right - 0.2, right]]
                self.centred(box, row, inner)
                top -= 1j * box.height
            tail.draw(right)

        return _Box(inner + 0.4 + tail.width, height, draw)

    def bridge(self, a: _Box, b: _Box, c: _Box, d: _Box, e: _Box) -> _Box:
        side, rise = (
            max(box.width for box in (a, b, c, d)),
            (max(box.height for box in (a, b, c, d)) + e.height) / 2,
        )
        inner = 2 * side + e.width

        def draw(left: complex) -> None:
            start, right = left + 0.2, left + inner + 0.4
            for first, second, sign in ((a, c, 1j), (b, d, -1j)):
                row = start + sign * rise
                self.drawing.wires += [
                    [left, start, row],
                    [row + side, row + side + e.width],
                    [row + inner, right - 0.2, right],
                ]
                self.centred(first, row, side)
                self.centred(second, row + side + e.width, side)
            self.drawing.wires += [
                [start + side + 1j * rise, start + side],
                [start + side + e.width, start + side + e.width - 1j * rise],
            ]
            e.draw(start + side)

        return _Box(inner + 0.4, 4 * rise - e.height, draw)


def block_diagram(structure: Block, show: LatexPrinter) -> Drawing | None:
    blocks = _Blocks(show)
    box = blocks.box(structure)
    box.draw(0j)
    blocks.drawing.wires += [[-0.3 + 0j, 0j], [box.width + 0j, box.width + 0.3 + 0j]]
    return (
        blocks.drawing
        if len(blocks.drawing.vertices) <= MOST_BLOCKS and box.width < 26 and box.height < 20
        else None
    )
