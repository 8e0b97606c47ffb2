"""Values to a number of digits, every one of which is right."""

from collections.abc import Callable
from itertools import islice

from flint import arb, ctx, fmpq

from symrel.algebra.exact.closed_forms import has_closed_form
from symrel.algebra.exact.delays import with_delays_written_out
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import (
    INF,
    ONE,
    Curve,
    Expr,
    Inverse,
    Moment,
    Num,
    Sym,
    Transform,
    is_infinite,
    terms_of,
)
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, postorder, replace, substitute, symbols_of
from symrel.algebra.numeric.balls import ball
from symrel.algebra.numeric.fourier_series import ACCURATE_SHARE, needs_quadrature
from symrel.algebra.numeric.goals import Goal
from symrel.algebra.numeric.values import Value
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import UndefinedError, UnsupportedError

MOST_BITS_OF_QUADRATURE = 1500  # beyond the second attempt

# Spare bits at the first attempt.
GUARD_BITS = 32
GUARD_BITS_OF_INVERSION = 24
GUARD_BITS_OF_RATIONAL = 64

# What a search asks of an estimate: on its grid, and to close in on a point.
DIGITS_OF_SCAN = 5
DIGITS_OF_SEARCH = 15
MOST_INVERSIONS = 3
MOST_CHEAP_INVERSIONS = 5  # where no quadrature is needed; these reach the digits of a value near 1e-300
WORTHWHILE_GAIN = 2**20  # an inversion that gains less from twice the precision is held up by a kink

ATTEMPTS_BEFORE_PROOF = 6  # after these, a ball that still holds 0 is worth an exact test
# Budgets, in terms.
ZERO_PROOF_BUDGET = 200_000
SIGN_BUDGET = 20_000


def evaluate(expr: Expr, digits: int = 15, settled: Callable[[arb], bool] | None = None) -> Value:
    """Raise the precision until `digits` are certain, or until `settled` accepts the ball.

    This is Ziv's strategy ("Fast evaluation of elementary mathematical functions with correctly
    rounded last bit", 1991), with balls for the error bounds. No precision shows that a value is
    0, so that is left to the normal form.

    Here 40 digits cancel:

    >>> from symrel.algebra.expr.graph import exp
    >>> evaluate(exp(fmpq(1, 3 * 10**40)) - 1, digits=5).text(5)
    '3.3333e-41'
    >>> evaluate(exp(1) ** 2 - exp(2)).exact
    0
    """
    goal = Goal(digits, settled)
    if isinstance(expr, Num):
        return _rational(expr.value, goal.bits + GUARD_BITS_OF_RATIONAL)
    if is_infinite(expr):
        return _infinite(expr)
    if is_estimated(expr):
        return _estimated(expr, goal)
    return (
        _by_quadrature(expr, goal) if contains(expr, Integral, VaryingTransient) else _certified(expr, goal)
    )


def evaluate_once(expr: Expr, digits: int) -> Value:
    """For a search. An estimate gets one attempt, at one of two precisions, so that samples are shared."""
    if is_infinite(expr) or not is_estimated(expr):
        return evaluate(expr, digits)
    written_out = with_delays_written_out(expr)
    if not is_estimated(written_out):
        return evaluate(written_out, digits)
    estimate = _real_ball(
        expr,
        _first_precision_of_estimate(
            Goal(DIGITS_OF_SCAN if digits <= DIGITS_OF_SCAN else DIGITS_OF_SEARCH, None)
        ),
    )
    return Value(estimate, estimated=True) if estimate.is_finite() else evaluate(expr, digits)


def _first_precision_of_estimate(goal: Goal) -> int:
    return int(goal.bits / ACCURATE_SHARE) + GUARD_BITS_OF_INVERSION


def is_estimated(expr: Expr) -> bool:
    """Whether the value needs numeric inversion, or an integral whose error has no bound."""
    return any(map(_has_no_bound, postorder([expr])))


def _has_no_bound(node: Expr) -> bool:
    if isinstance(node, Integral):
        from symrel.algebra.numeric.integrals.ranges import can_be_certified  # few commands need it

        return not can_be_certified(node)
    return isinstance(node, Inverse) and not has_closed_form(node)


def _certified(expr: Expr, goal: Goal) -> Value:
    best = None
    has_tried_proof = False
    for attempt, precision in enumerate(goal.precisions(goal.bits + GUARD_BITS)):
        enclosure = _real_ball(expr, precision)
        if enclosure.is_finite():
            if _is_modest_rational(enclosure):
                return _rational(enclosure.fmpq(), precision)
            if goal.is_met_by(enclosure):
                return Value(enclosure)
            best = enclosure
        if not has_tried_proof and _looks_like_zero(enclosure, goal, attempt):
            has_tried_proof = True
            if _is_proved_zero(expr):
                return _rational(fmpq(0), precision)
    return _short_of_goal(best, goal)


def _by_quadrature(expr: Expr, goal: Goal) -> Value:
    """Integrals and differential equations cost ever more, and may gain nothing. So this ends sooner."""
    best = None
    for attempt, precision in enumerate(goal.precisions(goal.bits + GUARD_BITS)):
        if attempt > 1 and (best is None or precision > MOST_BITS_OF_QUADRATURE):
            break
        enclosure = _real_ball(expr, precision)
        if not enclosure.is_finite():
            continue
        if _is_modest_rational(enclosure):
            return _rational(enclosure.fmpq(), precision)
        if goal.is_met_by(enclosure):
            return Value(enclosure)
        if best is None and enclosure.contains(0) and _is_proved_zero(expr):
            return _rational(fmpq(0), precision)
        if best is not None and enclosure.rad() * WORTHWHILE_GAIN > best.rad():
            return Value(min(enclosure, best, key=arb.rad))
        best = enclosure
    if best is None:
        raise UnsupportedError(
            "symrel cannot bound this value: an integral in it may diverge, or be a divisor that is 0"
        )
    return Value(best)


def _estimated(expr: Expr, goal: Goal) -> Value:
    """Inversion is costly, and beside a kink more precision gains little. So it gets few attempts."""
    first_precision = _first_precision_of_estimate(goal)
    is_cheap = goal.settled is None and not any(map(needs_quadrature, postorder([expr])))
    attempts = MOST_CHEAP_INVERSIONS if is_cheap else MOST_INVERSIONS
    # A comparison asks for many digits, at times that can make the expansion in delays very slow.
    if goal.settled is not None and (exact := _from_closed_form(expr, goal)):
        return exact
    best = None
    for precision in islice(goal.precisions(first_precision), attempts):
        estimate = _real_ball(expr, precision)
        if not estimate.is_finite():
            continue
        if _is_modest_rational(estimate):
            return _rational(estimate.fmpq(), precision)
        if goal.is_met_by(estimate):
            return Value(estimate, estimated=True)
        if best is None and estimate.contains(0) and (exact := _from_closed_form(expr, goal)):
            return exact
        if best is not None and estimate.rad() * WORTHWHILE_GAIN > best.rad():
            return Value(min(estimate, best, key=arb.rad), estimated=True)
        best = estimate
    if best is None:
        raise UndefinedError("the expression has no finite value here")
    return Value(best, estimated=True)


def _from_closed_form(expr: Expr, goal: Goal) -> Value | None:
    """With finitely many delays there is one. It tells a true 0 from a tiny value, as no estimate can."""
    written_out = with_delays_written_out(expr)
    if is_estimated(written_out):
        return None
    value = evaluate(written_out, goal.digits, goal.settled)
    return _rational(fmpq(0), goal.bits) if value.ball.contains(0) and _is_proved_zero(written_out) else value


def _real_ball(expr: Expr, precision: int) -> arb:
    with ctx.workprec(precision):
        value = ball(expr)
    if not value.is_finite():
        return arb.nan()
    if not value.imag.contains(0):
        raise UndefinedError("the value is not a real number")
    return value.real


def _is_modest_rational(enclosure: arb) -> bool:
    """Whether the ball is one number, whose fraction needs no huge integers."""
    return enclosure.is_exact() and (enclosure.is_zero() or 1e-300 < abs(enclosure) < 1e300)


def _looks_like_zero(enclosure: arb, goal: Goal, attempt: int) -> bool:
    """Whether it holds 0, and either three times the digits asked for are 0 or the attempts drag on."""
    if not enclosure.contains(0):
        return False
    return attempt >= ATTEMPTS_BEFORE_PROOF or abs(enclosure) < arb(2) ** (-3 * goal.bits)


def _is_proved_zero(expr: Expr) -> bool:
    try:
        return is_zero(expr, ZERO_PROOF_BUDGET)
    except TooLarge:
        return False


def _short_of_goal(best: arb | None, goal: Goal) -> Value:
    """What is left to say when the attempts have run out. `best` is the last finite ball."""
    if best is None:
        raise UndefinedError("the expression has no finite value here")
    if best.contains(0) and goal.settled is None:
        raise UnsupportedError(
            "the value is zero to thousands of digits, but symrel cannot prove that it is 0"
        )
    return Value(best)


def _rational(value: fmpq, precision: int) -> Value:
    with ctx.workprec(precision):
        return Value(arb(value), value)


def _infinite(expr: Expr) -> Value:
    signs = {sign_of(replace(term, INF, ONE)) for term in terms_of(expr)}
    if signs == {1}:
        return Value(arb.pos_inf())
    if signs == {-1}:
        return Value(arb.neg_inf())
    raise UndefinedError("the value is of the form inf - inf or 0 * inf")


def sign_of(expr: Expr) -> int | None:
    """-1, 0 or 1; None if it depends on the symbols or cannot be told.

    With symbols, which are positive, the sign is known if the coefficients show it. A constant is
    evaluated until its ball leaves 0 out.

    >>> from symrel.algebra.expr.graph import exp
    >>> sign_of(exp(1) - 3), sign_of(Sym("a") + 1), sign_of(Sym("a") - 1)
    (-1, 1, None)
    """
    if isinstance(expr, Num):
        return 0 if expr.value == 0 else _strict_sign(expr.value)
    if has_variables(expr):
        try:
            return to_fraction(expr, SIGN_BUDGET).sign()
        except TooLarge:
            return None
    value = evaluate(expr, digits=5, settled=lambda enclosure: not enclosure.contains(0))
    return 0 if value.exact == 0 else _strict_sign(value.ball)


def _strict_sign(number: fmpq | arb) -> int | None:
    if number > 0:
        return 1
    return -1 if number < 0 else None


def has_variables(expr: Expr) -> bool:
    """Whether a symbol or an arbitrary distribution is left in it."""
    return any(isinstance(node, Sym | Transform | Moment | Curve) for node in postorder([expr]))


def at_generic_point(*exprs: Expr) -> list[Expr]:
    """With fixed, unremarkable numbers for the symbols: 13/61, 20/64, 27/67 and so on."""
    point = {name: Num(fmpq(13 + 7 * i, 61 + 3 * i)) for i, name in enumerate(symbols_of(*exprs))}
    return [substitute(expr, point) for expr in exprs]
