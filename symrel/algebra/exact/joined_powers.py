"""Products of powers with symbols in their exponents, written as few powers."""

from functools import reduce

from flint import fmpq

from symrel.algebra.expr.graph import (
    ZERO,
    Call,
    Expr,
    Mul,
    Num,
    Pow,
    factors_of,
    mul,
)
from symrel.algebra.rational.fraction import to_fraction
from symrel.algebra.rational.powers import summands


def with_powers_joined(node: Expr) -> Expr:
    """t^k a^(-k) as (t/a)^k, and t^k/t as t^(k - 1)."""
    if not isinstance(node, Mul):
        return node
    exponents: dict[Expr, Expr] = {}
    others = []
    for factor in node.args:
        if (
            isinstance(factor, Pow)
            and not isinstance(factor.exponent, Num)
            and to_fraction(factor.base).sign() == 1
        ):
            exponents[factor.base] = exponents.get(factor.base, ZERO) + factor.exponent
        else:
            others.append(factor)
    if not exponents:
        return node
    groups: dict[Expr, list[tuple[Expr, fmpq]]] = {}  # by the exponent without its coefficient
    for base, exponent in exponents.items():
        multiple, unit = _multiple_and_unit(exponent)
        groups.setdefault(unit, []).append((base, multiple))
    rest = mul(*others)
    powers = []
    for unit, members in groups.items():
        base, exponent = _joint_power(members, unit)
        # A divisor goes into the exponent, so that the product has a value where it is 0.
        for factor in factors_of(rest):
            if isinstance(factor, Pow) and _is_negative(factor.exponent) and factor.base in factors_of(base):
                rest, exponent = rest / base**factor.exponent, exponent + factor.exponent
                break
        powers.append(base**exponent)
    functions = [factor for factor in factors_of(rest) if isinstance(factor, Call)]
    return mul(*(factor for factor in factors_of(rest) if factor not in functions), *powers, *functions)


def _is_negative(exponent: Expr) -> bool:
    return isinstance(exponent, Num) and exponent.value < 0


def _multiple_and_unit(exponent: Expr) -> tuple[fmpq, Expr]:
    multiples = summands(to_fraction(exponent))
    if len(multiples) != 1:
        return fmpq(1), exponent
    [(monomial, multiple)] = multiples.items()
    return multiple, monomial.to_expr(factored=False)


def _joint_power(members: list[tuple[Expr, fmpq]], unit: Expr) -> tuple[Expr, Expr]:
    """The base and the exponent of the product of the powers base^(multiple * unit)."""
    common = reduce(fmpq.gcd, (multiple for _, multiple in members))
    if all(multiple < 0 for _, multiple in members):
        common = -abs(common)
    return mul(*(base ** (multiple / common) for base, multiple in members)), common * unit
