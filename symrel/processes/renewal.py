"""The Markov regenerative process behind a model with clocks.

A period runs from one regeneration point to the next. It starts when a state, its entry, is entered
with a fresh clock, and ends when that clock fires or stops. Within it the state follows exp(Q u),
where Q holds the rates across which the clock keeps its age: the subordinated chain.

With G the distribution of the clock's time, a period from i has for each state k

    fires[k] = integral of e^(-s u) exp(Q u)[i, k] dG(u),
    stays[k] = integral of e^(-s u) exp(Q u)[i, k] (1 - G(u)) du.

Each term u^n e^(r u) of the matrix averages to a derivative of the clock's transform at s - r, which
covers chains of such states, equal rates and cycles alike.
"""

from collections.abc import Callable, Collection
from functools import cached_property, lru_cache, partial
from math import factorial
from typing import NamedTuple, Protocol

from symrel.algebra.exact.normal_form import normal_form
from symrel.algebra.expr.graph import (
    FREQUENCY,
    INF,
    ONE,
    ROOT,
    ZERO,
    Expr,
    Name,
    Num,
    RootSum,
    Sym,
    T,
    named,
    total,
)
from symrel.algebra.expr.network import Network, Transient, closure
from symrel.algebra.expr.walk import contains, mentions, printed_size
from symrel.algebra.linear import chains
from symrel.algebra.rational.canonical import canonical
from symrel.algebra.rational.fraction import to_fraction
from symrel.algebra.rational.partial_fractions import Mode, modes_of
from symrel.laws.law import Clock
from symrel.processes.process import Move, Observable, Process

LONGEST_ARGUMENT = 3  # the argument of a transform is abbreviated if it has more names and numbers
ENDLESS = Sym("endless stay")  # it stands in for an infinite time, which arithmetic cannot carry


class Period(NamedTuple):
    """By state: the discounted chance that the clock fires there, and the discounted time there."""

    fires: dict[int, Expr]
    stays: dict[int, Expr]

    def occurrences(self, move: Move) -> Expr:
        """The discounted mean number of times that the move is made in the period."""
        exposure = self.fires if move.clock else self.stays
        return exposure[move.source] * move.weight


class AnyPeriod(Protocol):
    """What the solvers ask of a period, however many clocks run in it."""

    @property
    def stays(self) -> dict[int, Expr]: ...

    def occurrences(self, move: Move) -> Expr: ...


class Branch(NamedTuple):
    """A way in which a period can end: the j and the k of p_ij^(k)."""

    target: int  # the entry of the next period
    last: int  # the state that is left for it


class Kernel:
    """The periods of a process, discounted at `variable`, which may be 0.

    With `order` 1 every quantity is weighted by the time since the period began. `abbreviate`
    gives names to long arguments of transforms, and to the papers' D(x). With `endless`, a stay that
    is certainly infinite is written in `ENDLESS`, and not refused.

    Here a unit has a cold spare. A repair that starts in 1 ends in 0, or in 1 by way of 2 if the
    spare fails meanwhile. The transform g*(a) prints as g(a):

    >>> from symrel.algebra.expr.graph import Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.laws.general import General
    >>> a, repair = Sym("a"), Clock("g", General("g"))
    >>> moves = Move(0, 1, a), Move(1, 2, a), Move(1, 0, ONE, repair), Move(2, 1, ONE, repair)
    >>> kernel = Kernel(Process(("0", "1", "2"), {0: ONE}, moves), ZERO)
    >>> {branch: plain(chance) for branch, chance in kernel.branches(1).items()}
    {Branch(target=0, last=1): 'g(a)', Branch(target=1, last=2): '1 - g(a)'}
    >>> plain(kernel.periods[1].stays[1]), plain(kernel.duration(1))
    ('(1 - g(a))/a', 'mean(g)')
    """

    def __init__(
        self,
        process: Process,
        variable: Expr,
        order: int = 0,
        abbreviate: bool = False,
        endless: bool = False,
    ) -> None:
        self.process = process
        self.variable = variable
        self.order = order
        self.abbreviate = abbreviate
        self.endless = endless
        self._successors_within_period = [
            [move.target for move in moves if process.keeps_age(move)] for moves in process.leaving
        ]

    @cached_property
    def periods(self) -> dict[int, AnyPeriod]:
        """For each state at which a period can start."""
        entries = {*self.process.start, *self._entered_afresh_from(self.process.reachable)}
        return {entry: self._period(entry) for entry in sorted(entries)}

    def entries(self, states: Collection[int], recurrent: bool) -> list[int]:
        """Those of `states` at which a period can start.

        In a `recurrent` class that must happen again and again, and not at time 0 alone.
        """
        entries = [entry for entry in self.periods if entry in states]
        if not recurrent:
            return entries
        recurring = self._entered_afresh_from(states)
        return [entry for entry in entries if entry in recurring]

    def _entered_afresh_from(self, states: Collection[int]) -> set[int]:
        return {move.target for state in states for move in self.process.regenerations(state)}

    def branches(self, entry: int) -> dict[Branch, Expr]:
        """The discounted chance of each way in which the period can end."""
        period = self.periods[entry]
        chances: dict[Branch, Expr] = {}
        for state in period.stays:
            for move in self.process.regenerations(state):
                branch = Branch(move.target, state)
                chances[branch] = chances.get(branch, ZERO) + period.occurrences(move)
        return chances

    def gain(self, entry: int, observable: Observable) -> Expr:
        """The discounted mean reward of the period."""
        period = self.periods[entry]
        by_staying = [observable.of_state(state) * stay for state, stay in period.stays.items()]
        moves = [move for state in period.stays for move in self.process.leaving[state]]
        by_moving = [observable.of_move(move) * period.occurrences(move) for move in moves]
        return total(by_staying + by_moving)

    def duration(self, entry: int) -> Expr:
        """The discounted mean length of the period: the sum of its stays, or a shorter form of that."""
        period = self.periods[entry]
        clock = self.process.clocks.get(entry)
        endings = (move for state in period.stays for move in self.process.regenerations(state))
        if clock and all(move.clock for move in endings):
            return self._tail(clock, self.order, self.variable)
        return total(period.stays.values())

    def network(self, observable: Observable) -> Network:
        """The embedded chain of regeneration points, with a vertex for each of `periods` in order."""
        vertex_of = {entry: vertex for vertex, entry in enumerate(self.periods)}
        edges = [
            (vertex, vertex_of[branch.target], chance)
            for entry, vertex in vertex_of.items()
            for branch, chance in self.branches(entry).items()
        ]
        return Network.of(
            len(vertex_of),
            edges,
            start={vertex_of[state]: chance for state, chance in self.process.start.items()},
            gains={vertex: self.gain(entry, observable) for entry, vertex in vertex_of.items()},
            stays={vertex: self.duration(entry) for entry, vertex in vertex_of.items()},
        )

    # One period.

    def _period(self, entry: int) -> AnyPeriod:
        clock = self.process.clocks.get(entry)
        if clock is None:
            return Period(fires={}, stays={entry: self._exponential_stay(entry)})
        return self.period_under(clock, entry)

    def _exponential_stay(self, state: int) -> Expr:
        """The integral of u^order e^(-s u) e^(-outflow u) over u."""
        rate = self.variable + self.process.outflow(state)
        if rate is ZERO:
            # An absorbing state is a class of its own, where only the ratio of gain to time matters.
            return ONE
        return factorial(self.order) / rate ** (self.order + 1)

    def period_under(self, clock: Clock, entry: int) -> Period:
        """The two integrals at the top of this file, term by term."""
        period = Period(fires={}, stays={})
        for state, chain in self._subordinated_chains(entry).items():
            modes = _modes_of(Transient(chain, T))
            period.fires[state] = self._integral(modes, entry, clock, clock.law.damped_moment)
            period.stays[state] = self._integral(modes, entry, clock, partial(self._damped_tail, clock))
        return period

    def _subordinated_chains(self, entry: int) -> dict[int, Network]:
        """For each state k that the period can visit, the chain whose gain at time u is exp(Q u)[entry, k].

        The entry comes first. An exponential move that ends the period is an exit of the chain.
        """
        process = self.process
        later = closure([entry], self._successors_within_period) - {entry}
        vertex_of = {state: vertex for vertex, state in enumerate([entry, *sorted(later)])}
        edges, exits = [], {}
        for state, vertex in vertex_of.items():
            for move in process.leaving[state]:
                if process.keeps_age(move):
                    edges.append((vertex, vertex_of[move.target], move.weight))
            exits[vertex] = total(move.weight for move in process.regenerations(state) if not move.clock)
        start = {vertex_of[entry]: ONE}
        return {
            state: Network.of(len(vertex_of), edges, start, gains={vertex: ONE}, exits=exits)
            for state, vertex in vertex_of.items()
        }

    def _integral(
        self, modes: list[Mode], entry: int, clock: Clock, of_term: Callable[[int, Expr], Expr]
    ) -> Expr:
        """Of a sum of terms u^n e^(r u), discounted. `of_term(n, x)` is the integral of u^n e^(-x u)."""

        def discounted(power: int, root: Expr) -> Expr:
            argument = self.variable + canonical(-root)
            if self.abbreviate and printed_size(argument) > LONGEST_ARGUMENT and not isinstance(root, Num):
                argument = named(Name("N", (self.process.subscripts[entry],)), argument)
            return of_term(power + self.order, argument)

        value = total(mode.apply(discounted) for mode in modes)
        # Stages have a rational transform, so a sum of it over roots is rational too.
        if clock.law.stages and contains(value, RootSum):
            return normal_form(value).to_expr()
        return value

    def _tail(self, clock: Clock, order: int, x: Expr) -> Expr:
        if self.endless and x is ZERO and clock.law.is_typed and clock.law.moment(order + 1) is INF:
            return ENDLESS
        return clock.law.damped_tail(order, x)

    def _damped_tail(self, clock: Clock, order: int, x: Expr) -> Expr:
        """The law's, under the name D(x) where it has the form (1 - g*(x))/x."""
        value = self._tail(clock, order, x)
        has_that_form = order == 0 and x is not ZERO and not clock.law.constant_hazard
        # A part is defined outside any sum over roots, so it cannot mention the root.
        if self.abbreviate and has_that_form and not mentions(x, ROOT):
            return named(Name("D", (clock.subscript,)), value, x)
        return value


@lru_cache(maxsize=4096)
def _modes_of(entry: Transient) -> list[Mode]:
    """The terms of one entry of exp(Q u). Many periods of a schedule of tests have the same Q."""
    transform = chains.transform(entry.network, FREQUENCY, budget=None)
    return modes_of(to_fraction(transform), FREQUENCY)
