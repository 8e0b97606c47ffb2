"""`integral` in a formula: a quadrature between the breaks of the integrand, and its impulses."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING

from symrel.algebra.expr.graph import Expr, Ref
from symrel.crosscheck.breaks import Scope, Switch, peaks_of, switches
from symrel.crosscheck.effort import Budget, Rough
from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import Asked, NoPlainMethod, Number
from symrel.crosscheck.quadrature import Quadrature, added
from symrel.measures.measure import Domain, Quantity
from symrel.models.names import INTEGRALS

if TYPE_CHECKING:
    from symrel.crosscheck.values import Local, Values

# Between two levels of the rule, of which the second has about twice as many digits.
OF_ROUGH_INTEGRAND, OF_INNER_INTEGRAL, FINEST = 1e-9, 1e-12, 1e-30
WITH_TOTALS = (Quantity.SELECTED, Quantity.WORKING, Quantity.FAILED, Quantity.SURVIVING)


def integral(values: Values, ref: Ref, local: Local) -> Number:
    mp = values.mp
    body, variable, *ends = ref.args
    assert isinstance(variable, Ref)
    low, high = (mp.re(values.number(end, local)) for end in ends)
    if low == 0 and high >= 0 and (asked := _as_total(values, body, variable)):
        return values.measured(asked, Domain.LONG_RUN if high == mp.inf else Domain.TIME, high)
    values.refuse_if_sharpened()
    tolerance = _tolerance(values, body)
    working = values if values.budget else replace(values, budget=Budget())
    scope = Scope(lambda point: (working, {**local, variable.name: point}), frozenset([variable.name]))
    sign, (low, high) = (1 if low <= high else -1), sorted((low, high))
    found = list(switches(working, body, scope))
    breaks = {mp.zero} if mp.isinf(low) and mp.isinf(high) and low != high else set()
    ranges = _pieces(mp, low, breaks, high)
    breaks |= {point for switch in found for ends in ranges for point in switch.points(mp, *ends)}
    if values.effort.shake and not values.budget and mp.isfinite(low):
        # Other nodes, lest two efforts miss the same narrow part.
        breaks.add(low + min(high - low, 1) / (2 * mp.sqrt(values.effort.shake)))

    def integrand(point: Number) -> Number:
        working.spend(1)
        return working.number(body, scope.at(point)[1])

    # The first effort can only confirm, so where one integral is inside another it may be bold.
    is_nested = values.budget is not None or tolerance == OF_ROUGH_INTEGRAND
    quadrature = Quadrature(mp, integrand, tolerance, bold=is_nested and not values.effort.shake)
    parts = [quadrature.over(*piece) for piece in _pieces(mp, low, breaks, high)]
    parts += _impulses(working, body, scope, [switch for switch in found if switch.impulse], low, high)
    return sign * values.shaken(added(*parts))


def moment(values: Values, law: PlainLaw, order: int) -> Number:
    values.refuse_if_sharpened()
    mp = values.mp
    quadrature = Quadrature(mp, lambda x: order * x ** (order - 1) * law.survival(x), OF_INNER_INTEGRAL)
    pieces = _pieces(mp, mp.zero, {*law.kinks, *peaks_of(law)}, mp.inf)
    return values.shaken(added(*(quadrature.over(*piece) for piece in pieces)))


def _as_total(values: Values, body: Expr, variable: Ref) -> Asked | None:
    """The integral of a probability over time is a total, which one solution of the model gives."""
    if not isinstance(body, Ref) or body.args != (variable,) or body.primes or variable.name == "s":
        return None
    measure = values.document.known_measures.get(body.name)
    if measure is None or measure.rate or measure.quantity not in WITH_TOTALS:
        return None
    return Asked(replace(measure, rate=measure), body.selector)


def _tolerance(values: Values, body: Expr) -> float:
    names = values.document.names_behind(body)
    if names & {*INTEGRALS, *values.document.known_measures}:
        return OF_ROUGH_INTEGRAND
    return OF_INNER_INTEGRAL if values.budget else max(10 ** -(values.digits // 2), FINEST)


def _pieces(mp: Number, low: Number, breaks: set[Number], high: Number) -> list[tuple[Number, Number]]:
    """Breaks that differ by rounding are one."""
    ends = pairwise(sorted({low, *breaks, high}))
    return [(a, b) for a, b in ends if mp.isinf(b - a) or not _is_same(mp, a, b)]


def _is_same(mp: Number, first: Number, second: Number) -> bool:
    return bool(abs(first - second) <= 10**7 * mp.eps * min(abs(first), abs(second)))


def _impulses(
    values: Values, body: Expr, scope: Scope, found: list[Switch], low: Number, high: Number
) -> list[Rough]:
    """Each is the factor of its `pdf` in the integrand. They count over (low, high], or from 0 on."""
    mp, parts, points = values.mp, [], []
    for switch in found:
        slope = switch.slope(mp)
        if not slope:
            raise NoPlainMethod("the time in the density of a fixed time is not linear")
        point = 1 + (switch.level - switch.test(mp.one)) / slope
        point = next((end for end in (low, high) if _is_same(mp, end, point)), point)
        if point in (low, high) and slope < 0:
            raise NoPlainMethod("an impulse is at an end of an integral")
        if low < point <= high or point == low == 0:
            points.append((point, switch.impulse, abs(slope)))
    for point, impulse, slope in dict.fromkeys(points):
        assert impulse is not None
        together = {other for there, other, _ in points if _is_same(mp, there, point)}
        if not together.isdisjoint(values.impulses) or len(together) > 1:
            raise NoPlainMethod("two impulses meet")
        none, once, twice = (
            replace(values, impulses={**values.impulses, impulse: weight}).number(body, scope.at(point)[1])
            for weight in range(3)
        )
        noise = 1000 * mp.eps * max(abs(once), abs(twice))
        if abs(twice - 2 * once + none) > OF_ROUGH_INTEGRAND * max(abs(once), abs(twice)):
            raise NoPlainMethod("an integrand is not linear in the density of a fixed time")
        parts.append(Rough((once - none) / slope, noise / slope))
    return parts
