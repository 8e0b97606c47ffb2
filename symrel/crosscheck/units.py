"""The measures of a model that is made of independent units, each with its process."""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence

from symrel.crosscheck.building import ChainBuilder
from symrel.crosscheck.calculus import CLOSER, trend
from symrel.crosscheck.chain import Chain, Earnings, State, Test
from symrel.crosscheck.independent import IndependentUnits
from symrel.crosscheck.model import Asked, NoPlainMethod, Number, PlainModel
from symrel.crosscheck.process import PlainMove, PlainProcess
from symrel.crosscheck.rewards import reward, slope_at_zero
from symrel.crosscheck.values import Values
from symrel.errors import InputError
from symrel.measures.measure import Domain, Measure, Quantity, selector_parts

EQUAL_LEVELS = 1e-20  # levels that differ by less than this share are equal but for rounding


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
            return self._over_demand(
                asked, _surviving, lambda chain: reward(self.values, chain, asked.is_total, domain, point)
            )
        if quantity is Quantity.REACHED:
            return reward(self.values, self._until_reached(asked), False, domain, point)
        if quantity is Quantity.EARNED:
            return self._earned(asked)
        if quantity is Quantity.TTF_VARIANCE:
            return self._variance(asked)
        if quantity is Quantity.HAZARD:
            return self._hazard(asked, domain, point)
        if quantity in (Quantity.UP_STAY, Quantity.DOWN_STAY):
            return self._mean_stay(Quantity.WORKING if quantity is Quantity.UP_STAY else Quantity.FAILED)
        return self._of_all_time(asked, domain, point)

    def _chain(self, key: Hashable, asked: Asked, earnings: Earnings, goes_on: Test) -> Chain:
        """It is kept under the key, since an integral asks for it at many times."""
        if (key, asked) not in self._chains:
            builder = ChainBuilder(self.mp, self.processes, self.interchangeable(asked), earnings, goes_on)
            self._chains[key, asked] = builder.build()
        return self._chains[key, asked]

    def _of_all_time(self, asked: Asked, domain: Domain, point: Number) -> Number:
        """A measure that no failure stops."""
        earnings = self.earnings(asked)
        at_one_instant = len(self.processes) > 1 and not asked.is_total and domain is not Domain.LAPLACE
        if not at_one_instant or earnings.per_move:
            try:
                chain = self._chain("all time", asked, earnings, lambda state: True)
                return reward(self.values, chain, asked.is_total, domain, point)
            except NoPlainMethod:
                if not at_one_instant:
                    raise
        return self._independent.rate(earnings, self.interchangeable(asked), domain, point)

    def _over_demand(
        self, asked: Asked, earnings_while: Callable[[Test], Earnings], value_of: Callable[[Chain], Number]
    ) -> Number:
        """The mean over the demand, of a value of the chain that stops at the first failure."""
        return self.mp.fsum(
            chance * value_of(self._chain((earnings_while, number), asked, earnings_while(works), works))
            for number, (chance, works) in enumerate(self.tests(asked))
            if chance
        )

    def _total(self, chain: Chain) -> Number:
        return reward(self.values, chain, True, Domain.LONG_RUN, self.mp.inf)

    def _until_reached(self, asked: Asked) -> Chain:
        targets, allowed = selector_parts(asked.selector)
        is_target = self.named_states(targets)
        is_allowed = self.named_states(allowed) if allowed else lambda state: True
        assert is_target and is_allowed
        return self._chain(
            "reach", asked, Earnings(is_target), lambda state: is_allowed(state) and not is_target(state)
        )

    def _earned(self, asked: Asked) -> Number:
        (name,), states = selector_parts(asked.selector)
        per_time, per_move = self.reward(name)

        def earnings_while(works: Test) -> Earnings:
            return Earnings(lambda state: per_time(state) if per_time and works(state) else 0, per_move)

        return self._over_demand(asked._replace(selector=states), earnings_while, self._total)

    def _variance(self, asked: Asked) -> Number:
        """The second moment is twice the integral of t R(t)."""
        mean = self._over_demand(asked, _surviving, self._total)
        if self.mp.isinf(mean):
            return mean
        return (
            2 * self._over_demand(asked, _surviving, lambda chain: slope_at_zero(self.values, chain, False))
            - mean**2
        )

    def _hazard(self, asked: Asked, domain: Domain, time: Number) -> Number:
        if domain is not Domain.TIME:
            if any(process.has_memory for process in self.processes):
                raise NoPlainMethod("a hazard is asked for in the long run")
            late = self.mp.mpf(10) ** self.values.digits
            return trend(self.mp, *(self._hazard(asked, Domain.TIME, x) for x in (late, late * CLOSER)))

        def at_the_time(chain: Chain) -> Number:
            return reward(self.values, chain, False, Domain.TIME, time)

        return self._over_demand(asked, _failing, at_the_time) / self._over_demand(
            asked, _surviving, at_the_time
        )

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
