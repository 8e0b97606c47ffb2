"""The order of levels, capacities and fixed times, which symbols alone do not settle."""

from functools import cmp_to_key

from symrel.algebra.expr.graph import ZERO, Expr, Num
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import substitute
from symrel.algebra.numeric.numbers import sign_of
from symrel.algebra.rational.canonical import canonical
from symrel.errors import InputError
from symrel.evaluation.constants import Constants
from symrel.evaluation.result import UNCONDITIONAL, Conditions, Note
from symrel.evaluation.ties import solved_for_last, with_tie

RELATIONS = {-1: "<", 0: "=", 1: ">"}


class UnknownOrder(InputError):
    """Two quantities must be compared, and neither their symbols nor the file's values settle it."""


class LevelOrder:
    """The comparisons behind one result. Make a new one for each, and give the result its `conditions`."""

    def __init__(self, constants: Constants) -> None:
        self._constants = constants
        self._signs: dict[Expr, int] = {}  # those that were taken from the file's values
        self._notes: list[Note] = []
        self.key = cmp_to_key(self.compare)  # for sorted, min and max
        self.time_key = cmp_to_key(self.compare_times)

    def compare_times(self, left: Expr, right: Expr) -> int:
        """As `compare`. A note that this makes says that it is about times."""
        earlier_notes = len(self._notes)
        sign = self.compare(left, right)
        self._notes[earlier_notes:] = [
            note._replace(is_of_times=True) for note in self._notes[earlier_notes:]
        ]
        return sign

    def compare(self, left: Expr, right: Expr) -> int:
        """The sign of left - right. Symbols take their order from the file's values."""
        if isinstance(left, Num) and isinstance(right, Num):
            return (left.value > right.value) - (left.value < right.value)
        difference = canonical(left - right)
        if difference in self._signs:
            return self._signs[difference]
        sign = sign_of(difference)
        return self._assume(left, right, difference) if sign is None else sign

    def _assume(self, left: Expr, right: Expr, difference: Expr) -> int:
        sign = sign_of(self._constants.with_values(difference))
        if sign is None:
            raise UnknownOrder(f"the order of {plain(left)} and {plain(right)} is unknown: give them values")
        both_ways = {difference: sign, canonical(-difference): -sign}
        self._signs.update(both_ways)
        relation = f"`{plain(left)}` {RELATIONS[sign]} `{plain(right)}`"
        text = f"Holds for {relation}, as at the file's values."
        self._notes.append(Note(text, relation, frozenset(both_ways.items())))
        return sign

    @property
    def conditions(self) -> Conditions:
        """What the comparisons so far have assumed."""
        if not self._notes:
            return UNCONDITIONAL
        needed = self._without_consequences()
        signs = {sign for note in needed for sign in note.signs}
        return Conditions(tuple(needed), tuple(sign for sign in self._signs.items() if sign in signs))

    def _without_consequences(self) -> list[Note]:
        """Where T_B = 3 T_A is assumed, T_B > 2 T_A goes without saying."""
        parameters = list(self._constants.document.parameters)
        ties: dict[str, Expr] = {}
        equalities = []
        for note in self._notes:
            difference, sign = min(note.signs, key=lambda signed: plain(signed[0]))
            if sign == 0 and (rest := canonical(substitute(difference, ties))) is not ZERO:
                equalities.append(note)
                tie = solved_for_last(rest, parameters)
                ties = with_tie(ties, tie) if tie else ties

        def is_open(note: Note) -> bool:
            return not ties or any(sign_of(substitute(gap, ties)) != sign for gap, sign in note.signs)

        return [note for note in self._notes if note in equalities or is_open(note)]
