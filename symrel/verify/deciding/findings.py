"""What a method of deciding finds, and the evidence for it."""

import re
from dataclasses import dataclass

from symrel.algebra.numeric.values import Value
from symrel.verify.scope.point import Point

DIGITS = 50  # to which two values must match to agree at a point
FEWEST_DIGITS_SHOWN = 6
MOST_DIGITS_SHOWN = DIGITS + 10
SPARE_DIGITS_SHOWN = 2  # beyond those that tell two values apart


@dataclass(frozen=True)
class Witness:
    """A point with the two values there."""

    point: Point
    derived: Value
    claimed: Value

    @property
    def gap(self) -> float:
        """The difference relative to the sum of the sizes, so from 0 to 1."""
        derived, claimed = self.derived.ball, self.claimed.ball
        if not (derived.is_finite() and claimed.is_finite()):
            return 1.0
        return float(abs(derived - claimed) / (abs(derived) + abs(claimed)))


@dataclass(frozen=True)
class Finding:
    """A verdict and its reason. A refutation has a `witness`, and may have `remarks` on what is wrong."""

    verdict: str
    detail: str
    witness: Witness | None = None
    remarks: tuple[str, ...] = ()
    cross_checked: bool = False  # whether the second route was taken, and agreed with the first
    is_in_another_order: bool = (
        False  # whether the witness has the fixed times in another order than the file
    )

    @property
    def holds(self) -> bool:
        return self.verdict in ("proved", "agrees")


def shown_apart(derived: Value, claimed: Value) -> tuple[str, str]:
    """Both as text, with enough digits to tell them apart.

    >>> from symrel.algebra.expr.graph import ONE
    >>> from symrel.algebra.numeric.numbers import evaluate
    >>> shown_apart(evaluate(ONE / 3), evaluate(ONE / 3 + ONE / 10**8))
    ('0.3333333333', '0.3333333433')
    """
    for digits in range(FEWEST_DIGITS_SHOWN, DIGITS, 2):
        telling = digits - SPARE_DIGITS_SHOWN
        if _without_trailing_zeros(derived.text(telling)) != _without_trailing_zeros(claimed.text(telling)):
            return derived.text(digits), claimed.text(digits)
    return derived.text(MOST_DIGITS_SHOWN), claimed.text(MOST_DIGITS_SHOWN)


def _without_trailing_zeros(number: str) -> str:
    """As an exact value prints: 1.50e3 as 1.5e3, and 2.00 as 2."""
    trimmed = re.sub(r"(\.\d*?)0+(?=e|$)", r"\1", number)
    return trimmed.replace(".e", "e").rstrip(".")
