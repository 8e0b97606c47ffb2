"""One printed number: how much it says, whether it is right, and what slip would explain it."""

from collections.abc import Mapping
from typing import NamedTuple

from flint import arb, ctx, fmpq

from symrel.algebra.expr.graph import MINUS_ONE, Add, Decimal, Expr, Mul, Num, Pow, Ref
from symrel.algebra.numeric.numbers import evaluate
from symrel.algebra.numeric.values import Value
from symrel.models.document import Definition
from symrel.verify.deciding.findings import Witness
from symrel.verify.scope.point import Point

FEWEST_DIGITS = 15
SPARE_DIGITS = 4
DIGITS_FOR_A_CLOSE_CALL = 300
GUARD_BITS = 128

POWERS_OF_TEN = range(-30, 31)  # by which a printed number may be off
TELLING_SIZE = 10  # in units of the last place; a single digit matches at some power of ten by chance


class Check(NamedTuple):
    fits: bool | None  # None if the value is not known well enough to tell
    value: Value


def spelt_out(printed: Expr, definitions: Mapping[str, Definition]) -> Expr:
    """The number that a name stands for, also within a complement or a product."""
    while isinstance(printed, Ref) and not printed.args and printed.name in definitions:
        printed = definitions[printed.name].body.expr
    if isinstance(printed, Add | Mul):
        return printed.intern(printed.data, tuple(spelt_out(arg, definitions) for arg in printed.args))
    return printed


def is_whole(printed: Expr) -> bool:
    """Whether it is written with neither a point nor a power of ten, as 1, -25 and 100% are."""
    factors = [factor for factor in _factors(printed) if factor is not MINUS_ONE] or [printed]
    if len(factors) > 1 or not isinstance(factors[0], Num):
        return False
    return not isinstance(factors[0], Decimal) or set(factors[0].text).isdisjoint(".eE")


def last_place(printed: Expr, point: Point) -> fmpq:
    """One in the last printed digit of 0.25, 25, 2.5*10^9 or 1 - 2.5e-3; 0 for what is exact."""
    if isinstance(printed, Add):
        return min((last_place(term, point) for term in printed.args if not is_whole(term)), default=fmpq(0))
    unit = fmpq(1)
    numbers = 0
    for factor in _factors(printed):
        if isinstance(factor, Pow) and factor.base is Num(10):
            scale = point.study.resolver.resolve(factor, {}).value
            unit *= scale.value if isinstance(scale, Num) else 0
        elif not isinstance(factor, Num):
            return fmpq(0)
        elif factor is not MINUS_ONE:
            numbers += 1
            unit *= factor.unit if isinstance(factor, Decimal) else 1
    return unit if numbers == 1 or printed is MINUS_ONE else fmpq(0)


def _factors(printed: Expr) -> list[Expr]:
    if not isinstance(printed, Mul):
        return [printed]
    return [factor for arg in printed.args for factor in _factors(arg)]


def check_within(derived: Expr, printed: fmpq, allowance: fmpq) -> Check:
    """Whether |derived - printed| <= allowance, in fractions or else in ball arithmetic.

    >>> from symrel.algebra.expr.graph import ONE, exp
    >>> half_a_unit = fmpq(1, 2000)
    >>> [check_within(exp(ONE), fmpq(digits, 1000), half_a_unit).fits for digits in (2717, 2718, 2719)]
    [False, True, False]
    """
    printed_digits = printed.height_bits() // 3
    value = evaluate(derived, max(FEWEST_DIGITS, printed_digits + SPARE_DIGITS))
    can_be_refined = value.exact is None and value.ball.is_finite() and not value.estimated
    if can_be_refined and _lies_within(value.ball, printed, allowance) is None:
        value = evaluate(derived, DIGITS_FOR_A_CLOSE_CALL)
    if value.exact is not None:
        return Check(abs(value.exact - printed) <= allowance, value)
    if not value.ball.is_finite():
        return Check(False, value)
    return Check(_lies_within(value.ball, printed, allowance), value)


def _lies_within(ball: arb, printed: fmpq, allowance: fmpq) -> bool | None:
    """None if the ball straddles the edge."""
    with ctx.workprec(ball.bits() + 4 * printed.height_bits() + GUARD_BITS):
        distance = abs(ball - arb(printed))
        if distance <= arb(allowance):
            return True
        if distance > arb(allowance):
            return False
    return None


def is_cut_off(unit: fmpq, witness: Witness) -> bool:
    """Whether the printed digits, down to `unit`, are the first ones of the true value."""
    derived, claimed = witness.derived.ball, witness.claimed.ball
    dropped = abs(derived) - abs(claimed)
    same_sign = derived * claimed > 0
    return bool(same_sign and 0 < dropped < arb(unit))


def likely_slips(last: fmpq, witness: Witness) -> tuple[str, ...]:
    """What would explain a wrong number: its digits cut off, its sign, or a power of ten."""
    if is_cut_off(last, witness):
        return ("the printed digits are right if they were cut off and not rounded",)
    unit = arb(last)
    derived, claimed = witness.derived.ball, witness.claimed.ball
    if abs(derived + claimed) <= unit / 2:
        return ("the sign is wrong",)
    if not abs(claimed) > TELLING_SIZE * unit:
        return ()
    return tuple(
        f"the digits are right, but the value must be multiplied by `10^{power}`"
        for power in POWERS_OF_TEN
        if abs(derived / arb(10) ** power - claimed) <= unit / 2
    )
