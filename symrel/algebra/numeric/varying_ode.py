"""Enclosures of a `VaryingTransient`. The method is in `varying/`, which is imported only on demand."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from flint import acb, arb, ctx

from symrel.algebra.expr.graph import INF, ONE, Expr
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import postorder
from symrel.errors import InputError, LimitError

if TYPE_CHECKING:
    from symrel.algebra.numeric.varying.trajectory import Trajectory

Known = dict[Expr, acb]
Ball = Callable[[Expr, Known], acb]

# The most bits that are worked out, for networks up to each size. Beyond them a ball stays as it is.
MOST_BITS = ((8, 320), (40, 256), (120, 128), (256, 64))
GUARD_BITS = 128  # the integral of a fast rate over a long step is large, and cancels
_BITS_STEP = 32  # so that nearby precisions share their work


def enclose_varying(node: VaryingTransient, known: Known, ball: Ball) -> acb:
    """The radius is a bound. The ball is not finite at a time or a parameter that is not real.

    One vertex that is left at the rate 2 u gives exp(-t^2):

    >>> from symrel.algebra.expr.graph import Num
    >>> from symrel.algebra.expr.network import Network
    >>> from symrel.algebra.expr.varying import ELAPSED
    >>> from symrel.algebra.numeric.balls import ball
    >>> network = Network.of(1, [], start={0: ONE}, gains={0: ONE}, exits={0: 2 * ELAPSED})
    >>> value = enclose_varying(VaryingTransient(network, Num(3)), {}, ball)
    >>> value.overlaps(acb(-9).exp()), value.rad() < 1e-15
    (True, True)
    """
    bits = _bits_for(len(node.layers))
    if any(not known[part].imag.is_zero() for part in postorder([node]) if part in known):
        return acb(arb.nan())
    with ctx.workprec(bits + GUARD_BITS):
        timeless = _without_time(node)
        if known.keys().isdisjoint(postorder([timeless])):
            trajectory = _constant_trajectory(timeless, ball, bits)
        else:
            trajectory = _trajectory(timeless, known, ball, bits)
        if node.time is INF:
            from symrel.algebra.numeric.varying.tail import total_for_ever

            return acb(total_for_ever(trajectory))
        time = ball(node.time, known).real
        if time < 0:
            raise InputError("a measure is asked for at a negative time")
        if not time.is_finite():
            return acb(arb.nan())
        _, values, errors, _ = trajectory.at(time)
        if node.integrated:
            return acb(values[-1] + arb(0, errors[-1]))
        gains = [ball(gain, known) for gain in node.network.gains]
        largest_gain = max(abs(gain).upper() for gain in gains)
        error = arb(0, (sum(errors) * largest_gain).upper())
        return sum((value * gain for value, gain in zip(values, gains, strict=True)), acb(error))


def _bits_for(size: int) -> int:
    for largest_size, most_bits in MOST_BITS:
        if size <= largest_size:
            return min(most_bits, -(-ctx.prec // _BITS_STEP) * _BITS_STEP)
    raise LimitError(
        f"with rates that change with time, the equations of more than {largest_size} states have no"
        " numeric method; `symrel simulate` can run this model"
    )


def _without_time(node: VaryingTransient) -> VaryingTransient:
    """The same equations. The gains are part of them only in an integral."""
    network = node.network
    if not node.integrated:
        network = replace(network, gains=(ONE,) * network.size)
    return VaryingTransient(network, ONE, node.integrated, node.layers)


@lru_cache(maxsize=64)
def _constant_trajectory(node: VaryingTransient, ball: Ball, bits: int) -> Trajectory:
    return _trajectory(node, {}, ball, bits)


def _trajectory(node: VaryingTransient, known: Known, ball: Ball, bits: int) -> Trajectory:
    from symrel.algebra.numeric.varying.equations import Equations
    from symrel.algebra.numeric.varying.trajectory import Trajectory

    return Trajectory(Equations(node, lambda constant: ball(constant, known)), bits)
