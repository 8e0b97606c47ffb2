"""Functions that are held as their values at the Gauss nodes of panels, in floating point."""

from functools import cache
from typing import Any, TypeAlias

import numpy as np
from numpy.polynomial import legendre

Array: TypeAlias = Any


class Rule:
    """For the panel from 0 to 1. The first axis of values runs over the nodes."""

    def __init__(self, size: int) -> None:
        self.size = size
        self.nodes = (legendre.leggauss(size)[0] + 1) / 2
        self._norms = np.sqrt(2 * np.arange(size) + 1)
        basis = self.basis(self.nodes)
        self.to_series = np.linalg.inv(basis)
        self.weights = self.to_series[0]
        self.at_end = self._norms @ self.to_series
        # The discontinuous Galerkin method, which damps stiff parts as Radau IIA does. See the
        # W-transformation in Hairer and Wanner, "Solving ordinary differential equations II", IV.5.
        beside = 1 / (2 * self._norms[1:] * self._norms[:-1])
        on_series = np.diag(beside, -1) - np.diag(beside, 1)
        on_series[0, 0], on_series[-1, -1] = 1 / 2, 1 / (4 * size - 2)
        self.integrating = basis @ on_series @ self.to_series

    def basis(self, points: Array) -> Array:
        """The orthonormal Legendre polynomials, along a new last axis."""
        return legendre.legvander(2 * points - 1, self.size - 1) * self._norms

    def roughness(self, values: Array) -> Array:
        """The size of the last terms of the series, which estimates what it leaves out."""
        return abs(self.to_series[-2:] @ values).max(axis=0)


@cache
def rule_of(size: int) -> Rule:
    return Rule(size)


class Piecewise:
    """Some functions on the panels between `ends`. Beyond the last they keep the values `beyond`."""

    def __init__(self, rule: Rule, ends: list[float], values: list[Array], beyond: Array) -> None:
        self._rule, self.ends, self._beyond = rule, np.array(ends), beyond
        self._series = np.array([rule.to_series @ panel for panel in values])

    def __call__(self, points: Array) -> Array:
        """A row for each point."""
        result = np.tile(self._beyond, (len(points), 1))
        inside = points <= self.ends[-1]
        if len(self._series) and inside.any():
            panels = np.maximum(np.searchsorted(self.ends, points[inside]) - 1, 0)
            shares = (points[inside] - self.ends[panels]) / np.diff(self.ends)[panels]
            result[inside] = (self._rule.basis(shares)[:, None, :] @ self._series[panels])[:, 0]
        return result
