"""The inverse of a Laplace transform by the Fourier series on the Bromwich line.

The trapezoidal rule on the line Re s = A/(2 t), with the step pi/t, gives the alternating series

    f(t) ~ e^(A/2)/t * Re(F(s_0)/2 + sum over k > 0 of (-1)^k F(s_k)),   s_k = (A/2 + i k pi)/t

of Abate and Whitt ("The Fourier-series method for inverting transforms of probability
distributions", 1992). Its aliasing error is about e^(-A) f(3 t), where A is the damping. In place
of their Euler summation, the terms are weighted by a smooth filter that falls from 1 to 0 over the
whole sum. That converges fast wherever f is smooth near t, even if it has kinks elsewhere.
"""

from collections.abc import Callable
from math import log
from typing import NamedTuple

from flint import acb, arb, ctx

from symrel import progress
from symrel.algebra.expr.functions import is_transform
from symrel.algebra.expr.graph import FREQUENCY, Expr, Inverse
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.walk import postorder
from symrel.errors import UnsupportedError

Evaluate = Callable[[Expr, dict[Expr, acb]], acb]  # gives a ball, from those of the variables

# The share of the working precision that the result keeps. Aliasing is held to this many bits, and
# the factor e^(A/2) then costs half as many again to rounding.
ACCURATE_SHARE = 0.6
TERMS_PER_NAT = 1.4  # of working precision, for a function with no kink

MOST_SAMPLES = 2**16
# Beside a kink the series converges slowly, and doubling stops at this many terms.
MOST_REFINED_TERMS = 8000
MOST_REFINED_TERMS_BY_QUADRATURE = 1000  # where each sample is itself an integral

# Both errors are only estimated, so each gets a margin.
TRUNCATION_MARGIN = 4
ALIASING_MARGIN = 30

TERMS_PER_CYCLE = 4  # term k has k/2 periods up to time t, and the filter halves the middle term
LONG_SERIES = 16  # times the shortest; from here on it pays to try an earlier time first
LONGEST_TIME = 1e300  # keeps the estimates of length finite
MOST_EARLIER_TIMES = 30
EARLIER_BY = 8  # that time is this many times smaller


class _Errors(NamedTuple):
    truncation: arb
    aliasing: arb

    @property
    def has_converged(self) -> bool:
        """Whether more terms would gain nothing."""
        return self.truncation < self.aliasing


def needs_quadrature(node: Expr) -> bool:
    return isinstance(node, Integral) or is_transform(node)


def invert_by_fourier_series(node: Inverse, time: arb, evaluate: Evaluate) -> arb:
    """f(time), by doubling the number of terms until the sums agree. The radius is an estimate.

    1/sqrt(s) is the transform of 1/sqrt(pi t):

    >>> from symrel.algebra.expr.graph import ONE, sqrt
    >>> from symrel.algebra.numeric.balls import ball
    >>> value = invert_by_fourier_series(Inverse(1 / sqrt(FREQUENCY), ONE), arb(1), ball)
    >>> value.overlaps(1 / arb.pi().sqrt()), value.rad() < 1e-7
    (True, True)
    """
    series = _FourierSeries(node, time, evaluate)
    terms = series.safe_length()
    is_costly = any(map(needs_quadrature, postorder([node.transform])))
    most_terms = MOST_REFINED_TERMS_BY_QUADRATURE if is_costly else MOST_REFINED_TERMS
    coarse = series.filtered_sum(terms)
    while True:
        terms *= 2
        fine = series.filtered_sum(terms)
        errors = series.errors(coarse, fine)
        if errors.has_converged or 2 * terms > most_terms:
            return fine.real + arb(0, (errors.truncation + errors.aliasing).upper())
        coarse = fine


class _FourierSeries:
    """The series for one time. It keeps its terms, so that a longer sum costs only the new ones."""

    def __init__(self, node: Inverse, time: arb, evaluate: Evaluate) -> None:
        self.node = node
        self.time = time
        self.evaluate = evaluate
        self.damping = arb(ACCURATE_SHARE * ctx.prec * log(2))
        self.shortest = int(TERMS_PER_NAT * ctx.prec * log(2))
        self._terms: list[acb] = []
        # F(1/t)/t is a mean of f over times like t. It gauges f(3 t), even where f(t) is 0.
        self._typical_size = abs(self._transform_at(acb(1 / time))) / time

    def _transform_at(self, point: acb) -> acb:
        return self.evaluate(self.node.transform, {FREQUENCY: point})

    def _term(self, k: int) -> acb:
        sample = self._transform_at(acb(self.damping / 2, k * arb.pi()) / self.time)
        return sample / 2 if k == 0 else sample * (-1) ** k

    def filtered_sum(self, length: int) -> acb:
        """Of the first terms. The real part approximates f(t)."""
        for k in range(len(self._terms), length):
            progress.advance("inverting the transform", k, length)
            self._terms.append(self._term(k))
        # So steep that the filter is 1 at the first term and 0 at the last, to the working precision.
        steepness = arb(ctx.prec * log(2)).sqrt()
        result = acb(0)
        for k in range(length):
            position = arb(2 * k) / length - 1
            weight = (steepness * position).erfc() / 2
            result += self._terms[k] * weight
        return result * (self.damping / 2).exp() / self.time

    def errors(self, coarse: acb, fine: acb) -> _Errors:
        """From a shorter sum and a longer one. Beside a jump only their imaginary parts differ."""
        truncation = TRUNCATION_MARGIN * abs(fine - coarse)
        aliasing = ALIASING_MARGIN * (self._typical_size + abs(fine.real)) * (-self.damping).exp()
        return _Errors(truncation, aliasing)

    def safe_length(self) -> int:
        """Enough terms to see every oscillation. Two sums that both miss one would agree, wrongly."""
        length = max(self.shortest, int(self._terms_for_oscillations()))
        if length > MOST_SAMPLES * EARLIER_BY**MOST_EARLIER_TIMES:
            raise UnsupportedError("this time is too long for numeric inversion; ask for the long-run value")
        if length > LONG_SERIES * self.shortest:
            # An oscillation that has died at an earlier time stays dead.
            earlier = _FourierSeries(self.node, self.time / EARLIER_BY, self.evaluate)
            sufficient = earlier.sufficient_length()
            if sufficient is not None:
                length = min(length, EARLIER_BY * sufficient)
        if 2 * length > MOST_SAMPLES:
            raise UnsupportedError(
                "the measure still oscillates after too many cycles for numeric inversion; ask for the"
                " long-run value"
            )
        return length

    def sufficient_length(self) -> int | None:
        """A length below the safe one that is seen to give the same sum, if there is one."""
        safe_length = self.safe_length()
        reference = self.filtered_sum(2 * safe_length)
        length = self.shortest
        while length < safe_length:
            if self.errors(self.filtered_sum(length), reference).has_converged:
                return length
            length *= 2
        return None

    def _terms_for_oscillations(self) -> float:
        """The most that any distribution in the transform calls for.

        An oscillation needs a cycle of sharp times. Its period is at least their mean, and their
        variance v damps the frequency w by about exp(-w^2 v/2) a cycle. So the frequencies that
        are left at time t belong to terms k of the order of (t^2/v)^(1/3).
        """
        time = min(float(self.time), LONGEST_TIME)
        moments = [float(self.evaluate(moment, {}).real) for moment in self.node.spreads]
        most = 0.0
        for position in range(0, len(moments), 2):
            mean, variance = moments[position : position + 2]
            cycles = time / mean if mean > 0 else 0
            needed = TERMS_PER_CYCLE * cycles
            if variance > 0:
                needed = min(needed, 6 * time ** (2 / 3) / variance ** (1 / 3))
            most = max(most, needed)
        return min(most, LONGEST_TIME)
