"""The variable of an integral while its integrand is worked out, and what its range tells about signs."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ONE, Expr, Ref, Sym, is_infinite
from symrel.algebra.expr.integrals import fresh_variable
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import mentions, replace
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.fraction import is_rational_in
from symrel.errors import InputError
from symrel.evaluation.arguments import Argument, Local

if TYPE_CHECKING:
    from symrel.evaluation.resolver import Resolver


class IntegrationVariable(Argument):
    """It stands for a fresh symbol, which runs between two `ends`."""

    def __init__(self, ends: tuple[Expr, Expr], outer: Local) -> None:
        self.ends = ends
        self.symbol: Sym = fresh_variable(signed=not all(is_never_negative(end, outer) for end in ends))
        super().__init__(self.symbol, outer)


def is_never_negative(value: Expr, local: Local) -> bool:
    """Over the ranges of all the integrals round this place, as t - x is where x runs from 0 to t."""
    return all(sign in (0, 1) for sign in _signs_at_ends(value, local))


def require_no_negative_time(resolver: Resolver, measure: Ref, local: Local) -> None:
    """A closed form would go on to such a time, where the measure does not."""
    if not measure.args or not any(_variables(local)):
        return
    argument = Argument(measure.args[0], local)
    is_time = "s" not in resolver.variables_of(argument)
    if is_time and -1 in _signs_at_ends(resolver.argument(argument).value, local):
        raise InputError(f"the argument of {plain(measure)} is negative in part of the integral")


def _signs_at_ends(value: Expr, local: Local) -> Iterator[int | None]:
    """What is linear in a variable is least at one end of its range. None is a sign that is not known."""
    sign = sign_of(replace(value, INF, ONE) if is_infinite(value) else value)
    variable = next((each for each in _variables(local) if mentions(value, each.symbol)), None)
    if sign is not None or variable is None or not is_rational_in(value, variable.symbol):
        yield sign
        return
    slope = derivative(value, variable.symbol)
    if mentions(slope, variable.symbol):
        yield None
        return
    for end in variable.ends:
        if is_infinite(end):
            yield from _signs_at_ends(slope if end is INF else -slope, local)
        else:
            yield from _signs_at_ends(replace(value, variable.symbol, end), local)


def _variables(local: Local) -> Iterator[IntegrationVariable]:
    """Inner ones first, since their ends may hold outer ones. An argument brings those of its own place."""
    for argument in reversed([*local.values()]):
        if isinstance(argument, IntegrationVariable):
            yield argument
        yield from _variables(argument.local)
