"""Limits, leading terms and convergence, with symbolic powers, logarithms, tails and integrals."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from symrel.algebra.analysis.expansion import HIGHEST_MOMENT, Expansion, require_not_zero
from symrel.algebra.analysis.inequalities import is_impossible
from symrel.algebra.analysis.scales import FADING, UNIT, NoSeries, Scale, Series, sign_of_constant
from symrel.algebra.analysis.singularities import singular_arguments
from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.expr.calculus import linear_in
from symrel.algebra.expr.graph import (
    INF,
    ZERO,
    Add,
    Call,
    Curve,
    Expr,
    Sym,
    factors_of,
    is_infinite,
    mul,
)
from symrel.algebra.expr.integrals import Integral, fresh_variable, integral
from symrel.algebra.expr.walk import contains, dependents, mentions, replace, rewrite, substitute
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.canonical import canonical
from symrel.algebra.rational.fraction import Frac
from symrel.errors import UndefinedError, UnsupportedError

SERIES_LENGTHS = (2, 4, 8)  # tried in turn

Found = TypeVar("Found")


def limit_by_growth(expr: Expr, symbol: Sym, limit: Expr) -> Expr | None:
    """The limit from above, or at infinity; None if it is not found.

    >>> from symrel.algebra.expr.graph import ONE, call, exp
    >>> x, k = Sym("x"), Sym("k")
    >>> limit_by_growth(x**k * call("erfc", call("log", x)), x, INF) is ZERO
    True
    >>> limit_by_growth((1 - exp(-(x**k))) / x**k, x, ZERO) is ONE
    True
    """
    return read_from_series(expr, symbol, limit, _limit)


def leading_by_growth(expr: Expr, symbol: Sym, limit: Expr) -> tuple[Expr, Scale] | None:
    """The coefficient and the scale, whose variable is the symbol or else 1/(symbol - limit)."""
    return read_from_series(expr, symbol, limit, _leading)


def read_from_series(expr: Expr, symbol: Sym, limit: Expr, read: Callable[[Series], Found]) -> Found | None:
    """`read` raises `NoSeries` to ask for a longer one."""
    large = Sym("large quantity")
    with suppress(UndefinedError, UnsupportedError, TooLarge):
        moved = substitute(closed_form(expr), {symbol.name: large if limit is INF else limit + 1 / large})
        for length in SERIES_LENGTHS:
            with suppress(NoSeries):
                return read(_Expansion(moved, large, length).of(moved))
    return None


def _limit(series: Series) -> Expr:
    if series.without([UNIT]).vanishes():
        return series.terms.get(UNIT, Frac.of(0)).to_expr()
    lasting = Series.of(
        (term for term in series.terms.items() if term[0].trend not in (-1, 0)),
        (bound for bound in series.bounds if bound.trend != -1),
    ).largest()
    signs = {sign_of_constant(weight) for weight in lasting.values()}
    if not any(scale.trend == 1 for scale in lasting) or signs not in ({1}, {-1}):
        raise NoSeries
    return INF if signs == {1} else -INF


def _leading(series: Series) -> tuple[Expr, Scale]:
    scale, weight = series.leading()
    require_not_zero(weight)
    return weight.to_expr(), scale


def converges(body: Expr, x: Sym, low: Expr, high: Expr) -> bool:
    """True is a proof that the integral converges absolutely. The ends must be in order, from 0 up.

    >>> from symrel.algebra.expr.graph import T, exp
    >>> converges(exp(-(T ** Sym("k"))), T, ZERO, INF), converges(1 / (1 + T), T, ZERO, INF)
    (True, False)
    """
    nodes = dependents(body, x)
    if any(isinstance(node, Call) and node.name == "impulse" for node in nodes):
        return False
    for density in nodes:
        if isinstance(density, Curve) and density.kind == "pdf":
            parts = linear_in(body, density)
            if parts is None or density.at is not x:
                return False
            rest, factor = parts
            return _is_tame(factor, x, low, high, HIGHEST_MOMENT // 2) and converges(rest, x, low, high)
    if not _is_regular_inside(body, x, low, high):
        return False
    far = _is_below(body, x, INF, -1) if high is INF else _is_below(replace(body, x, high - x), x, ZERO, 1)
    return far and _is_below(body, x, low, 1)


def _is_tame(body: Expr, x: Sym, low: Expr, high: Expr, power: int = 0) -> bool:
    """Whether it is bounded, but for growth like x^power."""

    def is_bounded(expr: Expr, limit: Expr) -> bool:
        return bool(read_from_series(expr, x, limit, _require_bounded))

    if not _is_regular_inside(body, x, low, high) or not is_bounded(body, low):
        return False
    return is_bounded(body / x**power, INF) if high is INF else is_bounded(replace(body, x, high - x), ZERO)


def _require_bounded(series: Series) -> bool:
    if any(scale.trend not in (-1, 0) for scale in series.scales):
        raise NoSeries
    return True


def _is_regular_inside(body: Expr, x: Sym, low: Expr, high: Expr) -> bool:
    inside = [(x - low, 1)] if high is INF else [(x - low, 1), (high - x, 1)]
    for base in singular_arguments(body, x):
        # A line that is nowhere negative inside is not 0 there either.
        if not sign_of(base) and not (linear_in(base, x) and is_impossible([*inside, (base, -1)])):
            return False
    return True


def _is_below(body: Expr, x: Sym, limit: Expr, power: int) -> bool:
    """Whether it is smaller than this power of the large quantity, by more than a logarithm."""

    def read(series: Series) -> bool:
        for scale in series.scales:
            if Scale(scale.power - power, exponent=scale.exponent).trend != -1:
                raise NoSeries
        return True

    return bool(read_from_series(body, x, limit, read))


class _Expansion(Expansion):
    """With integrals from a fixed point to one that moves."""

    def _varying(self, node: Expr) -> Series:
        if not isinstance(node, Integral):
            return super()._varying(node)
        x = fresh_variable()
        body, low, high = node.body_at(x), node.low, node.high
        if mentions(low, self.variable) and not mentions(high, self.variable):
            if high is INF and not mentions(body, self.variable) and converges(body, x, ZERO, INF):
                return self.of(integral(body, x, 0, INF) - integral(body, x, 0, low))
            raise NoSeries
        if mentions(low, self.variable) or sign_of(low) not in (0, 1) or self._sign(high) != 1:
            raise NoSeries
        if mentions(body, self.variable):
            return self._convolution(body, x, low, high)
        if low is ZERO and self.of(high).vanishes():
            return self._from_zero(body, x, high)
        if not self.of(1 / high).vanishes():
            raise NoSeries
        if converges(body, x, low, INF):
            return Series.of([(UNIT, Frac.atom(integral(body, x, low, INF)))], [FADING])
        return self._long_average(body, x, low) * self.of(high)

    def _from_zero(self, body: Expr, x: Sym, high: Expr) -> Series:
        """Term by term, where the body is a series in powers."""
        large = fresh_variable()
        moved = replace(body, x, 1 / large)
        series = _Expansion(moved, large, self.length).of(moved)
        result = Series()
        for scale in series.scales:
            power = 1 - scale.power
            if scale.logs or scale.exponent or sign_of_constant(power) != 1:
                raise NoSeries
            size = self.of(high ** power.to_expr()) * Series.term(1 / power, Scale(fading=scale.fading))
            result += size * Series.term(series.terms[scale]) if scale in series.terms else size.bounded()
        return result

    def _long_average(self, body: Expr, x: Sym, low: Expr) -> Series:
        """The average of a function that has a limit tends to that limit."""
        limit = limit_by_growth(body, x, INF)
        if limit is None or is_infinite(limit) or not _is_tame(body, x, low, INF):
            raise NoSeries
        return self.of(limit) + Series(bounds=(FADING,))

    def _convolution(self, body: Expr, x: Sym, low: Expr, high: Expr) -> Series:
        """Of an integrable function and a bounded one that has a limit, by dominated convergence."""
        is_short = self.of(high).vanishes()
        if low is not ZERO or not (is_short or self.of(1 / high).vanishes()):
            raise NoSeries
        fixed = mul(*(factor for factor in factors_of(body) if not mentions(factor, self.variable)))
        moving = mul(*(factor for factor in factors_of(body) if mentions(factor, self.variable)))
        reflected = rewrite(replace(moving, x, high - x), _with_sum_cancelled)
        if mentions(reflected, self.variable):
            raise NoSeries
        for integrable, bounded in ((fixed, reflected), (reflected, fixed)):
            limit = limit_by_growth(bounded, x, INF)
            if limit is None or is_infinite(limit):
                continue
            if _is_tame(bounded, x, ZERO, INF) and converges(integrable, x, ZERO, INF):
                value = ZERO if is_short else limit * integral(integrable, x, 0, INF)
                return self.of(value) + Series(bounds=(FADING,))
        raise NoSeries


def _with_sum_cancelled(node: Expr) -> Expr:
    """t - (t - x) as x."""
    return canonical(node) if isinstance(node, Add) and not contains(node, Call, Curve, Integral) else node
