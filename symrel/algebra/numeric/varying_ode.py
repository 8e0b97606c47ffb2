"""Enclosures of a `VaryingTransient`."""

from collections.abc import Callable

from flint import acb

from symrel.algebra.expr.graph import Expr
from symrel.algebra.expr.varying import VaryingTransient
from symrel.errors import UnsupportedError

Known = dict[Expr, acb]


def enclose_varying(node: VaryingTransient, known: Known, ball: Callable[[Expr, Known], acb]) -> acb:
    raise UnsupportedError("rates that change with time have no numeric method")
