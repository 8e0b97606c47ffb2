"""Checking that a measure is written with the selector and the argument that it takes."""

from symrel.algebra.expr.graph import Ref
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError
from symrel.measures import MEASURES
from symrel.measures.measure import SEMICOLON, Measure, selector_parts


def check_measure(ref: Ref) -> None:
    measure = MEASURES[ref.name]
    if not _selector_fits(measure, ref.selector):
        usage = f"{ref.name}[{measure.selector}]" if measure.selector else ref.name
        raise InputError(f"'{plain(ref)}' must be written {usage}")
    if measure.takes_argument:
        if len(ref.args) > 1 or (ref.primes and not ref.args):
            raise InputError(f"{ref.name} takes one argument: t, s or a time with a decimal point")
    elif ref.args or ref.primes:
        raise InputError(f"{ref.name} takes no argument")


def check_start(ref: Ref) -> None:
    """Of `from[a](f)`."""
    if not ref.selector or len(ref.args) != 1 or ref.primes:
        raise InputError(f"'{plain(ref)}' must be written from[state](formula)")


def _selector_fits(measure: Measure, selector: tuple[str, ...]) -> bool:
    if not selector:
        return measure.optional_selector or not measure.selector
    if not measure.has_two_parts:
        return _names_fit(measure.selector, selector)
    # The second part may be left out, together with its semicolon.
    first_form, second_form = measure.selector.split(f"{SEMICOLON} ")
    first, second = selector_parts(selector)
    if SEMICOLON in selector and (SEMICOLON in second or not _names_fit(second_form, second)):
        return False
    return _names_fit(first_form, first)


def _names_fit(form: str, names: tuple[str, ...]) -> bool:
    """A form takes one name for each of its words, but "states" and "..." stand for more."""
    if form == "states":
        return len(names) >= 1
    words = form.split()
    return len(names) >= len(words) - 1 if "...," in words else len(names) == len(words)
