"""The measures of a state model, each as a reward on its process."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from symrel.algebra.expr.graph import ONE, ZERO, Expr, Inverse, Ref, total
from symrel.algebra.expr.walk import contains
from symrel.errors import InputError, suggestion
from symrel.evaluation.constants import Constants
from symrel.evaluation.derivation import Step, Working
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import Conditions, Result, noted, weighted_sum
from symrel.kinds.solver import Solver, measures_of, not_offered
from symrel.kinds.states.description import StateModel
from symrel.kinds.states.levels import level_function
from symrel.kinds.states.values import demand_of, levels_of, observable_of, process_of
from symrel.measures.dependability import AVAILABILITY, FAILURE_FREQUENCY, MTTF, RELIABILITY
from symrel.measures.levels import PERFORMANCE
from symrel.measures.measure import Domain, Measure, Quantity, Query, selector_parts
from symrel.measures.states import PROBABILITY, REWARD
from symrel.models.formula import as_formula
from symrel.processes.first_move import Path, mean_sojourn
from symrel.processes.markov import has_stages
from symrel.processes.moments import exit_time_variance, variance_step
from symrel.processes.passage import Passage, earning_until_exit
from symrel.processes.process import LabelledProcess, Observable
from symrel.processes.races import compare_times
from symrel.processes.rewards import RewardProblem, first_passage
from symrel.processes.stays import mean_stay, stay_step

_OF_FIRST_MOVE = (Quantity.JUMP, Quantity.JUMP_TIME, Quantity.SOJOURN)
_OFFERED = (
    Quantity.SELECTED,
    Quantity.WORKING,
    Quantity.FAILED,
    Quantity.SURVIVING,
    Quantity.FAILURES,
    Quantity.REWARD,
    Quantity.OF_LEVEL,
    *_OF_FIRST_MOVE,
    Quantity.REACHED,
    Quantity.EARNED,
    Quantity.TTF_VARIANCE,
    Quantity.HAZARD,
    Quantity.UP_STAY,
    Quantity.DOWN_STAY,
)
_TRANSFORM_OF_JUMP = noted(
    "jump[...](s) is the Laplace transform of Q(t). That of its density, q*(s), is s times it."
)
MOST_LISTED = 30  # states, where each gets a measure of its own
# The most states for which a closed form in time is short enough to give unasked.
MOST_IN_TIME, MOST_IN_TIME_WITH_SYMBOLS = 25, 4


class UpSet(NamedTuple):
    """The working states under one demand, and that demand's probability."""

    chance: Expr
    states: set[int]


class StateSolver(Solver):
    def __init__(self, model: StateModel, constants: Constants) -> None:
        self.model, self.constants = model, constants
        self.process = process_of(model, constants)
        self.processes = {"": self.process}
        self.demand = demand_of(model.demand, constants)
        self.levels = levels_of(model, constants)
        self.rewards = {
            name: observable_of(reward, model, constants) for name, reward in model.rewards.items()
        }

    def started_in(self, start: tuple[str, ...]) -> StateSolver:
        if len(start) != 1:
            raise InputError("from[...] takes one state")
        return StateSolver(freshly_in(self.model, start[0]), self.constants)

    def measure(self, query: Query) -> Result:
        order = LevelOrder(self.constants)
        return self._solved(query, order).given(order.conditions)

    def _solved(self, query: Query, order: LevelOrder) -> Result:
        process, constants = self.process, self.constants
        match query.quantity:
            case Quantity.SOJOURN:
                return mean_sojourn(process, _state_number(self.model, query.selector[0]), constants)
            case Quantity.JUMP:
                chance = self._path(query).chance(query.domain, query.complement)
                return chance.given(_TRANSFORM_OF_JUMP) if query.domain is Domain.LAPLACE else chance
            case Quantity.JUMP_TIME:
                return self._path(query).mean_time()
            case Quantity.REACHED:
                return self._passage(query, order).chance(query.domain, query.complement)
            case Quantity.TTF_VARIANCE:
                up_sets = self._sets_to_stay_in(query.selector, order)
                return exit_time_variance([(chance, process, up) for chance, up in up_sets], constants)
            case Quantity.UP_STAY | Quantity.DOWN_STAY:
                return mean_stay(
                    process, [up for _, up in self._sets_to_stay_in((), order)], query, constants
                )
        problems = self._problems(query, order)
        return weighted_sum((chance, problem.solve(query.domain)) for chance, problem in problems)

    def working(self, query: Query) -> Working:
        order = LevelOrder(self.constants)
        return Working(self._steps(query, order), order.conditions)

    def _steps(self, query: Query, order: LevelOrder) -> list[Step]:
        subject = query.measure.total_name or f"total of {''.join(query.selector)}"
        match query.quantity:
            case Quantity.SOJOURN:
                return []
            case Quantity.JUMP | Quantity.JUMP_TIME:
                return self._path(query).steps(query.domain, query.quantity is Quantity.JUMP_TIME)
            case Quantity.REACHED:
                return self._passage(query, order).steps(query.domain)
            case Quantity.TTF_VARIANCE:
                domain = Domain.TIME if self.process.has_varying_rates else Domain.LAPLACE
                return [*self._steps(Query(RELIABILITY, query.selector, domain), order), variance_step()]
            case Quantity.UP_STAY | Quantity.DOWN_STAY:
                return [*self._steps(Query(FAILURE_FREQUENCY), order), stay_step(query)]
            case Quantity.EARNED:
                subject = f"total of {query.selector[0]}"
        problems = self._problems(query, order)
        return [step for _, problem in problems for step in problem.steps(query.domain, subject)]

    def _path(self, query: Query) -> Path:
        return Path(
            self.process, [_state_number(self.model, name) for name in query.selector], self.constants
        )

    def _passage(self, query: Query, order: LevelOrder) -> Passage:
        targets, on_the_way = selector_parts(query.selector)
        allowed = self.selected(on_the_way, order) if on_the_way else range(len(self.model.states))
        return Passage(self.process, self.selected(targets, order), allowed, self.constants)

    def _problems(self, query: Query, order: LevelOrder) -> list[tuple[Expr, RewardProblem]]:
        """With their weights. A random demand ends the process in other states at each of its levels."""
        process, constants = self.process, self.constants
        if query.quantity is Quantity.SURVIVING:
            up_sets = self._sets_to_stay_in(query.selector, order)
            return [(chance, first_passage(process, up, query, constants)) for chance, up in up_sets]
        if query.quantity is Quantity.EARNED:
            [name], states = selector_parts(query.selector)
            reward, up_sets = self._reward(name), self._sets_to_stay_in(states, order)
            return [(chance, earning_until_exit(process, up, reward, constants)) for chance, up in up_sets]
        return [(ONE, RewardProblem(process, self._observable(query, order), query.is_total, constants))]

    def _sets_to_stay_in(self, names: Sequence[str], order: LevelOrder) -> list[UpSet]:
        """The named states, or else the working ones."""
        if names:
            return [UpSet(ONE, self.selected(names, order))]
        return [up_set for up_set in self.up_sets(order) if up_set.chance is not ZERO]

    def _reward(self, name: str) -> Observable:
        if name not in self.rewards:
            raise InputError(f"the model has no reward '{name}'{suggestion(name, self.rewards)}")
        return self.rewards[name]

    def _observable(self, query: Query, order: LevelOrder) -> Observable:
        """The reward whose rate or total is the measure."""
        match query.quantity:
            case Quantity.SELECTED:
                chosen = self.selected(query.selector, order)
                counted = {*range(len(self.model.states))} - chosen if query.complement else chosen
                return Observable(dict.fromkeys(counted, ONE))
            case Quantity.WORKING | Quantity.FAILED:
                return self._time_in_up_sets(self.up_sets(order), inside=query.counts_working)
            case Quantity.FAILURES:
                return self._moves_out_of_up_sets(self.up_sets(order))
            case Quantity.REWARD:
                return self._reward(query.selector[0])
            case Quantity.OF_LEVEL:
                if not self.levels:
                    raise InputError(f"'{query.name}' needs the key 'performance', and the model has none")
                function = level_function(query, self.demand, order)
                return Observable({state: function(level) for state, level in enumerate(self.levels)})
        raise not_offered(query, "a state model", measures_of(*_OFFERED))

    def _time_in_up_sets(self, up_sets: list[UpSet], inside: bool) -> Observable:
        def chance_of_counting(state: int) -> Expr:
            return total(chance for chance, up in up_sets if (state in up) == inside)

        return Observable({state: chance_of_counting(state) for state in range(len(self.model.states))})

    def _moves_out_of_up_sets(self, up_sets: list[UpSet]) -> Observable:
        def chance_of_failing(source: int, target: int) -> Expr:
            return total(chance for chance, up in up_sets if source in up and target not in up)

        arrows = {(move.source, move.target) for move in self.process.moves}
        return Observable(moves={arrow: chance_of_failing(*arrow) for arrow in arrows})

    def up_sets(self, order: LevelOrder) -> list[UpSet]:
        if "up" in self.model.groups:
            return [UpSet(ONE, self.model.select(self.model.groups["up"]))]
        if not self.demand:
            raise InputError(
                "this measure needs the working states: give 'up', or 'performance' with 'demand'"
            )
        up_sets = []
        for needed, chance in self.demand:
            meeting = {state for state, level in enumerate(self.levels) if order.compare(level, needed) >= 0}
            up_sets.append(UpSet(chance, meeting))
        return up_sets

    def selected(self, names: Sequence[str], order: LevelOrder) -> set[int]:
        """States and groups; `up` also names the states that meet a fixed demand."""
        declared = "up" in self.model.groups or "up" in self.model.states
        if "up" in names and not declared and len(self.demand) == 1:
            [up_set] = self.up_sets(order)
            return up_set.states | self.model.select([name for name in names if name != "up"])
        return self.model.select(names)

    def usual_measures(self) -> list[Query]:
        queries = self._suitable_measures()
        if not self.process.has_varying_rates:
            return queries
        # There may be no long run, so a value in time is offered in its place.
        usual = []
        for query in queries:
            if not self.can_answer(query):
                query = query.of_rate._replace(domain=Domain.TIME)
            usual.append(query)
        return list(dict.fromkeys(usual))

    def _suitable_measures(self) -> list[Query]:
        model, process = self.model, self.process
        rewards = [Query(REWARD, (name,)) for name in model.rewards]
        if "up" not in model.groups and not self.demand:
            if self.levels:
                return [Query(PERFORMANCE), *rewards]
            return [*(Query(PROBABILITY, (state,)) for state in model.states[:MOST_LISTED]), *rewards]
        repairable = all(process.leaving[state] for state in process.reachable)
        most_states = MOST_IN_TIME_WITH_SYMBOLS if self.constants.symbols() else MOST_IN_TIME
        queries = []
        if len(model.states) <= most_states and has_stages(process):
            queries.append(Query(AVAILABILITY if repairable else RELIABILITY, domain=Domain.TIME))
        elif not repairable and len(model.states) <= MOST_IN_TIME_WITH_SYMBOLS:
            lifetime = Query(RELIABILITY, domain=Domain.TIME)
            if self.can_answer(lifetime) and not contains(self.measure(lifetime).value, Inverse):
                queries.append(lifetime)
        if repairable:
            queries.append(Query(AVAILABILITY))
        return [*queries, Query(MTTF), *rewards]

    def has_complement(self, measure: Measure) -> bool:
        return measure.quantity is Quantity.SELECTED or super().has_complement(measure)

    def orderings(self) -> Conditions:
        order = LevelOrder(self.constants)
        compare_times(self.process, order)
        for level in self.levels:
            for other in [*self.levels, *(needed for needed, _ in self.demand)]:
                order.compare(level, other)
        return order.conditions

    def particular_measures(self, args: tuple[Expr, ...]) -> list[Ref]:
        model = self.model
        if len(model.states) > MOST_LISTED:
            return []
        refs = [Ref(PROBABILITY.name, args, [name]) for name in (*model.states, *model.groups)]
        for measure in measures_of(Quantity.REWARD):
            refs += [Ref(measure.name, args, [name]) for name in model.rewards]
        # The author may have counted other states as working.
        other_up_sets = [tuple(model.initial), *(("up", name) for name in model.groups if name != "up")]
        lifetime = RELIABILITY if args else MTTF
        return refs + [Ref(lifetime.name, args, members) for members in other_up_sets]

    def as_one_process(self) -> LabelledProcess:
        order = LevelOrder(self.constants)
        groups = {name: self.selected(members, order) for name, members in self.model.groups.items()}
        if len(self.demand) == 1 and "up" not in groups:
            groups["up"] = self.up_sets(order)[0].states
        return LabelledProcess(self.process, groups, self.rewards, order.conditions)


def freshly_in(model: StateModel, state: str) -> StateModel:
    """With that for its initial state."""
    _state_number(model, state)
    return replace(model, initial={state: as_formula(ONE)})


def _state_number(model: StateModel, name: str) -> int:
    if name not in model.states:
        raise InputError(f"'{name}' is not a state{suggestion(name, model.states)}")
    return model.states.index(name)
