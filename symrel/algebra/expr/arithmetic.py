"""The base class of all nodes, and numbers, sums, products and powers with the rules that fold them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, Self, TypeAlias
from weakref import WeakValueDictionary

from flint import fmpq, fmpz

from symrel import limits
from symrel.errors import LimitError, UndefinedError

SMALL_PRIME_BITS = 16  # looking for larger prime factors of a long number can take arbitrarily long
DIGITS_PER_BIT = fmpq(3, 10)  # log10(2), rounded down

_interned: WeakValueDictionary[tuple[Any, ...], Any] = WeakValueDictionary()


class Expr:
    """An immutable node. Its class, `data` and `args` are all that tells it from another."""

    __slots__ = ("__weakref__", "args", "data", "fraction")
    args: tuple[Expr, ...]
    data: Any  # whatever is not an expression, such as a name; subclasses name its fields
    fraction: Any  # the rational function that this node was made from, if any

    @classmethod
    def intern(cls, data: Any, args: tuple[Expr, ...] = ()) -> Self:
        """The one node of this class with this data and these arguments.

        This is hash-consing with a weak table, so a node that nobody holds is freed (Filliâtre and
        Conchon, "Type-safe modular hash-consing", 2006).

        >>> Add(Num(1), Num(2)) is Add(Num(1), Num(2))
        True
        """
        key = (cls, data, args)
        node = _interned.get(key)
        if node is None:
            node = _interned[key] = object.__new__(cls)
            node.data = data
            node.args = args
            node.fraction = None
        return node

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        """This node with other arguments, folded where they allow it."""
        return self.intern(self.data, tuple(args))

    @property
    def is_plainly_positive(self) -> bool:
        """Whether it is built of positive numbers and parameters alone."""
        return isinstance(self, Add | Mul | Pow) and all(
            arg.is_plainly_positive for arg in (self.args[:1] if isinstance(self, Pow) else self.args)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return self.intern, (self.data, self.args)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.data!r}, {len(self.args)} arguments)"

    def __add__(self, other: Operand) -> Expr:
        return add(self, other)

    def __radd__(self, other: Operand) -> Expr:
        return add(other, self)

    def __sub__(self, other: Operand) -> Expr:
        return add(self, -as_expr(other))

    def __rsub__(self, other: Operand) -> Expr:
        return add(other, -self)

    def __mul__(self, other: Operand) -> Expr:
        return mul(self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return mul(other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return mul(self, power(other, -1))

    def __rtruediv__(self, other: Operand) -> Expr:
        return mul(other, power(self, -1))

    def __pow__(self, other: Operand) -> Expr:
        return power(self, other)

    def __neg__(self) -> Expr:
        return mul(-1, self)


Operand: TypeAlias = Expr | int | fmpq | fmpz


class Num(Expr):
    """An exact rational number."""

    __slots__ = ("value",)
    value: fmpq

    def __new__(cls, value: int | fmpq | fmpz) -> Self:
        value = fmpq(value)
        return cls.intern((value.p, value.q))

    @classmethod
    def intern(cls, data: Any, args: tuple[Expr, ...] = ()) -> Self:
        node = super().intern(data)
        if not hasattr(node, "value"):
            node.value = fmpq(data[0], data[1])
        return node

    @property
    def is_plainly_positive(self) -> bool:
        return self.value > 0

    @property
    def integer(self) -> int | None:
        """The value, if it is a whole number."""
        return int(self.value.p) if self.value.q == 1 else None


class Infinity(Expr):
    """Plus infinity. Its one node is `INF`."""

    __slots__ = ()


class Add(Expr):
    __slots__ = ()

    def __new__(cls, *terms: Expr) -> Self:
        return cls.intern(None, terms)

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        return add(*args)


class Mul(Expr):
    """A product. Once folded, it has at most one number, which comes first."""

    __slots__ = ()

    def __new__(cls, *factors: Expr) -> Self:
        return cls.intern(None, factors)

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        return mul(*args)


class Pow(Expr):
    """A power. Division has the exponent -1 and a square root the exponent 1/2."""

    __slots__ = ()

    def __new__(cls, base: Expr, exponent: Expr) -> Self:
        return cls.intern(None, (base, exponent))

    base = property(lambda self: self.args[0])
    exponent = property(lambda self: self.args[1])

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        return power(*args)


ZERO = Num(0)
ONE = Num(1)
MINUS_ONE = Num(-1)
HALF = Num(fmpq(1, 2))
INF = Infinity.intern(None)
UNDEFINED = Pow(ZERO, MINUS_ONE)  # for a branch of cases that has no value


def as_expr(value: Operand) -> Expr:
    return value if isinstance(value, Expr) else Num(value)


def is_infinite(expr: Expr) -> bool:
    """Whether it is `INF`, a multiple of it, or a sum with such a term."""
    if isinstance(expr, Add):
        return any(map(is_infinite, expr.args))
    return expr is INF or (isinstance(expr, Mul) and INF in expr.args)


def terms_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if isinstance(expr, Add) else (expr,)


def factors_of(expr: Expr) -> tuple[Expr, ...]:
    return expr.args if isinstance(expr, Mul) else (expr,)


def from_terms(terms: Sequence[Expr]) -> Expr:
    """The sum of any number of terms as they stand. Nothing is folded."""
    if len(terms) > 1:
        return Add(*terms)
    return terms[0] if terms else ZERO


def from_factors(factors: Sequence[Expr]) -> Expr:
    """The product of any number of factors as they stand. Nothing is folded."""
    if len(factors) > 1:
        return Mul(*factors)
    return factors[0] if factors else ONE


def split_coefficient(term: Expr) -> tuple[fmpq, Expr]:
    """A term as its rational coefficient and the rest."""
    if isinstance(term, Num):
        return term.value, ONE
    if isinstance(term, Mul) and isinstance(term.args[0], Num):
        return term.args[0].value, from_factors(term.args[1:])
    return ONE.value, term


def _with_coefficient(coefficient: fmpq, rest: Expr) -> Expr:
    if rest is ONE:
        return Num(coefficient)
    return rest if coefficient == 1 else Mul(Num(coefficient), *factors_of(rest))


def add(*operands: Operand) -> Expr:
    """The sum, with like terms collected in the order in which they first appear.

    Infinite terms swallow the finite ones.

    >>> from symrel.algebra.expr.graph import S, T
    >>> add(T, 1, S, 2 * T, -1) is Add(3 * T, S)
    True
    """
    coefficients: dict[Expr, fmpq] = {}
    infinite_terms: dict[Expr, None] = {}  # an ordered set
    for operand in operands:
        for term in terms_of(as_expr(operand)):
            if is_infinite(term):
                infinite_terms[term] = None
                continue
            coefficient, rest = split_coefficient(term)
            coefficients[rest] = coefficients[rest] + coefficient if rest in coefficients else coefficient
    if infinite_terms:
        if any(-term in infinite_terms for term in infinite_terms):
            raise UndefinedError("inf - inf has no value")
        return from_terms(list(infinite_terms))
    return from_terms([_with_coefficient(value, rest) for rest, value in coefficients.items() if value])


def total(terms: Iterable[Operand]) -> Expr:
    return add(*terms)


def mul(*operands: Operand) -> Expr:
    """The product: its coefficient, one square root of a number, and then one power of each base.

    Bases keep the order in which they first appear. Nothing is multiplied out.

    >>> from symrel.algebra.expr.graph import S, T
    >>> mul(T, sqrt(2), S, sqrt(6), T, 1 / S) is Mul(Num(2), sqrt(3), T**2)
    True
    """
    coefficient = ONE.value
    radicands: list[fmpq] = []
    exponents: dict[Expr, fmpq] = {}
    for operand in operands:
        for factor in factors_of(as_expr(operand)):
            if isinstance(factor, Num):
                coefficient *= factor.value
            elif not isinstance(factor, Pow) or not isinstance(factor.exponent, Num):
                exponents[factor] = exponents.get(factor, 0) + ONE.value
            elif factor.exponent is HALF and isinstance(factor.base, Num) and factor.base.value > 0:
                radicands.append(factor.base.value)
            else:
                exponents[factor.base] = exponents.get(factor.base, 0) + factor.exponent.value

    if INF in exponents:
        if not coefficient:
            raise UndefinedError("0 * inf has no value")
        coefficient = fmpq(1 if coefficient > 0 else -1)
    if not coefficient:
        return ZERO

    factors = [base if count == 1 else power(base, count) for base, count in exponents.items() if count]
    if radicands:
        factors.insert(0, _joint_root(radicands))
    for factor in factors:
        # A collected power can come out as a number or a product, as sqrt(a*b)^2 does.
        if isinstance(factor, (Num, Mul)):
            return mul(coefficient, *factors)
    return _with_coefficient(coefficient, from_factors(factors))


def _joint_root(radicands: list[fmpq]) -> Expr:
    """The product of the square roots. A lone root stays as it is, which ends the recursion of `mul`."""
    if len(radicands) == 1:
        return Pow(Num(radicands[0]), HALF)
    return sqrt(mul(*radicands))


def power(base_operand: Operand, exponent_operand: Operand) -> Expr:
    """The power. Only a whole exponent goes into a product or a power, as that holds for any sign.

    >>> from symrel.algebra.expr.graph import T
    >>> power(2 * sqrt(T), 2) is 4 * T, sqrt(T**2) is T
    (True, False)
    """
    base, exponent = as_expr(base_operand), as_expr(exponent_operand)
    if not isinstance(exponent, Num):
        is_fixed = base is ONE or (base is ZERO and exponent.is_plainly_positive)
        return base if is_fixed else Pow(base, exponent)
    value = exponent.value
    if abs(value) > limits.EXPONENT:
        raise LimitError(f"an exponent is above the limit of {limits.EXPONENT:,}")
    if value == 0:
        return ONE
    if isinstance(base, Num):
        return _number_power(base.value, value)
    if value == 1:
        return base
    if is_infinite(base) and value < 0:
        return ZERO
    if base is INF:
        return INF
    if value.q == 1 and isinstance(base, Mul):
        return mul(*(power(factor, value) for factor in base.args))
    if value.q == 1 and isinstance(base, Pow):
        return power(base.base, base.exponent * value)
    return Pow(base, Num(value))


def sqrt(argument: Operand) -> Expr:
    return power(argument, HALF)


def _number_power(base: fmpq, exponent: fmpq) -> Expr:
    if base == 0:
        if exponent < 0:
            raise UndefinedError("division by zero")
        return ZERO
    if abs(exponent) > 1 and base.height_bits() * abs(exponent) * DIGITS_PER_BIT > limits.NUMBER_DIGITS:
        raise LimitError(f"a power has more digits than the limit of {limits.NUMBER_DIGITS:,}")
    if exponent.q == 1 or base == 1:
        return Num(base ** int(exponent.p))
    if base > 0 and exponent.q == 2:
        return _surd(base, exponent)
    if base > 0 and exponent.q <= limits.EXPONENT:
        degree = int(exponent.q)
        root = fmpq(base.p.root(degree), base.q.root(degree))  # rounded down, so it may not be one
        if root**degree == base:
            return Num(root ** int(exponent.p))
    return Pow(Num(base), Num(exponent))


def _surd(base: fmpq, exponent: fmpq) -> Expr:
    """(p/q)^(n + 1/2) as (p/q)^n sqrt(p q)/q, with the squares in p q taken out of the root.

    >>> _surd(fmpq(8, 3), fmpq(1, 2)) is Mul(Num(fmpq(2, 3)), Pow(Num(6), HALF))
    True
    """
    outside = base ** int(exponent.floor()) / base.q
    inside = fmpz(1)
    for prime, count in small_factors(base.p * base.q):
        outside *= prime ** (count // 2)
        inside *= prime ** (count % 2)
    root = ONE if inside == 1 else Pow(Num(inside), HALF)
    return _with_coefficient(outside, root)


def small_factors(number: fmpz) -> list[tuple[fmpz, int]]:
    """The factors that are cheap to find, with their multiplicities. The last may be composite."""
    factors = []
    for factor, count in number.factor_smooth(SMALL_PRIME_BITS):
        if factor.is_square():
            factors.append((factor.isqrt(), 2 * int(count)))
        else:
            factors.append((factor, int(count)))
    return factors
