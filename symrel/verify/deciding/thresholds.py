"""Claims on limits, long-run values and integrals, which can change their form at a threshold.

The hazard of a Weibull law tends to 0, to a constant or to infinity, by the side of 1 on which its shape
lies. Points on one side say nothing about another, and only a result in symbols shows the thresholds.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, pairwise

from symrel.algebra.expr.graph import ONE, Expr, Num, Pow
from symrel.algebra.expr.walk import postorder, symbols_of
from symrel.algebra.rational.budget import TooLarge
from symrel.errors import SymrelError, UnsupportedError
from symrel.evaluation.result import merged
from symrel.measures.measure import Domain
from symrel.models.formula import Formula
from symrel.models.names import INTEGRALS
from symrel.study.study import Study
from symrel.verify.deciding.comparison import Comparison, compare_at, refutation, sides_in_symbols
from symrel.verify.deciding.findings import Finding
from symrel.verify.scope.finiteness import has_open_integral, is_for_finite_values, may_diverge
from symrel.verify.scope.point import Point, short_text
from symrel.verify.scope.question import Question
from symrel.verify.scope.sampling import has_races, needs_quadrature, range_signs, sample_points, study_at

EXPONENTS = (ONE, ONE / 2, Num(2))
MOST_POINTS = 16
NO_THRESHOLDS = (
    "there is no proof: a limit, a long-run value or an integral may change its form with the parameters,"
    " and symrel cannot derive this one in symbols. It matches at the points that were tried"
)

Change = tuple[str, Expr]  # a parameter and its new value


def across_thresholds(question: Question, finding: Finding) -> Finding:
    """`finding` says that the formula agrees at points. Try to refute it further off, or say how far it goes.

    >>> from symrel import Model
    >>> unit = {"parameters": {"b": 4}, "clocks": {"f": "weibull(b, 1)"}, "transitions": ["0 -> 1: f"]}
    >>> claim = {"of": "1/hazard", "formula": "0", "for_all": ["b"]}
    >>> Model(unit, up=[0], claims=[claim]).verify()[0].detail.partition(" (")[0]
    'at b = 1, the formula gives 0 and the measure is 1'
    """
    generic = question.generic_point().study
    free = [name for name in generic.constants.symbols() if name not in question.limits.parameters]
    base = next(sample_points(question), None) if free else None
    if base is None:
        return finding
    exponents = _exponents(generic)
    has_threshold = _may_have_threshold(question, base)
    is_refused = (has_threshold or bool(exponents)) and _is_refused_in_symbols(question)
    if has_threshold or is_refused:  # an exponent also decides whether a hazard starts at 0 or at infinity
        changes = [(name, value) for value in EXPONENTS for name in free if name in exponents]
        changes += _other_orders(base, free) if is_refused else []
        found = Comparison([], [])
        for point in islice(_points(question, base, changes), MOST_POINTS):
            with suppress(SymrelError):
                compare_at(question, point, found)
            if found.differing:
                return refutation(question, found.differing)
        if is_refused:
            return Finding("undecided", NO_THRESHOLDS)
    caveats = ["from a narrow range of the parameters"] if needs_quadrature(generic) else []
    if has_threshold and is_for_finite_values(question):
        caveats.append("only where the measure is finite and symrel can work it out")
    elif caveats or has_races(question, generic):
        caveats.append("only where symrel can work out the measure")
    return replace(finding, detail=", ".join([finding.detail, *caveats]))


def without_thresholds(question: Question, finding: Finding) -> Finding:
    """For a formula with rounded decimals, which an exact comparison further off would not judge fairly."""
    base = next(sample_points(question), None) if question.symbolic else None
    if base and _may_have_threshold(question, base) and _is_refused_in_symbols(question):
        return Finding("undecided", NO_THRESHOLDS)
    return finding


def _may_have_threshold(question: Question, point: Point) -> bool:
    """Whether a side has a limit, or a long-run value or an integral that may diverge."""
    sides = (question.claim.of, question.formula)
    document = question.document
    names = document.names_behind(*(side.expr for side in sides)) - document.vocabulary.names
    if question.claim.asymptotic or not names.isdisjoint(("limit", "leading", *INTEGRALS)):
        return True
    with suppress(SymrelError):
        results = [point.study.resolver.result(side) for side in sides]
        conditions = merged(*(result.conditions for result in results))
        has_transform = any(query.domain is Domain.LAPLACE for query in conditions.queries)
        if conditions.has_limit and not has_transform:
            return True
        values = (result.value for result in results)
        is_endless = conditions.long_runs or conditions.has_limit or has_open_integral(*values)
        return bool(is_endless) and may_diverge(question)
    return may_diverge(question)


def _is_refused_in_symbols(question: Question) -> bool:
    """For want of a method. A result that is merely too large is a fraction, which has no threshold."""
    try:
        sides_in_symbols(question, question.generic_point())
    except TooLarge:
        return may_diverge(question)
    except UnsupportedError:
        return True
    return False


def _exponents(generic: Study) -> set[str]:
    """The parameters in the exponents of the laws and the rates."""
    laws = [generic.constants.clock(name).law for name in generic.document.clocks]
    formulas = [move.weight for process in generic.solver.processes.values() for move in process.moves]
    for law in laws:
        with suppress(UnsupportedError):
            formulas += [piece.density for piece in law.pieces]
    return set(symbols_of(*(node.exponent for node in postorder(formulas) if isinstance(node, Pow))))


def _other_orders(base: Point, free: list[str]) -> list[Change]:
    """Each parameter passes the one above it and the one below, and then all the others."""
    values = {name: base.study.constants.at_values.parameter(name) for name in free}
    sizes = {name: value.value for name, value in values.items() if isinstance(value, Num)}
    rising = sorted((name for name in sizes if sizes[name] > 0), key=sizes.__getitem__)
    pairs = [*pairwise(rising), *((name, rising[-1]) for name in rising[:-2])]
    return [change for low, high in pairs for change in ((low, 2 * values[high]), (high, values[low] / 2))]


def _points(question: Question, base: Point, changes: list[Change]) -> Iterator[Point]:
    """Those that are in the scope of the claim."""
    ranges = range_signs(question)
    for name, value in dict.fromkeys(changes):
        chosen = {**base.chosen, name: Formula(value, short_text(value))}
        study = study_at(question, chosen)
        if study is not None and study.constants.keeps(ranges):
            yield replace(base, study=study, chosen=chosen)
