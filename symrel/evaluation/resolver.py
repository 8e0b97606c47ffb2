"""From a formula as it was read to its value, by looking up its names."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Protocol

from symrel import limits
from symrel.algebra.analysis.poles import require_value
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.functions import binomial
from symrel.algebra.expr.graph import Add, Call, Cases, Decimal, Expr, Num, Pow, Ref, add, call, mul
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import symbols_of
from symrel.algebra.rational.canonical import canonical
from symrel.errors import InputError, LimitError, located
from symrel.evaluation.arguments import Argument, Local
from symrel.evaluation.curves import curve_at
from symrel.evaluation.definitions import (
    renamed_measure,
    require_matching_arguments,
    require_plain_index,
    require_plain_transform,
    require_same_domain,
)
from symrel.evaluation.integration_variables import IntegrationVariable, require_no_negative_time
from symrel.evaluation.nesting import Nesting
from symrel.evaluation.result import Result, combined
from symrel.evaluation.settings import Settings
from symrel.laws.law import Clock, Law
from symrel.models.document import Document
from symrel.models.formula import Formula
from symrel.models.names import CURVES, INTEGRALS, MOVING, OPERATORS, REPEATED, RESERVED
from symrel.models.transforms import law_of_transform

HIGHEST_MOMENT = 100
_MOST_BITS = limits.NUMBER_DIGITS * 34  # ten times what a typed number may have, for the steps between
_FUNCTIONS: dict[str, Callable[..., Expr]] = {
    "pi": partial(call, "pi"),
    "Gamma": lambda *args: call("Gamma" if len(args) == 1 else "upper_gamma", *args),
    **{name: partial(call, name) for name in ("erf", "erfc", "upper_gamma", "impulse")},
    "factorial": lambda *args: call("Gamma", args[0] + 1),
    "binomial": binomial,
}


class Declared(Protocol):
    """The values of what a model declares."""

    document: Document
    settings: Settings

    def parameter(self, name: str) -> Expr: ...

    def clock(self, name: str) -> Clock: ...

    def law_for_moments(self, name: str) -> Law: ...


class Interpreter:
    """Gives meaning to the names that are not constants: t, s, z, measures, diff and the like.

    This one refuses them all, as is right for a model's own rates and levels.
    """

    def name(self, resolver: Resolver, ref: Ref, local: Local) -> Result:
        if ref.name not in (*RESERVED, *OPERATORS, *resolver.document.known_measures):
            raise InputError(f"the index '{ref.name}' stands outside its sum or product")
        raise InputError(f"'{plain(ref)}' cannot stand here: the model's own quantities are constants")

    def whole_sum(self, resolver: Resolver, expr: Add, local: Local) -> Result | None:
        """The value of a sum that is better not worked out term by term."""
        return None

    def body(self, resolver: Resolver, expr: Expr, given: Local, outer: Local) -> Result:
        """The body of a definition or a sum, with what its arguments or its index are `given`."""
        return resolver.resolve(expr, {**outer, **given})


class Resolver:
    """Knows parameters, clocks, definitions, sums and functions, and leaves the rest to its interpreter."""

    def __init__(self, declared: Declared, interpreter: Interpreter) -> None:
        self.document, self.settings = declared.document, declared.settings
        self.nesting = Nesting()
        self._declared, self._interpreter = declared, interpreter
        self._definitions: dict[tuple[object, ...], Result] = {}  # by name and arguments
        self._repetitions = 0  # terms of sums and products in the formula at hand

    def result(self, formula: Formula) -> Result:
        if not self.nesting.depth:
            self._repetitions = 0
        with located(formula.location):
            return self.resolve(formula.expr, {})

    def resolve(self, expr: Expr, local: Local) -> Result:
        """`local` has the arguments and indices that are in force at this place."""
        if isinstance(expr, Ref):
            return self._reference(expr, local)
        if isinstance(expr, Decimal):
            return Result(Num(expr.value))
        if isinstance(expr, Add) and (whole := self._interpreter.whole_sum(self, expr, local)):
            return whole
        result = Result(expr)
        if expr.args:
            operands = []
            for arg in expr.args:  # a comprehension would double the depth of the stack
                operands.append(self.resolve(arg, local))
            if isinstance(expr, Pow | Call):
                require_value(expr.intern(expr.data, tuple(operand.value for operand in operands)))
            result = combined(lambda *values: expr.rebuild(values), operands)
        if isinstance(result.value, Num) and result.value.value.height_bits() > _MOST_BITS:
            raise LimitError(f"a number has more digits than the limit of {limits.NUMBER_DIGITS:,}")
        return result

    def argument(self, argument: Argument) -> Result:
        if self not in argument.results:
            argument.results[self] = self.resolve(argument.written, argument.local)
        return argument.results[self]

    def clock(self, name: str) -> Clock:
        return self._declared.clock(name)

    def variables_of(self, argument: Argument) -> frozenset[str]:
        """Those that it is written in, and those that its value holds."""
        return argument.variables | {*symbols_of(self.argument(argument).value)}

    def _reference(self, ref: Ref, local: Local) -> Result:
        """A name that the model declares goes before any of symrel's."""
        name, document = ref.name, self.document
        if name in local or name in document.parameters:
            if ref.args or ref.selector or ref.primes:
                raise InputError(f"'{name}' is not a function; write {name}*(...) for a product")
            return self.argument(local[name]) if name in local else Result(self._declared.parameter(name))
        if name in document.definitions:
            return self._definition(ref, local)
        if name in document.clocks:
            return self._transform(ref, local)
        if measure := document.known_measures.get(name):
            require_no_negative_time(self, ref, local)
            if measure.formula:
                return self.resolve(measure.formula(ref), local)
        elif name in ("mean", "moment"):
            return self._moment(ref, local)
        elif name in CURVES:
            return self._curve(ref, local)
        elif name in INTEGRALS:
            from symrel.evaluation.integrals import integral_in_formula

            return integral_in_formula(self, ref, local)
        elif name == "diff" and (slope := self._slope_in_integral(ref, local)):
            return slope
        elif name == "cases":
            return self._cases(ref, local)
        elif name in REPEATED:
            return self._sum_or_product(ref, local)
        elif name in _FUNCTIONS:
            return combined(_FUNCTIONS[name], [self.resolve(arg, local) for arg in ref.args])
        elif family := law_of_transform(name):
            return self._transform_of_law(family, ref, local)
        return self._interpreter.name(self, ref, local)

    def _transform(self, ref: Ref, local: Local) -> Result:
        """g(x) is the transform of the clock g, and each prime a derivative of that."""
        if len(ref.args) != 1:
            name = ref.name
            raise InputError(f"'{name}' is a clock: write {name}(x) for its transform, or mean({name})")
        point = self.resolve(ref.args[0], local)
        law = self._declared.law_for_moments(ref.name)
        return point.with_value((-1) ** ref.primes * law.damped_moment(ref.primes, canonical(point.value)))

    def _moment(self, ref: Ref, local: Local) -> Result:
        clock, *rest = ref.args
        order = self.resolve(rest[0], local) if rest else Result(Num(1))
        if not isinstance(clock, Ref) or clock.args or clock.name not in self.document.clocks:
            raise InputError(f"{ref.name}() takes the name of a clock")
        return order.with_value(self._declared.law_for_moments(clock.name).moment(_order(order)))

    def _transform_of_law(self, family: type[Law], ref: Ref, local: Local) -> Result:
        """As results print it, with an order, a point and the law's parameters."""
        order, *others = (self.resolve(arg, local) for arg in ref.args)

        def damped_moment(point: Expr, *parameters: Expr) -> Expr:
            return family.checked(ref.name, parameters).damped_moment(_order(order), canonical(point))

        return combined(damped_moment, others).given(order.conditions)

    def _curve(self, ref: Ref, local: Local) -> Result:
        clock, time = ref.args
        if not isinstance(clock, Ref) or clock.args or clock.name not in self.document.clocks:
            raise InputError(f"{ref.name}() takes the name of a clock, and then a time")
        point = self.resolve(time, local)
        return point.with_value(curve_at(self._declared.clock(clock.name).law, ref.name, point.value, local))

    def _slope_in_integral(self, ref: Ref, local: Local) -> Result | None:
        """diff(f, x, ...) where x is the variable of an integral, which is a symbol already."""
        body, *names = ref.args
        for position, name in enumerate(names):
            variable = local.get(plain(name))
            if isinstance(variable, IntegrationVariable):
                others = names[:position] + names[position + 1 :]
                result = self.resolve(Ref("diff", [body, *others]) if others else body, local)
                return result.with_value(derivative(result.value, variable.symbol))
        return None

    def _cases(self, ref: Ref, local: Local) -> Result:
        """Where the test is a number only its branch is worked out, since another may divide by zero."""
        test, *branches = ref.args
        result = self.resolve(test, local)
        if not isinstance(result.value, Num):
            return combined(Cases, [result, *(self.resolve(branch, local) for branch in branches)])
        sign = (result.value.value > 0) - (result.value.value < 0)
        return self.resolve(branches[sign + 1], local).given(result.conditions)

    def _sum_or_product(self, ref: Ref, local: Local) -> Result:
        index, first, last, body = ref.args
        start, end = self.resolve(first, local), self.resolve(last, local)
        low, high = _whole_number(start), _whole_number(end)
        if not isinstance(index, Ref) or index.args or low is None or high is None:
            raise InputError(f"{ref.name}() takes an index, then its first and last value as whole numbers")
        require_plain_index(self.document, index.name, body)
        self._repetitions += max(high - low + 1, 0)
        if self._repetitions > limits.REPETITIONS:
            raise LimitError(
                f"the sums and products have more terms than the limit of {limits.REPETITIONS:,}"
            )
        terms = [
            self._interpreter.body(self, body, {index.name: Argument(Num(value))}, local)
            for value in range(low, high + 1)
        ]
        return combined(add if ref.name == "sum_over" else mul, terms).given(start.conditions, end.conditions)

    def _definition(self, ref: Ref, local: Local) -> Result:
        document = self.document
        arguments = [Argument(arg, local) for arg in ref.args]
        if measure := renamed_measure(document, ref, Ref("its argument")):
            return self.resolve(measure, {"its argument": arguments[0]})
        require_matching_arguments(document, ref)
        definition = document.definitions[ref.name]
        given = dict(zip(definition.arguments, arguments, strict=True))
        uses = document.names_behind(Ref(ref.name)) if arguments else set()
        if uses & document.known_measures.keys():
            for variable in ("t", "s"):
                if variable in given:
                    require_same_domain(document, ref.name, variable, self.variables_of(given[variable]))
        results = [self.argument(argument) for argument in arguments]
        key = (ref.name, *results, *(argument.variables for argument in arguments))
        # Arguments of equal value need not have equal derivatives, nor equal values from another start.
        if key not in self._definitions or not uses.isdisjoint((*MOVING, "from")):
            with self.nesting.inside(ref.name), located(definition.body.location):
                body = self._interpreter.body(self, definition.body.expr, given, {})
            if "s" in given and self.variables_of(given["s"]).isdisjoint(("s", "t")):
                require_plain_transform(document, ref)
            self._definitions[key] = body.given(*(result.conditions for result in results))
        return self._definitions[key]


def _whole_number(result: Result) -> int | None:
    return result.value.integer if isinstance(result.value, Num) else None


def _order(result: Result) -> int:
    order = _whole_number(result)
    if order is None or not 0 <= order <= HIGHEST_MOMENT:
        raise InputError(f"the order of a moment is a whole number from 0 to {HIGHEST_MOMENT}")
    return order
