"""Fixed times that are due at one instant. They fire one after another, in an order that must not matter."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from symrel.crosscheck.chain import State
from symrel.crosscheck.process import PlainMove, PlainProcess
from symrel.errors import InputError

_ROUNDING = 1e-12


class _Ending(NamedTuple):
    """Where the firings lead: None if the run is over. The clocks in `aged` still have their ages."""

    state: State | None
    aged: frozenset[str] = frozenset()


class _Outcome(NamedTuple):
    chances: dict[_Ending, float]
    earned: float  # on average

    def is_like(self, other: "_Outcome") -> bool:
        pairs = [(self.chances.get(x, 0.0), other.chances.get(x, 0.0)) for x in self.chances | other.chances]
        pairs.append((self.earned, other.earned))
        return all(math.isclose(a, b, rel_tol=_ROUNDING, abs_tol=_ROUNDING) for a, b in pairs)


@dataclass(eq=False)
class Ties:
    """What a measure sees of the moves made at one instant: what they earn, and whether they end a run."""

    per_move: Callable[[State, int, PlainMove], float] = lambda state, unit, move: 0.0
    ends_run: Callable[[State], bool] = lambda state: False
    _outcomes: dict[object, _Outcome] = field(default_factory=dict)

    def check(self, process: PlainProcess, state: State, unit: int, due: frozenset[str]) -> None:
        """Refuse the clocks that are `due` in a unit, if their order changes what comes of them."""
        if len(due) > 1 and not self.ends_run(state):
            self._outcome(process, state, unit, due, frozenset(process.running[state[unit]]))

    def _outcome(
        self, process: PlainProcess, state: State, unit: int, due: frozenset[str], aged: frozenset[str]
    ) -> _Outcome:
        if not due:
            return _Outcome({_Ending(state, aged): 1.0}, 0.0)
        key = (state, unit, due, aged)
        if key not in self._outcomes:
            first, *others = (self._firing(clock, process, state, unit, due, aged) for clock in sorted(due))
            if not all(map(first.is_like, others)):
                names = " and ".join(f"'{clock}'" for clock in sorted(due))
                raise InputError(
                    f"the clocks {names} fire at the same instant, and the outcome depends on their order"
                )
            self._outcomes[key] = first
        return self._outcomes[key]

    def _firing(
        self,
        clock: str,
        process: PlainProcess,
        state: State,
        unit: int,
        due: frozenset[str],
        aged: frozenset[str],
    ) -> _Outcome:
        """The outcome if this clock is the first."""
        chances: dict[_Ending, float] = defaultdict(float)
        earned = 0.0
        for move in process.leaving[state[unit]]:
            if move.clock != clock:
                continue
            after = (*state[:unit], move.target, *state[unit + 1 :])
            going_on = frozenset(process.clocks_going_on(move))
            if self.ends_run(after):
                rest = _Outcome({_Ending(None): 1.0}, 0.0)
            else:
                rest = self._outcome(process, after, unit, due & going_on, aged & going_on)
            chance = float(move.weight)
            earned += chance * (self.per_move(state, unit, move) + rest.earned)
            for ending, share in rest.chances.items():
                chances[ending] += chance * share
        return _Outcome(chances, earned)
