"""Long-run values of a system whose elements are tested on different schedules, without the product chain.

Each such element settles into a periodic function of time. The generating functions compose those at each
time, and the long-run value is the mean of the outcome over the least common period.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import accumulate, pairwise
from math import gcd, lcm
from typing import NamedTuple

from flint import fmpq

from symrel import limits, progress
from symrel.algebra.analysis.integration import integrate
from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.expr.graph import ZERO, Expr, Num, Sym, T, total
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.walk import substitute, without_parts
from symrel.algebra.rational.canonical import canonical
from symrel.errors import LimitError
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import Result, combined
from symrel.evaluation.settings import Form
from symrel.kinds.systems.by_ugf import UgfMethod
from symrel.kinds.systems.values import SystemValues
from symrel.measures.measure import Domain, Quantity, Query
from symrel.processes import races
from symrel.processes.process import Observable
from symrel.processes.racing.cycles import Slot, limit_cycle
from symrel.processes.rewards import TIME_AVERAGES

_AT_ONE_INSTANT = (Quantity.SELECTED, Quantity.WORKING, Quantity.FAILED, Quantity.OF_LEVEL, Quantity.FAILURES)
_LENGTH = Sym("length of a stretch")


class Schedules(NamedTuple):
    cycles: dict[str, list[Slot]]  # by element
    unit: Expr  # of time
    timetables: list[list[Fraction]]  # for each cycle: when its slots start and the last one ends, in units


class _Stretch(NamedTuple):
    """From one test of any element to the next. Times are multiples of one unit."""

    slots: tuple[int, ...]  # of each element
    ages: tuple[Fraction, ...]  # how long those have lasted at its start
    length: Fraction


def mean_over_schedules(values: SystemValues, query: Query, order: LevelOrder) -> Result | None:
    """None if the measure or an element does not allow it, so that the product chain is needed.

    Channels that are tested each 2 and each 3 hours, and fail at the rates 1 and 2:

    >>> import symrel
    >>> def channel(rate, interval):
    ...     moves = [f"ok -> bad: {rate}", "ok -> ok: g", "bad -> ok: g"]
    ...     return {"clocks": {"g": f"det({interval})"}, "initial": "ok", "up": ["ok"], "transitions": moves}
    >>> pair = symrel.Model(elements={"A": channel(1, 2), "B": channel(2, 3)}, structure="max(A, B)")
    >>> pair.evaluate("unavailability", digits=4)
    Decimal('0.4847')
    """
    if query.domain is not Domain.LONG_RUN or query.is_total or query.quantity not in _AT_ONE_INSTANT:
        return None
    if values.has_varying_rates or (query.quantity is Quantity.FAILURES and _may_fail_on_time(values, order)):
        return None
    names = values.selection(query) or [unit.element for unit in values.structure.units]
    schedules = schedules_of(values, names, order)
    if schedules is None:
        return None
    cycles, unit, timetables = schedules
    stretches = Counter(_stretches(timetables))
    integrals = _Integrals(values, query, order, cycles, unit)
    parts = []
    for number, (stretch, count) in enumerate(stretches.items()):
        progress.advance("averaging between the tests", number, len(stretches))
        part = integrals.over(stretch)
        parts.append(part.with_value(count * part.value))
    period = _exact(sum(stretch.length * count for stretch, count in stretches.items())) * unit
    return combined(lambda *terms: total(terms) / period, parts).given(TIME_AVERAGES)


def schedules_of(values: SystemValues, names: Iterable[str], order: LevelOrder) -> Schedules | None:
    """Of those elements that are periodic. None if one keeps to no schedule that fits the others."""
    stable = values.constants.settings.form is Form.NUMERIC
    cycles = {}
    for name in dict.fromkeys(names):
        if races.is_periodic(values.processes[name], order):
            cycle = limit_cycle(values.processes[name], order, stable)
            if not cycle:
                return None
            cycles[name] = cycle
    if not cycles:
        return None
    unit = next(iter(cycles.values()))[0].length
    timetables = [_timetable(cycle, unit, values, order) for cycle in cycles.values()]
    return Schedules(cycles, unit, timetables) if all(timetables) else None


def _may_fail_on_time(values: SystemValues, order: LevelOrder) -> bool:
    """Whether a fixed time may bring the system down. No rate would show that."""
    return not values.is_monotone or any(
        order.compare(values.levels[name][move.target], values.levels[name][move.source]) < 0
        for name, process in values.processes.items()
        for move in process.moves
        if move.clock and move.clock.law.fixed_time is not None
    )


def _exact(number: Fraction | int) -> Expr:
    return Num(fmpq(number.numerator, number.denominator))


def _timetable(cycle: list[Slot], unit: Expr, values: SystemValues, order: LevelOrder) -> list[Fraction]:
    """Empty unless the times are rational multiples of the unit.

    Symbols keep the ratios of the file's values, which `order` notes.
    """
    multiples = []
    for span in (cycle[0].start, *(slot.length for slot in cycle)):
        ratio = canonical(values.constants.with_values(canonical(span / unit)))
        if not isinstance(ratio, Num):
            return []
        order.compare(span, ratio * unit)
        multiples.append(Fraction(int(ratio.value.p), int(ratio.value.q)))
    return list(accumulate(multiples))


def _stretches(timetables: list[list[Fraction]]) -> Iterator[_Stretch]:
    """Over the least common period."""
    periods = [times[-1] - times[0] for times in timetables]
    common = Fraction(
        lcm(*(period.numerator for period in periods)), gcd(*(period.denominator for period in periods))
    )
    tests = {Fraction(0), common}
    for times, period in zip(timetables, periods, strict=True):
        turns = int(common / period)
        if len(tests) + turns * (len(times) - 1) > limits.PERIODS:
            raise LimitError(
                f"the elements' fixed times do not repeat within the limit of {limits.PERIODS:,} periods;"
                " `symrel simulate` can estimate the measure"
            )
        tests.update((time + turn * period) % common for time in times[1:] for turn in range(turns))
    for start, end in pairwise(sorted(tests)):
        slots, ages = [], []
        for times, period in zip(timetables, periods, strict=True):
            phase = times[0] + (start - times[0]) % period
            slots.append(bisect_right(times, phase) - 1)
            ages.append(phase - times[slots[-1]])
        yield _Stretch(tuple(slots), tuple(ages), end - start)


class _Integrals:
    """Of the measure over one stretch."""

    def __init__(
        self,
        values: SystemValues,
        query: Query,
        order: LevelOrder,
        cycles: Mapping[str, list[Slot]],
        unit: Expr,
    ) -> None:
        self._values, self._query, self._order, self._cycles, self._unit = values, query, order, cycles, unit
        self._stable = values.constants.settings.form is Form.NUMERIC
        laws = [clock.law for name in cycles for clock in values.processes[name].reachable_clocks]
        # Sums of exponentials are integrated once for any ages, since there may be thousands of stretches.
        self._is_exponential = all(law.fixed_time is not None or law.stages for law in laws)
        self._for_any_ages: dict[tuple[int, ...], Result] = {}

    def over(self, stretch: _Stretch) -> Result:
        ages = [_exact(age) * self._unit for age in stretch.ages]
        length = _exact(stretch.length) * self._unit
        if not self._is_exponential:
            return self._integrated(stretch.slots, ages, length)
        symbols = [Sym(f"age of {name}") for name in self._cycles]
        if stretch.slots not in self._for_any_ages:
            self._for_any_ages[stretch.slots] = self._integrated(stretch.slots, [*symbols], _LENGTH)
        general = self._for_any_ages[stretch.slots]
        point = {symbol.name: age for symbol, age in zip(symbols, ages, strict=True)}
        return general.with_value(substitute(general.value, {**point, _LENGTH.name: length}))

    def _integrated(self, slots: tuple[int, ...], ages: list[Expr], length: Expr) -> Result:
        time = fresh_variable()
        phases = {
            name: (cycle[slot], age + time)
            for (name, cycle), slot, age in zip(self._cycles.items(), slots, ages, strict=True)
        }
        rate = _AtPhases(self._values, self._order, phases).measure(self._query)
        body = without_parts(rate.value)
        if self._stable:
            return rate.with_value(integral(body, time, ZERO, length))
        return rate.with_value(integrate(closed_form(body), time, ZERO, length))


class _AtPhases(UgfMethod):
    """In the long run, with each periodic element at a time within one of its slots."""

    def __init__(
        self, values: SystemValues, order: LevelOrder, phases: Mapping[str, tuple[Slot, Expr]]
    ) -> None:
        super().__init__(values, Domain.LONG_RUN, order)
        self._phases = phases

    def _rate_of(self, element: str, observable: Observable) -> Result:
        if element not in self._phases:
            return super()._rate_of(element, observable)
        slot, time = self._phases[element]
        return Result(substitute(slot.rate(observable), {T.name: time}))
