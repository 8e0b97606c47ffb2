"""A law that is given by its density."""

from collections.abc import Iterator, Sequence

from symrel.algebra.analysis.inequalities import Sign
from symrel.algebra.expr.graph import ONE, ZERO, Expr, T, total
from symrel.laws.law import Piece
from symrel.laws.typed import checks, ends
from symrel.laws.typed.breaks import Span, Spans
from symrel.laws.typed.law import TypedLaw


class ByDensity(TypedLaw):
    """The survival function is the integral of the density from t on."""

    name = "density"

    @classmethod
    def checked_spans(cls, spans: Spans) -> Spans:
        for span in spans:
            checks.require_smooth(span)
            checks.require_nonnegative(span, "is negative")
            with checks.as_far_as_known(span):
                checks.require_finite_start(span)
                if not ends.has_finite_end(span):
                    raise checks.NoLaw(f"has an infinite integral up to t = {checks.shown(span.end)}")
        with checks.as_far_as_known(*spans):
            if checks.differs(mass := _mass(spans), ONE):
                raise checks.NoLaw(f"has the integral {checks.shown_beside(mass, ONE)}, and not 1")
        return spans

    def _gaps(self) -> list[Expr]:
        return [_mass(self.spans, self.signs) - 1]

    def _pieces(self) -> Iterator[Piece]:
        for position, span in enumerate(self.spans):
            if position == 0 and span.formula is ZERO:
                yield Piece(ZERO, ONE, ZERO)
                continue
            later = _mass(self.spans[position + 1 :], self.signs)
            yield Piece(span.start, ends.area_from(span, self.signs) + later, span.formula)

    def _moment_as_integral(self, order: int) -> Expr:
        """From the density, as the survival function may be an integral itself."""
        return _mass([span._replace(formula=T**order * span.formula) for span in self.spans], self.signs)

    def _has_moment(self, order: int) -> bool:
        tail = self.at_values[-1]
        return ends.has_finite_end(tail._replace(formula=T**order * tail.formula))


def _mass(spans: Sequence[Span], known: Sequence[Sign] = ()) -> Expr:
    return total(ends.area(span, known) for span in spans)
