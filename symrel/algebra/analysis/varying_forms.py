"""Closed forms in time for networks whose weights change with `T`."""

from collections.abc import Callable, Sequence
from dataclasses import replace as with_fields
from graphlib import CycleError, TopologicalSorter
from itertools import combinations
from typing import TypeVar

from symrel.algebra.analysis.integration import integrate
from symrel.algebra.exact.closed_forms import closed_form, is_printable
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import INF, ONE, ZERO, Expr, RootSum, T, exp, total
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.network import Network, Transient, support, transient
from symrel.algebra.expr.varying import ELAPSED, VaryingTransient
from symrel.algebra.expr.walk import contains, mentions, postorder, printed_size, replace, rewrite, substitute
from symrel.algebra.linear.lumping import lumped
from symrel.algebra.rational.fraction import Frac, to_fractions

MOST_VERTICES = 64  # for any form but that of a common factor
LONGEST_INTEGRAND = 1500  # names and numbers

_Key = TypeVar("_Key")


class _NoForm(Exception):
    """There is none that is worth having."""


def mapped(network: Network, change: Callable[[Expr], Expr]) -> Network:
    """With each weight, exit and gain changed."""
    changed = {entry: change(entry) for entry in dict.fromkeys(network.entries())}
    return Network.of(
        network.size,
        ((source, target, changed[weight]) for source, target, weight in network.triples()),
        start=dict(enumerate(network.start)),
        gains={vertex: changed[gain] for vertex, gain in enumerate(network.gains)},
        exits={vertex: changed[weight] for vertex, weight in enumerate(network.exits)},
    )


def rates_of(network: Network) -> list[Expr]:
    """The weights and the exits, each once."""
    rates = [*(weight for _, _, weight in network.triples()), *network.exits]
    return [rate for rate in dict.fromkeys(rates) if rate is not ZERO]


def solution_in_time(network: Network, nested: bool = False) -> Expr | None:
    """p(T) . gains, if the generators commute or there is no cycle.

    Integrals within integrals are slow to evaluate, so they are given only if they may be `nested`.

    >>> from symrel.algebra.expr.printing import plain
    >>> plain(solution_in_time(Network.of(1, [], start={0: ONE}, gains={0: ONE}, exits={0: 2 * T})))
    'exp(-t^2)'
    """
    try:
        if network.size > 1 and (generators := commuting_generators(network)):
            return _by_exponentials(network, generators)
        if nested and _is_closed_pair(network):
            return _of_closed_pair(network)
        return _by_integrating_factors(network, nested)
    except _NoForm:
        return None


def integral_of(rate: Expr, end: Expr, nested: bool = False) -> Expr | None:
    """Of a solution in time, from 0 to `end`; None if it is not worth having."""
    try:
        return _integrated(rate, end, nested)
    except _NoForm:
        return None


def with_integrals_written_out(expr: Expr) -> Expr:
    """For a reader: with nested integrals for each `VaryingTransient` that has such a form."""

    def written_out(node: Expr) -> Expr:
        if not isinstance(node, VaryingTransient) or any(node.layers):
            return node
        # The gains may hold t already, which must not be taken for the variable of integration.
        time = fresh_variable()
        network = mapped(node.network, lambda x: replace(substitute(x, {"t": time}), ELAPSED, T))
        value = solution_in_time(network, nested=True)
        if value is not None and node.integrated:
            value = integral_of(value, INF if node.time is INF else T, nested=True)
        return node if value is None else substitute(value, {"t": node.time, time.name: T})

    return rewrite(expr, written_out)


def _integrated(rate: Expr, end: Expr, nested: bool) -> Expr:
    if not all(is_printable(node) for node in postorder([rate]) if isinstance(node, Transient)):
        raise _NoForm
    rate = closed_form(rate)
    is_slow = contains(rate, Integral, RootSum) and not nested
    if is_slow or printed_size(rate) > LONGEST_INTEGRAND:
        raise _NoForm
    variable = fresh_variable()
    return integrate(substitute(rate, {"t": variable}), variable, ZERO, end)


def _cumulative(rate: Expr) -> Expr:
    if not mentions(rate, T):
        return rate * T
    return _integrated(rate, T, nested=True)


# Without a cycle.


def order_without_cycle(network: Network) -> list[int] | None:
    """The vertices, each after those that lead to it."""
    try:
        return list(TopologicalSorter(dict(enumerate(network.sources()))).static_order())
    except CycleError:
        return None


def _by_integrating_factors(network: Network, nested: bool) -> Expr:
    """p_j(t) = exp(-H(t)) (p_j(0) + the integral of exp(H) times its inflow), where H' is its outflow."""
    order = order_without_cycle(network)
    if order is None or network.size > MOST_VERTICES:
        raise _NoForm
    sources = network.sources()
    chances: dict[int, Expr] = {}
    for vertex in order:
        hazard = _cumulative(network.outflow(vertex))
        inflow = total(chances[source] * network.edges[source][vertex] for source in sources[vertex])
        arrived = ZERO if inflow is ZERO else _integrated(inflow * exp(hazard), T, nested)
        chances[vertex] = (network.start[vertex] + arrived) * exp(-hazard)
    return total(chances[vertex] * gain for vertex, gain in enumerate(network.gains))


def _is_closed_pair(network: Network) -> bool:
    has_exits = any(weight is not ZERO for weight in network.exits)
    return network.size == 2 and not has_exits and order_without_cycle(network) is None


def _of_closed_pair(network: Network) -> Expr:
    """The two chances have a fixed sum, which leaves one equation: p' = -(out + back) p + back * sum."""
    out, back, both = network.edges[0][1], network.edges[1][0], total(network.start)
    hazard = _cumulative(out + back)
    arrived = _integrated(both * back * exp(hazard), T, nested=True)
    first = (network.start[0] + arrived) * exp(-hazard)
    return first * network.gains[0] + (both - first) * network.gains[1]


# With generators that commute.


def commuting_generators(network: Network) -> dict[Expr, Network] | None:
    """Functions f_k and constant networks Q_k that commute, with Q(t) the sum of f_k(t) Q_k."""
    shares = _in_independent_functions(rates_of(network))
    functions = list(dict.fromkeys(function for each in shares.values() for function in each))
    if len(functions) > 1 and network.size > MOST_VERTICES:
        return None
    bare = with_fields(network, gains=(ZERO,) * network.size)

    def generator_of(function: Expr) -> Network:
        return mapped(bare, lambda rate: shares.get(rate, {}).get(function, ZERO))

    generators = {function: generator_of(function) for function in functions}
    return generators if all(_commute(*pair) for pair in combinations(generators.values(), 2)) else None


def _in_independent_functions(rates: Sequence[Expr]) -> dict[Expr, dict[Expr, Expr]]:
    """Each rate as a sum of constants times functions, which are 1 and some of the rates.

    Over a common denominator a rate is a vector of coefficients, and elimination finds their relations.
    """
    candidates = list(dict.fromkeys([ONE, *sorted(rates, key=printed_size)]))
    fractions = to_fractions(candidates)
    denominator = Frac.of(1)
    for fraction in fractions:
        denominator *= (fraction * denominator).denominator
    echelon: list[tuple[dict[object, Frac], dict[Expr, Frac]]] = []  # vectors, with what each is a sum of
    shares = {}
    for rate, fraction in zip(candidates, fractions, strict=True):
        rest, taken = _coefficients_in_time(fraction * denominator), dict[Expr, Frac]()
        for vector, functions in echelon:
            pivot = next(iter(vector))
            if pivot in rest:
                multiple = rest[pivot] / vector[pivot]
                rest, taken = _plus(rest, -multiple, vector), _plus(taken, multiple, functions)
        if rest:
            echelon.append((rest, _plus({rate: Frac.of(1)}, Frac.of(-1), taken)))
            taken = {rate: Frac.of(1)}
        shares[rate] = {function: share.to_expr() for function, share in taken.items()}
    return {rate: shares[rate] for rate in rates}


def _coefficients_in_time(polynomial: Frac) -> dict[object, Frac]:
    """By the product of powers of those atoms that change with time."""
    terms: dict[frozenset[tuple[Expr, int]], Frac] = {frozenset(): polynomial}
    for atom in polynomial.atoms:
        if mentions(atom, T):
            terms = {
                monomial | {(atom, power)} if power else monomial: coefficient
                for monomial, value in terms.items()
                for power, coefficient in enumerate(value.coefficients(atom))
            }
    return {monomial: coefficient for monomial, coefficient in terms.items() if coefficient}


def _plus(first: dict[_Key, Frac], multiple: Frac, second: dict[_Key, Frac]) -> dict[_Key, Frac]:
    summed = dict(first)
    for key, value in second.items():
        summed[key] = multiple * value + summed.get(key, 0)
    return {key: value for key, value in summed.items() if value}


def _commute(first: Network, second: Network) -> bool:
    def row_of(network: Network, vertex: int) -> dict[int, Expr]:
        return {**network.edges[vertex], vertex: -network.outflow(vertex)}

    for vertex in range(first.size):
        differences: dict[int, Expr] = {}
        for sign, left, right in ((1, first, second), (-1, second, first)):
            for middle, weight in row_of(left, vertex).items():
                for target, onward in row_of(right, middle).items():
                    differences[target] = differences.get(target, ZERO) + sign * weight * onward
        if not all(map(is_zero, differences.values())):
            return False
    return True


def _by_exponentials(network: Network, generators: dict[Expr, Network]) -> Expr:
    """p(t) is p(0) times the product of the exp(F_k(t) Q_k), where F_k' = f_k.

    The entries of a `Transient` are constants, so what changes with time is kept outside, as the
    factor of a constant vector.
    """
    *earlier, (last_function, last_generator) = generators.items()
    starts: list[tuple[Expr, tuple[Expr, ...]]] = [(ONE, network.start)]
    for function, generator in earlier:
        time, units = _cumulative(function), [_unit(network.size, j) for j in range(network.size)]
        chances = [total(x * _between(start, generator, time, unit) for x, start in starts) for unit in units]
        starts = [(chances[vertex], units[vertex]) for vertex in support(chances)]
    time = _cumulative(last_function)
    return total(
        before * _between(start, last_generator, time, gains) * after
        for before, start in starts
        for after, gains in _by_function(network.gains)
    )


def _unit(size: int, vertex: int) -> tuple[Expr, ...]:
    return tuple(ONE if other == vertex else ZERO for other in range(size))


def _by_function(gains: tuple[Expr, ...]) -> list[tuple[Expr, tuple[Expr, ...]]]:
    """As a sum of functions of time, each times a constant vector."""
    shares = _in_independent_functions([gain for gain in dict.fromkeys(gains) if gain is not ZERO])
    functions = dict.fromkeys(function for each in shares.values() for function in each)
    return [(f, tuple(shares.get(gain, {}).get(f, ZERO) for gain in gains)) for f in functions]


def _between(start: tuple[Expr, ...], generator: Network, time: Expr, gains: tuple[Expr, ...]) -> Expr:
    network = lumped(with_fields(generator, start=start, gains=gains).pruned())
    if network.size == 1:
        return network.start[0] * exp(-network.exits[0] * time) * network.gains[0]
    return transient(network, time)
