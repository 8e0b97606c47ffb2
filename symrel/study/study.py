"""One model under one set of settings: the value of any formula in its measures."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

from symrel.algebra.expr.graph import Add, Expr, Ref
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError
from symrel.evaluation.arguments import Local
from symrel.evaluation.constants import Constants
from symrel.evaluation.resolver import Interpreter, Resolver
from symrel.evaluation.result import Result
from symrel.evaluation.settings import Settings
from symrel.kinds.solver import Solver
from symrel.models.document import Document
from symrel.models.formula import Formula
from symrel.study.late_arguments import with_points_last
from symrel.study.measuring import Measures
from symrel.study.operators import CALCULUS
from symrel.study.points import SYMBOLS


class Study:
    """It joins the parts, and keeps nothing of its own: a result does not depend on those before it."""

    def __init__(self, document: Document, settings: Settings, start: tuple[str, ...] = ()) -> None:
        """`start` is the selector of a `from[...]`, which takes the place of the initial state."""
        self.document, self.settings, self.start = document, settings, start
        self.constants = Constants(document, settings)
        self.measures = Measures(self.constants, start)
        self.resolver = Resolver(self.constants, _StudyInterpreter(self))

    @property
    def solver(self) -> Solver:
        return self.measures.solver

    def with_settings(self, **changes: Any) -> Study:
        return Study(self.document, replace(self.settings, **changes), self.start)

    def started_in(self, start: tuple[str, ...]) -> Study:
        """It has a resolver of its own, since definitions and arguments have other values there."""
        study = copy(self)
        study.start, study.measures = start, self.measures.started_in(start)
        study.resolver = Resolver(self.constants, _StudyInterpreter(study))
        return study

    def result(self, formula: Formula) -> Result:
        result = self.resolver.result(formula)
        return result.given(self.constants.conditions_of(formula.expr, result))

    def value(self, formula: Formula) -> Expr:
        """For a caller that shows no conditions."""
        return self.resolver.result(formula).value

    def at(self, value: Expr, variables: Mapping[str, Expr]) -> Expr:
        """With numbers for t, s or z."""
        return self.measures.at(value, variables)

    def usual_measures(self) -> list[Formula]:
        """What to derive when the user names nothing: what the file lists, or else what suits the model."""
        if self.document.measures:
            _ = self.solver  # which checks the model
            return list(self.document.measures)
        references = [query.reference for query in self.solver.usual_measures()]
        return [Formula(ref, plain(ref)) for ref in references]


class _StudyInterpreter(Interpreter):
    """Knows t, s and z, the measures, and from, diff, leading and limit."""

    def __init__(self, study: Study) -> None:
        self._study = study

    def name(self, resolver: Resolver, ref: Ref, local: Local) -> Result:
        if ref.name in SYMBOLS:
            return Result(SYMBOLS[ref.name])
        if ref.name in resolver.document.known_measures:
            return self._study.measures.result(resolver, ref, local)
        if ref.name in CALCULUS:
            return CALCULUS[ref.name](self._study, ref, local)
        if ref.name == "from":
            return self._restarted(ref, local)
        return super().name(resolver, ref, local)

    def _restarted(self, ref: Ref, local: Local) -> Result:
        _require_no_circle(self._study.document, ref)
        study = self._study.started_in(ref.selector)
        _ = study.solver  # which checks the start, even if no measure asks for it
        return study.resolver.resolve(ref.args[0], local)

    def whole_sum(self, resolver: Resolver, expr: Add, local: Local) -> Result | None:
        return self._study.measures.without_cancellation(resolver, expr, local)

    def body(self, resolver: Resolver, expr: Expr, given: Local, outer: Local) -> Result:
        if given and resolver.document.names_behind(expr) & CALCULUS.keys():
            return with_points_last(resolver, self._study.measures, expr, given, outer)
        return resolver.resolve(expr, {**outer, **given})


def _require_no_circle(document: Document, restart: Ref) -> None:
    """No resolver sees a circle that passes through `from`, as each round has a new one."""
    for name in sorted(document.names_behind(restart) & document.definitions.keys()):
        definition = document.definitions[name]
        behind = document.names_behind(definition.body.expr) - {*definition.arguments}
        if {name, restart.name} <= behind:
            raise InputError(f"'{name}' is defined in terms of itself")
