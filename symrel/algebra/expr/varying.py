"""The solution of a network whose weights change with time, as a node."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Self

from symrel.algebra.expr.graph import Bound, Expr
from symrel.algebra.expr.network import Network, Transient
from symrel.errors import UnsupportedError

ELAPSED = Bound("u")  # the time since the start, in the weights and the gains of such a network


class VaryingTransient(Expr):
    """p(time) . gains, or its integral from 0 to `time`, where p' = p M(u) and p(0) = start."""

    __slots__ = ()

    def __new__(cls, network: Network, time: Expr, integrated: bool = False) -> Self:
        layout = Transient(network, time, integrated)
        return cls.intern(layout.data, layout.args)

    time = property(lambda self: self.args[0])
    integrated = property(lambda self: self.data[2])

    @property
    def network(self) -> Network:
        return Transient.intern(self.data, self.args).network


def varying_slope(node: VaryingTransient, slopes: Mapping[Expr, Expr]) -> Expr:
    raise UnsupportedError("symrel cannot differentiate a solution under rates that change with time")
