"""The inverse of a Laplace transform by the Fourier series on the Bromwich line.

The trapezoidal rule on the line Re s = A/(2 t), with the step pi/t, gives the alternating series

    f(t) ~ e^(A/2)/t * Re(F(s_0)/2 + sum over k > 0 of (-1)^k F(s_k)),   s_k = (A/2 + i k pi)/t

of Abate and Whitt ("The Fourier-series method for inverting transforms of probability
distributions", 1992). Its aliasing error is about e^(-A) f(3 t), where A is the damping. In place
of their Euler summation, the terms are weighted by a smooth filter that falls from 1 to 0 over the
whole sum. That converges fast wherever f is smooth near t, even if it has kinks elsewhere.

The samples for one time serve any time a little earlier too, with other phases in place of the signs.
So times are rounded up to a few binary digits, and a plot or a search needs few lines.
"""

from collections.abc import Callable
from functools import lru_cache, partial
from math import log
from operator import mul
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq

from symrel import progress
from symrel.algebra.expr.functions import is_transform
from symrel.algebra.expr.graph import FREQUENCY, Expr, Inverse
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.walk import postorder
from symrel.algebra.numeric.quadrature import HORIZON
from symrel.errors import UnsupportedError

Evaluate = Callable[[Expr, dict[Expr, acb]], acb]  # gives a ball, from those of the variables

# The share of the working precision that the result keeps. Aliasing is held to this many bits, and
# the factor e^(A/2) then costs half as many again to rounding.
ACCURATE_SHARE = 0.6
TERMS_PER_NAT = 1.4  # of working precision, for a function with no kink

REACH_BITS = 3
# Integrals in a transform end at a horizon: at least so many times the reach, and a power of 256.
HORIZON_FACTOR = 32
HORIZON_OCTAVES = 8

# Samples that lose more bits to cancellation are taken with more precision.
TOLERATED_LOSS = 12
RAISING_BITS = 48
MOST_RAISINGS = 4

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
    rounding: arb

    @property
    def has_converged(self) -> bool:
        """Whether more terms would gain nothing."""
        return self.truncation < self.aliasing + self.rounding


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


class _Line:
    """The samples of a transform for the times up to `reach`. A longer sum costs only the new ones."""

    def __init__(self, transform: Expr, reach: fmpq, evaluate: Evaluate) -> None:
        self.transform = transform
        self.reach = arb(reach)
        self.evaluate = evaluate
        self.damping = arb(ACCURATE_SHARE * ctx.prec * log(2))
        octaves = int((HORIZON_FACTOR * self.reach).log_base(2).mid().ceil().fmpz())
        self._horizon = acb(2) ** (HORIZON_OCTAVES * -(-octaves // HORIZON_OCTAVES))
        self._extra_bits = 0
        self._samples: list[acb] = []
        self._filtered: dict[int, list[acb]] = {}
        # F(1/t)/t is a mean of f over times like t. It gauges f(3 t), even where f(t) is 0.
        self.typical_size = abs(self._accurate_sample(lambda: acb(1 / self.reach))) / self.reach

    def _sample(self, point: Callable[[], acb]) -> acb:
        with ctx.workprec(ctx.prec + self._extra_bits):
            return self.evaluate(self.transform, {FREQUENCY: point().mid(), HORIZON: self._horizon})

    def _accurate_sample(self, point: Callable[[], acb]) -> acb:
        """At a long time s is small, and 1 - g(s) cancels. Later samples keep the bits added here."""
        sample = self._sample(point)
        for _ in range(MOST_RAISINGS):
            if sample.rel_accuracy_bits() >= ctx.prec - TOLERATED_LOSS:
                break
            self._extra_bits += max(self._extra_bits, RAISING_BITS)
            sample = self._sample(point)
        return sample

    def _point(self, k: int) -> acb:
        return acb(self.damping / 2, k * arb.pi()) / self.reach

    def filtered(self, length: int) -> list[acb]:
        """The first samples with their weights."""
        if length not in self._filtered:
            for k in range(len(self._samples), length):
                progress.advance("inverting the transform", k, length)
                self._samples.append(self._sample(partial(self._point, k)))
            weights = _filter(length, ctx.prec)
            self._filtered[length] = list(map(mul, self._samples, weights))
        return self._filtered[length]


@lru_cache(maxsize=64)
def _line(transform: Expr, reach: fmpq, evaluate: Evaluate, precision: int) -> _Line:
    """`precision` is the working precision, and is passed only as a key for the cache."""
    return _Line(transform, reach, evaluate)


@lru_cache(maxsize=32)
def _filter(length: int, precision: int) -> list[arb]:
    """So steep that it is 1 at the first term and 0 at the last. The trapezoidal rule halves the first."""
    steepness = arb(precision * log(2)).sqrt()
    weights = [(steepness * (arb(2 * k) / length - 1)).erfc() / 2 for k in range(length)]
    return [weights[0] / 2, *weights[1:]]


def _rounded_up(time: arb) -> fmpq:
    """To `REACH_BITS` binary digits."""
    mantissa, exponent = time.mid().man_exp()
    dropped = max(mantissa.bit_length() - REACH_BITS, 0)
    return -(-mantissa >> dropped) * fmpq(2) ** int(exponent + dropped)


class _FourierSeries:
    """The series for one time."""

    def __init__(self, node: Inverse, time: arb, evaluate: Evaluate) -> None:
        self.node = node
        self.time = time
        self.evaluate = evaluate
        self.line = _line(node.transform, _rounded_up(time), evaluate, ctx.prec)
        self.shortest = int(TERMS_PER_NAT * ctx.prec * log(2))

    def filtered_sum(self, length: int) -> acb:
        """Of the first terms. The real part approximates f(t)."""
        share = self.time / self.line.reach
        phases = (acb(k * share).exp_pi_i() for k in range(length))
        total = sum(map(mul, self.line.filtered(length), phases), acb(0))
        return total * (share * self.line.damping / 2).exp() / self.line.reach

    def errors(self, coarse: acb, fine: acb) -> _Errors:
        """From a shorter sum and a longer one. Beside a jump only their imaginary parts differ."""
        truncation = TRUNCATION_MARGIN * abs(fine.mid() - coarse.mid())
        aliasing = ALIASING_MARGIN * (self.line.typical_size + abs(fine.real)) * (-self.line.damping).exp()
        return _Errors(truncation, aliasing, fine.rad() + coarse.rad())

    def safe_length(self) -> int:
        """Enough terms to see every oscillation. Two sums that both miss one would agree, wrongly."""
        length = max(self.shortest, int(self._terms_for_oscillations()))
        if length > MOST_SAMPLES * EARLIER_BY**MOST_EARLIER_TIMES:
            raise UnsupportedError("this time is too long for numeric inversion; ask for the long-run value")
        if length > LONG_SERIES * self.shortest:
            # An oscillation that has died at an earlier time stays dead.
            earlier = _FourierSeries(self.node, self.line.reach / EARLIER_BY, self.evaluate)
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
        time = min(float(self.line.reach), LONGEST_TIME)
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
