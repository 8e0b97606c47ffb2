"""An exported function against values in high precision, at points chosen to break it."""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from time import process_time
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
from symrel.export.source import Export
from symrel.export.transients import double
from symrel.export.trials import Values, pinned_study, shapes_in, trial_values
from symrel.models.formula import Formula
from symrel.study.study import Study

TIMES = (0.0, 1e-12, 1e-9, 1e-7, 1e-5, 1e-3, 0.03, 0.3, 1.0, 7.0, 100.0, 1e4, 1e6, 1e9)
_FEW_TIMES = (1e-7, 0.3, 1e4)
# For a slow function, which may not get through them all.
_TIMES_BY_USE = (1.0, 1e-3, 7.0, 100.0, 1e-7, 0.0, 1e3, 1e4, 1e6)
_HIGHEST_SHARE = 0.999  # of a buffer: a density is taken inside it

# Work is counted in nodes that are evaluated.
EFFORT = 150_000
_TRIALS_AT_ANY_COST = 3
_OVERHEAD_OF_A_TRANSIENT = 300
_TOO_MANY_NODES_TO_SOLVE_AFRESH = 3000
SECONDS = 3.0  # of processor time, after which the check of a slow function starts no new point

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

    def including(self, error: float, point: Mapping[str, float]) -> "Accuracy":
        if error > self.worst:
            where = ", ".join(f"{name} = {value:.13g}" for name, value in point.items())
            return self._replace(points=self.points + 1, worst=error, where=where)
        return self._replace(points=self.points + 1)

    def __str__(self) -> str:
        if not self.points and self.unsettled:
            return "NaN at every point that was tried"
        if not self.points:
            return "not checked: no valid point was found"
        noun = "point" if self.points == 1 else "points"
        place = f" (at {self.where})" if self.where and self.worst > _ROUNDING_ERROR else ""
        failures = f", and NaN at {self.unsettled} more" if self.unsettled else ""
        return f"worst relative error {self.worst:.1e} at {self.points} {noun}{place}{failures}"


def check(study: Study, formula: Formula, export: Export, function: Callable[..., float]) -> Accuracy:
    """Compare `function` with enclosures of the true value, at each time for each trial of the parameters.

    For the first trial the model is solved afresh with numbers, which checks the formula too. For
    the others the exported formula is evaluated in balls, which checks only the rounding.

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
    accuracy = Accuracy()
    spent, deadline = 0, process_time() + SECONDS
    for trial, parameters in enumerate(
        trial_values(study, export.parameters, signs, shapes_in(export.value))
    ):
        if process_time() > deadline if is_slow else spent > EFFORT and trial >= _TRIALS_AT_ANY_COST:
            break
        pinned = pinned_study(study, parameters, signs)
        if pinned is None:
            continue
        end_of_trial = (
            min(process_time() + SECONDS / _TRIALS_AT_ANY_COST, deadline) if parameters else deadline
        )
        for time in times:
            progress.advance("checking the exported function")
            variables = _variables_at(time, export, pinned)
            point = {**variables, **parameters}
            with suppress(
                InputError, LimitError, UnsupportedError
            ):  # a point without a reference does not count
                reference = export.value
                if trial == 0 and can_solve_afresh:
                    afresh = pinned.at(pinned.value(formula), _as_exact(variables))
                    reference = reference if is_slow and contains(afresh, Inverse) else afresh
                true = _enclosure(reference, _as_exact(point))
                computed = float(function(*(point[name] for name in export.arguments)))
                if math.isnan(computed):
                    accuracy = accuracy._replace(unsettled=accuracy.unsettled + 1)
                else:
                    accuracy = accuracy.including(relative_error(computed, true), point)
            spent += cost_of_a_point
            if is_slow and process_time() > end_of_trial:
                break
    return accuracy


def _is_slow(node: Expr) -> bool:
    """Whether it takes an adaptive method, whose work cannot be counted beforehand."""
    return isinstance(node, Integral | VaryingTransient) or is_transform(node)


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
