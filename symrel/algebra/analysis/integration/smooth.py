"""Integrals whose body has one formula throughout."""

from contextlib import suppress

from symrel.algebra.analysis.integration.antiderivatives import MOST_TERMS, antiderivative, sum_if_all
from symrel.algebra.analysis.integration.arbitrary_laws import transforms_and_rest
from symrel.algebra.analysis.integration.definite import from_table
from symrel.algebra.analysis.integration.ends import increase
from symrel.algebra.analysis.integration.interval import Interval
from symrel.algebra.exact.closed_forms import closed_form, is_printable
from symrel.algebra.exact.initial_value import initial_value
from symrel.algebra.exact.normal_form import split_form
from symrel.algebra.exact.spelling import readable
from symrel.algebra.expr.graph import (
    FREQUENCY,
    INF,
    ONE,
    ZERO,
    Call,
    Cases,
    Curve,
    Expr,
    Inverse,
    Part,
    Pow,
    RootSum,
    Sym,
    factors_of,
    is_infinite,
    mul,
    terms_of,
    total,
)
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.network import Transient, transient
from symrel.algebra.expr.walk import contains, dependents, mentions, postorder, printed_size, replace
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.budget import TooLarge
from symrel.errors import UndefinedError, UnsupportedError

MOST_SPECIAL_VALUES = (
    16  # of Gamma, erfc and the like in an antiderivative; one integral reads better than more
)


def integrate_smooth(body: Expr, variable: Sym, interval: Interval) -> Expr:
    """Constant factors come out, and so do the terms with arbitrary laws that have a closed form."""
    if interval.low is interval.high:
        return ZERO
    x = fresh_variable(signed=not interval.is_positive)
    constant, varying = _constant_and_rest(replace(body, variable, x), x)
    if constant is ZERO:
        return ZERO
    if (whole := _of_solutions(varying, x, interval)) is not None:
        return constant * whole
    if (whole := _closed(varying, x, interval, constant)) is not None:
        return whole
    found, left = [], []
    for term in terms_of(varying):
        value = _closed(term, x, interval) if term is not varying and contains(term, Curve) else None
        if value is None or mentions(value, INF):
            left.append(term)
        else:
            found.append(value)
    inner_constant, rest = _constant_and_rest(total(left), x)
    return constant * total([*found, inner_constant * integral(rest, x, interval.low, interval.high)])


def _constant_and_rest(body: Expr, x: Sym) -> tuple[Expr, Expr]:
    varying = set(dependents(body, x))
    factors = factors_of(body)
    return mul(*(f for f in factors if f not in varying)), mul(*(f for f in factors if f in varying))


def _of_solutions(body: Expr, x: Sym, interval: Interval) -> Expr | None:
    """A sum of multiples of solutions in time has a solution of the same kind as its integral."""
    if not contains(body, Transient, Inverse) or x.signed or interval.high is INF:
        return None

    def of_term(term: Expr) -> Expr | None:
        constant, node = _constant_and_rest(term, x)
        if node is ONE:
            return constant * (interval.high - interval.low)
        if (
            not isinstance(node, Transient | Inverse)
            or dependents(node, x) != [x, node]
            or node.args.count(x) > 1
        ):
            return None
        if node.time is not x or (isinstance(node, Transient) and node.integrated):
            return None
        return constant * (_total_until(node, interval.high) - _total_until(node, interval.low))

    with suppress(UndefinedError, UnsupportedError):
        return sum_if_all(of_term, terms_of(body))
    return None


def _total_until(node: Transient | Inverse, time: Expr) -> Expr:
    if isinstance(node, Transient):
        return transient(node.network, time, integrated=True)
    if time is ZERO:
        return ZERO
    # An impulse at 0 is in the transform, but is no part of the function.
    transform = node.transform / FREQUENCY
    return Inverse(transform, time, *node.spreads) - initial_value(transform)


def _closed(body: Expr, x: Sym, interval: Interval, constant: Expr = ONE) -> Expr | None:
    if any(isinstance(node, Transient) and not is_printable(node) for node in postorder([body])):
        return None
    with suppress(TooLarge, UndefinedError, UnsupportedError):
        body = closed_form(body)
        value = _by_transforms(body, x, interval) or _by_antiderivative(body, x, interval)
        value = value or from_table(body, x, interval)
        if value is not None:
            ends = [end for end in (interval.low, interval.high) if end is not ZERO and not is_infinite(end)]
            return _shown(
                constant, value, [body, *(replace(body, x, end) for end in ends if _has_value(body, x, end))]
            )
    return None


def _has_value(body: Expr, x: Sym, point: Expr) -> bool:
    try:
        replace(body, x, point)
    except UndefinedError:
        return False
    return True


def _by_transforms(body: Expr, x: Sym, interval: Interval) -> Expr | None:
    if interval.low is not ZERO or interval.high is not INF or not contains(body, Curve):
        return None
    parts = transforms_and_rest(body, x)
    if parts is None:
        return None
    transforms, rest = parts
    of_rest = _by_antiderivative(rest, x, interval)
    return None if of_rest is None else transforms + of_rest


def _by_antiderivative(body: Expr, x: Sym, interval: Interval) -> Expr | None:
    function = antiderivative(body, x, interval)
    if function is None:
        return None
    is_one_power = isinstance(_constant_and_rest(function, x)[1], Pow)
    if not is_one_power and not contains(function, RootSum):
        # Terms that are singular one by one may cancel.
        function = split_form(function, MOST_TERMS).to_expr(factored=False)
    special = [node for node in dependents(function, x) if isinstance(node, Call) and node.name != "exp"]
    return None if len(special) > MOST_SPECIAL_VALUES else increase(function, x, interval)


def _shown(constant: Expr, value: Expr, sources: list[Expr]) -> Expr:
    """Their product. The constant is multiplied in only where that shortens it."""
    if isinstance(value, Cases):
        return Cases(value.test, *(_shown(constant, branch, sources) for branch in value.branches))
    if is_infinite(value):
        return (sign_of(constant) or constant) * value
    if contains(value, RootSum, Cases):
        return constant * value
    candidates = [constant * readable(split_form(value, MOST_TERMS), sources)]
    if constant is not ONE and not contains(constant, Part, RootSum, Transient, Cases):
        with suppress(TooLarge):
            candidates.insert(0, readable(split_form(constant * value, MOST_TERMS), [constant, *sources]))
    return min(candidates, key=printed_size)
