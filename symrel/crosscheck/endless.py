"""The transform and the long run of a chain whose rates change with time, by marching on until it settles."""

from collections.abc import Iterator
from math import inf

import numpy as np

from symrel.crosscheck.calculus import CLOSER, TREND
from symrel.crosscheck.chain import Chain
from symrel.crosscheck.effort import Budget, Rough
from symrel.crosscheck.epochs import FIRST_FLOOR, FLOOR_SLACK, LOWEST_FLOOR
from symrel.crosscheck.forward import TOLERANCE, Epoch
from symrel.crosscheck.model import NoPlainMethod
from symrel.crosscheck.panels import Rule

FAR = 1e24  # the time at which the trend of a value is read
SETTLED = 1e-8  # the most that it may move on the way there, relative


def limit_in_time(chain: Chain, power: int | None, discount: float, rule: Rule, budget: Budget) -> Rough:
    """Of the reward rate, or with a `power` of the integral of the rate times t to that power.

    With a discount, the integral is the transform of the rate.
    """
    earning = chain.earning_states
    if any(chain.rows[state].has_memory for state in earning):
        raise NoPlainMethod("a clock runs while rates change with time")
    value = error = 0.0
    for entry in earning & chain.start.keys():
        epoch = Epoch(chain, entry, lambda edge: edge.target in earning, discount)
        scale = max(abs(float(amount)) for row in epoch.rows for amount in row.amounts)
        floor = FIRST_FLOOR**2
        while True:
            part = _limit(_course(epoch, power, floor, rule, budget), is_total=power is not None)
            if power is None and not part.value:
                break
            if abs(part.value) / scale * FLOOR_SLACK >= floor or floor == LOWEST_FLOOR:
                break
            floor = max(abs(part.value) / scale, LOWEST_FLOOR)
        value += float(chain.start[entry]) * part.value
        error += part.error + TOLERANCE * (10 * abs(part.value) + floor * scale) if part.value else 0
    return Rough(value, error)


def _course(
    epoch: Epoch, power: int | None, floor: float, rule: Rule, budget: Budget
) -> Iterator[tuple[float, float]]:
    """Times with their values, until nothing is left that could earn."""
    total = 0.0

    def floor_at(now: float) -> float:
        """A small chance matters to a total as much as it lasts."""
        return floor if power is None else floor / max(now, 1) ** (1 + power)

    for step in epoch.steps(inf, floor_at, rule, budget):
        if step.doubt > TOLERANCE * floor:
            raise NoPlainMethod("a rate could not be followed")
        width = step.end - step.start
        total += width * rule.weights @ (step.gain * (step.start + width * rule.nodes) ** (power or 0))
        yield step.end, rule.at_end @ step.gain if power is None else total
        if np.abs(step.last_chances).sum() < TOLERANCE / 100 * floor_at(step.end):
            return


def _limit(course: Iterator[tuple[float, float]], is_total: bool) -> Rough:
    near = value = 0.0
    for time, value in course:
        if time < FAR / CLOSER:
            near = value
        elif time > FAR:
            if abs(value - near) <= SETTLED * abs(value):
                return Rough(value, abs(value - near))
            if abs(value) > TREND * abs(near) > 0:
                return Rough(value * inf, 0)
            if TREND * abs(value) < abs(near) and not is_total:
                return Rough(0.0, 0)
            raise NoPlainMethod("the value does not settle with time")
    return Rough(value if is_total else 0.0, 0)
