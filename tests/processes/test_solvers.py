"""The solvers on hand-built processes, against the identities that define them."""

from dataclasses import replace
from types import SimpleNamespace

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import close, real

from symrel import limits
from symrel.algebra.exact.normal_form import is_zero
from symrel.algebra.expr.graph import INF, ONE, ZERO, Num, S, Sym, total
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import parts_of, substitute
from symrel.algebra.linear import chains
from symrel.algebra.numeric.numbers import evaluate
from symrel.errors import LimitError, UndefinedError
from symrel.evaluation.settings import Form, Settings
from symrel.laws.deterministic import Deterministic
from symrel.laws.gamma import Erlang
from symrel.laws.general import General
from symrel.laws.hyperexponential import Hyperexponential
from symrel.laws.law import Clock
from symrel.laws.uniform import Uniform
from symrel.measures.measure import Domain
from symrel.models.document import Vocabulary
from symrel.processes.first_move import Path, mean_sojourn
from symrel.processes.markov import markov_network, staged_chain
from symrel.processes.process import Move, Observable, Process
from symrel.processes.regenerative import Regenerative
from symrel.processes.renewal import Kernel
from symrel.processes.rewards import RewardProblem
from symrel.processes.stable_kernel import StableKernel
from symrel.processes.supplementary import Supplementary
from symrel.processes.zero_rates import MOST_VANISHING_FACTORS, vanishing_factors

A, B, C = Sym("a"), Sym("b"), Sym("c")
TWO, QUARTER = Num(2), ONE / 4
STAGED_LAWS = [Erlang(TWO, Num(3)), Hyperexponential(QUARTER, ONE, Num(4))]
LAWS = [*STAGED_LAWS, Deterministic(ONE / 2), Uniform(QUARTER, TWO)]
REPAIR = Clock("g", General("g"))

variables = st.sampled_from([ZERO, TWO])


def process_of(*moves, start=None):
    size = 1 + max(max(move.source, move.target) for move in moves)
    return Process(tuple(map(str, range(size))), start or {0: ONE}, moves)


@st.composite
def processes(draw, laws=LAWS):
    """Irreducible, as a ring of exponential moves passes through every state."""
    size = draw(st.integers(2, 4))
    state, rate = st.integers(0, size - 1), st.sampled_from([ONE, TWO, ONE / 3])
    edges = [(i, (i + 1) % size) for i in range(size)] + draw(st.lists(st.tuples(state, state), max_size=2))
    moves = [Move(i, j, draw(rate), restart=draw(st.sampled_from([False, False, True]))) for i, j in edges]
    first, second = (Clock(name, draw(st.sampled_from(laws))) for name in "gh")
    for i, clock in draw(st.dictionaries(state, st.sampled_from([first, first, second]), min_size=1)).items():
        moves += [Move(i, draw(state), chance, clock) for chance in (QUARTER, 1 - QUARTER)]
    return process_of(*moves, start=draw(st.sampled_from([{0: ONE}, {0: QUARTER, 1: 1 - QUARTER}])))


def reward_on(process):
    """A different amount for each state and for each move, so that none can stand in for another."""
    return Observable(
        {state: Num(state + 1) for state in process.reachable},
        {(move.source, move.target): Num(7 + 5 * move.source + move.target) for move in process.moves},
    )


def value(expr, **values):
    return real(evaluate(substitute(expr, values), 30).text(30))


def agree(first, second):
    return close(value(first), value(second))


def solved(process, observable, accumulated=False, **settings):
    document = SimpleNamespace(method=None, vocabulary=Vocabulary())
    constants = SimpleNamespace(settings=Settings(**settings), document=document)
    return RewardProblem(process, observable, accumulated, constants).solve(Domain.LONG_RUN)


# Periods.


@given(processes(), variables)
def test_a_period_ends_by_one_of_its_branches_unless_the_discount_ends_it(process, variable):
    kernel = Kernel(process, variable)
    for entry in kernel.periods:
        assert agree(total(kernel.branches(entry).values()) + variable * kernel.duration(entry), ONE)


@given(processes(), variables)
def test_the_stays_sum_to_the_duration(process, variable):
    kernel = Kernel(process, variable)
    for entry, period in kernel.periods.items():
        assert agree(total(period.stays.values()), kernel.duration(entry))


@given(processes())
def test_the_unconditional_means_sum_to_the_duration(process):
    kernel, weighted = Kernel(process, ZERO), Kernel(process, ZERO, order=1)
    for entry in kernel.periods:
        assert agree(total(weighted.branches(entry).values()), kernel.duration(entry))


@given(processes(), variables)
def test_the_stable_kernel_has_the_same_periods(process, variable):
    exact, stable = Kernel(process, variable), StableKernel(process, variable)
    assert stable.periods.keys() == exact.periods.keys()
    for entry, period in exact.periods.items():
        for expected, found in zip(period, stable.periods[entry], strict=True):
            assert found.keys() == expected.keys()
            assert all(agree(found[state], expected[state]) for state in expected)
        assert agree(stable.duration(entry), exact.duration(entry))


def test_the_failures_during_a_fixed_repair_are_poisson():
    repair = Clock("g", Deterministic(TWO))
    failures = [Move(i, i + 1, A) for i in range(3)]
    repairs = [Move(i, 0, ONE, repair) for i in range(4)]
    fires = Kernel(process_of(*failures, *repairs), ZERO).periods[0].fires
    for count in range(3):
        assert close(value(fires[count], a=Num(3)), mpmath.exp(-6) * 6**count / mpmath.factorial(count))


def test_a_start_that_is_not_entered_afresh_again_is_no_recurrent_entry():
    process = process_of(Move(1, 0, A), Move(0, 1, ONE, REPAIR), Move(1, 1, ONE, REPAIR))
    kernel = Kernel(process, ZERO)
    assert kernel.entries({0, 1}, recurrent=False) == [0, 1]
    assert kernel.entries({0, 1}, recurrent=True) == [1]


@pytest.mark.parametrize("form", [Form.READABLE, Form.NUMERIC])
def test_the_first_move_ends_a_sojourn_even_if_the_clock_goes_on(form):
    repair = Clock("g", Deterministic(TWO))
    process = process_of(Move(0, 1, Num(3)), Move(0, 2, ONE, repair), Move(1, 2, ONE, repair))
    constants = SimpleNamespace(settings=Settings(form=form))

    def jump(*states):
        return Path(process, states, constants).chance(Domain.LONG_RUN).value

    assert close(value(jump(0, 2)), mpmath.exp(-6))
    assert close(value(jump(0, 1)), 1 - mpmath.exp(-6))
    assert close(value(mean_sojourn(process, 0, constants).value), (1 - mpmath.exp(-6)) / 3)
    assert (jump(2, 0), mean_sojourn(process, 2, constants).value) == (ZERO, INF)


# Stages.


@given(processes(STAGED_LAWS))
def test_stages_and_periods_give_the_same_reward(process):
    reward = reward_on(process)
    chain = markov_network(process, reward)
    periods, discounted = (Kernel(process, variable).network(reward) for variable in (ZERO, TWO))
    assert agree(chains.long_run_gain(chain, None), chains.long_run_gain(periods, None))
    assert agree(chains.transform(chain, TWO, None), chains.transform(discounted, TWO, None))


def test_stages_count_towards_the_limit_on_states(monkeypatch):
    process = process_of(Move(0, 1, A), Move(1, 0, ONE, Clock("g", Erlang(Num(3), B))))
    monkeypatch.setattr(limits, "STATES", 4)
    assert staged_chain(process).owners == [0, 1, 1, 1]
    monkeypatch.setattr(limits, "STATES", 3)
    with pytest.raises(LimitError, match="stages"):
        staged_chain(process)


# The two presentations.


def by_regenerative_points(process, variable, reward, states, recurrent=False):
    return Regenerative(Kernel(process, variable), Vocabulary()).result(reward, states, recurrent)


def by_supplementary_variables(process, variable, reward, states, recurrent=False):
    return Supplementary(process, variable, states, recurrent).result(reward)


presentations = pytest.mark.parametrize("presented", [by_regenerative_points, by_supplementary_variables])


@presentations
@given(process=processes())
def test_a_presented_long_run_rate_is_that_of_plain_elimination(presented, process):
    reward = reward_on(process)
    eliminated = chains.long_run_gain(Kernel(process, ZERO).network(reward), None)
    assert agree(presented(process, ZERO, reward, process.reachable, recurrent=True), eliminated)


@presentations
@given(process=processes())
def test_a_presented_transform_is_that_of_plain_elimination(presented, process):
    reward = reward_on(process)
    eliminated = chains.transform(Kernel(process, TWO).network(reward), TWO, None)
    assert close(value(presented(process, S, reward, process.reachable), s=TWO), value(eliminated))


@presentations
@given(process=processes())
def test_a_presented_total_is_that_of_plain_elimination(presented, process):
    up = process.reachable[:-1]
    stopped = process.stopped_outside(up)
    reward = replace(reward_on(stopped), states=dict.fromkeys(up, ONE))
    eliminated = chains.total_gain(Kernel(stopped, ZERO).network(reward), None)
    assert agree(presented(stopped, ZERO, reward, up), eliminated)


def test_the_transforms_sum_to_that_of_1_for_any_law():
    standby = process_of(Move(0, 1, A), Move(1, 2, B), Move(1, 0, ONE, REPAIR), Move(2, 1, ONE, REPAIR))
    solution = Supplementary(standby, S, standby.reachable)
    assert is_zero(total(map(solution.probability, standby.reachable)) - 1 / S)


def test_the_notation_avoids_the_letters_of_the_model():
    process = process_of(Move(0, 1, Sym("mu_1")), Move(0, 2, Sym("p")), Move(1, 0, ONE, REPAIR))
    chain = Regenerative(Kernel(process, ZERO), Vocabulary(parameters=("mu_1", "p")))
    mtsf = chain.result(Observable({0: ONE, 1: ONE}), {0, 1}, recurrent=False)
    assert {plain(part) for part in parts_of(mtsf)} == {"N", "D", "P_01", "theta_0", "theta_1"}


# Zero rates.


def test_which_factors_can_vanish():
    repair = Clock("g", Erlang(TWO, B))
    unreachable = Move(2, 0, Sym("d"))
    process = process_of(Move(0, 1, 2 * A**2 * (1 - C) / Sym("e")), Move(1, 0, ONE, repair), unreachable)
    assert set(vanishing_factors(process)) == {A, 1 - C, B}


@pytest.mark.parametrize("a", [ZERO, TWO])
@pytest.mark.parametrize("b", [ZERO, Num(3)])
@pytest.mark.parametrize("c", [ZERO, Num(5)])
def test_a_formula_for_floating_point_is_that_of_the_process_without_its_zero_rates(a, b, c):
    def process(failure, repair, wear_out):
        moves = Move(0, 1, failure), Move(1, 0, repair), Move(1, 2, wear_out)
        return Process(("0", "1", "2"), {0: ONE}, tuple(move for move in moves if move.weight is not ZERO))

    up = Observable({0: ONE})
    formula = solved(process(A, B, C), up, form=Form.NUMERIC).value
    assert close(value(formula, a=a, b=b, c=c), value(solved(process(a, b, c), up).value))


def test_with_many_factors_a_formula_that_could_be_wrong_is_undefined():
    rates = {f"a_{i}": ONE for i in range(MOST_VANISHING_FACTORS + 1)}
    process = process_of(*(Move(i, i + 1, Sym(name)) for i, name in enumerate(rates)))
    formula = solved(process, Observable({len(rates): ONE}), form=Form.NUMERIC).value
    assert value(formula, **rates) == 1
    with pytest.raises(UndefinedError):
        value(formula, **{**rates, "a_2": ZERO})
