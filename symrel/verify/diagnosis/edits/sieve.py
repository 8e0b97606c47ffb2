"""The values of many variants of a formula at one point, by which guesses are sifted cheaply."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from math import prod

from flint import acb, fmpq

from symrel.algebra.expr.graph import Add, Call, Expr, Mul, Num, Pow
from symrel.verify.diagnosis.edits.places import Place

RELATIVE_TOLERANCE = 1e-45


class Sieve:
    """`target` is the value that the formula should have.

    `look_up` gives the value of a name, or of anything else that is not plain arithmetic.
    """

    def __init__(
        self, target: acb, look_up: Callable[[Expr], acb], tolerance: float = RELATIVE_TOLERANCE
    ) -> None:
        self._target, self._look_up, self._tolerance = target, look_up, tolerance
        self._values: dict[Expr, acb] = {}

    def passes(self, formula: Expr) -> bool:
        return bool(abs(self.value(formula) - self._target) <= abs(self._target) * self._tolerance)

    def value(self, expr: Expr) -> acb:
        """Remembered by node, so that an edit costs only the path above it."""
        if expr not in self._values:
            self._values[expr] = self._worked_out(expr)
        return self._values[expr]

    def _worked_out(self, expr: Expr) -> acb:
        if isinstance(expr, Add):
            return sum(map(self.value, expr.args))
        if isinstance(expr, Mul):
            return prod(map(self.value, expr.args))
        if isinstance(expr, Pow):
            return self.value(expr.base) ** self.value(expr.exponent)
        if isinstance(expr, Call) and expr.name == "exp":
            return self.value(expr.args[0]).exp()
        if isinstance(expr, Num):
            return acb(expr.value)
        return self._look_up(expr)

    def needed_at(self, place: Place) -> complex | None:
        """The value at a place that would make the formula right.

        Under sums, products and divisions, the formula is a quotient of linear functions of what
        stands at one place. Such a map keeps cross-ratios, so its values x, y, z at three trial
        values a, b, c give the value that it sends to the target. Under other functions the answer
        is only a guess.

        >>> from symrel.algebra.expr.graph import MINUS_ONE
        >>> from symrel.verify.diagnosis.edits.places import places_in
        >>> *_, five = places_in(Pow(Add(Num(3), Num(5)), MINUS_ONE))
        >>> needed = Sieve(acb(1) / 10, look_up=acb).needed_at(five)
        >>> round(needed.real, 9)  # 1/(3 + 7) = 1/10
        7.0
        """
        with suppress(ArithmeticError, ValueError):  # the present value may be no finite number
            a, b, c = _trial_values(float(self.value(place.node).real))
            x, y, z = [self.value(place.replaced_by(Num(trial))) for trial in (a, b, c)]
            cross_ratio = (self._target - x) * (y - z) / ((self._target - z) * (y - x))
            quotient = cross_ratio * acb((b - a) / (b - c))  # this is (needed - a)/(needed - c)
            needed = (acb(a) - quotient * acb(c)) / (1 - quotient)
            return complex(needed) if needed.is_finite() else None
        return None


def _trial_values(present: float) -> list[fmpq]:
    """Three of about its size, in no simple ratio, and distinct even if it is 0."""
    trials = (present, present * 1.37 + 1e-9, present * 0.61 - 2e-9)
    return [fmpq(*Fraction(trial).as_integer_ratio()) for trial in trials]
