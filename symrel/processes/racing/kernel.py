"""The periods of a process with racing clocks, as integrals of the chances within them."""

from collections.abc import Callable
from typing import NamedTuple

from symrel.algebra.expr.graph import INF, ONE, ZERO, Expr, exp, is_infinite, total
from symrel.errors import InfiniteMomentError, UnsupportedError
from symrel.laws.deterministic import Deterministic
from symrel.laws.law import Clock
from symrel.processes.process import Move, Observable, Process
from symrel.processes.racing.blocks import Block
from symrel.processes.racing.densities import SINCE_ENTRY, Densities, at
from symrel.processes.racing.timeline import Timeline
from symrel.processes.racing.unfolding import Place, Unfolded
from symrel.processes.renewal import ENDLESS, AnyPeriod, Kernel
from symrel.processes.stable_kernel import StableKernel

# The rate of a reward on a process, or with True its total, at a time.
ValueInTime = Callable[[Process, Observable, bool, Expr], Expr]


class RacingPeriod(NamedTuple):
    """As a `Period`, but `fires` is by state and clock."""

    fires: dict[tuple[int, Clock], Expr]
    stays: dict[int, Expr]

    def occurrences(self, move: Move) -> Expr:
        exposure = self.fires[move.source, move.clock] if move.clock else self.stays[move.source]
        return exposure * move.weight


class RacingKernel(Kernel):
    """With `stable`, it is in the form for floating point. Only blocks need `value_in_time`.

    A unit is replaced when its life f ends, or else at the age T:

    >>> from symrel.algebra.expr.graph import Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.evaluation.ordering import LevelOrder
    >>> from symrel.laws.general import General
    >>> from symrel.processes.racing.unfolding import unfolded
    >>> f, due = Clock("f", General("f")), Clock("due", Deterministic(Sym("T")))
    >>> unit = Process(("up", "failed", "old"), {0: ONE}, (Move(0, 1, ONE, f), Move(0, 2, ONE, due)))
    >>> kernel = RacingKernel(unfolded(unit, LevelOrder(None)), ZERO, 0, False, None)
    >>> [plain(chance) for chance in kernel.branches(0).values()], plain(kernel.duration(0))
    (['cdf(f, T)', 'survival(f, T)'], 'integral(survival(f, x), x, 0, T)')
    """

    process: Unfolded

    def __init__(
        self,
        process: Unfolded,
        variable: Expr,
        order: int,
        stable: bool,
        value_in_time: ValueInTime,
        endless: bool = False,
    ) -> None:
        super().__init__(process, variable, order, endless=endless)
        self._stable, self._value_in_time = stable, value_in_time
        self._with_one_clock = (StableKernel if stable else Kernel)(process, variable, order, endless=endless)
        self._numbers = {place: number for number, place in enumerate(process.places)}

    def duration(self, entry: int) -> Expr:
        course = self.process.courses[self.process.places[entry].entry]
        endings = [move.clock for move, outcome in course.outcomes.items() if outcome]
        if isinstance(course, Block) and all(clock == course.clock for clock in endings):
            return course.length
        if isinstance(course, Timeline) and not self._stable:
            if course.fixed_length is not None:
                return Deterministic(course.fixed_length).damped_tail(self.order, self.variable)
            if endings and all(endings) and (clock := _sole_clock(course)):
                return self._tail(clock, self.order, self.variable)
        return total(self.periods[entry].stays.values())

    def _period(self, entry: int) -> AnyPeriod:
        course = self.process.courses[self.process.places[entry].entry]
        if isinstance(course, Block):
            return self._period_of_block(course)
        if not course.ages:
            return super()._period(entry)
        if clock := _sole_clock(course):
            return self._with_one_clock.period_under(clock, entry)
        return self._period_of_race(course)

    def _period_of_race(self, timeline: Timeline) -> RacingPeriod:
        densities = Densities(timeline, self._stable)
        discount = SINCE_ENTRY**self.order * exp(-self.variable * SINCE_ENTRY)
        period = RacingPeriod({}, {})
        for state in timeline.states:
            number = self._numbers[Place(timeline.entry, state)]
            flows = densities.presence(state)
            period.stays[number] = total(densities.integral(flow.times(discount)) for flow in flows)
            if self.endless and period.stays[number] is INF:
                period.stays[number] = ENDLESS
            if is_infinite(period.stays[number]):
                raise InfiniteMomentError(
                    f"the mean time in the state '{self.process.names[number]}' is infinite"
                )
            for clock in timeline.process.running[state]:
                terms = [
                    densities.integral(flow.times(discount)) for flow in densities.firing_rate(state, clock)
                ]
                for interval, chance in densities.fixed_firings(state, clock):
                    terms.append(chance * at(discount, timeline.intervals[interval].end))
                period.fires[number, clock] = total(terms)
        return period

    def _period_of_block(self, block: Block) -> RacingPeriod:
        if self.variable is not ZERO or self.order:
            raise UnsupportedError(f"a block has only long-run values and totals: {block.overlap.cause}")

        def by_the_end(observable: Observable, accumulated: bool) -> Expr:
            return self._value_in_time(block.inner, observable, accumulated, block.length)

        period = RacingPeriod({}, {})
        is_one_state = len(block.states) == 1 and all(
            move.target == move.source for move in block.inner.moves
        )
        for state in block.states:
            number = self._numbers[Place(block.entry, state)]
            being_there = Observable({state: ONE})
            period.stays[number] = block.length if is_one_state else by_the_end(being_there, True)
            period.fires[number, block.clock] = ONE if is_one_state else by_the_end(being_there, False)
            for move in block.inner.leaving[state]:
                if move.clock and (number, move.clock) not in period.fires:
                    period.fires[number, move.clock] = by_the_end(
                        Observable(moves={move.transition: ONE}), True
                    )
        return period


def racing_kernel(
    process: Process, variable: Expr, order: int, stable: bool, value_in_time: ValueInTime, endless: bool
) -> RacingKernel:
    assert isinstance(process, Unfolded)
    return RacingKernel(process, variable, order, stable, value_in_time, endless)


def _sole_clock(timeline: Timeline) -> Clock | None:
    """One fresh clock that alone gives the same period, if there is one.

    Among fixed times that is what is left of the first one due, if its firing always ends the period.
    """
    clocks = list(timeline.ages)
    if len(clocks) == 1 and not timeline.entry.ages:
        return clocks[0]
    if not clocks or any(clock.law.fixed_time is None for clock in clocks):
        return None
    interval, *later = timeline.intervals
    if later or any(move.clock and outcome is None for move, outcome in timeline.outcomes.items()):
        return None
    return Clock(interval.firings[timeline.entry.state].name, Deterministic(interval.end))
