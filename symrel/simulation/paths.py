"""Sample paths of processes. Every time is drawn; nothing is worked out from a transform."""

import math
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

from symrel.crosscheck.chain import State
from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.process import PlainMove, PlainProcess
from symrel.errors import InputError
from symrel.laws.law import Sampler


class Stay(NamedTuple):
    """A time in one state, which ends when one unit makes a move. If none ever does, it never ends."""

    start: float
    stop: float
    state: State
    unit: int
    move: PlainMove | None


def _sampler(law: PlainLaw, random: Random) -> Sampler:
    if law.family.is_general:
        raise InputError(f"to simulate, the clock '{law.clock}' needs a particular law")
    return law.family.sampler(random, *map(float, law.args))


class _Walker:
    """Draws the events of one process. `due` is the time at which its running clock fires."""

    def __init__(self, process: PlainProcess, random: Random) -> None:
        self.process, self.random = process, random
        self._samplers = {state: _sampler(law, random) for state, law in process.laws.items()}
        self._first_states = list(process.start)
        self._first_chances = [float(chance) for chance in process.start.values()]
        # By state, the moves with their rates, and those of its clock with their chances.
        self._exponential = [
            [(x, float(x.weight)) for x in moves if not x.by_clock] for moves in process.leaving
        ]
        self._branches = [[(x, float(x.weight)) for x in moves if x.by_clock] for moves in process.leaving]
        self._total_rates = [sum(rate for _, rate in moves) for moves in self._exponential]

    def first_state(self) -> int:
        return self.random.choices(self._first_states, self._first_chances)[0]

    def fresh_due(self, state: int, now: float) -> float:
        return now + self._samplers[state]() if state in self._samplers else math.inf

    def next_event(self, state: int, now: float, due: float) -> tuple[float, PlainMove | None]:
        """The first of the exponential moves races the clock."""
        rate = self._total_rates[state]
        exponential_time = now + self.random.expovariate(rate) if rate else math.inf
        if exponential_time < due:
            return exponential_time, self._one_of(self._exponential[state], rate)
        return due, self._one_of(self._branches[state], 1.0)

    def _one_of(self, options: list[tuple[PlainMove, float]], total_weight: float) -> PlainMove | None:
        mark = total_weight * self.random.random()
        for move, weight in options:
            mark -= weight
            if mark < 0:
                return move
        return options[-1][0] if options else None  # rounding may leave a sliver after the last

    def due_after(self, move: PlainMove, now: float, due: float) -> float:
        return due if self.process.clock_goes_on(move) else self.fresh_due(move.target, now)


class Paths:
    """Sample paths of independent units side by side, each unit with its process."""

    def __init__(self, processes: Sequence[PlainProcess], random: Random) -> None:
        shared = {process: _Walker(process, random) for process in processes}
        self._walkers = [shared[process] for process in processes]
        self._fixed_units = [unit for unit, process in enumerate(processes) if not process.moves]

    def redrawn(self, state: State) -> State:
        """With fresh levels for the units that never move: no mean changes, and rare levels are seen."""
        if not self._fixed_units:
            return state
        states = list(state)
        for unit in self._fixed_units:
            states[unit] = self._walkers[unit].first_state()
        return tuple(states)

    def draw(self, start: State | None = None) -> Iterator[Stay]:
        """One path, by always going on to the earliest of the units' next events."""
        walkers, now = self._walkers, 0.0
        units = range(len(walkers))
        states = list(start or (walker.first_state() for walker in walkers))
        dues = [walkers[unit].fresh_due(states[unit], now) for unit in units]
        events = [walkers[unit].next_event(states[unit], now, dues[unit]) for unit in units]
        times = [time for time, _ in events]
        moves = [move for _, move in events]
        while True:
            time = min(times)
            unit = times.index(time)
            move = moves[unit]
            yield Stay(now, time, tuple(states), unit, move)
            if move is None:
                return
            now, states[unit] = time, move.target
            dues[unit] = walkers[unit].due_after(move, now, dues[unit])
            times[unit], moves[unit] = walkers[unit].next_event(move.target, now, dues[unit])
