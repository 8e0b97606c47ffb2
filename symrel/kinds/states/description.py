"""A state model as it is described, and what makes it one."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from symrel import limits
from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.network import closure
from symrel.errors import InputError, LimitError, Location, closest, suggestion, warn
from symrel.models.body import Body, Formulas
from symrel.models.formula import Formula

Distribution = tuple[tuple[Formula, Formula], ...]  # levels with their probabilities

# Looking for misspelt names compares each with each, so it stops early in a large model.
_MOST_SUSPECTS, _MOST_COMPARED = 20, 2000


class Transition(NamedTuple):
    """`weight` is a rate, or with a `clock` the probability of this branch when it fires."""

    source: str
    target: str
    weight: Formula
    clock: str | None = None
    restart: bool = False


class Reward(NamedTuple):
    """Amounts per unit of time in states, which add up, and per occurrence of transitions."""

    states: tuple[tuple[str, Formula], ...] = ()
    transitions: tuple[tuple[str, str, Formula], ...] = ()


@dataclass(frozen=True)
class StateModel(Body):
    kind = "states"

    states: tuple[str, ...]
    transitions: tuple[Transition, ...]
    initial: Mapping[str, Formula]
    groups: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # `up` is one of them
    performance: Mapping[str, Formula] = field(default_factory=dict)
    demand: Distribution = ()
    rewards: Mapping[str, Reward] = field(default_factory=dict)
    diagonal: Mapping[str, Formula] = field(default_factory=dict)  # as a generator gave it
    # Where the fields above were given, by their names, for error messages.
    places: Mapping[str, Location] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._check_size()
        self._check_levels()

    def formulas(self, value_of: Callable[[str], Expr]) -> Formulas:
        dynamics = [transition.weight for transition in self.transitions]
        dynamics += [*self.initial.values(), *(chance for _, chance in self.demand)]
        amounts = [*self.performance.values(), *(level for level, _ in self.demand)]
        for reward in self.rewards.values():
            amounts += [entry[-1] for entry in reward.states]
            amounts += [entry[-1] for entry in reward.transitions]
        return Formulas(dynamics, amounts)

    def _check_size(self) -> None:
        if not self.states:
            raise InputError("the model has no state", self.places.get("transitions"))
        if len(self.states) > limits.STATES:
            cause = f"the model has more states than the limit of {limits.STATES:,}"
            raise LimitError(cause, self.places.get("states"))

    def _check_levels(self) -> None:
        if self.performance or "performance" in self.places:
            for state in self.states:
                if state not in self.performance:
                    cause = f"'performance' gives no level for the state '{state}'"
                    raise InputError(cause, self.places.get("performance"))
        elif self.demand:
            raise InputError(
                "'demand' needs 'performance', the level of each state", self.places.get("demand")
            )

    def build(self, value_of: Callable[[str], Expr]) -> StateModel:
        """Its states depend on no parameter."""
        return self

    def branches(self) -> dict[tuple[str, str], list[Transition]]:
        """By state and by a clock that runs there, the transitions of that clock."""
        by_source: dict[tuple[str, str], list[Transition]] = {}
        for transition in self.transitions:
            if transition.clock:
                by_source.setdefault((transition.source, transition.clock), []).append(transition)
        return by_source

    def select(self, names: Sequence[str]) -> set[int]:
        """The numbers of states and groups. A state that is itself called `up` goes before that group."""
        index = {state: number for number, state in enumerate(self.states)}
        selected = set()
        for name in names:
            if name in index:
                selected.add(index[name])
            elif name in self.groups:
                selected.update(index[state] for state in self.groups[name])
            else:
                raise InputError(
                    f"'{name}' is not a state or a group{suggestion(name, [*index, *self.groups])}"
                )
        return selected

    def probability_lists(self) -> list[list[Formula]]:
        demand = [chance for _, chance in self.demand]
        branches = [[branch.weight for branch in branches] for branches in self.branches().values()]
        return [demand, list(self.initial.values()), *branches]

    def nonnegatives(self, value_of: Callable[[str], Expr]) -> list[Formula]:
        return [transition.weight for transition in self.transitions]

    def warn_of_slips(self) -> None:
        places: dict[str, Location | None] = {}  # where each state first stands
        for transition in self.transitions:
            places.setdefault(transition.source, transition.weight.location)
            places.setdefault(transition.target, transition.weight.location)
        self._warn_of_repeats()
        self._warn_of_unreachable(places)
        self._warn_of_misspelt_ends(places)

    def _warn_of_repeats(self) -> None:
        first_places: dict[tuple[str | None, ...], Location | None] = {}
        for source, target, weight, clock, _ in self.transitions:
            first_place = first_places.setdefault((source, target, weight.text, clock), weight.location)
            if first_place != weight.location:
                warn(
                    f"'{source} -> {target}' is given twice with the same rate; the two add up",
                    weight.location,
                )

    def _warn_of_unreachable(self, places: Mapping[str, Location | None]) -> None:
        index = {state: number for number, state in enumerate(self.states)}
        targets: list[list[int]] = [[] for _ in self.states]
        for transition in self.transitions:
            targets[index[transition.source]].append(index[transition.target])
        reached = closure([index[state] for state in self.initial], targets)
        unreachable = [state for state in self.states if index[state] not in reached]
        if unreachable:
            first, *others = unreachable
            more = f", nor can {len(others)} more" if others else ""
            warn(f"the state '{first}' cannot be reached from the initial state{more}", places.get(first))

    def _warn_of_misspelt_ends(self, places: Mapping[str, Location | None]) -> None:
        """A state that nothing leaves and nothing else names may be a slip for one with a like name."""
        sources = {transition.source for transition in self.transitions}
        named = {state for members in self.groups.values() for state in members} | self.performance.keys()
        suspects = [state for state in self.states if state not in sources and state not in named]
        candidates = [state for state in self.states[:_MOST_COMPARED] if state in sources]
        for state in suspects[:_MOST_SUSPECTS]:
            alike = [other for other in candidates if _may_be_confused(state, other)]
            if match := closest(state, alike, cutoff=0.8):
                warn(f"no transition leaves the state '{state}'; did you mean '{match}'?", places.get(state))


def _may_be_confused(state: str, other: str) -> bool:
    # Names that differ only in their digits are a series, and very short ones are all alike.
    in_series = re.sub(r"\d", "", state) == re.sub(r"\d", "", other)
    return not in_series and (len(state) > 2 or state.lower() == other.lower())


class GeneratedModel(Body):
    """A state model whose states depend on the parameters in `size_names`. `build` asks for their values."""

    kind = "states"
    is_complete = False

    def __init__(
        self, size_names: Sequence[str], build: Callable[[Callable[[str], Expr]], StateModel]
    ) -> None:
        self.size_names, self.build = tuple(size_names), build

    def sizes(self) -> list[Expr]:
        return [Ref(name) for name in self.size_names]

    def formulas(self, value_of: Callable[[str], Expr]) -> Formulas:
        return self.build(value_of).formulas(value_of)

    def nonnegatives(self, value_of: Callable[[str], Expr]) -> list[Formula]:
        return self.build(value_of).nonnegatives(value_of)
