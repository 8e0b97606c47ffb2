"""Cutting a function into the pieces on which one analytic formula gives it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import combinations_with_replacement, islice
from typing import NamedTuple

from symrel.algebra.analysis.asymptotics import limit_of
from symrel.algebra.analysis.discontinuities import delays_in
from symrel.algebra.analysis.inequalities import Sign, is_impossible
from symrel.algebra.analysis.singularities import has_bound_variable
from symrel.algebra.analysis.switches import MOST_TERMS, factors_of_open_sign, switch_at
from symrel.algebra.exact.delays import with_delays_written_out
from symrel.algebra.expr.graph import (
    ONE,
    ZERO,
    Call,
    Cases,
    Expr,
    Inverse,
    Moment,
    Num,
    Pow,
    Sym,
    T,
    is_infinite,
    total,
)
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.varying import ELAPSED, VaryingTransient
from symrel.algebra.expr.walk import contains, postorder, replace, substitute
from symrel.algebra.numeric.numbers import has_variables, sign_of
from symrel.algebra.rational.fraction import Frac, is_rational_in, to_fraction
from symrel.errors import UndefinedError, UnsupportedError

MOST_SUMMED_DELAYS = 3
MOST_BREAKS = 12  # of one function whose delays recur


class Piece(NamedTuple):
    """Where the tests have these signs, the function is `value`. None means that no formula was found."""

    signs: tuple[Sign, ...]
    value: Expr | None


def pieces_of(expr: Expr, domain: Sequence[Sign] = ()) -> Iterator[Piece]:
    """Pieces that together cover the domain. One that is left out is proved to be empty.

    The innermost minimum, maximum, choice of cases or root of a square is replaced by each of its
    branches in turn, and what results is cut further. A piece may still have `hidden_breaks`.

    >>> from symrel.algebra.expr.graph import call, sqrt
    >>> from symrel.algebra.expr.printing import plain
    >>> for signs, value in pieces_of(call("min", T, 1) + sqrt((T - 2) ** 2)):
    ...     print([(plain(test), sign) for test, sign in signs], plain(to_fraction(value).to_expr()))
    [('t - 1', -1), ('t - 2', -1)] 2
    [('t - 1', 1), ('t - 2', -1)] 3 - t
    [('t - 1', 1), ('t - 2', 1)] t - 1
    """
    return _cut(with_delays_written_out(expr), (), tuple(domain))


def _cut(expr: Expr, signs: tuple[Sign, ...], known: tuple[Sign, ...]) -> Iterator[Piece]:
    """`known` has the domain and the signs, in the symbols that no equation has removed."""
    switch = next(filter(None, map(switch_at, postorder([expr]))), None)
    if switch is None:
        yield Piece(signs, expr)
        return
    test = switch.test
    for sign in _possible_signs(test, known, can_jump=contains(expr, Cases)):
        narrower = (*signs, (test, sign))
        try:
            if sign:
                inside, facts = replace(expr, switch.node, switch.branch(sign)), (*known, (test, sign))
            else:
                inside, facts = _on_border(replace(expr, switch.node, switch.branch(0)), test, known)
        except (UndefinedError, UnsupportedError):
            yield Piece(narrower, None)
            continue
        if sign or not is_impossible(facts):
            yield from _cut(inside, narrower, facts)


def _possible_signs(test: Expr, known: tuple[Sign, ...], can_jump: bool) -> list[int]:
    """A function that cannot jump needs no piece for a border, since its neighbours decide it."""
    certain = sign_of(test)
    if certain is not None:
        return [certain]
    for earlier, sign in known:
        if sign and (ratio := sign_of(test / earlier)):
            return [ratio * sign]
    strict = [sign for sign in (-1, 1) if not is_impossible([*known, (test, sign)])]
    return [*strict, 0] if can_jump or not strict else strict


def _on_border(expr: Expr, test: Expr, known: tuple[Sign, ...]) -> tuple[Expr, tuple[Sign, ...]]:
    """Both where the test is 0, without one symbol if that equation can be solved for it."""
    numerator = to_fraction(test, MOST_TERMS).numerator
    for symbol in sorted(numerator.atoms, key=lambda atom: atom is not T):
        if not isinstance(symbol, Sym) or numerator.degree(symbol) != 1 or not is_rational_in(test, symbol):
            continue
        constant, slope = numerator.coefficients(symbol)
        if slope.sign():
            root = (-constant / slope).to_expr()
            facts = [(substitute(fact, {symbol.name: root}), sign) for fact, sign in known]
            return _at(expr, symbol, root), tuple(facts if symbol.signed else [*facts, (root, 1)])
    return expr, known


def _at(expr: Expr, symbol: Sym, root: Expr) -> Expr:
    """A measure is continuous where its general formula has 0/0, as it has at equal rates."""
    with suppress(UndefinedError):
        value = substitute(expr, {symbol.name: root})
        to_fraction(value, MOST_TERMS)  # which finds a hidden division by 0
        return value
    if any(map(switch_at, postorder([expr]))):
        raise UnsupportedError("a function that may jump has no value on a border")
    return limit_of(expr, symbol, root)


def hidden_breaks(expr: Expr, known: Sequence[Sign] = ()) -> list[Expr]:
    """Some of the tests at whose zeros a piece may still change its formula; none if it is analytic.

    Delays that recur give endless pieces, of which these are the first. A root or a logarithm may
    hide an absolute value, as sqrt(1 - cos(t)^2) does.

    >>> from symrel.algebra.expr.graph import FREQUENCY, exp, sqrt
    >>> from symrel.algebra.expr.printing import plain
    >>> [plain(test) for test in hidden_breaks(Inverse(1 / (FREQUENCY + exp(-2 * FREQUENCY)), T))]
    ['t - 2', 't - 4', 't - 6']
    >>> hidden_breaks(sqrt(1 - exp(-T)) + sqrt(T**2 - T + 1))
    []
    """
    breaks: list[Expr] = []
    for node in postorder([expr], _outside_bodies):
        if isinstance(node, Inverse):
            breaks += _breaks_at_delays(node)
        elif isinstance(node, Integral):
            breaks += _breaks_inside(node.body_at, node.low, node.high, known)
        elif isinstance(node, VaryingTransient):
            for entry in node.args[1:]:
                breaks += _breaks_inside(partial(replace, entry, ELAPSED), ZERO, node.time, known)
        elif isinstance(node, Pow) and not (isinstance(node.exponent, Num) and node.exponent.value.q == 1):
            breaks += _breaks_of_branch(node.base, known, is_root=True)
        elif isinstance(node, Call) and node.name == "log":
            breaks += _breaks_of_branch(node.args[0], known, is_root=False)
        elif isinstance(node, Cases) or (isinstance(node, Call) and node.name in ("min", "max", "impulse")):
            breaks.append(node.args[0])
    return list(dict.fromkeys(breaks))


def _outside_bodies(node: Expr) -> Sequence[Expr]:
    if isinstance(node, Integral):
        return node.low, node.high
    return (node.time,) if isinstance(node, VaryingTransient) else node.args


def _breaks_inside(
    body_at: Callable[[Expr], Expr], low: Expr, high: Expr, known: Sequence[Sign]
) -> list[Expr]:
    """An integral changes its formula where a break of its body passes an end, and may do so elsewhere."""
    x = fresh_variable(signed=has_bound_variable(low) or sign_of(low) not in (0, 1))
    body, ends = body_at(x), [end for end in (low, high) if not is_infinite(end)]
    inside = [(x - end, 1 if end is low else -1) for end in ends if not has_bound_variable(end)]
    tests = [switch.test for switch in filter(None, map(switch_at, postorder([body])))]
    breaks = []
    for test in dict.fromkeys([*tests, *hidden_breaks(body, [*known, *inside])]):
        for point in [*ends, ONE]:
            with suppress(UndefinedError):
                breaks.append(replace(test, x, point))
    return [test for test in breaks if has_variables(test) and not has_bound_variable(test)]


def _breaks_at_delays(node: Inverse) -> list[Expr]:
    delays = list(dict.fromkeys(delays_in(node.transform)))
    sums = (
        total(chosen)
        for count in range(1, MOST_SUMMED_DELAYS + 1)
        for chosen in combinations_with_replacement(delays, count)
    )
    return list(islice(filter(has_variables, (node.time - delay for delay in sums)), MOST_BREAKS))


def _breaks_of_branch(argument: Expr, known: Sequence[Sign], is_root: bool) -> list[Expr]:
    """An identity in the root of one irreducible polynomial holds on both branches, so that is no break."""
    changing = [
        (factor, count)
        for factor, count in factors_of_open_sign(argument)
        if not _keeps_its_sign(factor, known)
    ]
    if len(changing) == 1:
        [(factor, count)] = changing
        if count % 2 and (_is_polynomial(factor) or not is_root):
            return []
    return [factor.to_expr() for factor, _ in changing]


def _is_polynomial(factor: Frac) -> bool:
    return all(isinstance(atom, Sym | Moment) for atom in factor.atoms)


def _keeps_its_sign(factor: Frac, known: Sequence[Sign]) -> bool:
    """The proof knows no relation between atoms, so it also rules out a square that they would hide."""
    return any(is_impossible([*known, (factor.to_expr(), sign)]) for sign in (-1, 1))
