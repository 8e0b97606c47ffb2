"""The uniform law."""

from dataclasses import replace
from random import Random
from typing import Any

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import ONE, ZERO, Expr, exp, total
from symrel.algebra.expr.network import Network, transient
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import InputError
from symrel.laws.deterministic import Deterministic
from symrel.laws.law import AGE, DAMPING, Law, Parameter, Piece, Range, Sampler, differentiated, smooth_piece
from symrel.laws.stages import Averages


class Uniform(Law):
    """Every time from a to b is equally likely."""

    name = "uniform"
    parameters = (Parameter("a", Range.NONNEGATIVE), Parameter("b", Range.NONNEGATIVE))

    @classmethod
    def checked(cls, clock: str, args: tuple[Expr, ...]) -> Law:
        law = super().checked(clock, args)
        low, high = args
        if sign_of(high - low) == -1:
            raise InputError(f"the uniform law of '{clock}' ends before it starts")
        return Deterministic(low) if is_zero(high - low) else law

    @property
    def longest_time(self) -> Expr:
        return self.args[1]

    @property
    def pieces(self) -> tuple[Piece, ...]:
        low, high = self.args
        falling = smooth_piece(low, (high - AGE) / (high - low))
        return Piece(ZERO, ONE, ZERO), falling, Piece(high, ZERO, ZERO)

    def transform(self, order: int, x: Expr) -> Expr:
        low, high = self.args
        value = (exp(-low * DAMPING) - exp(-high * DAMPING)) / ((high - low) * DAMPING)
        return differentiated(value, order, x)

    def positive_moment(self, order: int) -> Expr:
        low, high = self.args
        return total(low**k * high ** (order - k) for k in range(order + 1)) / (order + 1)

    def stable_averages(self, chain: Network) -> Averages:
        """Run the chain until a, and from there average over the width b - a."""
        low, high = self.args
        width = high - low
        later = replace(chain, start=_distribution_at(chain, low))
        at_end = transient(later, width, integrated=True) / width
        gain_until_low = transient(chain.pruned(), low, integrated=True)
        gain_after_low = transient(_with_collector(later, width), width, integrated=True)
        return Averages(at_end, gain_until_low + gain_after_low)

    @staticmethod
    def sampler(random: Random, *values: float) -> Sampler:
        low, high = values
        return lambda: random.uniform(low, high)

    @staticmethod
    def plain_transform(mp: Any, x: Any, *values: Any) -> Any:
        low, high = values
        damping = x * (high - low)
        return mp.exp(-x * low) * (-mp.expm1(-damping) / damping if damping else 1)

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        low, high = values
        if time >= high:
            return mp.zero
        return mp.one if time <= low else (high - time) / (high - low)

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        low, high = values
        if low == high:
            return None
        return 1 / (high - low) if low <= time < high else mp.zero

    @staticmethod
    def plain_fixed_time(*values: Any) -> Any:
        low, high = values
        return low if low == high else None

    @staticmethod
    def plain_kinks(*values: Any) -> list[Any]:
        return list(values)


def _distribution_at(chain: Network, time: Expr) -> tuple[Expr, ...]:
    chances = []
    for vertex in range(chain.size):
        indicator = tuple(ONE if other == vertex else ZERO for other in range(chain.size))
        chances.append(transient(replace(chain, gains=indicator).pruned(), time))
    return tuple(chances)


def _with_collector(chain: Network, width: Expr) -> Network:
    """With a new vertex that holds the gain so far over `width`, so that its integral is a double one."""
    collector = chain.size
    shares = [gain / width for gain in chain.gains]
    edges = [*chain.triples(), *((vertex, collector, share) for vertex, share in enumerate(shares))]
    # The collector only watches: what flows to it is taken off the exits, and not off the chain.
    exits = {vertex: chain.exits[vertex] - share for vertex, share in enumerate(shares)}
    return Network.of(chain.size + 1, edges, dict(enumerate(chain.start)), {collector: ONE}, exits)
