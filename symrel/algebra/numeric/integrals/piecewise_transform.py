"""The Laplace transform of a function on [0, 1], at many arguments.

The function is interpolated once, by a polynomial on each of some panels. A polynomial times e^(-z x)
has an integral in closed form, as in Filon's rule, so a value costs the same however fast e^(-z x)
oscillates. The panels near 0, on which it hardly changes, share one Taylor series in z.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate
from math import lgamma, log, log2

from flint import acb, acb_mat, acb_poly, arb, arb_mat, ctx, fmpq, fmpz_mat, fmpz_poly

from symrel.algebra.numeric.integrals.gauss import (
    Panel,
    Remainder,
    fewest_nodes,
    integrate_panels,
    magnitude,
)
from symrel.algebra.numeric.integrals.integrand import Function, disc

TAYLOR_REACH = 8  # the largest |z| times a length for which a Taylor series in z is used
GUARD_BITS = 64
HEAD_RATIO = 16  # of the ends of a panel that is cut from the head


class _Sized(Panel):
    """It is left without a polynomial only if the function is negligible on it."""

    def rough_integral(self) -> acb:
        return disc(abs(super().rough_integral()))


@dataclass(frozen=True)
class _Head(Remainder):
    """From 0, where the function is singular. Its `tail` takes minus the logarithm of its upper end."""

    @property
    def can_be_halved(self) -> bool:
        return magnitude(self.high) > -100 * ctx.prec

    def rough_integral(self) -> acb:
        return disc(abs(self.tail((-self.high.log()).lower())))

    def halves(self) -> list[Panel]:
        cut = self.high / HEAD_RATIO
        return [_Sized(self.function, cut, self.high), replace(self, high=cut)]


class PiecewiseTransform:
    """For Re z >= 0. If the function is singular at 0, `head` encloses its integral up to e^-y.

    >>> transform = PiecewiseTransform(lambda x, analytic: x.exp())
    >>> z = acb(2, 300)
    >>> transform(z).overlaps(((1 - z).exp() - 1) / (1 - z)), transform(z).rad() < 1e-12
    (True, True)
    """

    def __init__(self, function: Function, head: Callable[[arb], acb] | None = None) -> None:
        self._pieces: list[_Piece] = []
        self._precision = ctx.prec
        panels: list[Panel] = [_Sized(function, arb(0), arb(1))]
        if head is not None:
            panels = _Head(function, arb(0), arb(1), head).halves()
        self.error = integrate_panels(panels, rule=self._interpolated).rad()
        self._pieces.sort(key=lambda piece: piece.high)
        # The last derivative of a polynomial is large, and cancels between the ends of its panel.
        points = max((piece.points for piece in self._pieces), default=0)
        cancelled = lgamma(points + 1) / log(2) - points * log2(TAYLOR_REACH / 2)
        self._guarded_precision = max(self._precision, int(cancelled)) + GUARD_BITS
        self._ends = [magnitude(piece.high) for piece in self._pieces]
        self._starts = [magnitude(piece.low) for piece in self._pieces]
        # Bounds on the integral of the absolute value, from each piece on.
        sizes = accumulate((piece.size for piece in reversed(self._pieces)), initial=arb(0))
        self._sizes_from = list(sizes)[::-1]
        self._known_jumps: dict[tuple[int | None, int | None], acb_poly] = {}
        with ctx.workprec(self._guarded_precision):
            self._series = list(
                accumulate((piece.series_at_zero() for piece in self._pieces), initial=acb_poly())
            )

    def _interpolated(self, panel: Panel, tolerance: float, rough: acb) -> acb | None:
        """A rule for `integrate_panels`. The radius of its result bounds the error at every z."""

        def factor(size: int) -> arb:
            """For the integral of the error of interpolation at Chebyshev points."""
            return arb(8 * size) / (size - 1)

        degree = fewest_nodes(panel, tolerance, factor, order=1, most=ctx.prec / 2, step=8)
        if degree is None:
            return None
        piece = _Piece(panel, degree.nodes)
        self._pieces.append(piece)
        return piece.mass + disc(degree.error + piece.rounding)

    def __call__(self, z: acb) -> acb:
        with ctx.workprec(self._guarded_precision):
            # The radius of z would be magnified by cancellation, and the slope in z is easily bounded.
            value = self._at(z.mid())
            error = self.error if z.is_exact() else self.error + z.rad() * self._sizes_from[0]
            return value + disc(error, is_real=value.imag.is_zero() and z.imag.is_zero())

    def _at(self, z: acb) -> acb:
        longest = log2(TAYLOR_REACH) - magnitude(z)  # as all lengths here, by its logarithm
        first = bisect(self._ends, longest)
        last = max(first, bisect(self._starts, log2(self._precision * log(2)) - magnitude(z.real)))
        value = self._series[first](z)
        if last < len(self._pieces):
            value += disc(self._sizes_from[last] * (-z.real * self._pieces[last].low).exp())
        # The others go by parts, until the derivatives run out. That leaves a term at each end.
        ends: dict[object, tuple[arb, int | None, int | None]] = {}
        for index, piece in enumerate(self._pieces[first:last], first):
            if piece.log_half_width <= longest:
                value += (-z * piece.middle).exp() * piece.series(z)
                continue
            _, before, _ = ends.get(piece.low.man_exp(), (None, None, None))
            ends[piece.low.man_exp()] = piece.low, before, index
            ends[piece.high.man_exp()] = piece.high, index, None
        inverse = 1 / z
        for place, before, after in ends.values():
            value += (-z * place).exp() * self._jumps(before, after)(inverse)
        return value

    def _jumps(self, before: int | None, after: int | None) -> acb_poly:
        """Its coefficient j + 1 is the step in the jth derivative from one piece to the next."""
        if (before, after) not in self._known_jumps:
            ending = acb_poly() if before is None else self._pieces[before].derivatives(1)
            starting = acb_poly() if after is None else self._pieces[after].derivatives(-1)
            self._known_jumps[before, after] = (starting - ending).left_shift(1)
        return self._known_jumps[before, after]


class _Piece:
    """A polynomial p(u) that stands for the function at x = middle + half_width * u."""

    def __init__(self, panel: Panel, points: int) -> None:
        self.low, self.high, self.points = panel.low.mid(), panel.high.mid(), points
        self.middle, self.half_width = panel.middle, panel.half_width
        self.log_half_width = magnitude(self.half_width)
        self._length = _series_length(ctx.prec)
        self._precision = ctx.prec + GUARD_BITS + points * points.bit_length()
        nodes, to_powers = _interpolation(points, self._precision)
        values = [panel.function(acb(self.middle + self.half_width * node), False) for node in nodes]
        # The Lebesgue constant of these points is below 5.
        self.rounding = 10 * self.half_width * max(value.rad() for value in values)
        self.size = 10 * self.half_width * max(value.abs_upper() for value in values)
        with ctx.workprec(self._precision):
            powers = (to_powers * acb_mat(points, 1, [value.mid() for value in values])).entries()
            self._polynomial = acb_poly(powers)
            # Entry points - 1 + j of this product is the integral of u^j p(u).
            products = acb_poly(powers[::-1]) * _integrals_of_powers(points + self._length, self._precision)
            scale = self.half_width
            terms = []
            for order in range(self._length):
                terms.append(products[points - 1 + order] * scale)
                scale *= -self.half_width / (order + 1)
        self.mass = terms[0]
        self.series = acb_poly(terms)  # of the transform about the middle, in z

    def series_at_zero(self) -> acb_poly:
        shift = [arb(1)]
        for order in range(1, self._length):
            shift.append(shift[-1] * -self.middle / order)
        return (self.series * acb_poly(shift)).truncate(self._length)

    def derivatives(self, end: int) -> acb_poly:
        """A polynomial whose coefficients are the derivatives in x, at u = -1 or 1."""
        found = []
        polynomial, scale = self._polynomial, arb(1)
        with ctx.workprec(self._precision):
            for _ in range(self.points):
                found.append(polynomial(acb(end)) * scale)
                polynomial, scale = polynomial.derivative(), scale / self.half_width
        return acb_poly(found)


@lru_cache(maxsize=16)
def _series_length(precision: int) -> int:
    """After so many terms, the series of exp within `TAYLOR_REACH` is below the precision."""
    length = 2 * TAYLOR_REACH
    while length * log(TAYLOR_REACH) - lgamma(length + 1) > -precision * log(2):
        length += 1
    return length


@lru_cache(maxsize=128)
def _interpolation(points: int, precision: int) -> tuple[list[arb], acb_mat]:
    """Chebyshev points, and the matrix that takes values there to the coefficients of powers."""
    with ctx.workprec(precision):
        cosines = [arb.cos_pi_fmpq(fmpq(step, 2 * points)) for step in range(4 * points)]
        angles = range(1, 2 * points, 2)
        rows = [[cosines[degree * angle % (4 * points)] for angle in angles] for degree in range(points)]
        rows[0] = [entry / 2 for entry in rows[0]]
        chebyshev = [fmpz_poly.chebyshev_t(degree) for degree in range(points)]
        to_powers = fmpz_mat([[polynomial[power] for polynomial in chebyshev] for power in range(points)])
        return [cosines[angle] for angle in angles], acb_mat(arb_mat(to_powers) * arb_mat(rows) * 2 / points)


@lru_cache(maxsize=128)
def _integrals_of_powers(count: int, precision: int) -> acb_poly:
    """Over [-1, 1]."""
    return acb_poly([0 if power % 2 else arb(2) / (power + 1) for power in range(count)])
