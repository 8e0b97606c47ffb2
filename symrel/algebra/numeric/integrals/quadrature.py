"""From an integrand and its ends to the panels of a rule."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, partial

from flint import acb, arb, ctx

from symrel.algebra.expr.graph import HALF, INF, ROOT, ZERO, Expr, RootSum, Sym, is_infinite, total
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.walk import mentions, replace, rewrite
from symrel.algebra.numeric.integrals.asymptotes import Asymptote, Tail
from symrel.algebra.numeric.integrals.charts import moved, over_logarithm
from symrel.algebra.numeric.integrals.cumulative import Cumulative
from symrel.algebra.numeric.integrals.envelopes import UNKNOWN, Envelope
from symrel.algebra.numeric.integrals.gauss import Panel, Remainder, integrate_panels
from symrel.algebra.numeric.integrals.integrand import Ball, Function, Integrand, Known
from symrel.algebra.numeric.integrals.ranges import Range, TooClose, compare, smooth_ranges
from symrel.algebra.numeric.roots import roots_given
from symrel.errors import UndefinedError, UnsupportedError

NEIGHBOURHOOD = 2.0**-40  # of an end, as a share of the range; the end is regular if it is analytic there
# At the distance e^-y from an end, a difference such as 1 - cdf can cancel some bits for each unit of y.
CANCELLED_BITS_PER_UNIT = 4
MOST_PRECISION_FACTOR = 16


@cache
def _root_symbol(polynomial: Expr, index: int) -> Sym:
    return fresh_variable(signed=True)


class Quadrature:
    """Certified integrals over one variable, at the `known` values of the others."""

    def __init__(self, variable: Sym, known: Known, ball: Ball) -> None:
        self.variable = variable
        self.known = dict(known)
        self.ball = ball
        self.precision = ctx.prec
        self._constants: dict[tuple[Expr, int], acb] = {}
        self._cumulatives: dict[tuple[Expr, int], Cumulative] = {}

    def over(self, whole: Range) -> acb:
        order = compare(whole.high, whole.low, self.constant)
        if order <= 0:
            return -self.over(Range(whole.body, whole.high, whole.low)) if order else acb(0)
        return self.summed([panel for part in self.ranges(whole) for panel in self._panels(part)])

    def summed(self, panels: list[Panel]) -> acb:
        return integrate_panels(panels)

    def ranges(self, whole: Range) -> list[Range]:
        explicit = whole._replace(body=rewrite(whole.body, self._root_by_root))
        return smooth_ranges(explicit, self.variable, self.constant)

    def constant(self, expr: Expr) -> acb:
        key = expr, ctx.prec
        if key not in self._constants:
            self._constants[key] = self.ball(expr, self.known)
        return self._constants[key]

    def function(self, body: Expr) -> Function:
        """Compiled again if the precision is raised, so that its constants keep up."""

        @cache
        def compiled(precision: int) -> Integrand:
            with ctx.workprec(precision):
                return Integrand(body, self.variable, self.constant, self.inner_function)

        return lambda point, analytic: compiled(max(ctx.prec, self.precision))(point, analytic)

    def inner_function(self, node: Expr) -> Function:
        """For a node that is no arithmetic on its arguments."""
        if not isinstance(node, Integral) or mentions(node.body, self.variable):
            raise UnsupportedError("symrel cannot bound the function under this integral")
        return self._cumulative(node)

    def inner_asymptote(self, node: Expr, tail: Tail) -> Asymptote:
        return (
            self._cumulative(node).asymptote(tail) if isinstance(node, Integral) else Asymptote(rest=UNKNOWN)
        )

    def _cumulative(self, node: Integral) -> Cumulative:
        def afresh(place: arb) -> acb:
            return self.ball(node, {**self.known, self.variable: acb(place)})

        key = node, ctx.prec
        if key not in self._cumulatives:
            self._cumulatives[key] = Cumulative(node, self.variable, afresh, self.function)
        return self._cumulatives[key]

    def _root_by_root(self, node: Expr) -> Expr:
        if not isinstance(node, RootSum) or not mentions(node, self.variable):
            return node
        if mentions(node.polynomial, self.variable):
            return node
        roots = roots_given(node.polynomial, self.known, self.ball)
        if not roots:
            raise TooClose
        symbols = [_root_symbol(node.polynomial, index) for index in range(len(roots))]
        self.known.update(zip(symbols, roots, strict=True))
        return total([replace(node.body, ROOT, symbol) for symbol in symbols])

    def _panels(self, part: Range) -> Iterator[Panel]:
        body, low, high = part
        x = self.variable
        if is_infinite(low):
            middle = ZERO if is_infinite(high) else high
            yield from self._panels(Range(moved(body, x, -x), -middle, INF))
            if is_infinite(high):
                yield from self._panels(Range(body, ZERO, INF))
        elif is_infinite(high):
            from_low = moved(body, x, low + x)
            yield from self._unit_range(from_low)
            yield from self.half_line(over_logarithm(from_low, x, 1))
        else:
            width = high - low
            if self.is_regular_at_zero(moved(body, x, high - width * x)):
                yield from self._unit_range(width * moved(body, x, low + width * x))
            else:
                half = width * HALF
                yield from self._unit_range(half * moved(body, x, low + half * x))
                yield from self._unit_range(half * moved(body, x, high - half * x))

    def _unit_range(self, body: Expr) -> Iterator[Panel]:
        """From 0, where the body may be singular, to 1."""
        if self.is_regular_at_zero(body):
            yield Panel(self.function(body), arb(0), arb(1))
        else:
            yield from self.half_line(over_logarithm(body, self.variable, -1))

    def is_regular_at_zero(self, body: Expr) -> bool:
        around = arb(0, NEIGHBOURHOOD)
        return self.function(body)(acb(around, around), True).is_finite()

    def half_line(self, body: Expr) -> Iterator[Panel]:
        function = self.function_far_out(body)
        yield Panel(function, arb(0), arb(2))
        yield Remainder(function, arb(2), arb.pos_inf(), partial(self.tail, body))

    def function_far_out(self, body: Expr) -> Function:
        return partial(self._far_out, self.function(body))

    def _far_out(self, function: Function, point: acb, analytic: bool) -> acb:
        """If it has no finite ball, try again with the bits that may have cancelled."""
        value = function(point, analytic)
        factor = 1
        while (
            factor < MOST_PRECISION_FACTOR and CANCELLED_BITS_PER_UNIT * point.real > factor * self.precision
        ):
            factor *= 2
        if value.is_finite() or factor == 1:
            return value
        with ctx.workprec(factor * self.precision):
            return function(point, analytic)

    def envelope(self, body: Expr, start: arb) -> Envelope:
        return Tail(self.variable, start, self.constant, self.inner_asymptote).envelope(body)

    def tail(self, body: Expr, start: arb) -> acb:
        """The integral from `start` on."""
        envelope = self.envelope(body, start)
        if envelope.diverges:
            raise UndefinedError("an integral diverges")
        return envelope.integral(start)
