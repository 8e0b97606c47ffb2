"""The hazard rate of any model that has a reliability."""

from symrel.algebra.analysis.asymptotics import limit_of
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ZERO, T
from symrel.errors import UndefinedError
from symrel.evaluation.result import Conditions, Result
from symrel.measures.measure import Domain


def hazard_rate(reliability: Result, domain: Domain) -> Result:
    """-R'(t)/R(t), or its limit."""
    if reliability.value is ZERO:
        raise UndefinedError("the model has failed from the start, so it has no hazard rate")
    rate = -derivative(reliability.value, T) / reliability.value
    if domain is Domain.TIME:
        return reliability.with_value(rate)
    return reliability.with_value(limit_of(rate, T, INF)).given(Conditions(has_limit=True))
