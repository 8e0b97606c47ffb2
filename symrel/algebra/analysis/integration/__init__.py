"""Definite integrals in closed form."""

from symrel.algebra.expr.graph import Expr, Operand, Sym
from symrel.algebra.expr.integrals import integral


def integrate(body: Expr, variable: Sym, low: Operand, high: Operand) -> Expr:
    """The integral, in closed form as far as there is one. What is left stays an `Integral`."""
    return integral(body, variable, low, high)
