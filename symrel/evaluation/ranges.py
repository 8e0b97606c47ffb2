"""The values that a parameter can take, from the places where the model uses it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple, Protocol, runtime_checkable

from symrel.algebra.expr.graph import ONE, ZERO, Expr, Num, Ref, Sym, T, factors_of
from symrel.algebra.expr.walk import mentions
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.fraction import Frac, is_rational_in, to_fraction
from symrel.errors import InputError
from symrel.evaluation.in_time import WithTime
from symrel.evaluation.resolver import Resolver
from symrel.laws import law as laws
from symrel.laws.hyperexponential import Hyperexponential
from symrel.laws.uniform import Uniform
from symrel.models.formula import Formula
from symrel.models.laws import StatedLaw

if TYPE_CHECKING:
    from symrel.evaluation.constants import Constants


class Range(NamedTuple):
    """From `low` to `high`. None is no bound, and a bound may hold the other parameters that are symbols."""

    low: Expr | None = None
    high: Expr | None = None
    whole: bool = False


@runtime_checkable
class HasRates(Protocol):
    """A description that says which of its numbers cannot be negative."""

    def nonnegatives(self, value_of: Callable[[str], Expr]) -> list[Formula]:
        """Its rates, probabilities and capacities. `value_of` gives the parameters that set its size."""


class _Bound(NamedTuple):
    value: Expr
    side: int  # 1 for an upper bound, and -1 for a lower one


def find_range(constants: Constants, name: str) -> Range:
    """The range of one parameter, while the others keep their values.

    No rate, probability or time may be negative. Each is factored, and a linear factor that changes
    sign gives a bound. Any other factor gives none, nor does one with t in it, so a value in the range
    may still be refused.

    >>> from symrel.evaluation.constants import Constants
    >>> from symrel.evaluation.settings import Settings
    >>> from symrel.loading.opening import open_model
    >>> constants = Constants(open_model("duplex-coverage"), Settings())
    >>> find_range(constants, "c") == (ZERO, ONE, False), find_range(constants, "mu") == (ZERO, None, False)
    (True, True)
    """
    if name in constants.document.counts:
        return _range_of_count(constants, name)
    freed = constants.with_free(name)
    symbol = freed.parameter(name)
    if not isinstance(symbol, Sym) or symbol.name != name:
        return Range(ZERO, ONE)  # a probability that follows from others
    resolver = Resolver(freed, WithTime())
    values = dict.fromkeys(resolver.resolve(expr, {}).value for expr in _nonnegatives(constants))
    uses = [value for value in values if mentions(value, symbol)]
    bounds = [bound for use in uses for bound in _bounds(use, symbol, freed)]
    if uses and not symbol.signed:
        bounds.insert(0, _Bound(ZERO, -1))
    return Range(_tightest(bounds, -1, freed), _tightest(bounds, 1, freed))


def _range_of_count(constants: Constants, name: str) -> Range:
    """A name that only enters a size, as x does in 2*x, need not be whole itself."""
    document = constants.document
    stages = [arg for law in document.clocks.values() for arg in law.args_in(laws.Range.COUNT)]
    sizes = document.body.sizes() if document.body.is_complete else []
    if Ref(name) in (*stages, *sizes):
        return Range(ONE, None, whole=True)
    value = constants.parameter(name)
    return Range(whole=not isinstance(value, Num) or value.integer is not None)


def _nonnegatives(constants: Constants) -> list[Expr]:
    """As they are written, and each once."""
    document = constants.document.with_values(constants.settings.pinned)
    body = document.body
    found = [1 - chance.expr for chances in body.probability_lists() for chance in chances]
    found += [chance.expr for chances in body.probability_lists() for chance in chances]
    if isinstance(body, HasRates):
        found += [formula.expr for formula in body.nonnegatives(constants.parameter)]
    for law in document.clocks.values():
        found += _nonnegatives_of_law(law)
    return list(dict.fromkeys(found))


def _nonnegatives_of_law(law: StatedLaw) -> Iterator[Expr]:
    yield from law.args_in(laws.Range.POSITIVE)
    yield from law.args_in(laws.Range.NONNEGATIVE)
    yield from law.args_in(laws.Range.FORMULA)
    if law.family is Hyperexponential:
        yield 1 - law.args[0]
    if law.family is Uniform:
        yield law.args[1] - law.args[0]


def _bounds(quantity: Expr, symbol: Sym, constants: Constants) -> Iterator[_Bound]:
    """Where `quantity` changes its sign as the symbol moves."""
    _, factors = to_fraction(quantity).factors()
    for factor, exponent in factors:
        is_linear = factor.degree(symbol) == 1 and is_rational_in(factor.to_expr(), symbol)
        if exponent % 2 == 0 or factor.sign() or not is_linear or mentions(factor.to_expr(), T):
            continue
        constant, slope = factor.coefficients(symbol)
        root = (-constant / slope).to_expr()
        side = _sign_at_values(root - symbol, constants) or _side_by_slope(quantity, symbol, root, constants)
        if side:
            yield _Bound(root, side)


def _side_by_slope(quantity: Expr, symbol: Sym, root: Expr, constants: Constants) -> int | None:
    """For a parameter that has no value, or the root itself: a quantity that falls gives an upper bound.

    If the other symbols leave that open, as in (1 - c)*(1 - d), the factors count as they are written.
    """
    distance = Frac.atom(symbol) - to_fraction(root)
    for candidate in (quantity, *factors_of(quantity)):
        fraction = to_fraction(candidate)
        for slope in (fraction / distance, fraction * distance):  # at a zero, and at a pole
            with suppress(InputError):
                if sign := _sign_at_values(slope.at(symbol, to_fraction(root)).to_expr(), constants):
                    return -sign
    return None


def _tightest(bounds: list[_Bound], side: int, constants: Constants) -> Expr | None:
    """Where that depends on other symbols, the file's values decide."""
    tightest = None
    for bound in bounds:
        if bound.side != side:
            continue
        if tightest is None or _sign_at_values(tightest - bound.value, constants) == side:
            tightest = bound.value
    return tightest


def _sign_at_values(expr: Expr, constants: Constants) -> int | None:
    sign = sign_of(expr)
    return sign_of(constants.with_values(expr)) if sign is None else sign
