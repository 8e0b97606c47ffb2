"""Each method of solving by itself, against mpmath or a solution that was put there."""

import math
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq
from hypothesis import given
from hypothesis import strategies as st
from support import close

from symrel.algebra.expr.graph import Num, Sym, exp
from symrel.errors import InputError
from symrel.evaluation.settings import Settings
from symrel.loading.arguments import read_measure
from symrel.loading.opening import open_model
from symrel.study.study import Study
from symrel.tasks.solving.equations import solve
from symrel.tasks.solving.extrema import extremum
from symrel.tasks.solving.narrowing import narrowed
from symrel.tasks.solving.problem import Equation, Interval, Side
from symrel.tasks.solving.search import search
from symrel.tasks.solving.zeros import real_zeros

X = Sym("x")
DIGITS = 30
fractions = st.fractions(Fraction(1, 9), 9, max_denominator=9)


def exact(fraction):
    return fmpq(fraction.numerator, fraction.denominator)


def between(low, high):
    return Interval(fmpq(low), fmpq(high))


def side(text):
    study = Study(open_model("triple-modular-redundancy"), Settings())
    return Side(study, read_measure(text, study.document))


def equation(left, right, unknown="t"):
    return Equation(side(left), side(right), unknown)


def assert_values(solutions, expected):
    values = sorted((solution.value.figure(DIGITS) for solution in solutions), key=float)
    assert len(values) == len(expected)
    assert all(close(value, reference) for value, reference in zip(values, expected, strict=True))


@given(fractions, st.sampled_from([2, 3, 5]), st.sampled_from([2, 3, 5]))
def test_a_polynomial_has_its_real_zeros_once_each(root, square, cube):
    polynomial = (X + Num(exact(root))) ** 2 * (X**2 - square) * (X**2 + X + 1) * (X**3 - cube)
    expected = [-mpmath.mpf(root.numerator) / root.denominator, mpmath.cbrt(cube)]
    expected += [mpmath.sqrt(square), -mpmath.sqrt(square)]
    assert_values(real_zeros(polynomial, "x", DIGITS), sorted(expected))


@given(st.integers(2, 9), st.integers(1, 5), st.integers(1, 5))
def test_two_exponentials_cross_once(weight, slow, extra):
    fast_term, slow_term = weight * exp(1 - (slow + extra) * X), exp(-slow * X)
    assert_values(real_zeros(fast_term - slow_term, "x", DIGITS), [(1 + mpmath.log(weight)) / extra])
    assert real_zeros(fast_term + slow_term, "x", DIGITS) == []


@pytest.mark.parametrize("difference", [exp(-X) + exp(-2 * X) - 1, exp(X**2) - 2, X**3 + X - Sym("a")])
def test_no_closed_form_is_not_taken_for_no_zero(difference):
    assert real_zeros(difference, "x", DIGITS) is None


@given(fractions, st.sampled_from([1, -1]), st.integers(1, 40))
def test_narrowing_keeps_the_change_of_sign(square, direction, digits):
    def sign_at(x):
        return arb(direction if x**2 > exact(square) else -direction)

    low, high = narrowed(sign_at, between(0, 4), digits)
    assert low**2 <= exact(square) < high**2
    assert high - low < low / 10**digits


def test_the_search_finds_solutions_of_any_size():
    answer = search(equation("log(t)^2", "400"), None, DIGITS, accept_jumps=False)
    assert_values(answer.solutions, [mpmath.exp(-20), mpmath.exp(20)])
    assert not answer.complete


def test_a_pole_is_no_solution():
    with_pole = equation("log(t/2)/(7*t - 22)", "0")
    assert_values(search(with_pole, between(1, 6), DIGITS, accept_jumps=False).solutions, [2])
    assert_values(search(with_pole, between(1, 6), DIGITS, accept_jumps=True).solutions, [2, Fraction(22, 7)])


def test_only_solutions_in_the_range_are_kept():
    cubic = equation("(t - 1)*(t - 2)*(t - 3)*(t + 1)", "0")
    assert_values(solve(cubic, between(2, 3), DIGITS).solutions, [2, 3])
    assert_values(solve(cubic, None, DIGITS).solutions, [1, 2, 3])


def test_a_solution_must_leave_the_model_valid():
    assert_values(solve(equation("mu^2 + 0*mttf", "4", "mu"), between(-3, 3), DIGITS).solutions, [2])


def test_an_identity_is_refused():
    with pytest.raises(InputError, match="equal for every value of t"):
        solve(equation("exp(t)^2", "exp(2*t)"), None, DIGITS)


@pytest.mark.parametrize(
    ("measure", "greatest", "place", "value"),
    [
        ("t*exp(-3*t)", True, 1 / 3, math.exp(-1) / 3),
        ("t*exp(-3*t)", False, 5, 5 * math.exp(-15)),
        ("min(t, 5 - 2*t)", True, 5 / 3, 5 / 3),
        ("cases(t - 7/3, t, 0, 0)", True, 7 / 3, 7 / 3),
    ],
    ids=["smooth", "end", "corner", "jump"],
)
def test_extrema(measure, greatest, place, value):
    answer, best = extremum(side(measure), "t", Interval(fmpq(1, 10), fmpq(5)), 10, greatest)
    [solution] = answer.solutions
    assert close(float(solution.value), place, 1e-10)
    assert close(float(best), value, 1e-10)
