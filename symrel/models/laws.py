"""A law as a model file states it."""

from collections.abc import Iterator
from dataclasses import dataclass

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.printing import plain
from symrel.errors import Location
from symrel.laws.general import General
from symrel.laws.law import Law, Range


@dataclass(frozen=True)
class StatedLaw:
    """The arguments are as read: their names are still to be looked up."""

    family: type[Law]
    args: tuple[Expr, ...] = ()
    location: Location | None = None

    @property
    def expr(self) -> Ref:
        """As it is written, for printing."""
        return Ref(self.family.name, self.args)

    @property
    def text(self) -> str:
        """As a model file or `--set` would give it."""
        return f"{{{self.family.name}: {plain(self.args[0])}}}" if self.family.is_typed else plain(self.expr)

    def args_in(self, wanted: Range) -> Iterator[Expr]:
        """The arguments that stand for parameters with this range."""
        for parameter, arg in zip(self.family.parameters, self.args, strict=True):
            if parameter.range is wanted:
                yield arg


GENERAL = StatedLaw(General)
