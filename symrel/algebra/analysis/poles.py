"""Divisors that are 0 without looking it. Folding takes 0*x for 0 and x/x for 1, which would hide them."""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import (
    ROOT,
    ZERO,
    Call,
    Cases,
    Expr,
    Mul,
    Num,
    Part,
    Pow,
    RootSum,
    Sym,
    factors_of,
    is_infinite,
)
from symrel.algebra.expr.walk import mentions, postorder, substitute
from symrel.algebra.numeric.numbers import at_generic_point, has_variables, is_estimated, sign_of
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import SymrelError, UndefinedError, UnsupportedError

ZERO_TEST_BUDGET = 20_000  # in terms


def require_value(node: Expr) -> None:
    """Refuse a division by a hidden zero, or its logarithm. Only the node itself is looked at."""
    for divisor in _divisors(node):
        require_nonzero(divisor)


@lru_cache(maxsize=1024)
def require_nonzero(divisor: Expr) -> None:
    """One point at which it is not 0 settles the matter. Only otherwise is the normal form needed.

    >>> x = Sym("x")
    >>> require_nonzero((x + 1) ** 2 - x**2 - 2 * x - 1)
    Traceback (most recent call last):
    symrel.errors.UndefinedError: division by zero
    """
    if is_infinite(divisor) or (not divisor.args and divisor is not ZERO):
        return
    if isinstance(divisor, Mul | Pow | Part):
        for factor in divisor.args if isinstance(divisor, Mul) else divisor.args[:1]:
            require_nonzero(factor)
        return
    looks_like_zero = False
    with suppress(SymrelError):  # the point may be a pole, or give no real number
        [at_point] = at_generic_point(divisor)
        if not has_variables(at_point) and not is_estimated(at_point):
            sign = sign_of(at_point)
            if sign:
                return
            looks_like_zero = sign is None or not isinstance(at_point, Num)
    with suppress(TooLarge):
        if is_zero(divisor, None if looks_like_zero and not has_variables(divisor) else ZERO_TEST_BUDGET):
            raise UndefinedError("division by zero")
    if looks_like_zero and not (has_variables(divisor) and _has_pieces(divisor)):
        raise UnsupportedError("symrel cannot tell whether a divisor is zero")


def regular_value(expr: Expr, symbol: Sym, point: Expr) -> Expr:
    """The value at a point by plain substitution. Raises `UndefinedError` if that would lose a pole.

    >>> x, y = Sym("x"), Sym("y")
    >>> regular_value(x / ((x + y + 1) ** 2 - y**2 - 2 * y - 1), x, ZERO)
    Traceback (most recent call last):
    symrel.errors.UndefinedError: division by zero
    """
    divisors: dict[Expr, None] = {}  # an ordered set

    def watch(node: Expr, at_point: Expr) -> None:
        if isinstance(node, RootSum):
            _require_regular_roots(node, symbol, point)
        elif isinstance(node, Pow | Call):
            for factor in factors_of(at_point):
                if isinstance(factor, Pow) and factor.base is ZERO and sign_of(factor.exponent) is None:
                    raise UndefinedError("a power of 0 may be 0, 1 or infinite, as its exponent is")
                divisors.update(dict.fromkeys(_divisors(factor)))

    value = substitute(expr, {symbol.name: point}, watch)
    if divisors:
        # One that is still there will show when the value is worked out.
        kept = {divisor for node in postorder([value]) for divisor in _divisors(node)}
        for divisor in divisors:
            if divisor not in kept and not mentions(divisor, ROOT):
                require_nonzero(divisor)
    return value


def _divisors(node: Expr) -> Iterator[Expr]:
    """What must not be 0 if this node is to have a value."""
    if isinstance(node, Pow) and not is_infinite(node.exponent) and sign_of(node.exponent) == -1:
        yield node.base
    elif isinstance(node, Call) and node.name == "log":
        yield node.args[0]


def _has_pieces(expr: Expr) -> bool:
    """Whether it may be 0 throughout one region and yet not in another."""
    return any(
        isinstance(node, Cases) or (isinstance(node, Call) and node.name in ("min", "max"))
        for node in postorder([expr])
    )


def _require_regular_roots(node: RootSum, symbol: Sym, point: Expr) -> None:
    """At the point, no root may have gone to infinity, met another, or reached a pole of the body."""
    divisors = [divisor for inner in postorder([node.body]) for divisor in _divisors(inner)]
    divisors = [divisor for divisor in divisors if mentions(divisor, ROOT)]
    if not any(mentions(part, symbol) for part in (node.polynomial, *divisors)):
        return
    at_point = {symbol.name: point}
    degree = to_fraction(node.polynomial).degree(ROOT)
    polynomial = to_fraction(substitute(node.polynomial, at_point))
    for divisor in (derivative(node.polynomial, ROOT), *divisors):
        # The quotient is reduced, so a common root lowers the degree of its denominator.
        quotient = to_fraction(substitute(divisor, at_point)).numerator / polynomial
        if quotient.denominator.degree(ROOT) < degree:
            raise UndefinedError("a sum over roots has no value here")
