"""The rate and the total of a reward on a process, in each domain, by the method that suits it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from symrel.algebra.analysis.asymptotics import infinite_like
from symrel.algebra.analysis.laplace import final_value
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import FREQUENCY, INF, ONE, ZERO, Expr, Inverse, S, T
from symrel.algebra.expr.network import Network, transient
from symrel.algebra.expr.walk import substitute
from symrel.algebra.linear import chains
from symrel.algebra.linear.elimination import FLOATING_POINT
from symrel.algebra.linear.lumping import lumped
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import InfiniteMomentError, UnsupportedError
from symrel.evaluation.constants import Constants
from symrel.evaluation.derivation import Step
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import UNCONDITIONAL, Result, noted
from symrel.evaluation.settings import Form
from symrel.laws.law import Clock
from symrel.measures.measure import Domain, Query
from symrel.processes import markov, races, reward_steps, varying_rates
from symrel.processes.methods import REGENERATIVE, presenting_method
from symrel.processes.process import Observable, Process
from symrel.processes.regenerative import Regenerative
from symrel.processes.renewal import ENDLESS, Kernel
from symrel.processes.stable_kernel import StableKernel
from symrel.processes.supplementary import Supplementary
from symrel.processes.zero_rates import MOST_VANISHING_FACTORS, allowing_zero_rates, vanishing_factors

if TYPE_CHECKING:
    from symrel.processes.racing.in_time import RenewalEquations

TIME_AVERAGES = noted("Only fixed times recur, so long-run values are averages over time.")


@dataclass(frozen=True, eq=False)
class RewardProblem:
    """An observable on a process: its rate, or if `accumulated` its total so far.

    Every measure is such a reward. The process becomes a network, either as a Markov chain or as the
    chain of its regeneration points, and one elimination gives the transform, the long-run rate or
    the total. A result that is to be read may come from one of the papers' `methods` instead.

    The availability of a repairable unit, and its up time if there is no repair:

    >>> from types import SimpleNamespace
    >>> from symrel.algebra.expr.graph import Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.evaluation.settings import Settings
    >>> from symrel.processes.process import Move
    >>> constants = SimpleNamespace(settings=Settings())  # all that a Markov chain asks of them
    >>> unit = Process(("up", "down"), {0: ONE}, (Move(0, 1, Sym("a")), Move(1, 0, Sym("b"))))
    >>> up = Observable({0: ONE})
    >>> plain(RewardProblem(unit, up, False, constants).solve(Domain.LONG_RUN).value)
    'b/(a + b)'
    >>> plain(RewardProblem(unit.stopped_outside({0}), up, True, constants).solve(Domain.LONG_RUN).value)
    '1/a'
    """

    process: Process
    observable: Observable
    accumulated: bool
    constants: Constants
    stopped: bool = False  # whether the process ends at its first failure

    def solve(self, domain: Domain) -> Result:
        process, observable = self.process, self.observable
        if process.has_varying_rates:
            return varying_rates.solve(process, observable, self.accumulated, domain, self.constants)
        if domain is Domain.LONG_RUN and self._for_floating_point:
            return self._long_run_allowing_zero_rates()
        return self._solved(domain)

    def steps(self, domain: Domain, subject: str) -> list[Step]:
        """The equations of the method, and their solution. `subject` says what is accumulated."""
        process, observable = self.process, self.observable
        if process.has_varying_rates:
            return varying_rates.steps(process, observable, self.accumulated, domain, self.constants)
        return reward_steps.steps(self, domain, subject)

    def _solved(self, domain: Domain) -> Result:
        problem, order = self.with_racing_stages(), LevelOrder(self.constants)
        equations = problem.renewal_equations(order) if domain is Domain.TIME else None
        if equations and (explicit := equations.solution()):
            return Result(explicit, order.conditions)
        problem = problem.by_periods(order)
        if domain is Domain.LONG_RUN:
            return problem._long_run().given(order.conditions)
        return Result(problem._in_time() if domain is Domain.TIME else problem._transform(), order.conditions)

    # Where clocks race.

    def with_racing_stages(self) -> RewardProblem:
        staged = races.without_racing_stages(self.process)
        if staged is None:
            return self
        return replace(self, process=staged.process, observable=self.observable.on_copies(staged.owners))

    def by_periods(self, order: LevelOrder) -> RewardProblem:
        if not self.process.has_races:
            return self
        process, observable = races.by_periods(self.process, self.observable, order)
        return replace(self, process=process, observable=observable)

    def kernel(self, variable: Expr, order: int = 0, endless: bool = False) -> Kernel:
        """The periods between regeneration points, in the form that the settings ask for."""
        if not self.process.is_unfolded:
            return (StableKernel if self._for_floating_point else Kernel)(
                self.process, variable, order, endless=endless
            )
        from symrel.processes.racing.kernel import racing_kernel

        def value_in_time(process: Process, observable: Observable, accumulated: bool, time: Expr) -> Expr:
            value, conditions = RewardProblem(process, observable, accumulated, self.constants).solve(
                Domain.TIME
            )
            if conditions.signs:
                raise UnsupportedError("the times that race beneath a fixed one need values")
            return substitute(value, {T.name: time})

        return racing_kernel(self.process, variable, order, self._for_floating_point, value_in_time, endless)

    # In time, and as a transform.

    def renewal_equations(self, order: LevelOrder) -> RenewalEquations | None:
        """Those in time, if they have a closed form. A Markov chain has a better one."""
        if markov.has_stages(self.process):
            return None
        from symrel.processes.racing.in_time import renewal_equations

        stable = self._for_floating_point
        return renewal_equations(self.process, self.observable, self.accumulated, order, stable)

    def _in_time(self) -> Expr:
        if markov.has_stages(self.process) and not self.process.is_unfolded:
            chain = markov.markov_network(self.process, self.observable)
            return transient(lumped(chain.pruned()), T, self.accumulated)
        return inverse_of(self._transform(), self.process.reachable_clocks)

    def _transform(self) -> Expr:
        if method := self._method(Domain.LAPLACE):
            rate = self._by_method(method, S, set(self.process.reachable))
        else:
            rate = chains.transform(self._network(S), S, self._budget)
        return rate / S if self.accumulated else rate

    # In the long run.

    def _long_run(self) -> Result:
        if self.accumulated:
            return Result(self._total())
        conditions = TIME_AVERAGES if self.process.has_periodic_class else UNCONDITIONAL
        return Result(self._long_run_rate(), conditions)

    def _long_run_rate(self) -> Expr:
        method, steady_class = self._method(Domain.LONG_RUN), self.process.steady_class
        if method and steady_class:
            return self._by_method(method, ZERO, steady_class, recurrent=True)
        return chains.long_run_gain(self._network(ZERO), self._budget)

    def _total(self) -> Expr:
        if self._earns_for_ever:
            return self._endless_total()
        try:
            if method := self._method(Domain.LONG_RUN):
                return self._by_method(method, ZERO, self._earning_states)
            return chains.total_gain(self._network(ZERO), self._budget)
        except InfiniteMomentError:
            network = self.kernel(ZERO, endless=True).network(self.observable)
            value = chains.total_gain(network, self._budget)
            weight = derivative(value, ENDLESS)
            if is_zero(weight):
                return substitute(value, {ENDLESS.name: ZERO})
            if self._reward_signs not in ({1}, {-1}):
                raise  # two infinite stays could cancel
            return infinite_like(weight)

    @property
    def _reward_signs(self) -> set[int | None]:
        amounts = [*self.observable.states.values(), *self.observable.moves.values()]
        return {sign_of(amount) for amount in amounts} - {0}

    def _endless_total(self) -> Expr:
        signs = self._reward_signs
        if not self.process.has_only_possible_moves and not (len(signs) == 1 and self._earns_at_an_entry):
            raise UnsupportedError("symrel cannot tell whether this total is finite; ask for its rate")
        if signs == {1}:
            return INF
        if signs == {-1}:
            return -INF
        rate = chains.long_run_gain(self._network(ZERO), self._budget)
        # Rewards of both signs can cancel in the long run, and then leave a finite total.
        return final_value(self._transform()) if is_zero(rate) else infinite_like(rate)

    @cached_property
    def _earning_states(self) -> set[int]:
        return self.process.earning_states(self.observable)

    @property
    def _earns_at_an_entry(self) -> bool:
        """Whether a period that recurs earns from its very start, whatever else can happen in it."""
        process = self.process
        endings = (
            move
            for members in process.recurrent_classes
            for state in members
            for move in process.regenerations(state)
        )
        return any(self.observable.of_state(move.target) is not ZERO for move in endings)

    @property
    def _earns_for_ever(self) -> bool:
        return any(members & self._earning_states for members in self.process.recurrent_classes)

    def _long_run_allowing_zero_rates(self) -> Result:
        def long_run_of(process: Process) -> Result:
            return replace(self, process=process)._solved(Domain.LONG_RUN)

        return allowing_zero_rates(self.process, self._states_to_reach(), long_run_of)

    def _states_to_reach(self) -> set[int] | None:
        """The general formula holds at zero rates too while every state can still reach one of these.

        A total must still come to an end, and a rate must still have only one recurrent class.
        """
        if self.process.has_races:
            return None  # the graph does not show which moves can be made
        reachable = set(self.process.reachable)
        if self.accumulated:
            return None if self._earns_for_ever else reachable - self._earning_states
        is_irreducible = self.process.recurrent_classes == [reachable]
        return {min(reachable)} if is_irreducible else None

    # By one of the papers' methods.

    def _method(self, domain: Domain) -> str | None:
        return presenting_method(self.process, self.constants, domain)

    def _by_method(self, method: str, variable: Expr, states: set[int], recurrent: bool = False) -> Expr:
        if not states:
            return ZERO
        if method == REGENERATIVE:
            chain = Regenerative(self.kernel(variable), self.constants.document.vocabulary)
            return chain.result(self.observable, states, recurrent)
        return Supplementary(self.process, variable, states, recurrent).result(self.observable)

    # By plain elimination.

    def _network(self, variable: Expr) -> Network:
        if self._is_solved_as_chain:
            return markov.markov_network(self.process, self.observable)
        return self.kernel(variable).network(self.observable)

    @property
    def _for_floating_point(self) -> bool:
        return self.constants.settings.form is Form.NUMERIC

    @cached_property
    def _is_solved_as_chain(self) -> bool:
        """Stages make a larger network than periods do, but one in which nothing is subtracted."""
        if self.process.is_unfolded:
            return False
        if markov.is_markov(self.process):
            return True
        return self._for_floating_point and markov.has_stages(self.process)

    @cached_property
    def _budget(self) -> int | None:
        if self._for_floating_point and not self._is_safe_to_expand():
            return FLOATING_POINT
        return self.constants.settings.budget

    def _is_safe_to_expand(self) -> bool:
        """Whether floating point can have the result as one reduced fraction.

        Not if a factor such as 1 - c would be multiplied out, as its terms then cancel. Nor if zero
        rates get no cases of their own, as a reduced fraction hides the 0/0 that shows them.
        """
        if not self._is_solved_as_chain or len(vanishing_factors(self.process)) > MOST_VANISHING_FACTORS:
            return False
        weights = {move.weight for move in self.process.moves} | set(self.process.start.values())
        return all(sign_of(weight) == 1 for weight in weights)


def first_passage(process: Process, inside: set[int], query: Query, constants: Constants) -> RewardProblem:
    """Reliability is the chance of being `inside` when the process stops on leaving; the MTTF its total."""
    counted = set(range(len(process.names))) - inside if query.complement else inside
    observable = Observable(dict.fromkeys(sorted(counted), ONE))
    return RewardProblem(process.stopped_outside(inside), observable, query.is_total, constants, stopped=True)


def inverse_of(transform: Expr, clocks: list[Clock]) -> Expr:
    """The function of t whose transform in s is given.

    The means and variances of the clocks tell numeric inversion how fast that function can oscillate.
    """
    if transform is ZERO:
        return ZERO
    spreads: list[Expr] = []
    for clock in dict.fromkeys(clocks):
        law = clock.law
        if not law.is_general and not law.never_fires:
            spreads += law.spread
    return Inverse(substitute(transform, {"s": FREQUENCY}), T, *spreads)
