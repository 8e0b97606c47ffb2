"""Whether the second route confirms a value, contradicts it, or cannot tell."""

from collections.abc import Callable
from typing import Any, NamedTuple

from symrel.crosscheck.effort import Effort
from symrel.crosscheck.model import NoPlainMethod, Number

EFFORTS = (
    Effort(digits=25, highest_order=4, nodes=18, shake=0),
    Effort(digits=45, highest_order=7, nodes=21, shake=2),
    Effort(digits=120, highest_order=8, nodes=23, shake=3),
)
AGREEMENT = 1e-12  # relative
ROUGHEST = 1e-6  # the most that a value may move between two efforts and still confirm anything
CONTRADICTION = 1e-9  # relative
MARGIN = 1000  # a contradiction is this many times what the value moved
# Sizes that two efforts can both take for 0 or for infinity.
NEGLIGIBLE, HUGE = 1e-18, 1e18


class Opinion(NamedTuple):
    """`confirms` is None if the route cannot tell. `text` is then why, and otherwise its value."""

    confirms: bool | None
    text: str


def opinion_on(mp: Any, compute: Callable[[Effort], Number], centre: Number, radius: Number) -> Opinion:
    """On the first route's value, which lies within `radius` of `centre`.

    A match is enough to confirm. To contradict, the plain value must stay put as the effort rises.

    >>> from mpmath import mp
    >>> opinion_on(mp, lambda effort: mp.mpf(2), centre=3, radius=0)
    Opinion(confirms=False, text='2.0')
    >>> opinion_on(mp, lambda effort: 2 + mp.mpf(1) / effort.digits, centre=3, radius=0).confirms is None
    True
    """
    earlier, contradiction = None, None
    for effort in EFFORTS:
        try:
            value = _real(mp, compute(effort))
        except (NoPlainMethod, ArithmeticError, ValueError, RecursionError) as error:
            # mpmath raises ValueError at a pole of a special function.
            reason = str(error) if isinstance(error, NoPlainMethod) else "plain numerics find no value there"
            return contradiction or Opinion(None, reason)
        text = mp.nstr(value, 12)
        if _matches(mp, value, earlier, centre, radius):
            return Opinion(True, text)
        if earlier is not None:
            if not _contradicts(mp, value, earlier, centre, radius):
                return Opinion(None, "plain numerics do not settle on a value")
            contradiction = Opinion(False, text)
        earlier = value
    assert contradiction is not None
    return contradiction


def _real(mp: Any, value: Number) -> Number:
    value = mp.mpmathify(value)
    if mp.isnan(value) or abs(mp.im(value)) > AGREEMENT * abs(value):
        raise NoPlainMethod("plain numerics find no real value there")
    return mp.re(value)


def _matches(mp: Any, value: Number, earlier: Number | None, centre: Number, radius: Number) -> bool:
    if mp.isinf(value) or mp.isinf(centre):
        return bool(value == centre)
    distance = abs(value - centre)
    if distance <= AGREEMENT * abs(centre) + radius:
        return True
    if earlier is None or mp.isinf(earlier):
        return False
    if abs(centre) <= radius:  # what is left of a 0 is noise, which shrinks with the effort
        return bool(abs(value) <= ROUGHEST * min(abs(earlier), ROUGHEST))
    moved = abs(value - earlier)
    return bool(min(distance, abs(earlier - centre)) <= moved <= ROUGHEST * abs(value))


def _contradicts(mp: Any, value: Number, earlier: Number, centre: Number, radius: Number) -> bool:
    if mp.isinf(value) or mp.isinf(earlier):
        return bool(value == earlier and (abs(centre) < HUGE or centre == -value))
    moved = abs(value - earlier)
    if mp.isinf(centre):
        return bool(moved <= ROUGHEST * abs(value) and abs(value) < HUGE)
    size = max(abs(value), abs(centre))
    has_settled = value != 0 and moved <= ROUGHEST * abs(value)
    is_apart = abs(value - centre) > MARGIN * (moved + radius) + CONTRADICTION * size
    return bool(is_apart and (has_settled or size > NEGLIGIBLE))
