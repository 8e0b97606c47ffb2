"""Measures of a system as rewards on the product chain of its elements."""

from collections.abc import Callable, Iterator
from functools import cached_property

from symrel.algebra.expr.graph import ONE, ZERO, Expr
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import Result, weighted_sum
from symrel.kinds.states.levels import chance_of_failing, level_function, require_demand
from symrel.kinds.systems.operations import Scale
from symrel.kinds.systems.product import ProductChain, State
from symrel.kinds.systems.structure import Block, Composite, Unit
from symrel.kinds.systems.values import SystemValues
from symrel.measures.measure import Quantity, Query
from symrel.processes.process import Observable, Process
from symrel.processes.rewards import RewardProblem, first_passage

Test = Callable[[State], bool]


class ProductMethod:
    """For one query. The chain holds only the elements that it is about."""

    def __init__(self, values: SystemValues, query: Query, order: LevelOrder) -> None:
        self.values, self.query, self.order = values, query, order
        self._selection = values.selection(query)
        self._scale = Scale(order)
        self._levels: dict[State, Expr] = {}

    @cached_property
    def chain(self) -> ProductChain:
        processes, structure = self.values.processes, self.values.structure
        if self._selection:
            return ProductChain(processes, [[Unit(name, 0)] for name in self._selection])
        told_apart = {unit.element for unit in _units_in_fixed_places(structure)}
        groups: dict[Unit | str, list[Unit]] = {}
        for unit in structure.units:
            groups.setdefault(unit if unit.element in told_apart else unit.element, []).append(unit)
        return ProductChain(processes, list(groups.values()))

    def result(self) -> Result:
        query, chain, constants = self.query, self.chain, self.values.constants
        if not self._selection:
            require_demand(query, self.values.demand)
        if query.quantity is Quantity.SURVIVING:
            tests = self._tests_of_working()
            return weighted_sum(
                (chance, self._survival(works)) for chance, works in tests if chance is not ZERO
            )
        if chain.has_races:
            from symrel.kinds.systems.by_schedule import mean_over_schedules

            if mean := mean_over_schedules(self.values, query, self.order):
                return mean
        process, states = chain.explore(lambda state: True)
        observable = self._observable(process, states)
        return RewardProblem(process, observable, query.is_total, constants).solve(query.domain)

    def _tests_of_working(self) -> list[tuple[Expr, Test]]:
        """One for each level of the demand, with its probability."""
        if self._selection:
            return [(ONE, self._is_selected)]
        return [(chance, self._meets(needed)) for needed, chance in self.values.demand]

    def _survival(self, works: Test) -> Result:
        process, states = self.chain.explore(works, as_one=True)
        inside = {number for number, state in enumerate(states) if works(state)}
        return first_passage(process, inside, self.query, self.values.constants).solve(self.query.domain)

    def _observable(self, process: Process, states: list[State]) -> Observable:
        demand = self.values.demand
        if self._selection:
            return Observable(
                {number: ONE for number, state in enumerate(states) if self._is_selected(state)}
            )
        if self.query.quantity is Quantity.FAILURES:
            failures = {}
            for source, target in {(move.source, move.target) for move in process.moves}:
                before, after = self._level(states[source]), self._level(states[target])
                failures[source, target] = chance_of_failing(before, after, demand=demand, order=self.order)
            return Observable(moves=failures)
        function = level_function(self.query, demand, self.order)
        return Observable({number: function(self._level(state)) for number, state in enumerate(states)})

    def _level(self, state: State) -> Expr:
        if state not in self._levels:
            unit_states = self.chain.element_states(state)
            levels = {unit: self.values.levels[unit.element][number] for unit, number in unit_states.items()}
            self._levels[state] = self.values.structure.level(levels, self._scale)
        return self._levels[state]

    def _meets(self, needed: Expr) -> Test:
        return lambda state: self.order.compare(self._level(state), needed) >= 0

    def _is_selected(self, state: State) -> bool:
        unit_states = self.chain.element_states(state)
        return any(number in self._selection[unit.element] for unit, number in unit_states.items())


def _units_in_fixed_places(block: Block) -> Iterator[Unit]:
    """Those that cannot change places with their copies, as in a bridge."""
    if not isinstance(block, Composite):
        return
    for child in block.children:
        if isinstance(child, Unit) and not block.operation.is_symmetric:
            yield child
        yield from _units_in_fixed_places(child)
