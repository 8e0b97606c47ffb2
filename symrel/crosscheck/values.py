"""The value of a formula as a plain number."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from random import Random
from typing import Any

from symrel.algebra.expr.graph import INF, Add, Call, Expr, Mul, Num, Pow, Ref
from symrel.crosscheck import calculus, integrals
from symrel.crosscheck.curves import curve
from symrel.crosscheck.effort import Budget, Effort, Rough, TooRough
from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import Asked, NoPlainMethod, Number, OutOfRange, PlainModel, Written
from symrel.measures.measure import Domain
from symrel.models.document import Document
from symrel.models.formula import Formula
from symrel.models.names import CURVES, MOVING, REPEATED, VARIABLES

MOST_DIGITS = 2500
IN_MPMATH = ("exp", "log", "sin", "cos", "sinh", "cosh", "factorial", "binomial", "Gamma", "erf", "erfc")
NOISE_BITS = 12  # a sum that cancels to within so many of its last bits is 0


Local = Mapping[str, "Written | Number"]


@dataclass(frozen=True, eq=False)
class Values:
    """A model at one point, to `digits` digits. `mp` is an mpmath context that nothing else uses."""

    document: Document
    model_of: Callable[[Values], PlainModel]
    mp: Any
    effort: Effort
    digits: int
    fixed: Mapping[str, Number] = field(default_factory=dict)  # t, s, z, and parameters that have moved
    held: frozenset[str] = frozenset()  # the parameters that a derivative leaves at their values
    start: tuple[str, ...] = ()  # the states that `from` names
    budget: Budget | None = None  # under an integral, which shares it among all its nodes
    impulses: Mapping[Expr, int] = field(default_factory=dict)  # what an integral puts for a fixed time's pdf
    random: Random = field(default_factory=lambda: Random(0))

    @property
    def is_sharpened(self) -> bool:
        return self.digits > self.effort.digits

    def refuse_if_sharpened(self) -> None:
        if self.is_sharpened:
            raise TooRough

    def shaken(self, rough: Rough) -> Number:
        """Moved at random, so that what a formula makes of the error shows between two efforts."""
        if not self.mp.isfinite(rough.value):
            return self.mp.mpf(rough.value)
        factor = self.effort.shake * self.random.choice((-1, 1)) * self.random.uniform(1, 2)
        return self.mp.mpf(rough.value) + factor * rough.error

    def spend(self, work: float) -> None:
        if self.budget:
            self.budget.spend(work)

    def sharper(self, digits: int) -> Values:
        if digits > MOST_DIGITS:
            raise NoPlainMethod("it would take too many digits")
        return replace(self, digits=digits)

    def fixing(self, numbers: Mapping[str, Number]) -> Values:
        return replace(self, fixed={**self.fixed, **numbers})

    @cached_property
    def model(self) -> PlainModel:
        with self.mp.workdps(self.digits):
            return self.model_of(self)

    @cached_property
    def _known(self) -> dict[Expr, Number]:
        """The values of what names no argument, index or variable of an integral."""
        return {}

    def number(self, expr: Expr, local: Local | None = None) -> Number:
        with self.mp.workdps(self.digits):
            return self._value(expr, local or {})

    def real(self, formula: Formula) -> Number:
        return self.mp.re(self.number(formula.expr))

    def nonnegative(self, formula: Formula) -> Number:
        value = self.real(formula)
        if value < 0:
            raise OutOfRange(f"{formula.text} is negative")
        return value

    def whole(self, expr: Expr, local: Local | None = None) -> int:
        return int(self.mp.nint(self.number(expr, local)))

    def parameter(self, name: str) -> Number:
        return self.number(Ref(name))

    def law(self, clock: str) -> PlainLaw:
        if clock not in self._laws:
            self._laws[clock] = self._law(clock)
        return self._laws[clock]

    @cached_property
    def _laws(self) -> dict[str, PlainLaw]:
        return {}

    @cached_property
    def has_fixed_times(self) -> bool:
        return any(self.law(clock).fixed_time is not None for clock in self.document.clocks)

    def _law(self, clock: str) -> PlainLaw:
        stated = self.document.clocks[clock]
        if stated.family.is_typed:
            from symrel.crosscheck.typed_law import typed_law

            return typed_law(self, clock)
        args = tuple(self.mp.re(self.number(arg)) for arg in stated.args)
        return PlainLaw.checked(clock, stated.family, args, self.mp, self.digits)

    def _value(self, expr: Expr, local: Local) -> Number:
        if local and not _names_in(expr).isdisjoint(local):
            return self._node(expr, local)
        if expr not in self._known:
            self._known[expr] = self._node(expr, {})
        return self._known[expr]

    def _node(self, expr: Expr, local: Local) -> Number:
        mp = self.mp
        if isinstance(expr, Num):
            return mp.mpf(int(expr.value.p)) / int(expr.value.q)
        if isinstance(expr, Ref):
            return self._reference(expr, local)
        if expr is INF:
            return mp.inf
        args = [self._value(arg, local) for arg in expr.args]
        if isinstance(expr, Add):
            return self._sum(args)
        if isinstance(expr, Mul):
            return mp.fprod(args)
        if isinstance(expr, Pow):
            return mp.power(*args)
        if isinstance(expr, Call):
            return self._function(expr.name, args)
        raise NoPlainMethod("the formula is not made of plain functions")

    def _sum(self, terms: list[Number]) -> Number:
        """1 - p - q must be 0 and not rounding noise, or it would be a rate."""
        mp = self.mp
        total = mp.fsum(terms)
        noise = mp.ldexp(max(map(abs, terms), default=0), NOISE_BITS - mp.prec)
        return mp.zero if mp.isfinite(total) and abs(total) <= noise else total

    def _function(self, name: str, args: list[Number]) -> Number:
        mp = self.mp
        if name in ("min", "max"):
            return (min if name == "min" else max)(map(mp.re, args))
        if name in ("Gamma", "upper_gamma") and len(args) == 2:
            return mp.gammainc(*args)
        if name == "pi":
            return +mp.pi
        if name in IN_MPMATH:
            return getattr(mp, name.lower())(*args)
        raise NoPlainMethod(f"there is no plain form of {name}")

    def _reference(self, ref: Ref, local: Local) -> Number:
        name, document = ref.name, self.document
        if name in local:
            given = local[name]
            return self._value(*given) if isinstance(given, Written) else given
        if name in self.fixed:
            return self.fixed[name]
        if name in document.parameters or name in VARIABLES:
            formula = document.parameters.get(name)
            if formula is None:
                raise NoPlainMethod(f"{name} has no value")
            return self._value(formula.expr, {})
        if name in document.definitions:
            return self._definition(ref, local)
        if name in document.clocks:
            point = self._value(ref.args[0], local)
            return calculus.derivative(self, lambda at, x: at.law(name).transform(x), point, ref.primes)
        if name in document.known_measures:
            return self._measure(ref, local)
        return self._operator(ref, local)

    def _operator(self, ref: Ref, local: Local) -> Number:
        name = ref.name
        if name in MOVING:
            return calculus.OPERATORS[name](self, ref, local)
        if name in REPEATED:
            index, first, last, body = ref.args
            assert isinstance(index, Ref)
            indices = range(self.whole(first, local), self.whole(last, local) + 1)
            terms = [self._value(body, {**local, index.name: self.mp.mpf(value)}) for value in indices]
            return self._sum(terms) if name == "sum_over" else self.mp.fprod(terms)
        if name in ("mean", "moment"):
            return self._moment(ref, local)
        if name == "integral":
            return integrals.integral(self, ref, local)
        if name in CURVES:
            return self._curve(ref, local)
        if name == "from":
            return replace(self, start=ref.selector).number(ref.args[0], local)
        if name == "stieltjes":
            raise NoPlainMethod("there is no plain form of an integral against a measure")
        if name == "cases":
            test, *branches = ref.args
            sign = int(self.mp.sign(self.mp.re(self._value(test, local))))
            return self._value(branches[sign + 1], local)
        return self._function(name, [self._value(arg, local) for arg in ref.args])

    def _curve(self, ref: Ref, local: Local) -> Number:
        clock, argument = ref.args
        assert isinstance(clock, Ref)
        time = self.mp.re(self._value(argument, local))
        return curve(self.law(clock.name), ref.name, time, self.impulses.get(ref))

    def _moment(self, ref: Ref, local: Local) -> Number:
        """The n-th is n times the (n - 1)-th derivative at 0 of the survival function's transform."""
        clock = ref.args[0]
        assert isinstance(clock, Ref)
        order = self.whole(ref.args[1], local) if ref.args[1:] else 1
        if order == 0:
            return self.mp.one
        law = self.law(clock.name)
        if law.needs_quadrature and not self.is_sharpened:
            return integrals.moment(self, law, order)
        slope = calculus.derivative(self, lambda at, x: at.law(clock.name).tail(x), self.mp.zero, order - 1)
        return order * abs(slope)

    def _definition(self, ref: Ref, local: Local) -> Number:
        definition = self.document.definitions[ref.name]
        body = definition.body.expr
        if ref.args and not definition.arguments:  # another name for a measure
            renamed = self.renamed(ref, Ref("its argument"))
            return self._value(renamed, {"its argument": Written(ref.args[0], local)})
        arguments = zip(definition.arguments, ref.args, strict=True)
        return self._value(body, {name: Written(arg, local) for name, arg in arguments})

    def renamed(self, ref: Expr, argument: Expr) -> Expr:
        """The measure for which a definition is another name, at that argument."""
        assert isinstance(ref, Ref)
        body = self.document.definitions[ref.name].body.expr
        assert isinstance(body, Ref)
        measure = self.document.vocabulary.measure_at(body, argument, ref.primes)
        return measure or Ref(body.name, [argument], body.selector, ref.primes, body.level)

    def _measure(self, ref: Ref, local: Local) -> Number:
        measure = self.document.known_measures[ref.name]
        if measure.formula:
            return self._value(measure.formula(ref), local)
        asked = Asked(measure, ref.selector, self._value(ref.level, local) if ref.level else 0)
        point = self._value(ref.args[0], local) if ref.args else self.mp.inf
        if point == self.mp.inf:
            domain = Domain.LONG_RUN
        else:
            domain = Domain.LAPLACE if _is_transform(ref.args[0], local) else Domain.TIME
        return calculus.derivative(self, lambda at, x: at.measured(asked, domain, x), point, ref.primes)

    def measured(self, asked: Asked, domain: Domain, point: Number) -> Number:
        with self.mp.workdps(self.digits):
            if not asked.measure.is_average:
                return self.model.measure(asked, domain, point)
            if domain is Domain.LONG_RUN or point == 0:
                assert asked.measure.rate is not None
                return self.model.measure(asked._replace(measure=asked.measure.rate), domain, point)
            return self.model.measure(asked, domain, point) / point


@lru_cache(maxsize=4096)
def _names_in(expr: Expr) -> frozenset[str]:
    if not isinstance(expr, Ref):
        return frozenset().union(*map(_names_in, expr.args))
    return frozenset([expr.name]).union(*map(_names_in, [*expr.args, *([expr.level] if expr.level else [])]))


def _is_transform(argument: Expr, local: Local) -> bool:
    variables = _variables_in(argument, local)
    # Beside other arguments of a definition, one named s may well be a time.
    if "s" in variables and (len(variables) > 1 or ("s" in local and len(local) > 1)):
        raise NoPlainMethod("it is not plain whether s is a time")
    return "s" in variables


def _variables_in(expr: Expr, local: Local) -> set[str]:
    """Which of t and s it stands for: what is put for an argument goes before that argument's name."""
    if isinstance(expr, Ref):
        given = local.get(expr.name)
        if isinstance(given, Written) and (found := _variables_in(*given)):
            return found
        if expr.name in ("t", "s"):
            return {expr.name}
        if expr.name == "limit":
            raise NoPlainMethod("a measure is taken at a limit")
    return set[str]().union(*(_variables_in(arg, local) for arg in expr.args))
