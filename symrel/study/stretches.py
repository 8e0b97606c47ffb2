"""A result over a range of one fixed time, such as an age of replacement, from few derivations.

With the time as a symbol, one formula holds for as long as it stays in the same order with the other
times. Each such stretch is solved once.
"""

from symrel.algebra.expr.graph import ZERO, Cases, Expr
from symrel.algebra.expr.walk import postorder, substitute, symbols_of
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.budget import TooLarge
from symrel.errors import SymrelError
from symrel.evaluation.result import Conditions, Result
from symrel.evaluation.settings import Form
from symrel.models.formula import Formula
from symrel.study.study import Study

MOST_STRETCHES = 12
FEWEST_POINTS = 3  # so many values are solved by themselves, before a symbol is tried


def with_symbol(study: Study, name: str) -> Study:
    """The parameter stays a symbol. Its value still decides in which order it stands with others."""
    return study.with_settings(free=study.settings.free | {name}, form=Form.READABLE)


def without_orders_in(conditions: Conditions, name: str) -> Conditions:
    """Those orders are no assumptions once the parameter has a value."""
    signs = tuple(sign for sign in conditions.signs if name not in symbols_of(sign[0]))
    notes = (note for note in conditions.notes if all(name not in symbols_of(each) for each, _ in note.signs))
    return conditions._replace(notes=tuple(notes), signs=signs)


class Stretches:
    """One formula, as a function of the parameter `name`."""

    def __init__(self, formula: Formula, name: str) -> None:
        self.formula, self.name = formula, name
        self._solved: list[Result] = []
        self._has_failed = False
        self._points = 0

    def result(self, study: Study, value: Expr) -> Result | None:
        """`study` has that value for the parameter. None if it had better be solved by itself."""
        self._points += 1
        if self._has_failed or self._points <= FEWEST_POINTS:
            return None
        try:
            if not self._is_ordinary(study, value):
                return None
            general = next((each for each in self._solved if self._holds(each, value)), None)
            general = general or self._solved_near(study, value)
            return general and self._at(general, value)
        except (SymrelError, TooLarge):
            return None

    def _is_ordinary(self, study: Study, value: Expr) -> bool:
        """At the edge of its range a parameter can change the shape of the model."""
        for clock in study.document.clocks:
            study.constants.clock(clock)  # which checks its law
        allowed = study.constants.range_of(self.name)
        margins = [value, *([value - allowed.low] if allowed.low is not None else [])]
        margins += [allowed.high - value] if allowed.high is not None else []
        return all(sign_of(margin) == 1 for margin in margins)

    def _holds(self, general: Result, value: Expr) -> bool:
        orders = [each for each in general.conditions.signs if self.name in symbols_of(each[0])]
        return all(sign_of(substitute(gap, {self.name: value})) == sign != 0 for gap, sign in orders)

    def _solved_near(self, study: Study, value: Expr) -> Result | None:
        self._has_failed = True
        general = with_symbol(study, self.name)
        times = (general.constants.clock(clock).law.fixed_time for clock in general.document.clocks)
        is_fixed_time = any(time is not None and self.name in symbols_of(time) for time in times)
        if not is_fixed_time or study.solver.approximation or len(self._solved) >= MOST_STRETCHES:
            return None
        result = general.result(self.formula)
        self._has_failed = result.conditions.has_limit
        if self._has_failed or not self._holds(result, value):
            return None
        self._solved.append(result)
        return result

    def _at(self, general: Result, value: Expr) -> Result | None:
        """None at a break, where a derivative need not exist."""
        tests = {node.test for node in postorder([general.value]) if isinstance(node, Cases)}
        if any(substitute(test, {self.name: value}) is ZERO for test in tests):
            return None
        conditions = without_orders_in(general.conditions, self.name)
        return Result(substitute(general.value, {self.name: value}), conditions)
