"""A function of time that is composed of pieces, as one formula for each interval."""

from collections.abc import Iterable

from symrel.algebra.analysis.inequalities import Sign, is_impossible
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import ONE, Bound, Cases, Expr, T
from symrel.algebra.expr.walk import contains, mentions, postorder, rewrite

MOST_BREAKS = 6  # in no known order, these give 2^6 formulas


def piece_by_piece(function: Expr, known: Iterable[Sign] = ()) -> Expr:
    """With the cases in t outermost, if they are few, and each belongs to the later side of its break.

    >>> from symrel.algebra.expr.graph import ZERO
    >>> from symrel.algebra.expr.printing import plain
    >>> plain(piece_by_piece(Cases(T - 1, ONE, T, T) * Cases(T - 2, T, ZERO, ZERO)))
    'cases(t - 1, t, cases(t - 2, t^2, 0, 0), cases(t - 2, t^2, 0, 0))'
    """
    switches = [node for node in postorder([function]) if isinstance(node, Cases) and mentions(node.test, T)]
    tests = list(dict.fromkeys(node.test for node in switches))
    if len(tests) > MOST_BREAKS or not all(map(_is_at_a_fixed_time, switches)):
        return function
    return _split(function, tests, tuple(known))


def _is_at_a_fixed_time(switch: Cases) -> bool:
    is_fixed = not contains(switch.test, Bound) and derivative(switch.test, T) is ONE
    return is_fixed and switch.branch(0) is switch.branch(1)


def _split(function: Expr, tests: list[Expr], known: tuple[Sign, ...]) -> Expr:
    if not tests:
        return function
    # The earliest break first, as far as their order is known.
    test = next(
        (test for test in tests if all(is_impossible([*known, (test, -1), (other, 1)]) for other in tests)),
        tests[0],
    )
    others = [other for other in tests if other is not test]
    sides = [
        _split(_on_side(function, test, sign), others, (*known, (test, sign)))
        for sign in (-1, 1)
        if not is_impossible([*known, (test, sign)])
    ]
    before, after = sides[0], sides[-1]
    return before if before is after else Cases(test, before, after, after)


def _on_side(function: Expr, test: Expr, sign: int) -> Expr:
    return rewrite(
        function, lambda node: node.branch(sign) if isinstance(node, Cases) and node.test is test else node
    )
