"""From a fresh entry into a state through the first few moves: where they lead, and when.

These are the Q_ij(t), p_ij^(k), m_ij and mu_i of the regenerative-point technique. Each is a reward
on a small process that follows the path, and in which the same clocks run and age.
"""

from collections.abc import Sequence
from dataclasses import replace

from symrel.algebra.exact.presentation import tidy
from symrel.algebra.expr.graph import ONE, ZERO, Call, Expr, Label, Name, S, T
from symrel.algebra.expr.walk import without_parts
from symrel.evaluation.constants import Constants
from symrel.evaluation.derivation import Equation, Step
from symrel.evaluation.result import Result
from symrel.evaluation.settings import Form
from symrel.measures.measure import Domain
from symrel.processes.moments import moment_of_rate
from symrel.processes.passage import Passage, earning_until_exit
from symrel.processes.process import Observable, Process


class Path:
    """The event that the first moves from `states[0]` lead to each of the other `states` in turn.

    A unit with a cold spare is in 1 when a repair g begins, and in 2 if the spare fails at the rate a:

    >>> from types import SimpleNamespace
    >>> from symrel.algebra.expr.graph import Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.evaluation.settings import Form, Settings
    >>> from symrel.laws.general import General
    >>> from symrel.laws.law import Clock
    >>> from symrel.processes.process import Move
    >>> repair = Clock("g", General("g"))
    >>> moves = Move(1, 0, ONE, repair), Move(1, 2, Sym("a")), Move(2, 1, ONE, repair)
    >>> standby = Process(("0", "1", "2"), {1: ONE}, moves)
    >>> constants = SimpleNamespace(settings=Settings(form=Form.EXPANDED))
    >>> plain(Path(standby, [1, 2, 1], constants).chance(Domain.LONG_RUN).value)
    '1 - g(a)'
    >>> plain(Path(standby, [1, 0], constants).mean_time().value)
    "-g'(a)"
    """

    def __init__(self, process: Process, states: Sequence[int], constants: Constants) -> None:
        self._subscripts = [process.subscripts[state] for state in states]
        self._constants = constants
        end = len(states) - 1
        self._passage = Passage(_following(process, states), {end}, range(end), constants)

    def chance(self, domain: Domain, complement: bool = False) -> Result:
        """Q(t), its Laplace transform, or its limit p."""
        return _unnamed(self._passage.chance(domain, complement), self._constants)

    def mean_time(self) -> Result:
        """The integral of t dQ(t)."""
        return _unnamed(moment_of_rate(self._passage.arrivals(), 1), self._constants)

    def steps(self, domain: Domain, of_mean_time: bool) -> list[Step]:
        """The density of the time that the path takes, and how the measure follows from that."""
        arrivals = self._passage.arrivals()
        text = "{0} is the chance that these transitions are the next ones, and have been made by {1}."
        symbols = (self._label("Q", T), T)
        equations: list[Equation]
        if arrivals.process.has_varying_rates:
            density = _unnamed(arrivals.solve(Domain.TIME), self._constants).value
            equations = [(self._label("q", T), Call("derivative", self._label("Q", T), T), density)]
        else:
            transform = tidy(_unnamed(arrivals.solve(Domain.LAPLACE), self._constants).value)
            equations = [(self._label("q", S, accent="star"), transform)]
            equations.append(self._from_transform(domain, of_mean_time))
            text += " Its density has the transform below."
        return [Step("Transition time", text, tuple(equations), symbols)]

    def _from_transform(self, domain: Domain, of_mean_time: bool) -> Equation:
        if of_mean_time:
            return self._label("m"), -self._label("q", ZERO, accent="star", primes=1)
        if domain is Domain.LONG_RUN:
            return self._label("p"), self._label("q", ZERO, accent="star")
        return self._label("Q", S, accent="star"), self._label("q", S, accent="star") / S

    def _label(self, letter: str, *args: Expr, accent: str = "", primes: int = 0) -> Expr:
        first, *on_the_way, last = self._subscripts
        ends = (first + last,) if len(first + last) == 2 else (first, last)
        return Label(Name(letter, ends, tuple(on_the_way), accent, primes), *args)


def mean_sojourn(process: Process, state: int, constants: Constants) -> Result:
    """The mu_i of a semi-Markov process: the mean time until the first move from `state`."""
    moves = tuple(replace(move, source=0, target=1) for move in process.leaving[state])
    waiting = Process(("0", "1"), {0: ONE}, moves)
    stay = earning_until_exit(waiting, {0}, Observable({0: ONE}), constants)
    return _unnamed(stay.solve(Domain.LONG_RUN), constants)


def _following(process: Process, states: Sequence[int]) -> Process:
    """One state for each position on the path, and a last one in which every other move ends."""
    astray = len(states)
    moves = []
    for position, state in enumerate(states[:-1]):
        for move in process.leaving[state]:
            target = position + 1 if move.target == states[position + 1] else astray
            moves.append(replace(move, source=position, target=target))
    return Process(tuple(map(str, range(astray + 1))), {0: ONE}, tuple(moves))


def _unnamed(result: Result, constants: Constants) -> Result:
    """A method's names would be those of positions on the path, and not of the model's states."""
    if constants.settings.form is not Form.READABLE:
        return result
    return result.with_value(without_parts(result.value))
