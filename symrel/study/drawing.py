"""Which values of a curve can be drawn."""

from collections.abc import Sequence
from math import isfinite, nan

from symrel.algebra.numeric.values import Value

VISIBLE_SHARE = 0.005  # of the height of a curve: about the width of its line
_BITS_OF_PLOT = 20  # a value that has these is drawn, however flat the curve


def heights(values: Sequence[Value | None]) -> list[float]:
    """With NaN, which leaves a gap, where a value is missing or infinite, or its error would show.

    >>> from flint import arb
    >>> heights([Value(arb.pos_inf()), Value(arb(1)), Value(arb("0.6 +/- 0.7")), Value(arb(0)), None])
    [nan, 1.0, nan, 0.0, nan]
    """
    middles = [float(value) if value is not None and isfinite(value) else nan for value in values]
    finite = [middle for middle in middles if isfinite(middle)]
    if not finite:
        return middles
    # A level curve gets an axis in proportion to its value.
    height = max(finite) - min(finite) or abs(finite[0]) or 1
    return [
        nan if value is None or _is_vague(value, height) else middle
        for value, middle in zip(values, middles, strict=True)
    ]


def _is_vague(value: Value, height: float) -> bool:
    has_digits = value.ball.rel_accuracy_bits() > _BITS_OF_PLOT
    return not has_digits and float(value.ball.rad()) > VISIBLE_SHARE * height
