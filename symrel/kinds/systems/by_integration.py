"""Totals and transforms of a system, as integrals of what the generating functions give in time."""

from __future__ import annotations

from dataclasses import dataclass

from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.expr.graph import INF, ZERO, Expr, Inverse, Label, Name, RootSum, S, T, exp, is_infinite
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.walk import contains, substitute
from symrel.evaluation.derivation import Step
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import Result
from symrel.evaluation.settings import Form
from symrel.kinds.systems.by_ugf import UgfMethod
from symrel.kinds.systems.values import SystemValues
from symrel.measures.measure import Domain, Quantity, Query
from symrel.processes.moments import over_time, variance

# A mean time in closed form is a sum with both signs. With more units it loses too many digits in floats.
MOST_UNITS_IN_FLOATS = 8


@dataclass(frozen=True, eq=False)
class IntegrationMethod:
    """For elements with any laws, or with rates in time, however many run at once.

    The elements are independent, so the `rate` at one time is a polynomial in their own functions of
    time. A total is the integral of that, and a transform is its integral against exp(-s t).

    The mean life of three Rayleigh units in series is that of one, over sqrt(3):

    >>> import symrel
    >>> def series_of(copies):
    ...     unit = {"life": "weibull(2, 100)", "copies": copies}
    ...     return symrel.Model(elements={"unit": unit}, structure="series(unit)")
    >>> round((series_of(1).evaluate("mttf") / series_of(3).evaluate("mttf")) ** 2, 12)
    3.0
    """

    values: SystemValues
    order: LevelOrder
    rate_query: Query  # of a measure at one instant
    rate: Result

    @classmethod
    def of(cls, values: SystemValues, rate_query: Query, order: LevelOrder) -> IntegrationMethod:
        rate = UgfMethod(values, Domain.TIME, order).measure(rate_query)
        return cls(values, order, rate_query, rate.with_value(closed_form(rate.value)))

    @property
    def is_explicit(self) -> bool:
        """Whether no element needs a numeric inversion, or the roots of a polynomial."""
        return not contains(self.rate.value, Inverse, RootSum)

    def measure(self, query: Query) -> Result:
        rate = self.rate.value
        if query.quantity is Quantity.TTF_VARIANCE:
            mean = self._over_all_time(rate)
            return mean if is_infinite(mean.value) else variance(mean, self._over_all_time(2 * T * rate))
        if query.domain is Domain.LONG_RUN:
            return self._over_all_time(rate)
        if query.domain is Domain.TIME:
            return self.rate.with_value(self._integrated(rate, T))
        transform = self._integrated(exp(-S * T) * rate, INF)
        return self.rate.with_value(transform / S if query.is_total else transform)

    def _over_all_time(self, function: Expr) -> Result:
        if self._lasts_for_ever():
            return self.rate.with_value(INF)
        if len(self.values.structure.units) <= MOST_UNITS_IN_FLOATS:
            return self.rate.with_value(over_time(function, INF))
        return self.rate.with_value(self._integrated(function, INF))

    def _lasts_for_ever(self) -> bool:
        """Whether the system may never fail. With rates in time only the integral can tell."""
        if (
            self.rate_query.quantity not in (Quantity.WORKING, Quantity.SELECTED)
            or self.values.has_varying_rates
        ):
            return False
        return UgfMethod(self.values, Domain.LONG_RUN, self.order).measure(self.rate_query).value is not ZERO

    def _integrated(self, function: Expr, end: Expr) -> Expr:
        """For floating point it stays an integral, in whose integrand nothing is subtracted."""
        if self.values.constants.settings.form is not Form.NUMERIC:
            return over_time(function, end)
        time = fresh_variable()
        return integral(substitute(function, {T.name: time}), time, ZERO, end)


def integration_step(query: Query) -> Step:
    time = fresh_variable()
    letter = "R" if query.quantity in (Quantity.SURVIVING, Quantity.TTF_VARIANCE) else "F"
    rate = Label(Name(letter), time)
    if query.domain is Domain.LAPLACE:
        value = integral(exp(-S * time) * rate, time, ZERO, INF) / (S if query.is_total else 1)
    else:
        value = integral(rate, time, ZERO, T if query.domain is Domain.TIME else INF)
    if query.quantity is Quantity.TTF_VARIANCE:
        value = 2 * integral(time * rate, time, ZERO, INF) - value**2
    text = "The generating function gives {0} at each time, and the result is integrated from that."
    return Step("Integration over time", text, ((query.reference, value),), (Label(Name(letter), T),))
