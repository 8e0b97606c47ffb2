"""Long-run values of a system whose elements are tested on different schedules, without the product chain.

Each such element settles into a periodic function of time. The generating functions compose those at each
time, and the long-run value is the mean of the outcome over the least common period.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, pairwise, product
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


class _Time(NamedTuple):
    """So many `units`, and a `shift` that is 0 at the file's values."""

    units: Fraction
    shift: Expr

    def later(self, units: Fraction) -> _Time:
        return self._replace(units=self.units + units)

    def since(self, earlier: _Time, unit: Expr) -> Expr:
        span = _exact(self.units - earlier.units) * unit
        return span if self.shift is earlier.shift else canonical(span + self.shift - earlier.shift)


class Schedules(NamedTuple):
    cycles: dict[str, list[Slot]]  # by element
    unit: Expr  # of time: the length of the first cycle
    timetables: list[list[_Time]]  # for each cycle: when its slots start, and when the last one ends

    def stretches(self, order: LevelOrder) -> Counter[_Stretch]:
        """`order` notes which tests are taken to come before which."""
        return Counter(_stretches(self, order))


class _Stretch(NamedTuple):
    """From one test of any element to the next."""

    slots: tuple[int, ...]  # of each element
    ages: tuple[Expr, ...]  # how long those have lasted at its start
    length: Expr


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
    stretches = schedules.stretches(order)
    integrals = _Integrals(values, query, order, schedules.cycles)
    parts = []
    for number, (stretch, count) in enumerate(stretches.items()):
        progress.advance("averaging between the tests", number, len(stretches))
        part = integrals.over(stretch)
        parts.append(part.with_value(count * part.value))
    period = canonical(total(count * stretch.length for stretch, count in stretches.items()))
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
    unit = canonical(total(slot.length for slot in next(iter(cycles.values()))))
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


def _exact(number: Fraction) -> Expr:
    return Num(fmpq(number.numerator, number.denominator))


def _timetable(cycle: list[Slot], unit: Expr, values: SystemValues, order: LevelOrder) -> list[_Time]:
    """Empty unless the file's values make its times rational multiples of the unit.

    The length of the cycle keeps its ratio to the unit, which `order` notes. The times within it are free.
    """
    times = []
    for time in accumulate([cycle[0].start, *(slot.length for slot in cycle)]):
        ratio = canonical(values.constants.with_values(canonical(time / unit)))
        if not isinstance(ratio, Num):
            return []
        times.append(_Time(Fraction(int(ratio.value.p), int(ratio.value.q)), canonical(time - ratio * unit)))
    first, last = times[0], times[-1]
    order.compare_times(
        canonical(total(slot.length for slot in cycle)), _exact(last.units - first.units) * unit
    )
    return [*times[:-1], last._replace(shift=first.shift)]


def _stretches(schedules: Schedules, order: LevelOrder) -> Iterator[_Stretch]:
    """Over the least common period, from the start of the first element's cycle."""
    _, unit, timetables = schedules
    periods = [times[-1].units - times[0].units for times in timetables]
    common = Fraction(
        lcm(*(period.numerator for period in periods)), gcd(*(period.denominator for period in periods))
    )
    origin = timetables[0][0]
    tests = dict.fromkeys([origin, origin.later(common)])  # an ordered set
    for times, period in zip(timetables, periods, strict=True):
        turns = int(common / period)
        if len(tests) + turns * (len(times) - 1) > limits.PERIODS:
            raise LimitError(
                f"the elements' fixed times do not repeat within the limit of {limits.PERIODS:,} periods;"
                " `symrel simulate` can estimate the measure"
            )
        for time, turn in product(times[1:], range(turns)):
            since_origin = (time.units + turn * period - origin.units) % common
            tests[_Time(origin.units + since_origin, time.shift)] = None

    for start, end in pairwise(sorted(tests, key=lambda time: time.units)):
        if end.shift is not start.shift:
            order.compare_times(end.since(origin, unit), start.since(origin, unit))
        if end.units == start.units:
            continue
        slots, ages = [], []
        for times, period in zip(timetables, periods, strict=True):
            phase = start._replace(units=times[0].units + (start.units - times[0].units) % period)
            slots.append(bisect_right(times, phase.units, key=lambda time: time.units) - 1)
            ages.append(phase.since(times[slots[-1]], unit))
        yield _Stretch(tuple(slots), tuple(ages), end.since(start, unit))


class _Integrals:
    """Of the measure over one stretch."""

    def __init__(
        self, values: SystemValues, query: Query, order: LevelOrder, cycles: Mapping[str, list[Slot]]
    ) -> None:
        self._values, self._query, self._order, self._cycles = values, query, order, cycles
        self._stable = values.constants.settings.form is Form.NUMERIC
        laws = [clock.law for name in cycles for clock in values.processes[name].reachable_clocks]
        # Sums of exponentials are integrated once for any ages, since there may be thousands of stretches.
        self._is_exponential = all(law.fixed_time is not None or law.stages for law in laws)
        self._for_any_ages: dict[tuple[int, ...], Result] = {}

    def over(self, stretch: _Stretch) -> Result:
        _, ages, length = stretch
        if not self._is_exponential:
            return self._integrated(stretch.slots, ages, length)
        symbols = [Sym(f"age of {name}") for name in self._cycles]
        if stretch.slots not in self._for_any_ages:
            self._for_any_ages[stretch.slots] = self._integrated(stretch.slots, symbols, _LENGTH)
        general = self._for_any_ages[stretch.slots]
        point = {symbol.name: age for symbol, age in zip(symbols, ages, strict=True)}
        return general.with_value(substitute(general.value, {**point, _LENGTH.name: length}))

    def _integrated(self, slots: tuple[int, ...], ages: Sequence[Expr], length: Expr) -> Result:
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
