"""The checks that a typed formula gives a law. Each takes spans with numbers for the parameters.

What is no law raises `NoLaw`. What can be neither proved nor refuted raises `UnsupportedError`.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from symrel.algebra.analysis.positivity import Interval
from symrel.algebra.expr.graph import INF, Bound, Call, Expr, Num, Pow, T, is_infinite
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import mentions, postorder, replace
from symrel.algebra.numeric.numbers import evaluate, has_variables, sign_of
from symrel.errors import InputError, UnsupportedError
from symrel.laws.typed.breaks import Span
from symrel.laws.typed.ends import has_finite_start, value_at_end, value_at_start

_NO_SYMBOL = Bound("t")
DIGITS_SHOWN = 6
AGREEING_DIGITS = 30  # where no exact test shows two constants to be equal


class NoLaw(InputError):
    """Its cause continues a sentence that starts like "the hazard of 'g'"."""


def is_open(span: Span) -> bool:
    """Whether a parameter without a value, or a general law, is left in it."""
    return any(has_variables(replace(part, T, _NO_SYMBOL)) for part in span)


@contextmanager
def as_far_as_known(*spans: Span) -> Iterator[None]:
    """A check that open spans leave undecided waits until they have values."""
    try:
        yield
    except UnsupportedError:
        if not any(map(is_open, spans)):
            raise


def shown(value: Expr) -> str:
    if has_variables(value) or is_infinite(value):
        return plain(value)
    return evaluate(value, DIGITS_SHOWN).text(DIGITS_SHOWN)


def shown_beside(value: Expr, other: Expr) -> str:
    """With enough digits to tell it from the other."""
    if shown(value) != shown(other):
        return shown(value)
    return evaluate(value, AGREEING_DIGITS).text(AGREEING_DIGITS)


def differs(value: Expr, expected: Expr) -> bool:
    """Whether they are seen to differ. Symbols without values may be such that they do not."""
    if is_infinite(value) or is_infinite(expected):
        return value is not expected
    gap = value - expected
    if has_variables(gap):
        return sign_of(gap) in (-1, 1)
    tolerance = 10.0**-AGREEING_DIGITS
    enclosure = evaluate(gap, 5, lambda ball: not ball.contains(0) or abs(ball) < tolerance).ball
    return not enclosure.contains(0)


def require_smooth(span: Span) -> None:
    """No denominator may vanish inside it, and nothing under a root or a logarithm be negative."""
    if mentions(span.formula, INF):
        raise NoLaw(f"is infinite from t = {shown(span.start)}")
    if is_open(span):
        return
    times = Interval(T, span.start, span.end)
    for node in postorder([span.formula]):
        argument, may_be_negative = _restricted_argument(node)
        if argument is None or not mentions(argument, T):
            continue
        sign = times.strict_sign(argument)
        if sign == 1 or (sign == -1 and may_be_negative):
            continue
        below, above = (times.point_with_sign(argument, side) for side in (-1, 1))
        if below and not may_be_negative:
            raise NoLaw(f"has no real value at t = {shown(below)}, where {plain(argument)} is negative")
        if below and above:
            ends = " and ".join(map(shown, sorted((below, above), key=lambda x: float(evaluate(x)))))
            raise NoLaw(f"divides by {plain(argument)}, which is 0 between t = {ends}")
        raise UnsupportedError(f"symrel cannot tell whether {plain(argument)} is 0 at some time")


def _restricted_argument(node: Expr) -> tuple[Expr | None, bool]:
    """What must not be 0 for the node to be smooth, and whether that may be negative."""
    if isinstance(node, Call) and node.name in ("log", "Gamma", "upper_gamma"):
        return node.args[-1], False
    if not isinstance(node, Pow):
        return None, True
    whole = node.exponent.integer if isinstance(node.exponent, Num) else None
    return (node.base if whole is None or whole < 0 else None), whole is not None


def require_nonnegative(span: Span, fault: str) -> None:
    """`fault` says what a negative value means, as "is negative" or "rises" does."""
    if is_open(span):
        if sign_of(span.formula) == -1:
            raise NoLaw(f"{fault} from t = {shown(span.start)}")
        return
    times = Interval(T, span.start, span.end)
    if times.is_nonnegative(span.formula):
        return
    if point := times.point_with_sign(span.formula, -1):
        raise NoLaw(f"{fault} at t = {shown(point)}")
    raise UnsupportedError(f"symrel cannot tell whether the formula {fault} at some time")


def require_continuous(earlier: Span, later: Span) -> None:
    before, after = value_at_end(earlier), value_at_start(later)
    if differs(before, after):
        raise NoLaw(
            f"jumps from {shown_beside(before, after)} to {shown_beside(after, before)} at"
            f" t = {shown(later.start)}; a typed law must be continuous, and a fixed time is written det(d)"
        )


def require_finite_start(span: Span) -> None:
    if not has_finite_start(span):
        raise NoLaw(f"has an infinite integral just after t = {shown(span.start)}")
