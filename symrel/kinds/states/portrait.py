"""A state model in a report: its description, diagram and table of transitions."""

from collections.abc import Collection, Iterator

from symrel.algebra.expr.graph import Expr
from symrel.evaluation.ordering import LevelOrder
from symrel.kinds.states.description import Distribution, Reward, StateModel, Transition
from symrel.kinds.states.solver import StateSolver
from symrel.models.document import Document
from symrel.output.latex.diagrams import MOST_STATES, Drawing, graph_drawing
from symrel.output.latex.math import LatexPrinter
from symrel.output.latex.portrait import Portrait
from symrel.output.latex.text import escape
from symrel.output.latex.typesetting import Item, Paragraph, Table, Typesetter
from symrel.output.latex.words import width

MOST_LISTED, MOST_EDGES = 200, 110


class StatePortrait(Portrait):
    def __init__(self, solver: StateSolver, setter: Typesetter) -> None:
        self.solver, self.model, self.setter = solver, solver.model, setter

    def items(self) -> Iterator[Item | None]:
        model = self.model
        yield Paragraph(self._summary() + demand_sentence(model.demand, self.setter))
        yield state_diagram(model, set(model.states) - self._working_states(), self.setter.rigid)
        yield transition_table(model, "Transitions, with their rates or clocks.", self.setter)
        for name, reward in model.rewards.items():
            yield self._reward(name, reward)

    def roles(self) -> list[tuple[str, Expr]]:
        roles = [
            (f"in the {'probability' if t.clock else 'rate'} of {t.source} → {t.target}", t.weight.expr)
            for t in self.model.transitions
        ]
        for name, reward in self.model.rewards.items():
            amounts = [*(x for _, x in reward.states), *(x for _, _, x in reward.transitions)]
            roles += [(f"amount in the reward {name}", amount.expr) for amount in amounts]
        return roles

    def _working_states(self) -> set[str]:
        solver, model = self.solver, self.model
        if len(solver.demand) == 1 and "up" not in model.groups:
            [up_set] = solver.up_sets(LevelOrder(solver.constants))
            return {model.states[number] for number in up_set.states}
        return set(model.groups.get("up", model.states))

    def _summary(self) -> str:
        model = self.model
        starts = [
            escape(state) + f" with probability {self.setter.inline(p.expr)}" * (len(model.initial) > 1)
            for state, p in model.initial.items()
        ]
        text = (
            f"The model has {len(model.states):,} states and {len(model.transitions):,} transitions. It"
            f" starts in state {', '.join(starts)}."
        )
        for name, members in model.groups.items():
            working = "The working state is" if len(members) == 1 else "The working states are"
            lead = working if name == "up" else f"The group {escape(name)} holds"
            text += f" {lead} {listed(list(members))}."
        return text + timing_sentences([model], self.solver.constants.document)

    def rests_on_fixed_times(self) -> bool:
        return bool(states_with_races(self.model))

    def _reward(self, name: str, reward: Reward) -> Paragraph | None:
        amounts = [(escape(state), amount, "per unit of time in") for state, amount in reward.states]
        amounts += [
            (rf"{escape(a)}$\,\to\,${escape(b)}", amount, "for each transition")
            for a, b, amount in reward.transitions
        ]
        if len(amounts) > MOST_LISTED:
            return None
        grouped: dict[tuple[Expr, str], list[str]] = {}
        for where, amount, how in amounts:
            grouped.setdefault((amount.expr, how), []).append(where)
        clauses = [
            f"{self.setter.inline(amount)} {how} {', '.join(places)}"
            for (amount, how), places in grouped.items()
        ]
        return Paragraph(f"The reward {escape(name)} is {'; '.join(clauses) or '0'}.")


def states_with_races(model: StateModel) -> list[str]:
    """Those in which several clocks run."""
    running: dict[str, set[str]] = {}
    for transition in model.transitions:
        if transition.clock:
            running.setdefault(transition.source, set()).add(transition.clock)
    return [state for state, clocks in running.items() if len(clocks) > 1]


def timing_sentences(models: Collection[StateModel], document: Document) -> str:
    """What a diagram does not show: when clocks start afresh, and what t is in a rate."""
    transitions = [transition for model in models for transition in model.transitions]
    text = ""
    if racing := list(dict.fromkeys(state for model in models for state in states_with_races(model))):
        text += (
            f" Several clocks run in {'state' if len(racing) == 1 else 'the states'} {listed(racing)}, and"
            " the first to fire decides the move. A clock keeps its age across a transition between two"
            " states where it runs, unless it is the one that fired."
        )
    elif {bool(transition.clock) for transition in transitions} == {True, False}:
        text += " A clock keeps its age across an exponential transition between two states where it runs."
    if "t" in document.names_behind(*{transition.weight.expr for transition in transitions}):
        text += " In a rate, $t$ is the time since the start."
    return text


def listed(names: list[str]) -> str:
    shown = list(map(escape, names[:40])) + [f"{len(names) - 40:,} more"] * (len(names) > 40)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]])) or "none"


def demand_sentence(demand: Distribution, setter: Typesetter) -> str:
    levels = [
        f"{setter.inline(w.expr)}" + f" with probability {setter.inline(p.expr)}" * (len(demand) > 1)
        for w, p in demand
    ]
    return f" The demand is {', '.join(levels)}." if demand else ""


def transition_table(model: StateModel, caption: str, setter: Typesetter) -> Table | None:
    """By state, with its level and the moves out of it."""
    if len(model.transitions) > MOST_LISTED:
        return None
    rows, clocks = [], "clocks" if states_with_races(model) else "clock"
    for state in model.states:
        moves = [
            rf"{escape(t.target)}~at~${transition_label(t, setter.slashed)}$".replace(
                "~at~", "~by~" if t.clock else "~at~", 1
            )
            + f" (restarts the {clocks})" * t.restart
            for t in model.transitions
            if t.source == state
        ]
        level = [setter.inline(model.performance[state].expr)] if model.performance else []
        rows.append([escape(state), *level, "; ".join(moves) or "none"])
    levelled = bool(model.performance)
    return Table(
        caption,
        (0.16, *[0.12] * levelled, 0.62),
        ("State", *["Level"] * levelled, "Transitions to"),
        rows,
    )


def transition_label(transition: Transition, show: LatexPrinter) -> str:
    weight = transition.weight.expr
    if not transition.clock:
        return show(weight)
    clock = show.symbol(transition.clock)
    return clock if transition.weight.text == "1" else rf"{show.factor(weight)}\,{clock}"


def state_diagram(
    model: StateModel, down: Collection[str], show: LatexPrinter, subject: str = "the model"
) -> Drawing | None:
    """None if it would be too dense to read."""
    index = {state: number for number, state in enumerate(model.states)}
    labels: dict[tuple[int, int], list[str]] = {}
    for transition in model.transitions:
        labels.setdefault((index[transition.source], index[transition.target]), []).append(
            transition_label(transition, show)
        )
    if len(index) > MOST_STATES or len(labels) > MOST_EDGES or not labels:
        return None
    # A long rate is left to the table of transitions.
    edges = {
        edge: text if width(text := ", ".join(texts)) < 16 else r"\dagger" for edge, texts in labels.items()
    }
    styles = [
        ("down" if state in down else "state") + ", initial" * (state in model.initial)
        for state in model.states
    ]
    caption = (
        f"State diagram of {escape(subject)}. A double border marks the start"
        + ", and shading a failed state" * bool(down)
        + "."
    )
    caption += r" The rates marked $\dagger$ are in the table of transitions." * (
        r"\dagger" in edges.values()
    )
    return graph_drawing(caption, model.states, styles, edges, index[next(iter(model.initial))])
