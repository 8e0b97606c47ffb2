"""Products with a tail whose argument divides by a parameter, at the value 0 of that parameter.

The mean of a Gompertz life is exp(a/b) upper_gamma(0, a/b)/b. At b = 0 the leading term of the tail gives
its limit, 1/a.
"""

from contextlib import suppress

from symrel.algebra.expr.graph import PI, ZERO, Expr, Pow, Sym, exp, mul, sqrt, total
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.expr.walk import mentions, replace
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import UndefinedError
from symrel.export.integrals import is_variable_of_integration
from symrel.export.products import is_call, open_factors, simplified
from symrel.export.program import NOT_A_NUMBER


def value_at_endless_tail(product: Expr) -> tuple[Sym, Expr] | None:
    """The parameter, and the value where that is 0. It is NaN if the leading term does not tell.

    >>> from symrel.algebra.expr.graph import call
    >>> a, b = Sym("a"), Sym("b")
    >>> value_at_endless_tail(exp(a / b) * call("upper_gamma", 0, a / b) / b) == (b, 1 / a)
    True
    """
    factors = open_factors(product)
    tails = [factor for factor in factors if is_call(factor, "erfc", "upper_gamma")]
    exponents = [factor.args[0] for factor in factors if is_call(factor, "exp")]
    if len(tails) != 1 or not exponents:
        return None
    [tail] = tails
    x = tail.args[-1]
    others = [factor for factor in factors if factor is not tail and not is_call(factor, "exp")]
    for parameter in _divisors(x):
        if sign_of(x) != 1 or not any(mentions(exponent, parameter) for exponent in exponents):
            continue
        decay, leading = (x**2, 1 / (sqrt(PI) * x)) if is_call(tail, "erfc") else (x, x ** (tail.args[0] - 1))
        far_out = mul(*others, *open_factors(leading), exp(simplified(total(exponents) - decay)))
        with suppress(UndefinedError):
            return parameter, replace(far_out, parameter, ZERO)
        return parameter, NOT_A_NUMBER
    return None


def _divisors(monomial: Expr) -> list[Sym]:
    powers = [factor for factor in open_factors(monomial) if isinstance(factor, Pow)]
    bases = [power.base for power in powers if split_sign(power.exponent)[0]]
    return [base for base in bases if isinstance(base, Sym) and not is_variable_of_integration(base)]
