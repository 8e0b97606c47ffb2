"""An exported function against values in high precision, at points chosen to break it."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import NamedTuple

from flint import acb, arb, ctx

from symrel import progress
from symrel.algebra.expr.functions import is_transform
from symrel.algebra.expr.graph import Expr, Inverse, Sym
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, postorder, substitute
from symrel.algebra.numeric.balls import ball
from symrel.algebra.numeric.numbers import evaluate
from symrel.errors import InputError, LimitError, UnsupportedError
from symrel.export.effort import Meter
from symrel.export.source import Export
from symrel.export.transients import double
from symrel.export.trials import (
    Trial,
    Values,
    beside_poles,
    pinned_study,
    shapes_in,
    shapes_of_laws,
    trial_values,
)
from symrel.models.formula import Formula
from symrel.study.study import Study

TIMES = (0.0, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 0.03, 0.3, 1.0, 7.0, 100.0, 1e4, 1e6, 1e9)
_FEW_TIMES = (1e-7, 0.3, 1e4)
# For a slow function, which may not get through them all.
_TIMES_BY_USE = (1.0, 1e-3, 7.0, 100.0, 1e-7, 0.0, 1e3, 1e4, 1e6)
_TIMES_AT_A_POLE = (7.0, 0.3, 1e-5)
_HIGHEST_SHARE = 0.999  # of a buffer: a density is taken inside it

# Work is counted in nodes that are evaluated.
EFFORT = 150_000
_TRIALS_AT_ANY_COST = 3
_OVERHEAD_OF_A_TRANSIENT = 300
_TOO_MANY_NODES_TO_SOLVE_AFRESH = 3000
# That of an adaptive method is counted by a `Meter`.
STEPS = 1800  # after which the check starts no new trial
_STEPS_OF_A_POINT = 1000
_STEPS_OF_THE_FIRST_POINT = 30_000  # enough for a double integral
# What a call of the exported code itself counts for.
_STEPS_OF_AN_INTEGRAL = 30
_STEPS_OF_EQUATIONS = 250
_STEPS_OF_NESTED_INTEGRALS = 600

# Near the ends of the range of doubles, a computed value need only be about as far out as the true one.
_TINY, _NEARLY_TINY = 1e-300, 1e-290
_HUGE, _NEARLY_HUGE = 1e300, 1e299
_ROUNDING_ERROR = 1e-15  # an error up to this has no place worth naming

# A reference must be well ahead of the 53 bits of a double.
_REFERENCE_BITS = 64
_REFERENCE_DIGITS = 20
_SLOW_REFERENCE_BITS = 52  # each further digit of an integral is costly
_SLOW_REFERENCE_DIGITS = 16
_WORKING_BITS = (256, 2048)
_COMPARISON_BITS = 128


class Accuracy(NamedTuple):
    """The `worst` relative error among the points that were checked, and `where` it was."""

    points: int = 0
    worst: float = 0.0
    where: str = ""
    unsettled: int = 0  # further points, at which the function gave NaN
    first_unsettled: str = ""

    def including(self, error: float, point: Mapping[str, float]) -> "Accuracy":
        if error > self.worst:
            return self._replace(points=self.points + 1, worst=error, where=_as_text(point))
        return self._replace(points=self.points + 1)

    def with_nan_at(self, point: Mapping[str, float]) -> "Accuracy":
        return self._replace(
            unsettled=self.unsettled + 1, first_unsettled=self.first_unsettled or _as_text(point)
        )

    def __str__(self) -> str:
        if not self.points and self.unsettled:
            return "NaN at every point that was tried"
        if not self.points:
            return "not checked: no valid point was found"
        noun = "point" if self.points == 1 else "points"
        place = f" (at {self.where})" if self.where and self.worst > _ROUNDING_ERROR else ""
        failures = (
            f", and NaN at {self.unsettled} more (as at {self.first_unsettled})" if self.unsettled else ""
        )
        return f"worst relative error {self.worst:.1e} at {self.points} {noun}{place}{failures}"


def _as_text(point: Mapping[str, float]) -> str:
    return ", ".join(f"{name} = {value:.13g}" for name, value in point.items())


def check(study: Study, formula: Formula, export: Export, function: Callable[..., float]) -> Accuracy:
    """Compare `function` with enclosures of the true value, at each time for each trial of the parameters.

    For the first trial, and at the zero of a divisor, the model is solved afresh with numbers, which
    checks the formula too. Elsewhere the exported formula is evaluated in balls, to check only the rounding.

    >>> from symrel.evaluation.settings import Settings
    >>> from symrel.loading.arguments import read_measure
    >>> from symrel.loading.opening import open_model
    >>> study = Study(open_model("raid-5"), Settings())
    >>> formula = read_measure("1 - exp(-t)", study.document)
    >>> export = Export("f", study.value(formula), variables=("t",), parameters=())
    >>> check(study, formula, export, lambda t: -math.expm1(-t)).worst < 1e-15
    True
    >>> print(check(study, formula, export, lambda t: 1 - math.exp(-t)))
    worst relative error 2.2e-05 at 14 points (at t = 1e-12)
    """
    nodes = list(postorder([export.value]))
    is_slow = any(map(_is_slow, nodes))
    cost_of_a_point = _cost(nodes)
    times = _times(export, cost_of_a_point, is_slow)
    can_solve_afresh = len(nodes) < _TOO_MANY_NODES_TO_SOLVE_AFRESH or not export.parameters
    signs = study.result(formula).conditions.signs
    comparison = _Comparison(formula, export, function, is_slow)
    trials = trial_values(study, export.parameters, signs, shapes_in(export.value) | shapes_of_laws(study))
    usual = next(trials)
    steps_of_a_trial = STEPS // _TRIALS_AT_ANY_COST if usual else STEPS
    spent = 0
    for number, parameters in enumerate(chain([usual], trials)):
        pinned = pinned_study(study, parameters, signs)
        if pinned is not None:
            trial = Trial(parameters, pinned, is_afresh=number == 0 and can_solve_afresh)
            comparison.run(trial, times, steps_of_a_trial)
            spent += cost_of_a_point * len(times)
        if (
            comparison.meter.spent > STEPS
            if is_slow
            else spent > EFFORT and number + 1 >= _TRIALS_AT_ANY_COST
        ):
            break
    if can_solve_afresh:
        most_steps = comparison.meter.spent + STEPS
        for trial in beside_poles(study, export.value, usual, signs):
            comparison.run(trial, _TIMES_AT_A_POLE if export.variables else times, steps_of_a_trial // 2)
            if comparison.meter.spent > most_steps:
                break
    return comparison.accuracy


class _Comparison:
    """Collects the `accuracy` of a function, and counts the steps that its references take."""

    def __init__(
        self, formula: Formula, export: Export, function: Callable[..., float], is_slow: bool
    ) -> None:
        self._formula = formula
        self._export = export
        self._function = function
        self._is_slow = is_slow
        self._steps_of_a_call = _steps_of_a_call(export.value)
        self.accuracy = Accuracy()
        self.meter = Meter()

    def run(self, trial: Trial, times: Sequence[float], steps: int) -> None:
        """At each time, until so many steps are spent. A point without a reference is left out."""
        most_steps = self.meter.spent + steps
        for time in times:
            progress.advance("checking the exported function")
            variables = _variables_at(time, self._export, trial.pinned)
            is_first = self.accuracy == Accuracy() and not self.meter.spent
            with suppress(InputError, LimitError, UnsupportedError):
                with self.meter.allowing(_STEPS_OF_THE_FIRST_POINT if is_first else _STEPS_OF_A_POINT):
                    true = self._reference(trial, variables)
                self._compare({**variables, **trial.parameters}, true)
            if self.meter.spent > most_steps:
                break

    def _reference(self, trial: Trial, variables: Values) -> arb:
        reference = self._export.value
        if trial.is_afresh:
            afresh = trial.pinned.at(trial.pinned.value(self._formula), _as_exact(variables))
            reference = reference if self._is_slow and contains(afresh, Inverse) else afresh
        return _enclosure(reference, _as_exact({**variables, **trial.parameters}))

    def _compare(self, point: Values, true: arb) -> None:
        self.meter.spent += self._steps_of_a_call
        computed = float(self._function(*(point[name] for name in self._export.arguments)))
        if math.isnan(computed):
            self.accuracy = self.accuracy.with_nan_at(point)
        else:
            self.accuracy = self.accuracy.including(relative_error(computed, true), point)


def _is_slow(node: Expr) -> bool:
    """Whether it takes an adaptive method, whose work cannot be counted beforehand."""
    return isinstance(node, Integral | VaryingTransient) or is_transform(node)


def _steps_of_a_call(value: Expr) -> int:
    adaptive = [node for node in postorder([value]) if _is_slow(node)]
    bodies = [node.body for node in adaptive if isinstance(node, Integral)]
    if any(map(_is_slow, postorder(bodies))):
        return _STEPS_OF_NESTED_INTEGRALS
    if contains(value, VaryingTransient):
        return _STEPS_OF_EQUATIONS
    return _STEPS_OF_AN_INTEGRAL if adaptive else 0


def _cost(nodes: Sequence[Expr]) -> int:
    """A transient takes a matrix exponential, which is cubic in the size of its chain."""
    chain_sizes = [node.network.size for node in nodes if isinstance(node, Transient)]
    return len(nodes) + sum(size**3 // 4 + _OVERHEAD_OF_A_TRANSIENT for size in chain_sizes)


def _times(export: Export, cost_of_a_point: int, is_slow: bool) -> Sequence[float]:
    """A costly function with parameters gets few times, to leave effort for several trials."""
    if not export.variables:
        return (0.0,)
    if is_slow:  # a transform at 0 is a limit, which takes too long
        return [time for time in _TIMES_BY_USE if time or "s" not in export.variables]
    if export.parameters and cost_of_a_point * len(TIMES) >= EFFORT:
        return _FEW_TIMES
    return TIMES


def _variables_at(time: float, export: Export, study: Study) -> Values:
    """t and s are the time itself. A level z takes it as a share of the buffer."""
    variables = dict.fromkeys(export.variables, time)
    if study.solver.highest_level and "z" in variables:
        variables["z"] = float(evaluate(study.solver.highest_level)) * min(time, _HIGHEST_SHARE)
    return variables


def _as_exact(values: Values) -> dict[str, Expr]:
    return {name: double(value) for name, value in values.items()}


def _enclosure(expr: Expr, point: Mapping[str, Expr]) -> arb:
    """In balls from the start where that is enough, since exact fractions grow along a long chain."""
    if any(map(_is_slow, postorder([expr]))):
        value = evaluate(substitute(expr, point), _SLOW_REFERENCE_DIGITS, _is_tight_enough).ball
        return _with_at_least(_SLOW_REFERENCE_BITS, value)
    for bits in () if contains(expr, Transient) else _WORKING_BITS:
        with suppress(InputError), ctx.workprec(bits):
            symbols: dict[Expr, acb] = {
                node: ball(point[node.name]) for node in postorder([expr]) if isinstance(node, Sym)
            }
            value = ball(expr, symbols).real
            if _is_tight(value):
                return value
    return _with_at_least(1, evaluate(substitute(expr, point), _REFERENCE_DIGITS, _is_tight).ball)


def _with_at_least(bits: int, value: arb) -> arb:
    if value.is_finite() and value.rel_accuracy_bits() < bits and not abs(value) < _TINY:
        raise UnsupportedError("the reference has too few digits")
    return value


def _is_tight(value: arb) -> bool:
    return value.rel_accuracy_bits() > _REFERENCE_BITS or abs(value) < _TINY


def _is_tight_enough(value: arb) -> bool:
    return value.rel_accuracy_bits() > _SLOW_REFERENCE_BITS or abs(value) < _TINY


def relative_error(computed: float, true: arb) -> float:
    """An overflow or underflow is no error where the true value is out of range too.

    >>> relative_error(1.5, arb(2)), relative_error(0.0, arb("1e-400")), relative_error(math.nan, arb(2))
    (0.25, 0.0, inf)
    """
    if not true.is_finite() or abs(true) > _HUGE:
        return 0.0 if abs(computed) > _NEARLY_HUGE else math.inf
    if not abs(true) > _TINY:  # a ball that straddles the bound compares as neither above nor below
        return 0.0 if abs(computed) < _NEARLY_TINY else math.inf
    if not math.isfinite(computed):
        return math.inf
    with ctx.workprec(_COMPARISON_BITS):
        return float(abs(arb(computed) / true - 1))
