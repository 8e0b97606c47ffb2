"""Sample paths of processes. Every time is drawn; nothing is worked out from a transform."""

import math
from collections.abc import Iterator, Mapping, Sequence
from random import Random
from typing import NamedTuple

from symrel.crosscheck.chain import State
from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.process import PlainMove, PlainProcess
from symrel.simulation.hazards import CumulativeHazard
from symrel.simulation.ties import Ties


class Stay(NamedTuple):
    """A time in one state, which ends when one unit makes a move. If none ever does, it never ends."""

    start: float
    stop: float
    state: State
    unit: int
    move: PlainMove | None


# An instant is its time; the last random time before it; and the fixed times since then, added in ticks,
# so that three times 0.1 end together with 0.3. These are plain tuples, as one is made for each event.
_Instant = tuple[float, float, int]
_Dues = dict[str, _Instant]  # when each running clock fires
_Options = list[tuple[PlainMove, float]]  # moves with their rates or chances

_START: _Instant = (0.0, 0.0, 0)
_NEVER: _Instant = (math.inf, math.inf, 0)


def _in_ticks(laws: Mapping[str, PlainLaw]) -> tuple[dict[str, int], int]:
    """The fixed times as whole numbers, with all their digits, and how many of those make a unit of time."""
    fixed = {name: law.fixed_time for name, law in laws.items() if law.fixed_time is not None}
    bits = max([0, *(-int(time.exp) for time in fixed.values())])
    return {name: int(time.man) << (int(time.exp) + bits) for name, time in fixed.items()}, 2**bits


class _Walker:
    """Draws the events of one process."""

    def __init__(self, process: PlainProcess, random: Random) -> None:
        self.process, self.random = process, random
        laws = {name: law for clocks in process.running.values() for name, law in clocks.items()}
        self._samplers = {name: law.sampler(random) for name, law in laws.items()}
        self._fixed_times, self._ticks_per_unit = _in_ticks(laws)
        self._first_states = list(process.start)
        self._first_chances = [float(chance) for chance in process.start.values()]
        self._exponential: list[_Options] = [[] for _ in range(process.size)]
        self._branches: dict[tuple[int, str | None], _Options] = {}
        self._varying: list[list[tuple[PlainMove, CumulativeHazard]]] = [[] for _ in range(process.size)]
        rates = {move.rate_at for move in process.moves if move.rate_at}
        hazards = {rate: CumulativeHazard(rate, rate.kinks) for rate in rates}
        for move in process.moves:
            if move.rate_at:
                self._varying[move.source].append((move, hazards[move.rate_at]))
            elif move.clock:
                self._branches.setdefault((move.source, move.clock), []).append((move, float(move.weight)))
            else:
                self._exponential[move.source].append((move, float(move.weight)))
        # By identity, since a move is slow to hash.
        self._going_on = {id(move): process.clocks_going_on(move) for move in process.moves}
        self._total_rates = [sum(rate for _, rate in moves) for moves in self._exponential]

    def first_state(self) -> int:
        return self.random.choices(self._first_states, self._first_chances)[0]

    def fresh_dues(self, state: int, now: _Instant) -> _Dues:
        return {clock: self._fresh_due(clock, now) for clock in self.process.running.get(state, ())}

    def dues_after(self, move: PlainMove, now: _Instant, dues: _Dues) -> _Dues:
        going_on, after = self._going_on[id(move)], {}
        for clock in self.process.running.get(move.target, ()):
            after[clock] = dues[clock] if clock in going_on else self._fresh_due(clock, now)
        return after

    def _fresh_due(self, clock: str, now: _Instant) -> _Instant:
        time, origin, fixed_part = now
        fixed_time = self._fixed_times.get(clock)
        if fixed_time is None:
            time += self._samplers[clock]()
            return time, time, 0
        fixed_part += fixed_time
        return max(time, origin + fixed_part / self._ticks_per_unit), origin, fixed_part

    def next_event(
        self, state: int, now: float, dues: _Dues, latest: float
    ) -> tuple[_Instant, PlainMove | None]:
        """The first of the moves at rates races the clocks. One after `latest` may be left out."""
        clock, due = None, _NEVER
        for name, instant in dues.items():
            if instant < due:
                clock, due = name, instant
        rate = self._total_rates[state]
        time = now + self.random.expovariate(rate) if rate else math.inf
        varying_move = None
        for move, hazard in self._varying[state]:
            its_time = hazard.time_after(now, self.random.expovariate(1), min(time, due[0], latest))
            if its_time < time:
                time, varying_move = its_time, move
        if time < due[0]:
            return (time, time, 0), varying_move or self._one_of(self._exponential[state], rate)
        branch = self._one_of(self._branches.get((state, clock), []), 1.0)
        return due, branch if due[0] < math.inf else None

    def _one_of(self, options: _Options, total_weight: float) -> PlainMove | None:
        mark = total_weight * self.random.random()
        for move, weight in options:
            mark -= weight
            if mark < 0:
                return move
        return options[-1][0] if options else None  # rounding may leave a sliver after the last

    def fixed_times_due(self, dues: _Dues, time: float) -> frozenset[str]:
        due_now = (clock for clock, due in dues.items() if due[0] == time)
        return frozenset(clock for clock in due_now if clock in self._fixed_times)


class Paths:
    """Sample paths of independent units side by side, each unit with its process."""

    def __init__(self, processes: Sequence[PlainProcess], random: Random) -> None:
        shared = {process: _Walker(process, random) for process in processes}
        self._walkers = [shared[process] for process in processes]
        self._fixed_units = [unit for unit, process in enumerate(processes) if not process.moves]
        self.have_varying_rates = any(move.rate_at for process in shared for move in process.moves)

    def states_ahead(self, state: State) -> Iterator[State]:
        """Those that the moves of any one unit lead to, in any number of steps, and the state itself."""
        for unit, walker in enumerate(self._walkers):
            found, pending = {state[unit]}, [state[unit]]
            while pending:
                own = pending.pop()
                yield (*state[:unit], own, *state[unit + 1 :])
                targets = {move.target for move in walker.process.leaving[own]} - found
                found |= targets
                pending += targets

    def redrawn(self, state: State) -> State:
        """With fresh levels for the units that never move: no mean changes, and rare levels are seen."""
        if not self._fixed_units:
            return state
        states = list(state)
        for unit in self._fixed_units:
            states[unit] = self._walkers[unit].first_state()
        return tuple(states)

    def draw(
        self, start: State | None = None, ties: Ties | None = None, latest: float = math.inf
    ) -> Iterator[Stay]:
        """One path, by always going on to the earliest of the units' next events. It holds until `latest`."""
        walkers, now = self._walkers, 0.0
        units = range(len(walkers))
        states = list(start or (walker.first_state() for walker in walkers))
        dues = [walkers[unit].fresh_dues(states[unit], _START) for unit in units]
        events = [walkers[unit].next_event(states[unit], now, dues[unit], latest) for unit in units]
        times = [instant[0] for instant, _ in events]
        while True:
            time = min(times)
            unit = times.index(time)
            walker, (instant, move), state = walkers[unit], events[unit], tuple(states)
            if ties and len(dues[unit]) > 1 and time <= latest:
                ties.check(walker.process, state, unit, walker.fixed_times_due(dues[unit], time))
            yield Stay(now, time, state, unit, move)
            if move is None:
                return
            now, states[unit] = time, move.target
            dues[unit] = walker.dues_after(move, instant, dues[unit])
            events[unit] = walker.next_event(move.target, now, dues[unit], latest)
            times[unit] = events[unit][0][0]
