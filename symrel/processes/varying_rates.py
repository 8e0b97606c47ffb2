"""Rewards on a process whose rates change with the time since the start."""

from symrel.errors import UnsupportedError
from symrel.evaluation.constants import Constants
from symrel.evaluation.derivation import Step
from symrel.evaluation.result import Result
from symrel.measures.measure import Domain
from symrel.processes.process import Observable, Process


def solve(
    process: Process, observable: Observable, accumulated: bool, domain: Domain, constants: Constants
) -> Result:
    raise UnsupportedError("rates that change with time have no method")


def steps(
    process: Process, observable: Observable, accumulated: bool, domain: Domain, constants: Constants
) -> list[Step]:
    return []
