"""A law that is given by its survival function, or by its distribution function."""

from collections.abc import Iterator
from itertools import pairwise
from typing import ClassVar

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import ONE, ZERO, Expr, T
from symrel.laws.law import Piece
from symrel.laws.typed import checks, ends
from symrel.laws.typed.breaks import Spans
from symrel.laws.typed.law import TypedLaw


class BySurvival(TypedLaw):
    """P(T > t), which goes from `first` to `last` without a jump and without turning back."""

    name = "survival"
    first: ClassVar[Expr] = ONE
    last: ClassVar[Expr] = ZERO
    wrong_way: ClassVar[str] = "rises"

    @classmethod
    def checked_spans(cls, spans: Spans) -> Spans:
        for span in spans:
            checks.require_smooth(span)
        with checks.as_far_as_known(spans[0]):
            if checks.differs(start := ends.value_at_start(spans[0]), cls.first):
                raise checks.NoLaw(
                    f"is {checks.shown_beside(start, cls.first)} at t = 0, and not {checks.shown(cls.first)}"
                )
        for neighbours in pairwise(spans):
            with checks.as_far_as_known(*neighbours):
                checks.require_continuous(*neighbours)
        for span in spans:
            density = -derivative(cls._survival(span.formula), T)
            checks.require_nonnegative(span._replace(formula=density), cls.wrong_way)
        with checks.as_far_as_known(spans[-1]):
            if checks.differs(end := ends.value_at_end(spans[-1]), cls.last):
                raise checks.NoLaw(
                    f"tends to {checks.shown_beside(end, cls.last)}, and not to {checks.shown(cls.last)}"
                )
        return spans

    @classmethod
    def _survival(cls, formula: Expr) -> Expr:
        return formula if cls.first is ONE else 1 - formula

    def _gaps(self) -> list[Expr]:
        jumps = [ends.value_at_end(a) - ends.value_at_start(b) for a, b in pairwise(self.spans)]
        return [ends.value_at_start(self.spans[0]) - self.first, *jumps]

    def _pieces(self) -> Iterator[Piece]:
        for start, _, formula in self.spans:
            survival = self._survival(formula)
            yield Piece(start, survival, -derivative(survival, T))

    def _has_moment(self, order: int) -> bool:
        tail = self.at_values[-1]
        return ends.has_finite_end(tail._replace(formula=T ** (order - 1) * self._survival(tail.formula)))


class ByCdf(BySurvival):
    """P(T <= t)."""

    name = "cdf"
    first, last = ZERO, ONE
    wrong_way = "falls"
