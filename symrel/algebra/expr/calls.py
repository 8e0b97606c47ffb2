"""Calls of functions, folded at the arguments where their value is plain."""

from collections.abc import Sequence
from typing import Self

from flint import fmpz

from symrel import limits
from symrel.algebra.expr.arithmetic import INF, ONE, ZERO, Expr, Num, Operand, as_expr
from symrel.errors import UndefinedError

_AT_ZERO = {
    **dict.fromkeys(("exp", "cos", "cosh", "exprel", "erfc"), ONE),
    **dict.fromkeys(("sin", "sinh", "log1p", "erf"), ZERO),
}


class Call(Expr):
    """A function of `functions.FUNCTIONS`, or an operator that is only ever shown.

    Those are `derivative(f, x)`, `partial(f, x)`, `integral(f, x, a, b)` and `limit(f, x, a)`.
    """

    __slots__ = ()

    def __new__(cls, name: str, *args: Expr) -> Self:
        return cls.intern(name, args)

    name = property(lambda self: self.data)

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        return call(self.name, *args)


PI = Call("pi")


def call(name: str, *operands: Operand) -> Expr:
    """A `Call`, unless its value is a number, an infinity or one of its arguments.

    >>> call("Gamma", 5) is Num(24), call("cos", 0) is ONE, call("min", 3, INF, 2) is Num(2)
    (True, True, True)
    """
    args = [as_expr(operand) for operand in operands]
    if not args:
        return Call(name)
    first = args[0]
    if name in ("min", "max"):
        return _extreme(name, args)
    if name == "upper_gamma" and args[1] is INF:
        return ZERO
    if first is ZERO and name in _AT_ZERO:
        return _AT_ZERO[name]
    folded = _FOLDING_RULES[name](first) if name in _FOLDING_RULES else None
    return Call(name, *args) if folded is None else folded


def exp(argument: Operand) -> Expr:
    return call("exp", argument)


def _fold_exp(argument: Expr) -> Expr | None:
    if argument is INF:
        return INF
    if argument is -INF:
        return ZERO
    return None


def _fold_erf(argument: Expr) -> Expr | None:
    return {INF: ONE, -INF: -ONE}.get(argument)


def _fold_erfc(argument: Expr) -> Expr | None:
    return {INF: ZERO, -INF: Num(2)}.get(argument)


def _fold_log(argument: Expr) -> Expr | None:
    """The logarithm of a number below 1 is turned over, so that its sign shows."""
    if not isinstance(argument, Num) or argument.value > 1:
        return None
    if argument.value <= 0:
        raise UndefinedError("the logarithm of a number that is not positive has no value")
    if argument is ONE:
        return ZERO
    return -Call("log", 1 / argument)


def _fold_gamma(argument: Expr) -> Expr | None:
    whole = argument.integer if isinstance(argument, Num) else None
    if whole is None or whole > limits.EXPONENT:
        return None
    if whole <= 0:
        raise UndefinedError(f"Gamma has a pole at {fmpz(whole)}")
    return Num(fmpz.fac_ui(whole - 1))


# Each rule gives None where the call has to stay.
_FOLDING_RULES = {
    "exp": _fold_exp,
    "log": _fold_log,
    "Gamma": _fold_gamma,
    "erf": _fold_erf,
    "erfc": _fold_erfc,
}


def _extreme(name: str, args: list[Expr]) -> Expr:
    """A minimum or maximum without repeats or infinities, and with at most one number, which is last."""
    absorbing = INF if name == "max" else -INF
    neutral = -absorbing
    if absorbing in args:
        return absorbing
    candidates = [arg for arg in dict.fromkeys(args) if not isinstance(arg, Num) and arg is not neutral]
    numbers = [arg.value for arg in args if isinstance(arg, Num)]
    if numbers:
        candidates.append(Num(max(numbers) if name == "max" else min(numbers)))
    if len(candidates) > 1:
        return Call(name, *candidates)
    return candidates[0] if candidates else neutral
