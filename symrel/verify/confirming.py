"""No verdict is given on one route alone: the second recomputes both sides at one point."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from flint import arb

from symrel.algebra.expr.graph import ZERO
from symrel.algebra.numeric.numbers import evaluate
from symrel.crosscheck.asymptotics import Approach, asymptotic_error
from symrel.crosscheck.opinion import Opinion
from symrel.errors import SymrelError
from symrel.models.formula import Formula
from symrel.models.names import VARIABLES
from symrel.study.second_route import SecondRoute
from symrel.verify.deciding.comparison import differ
from symrel.verify.deciding.findings import Finding
from symrel.verify.scope.point import Point
from symrel.verify.scope.question import Question
from symrel.verify.scope.sampling import sample_points

DIGITS = 20
MOST_POINTS = 3  # one time may lie beside a kink, or be too long, where another does not
MOST_SAMPLES = 8
FAULT = "This is a fault in symrel and not in the claim"


def confirmed(question: Question, finding: Finding) -> Finding:
    """The finding as it is, unless the routes differ. Then it is undecided, and says so."""
    if finding.verdict == "undecided":
        return finding
    for point in _points(question, finding):
        try:
            opinion = (
                _on_limit(question, finding, point)
                if question.claim.asymptotic
                else _on_sides(question, finding, point)
            )
        except SymrelError:
            continue  # the first route has no value at this point
        if opinion.confirms:
            return replace(finding, cross_checked=True)
        if opinion.confirms is False:
            where = point.where(*_sides(question))
            detail = f"the two routes differ {where}: {opinion.text}. {FAULT}"
            return Finding("undecided", detail)
    return finding


def _sides(question: Question) -> list[Formula]:
    """A printed figure is a number as it stands."""
    claim = question.claim
    return [claim.of, claim.formula] if claim.formula else [claim.of]


def _points(question: Question, finding: Finding) -> Iterator[Point]:
    is_in_time = "t" in question.document.names_behind(*(side.expr for side in _sides(question)))
    if finding.witness is not None:
        yield finding.witness.point
        if is_in_time and question.claim.formula and not question.claim.asymptotic:
            yield from _earlier_points(question, finding.witness.point)[: MOST_POINTS - 1]
    elif question.claim.formula is None:
        for figure in question.claim.figures[::-1][:MOST_POINTS]:  # a table's first row is often trivial
            pins = {name: value for name, value in figure.point.items() if name not in VARIABLES}
            study = question.study(pins)
            variables = {
                name: study.value(value) for name, value in figure.point.items() if name in VARIABLES
            }
            yield Point(study, {**question.fixed_variables(study), **variables}, pins)
    else:
        yield from islice(sample_points(question), MOST_POINTS if is_in_time else 1)


def _earlier_points(question: Question, latest: Point) -> list[Point]:
    """The latest first. The point of a refutation may lie far out in a tail, beyond floating point."""

    def time_of(point: Point) -> float:
        return float(evaluate(point.variables.get("t", ZERO), digits=3))

    samples = islice(sample_points(question), MOST_SAMPLES)
    earlier = [point for point in samples if 10 * time_of(point) < time_of(latest)]
    return sorted(earlier, key=time_of, reverse=True)


def _on_sides(question: Question, finding: Finding, point: Point) -> Opinion:
    route = SecondRoute(point.study, point.variables)
    witness = finding.witness if finding.witness and finding.witness.point is point else None
    values = []
    for side, name in zip(_sides(question), ("measure", "formula"), strict=False):
        values.append(
            witness.derived if witness and name == "measure" else evaluate(point.value(side), DIGITS)
        )
        opinion = route.opinion(side, values[-1])
        if opinion.confirms is None:
            return opinion
        if not opinion.confirms:
            return Opinion(
                False, f"the {name} is `{values[-1].text(12)}`, but `{opinion.text}` by plain numerics"
            )
    if finding.verdict == "proved" and len(values) == 2 and differ(*values):
        return Opinion(False, "the two sides are not equal there, though they were found to be one function")
    if finding.witness and not witness and finding.verdict == "refuted" and not differ(*values):
        return Opinion(None, "the two sides do not differ there")
    return Opinion(True, "")


def _on_limit(question: Question, finding: Finding, point: Point) -> Opinion:
    """The plain error of an asymptotic formula must tend to 0 if it is proved, and must not if refuted."""
    approaches = [
        Approach(name, end.expr, point.paces.get(name)) for name, end in question.limits.ends.items()
    ]
    route = SecondRoute(point.study, point.variables)
    claim = question.claim
    vanishes = route.opinion_of(
        lambda values: asymptotic_error(values, claim.of.expr, question.formula.expr, approaches), arb(0)
    )
    if vanishes.confirms is None or (finding.verdict == "agrees" and not vanishes.confirms):
        return Opinion(None, vanishes.text)  # with rounded decimals the error is small, but not 0
    if vanishes.confirms == finding.holds:
        return Opinion(True, "")
    return Opinion(
        False, f"it was found {finding.verdict}, but by plain numerics its error tends to `{vanishes.text}`"
    )
