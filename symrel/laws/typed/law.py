"""What the laws that are typed as a formula have in common."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from random import Random
from typing import Any

from symrel.algebra.expr.graph import INF, ONE, ZERO, Cases, Expr, Num, Sym, T, exp, total
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import replace, rewrite
from symrel.algebra.numeric.numbers import evaluate
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import InfiniteMomentError, InputError, SymrelError, UnsupportedError
from symrel.laws.gamma import Exponential
from symrel.laws.law import AGE, Law, Parameter, Piece, Range, Sampler
from symrel.laws.typed.breaks import Cutter, Span, Spans
from symrel.laws.typed.checks import NoLaw, is_open
from symrel.laws.typed.ends import area

LIGHT_TAIL = 1000  # a law with a moment of this order is taken to have no power tail
MOST_STEPS = 100  # in the search for the median


class TypedLaw(Law):
    """Its one argument is the formula, in `AGE`. Transforms and moments are integrals over its pieces.

    `spans` has that formula between its break points, and `at_values` the same at the file's values.
    The latter decide whether it is a law, and which of its moments are finite.
    """

    parameters = (Parameter("formula", Range.FORMULA),)
    is_typed = True

    def __init__(self, clock: str, formula: Expr, spans: Spans, at_values: Spans) -> None:
        super().__init__(replace(formula, T, AGE))
        self.clock, self.spans, self.at_values = clock, spans, at_values
        self._moments: dict[int, Expr] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TypedLaw) and type(other) is type(self) and other.spans == self.spans

    def __hash__(self) -> int:
        return hash((self.name, self.spans))

    def __repr__(self) -> str:
        return f"{{{self.name}: {plain(replace(self.args[0], AGE, T))}}}"

    @classmethod
    def of_formula(cls, clock: str, formula: Expr, with_values: Callable[[Expr], Expr]) -> Law:
        """From a formula in t, which is checked. `with_values` puts in the file's values for symbols.

        >>> from symrel.laws.typed import FORMS
        >>> FORMS["survival"].of_formula("g", 1 / (1 + T), lambda value: value).moment(1) is INF
        True
        >>> FORMS["hazard"].of_formula("g", exp(-T), lambda value: value)  # doctest: +ELLIPSIS
        Traceback (most recent call last):
        symrel.errors.InputError: the hazard of 'g' has a finite total, so the time may never end...
        """
        cutter = Cutter(with_values)
        try:
            spans = cutter.spans(formula)
            at_values = _checked(cls, tuple(Span(*map(with_values, span)) for span in spans))
        except NoLaw as error:
            raise InputError(f"the {cls.name} of '{clock}' {error.cause}") from None
        except SymrelError as error:
            raise type(error)(f"in the {cls.name} of '{clock}', {error.cause}") from None
        law = cls(clock, formula, spans[: len(at_values)], at_values)
        law.signs = tuple(cutter.signs)
        law._settle_mean(cutter)
        law.signs += tuple((gap, 0) for gap in law._ties())
        rate = law._constant_rate()
        return law if rate is None or law.signs else Exponential(rate)

    @classmethod
    @abstractmethod
    def checked_spans(cls, spans: Spans) -> Spans:
        """Refuse what is no law. Spans that come after the time has surely ended may be left out."""

    @abstractmethod
    def _pieces(self) -> Iterator[Piece]:
        """In t."""

    @abstractmethod
    def _has_moment(self, order: int) -> bool:
        """Whether it is finite, at the file's values."""

    def _gaps(self) -> list[Expr]:
        """What is 0 for a law, such as the total of a density less 1."""
        return []

    def _ties(self) -> list[Expr]:
        """The equations between parameters that the file's values satisfy, and without which it is no law."""
        if self.spans == self.at_values:
            return []
        with suppress(UnsupportedError):
            gaps = [to_fraction(gap).numerator for gap in self._gaps()]
            algebraic = [gap for gap in gaps if all(isinstance(atom, Sym) for atom in gap.atoms)]
            return [gap.to_expr() for gap in algebraic if gap.atoms]
        return []

    def _settle_mean(self, cutter: Cutter) -> None:
        """A tail like t^-k has a mean only for k > 1. The side on which the file's values lie is assumed."""
        tail = self.at_values[-1]
        with suppress(UnsupportedError):
            if tail == self.spans[-1] or is_open(tail) or self._has_moment(LIGHT_TAIL):
                return

            def settled(node: Expr) -> Expr:
                if isinstance(node, Cases) and INF in node.branches:
                    return node.branch(cutter.sign(node.test))
                return node

            self._moments[1] = rewrite(self.moment(1), settled)
            self.mean_signs = tuple(sign for sign in cutter.signs if sign not in self.signs)
            self.signs = tuple(cutter.signs)

    def _constant_rate(self) -> Expr | None:
        return None

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        return tuple(Piece(*(replace(part, T, AGE) for part in piece)) for piece in self._pieces())

    @property
    def longest_time(self) -> Expr | None:
        last = self.pieces[-1]
        return last.start if last.survival is ZERO else None

    def transform(self, order: int, x: Expr) -> Expr:
        weight = AGE**order * exp(-x * AGE)
        return self._over_pieces([weight * piece.density for piece in self.pieces])

    def positive_moment(self, order: int) -> Expr:
        if order not in self._moments:
            # With symbols in the tail, the integral itself has a case for where it diverges.
            diverges = self.spans[-1] == self.at_values[-1] and not self.has_finite_moment(order)
            self._moments[order] = INF if diverges else self._moment_as_integral(order)
        return self._moments[order]

    def _moment_as_integral(self, order: int) -> Expr:
        return self._over_pieces([order * AGE ** (order - 1) * piece.survival for piece in self.pieces])

    def _over_pieces(self, integrands: list[Expr]) -> Expr:
        starts = [piece.start for piece in self.pieces]
        formulas = [replace(integrand, AGE, T) for integrand in integrands]
        return total(area(span, self.signs) for span in map(Span, starts, [*starts[1:], INF], formulas))

    def has_finite_moment(self, order: int) -> bool:
        """Where parameters without values leave that open, it is taken to be so, as for a general law."""
        try:
            return self._has_moment(order)
        except UnsupportedError:
            if is_open(self.at_values[-1]):
                return True
            cause = f"symrel cannot tell whether the law of '{self.clock}' has a finite {_moment_name(order)}"
            raise UnsupportedError(cause) from None

    def require_finite_moment(self, order: int) -> None:
        if not self.has_finite_moment(order):
            raise InfiniteMomentError(
                f"the law of '{self.clock}' has an infinite {_moment_name(order)}, and symrel's method for"
                " this measure needs a finite one"
            )

    @property
    def spread(self) -> tuple[Expr, Expr]:
        """With a heavy tail it counts as a sharp time, which makes numeric inversion the most careful."""
        with suppress(UnsupportedError):
            if self.has_finite_moment(2):
                return super().spread
        return self.typical_time, ZERO

    @cached_property
    def typical_time(self) -> Expr:
        """A power of 4 near the median at the file's values."""
        if any(map(is_open, self.at_values)):
            return ONE
        law = type(self)(self.clock, ZERO, self.at_values, self.at_values)

        def is_early(time: Expr) -> bool:
            return float(evaluate(law.survival(time), 2, lambda ball: ball.rad() < 0.1)) > 0.5

        starts_early = is_early(ONE)
        step = Num(4) if starts_early else Num(4) ** -1
        times = (step**power for power in range(1, MOST_STEPS))
        return next((time for time in times if is_early(time) != starts_early), ONE)

    # For the second route, its one value is the law as `crosscheck.typed_law` works it out.

    @staticmethod
    def sampler(random: Random, *values: Any) -> Sampler:
        return values[0].sampler(random)

    @staticmethod
    def plain_survival(mp: Any, time: Any, *values: Any) -> Any:
        return values[0].survival(time)

    @staticmethod
    def plain_density(mp: Any, time: Any, *values: Any) -> Any:
        return values[0].density(time)

    @classmethod
    def plain_tail(cls, mp: Any, x: Any, *values: Any) -> Any:
        return values[0].tail(x)

    @staticmethod
    def plain_kinks(*values: Any) -> list[Any]:
        return values[0].kinks


@lru_cache(maxsize=64)
def _checked(form: type[TypedLaw], spans: Spans) -> Spans:
    """A claim asks for the same law many times."""
    return form.checked_spans(spans)


def _moment_name(order: int) -> str:
    return {1: "mean", 2: "variance"}.get(order, f"moment of order {order}")
