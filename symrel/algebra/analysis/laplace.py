"""The Laplace transform of an exponential sum, and the final value of a transform."""

from math import factorial

from flint import fmpq

from symrel.algebra.analysis.asymptotics import limit_of
from symrel.algebra.analysis.stability import is_stable, routh_column
from symrel.algebra.exact.exponential_sums import is_exponential_polynomial
from symrel.algebra.exact.normal_form import normal_form
from symrel.algebra.expr.functions import is_transform
from symrel.algebra.expr.graph import (
    ZERO,
    Call,
    Expr,
    Inverse,
    Num,
    Pow,
    RootSum,
    S,
    T,
    Transform,
    exp,
    total,
)
from symrel.algebra.expr.walk import contains, mentions, substitute
from symrel.algebra.numeric.numbers import has_variables, sign_of
from symrel.algebra.rational.fraction import Frac, is_rational_in, to_fraction
from symrel.algebra.rational.radicals import reduce_radicals

MOST_CONDITION_TERMS = 24
PROBED_DECADES = (-9, -6, -3, 0, 3, 6)  # the powers of ten at which a denominator's sign is taken


def laplace_transform(expr: Expr) -> Expr | None:
    """In s, of a sum of terms c t^k e^(r t); None for any other function of t.

    The normal form gives the terms, and each has the transform c k!/(s - r)^(k + 1).

    >>> from symrel.algebra.expr.graph import call
    >>> from symrel.algebra.expr.printing import plain
    >>> plain(laplace_transform(T * exp(-2 * T))), plain(laplace_transform(call("sin", T)))
    ('1/(s + 2)^2', '1/(s^2 + 1)')
    """
    form = normal_form(expr)
    if form.denominator is not None:
        return None
    # A term with the exponent r t + c has a factor exp(c), which is not rational and so is kept apart.
    by_constant: dict[Frac, Frac] = {}
    for exponent, coefficient in form.numerator.items():
        if not is_exponential_polynomial(exponent, coefficient):
            return None
        constant = exponent.at(T, Frac.of(0))
        s_less_rate = Frac.atom(S) - exponent.derivative(T)
        for k, weight in enumerate(coefficient.coefficients(T)):
            term = weight * factorial(k) / s_less_rate ** (k + 1)
            by_constant[constant] = by_constant.get(constant, Frac.of(0)) + term
    return total(
        reduce_radicals(transform).to_expr() * exp(constant.to_expr())
        for constant, transform in by_constant.items()
    )


def has_explicit_poles(expr: Expr) -> bool:
    """Of a closed form: whether all its poles are explicit."""
    return not contains(expr, RootSum, Inverse)


def final_value(transform: Expr) -> Expr:
    """The limit of s F(s) at 0. By the final value theorem it is that of f(t), if `settles` says so.

    >>> from symrel.algebra.expr.printing import plain
    >>> plain(final_value(laplace_transform(3 - exp(-T))))
    '3'
    """
    return limit_of(S * transform, S, ZERO)


def settles(transform: Expr) -> bool | None:
    """Whether every pole but 0 lies in the left half plane; None if that cannot be told.

    A rational transform is judged by each irreducible factor of its denominator. Any other can
    only be found not to settle.

    >>> settles(1 / (S * (S + 1))), settles(1 / (S**2 + 1)), settles(1 / (S + exp(-S)))
    (True, False, None)
    """
    denominator = to_fraction(transform).denominator
    if not is_rational_in(transform, S):
        return False if _is_seen_to_change_sign(denominator) else None
    _, factors = denominator.factors()
    verdicts = [is_stable(factor) for factor, _ in factors if factor.degree(S) and factor != Frac.atom(S)]
    if False in verdicts:
        return False
    return None if None in verdicts else True


def _is_seen_to_change_sign(denominator: Frac) -> bool:
    """Along the positive axis, where the transform then has a pole."""
    expr = denominator.to_expr(factored=False)
    values = [substitute(expr, {S.name: Num(fmpq(10) ** decade)}) for decade in PROBED_DECADES]
    if any(has_variables(value) for value in values):
        return False
    signs = {sign_of(value) for value in values}
    return -1 in signs and 1 in signs


def conditions_to_settle(transform: Expr) -> list[Expr] | None:
    """What must be positive for the function to settle; None if that is not known, or too long to say.

    These are the entries of Routh's column whose sign depends on the symbols.

    >>> from symrel.algebra.expr.graph import Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> [plain(entry) for entry in conditions_to_settle(1 / (S**3 + S**2 + 2 * S + Sym("k")))]
    ['2 - k']
    """
    if not is_rational_in(transform, S):
        return None
    _, factors = to_fraction(transform).denominator.factors()
    conditions = []
    for factor, _ in factors:
        if not factor.degree(S) or factor == Frac.atom(S) or is_stable(factor):
            continue
        for entry in routh_column(factor):
            if entry.terms > MOST_CONDITION_TERMS:
                return None
            if sign_of(entry.to_expr()) != 1:
                conditions.append(entry.numerator if entry.denominator.sign() == 1 else entry)
    return list(dict.fromkeys(condition.to_expr() for condition in conditions))


def has_impulse(transform: Expr) -> bool:
    """Whether a transform is seen not to vanish as s grows along the imaginary axis.

    There a delay keeps its size, and the transform of a density tends to 0.

    >>> has_impulse(S / (S + 1)), has_impulse(exp(-S)), has_impulse(exp(-S) / (S + 1))
    (True, True, False)
    """
    lasting = to_fraction(transform)
    for atom in lasting.atoms:
        if atom is S or not mentions(atom, S):
            continue
        if isinstance(atom, Call) and atom.name == "exp" and _growth(to_fraction(atom.args[0])) == 1:
            continue
        is_falling_power = isinstance(atom, Pow) and _growth(to_fraction(atom.base)) < 0
        is_density = isinstance(atom, Transform) or is_transform(atom) or is_falling_power
        if not is_density or not lasting.denominator.at(atom, Frac.of(0)):
            return False
        lasting = lasting.at(atom, Frac.of(0))
    return bool(lasting) and _growth(lasting) >= 0


def _growth(value: Frac) -> int:
    return value.degree(S) - value.denominator.degree(S)
