"""The relations among Gamma, the error functions and the incomplete gamma function.

See the NIST Digital Library of Mathematical Functions, 5.4.6, 5.5.1, 5.5.3, 7.4.2, 8.4.6 and 8.8.2.
"""

from math import prod

from symrel.algebra.expr.graph import HALF, PI, ZERO, Call, Expr, call, exp, sqrt
from symrel.algebra.rational.fraction import Frac, to_fraction
from symrel.algebra.rational.powers import whole_part
from symrel.algebra.rational.radicals import square_root

MOST_GAMMA_STEPS = 100  # Gamma(x + n) brings out a polynomial of degree n

_ONE = Frac.of(1)


def reduced_gamma(argument: Frac) -> Frac:
    """By Gamma(x + 1) = x Gamma(x), so that arguments a whole number apart share one generator.

    >>> from symrel.algebra.expr.graph import Sym
    >>> x = Frac.atom(Sym("x"))
    >>> reduced_gamma(x + 2) == x * (x + 1) * reduced_gamma(x), reduced_gamma(Frac.of(3) / 2)
    (True, Frac(sqrt(pi)/2))
    """
    steps = _steps(argument)
    x = argument - steps
    if not x:
        return to_fraction(call("Gamma", argument.to_expr()))  # a factorial, or a pole
    if x == HALF.value:
        generator = square_root(Frac.atom(PI))
    else:
        generator = Frac.atom(Call("Gamma", x.to_expr(factored=False)))
    if steps >= 0:
        return generator * prod((x + k for k in range(steps)), start=_ONE)
    return generator / prod((x + k for k in range(steps, 0)), start=_ONE)


def reflections(value: Frac) -> dict[Expr, Expr]:
    """Of Gamma(y) and Gamma(1 - y) one is kept. For generators that are the other, the reflection formula."""
    found: dict[Expr, Expr] = {}
    for atom in value.atoms:
        if isinstance(atom, Call) and atom.name == "Gamma":
            y = to_fraction(atom.args[0])
            is_greater = y.num.leading_coefficient() < 0 if y.rational is None else y.rational > HALF.value
            if is_greater:
                # The whole part stays out of the sine, since the form does not know that exp(i pi) = -1.
                whole = whole_part(1 - y)
                x = (1 - y - whole).to_expr(factored=False)
                found[atom] = (-1) ** abs(whole) * PI / (call("sin", PI * x) * call("Gamma", x + whole))
    return found


def _steps(shape: Frac) -> int:
    steps = whole_part(shape)
    return steps if abs(steps) <= MOST_GAMMA_STEPS else 0


def reduced_erfc(argument: Frac) -> Frac:
    """By erfc(-x) = 2 - erfc(x), so that arguments of opposite signs share one generator."""
    if argument.num.leading_coefficient() < 0:
        return 2 - reduced_erfc(-argument)
    return Frac.atom(Call("erfc", argument.to_expr(factored=False))) if argument else _ONE


def reduced_upper_gamma(shape: Frac, x: Expr) -> Expr | None:
    """In terms of the shape that is a whole number away and nearest above 0; None if it has that shape.

    A whole shape then leaves only exponentials, and half of an odd one leaves erfc.

    >>> from symrel.algebra.expr.graph import T
    >>> from symrel.algebra.expr.printing import plain
    >>> plain(reduced_upper_gamma(Frac.of(2), T))
    'exp(-t) + t*exp(-t)'
    """
    steps = _steps(shape)
    lowest = (shape - steps).to_expr(factored=False)
    if x is ZERO and shape.sign() == 1:
        return call("Gamma", shape.to_expr(factored=False))
    if x is ZERO or (not steps and lowest is not HALF):
        return None
    value = sqrt(PI) * call("erfc", sqrt(x)) if lowest is HALF else Call("upper_gamma", lowest, x)
    for a in (lowest + k for k in range(steps)):
        value = a * value + x**a * exp(-x)
    for a in (lowest - k for k in range(1, 1 - steps)):
        value = (value - x**a * exp(-x)) / a
    return value
