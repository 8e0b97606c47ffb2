"""Estimates of formulas in a model's measures, by simulation."""

import math
from collections.abc import Sequence
from dataclasses import replace
from random import Random

from symrel.algebra.expr.graph import INF, Expr, Ref, Sym
from symrel.algebra.expr.printing import plain
from symrel.algebra.numeric.numbers import evaluate, has_variables
from symrel.crosscheck.model import Asked, NoPlainMethod, Number, OutOfRange
from symrel.crosscheck.values import Values
from symrel.errors import InputError, UnsupportedError, located
from symrel.evaluation.arguments import Local, written_in
from symrel.evaluation.resolver import Interpreter, Resolver
from symrel.evaluation.result import Result
from symrel.kinds import kind_of
from symrel.measures.dependability import AVAILABILITY, FAILURE_FREQUENCY, UNAVAILABILITY
from symrel.measures.measure import Measure, Quantity
from symrel.models.formula import Formula
from symrel.simulation.estimates import Estimate, estimate
from symrel.simulation.simulator import Target
from symrel.study.second_route import SecondRoute
from symrel.study.study import Study

PLAIN_DIGITS = 25


_Start = tuple[str, ...]  # as in from[...]
_MOST_RESTARTS = 30  # one inside another; only a circle has more
_SHARES_OF_TIME = {Quantity.UP_STAY: AVAILABILITY, Quantity.DOWN_STAY: UNAVAILABILITY}


class _StandIns(Interpreter):
    """Puts a symbol for each measure. `symbols` says what they stand for, and from which start."""

    def __init__(
        self, study: Study, values: Values, symbols: dict[_Start, dict[Target, Sym]], depth: int = 0
    ) -> None:
        self._study, self._values, self._symbols, self._depth = study, values, symbols, depth

    def name(self, resolver: Resolver, ref: Ref, local: Local) -> Result:
        measure = resolver.document.known_measures.get(ref.name)
        if measure is None and ref.name == "from":
            if self._depth > _MOST_RESTARTS:
                raise InputError(f"'{plain(ref)}' is defined in terms of itself")
            study = self._study.started_in(ref.selector)
            _ = study.solver  # which checks the start
            inner = Resolver(study.constants, _StandIns(study, self._values, self._symbols, self._depth + 1))
            return inner.resolve(ref.args[0], local)
        if measure is None or measure.variable != "t" or ref.primes or "s" in written_in(ref, local):
            raise InputError(
                f"'{plain(ref)}' cannot be simulated: ask for a measure in the long run or at a time, as in"
                " availability(10)"
            )
        if measure.quantity in _SHARES_OF_TIME:
            return Result(self._mean_stay(ref, _SHARES_OF_TIME[measure.quantity]))
        point = resolver.resolve(ref.args[0], local).value if ref.args else INF
        if has_variables(point):
            raise UnsupportedError(
                f"'{plain(ref)}' cannot be simulated, since its time is not a number; for an integral over"
                " time, ask for a total, as in mean_availability(10)"
            )
        level = self._number(resolver.resolve(ref.level, local).value) if ref.level else 0
        time = math.inf if point is INF else float(self._number(point))
        if time < 0:
            raise InputError(f"the argument of {plain(ref)} is negative")
        return Result(self._symbol(Target(Asked(measure, ref.selector, level), time)))

    def _symbol(self, target: Target) -> Sym:
        count = sum(map(len, self._symbols.values()))
        return self._symbols.setdefault(self._study.start, {}).setdefault(target, Sym(f"estimate {count}"))

    def _mean_stay(self, ref: Ref, share: Measure) -> Expr:
        """The share of time over the number of stays. That is the mean only if all long runs are alike."""
        processes = self._study.solver.processes.values()
        has_one_future = all(len(x.recurrent_classes) == 1 and not x.has_varying_rates for x in processes)
        if not has_one_future or len(getattr(self._values.model, "demand", ())) > 1:
            raise UnsupportedError(
                f"{ref.name} can be simulated only with constant rates, one demand and one recurrent class"
            )
        time, stays = (self._symbol(Target(Asked(each), math.inf)) for each in (share, FAILURE_FREQUENCY))
        return time / stays

    def _number(self, constant: Expr) -> Number:
        return self._values.mp.mpf(evaluate(constant, PLAIN_DIGITS).figure(PLAIN_DIGITS))


def suits_simulation(study: Study, formula: Formula) -> bool:
    """Whether to simulate it unasked. Under rates in time, a long-run rate is not."""
    if not any(process.has_varying_rates for process in study.solver.processes.values()):
        return True
    ref, known = formula.expr, study.document.known_measures
    if not isinstance(ref, Ref) or ref.args or ref.name not in known:
        return True
    return not known[ref.name].takes_argument or known[ref.name].quantity in (
        Quantity.SURVIVING,
        Quantity.REACHED,
    )


def simulate(
    study: Study,
    formulas: Sequence[Formula],
    runs: int | None,
    seed: int,
    horizon: float | None,
    confidence: float,
) -> list[Estimate]:
    enough_runs = runs is None or runs >= 2
    valid_horizon = horizon is None or 0 < horizon < math.inf
    if not (enough_runs and valid_horizon and 0 < confidence < 1):
        raise InputError(
            "a simulation needs 2 runs or more, a positive horizon, and a confidence between 0 and 1"
        )
    document = study.document
    if missing := study.constants.symbols():
        raise InputError(f"to simulate, '{missing[0]}' needs a value", document.location)
    _ = study.solver  # building it reports wrong values with their lines; nothing of it is simulated
    plain_values = SecondRoute(study).values()
    symbols: dict[_Start, dict[Target, Sym]] = {}
    resolver = Resolver(study.constants, _StandIns(study, plain_values, symbols))
    values = [resolver.result(formula).value for formula in formulas]
    random, batches = Random(seed), dict[Expr, list[float]]()
    with located(document.location):
        for start, targets in (symbols or {(): {}}).items():
            model = (replace(plain_values, start=start) if start else plain_values).model
            try:
                means = kind_of(document).simulator(model, random, horizon).batch_means(list(targets), runs)
            except OutOfRange as error:
                raise InputError(str(error)) from None
            except NoPlainMethod as error:
                raise UnsupportedError(f"this model cannot be simulated: {error}") from None
            batches.update({symbol: means[target] for target, symbol in targets.items()})
    return [
        estimate(formula.text, value, batches, confidence)
        for formula, value in zip(formulas, values, strict=True)
    ]
