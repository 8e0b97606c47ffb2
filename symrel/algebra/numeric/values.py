"""A real number with its error, and how it is shown."""

from dataclasses import dataclass
from decimal import Decimal, InvalidOperation

from flint import arb, fmpq

from symrel.algebra.numeric.decimals import ball_text, bound_text, exact_text
from symrel.errors import UnsupportedError


@dataclass(frozen=True)
class Value:
    """A real number: `exact` if it is known to be rational. An `estimated` radius is not a bound."""

    ball: arb
    exact: fmpq | None = None
    estimated: bool = False

    def __float__(self) -> float:
        return float(self.ball)

    def figure(self, digits: int) -> str:
        """As one word: the digits that hold, or a bound if none does.

        >>> [Value(arb(ball)).figure(5) for ball in ("0.123 +/- 0.001", "0 +/- 2.5e-90", "5 +/- 1.5")]
        ['0.12', '<3e-90', '5+/-2e+00']
        """
        number, *remark = self.text(digits).split()
        if not remark:
            return number
        if self.ball.contains(0):
            return f"<{bound_text(self.ball)}"
        return f"{number}+/-{bound_text(self.ball - arb(number))}"

    def decimal(self, digits: int) -> Decimal:
        """The digits that hold. It is an error if none does, or if a `Decimal` cannot hold the exponent."""
        try:
            return Decimal(self.figure(digits))
        except InvalidOperation:
            raise UnsupportedError(f"the value is {self.text(digits)}, which no Decimal can say") from None

    def text(self, digits: int = 15) -> str:
        """Rounded to `digits`, or to fewer where fewer are known."""
        if self.exact is not None:
            return exact_text(self.exact, digits)
        return ball_text(self.ball, digits)
