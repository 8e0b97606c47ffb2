"""The antiderivatives of a power times an exponential, and of a rational function."""

from typing import NamedTuple

from symrel.algebra.analysis.integration.interval import Interval, is_polynomial_in, line_in, varying_atoms
from symrel.algebra.analysis.scales import sign_of_constant
from symrel.algebra.expr.graph import PI, Expr, Pow, Sym, call, exp, sqrt, total
from symrel.algebra.expr.walk import mentions
from symrel.algebra.rational.fraction import Frac, is_real, to_fraction
from symrel.algebra.rational.powers import by_degrees

_ZERO = Frac.of(0)


class Monomial(NamedTuple):
    """weight x^power, times whole powers of other functions of x."""

    weight: Frac
    power: Frac
    others: dict[Expr, int]


def monomials(value: Frac, x: Sym) -> list[Monomial] | None:
    """The terms of a fraction; None if it divides by a sum that depends on x."""
    atoms = varying_atoms(value, x)
    above, below = by_degrees(value.numerator, atoms), by_degrees(value.denominator, atoms)
    if len(below) > 1:
        return None
    [(degrees_below, divisor)] = below
    found = []
    for degrees, weight in above:
        power, others = _ZERO, {}
        for atom, up, down in zip(atoms, degrees, degrees_below, strict=True):
            if atom is x:
                power += up - down
            elif isinstance(atom, Pow) and atom.base is x and not mentions(atom.exponent, x):
                power += to_fraction(atom.exponent) * (up - down)
            elif up != down:
                others[atom] = up - down
        found.append(Monomial(weight / divisor, power, others))
    return found


def of_exponential_polynomial(polynomial: Frac, exponent: Frac, x: Sym) -> Expr | None:
    """Of p(x) exp(c + r x), by parts until nothing is left of p."""
    line = line_in(exponent, x)
    if line is None or not is_polynomial_in(polynomial, x):
        return None
    _, rate = line
    factor = _ZERO
    while polynomial:
        factor += polynomial / rate
        polynomial = -polynomial.derivative(x) / rate
    return factor.to_expr(factored=False) * exp(exponent.to_expr(factored=False))


def of_power_times_exponential(power: Frac, exponent: Frac, x: Sym) -> Expr | None:
    """Of x^power exp(exponent), where the exponent is one power of x or a quadratic."""
    terms = monomials(exponent, x)
    if terms is None or any(term.others for term in terms):
        return None
    degree = _natural_number(power)
    is_quadratic = exponent.degree(x) == 2 and is_polynomial_in(exponent, x)
    if degree is not None and is_quadratic and (found := _of_gaussian(degree, exponent, x)):
        return found
    weights: dict[Frac, Frac] = {}
    for term in terms:
        weights[term.power] = weights.get(term.power, _ZERO) + term.weight
    factor = exp(weights.pop(_ZERO, _ZERO).to_expr(factored=False))
    if len(weights) > 1 or (x.signed and degree is None):
        return None
    if not weights:
        raised = (power + 1).to_expr(factored=False)
        return factor * (x**raised / raised if power + 1 else call("log", x))
    [(inner_power, weight)] = weights.items()
    found = _by_incomplete_gamma(power, -weight, inner_power, x)
    return None if found is None else factor * found


def _natural_number(value: Frac) -> int | None:
    number = value.rational
    return int(number) if number is not None and number.q == 1 and number >= 0 else None


def _by_incomplete_gamma(power: Frac, rate: Frac, inner_power: Frac, x: Sym) -> Expr | None:
    """Of x^p exp(-c x^k). With u = c x^k it is that of u^(a - 1) e^-u, where a = (p + 1)/k."""
    shape = (power + 1) / inner_power
    if _natural_number(-shape) is not None:
        return None  # an exponential integral
    if not _natural_number(shape) and (x.signed or sign_of_constant(rate) != 1):
        return None
    if x.signed and not _natural_number(inner_power):
        return None
    a, c, k = (value.to_expr(factored=False) for value in (shape, rate, inner_power))
    return -call("upper_gamma", a, c * x**k) / (k * c**a)


def _of_gaussian(degree: int, exponent: Frac, x: Sym) -> Expr | None:
    """Of x^n exp(c + a x - b x^2). Completing the square gives n = 0, and the rest follow by parts."""
    constant, slope, curvature = exponent.coefficients(x)
    if sign_of_constant(curvature) != -1 or not is_real(slope.to_expr()):
        return None
    a, b = slope.to_expr(), (-curvature).to_expr()
    peak = exp(constant.to_expr() + a**2 / (4 * b))
    found = [-sqrt(PI / b) / 2 * peak * call("erfc", sqrt(b) * (x - a / (2 * b)))]
    for n in range(degree):
        lower = n * found[n - 1] if n else 0
        found.append((a * found[n] + lower - x**n * exp(exponent.to_expr())) / (2 * b))
    return found[degree]


def of_rational_function(value: Frac, x: Sym, interval: Interval) -> Expr | None:
    """By partial fractions, if the poles are real and lie outside the interval."""
    if varying_atoms(value, x) != [x]:
        return None
    terms = []
    for factor, multiplicity in value.denominator.factors()[1]:
        if not factor.degree(x):
            continue
        distance = positive_line(factor, x, interval)
        if distance is None:
            return None
        constant, slope = distance.coefficients(x)
        for order in range(multiplicity, 0, -1):
            if not value.denominator.degree(x):
                break
            weight = (value * distance**order).at(x, -constant / slope)
            value -= weight / distance**order
            base = distance.to_expr()
            in_distance = call("log", base) if order == 1 else base ** (1 - order) / (1 - order)
            terms.append((weight / slope).to_expr() * in_distance)
    terms += [weight.to_expr() * x ** (n + 1) / (n + 1) for n, weight in enumerate(value.coefficients(x))]
    return total(terms)


def positive_line(value: Frac, x: Sym, interval: Interval) -> Frac | None:
    """The value or its negative, if that is linear in x and positive inside the interval."""
    for candidate in (value, -value):
        line = line_in(candidate, x)
        image = None if line is None else interval.image(*line)
        if image is not None and image.is_positive:
            return candidate
    return None
