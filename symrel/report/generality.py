"""How general the derivation of a report can be, and still be that of the given model."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from symrel.errors import LimitError
from symrel.evaluation.derivation import Working
from symrel.models.formula import Formula
from symrel.study.deriving import working
from symrel.study.study import Study


def most_general(
    study: Study, measures: Sequence[Formula], keeps_fixed_times: bool
) -> tuple[Study, list[Working]]:
    """The freest settings in which all the measures can be derived, and their workings there.

    Clocks that overlap, for one, can be solved as stages but not with arbitrary laws.
    """
    *earlier, last = _candidates(study, keeps_fixed_times)
    for candidate in earlier:
        with suppress(LimitError):
            return candidate, [working(candidate, measure) for measure in measures]
    workings = []
    for measure in measures:
        with suppress(LimitError):  # the report says which measures have no closed form
            workings.append(working(last, measure))
    return last, workings


def _candidates(study: Study, keeps_fixed_times: bool) -> Iterator[Study]:
    # A long chain of steps is written with its numbers, which keeps it short.
    if not study.solver.approximation:
        document = study.document
        clock = study.constants.at_values.clock
        fixed = {name: law for name, law in document.clocks.items() if clock(name).law.fixed_time is not None}
        if fixed and keeps_fixed_times:
            yield study.with_settings(symbolic=True, general=True, pinned=fixed)
        else:
            yield study.with_settings(symbolic=True, general=True)
        if document.clocks:
            yield study.with_settings(symbolic=True, general=False)
    yield study
