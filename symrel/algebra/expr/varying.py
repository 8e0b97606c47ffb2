"""The solution of a network whose weights change with time, as a node."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace as with_fields
from typing import Self

from symrel.algebra.expr.graph import INF, ONE, ZERO, Bound, Cases, Expr, total
from symrel.algebra.expr.network import Network, Transient, transient
from symrel.algebra.expr.walk import mentions, postorder, replace
from symrel.errors import UnsupportedError

ELAPSED = Bound("u")  # the time since the start, in the weights of such a network


class VaryingTransient(Expr):
    """p(time) . gains, or the integral of p(u) . gains from 0 to `time`, where p' = p M(u) and p(0) = start.

    The gains may hold `ELAPSED`, and the time may be infinite, only in an integral.

    Derivatives put the vertices in `layers`. An edge within a layer is a rate, as in any network. One
    into a higher layer is just an entry of M: it may have either sign, and it takes nothing from its source.
    """

    __slots__ = ()

    def __new__(
        cls, network: Network, time: Expr, integrated: bool = False, layers: Sequence[int] = ()
    ) -> Self:
        # The arguments of a node are finite, so an infinite time is kept beside them.
        layout = Transient(network, ONE if time is INF else time, integrated)
        return cls.intern((layout.data, tuple(layers) or (0,) * network.size, time is INF), layout.args)

    time = property(lambda self: INF if self.data[2] else self.args[0])
    integrated = property(lambda self: self._layout.integrated)
    layers = property(lambda self: self.data[1])

    @property
    def _layout(self) -> Transient:
        return Transient.intern(self.data[0], self.args)

    @property
    def network(self) -> Network:
        return self._layout.network

    def matrix_terms(self) -> Iterator[tuple[int, int, int, Expr]]:
        """M as a sum of terms: a row, a column, a sign and a weight."""
        for source, target, weight in self._layout.stored_edges():
            yield source, target, 1, weight
            if self.layers[source] == self.layers[target]:
                yield source, source, -1, weight
        for vertex, weight in enumerate(self.network.exits):
            yield vertex, vertex, -1, weight

    def with_gains(self, gains: Sequence[Expr], integrated: bool) -> Expr:
        if all(gain is ZERO for gain in gains):
            return ZERO
        network = with_fields(self.network, gains=tuple(gains))
        return VaryingTransient(network, self.time, integrated, self.layers)

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        node = self.intern(self.data, tuple(args))
        return transient(node.network, ZERO, node.integrated) if node.time is ZERO else node


def varying_transient(network: Network, time: Expr, integrated: bool = False) -> VaryingTransient:
    """From a network whose weights and gains are written in `ELAPSED`."""
    if not integrated:
        network = with_fields(network, gains=tuple(replace(gain, ELAPSED, time) for gain in network.gains))
    return VaryingTransient(network, time, integrated)


def varying_slope(node: VaryingTransient, slopes: Mapping[Expr, Expr]) -> Expr:
    time_slope = slopes[node.args[0]]
    through_time = ZERO if time_slope is ZERO else _slope_in_time(node) * time_slope
    return through_time + _slope_in_entries(node, slopes)


def _slope_in_time(node: VaryingTransient) -> Expr:
    """As p' = p M, the gains become M . gains, with M at that time."""
    gains = node.network.gains
    if node.integrated:
        return node.with_gains([replace(gain, ELAPSED, node.time) for gain in gains], integrated=False)
    drifts: list[list[Expr]] = [[] for _ in gains]
    for row, column, sign, weight in node.matrix_terms():
        drifts[row].append(sign * replace(weight, ELAPSED, node.time) * gains[column])
    return node.with_gains([total(terms) for terms in drifts], integrated=False)


def _slope_in_entries(node: VaryingTransient, slopes: Mapping[Expr, Expr]) -> Expr:
    """By the sensitivity equations: the slope q of p has q' = q M + p M', and is a layer higher."""
    for part in postorder(node.args[1:]):
        if isinstance(part, Cases) and slopes[part.test] is not ZERO and mentions(part.test, ELAPSED):
            raise UnsupportedError("symrel cannot differentiate in the time at which a rate jumps")
    network, size = node.network, len(node.layers)
    gain_slopes = [slopes[gain] for gain in network.gains]
    start_slopes = [slopes[chance] for chance in network.start]
    coupling: dict[tuple[int, int], Expr] = {}
    for row, column, sign, weight in node.matrix_terms():
        if slopes[weight] is not ZERO:
            coupling[row, size + column] = coupling.get((row, size + column), ZERO) + sign * slopes[weight]
    if not coupling and all(slope is ZERO for slope in start_slopes):
        return node.with_gains(gain_slopes, node.integrated)
    edges = [(i + shift, j + shift, weight) for shift in (0, size) for i, j, weight in network.triples()]
    doubled = Network.of(
        2 * size,
        [*edges, *((i, j, slope) for (i, j), slope in coupling.items())],
        start=dict(enumerate([*network.start, *start_slopes])),
        gains=dict(enumerate([*gain_slopes, *network.gains])),
        exits=dict(enumerate(2 * network.exits)),
    )
    layers = [*node.layers, *(layer + 1 for layer in node.layers)]
    return VaryingTransient(doubled, node.time, node.integrated, layers)
