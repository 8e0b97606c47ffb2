"""Which results rest on the condition under which a typed law has a finite mean."""

from symrel.algebra.expr.graph import INF, Cases, Expr, Inverse, is_infinite
from symrel.algebra.expr.walk import contains, postorder, substitute, symbols_of
from symrel.errors import SymrelError
from symrel.evaluation.result import Result
from symrel.evaluation.ties import solved_for_last


def may_rest_on_mean(result: Result, gap: Expr, is_one_total: bool) -> bool:
    """Whether a solver may have used a mean that is finite only while `gap` is positive.

    An explicit function of time needs no mean. A total that needs one grows with it, so it has a pole
    where the gap closes, unless its own cases say what it is there.
    """
    conditions = result.conditions
    if conditions.has_limit or is_infinite(result.value) or contains(result.value, Inverse):
        return True
    if not conditions.long_runs:
        return False
    return not (is_one_total and _has_own_cases(result.value) and _has_value_on_border(result.value, gap))


def _has_own_cases(value: Expr) -> bool:
    return any(isinstance(node, Cases) and INF in node.branches for node in postorder([value]))


def _has_value_on_border(value: Expr, gap: Expr) -> bool:
    border = solved_for_last(gap, sorted(symbols_of(gap)))
    if border is None:
        return False
    try:
        substitute(value, {border.name: border.value})
    except SymrelError:
        return False
    return True
