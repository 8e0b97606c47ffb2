"""Integrals whose integrand holds a node that has values at points, but no bound between them.

Such a node is a numeric inverse, the solution of a differential equation or a convolution. Its size
is guessed from samples. The rest of the integrand is bounded as ever, so that none of its peaks is
missed, and the error of a panel is taken from the difference between two rules.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from flint import acb, arb, ctx

from symrel import progress
from symrel.algebra.expr.graph import Expr, Inverse, Num, Sym
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, replace
from symrel.algebra.numeric.integrals.asymptotes import Asymptote, Tail
from symrel.algebra.numeric.integrals.envelopes import Envelope
from symrel.algebra.numeric.integrals.gauss import (
    Panel,
    Remainder,
    gauss_degree,
    integrate_panels,
    magnitude,
    weighted_sum,
)
from symrel.algebra.numeric.integrals.integrand import INDETERMINATE, Ball, Function, Known, disc, is_narrow
from symrel.algebra.numeric.integrals.quadrature import Quadrature
from symrel.algebra.numeric.integrals.ranges import Range, can_be_certified, opened

MARGIN = 4  # on every size and error that is guessed
FARTHEST_TAIL = 700  # as a logarithm
MOST_DEGREE = 48
MOST_SAMPLES = 5000


@dataclass(frozen=True)
class _SlowRemainder(Remainder):
    """It moves on in short steps, since a value at a long time can cost much."""

    def halves(self) -> list[Panel]:
        cut = (self.low * 1.25 + 2).floor()
        return [Panel(self.function, self.low, cut), _SlowRemainder(self.function, cut, self.high, self.tail)]

    @property
    def can_be_halved(self) -> bool:
        return self.low < FARTHEST_TAIL


def _guessed_tail(function: Function, start: arb) -> acb:
    """The integral from `start` on, as if the function went on falling as it does there."""
    if start < 1:
        return INDETERMINATE
    last = abs(function(acb(start), False))
    if last.contains(0):  # it is lost in its own error
        return disc(MARGIN * last, is_real=True)
    decay = (abs(function(acb(start / 2), False)) / last).log() / (start / 2)
    return disc(MARGIN * last / decay, is_real=True) if decay > 0 else INDETERMINATE


class _Inner(Quadrature):
    """For the samples of a convolution, where bounds on the tails would cost more than all the rest."""

    def half_line(self, body: Expr) -> Iterator[Panel]:
        function = self.function_far_out(body)
        yield Panel(function, arb(0), arb(3))
        yield Remainder(function, arb(3), arb.pos_inf(), partial(_guessed_tail, function))


class Estimate(Quadrature):
    """The radius of its integrals is no bound. Samples are taken with `sample_precision`."""

    def __init__(
        self, variable: Sym, known: Known, ball: Ball, sample_precision: Callable[[int], int]
    ) -> None:
        super().__init__(variable, known, ball)
        self._sample_precision = sample_precision
        self._samples: dict[tuple[Expr, object], tuple[int, acb]] = {}

    def summed(self, panels: list[Panel]) -> acb:
        return integrate_panels(panels, rule=self._by_two_rules)

    def is_regular_at_zero(self, body: Expr) -> bool:
        return False

    def inner_function(self, node: Expr) -> Function:
        return partial(self._guess, node)

    def inner_asymptote(self, node: Expr, tail: Tail) -> Asymptote:
        """As if it grew no further."""
        return Asymptote(rest=Envelope(disc(MARGIN * abs(self._sample(node, tail.start)), is_real=True)))

    def half_line(self, body: Expr) -> Iterator[Panel]:
        function = self.function(body)
        tail = partial(self._estimated_tail, body, function)
        if contains(body, Inverse, VaryingTransient):
            yield _SlowRemainder(function, arb(0), arb.pos_inf(), tail)
        else:
            yield Panel(function, arb(0), arb(3))
            yield Remainder(function, arb(3), arb.pos_inf(), tail)

    def _estimated_tail(self, body: Expr, function: Function, start: arb) -> acb:
        """Where the rest of the integrand has a bound, that keeps a late peak from being missed."""
        guess = _guessed_tail(function, start)
        if not guess.is_finite():
            return guess
        bound = self.tail(body, start)
        return guess + bound if bound.is_finite() else guess

    def _sample(self, node: Expr, place: arb) -> acb:
        key = node, place.mid().man_exp()
        bits = min(ctx.prec, self.precision) if isinstance(node, Integral) else self.precision
        if self._samples.get(key, (0,))[0] < bits:
            progress.advance("sampling the integrand", len(self._samples), MOST_SAMPLES)
            with ctx.workprec(self._sample_precision(bits)):
                if isinstance(node, Integral):
                    value = self._inner_integral(node, {**self.known, self.variable: acb(place.mid())})
                else:
                    value = self.ball(replace(node, self.variable, Num(place.mid().fmpq())), self.known)
            self._samples[key] = bits, value
        return self._samples[key][1]

    def _inner_integral(self, node: Integral, known: Known) -> acb:
        if not can_be_certified(node):
            return self.ball(node, known)
        variable, body = opened(node)
        return _Inner(variable, known, self.ball).over(Range(body, node.low, node.high))

    def _guess(self, node: Expr, point: acb, analytic: bool) -> acb:
        if analytic or is_narrow(point):
            return self._sample(node, point.real)
        # The ends of panels are short binary fractions, which a rounded ball would miss.
        ends = [(end * 2**20 + 0.5).floor() / 2**20 for end in (point.real.lower(), point.real.upper())]
        first, last = (self._sample(node, end) for end in ends)
        hull = first.union(last).union(self._sample(node, point.real))
        return hull + disc(abs(hull) / MARGIN, is_real=True)

    def _by_two_rules(self, panel: Panel, tolerance: float, rough: acb) -> acb | None:
        least = gauss_degree(panel, tolerance)
        if least is None:
            return None
        degree = least.nodes
        coarse = weighted_sum(panel, degree, tolerance, rough)
        while degree < MOST_DEGREE:
            degree += 2 * (degree // 6) + 4
            fine = weighted_sum(panel, degree, tolerance, rough)
            difference = abs(fine.mid() - coarse.mid())
            has_converged = magnitude(difference) < tolerance or fine.overlaps(coarse)
            if has_converged or len(self._samples) > MOST_SAMPLES:
                return fine + disc(MARGIN * difference, fine.imag.is_zero())
            coarse = fine
        return None
