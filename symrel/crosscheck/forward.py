"""The forward equations of one epoch, integrated step by step in floating point.

A clock acts through its hazard, so ageing clocks and rates in time are one and the same thing here.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from symrel.crosscheck.chain import Chain, Edge, Wait, reached
from symrel.crosscheck.effort import Budget
from symrel.crosscheck.hazards import Hazard
from symrel.crosscheck.model import NoPlainMethod
from symrel.crosscheck.panels import Array, Rule

TOLERANCE = 1e-12  # of one step, relative
NARROWEST = 1e-13  # step, relative to the time
FIRST_STEP = 2.0**-10  # relative to the shortest time that the model shows
SMALLEST, LARGEST = 1e-250, 1e100  # of times and of rates
STIFF = 100  # moves in one step
LARGEST_BLOCK = 64  # states that lead to each other


class Step(NamedTuple):
    """The arrays have a row for each node of the step."""

    start: float
    end: float
    chances: Array  # of the states of the region
    gain: Array  # per unit of time
    exits: Array  # the rate of passing to each target
    last_chances: Array  # at the end of the step
    doubt: float  # a chance that could not be followed to the tolerance


class Epoch:
    """The states that follow an entry by edges that `stay`, and the `targets` of their other edges.

    All is lost at the rate `discount` too.
    """

    def __init__(self, chain: Chain, entry: int, stays: Callable[[Edge], bool], discount: float = 0) -> None:
        rows = chain.rows
        self.region = list(reached([entry], lambda i: (edge.target for edge in rows[i].moves if stays(edge))))
        self.rows = [rows[state] for state in self.region]
        wait = rows[entry].law
        self.length = float(wait.length) if isinstance(wait, Wait) else inf
        self._paces = list(dict.fromkeys(paced.pace for row in self.rows for paced in row.paced))
        self._discount = discount
        self.gains = np.array([float(row.gain) for row in self.rows])
        # Each edge with its source, its amount, and the column of its pace, where column 0 holds 1.
        listed = [(i, edge, 0, 0) for i, row in enumerate(self.rows) for edge in row.edges]
        listed += [
            (i, edge, amount, 1 + self._paces.index(pace))
            for i, row in enumerate(self.rows)
            for edge, pace, amount in row.paced
        ]
        edges = [edge for _, edge, _, _ in listed]
        self.targets = list(dict.fromkeys(edge.target for edge in edges if not stays(edge)))
        self._sources = np.array([source for source, _, _, _ in listed], dtype=int)
        self._amounts = np.array([float(amount) for _, _, amount, _ in listed])
        self._columns = np.array([column for _, _, _, column in listed], dtype=int)
        self._weights = np.array([float(edge.weight) for edge in edges])
        position = {state: i for i, state in enumerate(self.region)}
        self._ends = np.array([position[edge.target] if stays(edge) else -1 for edge in edges], dtype=int)
        self._exits = np.zeros((len(edges), len(self.targets)))
        for number, edge in enumerate(edges):
            if not stays(edge):
                self._exits[number, self.targets.index(edge.target)] = 1
        self._blocks = [_Block(states, self._sources, self._ends) for states in self._components()]
        if not np.all(self._weights > SMALLEST) or not np.all(self._weights < LARGEST):
            raise NoPlainMethod("a rate is beyond floating point")

    def _components(self) -> list[Array]:
        """The sets of states that lead to each other, each after those that lead to it."""
        size, inner = len(self.region), self._ends >= 0
        leads = np.eye(size, dtype=np.float32)
        leads[self._sources[inner], self._ends[inner]] = 1
        for _ in range(size.bit_length()):
            leads = np.minimum(leads @ leads, 1)
        first_mates = (leads * leads.T).argmax(axis=0)
        firsts = sorted(set(first_mates), key=lambda state: leads[:, state].sum())
        return [np.flatnonzero(first_mates == first) for first in firsts]

    def steps(
        self, end: float, floor: Callable[[float], float], rule: Rule, budget: Budget
    ) -> Iterator[Step]:
        """Up to the end. At each time, chances below the `floor` are followed only as closely as that."""
        start, chances = 0.0, np.eye(len(self.region))[0]
        fastest = max(self._weights.max(initial=1), self._discount)
        width = 2.0 ** np.floor(np.log2(FIRST_STEP * min(end, 1 / fastest))) if end else 0
        while start < end:
            if start > LARGEST or width < SMALLEST:
                raise NoPlainMethod("the forward equations do not settle")
            stop = self._next_stop(start, min(start + width, end))
            first_node = float(start + (stop - start) * rule.nodes[0])
            budget.spend(rule.size * sum(pace.work_at(first_node) for pace in self._paces))
            budget.spend(2 + sum(block.work for block in self._blocks))
            step, flows = self._step(start, stop, chances, rule)
            followed = np.hstack([step.chances, (stop - start) * flows])
            errors, sizes = rule.roughness(followed), abs(followed).max(axis=0)
            excess = (errors / np.maximum(sizes, floor(stop))).max() / TOLERANCE
            if not np.isfinite(excess):
                raise NoPlainMethod("a rate is beyond floating point")
            if excess > 1 and stop - start > NARROWEST * stop:
                width = (stop - start) / (2 if start else 64)
                continue
            yield step._replace(doubt=step.doubt + errors.max()) if excess > 1 else step
            start, chances = stop, step.last_chances
            width = min(
                width * (4 if excess < 0.003 else 2 if excess < 0.1 or width < start / 64 else 1), 3 * start
            )

    def kinks(self, low: float, high: float) -> list[float]:
        return [time for pace in self._paces for time in pace.kinks(low, high)]

    def _next_stop(self, start: float, stop: float) -> float:
        return min(self.kinks(start * (1 + NARROWEST / 100), stop), default=stop)

    def _step(self, start: float, stop: float, before: Array, rule: Rule) -> tuple[Step, Array]:
        """With the flow along each edge."""
        width = stop - start
        times = (start + width * rule.nodes).tolist()
        paces = np.array([[1.0, *(pace(time) for pace in self._paces)] for time in times])
        is_hazard = np.array([False, *(isinstance(pace, Hazard) for pace in self._paces)])
        if not np.all(paces[:, ~is_hazard] < LARGEST):
            raise NoPlainMethod("a rate is beyond floating point")
        # A clock that is past its longest time leaves nothing but rounding in the states where it runs.
        is_spent = np.isinf(paces[0]) & is_hazard
        spent_states = np.unique(self._sources[is_spent[self._columns]])
        doubt, before = abs(before[spent_states]).sum(), before.copy()
        before[spent_states], paces[:, is_spent] = 0, 0
        rates = np.minimum(paces[:, self._columns], LARGEST) * self._weights
        chances = np.zeros((rule.size, len(self.region)))
        with np.errstate(all="ignore"):
            for block in self._blocks:
                block.solve(chances, before, width * rates, width * self._discount, rule)
            flows = chances[:, self._sources] * rates
            gain = chances @ self.gains + flows @ self._amounts
            return Step(start, stop, chances, gain, flows @ self._exits, rule.at_end @ chances, doubt), flows


class _Block:
    """States that lead to each other, with the edges that touch them."""

    def __init__(self, states: Array, sources: Array, ends: Array) -> None:
        if len(states) > LARGEST_BLOCK:
            raise NoPlainMethod("too many states lead to each other while rates change")
        self._states = states
        self.work = 1 + len(states) ** 2 / 4 + len(states) ** 3 / 200
        leaves, enters = sources[:, None] == states, ends[:, None] == states
        is_own = leaves.any(axis=1)
        self._feeding = np.flatnonzero(enters.any(axis=1) & ~is_own)
        self._feeders, self._fed = sources[self._feeding], enters[self._feeding].astype(float)
        self._own = np.flatnonzero(is_own)
        self._leaves = leaves[self._own].astype(float)
        self._changes = enters[self._own] - self._leaves
        self._leaks = self._leaves * ~enters[self._own].any(axis=1, keepdims=True)

    def solve(self, chances: Array, before: Array, rates: Array, discount: float, rule: Rule) -> None:
        """Fill in the chances of these states. The rates are per length of the step."""
        size, nodes, start = len(self._states), rule.size, before[self._states]
        known = start + rule.integrating @ ((chances[:, self._feeders] * rates[:, self._feeding]) @ self._fed)
        own = rates[:, self._own]
        # By node, then by the state that changes, then by the state whose chance does it.
        slopes = (self._changes.T * own[:, None, :]) @ self._leaves - discount * np.eye(size)
        kept, expected = np.eye(size), np.ones(size)
        if size > 1 and own.max() > STIFF:
            # Fast moves cancel in the total, so its equation takes the place of the likeliest state's.
            likeliest, expected = start.argmax(), abs(start) + 1 / LARGEST
            kept[likeliest], known[:, likeliest] = 1, known.sum(axis=1)
            slopes[:, likeliest] = -own @ self._leaks - discount
        system = -np.einsum("ab,bij->aibj", rule.integrating, slopes)
        system[np.arange(nodes), :, np.arange(nodes), :] += kept
        system = system.reshape(nodes * size, -1)
        scale = abs(system) @ np.tile(expected, nodes)  # so that pivots go by the sizes of the terms
        system, known = system / scale[:, None], known.ravel() / scale
        solution = np.linalg.solve(system, known)
        if size > 1:  # one refinement makes the small chances as accurate as the large
            solution += np.linalg.solve(system, known - system @ solution)
        chances[:, self._states] = solution.reshape(nodes, size)
