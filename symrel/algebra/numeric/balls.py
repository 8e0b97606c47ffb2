"""Expressions in ball arithmetic, at the working precision."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import prod
from typing import Any, NoReturn

from flint import acb, acb_poly, arb, ctx

from symrel.algebra.exact.closed_forms import closed_form, has_closed_form
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.functions import FUNCTIONS, is_transform
from symrel.algebra.expr.graph import (
    FREQUENCY,
    HALF,
    ONE,
    ROOT,
    Add,
    Call,
    Cases,
    Curve,
    Decimal,
    Expr,
    Inverse,
    Moment,
    Mul,
    Num,
    Part,
    Polynomial,
    Pow,
    RootSum,
    Sym,
    Transform,
    factors_of,
    terms_of,
)
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import postorder
from symrel.algebra.numeric.inversion import invert_numerically
from symrel.algebra.numeric.matrix_exponential import LinearOde
from symrel.algebra.numeric.quadrature import HORIZON, ExactBall
from symrel.algebra.numeric.roots import roots_given
from symrel.algebra.numeric.varying_ode import enclose_varying
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import InputError, UndefinedError

Known = dict[Expr, acb]  # the balls of variables

CHEAP_CLOSED_FORM = 10_000  # operations; one that costs no more is always worth having
GUARD_BITS_PER_DEGREE = 5  # a polynomial cancels near its roots, by some bits for each degree
FAR_TAIL_OF_ERFC = 1000

_INDETERMINATE = acb(arb.nan())


def ball(expr: Expr, known: Known | None = None) -> acb:
    """An enclosure of `expr`, given those of its variables. It is not finite if precision is short.

    Each node is evaluated once, from the leaves up, in the ball arithmetic of Johansson ("Arb:
    efficient arbitrary-precision midpoint-radius interval arithmetic", 2017). The radius is a
    bound, unless a transform has to be inverted numerically.

    >>> from symrel.algebra.expr.graph import call
    >>> x = Sym("x")
    >>> ball(call("sin", x) ** 2 + call("cos", x) ** 2, {x: acb(3)}).contains(1)
    True
    """
    known = known or {}
    values = dict(known)
    for node in postorder([expr], _operands):
        if node not in values:
            handler = _HANDLERS.get(type(node), _not_finite)
            values[node] = handler(node, [values[operand] for operand in _operands(node)], known)
    return values[expr]


def _operands(node: Expr) -> Sequence[Expr]:
    """The children that are evaluated first. Others hold a bound variable, or may have no value."""
    if isinstance(node, RootSum | Transient | VaryingTransient | Inverse | Integral):
        return ()
    return node.args[:1] if isinstance(node, Part | Cases) else node.args


def _number(node: Num, operands: list[acb], known: Known) -> acb:
    return acb(node.value)


def _sum(node: Add, terms: list[acb], known: Known) -> acb:
    return sum(terms[1:], start=terms[0])


def _product(node: Mul, factors: list[acb], known: Known) -> acb:
    return prod(factors[1:], start=factors[0])


def _power(node: Pow, operands: list[acb], known: Known) -> acb:
    base, exponent = operands
    if isinstance(node.exponent, Num) and node.exponent.integer is not None:
        return base**node.exponent.integer
    if node.exponent is HALF:
        return base.sqrt()
    return base**exponent


def _polynomial(node: Polynomial, operands: list[acb], known: Known) -> acb:
    return ball(node.spelt(), known)


def _part(node: Part, operands: list[acb], known: Known) -> acb:
    return operands[0]


def _call(node: Call, arguments: list[acb], known: Known) -> acb:
    if node.name == "erfc" and arguments[0].real > FAR_TAIL_OF_ERFC:
        return _far_erfc(arguments[0])
    if not is_transform(node):
        return FUNCTIONS[node.name].value(*arguments)
    if HORIZON in known:
        from symrel.algebra.numeric.integrals.transforms import law_on_the_line

        if (value := law_on_the_line(node, arguments[1], known, ball)) is not None:
            return value
    return _transform_of_law(node.name, tuple(map(ExactBall.of, arguments)), ctx.prec)


def _far_erfc(z: acb) -> acb:
    """Arb bounds the effect of the radius with 30 bits, which are too few for the exponent z^2."""
    return z.mid().erfc() - 2 / acb.pi().sqrt() * (-z * z).exp() * (z - z.mid())


@lru_cache(maxsize=1024)
def _transform_of_law(name: str, arguments: tuple[ExactBall, ...], precision: int) -> acb:
    return FUNCTIONS[name].value(*(argument.ball for argument in arguments))


def _cases(node: Cases, operands: list[acb], known: Known) -> acb:
    test = operands[0].real
    if test > 0:
        sign = 1
    elif test < 0:
        sign = -1
    elif test == 0 or is_zero(node.test):
        sign = 0
    else:
        return _INDETERMINATE
    return ball(node.branch(sign), known)


def _transient(node: Transient, operands: list[acb], known: Known) -> acb:
    ode = LinearOde(node, lambda entry: ball(entry, known).real)
    has_rational_entries = all(isinstance(entry, Num) for entry in node.args[1:])
    cost_of_closed_form = len(ode.rows) ** 3 / 3
    # The closed form is found once, and then serves every time.
    if has_rational_entries and cost_of_closed_form < max(CHEAP_CLOSED_FORM, ode.cost):
        return ball(closed_form(node), known)
    if not ode.rate.is_finite():
        return _INDETERMINATE
    return acb(ode.solve())


def _inverse(node: Inverse, operands: list[acb], known: Known) -> acb:
    if has_closed_form(node):
        return ball(closed_form(node), known)
    return acb(_inverted(node, ctx.prec))


@lru_cache(maxsize=1024)
def _inverted(node: Inverse, precision: int) -> arb:
    """`precision` is the working precision, and is passed only as a key for the cache."""
    return invert_numerically(node, ball)


def _integral(node: Integral, operands: list[acb], known: Known) -> acb:
    """Most commands meet none, so the methods are imported only here."""
    from symrel.algebra.numeric.integrals.enclosure import enclose_integral
    from symrel.algebra.numeric.integrals.transforms import integral_on_the_line

    is_on_the_line = HORIZON in known and known.keys() <= {HORIZON, FREQUENCY, ROOT}
    return (integral_on_the_line if is_on_the_line else enclose_integral)(node, known, ball)


def _root_sum(node: RootSum, operands: list[acb], known: Known) -> acb:
    parameters = {variable: value for variable, value in known.items() if variable is not ROOT}
    if not parameters:
        return _constant_root_sum(node)
    is_constant = parameters.keys().isdisjoint(postorder([node.polynomial]))
    roots = roots_of(node.polynomial) if is_constant else roots_given(node.polynomial, parameters, ball)
    if not roots:
        return _INDETERMINATE
    return sum((ball(node.body, {**known, ROOT: root}) for root in roots), acb(0))


def _constant_root_sum(node: RootSum) -> acb:
    """Factor by factor, so that those which are the same at every time come from the cache."""
    result = acb(0)
    for term in terms_of(node.body):
        values = term_at_roots(node.polynomial, term)
        if not values:
            return _INDETERMINATE
        result += sum(values)
    return result


def _symbol(node: Sym, operands: list[acb], known: Known) -> NoReturn:
    raise InputError(f"'{node.name}' has no value")


def _arbitrary_distribution(node: Transform | Moment | Curve, operands: list[acb], known: Known) -> NoReturn:
    raise InputError(f"the clock '{node.name}' has no particular law")


def _not_finite(node: Expr, operands: list[acb], known: Known) -> NoReturn:
    raise UndefinedError("inf cannot stand where a finite value is needed")


# Each gets the node, the balls of its `_operands`, and those of the variables.
_HANDLERS: dict[type[Expr], Callable[[Any, list[acb], Known], acb]] = {
    Num: _number,
    Decimal: _number,
    Add: _sum,
    Mul: _product,
    Pow: _power,
    Polynomial: _polynomial,
    Part: _part,
    Call: _call,
    Cases: _cases,
    Transient: _transient,
    Inverse: _inverse,
    RootSum: _root_sum,
    Integral: _integral,
    Sym: _symbol,
    Transform: _arbitrary_distribution,
    Moment: _arbitrary_distribution,
    Curve: _arbitrary_distribution,
    VaryingTransient: lambda node, operands, known: enclose_varying(node, known, ball),
}


def roots_of(polynomial: Expr) -> list[acb]:
    """Of a polynomial in `ROOT`, in a fixed order; empty if the precision is too short to part them."""
    return _factor_at_roots(polynomial, ROOT, ctx.prec)


def term_at_roots(polynomial: Expr, term: Expr) -> list[acb]:
    """A product in `ROOT` at each of `roots_of` the polynomial.

    >>> [value.contains(6) for value in term_at_roots(ROOT**2 - 2, 3 * ROOT**2)]
    [True, True]
    """
    by_factor = [_factor_at_roots(polynomial, factor, ctx.prec) for factor in factors_of(term)]
    return [prod(factors) for factors in zip(*by_factor, strict=True)]


@lru_cache(maxsize=256)
def _factor_at_roots(polynomial: Expr, factor: Expr, precision: int) -> list[acb]:
    guarded_precision = precision + GUARD_BITS_PER_DEGREE * to_fraction(polynomial).degree(ROOT)
    if factor is ROOT:
        with ctx.workprec(guarded_precision):
            return roots_given(polynomial, {}, ball)
    roots = _factor_at_roots(polynomial, ROOT, precision)
    base, exponent = factor.args if isinstance(factor, Pow) else (factor, ONE)
    rational_polynomial = to_fraction(base).univariate(ROOT) if isinstance(base, Add) else None
    if rational_polynomial is not None and isinstance(exponent, Num) and exponent.integer is not None:
        with ctx.workprec(guarded_precision):
            base_at = acb_poly(rational_polynomial)
            return [base_at(root) ** exponent.integer for root in roots]
    return [ball(factor, {ROOT: root}) for root in roots]
