r"""Integrals and the curves of clocks in LaTeX: \int_0^\infty \bar F(x)\,dG(x)."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from symrel.algebra.expr.graph import ONE, Curve, Expr, Ref, Sym, factors_of, from_factors
from symrel.algebra.expr.integrals import Integral
from symrel.models.capitals import cdf_names
from symrel.output.naming import variable_of

if TYPE_CHECKING:
    from symrel.output.latex.math import LatexPrinter

_FIRST_LETTER = r"^(\\\w+\{\w+\}|\\?[A-Za-z]+)"


def barred(symbol: str) -> str:
    """The bar goes on the letter, and not on its scripts."""
    return re.sub(_FIRST_LETTER, r"\\bar{\1}", symbol)


def curve_symbol(show: LatexPrinter, clock: str, kind: str) -> str | None:
    r"""G, \bar G or G', so that none is taken for the transform g. None if no letter is free."""
    notation = show.vocabulary.notation
    if own := notation.get(f"{kind}({clock})"):
        return own
    cdf = notation.get(f"cdf({clock})") or _free_capital(show, clock)
    if cdf is None or kind == "cdf":
        return cdf
    return barred(cdf) if kind == "survival" else f"{{{cdf}}}'" if "^" in cdf else f"{cdf}'"


def _free_capital(show: LatexPrinter, clock: str) -> str | None:
    vocabulary = show.vocabulary
    of_others = [
        name for other in vocabulary.clocks if other != clock for name in cdf_names(vocabulary, other)
    ]
    taken = {_unbraced(text) for text in (*vocabulary.notation.values(), *map(show.symbol, of_others))}
    symbols = map(show.symbol, cdf_names(vocabulary, clock))
    return next((symbol for symbol in symbols if _unbraced(symbol) not in taken), None)


def _unbraced(symbol: str) -> str:
    return re.sub(r"[{}\s]", "", symbol)


def curve_latex(show: LatexPrinter, clock: str, kind: str, time: Expr) -> str:
    if symbol := curve_symbol(show, clock, kind):
        return show.applied(symbol, [time])
    return show.applied(rf"\operatorname{{{kind}}}", [Ref(clock), time])


def node_latex(show: LatexPrinter, node: Integral) -> str:
    variable = variable_of(node, show.vocabulary)
    return integral_latex(show, node.body_at(variable), variable, node.low, node.high)


def integral_latex(
    show: LatexPrinter, body: Expr, variable: Expr, low: Expr, high: Expr, function: Expr | None = None
) -> str:
    """Over the increments of `function`, if one is given. A density at the variable gives dG(x) too."""
    differential = show.rigid(function or variable)
    factors = list(factors_of(body))
    for factor in reversed(factors if function is None else []):
        if (clock := _clock_of_density(show, factor, variable)) and curve_symbol(show, clock, "cdf"):
            factors.remove(factor)
            body, differential = from_factors(factors), curve_latex(show, clock, "cdf", variable)
            break
    sign = r"\mathrm{d}" if "d" in show.vocabulary.names else "d"
    integrand = "" if body is ONE else show.operand(body) + r"\,"
    return rf"\int_{{{show.rigid(low)}}}^{{{show.rigid(high)}}} {integrand}{sign}{differential}"


def _clock_of_density(show: LatexPrinter, factor: Expr, variable: Expr) -> str | None:
    match factor:
        case Curve(kind="pdf") if factor.at is variable:
            return str(factor.name)
        case Ref(name="pdf", args=(Ref() | Sym() as clock, time)) if time is variable:
            return None if "pdf" in show.vocabulary.names else str(clock.name)
    return None
