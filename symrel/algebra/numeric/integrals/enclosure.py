"""The ball of an `Integral`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, lru_cache, partial

from flint import acb, arb, ctx

from symrel.algebra.exact.closed_forms import closed_form, has_closed_form
from symrel.algebra.expr.graph import (
    HALF,
    INF,
    ROOT,
    ZERO,
    Expr,
    Inverse,
    RootSum,
    Sym,
    exp,
    is_infinite,
    total,
)
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.walk import mentions, postorder, replace, rewrite
from symrel.algebra.numeric.integrals.asymptotes import Tail
from symrel.algebra.numeric.integrals.gauss import Panel, integrate_panels
from symrel.algebra.numeric.integrals.integrand import INDETERMINATE, Ball, Function, Integrand, Known
from symrel.algebra.numeric.integrals.ranges import (
    Range,
    TooClose,
    at_exponential,
    compare,
    in_plain_nodes,
    moved,
    smooth_ranges,
)
from symrel.algebra.numeric.roots import roots_given
from symrel.errors import UndefinedError

NEIGHBOURHOOD = 2.0**-40  # of an end, as a share of the range; the end is regular if it is analytic there


def enclose_integral(node: Integral, known: Known, ball: Ball) -> acb:
    """At the working precision, given the balls of the variables that it depends on.

    >>> from symrel.algebra.expr.graph import T, sqrt
    >>> from symrel.algebra.expr.integrals import integral
    >>> from symrel.algebra.numeric.balls import ball
    >>> value = enclose_integral(integral(exp(-T) / sqrt(T), T, 0, INF), {}, ball)
    >>> value.overlaps(acb.pi().sqrt()), value.rad() < 1e-10
    (True, True)
    """
    if not known or known.keys().isdisjoint(postorder([node])):
        return _constant_integral(node, ball, ctx.prec)
    return _integral(node, known, ball)


@lru_cache(maxsize=4096)
def _constant_integral(node: Integral, ball: Ball, precision: int) -> acb:
    """`precision` is the working precision, and is passed only as a key for the cache."""
    return _integral(node, {}, ball)


def _integral(node: Integral, known: Known, ball: Ball) -> acb:
    variable, body = opened(node)
    try:
        return Quadrature(variable, known, ball).over(Range(body, node.low, node.high))
    except TooClose:
        return INDETERMINATE


@lru_cache(maxsize=1024)
def opened(node: Integral) -> tuple[Sym, Expr]:
    """A variable of its own, and the integrand in it, with closed forms for what depends on it."""
    variable = fresh_variable(signed=True)

    def written_out(part: Expr) -> Expr:
        is_implicit = isinstance(part, Transient) or (isinstance(part, Inverse) and has_closed_form(part))
        return closed_form(part) if is_implicit and mentions(part, variable) else part

    return variable, in_plain_nodes(rewrite(node.body_at(variable), written_out), variable)


@cache
def _root_symbol(polynomial: Expr, index: int) -> Sym:
    return fresh_variable(signed=True)


class Quadrature:
    """Integrals over one variable, at fixed values of the others."""

    def __init__(self, variable: Sym, known: Known, ball: Ball) -> None:
        self.variable = variable
        self.known = dict(known)
        self.ball = ball
        self._constants: dict[tuple[Expr, int], acb] = {}

    def constant(self, expr: Expr) -> acb:
        key = expr, ctx.prec
        if key not in self._constants:
            self._constants[key] = self.ball(expr, self.known)
        return self._constants[key]

    def over(self, whole: Range) -> acb:
        order = compare(whole.high, whole.low, self.constant)
        if order <= 0:
            return -self.over(Range(whole.body, whole.high, whole.low)) if order else acb(0)
        whole = whole._replace(body=rewrite(whole.body, self._root_by_root))
        ranges = smooth_ranges(whole, self.variable, self.constant)
        return integrate_panels([panel for each in ranges for panel in self._panels(each)])

    def function(self, body: Expr) -> Function:
        """Compiled again if the precision is raised, so that its constants keep up."""
        compiled = cache(lambda precision: Integrand(body, self.variable, self.constant))
        return lambda point, analytic: compiled(ctx.prec)(point, analytic)

    def _root_by_root(self, node: Expr) -> Expr:
        if not isinstance(node, RootSum) or not mentions(node, self.variable):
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
            yield from self._half_line(at_exponential(from_low, x, 1) * exp(x))
        else:
            width = high - low
            from_high = moved(body, x, high - width * x)
            if self._is_regular_at_zero(from_high):
                yield from self._unit_range(width * moved(body, x, low + width * x))
            else:
                half = width * HALF
                yield from self._unit_range(half * moved(body, x, low + half * x))
                yield from self._unit_range(half * moved(body, x, high - half * x))

    def _unit_range(self, body: Expr) -> Iterator[Panel]:
        """From 0, where the body may be singular, to 1."""
        if self._is_regular_at_zero(body):
            yield Panel(self.function(body), arb(0), arb(1))
        else:
            yield from self._half_line(at_exponential(body, self.variable, -1) * exp(-self.variable))

    def _is_regular_at_zero(self, body: Expr) -> bool:
        around = arb(0, NEIGHBOURHOOD)
        return self.function(body)(acb(around, around), True).is_finite()

    def _half_line(self, body: Expr) -> Iterator[Panel]:
        function = self.function(body)
        yield Panel(function, arb(0), arb(2))
        yield Panel(function, arb(2), arb.pos_inf(), partial(self._tail, body))

    def _tail(self, body: Expr, start: arb) -> acb:
        envelope = Tail(self.variable, start, self.constant).envelope(body)
        if envelope.diverges:
            raise UndefinedError("an integral diverges")
        return envelope.integral(start)
