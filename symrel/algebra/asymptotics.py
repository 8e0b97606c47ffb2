"""The leading term of an expression as a symbol tends to a limit."""

from contextlib import suppress
from math import factorial

from symrel.algebra.calculus import derivative
from symrel.algebra.closed import closed_form
from symrel.algebra.expr import INF, ONE, ZERO, Add, Expr, Mul, Num, Part, Pow, Sym, mul
from symrel.algebra.fraction import Frac, is_rational_in, to_fraction
from symrel.algebra.normal import ExpSum, Normal, is_zero, normal_form
from symrel.algebra.numbers import evaluate, has_variables, sign_of
from symrel.algebra.walk import mentions, substitute
from symrel.errors import UndefinedError, UnsupportedError

MOST_ORDERS = 12
Term = tuple[Expr, Num]  # a coefficient, and the power of the small quantity


def leading_term(expr: Expr, symbol: Sym, limit: Expr = ZERO) -> Expr:
    """c * (symbol - limit)^n, or c * symbol^n at infinity, with c not zero; 0 if `expr` is."""
    coefficient, order = leading_order(expr, symbol, limit)
    return coefficient * (1 / symbol if limit is INF else symbol - limit) ** order


def leading_order(expr: Expr, symbol: Sym, limit: Expr = ZERO) -> Term:
    small = substitute(expr, {symbol.name: 1 / symbol if limit is INF else limit + symbol})
    for form in (
        lambda: small,
        lambda: _without_vanishing_exponentials(small, symbol),
        lambda: closed_form(small),
    ):
        with suppress(UndefinedError):
            return _near_zero(form(), symbol)
    raise UnsupportedError(f"symrel finds no expansion in powers of {symbol.name} at this limit")


def _without_vanishing_exponentials(expr: Expr, symbol: Sym) -> Expr:
    """The normal form, less the terms like exp(-1/symbol), which are smaller than any power."""

    def kept(terms: ExpSum) -> ExpSum:
        rates = {x: _rational(x, symbol) for x in terms if is_rational_in(x.to_expr(), symbol)}
        gone = [
            x for x, (coefficient, order) in rates.items() if order.value < 0 and sign_of(coefficient) == -1
        ]
        return {x: weight for x, weight in terms.items() if x not in gone} or terms

    form = normal_form(expr)
    return Normal(kept(form.above), form.below and kept(form.below)).to_expr(factored=False)


def _near_zero(expr: Expr, symbol: Sym) -> Term:
    if not mentions(expr, symbol):
        return (ZERO if is_zero(expr) else expr), ZERO
    if isinstance(expr, Part):
        return _near_zero(expr.value, symbol)
    if is_rational_in(expr, symbol) and expr is not symbol:
        return _rational(to_fraction(expr), symbol)
    if isinstance(expr, Mul):
        terms = [_near_zero(factor, symbol) for factor in expr.args]
        return mul(*(coefficient for coefficient, _ in terms)), Num(sum(order.value for _, order in terms))
    if isinstance(expr, Pow) and isinstance(expr.exponent, Num):
        coefficient, order = _near_zero(expr.base, symbol)
        return coefficient**expr.exponent, Num(order.value * expr.exponent.value)
    if isinstance(expr, Add):
        fraction = to_fraction(expr)
        if not fraction.den.is_constant():
            (top, above), (bottom, below) = (
                _by_taylor(side.to_expr(factored=False), symbol)
                for side in (fraction.numerator, fraction.denominator)
            )
            return top / bottom, Num(above.value - below.value)
    return _by_taylor(expr, symbol)


def _rational(fraction: Frac, symbol: Sym) -> Term:
    if not fraction:
        return ZERO, ZERO
    (above, top), (below, bottom) = (
        next((order, c) for order, c in enumerate(side.coefficients(symbol)) if c)
        for side in (fraction.numerator, fraction.denominator)
    )
    return (top / bottom).to_expr(), Num(above - below)


def _by_taylor(expr: Expr, symbol: Sym) -> Term:
    if expr is symbol:
        return ONE, ONE
    slope = expr
    for order in range(MOST_ORDERS):
        value = substitute(slope, {symbol.name: ZERO})
        if not is_zero(value):
            if not has_variables(value):
                evaluate(value, 5)  # raises unless the coefficient is really not zero
            return closed_form(value) / factorial(order), Num(order)
        slope = derivative(slope, symbol)
    if is_zero(expr):
        return ZERO, ZERO
    raise UnsupportedError(f"the first {MOST_ORDERS} terms in {symbol.name} all vanish")
