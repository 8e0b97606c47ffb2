"""Remarks on what a refuted claim would be right for: another measure, or a narrower scope."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from symrel.algebra.expr.graph import ZERO, Inverse, Num, Ref
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, postorder, printed_size
from symrel.algebra.numeric.numbers import evaluate, is_estimated
from symrel.errors import quoted_names
from symrel.laws.gamma import Exponential
from symrel.measures.measure import Quantity
from symrel.models.claims import Claim
from symrel.models.formula import Formula
from symrel.models.laws import StatedLaw
from symrel.models.names import OPERATORS
from symrel.verify.deciding.asymptotic import leading
from symrel.verify.deciding.findings import Witness
from symrel.verify.diagnosis.guesses import CANNOT_TELL, holds, holds_exactly, less, measure_behind
from symrel.verify.diagnosis.rates import Rates, classify_rates
from symrel.verify.scope.point import Pin, Point
from symrel.verify.scope.question import Question

# Anything shorter matches too much by chance.
FEWEST_TELLING_DIGITS = 4
SHORTEST_TELLING_NUMBER = 5  # characters

MOST_SMALL_RATES = 4  # a formula that is right only as many rates vanish together was not meant so
LONGEST_APPROXIMATION = 30  # names and numbers; nor was a longer one

SIFTING_DIGITS = 4
FAR_OFF = 0.02  # a relative difference that rounding seldom explains

_NOUGHT = Formula(ZERO, "0")


def what_it_is_instead(question: Question, witness: Witness) -> Iterator[str]:
    """The first of several variants of the claim that holds, each decided like a claim of its own.

    >>> from symrel import Model
    >>> unit = {"parameters": {"a": 1, "b": 4}, "transitions": ["0 -> 1: a", "1 -> 0: b"], "up": [0]}
    >>> claims = [{"of": "availability", "formula": formula} for formula in ("a/(a + b)", "1 - a/b")]
    >>> for found in Model(unit, claims=claims).verify():
    ...     print(*(remark for remark in found.diagnosis if remark.startswith("it is")))
    it is not availability but unavailability
    it is true only to first order, as a tends to 0
    """
    if _could_match_by_chance(question.claim):
        return
    remark = _another_measure(question, witness) or _narrower_scope(question)
    if remark:
        yield remark


def _could_match_by_chance(claim: Claim) -> bool:
    if claim.formula:
        return isinstance(claim.formula.expr, Num) and len(claim.formula.text) < SHORTEST_TELLING_NUMBER
    digits = [figure.value.text.strip("-0.").replace(".", "") for figure in claim.figures]
    return sum(map(len, digits)) < FEWEST_TELLING_DIGITS


def _another_measure(question: Question, witness: Witness) -> str | None:
    for other in _other_measures(question, witness.point):
        measure = Formula(other, plain(other))
        if not _is_ruled_out(measure, question, witness) and holds(question.but(of=measure)):
            return f"it is not `{plain(question.claim.of.expr)}` but `{plain(other)}`"
    return None


def _is_ruled_out(measure: Formula, question: Question, witness: Witness) -> bool:
    """Where digits are costly, a few at the witness spare a whole decision. Some cost too much even so."""
    with suppress(*CANNOT_TELL):
        value = witness.point.value(measure)
        if any(isinstance(node, Inverse) and contains(node, Integral) for node in postorder([value])):
            return True
        if is_estimated(value) and question.claim.formula and not witness.derived.estimated:
            return True  # it has no closed form, so the formula is unlikely to be it
        if (
            contains(value, Integral, VaryingTransient) or is_estimated(value)
        ) and not question.claim.asymptotic:
            claimed = witness.claimed.ball
            return bool(abs(evaluate(value, SIFTING_DIGITS).ball - claimed) > abs(claimed) * FAR_OFF)
    return False


def _other_measures(question: Question, point: Point) -> list[Ref]:
    """Those that can be asked for with the same argument."""
    measure, solver = measure_behind(question), point.study.solver
    if not isinstance(measure, Ref):
        return []
    document = question.document
    is_operator = measure.name in OPERATORS and measure.name not in document.vocabulary.names
    if is_operator and measure.name == "from":
        started = question.but(of=Formula(measure.args[0], ""))
        return [Ref("from", [other], measure.selector) for other in _other_measures(started, point)]
    if is_operator and measure.args:
        return []  # what diff or an integral is given is no time
    options = []
    for other in document.vocabulary.measures.values():
        needs_selector = other.selector and not other.optional_selector
        is_a_limit = other.quantity is Quantity.HAZARD and not measure.args  # which is costly to take
        if not needs_selector and not is_a_limit and (other.takes_argument or not measure.args):
            options.append(Ref(other.name, measure.args))
    options += solver.particular_measures(measure.args)
    return [option for option in options if option is not measure]


def _narrower_scope(question: Question) -> str | None:
    rates = classify_rates(question)
    return (
        _for_exponential_laws(question, rates)
        or _without_repair(question, rates)
        or _for_the_files_laws(question)
        or _at_the_files_values(question)
        or _to_first_order(question, rates.failures)
    )


def _free_clocks(question: Question) -> list[str]:
    """Those whose law the claim leaves open."""
    kept = {*question.claim.at, *question.kept_laws}
    return [name for name in question.document.clocks if question.general and name not in kept]


def _for_exponential_laws(question: Question, rates: Rates) -> str | None:
    clocks = _free_clocks(question)
    if not clocks or not holds(_with_exponential_clocks(question, clocks)):
        return None
    times = "repair times" if {*clocks} <= {*rates.repair_clocks} else f"times of {quoted_names(clocks)}"
    has_other_laws = any(question.document.clocks[name].family is not Exponential for name in clocks)
    if has_other_laws and holds(replace(question, general=False)):
        return f"it is true for exponential {times} and the file's own laws, but not for all distributions"
    return f"it is true only for exponential {times}"


def _with_exponential_clocks(question: Question, names: list[str]) -> Question:
    """Each of these clocks is made exponential, with a new parameter for its rate."""
    document = question.document
    parameters, clocks = dict(document.parameters), dict(document.clocks)
    for name in names:
        rate = f"rate_of_{name}"
        parameters[rate] = None
        clocks[name] = StatedLaw(Exponential, (Ref(rate),))
    return replace(question, document=replace(document, parameters=parameters, clocks=clocks), general=False)


def _without_repair(question: Question, rates: Rates) -> str | None:
    document, claim = question.document, question.claim
    if rates.repairs is None:
        return None
    never = StatedLaw(Exponential, (ZERO,))
    stopped: dict[str, Pin] = dict.fromkeys(rates.repairs, _NOUGHT)
    stopped.update(dict.fromkeys(rates.repair_clocks, never))
    named = document.names_behind(claim.formula.expr) if claim.formula else set()
    if stopped and named.isdisjoint(stopped) and holds(question.but(at={**claim.at, **stopped})):
        measure = plain(claim.of.expr)
        return f"it is not `{measure}`: it is true only with every repair left out ({quoted_names(stopped)})"
    return None


def _for_the_files_laws(question: Question) -> str | None:
    if _free_clocks(question) and holds(replace(question, general=False)):
        return "it is true for the file's own laws, but not for all distributions"
    return None


def _at_the_files_values(question: Question) -> str | None:
    if question.symbolic and holds_exactly(replace(question, symbolic=False, general=False)):
        return "it is true at the file's values, but not for all values"
    return None


def _to_first_order(question: Question, failures: list[str]) -> str | None:
    may_be_an_approximation = (
        question.symbolic
        and not question.claim.asymptotic
        and 0 < len(failures) <= MOST_SMALL_RATES
        and printed_size(question.formula.expr) <= LONGEST_APPROXIMATION
    )
    if may_be_an_approximation and _holds_to_first_order(question, failures):
        verb = "tends" if len(failures) == 1 else "tend"
        return f"it is true only to first order, as {quoted_names(failures)} {verb} to 0"
    return None


def _holds_to_first_order(question: Question, small_rates: list[str]) -> bool:
    """Where the measure has a limit that is not 0, the first term beyond it must be right too."""
    in_the_limit = question.but(asymptotic=tuple((name, _NOUGHT) for name in small_rates))
    if not holds(in_the_limit):
        return False
    measure, formula = question.claim.of, question.formula
    with suppress(*CANNOT_TELL):
        constant, order = leading(in_the_limit, in_the_limit.generic_point(), measure)
        if order is not ZERO:
            return True
        return holds(in_the_limit.but(of=less(measure, constant), formula=less(formula, constant)))
    return False
