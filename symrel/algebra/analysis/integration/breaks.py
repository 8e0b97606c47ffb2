"""Integrals whose body has cases, minima, maxima or impulses."""

from collections.abc import Callable

from symrel.algebra.analysis.integration.interval import Interval, line_in
from symrel.algebra.analysis.integration.smooth import integrate_smooth
from symrel.algebra.analysis.switches import Switch, switch_at
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.calculus import linear_in
from symrel.algebra.expr.graph import ZERO, Call, Cases, Expr, Sym, is_infinite
from symrel.algebra.expr.walk import dependents, mentions, replace
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.fraction import Frac, to_fraction
from symrel.errors import UnsupportedError

MOST_PIECES = 200


class Cutter:
    """Cuts one integral at the breaks of its body. Raises `UnsupportedError` if it cannot place one."""

    def __init__(self, x: Sym) -> None:
        self.x = x
        self.pieces = 0

    def integrate(self, body: Expr, interval: Interval) -> Expr:
        nodes = dependents(body, self.x)
        impulses = [node for node in nodes if isinstance(node, Call) and node.name == "impulse"]
        switches = [switch for node in reversed(nodes) if (switch := switch_at(node))]
        if not impulses and not switches:
            self.pieces += 1
            if self.pieces > MOST_PIECES:
                raise TooLarge
            return integrate_smooth(body, self.x, interval)
        if not interval.is_ordered:
            return self._in_either_order(body, interval)
        if impulses:
            return self._sifted(body, impulses[0], interval)
        # A fixed test goes first, since only the ties of moving ones can be left to continuity.
        for switch in switches:
            if not mentions(switch.test, self.x):
                return self._by_fixed_test(body, switch, interval)
        for switch in switches:
            if (crossing := self._crossing(switch.test)) is not None:
                return self._cut(body, switch, *crossing, interval)
        raise UnsupportedError("symrel cannot find where the body of this integral changes its formula")

    def _in_either_order(self, body: Expr, interval: Interval) -> Expr:
        low, high = interval.low, interval.high
        if interval.is_at_most(high, low):
            return -self.integrate(body, interval.between(high, low))
        backwards = interval.between(high, low).given(high - low, -1)
        forwards = interval.given(high - low, 1)
        if not (forwards.is_ordered and backwards.is_ordered):
            raise UnsupportedError("symrel cannot order the ends of this integral")
        return Cases(high - low, -self.integrate(body, backwards), ZERO, self.integrate(body, forwards))

    def _crossing(self, test: Expr) -> tuple[Expr, Frac] | None:
        """The zero and the slope of a linear test."""
        line = line_in(to_fraction(test), self.x)
        if line is None or not line[1].sign():
            return None
        constant, slope = line
        return (-constant / slope).to_expr(factored=False), slope

    def _by_fixed_test(self, body: Expr, switch: Switch, interval: Interval) -> Expr:
        def where(sign: int) -> Expr:
            return self.integrate(
                replace(body, switch.node, switch.branch(sign)), interval.given(switch.test, sign)
            )

        sign = sign_of(switch.test)
        return Cases(switch.test, where(-1), where(0), where(1)) if sign is None else where(sign)

    def _cut(self, body: Expr, switch: Switch, point: Expr, slope: Frac, interval: Interval) -> Expr:
        low, high = interval.low, interval.high
        rising = 1 if slope.sign() == 1 else -1

        def before(part: Interval) -> Expr:
            return self.integrate(replace(body, switch.node, switch.branch(-rising)), part)

        def after(part: Interval) -> Expr:
            return self.integrate(replace(body, switch.node, switch.branch(rising)), part)

        def on_both_sides(whole: Interval) -> Expr:
            return before(whole.between(low, point)) + after(whole.between(point, high))

        def beyond_low(whole: Interval) -> Expr:
            return _by_order(high, point, whole, before, on_both_sides)

        return _by_order(point, low, interval, after, beyond_low)

    def _sifted(self, body: Expr, impulse: Call, interval: Interval) -> Expr:
        """An impulse counts at the end where its argument is larger, and at 0."""
        parts, crossing = linear_in(body, impulse), self._crossing(impulse.args[0])
        if parts is None or crossing is None:
            raise UnsupportedError("symrel cannot integrate this density of a fixed time")
        (rest, factor), (point, slope) = parts, crossing
        low, high, is_rising = interval.low, interval.high, slope.sign() == 1
        if not is_rising and not is_infinite(high) and is_zero(high - point):
            raise UnsupportedError("a fixed time falls on the end of this integral")
        counts_low = not is_rising or low is ZERO

        def value() -> Expr:
            return replace(factor, self.x, point) / (slope if is_rising else -slope).to_expr()

        def below_high() -> Expr:
            return _if_before(point, high, is_rising, interval, value)

        return _if_before(low, point, counts_low, interval, below_high) + self.integrate(rest, interval)


def _by_order(
    first: Expr,
    second: Expr,
    interval: Interval,
    if_at_most: Callable[[Interval], Expr],
    if_above: Callable[[Interval], Expr],
) -> Expr:
    """The two must agree where first = second."""
    if interval.is_at_most(first, second):
        return if_at_most(interval)
    if interval.is_at_most(second, first):
        return if_above(interval)
    test = first - second
    at_most, above = if_at_most(interval.given(test, -1)), if_above(interval.given(test, 1))
    return above if at_most is above else Cases(test, at_most, at_most, above)


def _if_before(first: Expr, second: Expr, or_at: bool, interval: Interval, value: Callable[[], Expr]) -> Expr:
    """The value where the first time is the earlier, and 0 elsewhere."""
    if is_infinite(first) or is_infinite(second) or (or_at and interval.is_at_most(first, second)):
        return value()
    sign = sign_of(second - first)
    if sign is not None:
        return value() if sign == 1 else ZERO
    return Cases(second - first, ZERO, value() if or_at else ZERO, value())
