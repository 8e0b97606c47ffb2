"""The `Envelope` of an expression in y, on y >= start.

Envelopes alone would lose what cancels, as in 1 - (1 - e^-y)^3 or e^y/(1 + e^y)^2. So each node is written

    exp(exponent) y^power (constant + rest)

where the exponent and the constant are exact expressions, and only the rest is an envelope.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

from flint import acb, arb

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.functions import FUNCTIONS
from symrel.algebra.expr.graph import (
    INF,
    ONE,
    ZERO,
    Add,
    Call,
    Cases,
    Expr,
    Mul,
    Num,
    Pow,
    Sym,
    call,
    exp,
    terms_of,
    total,
)
from symrel.algebra.expr.walk import mentions
from symrel.algebra.numeric.integrals.envelopes import NOTHING, UNIT_INTERVAL, UNKNOWN, Envelope
from symrel.algebra.numeric.integrals.integrand import CHECKED_FUNCTIONS, Integrand, apply_function, disc

_ARGUMENT = Sym("argument of a function", signed=True)


@dataclass(frozen=True)
class Asymptote:
    constant: Expr = ZERO
    rest: Envelope = NOTHING
    exponent: Expr = ZERO
    power: Fraction = Fraction(0)

    @property
    def has_unit_scale(self) -> bool:
        return self.exponent is ZERO and self.power == 0


class Tail:
    """The half line from `start` on. `inner` deals with any node that is no arithmetic on its arguments.

    >>> from symrel.algebra.expr.graph import T
    >>> from symrel.algebra.numeric.balls import ball
    >>> envelope = Tail(T, arb(8), ball).envelope(1 - (1 - exp(-T)) ** 3)
    >>> int(envelope.high), envelope.coefficient.contains(3)
    (-1, True)
    """

    def __init__(
        self,
        variable: Expr,
        start: arb,
        constant: Callable[[Expr], acb],
        inner: Callable[[Expr, Tail], Asymptote] | None = None,
    ) -> None:
        self.variable = variable
        self.start = start
        self.constant = constant
        self._inner = inner
        self._asymptotes: dict[Expr, Asymptote] = {variable: Asymptote(ONE, power=Fraction(1))}

    def envelope(self, expr: Expr) -> Envelope:
        return self._flattened(self.asymptote(expr))

    def asymptote(self, expr: Expr) -> Asymptote:
        if expr not in self._asymptotes:
            self._asymptotes[expr] = self._derived(expr)
        return self._asymptotes[expr]

    def limit(self, expr: Expr) -> Expr | None:
        """As y grows. None if it is not seen to have one."""
        near = self._near_constant(self.asymptote(expr))
        if near.rest.vanishes:
            return near.constant
        envelope = self.envelope(expr)
        grows = envelope.sign != 0 and (envelope.low, envelope.power) > (0, 0)
        return envelope.sign * INF if grows else None

    def _derived(self, node: Expr) -> Asymptote:
        if not mentions(node, self.variable):
            return Asymptote(node)
        match node:
            case Add():
                return reduce(self._sum, map(self.asymptote, node.args))
            case Mul():
                return reduce(self._product, map(self.asymptote, node.args))
            case Pow() if mentions(node.exponent, self.variable):
                return self._exp(node.exponent * call("log", node.args[0]))
            case Pow():
                return self._power(self.asymptote(node.args[0]), node.exponent)
            case Cases() if sign := self.envelope(node.test).sign:
                return self.asymptote(node.branch(sign))
            case Call() if node.name in CHECKED_FUNCTIONS:
                return self._call(node)
        return self._inner(node, self) if self._inner else Asymptote(rest=UNKNOWN)

    def _bracket(self, form: Asymptote) -> Envelope:
        """Of constant + rest."""
        return Envelope(self.constant(form.constant)).plus(form.rest, self.start)

    def _flattened(self, form: Asymptote) -> Envelope:
        return self._scale(form.exponent, form.power) * self._bracket(form)

    def _near_constant(self, form: Asymptote) -> Asymptote:
        """With the scale taken into the rest."""
        return form if form.has_unit_scale else Asymptote(rest=self._flattened(form))

    def _scale(self, exponent: Expr, power: Fraction) -> Envelope:
        slope = exponent / self.variable
        if isinstance(slope, Num):
            return Envelope(acb(1), _fraction(slope), _fraction(slope), power)
        rates = self.envelope(exponent) * Envelope(acb(1), power=Fraction(-1))
        if not rates.coefficient.is_finite():
            return UNKNOWN
        phase = acb(1) if rates.is_real else disc(arb(1))
        return Envelope(phase, *rates.real_range(self.start), power)

    def _sum(self, first: Asymptote, second: Asymptote) -> Asymptote:
        if first.exponent is second.exponent and first.power == second.power:
            constant = first.constant + second.constant
            if not isinstance(constant, Num) and self.constant(constant).contains(0) and is_zero(constant):
                constant = ZERO
            return replace(first, constant=constant, rest=first.rest.plus(second.rest, self.start))
        for larger, smaller in ((first, second), (second, first)):
            ratio = self._scale(
                smaller.exponent + _times(larger.exponent, -ONE), smaller.power - larger.power
            )
            if ratio.is_bounded:
                return replace(larger, rest=larger.rest.plus(ratio * self._bracket(smaller), self.start))
        return Asymptote(rest=self._flattened(first).plus(self._flattened(second), self.start))

    def _product(self, first: Asymptote, second: Asymptote) -> Asymptote:
        crossed = first.rest * self._bracket(second)
        rest = crossed.plus(second.rest * Envelope(self.constant(first.constant)), self.start)
        exponent = first.exponent + second.exponent
        return Asymptote(first.constant * second.constant, rest, exponent, first.power + second.power)

    def _power(self, base: Asymptote, exponent: Expr) -> Asymptote:
        is_whole = isinstance(exponent, Num) and exponent.integer is not None
        if not is_whole and not self.envelope(base.exponent).is_real:
            return Asymptote(rest=UNKNOWN)
        if base.power and not isinstance(exponent, Num):
            return Asymptote(rest=self._flattened(base).raised(self.constant(exponent)))
        if base.constant is ZERO:
            bracket = Asymptote(rest=base.rest.raised(self.constant(exponent)))
        else:
            bracket = self._mean_value(_ARGUMENT**exponent, exponent * _ARGUMENT ** (exponent - 1), base)
            bracket = replace(bracket, constant=base.constant**exponent)
        power = base.power * _fraction(exponent) if isinstance(exponent, Num) else base.power
        return replace(bracket, exponent=_times(base.exponent, exponent), power=power)

    def _mean_value(self, function: Expr, slope: Expr, form: Asymptote) -> Asymptote:
        """The rest of f(constant + rest), which is a mean of f' times the rest."""
        if form.rest.is_zero:
            return Asymptote()
        between = self.constant(form.constant) + form.rest.values(self.start) * UNIT_INTERVAL
        if not Integrand(function, _ARGUMENT, self.constant)(between, True).is_finite():
            return Asymptote(rest=UNKNOWN)
        return Asymptote(rest=form.rest.scaled(Integrand(slope, _ARGUMENT, self.constant)(between)))

    def _smooth(self, name: str, fixed: tuple[Expr, ...], last: Asymptote) -> Asymptote:
        """A function whose last argument stays near a point where it is analytic."""
        slope = FUNCTIONS[name].partial(len(fixed), (*fixed, _ARGUMENT))
        if slope is None:
            values = [*map(self.constant, fixed), self._bracket(last).values(self.start)]
            return Asymptote(rest=Envelope(apply_function(name, values, False)))
        change = self._mean_value(call(name, *fixed, _ARGUMENT), slope, last)
        if not change.rest.coefficient.is_finite():
            return change
        return replace(change, constant=call(name, *fixed, last.constant))

    def _call(self, node: Call) -> Asymptote:
        *fixed, last = node.args
        if any(mentions(each, self.variable) for each in fixed):
            return Asymptote(rest=UNKNOWN)
        envelope = self.envelope(last)
        match node.name:
            case "exp":
                return self._exp(last)
            case "log":
                return self._log(self.asymptote(last))
            case "log1p":
                return self._log(self.asymptote(1 + last))
            case "upper_gamma" if envelope.is_real and (envelope.vanishes or not envelope.is_bounded):
                return self._upper_gamma(fixed[0], last)
            case _ if envelope.is_bounded:
                return self._smooth(node.name, tuple(fixed), self._near_constant(self.asymptote(last)))
            case "sinh" | "cosh":
                return self.asymptote((exp(last) + (1 if node.name == "cosh" else -1) * exp(-last)) / 2)
            case "sin" | "cos" if envelope.is_real:
                return Asymptote(rest=Envelope(acb(arb(0, 1))))
            case "erf":
                return self.asymptote(1 - call("erfc", last))
            case "erfc" if envelope.is_real and envelope.sign:
                # For z > 0, erfc z lies between 0 and exp(-z^2).
                small = Asymptote(rest=Envelope(acb(envelope.sign * UNIT_INTERVAL)), exponent=-(last**2))
                return small if envelope.sign > 0 else self._sum(Asymptote(Num(2)), small)
        return Asymptote(rest=UNKNOWN)

    def _exp(self, argument: Expr) -> Asymptote:
        bounded = [term for term in terms_of(argument) if self.envelope(term).is_bounded]
        growing = [term for term in terms_of(argument) if term not in bounded]
        factor = self._smooth("exp", (), self._near_constant(self.asymptote(total(bounded))))
        return replace(factor, exponent=total(growing))

    def _log(self, form: Asymptote) -> Asymptote:
        if form.constant is not ZERO and self.envelope(form.exponent).is_real:
            of_bracket = self._smooth("log", (), form)
            # log y lies between 0 and sqrt(y).
            of_power = Envelope(acb(UNIT_INTERVAL * form.power.numerator / form.power.denominator))
            rest = of_power * Envelope(acb(1), power=Fraction(1, 2))
            return reduce(self._sum, [self.asymptote(form.exponent), of_bracket, Asymptote(rest=rest)])
        envelope = self._flattened(form)
        if envelope.sign <= 0 or envelope.power or envelope.low != envelope.high:
            return Asymptote(rest=UNKNOWN)
        rate = Fraction(envelope.high)
        linear = self.asymptote(self.variable * rate.numerator / rate.denominator)
        return self._sum(linear, Asymptote(rest=Envelope(envelope.coefficient.log())))

    def _upper_gamma(self, shape: Expr, z: Expr) -> Asymptote:
        """For real z that tends to 0 or grows."""
        envelope, order = self.envelope(z), self.constant(shape)
        if envelope.sign <= 0 or not order.imag.is_zero():
            return Asymptote(rest=UNKNOWN)
        if envelope.vanishes:
            if not order.real > 0:
                return Asymptote(rest=UNKNOWN)
            # What is missing from Gamma(a) is z^a/a, times a mean of e^-u up to z.
            mean = Asymptote(rest=Envelope(-(-envelope.values(self.start)).exp() / order))
            missing = self._product(self._power(self.asymptote(z), shape), mean)
            return self._sum(Asymptote(call("Gamma", shape)), missing)
        # It lies between z^(a - 1) e^-z and that over 1 - (a - 1)/z.
        divisor = 1 - (order - 1) * envelope.raised(acb(-1)).values(self.start)
        if not divisor.real > 0:
            return Asymptote(rest=UNKNOWN)
        leading = self._product(self._power(self.asymptote(z), shape - 1), self._exp(-z))
        return self._product(leading, Asymptote(rest=Envelope(1 / divisor)))


def _times(exponent: Expr, factor: Expr) -> Expr:
    """Term by term, so that like terms cancel."""
    return total([factor * term for term in terms_of(exponent)])


def _fraction(number: Num) -> Fraction:
    return Fraction(int(number.value.p), int(number.value.q))
