"""A state model for the second route and for the simulation, read from its description."""

from collections import defaultdict
from fractions import Fraction

from flint import fmpq

from symrel.algebra.expr.graph import Expr, Num
from symrel.crosscheck.building import ChainBuilder
from symrel.crosscheck.chain import Earnings, State, Test
from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import Asked, Number
from symrel.crosscheck.passage import along_path
from symrel.crosscheck.process import PlainMove, PlainProcess
from symrel.crosscheck.rates import VaryingRate, changes_with_time
from symrel.crosscheck.rewards import first_moment, reward
from symrel.crosscheck.units import Units
from symrel.crosscheck.values import Values
from symrel.errors import InputError, suggestion
from symrel.kinds.states.description import Distribution, GeneratedModel, StateModel
from symrel.measures.measure import Domain, Quantity

LARGEST_DENOMINATOR = 10**11  # of a constant that an imported model needs exactly


def plain_process(model: StateModel, values: Values, start: str | None = None) -> PlainProcess:
    """With a `start`, it begins in that state."""
    index = {state: number for number, state in enumerate(model.states)}
    moves = []
    varying: dict[Expr, VaryingRate] = {}
    running: dict[int, dict[str, PlainLaw]] = {}
    for source, target, formula, clock, restart in model.transitions:
        if not clock and changes_with_time(formula, values):
            rate_at = varying.setdefault(formula.expr, VaryingRate(formula, values))
            moves.append(PlainMove(index[source], index[target], values.mp.one, None, restart, rate_at))
            continue
        weight, law = values.nonnegative(formula), values.law(clock) if clock else None
        if weight and not (law and law.family.is_stopped(*law.args)):
            moves.append(PlainMove(index[source], index[target], weight, clock, restart))
            if law:
                running.setdefault(index[source], {})[law.clock] = law
    chances = {index[state]: values.nonnegative(chance) for state, chance in model.initial.items()}
    initial = {state: chance for state, chance in chances.items() if chance}
    return PlainProcess(len(index), initial if start is None else {index[start]: 1}, tuple(moves), running)


def plain_demand(demand: Distribution, values: Values) -> list[tuple[Number, Number]]:
    return [(values.real(level), values.nonnegative(chance)) for level, chance in demand]


class PlainStates(Units):
    """One unit."""

    def __init__(self, body: StateModel | GeneratedModel, values: Values) -> None:
        def exactly(name: str) -> Expr:
            fraction = Fraction(values.mp.nstr(values.parameter(name), 24)).limit_denominator(
                LARGEST_DENOMINATOR
            )
            return Num(fmpq(fraction.numerator, fraction.denominator))

        self.description = model = body.build(exactly)
        self.numbers_of(values.start)
        super().__init__(
            values, [plain_process(model, values, *values.start)], plain_demand(model.demand, values)
        )

    def level(self, state: State) -> Number:
        model = self.description
        if not model.performance:
            raise InputError("this measure needs the key 'performance', and the model has none")
        return self.values.real(model.performance[model.states[state[0]]])

    def named_states(self, selector: tuple[str, ...]) -> Test | None:
        model = self.description
        if not selector and "up" not in model.groups:
            return None
        names = selector or model.groups["up"]
        up_by_demand = "up" in names and "up" not in (*model.groups, *model.states) and len(self.demand) == 1
        members = model.select([name for name in names if not (up_by_demand and name == "up")])
        if up_by_demand:
            meets = self.meets(self.demand[0][0])
            return lambda state: state[0] in members or meets(state)
        return lambda state: state[0] in members

    def reward(self, name: str) -> Earnings:
        model = self.description
        if name not in model.rewards:
            return super().reward(name)
        per_time: dict[str, Number] = defaultdict(int)
        for state, amount in model.rewards[name].states:
            per_time[state] += self.values.real(amount)
        per_move: dict[tuple[str, str], Number] = defaultdict(int)
        for source, target, amount in model.rewards[name].transitions:
            per_move[source, target] += self.values.real(amount)

        def of_move(state: State, unit: int, move: PlainMove) -> Number:
            return per_move.get((model.states[move.source], model.states[move.target]), 0)

        return Earnings(lambda state: per_time.get(model.states[state[0]], 0), of_move if per_move else None)

    def numbers_of(self, names: tuple[str, ...]) -> list[int]:
        states = self.description.states
        for name in names:
            if name not in states:
                raise InputError(f"'{name}' is not a state{suggestion(name, states)}")
        return [states.index(name) for name in names]

    def measure(self, asked: Asked, domain: Domain, point: Number) -> Number:
        if asked.quantity not in (Quantity.JUMP, Quantity.JUMP_TIME, Quantity.SOJOURN):
            return super().measure(asked, domain, point)
        values, path = self.values, self.numbers_of(asked.selector)
        # The measure is about the last state of the path, which for a sojourn is the first.
        last, is_time = len(path) - 1, asked.quantity is Quantity.JUMP_TIME
        arriving = Earnings(per_move=lambda state, unit, move: int(move.target == last))
        process = along_path(self.processes[0], path)
        chain = ChainBuilder(
            self.mp, [process], [], arriving if is_time else Earnings((last,).__eq__)
        ).build()
        if is_time:
            return first_moment(values, chain)
        return reward(values, chain, asked.quantity is Quantity.SOJOURN, domain, point)
