"""Checking that a measure is written with the selector and the argument that it takes."""

from symrel.algebra.expr.graph import Ref
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError
from symrel.measures import MEASURES


def check_measure(ref: Ref) -> None:
    measure = MEASURES[ref.name]
    if not ref.selector:
        selector_fits = measure.optional_selector or not measure.selector
    else:
        # The form "states" takes any number of names, and every other form one for each of its words.
        selector_fits = measure.selector == "states" or len(ref.selector) == len(measure.selector.split())
    if not selector_fits:
        usage = f"{ref.name}[{measure.selector}]" if measure.selector else ref.name
        raise InputError(f"'{plain(ref)}' must be written {usage}")
    if measure.takes_argument:
        if len(ref.args) > 1 or (ref.primes and not ref.args):
            raise InputError(f"{ref.name} takes one argument: t, s or a time with a decimal point")
    elif ref.args or ref.primes:
        raise InputError(f"{ref.name} takes no argument")
