"""Integrals that have a closed form over their whole range, although no antiderivative is found.

See the NIST Digital Library of Mathematical Functions, 5.9.5, 5.12.1, 5.12.3 and 8.2.2.
"""

from contextlib import suppress
from typing import NamedTuple

from symrel.algebra.analysis.integration.antiderivatives import MOST_TERMS
from symrel.algebra.analysis.integration.interval import Interval, varying_atoms
from symrel.algebra.analysis.integration.terms import monomials
from symrel.algebra.analysis.scales import sign_of_constant
from symrel.algebra.analysis.singularities import singular_arguments
from symrel.algebra.exact.normal_form import is_zero, split_form
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ZERO, Call, Cases, Expr, Pow, Sym, call, exp, factors_of, total
from symrel.algebra.expr.integrals import fresh_variable
from symrel.algebra.expr.walk import mentions, replace
from symrel.algebra.rational.fraction import Frac, to_fraction
from symrel.errors import LimitError

_ZERO = Frac.of(0)


class _Power(NamedTuple):
    """weight x^power"""

    weight: Frac
    power: Frac


class _Entry(NamedTuple):
    """An integral that is `weight` times `value` if all `tests` are positive, and else diverges."""

    weight: Frac
    value: Expr
    tests: list[Frac]


def from_table(body: Expr, x: Sym, interval: Interval) -> Expr | None:
    """As a Beta, Gamma or exponential integral; None if it is none of them.

    >>> from symrel.algebra.expr.graph import T
    >>> is_zero(from_table(1 / (1 + T**2), T, Interval(ZERO, INF)) - call("pi") / 2)
    True
    """
    if interval.low is not ZERO or x.signed:
        return None
    with suppress(LimitError):
        entries = _as_beta(body, x, interval.high)
        if not entries and interval.high is INF:
            entries = _as_gamma(body, x) or _as_exponential_integral(body, x)
        return _sum_of(entries) if entries else None
    return None


def _sum_of(entries: list[_Entry]) -> Expr | None:
    """Terms that diverge might cancel, so only a single one may have a case for that."""
    doubts = [test for entry in entries for test in entry.tests if sign_of_constant(test) != 1]
    value = total(entry.weight.to_expr(factored=False) * entry.value for entry in entries)
    if not doubts:
        return value
    sign = sign_of_constant(entries[0].weight)
    if len(entries) > 1 or len(doubts) > 1 or not sign:
        return None
    [test] = doubts
    if sign_of_constant(test) is not None:
        return sign * INF
    shown = test.numerator if test.denominator.sign() == 1 else test
    return Cases(shown.to_expr(), sign * INF, sign * INF, value)


def _powers(value: Frac | None, x: Sym) -> list[_Power]:
    """Its terms, if it is a sum of powers of x."""
    terms = None if value is None else monomials(value, x)
    if terms is None or any(term.others for term in terms):
        return []
    weights: dict[Frac, Frac] = {}
    for term in terms:
        weights[term.power] = weights.get(term.power, _ZERO) + term.weight
    return [_Power(weight, power) for power, weight in weights.items()]


def _gamma(argument: Frac) -> Expr:
    return call("Gamma", argument.to_expr(factored=False))


def _as_beta(body: Expr, x: Sym, high: Expr) -> list[_Entry]:
    """Where a + b x^k is a base, u = |b/a| x^k turns it into 1 + u, or into 1 - u if it is 0 at the end."""
    for base in singular_arguments(body, x):
        terms = _powers(split_form(base, MOST_TERMS).fraction, x)
        if len(terms) != 2 or not (order := sign_of_constant(terms[1].power - terms[0].power)):
            continue
        lower, higher = terms[::order]
        ratio, k = lower.weight / higher.weight, (higher.power - lower.power).to_expr(factored=False)
        side = 1 if high is INF else -1
        if sign_of_constant(ratio) != side:
            continue
        scale = (side * ratio).to_expr(factored=False) ** (1 / k)
        if high is not INF and not is_zero(scale - high, MOST_TERMS):
            continue
        u = fresh_variable()
        point = scale * u ** (1 / k)
        in_u = split_form(replace(body, x, point) * point / (k * u), MOST_TERMS).fraction
        if in_u is not None and (entries := _beta_terms(in_u, u, side)):
            return entries
    return []


def _beta_terms(body: Frac, u: Sym, side: int) -> list[_Entry]:
    """Of u^(p - 1) (1 + u)^q up to infinity, or with a `side` of -1 of u^(p - 1) (1 - u)^q up to 1."""
    line = 1 + side * Frac.atom(u)
    rest, q = body, _ZERO
    for factor, count in body.factors()[1]:
        atom = factor.atoms[0]
        if factor in (line, -line):
            rest, q = rest / line**count, q + count
        elif isinstance(atom, Pow) and factor == Frac.atom(atom) and to_fraction(atom.base) == line:
            rest, q = rest / factor**count, q + count * to_fraction(atom.exponent)
    if varying_atoms(q, u):
        return []
    entries = []
    for weight, power in _powers(rest, u):
        first = power + 1
        second = -q - first if side == 1 else q + 1
        converges = all(sign_of_constant(test) not in (0, -1) for test in (first, second))
        value = _gamma(first) * _gamma(second) / _gamma(first + second) if converges else ZERO
        entries.append(_Entry(weight, value, [first, second]))
    return entries


def _as_gamma(body: Expr, x: Sym) -> list[_Entry]:
    """Of x^(p - 1) (1 - exp(-c x^k)), which is Gamma(1 - s) c^s/(s |k|) for s = -p/k between 0 and 1."""
    form = split_form(body, MOST_TERMS)
    if form.denominator or len(form.numerator) != 2 or _ZERO not in form.numerator:
        return []
    [exponent] = form.numerator.keys() - {_ZERO}
    outside, inside = _powers(form.numerator[_ZERO], x), _powers(exponent, x)
    if form.numerator[_ZERO] + form.numerator[exponent] or len(outside) != 1 or len(inside) != 1:
        return []
    rate, k = -inside[0].weight, inside[0].power
    direction = sign_of_constant(k)
    if sign_of_constant(rate) != 1 or not direction:
        return []
    s = -(outside[0].power + 1) / k
    value: Expr = ZERO
    if all(sign_of_constant(test) not in (0, -1) for test in (s, 1 - s)):
        value = _gamma(1 - s) * rate.to_expr() ** s.to_expr() / (s * k * direction).to_expr()
    return [_Entry(outside[0].weight, value, [s, 1 - s])]


def _as_exponential_integral(body: Expr, x: Sym) -> list[_Entry]:
    """Of exp(a - c e^(b x)), which is e^a upper_gamma(0, c)/b."""
    factors = factors_of(body)
    if not all(isinstance(factor, Call) and factor.name == "exp" for factor in factors):
        return []
    inner = split_form(total(factor.args[0] for factor in factors), MOST_TERMS)
    growths = [growth for growth in inner.numerator if growth]
    if inner.denominator or len(growths) != 1 or any(varying_atoms(c, x) for c in inner.numerator.values()):
        return []
    growth = growths[0].to_expr(factored=False)
    b, c = derivative(growth, x), -inner.numerator[growths[0]]
    if mentions(b, x) or sign_of_constant(c) != 1 or sign_of_constant(to_fraction(b)) != 1:
        return []
    start = c.to_expr() * exp(replace(growth, x, ZERO))
    front = exp(inner.numerator.get(_ZERO, _ZERO).to_expr())
    return [_Entry(Frac.of(1), front * call("upper_gamma", 0, start) / b, [])]
