"""Writing a normal form as a textbook would, with its powers and special functions put together again."""

from collections.abc import Callable, Iterator, Sequence
from math import prod

from symrel.algebra.exact.exponential_sums import ExpSum, Normal, collect, exponent_form
from symrel.algebra.exact.joined_powers import with_powers_joined
from symrel.algebra.exact.normal_form import split_form
from symrel.algebra.expr.graph import (
    HALF,
    Call,
    Cases,
    Curve,
    Expr,
    Mul,
    Num,
    Pow,
    T,
    call,
    exp,
    total,
)
from symrel.algebra.expr.integrals import Integral, outside_integrals
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.expr.walk import mentions, postorder, printed_size
from symrel.algebra.rational.fraction import Frac, to_fraction
from symrel.algebra.rational.partial_fractions import decay_order
from symrel.algebra.rational.powers import by_degrees, summands
from symrel.algebra.rational.radicals import IMAGINARY

MOST_CHOICES = 12  # of functions for which another spelling is tried
_SPECIAL_FUNCTIONS = ("Gamma", "upper_gamma", "erf", "erfc", "log")


def has_spellings(expr: Expr) -> bool:
    """Whether it has more than rational functions, square roots and exponentials that are linear in t."""
    for node in postorder([expr], outside_integrals):
        if isinstance(node, Curve) or (isinstance(node, Call) and node.name in _SPECIAL_FUNCTIONS):
            return True
        if isinstance(node, Call) and node.name == "exp" and _is_curved(node.args[0]):
            return True
        if isinstance(node, Pow) and not (isinstance(node.exponent, Num) and node.exponent.value.q <= 2):
            return True
    return False


def readable(form: Normal, sources: Sequence[Expr] = ()) -> Expr:
    """As an expression, in which powers are spelt as in the `sources` where they can be.

    >>> from symrel.algebra.expr.graph import Sym, exp
    >>> from symrel.algebra.expr.printing import plain
    >>> k = Sym("k")
    >>> plain(readable(split_form(exp(-(T**k) / 3 / Sym("a") ** k) * (1 - call("erfc", T)))))
    'erf(t)*exp(-(t/a)^k/3)'
    """
    speller = _Speller(sources)
    shown = speller.spelt(_written(form))
    for atom, value in list(_other_spellings(form))[:MOST_CHOICES]:
        other = Normal(
            _at(form.numerator, atom, value), form.denominator and _at(form.denominator, atom, value)
        )
        candidate = speller.spelt(_written(other))
        # Gamma(1 + 1/k) is how the mean of a Weibull law is known, so it may be a little longer.
        allowance = 2 if isinstance(atom, Call) and atom.name == "Gamma" else 0
        if printed_size(candidate) < printed_size(shown) + allowance and not _is_factor_added(
            form, other, atom
        ):
            form, shown = other, candidate
    return shown


def _written(form: Normal) -> Expr:
    """Terms are not brought over a common divisor that is a power, as 3/2^k - 2/3^k would be over 6^k."""
    has_waves = any(IMAGINARY in exponent.atoms for exponent in form.numerator)
    if form.denominator or has_waves or not any(map(_powers_below, form.numerator.values())):
        return form.to_expr()
    exponents = sorted(form.numerator, key=decay_order)
    return total(_divided_through(form.numerator[each]) * exp(exponent_form(each)) for each in exponents)


def _powers_below(value: Frac) -> list[Expr]:
    return [
        atom
        for atom in value.denominator.atoms
        if isinstance(atom, Pow) and not isinstance(atom.exponent, Num)
    ]


def _divided_through(value: Frac) -> Expr:
    factors = value.factors()[1]
    for factor, count in factors:
        powers = [atom for atom in _powers_below(value) if atom in factor.atoms]
        if count != 1 or not powers:
            continue
        divisor = prod(
            (part**-times for part, times in factors if part in map(Frac.atom, powers)), start=Frac.of(1)
        )
        terms = []
        for degrees, weight in by_degrees(factor, powers):
            monomial = prod(
                (Frac.atom(atom) ** n for atom, n in zip(powers, degrees, strict=True)), start=1 / divisor
            )
            terms.append(weight.to_expr() * monomial.to_expr())
        outside = value / factor * divisor
        sign = -1 if outside.num.leading_coefficient() < 0 else 1
        return (sign * outside).to_expr() * total(sorted((sign * term for term in terms), key=_has_minus))
    return value.to_expr()


def _has_minus(term: Expr) -> bool:
    return split_sign(term)[0]


def _is_factor_added(form: Normal, other: Normal, atom: Expr) -> bool:
    """Gamma(a) is not to become Gamma(a + 1)/a."""

    def terms_below(normal: Normal) -> int:
        return sum(len(value.denominator.atoms) for value in normal.numerator.values())

    return isinstance(atom, Call) and atom.name == "Gamma" and terms_below(other) > terms_below(form)


def _other_spellings(form: Normal) -> Iterator[tuple[Expr, Frac]]:
    coefficients = [*form.numerator.values(), *(form.denominator or {}).values()]
    for atom in dict.fromkeys(atom for coefficient in coefficients for atom in coefficient.atoms):
        if isinstance(atom, Curve) and atom.kind == "survival":
            yield atom, 1 - Frac.atom(Curve(atom.name, "cdf", atom.at))
        elif isinstance(atom, Call) and atom.name == "erfc":
            yield atom, 1 - Frac.atom(Call("erf", *atom.args))
        elif isinstance(atom, Call) and atom.name == "Gamma":
            shape = to_fraction(atom.args[0])
            yield atom, Frac.atom(Call("Gamma", (shape + 1).to_expr(factored=False))) / shape


def _at(terms: ExpSum, atom: Expr, value: Frac) -> ExpSum:
    return collect((exponent, coefficient.at(atom, value)) for exponent, coefficient in terms.items())


def _is_curved(exponent: Expr) -> bool:
    """Whether it has a power of t, or any power with a symbol or a higher root in it."""
    for node in postorder([exponent]):
        if isinstance(node, Pow) and (node.base is T or (_is_fractional(node) and node.exponent is not HALF)):
            return True
    return mentions(exponent, T) and to_fraction(exponent).degree(T) > 1


def _is_fractional(node: Pow) -> bool:
    return not isinstance(node.exponent, Num) or node.exponent.integer is None


class _Speller:
    def __init__(self, sources: Sequence[Expr]) -> None:
        self.phrases: list[tuple[Frac, Expr]] = []  # powers of products, and their split forms
        for node in postorder(sources, outside_integrals):
            is_phrase = isinstance(node, Pow) and _is_fractional(node) and isinstance(node.base, Mul)
            if is_phrase and (value := split_form(node).fraction):
                self.phrases.append((value, node))

    def spelt(self, expr: Expr) -> Expr:
        with_arguments = _outside_integrals(expr, self._with_arguments_spelt)
        return _outside_integrals(with_arguments, with_powers_joined)

    def _with_arguments_spelt(self, node: Expr) -> Expr:
        if isinstance(node, Pow) and not isinstance(node.exponent, Num):
            return node.base ** self._term_by_term(node.exponent)
        if not isinstance(node, Call):
            return node
        if node.name in ("Gamma", "upper_gamma") or (node.name == "exp" and _is_curved(node.args[0])):
            return call(node.name, *map(self._term_by_term, node.args))
        return node

    def _term_by_term(self, argument: Expr) -> Expr:
        value = split_form(argument).fraction
        if value is None:
            return argument
        if (phrase := self._as_phrase(value)) is not None:
            return phrase
        if len(value.den) > 1:
            return argument
        terms = [monomial * multiple for monomial, multiple in summands(value).items()]
        return total(self._as_phrase(term) or term.to_expr(factored=False) for term in terms)

    def _as_phrase(self, value: Frac) -> Expr | None:
        for split, phrase in self.phrases:
            if (multiple := (value / split).rational) is not None:
                return multiple * phrase
        return None


def _outside_integrals(expr: Expr, rule: Callable[[Expr], Expr]) -> Expr:
    results: dict[Expr, Expr] = {}
    for node in postorder([expr], lambda node: () if isinstance(node, Integral | Cases) else node.args):
        if isinstance(node, Integral | Cases):
            results[node] = node
            continue
        args = tuple(results[arg] for arg in node.args)
        results[node] = rule(node if args == node.args else node.rebuild(args))
    return results[expr]
