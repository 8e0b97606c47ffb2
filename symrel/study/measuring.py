"""From a measure as it stands in a formula to a query, and from the solver's answer to its value."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from copy import copy

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ONE, ZERO, Add, Cases, Expr, Ref, S, T, Z, add
from symrel.algebra.expr.printing import plain, split_sign
from symrel.algebra.expr.walk import mentions, substitute
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.canonical import canonical
from symrel.errors import InputError, UndefinedError
from symrel.evaluation.arguments import Argument, Local
from symrel.evaluation.constants import Constants
from symrel.evaluation.resolver import Resolver
from symrel.evaluation.result import Conditions, Result, combined
from symrel.evaluation.settings import Form
from symrel.kinds import solver_for
from symrel.kinds.solver import Solver
from symrel.measures.dependability import RELIABILITY
from symrel.measures.measure import Domain, Quantity, Query
from symrel.study.hazard import hazard_for_floats, hazard_rate
from symrel.study.points import SYMBOLS, value_at


class Measures:
    """The measures of one model under one set of settings. Each is solved for once."""

    def __init__(self, constants: Constants, start: tuple[str, ...] = ()) -> None:
        self._constants, self._start = constants, start
        self._for_floats = constants.settings.form is Form.NUMERIC
        self._answers: dict[Query, Result] = {}
        self._solvers: dict[tuple[str, ...], Solver] = {}  # by start

    def started_in(self, start: tuple[str, ...]) -> Measures:
        """Those inside `from[...]`. The two share what either has solved."""
        restarted = copy(self)
        restarted._start = start
        return restarted

    @property
    def solver(self) -> Solver:
        return self.solver_from(self._start)

    def solver_from(self, start: tuple[str, ...]) -> Solver:
        if start not in self._solvers:
            self._solvers[start] = (
                self.solver_from(()).started_in(start) if start else solver_for(self._constants)
            )
        return self._solvers[start]

    def answer(self, query: Query) -> Result:
        """In the variable t, s or z."""
        if query not in self._answers:
            self._answers[query] = (
                self._hazard(query) if query.quantity is Quantity.HAZARD else self._solved(query)
            )
        return self._answers[query]

    def _solved(self, query: Query) -> Result:
        long_runs = (query,) if query.domain is Domain.LONG_RUN else ()
        asked = Conditions(queries=(query,), long_runs=long_runs, has_limit=query.domain is Domain.LAPLACE)
        return self.solver_from(query.start).measure(query).given(asked)

    def _hazard(self, query: Query) -> Result:
        if query.domain is Domain.LAPLACE:
            raise InputError(
                "hazard has no Laplace form; the density of the time to failure has 1 - s*reliability(s)"
            )
        surviving = query._replace(measure=RELIABILITY, domain=Domain.TIME)
        reliability = self.answer(surviving)
        rate = hazard_rate(reliability, query.domain)
        if not self._for_floats or query.domain is Domain.LONG_RUN:
            return rate
        return combined(hazard_for_floats, [reliability, self.answer(surviving._replace(complement=True))])

    def result(self, resolver: Resolver, ref: Ref, local: Local, complement: bool = False) -> Result:
        """Of a measure with its selector, primes and argument, as in `probability[up]'(10)`."""
        measure = self._constants.document.known_measures[ref.name]
        domain, argument = _domain_and_argument(resolver, ref, local)
        point = argument.value
        level = ref.level and canonical(self._constants.resolver.resolve(ref.level, local).value)
        query = Query(measure, ref.selector, domain, level, complement, self._start)
        if domain is Domain.TIME and sign_of(point) == -1:
            raise InputError(f"the argument of {plain(ref)} is negative")
        if measure.is_average:
            answer = self._average(query, at_start=point is ZERO and not ref.primes)
        else:
            answer = self.answer(query)
        value = answer.value
        variable = S if domain is Domain.LAPLACE else SYMBOLS[measure.variable]
        for _ in range(ref.primes):
            value = derivative(value, variable)
        if domain is not Domain.LONG_RUN and point is not variable:
            if variable is Z:
                self.solver.check_level(point)
            value = value_at(value, variable, point)
        return answer.with_value(value).given(argument.conditions)

    def _average(self, query: Query, at_start: bool) -> Result:
        """The total by t over t. At the start and in the long run it is the rate itself."""
        if query.domain is Domain.LAPLACE:
            raise InputError(
                f"{query.name} has no Laplace form; the total {query.measure.total_name} has"
                f" {query.of_rate.name}(s)/s"
            )
        if query.domain is Domain.LONG_RUN or at_start:
            return self.answer(query.of_rate)
        total = self.answer(query)
        if not self._for_floats:
            return total.with_value(total.value / T)

        def with_start(total: Expr, rate: Expr) -> Expr:
            with suppress(UndefinedError):  # as with log(t), which exported code can take at 0
                rate = substitute(rate, {"t": ZERO})
            return Cases(T, total / T, rate, total / T)

        return combined(with_start, [total, self.answer(query.of_rate)])

    def without_cancellation(self, resolver: Resolver, expr: Add, local: Local) -> Result | None:
        """In floating point, 1 less a chance is solved for directly, since the difference would cancel."""
        if not self._for_floats or expr.args[0] is not ONE:
            return None
        subtracted, chance = split_sign(expr.args[1])
        if not subtracted or not isinstance(chance, Ref) or chance.primes or chance.name in local:
            return None
        measure = self._constants.document.known_measures.get(chance.name)
        if measure is None or not measure.is_probability or not self.solver.has_complement(measure):
            return None
        domain, _ = _domain_and_argument(resolver, chance, local)
        if domain is Domain.LAPLACE:
            return None
        complement = self.result(resolver, chance, local, complement=True)
        return combined(add, [complement, *(resolver.resolve(term, local) for term in expr.args[2:])])

    def at(self, value: Expr, variables: Mapping[str, Expr]) -> Expr:
        """With numbers for t, s or z."""
        for name, point in variables.items():
            if name != "s" and sign_of(point) == -1:
                raise InputError(f"{name} cannot be negative")
            if name == "z" and mentions(value, Z):
                self.solver.check_level(point)
            value = value_at(value, SYMBOLS[name], point)
        return value


def _domain_and_argument(resolver: Resolver, ref: Ref, local: Local) -> tuple[Domain, Result]:
    """A measure with no argument is taken at infinity, and one with s in its argument is a transform."""
    argument = Argument(ref.args[0] if ref.args else INF, local)
    result, variables = resolver.argument(argument), resolver.variables_of(argument)
    if {"t", "s"} <= variables:
        raise InputError(f"{plain(ref)} is in both t and s: if s is a time, give it another name")
    if result.value is INF:
        return Domain.LONG_RUN, result
    return (Domain.LAPLACE if "s" in variables else Domain.TIME), result
