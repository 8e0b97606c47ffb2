"""Periods of a fixed length, within which other clocks start at random times.

Under block replacement a unit is renewed at each failure, and at the fixed time whatever its age. Up to
that time the model is a process without the fixed clock, and its values in time give those of the period.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from symrel.algebra.expr.graph import ONE, ZERO, Expr
from symrel.algebra.rational.canonical import canonical
from symrel.evaluation.ordering import LevelOrder
from symrel.laws.law import Clock
from symrel.processes.process import Move, Process
from symrel.processes.racing.timeline import Entry, Overlap


class Block(NamedTuple):
    """`outcomes` is as for a `Timeline`."""

    entry: Entry
    clock: Clock  # the fixed time that spans it
    length: Expr
    states: list[int]  # the entry is the first
    outcomes: dict[Move, Entry | None]
    # The model within it, in which a reward on the transition (k, n) counts the moves of the nth clock of k.
    inner: Process
    overlap: Overlap  # to raise for a measure that a block cannot give


def block_from(process: Process, entry: Entry, order: LevelOrder, overlap: Overlap) -> Block:
    """Raises `overlap` unless the period from `entry` is a block."""
    fixed = {clock: clock.law.fixed_time for clock in process.running[entry.state]}
    lengths = {clock: time for clock, time in fixed.items() if time is not None}
    # Another fixed time from the start could be due at the very end, and the order would be open.
    if entry.ages or len(lengths) != 1:
        raise overlap
    [(clock, length)] = lengths.items()

    states = [entry.state]
    outcomes: dict[Move, Entry | None] = {}
    for state in states:  # the list grows
        for move in process.leaving[state]:
            if move.clock != clock and order.compare_times(_shortest_time(move.clock), length) >= 0:
                continue  # the block is over before it can come
            going_on = process.going_on(move)
            if going_on and clock not in going_on:
                raise overlap
            outcomes[move] = None if going_on else Entry(move.target)
            if going_on and move.target not in states:
                states.append(move.target)
    if _sure_exits(process, entry, clock, outcomes, order) != {*outcomes.values()} - {None}:
        raise overlap
    inner = _inner_process(
        process, entry, clock, [move for state in states for move in process.leaving[state]]
    )
    return Block(entry, clock, length, states, outcomes, inner, overlap)


def _sure_exits(
    process: Process, entry: Entry, clock: Clock, outcomes: dict[Move, Entry | None], order: LevelOrder
) -> set[Entry]:
    """The next entries that are sure to have a chance. The long run depends on those."""
    length = _shortest_time(clock)
    arrivals: dict[int, Expr] = {entry.state: ZERO}  # a time soon after which each state can be entered
    found, sure = [entry.state], set()
    for state in found:  # the list grows
        others = [other for other in process.running[state] if other != clock]
        for move in (move for move in process.leaving[state] if move in outcomes):
            wait = _shortest_time(move.clock)
            time = canonical(arrivals[state] + wait)
            if move.clock == clock:
                is_sure = not any(map(_is_bounded, others))  # else the state may be left before the end
            else:
                # A clock that has to wait may lose to a rival each time.
                is_sure = (wait is ZERO or len(others) == 1) and order.compare_times(time, length) < 0
            outcome = outcomes[move]
            if is_sure and outcome:
                sure.add(outcome)
            elif is_sure and move.target not in arrivals:
                arrivals[move.target] = time
                found.append(move.target)
    if any(outcomes[move] and _is_bounded(move.clock) for move in outcomes if move.clock != clock):
        return sure
    # Nothing must cut the block short, so it can end in some state, and then go where all of them lead.
    at_the_end: dict[int, set[Entry]] = {}
    for move, outcome in outcomes.items():
        if move.clock == clock and outcome:
            at_the_end.setdefault(move.source, set()).add(outcome)
    return sure | set.intersection(*at_the_end.values())


def _shortest_time(clock: Clock | None) -> Expr:
    if clock is None:
        return ZERO
    pieces = clock.law.pieces
    return next((piece.start for piece in pieces if piece.density is not ZERO), pieces[-1].start)


def _is_bounded(clock: Clock | None) -> bool:
    return clock is not None and clock.law.longest_time is not None


def _inner_process(process: Process, entry: Entry, clock: Clock, moves: list[Move]) -> Process:
    """With one more state, which the moves that cut the block short lead to."""
    ended = len(process.names)
    inner_moves = []
    for move in moves:
        if move.clock == clock:
            continue
        number = process.running[move.source].index(move.clock) if move.clock else -1
        target = move.target if process.going_on(move) else ended
        inner_moves.append(replace(move, target=target, counts_as=(move.source, number)))
    return Process((*process.names, "ended"), {entry.state: ONE}, tuple(inner_moves))
