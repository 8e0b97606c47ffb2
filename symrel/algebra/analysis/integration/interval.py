"""The range of a variable of integration, and what is known of the symbols."""

from __future__ import annotations

from dataclasses import dataclass, replace

from symrel.algebra.analysis.inequalities import Sign, is_impossible
from symrel.algebra.analysis.singularities import has_bound_variable
from symrel.algebra.expr.graph import INF, ZERO, Expr, is_infinite
from symrel.algebra.expr.walk import mentions
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.fraction import Frac, is_real


@dataclass(frozen=True)
class Interval:
    low: Expr
    high: Expr
    known: tuple[Sign, ...] = ()

    def given(self, test: Expr, sign: int) -> Interval:
        return replace(self, known=(*self.known, (test, sign)))

    def between(self, low: Expr, high: Expr) -> Interval:
        return replace(self, low=low, high=high)

    def allows(self, test: Expr, sign: int) -> bool:
        """False is a proof that the test does not have this sign, which is -1 or 1."""
        if has_bound_variable(test):
            return True
        certain = sign_of(test)
        return certain == sign if certain is not None else not is_impossible([*self.known, (test, sign)])

    def is_at_most(self, first: Expr, second: Expr) -> bool:
        if second is INF or first is -INF:
            return True
        return not is_infinite(first) and not is_infinite(second) and not self.allows(second - first, -1)

    @property
    def is_ordered(self) -> bool:
        return self.is_at_most(self.low, self.high)

    @property
    def has_positive_ends(self) -> bool:
        """Or ends at 0."""
        return self.is_at_most(ZERO, self.low) and self.is_at_most(ZERO, self.high)

    @property
    def is_positive(self) -> bool:
        """Whether every point inside it is."""
        return self.has_positive_ends or (self.is_at_most(ZERO, self.low) and self.is_ordered)

    def image(self, constant: Frac, slope: Frac) -> Interval | None:
        """The values of constant + slope x, if the sign of the slope is known."""
        sign = slope.sign()
        if not sign or not is_real(constant.to_expr()):
            return None
        ends = [
            sign * end if is_infinite(end) else constant.to_expr() + slope.to_expr() * end
            for end in (self.low, self.high)
        ]
        return self.between(*ends[::sign])


def line_in(value: Frac, variable: Expr) -> tuple[Frac, Frac] | None:
    """The a and b of a + b x, where b is not 0."""
    if value.degree(variable) != 1 or not is_polynomial_in(value, variable):
        return None
    constant, slope = value.coefficients(variable)
    return constant, slope


def is_polynomial_in(value: Frac, variable: Expr) -> bool:
    return not value.denominator.degree(variable) and set(varying_atoms(value, variable)) <= {variable}


def varying_atoms(value: Frac, variable: Expr) -> list[Expr]:
    return [atom for atom in value.atoms if mentions(atom, variable)]
