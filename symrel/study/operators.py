"""diff, leading and limit. Each solves the model again with its parameters as symbols."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from symrel.algebra.analysis.asymptotics import leading_order, leading_term
from symrel.algebra.analysis.discontinuities import delays_in
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ONE, ZERO, Add, Expr, Mul, Num, Pow, Ref, T
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import mentions, substitute, symbols_of
from symrel.errors import InputError, UndefinedError, UnsupportedError
from symrel.evaluation.approaches import approach
from symrel.evaluation.arguments import Argument, Local
from symrel.evaluation.result import Conditions, Result, merged, noted
from symrel.models.formula import Formula
from symrel.study.following import partners, sources_of
from symrel.study.jumps import has_corner, require_no_jump, slope_at_corner
from symrel.study.points import SYMBOLS, closed_limit
from symrel.study.varying import SMALL, require_limits, vary

if TYPE_CHECKING:
    from symrel.study.study import Study

_ONE_SIDED = noted("At a time that is a sum of fixed times, this derivative may be one-sided.")
_HAS_LIMIT = Conditions(has_limit=True)


def _diff(study: Study, ref: Ref, local: Local) -> Result:
    """diff(f, a, b, ...). It is partial: what is pinned to other parameters is put in afterwards."""
    body, *variables = ref.args
    names = _varied_names(study, ref, variables)
    tied = partners(study.document, names[-1:]).union(*(sources_of(study, name) for name in names))
    if len({*names}) > 1 and tied & {*names}:
        # p and q = 1 - p cannot be symbols together, nor mu and MTTR = 1/mu, so they take turns.
        return _diff(study, Ref("diff", [Ref("diff", ref.args[:-1]), ref.args[-1]]), local)
    _require_one_meaning(study, ref, names, local)
    variation = vary(study, names, also=_pinned_to(study, names))
    # At different paces, so that two equal levels do not stay equal by chance.
    steps = {name: variation.sides(name)[0] * pace * SMALL for pace, name in enumerate(names, 1)}
    moved = {name: variation.symbols[name] + step for name, step in steps.items()}
    value, conditions = variation.solve(body, local, moved)
    require_no_jump(variation, body, local, Result(value, conditions))
    if {*names} & {*symbols_of(*delays_in(value))}:
        conditions = merged(conditions, _ONE_SIDED)
    if has_corner(variation, value):
        return Result(slope_at_corner(variation, value, names), conditions)
    for name in names:
        value = derivative(value, variation.symbols[name])
    return Result(variation.put_back(value), conditions)


def _pinned_to(study: Study, names: Sequence[str]) -> list[str]:
    """The parameters that the settings give in terms of `names`."""
    pinned = study.settings.pinned
    document = study.document.with_values(pinned)
    return [
        name
        for name, pin in pinned.items()
        if isinstance(pin, Formula) and document.parameters_beneath(pin.expr) & {*names}
    ]


def _leading(study: Study, ref: Ref, local: Local) -> Result:
    """leading(f, a, b, ...): the first term of f as all the named rates become small together."""
    body, *variables = ref.args
    names = _varied_names(study, ref, variables)
    require_limits(study, body, local)
    _require_one_meaning(study, ref, names, local)
    variation = vary(study, names)
    ends = dict.fromkeys(names, ZERO)
    for name in names:
        approach(variation.inner.constants, name, ends, SMALL)  # which refuses a 0 outside the range
    _require_same_pace(study, names)
    moved = {name: SMALL * symbol for name, symbol in variation.symbols.items()}
    result = variation.solve(body, local, moved)
    scaled_term = leading_term(substitute(result.value, moved), SMALL)
    term = substitute(scaled_term, {SMALL.name: ONE})
    return result.with_value(variation.put_back(term)).given(_HAS_LIMIT)


def _require_same_pace(study: Study, names: Sequence[str]) -> None:
    """A rate that is written in terms of others can vanish with them only if it is proportional to them."""
    for name in names:
        sources = sources_of(study, name) & {*names}
        if not sources or name in study.settings.free:
            continue
        constants = study.with_settings(free=study.settings.free | sources).constants
        scaled = {source: SMALL * constants.parameter(source) for source in sources}
        if leading_order(substitute(constants.parameter(name), scaled), SMALL).order is not ONE:
            raise UnsupportedError(f"'{name}' follows '{min(sources)}', and does not vanish at its pace")


def _limit(study: Study, ref: Ref, local: Local) -> Result:
    """limit(f, x, a), as x tends to a from above, or from below at the top of its range."""
    body, variable, end = ref.args
    [name] = _varied_names(study, ref, [variable])
    point, point_conditions = study.resolver.resolve(end, local)
    point_conditions = merged(point_conditions, _HAS_LIMIT)
    require_limits(study, body, local)
    local = {other: argument for other, argument in local.items() if other != name}
    if name == "t" and point is INF and _settles(study) and _is_rational_in_measures(study, body, local):
        with suppress(UndefinedError):
            return study.resolver.resolve(body, {**local, name: Argument(INF)}).given(point_conditions)
    variation = vary(study, [name])
    moved = {name: approach(variation.inner.constants, name, {name: point}, SMALL)}
    result = variation.solve(body, local, moved)
    limit = closed_limit(substitute(result.value, moved), SMALL)
    return result.with_value(limit).given(point_conditions)


def _settles(study: Study) -> bool:
    return not any(process.has_periodic_class for process in study.solver.processes.values())


def _is_rational_in_measures(study: Study, expr: Expr, local: Local) -> bool:
    """Whether time enters only as the argument of measures, so that each can take its own limit."""
    if isinstance(expr, Ref) and expr.name in study.document.known_measures:
        return expr.args in ((), (Ref("t"),)) and not expr.primes
    if isinstance(expr, Add | Mul) or (isinstance(expr, Pow) and isinstance(expr.exponent, Num)):
        return all(_is_rational_in_measures(study, arg, local) for arg in expr.args)
    names = study.document.names_behind(expr)
    arguments = (study.resolver.argument(local[name]).value for name in names & local.keys())
    return "t" not in names and not any(mentions(value, T) for value in arguments)


def _varied_names(study: Study, ref: Ref, args: Sequence[Expr]) -> list[str]:
    names = list(map(plain, args))
    if not set(names) <= {*study.document.parameters, *SYMBOLS}:
        raise InputError(f"{ref.name}() takes an expression and then names of parameters, or t, s or z")
    return names


def _require_one_meaning(study: Study, ref: Ref, names: Sequence[str], local: Local) -> None:
    """What is varied may be a definition's argument only if that alone stands for the variable."""

    def value_of(argument: str) -> Expr:
        return study.resolver.argument(local[argument]).value

    used = study.document.names_behind(ref.args[0]) & local.keys()
    for name in local.keys() & {*names}:
        value = value_of(name)
        if value is INF:
            raise InputError(f"{name} must be finite in {plain(ref)}")
        if value is not SYMBOLS.get(name) or any(mentions(value_of(other), value) for other in used - {name}):
            raise InputError(f"'{name}' has two meanings in {plain(ref)}: rename the argument or the index")


CALCULUS: dict[str, Callable[[Study, Ref, Local], Result]] = {
    "diff": _diff,
    "leading": _leading,
    "limit": _limit,
}
