"""Chains whose rates change with time, as calls of the templates' `varying`.

Its arguments are `(count, points, rates, given, shape, cells, start)`. The function `rates` gives the
entries at the `cells` of a table with a row for each state: the rate to each other state, the rate of exit,
and the gain. `points` has 0, the time, and the `landmarks` of the rates, at which steps must end.

The method is the implicit Euler method with extrapolation, which suits stiff chains. Each step is taken in
1, 2, 3, 4, 6, 8, 12 and 16 parts, and a polynomial through the results gives that of infinitely many. The
linear systems are solved without subtraction, so small probabilities keep their digits.

A step is accepted if each probability is good to 1e-12 of itself plus a floor. If the value turns out to be
smaller than the floor allowed for, the solution starts again with a lower one. After 10,000 steps it is NaN.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from symrel.algebra.expr.graph import ZERO, Expr, total
from symrel.algebra.expr.varying import VaryingTransient
from symrel.errors import UnsupportedError

MOST_STATES = 64  # each step solves 52 dense systems of this size
PARTS = (1, 2, 3, 4, 6, 8, 12, 16)


def table_of(node: VaryingTransient) -> dict[int, Expr]:
    """The entries that are not 0, by their place in the table when that is read row by row."""
    network, layers = node.network, node.layers
    if network.size > MOST_STATES:
        raise UnsupportedError(
            f"with rates that change with time, the equations have {network.size:,} states, above the limit"
            f" of {MOST_STATES} for exported code"
        )
    table: dict[int, Expr] = {}
    for state, row in enumerate(network.edges):
        # An edge into the layer of a derivative takes nothing from its source, so the exit makes up for it.
        returned = total(weight for target, weight in row.items() if layers[target] != layers[state])
        rates = [row.get(target, ZERO) for target in range(network.size)]
        entries = [*rates, network.exits[state] - returned, network.gains[state]]
        table.update(enumerate(entries, start=state * len(entries)))
    return {cell: entry for cell, entry in table.items() if entry is not ZERO} or {0: ZERO}


def extrapolation_weights() -> tuple[list[float], list[float]]:
    """Of the results for `PARTS`: in the extrapolated value, and in the estimate of its error."""
    best, second = _lagrange_weights(PARTS), [Fraction(0), *_lagrange_weights(PARTS[1:])]
    return [*map(float, best)], [float(a - b) for a, b in zip(best, second, strict=True)]


def _lagrange_weights(parts: Sequence[int]) -> list[Fraction]:
    """For the value at 0 of the polynomial through results at the steps 1/parts.

    >>> [int(weight) for weight in _lagrange_weights([1, 2])]
    [-1, 2]
    """
    return [prod((Fraction(n, n - m) for m in parts if m != n), start=Fraction(1)) for n in parts]
