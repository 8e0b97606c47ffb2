"""Proofs that no values of the symbols give some expressions certain signs."""

from collections.abc import Iterable, Sequence
from itertools import product

from flint import fmpq

from symrel.algebra.expr.graph import Call, Expr, Sym, Transform
from symrel.algebra.numeric.numbers import has_variables, sign_of
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.fraction import Frac, to_fraction

Sign = tuple[Expr, int]  # an expression, and -1, 0 or 1
Row = dict[Frac, fmpq]  # a sum of monomials with these coefficients, which is to be positive

MOST_TERMS = 200  # of one expression
MOST_ROWS = 400


def is_impossible(signs: Iterable[Sign]) -> bool:
    """Whether the signs contradict one another. True is a proof, and False means that none was found.

    Each expression becomes a polynomial that must be positive. With every monomial as an unknown
    of its own the system is linear, and Fourier-Motzkin elimination decides it. Equations are left out.

    >>> from symrel.algebra.expr.graph import exp
    >>> a, b = Sym("a"), Sym("b")
    >>> is_impossible([(a - b, 1), (b - 3, 1), (1 / a - 1, 1)]), is_impossible([(a - b, 1), (b - 3, 1)])
    (True, False)
    >>> is_impossible([(exp(-a) - 1, 1)]), is_impossible([(a - 1, 1), (b - a, 1), ((a - 1) / (b - 1), -1)])
    (True, True)
    """
    positives = []
    for expr, sign in signs:
        if not has_variables(expr):
            if sign_of(expr) not in (sign, None):
                return True
        elif sign:
            try:
                positives.append(sign * to_fraction(expr, MOST_TERMS))
            except TooLarge:
                continue
    polynomials = [_with_same_sign(value) for value in _with_bounds_built_in(positives)]
    polynomials = [polynomial for polynomial in polynomials if polynomial.terms <= MOST_TERMS]
    return _contradict(polynomials) or _contradict(_without_known_factors(polynomials))


def _without_known_factors(polynomials: list[Frac]) -> list[Frac]:
    """Where b - a > 0 follows from the irreducible ones, (t - a)(b - a) > 0 says t - a > 0."""
    factored = [(polynomial, polynomial.factors()[1] if polynomial else []) for polynomial in polynomials]
    irreducible = [polynomial for polynomial, factors in factored if len(factors) == 1]
    if not irreducible or len(irreducible) == len(polynomials):
        return []
    reduced = []
    for polynomial, factors in factored:
        for factor, _ in factors if len(factors) > 1 else ():
            for signed in (factor, -factor):
                if _contradict([*irreducible, -signed]):
                    polynomial /= signed
                    break
        reduced.append(polynomial)
    return reduced


def _contradict(polynomials: list[Frac]) -> bool:
    """Whether they are shown never to be all positive."""
    rows = [_row(polynomial) for polynomial in polynomials]
    monomials = list(dict.fromkeys(monomial for row in rows for monomial in row))
    rows += [{monomial: fmpq(1)} for monomial in monomials if monomial.sign() == 1]
    return _has_no_solution(rows, monomials)


def _with_bounds_built_in(positives: list[Frac]) -> list[Frac]:
    """What lies between 0 and a number h becomes h/(1 + u), where u is any positive number."""
    bounds: dict[Expr, fmpq] = {}
    for value in positives:
        for atom in value.atoms:
            bound = fmpq(1) if _is_below_one(atom) else _upper_bound(value, atom)
            if bound is not None:
                bounds[atom] = min(bound, bounds.get(atom, bound))
    changed = positives
    for position, (atom, bound) in enumerate(bounds.items()):
        bounded = bound / (1 + Frac.atom(Sym(f"slack {position}")))
        changed = [value.at(atom, bounded) for value in changed]
    # What was linear may not be so any longer, so both forms are kept.
    return [*positives, *changed] if bounds else positives


def _is_below_one(atom: Expr) -> bool:
    if isinstance(atom, Transform):
        return atom.order == 0 and to_fraction(atom.at).sign() == 1
    return isinstance(atom, Call) and atom.name == "exp" and to_fraction(atom.args[0]).sign() == -1


def _upper_bound(positive: Frac, atom: Expr) -> fmpq | None:
    """The h > 0, if the value is a multiple of h - atom and the atom is positive."""
    line = positive.univariate(atom)
    if line is None or line.degree() != 1 or Frac.atom(atom).sign() != 1:
        return None
    return -line[0] / line[1] if line[1] < 0 < line[0] else None


def _with_same_sign(value: Frac) -> Frac:
    """A polynomial that is positive wherever the value is, without the factors that cannot change that."""
    if not value:
        return value
    constant, factors = value.factors()
    result = Frac.of(1 if constant > 0 else -1)
    for factor, exponent in factors:
        if exponent % 2:
            result *= factor.sign() or factor
    return result


def _row(polynomial: Frac) -> Row:
    ring = polynomial.ring
    return {
        Frac(ring, ring.context.from_dict({exponents: 1}), ring.one): fmpq(coefficient)
        for exponents, coefficient in polynomial.num.terms()
    }


def _has_no_solution(rows: list[Row], unknowns: Sequence[Frac]) -> bool:
    """Each unknown goes in turn, by adding every row in which it rises to every row in which it falls.

    The system is impossible just when this leads to an empty row, which says 0 > 0.
    """
    for unknown in unknowns:
        rising = [row for row in rows if row.get(unknown, 0) > 0]
        falling = [row for row in rows if row.get(unknown, 0) < 0]
        rows = [row for row in rows if unknown not in row]
        if len(rising) * len(falling) <= MOST_ROWS:  # to drop rows can only lose a proof
            rows += [_without(unknown, first, second) for first, second in product(rising, falling)]
    return any(not row for row in rows)


def _without(unknown: Frac, rising: Row, falling: Row) -> Row:
    multiple = -rising[unknown] / falling[unknown]
    summed = {key: rising.get(key, 0) + multiple * falling.get(key, 0) for key in {**rising, **falling}}
    return {key: value for key, value in summed.items() if value}
