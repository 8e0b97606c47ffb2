"""The real zeros of a polynomial, or of a sum of two exponentials, in closed form.

Each function returns None where it has no method, and an empty list where there is no zero.
"""

from flint import ctx

from symrel.algebra.exact.normal_form import normal_form
from symrel.algebra.expr.graph import Expr, Num, Sym, call, exp, total
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import symbols_of
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.numeric.values import Value
from symrel.algebra.rational.fraction import Frac, to_fraction
from symrel.algebra.rational.radicals import IMAGINARY, square_root
from symrel.errors import InputError
from symrel.tasks.solving.problem import BITS_PER_DIGIT, Solution, closed_form_solution

Terms = dict[Frac, Frac]  # the sum of weight*exp(exponent), as the weight of each exponent

_BUDGET = 20_000  # terms of the normal form
_GUARD_BITS = 100


class EqualThroughout(InputError):
    """The solutions are no single points."""


def real_zeros(difference: Expr, name: str, digits: int) -> list[Solution] | None:
    """The values of `name` at which the difference of two sides is 0.

    The numerator of its normal form is a sum of exponentials with rational weights. That can be
    solved if the unknown stands only in the weights, or only in the exponents of two terms.

    >>> x = Sym("x")
    >>> [zero.exact for zero in real_zeros(1 / (1 + x) - Num(1) / 4, "x", 15)]
    ['3']
    >>> real_zeros(exp(-x) - x, "x", 15) is None
    True
    """
    terms = normal_form(difference, _BUDGET).numerator
    if not terms:
        raise EqualThroughout(f"the two sides are equal for every value of {name}")
    atoms = [atom for exponent, weight in terms.items() for atom in (*exponent.atoms, *weight.atoms)]
    unknown = next((atom for atom in atoms if isinstance(atom, Sym) and atom.name == name), None)
    if any(name in symbols_of(atom) for atom in atoms if atom is not unknown):
        return None  # it stands inside a function, as in log(x)
    if unknown is None:
        return []
    if not any(unknown in exponent.atoms for exponent in terms):
        return polynomial_zeros(_as_polynomial(terms), unknown, digits)
    if len(terms) == 2 and not any(unknown in weight.atoms for weight in terms.values()):
        return two_exponentials_zeros(terms, unknown, digits)
    return None


def _as_polynomial(terms: Terms) -> Frac:
    """A polynomial with the same zeros, where no exponent has the unknown."""
    if len(terms) == 1:
        [weight] = terms.values()
        return weight.numerator
    summands = (weight.to_expr() * exp(exponent.to_expr()) for exponent, weight in terms.items())
    return to_fraction(total(summands)).numerator


def two_exponentials_zeros(terms: Terms, unknown: Sym, digits: int) -> list[Solution] | None:
    """a*exp(p) + b*exp(q) is 0 where p - q = log(-b/a), which is solved if p - q is real and linear.

    >>> x = Sym("x")
    >>> [zero] = two_exponentials_zeros(normal_form(2 * exp(-3 * x) - exp(-x)).numerator, x, 15)
    >>> zero.exact
    'log(2)/2'
    """
    (p, a), (q, b) = terms.items()
    exponent = p - q
    ratio = (-b / a).to_expr()
    is_linear = exponent.degree(unknown) == 1 and not exponent.denominator.degree(unknown)
    if not is_linear or IMAGINARY in exponent.atoms:
        return None
    constant, slope = exponent.coefficients(unknown)
    if sign_of(ratio) == -1:
        return []
    root = (call("log", ratio) - constant.to_expr()) / slope.to_expr()
    return [closed_form_solution(root, digits)]


def polynomial_zeros(polynomial: Frac, unknown: Sym, digits: int) -> list[Solution] | None:
    """The zeros of each irreducible factor: by formula up to degree 2, and above that in balls.

    A factor of a higher degree must have rational coefficients, so that Arb can isolate its roots.

    >>> x = Sym("x")
    >>> zeros = polynomial_zeros(to_fraction((2 * x - 1) * (x**2 + 1) * (x**3 - 2)), x, 15)
    >>> sorted((zero.value.text(6), zero.exact) for zero in zeros)
    [('0.5', '1/2'), ('1.25992', 'a root of x^3 - 2')]
    """
    solutions = []
    _, factors = polynomial.factors()
    for factor, _multiplicity in factors:
        coefficients = factor.coefficients(unknown)
        degree = len(coefficients) - 1
        if degree <= 2:
            solutions += [closed_form_solution(root, digits) for root in _roots_by_formula(coefficients)]
            continue
        isolated = _isolated_zeros(factor, unknown, digits)
        if isolated is None:
            return None
        solutions += isolated
    return solutions


def _roots_by_formula(coefficients: list[Frac]) -> list[Expr]:
    """The constant coefficient comes first. Roots are left out only if they are certainly not real."""
    match coefficients:
        case [constant, slope]:
            return [(-constant / slope).to_expr()]
        case [c, b, a]:
            discriminant = b * b - 4 * a * c
            if sign_of(discriminant.to_expr()) == -1:
                return []
            root = square_root(discriminant, either_sign=True)
            return [((sign * root - b) / (2 * a)).to_expr() for sign in (1, -1)]
    return []


def _isolated_zeros(factor: Frac, unknown: Sym, digits: int) -> list[Solution] | None:
    polynomial = factor.univariate(unknown)
    if polynomial is None:
        return None
    with ctx.workprec(BITS_PER_DIGIT * digits + _GUARD_BITS):
        real_roots = [root.real for root, _ in polynomial.complex_roots() if root.imag.is_zero()]
    description = f"a root of {plain(factor.to_expr(factored=False))}"
    return [Solution(description, Value(root), Num(root.mid().fmpq())) for root in real_roots]
