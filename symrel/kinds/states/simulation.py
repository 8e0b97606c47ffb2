"""The simulation of a state model, which adds the measures of the first few moves."""

from random import Random

from symrel.crosscheck.model import Asked
from symrel.crosscheck.passage import along_path
from symrel.kinds.states.plain import PlainStates
from symrel.measures.measure import Quantity
from symrel.simulation.paths import Paths
from symrel.simulation.runs import PathSimulator, Run
from symrel.simulation.ties import Ties


class StateSimulator(PathSimulator):
    def __init__(self, model: PlainStates, random: Random, horizon: float | None) -> None:
        super().__init__(model, random, horizon)
        self._states = model

    def run_for(self, asked: Asked, time: float) -> Run:
        if asked.quantity not in (Quantity.JUMP, Quantity.JUMP_TIME, Quantity.SOJOURN):
            return super().run_for(asked, time)
        route = self._states.numbers_of(asked.selector)
        if asked.quantity is Quantity.SOJOURN:
            return Run(lambda: next(self.paths.draw((route[0],))).stop)
        paths, end = Paths([along_path(self._states.processes[0], route)], self.random), len(route) - 1
        ties = Ties(lambda state, unit, move: float(move.target == end), lambda state: state[0] >= end)

        def draw() -> float:
            for _, stop, _, _, move in paths.draw((0,), ties, time):
                if move is None or stop > time or move.target > end:
                    break
                if move.target == end:
                    return stop if asked.quantity is Quantity.JUMP_TIME else 1.0
            return 0.0

        return Run(draw)
