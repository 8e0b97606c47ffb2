"""A rate that changes with the time since the start, as a function that is cheap to call."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property

from symrel.algebra.expr.graph import Add, Call, Expr, Mul, Pow, Ref
from symrel.crosscheck.breaks import Scope, Switch, switches
from symrel.crosscheck.model import Number, OutOfRange
from symrel.crosscheck.values import Values
from symrel.models.formula import Formula
from symrel.models.names import CURVES, INTEGRALS

_InTime = Callable[[float], float]
_Arguments = Mapping[str, _InTime]

_FUNCTIONS: dict[str, Callable[..., float]] = {
    "exp": math.exp,
    "log": math.log,
    "sin": math.sin,
    "cos": math.cos,
    "sinh": math.sinh,
    "cosh": math.cosh,
    "Gamma": math.gamma,
    "erf": math.erf,
    "erfc": math.erfc,
    "min": lambda *values: min(values),
    "max": lambda *values: max(values),
}


def changes_with_time(formula: Formula, values: Values) -> bool:
    return "t" in values.document.names_behind(formula.expr)


class VaryingRate:
    """It gives a float for a float, and otherwise a number of mpmath."""

    def __init__(self, formula: Formula, values: Values) -> None:
        self._formula, self._values = formula, values

    def __call__(self, time: Number) -> Number:
        rate = self._in_floats(time) if isinstance(time, float) else self._in_full(time)
        if rate < 0:
            raise OutOfRange(f"{self._formula.text} is negative at t = {float(time):.6g}")
        return rate

    def work_at(self, time: float) -> float:
        is_plain = self._values.document.names_behind(self._formula.expr).isdisjoint((*CURVES, *INTEGRALS))
        return 0.1 if is_plain else 3

    def kinks(self, low: float, high: float) -> list[float]:
        mp = self._values.mp
        with mp.workdps(self._values.digits):
            points = [x for switch in self._switches for x in switch.points(mp, mp.mpf(low), mp.mpf(high))]
        return sorted({time for time in map(float, points) if low < time < high})

    @cached_property
    def _switches(self) -> list[Switch]:
        scope = Scope(lambda time: (self._values.fixing({"t": time}), {}), frozenset("t"))
        return list(switches(self._values, self._formula.expr, scope, is_in_time=True))

    def _in_full(self, time: Number) -> Number:
        return self._values.fixing({"t": self._values.mp.mpf(time)}).real(self._formula)

    def _in_floats(self, time: float) -> float:
        try:
            return self._compiled(time)
        except (
            OverflowError,
            ValueError,
        ):  # a part of the formula may be beyond floats where the whole is not
            return float(self._in_full(time))

    @cached_property
    def _compiled(self) -> _InTime:
        return self._compile(self._formula.expr, {"t": float})

    def _compile(self, expr: Expr, arguments: _Arguments) -> _InTime:
        values, document = self._values, self._values.document
        if not document.names_behind(expr) & arguments.keys():
            constant = float(values.mp.re(values.number(expr)))
            return lambda time: constant
        name = expr.name if isinstance(expr, Ref | Call) else ""
        if name in arguments:
            return arguments[name]
        definition = document.definitions.get(name)
        if name == "Gamma" and len(expr.args) == 2 and not definition:
            return self._by_mpmath(expr, arguments)
        if not (definition or isinstance(expr, Add | Mul | Pow) or name in (*_FUNCTIONS, "cases")):
            return self._by_mpmath(expr, arguments)
        parts = [self._compile(arg, arguments) for arg in expr.args]
        if definition:
            given = dict(zip(definition.arguments, parts, strict=True))
            return self._compile(definition.body.expr, {"t": float, **given})
        return _joined(expr, name, parts)

    def _by_mpmath(self, expr: Expr, arguments: _Arguments) -> _InTime:
        values, mp = self._values, self._values.mp

        def at(time: float) -> float:
            local = {name: mp.mpf(argument(time)) for name, argument in arguments.items()}
            return float(mp.re(values.fixing({"t": mp.mpf(time)}).number(expr, local)))

        return at


def _joined(expr: Expr, name: str, parts: list[_InTime]) -> _InTime:
    def at(time: float) -> Iterator[float]:
        return (part(time) for part in parts)

    if isinstance(expr, Add):
        return lambda time: math.fsum(at(time))
    if isinstance(expr, Mul):
        return lambda time: math.prod(at(time))
    if name == "cases":
        test, below, level, above = parts
        return lambda time: (below if (sign := test(time)) < 0 else above if sign > 0 else level)(time)
    function = math.pow if isinstance(expr, Pow) else _FUNCTIONS[name]
    return lambda time: function(*at(time))
