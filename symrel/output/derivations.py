"""A derivation as terminal text, as LaTeX and as JSON."""

import re
import textwrap
from collections.abc import Iterable
from typing import NamedTuple

from symrel.algebra.exact.presentation import with_unique_names
from symrel.algebra.expr.graph import UNDEFINED, Cases, Expr, Part
from symrel.algebra.expr.printing import PlainPrinter
from symrel.algebra.expr.walk import parts_of
from symrel.evaluation.derivation import Derivation, Step
from symrel.evaluation.ordering import RELATIONS
from symrel.models.document import Vocabulary
from symrel.output.latex.math import LatexPrinter
from symrel.output.naming import ResultPrinter, root_name, taken_names, with_integrands_written_out
from symrel.output.pieces import in_order, pieces_of

_HANGING_INDENT = 4
_UNBREAKABLE_SPACE = "\0"  # textwrap does not break at it, and no formula holds it


class _LatexEquation(NamedTuple):
    left: str
    right: str


class PrintableDerivation:
    """A derivation whose parts have their final names, which are the same in the steps and the result."""

    def __init__(self, derivation: Derivation, vocabulary: Vocabulary) -> None:
        self.derivation, self.vocabulary = derivation, vocabulary
        sides = [side for step in derivation.steps for equation in step.equations for side in equation]
        shown = [with_integrands_written_out(expr) for expr in (in_order(derivation), *sides)]
        self.result, *renamed = with_unique_names(shown, taken_names(vocabulary))
        self._renamed = dict(zip(sides, renamed, strict=True))
        self.parts = parts_of(self.result)

    def text(self, columns: int | None, decimals: str | None = None) -> str:
        """The steps, the result, its parts and the notes. Each part is defined once, where it first stands.

        `decimals` is the result as a number. Lines are wrapped to `columns` if that is given.
        """
        show = ResultPrinter(self.vocabulary)
        defined: set[Expr] = set()
        lines = []
        for step in self.derivation.steps:
            lines += self._step_lines(step, show, defined)
        lines += self._result_lines(show, decimals)
        undefined = [part for part in self.parts if part not in defined]
        if undefined:
            lines.append("where")
            lines += [f"  {definition}" for definition in _definitions(undefined, show)]
        lines += [f"note: {note}" for note in self.derivation.notes]
        return "\n".join(_wrapped(line, columns) for line in lines)

    def _step_lines(self, step: Step, show: PlainPrinter, defined: set[Expr]) -> list[str]:
        """What the step defines is added to `defined`."""
        heading = f"# {step.title}"
        if step.text:
            heading += ": " + step.text.format(*map(show, step.symbols))
        lines = [heading]
        for equation in step.equations:
            sides = [self._renamed[side] for side in equation]
            lines.append("  " + " = ".join(map(show, sides)))
            defined.add(sides[0])
            new_parts = [part for part in parts_of(*sides) if part not in defined]
            lines += [f"    where {definition}" for definition in _definitions(new_parts, show)]
            defined.update(new_parts)
        return lines

    def _result_lines(self, show: PlainPrinter, decimals: str | None) -> list[str]:
        measure, result = self.derivation.text, self.result

        def stated(value: Expr) -> str:
            return f"{measure} has no value" if value is UNDEFINED else f"{measure} = {show(value)}"

        if pieces := pieces_of(result):
            lines = [f"{stated(piece.value)}   if {piece.condition(show)}" for piece in pieces]
        elif isinstance(result, Cases):
            test = show(result.test)
            lines = [f"{stated(result.branch(sign))}   if {test} {RELATIONS[sign]} 0" for sign in (-1, 0, 1)]
        else:
            lines = [stated(result)]
        if decimals is not None and decimals != show(result):
            lines.append(f"{' ' * len(measure)} ~ {decimals}")
        return lines

    def latex(self) -> str:
        equations = self._latex_equations()
        if len(equations) == 1:
            return " = ".join(equations[0])
        rows = " \\\\\n".join(f"{left} &= {right}" for left, right in equations)
        return "\\begin{aligned}\n" + rows + "\n\\end{aligned}"

    def _latex_equations(self) -> list[_LatexEquation]:
        """The result, and then its parts."""
        show = LatexPrinter(self.vocabulary, root=root_name(self.vocabulary))
        result = _LatexEquation(show(self.derivation.measure), show(self.result))
        return [result, *(_LatexEquation(show(part), show(part.value)) for part in self.parts)]

    def record(self) -> dict[str, object]:
        """For JSON. `where` defines each part after those that it uses."""
        show = ResultPrinter(self.vocabulary, arguments=False)
        latex_result, *latex_parts = self._latex_equations()
        return {
            "measure": self.derivation.text,
            "expression": show(self.result),
            "where": {show(part): show(part.value) for part in reversed(self.parts)},
            "latex": latex_result.right,
            "where_latex": {part.left: part.right for part in reversed(latex_parts)},
            "approximate": self.derivation.approximate,
            "notes": list(self.derivation.notes),
        }


def _definitions(parts: Iterable[Part], show: PlainPrinter) -> list[str]:
    return [f"{show(part)} = {show(part.value)}" for part in parts]


def _wrapped(line: str, columns: int | None) -> str:
    """A line breaks before a plus or a minus and not after it, and on neither side of an equals sign.

    >>> print(_wrapped("mttf = 1/alpha + 1/beta - 1/gamma", columns=25))
    mttf = 1/alpha + 1/beta
        - 1/gamma
    """
    if columns is None or len(line) <= columns:
        return line
    glued = re.sub(r" ([-+=]) ", _glued_sign, line)
    own_indent = len(line) - len(line.lstrip())
    filled = textwrap.fill(
        glued,
        columns,
        subsequent_indent=" " * (own_indent + _HANGING_INDENT),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return filled.replace(_UNBREAKABLE_SPACE, " ")


def _glued_sign(match: re.Match[str]) -> str:
    sign = match[1]
    space_before = _UNBREAKABLE_SPACE if sign == "=" else " "
    return space_before + sign + _UNBREAKABLE_SPACE
