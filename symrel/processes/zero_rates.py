"""Long-run values in exported code when an argument makes a rate exactly 0.

That removes transitions, and the general formula, which is the limit of small rates, may then be
wrong: however rare a fatal failure is, it comes in the end, but at rate 0 it never does.
"""

from collections.abc import Callable
from dataclasses import replace

from symrel.algebra.expr.graph import UNDEFINED, Add, Cases, Expr, Pow, Sym, call, factors_of, sqrt
from symrel.algebra.expr.network import closure
from symrel.algebra.numeric.numbers import has_variables, sign_of
from symrel.evaluation.result import Result, combined
from symrel.processes.process import Move, Process

MOST_VANISHING_FACTORS = 4  # that get cases of their own; each doubles the number of cases


def vanishing_factors(process: Process) -> list[Expr]:
    """The factors of the reachable moves' rates that an argument can make 0, such as a or 1 - c."""
    moves = (move for state in process.reachable for move in process.leaving[state])
    return list(dict.fromkeys(factor for move in moves for factor in _vanishing_factors_of(move)))


def _vanishing_factors_of(move: Move) -> list[Expr]:
    factors = list(factors_of(move.weight))
    if move.clock and move.clock.law.speed is not None:
        factors += factors_of(move.clock.law.speed)
    bases = map(_without_positive_power, factors)
    return [base for base in bases if isinstance(base, Sym | Add) and has_variables(base)]


def _without_positive_power(factor: Expr) -> Expr:
    if isinstance(factor, Pow) and sign_of(factor.exponent) == 1:
        return factor.base
    return factor


def allowing_zero_rates(
    process: Process, targets: set[int] | None, solve: Callable[[Process], Result]
) -> Result:
    """What `solve` gives, in a form that is right, or else undefined, where some rates are 0.

    The general formula holds for as long as every state can reach `targets`; None means that it holds
    only with all the moves. With few vanishing factors, each other case is solved without the moves
    that it removes. With more, an elimination that cancels nothing is right or else 0/0, and any
    other formula is made 0/0.

    A unit that is never repaired is down in the long run, unless it never fails:

    >>> from symrel.algebra.expr.graph import ONE, ZERO
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.algebra.expr.walk import substitute
    >>> unit = Process(("up", "down"), {0: ONE}, (Move(0, 1, Sym("a")),))
    >>> def availability(process):
    ...     return Result(ZERO if process.moves else ONE)
    >>> value = allowing_zero_rates(unit, None, availability).value
    >>> [plain(substitute(value, {"a": rate})) for rate in (ONE, ZERO)]
    ['0', '1']
    """
    general = solve(process)
    factors = vanishing_factors(process)
    if len(factors) > MOST_VANISHING_FACTORS:
        return general if targets else _undefined_at_zero(general, factors)

    def with_zeros(zeros: list[Expr]) -> Result:
        if not zeros:
            return general
        reduced = _without_moves_at(process, set(zeros))
        if targets and set(process.reachable) <= closure(targets, reduced.predecessors):
            return general
        result = solve(reduced)
        # The roots add 0, and make a derivative in a vanished factor infinite and not a false 0.
        return result.with_value(sum(map(sqrt, zeros), result.value))

    return _by_cases(with_zeros, zeros=[], undecided=factors)


def _by_cases(with_zeros: Callable[[list[Expr]], Result], zeros: list[Expr], undecided: list[Expr]) -> Result:
    """A decision tree that asks of each undecided factor whether it is 0."""
    if not undecided:
        return with_zeros(zeros)
    factor, *others = undecided

    def choice(if_nonzero: Expr, if_zero: Expr) -> Expr:
        if if_nonzero is if_zero:
            return if_nonzero
        return Cases(factor, negative=if_nonzero, zero=if_zero, positive=if_nonzero)

    nonzero = _by_cases(with_zeros, zeros, others)
    zero = _by_cases(with_zeros, [*zeros, factor], others)
    return combined(choice, [nonzero, zero])


def _without_moves_at(process: Process, zeros: set[Expr]) -> Process:
    """The process that is left when these factors are 0."""
    remaining = tuple(move for move in process.moves if zeros.isdisjoint(_vanishing_factors_of(move)))
    return replace(process, moves=remaining)


def _undefined_at_zero(result: Result, factors: list[Expr]) -> Result:
    least = call("min", *factors)
    return result.with_value(Cases(least, negative=result.value, zero=UNDEFINED, positive=result.value))
