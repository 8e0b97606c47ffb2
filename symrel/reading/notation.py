"""The key `notation`, which gives a LaTeX symbol to a name, a measure or a curve of a clock."""

from collections.abc import Collection

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError, located, suggestion
from symrel.measures import MEASURES
from symrel.measures.measure import Quantity
from symrel.models.names import CURVES
from symrel.reading.characters import respelt
from symrel.reading.plain import parse_plain
from symrel.reading.tree import Node, Text, as_text


def read_notation(
    pairs: list[tuple[Text, Node]], declared: Collection[str], clocks: Collection[str]
) -> dict[str, str]:
    """From what has a symbol, in plain syntax, to its LaTeX."""
    if not pairs:
        return {}
    from symrel.reading.latex.names import notation_symbol

    notation = {}
    for key, node in pairs:
        with located(key.location):
            subject = _subject(parse_plain(key.text), key.text, declared, clocks)
            latex = respelt(as_text(node, "a notation").text.strip("$"), latex=True).strip()
            notation_symbol(latex)  # which refuses what is not one symbol
        notation[plain(subject)] = latex
    return notation


def _subject(key: Expr, typed: str, declared: Collection[str], clocks: Collection[str]) -> Ref:
    """Without the time that a formula gives it. Only jump has one symbol with a time and one without."""
    known = [*declared, *MEASURES]
    if isinstance(key, Ref) and key.name not in declared:
        first = key.args[0] if key.args else None
        if key.name in CURVES:
            if first is None or plain(first) not in clocks:
                raise InputError(f"'{typed}' must be written {key.name}(g), with the name of a clock")
            return Ref(key.name, [first])
        if key.name == "from":
            if not key.selector or not isinstance(first, Ref) or first.name not in MEASURES:
                raise InputError(f"'{typed}' must be written from[state](measure)")
            return Ref(key.name, [Ref(first.name, selector=first.selector)], key.selector)
        if key.name in MEASURES and MEASURES[key.name].quantity is Quantity.JUMP and first:
            return Ref(key.name, [Ref("t")], key.selector)
    if not isinstance(key, Ref) or key.name not in known:
        raise InputError(f"'{typed}' is not declared{suggestion(typed, known)}")
    return Ref(key.name, selector=key.selector)
