"""The series of an expression in a variable that grows without bound."""

from collections.abc import Sequence
from functools import reduce
from math import factorial
from operator import add, mul

from symrel.algebra.analysis.generic_laws import at_generic_laws
from symrel.algebra.analysis.scales import (
    FADING,
    LOGARITHM,
    UNIT,
    VARIABLE,
    NoSeries,
    Scale,
    Series,
    constant_of,
    sign_of_constant,
)
from symrel.algebra.analysis.singularities import has_bound_variable
from symrel.algebra.analysis.stability import has_negative_real_part, is_stable
from symrel.algebra.exact.normal_form import split_form
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import (
    ONE,
    PI,
    ROOT,
    ZERO,
    Add,
    Call,
    Cases,
    Curve,
    Expr,
    Mul,
    Num,
    Part,
    Polynomial,
    Pow,
    RootSum,
    Sym,
    call,
    exp,
    is_infinite,
    sqrt,
)
from symrel.algebra.expr.walk import dependents, mentions, postorder, replace
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.fraction import Frac, is_real, to_fraction
from symrel.errors import UndefinedError

HIGHEST_MOMENT = 1000  # an arbitrary law has them all, so its tail is below any power
LARGEST_PLAIN_POWER = 4  # a higher whole power of a sum is expanded as any other power is

_ONE = Frac.of(1)
_ARGUMENT = Sym("argument of a series", signed=True)
_SOME_RATE = Frac.atom(Sym("some positive rate"))


def require_not_zero(weight: Frac) -> None:
    if sign_of_constant(weight):
        return
    value = weight.to_expr(factored=False)
    if has_bound_variable(value) or not sign_of(at_generic_laws(value)):
        raise NoSeries


def _operands(node: Expr) -> Sequence[Expr]:
    """What stands under a node that binds a variable has no series of its own."""
    return node.args if isinstance(node, Add | Mul | Pow | Call | Part | Cases) else ()


class Expansion:
    """One method for each kind of node, which gives about `length` terms of its series."""

    def __init__(self, expr: Expr, variable: Sym, length: int) -> None:
        self.variable = variable
        self.length = length
        self.known: dict[Expr, Series] = {variable: Series.term(_ONE, VARIABLE)}
        # From the leaves up, as chains of parts are too deep to recurse. A branch may have no series.
        self.failed: set[Expr] = set()
        varying = set(dependents(expr, variable))
        for node in postorder([expr], _operands):
            if node not in varying:
                continue
            try:
                self.of(node)
            except (NoSeries, UndefinedError):
                self.failed.add(node)

    def of(self, node: Expr) -> Series:
        if node in self.failed or is_infinite(node):
            raise NoSeries
        if node not in self.known:
            is_constant = not mentions(node, self.variable)
            self.known[node] = Series.term(constant_of(node)) if is_constant else self._varying(node)
        return self.known[node]

    def _varying(self, node: Expr) -> Series:
        match node:
            case Part():
                return self.of(node.value)
            case Polynomial():
                return self.of(node.spelt())
            case Add():
                return reduce(add, map(self.of, node.args))
            case Mul():
                return reduce(self._times, map(self.of, node.args))
            case Pow() if mentions(node.exponent, self.variable):
                return self.of(exp(node.exponent * call("log", node.base)))
            case Pow():
                return self._power(self.of(node.base), node.exponent)
            case Cases():
                return self.of(node.branch(self._sign(node.test)))
            case Curve():
                return self._curve(node)
            case RootSum():
                return self._root_sum(node)
            case Call():
                return self._call(node)
        raise NoSeries

    def _times(self, left: Series, right: Series) -> Series:
        return (left * right).shortened(2 * self.length)

    def _sign(self, expr: Expr) -> int:
        series = self.of(expr)
        signs = {sign_of_constant(weight) for weight in series.largest().values()} or {0}
        sign = signs.pop()
        if signs or sign is None:
            raise NoSeries
        return sign

    def _taylor(self, function: Expr, point: Expr, small: Series) -> Series:
        """Of a function of `_ARGUMENT` that is analytic at the point, at point + small."""
        if not small.vanishes():
            raise NoSeries
        result, raised = Series(), Series.term(_ONE)
        for order in range(self.length):
            value = replace(function, _ARGUMENT, point) / factorial(order)
            result += raised * Series.term(constant_of(value))
            raised = self._times(raised, small)
            function = derivative(function, _ARGUMENT)
        return result + raised.bounded()

    def _factored(self, series: Series) -> tuple[Scale, Frac, Series]:
        """The s, c and small u of c s (1 + u)."""
        scale, weight = series.leading()
        require_not_zero(weight)
        return scale, weight, series.without([scale]) * Series.term(1 / weight, UNIT / scale)

    def _power(self, base: Series, exponent: Expr) -> Series:
        whole = exponent.integer if isinstance(exponent, Num) else None
        if whole is not None and whole > 0 and (whole <= LARGEST_PLAIN_POWER or not base.terms):
            return reduce(self._times, [base] * whole)
        scale, weight, small = self._factored(base)
        if whole is None and sign_of_constant(weight) != 1:
            raise NoSeries
        leading = Series.term(constant_of(weight.to_expr() ** exponent), scale ** constant_of(exponent))
        return leading * self._taylor(_ARGUMENT**exponent, ONE, small)

    def _exp(self, argument: Series) -> Series:
        growing = {scale: weight for scale, weight in argument.terms.items() if LOGARITHM.is_below(scale)}
        power = argument.terms.get(LOGARITHM, Frac.of(0))
        constant = argument.terms.get(UNIT, Frac.of(0)).to_expr()
        rest = self._taylor(exp(_ARGUMENT), constant, argument.without([*growing, LOGARITHM, UNIT]))
        if all(is_real(weight.to_expr()) for weight in [power, *growing.values()]):
            return Series.term(_ONE, Scale(power, exponent=frozenset(growing.items()))) * rest
        if power or list(growing) != [VARIABLE] or not has_negative_real_part(growing[VARIABLE]):
            raise NoSeries
        return _DECAYING

    def _log(self, argument: Series) -> Series:
        scale, weight, small = self._factored(argument)
        if scale.logs or sign_of_constant(weight) != 1:
            raise NoSeries
        of_leading = Series.of([(LOGARITHM, scale.power), *scale.exponent])
        of_weight = Series.term(constant_of(call("log", weight.to_expr())))
        return of_leading + of_weight + self._taylor(call("log", _ARGUMENT), ONE, small)

    def _call(self, node: Call) -> Series:
        *parameters, argument = node.args
        if node.name in ("min", "max"):
            rest = call(node.name, *parameters)
            wins = self._sign(argument - rest) == (1 if node.name == "max" else -1)
            return self.of(argument if wins else rest)
        if any(mentions(parameter, self.variable) for parameter in parameters):
            raise NoSeries
        series = self.of(argument)
        if node.name in ("exp", "log"):
            return self._exp(series) if node.name == "exp" else self._log(series)
        if node.name in ("sinh", "cosh"):
            return self.of((exp(argument) + (1 if node.name == "cosh" else -1) * exp(-argument)) / 2)
        if node.name == "impulse" and self._sign(argument):
            return Series()
        if not series.without([UNIT]).vanishes():
            return self._at_infinity(node.name, parameters, argument)
        point = series.terms.get(UNIT, Frac.of(0)).to_expr()
        if node.name == "upper_gamma" and point is ZERO:
            return self._upper_gamma_near_zero(parameters[0], argument)
        if node.name in _ENTIRE or (node.name in _ANALYTIC_IF_POSITIVE and sign_of(point) == 1):
            return self._taylor(call(node.name, *parameters, _ARGUMENT), point, series.without([UNIT]))
        raise NoSeries

    def _at_infinity(self, name: str, parameters: Sequence[Expr], x: Expr) -> Series:
        if name in ("sin", "cos") and is_real(x):
            return Series(bounds=(UNIT,))
        if not self.of(1 / x).vanishes():
            raise NoSeries
        if name == "erf":
            return self.of(1 - call("erfc", x))
        if name == "erfc" and self._sign(x) < 0:
            return self.of(2 - call("erfc", -x))
        if name == "erfc":
            return self._upper_gamma_far_out(ONE / 2, x**2) * self.of(1 / sqrt(PI))
        if name == "upper_gamma" and self._sign(x) > 0:
            return self._upper_gamma_far_out(parameters[0], x)
        raise NoSeries

    def _upper_gamma_far_out(self, shape: Expr, x: Expr) -> Series:
        """x^(a - 1) e^-x (1 + (a - 1)/x + (a - 1)(a - 2)/x^2 + ...), which is DLMF 8.11.2."""
        terms = [reduce(mul, ((shape - j) / x for j in range(1, n + 1)), ONE) for n in range(self.length)]
        series = reduce(add, map(self.of, terms)) + self.of(x**-self.length).bounded()
        return self._times(self.of(x ** (shape - 1) * exp(-x)), series)

    def _upper_gamma_near_zero(self, shape: Expr, x: Expr) -> Series:
        """Gamma(a) - x^a (1/a - x/(a + 1) + ...), which is DLMF 8.7.3."""
        if sign_of(shape) != 1 and not (isinstance(shape, Num) and shape.integer is None):
            raise NoSeries
        terms = [(-x) ** n / (shape + n) / factorial(n) for n in range(self.length)]
        series = reduce(add, map(self.of, terms)) + self.of(x**self.length).bounded()
        return self.of(call("Gamma", shape)) + self._times(self.of(-(x**shape)), series)

    def _curve(self, node: Curve) -> Series:
        if node.kind == "pdf":
            raise NoSeries
        if node.kind == "cdf":
            return self.of(1 - Curve(node.name, "survival", node.at))
        if self._sign(node.at) > 0 and self.of(node.at).vanishes():
            return Series.of([(UNIT, _ONE)], [FADING])
        scale, _ = self.of(node.at).leading()
        if scale.trend != 1:
            raise NoSeries
        return Series(bounds=(scale ** Frac.of(-HIGHEST_MOMENT),))

    def _root_sum(self, node: RootSum) -> Series:
        """It decays if it is a sum of polynomials times exp((r - a) x), with stable roots r."""
        form = split_form(node.body)
        if form.denominator or mentions(node.polynomial, self.variable):
            raise NoSeries
        for exponent, coefficient in form.numerator.items():
            rate = exponent.derivative(self.variable)
            other_atoms = [atom for atom in exponent.atoms + coefficient.atoms if atom is not self.variable]
            if self.variable in rate.atoms or any(mentions(atom, self.variable) for atom in other_atoms):
                raise NoSeries
            if (Frac.atom(ROOT) - rate).sign() not in (0, 1):
                raise NoSeries
        if not is_stable(to_fraction(node.polynomial).numerator, ROOT):
            raise NoSeries
        return _DECAYING


_DECAYING = Series(bounds=(Scale(exponent=frozenset([(VARIABLE, -_SOME_RATE)])),))
_ENTIRE = ("sin", "cos", "erf", "erfc")
_ANALYTIC_IF_POSITIVE = ("Gamma", "upper_gamma")
