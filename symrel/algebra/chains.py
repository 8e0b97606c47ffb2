"""What a network yields: its total gain, its transform and its long-run rate of gain."""

from collections.abc import Hashable
from dataclasses import replace

from flint import fmpq_mat, fmpq_poly

from symrel.algebra.elimination import EXIT, GAIN, STAY, Rows, reduce_to_ratio
from symrel.algebra.expr import ONE, ZERO, Expr, Num, total
from symrel.algebra.fraction import Frac
from symrel.algebra.network import Network, closure

DENSE_SIZE = 1000  # above this, a characteristic polynomial costs more than sparse elimination


def lumped(network: Network) -> Network:
    """The smallest network with the same yields that merging equivalent vertices gives."""
    keys: list[Hashable] = list(zip(network.gains, network.exits, network.stays, strict=True))
    count = 0
    while True:
        numbers: dict[Hashable, int] = {}
        block = [numbers.setdefault(key, len(numbers)) for key in keys]
        if len(numbers) in (count, network.size):
            break
        count = len(numbers)
        keys = [(block[i], frozenset(_outflows(network, i, block).items())) for i in range(network.size)]
    if len(numbers) == network.size:
        return network
    first = {number: vertex for vertex, number in reversed(list(enumerate(block)))}
    members = [first[number] for number in range(len(numbers))]
    start = [ZERO] * len(members)
    for vertex, weight in enumerate(network.start):
        start[block[vertex]] += weight
    merged = network.restricted(members)
    edges = tuple(_outflows(network, vertex, block) for vertex in members)
    return replace(merged, edges=edges, exits=tuple(network.exits[i] for i in members), start=tuple(start))


def _outflows(network: Network, vertex: int, block: list[int]) -> dict[int, Expr]:
    flows: dict[int, Expr] = {}
    for target, weight in network.edges[vertex].items():
        if (number := block[target]) != block[vertex]:
            flows[number] = flows[number] + weight if number in flows else weight
    return flows


def closed_classes(network: Network) -> list[list[int]]:
    """The reachable sets of vertices that communicate and are never left."""
    leaking = network.reaching(i for i, leak in enumerate(network.exits) if leak is not ZERO)
    remaining = network.reachable() - leaking
    sources: list[list[int]] = [[] for _ in network.edges]
    for i, j, _ in network.triples():
        sources[j].append(i)
    classes = []
    while remaining:
        vertex = max(remaining)
        ahead, behind = closure([vertex], network.edges), closure([vertex], sources)
        if ahead <= behind:
            classes.append(sorted(ahead))
        remaining -= behind
    return sorted(classes)


def _rows(network: Network, columns: dict[int, tuple[Expr, ...]]) -> Rows:
    return {
        i: {**row, **{column: vector[i] for column, vector in columns.items() if vector[i] is not ZERO}}
        for i, row in enumerate(network.edges)
    }


def total_gain(network: Network, budget: int | None) -> Expr:
    """start . (-M)^-1 . gains. No closed class may hold a gain."""
    network = lumped(network.pruned())
    if not network.size:
        return ZERO
    rows = _rows(network, {EXIT: network.exits, GAIN: network.gains})
    source = {**dict(enumerate(network.start)), EXIT: ONE - total(network.start)}
    rows[network.size] = {column: weight for column, weight in source.items() if weight is not ZERO}
    return reduce_to_ratio(rows, network.size, EXIT, budget)


def transform(network: Network, variable: Expr, budget: int | None) -> Expr:
    """start . (variable * stays - M)^-1 . gains, the Laplace transform of the rate of gain."""
    network = lumped(network.pruned())
    numeric = all(isinstance(entry, Num) for entry in network.entries())
    if numeric and 0 < network.size <= DENSE_SIZE and set(network.stays) == {ONE}:
        return _numeric_transform(network, variable).to_expr()
    exits = tuple(variable * stay + leak for stay, leak in zip(network.stays, network.exits, strict=True))
    return total_gain(replace(network, exits=exits), budget)


def _numeric_transform(network: Network, variable: Expr) -> Frac:
    """From the characteristic polynomial and the first terms of the series in 1/variable."""
    size = network.size
    matrix = fmpq_mat(size, size)
    for i, j, weight in network.triples():
        matrix[i, j] = _value(weight)
    for i in range(size):
        matrix[i, i] = -_value(network.outflow(i))
    vector = fmpq_mat(1, size, list(map(_value, network.start)))
    gains = fmpq_mat(size, 1, list(map(_value, network.gains)))
    series = []
    for _ in range(size):
        series.append((vector * gains)[0, 0])
        vector *= matrix
    denominator = matrix.charpoly()
    numerator = (denominator * fmpq_poly(series[::-1])).right_shift(size)
    return Frac.from_univariate(numerator, variable) / Frac.from_univariate(denominator, variable)


def _value(number: Expr) -> object:
    assert isinstance(number, Num)
    return number.value


def long_run_gain(network: Network, budget: int | None) -> Expr:
    """The gain per unit of time in the long run: each closed class's, by the chance of ending there."""
    network = lumped(network.restricted(sorted(network.reachable())))
    classes = closed_classes(network)
    rates = [_class_rate(network.restricted(members), budget) for members in classes]
    if len(set(rates)) == 1 and set(network.exits) == {ZERO}:
        return rates[0]
    by_rate: dict[Expr, set[int]] = {}
    for rate, members in zip(rates, classes, strict=True):
        if rate is not ZERO:
            by_rate.setdefault(rate, set()).update(members)
    return total(rate * _chance_of_entering(network, members, budget) for rate, members in by_rate.items())


def _class_rate(network: Network, budget: int | None) -> Expr:
    if set(network.gains) == {ZERO}:
        return ZERO
    return reduce_to_ratio(_rows(network, {GAIN: network.gains, STAY: network.stays}), 0, STAY, budget)


def _chance_of_entering(network: Network, members: set[int], budget: int | None) -> Expr:
    inflows = tuple(total(w for j, w in row.items() if j in members) for row in network.edges)
    outside = replace(network, gains=inflows).restricted([i for i in range(network.size) if i not in members])
    return total([*(network.start[i] for i in sorted(members)), total_gain(outside, budget)])
