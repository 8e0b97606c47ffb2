"""Taking the limits of an asymptotic claim, which says that formula / measure tends to 1.

Where both tend to the same number other than 0, it says so of what is left over.
"""

from contextlib import suppress

from symrel.algebra.analysis.asymptotics import exponential_limit, infinite_like, leading_order, limit_of
from symrel.algebra.analysis.growth import limit_by_growth
from symrel.algebra.analysis.poles import require_nonzero
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import ONE, ZERO, Expr, Num, Sym, is_infinite
from symrel.algebra.expr.walk import substitute, symbols_of
from symrel.errors import UnsupportedError
from symrel.evaluation.approaches import approach
from symrel.models.formula import Formula
from symrel.study.following import ties_kept
from symrel.study.varying import require_effect, require_limits, signs_after
from symrel.verify.scope.point import Point
from symrel.verify.scope.question import Question

SMALL = Sym("small quantity")  # it tends to 0 from above


def limit_of_ratio(question: Question, point: Point) -> Expr:
    """The limit of formula / measure, from the leading term of each.

    All that moves is written in one small quantity e: as end + pace * e, as end - pace * e at the
    top of its range, or as pace / e on the way to infinity. Each side is then c e^k to leading order,
    and the orders k are compared. A number other than 0 to which both tend is first taken from both,
    unless the formula is just that number.

    A unit that fails at rate a and is repaired at rate b is down for a share a/(a + b) of the time:

    >>> from symrel import Model
    >>> unit = {"parameters": {"a": 1, "b": 4}, "transitions": ["0 -> 1: a", "1 -> 0: b"], "up": [0]}
    >>> claim = {"of": "unavailability", "asymptotic": "a -> 0", "formula": "3*a/b"}
    >>> Model(unit, claims=[claim]).verify()[0].detail.partition(", not")[0]
    "at the file's values, the ratio of the formula to the measure tends to 3"
    """
    _require_consistent_limits(question, point)
    claimed = _near_limit(question, point, question.formula)
    derived = _near_limit(question, point, question.claim.of)
    try:
        shared = _shared_limit(claimed, derived)
    except UnsupportedError:
        if (ratio := _ratio_by_growth(claimed, derived)) is not None:
            return ratio
        # Unless the sides are equal, or seen to vanish or grow, a ratio of 1 may only be a shared limit.
        ratio = _ratio_in_the_limit(claimed, derived)
        is_telling = exponential_limit(derived, SMALL) is not None or is_zero(claimed - derived)
        if is_telling or not is_zero(ratio - 1):
            return ratio
        raise
    if shared is None:
        return _ratio_in_the_limit(claimed, derived)
    if is_zero(claimed - shared):
        return ONE
    return _ratio_in_the_limit(claimed - shared, derived - shared)


def shared_limit(question: Question, point: Point) -> Expr | None:
    """The number other than 0 to which both sides are seen to tend, if there is one."""
    with suppress(UnsupportedError):
        sides = (question.formula, question.claim.of)
        return _shared_limit(*(_near_limit(question, point, side) for side in sides))
    return None


def leading(question: Question, point: Point, formula: Formula) -> tuple[Expr, Num]:
    """The coefficient and the order of the formula's leading term in `SMALL`."""
    return leading_order(_near_limit(question, point, formula), SMALL)


def _shared_limit(claimed: Expr, derived: Expr) -> Expr | None:
    terms = [leading_order(side, SMALL) for side in (claimed, derived)]
    if any(order is not ZERO or coefficient is ZERO for coefficient, order in terms):
        return None
    gap = terms[0].coefficient - terms[1].coefficient
    if is_zero(gap):
        return terms[0].coefficient
    require_nonzero(gap)  # or else equal limits could pass for a ratio of 1
    return None


def _ratio_by_growth(claimed: Expr, derived: Expr) -> Expr | None:
    """For sides with symbolic powers, logarithms or tails, if both have a limit."""
    first, second = (limit_by_growth(side, SMALL, ZERO) for side in (claimed, derived))
    if first is None or second is None:
        return None
    if not (is_infinite(first) or is_infinite(second) or is_zero(first)):
        if not is_zero(first - second):
            require_nonzero(first - second)
        elif is_zero(claimed - first):
            return ONE
        else:
            claimed, derived = claimed - first, derived - first
    return limit_by_growth(claimed / derived, SMALL, ZERO)


def _ratio_in_the_limit(claimed: Expr, derived: Expr) -> Expr:
    try:
        return _limit_of_quotient(leading_order(claimed, SMALL), leading_order(derived, SMALL))
    except UnsupportedError:
        # Each side may decay exponentially, and their ratio still have a limit.
        ratio = claimed / derived
    limit = exponential_limit(ratio, SMALL) or limit_by_growth(ratio, SMALL, ZERO)
    return _limit_of_quotient(leading_order(ratio, SMALL), (ONE, ZERO)) if limit is None else limit


def _limit_of_quotient(numerator: tuple[Expr, Num], denominator: tuple[Expr, Num]) -> Expr:
    """Of two leading terms. Two sides that are both 0 count as equal."""
    top, top_order = numerator
    bottom, bottom_order = denominator
    if top is ZERO:
        return ONE if bottom is ZERO else ZERO
    if bottom is ZERO:
        return infinite_like(top)
    if top_order is bottom_order:
        return top / bottom
    return ZERO if top_order.value > bottom_order.value else infinite_like(top / bottom)


def _approaches(question: Question, point: Point) -> dict[str, Expr]:
    """Each name that moves by itself, in terms of `SMALL`."""
    study = point.study
    ends = {name: study.value(limit) for name, limit in question.limits.ends.items()}
    return {name: approach(study.constants, name, ends, SMALL, point.paces.get(name, ONE)) for name in ends}


def _near_limit(question: Question, point: Point, formula: Formula) -> Expr:
    """The formula in terms of `SMALL`. It is refused if the levels change their order on the way."""
    study, approaches = point.study, _approaches(question, point)
    staying = {name: value for name, value in point.variables.items() if name not in approaches}
    require_limits(study, formula.expr, {})
    result = study.result(formula)
    value = study.at(result.value, staying)
    signs_after(study.constants, result.conditions.signs, approaches, SMALL)
    return substitute(value, approaches)


def _require_consistent_limits(question: Question, point: Point) -> None:
    """Refuse limits that contradict the way in which the parameters are written in one another."""
    study, claim, limits = point.study, question.claim, question.limits
    approaches = _approaches(question, point)
    named = question.document.parameters_behind(question.formula.expr, claim.of.expr)
    for name, limit in claim.asymptotic:
        if name in approaches:
            left_behind = limits.beneath.get(name, set()) & named
            if left_behind:
                raise UnsupportedError(
                    f"'{name}' is written in terms of '{min(left_behind)}': give the limit of that"
                )
        else:
            following = substitute(study.constants.parameter(name), approaches)
            if limit_of(following, SMALL, ZERO) is not study.value(limit):
                raise UnsupportedError(f"'{name}' follows the other limits, and not to {limit.text}")
    idle = limits.parameters - {*symbols_of(study.value(claim.of))}
    require_effect(study, claim.of.expr, {}, idle)
    for side in (claim.of, question.formula):
        ties_kept(study, side.expr, {}, limits.parameters)
