"""Deciding a formula piece by piece. Points in one piece say nothing about another."""

from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from symrel.algebra.analysis.pieces import Piece, hidden_breaks, pieces_of
from symrel.algebra.expr.graph import ZERO, Call, Cases, Expr, Num, Pow, Ref, Sym, is_infinite
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import postorder
from symrel.algebra.numeric.numbers import has_variables
from symrel.algebra.rational.budget import TooLarge
from symrel.errors import SymrelError, UnsupportedError
from symrel.evaluation.ordering import RELATIONS
from symrel.evaluation.result import Sign
from symrel.verify.deciding.comparison import Comparison, Sides, compare_at, refutation, sides_at
from symrel.verify.deciding.findings import DIGITS, Finding
from symrel.verify.deciding.proof import is_identity
from symrel.verify.scope.aiming import Aim
from symrel.verify.scope.finiteness import finite_signs
from symrel.verify.scope.point import Point
from symrel.verify.scope.question import Question
from symrel.verify.scope.sampling import range_signs, sample_points

MOST_PIECES = 200
POINTS_TO_AGREE = 10  # in each piece that has no proof
MOST_POINTS = 30  # that are tried in one piece
FEW_POINTS = 4
LONGEST_TEST_SHOWN = 60  # characters


class Cover(NamedTuple):
    points: list[Point]
    is_complete: bool  # whether every piece has some


class _Unproved(NamedTuple):
    piece: Piece
    breaks: list[Expr]  # inside it


def decide_by_pieces(question: Question, generic: Sides) -> Finding | None:
    """None if both sides are analytic throughout, so that random points can confirm the formula.

    Each piece is proved, or else tried at points that are aimed at it. One that can be neither
    proved, nor shown to be empty, nor tried throughout leaves the claim undecided.

    >>> from symrel import Model
    >>> unit = {"parameters": {"a": 1}, "transitions": ["0 -> 1: a"], "up": [0]}
    >>> formulas = ["min(1/a, 10^6)", "min(1/a, 5) + max(1/a, 5) - 5"]
    >>> claims = [{"of": "mttf", "formula": formula} for formula in formulas]
    >>> [found.verdict for found in Model(unit, claims=claims).verify()]
    ['refuted', 'proved']
    """
    difference = _difference(generic)
    if _is_analytic(difference):
        return None
    finite = finite_signs(question, generic.derived)
    domain = [*_domain(question), *finite]
    pieces = list(islice(pieces_of(difference, domain), MOST_PIECES + 1))
    unproved = [
        _Unproved(piece, [] if piece.value is None else hidden_breaks(piece.value, [*domain, *piece.signs]))
        for piece in pieces
        if not _is_proved(piece, domain)
    ]
    finding = _by_points(question, unproved, domain, generic) if unproved else None
    if finding is not None and not finding.holds:
        return finding
    if not pieces or len(pieces) > MOST_PIECES:
        return Finding("undecided", "there is no proof, and the two sides have too many pieces to try")
    what = "the ratio tends to 1" if question.claim.asymptotic else "an exact identity"
    finding = finding or Finding("proved", f"{what} {question.scope_text()}")
    if not finite:
        return finding
    relations = " and ".join(f"{_shown(test)} {RELATIONS[sign]} 0" for test, sign in finite)
    return replace(finding, detail=f"{finding.detail}, where the measure is finite: {relations}")


def refutation_on_a_border(question: Question, generic: Sides) -> Finding | None:
    """Where a formula has a case of its own for the end of a range, such as t = 0, which proofs leave out."""
    tests = [node.test for node in postorder([generic.claimed]) if isinstance(node, Cases)]
    if not tests:
        return None
    aim, found = Aim(question), Comparison([], [])
    for test in dict.fromkeys(tests):
        for point in islice(aim.points([(test, 0)]), FEW_POINTS):
            with suppress(SymrelError):
                compare_at(question, point, found)
    return refutation(question, found.differing) if found.differing else None


def points_in_pieces(question: Question) -> Cover:
    """For a method that goes by points alone, a few in each piece. There are none if there is only one."""
    try:
        sides = sides_at(question, question.generic_point())
        difference = _difference(sides)
        if _is_analytic(difference):
            return Cover([], is_complete=True)
        domain, aim = _domain(question), Aim(question)
        pieces = list(islice(pieces_of(difference, domain), MOST_PIECES + 1))
        points, is_complete = [], len(pieces) <= MOST_PIECES
        for signs, value in pieces:
            breaks = [] if value is None else hidden_breaks(value, [*domain, *signs])
            found = list(islice(aim.points([*domain, *signs], breaks), MOST_POINTS if breaks else FEW_POINTS))
            points += found
            is_complete = is_complete and bool(found) and not breaks
    except (TooLarge, UnsupportedError):
        return Cover([], is_complete=not may_have_pieces(question))
    return Cover(points, is_complete)


def has_switch(question: Question, with_roots: bool = False) -> bool:
    """Whether the formula itself chooses between branches, there or in a definition that it uses.

    A root may do so too, as sqrt(x^2) does.
    """
    document, expr = question.document, question.formula.expr
    used = document.names_behind(expr)
    bodies = [definition.body.expr for name, definition in document.definitions.items() if name in used]
    if with_roots and any(map(_is_root, postorder([expr, *bodies]))):
        return True
    return any(map(chooses, [expr, *bodies]))


def _is_root(node: Expr) -> bool:
    return isinstance(node, Pow) and not (
        isinstance(node.exponent, Num) and node.exponent.integer is not None
    )


def chooses(expr: Expr) -> bool:
    """Whether it has min, max or cases in it, as typed or as derived."""
    return any(
        isinstance(node, Cases) or (isinstance(node, Call | Ref) and node.name in ("min", "max", "cases"))
        for node in postorder([expr])
    )


def may_have_pieces(question: Question) -> bool:
    """Without the measure in symbols: judged by the formula, and by the measure at a point's parameters."""
    point = next(sample_points(question), None)
    with suppress(TooLarge, UnsupportedError):
        if point is not None:
            study = point.study
            measure = study.at(study.value(question.claim.of), question.fixed_variables(study))
            return not all(map(_is_analytic, (measure, question.generic_point().value(question.formula))))
    return True


def _is_analytic(expr: Expr) -> bool:
    return list(islice(pieces_of(expr), 2)) == [Piece((), expr)] and not hidden_breaks(expr)


def _domain(question: Question) -> list[Sign]:
    return [*range_signs(question), *question.region.signs.items()]


def _difference(sides: Sides) -> Expr:
    """An infinite side would swallow the pieces of the other, so a symbol stands in for it."""
    derived, claimed = (Sym(f"side {i}") if is_infinite(side) else side for i, side in enumerate(sides))
    return derived - claimed


def _is_proved(piece: Piece, domain: list[Sign]) -> bool:
    with suppress(TooLarge, SymrelError):
        return piece.value is not None and is_identity(piece.value, ZERO, [*domain, *piece.signs])
    return False


def _by_points(question: Question, unproved: list[_Unproved], domain: list[Sign], generic: Sides) -> Finding:
    aim = Aim(question)
    # To move along these also gives a narrow piece points that differ in its other symbols.
    symbols = [node for node in postorder(generic) if isinstance(node, Sym)]
    doubt = None
    for piece, breaks in unproved:
        found = _compared(question, aim, [*domain, *piece.signs], [*breaks, *symbols], bool(breaks))
        if found.differing:
            return refutation(question, found.differing)
        is_one_point = piece.value is not None and not has_variables(piece.value)
        if breaks:
            doubt = doubt or f"the pieces that begin at the zeros of {_shown(breaks[0])} cannot all be tried"
        elif piece.value is None or _telling(found) < (1 if is_one_point else POINTS_TO_AGREE):
            doubt = doubt or f"too few points could be tried {_where(piece)}"
    if doubt:
        return Finding("undecided", f"there is no proof, and {doubt}")
    return Finding("agrees", f"no exact test applies; it matches to {DIGITS} digits at points in every piece")


def _compared(
    question: Question, aim: Aim, signs: list[Sign], breaks: list[Expr], in_full: bool
) -> Comparison:
    found = Comparison([], [])
    for point in islice(aim.points(signs, breaks), MOST_POINTS):
        with suppress(SymrelError):  # a point may be out of reach, or have no value
            compare_at(question, point, found)
        if found.differing or (_telling(found) >= POINTS_TO_AGREE and not in_full):
            break
    return found


def _telling(found: Comparison) -> int:
    """How many points agree in their digits. In a far piece, two sides may both be too small to have any."""
    values = (witness.derived for witness in found.agreeing)
    return sum(value.exact is not None or not value.ball.contains(0) for value in values)


def _where(piece: Piece) -> str:
    relations = [f"{_shown(test)} {RELATIONS[sign]} 0" for test, sign in piece.signs if has_variables(test)]
    return f"where {' and '.join(dict.fromkeys(relations))}" if relations else f"to {DIGITS} digits"


def _shown(test: Expr) -> str:
    text = plain(test)
    return f"`{text}`" if len(text) <= LONGEST_TEST_SHOWN else "a long expression"
