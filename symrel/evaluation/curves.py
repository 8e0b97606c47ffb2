"""cdf(g, x), survival(g, x) and pdf(g, x) in a formula, where x may be any number."""

from symrel.algebra.expr.graph import ONE, ZERO, Cases, Expr, is_infinite
from symrel.algebra.numeric.numbers import sign_of
from symrel.errors import InputError
from symrel.evaluation.arguments import Local
from symrel.evaluation.integration_variables import is_never_negative
from symrel.laws.law import Law

_BEFORE_FIRING = {"cdf": ZERO, "survival": ONE, "pdf": ZERO}
_AFTER_FIRING = {"cdf": ONE, "survival": ZERO, "pdf": ZERO}


def curve_at(law: Law, kind: str, time: Expr, local: Local) -> Expr:
    """A law's own formulas hold only for finite times that are not negative."""
    if is_infinite(time):
        has_fired = is_never_negative(time, local) and not law.never_fires
        if not has_fired and not law.never_fires and not is_never_negative(-time, local):
            raise InputError(f"the sign of the time in {kind}() is not known")
        return (_AFTER_FIRING if has_fired else _BEFORE_FIRING)[kind]
    if law.never_fires or sign_of(time) == -1:
        return _BEFORE_FIRING[kind]
    starts_at_rest = kind != "pdf" and law.fixed_time is None
    if time is ZERO and starts_at_rest:
        return _BEFORE_FIRING[kind]
    value: Expr = getattr(law, kind)(time)
    if is_never_negative(time, local):
        return value
    return Cases(time, _BEFORE_FIRING[kind], _BEFORE_FIRING[kind] if starts_at_rest else value, value)
