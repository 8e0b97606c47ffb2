"""How hard the second route tries, and what it does with values that are only rough."""

from typing import NamedTuple

from symrel.crosscheck.model import NoPlainMethod, Number

MOST_WORK = 25_000  # about as many evaluations of a short formula


class Effort(NamedTuple):
    digits: int
    # A limit is taken at a distance of 10^-digits, which may cancel to this power.
    highest_order: int
    nodes: int  # in one step of a method in floating point
    shake: int  # a rough value is moved by at least this many times its error


class Rough(NamedTuple):
    """A value whose error does not shrink with the working precision."""

    value: Number
    error: Number


class TooRough(NoPlainMethod):
    """A derivative or a limit asks for more digits than a method has."""

    def __init__(self) -> None:
        super().__init__("it would take more digits than a quadrature has")


class Budget:
    """The work that is left for one value. It is counted and not timed, so that verdicts repeat."""

    def __init__(self) -> None:
        self._left: float = MOST_WORK

    def spend(self, work: float) -> None:
        self._left -= work
        if self._left < 0:
            raise NoPlainMethod("it would take too much work")
