"""Powers and logarithms as generators of a ring, with one spelling for each.

For any base, b^(x + y) is b^x b^y. For positive a and b, (a b)^x is a^x b^x and (a^y)^x is a^(x y).
So a power is a product of generators f^m, where f is a prime or an irreducible polynomial and m is a
monomial, and of their roots f^(m/q), where q is a power of a prime.
"""

from functools import lru_cache
from math import prod

from flint import fmpq, fmpz

from symrel.algebra.expr.graph import HALF, Call, Expr, Num, Pow, small_factors
from symrel.algebra.rational.fraction import Frac, is_real, to_fraction
from symrel.algebra.rational.radicals import square_root

LARGEST_WHOLE_PART = 1000  # of a multiple in an exponent; a larger one stays there

_ONE = Frac.of(1)


def summands(value: Frac) -> dict[Frac, fmpq]:
    """As a sum of rational multiples of monomials, and of monomials over its denominator.

    >>> from symrel.algebra.expr.graph import Sym
    >>> k = Frac.atom(Sym("k"))
    >>> summands((3 * k + 1) / (2 * k)), summands(k / (k + 1))
    ({Frac(1): 3/2, Frac(1/k): 1/2}, {Frac(1): 1, Frac(1/(k + 1)): -1})
    """
    ring = value.ring
    content, below = value.den.primitive()
    quotient, remainder = divmod(value.num, below)
    multiples: dict[Frac, fmpq] = {}
    for above, divisor in ((quotient, ring.one), (remainder, below)):
        for exponents, coefficient in above.terms():
            monomial = Frac.reduced(ring, ring.context.from_dict({exponents: 1}), divisor)
            multiples[monomial] = multiples.get(monomial, 0) + fmpq(coefficient, content)
    return multiples


def by_degrees(polynomial: Frac, atoms: list[Expr]) -> list[tuple[tuple[int, ...], Frac]]:
    """The degrees of the atoms in each term, and its weight."""
    terms: list[tuple[tuple[int, ...], Frac]] = [((), polynomial)]
    for atom in atoms:
        terms = [
            ((*degrees, degree), coefficient)
            for degrees, weight in terms
            for degree, coefficient in enumerate(weight.coefficients(atom))
            if coefficient
        ]
    return terms


def whole_part(value: Frac) -> int:
    """The floor of the constant among its `summands`."""
    return int(summands(value).get(_ONE, fmpq(0)).floor())


@lru_cache(maxsize=1024)
def split_power(base: Frac, exponent: Frac) -> Frac:
    """The principal value of a power whose base is not 0.

    >>> from symrel.algebra.expr.graph import Sym
    >>> a, k = Frac.atom(Sym("a")), Frac.atom(Sym("k"))
    >>> split_power(a / 4, k + 1) == a / 4 * split_power(a, k) / split_power(Frac.of(2), k) ** 2
    True
    """
    positives, rest = _positive_factors(base)
    powers = [whole_base_power(factor, count * exponent) for factor, count in positives]
    return prod(powers, start=whole_base_power(rest, exponent))


def split_logarithm(argument: Frac) -> Frac:
    """The logarithm of a value that is not 0, as a sum over its positive factors."""
    positives, rest = _positive_factors(argument)
    terms = positives if rest == 1 else [*positives, (rest, _ONE)]
    logarithms = (count * Frac.atom(Call("log", factor.to_expr(factored=False))) for factor, count in terms)
    return sum(logarithms, start=Frac.of(0))


def _positive_factors(value: Frac) -> tuple[list[tuple[Frac, Frac]], Frac]:
    """The factors that are known to be positive, with their real exponents, and the product of the others."""
    constant, factors = value.factors()
    positives = [(Frac.of(prime), Frac.of(count)) for prime, count in small_factors(abs(constant.p))]
    positives += [(Frac.of(prime), Frac.of(-count)) for prime, count in small_factors(constant.q)]
    rest = Frac.of(1 if constant > 0 else -1)
    for factor, count in factors:
        atom = factor.atoms[0]
        if factor.sign() != 1:
            rest *= factor**count
        elif isinstance(atom, Pow) and factor == Frac.atom(atom) and is_real(atom.exponent):
            inner, _ = _positive_factors(to_fraction(atom.base))
            positives += [(base, times * count * to_fraction(atom.exponent)) for base, times in inner]
        else:
            positives.append((factor, Frac.of(count)))
    return positives, rest


@lru_cache(maxsize=1024)
def whole_base_power(base: Frac, exponent: Frac) -> Frac:
    """A power of which only the exponent is taken apart."""
    result = _ONE
    if base == 1:
        return result
    for monomial, multiple in summands(exponent).items():
        whole, fractions = _partial_fractions(multiple)
        if abs(whole) > LARGEST_WHOLE_PART:
            result *= Frac.atom(Pow(base.to_expr(factored=False), (monomial * multiple).to_expr(False)))
            continue
        result *= _generator(base, monomial) ** whole
        for above, below in fractions:
            result *= _generator(base, monomial / below) ** int(above)
    return result


def _generator(base: Frac, exponent: Frac) -> Frac:
    if exponent == 1:
        return base
    if exponent == HALF.value:
        return square_root(base)
    return Frac.atom(Pow(base.to_expr(factored=False), exponent.to_expr(factored=False)))


def _partial_fractions(number: fmpq) -> tuple[int, list[tuple[fmpz, fmpz]]]:
    """A whole number, and fractions a/p^j with 0 < a < p for primes p, that add up to the number.

    >>> _partial_fractions(fmpq(1, 12))
    (-1, [(1, 4), (1, 2), (1, 3)])
    """
    fractions = []
    for prime, count in small_factors(number.q):
        for below in (prime**j for j in range(count, 0, -1)):
            scaled = number * below
            digit = scaled.p * pow(int(scaled.q), -1, int(prime)) % prime
            if digit:
                fractions.append((digit, below))
                number -= fmpq(digit, below)
    return int(number.p), fractions


def reduce_roots(value: Frac) -> Frac:
    """With no root f^(m/p^j) raised as far as p, and none as a factor of the denominator.

    Square roots are left to `reduce_radicals`.

    >>> root = split_power(Frac.of(2), Frac.of(fmpq(1, 3)))
    >>> reduce_roots(root**4), reduce_roots(2 / root) == root**2
    (Frac(2*2^(1/3)), True)
    """
    while (found := _next_root(value)) is not None:
        root, prime = found
        raised = whole_base_power(to_fraction(root.base), to_fraction(root.exponent) * prime)
        widening = Frac.atom(root) ** (-_lowest_degree(value.denominator, root) % prime)
        above, below = (_folded(part * widening, root, prime, raised) for part in _parts(value))
        value = above / below
    return value


def _parts(value: Frac) -> tuple[Frac, Frac]:
    return value.numerator, value.denominator


def _next_root(value: Frac) -> tuple[Pow, int] | None:
    if not any(isinstance(atom, Pow) and atom.exponent is not HALF for atom in value.ring.atoms):
        return None
    for atom in value.atoms:
        if not isinstance(atom, Pow) or atom.exponent is HALF or not (prime := _prime_of(atom.exponent)):
            continue
        below = value.denominator
        is_factor_below = 0 < below.degree(atom) == _lowest_degree(below, atom)
        if is_factor_below or max(value.degree(atom), below.degree(atom)) >= prime:
            return atom, prime
    return None


@lru_cache(maxsize=1024)
def _prime_of(exponent: Expr) -> int | None:
    """The p of an exponent m/p^j."""
    multiples = [exponent.value] if isinstance(exponent, Num) else summands(to_fraction(exponent)).values()
    if len(multiples) != 1:
        return None
    [multiple] = multiples
    primes = small_factors(multiple.q)
    return int(primes[0][0]) if multiple.p == 1 and len(primes) == 1 else None


def _lowest_degree(polynomial: Frac, atom: Expr) -> int:
    return Frac(polynomial.ring, polynomial.num.term_content(), polynomial.den).degree(atom)


def _folded(polynomial: Frac, root: Pow, prime: int, raised: Frac) -> Frac:
    """With `raised` for root^prime."""
    result = Frac.of(0)
    for degree, coefficient in enumerate(polynomial.coefficients(root)):
        if coefficient:
            result += coefficient * raised ** (degree // prime) * Frac.atom(root) ** (degree % prime)
    return result
