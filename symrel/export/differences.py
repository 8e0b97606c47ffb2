"""Sums whose terms cancel early in time, as those of a distribution function do.

Each term is split into the value at which it starts and its change since then: exp(u) is 1 + expm1(u), and
erfc(u) is 2 - erfc(-u). The starts cancel exactly, and only the changes are added in floating point. Every
split is an identity, so a poor choice of start can cost digits but cannot change the value.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.arithmetic import split_coefficient
from symrel.algebra.expr.functions import is_transform
from symrel.algebra.expr.graph import (
    HALF,
    INF,
    MINUS_ONE,
    ONE,
    ZERO,
    Add,
    Call,
    Cases,
    Expr,
    Mul,
    Num,
    Part,
    Pow,
    Sym,
    T,
    call,
    exp,
    factors_of,
    from_terms,
    mul,
    terms_of,
    total,
)
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.expr.walk import postorder, symbols_of
from symrel.algebra.rational.budget import TooLarge
from symrel.errors import UndefinedError
from symrel.export.early_series import Stretch, early_series
from symrel.export.integrals import is_variable_of_integration, law_of
from symrel.export.products import Lower, is_call, open_factors, simplified
from symrel.export.program import either

_MOST_NODES = 400  # a longer sum comes from an elimination, which does not subtract
_MOST_ERROR_FUNCTIONS = 3  # for which every choice of starts is tried
_BUDGET = 2000  # terms
_STARTS_OF_ERFC = (0, 2, 1)  # at infinity, at minus infinity and at 0


class Split(NamedTuple):
    start: Expr
    change: Expr = ZERO


class Differences:
    """`lower` lowers the parts of each sum.

    >>> from symrel.algebra.expr.printing import plain
    >>> plain(Differences(lambda expr: expr).stable(1 - exp(-(T**2))))
    '-expm1(-t^2)'
    """

    def __init__(self, lower: Lower) -> None:
        self._lower = lower

    def stable(self, node: Add) -> Expr | None:
        """The lowered sum in a better form, or None if there is none."""
        terms = _open_terms(node)
        if len(terms_of(collected := total(terms))) < len(terms):
            return self._lower(collected)
        if len({split_sign(term)[0] for term in terms}) == 1 and not any(map(_has_erf, terms)):
            return None
        nodes = list(postorder(terms))
        if len(nodes) > _MOST_NODES:
            return None
        better = _as_one_fraction(terms, nodes) or _other_share(terms) or _of_two_exponentials(terms)
        if better is not None:
            return self._lower(better)
        value = self._from_starts(terms, nodes)
        stretch = early_series(terms, self._lower) or _of_two_tails(terms, self._lower)
        if stretch is None:
            return value
        return either(stretch.test, stretch.value, value or from_terms([*map(self._lower, terms)]))

    def _from_starts(self, terms: list[Expr], nodes: list[Expr]) -> Expr | None:
        changes = _changes(terms, nodes)
        if changes is None:
            return None
        lowered = [self._lower(change) for change in changes]
        if len(changes) == 1 and not any(is_call(node, "log1p") for node in postorder(changes)):
            return lowered[0]
        # Late in time it may be the changes that cancel, so the code takes the sum whose terms are smaller.
        plain = [self._lower(term) for term in terms]
        return either(Add(_size(lowered), Mul(-ONE, _size(plain))), from_terms(lowered), from_terms(plain))


def _open_terms(node: Expr) -> list[Expr]:
    """With those of named parts and of multiples of sums too."""
    terms = []
    for term in terms_of(node):
        coefficient, rest = split_coefficient(term)
        inner = rest.value if isinstance(rest, Part) else rest
        if isinstance(inner, Add) and coefficient > 0:
            terms.append(term)
        else:
            terms += [coefficient * each for each in terms_of(inner)]
    return terms


def _has_erf(term: Expr) -> bool:
    return is_call(split_coefficient(term)[1], "erf")


def _size(terms: Sequence[Expr]) -> Expr:
    return from_terms([Call("abs", term) for term in terms])


def _as_one_fraction(terms: list[Expr], nodes: list[Expr]) -> Expr | None:
    """1 - (b - t)/(b - a) is (t - a)/(b - a)."""
    powers = [node for node in nodes if isinstance(node, Pow)]
    is_rational = all(isinstance(node, Num | Sym | Add | Mul | Pow) for node in nodes) and all(
        isinstance(power.exponent, Num) and power.exponent.integer is not None for power in powers
    )
    divides_by_a_sum = any(isinstance(power.base, Add) and split_sign(power.exponent)[0] for power in powers)
    if not (is_rational and divides_by_a_sum and any(map(_is_time, nodes))):
        return None
    fraction = simplified(total(terms))
    return None if isinstance(fraction, Add) else fraction


def _other_share(terms: list[Expr]) -> Expr | None:
    """1 - u/(u + v) is 1/(1 + u/v), which has a value even where u or v is infinite."""
    if len(terms) != 2:
        return None
    for whole, share in (terms, reversed(terms)):
        for factor in factors_of(share):
            if isinstance(factor, Pow) and factor.exponent is MINUS_ONE and isinstance(factor.base, Add):
                own = -mul(*(other for other in factors_of(share) if other is not factor)) / whole
                if isinstance(whole, Num) and own in factor.base.args:
                    others = [term for term in factor.base.args if term is not own]
                    if not any(split_sign(term)[0] for term in factor.base.args):
                        return whole / (1 + own / total(others))
    return None


def _is_time(node: Expr) -> bool:
    return node is T or (isinstance(node, Sym) and is_variable_of_integration(node))


def _of_two_tails(terms: list[Expr], lower: Lower) -> Stretch | None:
    """c erfc(x) - c exp(y^2 - x^2) erfc(y), as an inverse Gaussian law has it, with exp(-x^2) taken out."""
    if len(terms) != 2:
        return None
    (c, first), (minus_c, second) = map(split_coefficient, terms)
    factors = {factor.name: factor for factor in open_factors(second) if isinstance(factor, Call)}
    if c != -minus_c or not is_call(first, "erfc") or sorted(factors) != ["erfc", "exp"]:
        return None
    [x], [y], [exponent] = first.args, factors["erfc"].args, factors["exp"].args
    if len(open_factors(second)) != 2 or simplified(exponent + x**2 - y**2) is not ZERO:
        return None
    if not symbols_of(x) or not symbols_of(y):
        return None
    return Stretch(lower(-x), lower(c * exp(-(x**2)) * (Call("erfcx", x) - Call("erfcx", y))))


def _of_two_exponentials(terms: list[Expr]) -> Expr | None:
    """c exp(u) - c exp(v), from the exact difference of u and v."""
    if len(terms) != 2:
        return None
    (c, first), (minus_c, second) = map(split_coefficient, terms)
    if c != -minus_c or not is_call(first, "exp") or not is_call(second, "exp"):
        return None
    lead = simplified(first.args[0] - second.args[0])
    if not symbols_of(lead):
        return c * (1 - exp(-lead)) * first
    return c * either(lead, second * Call("expm1", lead), -first * Call("expm1", -lead))


def _changes(terms: list[Expr], nodes: list[Expr]) -> list[Expr] | None:
    """Terms with the same sum, in which the starts have cancelled. None if they never do."""
    for splits in _choices_of_starts(nodes):
        for node in nodes:
            if node not in splits:
                splits[node] = Split(node)
                with suppress(UndefinedError):  # as in a case that marks where there is no derivative
                    splits[node] = _split(node, splits)
        changes = [each for term in terms for each in terms_of(splits[term].change) if each is not ZERO]
        remainder = _remainder([splits[term].start for term in terms if splits[term].start is not ZERO])
        if changes and remainder is not None:
            return changes if remainder is ZERO else [remainder, *changes]
    return None


def _choices_of_starts(nodes: list[Expr]) -> Iterator[dict[Expr, Split]]:
    """An error function has three. Last come the values at the end of time, as 1 - (1 - exp(-t))^a needs."""
    calls = [node for node in nodes if isinstance(node, Call) and symbols_of(node)]
    error_functions = [node for node in calls if node.name in ("erf", "erfc")][:_MOST_ERROR_FUNCTIONS]
    for starts in product(_STARTS_OF_ERFC, repeat=len(error_functions)):
        yield {node: _of_erf(node, start) for node, start in zip(error_functions, starts, strict=True)}
    yield {node: Split(ZERO, node) for node in calls if node.name in ("exp", "erfc", "upper_gamma")}
    yield {node: Split(ZERO, node) for node in nodes if _is_falling_power(node)}


def _is_falling_power(node: Expr) -> bool:
    """As (t/a)^(-b) is."""
    is_negative_power = isinstance(node, Pow) and split_sign(node.exponent)[0]
    return is_negative_power and any(map(_is_time, factors_of(node.args[0])))


def _remainder(starts: list[Expr]) -> Expr | None:
    """Their sum, if they cancel wholly or their numbers do."""
    if len(starts) < 2:
        return None
    remainder = total(starts)
    with suppress(TooLarge, UndefinedError):
        if remainder is ZERO or is_zero(remainder, _BUDGET):
            return ZERO
    numbers = [start for start in starts if isinstance(start, Num)]
    return remainder if numbers and total(numbers) is ZERO else None


def _of_erf(node: Expr, start: int) -> Split:
    """`start` is that of erfc."""
    [x] = node.args
    change = {0: Call("erfc", x), 1: -Call("erf", x), 2: -Call("erfc", -x)}[start]
    return Split(Num(start), change) if is_call(node, "erfc") else Split(Num(1 - start), -change)


def _split(node: Expr, splits: dict[Expr, Split]) -> Split:
    """`splits` has those of its arguments."""
    parts = [splits[arg] for arg in node.args]
    match node:
        case Sym() if _is_time(node):
            return Split(ZERO, node)
        case Part():
            return splits[node.value]
        case Call() if symbols_of(node):
            return _of_call(node)
        case _ if all(part.change is ZERO for part in parts):
            return Split(node)
        case Add():
            start = total(part.start for part in parts)
            return Split(start, node if start is ZERO else total(part.change for part in parts))
        case Mul():
            return _of_product(node, parts)
        case Pow():
            return _of_power(node, splits[node.base])
        case Cases():
            start = parts[1].start
            changes = [branch.start - start + branch.change for branch in parts[1:]]
            return Split(start, node if start is ZERO else Cases(node.test, *changes))
    return Split(node)


def _of_call(node: Call) -> Split:
    first = node.args[0]
    if node.name == "exp":
        return Split(ONE, Call("expm1", first))
    if node.name == "upper_gamma" and not (isinstance(first, Num) and first.value <= 0):
        return Split(call("Gamma", first), -Call("lower_gamma", *node.args))
    if is_transform(node) and first is ZERO:
        damping, time = node.args[1], fresh_variable()
        return Split(
            ONE, -damping * integral(exp(-damping * time) * law_of(node).survival(time), time, 0, INF)
        )
    return Split(ZERO, node) if node.name in ("expm1", "lower_gamma", "log1p") else Split(node)


def _of_product(node: Mul, parts: list[Split]) -> Split:
    """The factors pass from their starts to their values one at a time."""
    starts = [part.start for part in parts]
    if ZERO in starts:
        return Split(ZERO, node)
    steps = [mul(*starts[:k], part.change, *node.args[k + 1 :]) for k, part in enumerate(parts)]
    return Split(mul(*starts), total(steps))


def _of_power(node: Pow, base: Split) -> Split:
    if base.change is ZERO:
        return Split(ONE, Call("expm1", node.exponent * call("log", node.base)))
    if base.start is ZERO:
        return Split(node) if split_sign(node.exponent)[0] else Split(ZERO, node)
    start = base.start**node.exponent
    growth = base.change / base.start
    logarithm = either(growth + HALF, Call("log", node.base / base.start), Call("log1p", growth))
    return Split(start, start * Call("expm1", node.exponent * logarithm))
