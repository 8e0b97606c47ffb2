"""Exact tests of whether two expressions are equal."""

from collections.abc import Sequence
from contextlib import suppress

from flint import ctx

from symrel.algebra.analysis.inequalities import Sign
from symrel.algebra.analysis.laplace import laplace_transform
from symrel.algebra.exact.closed_forms import transient_transform
from symrel.algebra.exact.normal_form import is_zero, normal_form
from symrel.algebra.expr.functions import is_transform
from symrel.algebra.expr.graph import (
    FREQUENCY,
    INF,
    MINUS_ONE,
    ONE,
    ZERO,
    Call,
    Expr,
    Inverse,
    Num,
    Part,
    Pow,
    S,
    Sym,
    T,
    exp,
    is_infinite,
    terms_of,
    total,
)
from symrel.algebra.expr.integrals import Integral, fresh_variable, integral
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, mentions, postorder, replace, rewrite
from symrel.algebra.numeric.balls import ball
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.numeric.values import Value
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import SymrelError
from symrel.laws import LAWS

# Budgets, in terms.
PROOF_BUDGET = 3_000_000
SHORTCUT_BUDGET = 100_000
CANCELLATION_BUDGET = 20_000

EXCESS_WORKING_BITS = 1000
EXCESS_KNOWN_BITS = 30  # enough for the digits that are shown of it


def is_identity(derived: Expr, claimed: Expr, known: Sequence[Sign] = ()) -> bool:
    """Whether the two are proved equal for all values of their symbols. False is no refutation.

    Their difference is brought to the normal form, a quotient of exponential sums with rational
    coefficients, and that must be 0. It raises `TooLarge` if the form exceeds the budget.
    The `known` signs place the ends of integrals.

    >>> a = Sym("a")
    >>> is_identity((1 - exp(-a * T)) * (1 + exp(-a * T)), 1 - exp(-2 * a * T))
    True
    >>> is_identity(1 / (1 + a), 1 - a)
    False

    A solution in time may have no closed form, while its Laplace transform is at hand. Then the
    transform of the difference is tested, which is 0 only if the difference is.

    >>> is_identity(Inverse(1 / (FREQUENCY + a), T), exp(-a * T))
    True
    """
    if is_infinite(derived) or is_infinite(claimed):
        return _are_the_same_infinity(derived, claimed)
    difference = derived - claimed
    if isinstance(difference, Num):
        return difference is ZERO
    if _is_zero_for_any_divisor(difference):
        return True
    transform = _transformed(difference)
    if transform is not None:
        difference = transform
    if is_zero(difference, PROOF_BUDGET):
        return True
    difference = rewrite(difference, _transform_as_integral)
    if contains(difference, VaryingTransient):
        from symrel.algebra.analysis.varying_forms import with_integrals_written_out

        difference = with_integrals_written_out(difference)
    if not contains(difference, Integral):
        return False
    from symrel.algebra.analysis.integration.relations import is_zero_with_integrals

    return is_zero_with_integrals(difference, known, PROOF_BUDGET)


def _transform_as_integral(node: Expr) -> Expr:
    if not isinstance(node, Call) or not is_transform(node):
        return node
    order, damping, *parameters = node.args
    family = next((law for law in LAWS if law.transform_function == node.name), None)
    if family is None:
        return node
    x = fresh_variable()
    return integral(x**order * exp(-damping * x) * family(*parameters).pdf(x), x, 0, INF)


def _are_the_same_infinity(derived: Expr, claimed: Expr) -> bool:
    """Whether they are written alike, or are multiples of infinity with one sign."""
    if not (is_infinite(derived) and is_infinite(claimed)):
        return False
    left, right = replace(derived, INF, ONE), replace(claimed, INF, ONE)
    if left is right:
        return True
    return sign_of(left / right) == 1 and len(terms_of(derived)) == len(terms_of(claimed)) == 1


def _is_zero_for_any_divisor(difference: Expr) -> bool:
    """Both sides are often over one long denominator, which then need not be multiplied out."""
    divisors = {
        node.base
        for node in postorder([difference])
        if isinstance(node, Pow) and node.exponent is MINUS_ONE and isinstance(node.base, Part)
    }
    nested = {node for divisor in divisors for node in postorder([divisor]) if node is not divisor}
    outermost = divisors - nested
    if len(outermost) != 1 or contains(difference, Transient, Inverse):
        return False
    with suppress(TooLarge):
        return is_zero(replace(difference, outermost.pop(), Sym("divisor", signed=True)), SHORTCUT_BUDGET)
    return False


def _transformed(difference: Expr) -> Expr | None:
    """The Laplace transform of the numerator, if that is linear in solutions that have one at hand."""
    solutions = [node for node in postorder([difference]) if isinstance(node, Transient | Inverse)]
    if not solutions or mentions(difference, S) or any(solution.time is not T for solution in solutions):
        return None
    rest = to_fraction(difference, PROOF_BUDGET).numerator
    terms = []
    for solution in solutions:
        weight = rest.derivative(solution)
        if any(mentions(atom, T) for atom in weight.atoms):
            return None
        rest = rest.coefficients(solution)[0]
        transform = _transform_of(solution)
        terms.append(weight.to_expr(factored=False) * transform)
    explicit = laplace_transform(rest.to_expr(factored=False))
    return None if explicit is None else total([*terms, explicit])


def _transform_of(solution: Transient | Inverse) -> Expr:
    if isinstance(solution, Transient):
        return transient_transform(solution, S)
    return replace(solution.transform, FREQUENCY, S)


def tiny_excess(derived: Expr, claimed: Expr) -> Value | None:
    """By how much one number exceeds the other, if that is certainly not 0.

    A difference that is too small for a comparison of digits shows once the equal terms have
    cancelled exactly.

    >>> tiny_excess(exp(ONE), exp(ONE) + exp(Num(-1000))).text(3)
    '5.08e-435'
    """
    with suppress(TooLarge, SymrelError), ctx.workprec(EXCESS_WORKING_BITS):
        difference = claimed - derived
        if contains(difference, Inverse):
            return None
        excess = ball(normal_form(difference, CANCELLATION_BUDGET).to_expr(factored=False)).real
        if excess.rel_accuracy_bits() > EXCESS_KNOWN_BITS and not excess.contains(0):
            return Value(excess)
    return None
