"""The range of a function of time over an interval, which may reach down to 0 or up to infinity.

These are intervals by their two ends. Unlike balls, they can be infinite on one side and keep a sign.
"""

from collections.abc import Callable
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

from flint import acb, arb, fmpq
from mpmath.ctx_iv import MPIntervalContext

from symrel.algebra.expr.functions import FUNCTIONS
from symrel.algebra.expr.graph import Add, Call, Cases, Expr, Mul, Num, Part, Polynomial, Pow
from symrel.algebra.expr.walk import mentions

Interval: TypeAlias = Any

iv = MPIntervalContext()
iv.prec = 128
ANYTHING = iv.mpf([-iv.inf, iv.inf])

_NO_POWER = fmpq(0)
_SMALL_POWER = fmpq(1, 64)  # a logarithm is bounded by this power
_LARGEST_ARGUMENT = 2**40  # beyond which exp and the like are taken to be infinite, to save time
_MONOTONE = ("erf", "erfc", "sinh")


def interval_of(enclosure: arb) -> Interval:
    if not enclosure.is_finite():
        return ANYTHING
    (middle, scale), (radius, radius_scale) = enclosure.mid().man_exp(), enclosure.rad().man_exp()
    spread = iv.ldexp(iv.mpf([-int(radius), int(radius)]), int(radius_scale))
    return iv.ldexp(iv.mpf(int(middle)), int(scale)) + spread


def ends_of(interval: Interval) -> tuple[arb, arb]:
    """As exact or infinite balls."""

    def exact(end: Interval) -> arb:
        if abs(end) == iv.inf:
            return arb.pos_inf() if end > 0 else arb.neg_inf()
        negative, mantissa, exponent, _ = end._mpi_[0]
        return arb((-int(mantissa) if negative else int(mantissa), int(exponent)))

    return exact(interval.a), exact(interval.b)


def largest_size(interval: Interval) -> arb:
    return ends_of(abs(interval))[1]


def _hull(first: Interval, second: Interval) -> Interval:
    return iv.mpf([min(first.a, second.a), max(first.b, second.b)])


def _fraction(number: fmpq) -> Interval:
    return iv.mpf(int(number.p)) / int(number.q)


def _power(base: Interval, exponent: Interval) -> Interval:
    """Of a base that is taken not to be negative."""
    if base.b <= 0:
        return iv.mpf(0) if base.b == 0 and exponent.a > 0 else ANYTHING
    return _exp(exponent * iv.log(iv.mpf([max(base.a, 0), base.b])))


def _exp(x: Interval) -> Interval:
    low = -iv.inf if x.a < -_LARGEST_ARGUMENT else min(x.a, _LARGEST_ARGUMENT)
    high = iv.inf if x.b > _LARGEST_ARGUMENT else max(x.b, -_LARGEST_ARGUMENT)
    return iv.exp(iv.mpf([low, high]))


class PowerBound(NamedTuple):
    """The function is w^power times something in `factor`, where w is the small quantity."""

    factor: Interval
    power: fmpq = _NO_POWER


class Bounds:
    """Interval arithmetic in which a value also carries a power of a small quantity w.

    So 1/sqrt(u) is seen to have a finite integral from 0, and u/(1 + u) to stay below 1 for ever.

    >>> from symrel.algebra.expr.graph import T, sqrt
    >>> constant = lambda number: arb(number.value)
    >>> Bounds.up_to(T, arb(0.25), constant).of(1 + 1 / sqrt(T)).power
    -1/2
    >>> [float(end) for end in ends_of(Bounds.from_on(T, arb(1), constant).range_of(T / (1 + T)))]
    [0.5, 1.0]
    """

    def __init__(
        self, variable: Expr, itself: PowerBound, small: Interval, constant: Callable[[Expr], arb]
    ) -> None:
        self._variable, self._small, self._constant = variable, small, constant
        self._found = {variable: itself}

    @classmethod
    def between(cls, variable: Expr, low: arb, high: arb, constant: Callable[[Expr], arb]) -> "Bounds":
        return cls(variable, PowerBound(_hull(interval_of(low), interval_of(high))), iv.one, constant)

    @classmethod
    def up_to(cls, variable: Expr, high: arb, constant: Callable[[Expr], arb]) -> "Bounds":
        """From 0, to at most 1. The small quantity is the variable."""
        return cls(variable, PowerBound(iv.one, fmpq(1)), _hull(iv.zero, interval_of(high)), constant)

    @classmethod
    def from_on(cls, variable: Expr, low: arb, constant: Callable[[Expr], arb]) -> "Bounds":
        """From at least 1, to infinity. The small quantity is 1 over the variable."""
        return cls(variable, PowerBound(iv.one, fmpq(-1)), _hull(iv.zero, 1 / interval_of(low)), constant)

    def range_of(self, expr: Expr) -> Interval:
        return self._with_power(self.of(expr), _NO_POWER)

    def of(self, expr: Expr) -> PowerBound:
        if expr not in self._found:
            self._found[expr] = self._worked_out(expr)
        return self._found[expr]

    def _with_power(self, bound: PowerBound, power: fmpq) -> Interval:
        """The factor that goes with another power."""
        if bound.power == power:
            return bound.factor
        return bound.factor * _power(self._small, _fraction(bound.power - power))

    def _worked_out(self, node: Expr) -> PowerBound:
        if not mentions(node, self._variable):
            return PowerBound(interval_of(self._constant(node)))
        match node:
            case Part():
                return self.of(node.value)
            case Polynomial():
                return self.of(node.spelt())
            case Add():
                return self._joined(node.args, lambda first, second: first + second)
            case Mul():
                bounds = [self.of(factor) for factor in node.args]
                return PowerBound(iv.fprod(x.factor for x in bounds), sum(x.power for x in bounds))
            case Pow():
                return self._of_power(node)
            case Cases():
                test = self.of(node.test).factor
                possible = (test.a < 0, test.a <= 0 <= test.b, test.b > 0)
                return self._joined([x for x, can in zip(node.branches, possible, strict=True) if can], _hull)
            case Call():
                return self._of_call(node)
        return PowerBound(ANYTHING)

    def _joined(self, operands: Any, join: Callable[[Interval, Interval], Interval]) -> PowerBound:
        bounds = [self.of(operand) for operand in operands]
        lowest = min((bound.power for bound in bounds if bound.factor != 0), default=_NO_POWER)
        return PowerBound(reduce(join, (self._with_power(bound, lowest) for bound in bounds)), lowest)

    def _of_power(self, node: Pow) -> PowerBound:
        base, exponent = self.of(node.base), self.range_of(node.exponent)
        if isinstance(node.exponent, Num):
            whole = node.exponent.integer
            factor = _power(base.factor, exponent) if whole is None else base.factor**whole
            return PowerBound(factor, base.power * node.exponent.value)
        powers = exponent * _fraction(base.power)
        if base.power == 0 or powers.a == -iv.inf:
            return PowerBound(_power(self.range_of(node.base), exponent))
        lowest = ends_of(powers)[0].fmpq()
        rest = _hull(iv.zero, iv.one)  # w to a power that is not negative
        return PowerBound(_power(base.factor, exponent) * rest, lowest)

    def _of_call(self, node: Call) -> PowerBound:
        if node.name in ("min", "max"):
            return self._of_extreme(node)
        if node.name == "log":
            return self._of_logarithm(self.of(node.args[0]))
        arguments = [self.range_of(arg) for arg in node.args]
        x = arguments[0]
        if node.name == "exp":
            return PowerBound(_exp(x))
        if node.name in ("sin", "cos"):
            return PowerBound(getattr(iv, node.name)(x))
        if node.name == "cosh":
            return PowerBound((_exp(x) + _exp(-x)) / 2)
        function = FUNCTIONS[node.name].value
        if node.name in _MONOTONE:
            low, high = (interval_of(function(acb(end)).real) for end in ends_of(x))
            return PowerBound(_hull(low, high))
        return PowerBound(interval_of(function(*(acb(arb.union(*ends_of(x))) for x in arguments)).real))

    def _of_extreme(self, node: Call) -> PowerBound:
        pick = min if node.name == "min" else max

        def join(first: Interval, second: Interval) -> Interval:
            return iv.mpf([pick(first.a, second.a), pick(first.b, second.b)])

        bounded = reduce(join, map(self.range_of, node.args))
        return PowerBound(bounded) if abs(bounded).b < iv.inf else self._joined(node.args, join)

    def _of_logarithm(self, argument: PowerBound) -> PowerBound:
        """For w up to 1, w^c log(w) lies between -1/(c e) and 0."""
        factor = argument.factor
        if factor.b <= 0:
            return PowerBound(ANYTHING)
        of_factor = PowerBound(iv.log(iv.mpf([max(factor.a, 0), factor.b])))
        if argument.power == 0:
            return of_factor
        of_small = _hull(iv.zero, -1 / (iv.e * _fraction(_SMALL_POWER))) * _fraction(argument.power)
        return PowerBound(self._with_power(of_factor, -_SMALL_POWER) + of_small, -_SMALL_POWER)
