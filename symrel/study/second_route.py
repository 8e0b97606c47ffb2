"""A study's point handed to the second route, and that route's opinion on a value."""

from collections.abc import Callable, Mapping
from typing import Any

from flint import arb
from mpmath import MPContext

from symrel.algebra.expr.graph import Expr
from symrel.algebra.numeric.values import Value
from symrel.crosscheck.effort import Effort
from symrel.crosscheck.model import Number
from symrel.crosscheck.opinion import EFFORTS, Opinion, opinion_on
from symrel.crosscheck.values import Values
from symrel.kinds import kind_of
from symrel.models.formula import Formula
from symrel.study.study import Study


class SecondRoute:
    """It takes from the study only the description and the values that are set."""

    def __init__(self, study: Study, variables: Mapping[str, Expr] | None = None) -> None:
        self._document = study.constants.pinned_document()
        self._pinned = frozenset(
            name for name, pin in study.settings.pinned.items() if isinstance(pin, Formula)
        )
        self._variables = variables or {}
        self._by_effort: dict[Effort, Values] = {}
        self.mp: Any = MPContext()
        self.mp.dps = EFFORTS[-1].digits

    def values(self, effort: Effort = EFFORTS[0]) -> Values:
        if effort not in self._by_effort:
            document, kind = self._document, kind_of(self._document)
            bare = Values(
                document,
                lambda at: kind.plain_model(document.body, at),
                self.mp,
                effort,
                effort.digits,
                {},
                self._pinned,
            )
            variables = {name: bare.number(point) for name, point in self._variables.items()}
            self._by_effort[effort] = bare.fixing(variables)
        return self._by_effort[effort]

    def opinion(self, formula: Formula, value: Value) -> Opinion:
        """On the value that the first route has found for the formula."""
        return self.opinion_of(lambda values: values.number(formula.expr), value.ball)

    def opinion_of(self, compute: Callable[[Values], Number], ball: arb) -> Opinion:
        if ball.is_finite():
            centre, radius = self._number(ball.mid()), self._number(ball.rad())
        elif ball > 0 or ball < 0:
            centre, radius = (self.mp.inf if ball > 0 else -self.mp.inf), 0
        else:
            return Opinion(None, "the value is not known")
        return opinion_on(self.mp, lambda effort: compute(self.values(effort)), centre, radius)

    def _number(self, exact: arb) -> Number:
        mantissa, exponent = exact.man_exp()
        return self.mp.ldexp(int(mantissa), int(exponent))
