"""Products of Gamma functions, which overflow from an argument of 172 on though their ratios are modest."""

from symrel.algebra.expr.graph import HALF, ONE, Add, Call, Expr, Mul, Num, Pow, call, mul, total
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.expr.walk import postorder, symbols_of
from symrel.algebra.numeric.numbers import sign_of
from symrel.export.products import Lower, as_power, is_call, is_extreme, open_factors, simplified
from symrel.export.program import NOT_A_NUMBER, either
from symrel.export.special import HUGE, STIRLING_SHIFT, log_gamma, stirling_correction

_LARGE = 30  # up to this argument, a product of nine Gamma functions is in range
_MOST_PAIRED = 4  # each further function multiplies the ways to pair them


def with_gammas_in_range(node: Expr, lower: Lower) -> Expr | None:
    """The lowered product, which goes through logarithms for large arguments. None if it needs no care."""
    factors = open_factors(node)
    if len(factors) == 1:
        return _unless_divisor_overflows(node, lower)
    gammas = [factor for factor in factors if _is_gamma(as_power(factor)[0])]
    constants = [factor for factor in factors if not symbols_of(factor)]
    has_extreme = any(map(is_extreme, constants))
    if not gammas or (len(gammas) == 1 and not has_extreme):
        return None
    degrees: dict[Expr, int] = {}
    for gamma, degree in map(as_power, gammas):
        degrees[gamma.args[0]] = degrees.get(gamma.args[0], 0) + degree
    sign = sign_of(mul(*constants))
    if not sign:
        return None
    size = mul(Num(sign), *constants)
    others = [factor for factor in factors if factor not in gammas and factor not in constants]
    direct = Mul(lower(size), *map(lower, gammas))
    by_logarithms = Call("exp", lower(call("log", size)) + _logarithm(degrees, lower))
    rest = lower(mul(Num(sign), *others))
    choice = by_logarithms if has_extreme else either(_excess(list(degrees), lower), direct, by_logarithms)
    return choice if rest is ONE else Mul(rest, choice)


def _is_gamma(node: Expr) -> bool:
    return is_call(node, "Gamma") and bool(symbols_of(node))


def _excess(arguments: list[Expr], lower: Lower) -> Expr:
    """Negative while none of them is large."""
    largest = arguments[0] if len(arguments) == 1 else call("max", *arguments)
    return Add(lower(largest), Num(-_LARGE))


def _unless_divisor_overflows(node: Expr, lower: Lower) -> Expr | None:
    """Dividing by an overflow would give 0, which looks like a value."""
    if not isinstance(node, Pow) or not split_sign(node.exponent)[0]:
        return None
    inside = postorder([node.base], lambda part: part.args if isinstance(part, Add | Mul | Pow) else ())
    arguments = [part.args[0] for part in inside if _is_gamma(part)]
    if not arguments:
        return None
    divisor = lower(node.base)
    value = Pow(divisor, lower(node.exponent))
    in_range = either(Add(Call("abs", divisor), -HUGE), value, NOT_A_NUMBER)
    return either(_excess(arguments, lower), value, in_range)


def _logarithm(degrees: dict[Expr, int], lower: Lower) -> Expr:
    """Of the product of Gamma(x)^degree. A divisor is paired with the largest function above it."""
    above = [x for x, degree in degrees.items() if degree > 0]
    below = [x for x, degree in degrees.items() if degree < 0]
    if not above or not below or len(above) + len(below) > _MOST_PAIRED:
        return total(degree * lower(log_gamma(x)) for x, degree in degrees.items())

    def paired(x: Expr, y: Expr) -> Expr:
        shared = min(degrees[x], -degrees[y])
        left = {**degrees, x: degrees[x] - shared, y: degrees[y] + shared}
        return shared * _log_ratio(x, y, lower) + _logarithm(left, lower)

    largest, value = above[0], paired(above[0], below[0])
    for x in above[1:]:
        value = either(lower(largest - x), paired(x, below[0]), value)
        largest = call("max", largest, x)
    return value


def _log_ratio(x: Expr, y: Expr, lower: Lower) -> Expr:
    """log(Gamma(x)/Gamma(y)), with the large terms of Stirling's series cancelled exactly."""
    as_written = lower(log_gamma(x)) - lower(log_gamma(y))
    step, x, y = lower(simplified(x - y)), lower(x), lower(y)
    leading = (y - HALF) * Call("log1p", step / y) + step * (Call("log", x) - ONE)
    stirling = leading + (stirling_correction(x) - stirling_correction(y))
    return either(Call("min", x, y) - STIRLING_SHIFT, as_written, stirling)
