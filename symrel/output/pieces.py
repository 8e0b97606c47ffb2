"""A function of time in pieces, as one list of intervals and not as a sum of case distinctions."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cmp_to_key
from typing import NamedTuple

from symrel.algebra.analysis.singularities import has_bound_variable
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.exact.presentation import TIDYING_BUDGET, tidy
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, UNDEFINED, ZERO, Cases, Expr, Part, T
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.walk import contains, mentions, postorder, replace, rewrite
from symrel.algebra.numeric.numbers import has_variables, sign_of
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.canonical import canonical
from symrel.errors import SymrelError, UndefinedError
from symrel.evaluation.derivation import Derivation
from symrel.evaluation.result import Sign

MOST_TESTS = 60


class Piece(NamedTuple):
    """`value` holds from `start` to `end`. If they are equal, it holds at that one time."""

    value: Expr
    start: Expr
    end: Expr
    has_start: bool = False
    has_end: bool = False

    def condition(self, show: Callable[[Expr], str], at_most: str = "<=", at_least: str = ">=") -> str:
        time = show(T)
        if self.start is self.end:
            return f"{time} = {show(self.start)}"
        if self.end is INF:
            return f"{time} {at_least if self.has_start else '>'} {show(self.start)}"
        lower, upper = (at_most if is_closed else "<" for is_closed in (self.has_start, self.has_end))
        return f"{show(self.start)} {lower} {time} {upper} {show(self.end)}"


class _Break(NamedTuple):
    """The time at which a test changes its sign, and the sign that it has afterwards."""

    time: Expr
    later_sign: int


class _NoOrder(Exception):
    """The breaks have no order that is known."""


def pieces_in_time(expr: Expr, signs: Iterable[Sign] = ()) -> list[Piece] | None:
    """From 0 on. None unless it has breaks at fixed times, whose order is known or follows from `signs`.

    >>> from symrel.algebra.expr.printing import plain
    >>> ramps = Cases(T - 1, ZERO, ZERO, T - 1) - Cases(T - 3, ZERO, ZERO, T - 3)
    >>> [(plain(piece.value), piece.condition(plain)) for piece in pieces_in_time(ramps)]
    [('0', '0 <= t < 1'), ('t - 1', '1 <= t < 3'), ('2', 't >= 3')]
    """
    known = {canonical(difference): sign for difference, sign in signs}

    def compare(first: Expr, second: Expr) -> int:
        difference = canonical(first - second)
        for sign in (sign_of(difference), known.get(difference)):
            if sign is not None:
                return sign
        if (opposite := known.get(canonical(-difference))) is None:
            raise _NoOrder
        return -opposite

    nodes = postorder([expr], _outside_integrals)
    tests = {node.test for node in nodes if isinstance(node, Cases) and mentions(node.test, T)}
    if not 0 < len(tests) <= MOST_TESTS:
        return None
    with suppress(_NoOrder, SymrelError):
        return _joined(_cut(expr, {test: _break_of(test) for test in tests}, compare))
    return None


def in_order(derivation: Derivation) -> Expr:
    """Its result. One in pieces becomes a chain: cases(t - a, first, ..., cases(t - b, second, ...))."""
    if not contains(derivation.result, Cases):
        return derivation.result
    result = rewrite(derivation.result, _without_settled_test)
    pieces = pieces_in_time(result, derivation.conditions.signs)
    if pieces is None:
        return result
    chain = pieces[-1].value
    for position in reversed(range(1, len(pieces))):
        earlier, later = pieces[position - 1 : position + 1]
        if later.start is later.end:
            chain = Cases(T - later.start, earlier.value, *chain.args[2:])
        else:
            at_break = later if later.has_start else earlier
            chain = Cases(T - later.start, earlier.value, at_break.value, chain)
    return chain


def _without_settled_test(node: Expr) -> Expr:
    """Such as that of t - (t - 2). A test with a symbol stays, since that may be 0."""
    if not isinstance(node, Cases) or contains(node.test, Cases):
        return node
    test = canonical(node.test)
    if has_variables(test) or has_bound_variable(test):
        return node
    sign = sign_of(test)
    return node if sign is None else node.branch(sign)


def pieces_of(chain: Expr) -> list[Piece] | None:
    """The rows of a chain from `in_order`. Rows that are read from the top hold for any chain of that shape.

    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.algebra.expr.graph import S, Z
    >>> [piece.condition(plain) for piece in pieces_of(Cases(T - 1, T, T, Cases(T - 3, S, Z, ZERO)))]
    ['0 <= t <= 1', '1 < t < 3', 't = 3', 't > 3']
    """
    pieces: list[Piece] = []
    start: Expr = ZERO
    has_start = True
    while isinstance(chain, Cases) and mentions(chain.test, T) and not mentions(end := _end(chain.test), T):
        before, at_end, chain = chain.branches
        following = chain.branch(-1) if isinstance(chain, Cases) and at_end is not chain else chain
        if sign_of(end - start) == -1 or (end is start and pieces):
            return None
        if end is not start:
            pieces.append(Piece(before, start, end, has_start, at_end is before and at_end is not following))
        if at_end is not following and (at_end is not before or end is start):
            pieces.append(Piece(at_end, end, end))
        start, has_start = end, at_end is following
    return [*pieces, Piece(chain, start, INF, has_start)] if pieces else None


def has_tangled_pieces(expr: Expr) -> bool:
    """Whether there are cases in time within cases, which is how breaks in an unknown order stay."""
    rows = [piece.value for piece in pieces_of(expr) or []] or [expr]
    in_time = (node for node in postorder(rows) if isinstance(node, Cases) and mentions(node.test, T))
    return any(contains(branch, Cases) for node in in_time for branch in node.branches)


def _end(test: Expr) -> Expr:
    """The a of t - a."""
    return canonical(T - test)


def _outside_integrals(node: Expr) -> Sequence[Expr]:
    return () if isinstance(node, Integral) else node.args


def _break_of(test: Expr) -> _Break:
    slope = None if contains(test, Cases) else canonical(derivative(test, T))
    if slope is None or mentions(slope, T) or not (sign := sign_of(slope)):
        raise _NoOrder
    return _Break(canonical(-replace(test, T, ZERO) / slope), sign)


def _cut(expr: Expr, breaks: dict[Expr, _Break], compare: Callable[[Expr, Expr], int]) -> list[Piece]:
    """Each break as a piece of its own, followed by the open interval after it."""
    times: list[Expr] = [ZERO]
    for time in sorted({each.time for each in breaks.values()}, key=cmp_to_key(compare)):
        if compare(time, times[-1]) > 0:
            times.append(time)
    pieces = []
    for start, end in zip(times, [*times[1:], INF], strict=True):
        at_start = {test: each.later_sign * compare(start, each.time) for test, each in breaks.items()}
        after = {test: sign or breaks[test].later_sign for test, sign in at_start.items()}
        pieces.append(Piece(_decided(expr, at_start), start, start, True, True))
        pieces.append(Piece(_decided(expr, after), start, end))
    return pieces


def _decided(expr: Expr, signs: dict[Expr, int]) -> Expr:
    """With the branches that these signs of the tests pick. A named part that changes loses its name."""

    def children(node: Expr) -> Sequence[Expr]:
        if isinstance(node, Cases) and node.test in signs:
            return [node.branch(signs[node.test])]
        return _outside_integrals(node)

    results: dict[Expr, Expr] = {}
    for node in postorder([expr], children):
        args = tuple(results[child] for child in children(node))
        if not args or args == node.args:
            results[node] = node
        elif isinstance(node, Part) or (isinstance(node, Cases) and node.test in signs):
            results[node] = args[0]
        else:
            try:
                results[node] = node.rebuild(args)
            except UndefinedError:
                return UNDEFINED
    return results[expr]


def _joined(pieces: list[Piece]) -> list[Piece]:
    """A break goes to the interval after it, or else to that before it, if their values agree there."""
    joined: list[Piece] = []
    for point, interval in zip(pieces[::2], pieces[1::2], strict=True):
        interval = interval._replace(value=_tidied(interval.value))
        if _agree_at(point.start, point.value, interval.value):
            interval = interval._replace(has_start=True)
        elif joined and _agree_at(point.start, point.value, joined[-1].value):
            joined[-1] = joined[-1]._replace(has_end=True)
        else:
            joined.append(point._replace(value=_tidied(point.value, point.start)))
        if joined and interval.has_start and joined[-1].value is interval.value:
            joined[-1] = joined[-1]._replace(end=interval.end)
        else:
            joined.append(interval)
    return joined


def _tidied(value: Expr, time: Expr = T) -> Expr:
    try:
        return value if value is UNDEFINED else tidy(replace(value, T, time))
    except UndefinedError:
        return UNDEFINED


def _agree_at(time: Expr, first: Expr, second: Expr) -> bool:
    if first is second or _tidied(first) is second:
        return True
    if UNDEFINED in (first, second):
        return False
    with suppress(SymrelError, TooLarge):
        return is_zero(replace(first, T, time) - replace(second, T, time), 10 * TIDYING_BUDGET)
    return False
