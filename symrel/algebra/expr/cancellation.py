"""Whether a closed form is fit for floating point, or the integral that it came from is better."""

from collections.abc import Sequence

from symrel.algebra.expr.graph import ONE, ZERO, Add, Call, Cases, Expr, Mul, Part, Pow, call, factors_of
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.expr.walk import postorder, replace, symbols_of


def may_cancel(value: Expr) -> bool:
    """Whether it subtracts outside the arguments of its functions.

    A number has no fault, since it is worked out exactly. Nor has the complement of one function, such as
    1 - exp(u) or Gamma(a) - upper_gamma(a, x), which exported code computes directly.

    >>> from symrel.algebra.expr.graph import Sym, T, exp
    >>> a = Sym("a")
    >>> may_cancel((1 - exp(-a * T)) / a), may_cancel((exp(-T) - exp(-a * T)) / (a - 1))
    (False, True)
    """
    sums = [node for node in postorder([value], _arithmetic_operands) if isinstance(node, Add)]
    return any(_subtracts(node) and not _is_complement(node) and symbols_of(node) for node in sums)


def _arithmetic_operands(node: Expr) -> Sequence[Expr]:
    if isinstance(node, Cases):
        return node.branches
    if isinstance(node, Pow | Part):
        return node.args[:1]
    return node.args if isinstance(node, Add | Mul) else ()


def _subtracts(node: Add) -> bool:
    return len({split_sign(term)[0] for term in node.args}) > 1


def _is_complement(node: Add) -> bool:
    falling = [
        factor
        for term in node.args
        for factor in factors_of(term)
        if isinstance(factor, Call) and factor.name in ("exp", "erfc", "upper_gamma") and symbols_of(factor)
    ]
    if len(node.args) != 2 or len(falling) != 1:
        return False
    [function] = falling
    whole = call("Gamma", function.args[0]) if function.name == "upper_gamma" else ONE
    return replace(node, function, whole) is ZERO
