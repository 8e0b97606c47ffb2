"""Derivatives by differences, and limits by going very close. Both spend digits in place of algebra."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING

from symrel.algebra.expr.graph import Expr, Ref
from symrel.crosscheck.effort import Rough, TooRough
from symrel.crosscheck.model import NoPlainMethod, Number, OutOfRange
from symrel.models.names import MOVING, REPEATED, VARIABLES

if TYPE_CHECKING:
    from symrel.crosscheck.values import Local, Values

Function = Callable[["Values", Number], Number]

CLOSER = 10**6  # a limit is looked at from two distances, with this ratio
TREND = 100  # a value that changes by this factor between the two tends to 0 or to infinity
FINEST_ORDER = 12  # the order of a leading term is a whole number over this


def derivative(values: Values, function: Function, point: Number, order: int = 1) -> Number:
    """A forward difference over a tiny step, or a backward one at the upper end of a range.

    The step is below the working precision, so that of an inner derivative is far below an outer one.
    """
    if order == 0:
        return function(values, point)
    try:
        return _over_tiny_step(values, function, point, order)
    except TooRough:
        values.refuse_if_sharpened()
    return _extrapolated(values, lambda x: derivative(values, function, x, order - 1), point)


def _extrapolated(values: Values, function: Callable[[Number], Number], point: Number) -> Number:
    """For a rough function: central differences over three steps, with Richardson's extrapolation."""
    if point == 0:
        raise NoPlainMethod("a rough value has no plain derivative at 0")
    with values.mp.workdps(values.digits):
        longest = abs(point) / (10 * values.effort.nodes)
        steps = [longest, longest / 2, longest / 4]
        slopes = [(function(point + step) - function(point - step)) / (2 * step) for step in steps]
        coarse, fine = ((4 * after - before) / 3 for before, after in pairwise(slopes))
        return values.shaken(Rough((16 * fine - coarse) / 15, abs(fine - coarse)))


def _over_tiny_step(values: Values, function: Function, point: Number, order: int) -> Number:
    sharp = values.sharper(2 * values.digits + 5)
    mp = values.mp
    with mp.workdps(sharp.digits):
        step = (abs(point) or 1) * mp.mpf(10) ** -values.digits
        here = derivative(sharp, function, point, order - 1)
        try:
            return (derivative(sharp, function, point + step, order - 1) - here) / step
        except OutOfRange:
            return (here - derivative(sharp, function, point - step, order - 1)) / step


def near_zero(values: Values, function: Function) -> tuple[Number, Number, Number]:
    """A tiny distance, the function there, and the function `CLOSER` times as close."""
    sharp = values.sharper(values.digits * values.effort.highest_order + 30)
    with values.mp.workdps(sharp.digits):
        distance = values.mp.mpf(10) ** -values.digits
        return distance, function(sharp, distance), function(sharp, distance / CLOSER)


def trend(mp: Number, near: Number, nearer: Number) -> Number:
    """The limit of what takes these two values on the way."""
    if abs(nearer) > TREND * abs(near):
        return mp.sign(mp.re(nearer)) * mp.inf
    return mp.zero if TREND * abs(nearer) < abs(near) else nearer


def limit_at_zero(values: Values, function: Function) -> Number:
    _, near, nearer = near_zero(values, function)
    return trend(values.mp, near, nearer)


def approaching(values: Values, name: str, end: Number, distance: Number) -> Values:
    """With `name` at that distance from its end: above it, unless the model is valid only below."""
    if end == values.mp.inf:
        return moved(values, name, 1 / distance)
    above = moved(values, name, end + distance)
    try:
        _ = above.model
    except OutOfRange:
        return moved(values, name, end - distance)
    return above


def moved(values: Values, name: str, number: Number) -> Values:
    """With a new value for a parameter, t, s or z, and for the parameters that must follow it."""
    document = values.document
    if name in VARIABLES:
        return values.fixing({name: number})
    beneath = document.parameters_beneath(Ref(name)) - {name} - document.counts
    roots = {other for other in beneath if document.parameters_beneath(Ref(other)) == {other}}
    if len(roots) == 1 and name not in values.fixed:  # as MTTR is for mu: 1/MTTR
        values = _solved(values, roots.pop(), lambda trial: trial.parameter(name) - number)
    else:
        values = values.fixing({name: number})
    for chances in filter(None, document.body.probability_lists()):
        excess = partial(_excess, [chance.expr for chance in chances])
        if abs(excess(values)) > values.mp.mpf(10) ** (5 - values.digits):
            others = document.parameters_behind(*(chance.expr for chance in chances)) - {name}
            if len(others) != 1:
                raise NoPlainMethod("it is not plain which probability makes up for another")
            values = _solved(values, others.pop(), excess)
    return values


def _excess(chances: list[Expr], values: Values) -> Number:
    return values.mp.fsum(values.number(chance) for chance in chances) - 1


def _solved(values: Values, name: str, residual: Callable[[Values], Number]) -> Values:
    """With the value of a parameter that makes the residual 0, by the secant method."""
    start = values.parameter(name)
    guesses = (start, start * 1.001 if start else 0.001)
    try:
        root = values.mp.findroot(lambda x: residual(values.fixing({name: x})), guesses)
    except ValueError:
        raise NoPlainMethod(f"no value of {name} was found that keeps its tie") from None
    return values.fixing({name: root})


def _names(values: Values, ref: Ref, variables: tuple[Expr, ...], local: Local) -> list[str]:
    """Those that an operator varies."""
    names = [variable.name for variable in variables if isinstance(variable, Ref)]
    if _has_argument_in_a_call(values, ref.args[0], {name: local[name] for name in local.keys() - names}):
        # Whether it moves with the parameters, or is put in afterwards, is a matter of convention.
        raise NoPlainMethod("an operator acts where a definition's argument is a time")
    return names


def _has_argument_in_a_call(values: Values, expr: Expr, local: Mapping[str, object]) -> bool:
    document = values.document
    if isinstance(expr, Ref) and expr.name not in (*MOVING, *REPEATED):
        passed = document.names_behind(*expr.args) & local.keys()
        written = [local[name][0] for name in passed if isinstance(local[name], tuple)]  # type: ignore[index]
        return bool(document.names_behind(*written) - {*VARIABLES})
    return any(_has_argument_in_a_call(values, arg, local) for arg in expr.args)


def _diff(values: Values, ref: Ref, local: Local) -> Number:
    body, *variables = ref.args
    [*earlier, name] = _names(values, ref, tuple(variables), local)
    inner = Ref("diff", ref.args[:-1]) if earlier else body

    def at(sharp: Values, number: Number) -> Number:
        if name in local:
            return sharp.number(inner, {**local, name: number})
        holding = sharp.fixing({other: sharp.parameter(other) for other in sharp.held - {name}})
        there = moved(holding, name, number)
        _ = there.model  # which says if the step has left the range
        return there.number(inner, local)

    return derivative(values, at, values.number(Ref(name), local))


def _limit(values: Values, ref: Ref, local: Local) -> Number:
    body, variable, end = ref.args
    [name] = _names(values, ref, (variable,), local)
    others = {other: given for other, given in local.items() if other != name}

    def at(sharp: Values, distance: Number) -> Number:
        return approaching(sharp, name, sharp.number(end, local), distance).number(body, others)

    return limit_at_zero(values, at)


def _leading(values: Values, ref: Ref, local: Local) -> Number:
    """Scale the parameters down, read the order off two scales, and scale the term up again."""
    body, *variables = ref.args
    names = _names(values, ref, tuple(variables), local)
    if local.keys() & names:
        raise NoPlainMethod("an argument of a definition becomes small")

    def at(sharp: Values, scale: Number) -> Number:
        scaled = sharp
        for name in names:
            scaled = moved(scaled, name, scale * sharp.parameter(name))
        return scaled.number(body, local)

    mp = values.mp
    scale, near, nearer = near_zero(values, at)
    if near == 0 or nearer == 0 or mp.isinf(near):
        raise NoPlainMethod("no leading term shows")
    order = mp.nint(FINEST_ORDER * mp.log(abs(near / nearer)) / mp.log(CLOSER)) / FINEST_ORDER
    return near / scale**order


OPERATORS: dict[str, Callable[[Values, Ref, Local], Number]] = {
    "diff": _diff,
    "limit": _limit,
    "leading": _leading,
}
