import mpmath
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numeric_support import POINT, X, Y, agree, expressions, num, reference

from symrel.algebra.expr.graph import FREQUENCY, INF, ONE, Inverse, Moment, Num, Sym, call, exp, sqrt
from symrel.algebra.expr.walk import substitute
from symrel.algebra.numeric.decimals import significant_digits
from symrel.algebra.numeric.numbers import at_generic_point, evaluate, has_variables, sign_of
from symrel.errors import UndefinedError, UnsupportedError

s = FREQUENCY
HIDDEN_ZERO = exp(1) ** 2 - exp(2)
UNPROVABLE_ZERO = call("digamma", 2) - call("digamma", 1) - 1

constants = expressions.map(lambda expr: substitute(expr, {x.name: num(v) for x, v in POINT.items()}))


@given(constants, st.integers(1, 35))
def test_every_printed_digit_is_right(expr, digits):
    expected = reference(expr)
    assume(abs(expected) > 1e-9)
    value = evaluate(expr, digits)
    text = value.text(digits)
    last_place = mpmath.mpf(10) ** (mpmath.floor(mpmath.log10(abs(expected))) - digits + 1)
    assert abs(mpmath.mpf(text) - expected) <= last_place * 0.5000001
    assert value.exact is not None or significant_digits(text) == digits
    assert not value.estimated


@given(st.integers(20, 400))
def test_cancellation_is_outrun(decades):
    small = num(f"1e-{decades}") / 3
    assert evaluate(exp(small) - 1, 10).text(10) == f"3.333333333e-{decades + 1}"


def test_zero_is_exact_only_by_proof():
    assert evaluate(HIDDEN_ZERO).exact == 0
    with pytest.raises(UnsupportedError, match="cannot prove"):
        evaluate(UNPROVABLE_ZERO)


def test_the_caller_can_say_when_a_ball_is_good_enough():
    value = evaluate(UNPROVABLE_ZERO, settled=lambda ball: ball.rad() < 1e-100)
    assert 1e-300 < value.ball.rad() < 1e-100
    assert value.figure(15).startswith("<")


def test_an_inverted_value_is_marked_as_estimated():
    value = evaluate(Inverse(1 / sqrt(s), ONE), 20)
    assert value.estimated
    assert value.text(20) == mpmath.nstr(1 / mpmath.sqrt(mpmath.pi), 20)
    assert not evaluate(Inverse(1 / (s + 1), ONE)).estimated


def test_at_a_kink_fewer_digits_are_printed_and_they_are_right():
    value = evaluate(Inverse((1 - exp(-sqrt(2) * s)) / s**2, sqrt(2)), 8)
    shown = significant_digits(value.text(8))
    assert value.estimated
    assert 2 <= shown < 8
    assert value.text(8) == mpmath.nstr(mpmath.sqrt(2), shown)


def test_infinities_take_the_sign_of_their_factor():
    assert evaluate((exp(1) - 2) * INF).text() == "inf"
    assert evaluate((exp(1) - 3) * INF).text() == "-inf"


@pytest.mark.parametrize(
    ("expr", "message"),
    [
        (sqrt(2 - exp(1)), "not a real number"),
        (1 / HIDDEN_ZERO, "division by zero"),
        (1 / UNPROVABLE_ZERO, "no finite value"),
        (HIDDEN_ZERO * INF, "of the form"),
        (exp(1) * INF - exp(2) * INF, "of the form"),
    ],
)
def test_what_has_no_real_value(expr, message):
    with pytest.raises(UndefinedError, match=message):
        evaluate(expr)


@given(constants)
def test_the_sign_of_a_constant(expr):
    expected = reference(expr)
    assert sign_of(expr) == (0 if agree(expected, 0) else mpmath.sign(expected))


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (HIDDEN_ZERO, 0),
        (HIDDEN_ZERO - num("1e-200"), -1),
        (UNPROVABLE_ZERO, None),
        ((X + Y) ** 2 - X**2, 1),
        (-Moment("g"), -1),
        (X - Y, None),
        (Sym("u", signed=True), None),
    ],
)
def test_signs_that_need_care(expr, expected):
    assert sign_of(expr) == expected


def test_a_generic_point_is_shared_and_gives_symbols_different_values():
    x, y, product, moment = at_generic_point(X, Y, X * Y, Moment("g") * X)
    assert isinstance(product, Num)
    assert product is x * y
    assert x is not y
    assert has_variables(moment)
