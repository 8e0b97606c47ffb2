"""A law that is given by its hazard rate."""

from collections.abc import Iterator
from contextlib import suppress

from symrel.algebra.expr.graph import INF, ZERO, Call, Expr, T, call, exp, mul
from symrel.algebra.expr.walk import mentions
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import UnsupportedError
from symrel.laws.law import Piece
from symrel.laws.typed import checks, ends
from symrel.laws.typed.breaks import Span, Spans
from symrel.laws.typed.law import TypedLaw


class ByHazard(TypedLaw):
    """The survival function is e^(-H(t)), where H is the integral of the hazard from 0."""

    name = "hazard"

    @classmethod
    def checked_spans(cls, spans: Spans) -> Spans:
        """The time has ended where H becomes infinite, which may be before the last span."""
        for count, span in enumerate(spans, 1):
            checks.require_smooth(span)
            checks.require_nonnegative(span, "is negative")
            with checks.as_far_as_known(span):
                checks.require_finite_start(span)
            if span.end is not INF and not ends.has_finite_end(span):
                return spans[:count]
        with checks.as_far_as_known(spans[-1]):
            if ends.has_finite_end(spans[-1]):
                raise checks.NoLaw("has a finite total, so the time may never end; a law must end for sure")
        return spans

    def _constant_rate(self) -> Expr | None:
        [first, *others] = self.spans
        return None if others or mentions(first.formula, T) else first.formula

    def _pieces(self) -> Iterator[Piece]:
        before: Expr = ZERO
        last = self.spans[-1]
        for span in self.spans:
            survival = _survival(before + ends.area_until(span, self.signs))
            yield Piece(span.start, survival, span.formula * survival)
            if span is not last:
                before += ends.area(span, self.signs)
        if last.end is not INF:
            yield Piece(last.end, ZERO, ZERO)

    def _has_moment(self, order: int) -> bool:
        """With a hazard like a/t the survival function falls about like t^-a."""
        tail = self.at_values[-1]
        if tail.end is not INF:
            return True
        with suppress(UnsupportedError):
            if margin := _margin(tail._replace(formula=T * tail.formula), order):
                return margin > 0
        total = ends.area_until(tail)
        if margin := _margin(tail._replace(formula=total / call("log", T)), order):
            return margin > 0
        return ends.has_finite_end(tail._replace(formula=T ** (order - 1) * _survival(total)))


def _survival(cumulative_hazard: Expr) -> Expr:
    """e^(-H), with a power for each logarithm in H.

    >>> from symrel.algebra.expr.printing import plain
    >>> plain(_survival(T + 2 * call("log", 1 + T)))
    '1/(t + 1)^2*exp(-t)'
    """
    atoms = to_fraction(cumulative_hazard).atoms
    logarithms = [node for node in atoms if isinstance(node, Call) and node.name == "log"]
    powers, rest = [], cumulative_hazard
    for logarithm in logarithms:
        fraction = to_fraction(rest)
        if fraction.degree(logarithm) == 1 and not fraction.denominator.degree(logarithm):
            others, weight = (part.to_expr(factored=False) for part in fraction.coefficients(logarithm))
            if not mentions(weight, T):
                powers.append(logarithm.args[0] ** -weight)
                rest = others
    return mul(*powers, exp(-rest))


def _margin(tail: Span, order: int) -> int | None:
    """The sign of the formula's limit less the order."""
    limit = ends.value_at_end(tail)
    return 1 if limit is INF else sign_of(limit - order)
