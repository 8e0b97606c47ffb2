"""Proofs that a smooth formula in one variable keeps its sign on an open interval.

Each factor is taken by itself. The middle of the interval is covered by balls. Near an end a formula
may vanish or grow, so there its terms are compared with the dominant one, and bounded by monotony.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from math import prod

from flint import acb, arb, ctx, fmpq

from symrel.algebra.analysis.growth import limit_by_growth
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import (
    INF,
    ONE,
    PI,
    ZERO,
    Add,
    Call,
    Expr,
    Num,
    Pow,
    Sym,
    factors_of,
    is_infinite,
    mul,
    total,
)
from symrel.algebra.expr.walk import mentions, postorder, replace
from symrel.algebra.numeric.balls import Known, ball
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.canonical import canonical
from symrel.algebra.rational.fraction import is_rational_in, to_fraction
from symrel.errors import UndefinedError, UnsupportedError

LARGE = Sym("a number from 1 up")
PRECISION = 256
MOST_CELLS = 4000
MOST_DERIVATIVES = 6
MOST_BISECTIONS = 100
HIGH_POWER = 50
TAIL_STARTS = tuple(Num(16**power) for power in (*range(9), 12, 16))
# Where a counterexample is sought first, as values of `LARGE`.
TRIAL_POINTS = tuple(fmpq(digit * 10**power) for power in (*range(10), 12, 20, 50) for digit in (1, 2, 5))
_POSITIVE_FUNCTIONS = ("exp", "cosh", "erfc", "Gamma", "upper_gamma")


class Interval:
    """The values of `variable` between two numbers, of which `high` may be infinite.

    The formulas must be real and smooth there, and have no other symbol.

    >>> from symrel.algebra.expr.graph import T, exp
    >>> times = Interval(T, ZERO, INF)
    >>> times.is_nonnegative(exp(-T) - 1 + T), times.is_nonnegative(exp(-T) - 1 + T / 2)
    (True, False)
    >>> times.point_with_sign(exp(-T) - 1 + T / 2, -1) is ONE
    True
    """

    def __init__(self, variable: Expr, low: Expr, high: Expr) -> None:
        self.variable = variable
        # As `LARGE` goes from 1 to infinity, each of these runs from one inner point to an end.
        if high is INF:
            self._halves = (low + 1 / LARGE, low + LARGE)
        else:
            radius = (high - low) / 2
            self._halves = (low + radius / LARGE, high - radius / LARGE)
        self._suspects: list[Expr] = []  # the points at which a proof has failed

    def strict_sign(self, expr: Expr) -> int | None:
        """1 or -1 if it is proved to have that sign throughout, and so to have no zero."""
        return self._sign_by_factors(expr, strict=True)

    def is_nonnegative(self, expr: Expr) -> bool:
        """True is a proof. False says that none was found."""
        if self._is_nonnegative_for_any_phase(expr):
            return True
        return self._sign_by_factors(expr, strict=False) in (0, 1)

    def point_with_sign(self, expr: Expr, sign: int) -> Expr | None:
        """One at which it surely has that sign. The search gains from the proofs that have failed."""
        if point := self._first_with_sign(expr, sign, self._trial_points()):
            return point
        for factor, _ in to_fraction(expr).factors()[1]:
            if point := self._first_with_sign(expr, sign, self._points_near_a_zero(factor.to_expr())):
                return point
        return None

    def _first_with_sign(self, expr: Expr, sign: int, points: Iterator[Expr]) -> Expr | None:
        return next((point for point in points if self._has_sign(expr, sign, point)), None)

    def _has_sign(self, expr: Expr, sign: int, point: Expr) -> bool:
        with ctx.workprec(PRECISION):
            value = ball(expr, {self.variable: ball(point)})
            return bool(value.imag.contains(0) and sign * value.real > 0)

    def _trial_points(self) -> Iterator[Expr]:
        for point in TRIAL_POINTS:
            yield from (replace(half, LARGE, Num(point)) for half in self._halves)
        yield from self._suspects

    def _points_near_a_zero(self, factor: Expr) -> Iterator[Expr]:
        """By bisection. A product can have the wrong sign just between the zeros of two factors."""
        below, above = (self._first_with_sign(factor, sign, self._trial_points()) for sign in (-1, 1))
        if below is None or above is None:
            return
        for _ in range(MOST_BISECTIONS):
            middle = canonical((below + above) / 2)
            yield middle
            below, above = (middle, above) if self._has_sign(factor, -1, middle) else (below, middle)

    def _is_nonnegative_for_any_phase(self, expr: Expr) -> bool:
        """What is linear in a sine lies between its values at -1 and 1."""
        for node in postorder([expr]):
            if isinstance(node, Call) and node.name in ("sin", "cos") and mentions(node, self.variable):
                fraction = to_fraction(replace(expr, node, LARGE))
                is_linear = fraction.degree(LARGE) == 1 and not fraction.denominator.degree(LARGE)
                if is_linear and is_rational_in(fraction.to_expr(), LARGE):
                    return all(self.is_nonnegative(replace(expr, node, end)) for end in (ONE, -ONE))
        return False

    def _sign_by_factors(self, expr: Expr, strict: bool) -> int | None:
        fraction = to_fraction(mul(*(x for x in factors_of(expr) if not self._is_high_positive_power(x))))
        if not fraction:
            return 0
        constant, factors = fraction.factors()
        result = 1 if constant > 0 else -1
        for factor, count in factors:
            if strict or count % 2:
                sign = self._sign_of_factor(factor.to_expr(factored=False))
                if not sign:
                    return sign
                result *= sign ** abs(count)
        return result

    def _is_high_positive_power(self, factor: Expr) -> bool:
        """It has no bearing on the sign, and would be slow to multiply out."""
        if not isinstance(factor, Pow) or not isinstance(factor.exponent, Num):
            return False
        return abs(factor.exponent.value) > HIGH_POWER and self.strict_sign(factor.base) == 1

    def _sign_of_factor(self, factor: Expr) -> int | None:
        if not mentions(factor, self.variable):
            return sign_of(factor)
        if isinstance(factor, Call) and factor.name in _POSITIVE_FUNCTIONS:
            return 1
        if isinstance(factor, Pow) and self.strict_sign(factor.base) == 1:
            return 1
        first, second = (self._sign_on_half(factor, half) for half in self._halves)
        return first if first == second else None

    def _sign_on_half(self, factor: Expr, half: Expr) -> int | None:
        expr = replace(factor, self.variable, half)
        for start in TAIL_STARTS:
            if sign := _tail_sign(expr, start, 0):
                suspect = _unproved_point(sign * expr, start.value)
                if suspect is None:
                    return sign
                self._suspects.append(replace(half, LARGE, Num(suspect)))
                break
        return None


def _unproved_point(expr: Expr, end: fmpq) -> fmpq | None:
    """None if balls show it to be positive from 1 to `end`. The mean value theorem narrows them."""
    slope = derivative(expr, LARGE)
    cells = [(fmpq(1), end)]
    with ctx.workprec(PRECISION):
        for low, high in cells:  # which grows, so that wide cells come first
            middle, radius = (low + high) / 2, (high - low) / 2
            centre = ball(expr, {LARGE: acb(middle)}).real
            if not centre > 0 or len(cells) > MOST_CELLS:
                return middle
            cell: Known = {LARGE: acb(arb(low).union(arb(high)))}
            if not (ball(expr, cell).real > 0 or centre > abs(ball(slope, cell)) * radius):
                cut = 2 * low if high > 4 * low else middle
                cells += [(low, cut), (cut, high)]
    return None


@lru_cache(maxsize=1024)
def _tail_sign(expr: Expr, start: Num, derivatives: int) -> int | None:
    """The strict sign of a formula in `LARGE` from `start` on, if it is found. 0 is for the zero function."""
    fraction = to_fraction(expr)
    if not fraction:
        return 0
    constant, factors = fraction.factors()
    signs = [1 if constant > 0 else -1]
    for factor, count in factors:
        sign = None
        with suppress(UnsupportedError, UndefinedError):
            sign = _tail_sign_of_factor(factor.to_expr(factored=False), start, derivatives)
        if not sign:
            return None
        signs.append(sign ** abs(count))
    return prod(signs)


def _tail_sign_of_factor(factor: Expr, start: Num, derivatives: int) -> int | None:
    if not mentions(factor, LARGE):
        return sign_of(factor)
    match factor:
        case Add():
            return _tail_sign_of_sum(factor, start, derivatives)
        case Pow():
            return 1 if _tail_sign(factor.base, start, derivatives) == 1 else None
        case Call(name="erf" | "sinh"):
            return _tail_sign(factor.args[0], start, derivatives)
        case Call(name="log"):
            return _tail_sign(factor.args[0] - 1, start, derivatives)
        case Call(name="sin" | "cos"):
            return _tail_sign_of_wave(factor, start, derivatives)
        case Call():
            return 1 if factor.name in _POSITIVE_FUNCTIONS else None
    return 1 if factor is LARGE else None


def _tail_sign_of_wave(wave: Call, start: Num, derivatives: int) -> int | None:
    """If its angle stays between two neighbouring zeros."""
    angle = wave.args[0] + (PI / 2 if wave.name == "cos" else ZERO)
    limit = _limit(angle)
    if is_infinite(limit):
        return None
    nearest = round(float(ball(limit / PI).real))
    for turn in (nearest - 1, nearest):
        margins = (angle - turn * PI, (turn + 1) * PI - angle)
        if all(_tail_sign(margin, start, derivatives) == 1 for margin in margins):
            return -1 if turn % 2 else 1
    return None


def _tail_sign_of_sum(expr: Add, start: Num, derivatives: int) -> int | None:
    signs = {_tail_sign(term, start, derivatives) for term in expr.args}
    if signs in ({1}, {-1}):
        return signs.pop()
    dominant = expr.args[0]
    for term in expr.args[1:]:
        if is_infinite(_limit(term / dominant)):
            dominant = term
    dominant_sign = _tail_sign(dominant, start, derivatives)
    if not dominant_sign or derivatives == MOST_DERIVATIVES:
        return None
    shares = [term / dominant for term in expr.args]
    final_sign = sign_of(total(_limit(share) for share in shares))
    if final_sign is None:
        return None
    if final_sign == 0:  # what rises to 0 is negative
        slope = _tail_sign(derivative(total(shares), LARGE), start, derivatives + 1)
        return -slope * dominant_sign if slope else None
    least = total(_lower_bound(final_sign * share, start, derivatives) for share in shares)
    with ctx.workprec(PRECISION):
        return final_sign * dominant_sign if ball(least).real > 0 else None


def _lower_bound(share: Expr, start: Num, derivatives: int) -> Expr:
    """From `start` on, of a function that has a finite limit."""
    limit = _limit(share)
    if limit is ZERO and _tail_sign(share, start, derivatives) == 1:
        return ZERO
    slope = _tail_sign(derivative(share, LARGE), start, derivatives + 1)
    if slope is None:
        raise UnsupportedError("the function is not seen to be monotone")
    return replace(share, LARGE, start) if slope > 0 else limit


@lru_cache(maxsize=1024)
def _limit(expr: Expr) -> Expr:
    limit = limit_by_growth(expr, LARGE, INF)
    if limit is None:
        raise UnsupportedError("the limit is not known")
    return limit
