"""`cdf`, `survival` and `pdf` of a clock in a formula."""

from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import NoPlainMethod, Number

ROUNDING_BITS = 12  # a time that differs from a fixed time in so many of its last bits is that time
EARLY = 1e-6  # a cdf below this has lost digits


def curve(law: PlainLaw, name: str, time: Number, impulse: int | None) -> Number:
    """`impulse` is what an integral puts for the density of a fixed time at that time."""
    if law.fixed_time is not None:
        return _of_fixed_time(law, name, time, impulse)
    if name == "pdf":
        return law.density(time)
    survival = law.survival(time)
    if name == "survival":
        return survival
    if 1 - survival > EARLY or time <= 0:
        return 1 - survival
    with law.mp.extradps(law.mp.dps):
        return 1 - law.survival(time)


def _of_fixed_time(law: PlainLaw, name: str, time: Number, impulse: int | None) -> Number:
    mp = law.mp
    is_due = abs(time - law.fixed_time) <= mp.ldexp(law.fixed_time, ROUNDING_BITS - mp.prec)
    if name != "pdf":
        has_fired = is_due or time > law.fixed_time
        return mp.mpf(has_fired == (name == "cdf"))
    if is_due and impulse is None:
        raise NoPlainMethod("a fixed time has no density at that time")
    return mp.mpf(impulse if is_due else 0)
