"""The right formula in place of a refuted one. It is offered only if its printed text is proved."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from symrel.algebra.analysis.asymptotics import leading_term
from symrel.algebra.exact.presentation import tidy
from symrel.algebra.expr.graph import ZERO, Expr, Inverse, Ref, RootSum, Sym
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, printed_size, symbols_of, without_parts
from symrel.evaluation.settings import Form
from symrel.study.deriving import derive
from symrel.verify.deciding.asymptotic import leading
from symrel.verify.diagnosis.guesses import CANNOT_TELL, is_proved_as_printed, less
from symrel.verify.scope.question import Question

# In names and numbers.
LONGEST_CORRECTION = 400
LONGEST_WRITTEN_OUT = 20_000  # with every named part put in, as it is for the proof


class Correction(NamedTuple):
    """A proved `formula`, or else a `remark` on where to find one, or neither."""

    formula: Expr | None = None
    remark: str | None = None


def right_formula(question: Question) -> Correction:
    """The measure in the claim's scope, or its leading terms if the claim is asymptotic.

    >>> from symrel import Model
    >>> unit = {"parameters": {"a": 1, "b": 4}, "transitions": ["0 -> 1: a", "1 -> 0: b"], "up": [0]}
    >>> claim = {"of": "unavailability", "asymptotic": "a -> 0", "formula": "a^2"}
    >>> Model(unit, claims=[claim]).verify()[0].correction
    'a/b'
    """
    if question.counts:
        return Correction()  # what is derived holds for the file's number of copies alone
    if question.claim.asymptotic:
        return Correction(next((term for term in _leading_terms(question) if _is_fit(term, question)), None))
    point = question.generic_point(Form.READABLE)
    measure = point.study.at(derive(point.study, question.claim.of).result, point.variables)
    if contains(measure, Inverse, VaryingTransient):
        return Correction(remark="symrel finds no closed form of the measure: symrel eval gives its values")
    if contains(measure, RootSum):
        return Correction(remark="the right formula is a sum over roots: symrel derive gives it")
    if not _is_short(measure):
        return Correction(remark="the right formula is long: symrel derive gives it")
    return Correction(measure if is_proved_as_printed(measure, question) else None)


def _is_short(formula: Expr) -> bool:
    if printed_size(formula) > LONGEST_CORRECTION:
        return False
    return printed_size(without_parts(formula)) <= LONGEST_WRITTEN_OUT


def _is_fit(formula: Expr, question: Question) -> bool:
    return _is_short(formula) and is_proved_as_printed(formula, question)


def _leading_terms(question: Question) -> Iterator[Expr]:
    """Candidates, the best first. A constant says little, so the term after it is added if there is one.

    A term names what tends to the limit, and so claims all parameter values even if the claim did not.
    """
    for scope in [question] if question.symbolic else [question, replace(question, symbolic=True)]:
        with suppress(*CANNOT_TELL):
            first = _leading_term(scope)
            if set(symbols_of(first)).isdisjoint(name for name, _ in question.claim.asymptotic):
                with suppress(*CANNOT_TELL):
                    yield first + _leading_term(scope.but(of=less(scope.claim.of, first)))
            yield first


def _leading_term(question: Question) -> Expr:
    claim, point = question.claim, question.generic_point(Form.READABLE)
    if len(claim.asymptotic) > 1:
        # Each pace has its parameter's name, so where all tend to 0 the coefficient is the whole term.
        coefficient, _ = leading(question, point, claim.of)
        return tidy(coefficient)
    [(name, end)] = claim.asymptotic
    symbol = point.study.resolver.resolve(Ref(name), {}).value
    if not isinstance(symbol, Sym):
        return ZERO  # a guess like any other, which the proof turns down
    return tidy(leading_term(point.value(claim.of), symbol, point.study.value(end)))
