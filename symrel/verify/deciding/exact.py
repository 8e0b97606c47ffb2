"""Deciding a formula in which every number is taken as exact."""

from contextlib import suppress
from typing import NamedTuple

from symrel.algebra.rational.budget import TooLarge
from symrel.errors import UnsupportedError
from symrel.verify.deciding.comparison import Sides, compare_at_points, refutation, sides_at, sides_in_symbols
from symrel.verify.deciding.conditions import with_conditions
from symrel.verify.deciding.findings import DIGITS, FEWEST_DIGITS_SHOWN, Finding, Witness
from symrel.verify.deciding.piecewise import decide_by_pieces, may_have_pieces, refutation_on_a_border
from symrel.verify.deciding.proof import is_identity, tiny_excess
from symrel.verify.deciding.thresholds import across_thresholds
from symrel.verify.scope.point import Point
from symrel.verify.scope.question import Question
from symrel.verify.scope.sampling import sample_points

POINTS_BEFORE_PROOF = 3
POINTS_WITHOUT_PROOF = 20
POINTS_FOR_TINY_EXCESS = 3
FEWEST_POINTS_TO_AGREE = 10


class _Generic(NamedTuple):
    """The two sides, with a symbol for all that the claim ranges over."""

    point: Point
    sides: Sides


def decide_exactly(question: Question) -> Finding:
    """First try to refute the formula at a few points, which is cheap, and then to prove it.

    Without a proof it is tried at more points, and can at best agree. Where a side has pieces, each
    piece is decided by itself.

    >>> from symrel import Model
    >>> unit = {"parameters": {"a": 1, "b": 4}, "transitions": ["0 -> 1: a", "1 -> 0: b"], "up": [0]}
    >>> one = "Gamma(1/4)*Gamma(3/4)/(sqrt(2)*Gamma(1/2)^2)"
    >>> formulas = ["b/(a + b)", "b/(1 + b)", f"{one}*b/(a + b)"]
    >>> claims = [{"of": "availability", "formula": formula} for formula in formulas]
    >>> for found in Model(unit, claims=claims).verify():
    ...     print(f"{found.verdict}: {found.detail.split(' (')[0]}")
    proved: an exact identity for all parameter values
    refuted: at a = 513, b = 0.72, the formula gives 0.418605 and the measure is 0.00140154
    agrees: no exact test applies; it matches to 50 digits at 23 random points
    """
    first = compare_at_points(question, POINTS_BEFORE_PROOF)
    if first.differing:
        return refutation(question, first.differing)
    generic = _generic(question)
    if generic and (on_border := refutation_on_a_border(question, generic.sides)):
        return on_border
    if generic and _is_proved(generic.sides):
        what = "the ratio tends to 1" if question.claim.asymptotic else "an exact identity"
        return with_conditions(question, Finding("proved", f"{what} {question.scope_text()}"), generic.point)
    finding = _by_pieces(question, generic)
    if finding is None or finding.verdict in ("agrees", "undecided"):
        further = compare_at_points(question, POINTS_WITHOUT_PROOF, skip=POINTS_BEFORE_PROOF)
        if further.differing:
            return refutation(question, further.differing)
        agreeing = first.agreeing + further.agreeing
        finding = _refutation_beyond_the_digits(question, agreeing) or finding or _agreement(len(agreeing))
    if finding.verdict == "agrees":
        finding = across_thresholds(question, finding)
    if not finding.holds:
        return finding
    return with_conditions(question, finding, generic.point if generic else next(sample_points(question)))


def _generic(question: Question) -> _Generic | None:
    with suppress(TooLarge, UnsupportedError):
        point = question.generic_point()
        return _Generic(point, sides_in_symbols(question, point))
    return None


def _is_proved(sides: Sides) -> bool:
    with suppress(TooLarge, UnsupportedError):
        return is_identity(*sides)
    return False


def _by_pieces(question: Question, generic: _Generic | None) -> Finding | None:
    """None if there is only one piece."""
    with suppress(TooLarge, UnsupportedError):
        if generic:
            return decide_by_pieces(question, generic.sides)
        if not may_have_pieces(question):
            return None
    return Finding("undecided", "there is no proof, and symrel cannot find the pieces of the two sides")


def _refutation_beyond_the_digits(question: Question, agreeing: list[Witness]) -> Finding | None:
    for witness in agreeing[:POINTS_FOR_TINY_EXCESS]:
        excess = tiny_excess(*sides_at(question, witness.point))
        if excess is not None:
            where = witness.point.where(question.claim.of, question.formula)
            detail = f"{where}, the formula exceeds the measure by `{excess.text(FEWEST_DIGITS_SHOWN)}`"
            return Finding("refuted", detail, witness)
    return None


def _agreement(points: int) -> Finding:
    if points < FEWEST_POINTS_TO_AGREE:
        return Finding(
            "undecided", f"there is no proof, and too few points could be evaluated to {DIGITS} digits"
        )
    return Finding(
        "agrees", f"no exact test applies; it matches to {DIGITS} digits at {points} random points"
    )
