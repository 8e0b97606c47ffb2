"""Power series of sums over roots, which hold even where the roots meet or reach a pole of the body."""

from collections.abc import Iterator
from itertools import count

from symrel.algebra.analysis.poles import regular_value
from symrel.algebra.exact.normal_form import normal_form
from symrel.algebra.exact.root_sums import sum_over_roots
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import ROOT, ZERO, Expr, RootSum, Sym, exp, total
from symrel.algebra.expr.walk import mentions, rewrite, symbols_of
from symrel.algebra.rational.dense import modulo
from symrel.algebra.rational.fraction import Frac, is_rational_in, to_fraction
from symrel.errors import UndefinedError

_REMAINDER = "remainder of series "


def with_root_sums_expanded(expr: Expr, symbol: Sym, length: int) -> Expr:
    """With a series in the small `symbol` for each sum over roots that move with it.

    Each series stops after `length` terms, and a new symbol stands for its bounded remainder.

    Let P be the monic polynomial. The body is a sum of terms w(r) F(r), with w rational. At the
    roots, w equals q/P', where q is w P' modulo P. The sum of r^j F(r)/P'(r) is the integral of
    z^j F(z)/P(z) around all the roots, and so has a power series however they meet. That series is
    taken under the integral, and each term is then a sum of residues.

    The roots of r^2 - x meet at 0. The sum of exp(r) over them is 2 cosh(sqrt(x)):

    >>> x = Sym("x")
    >>> series = to_fraction(with_root_sums_expanded(RootSum(ROOT**2 - x, exp(ROOT)), x, 3))
    >>> series.coefficients(x)[:3]
    [Frac(2), Frac(1), Frac(1/12)]
    """
    remainders = (Sym(f"{_REMAINDER}{number}", signed=True) for number in count())
    integrals: dict[tuple[Frac, Expr], Expr] = {}

    def expanded(node: Expr) -> Expr:
        if not isinstance(node, RootSum) or not mentions(node.polynomial, symbol):
            return node
        polynomial = to_fraction(node.polynomial)
        monic = polynomial / polynomial.coefficients(ROOT)[-1]
        terms = []
        for weight, function in _weighted_functions(node.body):
            coordinates = modulo(weight * monic.derivative(ROOT), monic, ROOT).coefficients(ROOT)
            for power, coordinate in enumerate(coordinates):
                key = monic, ROOT**power * function
                if coordinate and key not in integrals:
                    series = _series_of_integral(*key, symbol, length)
                    integrals[key] = series + next(remainders) * symbol**length
                if coordinate:
                    terms.append(coordinate.to_expr(factored=False) * integrals[key])
        return total(terms)

    return rewrite(expr, expanded)


def has_remainder(expr: Expr) -> bool:
    """Whether it depends on terms beyond the end of a series."""
    return any(name.startswith(_REMAINDER) for name in symbols_of(expr))


def _weighted_functions(body: Expr) -> Iterator[tuple[Frac, Expr]]:
    """The body as pairs of a weight that is rational in the root, and a function of the root."""
    form = normal_form(body)
    if form.denominator is not None:
        raise UndefinedError("a sum over roots has no series here")
    for exponent, coefficient in form.numerator.items():
        terms = [(coefficient, exp(exponent.to_expr(factored=False)))]
        for atom in coefficient.atoms:
            if atom is ROOT or not mentions(atom, ROOT):
                continue
            if coefficient.denominator.degree(atom):
                raise UndefinedError("a sum over roots has no series here")
            terms = [
                (part, function * atom**power)
                for weight, function in terms
                for power, part in enumerate(weight.coefficients(atom))
                if part
            ]
        yield from terms


def _series_of_integral(monic: Frac, function: Expr, symbol: Sym, length: int) -> Expr:
    """The first terms of the integral of function/monic around the roots, divided by 2 pi i."""
    if not is_rational_in(monic.to_expr(factored=False), symbol):
        raise UndefinedError("a sum over roots has no series here")
    origin = Frac.of(0)
    monic.at(symbol, origin)  # which has no value if a root goes to infinity
    reciprocal = 1 / monic
    reciprocals, functions = [], []  # the Taylor coefficients of each
    for order in range(1, length + 1):
        reciprocals.append(reciprocal.at(symbol, origin))
        functions.append(regular_value(function, symbol, ZERO))
        reciprocal, function = reciprocal.derivative(symbol) / order, derivative(function, symbol) / order
    return total(
        _residues(reciprocals[i], functions[j]) * symbol ** (i + j)
        for i in range(length)
        for j in range(length - i)
        if functions[j] is not ZERO
    )


def _residues(weight: Frac, function: Expr) -> Expr:
    """The sum of the residues of weight * function at the poles of the weight.

    At the roots of a square-free f, h/f^(m + 1) has the residues of (h/f')'/(m f^m), by parts.
    """
    residues = []
    for factor, multiplicity in weight.denominator.factors()[1]:
        if not factor.degree(ROOT):
            continue
        slope = factor.derivative(ROOT).to_expr(factored=False)
        body = (weight * factor**multiplicity).to_expr() * function / slope
        for step in range(1, multiplicity):
            body = derivative(body, ROOT) / (step * slope)
        residues.append(sum_over_roots(factor, body))
    return total(residues)
