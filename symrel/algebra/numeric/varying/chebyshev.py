"""Chebyshev series on [-1, 1] with balls for coefficients."""

from functools import lru_cache
from typing import NamedTuple

from flint import acb, arb, arb_mat, arb_poly, ctx

from symrel.algebra.numeric.integrals.integrand import Function

Series = list[arb]

_ELLIPSES = (2**10, 16, 4)  # the sums of their semi-axes; the widest is for what is nearly a polynomial
_DEGREE_STEP = 8  # degrees are rounded up to this, so that few sets of nodes are needed


class Fit(NamedTuple):
    """A function lies within `error` of the series, and above `least`."""

    series: Series
    error: arb
    least: arb


def norm(series: Series) -> arb:
    """A bound of its absolute value."""
    return sum(map(abs, series), arb(0)).upper()


def derivative(series: Series) -> Series:
    slopes = [arb(0)] * (len(series) + 1)
    for degree in range(len(series) - 1, 0, -1):
        slopes[degree - 1] = slopes[degree + 1] + 2 * degree * series[degree]
    slopes[0] /= 2
    return slopes[:-1]


def as_laurent(series: Series, degree: int) -> arb_poly:
    """Twice the series, with T_k = (z^k + z^-k)/2, times z^degree. So Arb can multiply two of them."""
    padding = [arb(0)] * (degree + 1 - len(series))
    return arb_poly([*padding, *series[:0:-1], 2 * series[0], *series[1:]])


def from_laurent_product(product: arb_poly, degree: int) -> Series:
    """`degree` is the sum of the two degrees."""
    upper_half = product.coeffs()[degree:]
    series = [coefficient / 2 for coefficient in upper_half] + [arb(0)] * (degree + 1 - len(upper_half))
    series[0] /= 2
    return series


def fitted(function: Function, middle: arb, radius: arb, tolerance: arb, most_degree: int) -> Fit | None:
    """Of radius * function(middle + radius x); None if the interval is too wide to reach the tolerance.

    A function that is analytic and at most B in the Bernstein ellipse of size r differs from its
    interpolant of degree n by at most 4 B / (r^n (r - 1)) (Trefethen, "Approximation Theory and
    Approximation Practice", theorem 8.2).

    >>> fit = fitted(lambda z, analytic: z**2, arb(0), arb(1), arb(1e-9), 40)
    >>> [round(float(x), 9) for x in fit.series], fit.error < 1e-9
    ([0.5, 0.0, 0.5], True)
    """
    options = []
    for size in map(arb, _ELLIPSES):
        across, up = radius * (size + 1 / size) / 2, radius * (size - 1 / size) / 2
        bound = radius * abs(function(acb(middle + arb(0, across), arb(0, up)), True)).upper()
        if bound.is_finite():
            needed = float((1 + 4 * bound / tolerance).log() / size.log())
            if needed <= most_degree:
                degree = _DEGREE_STEP * (int(needed) // _DEGREE_STEP + 1)
                options.append((degree, (4 * bound / (size**degree * (size - 1))).upper()))
    if not options:
        return None
    degree, error = min(options)
    nodes, transform = _interpolation(degree, ctx.prec)
    values = [radius * function(acb(middle + radius * x), False).real for x in nodes]
    series = (transform * arb_mat(len(values), 1, values)).entries()
    while len(series) > 1 and abs(series[-1].mid()) < tolerance / degree:
        error += abs(series.pop())
    by_series = series[0] - norm(series[1:]) - error
    by_interval = radius * function(acb(middle + arb(0, radius)), False).real.lower()
    least = max(by_series.lower(), by_interval.lower()) if by_interval.is_finite() else by_series.lower()
    return Fit(series, error.upper(), least)


@lru_cache(maxsize=64)
def _interpolation(degree: int, precision: int) -> tuple[list[arb], arb_mat]:
    """The zeros of the next Chebyshev polynomial, and the matrix from values there to a series."""
    count = degree + 1
    cosines = [(arb(k) / (2 * count)).cos_pi() for k in range(4 * count)]
    scaled = [2 * cosine / count for cosine in cosines]
    rows = [[scaled[k * (2 * j + 1) % (4 * count)] for j in range(count)] for k in range(1, count)]
    return cosines[1 : 2 * count : 2], arb_mat([[arb(1) / count] * count, *rows])
