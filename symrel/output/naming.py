"""Names for what a result brings with it, chosen so that it reads back in the model's own terms."""

from collections.abc import Callable
from itertools import chain, count
from typing import Any, ClassVar

from symrel.algebra.expr.graph import PI, Call, Expr, Part, Sym
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.printing import PlainPrinter, identifier, shown_variable
from symrel.algebra.expr.walk import contains, mentions, postorder, rewrite, symbols_of
from symrel.models.document import Vocabulary


def root_name(vocabulary: Vocabulary) -> str:
    """What the variable of a sum over roots is called: a name that the model does not use."""
    for name in ("r", "rho", "omega"):
        if name not in vocabulary.names:
            return name
    return "r_root"


def taken_names(vocabulary: Vocabulary) -> set[str]:
    """The names that can stand in a result beside its parts."""
    return {*vocabulary.parameters, *vocabulary.clocks, *vocabulary.unknowns, "t", "s", "z"}


def variable_of(node: Integral, vocabulary: Vocabulary) -> Sym:
    """The symbol for its variable: no name of the model's, nor any in the integral."""
    parts = (identifier(each.name) for each in postorder([node]) if isinstance(each, Part))
    taken = {*vocabulary.names, *symbols_of(node), *parts}
    letters = chain([shown_variable(node).name, *"uvy"], (f"x_{number}" for number in count(1)))
    return Sym(next(letter for letter in letters if letter not in taken))


def with_integrands_written_out(expr: Expr) -> Expr:
    """A named part is defined outside the integral, where its variable would mean nothing."""

    def written_out(node: Expr) -> Expr:
        if not isinstance(node, Integral) or not contains(node.body, Part):
            return node
        variable = node.variable
        body = rewrite(node.body, lambda x: x.value if isinstance(x, Part) and mentions(x, variable) else x)
        return node.rebuild([body, node.low, node.high])

    return rewrite(expr, written_out) if contains(expr, Integral) else expr


class ResultPrinter(PlainPrinter):
    """Plain syntax that avoids the model's names."""

    def __init__(self, vocabulary: Vocabulary, arguments: bool = True) -> None:
        super().__init__(arguments, root_name(vocabulary))
        self._vocabulary = vocabulary

    def _integral(self, node: Integral) -> str:
        variable = variable_of(node, self._vocabulary)
        return self._applied("integral", (node.body_at(variable), variable, node.low, node.high))

    def _call(self, node: Call) -> str:
        if node is PI and node.name in self._vocabulary.names:
            return "(Gamma(1/2)^2)"
        return PlainPrinter._HANDLERS[Call](self, node)

    _HANDLERS: ClassVar[dict[type[Expr], Callable[[Any, Any], str]]] = {
        **PlainPrinter._HANDLERS,
        Integral: _integral,
        Call: _call,
    }
