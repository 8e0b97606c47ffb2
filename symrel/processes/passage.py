"""First passage into or out of a set of states, as rewards on the process that stops there."""

from collections.abc import Collection
from dataclasses import dataclass

from symrel.algebra.expr.graph import ONE, total
from symrel.evaluation.constants import Constants
from symrel.evaluation.derivation import Step
from symrel.evaluation.result import Result
from symrel.measures.measure import Domain
from symrel.processes.process import Observable, Process
from symrel.processes.rewards import RewardProblem


@dataclass(frozen=True, eq=False)
class Passage:
    """The event that the process enters the `targets`, and until then stays in the `allowed` states.

    Of two rates out of a state, each comes first in proportion to its size:

    >>> from types import SimpleNamespace
    >>> from symrel.algebra.expr.graph import Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.evaluation.settings import Settings
    >>> from symrel.processes.process import Move
    >>> moves = Move(0, 1, Sym("a")), Move(0, 2, Sym("b")), Move(1, 2, Sym("c"))
    >>> fork, constants = Process(("0", "1", "2"), {0: ONE}, moves), SimpleNamespace(settings=Settings())
    >>> plain(Passage(fork, {2}, {0}, constants).chance(Domain.LONG_RUN).value)
    'b/(a + b)'
    """

    process: Process
    targets: Collection[int]
    allowed: Collection[int]
    constants: Constants

    def chance(self, domain: Domain, complement: bool = False) -> Result:
        """That it has happened by t, or in the long run that it ever does."""
        problem = self._problem(domain, complement)
        result = problem.solve(domain)
        if not problem.accumulated:
            return result
        at_once = total(chance for state, chance in self.process.start.items() if state in self.targets)
        return result.with_value(at_once + result.value)

    def steps(self, domain: Domain) -> list[Step]:
        return self._problem(domain).steps(domain, "number of arrivals")

    def arrivals(self, accumulated: bool = False) -> RewardProblem:
        """The move into the targets, which is made at most once. So its rate is the density of its time."""
        stopped = self._stopped()
        entering = {(move.source, move.target): ONE for move in stopped.moves if move.target in self.targets}
        return RewardProblem(stopped, Observable(moves=entering), accumulated, self.constants)

    def _problem(self, domain: Domain, complement: bool = False) -> RewardProblem:
        if domain is Domain.LONG_RUN and not complement:
            return self.arrivals(accumulated=True)
        counted = [state for state in range(len(self.process.names)) if (state in self.targets) != complement]
        return RewardProblem(self._stopped(), Observable(dict.fromkeys(counted, ONE)), False, self.constants)

    def _stopped(self) -> Process:
        return self.process.stopped_outside({*self.allowed} - {*self.targets})


def earning_until_exit(
    process: Process, inside: set[int], reward: Observable, constants: Constants
) -> RewardProblem:
    """The total of a reward until the process first leaves `inside`. The move that leaves still earns."""
    per_time = {state: reward.of_state(state) for state in sorted(inside)}
    per_move = {
        (source, target): amount for (source, target), amount in reward.moves.items() if source in inside
    }
    stopped = process.stopped_outside(inside)
    return RewardProblem(stopped, Observable(per_time, per_move), True, constants, stopped=True)
