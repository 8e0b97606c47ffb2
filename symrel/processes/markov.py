"""Processes as Markov chains. A clock with exponential stages gives each state one copy per stage."""

from symrel.algebra.expr.network import Network
from symrel.processes.process import Observable, Process
from symrel.processes.staging import Derived, with_stages


def is_markov(process: Process) -> bool:
    """Whether every clock that can run is exponential."""
    return all(clock.law.constant_hazard for clock in process.reachable_clocks)


def has_stages(process: Process) -> bool:
    """Whether every clock that can run is made of exponential stages."""
    return all(clock.law.stages for clock in process.reachable_clocks)


def staged_chain(process: Process) -> Derived:
    """The reachable Markov chain that behaves as the process does. Every clock must have stages.

    >>> from symrel.algebra.expr.graph import ONE, Num, Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.laws.gamma import Erlang
    >>> from symrel.laws.law import Clock
    >>> from symrel.processes.process import Move
    >>> repair = Clock("g", Erlang(Num(2), Sym("b")))
    >>> unit = Process(("up", "down"), {0: ONE}, (Move(0, 1, Sym("a")), Move(1, 0, ONE, repair)))
    >>> chain, owners = staged_chain(unit)
    >>> owners, [(move.source, move.target, plain(move.weight)) for move in chain.moves]
    ([0, 1, 1], [(0, 1, 'a'), (1, 2, 'b'), (2, 0, 'b')])
    """
    if not process.clocks and len(process.reachable) == len(process.names):
        return Derived(process, process.reachable)
    return with_stages(process, process.reachable_clocks)


def markov_network(process: Process, observable: Observable) -> Network:
    """The reachable chain, with the rate of reward of each vertex as its gain.

    A reward r_ij per move at the rate a_ij counts as a reward of a_ij r_ij per unit of time in i
    (Howard, "Dynamic Programming and Markov Processes", 1960).

    >>> from symrel.algebra.expr.graph import ONE, Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.processes.process import Move
    >>> unit = Process(("up", "down"), {0: ONE}, (Move(0, 1, Sym("a")), Move(1, 0, Sym("b"))))
    >>> cost = Observable(states={1: Sym("c")}, moves={(1, 0): Sym("k")})
    >>> [plain(gain) for gain in markov_network(unit, cost).gains]
    ['0', 'c + b*k']
    """
    chain, owners = staged_chain(process)
    gains = {vertex: observable.of_state(state) for vertex, state in enumerate(owners)}
    for move in chain.moves if observable.moves else ():
        if move.transition in observable.moves:
            gains[move.source] += move.weight * observable.of_move(move)
    rates = ((move.source, move.target, move.weight) for move in chain.moves)
    return Network.of(len(owners), rates, chain.start, gains)
