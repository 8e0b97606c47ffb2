"""The periods of a regenerative process in a form that floating point can evaluate."""

from dataclasses import replace

from symrel.algebra.expr.graph import INF, ZERO, Expr, total
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.network import Network, transient
from symrel.algebra.expr.walk import symbols_of
from symrel.laws.law import Clock, Law
from symrel.laws.stages import Averages
from symrel.processes.renewal import Kernel, Period


class StableKernel(Kernel):
    """The same periods as `Kernel` has at order 0, with no cancellation.

    The closed forms of `Kernel` divide by differences of rates and subtract transforms from 1. Here
    each quantity is instead a probability or a mean time of a Markov chain, which has neither fault.
    The law supplies that chain; for a law that has none, the chance is integrated against its density.

    A repair of fixed length goes on across a move at rate a into a state that is left at rate b.
    The closed form divides by a - b, and this one holds at a = b too:

    >>> from symrel.algebra.expr.graph import ONE, ZERO, Sym
    >>> from symrel.algebra.expr.walk import substitute
    >>> from symrel.algebra.numeric.numbers import evaluate
    >>> from symrel.laws.deterministic import Deterministic
    >>> from symrel.processes.process import Move, Process
    >>> repair = Clock("g", Deterministic(ONE))
    >>> moves = Move(0, 1, Sym("a")), Move(1, 2, Sym("b")), Move(0, 2, ONE, repair), Move(1, 2, ONE, repair)
    >>> period = StableKernel(Process(("0", "1", "2"), {0: ONE}, moves), ZERO).periods[0]
    >>> round(float(evaluate(substitute(period.fires[1], {"a": ONE, "b": ONE}), 15)), 6)  # 1/e
    0.367879
    """

    def period_under(self, clock: Clock, entry: int) -> Period:
        period = Period(fires={}, stays={})
        for state, chain in self._subordinated_chains(entry).items():
            # To discount at s is to leave every state at the further rate s.
            discounted = replace(chain, exits=tuple(self.variable + rate for rate in chain.exits))
            averages = clock.law.stable_averages(discounted)
            if averages is None and self.variable is ZERO:
                averages = _by_quadrature(clock.law, discounted)
            if averages is None:
                return super().period_under(clock, entry)
            period.fires[state] = averages.at_end
            period.stays[state] = averages.until_end
        return period

    def duration(self, entry: int) -> Expr:
        return total(self.periods[entry].stays.values())


def _by_quadrature(law: Law, chain: Network) -> Averages | None:
    """As integrals of positive terms. Numbers need none, since their closed form is worked out exactly."""
    if law.is_general or law.never_fires or not symbols_of(*law.args, *chain.entries()):
        return None
    if chain.size == 1 and chain.exits[0] is ZERO:
        return None
    time = fresh_variable()
    chance = transient(chain.pruned(), time)
    at_end, until_end = (integral(chance * curve(time), time, ZERO, INF) for curve in (law.pdf, law.survival))
    return Averages(at_end, until_end)
