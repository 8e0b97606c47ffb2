"""A function of two variables as a sum of products of functions of one."""

from collections.abc import Callable
from typing import NamedTuple

from symrel.algebra.expr.graph import ONE, ZERO, Add, Call, Expr, Mul, Num, Pow, exp, terms_of
from symrel.algebra.expr.walk import mentions

MOST_TERMS = 64


class Term(NamedTuple):
    """factor * function, times a kernel if it `has_kernel`."""

    factor: Expr  # free of the variable of integration
    function: Expr  # free of the other variable
    has_kernel: bool = False


def separated(
    expr: Expr, variable: Expr, other: Expr, exponential: Callable[[Expr], Term | None]
) -> list[Term] | None:
    """Terms that add up to it. `exponential` is asked for exp of one term in which both variables stand.

    >>> from symrel.algebra.expr.graph import S, T
    >>> terms = separated((S + T) * exp(S - T), T, S, lambda exponent: None)
    >>> {term[:2] for term in terms} == {(S * exp(S), exp(-T)), (exp(S), T * exp(-T))}
    True
    """

    def of_exponential(exponent: Expr) -> list[Term] | None:
        if not (mentions(exponent, variable) and mentions(exponent, other)):
            return of(exp(exponent))
        term = exponential(exponent)
        return None if term is None else [term]

    def of(node: Expr) -> list[Term] | None:
        if not mentions(node, variable):
            return [Term(node, ONE)] if mentions(node, other) else [Term(ONE, node)]
        if not mentions(node, other):
            return [Term(ONE, node)]
        match node:
            case Call(name="exp"):
                return _product([of_exponential(term) for term in terms_of(node.args[0])])
            case Mul():
                return _product([of(factor) for factor in node.args])
            case Pow() if isinstance(node.exponent, Num) and 0 < (node.exponent.integer or 0) <= MOST_TERMS:
                return _product([of(node.base)] * (node.exponent.integer or 0))
            case Add():
                parts = [of(term) for term in node.args]
                return None if None in parts else _collected([term for part in parts for term in part or ()])
        return None

    return of(expr)


def _product(operands: list[list[Term] | None]) -> list[Term] | None:
    result = [Term(ONE, ONE)]
    for terms in operands:
        if terms is None or len(result) * len(terms) > MOST_TERMS:
            return None
        pairs = [(a, b) for a in result for b in terms]
        if any(a.has_kernel and b.has_kernel for a, b in pairs):
            return None
        products = (
            Term(a.factor * b.factor, a.function * b.function, a.has_kernel or b.has_kernel) for a, b in pairs
        )
        result = _collected(list(products))
    return result


def _collected(terms: list[Term]) -> list[Term]:
    functions: dict[tuple[Expr, bool], Expr] = {}
    for factor, function, has_kernel in terms:
        functions[factor, has_kernel] = functions.get((factor, has_kernel), ZERO) + function
    return [Term(factor, function, has_kernel) for (factor, has_kernel), function in functions.items()]
