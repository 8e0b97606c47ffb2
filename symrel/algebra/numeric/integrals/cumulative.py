"""An inner integral of which only the ends depend on the outer variable y."""

from bisect import bisect
from collections.abc import Callable
from dataclasses import replace as with_fields
from fractions import Fraction

from flint import acb, arb, ctx

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import Expr, Sym
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.numeric.integrals.asymptotes import Asymptote, Tail
from symrel.algebra.numeric.integrals.charts import with_exponentials_gathered
from symrel.algebra.numeric.integrals.envelopes import UNIT_INTERVAL, UNKNOWN, Envelope
from symrel.algebra.numeric.integrals.gauss import LOST_BITS, Panel, integrate_panels, magnitude
from symrel.algebra.numeric.integrals.integrand import INDETERMINATE, Function


class Cumulative:
    """Each value is reached from the nearest one known, by integrating the derivative in y.

    `afresh` encloses the integral at a value of y, and `compiled` turns an expression in y into a function.
    """

    def __init__(
        self,
        node: Integral,
        variable: Sym,
        afresh: Callable[[arb], acb],
        compiled: Callable[[Expr], Function],
    ) -> None:
        self.node = node
        self.slope = with_exponentials_gathered(derivative(node, variable), variable)
        self._slope_at = compiled(self.slope)
        self._afresh = afresh
        self._places: list[arb] = []  # in order
        self._values: list[acb] = []

    def __call__(self, point: acb, analytic: bool) -> acb:
        """By the mean value theorem, which also continues it to complex y."""
        centre = point.real.mid()
        slope = self._slope_at(point.union(acb(centre)), analytic)
        return self._at(centre) + slope * (point - centre) if slope.is_finite() else INDETERMINATE

    def _at(self, place: arb) -> acb:
        index = bisect(self._places, place)
        neighbours = range(max(index - 1, 0), min(index + 1, len(self._places)))
        value = INDETERMINATE
        if neighbours:
            nearest = min(neighbours, key=lambda i: magnitude(self._places[i] - place))
            start, known = self._places[nearest], self._values[nearest]
            if start == place:
                return known
            value = known + integrate_panels([Panel(self._slope_at, start, place)], magnitude(known))
        # Where the integral falls towards 0, the steps cancel.
        if value.rel_accuracy_bits() < ctx.prec - LOST_BITS:
            value = self._afresh(place)
        self._places.insert(index, place)
        self._values.insert(index, value)
        return value

    def asymptote(self, tail: Tail) -> Asymptote:
        """Its limit less what is still to come, or else its value at the start plus what is gained."""
        slope = tail.envelope(self.slope)
        if not slope.coefficient.is_finite():
            return Asymptote(rest=UNKNOWN)
        to_come = slope.remainder(tail.start)
        low, high = tail.limit(self.node.low), tail.limit(self.node.high)
        if to_come.vanishes and low is not None and high is not None:
            return Asymptote(self.node.rebuild((self.node.body, low, high)), to_come.scaled(acb(-1)))
        rate = max(slope.high, Fraction(0))
        power = max(slope.power, Fraction(0)) + 1
        gained = with_fields(slope.scaled(UNIT_INTERVAL), low=rate, high=rate, power=power)
        if isinstance(rate, float):
            return Asymptote(rest=UNKNOWN)
        return Asymptote(rest=Envelope(self._at(tail.start)).plus(gained, tail.start))
