"""The points at which a formula changes from one smooth piece to another, as a variable moves."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import combinations, pairwise
from typing import TYPE_CHECKING, NamedTuple

from symrel.algebra.expr.graph import Call, Expr, Ref, as_expr
from symrel.crosscheck.law import PlainLaw
from symrel.crosscheck.model import NoPlainMethod, Number, Written
from symrel.models.names import CURVES, INTEGRALS, REPEATED

if TYPE_CHECKING:
    from symrel.crosscheck.values import Local, Values

LOG_RANGE, NARROW = 32.0, 0.05  # in the logarithm of a time
SAMPLES = 24  # between which a test that is not linear is looked at for a change of sign


class Scope(NamedTuple):
    """What the names mean at each value of the variable, and which of them move with it."""

    at: Callable[[Number], tuple[Values, Local]]
    moving: frozenset[str]

    def function(self, expr: Expr) -> Callable[[Number], Number]:
        def value(point: Number) -> Number:
            values, local = self.at(point)
            return values.mp.re(values.number(expr, local))

        return value

    def binding(self, name: str, expr: Expr, moves: bool) -> Scope:
        def at(point: Number) -> tuple[Values, Local]:
            values, local = self.at(point)
            return values, {**local, name: Written(expr, local)}

        return Scope(at, self.moving | {name} if moves else self.moving - {name})


class Switch(NamedTuple):
    """The formula changes where the `test` passes the `level`. An `impulse` is a `pdf` with one there."""

    test: Callable[[Number], Number]
    level: Number = 0
    impulse: Ref | None = None

    def slope(self, mp: Number) -> Number | None:
        """If the test is linear."""
        points = [mp.mpf(1) / 2, mp.one, mp.mpf(7) / 4, mp.mpf(29)]
        try:
            tests = [self.test(point) for point in points]
        except ArithmeticError:
            return None
        slopes = [
            (after - before) / (y - x)
            for (x, before), (y, after) in pairwise(zip(points, tests, strict=True))
        ]
        noise = 1000 * mp.eps * max(map(abs, tests))
        is_constant = max(map(abs, slopes)) <= noise  # as a test with pieces may be for a while
        return None if is_constant or max(slopes) - min(slopes) > noise else slopes[-1]

    def points(self, mp: Number, low: Number, high: Number) -> list[Number]:
        """Those between the two ends, which are included."""

        def excess(point: Number) -> Number:
            return self.test(point) - self.level

        if slope := self.slope(mp):
            point = 1 - excess(mp.one) / slope
            if not low <= point <= high:
                return []
            if abs(excess(point)) <= 10**4 * mp.eps * max(abs(self.level), abs(slope), abs(slope * point)):
                return [point - excess(point) / slope]
        signed = [(point, excess(point) > 0) for point in _samples(mp, low, high)]
        changes = [(x, y) for (x, before), (y, after) in pairwise(signed) if before != after]
        return [_bisected(mp, excess, *change) for change in changes]


def _samples(mp: Number, low: Number, high: Number) -> list[Number]:
    if mp.isinf(low) or mp.isinf(high):
        distances = [mp.mpf(2) ** power for power in range(-SAMPLES, SAMPLES)]
        return [low + x for x in distances] if mp.isinf(high) else [high - x for x in reversed(distances)]
    shares = [1e-15, *(count / SAMPLES for count in range(1, SAMPLES)), 1 - 1e-15]
    return [low + (high - low) * share for share in shares]


def _bisected(mp: Number, function: Callable[[Number], Number], low: Number, high: Number) -> Number:
    starts_above = function(low) > 0
    for _ in range(mp.prec):
        middle = (low + high) / 2
        low, high = (middle, high) if (function(middle) > 0) == starts_above else (low, middle)
    return high


def switches(values: Values, expr: Expr, scope: Scope, is_in_time: bool = False) -> Iterator[Switch]:
    """`is_in_time` says that the variable is the t which definitions see."""
    document = values.document

    def moves(part: Expr) -> bool:
        return not scope.moving.isdisjoint(document.names_behind(part))

    if not moves(expr):
        return
    name = expr.name if isinstance(expr, Ref | Call) else ""
    parts = [(arg, scope) for arg in expr.args]
    if (definition := document.definitions.get(name)) and name not in scope.moving:
        if definition.arguments or not expr.args:
            given = dict(zip(definition.arguments, expr.args, strict=True))
            moving = {argument for argument, arg in given.items() if moves(arg)}
            moving |= {"t"} - given.keys() if is_in_time else set()
            parts.append((definition.body.expr, Scope(_with_arguments(scope, given), frozenset(moving))))
        else:  # another name for a measure
            parts.append((values.renamed(expr, expr.args[0]), scope))
    elif name in document.known_measures:
        yield from _of_measure(values, expr, scope)
    elif name in document.vocabulary.names:
        pass
    elif name in INTEGRALS:
        yield from _of_integral(values, expr, scope, is_in_time)
        parts = parts[-2:]
    elif name in REPEATED:
        index, first, last, body = expr.args
        assert isinstance(index, Ref)
        indices = range(
            *(int(values.mp.nint(scope.function(end)(values.mp.one))) for end in (first, last + 1))
        )
        parts = [(body, scope.binding(index.name, as_expr(number), False)) for number in indices]
    elif name in CURVES:
        yield from _of_curve(values, expr, scope, is_in_time)
    elif name == "cases" and moves(expr.args[0]):
        yield Switch(scope.function(expr.args[0]))
    elif name in ("min", "max"):
        yield from (Switch(scope.function(x - y)) for x, y in combinations(expr.args, 2) if moves(x - y))
    elif name == "diff" and not is_in_time and _may_jump(values, expr):
        raise NoPlainMethod("a derivative under an integral may hold an impulse")
    for part, its_scope in parts:
        yield from switches(values, part, its_scope, is_in_time)


def _with_arguments(scope: Scope, given: dict[str, Expr]) -> Callable[[Number], tuple[Values, Local]]:
    def at(point: Number) -> tuple[Values, Local]:
        values, local = scope.at(point)
        return values, {name: Written(arg, local) for name, arg in given.items()}

    return at


def _of_curve(values: Values, curve: Expr, scope: Scope, is_in_time: bool) -> Iterator[Switch]:
    clock, time = curve.args
    assert isinstance(curve, Ref) and isinstance(clock, Ref)
    law = values.law(clock.name)
    yield from (
        Switch(scope.function(time), kink) for kink in {0, *law.kinks, *(() if is_in_time else peaks_of(law))}
    )
    if curve.name == "pdf" and law.fixed_time is not None:
        yield Switch(scope.function(time), law.fixed_time, curve)


@lru_cache(maxsize=64)
def peaks_of(law: PlainLaw) -> tuple[Number, ...]:
    """The median, if the law is so narrow that a quadrature could pass over it."""
    if law.fixed_time is not None:
        return ()
    mp, low, high = law.mp, -LOG_RANGE, LOG_RANGE
    while high - low > NARROW / 100:
        middle = (low + high) / 2
        low, high = (middle, high) if law.survival(mp.exp(middle)) > 0.5 else (low, middle)
    is_narrow = law.survival(mp.exp(low - NARROW)) - law.survival(mp.exp(high + NARROW)) > 0.5
    return (mp.exp(low),) if is_narrow else ()


def _of_measure(values: Values, measure: Expr, scope: Scope) -> Iterator[Switch]:
    assert isinstance(measure, Ref)
    is_bounded = values.document.known_measures[measure.name].is_probability and not measure.primes
    if values.has_fixed_times and not is_bounded:
        raise NoPlainMethod("a measure under an integral may hold an impulse")
    for time in measure.args:
        for clock in values.document.clocks:
            yield from (Switch(scope.function(time), kink) for kink in values.law(clock).kinks)


def _of_integral(values: Values, integral: Expr, scope: Scope, is_in_time: bool) -> Iterator[Switch]:
    """An inner integral changes where one of its own breaks passes one of its ends."""
    *bodies, variable, low, high = integral.args
    assert isinstance(variable, Ref)
    for end in (low, high):
        moves = not scope.moving.isdisjoint(values.document.names_behind(end))
        if not moves and values.mp.isinf(scope.function(end)(values.mp.one)):
            continue
        for switch in switches(values, bodies[0], scope.binding(variable.name, end, moves), is_in_time):
            is_inner = switch.impulse and variable.name in values.document.names_behind(switch.impulse)
            yield switch._replace(impulse=None) if is_inner else switch


def _may_jump(values: Values, expr: Expr) -> bool:
    return values.has_fixed_times or "cases" in values.document.names_behind(expr)
