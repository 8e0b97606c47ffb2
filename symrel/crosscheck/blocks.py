"""A fixed time beneath which other clocks start at random, as in block replacement.

The long run and the totals depend only on what a block earns, how long it lasts and where it leads, each
on average. So a block is replaced by one exponential stay that has the same averages.
"""

from symrel.crosscheck.building import ChainBuilder, Overlap
from symrel.crosscheck.chain import Chain, Earnings, State, Test, reached
from symrel.crosscheck.model import NoPlainMethod, Number
from symrel.crosscheck.process import PlainMove, PlainProcess
from symrel.crosscheck.rewards import reward
from symrel.crosscheck.values import Values
from symrel.measures.measure import Domain


def with_averaged_blocks(values: Values, process: PlainProcess, earnings: Earnings, goes_on: Test) -> Chain:
    if any(move.rate_at for move in process.moves):
        raise Overlap
    clock = _spanning_clock(process)
    gains: dict[int, Number] = {}  # per unit of time, of each state in which a block starts
    moves: list[PlainMove] = []

    def following(state: int) -> list[int]:
        if not goes_on((state,)):
            return []
        leaving = process.leaving[state]
        if clock in process.running.get(state, ()):
            gains[state], leaving = _Block(values, process, clock, state, goes_on).averaged(earnings)
        moves.extend(leaving)
        return [move.target for move in leaving]

    outside = set(reached(process.start, following)) - gains.keys()
    running = {state: clocks for state, clocks in process.running.items() if state in outside}

    def per_time(state: State) -> Number:
        return gains.get(state[0], earnings.per_time(state) if earnings.per_time else 0)

    def per_move(state: State, unit: int, move: PlainMove) -> Number:
        return earnings.per_move(state, unit, move) if earnings.per_move and move.source in outside else 0

    averaged = PlainProcess(process.size, process.start, tuple(moves), running)
    return ChainBuilder(values.mp, [averaged], [], Earnings(per_time, per_move), goes_on).build()


def _spanning_clock(process: PlainProcess) -> str:
    """A fixed time that goes on while others start, and whose own start and end no other clock outlives."""
    for name, law in process.clocks.items():
        kept = [
            process.clocks_going_on(move)
            for move in process.moves
            if any(name in process.running.get(state, ()) for state in (move.source, move.target))
        ]
        if law.fixed_time and any(kept) and all(name in clocks for clocks in kept if clocks):
            return name
    raise Overlap


class _Block:
    """The process without the spanning clock. Its state `size + j` is for having left the block for j."""

    def __init__(self, values: Values, process: PlainProcess, clock: str, entry: int, goes_on: Test) -> None:
        self._values, self._size, self._entry = values, process.size, entry
        self._length: Number = process.running[entry][clock].fixed_time
        self._at_the_end = [move for move in process.moves if move.clock == clock]
        moves = []
        for move in process.moves:
            if move.clock != clock and clock in process.running.get(move.source, ()):
                stays = clock in process.clocks_going_on(move) and goes_on((move.target,))
                moves.append(move if stays else move._replace(target=process.size + move.target))
        running = {
            state: {name: law for name, law in clocks.items() if name != clock}
            for state, clocks in process.running.items()
        }
        self._inner = PlainProcess(2 * process.size, {entry: 1}, tuple(moves), running)

    def averaged(self, earnings: Earnings) -> tuple[Number, list[PlainMove]]:
        """Its gain per unit of time, and moves with the rates at which it leads on."""
        size, (per_time, per_move) = self._size, earnings

        def in_state(state: State) -> Number:
            return per_time(state) if per_time and state[0] < size else 0

        def on_move(state: State, unit: int, move: PlainMove) -> Number:
            return per_move(state, unit, move._replace(target=move.target % size)) if per_move else 0

        def on_firing(state: State) -> Number:
            return sum(x.weight * on_move(state, 0, x) for x in self._at_the_end if x.source == state[0])

        gain = self._reward(Earnings(in_state, on_move), True) + self._reward(Earnings(on_firing), False)
        early = {move.target - size for move in self._inner.moves if move.target >= size}
        time = self._reward(Earnings(lambda state: state[0] < size), True) if early else self._length
        targets = sorted(early | {move.target for move in self._at_the_end})
        chances = [self._chance_of(target) if len(targets) > 1 else 1 for target in targets]
        moves = [
            PlainMove(self._entry, target, chance / time, None, False)
            for target, chance in zip(targets, chances, strict=True)
        ]
        if min(chances) < 0:
            raise NoPlainMethod("a chance is below what floating point can follow")
        return gain / time, [move for move in moves if move.weight]

    def _chance_of(self, target: int) -> Number:
        def leads_there(state: State) -> Number:
            branches = (x.weight for x in self._at_the_end if (x.source, x.target) == (state[0], target))
            return sum(branches) + (state[0] == self._size + target)

        return self._reward(Earnings(leads_there), False)

    def _reward(self, earnings: Earnings, is_total: bool) -> Number:
        chain = ChainBuilder(self._values.mp, [self._inner], [], earnings).build()
        return reward(self._values, chain, is_total, Domain.TIME, self._length)
