"""Sums of exponentials and powers that start as x^2 or later, such as the distribution of an Erlang time."""

from collections.abc import Callable
from itertools import count
from math import factorial
from typing import NamedTuple

from flint import fmpq

from symrel.algebra.expr.arithmetic import split_coefficient
from symrel.algebra.expr.graph import Add, Call, Expr, Mul, Num, Part, Pow, T, exp, factors_of, total
from symrel.algebra.expr.walk import postorder, symbols_of
from symrel.export.products import Lower, is_call
from symrel.export.program import Array
from symrel.export.regions import end_of_cancellation
from symrel.export.transients import double, waves_of

Waves = dict[tuple[int, fmpq], fmpq]  # the weight of x^power exp(-rate x), by power and rate

_MOST_WAVES = 300
_LONGEST_REACH = 200  # of the series, in units of the shortest time constant
_TOLERANCE = fmpq(1, 10**18)


class Stretch(NamedTuple):
    """A lowered value, which serves where the test is negative."""

    test: Expr
    value: Expr


def early_series(terms: list[Expr], lower: Lower) -> Stretch | None:
    """For terms c x^k exp(-r x) with numbers c, k and r, and one expression x, such as (t/eta)^2.

    With R the greatest rate, their sum is exp(-R x) times a power series, whose coefficients are exact. It
    serves until the terms themselves no longer cancel.
    """
    exponents = [node.args[0] for node in postorder(terms) if is_call(node, "exp") and symbols_of(node)]
    if not exponents:
        return None
    x = -exponents[0]
    waves = _expanded(Add(*terms), x)
    if not waves or min(rate for _, rate in waves) < 0:
        return None
    fastest = max(rate for _, rate in waves)
    if not fastest or any(_coefficient(waves, fastest, degree) for degree in (0, 1)):
        return None
    in_time = total(weight * T**power * exp(-rate * T) for (power, rate), weight in waves.items())
    end = min(end_of_cancellation(waves_of(in_time) or [], float(fastest)), _LONGEST_REACH / float(fastest))
    reach = double(end)
    coefficients = Array.of_reals(map(Num, reversed(_scaled_coefficients(waves, fastest, reach.value))))
    value = Mul(lower(exp(-fastest * x)), Call("horner", coefficients, Mul(1 / reach, lower(x))))
    return Stretch(Add(Call("abs", lower(x)), -reach), value)


def _expanded(node: Expr, x: Expr) -> Waves | None:
    for power in range(_degree(node) + 1):
        if (ratio := _ratio(node, x**power)) is not None:
            return {(power, fmpq(0)): ratio}
    match node:
        case Part():
            return _expanded(node.value, x)
        case Call(name="exp", args=(exponent,)) if (rate := _ratio(-exponent, x)) is not None:
            return {(0, rate): fmpq(1)}
        case Add():
            return _combined([_expanded(term, x) for term in node.args], _sum)
        case Pow(exponent=Num(integer=int(copies))) if 1 < copies <= _MOST_WAVES:
            return _combined([_expanded(node.base, x)] * copies, _product)
        case Mul():
            compound = [factor for factor in node.args if _is_compound(factor)]
            if compound:
                monomial = node / Mul(*compound) if len(compound) > 1 else node / compound[0]
                return _combined([_expanded(factor, x) for factor in (monomial, *compound)], _product)
    return None


def _ratio(left: Expr, right: Expr) -> fmpq | None:
    """If it is a number."""
    (above, left_rest), (below, right_rest) = split_coefficient(left), split_coefficient(right)
    return above / below if set(factors_of(left_rest)) == set(factors_of(right_rest)) else None


def _is_compound(factor: Expr) -> bool:
    base = factor.base if isinstance(factor, Pow) and isinstance(factor.exponent, Num) else factor
    return isinstance(base, Add | Part) or is_call(base, "exp")


def _degree(node: Expr) -> int:
    """No higher power of x can be in this monomial."""
    powers = [factor.exponent for factor in factors_of(node) if isinstance(factor, Pow)]
    return max([1, *(abs(int(2 * power.value)) for power in powers if isinstance(power, Num))])


def _combined(parts: list[Waves | None], operation: Callable[[Waves, Waves], Waves]) -> Waves | None:
    result, *rest = parts
    for part in rest:
        if result is None or part is None or len(result) > _MOST_WAVES:
            return None
        result = {key: weight for key, weight in operation(result, part).items() if weight}
    return result


def _sum(left: Waves, right: Waves) -> Waves:
    return {key: left.get(key, fmpq(0)) + right.get(key, fmpq(0)) for key in {**left, **right}}


def _product(left: Waves, right: Waves) -> Waves:
    result: Waves = {}
    for (power, rate), weight in left.items():
        result = _sum(result, {(power + k, rate + r): weight * c for (k, r), c in right.items()})
    return result


def _coefficient(waves: Waves, fastest: fmpq, degree: int) -> fmpq:
    """Of x^degree in exp(fastest x) times their sum."""
    terms = [
        weight * (fastest - rate) ** (degree - power) / factorial(degree - power)
        for (power, rate), weight in waves.items()
        if power <= degree
    ]
    return sum(terms, fmpq(0))


def _scaled_coefficients(waves: Waves, fastest: fmpq, reach: fmpq) -> list[fmpq]:
    """Those of the series in x/reach, until a bound on each further one is too small to matter."""
    sizes = {key: abs(weight) for key, weight in waves.items()}
    falling_from = max(power for power, _ in waves) + 2 * fastest * reach
    coefficients: list[fmpq] = []
    size = fmpq(0)
    for degree in count():
        if degree > falling_from and _coefficient(sizes, fastest, degree) * reach**degree < _TOLERANCE * size:
            break
        coefficients.append(_coefficient(waves, fastest, degree) * reach**degree)
        size += abs(coefficients[-1])
    return coefficients
