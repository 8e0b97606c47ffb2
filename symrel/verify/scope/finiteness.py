"""A formula for a mean or an integral is meant for the values at which that is finite."""

from contextlib import suppress

from symrel.algebra.expr.graph import INF, Cases, Expr, Ref, is_infinite
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.walk import postorder
from symrel.algebra.numeric.numbers import has_variables, sign_of
from symrel.errors import SymrelError
from symrel.evaluation.result import Sign
from symrel.models.names import INTEGRALS
from symrel.study.study import Study
from symrel.verify.scope.question import Question


def may_diverge(question: Question) -> bool:
    """Whether the model has a typed law or a rate in time, or the claim an integral."""
    document, claim = question.document, question.claim
    names = document.names_behind(claim.of.expr, (claim.formula or claim.of).expr) - document.vocabulary.names
    return not names.isdisjoint(INTEGRALS) or _may_have_heavy_tail(question.generic_point().study)


def _may_have_heavy_tail(study: Study) -> bool:
    if any(study.constants.clock(name).law.is_typed for name in study.document.clocks):
        return True
    return any(process.has_varying_rates for process in study.solver.processes.values())


def is_for_finite_values(question: Question) -> bool:
    """Whether the measure is finite at the file's values, and the formula has no cases to say more."""
    if question.claim.asymptotic or not may_diverge(question):
        return False
    document, formula = question.document, question.formula.expr
    if "cases" in document.names_behind(formula) or any(map(_is_choice, postorder([formula]))):
        return False
    with suppress(SymrelError):
        return not is_infinite(question.study().value(question.claim.of))
    return False


def _is_choice(node: Expr) -> bool:
    return isinstance(node, Cases) or (isinstance(node, Ref) and node.name == "cases")


def finite_signs(question: Question, measure: Expr) -> list[Sign]:
    """Those that keep the measure, in symbols, out of its infinite cases, if the claim is meant so."""
    choices = [node for node in postorder([measure]) if isinstance(node, Cases) and INF in node.branches]
    if not choices or not is_for_finite_values(question):
        return []
    constants = question.generic_point().study.constants
    signs = []
    for choice in choices:
        at_values = constants.with_values(choice.test)
        sign = None if has_variables(at_values) else sign_of(at_values)
        if sign and all(is_infinite(choice.branch(other)) for other in (0, -sign)):
            signs.append((choice.test, sign))
    return list(dict.fromkeys(signs))


def has_open_integral(*values: Expr) -> bool:
    """One without a closed form, which has no cases to say where it diverges."""
    return any(isinstance(node, Integral) and is_infinite(node.high) for node in postorder(values))
