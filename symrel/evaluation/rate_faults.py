"""The search for a time at which a formula in t is no rate."""

from collections import deque
from functools import lru_cache
from itertools import pairwise

from flint import acb, arb, ctx

from symrel.algebra.expr.graph import Expr, T
from symrel.algebra.expr.integrals import fresh_variable
from symrel.algebra.expr.walk import replace
from symrel.algebra.numeric.balls import ball
from symrel.algebra.numeric.integrals.asymptotes import Tail
from symrel.algebra.numeric.integrals.charts import at_exponential, over_logarithm
from symrel.algebra.numeric.integrals.integrand import Function, Integrand
from symrel.algebra.numeric.integrals.ranges import written_out
from symrel.errors import UnsupportedError

_BITS = 128
_TIME = fresh_variable(signed=True)
_EXPONENTS = range(-64, 66, 2)  # the search starts with the stretches between these powers of 2
_FAR = 200  # the logarithm of a time, beyond which only the leading term is looked at
_MOST_STRETCHES = 3000
_NARROWEST = 2.0**-40  # of a stretch, as a share of its time


@lru_cache(maxsize=256)
def fault_of(rate: Expr) -> str | None:
    """The end of a sentence, or None if no fault is found.

    >>> fault_of(1 - T / 5), fault_of(1 / T), fault_of((T - 3) ** 2)
    ('is negative at t = 10', 'has no finite integral from t = 0', None)
    >>> fault_of(1 / (T - 3) ** 2)
    'has no finite value near t = 3'
    """
    body = written_out(replace(rate, T, _TIME), _TIME)
    with ctx.workprec(_BITS):
        try:
            function = Integrand(body, _TIME, ball)
        except UnsupportedError:
            raise UnsupportedError(
                "symrel cannot bound this function of t, to see that it is a rate"
            ) from None
        return _fault_in_between(function) or _fault_at_ends(body)


def _fault_at_ends(body: Expr) -> str | None:
    tail = Tail(_TIME, arb(_FAR), ball)
    near_start = tail.envelope(over_logarithm(body, _TIME, -1))
    if near_start.diverges:
        return "has no finite integral from t = 0"
    if tail.envelope(at_exponential(body, _TIME, 1)).sign < 0:
        return "is negative in the long run"
    return None


def _fault_in_between(rate: Function) -> str | None:
    """By branch and bound: a stretch of time is halved until the rate's range on it shows no fault.

    A rate that touches 0 again and again can use up the search.
    """
    borders = pairwise(arb(2) ** exponent for exponent in _EXPONENTS)
    doubtful = deque(sorted(borders, key=lambda ends: max(ends[1], 1 / ends[0])))  # everyday times first
    for _ in range(_MOST_STRETCHES):
        if not doubtful:
            break
        low, high = doubtful.popleft()
        values, middle = rate(acb(low.union(high)), False), ((low + high) / 2).mid()
        if values.is_finite() and values.imag.is_zero() and values.real >= 0:
            continue
        at_middle = rate(acb(middle), False)
        if at_middle.is_finite() and not at_middle.imag.contains(0):
            return f"is not a real number at t = {float(middle):.6g}"
        if at_middle.real < 0:
            return f"is negative at t = {float(middle):.6g}"
        if high - low > _NARROWEST * high:
            doubtful += [(low, middle), (middle, high)]
        elif not values.is_finite() and _has_pole_near(rate, middle):
            return f"has no finite value near t = {float(middle):.6g}"
    return None


def _has_pole_near(rate: Function, time: arb) -> bool:
    """Whether it grows nearly as 1/distance does, or faster. A quotient 0/0 does not."""

    def size_at(distance: float) -> arb:
        return sum(abs(rate(acb(time * (1 + side * distance)), False)) for side in (-1, 1))

    return bool(size_at(2**4 * _NARROWEST) > 2**19 * size_at(2**24 * _NARROWEST))
