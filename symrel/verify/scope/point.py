"""One place in the range of a claim, and how it is described to the user."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from symrel.algebra.expr.graph import Expr, Num, Ref
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import postorder
from symrel.algebra.numeric.numbers import evaluate
from symrel.models.formula import Formula
from symrel.models.laws import StatedLaw
from symrel.study.study import Study

Pin = Formula | StatedLaw  # a value for a parameter, or a law for a clock

MOST_DECIMAL_PLACES = 30  # a number that needs more is shown as a fraction
DIGITS_SHOWN = 40


@dataclass(frozen=True)
class Point:
    """A model with numbers for its parameters, and numbers for t, s and z. A generic one has symbols."""

    study: Study
    variables: Mapping[str, Expr]
    chosen: Mapping[str, Pin]  # what differs from the file
    paces: Mapping[str, Expr] = field(default_factory=dict)  # at which several limits are approached

    def value(self, formula: Formula) -> Expr:
        return self.study.at(self.study.value(formula), self.variables)

    def coordinates(self, *formulas: Formula) -> dict[str, str]:
        """As text: the variables that the formulas depend on, and all that differs from the file."""
        exprs = [formula.expr for formula in formulas]
        used = self.study.document.names_behind(*exprs) - _bound_by_limits(exprs)
        shown = {name: short_text(value) for name, value in self.variables.items() if name in used}
        for name, pin in self.chosen.items():
            shown[name] = pin.text
        return shown

    def where(self, *formulas: Formula) -> str:
        """The coordinates as a phrase, such as "at `t` = `0.5`"."""
        coordinates = self.coordinates(*formulas)
        if not coordinates:
            return "at the file's values"
        return "at " + ", ".join(f"`{name}` = `{value}`" for name, value in coordinates.items())

    def paces_text(self) -> str:
        """A phrase to follow `where`, such as " with a : b as 0.3 : 0.7"."""
        if not self.paces:
            return ""
        names = " : ".join(self.paces)
        ratios = " : ".join(map(short_text, self.paces.values()))
        return f" with {names} as {ratios}"


def _bound_by_limits(exprs: list[Expr]) -> set[str]:
    """The x of each limit(f, x, end)."""
    return {
        plain(node.args[1])
        for node in postorder(exprs)
        if isinstance(node, Ref) and node.name == "limit" and len(node.args) > 2
    }


def short_text(value: Expr) -> str:
    """A decimal where one is exact.

    >>> short_text(Num(1) / 8), short_text(Num(1) / 3)
    ('0.125', '1/3')
    """
    if isinstance(value, Num) and (value.value * 10**MOST_DECIMAL_PLACES).q == 1:
        return evaluate(value, DIGITS_SHOWN).text(DIGITS_SHOWN)
    return plain(value)
