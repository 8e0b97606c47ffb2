"""The smallest pieces of a formula in LaTeX, and their width."""

import re

from symrel.models.greek import MACROS
from symrel.output.latex.text import escape


def word(text: str, upright: bool = False) -> str:
    """A base or a subscript of a name."""
    if text in MACROS:
        return f"\\{text}"
    if re.fullmatch(r"[0-9]+|[A-Za-z][0-9]*", text) or (
        not upright and re.fullmatch(r"[A-Za-z0-9]{2}", text)
    ):
        return text
    if re.fullmatch(r"[A-Za-z0-9]{1,24}", text):
        return rf"\mathrm{{{text}}}"
    return rf"\text{{{escape(text if len(text) <= 24 else text[:21] + '...')}}}"


def width(latex: str) -> float:
    """A rough width in characters."""
    text = re.sub(
        r"\\(?:penalty\d+|allowbreak|mathrm|text|[bB]ig[lr]|bar|operatorname|ensuremath|[, ])", "", latex
    )
    text = re.sub(r"\\[A-Za-z]+", "x", text)
    scripts = sum(len(match) for match in re.findall(r"[_^]\{([^{}]*)\}", text))
    return len(re.sub(r"[\s_^{}]", "", text)) - 0.25 * scripts + 1.5 * len(re.findall(r" [-+] ", text))


def with_primes(symbol: str, primes: str) -> str:
    return f"{{{symbol}}}{primes}" if primes and "^" in symbol else symbol + primes
