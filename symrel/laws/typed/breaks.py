"""Cutting a formula in t, which may hold cases, min and max, at the times where it changes."""

from collections.abc import Callable, Iterator, Sequence
from functools import cmp_to_key
from itertools import pairwise
from typing import NamedTuple

from symrel.algebra.analysis.inequalities import Sign, is_impossible
from symrel.algebra.expr.graph import (
    INF,
    ZERO,
    Add,
    Call,
    Cases,
    Expr,
    Mul,
    Pow,
    T,
    call,
    exp,
    mul,
    sqrt,
    total,
)
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import mentions, postorder, replace
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.canonical import canonical
from symrel.algebra.rational.fraction import Frac, is_rational_in, to_fraction
from symrel.errors import InputError, UnsupportedError

MOST_SPANS = 100


class Span(NamedTuple):
    """One smooth formula in t, which holds between two times. The last `end` is infinite."""

    start: Expr
    end: Expr
    formula: Expr


Spans = tuple[Span, ...]


class Cutter:
    """Where symbols leave the order of two times open, it takes the file's values and notes that in `signs`.

    >>> spans = Cutter(lambda value: value).spans(call("max", 1, T**2 / 4))
    >>> [tuple(map(plain, span)) for span in spans]
    [('0', '2', '1'), ('2', 'inf', 't^2/4')]
    """

    def __init__(self, with_values: Callable[[Expr], Expr]) -> None:
        self._with_values = with_values
        self.signs: list[Sign] = []

    def spans(self, formula: Expr) -> Spans:
        """From 0 to infinity, with no two neighbours alike."""
        spans: list[Span] = []
        for count, span in enumerate(self._cut(Span(ZERO, INF, formula))):
            if count > MOST_SPANS:
                raise UnsupportedError(f"the formula has more than {MOST_SPANS} pieces")
            if spans and spans[-1].formula is span.formula:
                span = span._replace(start=spans.pop().start)
            spans.append(span)
        return tuple(spans)

    def _cut(self, span: Span) -> Iterator[Span]:
        switch = next(filter(_is_switch, postorder([span.formula], _deciding_children)), None)
        if switch is None:
            yield span
            return
        test = switch.test if isinstance(switch, Cases) else switch.args[0] - switch.args[1]
        for start, end in pairwise([span.start, *self._zeros_inside(test, span), span.end]):
            inner_time = start + 1 if end is INF else (start + end) / 2
            branch = _branch(switch, self.sign(replace(test, T, inner_time)))
            yield from self._cut(Span(start, end, replace(span.formula, switch, branch)))

    def _zeros_inside(self, test: Expr, span: Span) -> list[Expr]:
        """In order, and with its poles."""
        zeros: list[Expr] = []
        for factor, _ in to_fraction(test).factors()[1]:
            for zero in self._zeros_of_factor(factor):
                is_early = span.end is INF or self.sign(zero - span.end) < 0
                is_inside = is_early and self.sign(zero - span.start) > 0
                if is_inside and all(self.sign(zero - other) for other in zeros):
                    zeros.append(zero)
        return sorted(zeros, key=cmp_to_key(self._compare))

    def _compare(self, first: Expr, second: Expr) -> int:
        return self.sign(first - second)

    def _zeros_of_factor(self, factor: Frac) -> list[Expr]:
        expr = factor.to_expr(factored=False)
        if not mentions(expr, T) or factor.sign():
            return []
        if factor.degree(T) > 2 or not is_rational_in(expr, T):
            return self._solutions(expr, ZERO)
        constant, slope, *higher = (coefficient.to_expr() for coefficient in factor.coefficients(T))
        if not higher or not self.sign(higher[0]):
            return [canonical(-constant / slope)] if self.sign(slope) else []
        discriminant = canonical(slope**2 - 4 * higher[0] * constant)
        if self.sign(discriminant) < 0:
            return []
        return [(side * sqrt(discriminant) - slope) / (2 * higher[0]) for side in (-1, 1)]

    def _solutions(self, expr: Expr, value: Expr) -> list[Expr]:
        """The times at which `expr` has that value. Each step undoes its outermost operation."""
        if expr is T:
            return [value]
        moving = [arg for arg in expr.args if mentions(arg, T)]
        fixed = [arg for arg in expr.args if not mentions(arg, T)]
        match expr, moving:
            case Add(), [inner]:
                return self._solutions(inner, value - total(fixed))
            case Mul(), [inner]:
                return self._solutions(inner, value / mul(*fixed)) if self.sign(mul(*fixed)) else []
            case Call(name="log"), [inner]:
                return self._solutions(inner, exp(value))
            case Call(name="exp"), [inner]:
                return self._solutions(inner, call("log", value)) if self.sign(value) > 0 else []
            case Pow(), [inner] if inner is expr.base and sign_of(inner) == 1:
                return self._solutions(inner, value ** (1 / expr.exponent)) if self.sign(value) > 0 else []
        raise UnsupportedError(
            f"symrel cannot solve {plain(expr)} = {plain(value)} for the time at which the formula changes;"
            " write that time out, as in cases(t - 5, before, after, after)"
        )

    def sign(self, expr: Expr) -> int:
        """Of a formula in the parameters. What this assumes is noted, unless earlier signs imply it."""
        sign = sign_of(expr)
        if sign is not None:
            return sign
        difference = canonical(expr)
        if (sign := _sign_of_power_less_one(difference)) is not None:
            return sign
        sign = sign_of(self._with_values(difference))
        if sign is None:
            names = plain(difference)
            raise InputError(f"the sign of {names} decides where the formula changes: give it values")
        is_implied = sign and is_impossible([*self.signs, (difference, -sign)])
        if sign < 0:
            difference = canonical(-difference)
        if not is_implied and (difference, abs(sign)) not in self.signs:
            self.signs.append((difference, abs(sign)))
        return sign


def _sign_of_power_less_one(expr: Expr) -> int | None:
    """Of x^e - 1 or 1 - x^e, where the signs of x - 1 and of e do not depend on the values."""
    for side in (1, -1):
        power = canonical(side * expr + 1)
        if isinstance(power, Pow) and sign_of(power.base) == 1:
            base_sign, exponent_sign = sign_of(canonical(power.base - 1)), sign_of(power.exponent)
            if base_sign and exponent_sign:
                return side * base_sign * exponent_sign
    return None


def _is_switch(node: Expr) -> bool:
    is_extreme = isinstance(node, Call) and node.name in ("min", "max")
    return (is_extreme or isinstance(node, Cases)) and mentions(node, T)


def _deciding_children(node: Expr) -> Sequence[Expr]:
    """A branch is looked at only where it is taken."""
    return (node.test,) if isinstance(node, Cases) else node.args


def _branch(switch: Expr, sign: int) -> Expr:
    if isinstance(switch, Cases):
        return switch.branch(sign)
    assert isinstance(switch, Call)
    first, second, *others = switch.args
    return call(switch.name, first if (sign > 0) == (switch.name == "max") else second, *others)
