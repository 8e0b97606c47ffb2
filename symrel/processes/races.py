"""From a process in which clocks race to one that the solvers take."""

from contextlib import suppress
from typing import NamedTuple

from symrel.errors import UnsupportedError
from symrel.evaluation.ordering import LevelOrder, UnknownOrder
from symrel.processes.process import Observable, Process
from symrel.processes.staging import Derived, with_stages


class Reduced(NamedTuple):
    process: Process
    observable: Observable


def without_racing_stages(process: Process) -> Derived | None:
    """With states in place of the stages of each clock that races another. None if there is no such clock."""
    if not process.has_races:
        return None
    races = (process.running[state] for state in process.reachable if len(process.running[state]) > 1)
    staged = dict.fromkeys(clock for clocks in races for clock in clocks if clock.law.stages)
    return with_stages(process, staged) if staged else None


def by_periods(process: Process, observable: Observable, order: LevelOrder) -> Reduced:
    """Unfolded into the periods in which its clocks started together."""
    from symrel.processes.racing.ties import require_one_outcome
    from symrel.processes.racing.unfolding import unfolded

    periods = unfolded(process, order)
    require_one_outcome(process, periods.ties, observable)
    return Reduced(periods, observable.on_copies(periods.owners))


def compare_times(process: Process, order: LevelOrder) -> None:
    """Have `order` make the comparisons of fixed times and break points that a measure may rest on."""
    with suppress(UnsupportedError, UnknownOrder):
        _unfolded_if_racing(process, order)


def is_periodic(process: Process, order: LevelOrder) -> bool:
    """Whether it may end up in a cycle of fixed times that nothing random shifts."""
    with suppress(UnsupportedError):
        return _unfolded_if_racing(process, order).has_periodic_class
    return process.has_periodic_class


def _unfolded_if_racing(process: Process, order: LevelOrder) -> Process:
    if staged := without_racing_stages(process):
        process = staged.process
    return by_periods(process, Observable(), order).process if process.has_races else process
