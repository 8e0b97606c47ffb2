"""Integrals as calls of the templates' `quadrature(count, points, integrand, given)`.

`points` has the two ends and then the `landmarks`, at which the range is cut into pieces. Each piece takes
the double exponential rule: the tanh-sinh rule, or the exp-sinh rule if it is infinite. Their nodes crowd
towards the ends of the piece over 275 orders of magnitude, which resolves a singularity, a peak or a
short scale there. A first pass finds the nodes that matter. The step is then halved until the sum moves by
less than 1e-12 of the integral of the magnitude. If it never does, or if the terms at the outermost nodes
still matter, the value is NaN.

A node is passed to the integrand as `origin + offset`, where the origin is the nearer end of its piece.
"""

from collections.abc import Sequence
from typing import NamedTuple, Self

from symrel.algebra.expr.functions import is_transform
from symrel.algebra.expr.graph import INF, MINUS_ONE, ZERO, Call, Cases, Expr, Pow, Sym, exp
from symrel.algebra.expr.integrals import Integral, fresh_variable, integral
from symrel.algebra.expr.walk import mentions, postorder, rewrite, symbols_of
from symrel.algebra.numeric.numbers import sign_of
from symrel.export.program import Array
from symrel.laws import LAWS
from symrel.laws.law import Law

ORIGIN, OFFSET = Sym("origin"), Sym("offset")
_VARIABLE = "variable at depth"


def is_variable_of_integration(symbol: Sym) -> bool:
    return symbol.name.startswith(_VARIABLE)


def given_symbol(index: int) -> Sym:
    """Stands in an integrand for an entry of its list `given`."""
    return Sym(f"given {index}")


class Variable(NamedTuple):
    """A variable of integration, and the two parts that it has in lowered expressions."""

    symbol: Sym
    origin: Sym
    offset: Sym

    @classmethod
    def at_depth(cls, depth: int, signed: bool) -> Self:
        """For an integral inside so many others. No model has a name with a space."""
        parts = (_VARIABLE, ORIGIN.name, OFFSET.name)
        return cls(*(Sym(f"{part} {depth}", signed) for part in parts))

    def closure(self, bodies: Sequence[Expr]) -> tuple[tuple[Expr, ...], list[Expr]]:
        """Lowered bodies in `ORIGIN`, `OFFSET` and given symbols, and the values of those symbols.

        They are the largest parts without the variable, which are thus computed once and not at each node.
        """
        inside: dict[Expr, Expr] = {self.origin: ORIGIN, self.offset: OFFSET}
        given: dict[Expr, Expr] = {}

        def operand(node: Expr) -> Expr:
            if node in inside:
                return inside[node]
            if not symbols_of(node):
                return node
            if isinstance(node, Array) or (isinstance(node, Pow) and node.exponent is MINUS_ONE):
                return rebuilt(node)
            return given.setdefault(node, given_symbol(len(given)))

        def rebuilt(node: Expr) -> Expr:
            return node.intern(node.data, tuple(map(operand, node.args)))

        for node in postorder(bodies):
            if any(arg in inside for arg in node.args):
                inside[node] = rebuilt(node)
        return tuple(map(operand, bodies)), list(given)


def without_ties(body: Expr, variable: Sym) -> Expr:
    """Where a test depends on the variable, its middle case holds at single points, which add nothing."""

    def rule(node: Expr) -> Expr:
        if not isinstance(node, Cases) or not mentions(node.test, variable) or _has_flats(node.test):
            return node
        negative, _, positive = node.branches
        return negative if negative is positive else Cases(node.test, negative, positive, positive)

    return rewrite(body, rule)


def _has_flats(test: Expr) -> bool:
    """Whether it may be constant over a whole interval."""
    return any(
        isinstance(node, Cases) or (isinstance(node, Call) and node.name in ("min", "max"))
        for node in postorder([test])
    )


def is_from_zero_up(node: Integral) -> bool:
    return all(end is INF or sign_of(end) in (0, 1) for end in (node.low, node.high))


def from_finite_start(node: Integral) -> Expr:
    """An integral with an end at minus infinity, as integrals that run up to plus infinity."""
    x = fresh_variable(signed=True)
    if node.high is -INF:
        return -integral(node.body_at(x), x, node.high, node.low)
    if node.high is INF:
        return integral(node.body_at(-x), x, 0, INF) + integral(node.body_at(x), x, 0, INF)
    return integral(node.body_at(-x), x, -node.high, INF)


def law_of(transform: Call) -> Law:
    [family] = [law for law in LAWS if law.transform_function == transform.name]
    _, _, *parameters = transform.args
    return family(*parameters)


def transform_as_integral(transform: Call) -> Expr:
    """The mean of T^order e^(-x T), for a law whose transform has no closed form."""
    order, x, *_ = transform.args
    time = fresh_variable()
    return integral(time**order * exp(-x * time) * law_of(transform).pdf(time), time, ZERO, INF)


def with_transforms_as_integrals(expr: Expr) -> Expr:
    """Which can be differentiated in every parameter of their laws."""

    def rule(node: Expr) -> Expr:
        if isinstance(node, Call) and is_transform(node) and symbols_of(node):
            return transform_as_integral(node)
        return node

    return rewrite(expr, rule)
