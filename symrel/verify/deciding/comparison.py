"""Comparing the two sides of a claim at points. This can refute a formula, but never prove one."""

from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from flint import arb

from symrel.algebra.expr.graph import ONE, ZERO, Expr, Pow, is_infinite
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import postorder
from symrel.algebra.numeric.numbers import evaluate, sign_of
from symrel.algebra.numeric.values import Value
from symrel.errors import UndefinedError, UnsupportedError
from symrel.verify.deciding.asymptotic import limit_of_ratio, shared_limit
from symrel.verify.deciding.findings import DIGITS, Finding, Witness, shown_apart
from symrel.verify.scope.finiteness import is_for_finite_values
from symrel.verify.scope.point import Point
from symrel.verify.scope.question import Question
from symrel.verify.scope.sampling import sample_points

WORKING_DIGITS = DIGITS + 15
TIGHT_BITS = 3.4 * DIGITS + 30  # a digit is a little under 3.4 bits
NEGLIGIBLE_EXPONENT = -6 * DIGITS  # a ball around 0 has no relative accuracy, so it must be this small
ESTIMATE_MARGIN = 100  # an estimated radius is no bound, so a difference must be this many times as large
TRIES_PER_POINT = 4  # for each point that is wanted, since some give no value or too few digits
OBVIOUS_GAP = 1e-5  # it shows within six digits, so no better witness is looked for


class Sides(NamedTuple):
    derived: Expr
    claimed: Expr


class Comparison(NamedTuple):
    differing: list[Witness]
    agreeing: list[Witness]  # to `DIGITS` digits


def sides_at(question: Question, point: Point) -> Sides:
    """What the claim says are equal: measure and formula, or the limit of their ratio and 1."""
    if question.claim.asymptotic:
        return Sides(limit_of_ratio(question, point), ONE)
    return Sides(point.value(question.claim.of), point.value(question.formula))


def sides_in_symbols(question: Question, generic: Point) -> Sides:
    """Refused if they have a value for only some of the parameters, as a power of 0 does."""
    with suppress(UndefinedError):
        sides = sides_at(question, generic)
        if not any(map(_is_doubtful_power, postorder(sides))):
            return sides
    raise UnsupportedError("a side has no value in symbols")


def _is_doubtful_power(node: Expr) -> bool:
    return isinstance(node, Pow) and node.base is ZERO and sign_of(node.exponent) != 1


def witness_of(point: Point, sides: Sides) -> Witness:
    return Witness(point, value_of(sides.derived), value_of(sides.claimed))


def value_of(expr: Expr) -> Value:
    """To more than `DIGITS` digits, where they can be had."""
    return evaluate(expr, WORKING_DIGITS, _is_tight)


def _is_tight(ball: arb) -> bool:
    return ball.rel_accuracy_bits() > TIGHT_BITS or abs(ball) < arb(10) ** NEGLIGIBLE_EXPONENT


def _is_well_known(value: Value) -> bool:
    return value.exact is not None or not value.ball.is_finite() or _is_tight(value.ball)


def differ(derived: Value, claimed: Value) -> bool:
    """True only if they certainly do: as fractions, or as balls that lie apart.

    >>> from symrel.algebra.expr.graph import exp
    >>> e = exp(ONE)
    >>> differ(value_of(e), value_of(e + ONE / 10**45))
    True
    >>> differ(value_of((e + 1) * (e - 1)), value_of(e**2 - 1))
    False
    """
    if derived.exact is not None and claimed.exact is not None:
        return derived.exact != claimed.exact
    left, right = derived.ball, claimed.ball
    if not left.is_finite() or not right.is_finite():
        return left.mid() != right.mid()
    is_estimated = derived.estimated or claimed.estimated
    margin = ESTIMATE_MARGIN * (left.rad() + right.rad()) if is_estimated else 0
    return not left.overlaps(right) and abs(left.mid() - right.mid()) > margin


def compare_at_points(question: Question, count: int, skip: int = 0) -> Comparison:
    """Look for a counterexample among `count` sample points, after the first `skip`.

    Both sides are enclosed in ball arithmetic, so one point at which they differ refutes the claim.
    A point does not count if a side has no value there, or is known too roughly to tell.

    >>> from symrel.loading.opening import open_model
    >>> document = open_model("raid-5")
    >>> right = Question.asked_by(document, document.read_claims()[0])
    >>> [len(points) for points in compare_at_points(right, 3)]
    [0, 3]
    >>> from symrel.models.formula import Formula
    >>> doubled = right.but(formula=Formula(2 * right.formula.expr, ""))
    >>> [witness] = compare_at_points(doubled, 3).differing
    >>> witness.claimed.exact / witness.derived.exact
    2
    """
    found = Comparison([], [])
    failure = None
    for point in islice(sample_points(question), skip, skip + TRIES_PER_POINT * count):
        try:
            compare_at(question, point, found)
        except UndefinedError as error:
            failure = error
            continue
        is_obvious = any(witness.gap > OBVIOUS_GAP for witness in found.differing)
        if is_obvious or len(found.differing) + len(found.agreeing) >= count:
            break
    if failure and not found.differing and not found.agreeing:
        raise UnsupportedError(f"one side has no value at any point that was tried: {failure.cause}")
    return found


def compare_at(question: Question, point: Point, found: Comparison) -> None:
    """Add the point to those found, unless a side is known too roughly to tell, or it is not meant."""
    sides = sides_at(question, point)
    if is_infinite(sides.derived) and point.chosen and is_for_finite_values(question):
        return
    witness = witness_of(point, sides)
    if differ(witness.derived, witness.claimed):
        found.differing.append(witness)
    elif _is_well_known(witness.derived) and _is_well_known(witness.claimed):
        found.agreeing.append(witness)


def refutation(question: Question, differing: list[Witness]) -> Finding:
    """By the witness with the widest gap."""
    witness = max(differing, key=lambda witness: witness.gap)
    derived, claimed = shown_apart(witness.derived, witness.claimed)
    where = witness.point.where(question.claim.of, question.formula)
    if question.claim.asymptotic:
        where += witness.point.paces_text()
        limit = shared_limit(question, witness.point)
        ratio = "the ratio of the formula to the measure"
        if limit is not None:
            ratio = f"both sides tend to `{plain(limit)}`, but the ratio of what is left over"
        detail = f"{where}, {ratio} tends to `{derived}`, not to 1"
    else:
        detail = f"{where}, the formula gives `{claimed}` and the measure is `{derived}`"
    return Finding("refuted", detail, witness)
