"""The measures of a model that is made of independent units, each with its process."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

from symrel.crosscheck.blocks import with_averaged_blocks
from symrel.crosscheck.building import ChainBuilder, Overlap
from symrel.crosscheck.calculus import CLOSER, trend
from symrel.crosscheck.chain import Chain, Earnings, State, Test
from symrel.crosscheck.independent import IndependentUnits
from symrel.crosscheck.model import Asked, NoPlainMethod, Number, PlainModel
from symrel.crosscheck.process import PlainMove, PlainProcess
from symrel.crosscheck.rewards import first_moment, reward
from symrel.crosscheck.values import Values
from symrel.errors import InputError
from symrel.measures.measure import Domain, Measure, Quantity, selector_parts

EQUAL_LEVELS = 1e-20  # levels that differ by less than this share are equal but for rounding

_EarningsWhile = Callable[[Test], Earnings]  # from the test for the working states


class _Problem(NamedTuple):
    """Its chain is kept under the key and the measure, since an integral asks for it at many times."""

    key: Hashable
    asked: Asked
    earnings: Earnings
    goes_on: Test = lambda state: True


class Units(PlainModel):
    """A subclass says what the state of its units means. The simulation asks it the same."""

    def __init__(
        self, values: Values, processes: Sequence[PlainProcess], demand: Sequence[tuple[Number, Number]]
    ) -> None:
        self.values, self.mp, self.processes, self.demand = values, values.mp, processes, demand
        self._levels: dict[State, Number] = {}
        self._chains: dict[Hashable, Chain] = {}
        self._independent = IndependentUnits(values, processes)

    @abstractmethod
    def level(self, state: State) -> Number:
        """The performance level."""

    @abstractmethod
    def named_states(self, selector: tuple[str, ...]) -> Test | None:
        """The test for the states that the selector or the model names; None if the demand decides."""

    def reward(self, name: str) -> Earnings:
        raise InputError(f"the model has no reward '{name}'")

    def interchangeable(self, asked: Asked) -> list[slice]:
        """The runs of units that this measure does not tell apart."""
        return []

    def _known_level(self, state: State) -> Number:
        if state not in self._levels:
            self._levels[state] = self.level(state)
        return self._levels[state]

    def meets(self, needed: Number) -> Test:
        return lambda state: self._known_level(state) - needed >= -EQUAL_LEVELS * abs(needed)

    def tests(self, asked: Asked) -> list[tuple[Number, Test]]:
        """Whether a state is up, or is among those selected, under each demand with its probability."""
        if test := self.named_states(asked.selector):
            return [(1, test)]
        if not self.demand:
            raise InputError("this measure needs 'up' or a 'demand', and the model has neither")
        return [(chance, self.meets(needed)) for needed, chance in self.demand]

    def earnings(self, asked: Asked) -> Earnings:
        """Of any measure but those up to the first failure."""
        if asked.quantity is Quantity.REWARD:
            return self.reward(asked.selector[0])
        if function := asked.measure.of_level:
            return Earnings(lambda state: function.plain(self._known_level(state), asked.level, self.demand))
        if asked.quantity not in (Quantity.SELECTED, Quantity.WORKING, Quantity.FAILED, Quantity.FAILURES):
            raise InputError(f"this kind of model has no measure '{asked.measure.name}'")
        tests = self.tests(asked)

        def chance_of_counting(state: State) -> Number:
            return sum(
                chance for chance, works in tests if works(state) != (asked.quantity is Quantity.FAILED)
            )

        def chance_of_failing(state: State, unit: int, move: PlainMove) -> Number:
            after = _after(state, unit, move)
            return sum(chance for chance, works in tests if works(state) and not works(after))

        if asked.quantity is Quantity.FAILURES:
            return Earnings(per_move=chance_of_failing)
        return Earnings(per_time=chance_of_counting)

    def measure(self, asked: Asked, domain: Domain, point: Number) -> Number:
        quantity = asked.quantity
        if quantity is Quantity.SURVIVING:
            return self._until_failure(asked, _surviving, asked.is_total, domain, point)
        if quantity is Quantity.REACHED:
            return self._reward(self._until_reached(asked), False, domain, point)
        if quantity is Quantity.EARNED:
            return self._earned(asked)
        if quantity is Quantity.TTF_VARIANCE:
            return self._variance(asked)
        if quantity is Quantity.HAZARD:
            return self._hazard(asked, domain, point)
        if quantity in (Quantity.UP_STAY, Quantity.DOWN_STAY):
            return self._mean_stay(Quantity.WORKING if quantity is Quantity.UP_STAY else Quantity.FAILED)
        return self._of_all_time(asked, domain, point)

    def _chain(self, problem: _Problem) -> Chain:
        key, asked, earnings, goes_on = problem
        if (key, asked) not in self._chains:
            builder = ChainBuilder(self.mp, self.processes, self.interchangeable(asked), earnings, goes_on)
            self._chains[key, asked] = builder.build()
        return self._chains[key, asked]

    def _reward(self, problem: _Problem, is_total: bool, domain: Domain, point: Number) -> Number:
        try:
            return reward(self.values, self._chain(problem), is_total, domain, point)
        except Overlap:
            if domain is not Domain.LONG_RUN or len(self.processes) > 1:
                raise
        chain = with_averaged_blocks(self.values, self.processes[0], problem.earnings, problem.goes_on)
        value = reward(self.values, chain, is_total, domain, point)
        if self.mp.isinf(value):  # as the least error in a gain of 0 would make it
            raise NoPlainMethod("a total over blocks does not settle")
        return value

    def _of_all_time(self, asked: Asked, domain: Domain, point: Number) -> Number:
        """A measure that no failure stops."""
        earnings = self.earnings(asked)
        at_one_instant = len(self.processes) > 1 and not asked.is_total and domain is not Domain.LAPLACE
        if not at_one_instant or earnings.per_move:
            try:
                return self._reward(_Problem("all time", asked, earnings), asked.is_total, domain, point)
            except NoPlainMethod:
                if not at_one_instant:
                    raise
        return self._independent.rate(earnings, self.interchangeable(asked), domain, point)

    def _by_demand(self, asked: Asked, earned: _EarningsWhile) -> list[tuple[Number, _Problem]]:
        """Each stops at the first failure, and has the chance of its demand."""
        return [
            (chance, _Problem((earned, number), asked, earned(works), works))
            for number, (chance, works) in enumerate(self.tests(asked))
            if chance
        ]

    def _until_failure(
        self, asked: Asked, earned: _EarningsWhile, is_total: bool, domain: Domain, point: Number
    ) -> Number:
        problems = self._by_demand(asked, earned)
        return self.mp.fsum(chance * self._reward(x, is_total, domain, point) for chance, x in problems)

    def _until_reached(self, asked: Asked) -> _Problem:
        targets, allowed = selector_parts(asked.selector)
        is_target = self.named_states(targets)
        is_allowed = self.named_states(allowed) if allowed else lambda state: True
        assert is_target and is_allowed
        return _Problem("reach", asked, Earnings(is_target), lambda x: is_allowed(x) and not is_target(x))

    def _earned(self, asked: Asked) -> Number:
        (name,), states = selector_parts(asked.selector)
        per_time, per_move = self.reward(name)

        def earned(works: Test) -> Earnings:
            return Earnings(lambda state: per_time(state) if per_time and works(state) else 0, per_move)

        return self._until_failure(
            asked._replace(selector=states), earned, True, Domain.LONG_RUN, self.mp.inf
        )

    def _variance(self, asked: Asked) -> Number:
        """The second moment is twice the integral of t R(t)."""
        mean = self._until_failure(asked, _surviving, True, Domain.LONG_RUN, self.mp.inf)
        if self.mp.isinf(mean):
            return mean
        problems = self._by_demand(asked, _surviving)
        moment = self.mp.fsum(chance * first_moment(self.values, self._chain(x)) for chance, x in problems)
        return 2 * moment - mean**2

    def _hazard(self, asked: Asked, domain: Domain, time: Number) -> Number:
        if domain is not Domain.TIME:
            if any(process.has_memory for process in self.processes):
                raise NoPlainMethod("a hazard is asked for in the long run")
            late = self.mp.mpf(10) ** self.values.digits
            return trend(self.mp, *(self._hazard(asked, Domain.TIME, x) for x in (late, late * CLOSER)))
        density = self._until_failure(asked, _failing, False, domain, time)
        return density / self._until_failure(asked, _surviving, False, domain, time)

    def _mean_stay(self, quantity: Quantity) -> Number:
        """Where the model has several fates this is right if all have the same, and else there is none."""
        share, frequency = (
            self._of_all_time(Asked(Measure("", "", counted)), Domain.LONG_RUN, self.mp.inf)
            for counted in (quantity, Quantity.FAILURES)
        )
        return self.mp.inf if share and not frequency else share / frequency


def _surviving(works: Test) -> Earnings:
    return Earnings(works)


def _failing(works: Test) -> Earnings:
    return Earnings(per_move=lambda state, unit, move: int(not works(_after(state, unit, move))))


def _after(state: State, unit: int, move: PlainMove) -> State:
    return (*state[:unit], move.target, *state[unit + 1 :])
