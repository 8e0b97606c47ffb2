"""What a definition's argument or a sum's index stands for."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from symrel.algebra.expr import Add, Expr, Mul, Ref
from symrel.models.document import Document
from symrel.models.measures import MEASURES


@dataclass(frozen=True, eq=False)
class Argument:
    """Kept as it was written, since diff and limit need its value again with parameters as symbols."""

    written: Expr
    local: Local = field(default_factory=dict)
    values: dict[object, Expr] = field(default_factory=dict)  # by scope

    @cached_property
    def in_s(self) -> bool:
        return is_written_in_s(self.written, self.local)


Local: TypeAlias = Mapping[str, Argument]


def is_written_in_s(expr: Expr, local: Local) -> bool:
    """Such an argument asks for a transform, even if s has a value or cancels."""
    if isinstance(expr, Ref):
        if expr.name == "s":
            return True
        if expr.name in local:
            return local[expr.name].in_s
        if expr.name == "limit" and expr.args[1:2] == (Ref("s"),):
            return is_written_in_s(expr.args[-1], local)
    return any(is_written_in_s(arg, local) for arg in expr.args)


def is_sum_of_measures(document: Document, expr: Expr, variable: str) -> bool:
    """At `variable` and with constant weights, so that it reads the same in time and as a transform."""
    moving = [arg for arg in expr.args if variable in document.names_behind(arg)]
    if isinstance(expr, Add):
        return all(is_sum_of_measures(document, arg, variable) for arg in expr.args)
    if isinstance(expr, Mul):
        return len(moving) == 1 and is_sum_of_measures(document, moving[0], variable)
    if not isinstance(expr, Ref) or expr.args != (Ref(variable),) or expr.primes:
        return False
    if definition := document.definitions.get(expr.name):
        return not definition.arguments or is_sum_of_measures(
            document, definition.body.expr, definition.arguments[0]
        )
    return expr.name in (*MEASURES, *document.vocabulary.unknowns)
