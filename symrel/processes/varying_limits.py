"""What a chain whose rates change with time comes to in the long run."""

from collections import defaultdict
from dataclasses import replace

from symrel.algebra.analysis.asymptotics import limit_of
from symrel.algebra.analysis.integration import integrate
from symrel.algebra.analysis.varying_forms import mapped, order_without_cycle, rates_of, solution_in_time
from symrel.algebra.exact.closed_forms import closed_form, is_printable
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import INF, ONE, ZERO, Cases, Expr, T, is_infinite
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.network import Network, Transient, support
from symrel.algebra.expr.walk import contains, mentions, rewrite, substitute
from symrel.algebra.linear import chains
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import UndefinedError, UnsupportedError


def long_run_rate(network: Network, budget: int | None) -> Expr | None:
    """The limit of p(t) . gains; None if none is found."""
    if not any(mentions(entry, T) for entry in set(network.entries())):
        return chains.long_run_gain(with_sink(network), budget)
    if _drains(network):
        return ZERO
    limit = _by_limiting_chain(with_sink(network), budget)
    if limit is None and (rate := solution_in_time(network)) is not None and not contains(rate, Integral):
        return _limit(rewrite(rate, _closed_if_short))
    return limit


def _closed_if_short(node: Expr) -> Expr:
    return closed_form(node) if isinstance(node, Transient) and is_printable(node) else node


def _drains(network: Network) -> bool:
    """Whether there is no cycle, every vertex is surely left, and the gains stay bounded."""
    if order_without_cycle(network) is None or any(mentions(gain, T) for gain in network.gains):
        return False
    outflows = {network.outflow(vertex) for vertex in range(network.size)}
    return ZERO not in outflows and all(map(_has_infinite_integral, outflows))


def with_sink(network: Network) -> Network:
    """With a last vertex, into which the exits lead."""
    sink = network.size
    edges = [*network.triples(), *((vertex, sink, weight) for vertex, weight in enumerate(network.exits))]
    size = sink + 1 if support(network.exits) else sink
    return Network.of(size, edges, dict(enumerate(network.start)), dict(enumerate(network.gains)))


def can_end_from_everywhere(network: Network) -> bool:
    return len(network.reaching(support(network.exits))) == network.size


def _limit(expr: Expr) -> Expr | None:
    if not mentions(expr, T):
        return expr
    try:
        limit = limit_of(expr, T, INF)
    except (UnsupportedError, UndefinedError):
        return None
    if contains(limit, Cases):  # it depends on the symbols, and so may what follows from it
        return None
    return limit if is_infinite(limit) or not is_zero(limit) else ZERO


def _integral_for_ever(rate: Expr) -> Expr | None:
    variable = fresh_variable()
    try:
        value = integrate(substitute(rate, {"t": variable}), variable, ZERO, INF)
    except (UnsupportedError, UndefinedError):
        return None
    return None if contains(value, Integral) else value


def _has_infinite_integral(rate: Expr) -> bool:
    if not mentions(rate, T):
        return True
    limit = _limit(rate * T)
    return (limit is not None and limit is not ZERO) or _integral_for_ever(rate) is INF


def _by_limiting_chain(network: Network, budget: int | None) -> Expr | None:
    """Where Q(t)/f(t) tends to a generator, p(t) comes ever closer to that one's steady states.

    It needs an f whose integral is infinite, so that in the time that f keeps the chain runs for ever.
    The candidates for f are 1 and the rates themselves. There is a limit if all steady states gain alike.
    """
    gains = [_limit(gain) for gain in network.gains]
    finite_gains = tuple(gain for gain in gains if gain is not None and not is_infinite(gain))
    if len(finite_gains) < len(gains):
        return None
    rates = rates_of(network)
    for pace in [ONE, *(rate for rate in rates if mentions(rate, T))]:
        limits = {rate: ONE if rate is pace else _limit(rate / pace) for rate in rates}
        finite = {rate: x for rate, x in limits.items() if x is not None and not is_infinite(x)}
        if len(finite) < len(rates) or not _has_infinite_integral(pace):
            continue
        limiting = replace(mapped(network, defaultdict(lambda: ZERO, finite).__getitem__), gains=finite_gains)
        # Before the limit the chain may have gone anywhere.
        classes = chains.closed_classes(replace(limiting, start=(ONE,) * network.size))
        first, *others = (_steady_gain(limiting.restricted(members), budget) for members in classes)
        if all(is_zero(other - first) for other in others):
            return first
    return None


def _steady_gain(closed: Network, budget: int | None) -> Expr:
    return chains.long_run_gain(replace(closed, start=(ONE,) + (ZERO,) * (closed.size - 1)), budget)


def stays_for_ever_earning(network: Network) -> bool:
    """Whether no gain is negative, and the chain may start in a vertex that earns for ever."""
    if not all(sign_of(gain) in (0, 1) for gain in set(network.gains)):
        return False
    if not support(network.exits) and all(sign_of(x) == 1 and not mentions(x, T) for x in network.gains):
        return True
    for vertex in set(support(network.start)) & set(support(network.gains)):
        outflow = network.outflow(vertex)
        hazard = _integral_for_ever(outflow) if mentions(outflow, T) else None
        may_stay = outflow is ZERO or (hazard is not None and not mentions(hazard, INF))
        if may_stay and _has_infinite_integral(network.gains[vertex]):
            return True
    return False
