"""Rates that may hold t, the time since the start."""

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import PI, ZERO, Cases, Expr, T, is_infinite
from symrel.algebra.expr.walk import mentions, rewrite, substitute
from symrel.algebra.numeric.numbers import has_variables, sign_of
from symrel.errors import InputError, located
from symrel.evaluation import quantities
from symrel.evaluation.constants import Constants
from symrel.evaluation.in_time import WithTime
from symrel.evaluation.resolver import Resolver
from symrel.models.formula import Formula


def value_in_time(formula: Formula, constants: Constants) -> Expr:
    """As `Constants.finite`, but that it may hold `T`."""
    if "t" not in constants.document.names_behind(formula.expr):
        return constants.finite(formula)
    value = Resolver(constants, WithTime()).result(formula).value
    with located(formula.location):
        if is_infinite(value) or not mentions(value, T):
            return constants.checked_finite(value)
    return ZERO if is_zero(value) else rewrite(value, _with_later_piece_at_break)


def _with_later_piece_at_break(node: Expr) -> Expr:
    """A rate at one instant changes no chance. With the later one, derivatives are from the right."""
    if not isinstance(node, Cases) or not mentions(node.test, T):
        return node
    direction = sign_of(derivative(node.test, T))
    return Cases(node.test, node.branch(-1), node.branch(direction), node.branch(1)) if direction else node


def rate(formula: Formula, what: str, constants: Constants) -> Expr:
    """The value of a rate, which is checked to be one at all times. `what` names it in an error."""
    if "t" not in constants.document.names_behind(formula.expr):
        return quantities.nonnegative(formula, what, constants)
    value = value_in_time(formula, constants)
    fault = "is negative" if sign_of(value) == -1 else None
    if not fault and mentions(value, T) and not has_variables(substitute(value, {"t": PI})):
        from symrel.evaluation.rate_faults import fault_of  # most models have no such rate

        with located(formula.location):
            fault = fault_of(value)
    if fault:
        raise InputError(f"{what} {fault}: {formula.text}", formula.location)
    return value
