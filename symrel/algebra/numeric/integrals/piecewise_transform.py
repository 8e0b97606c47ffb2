"""The Laplace transform of a function on [0, 1], at many arguments.

The function is interpolated once, by a polynomial on each of some panels. A polynomial times e^(-z x)
has an integral in closed form, as in Filon's rule, so a value costs the same however fast e^(-z x)
oscillates. The panels near 0, on which it hardly changes, share one Taylor series in z.
"""

from __future__ import annotations

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import accumulate
from math import inf, lgamma, log, log2

from flint import acb, acb_mat, acb_poly, arb, arb_mat, ctx, fmpq, fmpz_mat, fmpz_poly

from symrel.algebra.numeric.integrals.gauss import ELLIPSES, Panel, Remainder, integrate_panels, magnitude
from symrel.algebra.numeric.integrals.integrand import Function, disc

TAYLOR_REACH = 8  # the largest |z| times a length for which a Taylor series in z is used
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
        self._ends = [magnitude(piece.high) for piece in self._pieces]
        with ctx.workprec(2 * self._precision):
            self._series = list(
                accumulate((piece.series_at_zero() for piece in self._pieces), initial=acb_poly())
            )

    def _interpolated(self, panel: Panel, tolerance: float, rough: acb) -> acb | None:
        """A rule for `integrate_panels`. The radius of its result bounds the error at every z."""
        best: tuple[float, int, arb] | None = None
        for size in ELLIPSES:
            # With n Chebyshev points, the integral of the error is at most this over size^n.
            factor = 8 * panel.half_width * panel.bound_on_ellipse(size) * size / (size - 1)
            points = (magnitude(factor) - tolerance) / log2(size)
            if not points < (best[0] if best else inf):
                break
            best = points, size, factor
        if best is None or best[0] > 0.6 * ctx.prec:
            return None
        points, size, factor = best
        piece = _Piece(panel, 8 * int(max(points, 0) / 8) + 8)
        self._pieces.append(piece)
        return piece.mass + disc(factor / arb(size) ** piece.points + piece.rounding)

    def __call__(self, z: acb) -> acb:
        with ctx.workprec(2 * self._precision):
            size = magnitude(z)
            early = bisect(self._ends, log2(TAYLOR_REACH) - size)
            # The radius of z would be magnified by cancellation, and the slope in z is easily bounded.
            centre = z.mid()
            value = self._series[early](centre)
            error = self.error
            for piece in self._pieces[early:]:
                if centre.real * piece.low > self._precision:
                    error += piece.size * (-centre.real * piece.low).exp()
                else:
                    value += piece.transform(centre, size)
            if not z.is_exact():
                error += z.rad() * self._size
            return value + disc(error, is_real=value.imag.is_zero() and z.imag.is_zero())

    @cached_property
    def _size(self) -> arb:
        """A bound on the integral of x |f(x)|."""
        return sum((piece.size * piece.high for piece in self._pieces), arb(0))


class _Piece:
    """A polynomial p(u) that stands for the function at x = middle + half_width * u."""

    def __init__(self, panel: Panel, points: int) -> None:
        self.low, self.high, self.points = panel.low, panel.high, points
        self.middle, self.half_width = panel.middle, panel.half_width
        self._log_half_width = magnitude(self.half_width)
        self._length = _series_length(ctx.prec)
        self._precision = 2 * ctx.prec + 2 * points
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
        self._series = acb_poly(terms)  # of the transform about the middle, in z

    def series_at_zero(self) -> acb_poly:
        shift = [arb(1)]
        for order in range(1, self._length):
            shift.append(shift[-1] * -self.middle / order)
        return (self._series * acb_poly(shift)).truncate(self._length)

    @cached_property
    def _derivatives(self) -> tuple[acb_poly, acb_poly]:
        """Polynomials whose coefficients are the derivatives of p at -1, and at 1."""
        at_low, at_high = [], []
        polynomial = self._polynomial
        with ctx.workprec(self._precision):
            for _ in range(self.points):
                at_low.append(polynomial(acb(-1)))
                at_high.append(polynomial(acb(1)))
                polynomial = polynomial.derivative()
        return acb_poly(at_low), acb_poly(at_high)

    def transform(self, z: acb, log_size: float) -> acb:
        if log_size + self._log_half_width <= log2(TAYLOR_REACH):
            return (-z * self.middle).exp() * self._series(z)
        # By parts, until the derivatives run out.
        at_low, at_high = self._derivatives
        inverse = 1 / (z * self.half_width)
        return ((-z * self.low).exp() * at_low(inverse) - (-z * self.high).exp() * at_high(inverse)) / z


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
