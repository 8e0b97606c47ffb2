"""Zeros of divisors, where a closed form from integration is often 0/0, as (exp(b t) - 1)/b is at b = 0."""

from typing import NamedTuple

from symrel.algebra.expr.graph import ZERO, Add, Expr, Mul, Num, Pow, Sym, mul, terms_of, total
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.expr.walk import mentions, postorder, symbols_of
from symrel.export.integrals import is_variable_of_integration


class Pole(NamedTuple):
    """The place where `symbol` equals `zero`."""

    symbol: Sym
    zero: Expr

    @property
    def distance(self) -> Expr:
        return self.symbol - self.zero


class Divisor(NamedTuple):
    """(slope * pole.distance)^order"""

    pole: Pole
    slope: Expr
    order: int


def as_divisor(node: Expr) -> Divisor | None:
    """For a negative whole power of a symbol, or of a difference that is linear in one.

    >>> from symrel.algebra.expr.printing import plain
    >>> pole, slope, order = as_divisor((1 - 2 * Sym("b")) ** -2)
    >>> plain(pole.zero), plain(slope), order
    ('1/2', '-2', 2)
    """
    if not isinstance(node, Pow) or not isinstance(node.exponent, Num) or (node.exponent.integer or 0) >= 0:
        return None
    terms = terms_of(node.base)
    if len(terms) > 1 and len({split_sign(term)[0] for term in terms}) == 1:
        return None
    if not all(isinstance(part, Num | Sym | Add | Mul | Pow) for part in postorder(terms)):
        return None
    symbols = [part for part in postorder(terms) if isinstance(part, Sym)]
    if any(map(is_variable_of_integration, symbols)):
        return None
    for symbol in sorted(symbols, key=lambda symbol: symbol.name):
        slope = total(term / symbol for term in terms if mentions(term, symbol))
        if not mentions(slope, symbol) and (len(terms) > 1 or not symbols_of(slope)):
            zero = total(-term / slope for term in terms if not mentions(term, symbol))
            return Divisor(Pole(symbol, zero), slope, -int(node.exponent.value.p))
    return None


class Orders:
    """The order of each pole that the sums and products at the top of an expression show."""

    def __init__(self) -> None:
        self._known: dict[Expr, dict[Pole, int]] = {}

    def __call__(self, expr: Expr) -> dict[Pole, int]:
        def operands(node: Expr) -> tuple[Expr, ...]:
            return node.args if isinstance(node, Add | Mul) and node not in self._known else ()

        for node in postorder([expr], operands):
            if node not in self._known:
                self._known[node] = self._from_operands(node)
        return self._known[expr]

    def _from_operands(self, node: Expr) -> dict[Pole, int]:
        if not isinstance(node, Add | Mul):
            divisor = as_divisor(node)
            return {divisor.pole: divisor.order} if divisor else {}
        orders: dict[Pole, int] = {}
        for operand in node.args:
            for pole, order in self._known[operand].items():
                before = orders.get(pole, 0)
                orders[pole] = before + order if isinstance(node, Mul) else max(before, order)
        return orders

    def numerator(self, node: Expr, pole: Pole) -> Expr:
        """The node times the power of the distance that clears the pole."""
        order = self(node).get(pole, 0)
        if not order:
            return node
        if isinstance(node, Add):
            lacking = [order - self(term).get(pole, 0) for term in node.args]
            pairs = zip(node.args, lacking, strict=True)
            return total(self.numerator(term, pole) * pole.distance**power for term, power in pairs)
        if isinstance(node, Mul):
            return mul(*(self.numerator(factor, pole) for factor in node.args))
        divisor = as_divisor(node)
        return divisor.slope**-order if divisor else ZERO
