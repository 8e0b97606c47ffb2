"""Where one unit is: its state, the stages of its clocks that have some, and the ages of the others."""

from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from symrel.crosscheck.model import Number
from symrel.crosscheck.process import PlainMove, PlainProcess

Stage = tuple[Number, Number, bool]  # the chance of starting in it, its rate, and whether it is a last one


class Place(NamedTuple):
    """The ages are those at the start of the epoch, in a unit of time that makes them exact."""

    state: int
    stages: tuple[tuple[str, int], ...] = ()
    ages: tuple[tuple[str, Fraction], ...] = ()

    def older(self, time: Fraction) -> "Place":
        return self._replace(ages=tuple((clock, age + time) for clock, age in self.ages))

    def at_next_stage(self, clock: str) -> "Place":
        return self._replace(stages=tuple((name, stage + (name == clock)) for name, stage in self.stages))


class Arrival(NamedTuple):
    place: Place
    chance: Number


class UnitPlaces:
    def __init__(self, process: PlainProcess) -> None:
        self.process = process
        self.laws = process.clocks
        self.stages: dict[str, list[Stage]] = {
            name: stages for name, law in self.laws.items() if (stages := law.stages)
        }
        self.fixed_times = {
            name: time for name, law in self.laws.items() if (time := law.fixed_time) is not None
        }

    def entering(self, state: int, going_on: Place | None = None) -> list[Arrival]:
        """All clocks start afresh, but for those of `going_on`."""
        stages, ages = (dict(going_on.stages), dict(going_on.ages)) if going_on else ({}, {})
        clocks = sorted(self.process.running.get(state, ()))
        new_ages = tuple((name, ages.get(name, Fraction(0))) for name in clocks if name not in self.stages)
        staged = [name for name in clocks if name in self.stages]
        choices = [{stages[name]: 1} if name in stages else self._first_stages(name) for name in staged]
        arrivals = []
        for choice in product(*(chances.items() for chances in choices)):
            new_stages = tuple(zip(staged, (stage for stage, _ in choice), strict=True))
            arrivals.append(Arrival(Place(state, new_stages, new_ages), prod(chance for _, chance in choice)))
        return arrivals

    def _first_stages(self, clock: str) -> dict[int, Number]:
        return {stage: start for stage, (start, _, _) in enumerate(self.stages[clock]) if start}

    def kept(self, place: Place, move: PlainMove) -> Place:
        """With only the clocks that go on across the move."""
        going_on = self.process.clocks_going_on(move)
        return Place(
            place.state,
            tuple(pair for pair in place.stages if pair[0] in going_on),
            tuple(pair for pair in place.ages if pair[0] in going_on),
        )
