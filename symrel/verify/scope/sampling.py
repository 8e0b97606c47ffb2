"""The points at which a claim is tried.

All draws come from one seeded generator, so their order fixes the points that a user is shown.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from enum import Enum
from functools import cached_property
from random import Random

from flint import fmpq

from symrel.algebra.expr.graph import ONE, ZERO, Expr, Num
from symrel.algebra.expr.walk import symbols_of
from symrel.algebra.numeric.numbers import has_variables, is_estimated, sign_of
from symrel.errors import InputError, UndefinedError, UnsupportedError
from symrel.evaluation.result import Sign
from symrel.models.formula import Formula
from symrel.models.laws import GENERAL
from symrel.models.names import CURVES, INTEGRALS
from symrel.study.study import Study
from symrel.verify.scope.point import Pin, Point, short_text
from symrel.verify.scope.question import Question
from symrel.verify.scope.random_laws import draw_hundredths, draw_law, draw_racing_laws
from symrel.verify.scope.time_scales import (
    lifetime_powers,
    powers_for_times,
    powers_near_lifetimes,
    rate_scales,
)

SEED = 1
ATTEMPTS = 80
MOST_REFUSALS = 4  # before any point has been solved
ATTEMPTS_AT_FILE_VALUES = 2  # they differ in t, s and z


class Spread(Enum):
    """How far from the file's value a parameter is drawn."""

    CLOSE = "up to 1% below it, which seldom changes the order of the levels"
    NEAR = "within 50% of it"
    MODERATE = "within a factor of 3 of it"
    UNIT = "below 1 in size, as a probability must be"
    WIDE = "of any size within three powers of ten of 1"


SPREADS_IN_TURN = (Spread.NEAR, Spread.UNIT, Spread.WIDE, Spread.UNIT, Spread.CLOSE)
# A Weibull shape of 500 or of 0.0005 is beyond any quadrature.
SPREADS_FOR_QUADRATURE = (Spread.NEAR, Spread.MODERATE, Spread.MODERATE, Spread.NEAR, Spread.CLOSE)


def sample_points(question: Question) -> Iterator[Point]:
    """Points in the scope of a formula, by rejection sampling. They are the same on every run.

    The file's own values come first, where it has some. After that each attempt draws short decimals
    for the parameters and a law for each general clock. It is dropped if a parameter is out of
    its range, if the model is invalid there, or if its levels or times are in another order. Where
    clocks race or laws age, it is also dropped if symrel has no exact method for it.

    >>> from symrel.loading.opening import open_model
    >>> document = open_model("raid-5")
    >>> question = Question.asked_by(document, document.read_claims()[0])
    >>> for point in list(sample_points(question))[:4]:
    ...     print(point.where(question.formula))
    at the file's values
    at the file's values
    at `n` = `513`, `MTBF` = `0.72`, `MTTR` = `0.86`
    at `n` = `7.9648`, `MTBF` = `99780`, `MTTR` = `23.9952`
    """
    sampler = _Sampler(question)
    study = None
    for attempt in range(ATTEMPTS):
        chosen = sampler.draw_pins(attempt)
        if chosen or study is None:
            study = study_at(question, chosen)
        if study is not None and (not chosen or study.constants.keeps(sampler.ranges)):
            with suppress(InputError):
                point = sampler.draw_point(study, chosen, attempt)
                if sampler.can_solve(point):
                    yield point


def study_at(question: Question, chosen: Mapping[str, Pin]) -> Study | None:
    """None if the model is invalid at these values, or if its levels are in another order."""
    refusals = (InputError, UnsupportedError) if chosen else (InputError,)
    with suppress(*refusals):
        study = question.study({**chosen, **question.region.ties} if question.symbolic else chosen)
        _ = study.solver  # building it checks the model at these values
        if study.constants.keeps(question.region.signs.items()):
            return study
    return None


def range_signs(question: Question) -> list[Sign]:
    """What is positive while each free parameter is inside its range, unless symbols always make it so."""
    constants = question.generic_point().study.constants
    moving = question.limits.parameters
    margins = []
    for name in constants.symbols():
        low, high, _ = constants.range_of(name)
        symbol = constants.parameter(name)
        margins += [] if low is None else [symbol - low]
        margins += [] if high is None else [high - symbol]
    return [(gap, 1) for gap in margins if sign_of(gap) is None and moving.isdisjoint(symbols_of(gap))]


class _Sampler:
    """What is free in a question, and the generator that draws values for it."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._random = Random(SEED)
        generic = question.generic_point()
        constants = generic.study.constants
        self._in_file = constants.at_values
        free = [name for name in constants.symbols() if name not in question.limits.parameters]
        self._clocks = question.general_clocks(generic)
        # The few conditions of a typed law are mostly met by chance, as the order of many levels is not.
        self._ordered = set(symbols_of(*question.region.signs.keys() - dict(constants.law_signs)))
        self._file_values = {name: self._in_file.parameter(name) for name in free}
        self._has_races = has_races(question, generic.study)
        self._needs_quadrature = needs_quadrature(generic.study)
        self._has_a_point, self._refusals = False, 0
        self._first_random_attempt = ATTEMPTS_AT_FILE_VALUES if self._file_gives_a_point() else 0

    def _file_gives_a_point(self) -> bool:
        """Whether it has a law for each clock, and a number other than 0 for each parameter."""
        if any(has_variables(value) or value is ZERO for value in self._file_values.values()):
            return False
        return not any(self._in_file.clock(name).law.is_general for name in self._clocks)

    @cached_property
    def ranges(self) -> list[Sign]:
        return range_signs(self._question)

    @cached_property
    def _is_in_time(self) -> bool:
        question = self._question
        return "t" in question.document.names_behind(question.claim.of.expr, question.formula.expr)

    def draw_pins(self, attempt: int) -> dict[str, Pin]:
        """Values for the parameters and laws for the clocks; none to stay at the file's."""
        if attempt < self._first_random_attempt:
            return {}
        spreads = SPREADS_FOR_QUADRATURE if self._needs_quadrature else SPREADS_IN_TURN
        spread = spreads[attempt % len(spreads)]
        pins: dict[str, Pin] = {}
        for name, file_value in self._file_values.items():
            number = _draw_number(self._random, file_value, Spread.CLOSE if name in self._ordered else spread)
            pins[name] = Formula(number, short_text(number))
        if self._has_races and self._clocks:
            scale = self._scale_of_race(pins, attempt)
            return {**pins, **draw_racing_laws(self._random, self._clocks, scale, attempt % 2 == 1)}
        for name in self._clocks:
            pins[name] = draw_law(self._random, attempt, self._is_in_time)
        return pins

    def _scale_of_race(self, pins: Mapping[str, Pin], attempt: int) -> Expr:
        """That of a clock that keeps its law, or else of a rate. They take turns."""
        study = study_at(self._question, {**pins, **dict.fromkeys(self._clocks, GENERAL)})
        if study is None:
            return ONE
        powers = lifetime_powers(study, study.document.clocks)[::-1] or rate_scales(study) or [0]
        return Num(10) ** powers[attempt // 2 % len(powers)]

    def can_solve(self, point: Point) -> bool:
        """Random values may give an infinite mean, and random laws an overlap that only stages allow."""
        if not point.chosen or not (self._has_races or self._needs_quadrature):
            self._has_a_point = True
            return True
        try:
            value = point.value(self._question.claim.of)
        except UnsupportedError:
            self._refusals += 1
            # If nothing is ever solved, the caller is to meet the refusal and report it.
            return not self._has_a_point and self._refusals >= MOST_REFUSALS
        except UndefinedError:
            return True
        self._has_a_point = True
        laws = [point.study.constants.clock(name).law for name in self._clocks]
        return all(law.stages for law in laws) or not is_estimated(value)

    def draw_point(self, study: Study, chosen: Mapping[str, Pin], attempt: int) -> Point:
        """Complete a valid model with values for t, s and z, and with the paces of the limits."""
        ages = self._has_races or self._needs_quadrature
        powers = powers_near_lifetimes(study) if ages else powers_for_times(study)
        variables = _draw_variables(self._random, study, powers[attempt % len(powers)])
        variables.update(self._question.fixed_variables(study))
        for moving, _ in self._question.claim.asymptotic:
            variables.pop(moving, None)
        paces = {name: self._draw_pace(name) for name in self._question.limits.paced}
        return Point(study, variables, chosen, paces)

    def _draw_pace(self, name: str) -> Expr:
        if name in self._ordered:
            return _draw_number(self._random, self._in_file.parameter(name), Spread.CLOSE)
        return _draw_number(self._random, ONE, Spread.UNIT)


def _draw_number(random: Random, file_value: Expr, spread: Spread) -> Expr:
    """A short decimal with the sign of the file's value. Where that gives no size, it is as for `UNIT`."""
    has_size = isinstance(file_value, Num) and file_value is not ZERO
    if has_size and spread is Spread.CLOSE:
        return file_value * fmpq(random.randint(9901, 9999), 10_000)
    if has_size and spread is Spread.NEAR:
        return file_value * fmpq(random.randint(51, 149), 100)
    if has_size and spread is Spread.MODERATE:
        return file_value * fmpq(random.randint(34, 299), 100)
    scale = fmpq(10) ** random.randint(-3, 3) if spread is Spread.WIDE else 1
    size = fmpq(random.randint(53, 947), 1000) * scale
    is_negative = isinstance(file_value, Num) and file_value.value < 0
    return Num(-size if is_negative else size)


def _draw_variables(random: Random, study: Study, power_of_ten: int) -> dict[str, Expr]:
    time_scale = fmpq(10) ** power_of_ten
    t = draw_hundredths(random, 11, 97)
    s = draw_hundredths(random, 11, 97)
    z = draw_hundredths(random, 11, 97)
    highest_level = study.solver.highest_level or ONE
    return {"t": t * time_scale, "s": s / time_scale, "z": z * highest_level}


def has_races(question: Question, generic: Study) -> bool:
    """Whether a result can depend on a law's curves, and not only on its transform."""
    claim, document = question.claim, question.document
    names = document.names_behind(claim.of.expr, (claim.formula or claim.of).expr) - document.vocabulary.names
    if not document.clocks:
        return False
    if not names.isdisjoint((*CURVES, *INTEGRALS)) or document.vocabulary.elements:
        return True
    processes = generic.solver.processes.values()
    return any(
        len({move.clock for move in moves} - {None}) > 1 for each in processes for moves in each.leaving
    )


def needs_quadrature(generic: Study) -> bool:
    """Whether a law that the claim keeps, or a rate in time, is likely to."""
    laws = [generic.constants.clock(name).law for name in generic.document.clocks]
    if any(law.is_typed or law.transform_function for law in laws):
        return True
    return any(process.has_varying_rates for process in generic.solver.processes.values())
