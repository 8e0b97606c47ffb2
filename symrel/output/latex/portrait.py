"""How a kind of model presents itself in a report."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from symrel.algebra.expr.graph import Expr
from symrel.output.latex.typesetting import Item


class Portrait(ABC):
    @abstractmethod
    def items(self) -> Iterator[Item | None]:
        """Its paragraphs, diagrams and tables. None stands for one that is too large to print."""

    def roles(self) -> list[tuple[str, Expr]]:
        """Its formulas, each after words that say what a name in it is for."""
        return []

    def rests_on_fixed_times(self) -> bool:
        """Whether its results would be another model's, if fixed times were given arbitrary laws."""
        return False
