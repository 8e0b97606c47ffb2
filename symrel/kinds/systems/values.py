"""A system's elements, structure and demand, worked out and checked."""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from symrel import limits
from symrel.algebra.expr.graph import ONE, Expr
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import InputError, located, suggestion
from symrel.evaluation import quantities
from symrel.evaluation.constants import Constants
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import Sign
from symrel.kinds.states.values import demand_of, levels_of, process_of
from symrel.kinds.systems.description import System
from symrel.kinds.systems.structure import build_structure
from symrel.measures.measure import Quantity, Query, selector_parts
from symrel.processes import markov, races
from symrel.processes.process import Process


class SystemValues:
    def __init__(self, system: System, constants: Constants) -> None:
        self.system, self.constants = system, constants
        self.processes: dict[str, Process] = {}
        self.levels: dict[str, list[Expr]] = {}
        self.copies: dict[str, int] = {}
        for name, element in system.elements.items():
            self.processes[name] = process_of(element.model, constants)
            self.levels[name] = levels_of(element.model, constants)
            self.copies[name] = 1
            if element.copies:
                what = f"the number of copies of '{name}'"
                self.copies[name] = quantities.count(element.copies, what, limits.COPIES, constants)
        self.demand = demand_of(system.demand, constants)
        with located(system.structure.location):
            self.structure = build_structure(system.structure, self.copies, constants)

    @cached_property
    def is_monotone(self) -> bool:
        """Whether no level is negative, and the system's never falls when an element's rises."""
        levels = (level for levels in self.levels.values() for level in levels)
        return self.structure.is_monotone and all(sign_of(level) in (0, 1) for level in levels)

    @cached_property
    def periodic_units(self) -> int:
        order = LevelOrder(self.constants)
        periodic = {name for name, process in self.processes.items() if races.is_periodic(process, order)}
        return sum(unit.element in periodic for unit in self.structure.units)

    @cached_property
    def may_keep_schedules(self) -> bool:
        """Whether two units could be periodic if their general laws were fixed times."""
        unshifted = {name for name, process in self.processes.items() if _is_never_shifted(process)}
        laws = (clock.law for name in unshifted for clock in self.processes[name].reachable_clocks)
        count = sum(unit.element in unshifted for unit in self.structure.units)
        return count > 1 and any(law.is_general for law in laws)

    @cached_property
    def timed_units(self) -> int:
        """How many have a clock that is not made of exponential stages."""
        timed = {name for name, process in self.processes.items() if not markov.has_stages(process)}
        return sum(unit.element in timed for unit in self.structure.units)

    @cached_property
    def units_with_fixed_times(self) -> int:
        fixed = {
            name
            for name, process in self.processes.items()
            if any(move.clock and move.clock.law.fixed_time is not None for move in process.moves)
        }
        return sum(unit.element in fixed for unit in self.structure.units)

    @cached_property
    def has_varying_rates(self) -> bool:
        return any(process.has_varying_rates for process in self.processes.values())

    @cached_property
    def order_within_laws(self) -> list[Sign]:
        """What the laws themselves say of their breaks, as that uniform(a, b) has a < b."""
        laws = [clock.law for process in self.processes.values() for clock in process.reachable_clocks]
        bounded = [law for law in laws if law.longest_time is not None]
        lengths = [later.start - earlier.start for law in bounded for earlier, later in pairwise(law.pieces)]
        return [(length, 1) for length in dict.fromkeys(lengths) if sign_of(length) is None]

    def with_demand(self, level: Expr) -> SystemValues:
        """The same system under one level of its demand."""
        values = copy(self)
        values.demand = [(level, ONE)]
        return values

    def at_rest(self) -> SystemValues:
        """The same system if every element stays as it starts."""
        values = copy(self)
        values.processes = {name: replace(process, moves=()) for name, process in self.processes.items()}
        return values

    def selection(self, query: Query) -> dict[str, set[int]]:
        """The states of each element that the query names."""
        if query.quantity is Quantity.OF_LEVEL:
            return {}  # its selector is a level
        first, second = selector_parts(query.selector)
        return self.states_named([*first, *second])

    def states_named(self, names: Iterable[str]) -> dict[str, set[int]]:
        """By element, from names of the form `element.state`. Of copies, they are the first's."""
        chosen: dict[str, set[int]] = {}
        for element, state in map(self.element_and_state, names):
            chosen.setdefault(element, set()).update(self.system.elements[element].model.select([state]))
        return chosen

    def element_and_state(self, text: str) -> tuple[str, str]:
        element, dot, state = text.partition(".")
        if element not in self.processes or not dot:
            hint = suggestion(element, self.processes) if dot else ""
            raise InputError(
                f"'{text}' is not of the form element.state with one of the system's elements{hint}"
            )
        return element, state


def _is_never_shifted(process: Process) -> bool:
    """Whether it can end up where a clock always runs, and goes on across every exponential move."""
    if not process.clocks:
        return False

    def keeps_time(state: int) -> bool:
        moves = process.leaving[state]
        return state in process.clocks and all(move.clock or process.keeps_age(move) for move in moves)

    return any(all(map(keeps_time, members)) for members in process.recurrent_classes)
