"""One step of p' = p M(x), as a polynomial for each vertex, with a bound of what they miss.

The polynomials are those of the discontinuous Galerkin method, which damps what decays quickly, so that
stiff rates do not shorten the steps. They are found in floating point and refined with exact residuals.
Nothing rests on how they were found: the bound is the size of the residual.
"""

from functools import lru_cache
from typing import Any, NamedTuple, cast

import numpy
from flint import arb, arb_poly
from numpy.polynomial import chebyshev, legendre
from scipy.sparse import bsr_matrix
from scipy.sparse.linalg import splu

from symrel.algebra.numeric.varying.chebyshev import (
    Fit,
    Series,
    as_laurent,
    derivative,
    from_laurent_product,
    norm,
)
from symrel.algebra.numeric.varying.equations import Term

_LEAST_GAIN = 2**-8  # a refinement that shrinks the correction less than this is the last


class Step(NamedTuple):
    """By vertex: the value at the end, and bounds of the integral of the residual.

    `missed` is what shorter steps would lessen, and `rounded` is what they would not.
    """

    end: list[arb]
    missed: list[arb]
    rounded: list[arb]


def galerkin_step(
    start: list[arb], terms: list[Term], fits: list[Fit], degree: int, tolerance: arb
) -> Step | None:
    """Over [-1, 1], where the weights are the `fits`. None if floating point cannot find the polynomials."""
    matrix = _jacobian(len(start), terms, fits, degree)
    if not numpy.isfinite(matrix.data).all():
        return None
    try:
        factors = splu(matrix)
    except RuntimeError:  # it is singular in floating point
        return None
    kernel = [arb(x) for x in _operators(degree).kernel]
    solution = [[arb(0)] * (degree + 1) for _ in start]
    last_size = numpy.inf
    while True:
        residuals = _residuals(solution, terms, fits)
        jumps = [sum(x[::2]) - sum(x[1::2]) - before for x, before in zip(solution, start, strict=True)]
        defects = [
            float(coefficient + jump * weight)
            for residual, jump in zip(residuals, jumps, strict=True)
            for coefficient, weight in zip(residual, kernel, strict=False)
        ]
        correction = factors.solve(numpy.array(defects)).reshape(len(start), -1)
        size = abs(correction).max()
        if not numpy.isfinite(size):
            return None
        if max(map(abs, defects)) * len(defects) < tolerance or size >= _LEAST_GAIN * last_size:
            return _judged(solution, residuals, jumps, terms, fits)
        last_size = size
        solution = [
            [(coefficient - change).mid() for coefficient, change in zip(series, changes, strict=True)]
            for series, changes in zip(solution, correction.tolist(), strict=True)
        ]


def _residuals(solution: list[Series], terms: list[Term], fits: list[Fit]) -> list[Series]:
    """p' - p M."""
    degree, weight_degree = len(solution[0]) - 1, max(len(fit.series) for fit in fits) - 1
    chances = [as_laurent(series, degree) for series in solution]
    weights = [as_laurent(fit.series, weight_degree) for fit in fits]
    flows = {key: chances[key[0]] * weights[key[1]] for key in {(term.row, term.weight) for term in terms}}
    losses = [arb_poly() for _ in solution]
    for row, column, sign, weight in terms:
        losses[column] -= sign * flows[row, weight]
    residuals = [from_laurent_product(loss, degree + weight_degree) for loss in losses]
    for residual, series in zip(residuals, solution, strict=True):
        for power, slope in enumerate(derivative(series)):
            residual[power] += slope
    return residuals


def _judged(
    solution: list[Series], residuals: list[Series], jumps: list[arb], terms: list[Term], fits: list[Fit]
) -> Step:
    missed, rounded = [], []
    for residual, jump in zip(residuals, jumps, strict=True):
        missed.append(abs(jump.mid()) + 2 * norm([x.mid() for x in residual]))
        rounded.append(jump.rad() + 2 * norm([x.rad() for x in residual]))
    sizes = [norm(series) for series in solution]
    for row, column, _, weight in terms:
        rounded[column] += 2 * sizes[row] * fits[weight].error
    ends = [sum(series, arb(0)) for series in solution]
    return Step(
        [end.mid() for end in ends], missed, [x + end.rad() for x, end in zip(rounded, ends, strict=True)]
    )


class _Operators(NamedTuple):
    kernel: Any  # the polynomial whose integral against any other is that one's value at -1
    slope_and_jump: Any


@lru_cache(maxsize=8)
def _operators(degree: int) -> _Operators:
    powers = numpy.arange(degree + 1)
    at_start = (-1.0) ** powers
    in_legendre = (powers + 0.5) * at_start
    kernel = chebyshev.chebinterpolate(lambda x: cast(Any, legendre.legval(x, in_legendre)), degree)
    slopes = numpy.vstack([chebyshev.chebder(numpy.eye(degree + 1)), numpy.zeros(degree + 1)])
    return _Operators(kernel.tolist(), slopes + numpy.outer(kernel, at_start))


def _jacobian(size: int, terms: list[Term], fits: list[Fit], degree: int) -> Any:
    """Of the first coefficients of residual + jump * kernel, which the method makes 0."""
    products = [_multiplication(fit.series, degree) for fit in fits]
    blocks = {(vertex, vertex): _operators(degree).slope_and_jump for vertex in range(size)}
    with numpy.errstate(all="ignore"):
        for row, column, sign, weight in terms:
            blocks[column, row] = blocks.get((column, row), 0) - sign * products[weight]
    places = sorted(blocks)
    equations, unknowns = numpy.transpose(places)
    layout = (
        numpy.array([blocks[place] for place in places]),
        unknowns,
        equations.searchsorted(range(size + 1)),
    )
    return bsr_matrix(layout).tocsc()


def _multiplication(series: Series, degree: int) -> Any:
    """By the series, cut off at the degree. It follows from 2 T_j T_k = T_(j + k) + T_|j - k|."""
    halves = numpy.zeros(2 * degree + len(series))
    halves[: len(series)] = [float(coefficient) / 2 for coefficient in series]
    halves[0] *= 2
    rows, columns = numpy.indices((degree + 1, degree + 1))
    with numpy.errstate(all="ignore"):
        matrix = halves[abs(rows - columns)] + halves[rows + columns]
    matrix[0] /= 2
    return matrix
