"""How a model is to be solved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum

from symrel.models.formula import Formula
from symrel.models.laws import StatedLaw


class Form(Enum):
    READABLE = "one fraction while that is small, and then a chain of named parts"
    ROOMY = "one fraction unless that is huge, for sympy, which has no named parts"
    EXPANDED = "one reduced fraction, whatever its size"
    NUMERIC = "free of cancellation and of removable singularities, for floating point"


# The most terms that a polynomial may reach before elimination turns to named parts.
BUDGETS = {Form.READABLE: 1500, Form.ROOMY: 60_000, Form.EXPANDED: None, Form.NUMERIC: 30}


@dataclass(frozen=True)
class Settings:
    """`pinned` gives parameters values and clocks laws. A name in `free` stays a symbol even so."""

    pinned: Mapping[str, Formula | StatedLaw] = field(default_factory=dict)
    free: frozenset[str] = frozenset()
    symbolic: bool = False
    general: bool = False
    method: str | None = None
    form: Form = Form.READABLE

    @property
    def budget(self) -> int | None:
        return BUDGETS[self.form]
