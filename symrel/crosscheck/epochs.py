"""What whole epochs earn and where they lead, from their forward equations."""

from collections import defaultdict
from math import inf
from typing import NamedTuple

import numpy as np

from symrel.crosscheck.chain import Chain, Row
from symrel.crosscheck.discounting import GAIN, Discounting, Equation
from symrel.crosscheck.effort import Budget
from symrel.crosscheck.forward import TOLERANCE, Epoch
from symrel.crosscheck.model import NoPlainMethod, Number
from symrel.crosscheck.panels import Array, Rule

# Chances are followed down to the first floor, and again down to a lower one if a result is below it.
FIRST_FLOOR, LOWEST_FLOOR = 1e-3, 1e-40
FLOOR_SLACK = 100  # so much of the tolerance may be lost before that is done
TINY = 1e-20  # an s below this acts to the first order only


class _Totals(NamedTuple):
    """Of one epoch. The arrays hold an integral, and the same with the time as a factor."""

    time: float
    outcomes: dict[int, Array]  # the chance of each next entry, and the gain under GAIN
    error: float  # relative


class MarchedDiscounting(Discounting):
    """With `to_first_order` it is right near s = 0 to the first order in s, which needs second moments."""

    def __init__(self, chain: Chain, rule: Rule, budget: Budget, to_first_order: bool) -> None:
        super().__init__(chain)
        self._rule, self._budget, self._to_first_order = rule, budget, to_first_order
        self._totals: dict[tuple[int, float], _Totals] = {}

    @property
    def error(self) -> float:
        """Of what it has been asked so far, relative to a result in which nothing cancels."""
        return 2 * max((totals.error for totals in self._totals.values()), default=0)

    def equation_with_clock(self, entry: int, s: Number) -> Equation:
        mp = self._chain.mp
        if mp.im(s) or mp.re(s) < 0:
            raise NoPlainMethod("the forward equations are solved for a positive s only")
        discount = float(s) if s > TINY else 0.0
        if (entry, discount) not in self._totals:
            epoch = Epoch(self._chain, entry, lambda edge: edge.clock_goes_on, discount)
            self._totals[entry, discount] = self._closely(epoch)
        time, outcomes, _ = self._totals[entry, discount]
        slope = s if self._to_first_order and not discount else mp.zero
        equation = {key: float(total) - slope * float(timed) for key, (total, timed) in outcomes.items()}
        # The chances and what the discount takes must sum to 1 far below the rounding of floats.
        chances = mp.fsum(chance for key, chance in equation.items() if key != GAIN)
        scale = (1 - s * time) / chances if chances > 0.5 else 1
        return {key: weight * (1 if key == GAIN else scale) for key, weight in equation.items()}

    def _closely(self, epoch: Epoch) -> _Totals:
        floor = FIRST_FLOOR
        while True:
            time, outcomes, doubt = self._integrals(epoch, floor)
            sizes = [abs(total) for key, (total, _) in outcomes.items() if key != GAIN]
            if largest_gain := max(_largest_gain(row, time) for row in epoch.rows):
                sizes.append(abs(outcomes[GAIN][0]) / largest_gain)
            least = min(sizes, default=1)
            if least * FLOOR_SLACK >= floor or floor == LOWEST_FLOOR:
                break
            floor = max(least, LOWEST_FLOOR)
        least = min((size for size in sizes if size > LOWEST_FLOOR), default=1)
        return _Totals(time, outcomes, TOLERANCE + (TOLERANCE * floor + doubt) / least)

    def _integrals(self, epoch: Epoch, floor: float) -> tuple[float, dict[int, Array], float]:
        """The mean length of the epoch, its outcomes, and the chance that could not be followed."""
        rule, power = self._rule, 2 if self._to_first_order else 1
        time = doubt = 0.0
        totals = np.zeros((2, 1 + len(epoch.targets)))
        left = np.eye(len(epoch.region))[0]

        def floor_at(now: float) -> float:
            """A small chance matters to the mean length as much as it lasts."""
            return floor * min(1, 8 * time / now) ** power if time else floor

        for step in epoch.steps(epoch.length, floor_at, rule, self._budget):
            width = step.end - step.start
            weights = width * rule.weights * np.array([np.ones(rule.size), step.start + width * rule.nodes])
            totals += weights @ np.column_stack([step.gain, step.exits])
            time += weights[0] @ step.chances.sum(axis=1)
            left, doubt = step.last_chances, doubt + step.doubt
            if abs(left).sum() < TOLERANCE / 100 * floor_at(step.end):
                left = 0 * left
                break
        outcomes: dict[int, Array] = defaultdict(lambda: np.zeros(2))
        outcomes.update(zip([GAIN, *epoch.targets], totals.T, strict=True))
        if epoch.length < inf:
            for row, chance in zip(epoch.rows, left, strict=True):
                at_end = chance * np.array([1, epoch.length])
                outcomes[GAIN] += at_end * float(row.gain_on_firing)
                for edge in row.branches:
                    outcomes[edge.target] += at_end * float(edge.weight)
        return float(time), outcomes, doubt


def _largest_gain(row: Row, time: float) -> float:
    """What the state could earn in an epoch of that length."""
    per_time, *per_move = (abs(float(amount)) for amount in row.amounts)
    return max(per_time * time, *per_move)
