"""The work of adaptive methods, counted in their steps, so that its limit is the same on every machine."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from symrel import progress
from symrel.errors import LimitError

# What a step of each stage costs, in panels of a quadrature.
_COSTS = {
    "integrating": 1,
    "sampling the integrand": 2,
    "inverting the transform": 2,
    "solving the differential equations": 8,
}


class Meter:
    """`spent` is the work that has been done within its limits."""

    def __init__(self) -> None:
        self.spent = 0
        self._limit = 0

    @contextmanager
    def allowing(self, work: int) -> Iterator[None]:
        """More than that is a `LimitError`."""
        self._limit = self.spent + work
        token = _running.set(self)
        try:
            yield
        finally:
            _running.reset(token)

    def charge(self, work: int) -> None:
        self.spent += work
        if self.spent > self._limit:
            raise LimitError("the reference takes too much work")


_running: ContextVar[Meter | None] = ContextVar("meter", default=None)


def _count(stage: str, done: int, total: int) -> None:
    meter = _running.get()
    if meter is not None and stage in _COSTS:
        meter.charge(_COSTS[stage])


progress.listen(_count)
