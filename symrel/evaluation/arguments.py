"""What a definition's argument or a sum's index stands for."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import TypeAlias

from symrel.algebra.expr.graph import Expr, Ref
from symrel.evaluation.result import Result
from symrel.models.document import Document
from symrel.models.scopes import bound_variable


class Argument:
    """Kept as it was written, since diff and limit need its value again with parameters as symbols."""

    def __init__(self, written: Expr, local: Local | None = None) -> None:
        self.written = written
        self.local: Local = local or {}  # the arguments and indices at the place where it was written
        self.results: dict[object, Result] = {}  # by the resolver that worked it out

    @cached_property
    def variables(self) -> frozenset[str]:
        return written_in(self.written, self.local)


Local: TypeAlias = Mapping[str, Argument]


def written_in(expr: Expr, local: Local) -> frozenset[str]:
    """Which of t and s it stands for, even if they have values or cancel.

    >>> from symrel.algebra.expr.graph import ZERO
    >>> sorted(written_in(Ref("x") * Ref("t"), {"x": Argument(Ref("s"))}))
    ['s', 't']
    >>> sorted(written_in(Ref("limit", [Ref("s") * Ref("t"), Ref("s"), ZERO]), {}))
    ['t']
    """
    if isinstance(expr, Ref):
        if expr.name in local and local[expr.name].variables:
            return local[expr.name].variables
        if expr.name in ("t", "s"):
            return frozenset([expr.name])
        if expr.name == "limit" and len(expr.args) == 3:
            body, variable, end = expr.args
            return (written_in(body, local) - written_in(variable, local)) | written_in(end, local)
        if name := bound_variable(expr):
            inner = {other: argument for other, argument in local.items() if other != name}
            inside = frozenset[str]().union(*(written_in(arg, inner) for arg in expr.args[:-3])) - {name}
            return inside.union(*(written_in(end, local) for end in expr.args[-2:]))
    return frozenset[str]().union(*(written_in(arg, local) for arg in expr.args))


def names_written(document: Document, expr: Expr, local: Local) -> set[str]:
    """The names in a formula, in its definitions, and in what its arguments stand for."""
    names = document.names_behind(expr)
    arguments = [local[name] for name in names & local.keys()]
    behind = (names_written(document, argument.written, argument.local) for argument in arguments)
    return (names - local.keys()).union(*behind)
