"""The periods of a regenerative process in a form that floating point can evaluate.

The closed forms of `Kernel` divide by differences of rates and subtract transforms from 1. Here
each quantity is instead a probability or a mean time of a Markov chain, which has neither fault.
"""

from dataclasses import replace

from symrel.algebra import chains
from symrel.algebra.expr import ONE, ZERO, Expr, call, exp, total
from symrel.algebra.network import Network, flow
from symrel.methods.laws import Clock
from symrel.methods.renewal import Kernel, Period


class StableKernel(Kernel):
    def _period(self, entry: int) -> Period:
        clock = self.process.clocks.get(entry)
        if clock is None or (clock.kind not in ("det", "uniform") and not clock.phases):
            return self._fallback(entry)
        region = self.region(entry)
        fires, stays = {}, {}
        for position, state in enumerate(region):
            network = self.within(region, position)
            network = replace(network, exits=tuple(self.variable + leak for leak in network.exits))
            fires[state], stays[state] = _averages(network, clock)
        return Period(fires, stays)

    def _fallback(self, entry: int) -> Period:
        clock, rate = self.process.clocks.get(entry), self.variable + self.process.outflow(entry)
        if clock is None or clock.kind != "gamma" or len(self.region(entry)) > 1 or rate is ZERO:
            return super()._period(entry)
        shape, speed = clock.args
        logarithm = call("log1p", rate / speed)
        stay = shape / speed * call("exprel", -shape * logarithm) / call("exprel", logarithm)
        return Period({entry: exp(-shape * logarithm)}, {entry: stay})

    def duration(self, entry: int) -> Expr:
        return total(self.periods[entry].stays.values())


def _averages(network: Network, clock: Clock) -> tuple[Expr, Expr]:
    """The chance of being at the gain when the clock fires, and the mean time there until then."""
    if clock.kind == "det":
        return flow(network.pruned(), clock.args[0]), flow(network.pruned(), clock.args[0], integrated=True)
    if clock.kind == "uniform":
        return _uniform(network, *clock.args)
    phases, size = clock.phases or (), network.size
    edges = [(i + k * size, j + k * size, w) for k in range(len(phases)) for i, j, w in network.triples()]
    exits, start, firing, staying = {}, {}, {}, {}
    for k, phase in enumerate(phases):
        for i in range(size):
            vertex, ending = i + k * size, phase.rate if phase.last else ZERO
            edges += [] if phase.last else [(vertex, vertex + size, phase.rate)]
            exits[vertex], start[vertex] = network.exits[i] + ending, network.start[i] * phase.start
            firing[vertex], staying[vertex] = network.gains[i] * ending, network.gains[i]
    fires, stays = (Network.of(size * len(phases), edges, start, gains, exits) for gains in (firing, staying))
    return chains.total_gain(fires, 0), chains.total_gain(stays, 0)


def _uniform(network: Network, low: Expr, high: Expr) -> tuple[Expr, Expr]:
    """Run to `low`, and from there average over the width; the second average is a double integral."""
    size, width = network.size, high - low
    units = [tuple(ONE if j == i else ZERO for j in range(size)) for i in range(size)]
    at_low = tuple(flow(replace(network, gains=unit).pruned(), low) for unit in units)
    later = replace(network, start=at_low)
    # A new vertex collects the gain at rate 1/width, in place of the exit that would balance it.
    collecting = Network.of(
        size + 1,
        [*later.triples(), *((i, size, gain / width) for i, gain in enumerate(network.gains))],
        dict(enumerate(at_low)),
        {size: ONE},
        {
            i: leak - gain / width
            for i, (leak, gain) in enumerate(zip(network.exits, network.gains, strict=True))
        },
    )
    before = flow(network.pruned(), low, integrated=True)
    return flow(later, width, integrated=True) / width, before + flow(collecting, width, integrated=True)
