"""A value together with what it rests on."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import chain
from typing import NamedTuple

from symrel.algebra.expr.graph import Expr, total
from symrel.measures.measure import Query

Sign = tuple[Expr, int]  # a difference of two levels, and -1, 0 or 1


class Note(NamedTuple):
    """A sentence on what a result assumes. Its formulas stand between backticks."""

    text: str
    # If it says in which order two levels are taken: that relation, as in `a` < `b`.
    relation: str = ""
    # What that relation says, which is the same for `b` > `a`.
    signs: frozenset[Sign] = frozenset()
    # Whether it orders two times. Unlike levels, those are free to change places in a claim.
    is_of_times: bool = False


class Conditions(NamedTuple):
    """What a result rests on. Each entry stands once, in the order in which it was first needed."""

    notes: tuple[Note, ...] = ()
    # The result holds only where these differences have these signs.
    signs: tuple[Sign, ...] = ()
    # The measures that were solved for with the result's own settings. Their working is its working.
    queries: tuple[Query, ...] = ()
    # The long-run values in it, with any settings. These can jump where a rate is 0.
    long_runs: tuple[Query, ...] = ()
    # Whether it holds a limit, or a transform, which has one at s = 0. These can jump too.
    has_limit: bool = False

    @property
    def sentences(self) -> tuple[str, ...]:
        """The notes as plain text."""
        return tuple(dict.fromkeys(note.text.replace("`", "") for note in self.notes))


UNCONDITIONAL = Conditions()


def noted(text: str) -> Conditions:
    return Conditions(notes=(Note(text),))


def merged(*several: Conditions) -> Conditions:
    """All of them at once.

    >>> merged(noted("`p` is small."), UNCONDITIONAL, noted("`q` too."), noted("`p` is small.")).sentences
    ('p is small.', 'q too.')
    """
    given = [conditions for conditions in several if conditions is not UNCONDITIONAL]
    if len(given) < 2:
        return given[0] if given else UNCONDITIONAL
    notes: dict[object, Note] = {}
    for note in chain.from_iterable(conditions.notes for conditions in given):
        notes.setdefault(note.signs or note.text, note)
    return Conditions(
        tuple(notes.values()),
        tuple(dict.fromkeys(sign for conditions in given for sign in conditions.signs)),
        tuple(dict.fromkeys(query for conditions in given for query in conditions.queries)),
        tuple(dict.fromkeys(query for conditions in given for query in conditions.long_runs)),
        any(conditions.has_limit for conditions in given),
    )


class Result(NamedTuple):
    value: Expr
    conditions: Conditions = UNCONDITIONAL

    def with_value(self, value: Expr) -> Result:
        """Something that was worked out from this result, and so rests on the same."""
        return Result(value, self.conditions)

    def given(self, *earlier: Conditions) -> Result:
        """Resting on these too."""
        return Result(self.value, merged(*earlier, self.conditions))


def combined(operation: Callable[..., Expr], results: Iterable[Result]) -> Result:
    """An operation on the values of several results, which rests on all that they do."""
    operands = list(results)
    value = operation(*[operand.value for operand in operands])
    return Result(value, merged(*[operand.conditions for operand in operands]))


def weighted_sum(terms: Iterable[tuple[Expr, Result]]) -> Result:
    weighted = [result.with_value(weight * result.value) for weight, result in terms]
    return combined(lambda *values: total(values), weighted)
