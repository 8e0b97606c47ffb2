"""The tree of exceptions, and where in the input they point."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

TOO_DEEP = "the model or a formula nests more deeply than the limit of the interpreter"


@dataclass(frozen=True)
class Location:
    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}, line {self.line}"


class SymrelError(Exception):
    """Base of every error that symrel raises on purpose."""

    exit_status = 2

    def __init__(self, cause: str, location: Location | None = None) -> None:
        super().__init__(cause)
        self.cause = cause
        self.location = location

    def __reduce__(self) -> tuple[type, tuple[str, Location | None]]:
        return type(self), (self.cause, self.location)

    def __str__(self) -> str:
        return self.cause if self.location is None else f"{self.location}: {self.cause}"


class InputError(SymrelError):
    """The model, a formula or an argument is wrong."""


class UndefinedError(InputError):
    """An expression has no value, as when it divides by zero."""


class DoubtError(InputError):
    """A claim has two readings, so it gets no verdict until it is written in one."""


class LimitError(SymrelError):
    """The input or the work is past a stated limit."""

    exit_status = 3


class UnsupportedError(LimitError):
    """The question is sound, but symrel has no method that answers it."""


class InfiniteMomentError(UnsupportedError):
    """The method at hand needs a finite moment of a time."""


class ModelWarning(UserWarning):
    """The model is valid but probably not what its author meant."""


@contextmanager
def located(location: Location | None) -> Iterator[None]:
    """Give `location` to errors that do not have one yet."""
    try:
        yield
    except SymrelError as error:
        error.location = error.location or location
        raise


def closest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    from difflib import get_close_matches  # only a mistake needs it

    by_lower_case = {choice.lower(): choice for choice in choices}
    matches = [choice for choice in by_lower_case if sorted(choice) == sorted(word.lower())]
    matches += get_close_matches(word.lower(), by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The tail of a message about a misspelt word; empty when nothing is close."""
    match = closest(word, choices)
    return "" if match is None else f"; did you mean '{match}'?"


def quoted_names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def warn(cause: str, location: Location | None) -> None:
    warnings.warn(cause if location is None else f"{location}: {cause}", ModelWarning, stacklevel=2)
