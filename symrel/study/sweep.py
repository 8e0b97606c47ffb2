"""Numbers: a formula at one point, or at changing values of t, s, z and the parameters."""

from collections.abc import Mapping, Sequence

from symrel import limits
from symrel.algebra.expr.graph import Curve, Expr, Moment, Transform
from symrel.algebra.expr.walk import postorder, symbols_of
from symrel.algebra.numeric.numbers import evaluate, evaluate_once
from symrel.algebra.numeric.values import Value
from symrel.errors import InputError, LimitError, located
from symrel.evaluation.result import Result
from symrel.models.formula import Formula, as_formula
from symrel.models.names import VARIABLES
from symrel.study.stretches import Stretches
from symrel.study.study import Study

Pins = tuple[tuple[str, Expr], ...]


def check_digits(digits: int) -> None:
    if not 1 <= digits <= limits.DIGITS:
        error = LimitError if digits > 0 else InputError
        raise error(f"the digits must be from 1 to the limit of {limits.DIGITS:,}")


def number_of(value: Expr, formula: Formula, digits: int, refine_estimates: bool = True) -> Value:
    """`value` is that of `formula`. If it is no number, the error says what would make it one."""
    check_digits(digits)
    with located(formula.location):
        if names := symbols_of(value):
            first = names[0]
            how = (
                f"--over {first}=0:10:1, or a number in its place"
                if first in VARIABLES
                else f"--set {first}=VALUE"
            )
            raise InputError(f"{formula.text} is no number while {', '.join(names)} has no value: use {how}")
        for node in postorder([value]):
            if isinstance(node, Transform | Moment | Curve):
                raise InputError(
                    f"{formula.text} is no number while the clock '{node.name}' is general: use --set"
                    f" '{node.name}=det(1)'"
                )
        return evaluate(value, digits) if refine_estimates else evaluate_once(value, digits)


def check_dependence(study: Study, formulas: Sequence[Formula], names: Sequence[str]) -> None:
    """Refuse to sweep t, s or z where no formula has it."""
    used = study.document.names_behind(*(formula.expr for formula in formulas))
    for name in names:
        if name in VARIABLES and name not in used:
            raise InputError(
                f"no measure depends on {name}: a bare measure is its long-run value, so write"
                f" {formulas[0].text}({name})"
            )


def _pins_of(point: Mapping[str, Expr]) -> Pins:
    return tuple((name, value) for name, value in point.items() if name not in VARIABLES)


class Sweep:
    """A model at changing points. It is solved once for each set of parameters."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._studies: dict[Pins, Study] = {(): study}
        self._results: dict[tuple[Pins, Expr], Result] = {}
        self._stretches: dict[tuple[Pins, str, Expr], Stretches] = {}

    def result(self, formula: Formula, point: Mapping[str, Expr]) -> Result:
        pins = _pins_of(point)
        variables = {name: value for name, value in point.items() if name in VARIABLES}
        study = self.study_at(point)
        if (pins, formula.expr) not in self._results:
            self._results[pins, formula.expr] = self._solved(study, formula, pins)
        result = self._results[pins, formula.expr]
        with located(formula.location):
            return result.with_value(study.at(result.value, variables))

    def _solved(self, study: Study, formula: Formula, pins: Pins) -> Result:
        if not pins:
            return study.result(formula)
        name, value = pins[-1]
        key = pins[:-1], name, formula.expr
        stretches = self._stretches.setdefault(key, Stretches(formula, name))
        return stretches.result(study, value) or study.result(formula)

    def study_at(self, point: Mapping[str, Expr]) -> Study:
        """With the parameters' values at that point."""
        pins = _pins_of(point)
        if pins not in self._studies:
            settings = self.study.settings
            formulas = {name: as_formula(value) for name, value in pins}
            self._studies[pins] = self.study.with_settings(
                pinned={**settings.pinned, **formulas}, free=settings.free - formulas.keys()
            )
        return self._studies[pins]

    def value(self, formula: Formula, point: Mapping[str, Expr], digits: int) -> Value:
        """For a caller that shows no conditions."""
        return number_of(self.result(formula, point).value, formula, digits)
