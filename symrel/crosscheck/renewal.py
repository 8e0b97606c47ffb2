"""A chain's reward at a time, from the forward equations of its epochs and the renewal equation.

Let V_i(u) be the value at the time u after an entry i. It is what the first epoch gives, and the integral
over x of k_ij(x) V_j(u - x), where k_ij is the density of passing on to the entry j. The end of an epoch
of fixed length adds one more term. V is found panel by panel, by collocation at Gauss nodes.
"""

from collections.abc import Mapping
from heapq import heappop, heappush

import numpy as np

from symrel.crosscheck.chain import Chain, Edge, reached
from symrel.crosscheck.effort import Budget, Rough
from symrel.crosscheck.epochs import FIRST_FLOOR, FLOOR_SLACK
from symrel.crosscheck.forward import TOLERANCE, Epoch
from symrel.crosscheck.in_time import MOST_KINKS
from symrel.crosscheck.model import NoPlainMethod, Number
from symrel.crosscheck.panels import Array, Piecewise, Rule

LOWEST_FLOOR = 1e-200
PANEL_TOLERANCE = 1e-10  # of V
SAME_TIME = 1e-12  # relative
BESIDE = 1e-11  # a time that is this near to a kink is looked at from both sides
SMOOTH = 6  # a kink that so many integrals have passed over needs no panel of its own


def marched_reward(chain: Chain, time: float, is_total: bool, rule: Rule, budget: Budget) -> Rough:
    floor = FIRST_FLOOR
    while True:
        renewal = _Renewal(chain, time, is_total, floor, rule, budget)
        value, error = renewal.value()
        share = abs(value) / renewal.scale if renewal.scale else 1
        if not value and not renewal.is_cut_short:
            return Rough(0.0, 0.0)
        if share * FLOOR_SLACK >= floor or floor == LOWEST_FLOOR:
            return Rough(value, error)
        floor = max(share, LOWEST_FLOOR)


class _Kernel:
    """One epoch up to a time. `curves` are its own part of V, and then the density of each target."""

    def __init__(
        self, epoch: Epoch, time: float, is_total: bool, floor: float, rule: Rule, budget: Budget
    ) -> None:
        self.epoch, self.doubt, self.is_cut_short = epoch, 0.0, False
        self.scale = abs(epoch.gains).max() * (time if is_total else 1)  # of V, if all chances were 1
        self.kinks = [0.0, epoch.length, *epoch.kinks(0.0, time)]
        self.typical_time = time  # by which half of the chance has gone
        ends, values, total = [0.0], [], 0.0
        left = np.eye(len(epoch.region))[0]
        for step in epoch.steps(min(time, epoch.length), lambda now: floor, rule, budget):
            width = step.end - step.start
            own = total + width * rule.integrating @ step.gain if is_total else step.gain
            total += width * rule.weights @ step.gain
            ends.append(step.end)
            values.append(np.column_stack([own, step.exits]))
            left, self.doubt = step.last_chances, self.doubt + step.doubt
            if left.sum() < 0.5:
                self.typical_time = min(self.typical_time, step.end)
            if abs(left).sum() < TOLERANCE / 100 * floor:
                left, self.is_cut_short = 0 * left, bool(left.any())
                break
        amounts = [abs(float(amount)) for row in epoch.rows for amount in row.amounts[1:]]
        self.scale += max(amounts) / (1 if is_total else time)
        self.at_end: dict[int, float] = {}  # the chance of each entry, if the epoch has a fixed length
        self.gain_at_end = 0.0
        for state, row, chance in zip(epoch.region, epoch.rows, left, strict=True):
            if epoch.length <= time and chance:
                self.gain_at_end += chance * float(row.gain_on_firing)
                for target, weight, _ in row.branches if row.law else [Edge(state, 1)]:
                    self.at_end[target] = self.at_end.get(target, 0) + chance * float(weight)
        beyond = np.zeros(1 + len(epoch.targets))
        beyond[0] = total + self.gain_at_end if is_total else 0
        self.curves = Piecewise(rule, ends, values, beyond)


class _Renewal:
    def __init__(
        self, chain: Chain, time: float, is_total: bool, floor: float, rule: Rule, budget: Budget
    ) -> None:
        self._asked_time, time = time, time * (1 + 3 * BESIDE)
        self._chain, self._time, self._floor, self._rule, self._budget = chain, time, floor, rule, budget
        earning = chain.earning_states

        def stays(edge: Edge) -> bool:
            return edge.target in earning and (edge.clock_goes_on or not chain.rows[edge.target].has_memory)

        def following(entry: int) -> list[int]:
            epoch = Epoch(chain, entry, stays)
            self._kernels[entry] = kernel = _Kernel(epoch, time, is_total, floor, rule, budget)
            return [target for target in (*epoch.targets, *kernel.at_end) if target in earning]

        self._kernels: dict[int, _Kernel] = {}
        entries = list(reached(earning & chain.start.keys(), following))
        self.scale = max((kernel.scale for kernel in self._kernels.values()), default=0)
        self.is_cut_short = any(kernel.is_cut_short for kernel in self._kernels.values())
        at_random = [x for entry in entries for x in self._kernels[entry].epoch.targets if x in earning]
        if chain.has_varying_rates and (at_random or any(x.at_end for x in self._kernels.values())):
            raise NoPlainMethod("a clock starts or is due while rates change with time")
        # V is needed as a function only for the entries that can come at a random time.
        unknowns = reached(at_random, lambda entry: self._next_entries(self._kernels[entry]))
        self._columns = {entry: column for column, entry in enumerate(unknowns)}
        self._impulses = {entry: [] if is_total else self._impulses_after(entry) for entry in self._columns}
        self._ends, self._values = [0.0], list[Array]()

    def _next_entries(self, kernel: _Kernel) -> list[int]:
        return [target for target in (*kernel.epoch.targets, *kernel.at_end) if target in self._kernels]

    def _impulses_after(self, entry: int) -> list[tuple[float, float]]:
        """A rate that earns when a fixed time is due has impulses, which V leaves out: when, and how much."""
        if not any(kernel.gain_at_end for kernel in self._kernels.values()):
            return []
        return [
            (start + kernel.epoch.length, chance * kernel.gain_at_end)
            for start, later, chance in self._entries_at_fixed_times({entry: 1})
            if (kernel := self._kernels[later]).gain_at_end
        ]

    def _own_kinks(self, entry: int) -> list[float]:
        """Those of its epoch, and their images through the impulses that follow."""
        kernel = self._kernels[entry]
        delays = [delay for x in kernel.epoch.targets for delay, _ in self._impulses.get(x, ())]
        return [delay + kink for delay in (0, *delays) for kink in kernel.kinks]

    def value(self) -> Rough:
        if self._columns:
            self._solve()
        time, starts = self._asked_time, self._entries_at_fixed_times(self._chain.start)
        kinks = [start + kink for start, entry, _ in starts for kink in self._own_kinks(entry)]
        terms, gap = self._terms(starts, time), 0.0
        if any(abs(time - kink) < BESIDE * time for kink in kinks):
            before, after = (self._terms(starts, time * (1 + side * BESIDE)) for side in (-2, 2))
            terms, gap = [term / 2 for term in (*before, *after)], abs(sum(after) - sum(before))
            if gap > 1000 * BESIDE * abs(sum(terms)):
                raise NoPlainMethod("the value jumps at that time")
        kernels = self._kernels.values()
        epochs = len(terms) + sum(self._time / self._kernels[entry].typical_time for entry in self._columns)
        tolerance = (PANEL_TOLERANCE if self._columns else 0) + TOLERANCE * (1 + epochs / 100)
        size = sum(map(abs, terms)) + self._floor * self.scale
        return Rough(sum(terms), tolerance * size + gap + self.scale * sum(x.doubt for x in kernels))

    def _terms(self, starts: list[tuple[float, int, float]], time: float) -> list[float]:
        return [
            chance * self._integrals(self._kernels[entry], np.array([time - start]), time)[0][0]
            for start, entry, chance in starts
            if start <= time
        ]

    def _kinks(self) -> list[float]:
        """Of any V: those of its own epoch, added to those of each V that follows it."""
        found: dict[tuple[int, str], float] = {}
        pending = [(0, kink, entry) for entry in self._columns for kink in self._own_kinks(entry)]
        pending.sort()
        while pending:
            smoothness, kink, entry = heappop(pending)
            if kink >= self._time or smoothness > SMOOTH or (entry, f"{kink:.12g}") in found:
                continue
            found[entry, f"{kink:.12g}"] = kink
            if len(found) > MOST_KINKS:
                raise NoPlainMethod("there are too many kinks before the time")
            for earlier in self._columns:
                kernel = self._kernels[earlier]
                if entry in kernel.at_end:
                    heappush(pending, (smoothness, kink + kernel.epoch.length, earlier))
                if entry in kernel.epoch.targets:
                    for own in kernel.kinks:
                        heappush(pending, (smoothness + 1, kink + own, earlier))
        return sorted({rounded: kink for (_, rounded), kink in found.items()}.values())

    def _entries_at_fixed_times(self, first: Mapping[int, Number]) -> list[tuple[float, int, float]]:
        """The first entries, and what follows from them by fixed times alone: when, which, and how likely."""
        pending: list[tuple[float, int, float]] = []
        for entry, chance in first.items():
            heappush(pending, (0.0, entry, float(chance)))
        found = []
        while pending:
            start, entry, chance = heappop(pending)
            while pending and pending[0][1] == entry and pending[0][0] <= start * (1 + SAME_TIME):
                chance += heappop(pending)[2]
            if entry in self._kernels:
                self._budget.spend(10)
                found.append((start, entry, chance))
                kernel = self._kernels[entry]
                if (end := start + kernel.epoch.length) <= self._time:
                    for target, share in kernel.at_end.items():
                        heappush(pending, (float(f"{end:.15g}"), target, chance * share))
        return found

    def _solve(self) -> None:
        kernels = [self._kernels[entry] for entry in self._columns]
        shortest = min(kernel.typical_time for kernel in self._kernels.values() if kernel.epoch.length)
        breaks = self._kinks()
        width = shortest
        for end in [*breaks[1:], self._time]:
            while (start := self._ends[-1]) < end:
                stop = end if start + 1.01 * width >= end else start + width
                values = self._panel(kernels, start, stop)
                # An error on a narrow panel counts for little under the integral.
                errors = self._rule.roughness(values) * min(1, (stop - start) / shortest)
                sizes = np.maximum(abs(values).max(axis=0), self._floor * self.scale)
                excess = (errors / sizes).max() / PANEL_TOLERANCE
                if not excess <= 1:
                    width = (stop - start) / (16 if start in breaks else 2)
                    if width < SAME_TIME * stop:
                        raise NoPlainMethod("the renewal equation does not settle")
                    continue
                self._ends.append(stop)
                self._values.append(values)
                width *= 4 if excess < 1e-3 else 2 if excess < 0.1 else 1

    def _panel(self, kernels: list[_Kernel], start: float, stop: float) -> Array:
        """V at the nodes of a new panel, on which it also stands under the integral."""
        rule = self._rule
        times = start + (stop - start) * rule.nodes
        known = np.zeros((rule.size, len(kernels)))
        system = np.eye(known.size).reshape(*known.shape, *known.shape)
        for row, kernel in enumerate(kernels):
            known[:, row], weights = self._integrals(kernel, times, stop)
            system[:, row] -= weights
            earlier = times - kernel.epoch.length
            is_new, is_old = earlier > start, (earlier >= 0) & (earlier <= start)
            on_panel = rule.interpolating((earlier[is_new] - start) / (stop - start))
            for target, chance in kernel.at_end.items():
                if (column := self._columns.get(target)) is not None:
                    known[is_old, row] += chance * self._found(earlier[is_old])[:, column]
                    system[is_new, row, :, column] -= chance * on_panel
        self._budget.spend(known.size**3 / 1e6)
        return np.linalg.solve(system.reshape(known.size, -1), known.ravel()).reshape(known.shape)

    @property
    def _found(self) -> Piecewise:
        return Piecewise(self._rule, self._ends, self._values, np.zeros(len(self._columns)))

    def _integrals(self, kernel: _Kernel, times: Array, stop: float) -> tuple[Array, Array]:
        """At each time: what is known of V, and the weights of its values on the panel up to `stop`."""
        rule, found, start = self._rule, self._found, self._ends[-1]
        known = kernel.curves(times)[:, 0]
        weights = np.zeros((len(times), rule.size, len(self._columns)))
        passing = [
            (1 + i, self._columns[x]) for i, x in enumerate(kernel.epoch.targets) if x in self._columns
        ]
        if not passing or not kernel.epoch.length:
            return known, weights
        for curve, target in enumerate(kernel.epoch.targets, start=1):
            for delay, amount in self._impulses.get(target, ()):
                self._budget.spend(1)
                known[times > delay] += amount * kernel.curves(times[times > delay] - delay)[:, curve]
        curves, columns = map(list, zip(*passing, strict=True))
        for node, time in enumerate(times):
            cuts = np.concatenate([kernel.curves.ends, time - found.ends])
            cuts = np.unique(np.clip(cuts, 0, min(time, kernel.curves.ends[-1])))
            self._budget.spend(4 + len(cuts) / 5)
            widths = np.diff(cuts)[:, None]
            lengths = (cuts[:-1, None] + widths * rule.nodes).ravel()
            chances = kernel.curves(lengths)[:, curves] * (widths * rule.weights).reshape(-1, 1)
            earlier = time - lengths
            known[node] += (chances * found(earlier)[:, columns]).sum()
            if (is_new := earlier > start).any():
                on_panel = rule.interpolating((earlier[is_new] - start) / (stop - start))
                weights[node][:, columns] = on_panel.T @ chances[is_new]
        return known, weights
