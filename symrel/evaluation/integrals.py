"""integral(f, x, a, b) and stieltjes(f, F, x, a, b) in a formula."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING

from symrel.algebra.analysis.asymptotics import limit_of
from symrel.algebra.analysis.integration import integrate
from symrel.algebra.analysis.poles import regular_value
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.cancellation import may_cancel
from symrel.algebra.expr.graph import (
    INF,
    ONE,
    ZERO,
    Call,
    Cases,
    Expr,
    Inverse,
    Num,
    Pow,
    Ref,
    S,
    Sym,
    factors_of,
    from_factors,
    is_infinite,
)
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import contains, mentions, postorder, replace
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import InputError, SymrelError, UnsupportedError
from symrel.evaluation.arguments import Argument, Local
from symrel.evaluation.definitions import is_measure_in_time, require_plain_variable
from symrel.evaluation.integration_variables import IntegrationVariable, is_never_negative
from symrel.evaluation.result import Result, combined
from symrel.evaluation.settings import Form
from symrel.evaluation.slopes import function_with_slope, has_slope_in_time
from symrel.models.scopes import bound_variable

if TYPE_CHECKING:
    from symrel.evaluation.resolver import Resolver

_Method = Callable[[Expr, Sym, Expr, Expr], Expr]  # of an integrand, its variable and its ends


def integral_in_formula(resolver: Resolver, ref: Ref, local: Local) -> Result:
    name = bound_variable(ref)
    if name is None:
        raise InputError(f"{ref.name}() ends with its variable and then the two ends, as in x, 0, inf")
    for part in ref.args[:-3]:
        require_plain_variable(resolver.document, name, part)
    low, high = (resolver.resolve(end, local) for end in ref.args[-2:])
    as_read = _IntegralAsRead(resolver, name, _end(low.value), _end(high.value), local)
    evaluate = as_read.ordinary if ref.name == "integral" else as_read.stieltjes
    result = evaluate(*ref.args[:-3])
    if any(mentions(difference, as_read.symbol) for difference, _ in result.conditions.signs):
        raise UnsupportedError(f"the integrand of {plain(ref)} changes its form with {name}")
    return result.given(low.conditions, high.conditions)


class _IntegralAsRead:
    def __init__(self, resolver: Resolver, name: str, low: Expr, high: Expr, outer: Local) -> None:
        self._resolver, self._name, self._low, self._high = resolver, name, low, high
        variable = IntegrationVariable((low, high), outer)
        self.symbol = variable.symbol
        self._outer = {other: argument for other, argument in outer.items() if other != name}
        self._local = {**self._outer, name: variable}

    def ordinary(self, body: Expr) -> Result:
        document, factors = self._resolver.document, factors_of(body)
        for position, factor in enumerate(factors):
            others = from_factors([*factors[:position], *factors[position + 1 :]])
            if self._has_transform(factor) and (result := self._by_transform(self._inside(others), factor)):
                return result
            function = function_with_slope(document, factor, self._name)
            if (
                function is not None
                and self._has_fixed_time(body)
                and not has_slope_in_time(document, others)
            ):
                return self._over_increments(self._inside(others), function)
        integrand = self._inside(body)
        if has_slope_in_time(document, body) and self._has_fixed_time(body) and _may_jump(integrand.value):
            raise UnsupportedError(
                "a derivative under this integral may miss a jump at a fixed time: write it with dF(x)"
            )
        return integrand.with_value(self._integrated(integrand.value))

    def stieltjes(self, body: Expr, function: Expr) -> Result:
        weight = self._inside(body)
        if self._has_transform(function):
            self._require_no_doubt_at_start(weight.value, function, self._at(function, ZERO).value)
        return self._over_increments(weight, function)

    def _has_fixed_time(self, body: Expr) -> bool:
        """Whether a clock that it names, or any behind a measure, has a fixed time."""
        document = self._resolver.document
        names = document.names_behind(body)
        clocks = (
            document.clocks.keys() if names & document.known_measures.keys() else names & {*document.clocks}
        )
        return any(self._resolver.clock(name).law.fixed_time is not None for name in clocks)

    def _over_increments(self, weight: Result, function: Expr) -> Result:
        """Over (low, high], with the jumps of the function."""
        if self._has_transform(function):
            at_start = self._at(function, ZERO)
            if result := self._by_transform(weight, function, at_start.value):
                return result.given(at_start.conditions)
        values = self._inside(function)
        if _may_jump(values.value):
            return self._by_parts(weight, function, values)
        return combined(lambda f, g: self._integrated(f * derivative(g, self.symbol)), [weight, values])

    def _inside(self, expr: Expr) -> Result:
        return self._resolver.resolve(expr, self._local)

    def _at(self, expr: Expr, point: Expr) -> Result:
        return self._resolver.resolve(expr, {**self._outer, self._name: Argument(point)})

    def _integrated(self, integrand: Expr) -> Expr:
        for_floats = self._resolver.settings.form is Form.NUMERIC
        return _between(integrand, self.symbol, self._low, self._high, _stably if for_floats else integrate)

    def _has_transform(self, factor: Expr) -> bool:
        return is_measure_in_time(self._resolver.document, factor, self._name, self._outer)

    def _by_transform(self, weight: Result, measure: Expr, at_start: Expr | None = None) -> Result | None:
        """From 0 to inf, x^k e^(-c x) times a measure gives a derivative of its Laplace transform at c.

        That is closed where the measure in time is not. With `at_start`, it is for the measure's increments.
        """
        parts = _as_damped_power(weight.value, self.symbol)
        if self._low is not ZERO or self._high is not INF or parts is None:
            return None
        coefficient, order, damping = parts
        with suppress(SymrelError):  # without a transform, the integral is taken in time
            result = self._at(measure, Ref("s"))
            transform = result.value if at_start is None else S * result.value - at_start
            for _ in range(order):
                transform = -derivative(transform, S)
            value = limit_of(transform, S, ZERO) if damping is ZERO else regular_value(transform, S, damping)
            return result.with_value(coefficient * value).given(weight.conditions)
        return None

    def _require_no_doubt_at_start(self, weight: Expr, function: Expr, at_start: Expr) -> None:
        """Some authors let a function jump from 0 to its first value. Nobody does so for one that falls."""
        if self._low is not ZERO or at_start is ZERO:
            return
        if "reliability" in self._resolver.document.names_behind(function):
            return
        with suppress(InputError):
            if replace(weight, self.symbol, ZERO) is ZERO:
                return
        raise UnsupportedError(
            f"{plain(function)} is not 0 at the start, which the integral may count as a jump or not:"
            " write it with a derivative or a transform"
        )

    def _by_parts(self, weight: Result, function: Expr, values: Result) -> Result:
        """With F less its value at the upper end, so that no term is left there."""
        if _may_jump(weight.value) or is_infinite(self._low):
            raise UnsupportedError(f"symrel cannot integrate this over the jumps of {plain(function)}")

        def total(f: Expr, inside: Expr, at_low: Expr, at_high: Expr) -> Expr:
            boundary = regular_value(f, self.symbol, self._low) * (at_high - at_low)
            return boundary + self._integrated(derivative(f, self.symbol) * (at_high - inside))

        ends = [self._at(function, end) for end in (self._low, self._high)]
        if is_infinite(ends[1].value):
            raise UnsupportedError(f"{plain(function)} has jumps and no bound: integrate to a finite time")
        return combined(total, [weight, values, *ends])


def _may_jump(value: Expr) -> bool:
    return contains(value, Cases, Inverse) or any(
        isinstance(node, Call) and node.name == "impulse" for node in postorder([value])
    )


def _end(value: Expr) -> Expr:
    """Such as inf/lambda is inf."""
    if not is_infinite(value):
        return value
    for sign in (1, -1):
        if is_never_negative(sign * value, {}):
            return sign * INF
    raise InputError("an end of the integral is infinite, and its sign is not known")


def _between(body: Expr, variable: Sym, low: Expr, high: Expr, method: _Method) -> Expr:
    """The `method` is given ends in their order, where that is known, and no lower end of -inf."""
    if low is high:
        return ZERO
    if low is INF or high is -INF or _is_below(high, low):
        return -_between(body, variable, high, low, method)
    if low is not -INF:
        return method(body, variable, low, high)
    if high is INF:
        return _between(body, variable, low, ZERO, method) + _between(body, variable, ZERO, high, method)
    mirrored = fresh_variable(signed=sign_of(high) not in (-1, 0))
    return method(replace(body, variable, -mirrored), mirrored, -high, INF)


def _stably(body: Expr, variable: Sym, low: Expr, high: Expr) -> Expr:
    """In floating point, a quadrature of a smooth integrand is better than a closed form that cancels."""
    closed = integrate(body, variable, low, high)
    if may_cancel(closed) and not _may_jump(body) and not mentions(closed, INF):
        return integral(body, variable, low, high)
    return closed


def _is_below(end: Expr, other: Expr) -> bool:
    return not is_infinite(end) and not is_infinite(other) and sign_of(end - other) == -1


def _as_damped_power(weight: Expr, x: Sym) -> tuple[Expr, int, Expr] | None:
    """The a, k and c of a x^k e^(-c x), where c is surely not negative.

    >>> from symrel.algebra.expr.graph import T, exp
    >>> _as_damped_power(3 * T**2 * exp(-S * T), T) == (Num(3), 2, S)
    True
    """
    coefficient: Expr = ONE
    damping: Expr = ZERO
    order = 0
    for factor in factors_of(weight):
        base, exponent = factor.args if isinstance(factor, Pow) else (factor, ONE)
        if not mentions(factor, x):
            coefficient *= factor
        elif base is x and isinstance(exponent, Num) and (whole := exponent.integer or 0) > 0:
            order += whole
        elif isinstance(factor, Call) and factor.name == "exp" and not contains(factor.args[0], Cases):
            slope = derivative(factor.args[0], x)
            if mentions(slope, x):
                return None
            coefficient *= replace(factor, x, ZERO)
            damping -= slope
        else:
            return None
    return (coefficient, order, damping) if sign_of(damping) in (0, 1) else None
