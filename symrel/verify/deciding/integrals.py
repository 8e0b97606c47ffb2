"""Exact tests of expressions with integrals that have no closed form."""

from collections.abc import Sequence

from symrel.algebra.analysis.inequalities import Sign
from symrel.algebra.analysis.integration import with_integrals_closed
from symrel.algebra.analysis.integration.relations import with_integrals_reduced
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.functions import is_transform
from symrel.algebra.expr.graph import INF, Call, Expr, exp
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.walk import rewrite
from symrel.laws import LAWS


def is_zero_with_integrals(difference: Expr, known: Sequence[Sign], budget: int) -> bool:
    """True is a proof. The cheaper ways are tried first."""
    if is_zero(difference, budget):
        return True
    difference = rewrite(with_integrals_closed(difference, known), _transform_as_integral)
    if is_zero(with_integrals_reduced(difference, known, by_relations=False), budget):
        return True
    # The first round can bring an integral out from inside another.
    for _ in range(2):
        difference = with_integrals_reduced(difference, known)
        if is_zero(difference, budget):
            return True
    return False


def _transform_as_integral(node: Expr) -> Expr:
    if not isinstance(node, Call) or not is_transform(node):
        return node
    order, damping, *parameters = node.args
    family = next((law for law in LAWS if law.transform_function == node.name), None)
    if family is None:
        return node
    x = fresh_variable()
    return integral(x**order * exp(-damping * x) * family(*parameters).pdf(x), x, 0, INF)
