"""Products in which one factor overflows or is infinite while another vanishes."""

import math
from collections.abc import Callable
from contextlib import suppress

from flint import fmpq

from symrel.algebra.expr.graph import (
    ONE,
    ZERO,
    Add,
    Call,
    Cases,
    Expr,
    Mul,
    Num,
    Part,
    Pow,
    Sym,
    exp,
    factors_of,
    from_factors,
    mul,
    total,
)
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.expr.walk import postorder, symbols_of
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.fraction import to_fraction
from symrel.export.program import either
from symrel.export.special import INCOMPLETE_GAMMAS, incomplete_gamma, log_gamma

Lower = Callable[[Expr], Expr]

_TAILS = ("erfc", "upper_gamma")
_HIGH_POWER = 8  # from here on, t^k and eta^k may be out of range though t/eta is not
_EXTREME_BITS = 100  # a coefficient beyond 2 to this power goes inside a high power
_EXTREME_ARGUMENT = 30  # where Gamma is about that large
_BUDGET = 200  # terms


def stable_product(node: Expr, lower: Lower) -> Expr | None:
    """The lowered product in a better form, or None if it needs none."""
    factors = open_factors(node)
    for rule in (_joined_powers, _over_gamma, _joined_exponentials):
        rewritten = rule(factors)
        if rewritten is not None:
            return lower(rewritten)
    return _with_vanishing_factor(factors, lower) or _with_high_powers_grouped(factors, lower)


def open_factors(node: Expr) -> list[Expr]:
    """With those of named parts too, and with a power of an exponential as an exponential."""
    if isinstance(node, Part) and not isinstance(node.value, Add):
        return open_factors(node.value)
    if isinstance(node, Mul):
        return [inner for factor in node.args for inner in open_factors(factor)]
    if isinstance(node, Pow) and isinstance(node.exponent, Num):
        inner = open_factors(node.base)
        if len(inner) == 1 and is_call(inner[0], "exp"):
            return [exp(inner[0].args[0] * node.exponent)]
        if node.exponent.integer is not None and len(inner) > 1:
            return [each for factor in inner for each in open_factors(factor**node.exponent)]
    return [node]


def _without(factors: list[Expr], *taken: Expr) -> list[Expr]:
    """Each is taken once, since a factor can come from several named parts."""
    left = list(factors)
    for factor in taken:
        left.remove(factor)
    return left


def is_call(node: Expr, *names: str) -> bool:
    return isinstance(node, Call) and node.name in names


def simplified(expr: Expr) -> Expr:
    """As one fraction in factors, so that large terms cancel exactly and not in floating point."""
    with suppress(TooLarge):
        return to_fraction(expr, _BUDGET).to_expr(factored=True)
    return expr


def _joined_exponentials(factors: list[Expr]) -> Expr | None:
    """What grows exponentially joins what falls so, in one exponent."""
    exponents = [factor.args[0] for factor in factors if is_call(factor, "exp")]
    others = [factor for factor in factors if not is_call(factor, "exp")]
    if not exponents:
        return None
    exponent, only_falls = total(exponents), all(map(_is_never_positive, exponents))
    others = list(factors_of(mul(*others)))
    for place, factor in enumerate(others):
        scaled, degree = None, _degree(factor)
        if degree and is_call(factor.args[0], *_TAILS) and (degree < 0 or not only_falls):
            root = _scaled_tail(factor.args[0], exponent / degree)
            scaled = root and Pow(root, Num(degree))
        elif not only_falls:
            scaled = _scaled_tail(factor, exponent)
        if scaled is not None:
            return from_factors([*others[:place], scaled, *others[place + 1 :]])
    return mul(*others, exp(exponent)) if len(exponents) > 1 and not only_falls else None


def _is_never_positive(exponent: Expr) -> bool:
    odd = [factor for factor in factors_of(exponent) if not _degree(factor) or _degree(factor) % 2]
    return sign_of(from_factors(odd)) == -1


def _over_gamma(factors: list[Expr]) -> Expr | None:
    """In the curves of a gamma law, the powers and Gamma(shape) overflow, so all go into one exponent."""
    factors = list(factors_of(mul(*factors)))
    shapes = [
        base.args[0] for base, degree in map(as_power, factors) if is_call(base, "Gamma") and degree < 0
    ]
    shapes = [shape for shape in shapes if any(_has_shape(factor, shape) for factor in factors)]
    if not shapes:
        return None
    exponent: list[Expr] = []
    others, tails, has_density = [], [], False
    for factor in factors:
        base, degree = as_power(factor)
        if is_call(base, "exp"):
            exponent.insert(0, degree * base.args[0])  # large terms cancel before small ones are added
        elif is_call(base, "Gamma") and base.args[0] in shapes:
            exponent.append(degree * log_gamma(base.args[0]))
        elif not any(_has_shape(factor, shape) for shape in shapes):
            others.append(factor)
        elif isinstance(base, Call):
            exponent.append(degree * log_gamma(base.args[0]))
            tails.append((base, degree))
        else:
            # For a shape up to 1 nothing overflows, and the power has its value at 0 too.
            scaled_time, power = factor.args
            exponent.append(either(-power, power * Call("log", scaled_time), ZERO))
            others.append(either(-power, ONE, factor))
            has_density = True
    left = total(exponent)
    for tail, degree in tails:
        share = ZERO if has_density and degree > 0 else left
        others.append(incomplete_gamma(tail, share / degree - log_gamma(tail.args[0])) ** degree)
        left = left if share is ZERO else ZERO
    return mul(*others, exp(left))


def as_power(factor: Expr) -> tuple[Expr, int]:
    """Of a function, as that and its whole exponent."""
    is_whole_power = _degree(factor) and isinstance(factor.args[0], Call)
    return (factor.args[0], _degree(factor)) if is_whole_power else (factor, 1)


def _has_shape(factor: Expr, shape: Expr) -> bool:
    """Whether it is the incomplete gamma function of a gamma law, or the power in its density."""
    base, _ = as_power(factor)
    if is_call(base, *INCOMPLETE_GAMMAS):
        return base.args[0] is shape
    return isinstance(base, Pow) and base.exponent in (shape - 1, shape, 2 * (shape - 1))


def _scaled_tail(factor: Expr, exponent: Expr) -> Expr | None:
    """exp(exponent) times a factor that falls as a normal or a gamma tail does, or times a sum of such."""
    if isinstance(factor, Part):
        return _scaled_tail(factor.value, exponent)
    if not symbols_of(factor):
        return None
    if isinstance(factor, Call) and factor.name in INCOMPLETE_GAMMAS:
        return incomplete_gamma(factor, exponent)
    if is_call(factor, "erfc"):
        [x] = factor.args
        # The minimum changes nothing, but keeps this rule from meeting the same product again.
        head = Mul(exp(exponent), Call("min", factor, Num(2)))
        return either(x, head, Mul(exp(simplified(exponent - x**2)), Call("erfcx", x)))
    if isinstance(factor, Add) and all(map(_is_tail_alone, factor.args)):
        return total(exp(exponent) * term for term in factor.args)
    return None


def _is_tail_alone(term: Expr) -> bool:
    """A sum with any other term is a law's own curve, whose form keeps it from cancelling."""
    factors = factors_of(term)
    return any(is_call(each, *_TAILS) for each in factors) and not any(
        is_call(each, "exp") for each in factors
    )


def _joined_powers(factors: list[Expr]) -> Expr | None:
    """t (t/eta)^(k - 1) is eta (t/eta)^k, which has a value at t = 0 for every k."""
    for power in factors:
        if not isinstance(power, Pow) or _degree(power) or sign_of(power.exponent) == 1:
            continue
        for symbol in factors:
            if isinstance(symbol, Sym) and symbol in factors_of(power.base):
                others = _without(factors, power, symbol)
                return mul(*others, symbol / power.base, power.base ** (power.exponent + 1))
    return None


def _with_vanishing_factor(factors: list[Expr], lower: Lower) -> Expr | None:
    """0 times infinity is 0 if an exponential meets powers and logarithms, or a power its logarithm."""
    exponentials = [factor for factor in factors if is_call(factor, "exp")]
    powers: list[list[Expr]] = [[factor] for factor in factors if isinstance(factor, Pow)]
    for strong in [exponentials, *powers]:
        weak = [factor for factor in factors if any(_outweighs(each, factor) for each in strong)]
        if any(map(_can_be_infinite, weak)):
            vanishing = from_factors([*map(lower, strong)])
            product = Mul(vanishing, lower(from_factors(weak)))
            guarded = Cases(vanishing, product, ZERO, product)
            others = _without(factors, *strong, *weak)
            return Mul(lower(from_factors(others)), guarded) if others else guarded
    return None


def _outweighs(vanishing: Expr, other: Expr) -> bool:
    if isinstance(vanishing, Pow) and is_call(other, "log"):
        return other.args[0] is vanishing.base and not split_sign(vanishing.exponent)[0]
    if not is_call(vanishing, "exp") or set(symbols_of(vanishing)).isdisjoint(symbols_of(other)):
        return False
    return all(
        isinstance(node, Sym | Add | Mul | Pow | Part) or is_call(node, "log") or not symbols_of(node)
        for node in postorder([other])
    )


def _can_be_infinite(factor: Expr) -> bool:
    """Only a polynomial of low degree cannot."""
    for node in postorder([factor]):
        is_low_power = isinstance(node, Pow) and node.exponent in map(Num, range(_HIGH_POWER))
        if (is_call(node, "log") or (isinstance(node, Pow) and not is_low_power)) and symbols_of(node):
            return True
    return False


def _with_high_powers_grouped(factors: list[Expr], lower: Lower) -> Expr | None:
    """t^50/eta^50 as (t/eta)^50, and likewise where eta is a number."""
    degrees = {factor: degree for factor in factors if abs(degree := _degree(factor)) >= _HIGH_POWER}
    coefficient = mul(*(factor for factor in factors if isinstance(factor, Num)))
    assert isinstance(coefficient, Num)
    has_ratio = len({degree > 0 for degree in degrees.values()}) > 1
    if not degrees or not (has_ratio or is_extreme(coefficient)):
        return None
    common = min(map(abs, degrees.values()))
    scale = Num(fmpq(2) ** math.trunc(_bits(coefficient) / common))
    base = mul(scale, *(factor.args[0] ** (1 if degree > 0 else -1) for factor, degree in degrees.items()))
    return Mul(lower(mul(*factors, base**-common)), Pow(lower(base), Num(common)))


def _bits(number: Num) -> int:
    return number.value.p.bit_length() - number.value.q.bit_length()


def is_extreme(factor: Expr) -> bool:
    """Whether it is a number far from 1, or a Gamma function with such a value."""
    if isinstance(factor, Num):
        return abs(_bits(factor)) > _EXTREME_BITS
    base, _ = as_power(factor)
    return is_call(base, "Gamma") and sign_of(base.args[0] - _EXTREME_ARGUMENT) == 1


def _degree(factor: Expr) -> int:
    if isinstance(factor, Pow) and isinstance(factor.exponent, Num):
        return factor.exponent.integer or 0
    return 0
