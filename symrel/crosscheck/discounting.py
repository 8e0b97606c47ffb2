"""The Laplace transform of a chain's reward rate, from its renewal equations at one value of s.

Let V_i be the discounted reward from a fresh entry into state i. Without a clock there,
(s + outflow) V_i = gain + the sum of rate V_j. With one, the state follows exp(Q u) while the clock
runs, where Q holds the edges across which it goes on. The discounted time in each state is then the
matrix M = tail(s - Q), and the discounted chance of firing there is F = 1 - M (s - Q).

By Abel's theorem the long run is s V(s) at a tiny s, for periodic and reducible chains too.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import count
from typing import Any, NamedTuple

from symrel.crosscheck.calculus import CLOSER, trend
from symrel.crosscheck.chain import Chain, Wait, reached
from symrel.crosscheck.model import NoPlainMethod, Number

MOST_UPDATES = 60_000  # in one elimination
LARGEST_REGION = 8  # states through which one clock goes on
LONGEST_SERIES = 30  # the norm of Q times a fixed time
MOST_PRODUCTS = 150_000  # in all such series
LEAST_GAP = 1e-5  # between two eigenvalues, relative to the largest, for them to count as distinct
ABEL_SPARE = 3  # a tiny s of 10^-d needs this many times d digits

GAIN = -1  # the key of the constant term in an equation
Equation = dict[int, Number]  # V_i is the sum of these weights times V_j


class _Spectrum(NamedTuple):
    """Q = vectors diag(values) inverse, to `digits` digits."""

    values: list[Number]
    vectors: Any
    inverse: Any
    digits: int


class Discounting:
    def __init__(self, chain: Chain) -> None:
        self._chain, self._mp = chain, chain.mp
        self._spectra: dict[int, _Spectrum] = {}
        self._products = 0

    def transform(self, s: Number) -> Number:
        equations: dict[int, Equation] = {}
        pending = list(self._chain.start)
        for state in pending:  # the list grows as entries are found
            if state not in equations:
                has_clock = self._chain.rows[state].has_memory
                equations[state] = (
                    self.equation_with_clock(state, s) if has_clock else self._without_clock(state, s)
                )
                pending += (target for target in equations[state] if target != GAIN)
        return _eliminated(equations, dict(self._chain.start))

    def _without_clock(self, state: int, s: Number) -> Equation:
        row = self._chain.rows[state]
        stay = 1 / (s + self._mp.fsum(edge.weight for edge in row.edges))
        equation: Equation = defaultdict(int, {GAIN: stay * row.gain})
        for edge in row.edges:
            equation[edge.target] += stay * edge.weight
        return equation

    def equation_with_clock(self, entry: int, s: Number) -> Equation:
        mp, rows = self._mp, self._chain.rows
        region = self._region(entry)
        stays = self._stays(region, s)
        # F = 1 - M (s - Q), which keeps the total chance right even if M is not quite.
        firing = {state: int(state == entry) - s * stay for state, stay in stays.items()}
        equation: Equation = defaultdict(int)
        for state, stay in stays.items():
            equation[GAIN] += stay * rows[state].gain
            for edge in rows[state].edges:
                firing[state] -= stay * edge.weight
                (firing if edge.clock_goes_on else equation)[edge.target] += stay * edge.weight
        for state, chance in firing.items():
            equation[GAIN] += chance * rows[state].gain_on_firing
            # The branches sum to 1 only to the digits of the parameters, and s may be below those.
            total = mp.fsum(edge.weight for edge in rows[state].branches)
            for edge in rows[state].branches:
                equation[edge.target] += chance * edge.weight / total
        return equation

    def _region(self, entry: int) -> list[int]:
        rows = self._chain.rows
        return list(reached([entry], lambda i: (edge.target for edge in rows[i].edges if edge.clock_goes_on)))

    def _stays(self, region: list[int], s: Number) -> dict[int, Number]:
        """The first row of M, through the eigenvalues of Q."""
        mp, entry = self._mp, region[0]
        law = self._chain.rows[entry].law
        assert law is not None
        if isinstance(law, Wait) and len(region) > 2 and not (mp.im(s) and len(region) <= LARGEST_REGION):
            fastest = max(mp.fsum(edge.weight for edge in self._chain.rows[i].edges) for i in region)
            if (norm := (abs(s) + 2 * fastest) * law.length) < LONGEST_SERIES:
                with mp.extradps(int(norm)):
                    return self._stays_by_series(region, s, law.length)
        if len(region) > LARGEST_REGION:
            raise NoPlainMethod("a clock goes on through too many states")
        if entry not in self._spectra:
            self._spectra[entry] = self._spectrum(region, law.needs_quadrature)
        values, vectors, inverse, digits = self._spectra[entry]
        with mp.workdps(digits):
            weights = [vectors[0, k] * law.tail(s - value) for k, value in enumerate(values)]
            return {state: mp.fdot(weights, inverse[:, column]) for column, state in enumerate(region)}

    def _stays_by_series(self, region: list[int], s: Number, length: Number) -> dict[int, Number]:
        """The same for a fixed time, by Taylor's series, which equal eigenvalues do not trouble."""
        mp, rows = self._mp, self._chain.rows
        incoming = {i: [(-s - mp.fsum(edge.weight for edge in rows[i].edges), i)] for i in region}
        for source in region:
            for edge in rows[source].edges:
                if edge.clock_goes_on:
                    incoming[edge.target].append((edge.weight, source))
        term = {state: length * (state == region[0]) for state in region}
        stays = dict(term)
        for order in count(2):
            self._products += sum(map(len, incoming.values()))
            if self._products > MOST_PRODUCTS:
                raise NoPlainMethod("the fixed times have too many states")
            factor = length / order
            term = {i: factor * mp.fdot((rate, term[j]) for rate, j in incoming[i]) for i in region}
            stays = {state: stay + term[state] for state, stay in stays.items()}
            if all(abs(term[state]) <= mp.eps * abs(stays[state]) for state in region):
                break
        return stays

    def _spectrum(self, region: list[int], is_costly: bool) -> _Spectrum:
        """Equal eigenvalues are parted by less than the working precision, which takes more digits."""
        mp, size = self._mp, len(region)
        generator = self._generator(region)
        if size == 1:
            return _Spectrum([generator[0, 0]], mp.eye(1), mp.eye(1), mp.dps)
        values, vectors = mp.eig(generator)
        gap = min(abs(values[i] - values[j]) for i in range(size) for j in range(i))
        if gap > LEAST_GAP * max(map(abs, values)):
            return _Spectrum(values, vectors, mp.inverse(vectors), mp.dps)
        if is_costly:
            raise NoPlainMethod("equal rates would take too many digits of an integral")
        shift = mp.mnorm(generator, 1) * mp.mpf(10) ** -mp.dps
        with mp.workdps(mp.dps * (size + 1)):
            values, vectors = mp.eig(generator - shift * mp.diag(range(size)))
            return _Spectrum(values, vectors, mp.inverse(vectors), mp.dps)

    def _generator(self, region: list[int]) -> Any:
        generator = self._mp.zeros(len(region))
        for position, state in enumerate(region):
            for edge in self._chain.rows[state].edges:
                generator[position, position] -= edge.weight
                if edge.clock_goes_on:
                    generator[position, region.index(edge.target)] += edge.weight
        return generator


def _eliminated(equations: dict[int, Equation], wanted: Equation) -> Number:
    """Gaussian elimination: put each unknown, the last found first, into the equations that are left."""
    updates = 0
    while equations:
        state, equation = equations.popitem()
        repeats = 1 / (1 - equation.pop(state)) if state in equation else 1
        for other in (*equations.values(), wanted):
            if state in other:
                weight = other.pop(state) * repeats
                for target, share in equation.items():
                    other[target] = other.get(target, 0) + weight * share
                updates += len(equation)
        if updates > MOST_UPDATES:
            raise NoPlainMethod("the chain is too large to solve plainly")
    return wanted.get(GAIN, 0)


def abel_limit(mp: Any, function: Callable[[Number], Number]) -> Number:
    """The limit as s tends to 0, from two values of s that are below the working precision."""
    tiny = mp.mpf(10) ** -mp.dps
    with mp.workdps(ABEL_SPARE * mp.dps):
        return trend(mp, function(tiny), function(tiny / CLOSER))
