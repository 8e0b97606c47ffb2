"""A chain's reward rate at a time, or its total by then."""

from typing import Any

from symrel.crosscheck.chain import Chain
from symrel.crosscheck.discounting import Discounting
from symrel.crosscheck.model import NoPlainMethod, Number

MOST_PRODUCTS = 120_000  # in one uniformisation
LARGEST_EXPONENTIAL = 24  # states
MOST_SERIES_WORK = 160  # terms times states, for each digit
MOST_KINKS = 500


def reward_in_time(chain: Chain, time: Number, is_total: bool, effort: int) -> Number:
    """`effort` is the number of digits that numeric inversion aims at."""
    mp, rows = chain.mp, chain.rows
    if chain.laws:
        return _by_inversion(chain, time, is_total, effort)
    fastest = max(mp.fsum(edge.weight for edge in row.edges) for row in rows) or mp.one
    # Beyond so many jumps the Poisson tail is below the working precision.
    jumps = 1.5 * fastest * time + 2 * mp.dps + len(rows)
    work = jumps * sum(1 + len(row.edges) for row in rows)
    if work < min(MOST_PRODUCTS, 40 * len(rows) ** 3):
        return _by_uniformisation(chain, time, is_total, fastest, int(jumps))
    if len(rows) > LARGEST_EXPONENTIAL:
        raise NoPlainMethod("the chain is too large for a matrix exponential")
    return _by_exponential(chain, time, is_total)


def _by_uniformisation(chain: Chain, time: Number, is_total: bool, rate: Number, jumps: int) -> Number:
    """Jensen's method: the chain jumps at the events of a Poisson process, at times to where it is."""
    mp, rows = chain.mp, chain.rows
    shares = [[(edge.target, edge.weight / rate) for edge in row.edges] for row in rows]
    for state, row in enumerate(shares):
        row.append((state, 1 - mp.fsum(share for _, share in row)))
    gains = [row.gain for row in rows]  # to be expected after so many jumps, from each state
    poisson, earlier_gains, result = mp.exp(-rate * time), mp.zero, mp.zero
    for count in range(jumps):
        expected = mp.fdot((chance, gains[state]) for state, chance in chain.start.items())
        result += poisson * (earlier_gains / rate if is_total else expected)
        earlier_gains += expected
        poisson *= rate * time / (count + 1)
        gains = [mp.fdot((share, gains[target]) for target, share in row) for row in shares]
    return result


def _by_exponential(chain: Chain, time: Number, is_total: bool) -> Number:
    """With the gains as one more column, the exponential holds their integral too."""
    mp, rows, size = chain.mp, chain.rows, len(chain.rows)
    # Rounding in the diagonal acts as a rate, which a long time must not show.
    with mp.extraprec(max(0, mp.mag(time)) + 30):
        bordered = mp.zeros(size + 1)
        for state, row in enumerate(rows):
            bordered[state, size] = row.gain
            for edge in row.edges:
                bordered[state, edge.target] += edge.weight
                bordered[state, state] -= edge.weight
        power = exponential(mp, bordered * time)
    if is_total:
        return mp.fsum(chance * power[state, size] for state, chance in chain.start.items())
    return mp.fsum(
        chance * power[state, end] * rows[end].gain
        for state, chance in chain.start.items()
        for end in range(size)
    )


def exponential(mp: Any, matrix: Any) -> Any:
    """Each doubling of the norm costs a product of matrices, so a huge one is refused."""
    if max(0, mp.mag(mp.mnorm(matrix, 1))) * matrix.rows**3 > 500_000:
        raise NoPlainMethod("the time is too long for a matrix exponential")
    return mp.expm(matrix)


def _by_inversion(chain: Chain, time: Number, is_total: bool, effort: int) -> Number:
    """The Fourier series on the Bromwich line, summed under an exponential filter.

    It converges fast only away from kinks, so the nearer one is, the more terms it takes.
    """
    mp = chain.mp
    if any(law.needs_quadrature for law in chain.laws):
        raise NoPlainMethod("there is no plain way to invert this transform")
    cycles = max(
        (time / mean for law in chain.laws if 0 not in law.kinks[-1:] and (mean := law.tail(mp.zero))),
        default=0,
    )
    terms = 4 * effort * max(2.5, time / _distance_to_kinks(chain, time)) + 4 * cycles
    if terms * len(chain.rows) > MOST_SERIES_WORK * effort:
        raise NoPlainMethod("the time is too close to a kink, or too long")
    # The series adds e^-damping times the value at 3t, and loses half as many digits by cancelling.
    count, damping, discounting = int(terms), 1.15 * effort, Discounting(chain)
    with mp.extradps(effort):
        total = mp.zero
        for k in range(count):
            s = mp.mpc(damping, 2 * k * mp.pi) / (2 * time)
            transform = discounting.transform(s) / (s if is_total else 1)
            weight = mp.exp(-2 * effort * (mp.mpf(k) / count) ** 8) / (1 if k else 2)
            total += (-1) ** k * weight * mp.re(transform)
        return mp.exp(mp.mpf(damping) / 2) * total / time


def _distance_to_kinks(chain: Chain, time: Number) -> Number:
    """A kink or a jump may come at any sum of the laws' fixed times."""
    steps = {float(kink) for law in chain.laws for kink in law.kinks if kink}
    sums, pending = {0.0}, [0.0]
    for before in pending:
        for after in {float(f"{before + step:.12g}") for step in steps} - sums:
            sums.add(after)
            if after < time:
                pending.append(after)
        if len(sums) > MOST_KINKS:
            raise NoPlainMethod("there are too many kinks before the time")
    distance = min(abs(time - kink) for kink in sums)
    if distance == 0:
        raise NoPlainMethod("the time is at a kink")
    return distance
