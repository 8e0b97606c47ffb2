"""A formula in t, as it was read, as a function of plain numbers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

from symrel.algebra.expr.graph import Add, Call, Expr, Mul, Pow, Ref
from symrel.crosscheck.breaks import Scope, switches
from symrel.crosscheck.model import Number

if TYPE_CHECKING:
    from symrel.crosscheck.values import Values

Function = Callable[[Number], Number]
Arguments = Mapping[str, Function]

_ELEMENTARY = ("exp", "log", "sin", "cos", "sinh", "cosh")


class FormulaInTime:
    """It is put together once from small functions, since an integral calls it thousands of times.

    Where it changes from one case to another, it has the value just after.
    """

    def __init__(self, values: Values, expr: Expr) -> None:
        self._values, self._mp, self._expr = values, values.mp, expr
        self._function = self._compiled(expr, {})

    def __call__(self, time: Number) -> Number:
        return self._mp.re(self._function(time))

    def _compiled(self, expr: Expr, arguments: Arguments) -> Function:
        mp, document = self._mp, self._values.document
        if document.names_behind(expr).isdisjoint({"t", *arguments}):
            value = self._values.number(expr)
            return lambda time: value
        if isinstance(expr, Ref):
            return self._reference(expr, arguments)
        parts = [self._compiled(arg, arguments) for arg in expr.args]
        if isinstance(expr, Add | Mul):
            join = mp.fsum if isinstance(expr, Add) else mp.fprod
            return lambda time: join([part(time) for part in parts])
        if isinstance(expr, Pow):
            return lambda time: parts[0](time) ** parts[1](time)
        if isinstance(expr, Call) and expr.name in ("min", "max"):
            pick = min if expr.name == "min" else max
            return lambda time: pick(mp.re(part(time)) for part in parts)
        if isinstance(expr, Call) and expr.name in _ELEMENTARY:
            function = getattr(mp, expr.name)
            return lambda time: function(parts[0](time))
        return self._as_any_formula(expr, arguments)

    def _reference(self, ref: Ref, arguments: Arguments) -> Function:
        document = self._values.document
        if ref.name in arguments:
            return arguments[ref.name]
        if ref.name == "t":
            return lambda time: time
        if definition := document.definitions.get(ref.name):
            given = (self._compiled(arg, arguments) for arg in ref.args)
            return self._compiled(definition.body.expr, dict(zip(definition.arguments, given, strict=True)))
        if ref.name == "cases" and ref.name not in document.vocabulary.names:
            return self._cases(*(self._compiled(arg, arguments) for arg in ref.args))
        return self._as_any_formula(ref, arguments)

    def _cases(self, test: Function, *branches: Function) -> Function:
        mp = self._mp

        def value(time: Number) -> Number:
            sign = mp.sign(mp.re(test(time))) or mp.sign(mp.re(test(time * (1 + 8 * mp.eps))))
            return branches[int(sign) + 1](time)

        return value

    def _as_any_formula(self, expr: Expr, arguments: Arguments) -> Function:
        """The slow way, for sums, special functions and other laws."""
        values, mp = self._values, self._mp

        def value(time: Number) -> Number:
            given = {name: argument(time) for name, argument in arguments.items()}
            return values.sharper(mp.dps).fixing({"t": time}).number(expr, given)

        return value

    @cached_property
    def kinks(self) -> list[Number]:
        """The times at which it changes from one case to another, in order."""
        values, mp = self._values, self._mp
        scope = Scope(lambda time: (values.fixing({"t": time}), {}), frozenset("t"))
        with mp.workdps(values.digits):
            changes = switches(values, self._expr, scope, is_in_time=True)
            times = sorted(time for switch in changes for time in switch.points(mp, mp.zero, mp.inf))
            return [later for time, later in pairwise([0, *times]) if later > time * (1 + 1e6 * mp.eps)]
