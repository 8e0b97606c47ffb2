"""The mean length of one stay in a set of states, in the long run."""

from collections.abc import Sequence

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import INF, ONE, ZERO, Expr, Label, Name
from symrel.algebra.numeric.numbers import has_variables, sign_of
from symrel.errors import UndefinedError, UnsupportedError
from symrel.evaluation.constants import Constants
from symrel.evaluation.derivation import Step
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import Result, merged
from symrel.measures.measure import Domain, Quantity, Query
from symrel.processes.process import Observable, Process
from symrel.processes.rewards import RewardProblem


def mean_stay(process: Process, up_sets: Sequence[set[int]], query: Query, constants: Constants) -> Result:
    """By the renewal-reward theorem, within each recurrent class and under each level of the demand."""
    require_constant_rates(process, query)
    classes = process.recurrent_classes
    if process.has_races:
        if not has_one_long_run(process, constants):
            raise UnsupportedError(
                f"{query.name} needs one steady state, and these racing clocks can lead to several"
            )
        classes = [{*process.reachable}]
    shares, frequencies = [], []
    for up in up_sets:
        for members in classes:
            counted = members & up if query.quantity is Quantity.UP_STAY else members - up
            if not counted:
                continue
            failures = [
                move for move in process.moves if move.source in members & up and move.target not in up
            ]
            time = Observable(dict.fromkeys(sorted(counted), ONE))
            count = Observable(moves={(move.source, move.target): ONE for move in failures})
            shares.append(RewardProblem(process, time, False, constants).solve(Domain.LONG_RUN))
            frequencies.append(RewardProblem(process, count, False, constants).solve(Domain.LONG_RUN))
    return common_stay(shares, frequencies, query)


def has_one_long_run(process: Process, constants: Constants) -> bool:
    """Where clocks race, the diagram may show moves that are never made, so the periods are asked."""
    problem = RewardProblem(process, Observable(), False, constants)
    return len(problem.with_racing_stages().by_periods(LevelOrder(constants)).process.recurrent_classes) == 1


def require_constant_rates(process: Process, query: Query) -> None:
    if process.has_varying_rates:
        raise UnsupportedError(f"{query.name} needs a steady state, and here a rate changes with time")


def common_stay(shares: Sequence[Result], frequencies: Sequence[Result], query: Query) -> Result:
    """The share of time over the frequency of failures, which all the long runs must agree on.

    Where they do not, a mean over the stays and a mean over the runs are different numbers.
    """
    lengths = [
        INF if _vanishes(frequency.value) else share.value / frequency.value
        for share, frequency in zip(shares, frequencies, strict=True)
        if not _vanishes(share.value)
    ]
    if not lengths:
        side = "up" if query.quantity is Quantity.UP_STAY else "down"
        hint = "; the mean time to the first failure is mttf" if side == "up" else ""
        raise UndefinedError(f"{query.name} has no value, as the model is never {side} in the long run{hint}")
    first, *others = lengths
    if not all(other is first or (INF not in (first, other) and is_zero(other - first)) for other in others):
        raise UnsupportedError(
            f"{query.name} differs between the levels of the demand, or between the sets of states in which"
            f" the model can end up: choose one, or write {_share_name(query)}/failure_frequency for the mean"
            " over all stays"
        )
    return Result(first, merged(*(result.conditions for result in [*shares, *frequencies])))


def _vanishes(value: Expr) -> bool:
    """A move that the diagram shows may never be made, as when a shorter fixed time always comes first."""
    return value is ZERO or (not has_variables(value) and sign_of(value) == 0)


def _share_name(query: Query) -> str:
    return "availability" if query.quantity is Quantity.UP_STAY else "unavailability"


def stay_step(query: Query) -> Step:
    is_up = query.quantity is Quantity.UP_STAY
    length, share, frequency = (
        Label(Name(name)) for name in (*(("MUT", "A") if is_up else ("MDT", "U")), "nu")
    )
    text = f"In the long run {{0}} is the {_share_name(query)}, and {{1}} is the frequency of failures."
    return Step(query.measure.meaning.capitalize(), text, ((length, share / frequency),), (share, frequency))
