"""First passages of a system, and its stays in the long run."""

from collections.abc import Iterable

from symrel.algebra.expr.graph import ZERO, Expr, add, mul
from symrel.evaluation.result import Result, combined
from symrel.kinds.states.levels import require_demand
from symrel.kinds.systems.by_product import ProductMethod, Test
from symrel.kinds.systems.product import State
from symrel.kinds.systems.values import SystemValues
from symrel.measures.measure import Domain, Query, selector_parts
from symrel.processes.moments import exit_time_variance
from symrel.processes.passage import Passage
from symrel.processes.process import Process
from symrel.processes.stays import mean_stay


class PassageMethod(ProductMethod):
    """On the product chain, as for a state model."""

    def reach(self) -> Result:
        targets, on_the_way = selector_parts(self.query.selector)
        is_target = self._test_of(targets)
        is_allowed = self._test_of(on_the_way) if on_the_way else lambda state: True
        process, states = self.chain.explore(lambda state: is_allowed(state) and not is_target(state))
        passage = Passage(
            process, _numbers(states, is_target), _numbers(states, is_allowed), self.values.constants
        )
        return passage.chance(self.query.domain, self.query.complement)

    def ttf_variance(self) -> Result:
        cases: list[tuple[Expr, Process, set[int]]] = []
        for chance, works in self._possible_tests():
            process, states = self.chain.explore(works)
            cases.append((chance, process, _numbers(states, works)))
        return exit_time_variance(cases, self.values.constants)

    def mean_stay(self) -> Result:
        tests = self._possible_tests()
        process, states = self.chain.explore(lambda state: True)
        up_sets = [_numbers(states, works) for _, works in tests]
        return mean_stay(process, up_sets, self.query, self.values.constants)

    def _possible_tests(self) -> list[tuple[Expr, Test]]:
        if not self.query.selector:
            require_demand(self.query, self.values.demand)
        return [(chance, works) for chance, works in self._tests_of_working() if chance is not ZERO]

    def _test_of(self, names: tuple[str, ...]) -> Test:
        chosen = self.values.states_named(names)

        def holds(state: State) -> bool:
            unit_states = self.chain.element_states(state).items()
            return any(number in chosen.get(unit.element, ()) for unit, number in unit_states)

        return holds


def _numbers(states: list[State], test: Test) -> set[int]:
    return {number for number, state in enumerate(states) if test(state)}


def independent_passages(values: SystemValues, query: Query) -> dict[str, Passage]:
    """Those of the elements, of which `reach` is the first; none if it needs the product chain.

    It does if there are states to stay in, and for a transform, as transforms do not multiply.
    """
    targets, on_the_way = selector_parts(query.selector)
    chosen = values.states_named(targets)
    if on_the_way or (len(chosen) > 1 and query.domain is Domain.LAPLACE):
        return {}
    return {
        name: Passage(values.processes[name], states, range(len(values.levels[name])), values.constants)
        for name, states in chosen.items()
    }


def chance_of_any(passages: Iterable[Passage], query: Query) -> Result:
    """Or with `query.complement`, of none. Nothing is subtracted."""
    *others, last = passages
    chance = last.chance(query.domain, query.complement)
    for passage in others:
        chance = combined(mul, [passage.chance(query.domain, complement=True), chance])
        if not query.complement:
            chance = combined(add, [passage.chance(query.domain), chance])
    return chance
