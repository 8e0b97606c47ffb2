"""Derivatives in a parameter, where some have no closed form but do have an integral."""

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ZERO, Expr, Sym, call, exp, is_infinite
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.walk import replace, rewrite, symbols_of
from symrel.export.integrals import with_transforms_as_integrals
from symrel.export.products import is_call
from symrel.export.program import either


def slope_of(value: Expr, parameter: Expr) -> Expr:
    """An incomplete gamma function gives way to its tangent in the shape, which has the same derivative."""
    if is_infinite(value):
        return ZERO
    names = set(symbols_of(parameter))
    touching: dict[Expr, Sym] = {}  # for each shape, a symbol for the one at which the tangent touches

    def rule(node: Expr) -> Expr:
        if not is_call(node, "upper_gamma") or names.isdisjoint(symbols_of(node.args[0])):
            return node
        shape, x = node.args
        fixed = touching.setdefault(shape, fresh_variable())
        tail = call("upper_gamma", fixed, x) / call("Gamma", fixed)
        return call("Gamma", shape) * (tail + (shape - fixed) * _slope_of_tail(fixed, x))

    slope = derivative(rewrite(with_transforms_as_integrals(value), rule), parameter)
    for shape, fixed in touching.items():
        slope = replace(replace(slope, shape - fixed, ZERO), fixed, shape)
    return slope


def _slope_of_tail(shape: Expr, x: Expr) -> Expr:
    """Of upper_gamma(shape, x)/Gamma(shape). The whole integral is 0, so the smaller side of x is taken."""
    u = fresh_variable()
    body = (call("log", u) - call("digamma", shape)) * u ** (shape - 1) * exp(-u) / call("Gamma", shape)
    return either(x - shape, -integral(body, u, ZERO, x), integral(body, u, x, INF))
