"""Rewards on a process whose rates change with the time since the start."""

from dataclasses import replace as with_fields

from symrel.algebra.analysis.asymptotics import infinite_like
from symrel.algebra.analysis.varying_forms import integral_of, mapped, solution_in_time
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.cancellation import may_cancel
from symrel.algebra.expr.graph import INF, ZERO, Expr, S, T, exp, is_infinite, total
from symrel.algebra.expr.network import Network, transient
from symrel.algebra.expr.varying import ELAPSED, varying_transient
from symrel.algebra.expr.walk import mentions, substitute
from symrel.algebra.linear import chains
from symrel.algebra.linear.lumping import lumped
from symrel.errors import UnsupportedError
from symrel.evaluation.constants import Constants
from symrel.evaluation.derivation import Step
from symrel.evaluation.result import Result
from symrel.evaluation.settings import Form, Settings
from symrel.measures.measure import Domain
from symrel.processes import markov, varying_limits, varying_steps
from symrel.processes.process import Observable, Process


def solve(
    process: Process, observable: Observable, accumulated: bool, domain: Domain, constants: Constants
) -> Result:
    """A closed form if the generators commute or there is no cycle, and otherwise a `VaryingTransient`."""
    network, settings = _network(process, observable), constants.settings
    if not network.size:
        return Result(ZERO)
    if domain is Domain.TIME:
        return Result(_in_time(network, accumulated, settings))
    if domain is Domain.LAPLACE:
        transform = _transform(network, settings)
        return Result(transform / S if accumulated else transform)
    return Result(_total(network, settings) if accumulated else _long_run_rate(network, settings))


def steps(
    process: Process, observable: Observable, accumulated: bool, domain: Domain, constants: Constants
) -> list[Step]:
    return varying_steps.steps(process, observable, _network(process, observable), accumulated, domain)


def _network(process: Process, observable: Observable) -> Network:
    if not markov.has_stages(process):
        clocks = (move.clock for state in process.reachable for move in process.leaving[state])
        name = next(clock.name for clock in clocks if clock and not clock.law.stages)
        raise UnsupportedError(
            f"beside rates that change with time, clocks must be made of exponential stages, and '{name}' is"
            " not; `symrel simulate` can run this model"
        )
    return lumped(markov.markov_network(process, observable).pruned())


def _is_constant(network: Network) -> bool:
    """The rates that change may have no bearing on the measure."""
    return not any(mentions(entry, T) for entry in set(network.entries()))


def _by_differential_equations(network: Network, time: Expr, integrated: bool) -> Expr:
    return varying_transient(mapped(network, lambda x: substitute(x, {"t": ELAPSED})), time, integrated)


def _best(closed: Expr | None, equations: Expr, settings: Settings) -> Expr:
    """The closed form if there is one, unless it is for floating point and would cancel there."""
    if closed is None or (settings.form is Form.NUMERIC and may_cancel(closed)):
        return equations
    return closed


def _in_time(network: Network, accumulated: bool, settings: Settings) -> Expr:
    if _is_constant(network):
        return transient(network, T, accumulated)
    value = solution_in_time(network)
    if value is not None and accumulated:
        value = integral_of(value, T)
    return _best(value, _by_differential_equations(network, T, accumulated), settings)


def _transform(network: Network, settings: Settings) -> Expr:
    """The total of a process that is also ended at the rate s."""
    if _is_constant(network):
        return chains.transform(network, S, settings.budget)
    rate = solution_in_time(network)
    value = None if rate is None else integral_of(rate * exp(-S * T), INF)
    discounted = with_fields(network, exits=tuple(weight + S for weight in network.exits))
    return _best(value, _by_differential_equations(discounted, INF, True), settings)


def _long_run_rate(network: Network, settings: Settings) -> Expr:
    limit = varying_limits.long_run_rate(network, settings.budget)
    if limit is not None:
        return limit
    if not any(mentions(gain, T) for gain in network.gains):
        # What is gained in states that are never left is the total of what flows into them.
        drifts = with_fields(network, gains=tuple(_drift(network, vertex) for vertex in range(network.size)))
        changes = lumped(drifts.pruned())
        if varying_limits.can_end_from_everywhere(changes):
            return transient(network, ZERO) + (
                _integral_for_ever(changes, settings) if changes.size else ZERO
            )
    raise UnsupportedError(
        "with these rates that change with time, symrel finds no long-run value, and there may be none:"
        " ask for the measure at a time"
    )


def _drift(network: Network, vertex: int) -> Expr:
    """The rate at which the gain changes from this vertex."""
    gains = network.gains
    along_edges = [rate * (gains[target] - gains[vertex]) for target, rate in network.edges[vertex].items()]
    drift = total([*along_edges, -network.exits[vertex] * gains[vertex]])
    return ZERO if is_zero(drift) else drift


def _total(network: Network, settings: Settings) -> Expr:
    """A rate with a finite integral need never fire, so the graph alone shows no total to be finite."""
    rate = varying_limits.long_run_rate(network, settings.budget)
    if rate is not None and (is_infinite(rate) or not is_zero(rate)):
        return rate if is_infinite(rate) else infinite_like(rate)
    if _is_constant(network) and varying_limits.can_end_from_everywhere(network):
        return chains.total_gain(varying_limits.with_sink(network), settings.budget)
    if varying_limits.stays_for_ever_earning(network):
        return INF
    return _integral_for_ever(network, settings)


def _integral_for_ever(network: Network, settings: Settings) -> Expr:
    rate = solution_in_time(network)
    value = None if rate is None else integral_of(rate, INF)
    if varying_limits.can_end_from_everywhere(network):
        return _best(value, _by_differential_equations(network, INF, True), settings)
    if value is None:
        raise UnsupportedError(
            "with these rates that change with time, symrel cannot tell whether the total is finite:"
            " ask for the total by a time"
        )
    return value
