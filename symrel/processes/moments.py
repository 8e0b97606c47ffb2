"""Moments of the time of a first passage."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import factorial

from symrel.algebra.analysis.asymptotics import limit_of
from symrel.algebra.analysis.integration import integrate
from symrel.algebra.analysis.poles import regular_value
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.cancellation import may_cancel
from symrel.algebra.expr.graph import (
    INF,
    ONE,
    ZERO,
    Call,
    Cases,
    Expr,
    Inverse,
    Label,
    Name,
    Pow,
    S,
    T,
    is_infinite,
    named,
    total,
)
from symrel.algebra.expr.integrals import Integral, fresh_variable, integral
from symrel.algebra.expr.network import Network
from symrel.algebra.expr.walk import contains, postorder, rewrite, substitute
from symrel.algebra.linear import chains
from symrel.algebra.linear.elimination import FLOATING_POINT
from symrel.algebra.linear.lumping import lumped
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import UndefinedError, UnsupportedError
from symrel.evaluation.constants import Constants
from symrel.evaluation.derivation import Step
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import Result, Sign, combined, weighted_sum
from symrel.evaluation.settings import Form
from symrel.measures.measure import Domain
from symrel.processes import markov
from symrel.processes.passage import Passage
from symrel.processes.process import Observable, Process
from symrel.processes.renewal import ENDLESS
from symrel.processes.rewards import RewardProblem
from symrel.processes.zero_rates import allowing_zero_rates

MOST_SOLVED_SINGLY = 30  # vertices, where the mean time from each takes an elimination of its own


def moment_of_rate(problem: RewardProblem, order: int) -> Result:
    """The integral of t^order times the rate of a reward: but for its sign, a derivative of the transform."""
    if problem.process.has_varying_rates:
        per_time = {state: T**order * amount for state, amount in problem.observable.states.items()}
        per_move = {ends: T**order * amount for ends, amount in problem.observable.moves.items()}
        return replace(problem, observable=Observable(per_time, per_move), accumulated=True).solve(
            Domain.LONG_RUN
        )
    if problem.constants.settings.form is not Form.NUMERIC and not markov.has_stages(problem.process):
        with suppress(UnsupportedError):  # as where a period has an infinite moment
            return _by_moments_of_periods(problem, order)
    result = problem.solve(Domain.LAPLACE)
    slope = result.value
    for _ in range(order):
        slope = derivative(slope, S)
    value, form = _regular_at_zero(slope), problem.constants.settings.form
    if value is not None:
        value = (-1) ** order * rewrite(value, partial(_integrated_again, form=form))
        if form is not Form.NUMERIC or not _subtracts_tails(value):
            return result.with_value(value)
    # The transform of a heavy tail is singular at 0, and the derivatives of erfc cancel in floating point.
    rate = problem.solve(Domain.TIME)
    if contains(rate.value, Inverse):
        return result.with_value((-1) ** order * limit_of(slope, S, ZERO) if value is None else value)
    if value is None:
        return rate.with_value(integral_over_time(T**order * rate.value, INF))
    return rate.with_value(integral_for_floats(T**order * rate.value, INF))


def _by_moments_of_periods(problem: RewardProblem, order: int) -> Result:
    """With Taylor polynomials in s for the transforms of the periods, whose closed forms may be 0/0 at 0."""
    times = LevelOrder(problem.constants)
    problem = problem.with_racing_stages().by_periods(times)
    kernels = [problem.kernel(ZERO, power) for power in range(order + 1)]

    def series(moments: Iterable[Expr]) -> Expr:
        return total(moment * (-S) ** power / factorial(power) for power, moment in enumerate(moments))

    earning = problem.process.earning_states(problem.observable)
    vertex = {entry: number for number, entry in enumerate(kernels[0].entries(earning, recurrent=False))}
    edges, exits, gains = [], {}, {}
    for entry, source in vertex.items():
        branches = [kernel.branches(entry) for kernel in kernels]
        onward = [
            (source, vertex[branch.target], series(chances[branch] for chances in branches))
            for branch in branches[0]
            if branch.target in vertex
        ]
        edges += onward
        exits[source] = 1 - total(chance for _, _, chance in onward)
        gains[source] = series(kernel.gain(entry, problem.observable) for kernel in kernels)
    start = {vertex[state]: chance for state, chance in problem.process.start.items() if state in vertex}
    slope = chains.total_gain(
        Network.of(len(vertex), edges, start, gains, exits), problem.constants.settings.budget
    )
    for _ in range(order):
        slope = -derivative(slope, S)
    return Result(substitute(slope, {S.name: ZERO}), times.conditions)


def _subtracts_tails(value: Expr) -> bool:
    functions = {node.name for node in postorder([value]) if isinstance(node, Call)}
    return not functions.isdisjoint(("erfc", "upper_gamma")) and may_cancel(value)


def integral_for_floats(function: Expr, end: Expr) -> Expr:
    """As `integral_over_time`, but left to quadrature, since a closed form would cancel."""
    time = fresh_variable()
    return integral(substitute(function, {T.name: time}), time, ZERO, end)


def integral_over_time(function: Expr, end: Expr, known: Iterable[Sign] = ()) -> Expr:
    """Of a function of t, from 0 to `end`, which may be t itself."""
    time = fresh_variable()
    return integrate(substitute(function, {T.name: time}), time, ZERO, end, known)


def _regular_at_zero(transform: Expr) -> Expr | None:
    try:
        value = regular_value(transform, S, ZERO)
    except UndefinedError:
        return None
    has_power_of_zero = any(isinstance(node, Pow) and node.base is ZERO for node in postorder([value]))
    return None if has_power_of_zero else value


def _integrated_again(node: Expr, form: Form) -> Expr:
    """Without its factor exp(-s x), an integral may have a closed form."""
    if not isinstance(node, Integral):
        return node
    variable = fresh_variable()
    value = integrate(node.body_at(variable), variable, node.low, node.high)
    return node if form is Form.NUMERIC and may_cancel(value) else value


def variance_step() -> Step:
    slope = Label(Name("R", accent="star", primes=1), ZERO)
    mean = Label(Name("R", accent="star"), ZERO)
    text = "With the transform {0} of the reliability, the mean is {1} and the mean square is {2}."
    symbols = (Label(Name("R", accent="star"), S), mean, -2 * slope)
    return Step(
        "Variance of the time to failure", text, ((Label(Name("Var")), -2 * slope - mean**2),), symbols
    )


def variance(mean: Result, mean_square: Result) -> Result:
    def difference(first: Expr, second: Expr) -> Expr:
        if isinstance(second, Cases):
            return Cases(second.test, *(difference(first, branch) for branch in second.branches))
        return INF if is_infinite(second) else second - first**2

    return combined(difference, [mean, mean_square])


def _may_be_infinite(mean: Expr) -> bool:
    """In one of its cases, as where a rate is 0."""
    choices = (node for node in postorder([mean]) if isinstance(node, Cases))
    return any(is_infinite(branch) for node in choices for branch in node.branches)


def exit_time_variance(cases: Iterable[tuple[Expr, Process, set[int]]], constants: Constants) -> Result:
    """Of the time until a set of states is first left. Each case is a chance, a process and that set."""
    weighted = [
        (chance, RewardProblem(process.stopped_outside(inside), _time_in(inside), True, constants))
        for chance, process, inside in cases
    ]
    mean = weighted_sum((chance, stay.solve(Domain.LONG_RUN)) for chance, stay in weighted)
    if is_infinite(mean.value):
        return mean
    spread = variance(mean, weighted_sum((chance, _mean_square(stay)) for chance, stay in weighted))
    if constants.settings.form is Form.NUMERIC and _may_be_infinite(mean.value):
        return spread.with_value(Cases(1 / (1 + mean.value), spread.value, INF, spread.value))
    return spread


def _time_in(states: set[int]) -> Observable:
    return Observable(dict.fromkeys(sorted(states), ONE))


def _mean_square(stay: RewardProblem) -> Result:
    """Of a time with a finite mean, which is the total of `stay`."""
    process, constants = stay.process, stay.constants
    if process.has_varying_rates:
        half = moment_of_rate(replace(stay, accumulated=False), 1)
        return half.with_value(2 * half.value)
    if _has_period_without_variance(stay):
        return Result(INF)
    inside = stay.observable.states.keys()
    outside = {*range(len(process.names))} - inside

    def solved(process: Process) -> Result:
        if markov.has_stages(process):
            chain = lumped(markov.markov_network(process, stay.observable).pruned())
            if chains.closed_classes(chain):  # a rate of 0 has cut off the exit, which the mean shows
                return Result(ZERO)
            return Result(2 * _total_of_totals(chain, constants))
        return moment_of_rate(Passage(process, outside, inside, constants).arrivals(), 2)

    if constants.settings.form is Form.NUMERIC:
        return allowing_zero_rates(process, None if process.has_races else outside, solved)
    return solved(process)


def _has_period_without_variance(stay: RewardProblem) -> bool:
    """Whether some period, which certainly may occur, certainly has an infinite mean square."""
    laws = [clock.law for clock in stay.process.reachable_clocks]
    with suppress(UnsupportedError):
        if not any(law.is_typed and not law.has_finite_moment(2) for law in laws):
            return False
        times = LevelOrder(stay.constants)
        stay = stay.with_racing_stages().by_periods(times)
        weighted = stay.kernel(ZERO, 1, endless=True)
        gains = [derivative(weighted.gain(entry, stay.observable), ENDLESS) for entry in weighted.periods]
        network = replace(stay.kernel(ZERO).network(stay.observable), gains=tuple(gains))
        return not times.conditions.signs and sign_of(chains.total_gain(network, None)) == 1
    return False


def _total_of_totals(chain: Network, constants: Constants) -> Expr:
    """start . N . N . gains, with N the mean times in the vertices: the total of what is still to be gained.

    For a time to absorption that is half its mean square (Neuts, "Matrix-geometric solutions in
    stochastic models", 1981, section 2.2).
    """
    size, settings = chain.size, constants.settings
    for_floats = settings.form is Form.NUMERIC
    if for_floats and size <= MOST_SOLVED_SINGLY:
        # Nothing is subtracted in this way.
        starts = [tuple(ONE if other == vertex else ZERO for other in range(size)) for vertex in range(size)]
        totals = [chains.total_gain(replace(chain, start=start), FLOATING_POINT) for start in starts]
        gains = tuple(named(Name("V", (str(vertex),)), value) for vertex, value in enumerate(totals))
        return chains.total_gain(replace(chain, gains=gains), FLOATING_POINT)
    # The inverse of the block matrix [[M, I], [0, M]] has N . N in its corner.
    edges = [(i + copy, j + copy, weight) for copy in (0, size) for i, j, weight in chain.triples()]
    edges += [(vertex, vertex + size, ONE) for vertex in range(size)]
    exits = dict(enumerate([*(rate - 1 for rate in chain.exits), *chain.exits]))
    doubled = Network.of(
        2 * size, edges, dict(enumerate(chain.start)), dict(enumerate(chain.gains, size)), exits
    )
    return chains.total_gain(doubled, FLOATING_POINT if for_floats else settings.budget)
