"""Whether the roots of a polynomial lie in the left half plane, so that their exponentials decay."""

from collections.abc import Iterator

from flint import ctx

from symrel.algebra.expr.graph import HALF, Expr, Pow, S
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.numeric.roots import isolated_roots
from symrel.algebra.rational.fraction import Frac, is_real, to_fraction

MOST_ROUTH_DEGREE = 8  # above this, a polynomial with rational coefficients is judged by its roots
ROOT_BITS = 256


def has_negative_real_part(value: Frac) -> bool:
    """True is a proof. u + v sqrt(d) has one for either sign of d, if u < 0 and u^2 > v^2 d.

    >>> from symrel.algebra.expr.graph import Sym, sqrt
    >>> a, b = Sym("a"), Sym("b")
    >>> has_negative_real_part(to_fraction(sqrt(a**2 - b) - a)), has_negative_real_part(to_fraction(b - a))
    (True, False)
    """
    if value.sign() is not None:
        return value.sign() == -1
    for root in value.atoms:
        if not isinstance(root, Pow) or root.exponent is not HALF or not is_real(root.base):
            continue
        if value.degree(root) == 1 and not value.denominator.degree(root):
            u, v = value.coefficients(root)
            norm = u * u - v * v * to_fraction(root.base)
            if is_real(v.to_expr()) and u.sign() == -1 and norm.sign() == 1:
                return True
    return False


def is_stable(polynomial: Frac, variable: Expr = S) -> bool | None:
    """Whether all its roots lie in the open left half plane."""
    rational = polynomial.univariate(variable)
    if rational is not None and rational.degree() > MOST_ROUTH_DEGREE:
        with ctx.workprec(ROOT_BITS):
            return all(root.real < 0 for root in isolated_roots(rational))
    return _passes_routh_test(polynomial, variable)


def _passes_routh_test(polynomial: Frac, variable: Expr = S) -> bool | None:
    """The Routh-Hurwitz criterion: stable just when the first column of Routh's array keeps one sign.

    None if a sign depends on the symbols.

    >>> s = Frac.atom(S)
    >>> _passes_routh_test(s**3 + s**2 + 2 * s + 1), _passes_routh_test(s**3 + s**2 + 2 * s + 3)
    (True, False)
    """
    for entry in routh_column(polynomial, variable):
        sign = sign_of(entry.to_expr(factored=False))
        if sign != 1:
            return None if sign is None else False
    return True


def routh_column(polynomial: Frac, variable: Expr = S) -> Iterator[Frac]:
    """The first column of Routh's array, over its top entry, up to the first 0.

    The first two rows take the coefficients in turn, from the highest. Each further row is the one
    two above, less the multiple of the one just above that cancels its first entry.
    """
    highest_first = list(reversed(polynomial.coefficients(variable)))
    upper = [entry for position, entry in enumerate(highest_first) if position % 2 == 0]
    lower = [entry for position, entry in enumerate(highest_first) if position % 2 == 1]
    while lower:
        yield lower[0] / highest_first[0]
        if not lower[0]:
            return
        multiple = upper[0] / lower[0]
        padded = [*lower, Frac.of(0)]
        next_row = [upper[column] - multiple * padded[column] for column in range(1, len(upper))]
        upper, lower = lower, next_row
