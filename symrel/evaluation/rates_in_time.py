"""Rates that may hold t, the time since the start."""

from collections import deque
from functools import lru_cache
from itertools import pairwise

from flint import acb, arb, ctx, fmpq

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import ZERO, Expr, Num, Pow, Ref, T, is_infinite
from symrel.algebra.expr.walk import mentions, postorder, symbols_of
from symrel.algebra.numeric.balls import ball
from symrel.algebra.numeric.numbers import has_variables, sign_of
from symrel.errors import InputError, located
from symrel.evaluation import quantities
from symrel.evaluation.arguments import Local
from symrel.evaluation.constants import Constants
from symrel.evaluation.resolver import Interpreter, Resolver
from symrel.evaluation.result import Result
from symrel.models.formula import Formula

_BITS = 128
# The search starts with the stretches between these powers of 2, the everyday ones first.
_EXPONENTS = (-256, -64, -32, -16, *range(-8, 16, 2), 16, 24, 32, 48, 64, 128, 256)
_MOST_STRETCHES = 1500
_NARROWEST = fmpq(1, 2**40)  # of a stretch, as a share of its time


class _WithTime(Interpreter):
    def name(self, resolver: Resolver, ref: Ref, local: Local) -> Result:
        return Result(T) if ref is Ref("t") else super().name(resolver, ref, local)


def value_in_time(formula: Formula, constants: Constants) -> Expr:
    """As `Constants.finite`, but that it may hold `T`."""
    if "t" not in constants.document.names_behind(formula.expr):
        return constants.finite(formula)
    value = Resolver(constants, _WithTime()).result(formula).value
    with located(formula.location):
        if is_infinite(value) or not mentions(value, T):
            return constants.checked_finite(value)
    return ZERO if is_zero(value) else value


def rate(formula: Formula, what: str, constants: Constants) -> Expr:
    """The value of a rate, which is checked to be one at all times. `what` names it in an error."""
    if "t" not in constants.document.names_behind(formula.expr):
        return quantities.nonnegative(formula, what, constants)
    value = value_in_time(formula, constants)
    fault = "is negative" if sign_of(value) == -1 else None
    if not fault and symbols_of(value) == [T.name]:
        with located(formula.location):
            fault = _fault_of(value)
    if fault:
        raise InputError(f"{what} {fault}: {formula.text}", formula.location)
    return value


@lru_cache(maxsize=256)
def _fault_of(value: Expr) -> str | None:
    with ctx.workprec(_BITS):
        return _fault_after_start(value) or _fault_at_start(value)


def _constant(expr: Expr) -> arb:
    return arb.nan() if has_variables(expr) else ball(expr).real


def _fault_at_start(value: Expr) -> str | None:
    from symrel.algebra.numeric.varying.bounds import Bounds

    factor, power = Bounds.up_to(T, arb(2) ** _EXPONENTS[0], _constant).of(value)
    return "has no finite integral from t = 0" if power <= -1 and factor.a > 0 else None


def _fault_after_start(value: Expr) -> str | None:
    """By branch and bound: a stretch of time is halved until the rate's range on it shows no fault.

    A fault that is found is certain. But a rate that only touches 0 can use up the search.

    >>> _fault_of(1 - T / 5), _fault_of(1 / (T - 3) ** 2), _fault_of((T - 3) ** 2)
    ('is negative at t = 10', 'has no finite value near t = 3', None)
    """
    from symrel.algebra.numeric.varying.bounds import Bounds, iv

    borders = pairwise(fmpq(2) ** exponent for exponent in _EXPONENTS)
    doubtful = deque(sorted(borders, key=lambda ends: max(ends[1], 1 / ends[0])))
    for _ in range(_MOST_STRETCHES):
        if not doubtful:
            break
        low, high = doubtful.popleft()
        bounds = Bounds.between(T, arb(low), arb(high), _constant)
        values, middle = bounds.range_of(value), (low + high) / 2
        may_have_pole = any(0 in bounds.range_of(x) for x in _divisors(value)) and values.b == iv.inf
        if values.a >= 0 and not may_have_pole and all(bounds.range_of(x).a >= 0 for x in _radicands(value)):
            continue
        at_middle = ball(value, {T: acb(middle)})
        if at_middle.is_finite() and not at_middle.imag.contains(0):
            return f"is not a real number at t = {float(middle):.6g}"
        if at_middle.real < 0:
            return f"is negative at t = {float(middle):.6g}"
        if high - low > _NARROWEST * high:
            doubtful += [(low, middle), (middle, high)]
        elif may_have_pole and _grows_without_bound(value, middle):
            return f"has no finite value near t = {float(middle):.6g}"
    return None


def _grows_without_bound(value: Expr, time: fmpq) -> bool:
    """Whether it is far larger beside this time than a little way off. 0/0 is not."""

    def size_at(distance: fmpq) -> arb:
        return sum(abs(ball(value, {T: acb(time * (1 + side * distance))})) for side in (-1, 1))

    return bool(size_at(4 * _NARROWEST) > 2 * size_at(2**20 * _NARROWEST))


def _powers(value: Expr) -> list[Pow]:
    return [node for node in postorder([value]) if isinstance(node, Pow) and mentions(node.base, T)]


@lru_cache(maxsize=16)
def _divisors(value: Expr) -> list[Expr]:
    return [node.base for node in _powers(value) if sign_of(node.exponent) != 1]


@lru_cache(maxsize=16)
def _radicands(value: Expr) -> list[Expr]:
    roots = (x for x in _powers(value) if not isinstance(x.exponent, Num) or x.exponent.integer is None)
    return [node.base for node in roots]
