"""To and from sympy, the public face of results. Importing this module is slow."""

import math
import numbers
import pickle
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import mpmath
import sympy
from flint import fmpq

from symrel.algebra.expr import graph as nodes
from symrel.algebra.expr.functions import FUNCTIONS
from symrel.algebra.expr.graph import Expr
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.printing import shown_variable
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import postorder, replace
from symrel.algebra.numeric.guard import guarded
from symrel.algebra.numeric.numbers import evaluate
from symrel.errors import InputError, UndefinedError, UnsupportedError

GUARD_DIGITS = 3  # so that sympy's binary number is rounded from more digits than it holds
DOUBLE_DIGITS = 18  # one more than it takes to tell any two doubles apart
_ROOT_MARKER = sympy.Symbol("<root>")  # stands for `ROOT`; no user's symbol has such a name

_FUNCTIONS = {
    "exp": sympy.exp,
    "log": sympy.log,
    "sin": sympy.sin,
    "cos": sympy.cos,
    "sinh": sympy.sinh,
    "cosh": sympy.cosh,
    "min": sympy.Min,
    "max": sympy.Max,
    "Gamma": sympy.gamma,
    "digamma": sympy.digamma,
    "erf": sympy.erf,
    "erfc": sympy.erfc,
    "upper_gamma": sympy.uppergamma,
    "impulse": sympy.DiracDelta,
}


class _RootSum(sympy.RootSum):
    """A sum over roots that evaluates through symrel's certified roots.

    sympy's own factors the polynomial again when it is built, and its root finder does not
    converge at high degree.
    """

    def __new__(cls, polynomial: sympy.Expr, function: sympy.Lambda, x: sympy.Symbol) -> sympy.Expr:
        return cls._new(sympy.PurePoly(polynomial, x), function, False)

    @property
    def args(self) -> tuple[sympy.Basic, ...]:
        variable = self.fun.variables[0]
        return self.poly.as_expr(variable), self.fun, variable

    @property
    def free_symbols(self) -> set[sympy.Symbol]:
        return self.poly.free_symbols_in_domain | self.fun.free_symbols

    def doit(self, **hints: object) -> sympy.Expr:
        return self

    def _eval_derivative(self, symbol: sympy.Symbol) -> sympy.Expr:
        """The roots move too, as implicit differentiation of P(r) = 0 tells."""
        polynomial, function, root = self.args
        root_slope = -polynomial.diff(symbol) / polynomial.diff(root)
        body = function.expr.diff(symbol) + function.expr.diff(root) * root_slope
        return _RootSum(polynomial, sympy.Lambda(root, body), root)

    @guarded()
    def _eval_evalf(self, prec: int) -> sympy.Expr | None:
        if self.free_symbols:
            return None
        digits = int(prec * 0.302) + GUARD_DIGITS  # a bit is just under 0.302 digits
        value = evaluate(from_sympy(self), digits)
        return sympy.Float(value.figure(digits), precision=prec)

    def _pythoncode(self, printer: Any) -> str:
        return self._call_of(root_sum_in_floats, printer)

    def _numpycode(self, printer: Any) -> str:
        return self._call_of(root_sum_in_arrays, printer)

    def _mpmathcode(self, printer: Any) -> str:
        return self._call_of(root_sum_in_mpmath, printer)

    @guarded()
    def _call_of(self, function: Callable[..., Any], printer: Any) -> str:
        """The code for `lambdify`. It carries the sum as a pickle, whose symbols are named 0, 1 and so on.

        Roots in floating point would lose every digit where rates lie close together or far apart.
        """
        symbols = sorted(self.free_symbols, key=sympy.default_sort_key)
        numbered = self.xreplace({symbol: sympy.Symbol(str(i)) for i, symbol in enumerate(symbols)})
        arguments = [repr(pickle.dumps(from_sympy(numbered))), *map(printer._print, symbols)]
        name = printer._module_format(f"{__name__}.{function.__name__}")
        return f"{name}({', '.join(arguments)})"


_RootSum.__name__ = "RootSum"  # sympy's printers choose their method by this name


def root_sum_in_floats(pickled: bytes, *arguments: Any) -> float:
    return float(_root_sum_figure(pickled, arguments, DOUBLE_DIGITS))


def root_sum_in_arrays(pickled: bytes, *arguments: Any) -> Any:
    import numpy as np

    points = np.broadcast(*arguments, 0.0)  # the 0.0 gives a shape where there are no arguments
    values = [root_sum_in_floats(pickled, *point[:-1]) for point in points]
    return np.reshape(values, points.shape)[()]


def root_sum_in_mpmath(pickled: bytes, *arguments: Any) -> Any:
    return mpmath.mpf(_root_sum_figure(pickled, arguments, mpmath.mp.dps + GUARD_DIGITS))


@guarded()
def _root_sum_figure(pickled: bytes, arguments: tuple[Any, ...], digits: int) -> str:
    """Where the sum has no value, as at a double root, it is "nan"."""
    expr = _unpickled(pickled)
    try:
        for position, argument in enumerate(arguments):
            expr = replace(expr, nodes.Ref(str(position)), _exactly(argument))
        return evaluate(expr, digits).figure(digits)
    except UndefinedError:
        return "nan"


_unpickled = lru_cache(maxsize=64)(pickle.loads)


def _exactly(number: Any) -> Expr:
    if not math.isfinite(number):
        raise UndefinedError("an argument is not a finite number")
    if not isinstance(number, numbers.Rational):
        number = sympy.Rational(sympy.Float(number) if isinstance(number, mpmath.mpf) else float(number))
    return nodes.Num(fmpq(int(number.numerator), int(number.denominator)))


def to_sympy(expr: Expr) -> sympy.Expr:
    """Named parts are written out, sharing their subexpressions. Symbols carry no assumptions.

    >>> to_sympy(1 - nodes.exp(-nodes.Sym("mu") * nodes.T))
    1 - exp(-mu*t)
    """
    converted: _Converted = {nodes.ROOT: sympy.Dummy("r"), nodes.FREQUENCY: sympy.Dummy("s")}
    for node in postorder([expr]):
        if isinstance(node, VaryingTransient):
            raise UnsupportedError("under these rates in time there is no closed form, but only numbers")
        if isinstance(node, Integral) and node.variable not in converted:
            converted[node.variable] = sympy.Dummy(shown_variable(node).name)
    for node in postorder([expr]):
        if node in converted:
            continue
        if type(node) not in _HANDLERS:
            raise TypeError(node)
        converted[node] = _HANDLERS[type(node)](node, converted)
    return converted[expr]


_Converted = dict[Expr, sympy.Expr]  # has the bound variables, and the children of the node in hand


def _arguments(node: Expr, converted: _Converted) -> list[sympy.Expr]:
    return [converted[arg] for arg in node.args]


def _number(node: nodes.Num, converted: _Converted) -> sympy.Expr:
    return sympy.Rational(int(node.value.p), int(node.value.q))


def _polynomial(node: nodes.Polynomial, converted: _Converted) -> sympy.Expr:
    terms = {tuple(map(int, powers)): int(coefficient) for powers, coefficient in node.polynomial.terms()}
    return sympy.Poly.from_dict(terms, *_arguments(node, converted)).as_expr()


def _call(node: nodes.Call, converted: _Converted) -> sympy.Expr:
    if node is nodes.PI:
        return sympy.pi
    if node.name in _FUNCTIONS:
        return _FUNCTIONS[node.name](*_arguments(node, converted))
    return _damped_moment(node.name, *_arguments(node, converted))


def _damped_moment(name: str, order: sympy.Expr, x: sympy.Expr, *parameters: sympy.Expr) -> sympy.Expr:
    """The mean of T^order e^(-x T), as an integral over the density of T."""
    density = FUNCTIONS[name].density
    assert density is not None
    time = sympy.Dummy("u")
    integrand = time**order * sympy.exp(-x * time) * density(time, *parameters)
    return sympy.Integral(integrand, (time, 0, sympy.oo))


def _transform(node: nodes.Transform, converted: _Converted) -> sympy.Expr:
    function = sympy.Function(node.name)
    if not node.order:
        return function(converted[node.at])
    x = sympy.Dummy("x")
    return function(x).diff(x, node.order).subs(x, converted[node.at])


def _moment(node: nodes.Moment, converted: _Converted) -> sympy.Expr:
    distribution = sympy.Symbol(node.name)
    if node.order == 1:
        return sympy.Function("mean")(distribution)
    return sympy.Function("moment")(distribution, node.order)


def _curve(node: nodes.Curve, converted: _Converted) -> sympy.Expr:
    return sympy.Function(node.kind)(sympy.Symbol(node.name), converted[node.at])


def _integral(node: Integral, converted: _Converted) -> sympy.Expr:
    body, low, high = _arguments(node, converted)
    return sympy.Integral(body, (converted[node.variable], low, high))


def _root_sum(node: nodes.RootSum, converted: _Converted) -> sympy.Expr:
    root = converted[nodes.ROOT]
    return _RootSum(converted[node.polynomial], sympy.Lambda(root, converted[node.body]), root)


def _inverse(node: nodes.Inverse, converted: _Converted) -> sympy.Expr:
    frequency = converted[nodes.FREQUENCY]
    return sympy.InverseLaplaceTransform(converted[node.transform], frequency, converted[node.time], None)


def _cases(node: nodes.Cases, converted: _Converted) -> sympy.Expr:
    test, if_negative, if_zero, if_positive = _arguments(node, converted)
    return sympy.Piecewise((if_negative, test < 0), (if_positive, test > 0), (if_zero, True))


_HANDLERS: dict[type[Expr], Callable[[Any, _Converted], sympy.Expr]] = {
    nodes.Num: _number,
    nodes.Decimal: _number,
    nodes.Sym: lambda node, converted: sympy.Symbol(node.name),
    nodes.Infinity: lambda node, converted: sympy.oo,
    nodes.Add: lambda node, converted: sympy.Add(*_arguments(node, converted)),
    nodes.Mul: lambda node, converted: sympy.Mul(*_arguments(node, converted)),
    nodes.Pow: lambda node, converted: sympy.Pow(*_arguments(node, converted)),
    nodes.Part: lambda node, converted: converted[node.value],
    nodes.Polynomial: _polynomial,
    nodes.Call: _call,
    nodes.Transform: _transform,
    nodes.Moment: _moment,
    nodes.Curve: _curve,
    Integral: _integral,
    nodes.RootSum: _root_sum,
    nodes.Inverse: _inverse,
    nodes.Cases: _cases,
}


def from_sympy(value: sympy.Basic) -> Expr:
    """Symbols become names that are still to be looked up. A float is the decimal that it prints as.

    >>> from symrel.algebra.expr.printing import plain
    >>> plain(from_sympy(0.1 * sympy.Symbol("mu")))
    'mu/10'
    """
    if isinstance(value, sympy.RootSum):
        return _from_root_sum(value)
    if isinstance(value, sympy.Integral):
        return _from_integral(value)
    if isinstance(value, sympy.Piecewise):
        return _from_pieces(value.args)
    if value is sympy.pi:
        return nodes.PI
    if value.is_Symbol:
        return nodes.ROOT if value.name == _ROOT_MARKER.name else nodes.Ref(value.name)
    if value in (sympy.oo, -sympy.oo):
        return nodes.INF if value > 0 else -nodes.INF
    if value.is_Float:
        return from_sympy(sympy.Rational(str(value)))
    if value.is_Rational:
        return nodes.Num(fmpq(int(value.p), int(value.q)))
    if value is sympy.E:
        return nodes.exp(1)
    return _from_operation(value, [from_sympy(arg) for arg in value.args])


def _from_root_sum(value: sympy.RootSum) -> Expr:
    polynomial, function, root = value.args
    return nodes.RootSum(from_sympy(polynomial.subs(root, _ROOT_MARKER)), from_sympy(function(_ROOT_MARKER)))


def _from_integral(value: sympy.Integral) -> Expr:
    """The outermost variable gets a name that no other symbol in it has."""
    *inner, (variable, *ends) = value.limits
    if len(ends) != 2:
        raise InputError(f"the sympy expression {value} needs both its limits")
    body = sympy.Integral(value.function, *inner) if inner else value.function
    taken = {symbol.name for symbol in value.free_symbols}
    name = variable.name
    while name in taken:
        name += "_1"
    renamed = body.subs(variable, sympy.Symbol(name))
    return nodes.Ref("integral", [from_sympy(renamed), nodes.Ref(name), *map(from_sympy, ends)])


def _from_pieces(pieces: Sequence[sympy.Basic]) -> Expr:
    if not pieces:
        raise InputError("a sympy Piecewise needs a last piece with the condition True")
    formula, condition = pieces[0].args
    if condition is sympy.true:
        return from_sympy(formula)
    return _chosen(condition, from_sympy(formula), _from_pieces(pieces[1:]))


def _chosen(condition: sympy.Basic, if_true: Expr, if_false: Expr) -> Expr:
    if isinstance(condition, sympy.And | sympy.Or):
        first, *others = condition.args
        rest = _chosen(condition.func(*others), if_true, if_false)
        is_and = isinstance(condition, sympy.And)
        return _chosen(first, rest, if_false) if is_and else _chosen(first, if_true, rest)
    if not isinstance(condition, sympy.Rel):
        raise InputError(f"the sympy condition {condition} has no counterpart in plain syntax")
    branches = [if_true if condition.func(sign, 0) else if_false for sign in (-1, 0, 1)]
    return nodes.Ref("cases", [from_sympy(condition.lhs - condition.rhs), *branches])


def _from_operation(value: sympy.Basic, args: list[Expr]) -> Expr:
    if value.is_Add:
        return nodes.add(*args)
    if value.is_Mul:
        return nodes.mul(*args)
    if value.is_Pow:
        return nodes.power(*args)
    for name, function in _FUNCTIONS.items():
        if value.func is function:
            return nodes.call(name, *args)
    if isinstance(value, sympy.core.function.AppliedUndef):
        return nodes.Ref(value.func.__name__, args)
    raise InputError(f"the sympy expression {value} has no counterpart in plain syntax")
