"""One spelling for integrals that have no closed form, so that identities between them can be proved.

Each integral is split at 0 and multiplied out, which leaves integrals of monomials from 0 to some end.
Integration by parts, reflection and closed forms give linear relations among those. Gaussian
elimination then writes them all in terms of as few as it can. This is how Feynman integrals are
reduced to a basis (Laporta, "High-precision calculation of multi-loop Feynman integrals by
difference equations", 2000).

Every step holds for the integrals cut off short of their ends, and each boundary term has a finite
limit. So a monomial may diverge, as long as the integrals that were given do not.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from symrel.algebra.analysis.inequalities import Sign
from symrel.algebra.analysis.integration import integrate, with_integrals_closed
from symrel.algebra.analysis.integration.antiderivatives import is_smooth
from symrel.algebra.analysis.integration.ends import increase
from symrel.algebra.analysis.integration.interval import Interval, varying_atoms
from symrel.algebra.exact.normal_form import is_zero, split_form
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ONE, ZERO, Call, Cases, Curve, Expr, Sym, exp, is_infinite, total
from symrel.algebra.expr.integrals import Integral, integral, outermost_integrals
from symrel.algebra.expr.walk import (
    contains,
    dependents,
    mentions,
    printed_size,
    replace,
    replace_all,
    symbols_of,
)
from symrel.algebra.rational.canonical import canonical
from symrel.algebra.rational.fraction import Frac, to_fraction
from symrel.algebra.rational.powers import by_degrees, summands
from symrel.errors import UndefinedError, UnsupportedError

MOST_TERMS = 5000  # of one body, multiplied out
MOST_MONOMIALS = 120  # with one end, among which relations are sought
MOST_PARTS = 400  # functions that are differentiated to find them
_LONGER_BY_A_POWER = 3  # in names and numbers

Row = dict[Expr, Frac]  # a sum of integrals of monomials, with these weights


class _Relation(NamedTuple):
    row: Row
    value: Frac


def is_zero_with_integrals(expr: Expr, known: Sequence[Sign] = (), budget: int | None = None) -> bool:
    """True is a proof. The cheaper ways are tried first."""
    if is_zero(expr, budget):
        return True
    expr = with_integrals_closed(expr, known)
    if is_zero(with_integrals_reduced(expr, known, by_relations=False), budget):
        return True
    # The first round can bring an integral out from inside another.
    is_nested = any(contains(node.body, Integral) for node in outermost_integrals(expr))
    for _ in range(2 if is_nested else 1):
        expr = with_integrals_reduced(expr, known)
        if is_zero(expr, budget):
            return True
    return False


def with_integrals_reduced(expr: Expr, known: Sequence[Sign] = (), by_relations: bool = True) -> Expr:
    """The same value, in integrals of monomials among which no relation was found. Raises `TooLarge`.

    >>> from symrel.algebra.expr.graph import T
    >>> races = [Curve(a, "cdf", T) * Curve(b, "pdf", T) for a, b in ("fg", "gf")]
    >>> is_zero(with_integrals_reduced(total(integral(race, T, 0, INF) for race in races)) - 1)
    True
    """
    [reduced] = _reduced([expr], tuple(known), by_relations, depth=0)
    return reduced


def _reduced(exprs: list[Expr], known: tuple[Sign, ...], by_relations: bool, depth: int) -> list[Expr]:
    x = Sym(f"variable at depth {depth}")
    nodes = [
        node for node in outermost_integrals(*exprs) if Interval(node.low, node.high, known).has_positive_ends
    ]
    if not nodes:
        return exprs
    bodies = _reduced([node.body_at(x) for node in nodes], known, by_relations, depth + 1)
    rows = {node: _monomials(body, x) for node, body in zip(nodes, bodies, strict=True)}
    pools: dict[Expr, _Pool] = {}
    for node in nodes:
        for end in _ends(node):
            pools.setdefault(end, _Pool(x, Interval(ZERO, end, known))).monomials.update(
                dict.fromkeys(rows[node])
            )
    for pool in pools.values() if by_relations else ():
        pool.find_relations()
    values: dict[Expr, Expr] = {
        node: total(sign * pools[end].integral_of(rows[node]) for end, sign in _ends(node).items())
        for node in nodes
    }
    return [replace_all(expr, values) for expr in exprs]


def _ends(node: Integral) -> dict[Expr, int]:
    low, high = canonical(node.low), canonical(node.high)
    return {end: sign for end, sign in ((low, -1), (high, 1)) if end is not ZERO and low is not high}


def _monomials(body: Expr, x: Sym) -> Row:
    """The products of functions of x in the body, with their weights."""
    form = split_form(body, MOST_TERMS)
    if form.denominator:
        return {form.to_expr(factored=False): Frac.of(1)}
    row: Row = {}
    for exponent, coefficient in form.numerator.items():
        terms = (monomial * multiple for monomial, multiple in summands(exponent).items())
        moving = sum((term for term in terms if varying_atoms(term, x)), start=Frac.of(0))
        factor = to_fraction(exp((exponent - moving).to_expr(factored=False)))
        divisor = Frac.of(1)
        for part, count in coefficient.denominator.factors()[1]:
            divisor *= part**count if varying_atoms(part, x) else 1
        dividend = coefficient * divisor
        atoms = varying_atoms(dividend, x)
        for degrees, weight in by_degrees(dividend, atoms):
            product = 1 / divisor
            for atom, degree in zip(atoms, degrees, strict=True):
                product *= Frac.atom(atom) ** degree
            monomial = product.to_expr(factored=False) * exp(moving.to_expr(factored=False))
            row[monomial] = row.get(monomial, 0) + weight * factor
    return row


class _Pool:
    """The monomials that are integrated over one interval, and the relations among their integrals."""

    def __init__(self, x: Sym, interval: Interval) -> None:
        self.x = x
        self.interval = interval
        self.monomials: dict[Expr, None] = {}  # an ordered set
        self._solved: dict[Expr, _Relation] = {}  # each has the weight 1 in its row, which no later one holds

    def integral_of(self, row: Row) -> Expr:
        rest, value = self._eliminated(_Relation(row, Frac.of(0)))
        terms = (
            weight.to_expr(factored=False) * integral(monomial, self.x, 0, self.interval.high)
            for monomial, weight in rest.items()
        )
        return total(terms) - value.to_expr(factored=False)

    def find_relations(self) -> None:
        if len(self.monomials) > MOST_MONOMIALS:
            return
        monomials = list(self.monomials)
        for monomial in list(monomials):
            with suppress(UndefinedError, UnsupportedError):
                self._add_closed_form(monomial)
                monomials += self._add_reflection(monomial)
        slopes = {}
        for product in list(dict.fromkeys(self._products(monomials)))[:MOST_PARTS]:
            with suppress(UndefinedError, UnsupportedError):
                if not contains(product, Cases) and is_smooth(product, self.x, self.interval):
                    slopes[product] = _monomials(derivative(product, self.x), self.x)
        for product, row in _without_dead_ends(slopes, {*monomials}).items():
            with suppress(UndefinedError, UnsupportedError):
                self._add_derivative(product, row)

    def _add_closed_form(self, monomial: Expr) -> None:
        value = integrate(monomial, self.x, 0, self.interval.high, self.interval.known)
        if not mentions(value, INF) and not contains(value, Integral):
            self._add(_Relation({monomial: Frac.of(1)}, to_fraction(value)))

    def _add_reflection(self, monomial: Expr) -> Row:
        """The symmetry of a convolution."""
        high = self.interval.high
        if high is INF or not {*symbols_of(high)} <= {*symbols_of(monomial)}:
            return {}
        reflected = _monomials(replace(monomial, self.x, high - self.x), self.x)
        self._add(_Relation(_minus(reflected, Frac.of(1), {monomial: Frac.of(1)}), Frac.of(0)))
        return reflected

    def _add_derivative(self, product: Expr, row: Row) -> None:
        value = increase(product, self.x, self.interval)
        if value is not None and not is_infinite(value) and not isinstance(value, Cases):
            self._add(_Relation(row, to_fraction(value)))

    def _products(self, monomials: list[Expr]) -> Iterator[Expr]:
        """Those in whose derivative one of the monomials may stand."""
        x = self.x
        # Each is a function, and a monomial in its derivative.
        steps: list[tuple[Expr, Expr]] = [(ONE, ONE), (x, ONE)]
        for node in dependents(total(monomials), x):
            with suppress(UnsupportedError):
                steps += self._steps(node)
        for monomial in monomials:
            for function, slope in dict.fromkeys(steps):
                quotient = self._product(monomial / slope)
                if slope is ONE or printed_size(quotient) <= printed_size(monomial) + _LONGER_BY_A_POWER:
                    yield self._product(quotient * function)

    def _steps(self, node: Expr) -> list[tuple[Expr, Expr]]:
        function: Expr
        differentiated: Expr
        if isinstance(node, Curve):
            function = differentiated = Curve(node.name, "survival", node.at)
        elif isinstance(node, Call) and node.name == "exp":
            function, differentiated = ONE, node.args[0]
        elif isinstance(node, Integral) or (isinstance(node, Call) and node.name in ("erfc", "upper_gamma")):
            function = differentiated = node
        else:
            return []
        return [(function, slope) for slope in _monomials(derivative(differentiated, self.x), self.x)]

    def _product(self, product: Expr) -> Expr:
        return next(iter(_monomials(product, self.x)))

    def _add(self, relation: _Relation) -> None:
        row, value = self._eliminated(relation)
        # One that was not asked for goes first, and then the longest.
        for pivot in sorted(row, key=lambda monomial: (monomial in self.monomials, -printed_size(monomial))):
            if not is_zero(row[pivot].to_expr(factored=False)):
                scaled = {monomial: weight / row[pivot] for monomial, weight in row.items()}
                self._solved[pivot] = _Relation(scaled, value / row[pivot])
                return

    def _eliminated(self, relation: _Relation) -> _Relation:
        row, value = relation
        for pivot, solved in self._solved.items():
            if pivot in row:
                row, value = _minus(row, row[pivot], solved.row), value - row[pivot] * solved.value
        return _Relation(row, value)


def _without_dead_ends(rows: dict[Expr, Row], wanted: set[Expr]) -> dict[Expr, Row]:
    """A row is of no use if it has a monomial that is not wanted, and that no other row can cancel."""
    while True:
        uses = Counter(monomial for row in rows.values() for monomial in row)
        kept = {key: row for key, row in rows.items() if all(m in wanted or uses[m] > 1 for m in row)}
        if len(kept) == len(rows):
            return kept
        rows = kept


def _minus(row: Row, multiple: Frac, other: Row) -> Row:
    weights = {
        monomial: row.get(monomial, 0) - multiple * other.get(monomial, 0) for monomial in {**row, **other}
    }
    return {monomial: weight for monomial, weight in weights.items() if weight}
