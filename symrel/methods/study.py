"""One model under one set of settings: the value of any expression in its measures."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from symrel.algebra.asymptotics import leading_order, leading_term, limit_of
from symrel.algebra.calculus import derivative
from symrel.algebra.closed import closed_form, is_printable
from symrel.algebra.expr import (
    INF,
    ONE,
    ZERO,
    Add,
    Cases,
    Expr,
    Label,
    Mul,
    Num,
    Part,
    Pow,
    Ref,
    S,
    Sym,
    T,
    Z,
    total,
)
from symrel.algebra.network import Flow
from symrel.algebra.numbers import sign_of
from symrel.algebra.shaping import expanded, tidy, with_long_parts_named
from symrel.algebra.text import plain, split_sign
from symrel.algebra.walk import contains, mentions, postorder, rewrite, substitute, symbols_of
from symrel.errors import InputError, UndefinedError, located
from symrel.methods.scope import Scope, canonical
from symrel.methods.settings import Form, Settings
from symrel.methods.solver import Solver
from symrel.methods.states import StateSolver
from symrel.models.derivation import Derivation, Step
from symrel.models.document import Document
from symrel.models.formula import Formula
from symrel.models.kinds import Equations, GeneratedModel, Line, System
from symrel.models.measures import MEASURES, Domain, Query

_VARIABLES = {"t": T, "s": S, "z": Z}
_CHANCES = ("availability", "mean_availability", "reliability", "probability")


class Study(Scope):
    def __init__(self, document: Document, settings: Settings) -> None:
        # The solver's scope knows no measures, so a rate cannot depend on one.
        self.scope = Scope(document, settings)
        self._answers: dict[Query, Expr] = {}
        self._asked: dict[Query, None] = {}
        super().__init__(document, settings)
        self.notes, self.orderings = self.scope.notes, self.scope.orderings

    @cached_property
    def solver(self) -> Solver:
        """Imported as needed, since start-up is most of the time of most commands."""
        body, scope = self.document.body, self.scope
        with located(self.document.location):
            if isinstance(body, GeneratedModel):
                return StateSolver(body.build(scope.parameter), scope)
            if isinstance(body, System):
                from symrel.methods.systems import SystemSolver

                return SystemSolver(body, scope)
            if isinstance(body, Line):
                from symrel.methods.lines import LineSolver

                return LineSolver(body, scope)
            if isinstance(body, Equations):
                from symrel.methods.equations import EquationSolver

                return EquationSolver(body, scope)
            return StateSolver(body, scope)

    def with_settings(self, **changes: object) -> "Study":
        return Study(self.document, replace(self.settings, **changes))  # type: ignore[arg-type]

    def usual_measures(self) -> list[Formula]:
        references = (query.reference for query in self.solver.usual_measures())
        return list(self.document.measures) or [Formula(ref, plain(ref)) for ref in references]

    def parameter(self, name: str) -> Expr:
        return self.scope.parameter(name)

    def resolve(self, expr: Expr, local: Mapping[str, Expr]) -> Expr:
        if self.settings.form is Form.NUMERIC and isinstance(expr, Add) and expr.args[0] is ONE:
            negative, chance = split_sign(expr.args[1])
            if negative and isinstance(chance, Ref) and self._has_complement(chance, local):
                rest = (self.resolve(term, local) for term in expr.args[2:])
                return total([self._measure(chance, local, complement=True), *rest])
        return super().resolve(expr, local)

    def _has_complement(self, ref: Ref, local: Mapping[str, Expr]) -> bool:
        """Whether 1 less the measure can be solved for directly, where it would cancel as a difference."""
        if (
            ref.name not in _CHANCES
            or ref.primes
            or any(mentions(self.resolve(x, local), S) for x in ref.args)
        ):
            return False
        return ref.name != "probability" or isinstance(self.solver, StateSolver)

    def _other(self, ref: Ref, local: Mapping[str, Expr]) -> Expr:
        if ref.name in _VARIABLES:
            return _VARIABLES[ref.name]
        if ref.name in MEASURES or ref.name in self.document.vocabulary.unknowns:
            return self._measure(ref, local)
        if ref.name == "limit":
            return self._limit(ref, local)
        return self._operator(ref, local) if ref.name in ("diff", "leading") else super()._other(ref, local)

    def _measure(self, ref: Ref, local: Mapping[str, Expr], complement: bool = False) -> Expr:
        at = self.resolve(ref.args[0], local) if ref.args else INF
        domain = Domain.LONG_RUN if at is INF else Domain.LAPLACE if mentions(at, S) else Domain.TIME
        level = ref.level and canonical(self.scope.resolve(ref.level, local))
        query = Query(ref.name, ref.selector, domain, level, complement)
        if complement and ref.name == "availability":
            query = Query("unavailability", domain=domain)
        variable = S if domain is Domain.LAPLACE else Z if ref.name == "density" else T
        if domain is Domain.TIME and sign_of(at) == -1:
            raise InputError(f"the argument of {plain(ref)} is negative")
        if ref.name == "mean_availability":
            value = self._mean_availability(query, at is ZERO and not ref.primes)
        else:
            value = self._answer(query)
        for _ in range(ref.primes):
            value = derivative(value, variable)
        if domain is Domain.LONG_RUN or at is variable:
            return value
        if variable is Z:
            self.solver.check_level(at)
        return _at(value, variable, at)

    def _answer(self, query: Query) -> Expr:
        self._asked[query] = None
        if query not in self._answers:
            self._answers[query] = self.solver.measure(query)
        return self._answers[query]

    def _mean_availability(self, query: Query, at_start: bool) -> Expr:
        if query.domain is Domain.LAPLACE:
            raise InputError("mean_availability has no Laplace form; the total up time has availability(s)/s")
        if query.domain is Domain.LONG_RUN or at_start:
            return self._answer(replace(query, name="availability"))
        average = self._answer(query) / T
        if self.settings.form is not Form.NUMERIC:
            return average
        start = substitute(self._answer(replace(query, name="availability")), {"t": ZERO})
        return Cases(T, average, start, average)

    def _limit(self, ref: Ref, local: Mapping[str, Expr]) -> Expr:
        """limit(f, x, a), from above."""
        body, variable, end = ref.args
        name, point = plain(variable), self.resolve(end, local)
        if name not in (*self.document.parameters, *_VARIABLES):
            raise InputError("limit() takes an expression, then a parameter, t, s or z, and then its limit")
        if name == "t" and point is INF and self._is_rational_in_measures(body):
            with suppress(UndefinedError):
                return self.resolve(body, {**local, name: INF})
        inner = self if name in _VARIABLES else self.with_settings(free=self.settings.free | {name})
        value = inner.resolve(body, {key: x for key, x in local.items() if key != name})
        self.notes.update(inner.notes)
        symbol = _VARIABLES.get(name) or inner.parameter(name)
        if not isinstance(symbol, Sym):
            raise InputError(f"'{name}' follows from other probabilities, so it has no limit of its own")
        # The point may itself be written in that symbol.
        moving = Sym("moving quantity")
        return limit_of(substitute(value, {name: moving}), moving, point)

    def _is_rational_in_measures(self, expr: Expr) -> bool:
        """Whether time enters only as the argument of measures, so that each can take its own limit."""
        if isinstance(expr, Ref) and expr.name in (*MEASURES, *self.document.vocabulary.unknowns):
            return expr.args in ((), (Ref("t"),)) and not expr.primes
        if isinstance(expr, Add | Mul) or (isinstance(expr, Pow) and isinstance(expr.exponent, Num)):
            return all(map(self._is_rational_in_measures, expr.args))
        return "t" not in self.document.names_behind(expr)

    def _operator(self, ref: Ref, local: Mapping[str, Expr]) -> Expr:
        """diff(f, x, ...) and leading(f, x, ...). A parameter is freed for the purpose."""
        names = [arg.name for arg in ref.args[1:] if isinstance(arg, Ref) and not arg.args]
        if len(names) != len(ref.args) - 1 or not set(names) <= {*self.document.parameters, *_VARIABLES}:
            raise InputError(f"{ref.name}() takes an expression and then names of parameters, or t, s or z")
        bound = [name for name in dict.fromkeys(names) if name in self.document.parameters]
        bound = [name for name in bound if name not in self.symbols()]
        if ref.name == "diff":
            # A derivative is partial: what is pinned to other parameters is put in afterwards.
            pins = ((name, pin) for name, pin in self.settings.pinned.items() if isinstance(pin, Formula))
            tied = [name for name, pin in pins if self.document.names_behind(pin.expr) & set(names)]
            bound += [name for name in tied if name not in (*bound, *self.settings.free)]
        inner = self.with_settings(free=self.settings.free | set(bound)) if bound else self
        value = inner.resolve(ref.args[0], local)
        self.notes.update(inner.notes)
        symbols = [_VARIABLES.get(name) or inner.parameter(name) for name in names]
        if ref.name == "leading":
            # All the named rates become small together.
            scale = Sym("small quantity")
            scaled = substitute(value, {name: scale * x for name, x in zip(names, symbols, strict=True)})
            value = substitute(leading_term(scaled, scale), {scale.name: ONE})
        for symbol in symbols if ref.name == "diff" else ():
            value = derivative(value, symbol)
        for name in bound:
            value = _at(value, inner.parameter(name), self.parameter(name))
        return value

    def keeps(self, orderings: Mapping[Expr, int]) -> bool:
        """Whether this study's values give these differences these signs."""
        values = {name: self.parameter(name) for name in symbols_of(*orderings)}
        return all(sign_of(substitute(difference, values)) == sign for difference, sign in orderings.items())

    def at(self, value: Expr, variables: Mapping[str, Expr]) -> Expr:
        """With numbers for t, s or z."""
        for name, point in variables.items():
            if name != "s" and sign_of(point) == -1:
                raise InputError(f"{name} cannot be negative")
            if name == "z" and mentions(value, Z):
                self.solver.check_level(point)
            value = _at(value, _VARIABLES[name], point)
        return value

    def steps(self, formula: Formula) -> tuple[Step, ...]:
        """The working behind the measures in a formula."""
        self._asked = {}
        self._values.clear()  # a remembered definition would not ask for its measures again
        with located(formula.location or self.document.location):
            self.value(formula)
            queries = list(self._asked)
            return tuple(
                dict.fromkeys(_written_out(step) for query in queries for step in self.solver.steps(query))
            )

    def derive(self, formula: Formula, expand: bool = False, with_steps: bool = False) -> Derivation:
        with located(formula.location or self.document.location):
            value = self.value(formula)
            if expand:
                result = expanded(value)
            else:
                in_steps = (self.settings.method or self.solver.approximate) and contains(value, Part)
                shaped = closed_form(value) if in_steps else tidy(value)
                result = with_long_parts_named(shaped.value if isinstance(shaped, Part) else shaped)
        steps = self.steps(formula) if with_steps else ()
        return Derivation(
            formula.expr, formula.text, result, self.plain_notes(), self.solver.approximate, steps
        )


def _written_out(step: Step) -> Step:
    """With closed forms for its functions of time. One that would be too long keeps only its name."""

    def shorten(node: Expr) -> Expr:
        if isinstance(node, Part) and any(isinstance(x, Flow) for x in postorder([node])):
            return Label(node.name, *node.shown)
        return closed_form(node) if isinstance(node, Flow) and is_printable(node) else node

    equations = (tuple(rewrite(side, shorten) for side in equation) for equation in step.equations)
    return replace(
        step, equations=tuple(sides for sides in equations if not any(contains(x, Flow) for x in sides))
    )


def _at(value: Expr, symbol: Expr, point: Expr) -> Expr:
    """The value at a point, which may be a removable singularity of the general formula."""
    assert isinstance(symbol, Sym)
    if symbol is S and point is ZERO:
        # Transforms have poles there that a factor s would hide.
        return limit_of(value, S, ZERO)
    try:
        if point is not INF:
            return substitute(value, {symbol.name: point})
    except UndefinedError:
        coefficient, order = leading_order(value, symbol, point)
        if order.value >= 0:
            return coefficient if order is ZERO else ZERO
        raise
    raise InputError(f"{symbol.name} must be finite; a bare measure is its long-run value")
