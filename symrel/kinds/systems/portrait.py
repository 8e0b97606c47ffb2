"""A system in a report: its structure, its block diagram and its elements."""

from collections.abc import Iterator

from symrel.algebra.expr.graph import Expr, Ref
from symrel.kinds.states.description import StateModel
from symrel.kinds.states.portrait import (
    demand_sentence,
    listed,
    state_diagram,
    timing_sentences,
    transition_table,
)
from symrel.kinds.systems.diagram import block_diagram
from symrel.kinds.systems.lifetimes import DOWN, UP
from symrel.kinds.systems.solver import SystemSolver
from symrel.output.latex.portrait import Portrait
from symrel.output.latex.text import escape
from symrel.output.latex.typesetting import Item, Paragraph, Table, Typesetter


class SystemPortrait(Portrait):
    def __init__(self, solver: SystemSolver, setter: Typesetter) -> None:
        self.solver, self.setter = solver, setter

    def items(self) -> Iterator[Item | None]:
        system = self.solver.values.system
        structure = self.setter.inline(system.structure.expr)
        yield Paragraph(
            "The elements are independent, and the performance of the system is"
            f" {structure}.{demand_sentence(system.demand, self.setter)}"
            + timing_sentences(
                [each.model for each in system.elements.values()], self.solver.constants.document
            )
        )
        yield block_diagram(self.solver.values.structure, self.setter.rigid)
        fixed, lifetimes = [], []
        for name, element in system.elements.items():
            model = element.model
            if not model.transitions:
                levels = (
                    f"{self.setter.inline(model.performance[x].expr)}: {self.setter.inline(p.expr)}"
                    for x, p in model.initial.items()
                )
                fixed.append((escape(name), "; ".join(levels)))
                continue
            if clocks := _life_and_repair(model):
                cells = [self.setter.inline(Ref(clock)) if clock else "none" for clock in clocks]
                levels = (self.setter.inline(model.performance[state].expr) for state in (UP, DOWN))
                lifetimes.append((escape(name), *cells, ", ".join(levels)))
                continue
            if len(system.elements) <= 6:
                yield state_diagram(model, (), self.setter.rigid, f"the element {name}")
            yield transition_table(
                model,
                f"The element {escape(name)}, which starts in state {listed(list(model.initial))}.",
                self.setter,
            )
        if lifetimes:
            yield Table(
                "Elements that start new, are up for their life, and then down until any repair ends.",
                (0.18, 0.22, 0.22, 0.22),
                ("Element", "Life", "Repair", "Level up, down"),
                lifetimes,
            )
        if fixed:
            yield Table(
                "Elements with a fixed distribution.", (0.2, 0.65), ("Element", "Level: probability"), fixed
            )

    def rests_on_fixed_times(self) -> bool:
        """Elements with fixed cycles stay in step, which those with arbitrary laws would not."""
        return any(
            process.has_races or process.has_periodic_class for process in self.solver.processes.values()
        )

    def roles(self) -> list[tuple[str, Expr]]:
        system, roles = self.solver.values.system, []
        for name, element in system.elements.items():
            roles += [(f"transition rate of {name}", t.weight.expr) for t in element.model.transitions]
            roles += [(f"level of {name}", level.expr) for level in element.model.performance.values()]
        return roles + [("level of demand", level.expr) for level, _ in system.demand]


def _life_and_repair(model: StateModel) -> tuple[str, str | None] | None:
    """Their clocks, if the element is no more than that."""
    clocks = {(each.source, each.target): each.clock for each in model.transitions if each.weight.text == "1"}
    life, repair = clocks.get((UP, DOWN)), clocks.get((DOWN, UP))
    is_plain = model.states == (UP, DOWN) and [*model.initial] == [UP]
    return (life, repair) if life and is_plain and len(model.transitions) == 1 + bool(repair) else None
