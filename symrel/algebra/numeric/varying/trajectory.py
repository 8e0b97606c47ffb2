"""The solution of `Equations` from time 0 on, step by step, with a bound of its error.

A Markov chain never magnifies a difference between two distributions, in the sum of absolute values.
So the errors of the steps only add up, however stiff the chain is. An error in one layer of the
network also passes into the higher ones, at the rate of the entries between them.
"""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from flint import arb

from symrel import progress
from symrel.algebra.numeric.integrals.integrand import Function
from symrel.algebra.numeric.varying.chebyshev import Fit, fitted, norm
from symrel.algebra.numeric.varying.equations import Equations
from symrel.algebra.numeric.varying.galerkin import galerkin_step
from symrel.errors import LimitError, UndefinedError, UnsupportedError

MOST_UNKNOWNS = 4000  # of one step: the vertices times the coefficients of each
MOST_WORK = 3_000_000  # unknowns, over all the steps towards one time
_INNER_SHARE = (
    arb(2) ** -20
)  # of the tolerance, for the weights and the refinement; the method magnifies those
_MOST_NEGATIVE = 1 / 8  # by how much the integral of a rate over a step may seem to be below 0
_EARLIEST = -(2**20)  # in logarithmic time


class Point(NamedTuple):
    """At `position`, each layer differs from `values` by at most its error, in the sum of absolute values."""

    position: arb
    values: list[arb]
    errors: list[arb]
    width: arb  # to try for the next step


class Trajectory:
    """It keeps its points, so that a table of many times costs little more than the last of them."""

    def __init__(self, equations: Equations, bits: int) -> None:
        self.equations = equations
        self.tolerance = arb(2) ** -bits
        self._bits = bits
        self._degree = min(bits // 3 + 6, MOST_UNKNOWNS // len(equations.layers) - 1)
        self._points = [self._first_point()]

    def at(self, time: arb) -> Point:
        """Its errors hold for every time in the ball."""
        equations, first = self.equations, self._points[0]
        if equations.is_logarithmic and not time.log() > first.position:
            # The first point holds for all earlier times too.
            late = time.abs_upper().log().upper()
            return self._crossing(self.at_position(first.position), late) if late > first.position else first
        position = equations.position_of(time)
        point = self.at_position(max(position.lower(), first.position))
        return point if position.is_exact() else self._crossing(point, position.upper())

    def at_position(self, position: arb) -> Point:
        *_, last = self.points_up_to(position)
        return last

    def points_up_to(self, end: arb) -> Iterator[Point]:
        """From the last one before it that is known."""
        point = self._points[bisect_right(self._points, end, key=lambda each: each.position) - 1]
        yield point
        self._work = 0
        sliver_scale = 1
        while point.position < end:
            sliver = self.tolerance * _INNER_SHARE * sliver_scale * (1 + abs(point.position))
            stop, weights = self.equations.piece_from(point.position, end, sliver)
            for point in self._steps(point, stop, weights, sliver):  # noqa: B020 (it goes on from the last)
                sliver_scale = 1
                yield self._kept(point)
            if point.position < end:
                # A break or a singularity is crossed by a bound alone, in ever longer strides.
                point = self._crossing(point, min((point.position + 4 * sliver).mid(), end))
                sliver_scale *= 2
                yield self._kept(point)

    def _kept(self, point: Point) -> Point:
        if point.position > self._points[-1].position:
            self._points.append(point)
        return point

    def _first_point(self) -> Point:
        equations = self.equations
        radii = self._by_layer([chance.rad() for chance in equations.start])
        point = Point(arb(0), [chance.mid() for chance in equations.start], radii, arb(1))
        if not equations.is_logarithmic:
            return point
        position = arb(-2)
        while not sum(masses := equations.masses_before(position)) < self.tolerance:
            position *= 2
            if position < _EARLIEST:
                raise UnsupportedError("symrel finds no bound for the integral of a rate near t = 0")
        return self._standing_still(point._replace(width=-position / 4), position, masses)

    # Steps.

    def _steps(self, point: Point, stop: arb, weights: list[Function], narrowest: arb) -> Iterator[Point]:
        """As far as they get towards `stop`. The width halves after a failure, and otherwise grows."""
        width, has_failed = point.width, False
        while point.position < stop:
            end = min((point.position + width).mid(), stop)
            following = self._step(point, end, weights)
            if following is None:
                width, has_failed = (end - point.position).mid() / 2, True
                if width < narrowest:
                    return
                continue
            width = width if has_failed or end == stop else 2 * width
            point, has_failed = following._replace(width=width), False
            yield point

    def _step(self, point: Point, end: arb, weights: list[Function]) -> Point | None:
        equations = self.equations
        self._work += len(point.values) * self._degree
        if self._work > MOST_WORK:
            raise LimitError("the rates change too often to follow them for so long; try a shorter time")
        progress.advance("solving the differential equations")
        middle, radius = (point.position + end) / 2, (end - point.position) / 2
        inner_tolerance = self.tolerance * _INNER_SHARE
        fits = []
        for weight in weights:
            if (fit := fitted(weight, middle, radius, inner_tolerance, self._bits)) is None:
                return None
            fits.append(fit)
        negative = self._negative_mass(fits)
        if not negative < _MOST_NEGATIVE:
            return None
        step = galerkin_step(point.values, equations.terms, fits, self._degree, inner_tolerance)
        if step is None:
            return None
        missed, sizes = self._by_layer(step.missed), self._by_layer([abs(x) for x in step.end])
        if not all(error < self.tolerance * (1 + size) for error, size in zip(missed, sizes, strict=True)):
            return None
        added = [error + more for error, more in zip(missed, self._by_layer(step.rounded), strict=True)]
        masses = [2 * (norm(fit.series) + fit.error) for fit in fits]
        errors = self._grown(point.errors, added, masses, (2 * negative).exp())
        return Point(end, step.end, errors, point.width)

    def _negative_mass(self, fits: list[Fit]) -> arb:
        """A rate below 0 would magnify errors. That none is has not been proved, so it is bounded."""
        by_row = [arb(0)] * len(self.equations.layers)
        for term in filter(self.equations.is_within_layer, self.equations.terms):
            series, error, least = fits[term.weight]
            if series[0] + error < 0:
                raise UndefinedError("a rate is negative at these values")
            if term.sign < 0 and least < 0:
                by_row[term.row] -= 2 * least
        return max(mass.upper() for mass in by_row)

    def _crossing(self, point: Point, end: arb) -> Point:
        masses = self.equations.masses_between(point.position, end)
        if not all(mass.is_finite() for mass in masses):
            time = float(self.equations.time_of(end))
            raise UnsupportedError(f"symrel finds no bound for a rate near t = {time:.6g}")
        return self._standing_still(point, end, masses)

    def _standing_still(self, point: Point, end: arb, masses: list[arb]) -> Point:
        """The same values at a later position. `masses` bound the integrals of the weights up to it."""
        moved = [arb(0)] * len(point.values)
        within = [arb(0)] * len(point.values)
        for term in self.equations.terms:
            moved[term.column] += abs(point.values[term.row]) * masses[term.weight]
            if self.equations.is_within_layer(term):
                within[term.row] += masses[term.weight]
        growth = max(mass.upper() for mass in within).exp()
        errors = self._grown(point.errors, self._by_layer(moved), masses, growth)
        return point._replace(position=end, errors=errors)

    # Errors.

    def _by_layer(self, amounts: list[arb]) -> list[arb]:
        sums = [arb(0)] * (max(self.equations.layers) + 1)
        for layer, amount in zip(self.equations.layers, amounts, strict=True):
            sums[layer] += amount
        return sums

    def _grown(self, errors: list[arb], added: list[arb], masses: list[arb], growth: arb) -> list[arb]:
        """Over a stretch in which `masses` bound the integrals of the weights' absolute values."""
        layers = self.equations.layers
        grown: list[arb] = []
        for layer, (error, more) in enumerate(zip(errors, added, strict=True)):
            arriving = (x for x in self.equations.terms if layers[x.row] < layers[x.column] == layer)
            passed_on = sum(masses[term.weight] * grown[layers[term.row]] for term in arriving)
            grown.append((growth * (error + more + passed_on)).upper())
        return grown
