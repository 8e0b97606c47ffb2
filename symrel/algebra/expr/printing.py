"""Expressions in the plain syntax of model files."""

import re
from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from symrel.algebra.expr.graph import (
    HALF,
    ONE,
    ROOT,
    Add,
    Bound,
    Call,
    Cases,
    Curve,
    Decimal,
    Expr,
    Infinity,
    Inverse,
    Label,
    Moment,
    Mul,
    Name,
    Num,
    Part,
    Polynomial,
    Pow,
    Ref,
    RootSum,
    Sym,
    Transform,
    factors_of,
    from_factors,
)
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import postorder

SUMS = Add | Polynomial
_VARIABLES_OF_INTEGRATION = "xyuvw"


def identifier(name: Name) -> str:
    """A name as one word of plain syntax.

    >>> identifier(Name("p", sub=("0", "all down"), sup=("2",), primes=1))
    'p_0_all_down_via_2_prime'
    """
    words = [name.base, *name.sub]
    if name.sup:
        words += ["via", *name.sup]
    words += ["prime"] * name.primes
    if name.variant:
        words.append(f"v{name.variant + 1}")
    return "_".join(re.sub(r"\W+", "_", word) for word in words)


def split_sign(term: Expr) -> tuple[bool, Expr]:
    """Whether a term is written with a minus, and the term without it. Nothing is folded."""
    first, *rest = factors_of(term)
    if not isinstance(first, Num) or first.value >= 0:
        return False, term
    if first.value == -1:
        return True, from_factors(rest)
    return True, from_factors([Num(-first.value), *rest])


def split_quotient(term: Expr) -> tuple[list[Expr], list[Expr]]:
    """The factors above and below the fraction bar. Nothing is folded.

    A `Decimal` stays as it was typed, so the tests here are for the exact type `Num`.
    """
    above: list[Expr] = []
    below: list[Expr] = []
    for factor in factors_of(term):
        if type(factor) is Num and factor.value.q != 1:
            if factor.value.p != 1:
                above.append(Num(factor.value.p))
            below.append(Num(factor.value.q))
        elif isinstance(factor, Pow) and type(factor.exponent) is Num and factor.exponent.value < 0:
            exponent = Num(-factor.exponent.value)
            below.append(factor.base if exponent is ONE else Pow(factor.base, exponent))
        else:
            above.append(factor)
    without_ones = [factor for factor in above if factor is not ONE]
    if above and not without_ones:
        return [ONE], below
    return without_ones, below


def shown_variable(node: Integral) -> Sym:
    """A symbol to print for the variable of integration, unlike any name in the integral."""
    nodes = list(postorder([node]))
    taken = {each.name for each in nodes if isinstance(each, Sym | Curve | Transform | Moment)}
    taken |= {identifier(each.name) for each in nodes if isinstance(each, Part)}
    level = int(node.variable.name.removeprefix("x"))
    letters = [*_VARIABLES_OF_INTEGRATION[level - 1 :], *(f"x_{number}" for number in range(len(taken) + 1))]
    return Sym(next(letter for letter in letters if letter not in taken))


def _selector_text(words: Sequence[str]) -> str:
    """As in `reach[a, b; c]`, whose selector has the semicolon as a word of its own."""
    return ", ".join(words).replace(", ;, ", "; ")


def _is_wave(factor: Expr) -> bool:
    return isinstance(factor, Call) and factor.name in ("exp", "sin", "cos")


def _needs_brackets_as_factor(node: Expr) -> bool:
    if isinstance(node, SUMS | Mul):
        return True
    negative, _ = split_sign(node)
    _, below = split_quotient(node)
    return negative or bool(below)


class PlainPrinter:
    """Prints one expression; parts print as their names.

    `arguments` shows a part as `A(s)` and not `A`. `root` names the variable of sums over roots.
    """

    def __init__(self, arguments: bool = True, root: str = "r") -> None:
        self.arguments = arguments
        self.root = root
        self._factor_texts: dict[Expr, str] = {}  # long sums repeat the same few factors

    def __call__(self, node: Expr) -> str:
        return self._text(node)

    def _text(self, node: Expr) -> str:
        if isinstance(node, Add):
            return self._sum(node)
        negative, magnitude = split_sign(node)
        if negative:
            return f"-{self._term(magnitude)}"
        above, below = split_quotient(node)
        if isinstance(node, Mul) or below:
            return self._product(above, below)
        if type(node) not in self._HANDLERS:
            raise TypeError(node)
        return self._HANDLERS[type(node)](self, node)

    def _sum(self, node: Add) -> str:
        first, *rest = node.args
        pieces = [self._text(first)]
        for term in rest:
            negative, magnitude = split_sign(term)
            pieces.append("-" if negative else "+")
            pieces.append(self._term(magnitude))
        return " ".join(pieces)

    def _product(self, above: list[Expr], below: list[Expr]) -> str:
        if not below:
            return "*".join(map(self._factor, above)) or "1"
        # A weight goes before its exponential, as papers write it: 4/9*exp(-t).
        first_wave = len(above)
        while first_wave > 0 and _is_wave(above[first_wave - 1]):
            first_wave -= 1
        dividend = "*".join(map(self._factor, above[:first_wave])) or "1"
        divisor = "*".join(map(self._factor, below))
        weight = f"{dividend}/({divisor})" if len(below) > 1 else f"{dividend}/{divisor}"
        return "*".join([weight, *map(self._factor, above[first_wave:])])

    # A node in three places that bind ever more tightly, with the brackets that it needs there.

    def _term(self, node: Expr) -> str:
        return f"({self._text(node)})" if isinstance(node, SUMS) else self._text(node)

    def _factor(self, node: Expr) -> str:
        if node not in self._factor_texts:
            text = self._text(node)
            self._factor_texts[node] = f"({text})" if _needs_brackets_as_factor(node) else text
        return self._factor_texts[node]

    def _in_power(self, node: Expr) -> str:
        if isinstance(node, Pow) and node.exponent is not HALF:
            return f"({self._text(node)})"
        return self._factor(node)

    def _applied(self, name: str, args: Sequence[Expr]) -> str:
        if not args:
            return name
        return f"{name}({', '.join(map(self._text, args))})"

    # One handler for each kind of node that is no sum, product or quotient.

    def _bound(self, node: Bound) -> str:
        return self.root if node is ROOT else node.name

    def _power(self, node: Pow) -> str:
        if node.exponent is HALF:
            return f"sqrt({self._text(node.base)})"
        return f"{self._in_power(node.base)}^{self._in_power(node.exponent)}"

    def _reference(self, node: Ref) -> str:
        selector = f"[{_selector_text(node.selector)}]" if node.selector else ""
        return self._applied(node.name + selector + "'" * node.primes, node.args)

    def _moment(self, node: Moment) -> str:
        return f"mean({node.name})" if node.order == 1 else f"moment({node.name}, {node.order})"

    def _part(self, node: Part) -> str:
        # Without its argument, a part under a sum over roots would look like a constant.
        with_arguments = self.arguments or ROOT in node.shown
        return self._applied(identifier(node.name), node.shown if with_arguments else ())

    def _integral(self, node: Integral) -> str:
        variable = shown_variable(node)
        return self._applied("integral", (node.body_at(variable), variable, node.low, node.high))

    def _transient(self, node: Transient | VaryingTransient) -> str:
        return f"<solution of {node.network.size} differential equations at {self._text(node.time)}>"

    _HANDLERS: ClassVar[dict[type[Expr], Callable[[Any, Any], str]]] = {
        Num: lambda self, node: str(node.value),
        Decimal: lambda self, node: node.text,
        Infinity: lambda self, node: "inf",
        Sym: lambda self, node: node.name,
        Bound: _bound,
        Ref: _reference,
        Pow: _power,
        Polynomial: lambda self, node: node.text([self._text(symbol) for symbol in node.args]),
        Call: lambda self, node: self._applied(node.name, node.args),
        Transform: lambda self, node: self._applied(node.name + "'" * node.order, node.args),
        Moment: _moment,
        Label: lambda self, node: self._applied(identifier(node.name), node.args),
        Part: _part,
        RootSum: lambda self, node: self._applied("rootsum", (node.polynomial, ROOT, node.body)),
        Inverse: lambda self, node: self._applied("inverse_laplace", (node.transform, node.time)),
        Cases: lambda self, node: self._applied("cases", node.args),
        Transient: _transient,
        VaryingTransient: _transient,
        Integral: _integral,
        Curve: lambda self, node: f"{node.kind}({node.name}, {self._text(node.at)})",
    }


def plain(expr: Expr) -> str:
    """The text of an expression, in the order in which it stands.

    >>> from symrel.algebra.expr.graph import S, T, exp
    >>> plain(1 - 4 * exp(-T) / (9 * (S + 1) ** 2))
    '1 - 4/(9*(s + 1)^2)*exp(-t)'
    """
    return PlainPrinter()(expr)
