"""What the solver of any kind of model can be asked."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING

from symrel.algebra.expr.graph import Expr, Ref
from symrel.errors import InputError, UnsupportedError
from symrel.evaluation.derivation import Working
from symrel.evaluation.result import UNCONDITIONAL, Conditions, Result
from symrel.measures import MEASURES
from symrel.measures.measure import Measure, Quantity, Query

if TYPE_CHECKING:
    from symrel.processes.process import LabelledProcess, Process


class Solver(ABC):
    """A model with its numbers worked out. The methods that are not abstract suit most kinds as they are."""

    # The processes that the model is made of, by element; a state model has one.
    processes: Mapping[str, Process] = MappingProxyType({})
    # If its results are not exact: the sentence that every output must show.
    approximation: str | None = None
    # If its formulas may not be followed to a limit: why not.
    limit_refusal: str | None = None
    # The highest z, where measures are functions of a level z.
    highest_level: Expr | None = None

    @abstractmethod
    def measure(self, query: Query) -> Result:
        """In the variable t, s or z. For an average over time it is the total, not yet divided by t."""

    @abstractmethod
    def working(self, query: Query) -> Working:
        """The steps that lead to the measure."""

    @abstractmethod
    def usual_measures(self) -> list[Query]:
        """What to derive when the user names nothing."""

    def started_in(self, start: tuple[str, ...]) -> Solver:
        """The same model with another initial state, which is named as in `from[...]`."""
        raise InputError("from[...] needs a state model or a multi-state system")

    def can_answer(self, query: Query) -> bool:
        try:
            self.measure(query)
        except UnsupportedError:
            return False
        return True

    def has_complement(self, measure: Measure) -> bool:
        """Whether it heeds `Query.complement` for this probability."""
        return measure.quantity in (Quantity.WORKING, Quantity.SURVIVING, Quantity.REACHED, Quantity.JUMP)

    def orderings(self) -> Conditions:
        """What any of its results may assume about the order of levels or capacities."""
        return UNCONDITIONAL

    def check_level(self, level: Expr) -> None:  # noqa: B027 (most models have no level z)
        """Refuse a level z at which a density's formula does not hold."""

    def has_transitions_of(self, general: Solver) -> bool:
        """Whether surely no transition of the same model in symbols has a rate of 0 here."""
        return _transition_count(self) == _transition_count(general)

    def particular_measures(self, args: tuple[Expr, ...]) -> list[Ref]:
        """Measures of its own states and rewards, at `args`, that an author may have taken for another."""
        return []

    def design_parameters(self) -> list[str]:
        """The parameters that a designer would vary first."""
        return []

    def as_one_process(self) -> LabelledProcess | None:
        """The whole model as one process, for another tool to read."""
        return None


def _transition_count(solver: Solver) -> int:
    return sum(len(process.moves) for process in solver.processes.values())


def measures_of(*quantities: Quantity) -> list[Measure]:
    return [measure for measure in MEASURES.values() if measure.quantity in quantities]


def not_offered(query: Query, model: str, offered: Iterable[Measure]) -> InputError:
    names = ", ".join(measure.name for measure in offered)
    return InputError(f"{model} has no measure '{query.name}'; it has {names}")
