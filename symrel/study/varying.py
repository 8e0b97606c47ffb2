"""What diff, leading, limit and asymptotic claims share: a model solved again, with parameters that move."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from symrel.algebra.analysis.asymptotics import leading_order
from symrel.algebra.expr.graph import Expr, Ref, Sym
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import substitute, symbols_of
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.canonical import canonical
from symrel.errors import InputError, UnsupportedError
from symrel.evaluation.approaches import sides_of
from symrel.evaluation.arguments import Local
from symrel.evaluation.constants import Constants
from symrel.evaluation.ordering import RELATIONS
from symrel.evaluation.result import UNCONDITIONAL, Conditions, Result, Sign, merged
from symrel.study.following import partners, sources_of, sources_used, ties_kept, with_tie_inverted
from symrel.study.points import SYMBOLS, value_at

if TYPE_CHECKING:
    from symrel.study.study import Study

SMALL = Sym("moving quantity")  # it tends to 0 from above


class Variation(NamedTuple):
    """A study, and the `inner` one in which what is varied stands as `symbols`. The two may be one."""

    study: Study
    inner: Study
    symbols: dict[str, Sym]
    conditions: Conditions = UNCONDITIONAL  # they say which parameters follow

    def solve(self, body: Expr, local: Local, moved: Mapping[str, Expr]) -> Result:
        """The body in the symbols, checked to hold while they are `moved` by `SMALL`.

        Its conditions are restated in the outer study's values, for an operator around this one
        to check in its turn.
        """
        study, inner = self.study, self.inner
        _ = study.solver  # the model must be valid at these values, though it is solved in symbols
        value, conditions = inner.resolver.resolve(body, local)
        require_effect(inner, body, local, moved.keys() - symbols_of(value))
        if not moved.keys() <= study.settings.free:
            conditions = merged(conditions, self.conditions, ties_kept(inner, body, local, moved))
        of_laws = inner.constants.conditions_of(body, Result(value, conditions)).signs
        open_signs = []
        for difference, sign in signs_after(inner.constants, (*conditions.signs, *of_laws), moved, SMALL):
            own_difference = canonical(self.at_own_values(difference))
            if sign_of(own_difference) is None:
                open_signs.append((own_difference, sign))
        if inner is not study:
            conditions = conditions._replace(signs=(), queries=())
        signs = tuple(dict.fromkeys([*conditions.signs, *open_signs]))
        return Result(value, conditions._replace(signs=signs))

    def at_own_values(self, expr: Expr) -> Expr:
        """With the outer study's values for the inner one's symbols."""
        own_value = self.study.constants.parameter
        return substitute(expr, {name: own_value(name) for name in self.inner.constants.symbols()})

    def put_back(self, value: Expr) -> Expr:
        """As `at_own_values`, but one by one and as a limit where the formula has a gap."""
        for name, symbol in self.symbols.items():
            if name in SYMBOLS:
                continue
            own_value = self.study.constants.parameter(name)
            if own_value is not symbol:
                value = value_at(value, symbol, own_value, self.sides(name)[0])
        return value

    def sides(self, name: str) -> tuple[int, ...]:
        """Those on which a name can leave its own value: 1 for above, and -1 for below."""
        if name in SYMBOLS or self.study.constants.parameter(name) is self.symbols[name]:
            return (1, -1)
        _ = self.study.solver  # which says best what is wrong with a value outside the range
        own_value = self.study.constants.parameter
        ends = {other: own_value(other) for other in self.symbols if other not in SYMBOLS}
        return sides_of(self.inner.constants, name, ends)


def vary(study: Study, names: Sequence[str], also: Sequence[str] = ()) -> Variation:
    """`names` may be parameters, t, s or z. The parameters in `also` become symbols, but do not move."""
    inner, conditions = study, UNCONDITIONAL
    for name in dict.fromkeys(names):
        if name not in study.settings.free and sources_of(inner, name).isdisjoint(names):
            inner, note = with_tie_inverted(inner, name)
            conditions = merged(conditions, note)
    settings = inner.settings
    followers = partners(inner.document, names)
    parameters = [name for name in [*names, *also] if name not in SYMBOLS and name not in followers]
    if followers or not {*parameters} <= {*inner.constants.symbols()}:
        pinned = {name: pin for name, pin in settings.pinned.items() if name not in followers}
        inner = inner.with_settings(pinned=pinned, free=(settings.free - followers) | {*parameters})
    symbols = {}
    for name in [*names, *parameters]:
        symbol = SYMBOLS.get(name) or inner.constants.parameter(name)
        if not isinstance(symbol, Sym) or symbol.name != name:
            raise InputError(f"'{name}' follows from other probabilities, so it cannot vary with them")
        symbols[name] = symbol
    return Variation(study, inner, symbols, conditions)


def signs_after(
    constants: Constants, signs: Iterable[Sign], moved: Mapping[str, Expr], small: Sym
) -> list[Sign]:
    """What the order of the levels, or a law's condition, asks of the other symbols as `small` tends to 0.

    A move that changes one of the signs is refused.
    """
    remaining = []
    for difference, sign in signs:
        if not moved.keys() & symbols_of(difference):
            remaining.append((difference, sign))
            continue
        near_limit = substitute(difference, moved)
        coefficient, _ = leading_order(near_limit, small)
        coefficient_at_values, _ = leading_order(constants.with_values(near_limit), small)
        if {sign_of(coefficient_at_values), sign_of(constants.with_values(coefficient))} != {sign}:
            raise UnsupportedError(
                f"the formula at the file's values needs {plain(difference)} {RELATIONS[sign]} 0, which does"
                " not hold there; give values on the side that you mean, with --set or at"
            )
        remaining.append((coefficient, sign))
    return remaining


def require_limits(study: Study, body: Expr, local: Local) -> None:
    """Refuse a limit of the measures of a model whose solver cannot follow one."""
    refusal = study.solver.limit_refusal
    if refusal and study.document.names_behind(body) & {*study.document.known_measures, *local}:
        raise UnsupportedError(refusal)


def require_effect(study: Study, body: Expr, local: Local, idle: Iterable[str]) -> None:
    """With `rho: a/b`, a formula in a and b does not name rho, and yet cannot stay put as rho moves.

    `idle` are the names that move and do not stand in the body's value.
    """
    document = study.document
    for name in sorted(document.parameters.keys() & {*idle}):
        beneath = document.parameters_beneath(Ref(name)) - {name} - document.counts
        if not beneath:
            continue
        used = sources_used(study, body, local, name, beneath)
        if used:
            raise UnsupportedError(f"'{name}' only abbreviates other parameters here: vary '{min(used)}'")
