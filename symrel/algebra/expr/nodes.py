"""The nodes beyond arithmetic and calls: variables, transforms, cases and named parts."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Self

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpz_mpoly, fmpz_mpoly_ctx

from symrel.algebra.expr.arithmetic import INF, ONE, ZERO, Expr, Num, is_infinite, mul, power, total


class Decimal(Num):
    """A number as it was typed with a point or an exponent; `unit` is one in its last place."""

    __slots__ = ()

    def __new__(cls, value: fmpq, text: str, unit: fmpq) -> Self:
        return cls.intern((value.p, value.q, text, unit.p, unit.q))

    text = property(lambda self: self.data[2])
    unit = property(lambda self: fmpq(self.data[3], self.data[4]))


class Sym(Expr):
    """A variable. It is taken to be positive unless it is `signed`."""

    __slots__ = ()

    def __new__(cls, name: str, signed: bool = False) -> Self:
        return cls.intern((name, signed))

    name = property(lambda self: self.data[0])
    signed = property(lambda self: self.data[1])

    @property
    def is_plainly_positive(self) -> bool:
        return not self.signed and self not in (T, S, Z)


class Bound(Expr):
    """The variable that a `RootSum`, an `Inverse` or an `Integral` binds."""

    __slots__ = ()

    def __new__(cls, name: str) -> Self:
        return cls.intern(name)

    name = property(lambda self: self.data)


class Ref(Expr):
    """A name as typed and not yet looked up: `name[selector]'(args)`.

    The selector of `level[g]` is a formula, which `level` holds as read.
    """

    __slots__ = ()

    def __new__(
        cls,
        name: str,
        args: Sequence[Expr] = (),
        selector: Sequence[str] = (),
        primes: int = 0,
        level: Expr | None = None,
    ) -> Self:
        return cls.intern((name, tuple(selector), primes, level), tuple(args))

    name = property(lambda self: self.data[0])
    selector = property(lambda self: self.data[1])
    primes = property(lambda self: self.data[2])
    level = property(lambda self: self.data[3])


class Terms:
    """A FLINT polynomial that can be hashed, so that it can be the data of a node."""

    def __init__(self, polynomial: fmpz_mpoly) -> None:
        self.polynomial = polynomial

    def __hash__(self) -> int:
        return hash((len(self.polynomial), self.polynomial.leading_coefficient()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Terms) and self.polynomial == other.polynomial


class Polynomial(Expr):
    """A sum of so many terms in the symbols `args` that it is kept in FLINT and not as nodes."""

    __slots__ = ()

    polynomial = property(lambda self: self.data.polynomial)

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        numbers = [arg.value for arg in args if isinstance(arg, Num)]
        if len(numbers) == len(args):
            over_rationals = fmpq_mpoly(self.polynomial, fmpq_mpoly_ctx.get(("x", len(args)), "lex"))
            return Num(over_rationals(*numbers))

        powers_of_args = [cache(partial(power, arg)) for arg in args]
        terms = []
        for exponents, coefficient in self.polynomial.terms():
            pairs = zip(powers_of_args, exponents, strict=True)
            factors = [raised_to(exponent) for raised_to, exponent in pairs if exponent]
            terms.append(mul(coefficient, *factors))
        return total(terms)

    def spelt(self) -> Expr:
        """As an ordinary sum."""
        return self.rebuild(self.args)

    def text(self, names: Sequence[str]) -> str:
        """As FLINT prints it, with * and ^, and with `names` for the symbols."""
        # FLINT prints placeholders, so that a name can be any text.
        placeholders = tuple(f"<{position}>" for position in range(len(names)))
        context = fmpz_mpoly_ctx.get(placeholders, "lex")
        same_positions = {position: position for position in range(len(names))}
        text = str(self.polynomial.project_to_context(context, same_positions))
        for placeholder, name in zip(placeholders, names, strict=True):
            text = text.replace(placeholder, name)
        return text


class Transform(Expr):
    """A derivative of the Laplace-Stieltjes transform of an arbitrary distribution."""

    __slots__ = ()

    def __new__(cls, name: str, order: int, at: Expr) -> Self:
        return cls.intern((name, order), (at,))

    name = property(lambda self: self.data[0])
    order = property(lambda self: self.data[1])
    at = property(lambda self: self.args[0])

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        """At 0, the derivative of order k is (-1)^k times the moment of order k."""
        if args[0] is not ZERO:
            return super().rebuild(args)
        if self.order == 0:
            return ONE
        return (-1) ** self.order * Moment(self.name, self.order)


class Moment(Expr):
    """A moment of an arbitrary distribution; order 1 is its mean."""

    __slots__ = ()

    def __new__(cls, name: str, order: int = 1) -> Self:
        return cls.intern((name, order))

    name = property(lambda self: self.data[0])
    order = property(lambda self: self.data[1])


class Curve(Expr):
    """The `cdf`, `survival` or `pdf` of an arbitrary distribution, at a time that is not negative."""

    __slots__ = ()

    def __new__(cls, name: str, kind: str, at: Expr) -> Self:
        return cls.intern((name, kind), (at,))

    name = property(lambda self: self.data[0])
    kind = property(lambda self: self.data[1])
    at = property(lambda self: self.args[0])

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        """Such a time is positive and finite."""
        [at] = args
        if self.kind == "pdf" or at not in (ZERO, INF):
            return super().rebuild(args)
        return ONE if (self.kind == "cdf") == (at is INF) else ZERO


class RootSum(Expr):
    """The sum of `body` over the roots of a square-free `polynomial`, both written in `ROOT`."""

    __slots__ = ()

    def __new__(cls, polynomial: Expr, body: Expr) -> Self:
        return cls.intern(None, (polynomial, body))

    polynomial = property(lambda self: self.args[0])
    body = property(lambda self: self.args[1])

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        _, body = args
        return ZERO if body is ZERO else super().rebuild(args)


class Inverse(Expr):
    """The inverse Laplace transform of `transform`, written in `FREQUENCY`, at `time`.

    `spreads` has the mean and then the variance of each distribution in the transform. They tell
    numeric inversion how fast the function can oscillate.
    """

    __slots__ = ()

    def __new__(cls, transform: Expr, time: Expr, *spreads: Expr) -> Self:
        return cls.intern(None, (transform, time, *spreads))

    transform = property(lambda self: self.args[0])
    time = property(lambda self: self.args[1])
    spreads = property(lambda self: self.args[2:])

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        transform = args[0]
        return ZERO if transform is ZERO else super().rebuild(args)


class Cases(Expr):
    """One of three expressions, as `test` is negative, zero or positive."""

    __slots__ = ()

    def __new__(cls, test: Expr, negative: Expr, zero: Expr, positive: Expr) -> Self:
        return cls.intern(None, (test, negative, zero, positive))

    test = property(lambda self: self.args[0])
    branches = property(lambda self: self.args[1:])

    def branch(self, sign: int) -> Expr:
        """The one that holds where the test has the sign -1, 0 or 1."""
        return self.branches[sign + 1]


@dataclass(frozen=True)
class Name:
    """How to write a derived quantity. Subscripts are text, so they may be users' state names."""

    base: str
    sub: tuple[str, ...] = ()
    sup: tuple[str, ...] = ()  # set in round brackets, as the k of p_ij^(k)
    accent: str = ""  # "bar" or "star"
    primes: int = 0
    variant: int = 0  # tells apart quantities that would have the same name


class Label(Expr):
    """A quantity that is only shown, such as the left side of an equation."""

    __slots__ = ()

    def __new__(cls, name: Name, *args: Expr) -> Self:
        return cls.intern(name, args)

    name = property(lambda self: self.data)


class Part(Expr):
    """A named part: it has the value `value`, and prints as its name with the `shown` arguments."""

    __slots__ = ()

    def __new__(cls, name: Name, value: Expr, *shown: Expr) -> Self:
        return cls.intern(name, (value, *shown))

    name = property(lambda self: self.data)
    value = property(lambda self: self.args[0])
    shown = property(lambda self: self.args[1:])

    def rebuild(self, args: Sequence[Expr]) -> Expr:
        return named(self.name, *args)


T = Sym("t")  # time
S = Sym("s")  # the variable of Laplace transforms
Z = Sym("z")  # the variable of generating functions
ROOT = Bound("r")
FREQUENCY = Bound("s")
SCRATCH = Name("w")  # parts with this name are numbered, or written out, when they are shown


def named(name: Name, value: Expr, *shown: Expr) -> Expr:
    """A `Part`, unless the value is a leaf or infinite. So no name hides a zero from folding."""
    if not value.args or is_infinite(value):
        return value
    return Part(name, value, *shown)
