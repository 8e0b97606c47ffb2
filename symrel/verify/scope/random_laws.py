"""The laws that stand for a general clock at a sample point.

None is exponential, for which too many wrong formulas are right.
"""

from collections.abc import Sequence
from random import Random

from flint import fmpq

from symrel.algebra.expr.graph import Expr, Num
from symrel.laws.deterministic import Deterministic
from symrel.laws.gamma import Erlang
from symrel.laws.hyperexponential import Hyperexponential
from symrel.laws.rayleigh import Rayleigh
from symrel.laws.uniform import Uniform
from symrel.models.laws import StatedLaw

_MIXING_CHANCE = Num(fmpq(3, 10))


def draw_hundredths(random: Random, least: int, most: int) -> Num:
    return Num(fmpq(random.randint(least, most), 100))


def draw_law(random: Random, attempt: int, in_time: bool) -> StatedLaw:
    """For a clock that runs against rates alone."""
    first = draw_hundredths(random, 31, 297)
    larger = first + draw_hundredths(random, 31, 297)
    laws = [
        StatedLaw(Erlang, (Num(2), first)),
        StatedLaw(Hyperexponential, (_MIXING_CHANCE, first, larger)),
        StatedLaw(Erlang, (Num(3), first)),
    ]
    # Only laws of exponential stages give exact values in time.
    if not in_time:
        laws += [StatedLaw(Deterministic, (first,)), StatedLaw(Uniform, (first, larger))]
    # The coin lets two clocks have laws of different families.
    return laws[(attempt + random.randrange(2)) % len(laws)]


def draw_racing_laws(
    random: Random, clocks: Sequence[str], scale: Expr, all_staged: bool
) -> dict[str, StatedLaw]:
    """Laws with means near `scale`, so that any clock may win. Each has a density, so none can tie.

    Their families differ while there are enough. Unless `all_staged`, at least one is not made of stages.

    >>> laws = draw_racing_laws(Random(1), ["f", "g"], Num(100), all_staged=True)
    >>> len({law.family for law in laws.values()})
    2
    """
    staged, others = [_erlang, _hyperexponential], [_uniform, _rayleigh]
    random.shuffle(staged)
    random.shuffle(others)
    families = staged if all_staged else [others[0], *random.sample([*staged, others[1]], 3)]
    chosen = [families[position % len(families)] for position in range(len(clocks))]
    random.shuffle(chosen)
    return {clock: family(random, scale) for clock, family in zip(clocks, chosen, strict=True)}


def _erlang(random: Random, scale: Expr) -> StatedLaw:
    return StatedLaw(Erlang, (Num(random.choice((2, 3))), draw_hundredths(random, 151, 397) / scale))


def _hyperexponential(random: Random, scale: Expr) -> StatedLaw:
    slow, fast = draw_hundredths(random, 31, 79), draw_hundredths(random, 131, 297)
    return StatedLaw(Hyperexponential, (_MIXING_CHANCE, slow / scale, fast / scale))


def _uniform(random: Random, scale: Expr) -> StatedLaw:
    return StatedLaw(
        Uniform, (draw_hundredths(random, 11, 47) * scale, draw_hundredths(random, 211, 297) * scale)
    )


def _rayleigh(random: Random, scale: Expr) -> StatedLaw:
    return StatedLaw(Rayleigh, (draw_hundredths(random, 53, 147) * scale,))
