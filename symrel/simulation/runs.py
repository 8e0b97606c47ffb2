"""Measures from sample paths, for the kinds of model that are made of processes."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import islice
from random import Random
from statistics import fmean
from typing import NamedTuple

from symrel import progress
from symrel.crosscheck.chain import State
from symrel.crosscheck.model import Asked
from symrel.crosscheck.process import PlainMove
from symrel.crosscheck.units import Units
from symrel.errors import LimitError, UnsupportedError
from symrel.measures.measure import Quantity
from symrel.simulation.paths import Paths, Stay
from symrel.simulation.simulator import BATCHES, EVENTS_PER_LONG_RUN, WARM_UP_PARTS, Simulator, Target
from symrel.simulation.ties import Ties

RUNS_IN_TIME = 10_000
SHORT_RUN = 100  # events
MOST_EVENTS = 5_000_000  # in one run
PILOT_RUNS = 5
LONG_AFTER = 200  # times the moment at which a path stops for good


class Run(NamedTuple):
    """`draw` makes one run. Of long ones, few are enough."""

    draw: Callable[[], float]
    is_long: bool = False


class PathSimulator(Simulator):
    def __init__(self, model: Units, random: Random, horizon: float | None) -> None:
        self._model, self.random = model, random
        self.paths = Paths(model.processes, random)
        self._given_horizon = horizon

    def batch_means(self, targets: Sequence[Target], runs: int | None) -> dict[Target, list[float]]:
        """Each target has runs of its own, so their batches are independent."""
        batches = min(runs or BATCHES, BATCHES)
        means: dict[Target, list[float]] = {}
        for target in targets:
            run = self.run_for(target.asked, target.time)
            total_runs = runs or (BATCHES if run.is_long else RUNS_IN_TIME)
            runs_a_batch = math.ceil(total_runs / batches)
            means[target] = []
            for batch in range(batches):
                progress.advance(f"simulating {target.asked.measure.name}", batch, batches)
                means[target].append(fmean(run.draw() for _ in range(runs_a_batch)))
        return means

    def run_for(self, asked: Asked, time: float) -> Run:
        if asked.quantity is Quantity.SURVIVING and not asked.measure.is_average:
            return self._until_failure(asked, time)
        earnings = self._model.earnings(asked)

        @cache
        def per_time(state: State) -> float:
            return float(earnings.per_time(state)) if earnings.per_time else 0.0

        @cache
        def per_move(state: State, unit: int, move: PlainMove) -> float:
            return float(earnings.per_move(state, unit, move)) if earnings.per_move else 0.0

        ties = Ties(per_move)

        def earned(begin: float, end: float, redrawing: bool = False) -> float:
            amount = 0.0
            for start, stop, state, unit, move in self._path(ties, end):
                if redrawing:
                    state = self.paths.redrawn(state)
                if stop > begin and (rate := per_time(state)):
                    amount += rate * (min(stop, end) - max(start, begin))
                if move is None or stop > end:
                    break
                if earnings.per_move and stop >= begin:
                    amount += per_move(state, unit, move)
            return amount

        def long_run_rate() -> float:
            counted_time = (1 - 1 / WARM_UP_PARTS) * self._horizon
            return earned(self._horizon / WARM_UP_PARTS, self._horizon, redrawing=True) / counted_time

        if asked.is_total and not asked.measure.is_average:
            return Run(lambda: earned(0.0, time))
        if time == math.inf and self.paths.have_varying_rates:
            return Run(lambda: per_time(self._last_state(ties)))
        if time == math.inf:
            # Runs that soon end are cheap, and only many of them show the rare endings.
            return Run(long_run_rate, is_long=self._goes_on_for_long())
        if asked.measure.is_average and time:
            return Run(lambda: earned(0.0, time) / time)
        if earnings.per_move:
            raise UnsupportedError(
                "a rate of events at one instant cannot be simulated: ask for their total by that time"
            )
        return Run(lambda: per_time(next(stay.state for stay in self._path(ties, time) if stay.stop > time)))

    def _until_failure(self, asked: Asked, time: float) -> Run:
        """A run gives the time of the first failure for a total, and else whether none has come by `time`."""
        weighted_tests = self._model.tests(asked)
        chances = [float(chance) for chance, _ in weighted_tests]
        tests = [cache(test) for _, test in weighted_tests]

        ties = {works: Ties(ends_run=lambda state, works=works: not works(state)) for works in tests}

        def draw() -> float:
            [works] = self.random.choices(tests, chances)
            for stay in self._path(ties[works], time):
                if not works(stay.state):
                    return stay.start if asked.is_total else 0.0
                if stay.move is None or stay.stop > time:
                    break
            return time if asked.is_total else 1.0

        return Run(draw)

    def _last_state(self, ties: Ties) -> State:
        """Under rates that change, no stretch of a path need be like the long run, unless it ends."""
        *_, last = islice(self.paths.draw(ties=ties), EVENTS_PER_LONG_RUN)
        if last.move is not None:
            raise UnsupportedError(
                "with rates that change with time, the long run can be simulated only if every path comes"
                " to rest: ask for the measure at a time, as in availability(100)"
            )
        return last.state

    def _path(self, ties: Ties, latest: float) -> Iterator[Stay]:
        yield from islice(self.paths.draw(ties=ties, latest=latest), MOST_EVENTS)
        raise LimitError(
            f"one run passed the limit of {MOST_EVENTS:,} events: the event is too rare to simulate, or never"
            " comes"
        )

    def _pilot(self, events: int) -> list[Stay]:
        return list(islice(self.paths.draw(), events))

    def _goes_on_for_long(self) -> bool:
        return any(len(self._pilot(SHORT_RUN)) == SHORT_RUN for _ in range(PILOT_RUNS))

    @cached_property
    def _horizon(self) -> float:
        """The time that `EVENTS_PER_LONG_RUN` events take; if runs end before that, long after they do."""
        if self._given_horizon:
            return self._given_horizon
        last_stays = [self._pilot(EVENTS_PER_LONG_RUN)[-1] for _ in range(PILOT_RUNS)]
        return max(stay.start if stay.move else stay.start * LONG_AFTER for stay in last_stays) or 1.0
