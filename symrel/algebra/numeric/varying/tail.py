"""Totals over all time: the equations are solved until what is left of the chain is shown to die out."""

from math import inf
from typing import NamedTuple

from flint import arb, arb_mat

from symrel.algebra.numeric.integrals.envelopes import Envelope, as_ball
from symrel.algebra.numeric.varying.equations import Equations, Term
from symrel.algebra.numeric.varying.trajectory import Point, Trajectory
from symrel.errors import UnsupportedError

_TIMES = [arb(4) ** power for power in range(1, 41)]
_POLICY_ROUNDS = 12
_REFUSAL = (
    "with these rates that change with time, symrel finds no bound for what happens in the far future:"
    " ask for the measure at a time"
)


class _Decay(NamedTuple):
    """Within a layer, any mass shrinks at least as factor * exp(-rate * time)."""

    factor: arb
    rate: arb


class _Bound(NamedTuple):
    """After some time, each layer gains at most `passing` times the masses of all lower ones."""

    factor: arb
    passing: arb


def total_for_ever(trajectory: Trajectory) -> arb:
    """The limit of the last vertex, which collects the gains."""
    equations = trajectory.equations
    bound = None
    for time in _TIMES:
        bound = _bound_after(equations, time) or bound
        if bound is None:
            continue
        position = equations.position_of(time).upper()
        first = trajectory.at_position(position)
        for point in trajectory.points_up_to(equations.position_of(4 * time).upper()):
            # The points before `first` are not known to obey the bound.
            if point.position >= first.position and _has_died_out(trajectory, point):
                error = point.errors[-1] + _still_to_gain(equations, point, bound)
                return point.values[-1] + arb(0, error.upper())
    raise UnsupportedError(_REFUSAL)


def _has_died_out(trajectory: Trajectory, point: Point) -> bool:
    return bool(sum(map(abs, point.values[:-1])) < sum(point.errors[:-1]) + trajectory.tolerance)


def _still_to_gain(equations: Equations, point: Point, bound: _Bound) -> arb:
    masses = point.errors[:-1]
    for layer, value in zip(equations.layers[:-1], point.values, strict=False):
        masses[layer] += abs(value)
    below = arb(0)
    for mass in masses:
        below += bound.factor * (mass + bound.passing * below)
    return bound.passing * below


def _bound_after(equations: Equations, time: arb) -> _Bound | None:
    """The entries between layers may grow, but only so slowly that each layer keeps a share of the decay."""
    envelopes, start = equations.envelopes_after(time), time.log().lower()
    decay = _decay(equations, [_range_of(envelope, start) for envelope in envelopes])
    if decay is None:
        return None
    share = decay.rate / (2 * (max(equations.layers) + 1))
    coupling = arb(0)
    for term in equations.terms:
        if equations.is_within_layer(term):
            continue
        envelope = envelopes[term.weight]
        if envelope.high == inf or not envelope.coefficient.is_finite():
            return None
        high, power = (as_ball(exponent).max(0).upper() for exponent in (envelope.high, envelope.power))
        if not (high + power / start) / start.exp() < share:
            return None
        coupling += abs(envelope.coefficient) * (high * start).exp() * start**power
    return _Bound(decay.factor, coupling / share)


def _range_of(envelope: Envelope, start: arb) -> tuple[arb, arb]:
    """Of a rate, which is not negative."""
    if not envelope.coefficient.is_finite():
        return arb(0), arb.pos_inf()
    low, high = envelope.real_range(start)
    return as_ball(max(low, 0.0)).lower(), arb.pos_inf() if high == inf else as_ball(high).upper()


def _decay(equations: Equations, ranges: list[tuple[arb, arb]]) -> _Decay | None:
    """By a Lyapunov function: positive heights h with M h <= -rate h for all rates in their ranges.

    The candidates are constant heights, and then the mean times until the end under the worst rates,
    which policy iteration finds.
    """
    size = len(equations.layers) - 1
    groups: dict[tuple[int, int], list[Term]] = {}  # a rate stands on the diagonal and off it
    for term in filter(equations.is_within_layer, equations.terms):
        groups.setdefault((term.row, term.weight), []).append(term)
    heights = [arb(1)] * size
    for _ in range(_POLICY_ROUNDS):
        worst, drifts = arb_mat(size, size), [arb(0)] * size
        for (row, weight), terms in groups.items():
            leaving = sum(term.sign for term in terms)
            rise = sum(
                (x.sign * (heights[x.column] - heights[row]) for x in terms if x.column != row), arb(0)
            )
            rise += leaving * heights[row]
            low, high = ranges[weight]
            rate = low if rise <= 0 else high
            if not rate.is_finite():
                return None
            drifts[row] += rate * rise.upper()
            for term in terms:
                worst[row, term.column] -= term.sign * rate
        if all(drift < 0 for drift in drifts):
            rate = min((-drift / height).lower() for drift, height in zip(drifts, heights, strict=True))
            return _Decay(max(heights) / min(heights), rate)
        try:
            heights = [x.mid() for x in worst.solve(arb_mat(size, 1, [1] * size)).entries()]
        except ZeroDivisionError:
            return None
        if not all(height > 0 for height in heights):
            return None
    return None
