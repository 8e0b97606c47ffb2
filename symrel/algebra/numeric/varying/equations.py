"""The equations of a `VaryingTransient`, in a variable that suits them, and their smooth pieces."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, reduce
from operator import add, mul
from typing import NamedTuple

from flint import acb, arb, ctx

from symrel.algebra.expr.graph import ZERO, Add, Call, Cases, Expr, Mul, Num, Pow
from symrel.algebra.expr.integrals import fresh_variable
from symrel.algebra.expr.varying import ELAPSED, VaryingTransient
from symrel.algebra.expr.walk import mentions, postorder, replace, rewrite
from symrel.algebra.numeric.integrals.asymptotes import Tail
from symrel.algebra.numeric.integrals.charts import at_exponential, over_logarithm
from symrel.algebra.numeric.integrals.envelopes import Envelope
from symrel.algebra.numeric.integrals.integrand import Function, Integrand
from symrel.algebra.numeric.integrals.ranges import written_out

_X = fresh_variable(signed=True)
_NEAR_START = 2.0**-40
_TRIALS_PER_BIT = 8  # in the search for the end of a piece

Signs = frozenset[tuple[Expr, int]]  # of the tests of those cases that matter


class Term(NamedTuple):
    """The entry of M in this row and column has `sign` times the weight of this number."""

    row: int
    column: int
    sign: int
    weight: int


class Equations:
    """p' = p M(x). An integral gets one more vertex, in a layer of its own, which collects the gains.

    The variable x is the time. But where a weight is not analytic at time 0, as a Weibull hazard is not,
    x is the logarithm of the time: powers of the time then become exponentials.
    """

    def __init__(self, node: VaryingTransient, constant: Callable[[Expr], acb]) -> None:
        self.constant = constant
        self.layers = list(node.layers)
        self.start = [constant(chance).real for chance in node.network.start]
        terms = list(node.matrix_terms())
        if node.integrated:
            terms += [(vertex, len(self.layers), 1, gain) for vertex, gain in enumerate(node.network.gains)]
            self.layers.append(max(self.layers) + 1)
            self.start.append(arb(0))
        numbers: dict[Expr, int] = {}
        self.terms = [
            Term(row, column, sign, numbers.setdefault(weight, len(numbers)))
            for row, column, sign, weight in terms
            if weight is not ZERO
        ]
        self._in_time = [written_out(replace(weight, ELAPSED, _X), _X) for weight in numbers]
        self.function = cache(lambda expr: Integrand(expr, _X, constant))
        self.is_logarithmic = any(map(self._may_branch_at_start, postorder(self._in_time)))
        self.weights = self._in_time
        if self.is_logarithmic:
            self.weights = [over_logarithm(weight, _X, 1) for weight in self._in_time]

    def _may_branch_at_start(self, node: Expr) -> bool:
        if isinstance(node, Pow) and not (
            isinstance(node.exponent, Num) and node.exponent.integer is not None
        ):
            argument = node.args[0]
        elif isinstance(node, Call) and node.name in ("log", "upper_gamma"):
            argument = node.args[-1]
        elif isinstance(node, Pow) and node.exponent.value < 0:
            argument = node.args[0]
        else:
            return False
        return mentions(argument, _X) and self.function(argument)(acb(arb(0, _NEAR_START))).contains(0)

    def is_within_layer(self, term: Term) -> bool:
        return self.layers[term.row] == self.layers[term.column]

    def position_of(self, time: arb) -> arb:
        return time.log() if self.is_logarithmic else time

    def time_of(self, position: arb) -> arb:
        return position.exp() if self.is_logarithmic else position

    # Bounds of the weights.

    def masses_between(self, low: arb, high: arb) -> list[arb]:
        """Bounds of the integrals of their absolute values."""
        stretch = acb(low.union(high))
        return [self._size_on(weight, stretch) * (high - low) for weight in self.weights]

    def _size_on(self, expr: Expr, stretch: acb) -> arb:
        """A ball fails on a power of something that is 0 here, so the formula is then taken apart."""
        size = abs(self.function(expr)(stretch))
        if size.is_finite():
            return size.upper()
        if isinstance(expr, Add | Mul):
            return reduce(
                add if isinstance(expr, Add) else mul, (self._size_on(x, stretch) for x in expr.args)
            )
        if isinstance(expr, Cases):
            return sum((self._size_on(branch, stretch) for branch in expr.branches), arb(0))
        if isinstance(expr, Pow) and (exponent := self.function(expr.exponent)(stretch).real) > 0:
            return (self._size_on(expr.args[0], stretch).upper() ** exponent).upper()
        return size

    def masses_before(self, position: arb) -> list[arb]:
        """Likewise from time 0, in logarithmic time and up to a position below -1."""
        tail = Tail(_X, -position, self.constant)
        bodies = (over_logarithm(weight, _X, -1) for weight in self._in_time)
        return [abs(_envelope(body, tail).integral(-position)).upper() for body in bodies]

    def envelopes_after(self, time: arb) -> list[Envelope]:
        """Of the weights in plain time, as functions of its logarithm. The time must exceed e."""
        tail = Tail(_X, time.log().lower(), self.constant)
        return [_envelope(at_exponential(weight, _X, 1), tail) for weight in self._in_time]

    # Pieces.

    def piece_from(self, low: arb, high: arb, narrowest: arb) -> tuple[arb, list[Function]]:
        """How far the weights keep one formula each, at least, and those formulas."""
        reached, width, signs = low, high - low, None
        for _ in range(_TRIALS_PER_BIT * ctx.prec):
            stop = min((reached + width).mid(), high)
            found = self._signs_on(acb(reached.union(stop)))
            if found is not None and signs in (None, found):
                reached, width, signs = stop, 2 * width, found
            else:
                width /= 2
            if reached == high or width < narrowest:
                break
        if signs is None:
            return low, []
        return reached, [self.function(_with_branches(weight, signs)) for weight in self.weights]

    def _signs_on(self, stretch: acb) -> Signs | None:
        signs: dict[Expr, int] = {}
        undecided = []

        def children(node: Expr) -> tuple[Expr, ...]:
            if not isinstance(node, Cases):
                return node.args
            test = self.function(node.test)(stretch).real
            if not (test > 0 or test < 0 or test.is_zero()):
                undecided.append(node)
                return ()
            signs[node] = (test > 0) - (test < 0)
            return node.test, node.branch(signs[node])

        list(postorder(filter(_has_cases_in_time, self.weights), children))
        return None if undecided else frozenset(signs.items())


def _envelope(body: Expr, tail: Tail) -> Envelope:
    """The cases go first, so that a power of the branch 0 folds away."""

    def decided(node: Expr) -> Expr:
        sign = tail.envelope(node.test).sign if isinstance(node, Cases) else 0
        return node.branch(sign) if isinstance(node, Cases) and sign else node

    return tail.envelope(rewrite(body, decided))


def _has_cases_in_time(weight: Expr) -> bool:
    return any(isinstance(node, Cases) and mentions(node.test, _X) for node in postorder([weight]))


def _with_branches(weight: Expr, signs: Signs) -> Expr:
    sign_of = dict(signs)

    def chosen(node: Expr) -> Expr:
        if isinstance(node, Cases) and node in sign_of:
            return chosen(node.branch(sign_of[node]))
        return node.rebuild([chosen(arg) for arg in node.args]) if _has_cases_in_time(node) else node

    return chosen(weight)
