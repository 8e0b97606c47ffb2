"""Expressions in LaTeX, in the model's own notation."""

import re
from collections.abc import Sequence

from symrel.algebra.expr import graph as nodes
from symrel.algebra.expr.graph import HALF, Add, Expr, Mul, Name, Num, Pow, Ref
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.printing import SUMS, split_quotient, split_sign
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains
from symrel.models.document import Vocabulary
from symrel.models.greek import MACROS
from symrel.models.names import REPEATED
from symrel.output.latex.integrals import barred, curve_latex, integral_latex, node_latex
from symrel.output.latex.references import reference_latex
from symrel.output.latex.text import escape
from symrel.output.latex.words import width, with_primes, word
from symrel.output.pieces import UNDEFINED, pieces_of

WIDEST_FRACTION = 52  # in characters; TeX cannot break a fraction, a root or an exponent
_OPERATORS = ("log", "sin", "cos", "sinh", "cosh", "min", "max", "exp", "Gamma")
_OTHER_SYMBOLS = {"upper_gamma": r"\Gamma", "impulse": r"\delta"}


class LatexPrinter:
    """With `breakable`, the result can be broken across lines as inline mathematics.

    Without `stacked`, its quotients are written with a slash.
    """

    def __init__(
        self, vocabulary: Vocabulary, breakable: bool = False, root: str = "r", stacked: bool = True
    ) -> None:
        self.vocabulary, self.breakable, self.root, self.stacked = vocabulary, breakable, root, stacked
        self._depth = 0
        self._factors: dict[Expr, str] = {}

    def line_break(self, cost: int) -> str:
        return rf"\penalty{min(cost + 300 * self._depth, 9000)} " if self.breakable else ""

    def symbol(self, name: str) -> str:
        if name in self.vocabulary.notation:
            return self.vocabulary.notation[name]
        base, *subs = name.split("_")
        if not all([base, *subs]):
            return word(name, upright=True)
        if (match := re.fullmatch(r"([A-Za-z]|[a-z]+)(\d+)", base)) and (
            len(match[1]) == 1 or match[1] in MACROS
        ):
            base, subs = match[1], [match[2], *subs]
        return word(base, upright=True) + (f"_{{{','.join(map(word, subs))}}}" if subs else "")

    def name(self, name: Name) -> str:
        if name.base in self.vocabulary.unknowns:
            own = self.symbol(name.base)
            return with_primes(
                barred(own) if name.accent else own,
                "'" * name.primes,
            )
        base = word(name.base, upright=True)
        accent = "bar" if name.accent == "bar" else {1: "tilde", 2: "hat"}.get(name.variant)
        text = rf"\{accent}{{{base}}}" if accent else base
        text += f"_{{{','.join(map(word, name.sub))}}}" if name.sub else ""
        above = "*" * (name.accent == "star") + (f"({','.join(map(word, name.sup))})" if name.sup else "")
        above += r"\prime" * name.primes + f"[{name.variant + 1}]" * (name.variant > 2)
        return f"{text}^{{{above}}}" if above else text

    def clock(self, name: str, primes: int = 0) -> str:
        if name in self.vocabulary.notation:
            return with_primes(self.symbol(name), "'" * primes)
        return self.symbol(name) + "^{*" + r"\prime" * primes + "}"

    def __call__(self, node: Expr) -> str:
        if isinstance(node, Add):
            first, *rest = node.args
            pieces = [self(first)]
            for negative, term in map(split_sign, rest):
                text = self.bracketed(term) if isinstance(term, SUMS) else self(term)
                pieces.append(f"{self.line_break(0)}{'-' if negative else '+'} {text}")
            return " ".join(pieces)
        negative, term = split_sign(node)
        if negative:
            return "-" + (self.bracketed(term) if isinstance(term, SUMS) else self(term))
        above, below = split_quotient(node)
        return (
            self._quotient(above, below)
            if below
            else self._product(above)
            if isinstance(node, Mul)
            else self._single(node)
        )

    def rigid(self, *factors: Expr) -> str:
        """For a place where TeX cannot break the line."""
        breakable, self.breakable = self.breakable, False
        text = self(factors[0]) if len(factors) == 1 else self._product(factors)
        self.breakable = breakable
        return text

    def _fits(self, *texts: str, room: float = WIDEST_FRACTION) -> bool:
        return not self.breakable or max(map(width, texts)) <= room

    def _quotient(self, above: list[Expr], below: list[Expr]) -> str:
        split = len(above)
        while (
            split and isinstance(wave := above[split - 1], nodes.Call) and wave.name in ("exp", "sin", "cos")
        ):
            split -= 1
        if all(isinstance(factor, Num) for factor in below) and any(
            isinstance(f, Add | nodes.RootSum | nodes.Part) for f in above
        ):
            split = int(isinstance(above[0], Num))
        split = split if self.stacked else len(above)
        top, bottom = self.rigid(*above[:split]) or "1", self.rigid(*below)
        if (
            self.breakable
            and self.stacked
            and split
            and self._fits(bottom, room=24)
            and (r"\frac" in top or not self._fits(top))
        ):
            split = int(isinstance(above[0], Num))
            fraction = rf"\frac{{{self.rigid(*above[:split]) or 1}}}{{{bottom}}}"
        elif self.stacked and self._fits(top, bottom):
            fraction = rf"\frac{{{top}}}{{{bottom}}}"
        else:
            divisor = self.factor(below[0]) if len(below) == 1 else self.bracketed(Mul(*below))
            fraction = rf"{self._product(above[:split]) or '1'}{self.line_break(400)}\big/{divisor}"
            return " ".join([fraction, *(rf"\cdot {self.factor(factor)}" for factor in above[split:])])
        rest = self._product(above[split:])
        sign = r"\cdot " * (self.breakable and min(width(fraction) / 2, width(rest)) > 16)
        return rf"{fraction}\,{self.line_break(600)}{sign}{rest}" if rest else fraction

    def _product(self, factors: Sequence[Expr]) -> str:
        text = ""
        factors = sorted(factors, key=lambda factor: isinstance(factor, Integral))  # as papers set them
        for before, factor in zip([None, *factors], factors, strict=False):
            piece = self.factor(factor)
            if before is not None:
                wordy = any(
                    x.startswith((r"\mathrm", r"\text", r"\operatorname"))
                    for x in (piece, self.factor(before))
                )
                # A line is likely to break between long factors, and must not start without a sign.
                long = (
                    self.breakable and isinstance(factor, nodes.Call) and min(width(piece), width(text)) > 16
                )
                text += self.line_break(600) + (
                    r" \cdot " if long or piece[0] in "0123456789." else r"\," if wordy else " "
                )
            text += piece
        return text

    def bracketed(self, *items: Expr) -> str:
        self._depth += 1
        inner = f",{self.line_break(200)} ".join(map(self, items))
        self._depth -= 1
        if not self.stacked or (r"\frac" not in inner and r"\sum" not in inner and r"\int" not in inner):
            return rf"\bigl({inner}\bigr)" if "(" in inner else f"({inner})"
        return rf"\biggl({inner}\biggr)" if self.breakable else rf"\left({inner}\right)"

    def factor(self, node: Expr) -> str:
        if not self.breakable and node in self._factors:
            return self._factors[node]
        open_ended = isinstance(node, SUMS | Mul) or (
            isinstance(node, Ref) and node.name in ("limit", *REPEATED) and node.args
        )
        text = self.bracketed(node) if open_ended or split_sign(node)[0] else self(node)
        if not self.breakable:
            self._factors[node] = text
        return text

    def applied(self, name: str, args: Sequence[Expr]) -> str:
        return name + self.bracketed(*args) if args else name

    def number(self, text: str) -> str:
        mantissa, _, exponent = text.lower().partition("e")
        mantissa = "0" * mantissa.startswith(".") + mantissa
        if self.breakable and len(mantissa) > 60 and mantissa.isdigit():
            groups = [mantissa[max(0, end - 5) : end] for end in range(len(mantissa), 0, -5)]
            return r"\,\penalty2000 ".join(reversed(groups))
        return (rf"{mantissa} \times 10^{{{int(exponent.rstrip('%'))}}}" if exponent else mantissa).replace(
            "%", r"\%"
        )

    def _exponent(self, node: Expr) -> str:
        """On one line, as fractions are set in an exponent."""
        negative, term = split_sign(node)
        above, below = split_quotient(term)
        if not below or isinstance(term, Add):
            return self.rigid(node)
        top = self.rigid(Mul(*above)) if above else "1"
        bottom = self.rigid(Mul(*below))
        return f"{'-' * negative}{top}/" + (f"({bottom})" if len(below) > 1 else bottom)

    def _power(self, node: Pow) -> str:
        if node.exponent is HALF:
            radicand = self.rigid(node.base)
            return rf"\sqrt{{{radicand}}}" if self._fits(radicand) else self.bracketed(node.base) + "^{1/2}"
        base = self.factor(node.base)
        if (split_quotient(node.base)[1] and not isinstance(node.base, Mul)) or base.startswith(r"\int"):
            base = self.bracketed(node.base)
        elif ("^" in base and not base.endswith(")")) or base.endswith("'") or base.startswith(r"\frac"):
            base = f"({base})"
        return f"{base}^{{{self._exponent(node.exponent)}}}"

    def _call(self, node: nodes.Call) -> str:
        if node is nodes.PI:
            return r"\Gamma(1/2)^{2}" if node.name in self.vocabulary.names else r"\pi"
        first, *rest = node.args
        if (
            node.name == "exp"
            and self._fits(exponent := self._exponent(first), room=30)
            and not contains(first, nodes.Call, Integral)
        ):
            return f"e^{{{exponent}}}"
        if node.name in ("derivative", "partial"):
            sign = "d" if node.name == "derivative" else r"\partial "
            return rf"\frac{{{sign}{self.rigid(first)}}}{{{sign}{self(rest[0])}}}"
        if node.name == "integral":
            return integral_latex(self, *node.args)
        return self.function(node.name, node.args)

    def function(self, name: str, args: Sequence[Expr]) -> str:
        symbol = f"\\{name}" if name in _OPERATORS else rf"\operatorname{{{escape(name)}}}"
        return self.applied(_OTHER_SYMBOLS.get(name, symbol), args)

    def operand(self, body: Expr) -> str:
        return self.bracketed(body) if isinstance(body, SUMS) or split_sign(body)[0] else self(body)

    def _cases(self, node: nodes.Cases) -> str:
        if pieces := pieces_of(node):
            rows = [(piece.value, piece.condition(self.rigid, r"\le", r"\ge")) for piece in pieces]
        else:
            rows = [(node.branch(sign), f"{self.rigid(node.test)} {'=><'[sign]} 0") for sign in (-1, 0, 1)]
        lines = []
        for value, condition in rows:
            text = r"\text{undefined}" if value is UNDEFINED else self.rigid(value)
            lines.append(rf"{text} & \text{{if }} {condition}")
        return r"\begin{cases} " + r" \\ ".join(lines) + r" \end{cases}"

    def _single(self, node: Expr) -> str:
        match node:
            case nodes.Decimal():
                return self.number(node.text)
            case Num():
                return self.number(str(node.value))
            case nodes.Bound():
                return self.symbol(self.root) if node is nodes.ROOT else node.name
            case nodes.Sym():
                return self.symbol(node.name)
            case nodes.Infinity():
                return r"\infty"
            case nodes.Polynomial():
                symbols = (self.symbol(arg.name) for arg in node.args)  # type: ignore[attr-defined]
                text = node.text(
                    [f"({symbol})".replace("*", r"\ast ") if "^" in symbol else symbol for symbol in symbols]
                )
                return re.sub(r"\^(\d\d+)", r"^{\1}", text).replace("*", " ")
            case Pow():
                return self._power(node)
            case nodes.Call():
                return self._call(node)
            case Ref():
                return reference_latex(self, node)
            case nodes.Transform():
                return self.applied(self.clock(node.name, node.order), node.args)
            case nodes.Moment():
                stem = self.symbol(node.name).replace(r"\bar", "").replace("^*", "")
                return (
                    rf"\operatorname{{mean}}({stem})"
                    if node.order == 1
                    else rf"\operatorname{{moment}}({stem}, {node.order})"
                )
            case nodes.Label() | nodes.Part():
                return self.applied(
                    self.name(node.name), node.shown if isinstance(node, nodes.Part) else node.args
                )
            case nodes.RootSum():
                return (
                    rf"\sum_{{{self.rigid(node.polynomial)} = 0}}"
                    rf" {self.bracketed(node.body) if isinstance(node.body, Add) else self(node.body)}"
                )
            case nodes.Inverse():
                return rf"\mathcal{{L}}^{{-1}}{self.bracketed(node.transform)}{self.bracketed(node.time)}"
            case nodes.Cases():
                return self._cases(node)
            case nodes.Curve():
                return curve_latex(self, node.name, node.kind, node.at)
            case Integral():
                return node_latex(self, node)
            case VaryingTransient():
                words = f"solution of {node.network.size} differential equations at "
                return rf"\langle\text{{{words}}}{self.rigid(node.time)}\rangle"
        raise TypeError(node)
