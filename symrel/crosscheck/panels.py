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
        norms = np.sqrt(2 * np.arange(size) + 1)
        basis = legendre.legvander(2 * self.nodes - 1, size - 1) * norms  # orthonormal
        to_series = np.linalg.inv(basis)
        self.weights, self.at_end, self._last_terms = to_series[0], norms @ to_series, to_series[-2:]
        self._barycentric = 1 / (self.nodes[:, None] - self.nodes + np.eye(size)).prod(axis=1)
        # The discontinuous Galerkin method, which damps stiff parts as Radau IIA does. See the
        # W-transformation in Hairer and Wanner, "Solving ordinary differential equations II", IV.5.
        beside = 1 / (2 * norms[1:] * norms[:-1])
        on_series = np.diag(beside, -1) - np.diag(beside, 1)
        on_series[0, 0], on_series[-1, -1] = 1 / 2, 1 / (4 * size - 2)
        self.integrating = basis @ on_series @ to_series

    def interpolating(self, points: Array) -> Array:
        """For each point, the weights of the values at the nodes, by the barycentric formula."""
        distances = points[:, None] - self.nodes
        distances[distances == 0] = 1e-100
        weights = self._barycentric / distances
        return weights / (weights @ np.ones(self.size))[:, None]

    def roughness(self, values: Array) -> Array:
        """The size of the last terms of the series, which estimates what it leaves out."""
        return abs(self._last_terms @ values).max(axis=0)


@cache
def rule_of(size: int) -> Rule:
    return Rule(size)


class Piecewise:
    """Some functions on the panels between `ends`. Beyond the last they keep the values `beyond`."""

    def __init__(self, rule: Rule, ends: list[float], values: list[Array], beyond: Array) -> None:
        self._rule, self.ends, self._beyond = rule, np.array(ends), beyond
        self._values, self._widths = np.array(values), np.diff(ends)

    def __call__(self, points: Array) -> Array:
        """A row for each point."""
        result = np.tile(self._beyond, (len(points), 1))
        inside = points <= self.ends[-1]
        if len(self._values) and inside.any():
            panels = np.maximum(np.searchsorted(self.ends, points[inside]) - 1, 0)
            shares = (points[inside] - self.ends[panels]) / self._widths[panels]
            result[inside] = (self._rule.interpolating(shares)[:, None, :] @ self._values[panels])[:, 0]
        return result
