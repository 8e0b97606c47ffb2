"""The working behind a reward: the equations of the method that suits it, and their solution."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from symrel.algebra.expr.graph import ZERO, S, Sym
from symrel.evaluation.derivation import Step
from symrel.evaluation.ordering import LevelOrder
from symrel.measures.measure import Domain
from symrel.processes import markov_steps, regenerative_steps, supplementary_steps
from symrel.processes.methods import REGENERATIVE, preferred_method, stated_method
from symrel.processes.regenerative import Regenerative

if TYPE_CHECKING:
    from symrel.processes.rewards import RewardProblem

_AGE_LETTERS = ("x", "u", "y", "xi")  # the first that the model leaves free is the age of a clock
_STAGES = Step(
    "Stages",
    "A clock that is made of exponential stages and races another becomes part of the state."
    " A state's name ends in the stage that each such clock is in.",
)


def steps(problem: RewardProblem, domain: Domain, subject: str) -> list[Step]:
    """`subject` says what is accumulated, if the problem is a total."""
    original, order = problem.process, LevelOrder(problem.constants)
    problem = problem.with_racing_stages()
    opening = [] if problem.process is original else [_STAGES]
    is_open_to_choice = not stated_method(problem.constants) or problem.process.has_races
    equations = problem.renewal_equations(order) if domain is Domain.TIME and is_open_to_choice else None
    if equations and equations.solution():
        from symrel.processes.racing.steps import renewal_steps

        return [*opening, *renewal_steps(equations)]
    return [*opening, *_by_method(problem.by_periods(order), domain, subject)]


def _by_method(problem: RewardProblem, domain: Domain, subject: str) -> list[Step]:
    if not problem.process.clocks and not stated_method(problem.constants):
        accumulated = subject if problem.accumulated else ""
        return markov_steps.steps(problem.process, problem.observable, accumulated, problem.stopped, domain)
    if preferred_method(problem.process, problem.constants, domain) == REGENERATIVE:
        return _by_regenerative_points(problem, domain)
    return _by_supplementary_variables(problem, domain)


def _by_regenerative_points(problem: RewardProblem, domain: Domain) -> list[Step]:
    variable = ZERO if domain is Domain.LONG_RUN else S
    process = problem.process
    chain = Regenerative(problem.kernel(variable), problem.constants.document.vocabulary)
    weighted_by_time = problem.kernel(variable, order=1) if process.has_only_possible_moves else None
    written = regenerative_steps.steps(chain, weighted_by_time)
    if process.is_unfolded:
        from symrel.processes.racing.steps import period_steps

        written = [*period_steps(process), *written]
    if problem.stopped:
        return [replace(step, title=f"{step.title}, up to the first failure") for step in written]
    return written


def _by_supplementary_variables(problem: RewardProblem, domain: Domain) -> list[Step]:
    process = problem.process
    states = process.reachable
    if problem.stopped:
        states = [state for state in states if state in problem.observable.states]

    written = []
    if states:
        age = Sym(problem.constants.document.vocabulary.unused_letter(_AGE_LETTERS))
        written += supplementary_steps.governing_steps(process, age, states)
    if domain is Domain.LONG_RUN and not problem.accumulated and process.steady_class:
        written.append(supplementary_steps.steady_state_step(process, process.steady_class))
    return written
