"""Fixed times that are due at one instant. They fire one after another, and the order must not matter."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import ONE, ZERO, Expr
from symrel.errors import InputError
from symrel.laws.law import Clock
from symrel.processes.process import Observable, Process
from symrel.processes.racing.timeline import Tie


class _Moment(NamedTuple):
    """A state, and those of its clocks that were running before the instant."""

    state: int
    older: frozenset[Clock]


# The chance of each moment at which the instant can end, and under `_REWARD` the mean reward on the way.
_Outcome = dict[_Moment | None, Expr]
_REWARD = None


def require_one_outcome(process: Process, ties: Iterable[Tie], observable: Observable) -> None:
    """Two proof tests that fall on one day pass, since each mends its own channel whichever comes first."""

    @cache
    def outcome(moment: _Moment, due: tuple[Clock, ...]) -> _Outcome:
        waiting = [clock for clock in due if clock in moment.older]
        if not waiting:
            return {moment: ONE}
        first, *others = waiting
        expected = after_firing(moment, first, due)
        for other in others:
            if not _are_equal(expected, after_firing(moment, other, due)):
                raise InputError(
                    f"the clocks '{first.name}' and '{other.name}' fire at the same instant in the state"
                    f" '{process.names[moment.state]}', with different outcomes: make one time longer",
                    other.location,
                )
        return expected

    def after_firing(moment: _Moment, clock: Clock, due: tuple[Clock, ...]) -> _Outcome:
        combined: _Outcome = {_REWARD: ZERO}
        for move in process.leaving[moment.state]:
            if move.clock != clock:
                continue
            combined[_REWARD] += move.weight * observable.of_move(move)
            later = _Moment(move.target, moment.older.intersection(process.going_on(move)))
            for key, value in outcome(later, due).items():
                combined[key] = combined.get(key, ZERO) + move.weight * value
        return combined

    for state, clocks in dict.fromkeys(ties):
        outcome(_Moment(state, frozenset(process.running[state])), clocks)


def _are_equal(left: _Outcome, right: _Outcome) -> bool:
    return all(is_zero(left.get(key, ZERO) - right.get(key, ZERO)) for key in left.keys() | right.keys())
