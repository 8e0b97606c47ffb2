"""The search for the smallest edit after which a claim holds."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from flint import acb, ctx

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, postorder, printed_size
from symrel.algebra.numeric.balls import ball
from symrel.models.document import Document
from symrel.models.formula import Formula
from symrel.models.scopes import bound_variable
from symrel.verify.diagnosis.edits.neatness import is_as_neat
from symrel.verify.diagnosis.edits.places import Edit, places_in
from symrel.verify.diagnosis.edits.sieve import RELATIVE_TOLERANCE, Sieve
from symrel.verify.diagnosis.edits.slips import Names, slips_undone
from symrel.verify.diagnosis.edits.solved import solved_edits
from symrel.verify.diagnosis.guesses import CANNOT_TELL, is_proved_as_printed
from symrel.verify.scope.point import Point
from symrel.verify.scope.question import Question
from symrel.verify.scope.sampling import ATTEMPTS_AT_FILE_VALUES, sample_points

BITS = 300
BITS_BY_QUADRATURE, TOLERANCE_BY_QUADRATURE = 80, 1e-15
MOST_INTEGRALS = 24  # that are worked out for guesses
MOST_PLACES = 600
MOST_CANDIDATES = 6  # each costs a whole decision


def smallest_edit(question: Question) -> Edit | None:
    """One change at one place of the formula, after which it is proved with its numbers taken as exact.

    By generate and test. Edits are guessed, the simplest kinds first, and sifted by their value at
    one point. The first few that pass are then decided over the claim's whole scope. A formula
    without names gets no edit, since some edit turns any number into any other.

    >>> from symrel.algebra.expr.graph import Add, Ref
    >>> from symrel.loading.opening import open_model
    >>> document = open_model("raid-5")
    >>> right = Question.asked_by(document, document.read_claims()[0])
    >>> spoilt = right.but(formula=Formula(Add(right.formula.expr, Ref("mu")), ""))
    >>> smallest_edit(spoilt).formula is right.formula.expr
    True
    """
    typed = question.formula.expr
    point = _sifting_point(question) if contains(typed, Ref) else None
    if point is None:
        return None
    by_quadrature = contains(point.value(question.claim.of), Integral, VaryingTransient)
    by_quadrature |= any(map(bound_variable, postorder([typed])))
    tolerance = TOLERANCE_BY_QUADRATURE if by_quadrature else RELATIVE_TOLERANCE
    with ctx.workprec(BITS_BY_QUADRATURE if by_quadrature else BITS):
        sensible = (
            edit for edit in _edits_right_at(point, question, tolerance) if _is_sensible(edit.formula, typed)
        )
        candidates = list(islice(sensible, MOST_CANDIDATES))
    candidates.sort(key=lambda edit: not is_as_neat(edit.formula, typed))
    return next((edit for edit in candidates if is_proved_as_printed(edit.formula, question)), None)


def _is_sensible(edited: Expr, typed: Expr) -> bool:
    """An edit may not add what only cancels or rescales something that is there."""
    return is_as_neat(edited, typed) or printed_size(edited) <= printed_size(typed)


def _sifting_point(question: Question) -> Point | None:
    """The file's own values tend to have coincidences, such as equal rates, so they are passed over.

    A claim about those values alone is sifted at its second point, which has the earlier time.
    """
    count = ATTEMPTS_AT_FILE_VALUES + 1 if question.symbolic else 2
    points = list(islice(sample_points(question), count))
    return points[-1] if points else None


def _edits_right_at(point: Point, question: Question, tolerance: float) -> Iterator[Edit]:
    formula, names = question.formula.expr, _names_in(question.document)
    look_up = _ValuesAt(point)
    sieve = Sieve(look_up(question.claim.of.expr), look_up, tolerance)
    places = list(islice(places_in(formula), MOST_PLACES))
    guesses = chain(slips_undone(places, names), solved_edits(formula, places, names.values, sieve))
    return (edit for edit in guesses if sieve.passes(edit.formula))


class _ValuesAt:
    """Not a number where there is none, so that no formula with it passes the sieve."""

    def __init__(self, point: Point) -> None:
        self._point = point
        self._integrals = 0

    def __call__(self, expr: Expr) -> acb:
        self._integrals += bool(bound_variable(expr))
        if not bound_variable(expr) or self._integrals <= MOST_INTEGRALS:
            with suppress(*CANNOT_TELL):
                return ball(self._point.value(Formula(expr, "")))
        return acb("nan")


def _names_in(document: Document) -> Names:
    definitions = document.definitions
    defined_values = [name for name in definitions if not definitions[name].arguments]
    defined_functions = [name for name in definitions if definitions[name].arguments]
    return Names(
        [*document.parameters, *defined_values], [*document.clocks, *defined_functions], [*document.clocks]
    )
