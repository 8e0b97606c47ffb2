"""The measures of a system: by generating functions where those suffice, and else by the product chain."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from symrel.algebra.analysis.laplace import final_value, has_explicit_poles, laplace_transform
from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.expr.graph import INF, ONE, ZERO, Expr, Ref, S
from symrel.errors import InputError, LimitError, UnsupportedError
from symrel.evaluation.constants import Constants
from symrel.evaluation.derivation import Working
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import Conditions, Result, combined, merged, noted
from symrel.evaluation.settings import Form
from symrel.kinds.solver import Solver, measures_of, not_offered
from symrel.kinds.states.levels import require_demand
from symrel.kinds.states.solver import freshly_in
from symrel.kinds.systems.by_integration import IntegrationMethod, integration_step
from symrel.kinds.systems.by_passage import PassageMethod, chance_of_any, independent_passages
from symrel.kinds.systems.by_product import ProductMethod
from symrel.kinds.systems.by_ugf import UgfMethod
from symrel.kinds.systems.description import System
from symrel.kinds.systems.operations import Scale
from symrel.kinds.systems.steps import (
    ONLY_FAILURE_STEP,
    PRODUCT_STEP,
    SCHEDULE_STEP,
    passage_steps,
    ugf_working,
)
from symrel.kinds.systems.time_pieces import piece_by_piece
from symrel.kinds.systems.ugf import Composer, Outcome, Ugf
from symrel.kinds.systems.values import SystemValues
from symrel.measures.dependability import AVAILABILITY, FAILURE_FREQUENCY, MTTF, RELIABILITY, UNAVAILABILITY
from symrel.measures.levels import DEFICIENCY, PERFORMANCE
from symrel.measures.measure import Domain, Quantity, Query
from symrel.measures.states import PROBABILITY
from symrel.processes import markov, races
from symrel.processes.moments import variance_step
from symrel.processes.rewards import inverse_of
from symrel.processes.stays import common_stay, has_one_long_run, require_constant_rates, stay_step

_OF_THE_PRESENT_STATE = (Quantity.SELECTED, Quantity.WORKING, Quantity.FAILED, Quantity.OF_LEVEL)
_OF_THE_LIFETIME = (Quantity.SURVIVING, Quantity.TTF_VARIANCE)
_OF_A_STAY = (Quantity.UP_STAY, Quantity.DOWN_STAY)
_OFFERED = (*_OF_THE_PRESENT_STATE, *_OF_THE_LIFETIME, *_OF_A_STAY, Quantity.FAILURES, Quantity.REACHED)
_BY_PRODUCT = Working([PRODUCT_STEP])
_NO_SCHEDULES = noted(
    "Holds unless two elements keep to schedules of fixed times, whose averages do not multiply."
)
SMALL_PRODUCT = 40  # states; a product chain up to this size is quicker than expanding the exponentials
MOST_LISTED = 30  # states, where each gets a measure of its own


class SystemSolver(Solver):
    def __init__(self, system: System, constants: Constants) -> None:
        self.constants = constants
        self.values = SystemValues(system, constants)
        self.processes = self.values.processes

    def started_in(self, start: tuple[str, ...]) -> SystemSolver:
        """The elements that are not named start as they otherwise do."""
        system, restarted = self.values.system, {}
        for name, state in map(self.values.element_and_state, start):
            if name in restarted:
                raise InputError(f"from[...] takes one state of '{name}'")
            if self.values.copies[name] > 1:
                raise UnsupportedError(
                    f"from[{name}.{state}] may mean one copy or all: write the one as an element of its own,"
                    " or give all of them another 'initial'"
                )
            element = system.elements[name]
            restarted[name] = element._replace(model=freshly_in(element.model, state))
        return SystemSolver(replace(system, elements={**system.elements, **restarted}), self.constants)

    def measure(self, query: Query) -> Result:
        if query.quantity not in _OFFERED:
            raise not_offered(query, "a multi-state system", measures_of(*_OFFERED, Quantity.HAZARD))
        order = LevelOrder(self.constants)
        result = self._solved(query, order)
        if query.domain is Domain.LONG_RUN and not query.is_total and self.values.may_keep_schedules:
            result = result.given(_NO_SCHEDULES)
        return Result(result.value, merged(result.conditions, order.conditions))

    def _solved(self, query: Query, order: LevelOrder) -> Result:
        values = self.values
        if query.quantity is Quantity.REACHED:
            if passages := independent_passages(values, query):
                return chance_of_any(passages.values(), query)
            return PassageMethod(values, query, order).reach()
        if query.quantity in _OF_A_STAY:
            return self._mean_stay(query, order)
        if query.quantity is Quantity.TTF_VARIANCE:
            method = self._integration(query, order)
            return method.measure(query) if method else PassageMethod(values, query, order).ttf_variance()
        return self._without_product(query, order) or ProductMethod(values, query, order).result()

    def _without_product(self, query: Query, order: LevelOrder) -> Result | None:
        method = UgfMethod(self.values, query.domain, order)
        if query.quantity is Quantity.SELECTED and not query.is_total:
            selection = self.values.selection(query)
            if len(selection) == 1:
                [(element, states)] = selection.items()
                return method.chance_of(element, states)
        rate_query = self._at_one_instant(query, order)
        if rate_query is None:
            return None
        if not query.is_total and query.domain is not Domain.LAPLACE:
            rate = method.measure(rate_query)
            return rate.with_value(piece_by_piece(rate.value, self.values.order_within_laws))
        if self._counts_the_only_failure(query, order):
            return self._only_failure(query, order)
        if query.quantity is Quantity.FAILURES and query.domain is Domain.LONG_RUN:
            frequency = method.measure(rate_query)
            if frequency.value is not ZERO:
                return frequency.with_value(INF)
        if self._is_markov():
            return self._by_expansion(query, rate_query, order)
        integration = self._integration(query, order)
        return integration.measure(query) if integration else None

    def _at_one_instant(self, query: Query, order: LevelOrder) -> Query | None:
        """The query's rate as a measure that generating functions give, if there is one."""
        if self._averages_periodic_units(query):
            return None
        counts_for_ever = query.quantity is Quantity.FAILURES and query.domain is Domain.LONG_RUN
        if counts_for_ever and self.values.has_varying_rates and not self._only_declines(order):
            return None  # one element's frequency may grow without bound while another's chance vanishes
        if query.quantity not in _OF_THE_LIFETIME:
            return query.of_rate
        if not query.selector:
            return query._replace(measure=AVAILABILITY) if self._only_declines(order) else None
        if query.complement or not self._never_returns(query):
            return None
        return query._replace(measure=PROBABILITY)

    def _never_returns(self, query: Query) -> bool:
        """Whether no element can come back to the named states, so that to be in them is to have stayed."""
        return all(
            move.source in states or move.target not in states
            for element, states in self.values.selection(query).items()
            for move in self.processes[element].moves
        )

    def _integration(self, query: Query, order: LevelOrder) -> IntegrationMethod | None:
        """For a total or a transform, if that method is to be preferred to the product chain."""
        values, rate_query = self.values, self._at_one_instant(query, order)
        if rate_query is None or (self._is_markov() and self.constants.settings.form is Form.NUMERIC):
            return None
        if query.quantity is Quantity.FAILURES and values.units_with_fixed_times > 1:
            return None  # they may move at the same instant, which generating functions leave out
        has_one_clock = values.timed_units <= 1 and not values.has_varying_rates
        if has_one_clock and ProductMethod(values, query, order).chain.size() <= SMALL_PRODUCT:
            return None
        method = IntegrationMethod.of(values, rate_query, order)
        return method if method.is_explicit else None

    def _counts_the_only_failure(self, query: Query, order: LevelOrder) -> bool:
        return query.quantity is Quantity.FAILURES and not self._is_markov() and self._only_declines(order)

    def _only_failure(self, query: Query, order: LevelOrder) -> Result:
        """A system that only declines fails at most once, and has done so if it is down but started up."""
        at_start = UgfMethod(self.values.at_rest(), Domain.TIME, order).measure(Query(UNAVAILABILITY))
        down = self.measure(Query(UNAVAILABILITY, domain=query.domain))
        if query.domain is not Domain.LAPLACE:
            return combined(lambda now, before: now - before, [down, at_start])
        density = combined(lambda now, before: S * now - before, [down, at_start])
        return density.with_value(density.value / S) if query.is_total else density

    def _mean_stay(self, query: Query, order: LevelOrder) -> Result:
        require_demand(query, self.values.demand)
        for process in self.processes.values():
            require_constant_rates(process, query)
        if not self._has_one_long_run():
            return PassageMethod(self.values, query, order).mean_stay()
        share = AVAILABILITY if query.quantity is Quantity.UP_STAY else UNAVAILABILITY
        methods = [
            UgfMethod(self.values.with_demand(level), Domain.LONG_RUN, order)
            for level, chance in self.values.demand
            if chance is not ZERO
        ]
        shares = [method.measure(Query(share)) for method in methods]
        return common_stay(shares, [method.measure(Query(FAILURE_FREQUENCY)) for method in methods], query)

    def _has_one_long_run(self) -> bool:
        in_structure = {unit.element for unit in self.values.structure.units}
        is_certain = all(has_one_long_run(self.processes[name], self.constants) for name in in_structure)
        return is_certain and self.values.periodic_units <= 1

    def _averages_periodic_units(self, query: Query) -> bool:
        """If so the elements are solved together, since averages of periodic functions do not multiply."""
        return query.domain is Domain.LONG_RUN and self.values.periodic_units > 1

    def _only_declines(self, order: LevelOrder) -> bool:
        """Whether the system's level can never rise, so that its reliability is its availability."""
        levels = self.values.levels
        return self.values.is_monotone and all(
            order.compare(levels[name][move.target], levels[name][move.source]) <= 0
            for name, process in self.processes.items()
            for move in process.moves
        )

    def _by_expansion(self, query: Query, rate_query: Query, order: LevelOrder) -> Result | None:
        """Transforms and totals, from the rate in time as one sum of exponentials."""
        if self.constants.settings.form is Form.NUMERIC:
            return None
        if ProductMethod(self.values, query, order).chain.size() <= SMALL_PRODUCT:
            return None
        rate = UgfMethod(self.values, Domain.TIME, order).measure(rate_query)
        in_time = closed_form(rate.value)
        transform = laplace_transform(in_time) if has_explicit_poles(in_time) else None
        if transform is None:
            return None
        if query.is_total:
            transform /= S
        if query.domain is Domain.LAPLACE:
            return rate.with_value(transform)
        if query.domain is Domain.LONG_RUN:
            return rate.with_value(final_value(transform))
        return rate.with_value(inverse_of(transform, []))

    def _is_markov(self) -> bool:
        """Whether each element is a Markov chain with constant rates, once its clocks are made stages."""
        return not self.values.has_varying_rates and all(map(markov.has_stages, self.processes.values()))

    def working(self, query: Query) -> Working:
        order = LevelOrder(self.constants)
        steps, conditions = self._working(query, order)
        return Working(steps, merged(conditions, order.conditions))

    def _working(self, query: Query, order: LevelOrder) -> Working:
        if query.quantity in _OF_A_STAY:
            by_elements = self._has_one_long_run()
            steps, conditions = self._working(Query(AVAILABILITY), order) if by_elements else _BY_PRODUCT
            return Working([*steps, stay_step(query)], conditions)
        if query.quantity is Quantity.REACHED:
            passages = independent_passages(self.values, query)
            return Working(passage_steps(passages, query.domain)) if passages else _BY_PRODUCT
        if query.quantity is Quantity.FAILURES and not query.is_total:
            return Working([])
        if self._counts_the_only_failure(query, order):
            steps, conditions = self._working(Query(UNAVAILABILITY, domain=query.domain), order)
            return Working([*steps, ONLY_FAILURE_STEP], conditions)
        is_variance = query.quantity is Quantity.TTF_VARIANCE
        if not (is_variance or query.is_total or query.domain is Domain.LAPLACE):
            rate_query = self._at_one_instant(query, order)
            if rate_query is None:
                return Working([SCHEDULE_STEP]) if self._is_by_schedules(query, order) else _BY_PRODUCT
            return ugf_working(UgfMethod(self.values, query.domain, order), rate_query)
        method = self._integration(query, order)
        if method is None:
            return Working([PRODUCT_STEP, variance_step()]) if is_variance else _BY_PRODUCT
        steps, conditions = ugf_working(UgfMethod(self.values, Domain.TIME, order), method.rate_query)
        return Working([*steps, integration_step(query)], conditions)

    def _is_by_schedules(self, query: Query, order: LevelOrder) -> bool:
        from symrel.kinds.systems.by_schedule import mean_over_schedules

        if query.quantity in _OF_THE_LIFETIME or not ProductMethod(self.values, query, order).chain.has_races:
            return False
        return mean_over_schedules(self.values, query, order) is not None

    def usual_measures(self) -> list[Query]:
        values = self.values
        measures = [AVAILABILITY, PERFORMANCE, DEFICIENCY] if values.demand else [PERFORMANCE]
        in_time = Query(measures[0], domain=Domain.TIME)
        long_runs = [] if values.has_varying_rates else [Query(measure) for measure in measures]
        if self._is_markov():
            changes_in_time = any(process.moves for process in self.processes.values())
            return [in_time, *long_runs] if changes_in_time else long_runs
        is_repaired = any(
            len(members) > 1 for each in self.processes.values() for members in each.recurrent_classes
        )
        if values.demand and not is_repaired and self._only_declines(LevelOrder(self.constants)):
            means = [Query(MTTF)] if self.can_answer(Query(MTTF)) else []
            return [Query(RELIABILITY, domain=Domain.TIME), *means, *long_runs]
        return long_runs or [in_time]

    def orderings(self) -> Conditions:
        """Compose the levels alone, with no probabilities, and compare each with the demand."""
        values, order = self.values, LevelOrder(self.constants)
        unweighted: dict[str, Ugf] = {
            name: {Outcome((level,)): ONE for level in levels} for name, levels in values.levels.items()
        }
        for outcome in Composer(unweighted, Scale(order)).compose(values.structure):
            for needed, _ in values.demand:
                order.compare(outcome.levels[0], needed)
        if values.periodic_units > 1:
            from symrel.kinds.systems.by_schedule import schedules_of

            with suppress(LimitError):
                if schedules := schedules_of(values, values.processes, order):
                    schedules.stretches(order)  # which notes the ratios and the order of the tests
        for process in self.processes.values():
            races.compare_times(process, order)
        if values.timed_units > 1:
            with suppress(LimitError):
                chain = ProductMethod(values, Query(AVAILABILITY), order).chain
                if chain.size() <= SMALL_PRODUCT:
                    races.compare_times(chain.explore(lambda state: True).process, order)
        return order.conditions

    def particular_measures(self, args: tuple[Expr, ...]) -> list[Ref]:
        states = [f"{name}.{state}" for name, process in self.processes.items() for state in process.names]
        return [Ref(PROBABILITY.name, args, [state]) for state in states[:MOST_LISTED]]
