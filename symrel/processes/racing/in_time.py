"""Closed forms in time, where no period can recur.

From the entry i a reward is F_i(t) = M_i(t) + the sum over j of the integral of F_j(t - u) dQ_ij(u).
M_i is what the period itself gives, and Q_ij the distribution of the time at which it leads to j. Without
a cycle among the entries, these renewal equations are solved by substitution.
"""

from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter

from symrel.algebra.expr.graph import INF, ZERO, Cases, Expr, T, total
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.walk import postorder, substitute
from symrel.evaluation.ordering import LevelOrder
from symrel.processes.process import Move, Observable, Process
from symrel.processes.racing.densities import SINCE_ENTRY, Densities, Flow, at
from symrel.processes.racing.ties import require_one_outcome
from symrel.processes.racing.timeline import Entry, Timeline
from symrel.processes.racing.unfolding import courses_of

MOST_STATES = 200
MOST_PERIODS = 12
DEEPEST_INTEGRAL = 2  # numeric inversion is quicker than a deeper one


class RenewalEquations:
    """`periods` has those that can earn, each after all that it leads to."""

    def __init__(
        self, process: Process, observable: Observable, accumulated: bool, periods: dict[Entry, Densities]
    ) -> None:
        self.process, self.observable, self.accumulated, self.periods = (
            process,
            observable,
            accumulated,
            periods,
        )

    def solution(self) -> Expr | None:
        """None if it would be too deeply nested to be of use.

        One unit with any life has its survival function as its reliability:

        >>> from symrel.algebra.expr.graph import ONE
        >>> from symrel.algebra.expr.printing import plain
        >>> from symrel.laws.general import General
        >>> from symrel.laws.law import Clock
        >>> unit = Process(("up", "down"), {0: ONE}, (Move(0, 1, ONE, Clock("f", General("f"))),))
        >>> plain(renewal_equations(unit, Observable({0: ONE}), False, LevelOrder(None), False).solution())
        'survival(f, t)'
        """
        values: dict[Entry, Expr] = {}
        for entry, densities in self.periods.items():
            onward = [_convolution(densities, move, values[later]) for move, later in self.exits(entry)]
            values[entry] = total([self.own_value(entry), *onward])
            if _depth_of_integrals(values[entry]) > DEEPEST_INTEGRAL:
                return None
        return total(chance * values.get(Entry(state), ZERO) for state, chance in self.process.start.items())

    def exits(self, entry: Entry) -> Iterator[tuple[Move, Entry]]:
        """The moves to periods that can earn."""
        timeline = self.periods[entry].timeline
        for move in timeline.possible_moves:
            later = timeline.outcomes[move]
            if later in self.periods:
                yield move, later

    def own_value(self, entry: Entry) -> Expr:
        """M_i(t)."""
        densities = self.periods[entry]
        flows = reward_flows(densities, self.observable)
        if not self.accumulated:
            return rate_in_pieces(densities, flows)
        amounts = [(move, self.observable.of_move(move)) for move in densities.timeline.possible_moves]
        return accumulation(densities, flows, fixed_jumps(densities, amounts))


def renewal_equations(
    process: Process, observable: Observable, accumulated: bool, order: LevelOrder, stable: bool
) -> RenewalEquations | None:
    """None if a period can recur, or if there are too many."""
    if len(process.reachable) > MOST_STATES:
        return None
    earning = process.earning_states(observable)
    timelines = {}
    for entry, course in courses_of(process, order, until_a_clock_starts=True).items():
        if not isinstance(course, Timeline):
            return None
        require_one_outcome(process, course.ties, observable)
        if entry.state in earning:
            timelines[entry] = course
    if len(timelines) > MOST_PERIODS or (not accumulated and _earns_at_fixed_times(process, observable)):
        return None
    successors = {
        entry: [later for later in timeline.outcomes.values() if later in timelines]
        for entry, timeline in timelines.items()
    }
    try:
        last_first = list(TopologicalSorter(successors).static_order())
    except CycleError:
        return None
    periods = {entry: Densities(timelines[entry], stable) for entry in last_first}
    return RenewalEquations(process, observable, accumulated, periods)


def _earns_at_fixed_times(process: Process, observable: Observable) -> bool:
    """Then its rate may have an impulse, which no function shows."""
    return any(
        move.clock and move.clock.law.fixed_time is not None and observable.of_move(move) is not ZERO
        for move in process.moves
    )


def reward_flows(densities: Densities, observable: Observable) -> list[Flow]:
    """The rate at which a period earns, apart from what its fixed times bring."""
    flows: list[Flow] = []
    for state in densities.timeline.states:
        if (amount := observable.of_state(state)) is not ZERO:
            flows += [flow.times(amount) for flow in densities.presence(state)]
    for move in densities.timeline.possible_moves:
        if (amount := observable.of_move(move)) is not ZERO:
            flows += [flow.times(amount) for flow in densities.rate_of(move)]
    return flows


def fixed_jumps(densities: Densities, amounts: Iterable[tuple[Move, Expr]]) -> list[Expr]:
    """What these moves bring at the end of each interval. An amount may depend on the time of its move."""
    intervals = densities.timeline.intervals
    jumps: list[Expr] = [ZERO for _ in intervals]
    for move, amount in amounts:
        for number, chance in densities.fixed_firings(move.source, move.clock) if amount is not ZERO else ():
            jumps[number] += move.weight * chance * at(amount, intervals[number].end)
    return jumps


def rate_in_pieces(densities: Densities, flows: Sequence[Flow], within: bool = False) -> Expr:
    """The sum of the flows, as a function of t. With `within`, t is known to come before the period's end."""
    formulas: list[Expr] = [ZERO for _ in range(len(densities.timeline.intervals) + 1)]
    for flow in flows:
        formulas[flow.interval] += at(densities.value(flow), T)
    if within:
        formulas[-1] = formulas[-2]
    return _in_pieces(densities.timeline, formulas)


def accumulation(densities: Densities, flows: Sequence[Flow], jumps: Sequence[Expr]) -> Expr:
    """The integral of the flows up to t, with the `jumps` at the ends of the intervals."""
    formulas = []
    so_far: Expr = ZERO
    for number, interval in enumerate(densities.timeline.intervals):
        own = [flow for flow in flows if flow.interval == number]
        formulas.append(so_far + total(densities.integral(flow, until=T) for flow in own))
        if interval.end is not INF:
            so_far += total(map(densities.integral, own)) + jumps[number]
    return _in_pieces(densities.timeline, [*formulas, so_far])


def _convolution(densities: Densities, move: Move, later_value: Expr) -> Expr:
    """The integral of F(t - u) dQ(u), for one move."""
    time = fresh_variable()
    delayed = substitute(later_value, {T.name: time - SINCE_ENTRY})
    jumps = fixed_jumps(densities, [(move, delayed)])
    flows = [flow.times(delayed) for flow in densities.rate_of(move)]
    return substitute(accumulation(densities, flows, jumps), {time.name: T})


def _in_pieces(timeline: Timeline, formulas: list[Expr]) -> Expr:
    """From one formula for each interval, and one for the time after. At a break the later one holds."""
    *within, value = formulas
    for interval, earlier in zip(reversed(timeline.intervals), reversed(within), strict=True):
        if interval.end is INF:
            value = earlier
        elif interval.end is not interval.start and earlier is not value:
            value = Cases(T - interval.end, earlier, value, value)
    return value


def _depth_of_integrals(expr: Expr) -> int:
    depths: dict[Expr, int] = {}
    for node in postorder([expr]):
        depths[node] = max((depths[arg] for arg in node.args), default=0) + isinstance(node, Integral)
    return depths[expr]
