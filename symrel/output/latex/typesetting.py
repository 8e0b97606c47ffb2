"""Derivations as the paragraphs, equations and tables that the LaTeX templates lay out."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from symrel.algebra.exact.presentation import with_unique_names
from symrel.algebra.expr.graph import HALF, Cases, Expr, Name, Part, Pow, T, sqrt
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.walk import mentions, parts_of, postorder, printed_size, rewrite
from symrel.evaluation.derivation import Equation, Step
from symrel.models.document import Vocabulary
from symrel.output.latex.charts import Chart
from symrel.output.latex.diagrams import Drawing
from symrel.output.latex.math import LatexPrinter
from symrel.output.latex.text import escape
from symrel.output.naming import root_name, taken_names, with_integrands_written_out
from symrel.output.pieces import pieces_of

MOST_PARTS = 150
LONGEST_ROW = 16  # names and numbers, in a function in pieces


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Equations:
    rows: list[str]
    lead: str = ""  # a word before them, such as "where"
    numbered: bool = True


@dataclass(frozen=True)
class Table:
    """`columns` has each column's share of the width of the line."""

    caption: str
    columns: Sequence[float]
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


Item = Heading | Paragraph | Equations | Table | Drawing | Chart


@dataclass
class Section:
    title: str
    items: list[Item] = field(default_factory=list)


class Typesetter:
    """All that it returns is LaTeX, with the user's text escaped."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.rigid = LatexPrinter(vocabulary, root=root_name(vocabulary))
        self.flowing = LatexPrinter(vocabulary, breakable=True, root=root_name(vocabulary))
        self.slashed = LatexPrinter(vocabulary, breakable=True, root=root_name(vocabulary), stacked=False)

    def inline(self, expr: Expr) -> str:
        return f"${self.flowing(expr)}$"

    def cell(self, expr: Expr) -> str:
        """For a row of a table, which has no room for a fraction's height."""
        return f"${self.slashed(expr)}$"

    def number(self, text: str) -> str:
        """A value as `Value.text` gives it."""
        figure, _, remark = text.partition(" ")
        shown = figure.replace("inf", r"\infty") if "inf" in figure else self.flowing.number(figure)
        return f"${shown}$" + (f" {escape(remark)}" if remark else "")

    def equation(self, sides: Iterable[Expr]) -> str:
        return r" \penalty100 = ".join(map(self.flowing, sides))

    def steps(self, steps: Sequence[Step]) -> list[list[Item]]:
        """One list for each step. Parts have one name throughout, and are defined where they first stand."""
        sides = list(
            dict.fromkeys(side for step in steps for equation in step.equations for side in equation)
        )
        renamed = with_unique_names(
            [_narrowed(with_integrands_written_out(side)) for side in sides],
            taken_names(self.vocabulary),
            by_arguments=True,
        )
        final, defined = dict(zip(sides, renamed, strict=True)), set[Expr]()
        result = []
        for step in steps:
            pieces = enumerate(re.split(r"\{(\d)\}", step.text))
            text = "".join(self.inline(step.symbols[int(x)]) if odd % 2 else escape(x) for odd, x in pieces)
            equations = [tuple(final[side] for side in equation) for equation in step.equations]
            result.append([*([Paragraph(text)] if text else []), *self._with_parts(equations, defined)])
        return result

    def _with_parts(self, equations: list[Equation], defined: set[Expr]) -> list[Item]:
        shown = []
        for equation in equations:
            first = equation[0]
            if isinstance(first, Part):
                equation = (first, first.value, *equation[2:])
            if first not in defined and (len(equation) < 2 or first is not equation[1]):
                shown.append(equation)
            defined.update([first] if isinstance(first, Part) else [])
        fresh = [part for part in parts_of(*(side for row in shown for side in row)) if part not in defined]
        defined.update(fresh)
        items: list[Item] = [Equations(list(map(self.equation, shown)))] if shown else []
        if len(fresh) > MOST_PARTS:
            return [
                *items,
                Paragraph(
                    rf"This rests on {len(fresh):,} further definitions, which \texttt{{symrel derive}}"
                    r" lists."
                ),
            ]
        return (
            [*items, Equations([self.equation((part, part.value)) for part in fresh], "where")]
            if fresh
            else items
        )


def _narrowed(expr: Expr) -> Expr:
    """TeX cannot break the rows of a case distinction or a root, so the long ones get names."""
    in_time = mentions(expr, T)
    in_integrals = set(postorder(node for node in postorder([expr]) if isinstance(node, Integral)))

    def name_long(node: Expr) -> Expr:
        if (
            in_time
            and isinstance(node, Pow)
            and node not in in_integrals
            and node.exponent in (HALF, -HALF)
            and printed_size(node.base) > 5
        ):
            return Part(Name("Delta"), sqrt(node.base)) ** (2 * node.exponent)
        return node

    def name_branches(node: Expr) -> Expr:
        if not isinstance(node, Cases) or node in in_integrals:
            return node
        return Cases(
            node.test,
            *(Part(Name("B", (str(n),)), x) if x.args else x for n, x in enumerate(node.args[1:], 1)),
        )

    expr = rewrite(expr, name_long)
    pieces = pieces_of(expr) or []
    long = (piece.value for piece in pieces if printed_size(piece.value, with_parts=False) > LONGEST_ROW)
    names = {value: Part(Name("B", (str(n),)), value, T) for n, value in enumerate(dict.fromkeys(long), 1)}
    return _with_rows_named(expr, names) if pieces else rewrite(expr, name_branches)


def _with_rows_named(chain: Expr, names: Mapping[Expr, Expr]) -> Expr:
    if chain in names or not isinstance(chain, Cases):
        return names.get(chain, chain)
    return Cases(chain.test, *(_with_rows_named(branch, names) for branch in chain.branches))
