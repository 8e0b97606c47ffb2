"""Integrals in `FREQUENCY`, of which numeric inversion asks for hundreds of values.

Each is split into terms c(s) times the transform of a function that is free of s, and that function is
interpolated once. It is cut off at the `HORIZON`, so the values serve an inversion only.
"""

from collections.abc import Callable
from functools import lru_cache, partial

from flint import acb, arb, ctx

from symrel.algebra.expr.graph import (
    FREQUENCY,
    INF,
    MINUS_ONE,
    ONE,
    ROOT,
    Call,
    Expr,
    Num,
    Sym,
    exp,
    is_infinite,
)
from symrel.algebra.expr.integrals import Integral, fresh_variable, integral
from symrel.algebra.expr.walk import mentions
from symrel.algebra.numeric.integrals.charts import linear_form, moved, over_logarithm
from symrel.algebra.numeric.integrals.enclosure import enclose_integral
from symrel.algebra.numeric.integrals.integrand import Ball, Known, disc
from symrel.algebra.numeric.integrals.piecewise_transform import PiecewiseTransform
from symrel.algebra.numeric.integrals.quadrature import Quadrature
from symrel.algebra.numeric.integrals.ranges import Range, TooClose, can_be_certified, compare, opened
from symrel.algebra.numeric.integrals.separation import Term, separated
from symrel.algebra.numeric.quadrature import DENSITIES, HORIZON, ExactBall
from symrel.errors import UndefinedError, UnsupportedError

GUARD_BITS = 16
MOST_KEPT_VALUES = 4096
LENGTH_RATIO = 16  # of the lengths that are tried for a light tail

Transform = Callable[[acb], acb]


def integral_on_the_line(node: Integral, known: Known, ball: Ball) -> acb:
    """At the `FREQUENCY` that is known."""
    is_in_frequency, is_in_root = _variables(node)
    root = ExactBall.of(known[ROOT]) if is_in_root and ROOT in known else None
    transform = None
    if is_in_frequency:
        if not can_be_certified(node):
            raise UnsupportedError(
                "the transform holds a convolution, which would take too long to invert; `symrel simulate`"
                " can estimate the measure"
            )
        transform = _prepared(node, root, ExactBall.of(known[HORIZON]), ball, ctx.prec)
    return transform(known[FREQUENCY]) if transform else enclose_integral(node, known, ball)


def law_on_the_line(node: Call, argument: acb, known: Known, ball: Ball) -> acb | None:
    """The transform of a law, at an argument that moves with the frequency. None if there is no fast way."""
    order, _, *parameters = node.args
    as_integral = _as_integral(node.name, order, *parameters)
    if as_integral is None or not _variables(node)[0] or argument.real < known[FREQUENCY].real / 2:
        return None
    transform = _prepared(as_integral, None, ExactBall.of(known[HORIZON]), ball, ctx.prec)
    return transform(argument) if transform else None


@lru_cache(maxsize=1024)
def _variables(node: Expr) -> tuple[bool, bool]:
    return mentions(node, FREQUENCY), mentions(node, ROOT)


@lru_cache(maxsize=256)
def _as_integral(name: str, order: Expr, *parameters: Expr) -> Expr | None:
    if name not in DENSITIES or any(any(_variables(each)) for each in (order, *parameters)):
        return None
    time = fresh_variable()
    return integral(time**order * DENSITIES[name](time, *parameters) * exp(-FREQUENCY * time), time, 0, INF)


@lru_cache(maxsize=64)
def _prepared(
    node: Integral, root: ExactBall | None, horizon: ExactBall, ball: Ball, precision: int
) -> Transform | None:
    """None unless the integral has that form."""
    if _variables(node.low)[0] or _variables(node.high)[0]:
        return None
    variable, body = opened(node)
    with ctx.workprec(precision + GUARD_BITS):
        quadrature = Quadrature(variable, {ROOT: root.ball} if root else {}, ball)
        try:
            summands = _summands(Range(body, node.low, node.high), horizon.ball.real, quadrature)
        except (TooClose, UndefinedError):
            return None
    if summands is None:
        return None

    @lru_cache(maxsize=MOST_KEPT_VALUES)  # the inverses in one result have the same samples
    def value(s: ExactBall) -> acb:
        return sum((summand(s.ball) for summand in summands), acb(0))

    return lambda s: value(ExactBall.of(s))


def _summands(whole: Range, horizon: arb, quadrature: Quadrature) -> list[Transform] | None:
    if is_infinite(whole.low) or compare(whole.low, whole.high, quadrature.constant) > 0:
        return None
    summands: list[Transform] = []
    for part in quadrature.ranges(whole):
        terms = separated(part.body, quadrature.variable, FREQUENCY, partial(_damping, quadrature.variable))
        if terms is None:
            return None
        for factor, function, is_damped in terms:
            own = part._replace(body=function)
            transform = (
                _transform(own, horizon, quadrature) if is_damped else partial(_fixed, quadrature.over(own))
            )
            if transform is None:
                return None
            summands.append(transform if factor is ONE else partial(_scaled, factor, transform, quadrature))
    return summands


def _fixed(value: acb, s: acb) -> acb:
    return value


def _scaled(factor: Expr, transform: Transform, quadrature: Quadrature, s: acb) -> acb:
    return quadrature.ball(factor, {**quadrature.known, FREQUENCY: s}) * transform(s)


def _transform(part: Range, horizon: arb, quadrature: Quadrature) -> Transform | None:
    x = quadrature.variable
    from_low = moved(part.body, x, part.low + x)
    length, neglected = part.high - part.low, arb(0)
    if is_infinite(part.high) or quadrature.constant(length).real > horizon:
        length, neglected = _length_that_counts(from_low, horizon, quadrature)
    values = tuple((symbol, ExactBall.of(value)) for symbol, value in quadrature.known.items())
    body = length * moved(from_low, x, length * x)
    on_unit_range = _interpolated(body, x, values, quadrature.ball, ctx.prec)
    if not on_unit_range.error.is_finite():
        return None
    start, stretch = quadrature.constant(part.low), quadrature.constant(length)
    return lambda s: (-s * start).exp() * (on_unit_range(s * stretch) + disc(neglected))


def _length_that_counts(body: Expr, horizon: arb, quadrature: Quadrature) -> tuple[Expr, arb]:
    """With a bound on the rest. A light tail ends before the horizon, and so serves all later times."""
    in_logarithm = over_logarithm(body, quadrature.variable, 1)
    length = LENGTH_RATIO
    while length < horizon:
        start = arb(length).log().lower()
        rest = abs(quadrature.envelope(in_logarithm, start).integral(start))
        if rest < arb(2) ** (-2 * ctx.prec):
            return Num(length), rest
        length *= LENGTH_RATIO
    return Num(horizon.fmpq()), arb(0)


@lru_cache(maxsize=128)
def _interpolated(
    body: Expr, variable: Sym, values: tuple[tuple[Expr, ExactBall], ...], ball: Ball, precision: int
) -> PiecewiseTransform:
    quadrature = Quadrature(variable, {symbol: value.ball for symbol, value in values}, ball)
    is_regular = quadrature.is_regular_at_zero(body)
    head = None if is_regular else partial(quadrature.tail, over_logarithm(body, variable, -1))
    return PiecewiseTransform(quadrature.function(body), head)


def _damping(variable: Expr, exponent: Expr) -> Term | None:
    """Its exponential, if that is the kernel e^(-s x) times functions of one variable."""
    in_frequency = linear_form(exponent, FREQUENCY)
    in_variable = linear_form(in_frequency[1], variable) if in_frequency else None
    if in_frequency is None or in_variable is None or in_variable[1] is not MINUS_ONE:
        return None
    return Term(exp(in_variable[0] * FREQUENCY), exp(in_frequency[0]), has_kernel=True)
