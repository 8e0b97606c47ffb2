"""The equations of a chain whose rates change with time, and how they are solved, for a reader."""

from collections.abc import Mapping

from symrel.algebra.analysis.varying_forms import (
    commuting_generators,
    order_without_cycle,
    solution_in_time,
)
from symrel.algebra.expr.graph import ONE, Call, Expr, Label, Name, S, T, total
from symrel.algebra.expr.network import Network, support
from symrel.algebra.expr.walk import printed_size
from symrel.evaluation.derivation import Equation, Step
from symrel.measures.measure import Domain
from symrel.processes import markov, markov_steps
from symrel.processes.process import Observable, Process

MOST_SOLVED_STATES = 12
LONGEST_SOLUTION = 200  # names and numbers

_AFTERWARDS = {
    (False, Domain.LONG_RUN): "Its long-run value is the limit of that sum.",
    (False, Domain.LAPLACE): "Its transform is the integral of that sum, discounted at the rate {1}.",
    (True, Domain.TIME): "The total is the integral of that sum from 0.",
    (True, Domain.LONG_RUN): "The total is the integral of that sum over all time.",
    (True, Domain.LAPLACE): "The total is the integral of that sum, and is then transformed.",
}


def steps(
    process: Process, observable: Observable, network: Network, accumulated: bool, domain: Domain
) -> list[Step]:
    """`network` is the part of the chain that bears on the measure."""
    chain, _ = markov.staged_chain(process)
    if len(chain.reachable) > markov_steps.MOST_STATES:
        equation = (Call("derivative", Label(Name("P"), T), T), Label(Name("P"), T) * Label(Name("Q"), T))
        return [Step("Equations", f"The chain has {len(chain.reachable):,} states.", (equation,))]
    gains = markov.markov_network(process, observable).gains
    chances = {state: Label(Name("P", (chain.subscripts[state],)), T) for state in range(len(gains))}
    rate = total(gains[vertex] * chances[vertex] for vertex in support(gains))
    text = f"At each time the measure counts {{0}}. {_AFTERWARDS.get((accumulated, domain), '')}"
    solution = Step("Solution", _method(network), _solutions(chain, chances, gains))
    return [*markov_steps.forward_steps(chain), solution, Step("Measure", text.strip(), (), (rate, S))]


def _method(network: Network) -> str:
    if network.size > 1 and commuting_generators(network):
        return (
            "The generators at any two times commute, so the solution is the exponential of the integral of"
            " the generator."
        )
    if order_without_cycle(network) is not None:
        return (
            "The states that bear on the measure form no cycle, so their equations are solved one after"
            " another, each by its integrating factor."
        )
    return (
        "The chain has a cycle and its generators at different times do not commute, so symrel gives no"
        " closed form. It solves the equations numerically, with a bound of the error."
    )


def _solutions(chain: Process, chances: Mapping[int, Expr], gains: tuple[Expr, ...]) -> tuple[Equation, ...]:
    """Of the states that bear on the measure, where they have short closed forms."""
    edges = [(move.source, move.target, move.weight) for move in chain.moves]
    bearing = Network.of(len(gains), edges, chain.start, {}).reaching(support(gains))
    if len(bearing) > MOST_SOLVED_STATES:
        return ()
    equations = []
    for state in sorted(bearing):
        network = Network.of(len(gains), edges, chain.start, {state: ONE}).pruned()
        solution = solution_in_time(network, nested=True)
        if solution is not None and printed_size(solution) <= LONGEST_SOLUTION:
            equations.append((chances[state], solution))
    return tuple(equations)
