"""The chances within one period, as functions of the time u since its entry.

No clock starts in a period, so the set of running clocks only shrinks. Write the chance of the state k as

    P_k(u) = h_k(u) times the product of S_c(u) over the clocks c that run in k,

with S_c the survival function of c. Between states with the same clocks h follows exp(Q u), where Q holds the
exponential rates. A move that stops clocks feeds h of its target with its rate, or with the density of the
clock that fires, times the survival functions of the others that stop. So each h is a convolution of
those of states with more clocks, and it is found interval by interval.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from symrel.algebra.analysis.integration import integrate
from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.expr import walk
from symrel.algebra.expr.graph import INF, ONE, ZERO, Expr, Sym, exp, mul, total
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.network import Network, transient
from symrel.algebra.linear.lumping import lumped
from symrel.laws.law import AGE, Clock
from symrel.processes.process import Move
from symrel.processes.racing.timeline import Timeline

SINCE_ENTRY = Sym("time since the entry")


def at(function: Expr, time: Expr) -> Expr:
    """A function of `SINCE_ENTRY`, at that time."""
    return walk.substitute(function, {SINCE_ENTRY.name: time})


class Flow(NamedTuple):
    """`factor` within the interval of this number, times the density of the `clock` if it has one."""

    interval: int
    factor: Expr
    clock: Clock | None = None

    def times(self, weight: Expr) -> "Flow":
        return self._replace(factor=weight * self.factor)


class Densities:
    """With `stable`, integrals of positive functions stay as they are, since closed forms can cancel.

    A spare is in use after its partner's life f, until the repair g ends. So it is ready again at u
    with the chance that f has not fired and g has:

    >>> from symrel.algebra.expr.graph import T
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.evaluation.ordering import LevelOrder
    >>> from symrel.laws.general import General
    >>> from symrel.processes.process import Process
    >>> from symrel.processes.racing.timeline import Entry
    >>> f, g = Clock("f", General("f")), Clock("g", General("g"))
    >>> moves = Move(0, 1, ONE, f), Move(1, 0, ONE, g), Move(1, 2, ONE, f)
    >>> standby = Process(("spare", "repairing", "down"), {0: ONE}, moves)
    >>> densities = Densities(Timeline(standby, Entry(1), LevelOrder(None)), stable=False)
    >>> [plain(at(densities.value(flow), T)) for flow in densities.presence(0)]
    ['cdf(g, t)*survival(f, t)']
    """

    def __init__(self, timeline: Timeline, stable: bool) -> None:
        self.timeline, self._stable = timeline, stable
        self._process, self._intervals = timeline.process, timeline.intervals
        self._within = [move for move in timeline.possible_moves if self._is_within(move)]
        self._vertices = {state: vertex for vertex, state in enumerate(timeline.states)}
        # h by interval and state: within the interval, and just after its end.
        self._weights: dict[tuple[int, int], Expr] = {}
        self._final_weights: dict[tuple[int, int], Expr] = {}

    def presence(self, state: int) -> list[Flow]:
        """The chance of being in the state."""
        clocks = self._process.running[state]
        return [
            Flow(number, self._weight(number, state) * self._survival(number, clocks, SINCE_ENTRY))
            for number in self._intervals_in(state)
        ]

    def firing_rate(self, state: int, clock: Clock) -> list[Flow]:
        """The density of the time at which the clock fires in the state."""
        others = [other for other in self._process.running[state] if other != clock]
        return [
            Flow(number, self._weight(number, state) * self._survival(number, others, SINCE_ENTRY), clock)
            for number in self._intervals_in(state)
            if self._density(number, clock) is not ZERO
        ]

    def rate_of(self, move: Move) -> list[Flow]:
        """Of a move that comes at a random time."""
        flows = self.firing_rate(move.source, move.clock) if move.clock else self.presence(move.source)
        return [flow.times(move.weight) for flow in flows]

    def fixed_firings(self, state: int, clock: Clock | None) -> Iterator[tuple[int, Expr]]:
        """If a fixed time fires in the state: the interval that this ends, and the chance of it."""
        for number, interval in enumerate(self._intervals):
            if clock and interval.firings.get(state) == clock:
                survival = self._survival(number, self._process.running[state], interval.end)
                yield number, self._final_weight(number, state) * survival

    def value(self, flow: Flow) -> Expr:
        return flow.factor * self._density(flow.interval, flow.clock) if flow.clock else flow.factor

    def integral(self, flow: Flow, until: Expr | None = None) -> Expr:
        """From the start of its interval, by default to the end."""
        interval = self._intervals[flow.interval]
        until = interval.end if until is None else until
        if not walk.mentions(flow.factor, SINCE_ENTRY):
            if flow.clock:
                return flow.factor * self._chance_of_firing(flow.interval, flow.clock, until)
            if until is not INF:
                return flow.factor * (until - interval.start)
        variable = fresh_variable()
        body = at(self.value(flow), variable)
        if self._stable:
            return integral(body, variable, interval.start, until)
        return integrate(closed_form(body), variable, interval.start, until)

    def _intervals_in(self, state: int) -> list[int]:
        return [
            number
            for number, interval in enumerate(self._intervals)
            if state in interval.states and interval.end is not interval.start
        ]

    # The laws, given that each clock has reached its age at the entry.

    def _given_age(self, clock: Clock, formula: Expr, time: Expr) -> Expr:
        age = self.timeline.ages[clock]
        if age is ZERO:
            return walk.replace(formula, AGE, time)
        at_entry = clock.law.pieces[self._intervals[0].pieces[clock]].survival
        return walk.replace(formula, AGE, time + age) / walk.replace(at_entry, AGE, age)

    def _survival(self, number: int, clocks: Iterable[Clock], time: Expr) -> Expr:
        """Of all the clocks, within an interval or at its ends. A fixed time has not fired yet."""
        if time is ZERO:
            return ONE
        pieces = self._intervals[number].pieces
        return mul(
            *(self._given_age(clock, clock.law.pieces[pieces[clock]].survival, time) for clock in clocks)
        )

    def _density(self, number: int, clock: Clock) -> Expr:
        piece = clock.law.pieces[self._intervals[number].pieces[clock]]
        return self._given_age(clock, piece.density, SINCE_ENTRY)

    def _chance_of_firing(self, number: int, clock: Clock, until: Expr) -> Expr:
        start = self._intervals[number].start
        if until is INF:
            return self._survival(number, [clock], start)
        if clock.law.is_general and start is ZERO and self.timeline.ages[clock] is ZERO:
            return clock.law.cdf(until)
        return self._survival(number, [clock], start) - self._survival(number, [clock], until)

    # The functions h.

    def _weight(self, number: int, state: int) -> Expr:
        if (number, state) not in self._weights:
            self._weights[number, state] = total(self._terms_of_weight(number, state))
        return self._weights[number, state]

    def _terms_of_weight(self, number: int, state: int) -> Iterator[Expr]:
        interval = self._intervals[number]
        if interval.end is interval.start:
            yield self._initial_weight(number, state)
            return
        feeding = {self.timeline.states[vertex] for vertex in self._chain.reaching([self._vertices[state]])}
        later = fresh_variable()  # stands for u, while `SINCE_ENTRY` is the time of the inflow
        for source in interval.states:
            if source not in feeding:
                continue
            initial, inflows = self._initial_weight(number, source), self._inflows(number, source)
            passage = ZERO if initial is ZERO and not inflows else self._passage(source, state)
            yield initial * at(passage, SINCE_ENTRY - interval.start)
            for inflow in inflows:
                convolution = self.integral(inflow.times(at(passage, later - SINCE_ENTRY)), until=later)
                yield walk.substitute(convolution, {later.name: SINCE_ENTRY})

    def _initial_weight(self, number: int, state: int) -> Expr:
        if number == 0:
            return ONE if state == self.timeline.entry.state else ZERO
        return (
            self._final_weight(number - 1, state) if state in self._intervals[number - 1].survivors else ZERO
        )

    def _final_weight(self, number: int, state: int) -> Expr:
        """With what the fixed times that fire at the end of the interval bring."""
        if (number, state) not in self._final_weights:
            interval = self._intervals[number]
            terms = [at(self._weight(number, state), interval.end)] if state in interval.states else []
            for move in self._within:
                if move.target == state and move.clock and interval.firings.get(move.source) == move.clock:
                    stopping = self._survival(number, self._stopped_by(move), interval.end)
                    terms.append(self._final_weight(number, move.source) * move.weight * stopping)
            self._final_weights[number, state] = total(terms)
        return self._final_weights[number, state]

    def _inflows(self, number: int, state: int) -> list[Flow]:
        """From the states with more clocks."""
        flows = []
        for move in self._within:
            if move.target != state or self._keeps_all_clocks(move):
                continue
            if move.source not in self._intervals[number].states:
                continue
            if move.clock is None or self._density(number, move.clock) is not ZERO:
                stopping = self._survival(number, self._stopped_by(move), SINCE_ENTRY)
                flows.append(
                    Flow(number, self._weight(number, move.source) * move.weight * stopping, move.clock)
                )
        return flows

    def _stopped_by(self, move: Move) -> list[Clock]:
        """The clocks that the move stops before they fire."""
        after = self._process.running[move.target]
        return [clock for clock in self._process.running[move.source] if clock not in (*after, move.clock)]

    def _keeps_all_clocks(self, move: Move) -> bool:
        return not move.clock and not self._stopped_by(move)

    @cached_property
    def _chain(self) -> Network:
        """Q. It has the moves that keep all clocks as its edges, and any other rate as an exit."""
        edges = []
        exits: dict[int, Expr] = dict.fromkeys(self._vertices.values(), ZERO)
        for state, vertex in self._vertices.items():
            for move in self._process.leaving[state]:
                if self._is_within(move) and self._keeps_all_clocks(move):
                    edges.append((vertex, self._vertices[move.target], move.weight))
                elif not move.clock:
                    exits[vertex] += move.weight
        return Network.of(len(self._vertices), edges, {}, {}, exits)

    def _passage(self, source: int, target: int) -> Expr:
        """The entry of exp(Q u) between two states."""
        start = tuple(ONE if state == source else ZERO for state in self._vertices)
        gains = tuple(ONE if state == target else ZERO for state in self._vertices)
        chain = lumped(replace(self._chain, start=start, gains=gains).pruned())
        if chain.size == 1:
            return exp(-chain.exits[0] * SINCE_ENTRY)
        return transient(chain, SINCE_ENTRY)

    def _is_within(self, move: Move) -> bool:
        outcomes = self.timeline.outcomes
        return move in outcomes and outcomes[move] is None
