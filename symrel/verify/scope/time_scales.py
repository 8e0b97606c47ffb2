"""The lengths of time on which things happen in a model, as powers of ten."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from math import log10

from symrel.algebra.expr.graph import Expr, Num, T
from symrel.algebra.expr.walk import mentions, replace
from symrel.algebra.numeric.numbers import evaluate, has_variables
from symrel.errors import SymrelError
from symrel.laws.law import Law
from symrel.study.study import Study

LARGEST_TIME_SCALE = 1e300  # a float cannot hold much more
WIDEST_POWER = 12  # at which the scale of a rate in time is sought


def powers_for_times(study: Study) -> list[int]:
    """The powers of ten at which a claim in t is tried, in turn."""
    laws = [study.constants.clock(name).law for name in study.document.clocks]
    fixed_times = [law.longest_time for law in laws if law.longest_time]
    own = [power + 1 for power in reversed(_powers_of_ten(fixed_times))]
    if rate_powers := _powers_of_ten(_rates(study)):
        own += [-min(rate_powers), -max(rate_powers)]
    return list(dict.fromkeys([0, -2, *own, -1, 1, 2, -3, 4, 6]))


def powers_near_lifetimes(study: Study) -> list[int]:
    """For a model that ages. Far beyond its own scales nothing is left to compare, and integrals are slow."""
    own = [*reversed(lifetime_powers(study, study.document.clocks)), *rate_scales(study)] or [0]
    longest = max(own)
    return list(dict.fromkeys([*own, longest + 1, min(own) - 1]))


def lifetime_powers(study: Study, clocks: Collection[str]) -> list[int]:
    """From the least. A general law has none."""
    return _powers_of_ten(_typical_time(study.constants.clock(name).law) for name in clocks)


def _typical_time(law: Law) -> Expr:
    return Num(0) if law.never_fires else law.typical_time


def rate_scales(study: Study) -> list[int]:
    """Those of all rates in time, and then those of the constant rates, the slowest and fastest first."""
    rates = _rates(study)
    in_time = {scale for rate in rates if mentions(rate, T) for scale in _scale_of_rate_in_time(rate)}
    powers = _powers_of_ten(rates)
    constant = [-power for power in (*powers[:1], *reversed(powers))]
    return list(dict.fromkeys([*sorted(in_time, reverse=True), *constant]))


def _scale_of_rate_in_time(rate: Expr) -> list[int]:
    """The first at which about one event is to be expected."""
    for power in range(-WIDEST_POWER, WIDEST_POWER):
        time = Num(10) ** power
        with suppress(SymrelError):
            if float(evaluate(time * replace(rate, T, time), digits=2)) > 0.3:
                return [power]
    return []


def _rates(study: Study) -> set[Expr]:
    processes = study.solver.processes.values()
    return {move.weight for process in processes for move in process.moves if not move.clock}


def _powers_of_ten(values: Iterable[Expr]) -> list[int]:
    """The orders of magnitude of those values that are positive numbers, from the least."""
    sizes = [float(evaluate(value, digits=3)) for value in values if not has_variables(value)]
    return sorted({round(log10(size)) for size in sizes if 0 < size < LARGEST_TIME_SCALE})
