"""Quotients that are 0/0 at a pole and lose digits beside it, as slopes that do neither."""

from collections.abc import Callable
from contextlib import suppress

from flint import fmpq

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.cancellation import may_cancel
from symrel.algebra.expr.graph import (
    ONE,
    ZERO,
    Add,
    Call,
    Cases,
    Expr,
    Mul,
    Num,
    Pow,
    call,
    exp,
    mul,
    terms_of,
    total,
)
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, mentions, postorder, rewrite
from symrel.algebra.rational.budget import TooLarge
from symrel.errors import UndefinedError, UnsupportedError
from symrel.export.poles import Orders, Pole, as_divisor
from symrel.export.products import Lower, is_call
from symrel.export.program import NOT_A_NUMBER, either
from symrel.export.slopes import at_pole, slope_from, with_exprel
from symrel.export.tails import value_at_endless_tail

_MOST_NODES = 150
_HIGHEST_ORDER = 4
_BUDGET = 2000  # terms
_MILD_CANCELLATION = 64  # how much larger than their sum the terms of a slope may be
# Distances from a pole, as shares of its place.
_NEAR = fmpq(1, 16)
_TOO_NEAR = fmpq(1, 10**6)  # for a quotient that stays as it is

_FAILURES = (TooLarge, UndefinedError, UnsupportedError)


class Removal:
    """`lower` lowers the parts of each quotient.

    >>> from symrel.algebra.expr.graph import Sym, T
    >>> from symrel.algebra.expr.printing import plain
    >>> b = Sym("b")
    >>> plain(Removal(lambda expr: expr).stable(exp(b * T) / b - 1 / b, lambda expr: expr))
    't*exprel(b*t)'
    """

    def __init__(self, lower: Lower) -> None:
        self._lower = lower
        self._orders = Orders()

    def stable(self, node: Expr, as_it_stands: Callable[[Expr], Expr]) -> Expr | None:
        """The lowered node, or None if it has no removable pole. `as_it_stands` lowers it with its pole."""
        if isinstance(node, Mul) and (endless := value_at_endless_tail(node)):
            parameter, limit = endless
            value = as_it_stands(node)
            return Cases(parameter, value, limit if limit is NOT_A_NUMBER else self._lower(limit), value)
        poles = self._orders(node)
        if not poles or isinstance(node, Pow) or not _is_small(node):
            return None
        unremoved = []
        for pole, order in poles.items():
            singular = [term for term in terms_of(node) if pole in self._orders(term)]
            if order > _HIGHEST_ORDER:
                continue
            numerator = self._orders.numerator(total(singular), pole)
            if not is_transcendental(numerator, pole):
                continue
            quotient = _divided(numerator, pole, order)
            if quotient is not None and self._has_fewer_poles(quotient, node, pole):
                value = self._lower(total([quotient, *(t for t in terms_of(node) if t not in singular)]))
                if may_cancel(quotient):
                    return self._better_of(value, as_it_stands(node), quotient, pole)
                return value
            if pole.zero is not ZERO and _vanishes(numerator, pole):
                unremoved.append(pole)
        if not unremoved:
            return None
        value = as_it_stands(node)
        for pole in unremoved:
            value = either(self._nearness(pole, _TOO_NEAR), value, NOT_A_NUMBER)
        return value

    def _has_fewer_poles(self, quotient: Expr, node: Expr, pole: Pole) -> bool:
        """So that removal ends. A divisor may come out of a function, as c does from log(1 + k t/c)/k."""
        if set(self._orders(quotient)) <= set(self._orders(node)) - {pole}:
            return True
        return _poles_anywhere(quotient) <= _poles_anywhere(node) - {pole}

    def _better_of(self, slope: Expr, as_written: Expr, quotient: Expr, pole: Pole) -> Expr:
        """Far from the pole it may be the terms of the slope that cancel."""
        excess = Add(self._size(quotient), Mul(Num(-_MILD_CANCELLATION), Call("abs", self._lower(quotient))))
        return either(excess, slope, either(self._nearness(pole, _NEAR), as_written, slope))

    def _nearness(self, pole: Pole, share: fmpq) -> Expr:
        """Negative if the distance is above that share of the pole's place."""
        reach = Call("abs", self._lower(share * pole.zero)) if pole.zero is not ZERO else ZERO
        return Add(reach, Mul(-ONE, Call("abs", self._lower(pole.distance))))

    def _size(self, node: Expr) -> Expr:
        """What it would be if nothing cancelled."""
        if isinstance(node, Add | Mul):
            return node.intern(node.data, tuple(map(self._size, node.args)))
        return Call("abs", self._lower(node))


def with_limits_as_exponentials(expr: Expr) -> Expr:
    """(1 + b t)^(1/b) becomes the exponential of a quotient, whose pole can then be removed."""
    orders = Orders()

    def rule(node: Expr) -> Expr:
        if isinstance(node, Pow) and any(_vanishes(node.base - ONE, pole) for pole in orders(node.exponent)):
            return exp(node.exponent * call("log", node.base))
        return node

    return rewrite(expr, rule)


def _poles_anywhere(expr: Expr) -> set[Pole]:
    return {divisor.pole for divisor in map(as_divisor, postorder([expr])) if divisor}


def _is_small(node: Expr) -> bool:
    return all(count < _MOST_NODES for count, _ in enumerate(postorder([node])))


def is_transcendental(expr: Expr, pole: Pole) -> bool:
    """A rational function is in lowest terms already, or comes from an elimination."""
    return any(
        (isinstance(node, Call) or (isinstance(node, Pow) and not isinstance(node.exponent, Num)))
        and mentions(node, pole.symbol)
        for node in postorder([expr])
    )


def _vanishes(expr: Expr, pole: Pole) -> bool:
    if not mentions(expr, pole.symbol) or contains(expr, Integral, Transient, VaryingTransient):
        return False
    if any(is_call(node, "sinc") for node in postorder([expr])):
        return False  # exact algebra does not know it
    with suppress(*_FAILURES):
        value = at_pole(expr, pole)
        return value is ZERO or is_zero(value, _BUDGET)
    return False


def _divided(numerator: Expr, pole: Pole, order: int) -> Expr | None:
    """By the distance to this power. None unless it vanishes to that order and has rules for its slopes."""
    orders = Orders()

    def divided(expr: Expr, times: int) -> Expr:
        for _ in range(times):
            expr = _divided_once(expr, pole)
        return expr

    def with_regular_exponent(node: Expr) -> Expr:
        if not is_call(node, "exp") or pole not in orders(node.args[0]):
            return node
        [exponent] = node.args
        return exp(divided(orders.numerator(exponent, pole), orders(exponent)[pole]))

    with suppress(*_FAILURES):
        return with_exprel(divided(rewrite(numerator, with_regular_exponent), order))
    return None


def _divided_once(node: Expr, pole: Pole) -> Expr:
    """In a product, only a factor that vanishes changes."""
    if isinstance(node, Mul):
        for place, factor in enumerate(node.args):
            with suppress(UnsupportedError):
                return mul(*node.args[:place], _divided_once(factor, pole), *node.args[place + 1 :])
    elif isinstance(node, Pow) and isinstance(node.exponent, Num) and (node.exponent.integer or 0) > 1:
        return node / node.base * _divided_once(node.base, pole)
    elif not isinstance(node, Pow) and not is_call(node, "exp") and _vanishes(node, pole):
        return slope_from(pole, node)
    raise UnsupportedError("the pole cannot be removed")
