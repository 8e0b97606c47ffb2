"""One model under one set of settings: the value of any expression in its measures."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

from symrel.algebra.calculus import derivative
from symrel.algebra.closed import closed_form, is_printable
from symrel.algebra.expr import INF, ONE, ZERO, Add, Cases, Expr, Label, Part, Ref, S, T, Z, total
from symrel.algebra.network import Flow
from symrel.algebra.numbers import sign_of
from symrel.algebra.shaping import expanded, tidy, with_long_parts_named
from symrel.algebra.text import plain, split_sign
from symrel.algebra.walk import contains, mentions, postorder, rewrite, substitute, symbols_of
from symrel.errors import InputError, UnsupportedError, located
from symrel.methods.operators import CALCULUS, SYMBOLS, value_at
from symrel.methods.scope import Scope, canonical
from symrel.methods.settings import Form, Settings
from symrel.methods.solver import Solver
from symrel.methods.states import StateSolver
from symrel.models.derivation import Derivation, Step
from symrel.models.document import Document
from symrel.models.formula import Formula
from symrel.models.kinds import Equations, GeneratedModel, Line, System
from symrel.models.measures import MEASURES, Domain, Query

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
        if ref.name in SYMBOLS:
            return SYMBOLS[ref.name]
        if ref.name in MEASURES or ref.name in self.document.vocabulary.unknowns:
            return self._measure(ref, local)
        if ref.name in CALCULUS:
            tree = self.solver.approximate  # building it also checks the model at these values
            if tree and ref.name != "diff" and self.document.names_behind(ref.args[0]) & MEASURES.keys():
                # On the way to a limit the reduction's devices may change their order unrecorded.
                raise UnsupportedError(f"symrel has no {ref.name}() for a line of more than two devices")
            return CALCULUS[ref.name](self, ref, local)
        return super()._other(ref, local)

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
        return value_at(value, variable, at)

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
            value = value_at(value, SYMBOLS[name], point)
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
