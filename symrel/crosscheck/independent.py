"""A measure at one instant, or in the long run, of units that are independent. Their chances multiply."""

from collections.abc import Callable, Sequence
from functools import cache

from symrel.crosscheck.building import ChainBuilder
from symrel.crosscheck.chain import Chain, Earnings, State
from symrel.crosscheck.model import NoPlainMethod, Number
from symrel.crosscheck.process import PlainMove, PlainProcess
from symrel.crosscheck.rewards import reward
from symrel.crosscheck.values import Values
from symrel.measures.measure import Domain

MOST_COMBINATIONS = 1500  # of the units' states
_SOLVED_TOGETHER = -1  # stands for the state of such a unit among those of the others


class IndependentUnits:
    def __init__(self, values: Values, processes: Sequence[PlainProcess]) -> None:
        self._values, self._mp, self._processes = values, values.mp, processes
        self._chains: dict[tuple[PlainProcess, int | PlainMove], Chain] = {}

    def rate(self, earnings: Earnings, groups: list[slice], domain: Domain, point: Number) -> Number:
        """`groups` are runs of units that need not be told apart."""
        # Averages of periodic functions do not multiply, so such units are solved together.
        periodic = self._periodic_units() if domain is Domain.LONG_RUN else []
        together = periodic if len(periodic) > 1 else []
        per_time, per_move = earnings
        known: dict[tuple[PlainProcess, int | PlainMove], Number] = {}

        @cache
        def distribution(process: PlainProcess) -> dict[int, Number]:
            if not process.moves:
                return dict(process.start)
            return {state: alone(process, state) for state in range(process.size)}

        def alone(process: PlainProcess, counted: int | PlainMove) -> Number:
            if (process, counted) not in known:
                chain = self._chain_for(process, counted)
                known[process, counted] = reward(self._values, chain, False, domain, point)
            return known[process, counted]

        def in_state(state: State) -> Number:
            """With what the other units earn by their moves, at the mean rates that these have there."""
            gain = per_time(state) if per_time else 0
            for unit, process in enumerate(self._processes):
                for move in process.leaving[state[unit]] if per_move and unit not in together else ():
                    assert per_move
                    if amount := per_move(state, unit, move):
                        gain += amount * alone(process, move) / alone(process, move.source)
            return gain

        for process in set(self._processes) if per_move else ():
            if any(alone(process, move) and not alone(process, move.source) for move in process.moves):
                raise NoPlainMethod("a state that takes no time has no rate of leaving")
        others = self._joint_distribution(together, groups, distribution)
        if not together:
            return self._mp.fsum(chance * in_state(state) for state, chance in others.items() if chance)
        averaged = _averaged(Earnings(in_state, per_move), together, others)
        chain = ChainBuilder(self._mp, [self._processes[unit] for unit in together], [], averaged).build()
        return reward(self._values, chain, False, domain, point)

    def _periodic_units(self) -> list[int]:
        return [
            unit
            for unit, process in enumerate(self._processes)
            if self._chain_for(process, 0).may_be_periodic
        ]

    def _joint_distribution(
        self,
        members: list[int],
        groups: list[slice],
        distribution: Callable[[PlainProcess], dict[int, Number]],
    ) -> dict[State, Number]:
        """Of all units but the members. Within a group the states are in order, unless it has members."""
        groups = [group for group in groups if not any(group.start <= unit < group.stop for unit in members)]
        joint: dict[State, Number] = {(): self._mp.one}
        for unit, process in enumerate(self._processes):
            before, joint = joint, {}
            shares = {_SOLVED_TOGETHER: 1} if unit in members else distribution(process)
            for others, chance in before.items():
                for state, share in shares.items():
                    states = [*others, state]
                    for group in groups:
                        states[group] = sorted(states[group])
                    joint[tuple(states)] = joint.get(tuple(states), 0) + chance * share
            if len(joint) > MOST_COMBINATIONS:
                raise NoPlainMethod("the elements have too many combinations of states")
        return joint

    def _chain_for(self, process: PlainProcess, counted: int | PlainMove) -> Chain:
        """It counts the time in a state, or the passages along a move."""
        if (process, counted) not in self._chains:
            if isinstance(counted, int):
                earnings = Earnings(per_time=(counted,).__eq__)
            else:
                earnings = Earnings(per_move=lambda state, unit, move: int(move == counted))
            self._chains[process, counted] = ChainBuilder(self._mp, [process], [], earnings).build()
        return self._chains[process, counted]


def _averaged(earnings: Earnings, members: list[int], others: dict[State, Number]) -> Earnings:
    """What the members earn in their states, on average over those of the others."""
    per_time, per_move = earnings

    def completed(own: State) -> list[tuple[State, Number]]:
        states = dict(zip(members, own, strict=True))
        return [
            (tuple(states.get(unit, state) for unit, state in enumerate(rest)), chance)
            for rest, chance in others.items()
            if chance
        ]

    @cache
    def in_state(own: State) -> Number:
        return sum(chance * per_time(state) for state, chance in completed(own)) if per_time else 0

    def on_move(own: State, member: int, move: PlainMove) -> Number:
        if not per_move:
            return 0
        return sum(chance * per_move(state, members[member], move) for state, chance in completed(own))

    return Earnings(in_state, on_move)
