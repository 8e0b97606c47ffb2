"""The periods of racing clocks, and the renewal equations in time, written out for a reader."""

from symrel.algebra.exact.presentation import tidy
from symrel.algebra.expr.graph import ONE, ZERO, Expr, Label, Name, T, total
from symrel.algebra.expr.integrals import fresh_variable, integral
from symrel.evaluation.derivation import Equation, Step
from symrel.processes.process import Move, Process
from symrel.processes.racing.blocks import Block
from symrel.processes.racing.densities import Densities
from symrel.processes.racing.in_time import RenewalEquations, accumulation, fixed_jumps, rate_in_pieces
from symrel.processes.racing.timeline import Entry, Timeline
from symrel.processes.racing.unfolding import Unfolded, entry_name

MOST_PERIODS = 12  # that are written out one by one

_I, _J, _K = (Label(Name(letter)) for letter in "ijk")


def period_steps(process: Process) -> list[Step]:
    """The chance of each state within each period in which clocks race."""
    assert isinstance(process, Unfolded)
    courses = list(process.courses.values())
    steps = []
    if any(entry.ages for entry in process.courses):
        text = (
            "When a fixed time fires, the ages of the other clocks are known. So that moment is a"
            " regeneration point too, and its state's name ends in each such clock and its age."
        )
        steps.append(Step("Known ages", text))
    for block in (course for course in courses if isinstance(course, Block)):
        text = (
            "From a fresh entry into {0}, other clocks start at random times until the fixed time {1} is"
            " over. The chances and times below are those at {1} of the model without that clock."
        )
        steps.append(
            Step("Blocks", text, symbols=(Label(Name(block.inner.names[block.entry.state])), block.length))
        )
    races = [course for course in courses if isinstance(course, Timeline) and len(course.ages) > 1]
    if races and len(races) <= MOST_PERIODS:
        equations = [equation for timeline in races for equation in _presences(timeline)]
        text = (
            "From a regeneration point in state {1}, no clock starts until the next. {0} is the chance of"
            " being in state {2} at the time {3} in between. The quantities below are integrals of it, and of"
            " it times the hazard rate of a clock."
        )
        steps.append(Step("Racing clocks", text, tuple(equations), (Label(Name("P", ("ik",)), T), _I, _K, T)))
    return steps


def _presences(timeline: Timeline) -> list[Equation]:
    densities, process = Densities(timeline, stable=False), timeline.process
    equations: list[Equation] = []
    for state in timeline.states:
        name = Name("P", _subscripts(entry_name(process, timeline.entry), process.subscripts[state]))
        equations.append((Label(name, T), rate_in_pieces(densities, densities.presence(state))))
    return equations


def renewal_steps(equations: RenewalEquations) -> list[Step]:
    """M_i(t) and Q_ij(t), and the equations between the F_i(t)."""
    process = equations.process

    def label(letter: str, *entries: Entry, time: Expr = T) -> Expr:
        return Label(Name(letter, _subscripts(*(entry_name(process, entry) for entry in entries))), time)

    own: list[Equation] = []
    kernel: list[Equation] = []
    renewals: list[Equation] = []
    for entry, densities in reversed(equations.periods.items()):
        own.append((label("M", entry), tidy(equations.own_value(entry))))
        moves_to: dict[Entry, list[Move]] = {}
        for move, later in equations.exits(entry):
            moves_to.setdefault(later, []).append(move)
        onward = []
        for later, moves in moves_to.items():
            kernel.append((label("Q", entry, later), _distribution(densities, moves)))
            elapsed = fresh_variable()
            body = label("F", later, time=T - elapsed) * label("q", entry, later, time=elapsed)
            onward.append(integral(body, elapsed, ZERO, T))
        renewals.append((label("F", entry), total([label("M", entry), *onward])))

    own_text = "{0} is what the measure gets from a fresh entry into state {1} until another clock starts."
    steps = [Step("Before a clock starts", own_text, tuple(own), (Label(Name("M", ("i",)), T), _I))]
    if kernel:
        text = "{0} is the chance that a clock has started by then, first in state {1}. {2} is its density."
        symbols = (Label(Name("Q", ("ij",)), T), _J, Label(Name("q", ("ij",)), T))
        steps.append(Step("Transition times", text, tuple(kernel), symbols))
        text = (
            "{0} is the measure from a fresh entry into {1}. No entry recurs, so substitution solves these."
        )
        steps.append(Step("Renewal equations", text, tuple(renewals), (Label(Name("F", ("i",)), T), _I)))
    return steps if own else []


def _distribution(densities: Densities, moves: list[Move]) -> Expr:
    """The chance that one of the moves has been made by t."""
    jumps = fixed_jumps(densities, [(move, ONE) for move in moves])
    return tidy(accumulation(densities, [flow for move in moves for flow in densities.rate_of(move)], jumps))


def _subscripts(*words: str) -> tuple[str, ...]:
    """P_01, but P_(0,10)."""
    return ("".join(words),) if all(len(word) == 1 for word in words) else words
