"""Antiderivatives, by a table of terms, by parts and by substitution."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from symrel.algebra.analysis.integration.interval import Interval, varying_atoms
from symrel.algebra.analysis.integration.terms import (
    Monomial,
    monomials,
    of_exponential_polynomial,
    of_power_times_exponential,
    of_rational_function,
    positive_line,
)
from symrel.algebra.analysis.singularities import singular_arguments
from symrel.algebra.exact.normal_form import is_zero, split_form
from symrel.algebra.expr.calculus import derivative, linear_in
from symrel.algebra.expr.graph import (
    INF,
    ONE,
    ZERO,
    Add,
    Call,
    Curve,
    Expr,
    Pow,
    RootSum,
    Sym,
    call,
    exp,
    mul,
    total,
)
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.walk import contains, dependents, mentions, postorder, replace
from symrel.algebra.rational.fraction import Frac, to_fraction
from symrel.errors import UnsupportedError

MOST_TERMS = 600  # of a body, multiplied out
MOST_STEPS = 3  # of substitution and integration by parts, one inside another

# Their derivatives are elementary, so integration by parts removes them.
_REMOVED_BY_PARTS = ("erfc", "upper_gamma", "log")

Item = TypeVar("Item")


def antiderivative(body: Expr, x: Sym, interval: Interval) -> Expr | None:
    """A function that is smooth inside the interval and has this derivative; None if none is found.

    The variable must be signed unless the interval is positive. Raises `TooLarge`.

    >>> from symrel.algebra.expr.graph import T
    >>> from symrel.algebra.expr.printing import plain
    >>> plain(antiderivative(T * exp(-(T**2)), T, Interval(ZERO, INF)))
    '-1/2*exp(-t^2)'
    """
    return _Search(x, interval, MOST_STEPS).of(body)


def is_smooth(expr: Expr, x: Sym, interval: Interval) -> bool:
    """Whether no logarithm, root or division in it can meet 0 inside the interval."""
    for base in singular_arguments(expr, x):
        value = to_fraction(base)
        if value.sign() != 1 and positive_line(value, x, interval) != value:
            return False
    return True


def sum_if_all(find: Callable[[Item], Expr | None], items: Iterable[Item]) -> Expr | None:
    found = []
    for item in items:
        if (value := find(item)) is None:
            return None
        found.append(value)
    return total(found)


@dataclass(frozen=True)
class _Search:
    x: Sym
    interval: Interval
    steps: int  # that may still be taken

    def of(self, body: Expr) -> Expr | None:
        sums = [node for node in dependents(body, self.x) if isinstance(node, RootSum)]
        if sums:
            return self._of_root_sum(body, sums[-1])
        form = split_form(body, MOST_TERMS)
        found = None if form.denominator else sum_if_all(self._of_exponential, form.numerator.items())
        if found is None and self.steps == MOST_STEPS:
            found = self._by_substitution(form.to_expr(factored=False))
        if found is None and isinstance(body, Add) and self.steps == MOST_STEPS:
            found = sum_if_all(self.of, body.args)
        return found

    def _of_root_sum(self, body: Expr, node: RootSum) -> Expr | None:
        parts = linear_in(body, node)
        if parts is None or mentions(node.polynomial, self.x):
            return None
        rest, factor = parts
        if any(isinstance(other, RootSum) for other in dependents(factor, self.x)):
            return None
        inside, outside = self.of(factor * node.body), self.of(rest)
        if inside is None or outside is None:
            return None
        return node.rebuild([node.polynomial, inside]) + outside

    def _of_exponential(self, term: tuple[Frac, Frac]) -> Expr | None:
        """Of coefficient * exp(exponent)."""
        exponent, coefficient = term
        if (found := of_exponential_polynomial(coefficient, exponent, self.x)) is not None:
            return found
        factor = exp(exponent.to_expr(factored=False))
        if varying_atoms(exponent, self.x):
            ratio = self._over_slope(coefficient.to_expr(factored=False), exponent.to_expr(factored=False))
            if ratio is not None and not mentions(ratio, self.x):
                return ratio * factor
        elif (found := of_rational_function(coefficient, self.x, self.interval)) is not None:
            return found * factor
        terms = monomials(coefficient, self.x)
        found = None if terms is None else sum_if_all(lambda term: self._of_monomial(term, exponent), terms)
        if found is None and self.steps:
            return self._by_shift(coefficient.to_expr(factored=False) * factor)
        return found

    def _over_slope(self, body: Expr, inner: Expr) -> Expr | None:
        """The body over the derivative of a function that stands in it."""
        with suppress(UnsupportedError):
            slope = derivative(inner, self.x)
            if split_form(slope, MOST_TERMS).numerator:
                return split_form(body / slope, MOST_TERMS).to_expr(factored=False)
        return None

    def _of_monomial(self, term: Monomial, exponent: Frac) -> Expr | None:
        found = None if term.others else of_power_times_exponential(term.power, exponent, self.x)
        if found is None and self.steps:
            plain_part = self.x ** term.power.to_expr(factored=False) * exp(exponent.to_expr(factored=False))
            found = self._by_parts(plain_part, term.others) or self._in_logarithm(plain_part, term.others)
        return None if found is None else term.weight.to_expr(factored=False) * found

    def _by_parts(self, plain_part: Expr, others: dict[Expr, int]) -> Expr | None:
        are_removed = (isinstance(atom, Call) and atom.name in _REMOVED_BY_PARTS for atom in others)
        if not others or not all(are_removed) or min(others.values()) < 0:
            return None
        if sum(count for atom, count in others.items() if atom.data != "log") > 1:
            return None  # a product of tails seldom has a closed form, and the search is long
        special = mul(*(atom**count for atom, count in others.items()))
        inner = _Search(self.x, self.interval, self.steps - 1)
        with suppress(UnsupportedError):
            if is_smooth(special, self.x, self.interval) and (first := inner.of(plain_part)) is not None:
                second = inner.of(first * derivative(special, self.x))
                return None if second is None else first * special - second
        return None

    def _in_logarithm(self, plain_part: Expr, others: dict[Expr, int]) -> Expr | None:
        """With x = e^y, which makes a lognormal density a normal one."""
        logarithm = call("log", self.x)
        if self.x.signed or not mentions(plain_part, logarithm) or others.keys() - {logarithm}:
            return None
        y = fresh_variable(signed=True)
        body = replace(plain_part * self.x, self.x, exp(y)) * y ** others.get(logarithm, 0)
        return self._in_new_variable(body, y, self.interval.between(-INF, INF), logarithm)

    def _by_shift(self, body: Expr) -> Expr | None:
        """With u = a + b x, where that stands under a power or a logarithm."""
        for base in singular_arguments(body, self.x):
            line = positive_line(to_fraction(base), self.x, self.interval)
            if line is None:
                continue
            constant, slope = line.coefficients(self.x)
            image = self.interval.image(constant, slope)
            if constant and image is not None:
                u = fresh_variable()
                shifted = replace(body, self.x, (u - constant.to_expr()) / slope.to_expr()) / slope.to_expr()
                return self._in_new_variable(shifted, u, image, line.to_expr())
        return None

    def _by_substitution(self, body: Expr) -> Expr | None:
        """Of f(u) u', where u is a function that stands in the body."""
        for base in singular_arguments(body, self.x):
            if isinstance(base, Add) and (found := self._of_power_of(base, body)) is not None:
                return found
        for inner in self._inner_functions(body):
            ratio = self._over_slope(body, inner)
            if ratio is None:
                continue
            is_positive = isinstance(inner, Curve) or to_fraction(inner).sign() == 1
            u = fresh_variable(signed=not is_positive)
            in_u = split_form(self._written_in(ratio, inner, u), MOST_TERMS).to_expr(factored=False)
            values = self._values_of(inner, is_positive)
            if not mentions(in_u, self.x) and (found := self._in_new_variable(in_u, u, values, inner)):
                return found
        return None

    def _of_power_of(self, base: Expr, body: Expr) -> Expr | None:
        """Of c u' u^p, for a positive u."""
        ratio = self._over_slope(body, base) if to_fraction(base).sign() == 1 else None
        if ratio is None or contains(ratio, Curve):
            return None
        power = self._over_slope(derivative(ratio, self.x) * base / ratio, base)
        if power is None or mentions(power, self.x):
            return None
        return ratio * base * (call("log", base) if is_zero(power + 1) else 1 / (power + 1))

    def _inner_functions(self, body: Expr) -> Iterator[Expr]:
        """Tails and integrals, and the elementary functions that stand inside a power or an exponential."""
        nodes = dependents(body, self.x)
        exponents = [node.args[0] for node in nodes if isinstance(node, Call) and node.name == "exp"]
        nested = {*postorder(singular_arguments(body, self.x))}
        nested |= {node for node in postorder(exponents) if isinstance(node, Call) and node.name == "exp"}
        for node in nodes:
            name = node.name if isinstance(node, Call) else None
            is_power = isinstance(node, Pow) and node.base is self.x and not self.x.signed
            if isinstance(node, Curve) and node.kind == "pdf":
                yield Curve(node.name, "survival", node.at)
            elif is_power or name in ("exp", "log"):
                if node in nested and is_smooth(node, self.x, self.interval):
                    yield node
            elif (name in _REMOVED_BY_PARTS or isinstance(node, Integral)) and is_smooth(
                node, self.x, self.interval
            ):
                yield node

    def _values_of(self, inner: Expr, is_positive: bool) -> Interval:
        """An interval that holds them."""
        is_decay = isinstance(inner, Call) and inner.name == "exp" and to_fraction(inner.args[0]).sign() == -1
        return self.interval.between(ZERO if is_positive else -INF, ONE if is_decay else INF)

    def _written_in(self, expr: Expr, inner: Expr, u: Sym) -> Expr:
        """With u for the inner function. Where that has an inverse, it removes x however that is spelt."""
        if isinstance(inner, Pow):
            return replace(expr, self.x, u ** (1 / inner.exponent))
        if isinstance(inner, Call) and inner.name == "exp" and not u.signed:
            rate = derivative(inner.args[0], self.x)
            if not mentions(rate, self.x):
                return replace(expr, self.x, (call("log", u) - replace(inner.args[0], self.x, ZERO)) / rate)
        return replace(expr, inner, u)

    def _in_new_variable(self, body: Expr, u: Sym, values: Interval, meaning: Expr) -> Expr | None:
        found = _Search(u, values, self.steps - 1).of(body)
        return None if found is None else replace(found, u, meaning)
