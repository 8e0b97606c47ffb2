"""Fewer points for a search over all times, where each value is a numeric inversion."""

from collections.abc import Callable, Iterator

from flint import arb, fmpq

STRIDE = 4  # points; those between are tried only if the function moves there
EARLY, EARLY_STRIDE = fmpq(1, 1000), 20  # before this time little happens in most models
SMALL_CHANGE = 0.01  # of the function's own size
NO_CHANGE = 1e-8


def thinned(points: list[fmpq], function: Callable[[fmpq], arb]) -> list[fmpq]:
    """Without the points where the function is nearly level, or that come after it has moved and settled.

    >>> [int(t) for t in thinned([fmpq(t) for t in range(1, 100)], lambda t: arb(1 if t < 10 else -1))]
    [1, 5, 9, 10, 11, 13, 17]
    """

    def change(first: int, last: int) -> arb:
        return abs(function(points[last]) / function(points[first]) - 1)

    def between(first: int, last: int) -> Iterator[int]:
        if last - first > 1 and not change(first, last) < SMALL_CHANGE:
            middle = (first + last) // 2
            yield from (*between(first, middle), middle, *between(middle, last))

    kept = [0]
    has_moved = False
    while (first := kept[-1]) < len(points) - 1:
        is_early = points[first] < EARLY and not has_moved
        last = min(first + (EARLY_STRIDE if is_early else STRIDE), len(points) - 1)
        kept += [*between(first, last), last]
        if has_moved and change(first, last) < NO_CHANGE:
            break
        has_moved = has_moved or change(first, last) > SMALL_CHANGE
    return [points[index] for index in kept]
