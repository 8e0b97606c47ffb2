"""Long computations say here how far they are; the command line listens."""

from collections.abc import Callable

Listener = Callable[[str, int, int], None]
_listeners: list[Listener] = []


def listen(listener: Listener) -> None:
    _listeners.append(listener)


def advance(stage: str, done: int = 0, total: int = 0) -> None:
    """Say that `done` of `total` units of `stage` are finished; a total of 0 is unknown."""
    for listener in _listeners:
        listener(stage, done, total)
