"""The rate at which a clock fires, as it ages."""

from math import inf

from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import Number


class Hazard:
    """In the time since the clock was `age` old. It is infinite where the clock must have fired."""

    def __init__(self, law: PlainLaw, age: Number) -> None:
        self.law, self.age = law, age
        self._known: dict[float, float] = {}

    def __call__(self, time: float) -> float:
        if time not in self._known:
            law = self.law
            with law.mp.workdps(law.digits):
                age = self.age + time
                survival = law.survival(age)
                self._known[time] = float(law.density(age) / survival) if survival > 0 else inf
        return self._known[time]

    def work_at(self, time: float) -> float:
        return 0.02 if time in self._known else 1

    def kinks(self, low: float, high: float) -> list[float]:
        return [time for kink in self.law.kinks if low < (time := float(kink - self.age)) < high]
