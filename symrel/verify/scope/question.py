"""The scope of a claim: for which parameter values and distributions it is asserted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import Expr, Sym
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import substitute, symbols_of
from symrel.errors import quoted_names
from symrel.evaluation.ordering import RELATIONS
from symrel.evaluation.settings import Form, Settings
from symrel.evaluation.ties import solved_for_last, with_tie
from symrel.models.claims import Claim
from symrel.models.document import Document
from symrel.models.formula import Formula, as_formula
from symrel.models.names import VARIABLES
from symrel.study.study import Study
from symrel.verify.scope.freedom import freedom_of
from symrel.verify.scope.limits import Limits, limits_of
from symrel.verify.scope.point import Pin, Point

MOST_SIGNS_SHOWN = 6
MOST_COUNTS_SHOWN = 3


class Region(NamedTuple):
    """The parameter values at which the model keeps the shape that it has at the file's values."""

    signs: dict[Expr, int]  # of differences between levels or capacities
    ties: dict[str, Formula]  # the parameters that follow from others


@dataclass(frozen=True)
class Question:
    """A claim with its scope. `symbolic` frees the parameters, and `general` the laws of the clocks."""

    document: Document
    claim: Claim
    symbolic: bool = False
    general: bool = False
    only: frozenset[str] | None = None  # the parameters that `symbolic` frees, if not all
    kept_laws: frozenset[str] = frozenset()  # the clocks that `general` does not free

    @classmethod
    def asked_by(cls, document: Document, claim: Claim) -> Question:
        """With the scope that `freedom_of` gives the claim.

        >>> from symrel.algebra.expr.graph import Num
        >>> from symrel.loading.opening import open_model
        >>> document = open_model("raid-5")
        >>> claim = document.read_claims()[0]
        >>> Question.asked_by(document, claim).scope_text()
        'for all parameter values'
        >>> Question.asked_by(document, replace(claim, formula=Formula(Num(5), "5"))).scope_text()
        "at the file's values"
        """
        parameters, clocks = freedom_of(document, claim)
        both_sides = (claim.of.expr, (claim.formula or claim.of).expr)
        return cls(
            replace(document, asked=both_sides),
            claim,
            symbolic=parameters is None or bool(parameters),
            general=bool(clocks),
            only=parameters or None,
            kept_laws=frozenset(document.clocks.keys() - clocks) if clocks else frozenset(),
        )

    def but(self, **changes: Any) -> Question:
        """The same scope, with other fields in the claim."""
        return replace(self, claim=replace(self.claim, **changes))

    @property
    def formula(self) -> Formula:
        """Of a claim that is known to have one."""
        assert self.claim.formula is not None
        return self.claim.formula

    @property
    def counts(self) -> list[str]:
        """The numbers of copies that the claim ranges over. They cannot be symbols."""
        listed = self.claim.for_all
        named = self.document.names_behind(self.formula.expr) if listed is None else listed
        return sorted(self._unpinned_counts & named)

    @property
    def _unpinned_counts(self) -> set[str]:
        return {name for name in self.document.counts if name not in self.claim.at}

    @cached_property
    def limits(self) -> Limits:
        return limits_of(self.document, self.claim)

    def study(self, pins: Mapping[str, Pin] | None = None) -> Study:
        """The model at the claim's values, and then at `pins`. Only what tends to a limit is a symbol."""
        return Study(self.document, self._settings(pins or {}))

    def study_in_symbols(self, pins: Mapping[str, Pin], form: Form = Form.READABLE) -> Study:
        settings = replace(self._settings(pins), general=self.general, form=form)
        if self.general:
            kept = {name: self.document.clocks[name] for name in sorted(self.kept_laws)}
            settings = replace(settings, pinned={**kept, **settings.pinned})
        if self.symbolic and self.only is not None:
            free = self.only - self.document.counts - settings.pinned.keys()
            return Study(self.document, replace(settings, free=settings.free | free))
        return Study(self.document, replace(settings, symbolic=self.symbolic))

    def _settings(self, pins: Mapping[str, Pin]) -> Settings:
        pinned = {name: pin for name, pin in {**self.claim.at, **pins}.items() if name not in VARIABLES}
        return Settings(pinned, free=self.limits.parameters)

    @cached_property
    def region(self) -> Region:
        """Levels keep their order, those that are equal stay equal, and probabilities sum to 1."""
        study, moving = self.study_in_symbols({}), self.limits.parameters
        signs = {}
        if study.constants.symbols():
            signs = dict((*study.solver.orderings().signs, *study.constants.law_signs))
        # A probability that follows from a limit's parameter is tied afresh at each point.
        ties = {
            name: value
            for name, value in study.constants.ties.items()
            if moving.isdisjoint(symbols_of(value))
        }
        for difference, sign in signs.items():
            # What tends to a limit leaves its equals behind.
            if sign == 0 and moving.isdisjoint(symbols_of(difference)):
                tie = solved_for_last(substitute(difference, ties), list(self.document.parameters), moving)
                if tie:
                    ties = with_tie(ties, tie)
        return Region(signs, {name: as_formula(value) for name, value in ties.items()})

    def generic_point(self, form: Form = Form.EXPANDED) -> Point:
        """With a symbol for all that the claim ranges over: what holds here holds throughout."""
        study = self.study_in_symbols(self.region.ties if self.symbolic else {}, form)
        paces = {name: Sym(name) for name in self.limits.paced}
        return Point(study, self.fixed_variables(study), {}, paces)

    def fixed_variables(self, study: Study) -> dict[str, Expr]:
        """The values that the claim gives to t, s or z."""
        return {
            name: study.value(pin)
            for name, pin in self.claim.at.items()
            if name in VARIABLES and isinstance(pin, Formula)
        }

    def general_clocks(self, generic: Point) -> list[str]:
        """The clocks whose law is left open at the generic point."""
        constants = generic.study.constants
        return [name for name in self.document.clocks if constants.clock(name).law.is_general]

    def scope_text(self, restricted: bool = True) -> str:
        """What is free, as a phrase such as "for all parameter values"; if `restricted`, in which order."""
        generic = self.generic_point() if restricted else Point(self.study_in_symbols({}), {}, {})
        text = self._parameters_text(generic) + self._laws_text(generic)
        restrictions = self._restrictions() if self.symbolic and restricted else []
        if restrictions:
            text += f" with {', '.join(restrictions)}"
        return text

    def _parameters_text(self, generic: Point) -> str:
        if self.symbolic and self.only is None:
            return "for all parameter values"
        constants = generic.study.constants
        free = [name for name in constants.symbols() if name not in self.limits.parameters]
        if not free:
            return "at the file's values"
        if len(free) == len(self.document.parameters):
            return "for all parameter values"
        return f"for all values of {quoted_names(free)} at the file's other values"

    def _laws_text(self, generic: Point) -> str:
        """A law that is kept is mentioned where the formula names a clock, and so might be for any law."""
        free = self.general_clocks(generic)
        kept = [name for name in self.document.clocks if name not in free and name not in self.claim.at]
        if free:
            joint = " and" if self.symbolic else " and for"
            return f"{joint} all distributions" + (f" of {quoted_names(free)}" if kept else "")
        named = self.document.names_behind(self.formula.expr) if self.claim.formula else set()
        if self.symbolic and kept and named & {*kept, *self.document.known_measures}:
            return f" and the file's {'law' if len(kept) == 1 else 'laws'} of {quoted_names(kept)}"
        return ""

    def _restrictions(self) -> list[str]:
        tied = {name: self.study_in_symbols({}).value(value) for name, value in self.region.ties.items()}
        signs = [
            f"{plain(difference)} {RELATIONS[sign]} 0"
            for difference, sign in self.region.signs.items()
            if sign > 0 or (sign == 0 and not is_zero(substitute(difference, tied)))
        ]
        ties = [f"{name} = {value.text}" for name, value in self.region.ties.items()]
        ties += [f"{name} = {formula.text}" for name, formula in self._listed_followers().items()]
        counts = [f"{name} as in the file" for name in sorted(self._unpinned_counts)]
        relations = dict.fromkeys([*signs[:MOST_SIGNS_SHOWN], *ties])
        return [*relations, *counts[:MOST_COUNTS_SHOWN]]

    def _listed_followers(self) -> dict[str, Formula]:
        """The parameters under `for_all` that are written in terms of others there."""
        followers = (self.claim.for_all or frozenset()) - (self.only or frozenset())
        given = self.document.parameters
        return {name: formula for name, formula in given.items() if formula and name in followers}
