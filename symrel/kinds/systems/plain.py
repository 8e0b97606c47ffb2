"""A system for the second route and for the simulation. Its structure is worked out as it is written."""

from symrel.algebra.expr.graph import Add, Call, Expr, Mul, Pow, Ref
from symrel.crosscheck.chain import State, Test
from symrel.crosscheck.model import Asked, Number
from symrel.crosscheck.process import PlainProcess
from symrel.crosscheck.units import Units
from symrel.crosscheck.values import Values
from symrel.errors import InputError, suggestion
from symrel.kinds.states.plain import plain_demand, plain_process
from symrel.kinds.systems.description import System
from symrel.measures.measure import Quantity


class PlainSystem(Units):
    """Every copy of every element is a unit of its own."""

    def __init__(self, system: System, values: Values) -> None:
        self._system = system
        self._units: dict[str, slice] = {}  # of each element
        processes: list[PlainProcess] = []
        starts = dict(text.partition(".")[::2] for text in values.start)
        for name, element in system.elements.items():
            copies = values.whole(element.copies.expr) if element.copies else 1
            self._units[name] = slice(len(processes), len(processes) + copies)
            processes += [plain_process(element.model, values, starts.get(name))] * copies
        self._element_levels = {
            name: [values.real(element.model.performance[state]) for state in element.model.states]
            for name, element in system.elements.items()
        }
        super().__init__(values, processes, plain_demand(system.demand, values))
        self._constants = set(self._constant_parts(system.structure.expr))

    def _constant_parts(self, expr: Expr) -> list[Expr]:
        if not self.values.document.names_behind(expr) & self._units.keys():
            return [expr]
        return [part for arg in expr.args for part in self._constant_parts(arg)]

    def level(self, state: State) -> Number:
        with self.mp.workdps(self.values.digits):
            [level] = self._levels_of(self._system.structure.expr, state)
        return level

    def _levels_of(self, expr: Expr, state: State) -> list[Number]:
        """An element stands for all its copies, and anything else for one level."""
        if expr in self._constants:
            return [self.values.number(expr)]
        if isinstance(expr, Ref) and expr.name in self._units:
            return [self._element_levels[expr.name][number] for number in state[self._units[expr.name]]]
        arguments = [level for arg in expr.args for level in self._levels_of(arg, state)]
        return [self._joined(expr, arguments)]

    def _joined(self, expr: Expr, levels: list[Number]) -> Number:
        name = expr.name if isinstance(expr, Ref | Call) else ""
        if isinstance(expr, Add) or name in ("parallel", "sum"):
            return self.mp.fsum(levels)
        if isinstance(expr, Mul):
            return self.mp.fprod(levels)
        if isinstance(expr, Pow):
            return levels[0] ** levels[1]
        if name == "kofn":
            needed, *chosen_from = levels
            return sorted(chosen_from)[-int(self.mp.nint(needed))]
        if name == "bridge":
            return _bridge_flow(*levels)
        return max(levels) if name == "max" else min(levels)

    def named_states(self, selector: tuple[str, ...]) -> Test | None:
        """`element.state`; of copies, the first."""
        if not selector:
            return None
        chosen = []
        for text in selector:
            element, dot, name = text.partition(".")
            if element not in self._units or not dot:
                hint = suggestion(element, self._units) if dot else ""
                raise InputError(
                    f"'{text}' is not of the form element.state with one of the system's elements{hint}"
                )
            chosen.append((self._units[element].start, self._system.elements[element].model.select([name])))
        return lambda state: any(state[unit] in states for unit, states in chosen)

    def interchangeable(self, asked: Asked) -> list[slice]:
        """Copies are, but for the places of a bridge, and for the first if a selector names it."""
        if "bridge" in self.values.document.names_behind(self._system.structure.expr):
            return []
        first = 1 if asked.selector and asked.quantity is not Quantity.OF_LEVEL else 0
        return [slice(units.start + first, units.stop) for units in self._units.values()]


def _bridge_flow(a: Number, b: Number, c: Number, d: Number, e: Number) -> Number:
    """What the two direct paths carry, and what the middle element e can pass from one to the other."""
    direct = min(a, c) + min(b, d)
    spare = max(min(a - c, d - b), min(b - d, c - a))
    return direct + max(0, min(e, spare))
