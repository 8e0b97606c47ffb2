"""What the second route asks of a kind of model."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

from symrel.algebra.expr.graph import Expr
from symrel.measures.measure import Domain, Measure, Quantity

Number: TypeAlias = Any  # a real or complex number of mpmath, whose contexts make their own types


class NoPlainMethod(Exception):
    """The model is too large for the second route, or it has no method for the question."""


class OutOfRange(NoPlainMethod):
    """The values make a rate or a probability negative."""


class Written(NamedTuple):
    """An argument or an index. It is worked out where it is used, since diff may have moved its names."""

    expr: Expr
    local: Mapping[str, Any]


class Asked(NamedTuple):
    """A measure with its selector; `level` is the value of that in `level[g]`."""

    measure: Measure
    selector: tuple[str, ...] = ()
    level: Number = 0

    @property
    def quantity(self) -> Quantity:
        return self.measure.quantity

    @property
    def is_total(self) -> bool:
        return self.measure.rate is not None


class PlainModel(ABC):
    """A model's description with plain numbers in it."""

    @abstractmethod
    def measure(self, asked: Asked, domain: Domain, point: Number) -> Number:
        """At the time, level or s that `point` gives. An average over time is not yet divided by t."""
