"""Names as they were read, in LaTeX: measures, clocks, and operators such as sums and integrals."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from symrel.algebra.expr.graph import Name, Ref
from symrel.algebra.expr.printing import plain
from symrel.measures.measure import SEMICOLON, Quantity
from symrel.output.latex.integrals import curve_latex, integral_latex
from symrel.output.latex.words import with_primes, word

if TYPE_CHECKING:
    from symrel.output.latex.math import LatexPrinter


def reference_latex(show: LatexPrinter, node: Ref) -> str:
    key = plain(Ref(node.name, selector=node.selector))
    measure = show.vocabulary.measures.get(node.name)
    if measure and node.args and f"{key}(t)" in show.vocabulary.notation:
        key += "(t)"
    if node.name in show.vocabulary.clocks:
        return (
            show.applied(show.clock(node.name, node.primes), node.args)
            if node.args
            else show.symbol(node.name)
        )
    if key in show.vocabulary.notation or node.name in show.vocabulary.names:
        text = show.symbol(key)
    elif operator := _operator(show, node):
        return operator
    elif node.name == "diff" and len(node.args) == 2:
        return rf"\frac{{\partial}}{{\partial {show(node.args[1])}}}{show.factor(node.args[0])}"
    elif (
        node.name == "probability"
        and len(node.selector) < 4
        and not any(x.startswith("P") for x in show.vocabulary.names)
    ):
        text = show.name(Name("P", node.selector, accent="bar" * (node.args == (Ref("s"),))))
    elif measure and (letter := _letter_of_path(show, measure.quantity, node)):
        first, *via, last = node.selector
        text = show.name(Name(letter, (first, last), tuple(via), "star" * (node.args == (Ref("s"),))))
    else:
        letter = (measure.symbol if measure else None) or ""
        clash = letter.strip("\\bar{}") in show.vocabulary.names
        text = letter if letter and not clash else word(node.name.replace("_", " "), upright=True)
        text += _selector(show, node.selector, bool(measure and measure.has_two_parts))
    return show.applied(with_primes(text, "'" * node.primes), node.args)


def _letter_of_path(show: LatexPrinter, quantity: Quantity, node: Ref) -> str | None:
    """As in Q_{ij}(t) and m_{ij}, unless the model has that letter."""
    letter = {Quantity.JUMP: "Q" if node.args else None, Quantity.JUMP_TIME: "m"}.get(quantity)
    is_free = letter and len(node.selector) > 1 and show.vocabulary.unused_letter([letter, ""])
    return letter if is_free else None


def _selector(show: LatexPrinter, names: Sequence[str], has_two_parts: bool) -> str:
    comma = f",{show.line_break(800)} "
    words = [name if has_two_parts and name == SEMICOLON else word(name) for name in names]
    return f"[{comma.join(words)}]".replace(f"{comma}{SEMICOLON},", SEMICOLON) if names else ""


def _operator(show: LatexPrinter, node: Ref) -> str | None:
    match node.name, node.args:
        case "binomial", (n, k):
            return rf"\binom{{{show.rigid(n)}}}{{{show.rigid(k)}}}"
        case "integral", (body, variable, low, high):
            return integral_latex(show, body, variable, low, high)
        case "stieltjes", (body, function, variable, low, high):
            return integral_latex(show, body, variable, low, high, function)
        case "cdf" | "survival" | "pdf", (Ref() as clock, time):
            return curve_latex(show, clock.name, node.name, time)
        case "erf" | "erfc" | "upper_gamma" | "impulse", (_, *_):
            return show.function(node.name, node.args)
        case "from", (Ref() as measure,):
            key = plain(Ref(node.name, [Ref(measure.name, selector=measure.selector)], node.selector))
            if symbol := show.vocabulary.notation.get(key):
                return show.applied(with_primes(symbol, "'" * measure.primes), measure.args)
        case "factorial", (n,):
            return (show.bracketed(n) if n.args else show.factor(n)) + "!"
        case "limit", (body, variable, point):
            return rf"\lim_{{{show(variable)} \to {show.rigid(point)}}} {show.operand(body)}"
        case "sum_over" | "product_over", (index, first, last, body):
            sign = r"\sum" if node.name == "sum_over" else r"\prod"
            ends = f"_{{{show(index)} = {show.rigid(first)}}}^{{{show.rigid(last)}}}"
            return f"{sign}{ends} {show.operand(body)}"
    return None
