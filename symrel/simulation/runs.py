"""Measures from sample paths, for the kinds of model that are made of processes."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import islice
from random import Random
from statistics import fmean
from typing import NamedTuple, cast

from symrel import progress
from symrel.crosscheck.chain import Earnings, State, Test
from symrel.crosscheck.model import Asked
from symrel.crosscheck.process import PlainMove
from symrel.crosscheck.units import Units
from symrel.errors import LimitError, UnsupportedError
from symrel.measures.measure import Quantity, selector_parts
from symrel.simulation.paths import Paths, Stay
from symrel.simulation.simulator import BATCHES, EVENTS_PER_LONG_RUN, WARM_UP_PARTS, Simulator, Target
from symrel.simulation.ties import Ties

RUNS_IN_TIME = 10_000
SHORT_RUN = 100  # events
MOST_EVENTS = 5_000_000  # in one run
PILOT_RUNS = 5
LONG_AFTER = 200  # times the moment at which a path stops for good

_PerMove = Callable[[State, int, PlainMove], float]


class Run(NamedTuple):
    """`draw` makes one run. Of long ones, few are enough."""

    draw: Callable[[], float]
    is_long: bool = False


def _nothing(*_: object) -> float:
    return 0.0


def _in_floats(earnings: Earnings) -> tuple[Callable[[State], float], _PerMove]:
    per_time, per_move = earnings.per_time or _nothing, earnings.per_move or _nothing

    @cache
    def in_state(state: State) -> float:
        return float(per_time(state))

    @cache
    def on_move(state: State, unit: int, move: PlainMove) -> float:
        return float(per_move(state, unit, move))

    return in_state, cast(_PerMove, on_move)


def _half_square_of_difference(first: float, second: float) -> float:
    """Of two independent draws, its mean is the variance."""
    return math.inf if math.inf in (first, second) else (first - second) ** 2 / 2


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
        match asked.quantity:
            case Quantity.SURVIVING if not asked.measure.is_average:
                return self._until_failure(asked, time, gives_time=asked.is_total)
            case Quantity.TTF_VARIANCE:
                lifetime = self._until_failure(asked, time, gives_time=True).draw
                return Run(lambda: _half_square_of_difference(lifetime(), lifetime()))
            case Quantity.REACHED:
                return self._until_reached(asked, time)
            case Quantity.EARNED:
                return self._earned_until_exit(asked)
            case Quantity.HAZARD:
                raise UnsupportedError(
                    "a hazard rate cannot be simulated: ask for the reliability at two times"
                )
        return self._of_earnings(asked, time)

    def _of_earnings(self, asked: Asked, time: float) -> Run:
        earnings = self._model.earnings(asked)
        per_time, per_move = _in_floats(earnings)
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

    def _drawn_test(self, asked: Asked, per_move: _PerMove = _nothing) -> Callable[[], tuple[Test, Ties]]:
        """Draws a demand, and gives the test of its working states and the ties of a run in them."""
        weighted_tests = self._model.tests(asked)
        chances = [float(chance) for chance, _ in weighted_tests]

        def with_ties(works: Test) -> tuple[Test, Ties]:
            return works, Ties(per_move, ends_run=lambda state: not works(state))

        options = [with_ties(cache(test)) for _, test in weighted_tests]
        return lambda: self.random.choices(options, chances)[0]

    def _until_failure(self, asked: Asked, time: float, gives_time: bool) -> Run:
        """A run gives the time of the first failure, or else whether none has come by `time`."""
        drawn_test = self._drawn_test(asked)

        def draw() -> float:
            works, ties = drawn_test()
            for stay in self._path(ties, time):
                if not works(stay.state):
                    return stay.start if gives_time else 0.0
                if stay.move is None or stay.stop > time:
                    break
            return time if gives_time else 1.0

        return Run(draw)

    def _earned_until_exit(self, asked: Asked) -> Run:
        [name], inside = selector_parts(asked.selector)
        per_time, per_move = _in_floats(self._model.reward(name))
        drawn_test = self._drawn_test(asked._replace(selector=inside), per_move)

        def draw() -> float:
            (works, ties), amount = drawn_test(), 0.0
            for start, stop, state, unit, move in self._path(ties, math.inf):
                if not works(state):
                    break
                if rate := per_time(state):
                    amount += rate * (stop - start)
                if move is None:
                    break
                amount += per_move(state, unit, move)
            return amount

        return Run(draw)

    def _until_reached(self, asked: Asked, time: float) -> Run:
        targets, allowed = selector_parts(asked.selector)
        [(_, is_target)] = self._model.tests(asked._replace(selector=targets))
        is_allowed = self._model.named_states(allowed) if allowed else None

        @cache
        def is_over(state: State) -> bool:
            has_strayed = is_allowed is not None and not is_allowed(state)
            return is_target(state) or has_strayed or not any(map(is_target, self.paths.states_ahead(state)))

        def arrives(state: State, unit: int, move: PlainMove) -> float:
            return float(is_target((*state[:unit], move.target, *state[unit + 1 :])))

        ties = Ties(arrives, is_over)

        def draw() -> float:
            path = self._path(ties, time)
            last = next(stay for stay in path if is_over(stay.state) or stay.move is None or stay.stop > time)
            return float(is_target(last.state))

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
