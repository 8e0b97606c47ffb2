"""A state model's rates, levels and rewards, worked out and checked."""

from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import ZERO, Expr
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError
from symrel.evaluation import quantities, rates_in_time
from symrel.evaluation.constants import Constants
from symrel.kinds.states.description import Distribution, Reward, StateModel
from symrel.measures.measure import Demand
from symrel.processes.process import Move, Observable, Process


def process_of(model: StateModel, constants: Constants) -> Process:
    """Transitions that can never happen are left out."""
    index = {name: number for number, name in enumerate(model.states)}
    weights: dict[tuple[Expr, bool], Expr] = {}  # a large model repeats a few formulas
    moves = []
    for source, target, formula, clock_name, restart in model.transitions:
        key = (formula.expr, clock_name is None)
        if key not in weights:
            what = f"the {'probability' if clock_name else 'rate'} of {source} -> {target}"
            checked = quantities.nonnegative if clock_name else rates_in_time.rate
            weights[key] = checked(formula, what, constants)
        weight = weights[key]
        clock = constants.clock(clock_name) if clock_name else None
        if weight is not ZERO and not (clock and clock.law.never_fires):
            moves.append(Move(index[source], index[target], weight, clock, restart))
    for (state, clock_name), branches in model.branches().items():
        what = f"the branch probabilities of the clock '{clock_name}' in state '{state}'"
        quantities.probabilities([branch.weight for branch in branches], what, constants)
    chances = quantities.probabilities(list(model.initial.values()), "the initial probabilities", constants)
    initial = zip(model.initial, chances, strict=True)
    start = {index[name]: chance for name, chance in initial if chance is not ZERO}
    process = Process(model.states, start, tuple(moves))
    _check_diagonal(model, process, constants)
    return process


def _check_diagonal(model: StateModel, process: Process, constants: Constants) -> None:
    for state, name in enumerate(model.states):
        if name not in model.diagonal:
            continue
        formula, expected = model.diagonal[name], -process.outflow(state)
        if is_zero(rates_in_time.value_in_time(formula, constants) - expected):
            continue
        cause = f"the diagonal entry of state '{name}' is {formula.text}, but its row sums to 0 only with"
        hint = ""
        if _columns_sum_to_zero(model, process, constants):
            hint = (
                ". The columns sum to 0, so the matrix is transposed: a row must hold the rates out of"
                " its state"
            )
        raise InputError(f"{cause} {plain(expected)}{hint}; write . to have it filled in", formula.location)


def _columns_sum_to_zero(model: StateModel, process: Process, constants: Constants) -> bool:
    inflows: dict[str, Expr] = dict.fromkeys(model.states, ZERO)
    for move in process.moves:
        inflows[model.states[move.target]] += move.weight
    entries = {name: rates_in_time.value_in_time(entry, constants) for name, entry in model.diagonal.items()}
    return all(is_zero(entry + inflows[name]) for name, entry in entries.items())


def levels_of(model: StateModel, constants: Constants) -> list[Expr]:
    """By state; empty if the model gives none."""
    if not model.performance:
        return []
    return [quantities.level(model.performance[state], constants) for state in model.states]


def demand_of(demand: Distribution, constants: Constants) -> Demand:
    if not demand:
        return []
    what = "the probabilities of the demand"
    chances = quantities.probabilities([chance for _, chance in demand], what, constants)
    levels = [quantities.level(level, constants) for level, _ in demand]
    return list(zip(levels, chances, strict=True))


def observable_of(reward: Reward, model: StateModel, constants: Constants) -> Observable:
    index = {state: number for number, state in enumerate(model.states)}
    per_time: dict[int, Expr] = {}
    for state, amount in reward.states:
        per_time[index[state]] = per_time.get(index[state], ZERO) + constants.finite(amount)
    per_move: dict[tuple[int, int], Expr] = {}
    for source, target, amount in reward.transitions:
        ends = index[source], index[target]
        per_move[ends] = per_move.get(ends, ZERO) + constants.finite(amount)
    return Observable(per_time, per_move)
