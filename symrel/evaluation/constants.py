"""The values of a model's parameters and clocks under given settings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cached_property

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import ZERO, Expr, Ref, Sym, is_infinite
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import substitute, symbols_of
from symrel.algebra.numeric.numbers import evaluate, has_variables, sign_of
from symrel.errors import InputError, located, suggestion
from symrel.evaluation.in_time import WithTime
from symrel.evaluation.means import may_rest_on_mean
from symrel.evaluation.ranges import Range, find_range
from symrel.evaluation.resolver import Interpreter, Resolver
from symrel.evaluation.result import UNCONDITIONAL, Conditions, Note, Result, Sign, merged
from symrel.evaluation.settings import Settings
from symrel.evaluation.ties import find_ties
from symrel.laws.law import Clock, Law
from symrel.models.document import Document
from symrel.models.formula import Formula, as_formula
from symrel.models.laws import GENERAL, StatedLaw
from symrel.models.names import VARIABLES


class Constants:
    """It knows no measures, so a rate cannot depend on one.

    `ties` has the values of the probabilities that follow from others, and `conditions` says so.
    They are found here, unless they are given.
    """

    def __init__(
        self, document: Document, settings: Settings, ties: Mapping[str, Expr] | None = None
    ) -> None:
        self.document, self.settings = document, settings
        self.resolver = Resolver(self, Interpreter())
        self._parameters: dict[str, Expr] = {}
        self._clocks: dict[str, Clock] = {}
        self._ranges: dict[str, Range] = {}
        self._tie_conditions = UNCONDITIONAL
        self.has_given_a_mean = False  # to a formula, which may be one of the model's own rates
        if ties is None:
            _check_settings(document, settings)
            ties, self._tie_conditions = find_ties(
                document, settings, lambda trial: Constants(document, settings, trial).value
            )
        self.ties: Mapping[str, Expr] = ties

    def value(self, formula: Formula) -> Expr:
        return self.resolver.result(formula).value

    def finite(self, formula: Formula) -> Expr:
        """The value of one of the model's own quantities."""
        with located(formula.location):
            return self.checked_finite(self.value(formula))

    def checked_finite(self, value: Expr) -> Expr:
        """Refuse what is no constant. A hidden zero becomes `ZERO`."""
        if is_infinite(value):
            raise InputError("inf cannot stand where a finite value is needed")
        if any(name not in self.document.parameters for name in symbols_of(value)):
            raise InputError("the model's own quantities cannot depend on t, s or z")
        if not value.args:
            return value
        vanishes = is_zero(value) if has_variables(value) else evaluate(value, 5).exact == 0
        return ZERO if vanishes else value

    def parameter(self, name: str) -> Expr:
        if name not in self._parameters:
            with self.resolver.nesting.inside(name):
                self._parameters[name] = self._worked_out(name)
        return self._parameters[name]

    def _worked_out(self, name: str) -> Expr:
        given = self.settings.pinned.get(name, self.document.parameters[name])
        assert not isinstance(given, StatedLaw)
        if name in self.ties:
            return self.ties[name]
        signed = name in self.document.signed
        if given is None:
            return Sym(name, signed)
        if self._stays_a_symbol(name, given):
            return Sym(name, signed or sign_of(self.at_values.value(given)) == -1)
        return self.value(given)

    def _stays_a_symbol(self, name: str, given: Formula) -> bool:
        document, settings = self.document, self.settings
        if name in settings.free:
            return True
        if not settings.symbolic or name in settings.pinned or name in document.counts:
            return False
        # A parameter that is written in terms of others keeps that relation.
        return not document.parameters_behind(given.expr)

    def range_of(self, name: str) -> Range:
        """The values that a parameter can take, while the others are as they are here."""
        if name not in self._ranges:
            self._ranges[name] = find_range(self, name)
        return self._ranges[name]

    def with_free(self, name: str) -> Constants:
        """The same settings, with this parameter as a symbol."""
        if name in self.symbols():
            return self
        return Constants(self.document, replace(self.settings, free=self.settings.free | {name}))

    def clock(self, name: str) -> Clock:
        if name not in self._clocks:
            law = self._stated_law(name)
            with self.resolver.nesting.inside(name), located(law.location):
                self._clocks[name] = Clock(name, self._law(name, law), law.location)
        return self._clocks[name]

    def law_for_moments(self, name: str) -> Law:
        """For a formula that takes a moment or a transform of this clock."""
        self.has_given_a_mean = True
        return self.clock(name).law

    def _law(self, clock: str, stated: StatedLaw) -> Law:
        formulas = [Formula(arg, "", stated.location) for arg in stated.args]
        if not stated.family.is_typed:
            return stated.family.checked(clock, tuple(map(self.finite, formulas)))
        from symrel.laws.typed import FORMS

        formula = Resolver(self, WithTime()).result(formulas[0]).value
        return FORMS[stated.family.name].of_formula(clock, formula, self._with_own_values)

    def _with_own_values(self, expr: Expr) -> Expr:
        """As `with_values`, without asking for other parameters, which may depend on the law at hand."""
        names = [name for name in symbols_of(expr) if name in self.document.parameters]
        return substitute(expr, {name: self.at_values.parameter(name) for name in names})

    @cached_property
    def law_signs(self) -> tuple[Sign, ...]:
        """What the typed laws assume of their parameters, such as the order of their break points."""
        typed = [name for name in self.document.clocks if self._stated_law(name).family.is_typed]
        return tuple(dict.fromkeys(sign for name in typed for sign in self.clock(name).law.signs))

    @cached_property
    def conditions(self) -> Conditions:
        """What a result may rest on."""
        return self._conditions_with(self.law_signs)

    @cached_property
    def mean_signs(self) -> tuple[Sign, ...]:
        """Those of `law_signs` that only say whether a mean is finite."""
        laws = [self.clock(name).law for name in self.document.clocks] if self.law_signs else []
        for_pieces = {sign for law in laws for sign in law.signs if sign not in law.mean_signs}
        return tuple(sign for sign in self.law_signs if sign not in for_pieces)

    def conditions_of(self, expr: Expr, result: Result) -> Conditions:
        """Without the conditions for finite means that this result certainly does not need."""
        if not self.mean_signs or self.has_given_a_mean:
            return self.conditions
        measures = self.document.known_measures
        if self.document.names_behind(expr) - {*measures, *self.document.parameters, *VARIABLES}:
            return self.conditions
        is_one_total = isinstance(expr, Ref) and expr.name in ("mttf", "ttf_variance")
        idle = {sign for sign in self.mean_signs if not may_rest_on_mean(result, sign[0], is_one_total)}
        return self._conditions_with(tuple(sign for sign in self.law_signs if sign not in idle))

    def _conditions_with(self, signs: tuple[Sign, ...]) -> Conditions:
        if not signs:
            return self._tie_conditions
        relations = (f"`{plain(gap)}` {'>' if sign else '='} 0" for gap, sign in signs)
        notes = tuple(Note(f"Holds for {text}, as at the file's values.", text) for text in relations)
        return merged(self._tie_conditions, Conditions(notes, signs))

    def _stated_law(self, name: str) -> StatedLaw:
        settings = self.settings
        if name in settings.free or (settings.general and name not in settings.pinned):
            return GENERAL
        law = settings.pinned.get(name, self.document.clocks[name])
        assert isinstance(law, StatedLaw)
        return law

    def symbols(self) -> list[str]:
        """The parameters that are symbols here, in the file's order."""
        values = {name: self.parameter(name) for name in self.document.parameters}
        return [name for name, value in values.items() if isinstance(value, Sym) and value.name == name]

    @cached_property
    def at_values(self) -> Constants:
        """The same settings with nothing kept symbolic."""
        settings = replace(self.settings, free=frozenset(), symbolic=False, general=False)
        return self if settings == self.settings else Constants(self.document, settings)

    def with_values(self, expr: Expr) -> Expr:
        """With the file's values put in for the symbols that have one."""
        return substitute(expr, {name: self.at_values.parameter(name) for name in self.symbols()})

    def keeps(self, signs: Iterable[Sign]) -> bool:
        """Whether the values here give these differences these signs."""
        for difference, sign in signs:
            values = {name: self.at_values.parameter(name) for name in symbols_of(difference)}
            if sign_of(substitute(difference, values)) != sign:
                return False
        return True

    def pinned_document(self) -> Document:
        """As if the file itself gave what is pinned, and what follows from that."""
        ties = self.at_values.ties if self.settings.pinned else {}
        following = {name: as_formula(value) for name, value in ties.items() if not has_variables(value)}
        return self.document.with_values({**following, **self.settings.pinned})


def _check_settings(document: Document, settings: Settings) -> None:
    known = [*document.parameters, *document.clocks]
    for name in [*settings.pinned, *sorted(settings.free)]:
        if name not in known:
            raise InputError(f"'{name}' is not a parameter or a clock{suggestion(name, known)}")
        if name in settings.free and name in document.counts:
            raise InputError(f"'{name}' sets the size of the model, so it cannot stay a symbol")
