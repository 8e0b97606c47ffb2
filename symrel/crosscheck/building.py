"""Independent units side by side, as one chain with a reward.

A clock that is made of exponential stages becomes part of the state. Any other must start together with
those that run beside it, or just when a fixed time is due, since then their ages are known.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import prod
from typing import Any, NamedTuple

from symrel.crosscheck.chain import Chain, Earnings, Edge, PacedEdge, Row, State, Test, Wait
from symrel.crosscheck.hazards import Hazard
from symrel.crosscheck.model import NoPlainMethod, Number
from symrel.crosscheck.places import Place, UnitPlaces
from symrel.crosscheck.process import PlainMove, PlainProcess

MOST_STATES = 400
LARGEST_DENOMINATOR = 10**6  # of the ratio of two fixed times that are commensurate

_Places = tuple[Place, ...]


class Overlap(NoPlainMethod):
    def __init__(self) -> None:
        super().__init__("a clock that is not made of stages starts while another goes on")


class _Node(NamedTuple):
    places: _Places
    wait: Fraction | None  # the length of the epoch, if a fixed time ran at its start


class ChainBuilder:
    """`groups` are runs of units that need not be told apart. Nothing leaves a state that fails `goes_on`."""

    def __init__(
        self,
        mp: Any,
        processes: Sequence[PlainProcess],
        groups: Sequence[slice],
        earnings: Earnings,
        goes_on: Test = lambda state: True,
    ) -> None:
        self._mp, self._groups, self._earnings, self._goes_on = mp, groups, earnings, goes_on
        units = {process: UnitPlaces(process) for process in dict.fromkeys(processes)}
        self._units = [units[process] for process in processes]
        self._found: list[_Node] = []
        self._numbers: dict[_Node, int] = {}
        self._hazards: dict[tuple[UnitPlaces, str, Fraction], Hazard] = {}
        self._waits: dict[Fraction, Wait] = {}

    def build(self) -> Chain:
        choices = [
            [
                (place, chance * share)
                for state, chance in unit.process.start.items()
                for place, share in unit.entering(state)
            ]
            for unit in self._units
        ]
        if prod(map(len, choices)) > 10 * MOST_STATES:
            raise NoPlainMethod("the model has too many initial states")
        start: dict[int, Number] = {}
        for choice in product(*choices):
            number = self._entry(tuple(place for place, _ in choice))
            start[number] = start.get(number, 0) + self._mp.fprod(chance for _, chance in choice)
        rows = [self._row(node) for node in self._found]  # the list grows as states are found
        return Chain(self._mp, start, rows)

    @cached_property
    def _time_unit(self) -> Number:
        return max((time for unit in self._units for time in unit.fixed_times.values()), default=0) or 1

    @cached_property
    def _fixed_times(self) -> list[dict[str, Fraction]]:
        return [
            {clock: self._exactly(time) for clock, time in unit.fixed_times.items()} for unit in self._units
        ]

    def _exactly(self, time: Number) -> Fraction:
        """In the unit of time. Times that are commensurate but for rounding become so."""
        ratio = self._mp.mpf(time) / self._time_unit
        mantissa, exponent = ratio.man_exp
        exact = int(mantissa) * Fraction(2) ** int(exponent)
        simple = exact.limit_denominator(LARGEST_DENOMINATOR)
        return simple if abs(simple - exact) <= exact / 10 ** (self._mp.dps - 2) else exact

    def _in_time(self, length: Fraction) -> Number:
        return self._mp.mpf(length.numerator) / length.denominator * self._time_unit

    def _time_left(self, places: _Places) -> dict[tuple[int, str], Fraction]:
        """Of each fixed time, by its unit and its name."""
        return {
            (unit, clock): self._fixed_times[unit][clock] - age
            for unit, place in enumerate(places)
            for clock, age in place.ages
            if clock in self._fixed_times[unit]
        }

    def _entry(self, places: _Places) -> int:
        """The number of the state in which an epoch begins."""
        return self._number(places, min(self._time_left(places).values(), default=None))

    def _number(self, places: _Places, wait: Fraction | None) -> int:
        in_order = list(places)
        if not self._goes_on(_state(places)):
            in_order, wait = [Place(place.state) for place in places], None
        for group in self._groups:
            in_order[group] = sorted(in_order[group])
        node = _Node(tuple(in_order), wait)
        if node not in self._numbers:
            if len(self._found) == MOST_STATES:
                raise NoPlainMethod(f"the chain has more than {MOST_STATES} states")
            self._numbers[node] = len(self._found)
            self._found.append(node)
        return self._numbers[node]

    def _row(self, node: _Node) -> Row:
        state, per_time = _state(node.places), self._earnings.per_time
        row = Row(gain=per_time(state) if per_time else 0)
        if not self._goes_on(state):
            return row
        if node.wait is not None:
            row.law = self._waits.setdefault(node.wait, Wait(self._in_time(node.wait), self._mp))
            if not any(self._is_sure(node, unit, clock, 0) for unit, clock in _aged_clocks(node.places)):
                self._add_branches(row, node.places, node.wait)
        if node.wait != 0:
            for unit in range(len(node.places)):
                self._add_stages(row, node, unit)
                self._add_moves(row, node, unit)
        return row

    def _is_sure(self, node: _Node, unit: int, clock: str, survival: int) -> bool:
        """Whether a bounded random time surely outlasts the epoch (1), or surely does not (0)."""
        law = self._units[unit].laws[clock]
        if node.wait is None or clock in self._units[unit].fixed_times or not law.kinks:
            return False
        age = self._in_time(dict(node.places[unit].ages)[clock] + node.wait)
        return (not survival or age <= max(law.kinks)) and law.survival(age) == survival

    def _add_stages(self, row: Row, node: _Node, unit: int) -> None:
        place = node.places[unit]
        for clock, stage in place.stages:
            _, rate, is_last = self._units[unit].stages[clock][stage]
            if not is_last:
                target = self._number(_put(node.places, unit, place.at_next_stage(clock)), node.wait)
                row.edges.append(Edge(target, rate, any(other.ages for other in node.places)))

    def _add_moves(self, row: Row, node: _Node, unit: int) -> None:
        """All but those of fixed times."""
        places, place = self._units[unit], node.places[unit]
        stages, ages = dict(place.stages), dict(place.ages)
        for move in places.process.leaving[place.state]:
            weight, pace = move.weight, move.rate_at
            if move.clock in places.fixed_times:
                continue
            if move.clock in stages:
                _, rate, is_last = places.stages[move.clock][stages[move.clock]]
                weight = weight * rate if is_last else 0
            elif move.clock in ages:
                if self._is_sure(node, unit, move.clock, 1):
                    continue
                pace = self._hazard(places, move.clock, ages[move.clock])
            if not weight:
                continue
            amount, edges = self._amount(node.places, unit, move), self._edges(node, unit, move, weight)
            if pace:
                row.paced += (PacedEdge(edge, pace, amount) for edge in edges)
            else:
                row.edges += edges
                row.gain += weight * amount

    def _edges(self, node: _Node, unit: int, move: PlainMove, weight: Number) -> list[Edge]:
        """Of a move at a random time."""
        kept = self._units[unit].kept(node.places[unit], move)
        is_remembered = any(place.ages for place in _put(node.places, unit, kept))
        edges = []
        for place, share in self._units[unit].entering(move.target, kept):
            places = _put(node.places, unit, place)
            goes_on = is_remembered and self._goes_on(_state(places))
            if goes_on and place.ages != kept.ages:
                raise Overlap
            target = self._number(places, node.wait) if goes_on else self._entry(places)
            edges.append(Edge(target, weight * share, goes_on))
        return edges

    def _add_branches(self, row: Row, places: _Places, wait: Fraction) -> None:
        """One fixed time fires. Another that is due with it is then left with an epoch of no length."""
        places = tuple(place.older(wait) for place in places)
        due = [clock for clock, left in self._time_left(places).items() if left == 0]
        if not due:  # the one that the epoch waited for has stopped
            row.branches.append(Edge(self._entry(places), 1))
            return
        unit, clock = due[0]
        unit_places, place = self._units[unit], places[unit]
        for move in unit_places.process.leaving[place.state]:
            if move.clock == clock:
                row.gain_on_firing += move.weight * self._amount(places, unit, move)
                for target, share in unit_places.entering(move.target, unit_places.kept(place, move)):
                    row.branches.append(Edge(self._entry(_put(places, unit, target)), move.weight * share))

    def _hazard(self, places: UnitPlaces, clock: str, age: Fraction) -> Hazard:
        if (places, clock, age) not in self._hazards:
            self._hazards[places, clock, age] = Hazard(places.laws[clock], self._in_time(age))
        return self._hazards[places, clock, age]

    def _amount(self, places: _Places, unit: int, move: PlainMove) -> Number:
        per_move = self._earnings.per_move
        return per_move(_state(places), unit, move) if per_move else 0


def _state(places: _Places) -> State:
    return tuple(place.state for place in places)


def _aged_clocks(places: _Places) -> list[tuple[int, str]]:
    return [(unit, clock) for unit, place in enumerate(places) for clock, _ in place.ages]


def _put(places: _Places, unit: int, place: Place) -> _Places:
    return (*places[:unit], place, *places[unit + 1 :])
