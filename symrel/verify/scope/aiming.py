"""Points that are aimed at one piece of a function, which random points may never hit."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count, islice, pairwise
from random import Random

from flint import fmpq

from symrel.algebra.expr.graph import Curve, Expr, Moment, Num, Sym, Transform
from symrel.algebra.expr.walk import mentions, postorder, rewrite, substitute
from symrel.algebra.numeric.crossings import crossings
from symrel.algebra.numeric.decimals import rounded_to_digits
from symrel.algebra.numeric.numbers import evaluate, sign_of
from symrel.errors import SymrelError
from symrel.evaluation.result import Sign
from symrel.laws.gamma import Erlang
from symrel.models.formula import Formula
from symrel.models.laws import StatedLaw
from symrel.verify.scope.point import Point, short_text
from symrel.verify.scope.question import Question
from symrel.verify.scope.sampling import SEED, sample_points, study_at

Coordinates = dict[Sym, Expr]  # numbers for the symbols; that of a clock is the rate of its stages

STARTS = 8  # the sample points from which a search sets out
MOST_MOVES = 4
STAGES = Num(2)  # of the Erlang law that stands for a general clock
FAR = 1000  # times the outermost break
FEWEST_DIGITS = 3


class Aim:
    """It moves sample points along one axis at a time, across the zeros of the tests."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._random = Random(SEED)
        self._starts = list(islice(sample_points(question), STARTS))

    def points(self, signs: Sequence[Sign], breaks: Sequence[Expr] = ()) -> Iterator[Point]:
        """Points in the claim's scope at which the tests have these signs, on all sides of the breaks."""
        goal = [(_with_laws(test), sign) for test, sign in signs]
        tests = [*(test for test, _ in goal), *map(_with_laws, breaks)]
        symbols = [node for node in postorder(tests) if isinstance(node, Sym)]
        seen = set()
        for start in self._starts:
            origin = {symbol: self._coordinate(start, symbol) for symbol in symbols}
            for place in self._search(origin, goal, tests):
                point = self._moved(start, origin, place)
                if point is None:
                    continue
                key = (*place.values(), *point.coordinates(self._question.claim.of).values())
                if key not in seen:
                    seen.add(key)
                    yield point

    def _coordinate(self, start: Point, symbol: Sym) -> Expr:
        given = {**start.variables, **start.paces}
        if symbol.name in given:
            return given[symbol.name]
        if symbol.name in self._question.document.clocks:
            return Num(self._between(fmpq(0), fmpq(3)))
        return start.study.constants.at_values.parameter(symbol.name)

    def _search(self, place: Coordinates, goal: list[Sign], tests: list[Expr]) -> list[Coordinates]:
        """Greedily: each move goes to the neighbour that has the most signs right."""
        for _ in range(MOST_MOVES):
            neighbours = [place]
            for symbol in place:
                neighbours += [{**place, symbol: Num(x)} for x in self._stops(place, symbol, tests)]
            misses = [sum(_sign_at(test, near) != sign for test, sign in goal) for near in neighbours]
            if 0 in misses:
                return [near for near, missed in zip(neighbours, misses, strict=True) if not missed]
            fewest = min(misses)
            place = self._random.choice([n for n, m in zip(neighbours, misses, strict=True) if m == fewest])
        return []

    def _stops(self, place: Coordinates, symbol: Sym, tests: list[Expr]) -> list[fmpq]:
        """Along one axis: a value between each two zeros of the tests, those zeros, and values far out."""
        others = {other.name: value for other, value in place.items() if other is not symbol}
        zeros = set()
        for test in tests:
            if mentions(test, symbol):
                with suppress(SymrelError):
                    zeros.update(crossings(substitute(test, others), symbol))
        size = abs(evaluate(place[symbol]).ball.mid().fmpq()) or fmpq(1)
        stops = []
        for side in (1, -1) if symbol.signed else (1,):
            found = sorted(side * zero for zero in zeros if side * zero > 0)
            cuts = found or [size]
            inner = [self._between(low, high) for low, high in pairwise([fmpq(0), *cuts, 2 * cuts[-1]])]
            outer = [self._between(fmpq(0), cuts[0] / FAR), self._between(cuts[-1], cuts[-1] * FAR)]
            stops += [side * stop for stop in (*inner, *found, *outer)]
        return [*stops, fmpq(0)] if symbol.signed or 0 in zeros else stops

    def _between(self, low: fmpq, high: fmpq) -> fmpq:
        """A random decimal with few digits."""
        drawn = low + (high - low) * fmpq(self._random.randint(101, 899), 1000)
        roundings = (rounded_to_digits(drawn, digits) for digits in count(FEWEST_DIGITS))
        return next(rounded for rounded in roundings if low < rounded < high)

    def _moved(self, start: Point, origin: Coordinates, place: Coordinates) -> Point | None:
        """None if the model is invalid there."""
        question = self._question
        variables, paces, chosen = dict(start.variables), dict(start.paces), dict(start.chosen)
        for symbol, value in place.items():
            if symbol.name in variables:
                variables[symbol.name] = value
            elif symbol.name in paces:
                paces[symbol.name] = value
            elif symbol.name in question.document.clocks:
                chosen[symbol.name] = StatedLaw(Erlang, (STAGES, value))
            elif value is not origin[symbol]:
                chosen[symbol.name] = Formula(value, short_text(value))
        study = start.study if chosen == start.chosen else study_at(question, chosen)
        if study is None:
            return None
        return Point(study, {**variables, **question.fixed_variables(study)}, chosen, paces)


def _with_laws(test: Expr) -> Expr:
    """With an Erlang law for each general clock, whose rate is a symbol with the clock's name."""

    def particular(node: Expr) -> Expr:
        if not isinstance(node, Moment | Transform | Curve):
            return node
        law = Erlang(STAGES, Sym(node.name))
        if isinstance(node, Curve):
            curve: Expr = getattr(law, node.kind)(node.at)
            return curve
        if isinstance(node, Moment):
            return law.moment(node.order)
        return (-1) ** node.order * law.transform(node.order, node.at)

    return rewrite(test, particular)


def _sign_at(test: Expr, place: Mapping[Sym, Expr]) -> int | None:
    try:
        return sign_of(substitute(test, {symbol.name: value for symbol, value in place.items()}))
    except SymrelError:
        return None
