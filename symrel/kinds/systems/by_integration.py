"""Totals and transforms of a system, as integrals of what the generating functions give in time."""

from __future__ import annotations

from dataclasses import dataclass

from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.exact.normal_form import normal_form
from symrel.algebra.expr.graph import (
    INF,
    ZERO,
    Call,
    Cases,
    Expr,
    Inverse,
    Part,
    Ref,
    RootSum,
    S,
    T,
    exp,
    is_infinite,
    terms_of,
    total,
)
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import (
    contains,
    mentions,
    postorder,
    printed_size,
    rewrite,
    without_parts,
)
from symrel.algebra.rational.budget import TooLarge
from symrel.errors import UnsupportedError
from symrel.evaluation.derivation import Step
from symrel.evaluation.ordering import LevelOrder
from symrel.evaluation.result import Result
from symrel.evaluation.settings import Form
from symrel.kinds.systems.by_ugf import UgfMethod
from symrel.kinds.systems.values import SystemValues
from symrel.measures.dependability import RELIABILITY
from symrel.measures.measure import Domain, Quantity, Query
from symrel.processes.moments import integral_for_floats, integral_over_time, variance

# A mean time in closed form is a sum with both signs. With more units it loses too many digits in floats.
FEW_UNITS = 8
EXPANSION_BUDGET = 5000  # terms
MOST_TERMS = 100  # of a closed form
LONGEST_WRITTEN_OUT = 120  # names and numbers


@dataclass(frozen=True, eq=False)
class IntegrationMethod:
    """For elements with any laws, or with rates in time, however many run at once.

    The elements are independent, so the `rate` at one time is a polynomial in their own functions of
    time. A total is the integral of that, and a transform is its integral against exp(-s t).

    Four Rayleigh units in series last half as long as one, which lasts 50 sqrt(pi):

    >>> import symrel
    >>> unit = {"life": "weibull(2, 100)", "copies": 4}
    >>> symrel.Model(elements={"unit": unit}, structure="series(unit)").derive("mttf")
    25*sqrt(pi)
    """

    values: SystemValues
    order: LevelOrder
    rate_query: Query  # of a measure at one instant
    rate: Result

    @classmethod
    def of(cls, values: SystemValues, rate_query: Query, order: LevelOrder) -> IntegrationMethod:
        rate = UgfMethod(values, Domain.TIME, order).measure(rate_query)
        return cls(values, order, rate_query, rate.with_value(_as_integrand(closed_form(rate.value))))

    @property
    def is_explicit(self) -> bool:
        """Whether no element needs a numeric inversion, roots of a polynomial or differential equations."""
        return not contains(self.rate.value, Inverse, RootSum, VaryingTransient)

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
        if self._is_for_floats and not self._has_many_units:
            value = self._in_closed_form(function, INF)
            # With exp or erfc in it, it would overflow at some values and cancel at others.
            if all(node.name == "Gamma" for node in postorder([value]) if isinstance(node, Call)):
                return self.rate.with_value(value)
        return self.rate.with_value(self._integrated(function, INF))

    @property
    def _is_for_floats(self) -> bool:
        return self.values.constants.settings.form is Form.NUMERIC

    @property
    def _has_many_units(self) -> bool:
        return len(self.values.structure.units) > FEW_UNITS

    def _lasts_for_ever(self) -> bool:
        """Whether the system is seen to have a chance of never failing. If not, the integral will tell."""
        if (
            self.rate_query.quantity not in (Quantity.WORKING, Quantity.SELECTED)
            or self.values.has_varying_rates
        ):
            return False
        try:
            long_run = UgfMethod(self.values, Domain.LONG_RUN, self.order).measure(self.rate_query).value
        except UnsupportedError:
            return False
        # For floating point it has cases in which a rate is 0. There the integral is infinite by itself.
        return rewrite(long_run, lambda node: node.branch(1) if isinstance(node, Cases) else node) is not ZERO

    def _integrated(self, function: Expr, end: Expr) -> Expr:
        """For floating point it stays an integral, in whose integrand nothing is subtracted."""
        if not self._is_for_floats:
            return self._in_closed_form(function, end)
        return integral_for_floats(function, end)

    def _in_closed_form(self, function: Expr, end: Expr) -> Expr:
        by_terms = _term_by_term(function) if self._has_many_units and end is INF else None
        return (
            integral_over_time(function, end, self.values.order_within_laws) if by_terms is None else by_terms
        )


def _term_by_term(function: Expr) -> Expr | None:
    """The integral over all time, for copies that are too many for the integrator to take at once."""
    try:
        terms = terms_of(normal_form(function, EXPANSION_BUDGET).to_expr(factored=False))
    except TooLarge:
        return None
    if len(terms) > MOST_TERMS or contains(function, Cases):
        return None
    values = []
    for term in terms:
        values.append(integral_over_time(term, INF))
        if mentions(values[-1], INF):  # it diverges, or is still an integral
            return None
    return total(values)


def _as_integrand(rate: Expr) -> Expr:
    """Written out if it is short. Otherwise each named part must show that it changes with time."""
    written_out = without_parts(rate)
    if printed_size(written_out) <= LONGEST_WRITTEN_OUT:
        return written_out

    def with_time_shown(node: Expr) -> Expr:
        return Part(node.name, node.value, T) if isinstance(node, Part) and mentions(node.value, T) else node

    return rewrite(rate, with_time_shown)


def integration_step(query: Query) -> Step:
    time = fresh_variable()
    integrand = RELIABILITY if query.quantity is Quantity.TTF_VARIANCE else query.of_rate.measure
    rate = Ref(integrand.name, [time], query.selector)
    if query.domain is Domain.LAPLACE:
        value = integral(exp(-S * time) * rate, time, ZERO, INF) / (S if query.is_total else 1)
    else:
        value = integral(rate, time, ZERO, T if query.domain is Domain.TIME else INF)
    if query.quantity is Quantity.TTF_VARIANCE:
        value = 2 * integral(time * rate, time, ZERO, INF) - value**2
    text = "The generating function gives {0} at each time, and the result is integrated from that."
    return Step(
        "Integration over time",
        text,
        ((query.reference, value),),
        (Ref(integrand.name, [T], query.selector),),
    )
