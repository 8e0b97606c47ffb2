"""A formula's result as a paper would show it, and the working behind it."""

from dataclasses import replace

from symrel.algebra.exact.closed_forms import closed_form, is_printable
from symrel.algebra.exact.presentation import expanded, tidy, with_long_parts_named
from symrel.algebra.expr.graph import Expr, Label, Part
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, rewrite
from symrel.errors import located
from symrel.evaluation.derivation import Derivation, Step, Working
from symrel.evaluation.result import Result, merged, noted
from symrel.models.formula import Formula
from symrel.study.study import Study

_NO_CLOSED_FORM = noted("With these rates in time there is no closed form, but eval gives its values.")


def derive(study: Study, formula: Formula, expand: bool = False, with_steps: bool = False) -> Derivation:
    """With `expand` the result is one fraction, and otherwise it may have named parts."""
    with located(formula.location or study.document.location):
        value, conditions = study.result(formula)
        if contains(value, VaryingTransient):
            value, conditions = _without_differential_equations(Result(value, conditions))
        shown = expanded(value) if expand else _readable(study, value)
    steps: list[Step] = []
    if with_steps:
        steps, conditions = working(study, formula)
    approximate = study.solver.approximation is not None
    return Derivation(formula.expr, formula.text, shown, conditions, approximate, tuple(steps))


def _without_differential_equations(result: Result) -> Result:
    from symrel.algebra.analysis.varying_forms import with_integrals_written_out

    result = result.with_value(with_integrals_written_out(result.value))
    return result.given(_NO_CLOSED_FORM) if contains(result.value, VaryingTransient) else result


def _readable(study: Study, value: Expr) -> Expr:
    # The parts of a method that was asked for, or of an approximation's steps, must not be merged.
    keeps_parts = (study.settings.method or study.solver.approximation) and contains(value, Part)
    if not keeps_parts and contains(value, Integral):
        from symrel.algebra.analysis.integration.shortening import with_fewest_integrals

        value = with_fewest_integrals(value)
    shaped = closed_form(value) if keeps_parts else tidy(value)
    return with_long_parts_named(shaped.value if isinstance(shaped, Part) else shaped)


def working(study: Study, formula: Formula) -> Working:
    """The steps behind the measures in a formula, with the conditions of both."""
    with located(formula.location or study.document.location):
        conditions = study.result(formula).conditions
        workings = [study.measures.solver_from(query.start).working(query) for query in conditions.queries]
        steps = [_written_out(step) for each in workings for step in each.steps]
    return Working(list(dict.fromkeys(steps)), merged(conditions, *(each.conditions for each in workings)))


def _written_out(step: Step) -> Step:
    """With closed forms for its functions of time. An equation that would be too long is left out."""
    equations = []
    for equation in step.equations:
        sides = tuple(rewrite(side, _closed_or_named) for side in equation)
        if not any(contains(side, Transient) for side in sides):
            equations.append(sides)
    return replace(step, equations=tuple(equations))


def _closed_or_named(node: Expr) -> Expr:
    if isinstance(node, Transient) and is_printable(node):
        return closed_form(node)
    if isinstance(node, Part) and contains(node, Transient):
        return Label(node.name, *node.shown)
    return node
