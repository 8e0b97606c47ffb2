"""diff, leading and limit. Each solves the model again with its parameters as symbols."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from symrel.algebra.asymptotics import leading_order, leading_term, limit_of
from symrel.algebra.calculus import derivative
from symrel.algebra.expr import INF, ONE, ZERO, Add, Expr, Mul, Num, Pow, Ref, S, Sym, T, Z
from symrel.algebra.numbers import sign_of
from symrel.algebra.text import plain
from symrel.algebra.walk import substitute, symbols_of
from symrel.errors import InputError, UndefinedError, UnsupportedError
from symrel.methods.scope import Scope
from symrel.methods.settings import Settings
from symrel.models.document import Document
from symrel.models.formula import Formula
from symrel.models.kinds import probability_lists
from symrel.models.measures import MEASURES

Local = Mapping[str, Expr]
SYMBOLS = {"t": T, "s": S, "z": Z}
_SMALL = Sym("moving quantity")


def value_at(value: Expr, symbol: Expr, point: Expr) -> Expr:
    """The value at a point, which may be a removable singularity of the general formula."""
    assert isinstance(symbol, Sym)
    if symbol is S and point is ZERO:
        # Transforms have poles there that a factor s would hide.
        return limit_of(value, S, ZERO)
    try:
        if point is not INF:
            return substitute(value, {symbol.name: point})
    except UndefinedError:
        coefficient, order = leading_order(value, symbol, point)
        if order.value >= 0:
            return coefficient if order is ZERO else ZERO
        raise
    raise InputError(f"{symbol.name} must be finite; a bare measure is its long-run value")


def _names(scope: Scope, ref: Ref, args: Sequence[Expr]) -> list[str]:
    names = list(map(plain, args))
    if not set(names) <= {*scope.document.parameters, *SYMBOLS}:
        raise InputError(f"{ref.name}() takes an expression and then names of parameters, or t, s or z")
    return names


def _partners(document: Document, names: Sequence[str]) -> set[str]:
    """The q of each p in `names`, where the two must sum to 1."""
    found: set[str] = set()
    for chances in probability_lists(document.body):
        pair = frozenset(document.parameters_behind(*(x.expr for x in chances)))
        if len(pair) == 2 and len(pair & {*names}) == 1:
            with suppress(InputError):
                if Scope(document, Settings(free=pair)).ties.keys() & pair:
                    found |= pair - {*names}
    return found


def _freed(scope: Scope, names: Sequence[str], also: Sequence[str] = ()) -> tuple[Scope, dict[str, Sym]]:
    """A scope of the same kind in which `names` are symbols, and those symbols."""
    settings, partners = scope.settings, _partners(scope.document, names)
    parameters = [name for name in [*names, *also] if name not in SYMBOLS and name not in partners]
    inner = scope
    if partners or not {*parameters} <= {*scope.symbols()}:
        pinned = {name: pin for name, pin in settings.pinned.items() if name not in partners}
        free = (settings.free - partners) | {*parameters}
        inner = type(scope)(scope.document, replace(settings, pinned=pinned, free=free))
    symbols = {}
    for name in [*names, *parameters]:
        symbol = SYMBOLS.get(name) or inner.parameter(name)
        if not isinstance(symbol, Sym) or symbol.name != name:
            raise InputError(f"'{name}' follows from other probabilities, so it cannot vary with them")
        symbols[name] = symbol
    return inner, symbols


def _solved(scope: Scope, inner: Scope, body: Expr, local: Local, moved: Mapping[str, Expr]) -> Expr:
    """Refused unless the order of the levels and capacities survives the move, which is in `_SMALL`."""
    value = inner.resolve(body, local)
    for difference, sign in inner.orderings.items():
        if moved.keys() & symbols_of(difference):
            coefficient, _ = leading_order(inner.with_values(substitute(difference, moved)), _SMALL)
            if sign_of(coefficient) != sign:
                raise UnsupportedError(
                    f"the formula at the file's values needs {plain(difference)} {'=><'[sign]} 0, which does"
                    " not hold there; use --set to give values on the side that you mean"
                )
    if inner is not scope:
        scope.notes.update((note, about) for note, about in inner.notes.items() if not about.tie)
    return value


def _put_back(scope: Scope, value: Expr, symbols: Mapping[str, Sym]) -> Expr:
    for name, symbol in symbols.items():
        if name not in SYMBOLS and scope.parameter(name) is not symbol:
            value = value_at(value, symbol, scope.parameter(name))
    return value


def _diff(scope: Scope, ref: Ref, local: Local) -> Expr:
    """A derivative is partial: what is pinned to other parameters is put in afterwards."""
    names, document = _names(scope, ref, ref.args[1:]), scope.document
    if len({*names}) > 1 and _partners(document, names[-1:]) & {*names}:
        return _diff(scope, Ref("diff", [Ref("diff", ref.args[:-1]), ref.args[-1]]), local)
    pins = ((name, pin) for name, pin in scope.settings.pinned.items() if isinstance(pin, Formula))
    inner, symbols = _freed(
        scope, names, [name for name, pin in pins if document.names_behind(pin.expr) & {*names}]
    )
    moved = {name: symbols[name] + (1 + position) * _SMALL for position, name in enumerate(names)}
    value = _solved(scope, inner, ref.args[0], local, moved)
    for name in names:
        value = derivative(value, symbols[name])
    return _put_back(scope, value, symbols)


def _leading(scope: Scope, ref: Ref, local: Local) -> Expr:
    """All the named rates become small together."""
    inner, symbols = _freed(scope, _names(scope, ref, ref.args[1:]))
    moved = {name: _SMALL * symbol for name, symbol in symbols.items()}
    scaled = substitute(_solved(scope, inner, ref.args[0], local, moved), moved)
    return _put_back(scope, substitute(leading_term(scaled, _SMALL), {_SMALL.name: ONE}), symbols)


def _limit(scope: Scope, ref: Ref, local: Local) -> Expr:
    """From above."""
    body, variable, end = ref.args
    [name], point = _names(scope, ref, [variable]), scope.resolve(end, local)
    if name == "t" and point is INF and _is_rational_in_measures(scope.document, body):
        with suppress(UndefinedError):
            return scope.resolve(body, {**local, name: INF})
    inner, _ = _freed(scope, [name])
    moved = {name: 1 / _SMALL if point is INF else point + _SMALL}
    value = _solved(scope, inner, body, {key: x for key, x in local.items() if key != name}, moved)
    return limit_of(substitute(value, moved), _SMALL, ZERO)


def _is_rational_in_measures(document: Document, expr: Expr) -> bool:
    """Whether time enters only as the argument of measures, so that each can take its own limit."""
    if isinstance(expr, Ref) and expr.name in (*MEASURES, *document.vocabulary.unknowns):
        return expr.args in ((), (Ref("t"),)) and not expr.primes
    if isinstance(expr, Add | Mul) or (isinstance(expr, Pow) and isinstance(expr.exponent, Num)):
        return all(_is_rational_in_measures(document, arg) for arg in expr.args)
    return "t" not in document.names_behind(expr)


CALCULUS: dict[str, Callable[[Scope, Ref, Local], Expr]] = {
    "diff": _diff,
    "leading": _leading,
    "limit": _limit,
}
