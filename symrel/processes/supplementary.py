"""The supplementary-variable method: each state's transform over one denominator C(s).

With the age x of the running clock as a further variable, the process is Markov. Its equations in x are
solved by the periods of `renewal`, which leaves linear equations in two kinds of unknown:

    P_j(s), the transform of the probability of the state j, and
    P_i(0, s), that of the rate at which a state i with a clock is entered at age 0.

    (s + outflow of j) P_j(s) = start + inflow                  if no clock runs in j,
    P_i(0, s)                 = start + inflow at age 0         if one runs in i,
    P_k(s)                    = sum of P_i(0, s) stays_i[k]     if one runs in k.

Substitution makes each unknown a multiple of the one at the start, whose own equation then says that it
is 1/C(s). In the long run C(0) is 0, and by the final value theorem C'(0) takes its place.

The notation is that of Sethi, "Recital procedures for summer air conditioner with pre-emptive repeat
repair".
"""

from collections.abc import Collection
from typing import Literal, NamedTuple

from symrel.algebra.expr.graph import ONE, ZERO, Expr, Name, named, total
from symrel.algebra.linear.substitution import relative_solution
from symrel.processes.process import Move, Observable, Process
from symrel.processes.renewal import Kernel


class _Unknown(NamedTuple):
    kind: Literal["probability", "boundary", "source"]
    state: int


def _probability(state: int) -> _Unknown:
    """P_j(s)"""
    return _Unknown("probability", state)


def _boundary(state: int) -> _Unknown:
    """P_i(0, s)"""
    return _Unknown("boundary", state)


_SOURCE = _Unknown("source", 0)  # an added unknown that leads to the starts, where there is no single one


class Supplementary:
    """The equations on `states`, solved at `variable` s or 0.

    At s a result is a transform. At 0 it is a total until the states are left, or if they are
    a `recurrent` class, a long-run rate.

    The transforms of a repairable unit sum to 1/s, and its availability is 1/(1 + a mean(g)):

    >>> from symrel.algebra.exact.normal_form import is_zero
    >>> from symrel.algebra.expr.graph import S, Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.laws.general import General
    >>> from symrel.laws.law import Clock
    >>> moves = Move(0, 1, Sym("a")), Move(1, 0, ONE, Clock("g", General("g")))
    >>> unit = Process(("0", "1"), {0: ONE}, moves)
    >>> transforms = Supplementary(unit, S, {0, 1})
    >>> plain(transforms.probability(1)), plain(transforms.denominator.value)
    ('a*D_g(s)/C(s)', 's + a - a*g(s)')
    >>> is_zero(transforms.probability(0) + transforms.probability(1) - 1 / S)
    True
    >>> steady = Supplementary(unit, ZERO, {0, 1}, recurrent=True)
    >>> plain(steady.probability(0)), plain(steady.denominator.value)
    ('1/C_prime(0)', '1 + a*mean(g)')
    """

    def __init__(
        self, process: Process, variable: Expr, states: Collection[int], recurrent: bool = False
    ) -> None:
        self.process = process
        self.variable = variable
        self.states = sorted(states)
        self._kernel = Kernel(process, variable, abbreviate=True)
        self._entries = self._kernel.entries(states, recurrent)

        diagonal = self._left_sides()
        edges = self._right_sides(diagonal)
        start = self._start(states, recurrent)
        if list(start.values()) == [ONE]:
            [first] = start
            reference = self._arrival(first)
        else:
            reference = _SOURCE
            diagonal[_SOURCE] = ONE
            for state, chance in start.items():
                edges[_SOURCE, self._arrival(state)] = chance
        self._ratios, remainder = relative_solution(diagonal, edges, reference, self._named_ratio)

        if recurrent:
            # The transforms sum to 1/s, so C(s) is s times the sum of the numerators.
            self.denominator = named(Name("C", primes=1), total(map(self.numerator, self.states)), ZERO)
        else:
            self.denominator = named(Name("C"), remainder, variable)

    def numerator(self, state: int) -> Expr:
        return self._ratios[_probability(state)]

    def probability(self, state: int) -> Expr:
        return self.numerator(state) / self.denominator

    def result(self, observable: Observable) -> Expr:
        terms = [observable.of_state(state) * self.numerator(state) for state in self.states]
        for state in self.states:
            for move in self.process.leaving[state]:
                amount = observable.of_move(move)
                if amount is not ZERO:
                    flow = self._flow(move)
                    terms += [amount * factor * self._ratios[unknown] for unknown, factor in flow.items()]
        return total(terms) / self.denominator

    def _start(self, states: Collection[int], recurrent: bool) -> dict[int, Expr]:
        start = {state: chance for state, chance in self.process.start.items() if state in states}
        if not recurrent:
            return start
        # The long run is the same from any entry. One at which the process starts reads best.
        starting_entries = start.keys() & set(self._entries)
        return {next(iter(starting_entries), self._entries[0]): ONE}

    def _left_sides(self) -> dict[_Unknown, Expr]:
        """The factor on each unknown in its own equation."""
        clocks = self.process.clocks
        factors: dict[_Unknown, Expr] = {_boundary(entry): ONE for entry in self._entries if entry in clocks}
        for state in self.states:
            if state in clocks:
                factors[_probability(state)] = ONE
            else:
                factors[_probability(state)] = self.variable + self.process.outflow(state)
        return factors

    def _right_sides(self, unknowns: Collection[_Unknown]) -> dict[tuple[_Unknown, _Unknown], Expr]:
        """For a pair of unknowns, the factor on the first in the equation of the second."""
        factors: dict[tuple[_Unknown, _Unknown], Expr] = {}

        def add_term(source: _Unknown, target: _Unknown, factor: Expr) -> None:
            if target in unknowns:
                factors[source, target] = factors.get((source, target), ZERO) + factor

        for state in self.states:
            for move in self.process.regenerations(state):
                for source, factor in self._flow(move).items():
                    add_term(source, self._arrival(move.target), factor)
        for entry in self._entries:
            if entry in self.process.clocks:
                for state, stay in self._kernel.periods[entry].stays.items():
                    add_term(_boundary(entry), _probability(state), stay)
        return factors

    def _arrival(self, state: int) -> _Unknown:
        """The unknown in whose equation a fresh entry into the state stands."""
        return _boundary(state) if state in self.process.clocks else _probability(state)

    def _flow(self, move: Move) -> dict[_Unknown, Expr]:
        """The transform of the rate at which a move is made, as a factor on each unknown."""
        if not move.clock:
            return {_probability(move.source): move.weight}
        flow = {}
        for entry in self._entries:
            period = self._kernel.periods[entry]
            if move.source in period.stays:
                flow[_boundary(entry)] = period.occurrences(move)
        return flow

    def _named_ratio(self, unknown: _Unknown, ratio: Expr) -> Expr:
        return named(Name("A", (self.process.subscripts[unknown.state],)), ratio, self.variable)
