"""Rational functions on FLINT, and the expansion of expressions into them.

Whatever is not rational, such as g(x), is one more generator: an atom. No relation between atoms
is known here, so sqrt(2)^2 is not 2 until `radicals` makes it so.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_poly, fmpz, fmpz_mpoly

from symrel.algebra.expr.graph import (
    Add,
    Call,
    Curve,
    Expr,
    Infinity,
    Moment,
    Mul,
    Num,
    Part,
    Pow,
    Sym,
    Transform,
)
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import mentions, postorder
from symrel.algebra.rational.budget import check_budget, power_terms
from symrel.algebra.rational.layout import Layout
from symrel.algebra.rational.rings import Ring, factorization, ring_of
from symrel.errors import UndefinedError


class Frac:
    """A quotient of coprime integer polynomials, whose denominator leads with a plus.

    That form is unique, so equality is a comparison of terms. Operands from different rings move
    to a common one.

    >>> x = Frac.atom(Sym("x"))
    >>> 1 / (x - 1) - 2 / (x**2 - 1)
    Frac(1/(x + 1))
    """

    __slots__ = ("den", "num", "ring")

    def __init__(self, ring: Ring, num: fmpz_mpoly, den: fmpz_mpoly) -> None:
        """From polynomials that are known to be coprime; `reduced` takes any."""
        if den.leading_coefficient() < 0:
            num, den = -num, -den
        self.ring = ring
        self.num = num
        self.den = den

    @staticmethod
    def reduced(ring: Ring, num: fmpz_mpoly, den: fmpz_mpoly) -> Frac:
        if den.is_zero():
            raise UndefinedError("division by zero")
        common = den if den.is_one() else num.gcd(den)
        if common.is_one():
            return Frac(ring, num, den)
        return Frac(ring, num / common, den / common)

    @staticmethod
    def constant(ring: Ring, value: int | fmpq | fmpz) -> Frac:
        value = fmpq(value)
        return Frac(ring, ring.context.constant(value.p), ring.context.constant(value.q))

    @staticmethod
    def of(value: int | fmpq | fmpz) -> Frac:
        return Frac.constant(ring_of(()), value)

    @staticmethod
    def atom(atom: Expr) -> Frac:
        ring = ring_of([atom])
        return Frac(ring, ring.context.gen(0), ring.one)

    @staticmethod
    def from_univariate(polynomial: fmpq_poly, atom: Expr) -> Frac:
        ring = ring_of([atom])
        terms = {(degree,): value for degree, value in enumerate(polynomial.numer().coeffs()) if value}
        return Frac(ring, ring.context.from_dict(terms), ring.context.constant(polynomial.denom()))

    def moved(self, ring: Ring) -> Frac:
        """The same function in a ring that has all of this one's generators."""
        if ring is self.ring or ring.atoms == self.ring.atoms:
            return self
        if (value := self.rational) is not None:
            return Frac.constant(ring, value)
        new_positions = {position: ring.index[atom] for position, atom in enumerate(self.ring.atoms)}
        num = self.num.project_to_context(ring.context, new_positions)
        den = self.den.project_to_context(ring.context, new_positions)
        return Frac(ring, num, den)

    def _in_one_ring(self, other: Frac | int | fmpq) -> tuple[Frac, Frac]:
        if not isinstance(other, Frac):
            return self, Frac.constant(self.ring, other)
        if other.ring is self.ring:
            return self, other
        ring = ring_of(self.ring.atoms + other.ring.atoms)
        return self.moved(ring), other.moved(ring)

    def _polynomial(self, polynomial: fmpz_mpoly) -> Frac:
        return Frac(self.ring, polynomial, self.ring.one)

    def __add__(self, other: Frac | int | fmpq) -> Frac:
        """By Henrici's method: only a factor that the denominators share can cancel from the sum."""
        a, b = self._in_one_ring(other)
        if a.den == b.den:
            return Frac.reduced(a.ring, a.num + b.num, a.den)
        shared = a.den.gcd(b.den)
        only_in_a, only_in_b = a.den / shared, b.den / shared
        over_shared = Frac.reduced(a.ring, a.num * only_in_b + b.num * only_in_a, shared)
        return Frac(a.ring, over_shared.num, over_shared.den * only_in_a * only_in_b)

    def __mul__(self, other: Frac | int | fmpq) -> Frac:
        """Cancelling crosswise first keeps the gcds small."""
        a, b = self._in_one_ring(other)
        left = Frac.reduced(a.ring, a.num, b.den)
        right = Frac.reduced(a.ring, b.num, a.den)
        return Frac(a.ring, left.num * right.num, left.den * right.den)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Frac:
        return Frac(self.ring, -self.num, self.den)

    def __sub__(self, other: Frac | int | fmpq) -> Frac:
        return self + -other

    def __rsub__(self, other: int | fmpq) -> Frac:
        return -self + other

    def __truediv__(self, other: Frac | int | fmpq) -> Frac:
        a, b = self._in_one_ring(other)
        return a * b**-1

    def __rtruediv__(self, other: int | fmpq) -> Frac:
        return self**-1 * other

    def __pow__(self, exponent: int) -> Frac:
        if exponent >= 0:
            return Frac(self.ring, self.num**exponent, self.den**exponent)
        if not self:
            raise UndefinedError("division by zero")
        return Frac(self.ring, self.den**-exponent, self.num**-exponent)

    def __bool__(self) -> bool:
        return not self.num.is_zero()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Frac | int | fmpq):
            return NotImplemented
        a, b = self._in_one_ring(other)
        return a.num == b.num and a.den == b.den

    def __hash__(self) -> int:
        # The coefficients, unlike the exponents, are the same in every ring.
        return hash((*self.num.coeffs(), None, *self.den.coeffs()))

    def __repr__(self) -> str:
        return f"Frac({plain(self.to_expr())})"

    @property
    def terms(self) -> int:
        """How many terms there are, above and below the bar."""
        return len(self.num) + len(self.den)

    @property
    def rational(self) -> fmpq | None:
        """The value, if it is a number."""
        if self.num.is_constant() and self.den.is_constant():
            return fmpq(self.num.leading_coefficient(), self.den.leading_coefficient())
        return None

    @property
    def numerator(self) -> Frac:
        return self._polynomial(self.num)

    @property
    def denominator(self) -> Frac:
        return self._polynomial(self.den)

    @property
    def atoms(self) -> list[Expr]:
        """The generators that really occur."""
        degrees = zip(self.ring.atoms, self.num.degrees(), self.den.degrees(), strict=True)
        return [atom for atom, above, below in degrees if above > 0 or below > 0]

    def degree(self, atom: Expr) -> int:
        """The numerator's degree in `atom`; 0 for the zero function."""
        if atom not in self.ring.index:
            return 0
        return max(0, int(self.num.degrees()[self.ring.index[atom]]))

    def coefficients(self, atom: Expr) -> list[Frac]:
        """Of the powers of `atom`, the constant first. The denominator must be free of it.

        >>> x, y = Sym("x"), Sym("y")
        >>> to_fraction((x**2 + y) / y).coefficients(x)
        [Frac(1), Frac(0), Frac(1/y)]
        """
        if not self.degree(atom):
            return [self]
        position = self.ring.index[atom]
        generator = self.ring.context.gen(position)
        coefficients = []
        rest = self.num
        while not rest.is_zero():
            constant_term = rest.subs({position: 0})
            coefficients.append(Frac.reduced(self.ring, constant_term, self.den))
            rest = (rest - constant_term) / generator
        return coefficients

    def univariate(self, atom: Expr) -> fmpq_poly | None:
        """As a polynomial in `atom` with rational coefficients, if it is one."""
        if not self.den.is_constant() or any(other is not atom for other in self.atoms):
            return None
        coefficients = [0] * (self.degree(atom) + 1)
        for exponents, coefficient in self.num.terms():
            degree = sum(exponents)  # those of all other atoms are 0
            coefficients[degree] = coefficient
        return fmpq_poly(coefficients) / self.den.leading_coefficient()

    def derivative(self, atom: Expr) -> Frac:
        """The partial derivative, with the other generators held fixed."""
        if atom not in self.ring.index:
            return Frac.constant(self.ring, 0)
        position = self.ring.index[atom]
        above = self.num.derivative(position) * self.den - self.num * self.den.derivative(position)
        return Frac.reduced(self.ring, above, self.den**2)

    def at(self, atom: Expr, value: Frac) -> Frac:
        """With `value` for one generator; other generators that mention it stay as they are."""
        above = horner(self.numerator.coefficients(atom), value)
        below = horner(self.denominator.coefficients(atom), value)
        return above / below

    def factors(self) -> tuple[fmpq, list[tuple[Frac, int]]]:
        """The constant, and the irreducible factors with their exponents of either sign.

        >>> x = Frac.atom(Sym("x"))
        >>> (3 * x / (2 * x + 2) ** 2).factors()
        (3/4, [(Frac(x), 1), (Frac(x + 1), -2)])
        """
        constant_above, above = factorization(self.num)
        constant_below, below = factorization(self.den)
        factors = [(self._polynomial(factor), int(count)) for factor, count in above]
        factors += [(self._polynomial(factor), -int(count)) for factor, count in below]
        return fmpq(constant_above, constant_below), factors

    def sign(self) -> int | None:
        """The sign for all positive values of the symbols, where the coefficients show it.

        >>> x = Frac.atom(Sym("x"))
        >>> (-x / (x + 1)).sign(), (x - 1).sign()
        (-1, None)
        """
        if not self:
            return 0
        if not all(_is_positive(atom) for atom in self.atoms):
            return None
        above, below = _common_sign(self.num), _common_sign(self.den)
        if above is None or below is None:
            return None
        return above * below

    def to_expr(self, factored: bool = True) -> Expr:
        """As an expression; `factored` factors the numerator and denominator where that is shorter."""
        if (value := self.rational) is not None:
            return Num(value)
        layout = Layout(self.ring, self._polynomial)
        if self.den.is_constant() and (not factored or self._is_short_surd()):
            expr = layout.expanded(self.num, self.den.leading_coefficient())
        else:
            expr = layout.quotient(self.num, self.den, factored)
        # The node remembers this fraction, so that it is never expanded again. An atom needs no memory.
        if expr.args and expr not in self.ring.index:
            expr.fraction = self
        return expr

    def _is_short_surd(self) -> bool:
        """Whether it is like 1/2 + sqrt(5)/2, which reads best term by term."""
        return len(self.num) <= 2 and all(isinstance(atom, Pow) for atom in self.atoms)


def horner(coefficients: Sequence[Frac], value: Frac) -> Frac:
    """A polynomial at `value`, by Horner's rule. Its constant coefficient comes first."""
    result = coefficients[-1]
    for coefficient in reversed(coefficients[:-1]):
        result = result * value + coefficient
    return result


def _common_sign(polynomial: fmpz_mpoly) -> int | None:
    """The sign of all coefficients, if they have the same."""
    signs = {1 if coefficient > 0 else -1 for coefficient in polynomial.coeffs()}
    return signs.pop() if len(signs) == 1 else None


def _is_positive(atom: Expr) -> bool:
    """Whether an atom is known to be positive. An expression whose sign is known is also real."""

    def sign(expr: Expr) -> int | None:
        return to_fraction(expr).sign()

    match atom:
        case Sym():
            return not atom.signed
        case Moment() | Call(name="pi"):
            return True
        case Transform():
            return atom.order % 2 == 0 and sign(atom.at) == 1
        case Pow():
            return sign(atom.base) == 1 and is_real(atom.exponent)
        case Call(name="exp" | "erfc"):
            return is_real(atom.args[0])
        case Call(name="log"):
            return sign(atom.args[0] - 1) == 1
        case Call(name="Gamma" | "upper_gamma" | "erf" | "min" | "max"):
            return all(sign(arg) == 1 for arg in atom.args)
    return False


def is_real(expr: Expr) -> bool:
    """Whether it is known to be real.

    >>> x = Sym("x")
    >>> is_real((x - 1) ** 3), is_real((x - 1) ** x)
    (True, False)
    """
    return all(map(_is_real_atom, to_fraction(expr).atoms))


def _is_real_atom(atom: Expr) -> bool:
    match atom:
        case Sym() | Curve():
            return True
        case Call(name="log"):
            return to_fraction(atom.args[0]).sign() == 1
        case Call(name="sin" | "cos" | "sinh" | "cosh" | "erf" | "min" | "max"):
            return all(map(is_real, atom.args))
    return _is_positive(atom)


def to_fraction(expr: Expr, budget: int | None = None) -> Frac:
    return to_fractions([expr], budget)[0]


def to_fractions(exprs: Sequence[Expr], budget: int | None = None) -> list[Frac]:
    """Expand into one common ring. Raises `TooLarge` past `budget` terms.

    The leaves are converted first, so that the ring is known before any arithmetic. Then each node
    is worked out once, from the leaves up.

    >>> x, y = Sym("x"), Sym("y")
    >>> to_fractions([(x**2 - y**2) / (x + y), 1 / x + 1 / y])
    [Frac(x - y), Frac((x + y)/(x*y))]
    """
    operands_of = {node: _operands(node) for node in postorder(exprs, _operands)}
    leaves = {
        node: _leaf(node, budget)
        for node, operands in operands_of.items()
        if not operands and not isinstance(node, Num)
    }
    ring = ring_of(atom for leaf in leaves.values() for atom in leaf.ring.atoms)
    values = {node: leaf.moved(ring) for node, leaf in leaves.items()}
    for node, operands in operands_of.items():
        if isinstance(node, Num):
            values[node] = Frac.constant(ring, node.value)
        elif operands:
            values[node] = _combined(node, [values[operand] for operand in operands], budget)
    return [values[expr] for expr in exprs]


def _operands(node: Expr) -> Sequence[Expr]:
    """The children that rational arithmetic combines; none for a leaf or a generator."""
    if node.fraction is not None:
        return ()
    if isinstance(node, (Add, Mul)):
        return node.args
    if isinstance(node, Part):
        return (node.value,)
    if isinstance(node, Pow) and isinstance(node.exponent, Num) and node.exponent.value.q == 1:
        return (node.base,)
    return ()


def _leaf(node: Expr, budget: int | None) -> Frac:
    if node.fraction is not None:
        return node.fraction
    if isinstance(node, Infinity):
        raise UndefinedError("inf cannot stand where a finite value is needed")
    if not isinstance(node, Call | Pow | Transform):
        return Frac.atom(node)
    # One spelling of the arguments, so that g(a + b) and g(b + a) are one generator.
    canonical = node.rebuild([to_fraction(arg, budget).to_expr(factored=False) for arg in node.args])
    is_still_atom = type(canonical) is type(node) and not _operands(canonical)
    return Frac.atom(canonical) if is_still_atom else to_fraction(canonical, budget)


def _combined(node: Expr, operands: list[Frac], budget: int | None) -> Frac:
    """The value of a sum, a product, a whole power or a part, from those of its operands."""
    value, *others = operands
    if isinstance(node, Pow):
        exponent = node.exponent.integer
        # One term less, as a polynomial counts its denominator of 1.
        check_budget(budget, power_terms(value.terms - 1, abs(exponent)))
        return value**exponent
    for other in others:
        check_budget(budget, value.terms, other.terms)
        value = value + other if isinstance(node, Add) else value * other
    return value


def is_rational_in(expr: Expr, variable: Expr) -> bool:
    """Whether `variable` stands under no function or root. Nothing is expanded."""
    for node in postorder([expr], _operands):
        if _operands(node):
            continue
        atoms = [node] if node.fraction is None else node.fraction.atoms
        if any(atom is not variable and mentions(atom, variable) for atom in atoms):
            return False
    return True
