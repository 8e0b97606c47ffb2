"""What a measure is: something that is counted, and the way in which it is gathered over time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from symrel.algebra.expr.graph import Expr, Ref

SEMICOLON = ";"  # an entry of its own in a selector of two parts


def selector_parts(selector: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The names before the semicolon, and those after it.

    >>> selector_parts(("a", "b", SEMICOLON, "c")), selector_parts(("a",))
    ((('a', 'b'), ('c',)), (('a',), ()))
    """
    if SEMICOLON not in selector:
        return selector, ()
    position = selector.index(SEMICOLON)
    return selector[:position], selector[position + 1 :]


class Domain(Enum):
    TIME = "in time"
    LAPLACE = "in the Laplace domain"
    LONG_RUN = "in the long run"


class Quantity(Enum):
    """What a measure counts. A kind of model offers quantities, and with them all their measures."""

    SELECTED = auto()  # being in the states that stand in the square brackets
    WORKING = auto()
    FAILED = auto()
    SURVIVING = auto()  # working, and never having failed
    FAILURES = auto()  # moves from working to failed
    REWARD = auto()
    JUMP = auto()  # having made the first moves out of a state along a given path
    JUMP_TIME = auto()  # how long those moves take, counting 0 if others are made
    SOJOURN = auto()  # how long the first move takes, wherever it leads
    REACHED = auto()  # having entered some states, while staying in others until then
    EARNED = auto()  # a reward, until some states are first left
    TTF_VARIANCE = auto()
    HAZARD = auto()  # the rate of the first failure, given that there has been none
    UP_STAY = auto()  # the length of one stay in the working states
    DOWN_STAY = auto()
    OF_LEVEL = auto()  # a function of the performance level
    THROUGHPUT = auto()
    BUFFER_LEVEL = auto()
    BUFFER_DENSITY = auto()
    BUFFER_EMPTY = auto()
    BUFFER_FULL = auto()
    UNKNOWN = auto()  # of typed equations
    COMBINED = auto()  # nothing of its own: it is a formula in other measures


Demand = Sequence[tuple[Expr, Expr]]  # levels with their probabilities
Compare = Callable[[Expr, Expr], int]  # the sign of the first level less the second


class LevelFunction(NamedTuple):
    """A function of the level, the level in the square brackets and the demand.

    It is given twice, so that the second route checks the solvers with no mathematics in common.
    """

    exact: Callable[[Expr, Expr, Demand, Compare], Expr]
    plain: Callable[[float, float, Sequence[tuple[float, float]]], float]
    uses_demand: bool = False  # if so, it must be constant from the highest demand up


@dataclass(frozen=True, eq=False)
class Measure:
    """The mean of a quantity at one time or in the long run; with a `rate`, the integral of that."""

    name: str
    meaning: str
    quantity: Quantity
    selector: str = ""  # what goes in the square brackets
    optional_selector: bool = False
    takes_argument: bool = True
    variable: str = "t"  # that of its argument, unless it is a transform
    symbol: str | None = None  # in LaTeX
    is_probability: bool = False
    rate: Measure | None = None  # the measure that this one integrates from time 0
    total_name: str | None = None  # of that integral, in a sentence
    is_average: bool = False  # whether the integral is divided by the time
    of_level: LevelFunction | None = None  # for `Quantity.OF_LEVEL`
    formula: Callable[[Ref], Expr] | None = None  # for `Quantity.COMBINED`, from the measure as written

    @property
    def has_two_parts(self) -> bool:
        """Whether a semicolon may divide its selector. In any other it is part of a name."""
        return SEMICOLON in self.selector


class Query(NamedTuple):
    """One measure in one domain.

    `level` is the value of the selector of `level[g]`. `complement` asks for the chance of the
    opposite, which floating point cannot get by subtraction. `start` is the selector of the
    `from[...]` around the measure, if there is one.
    """

    measure: Measure
    selector: tuple[str, ...] = ()
    domain: Domain = Domain.LONG_RUN
    level: Expr | None = None
    complement: bool = False
    start: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.measure.name

    @property
    def quantity(self) -> Quantity:
        return self.measure.quantity

    @property
    def is_total(self) -> bool:
        """Whether a solver is to integrate over time. Dividing an average by t is not its job."""
        return self.measure.rate is not None

    @property
    def of_rate(self) -> Query:
        """For the measure that a total integrates; any other query stays as it is."""
        return self._replace(measure=self.measure.rate or self.measure)

    @property
    def counts_working(self) -> bool:
        """Of a kind of availability: whether it counts the working states, and not the others."""
        return (self.quantity is Quantity.FAILED) == self.complement

    @property
    def reference(self) -> Ref:
        """The measure as a user would write it."""
        if self.domain is Domain.LONG_RUN:
            return Ref(self.name, selector=self.selector)
        variable = "s" if self.domain is Domain.LAPLACE else self.measure.variable
        return Ref(self.name, [Ref(variable)], self.selector)
