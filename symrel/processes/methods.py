"""The choice between the two methods by which a result with clocks is presented. They give equal results."""

from graphlib import CycleError, TopologicalSorter

from symrel.algebra.numeric.numbers import has_variables
from symrel.evaluation.constants import Constants
from symrel.evaluation.settings import Form
from symrel.measures.measure import Domain
from symrel.processes.process import Process

REGENERATIVE = "regenerative"
SUPPLEMENTARY = "supplementary"
MOST_STATES_WITHOUT_CYCLE = 50


def stated_method(constants: Constants) -> str | None:
    """The one that the caller names, or else the model's file."""
    return constants.settings.method or constants.document.method


def preferred_method(process: Process, constants: Constants, domain: Domain) -> str:
    """One supplementary variable cannot hold the ages of several clocks."""
    if process.is_unfolded:
        return REGENERATIVE
    usual = REGENERATIVE if domain is Domain.LONG_RUN else SUPPLEMENTARY
    return stated_method(constants) or usual


def presenting_method(process: Process, constants: Constants, domain: Domain) -> str | None:
    """The method in whose notation a result is given, or None for plain elimination.

    Unless the caller names one, a method is used only where its names make the result shorter:
    for arbitrary laws, and for transforms with clocks and symbols.
    """
    settings, clocks = constants.settings, [move.clock for move in process.moves if move.clock]
    if settings.form is not Form.NUMERIC and process.is_unfolded and _has_no_cycle(process):
        return (
            REGENERATIVE  # elimination would divide by sums of chances, which integrals do not show to be 1
        )
    if settings.form is not Form.READABLE:
        return None
    if settings.method:
        return preferred_method(process, constants, domain)
    if not clocks:
        return None
    has_general_law = any(clock.law.is_general for clock in clocks)
    if has_general_law or (domain is not Domain.LONG_RUN and _has_symbols(process)):
        return preferred_method(process, constants, domain)
    return None


def _has_no_cycle(process: Process) -> bool:
    if len(process.names) > MOST_STATES_WITHOUT_CYCLE:
        return False
    try:
        TopologicalSorter(dict(enumerate(process.predecessors))).prepare()
    except CycleError:
        return False
    return True


def _has_symbols(process: Process) -> bool:
    weights = [move.weight for move in process.moves]
    parameters = [value for move in process.moves if move.clock for value in move.clock.law.args]
    return any(map(has_variables, weights + parameters))
