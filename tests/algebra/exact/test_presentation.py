import pytest
from hypothesis import given
from hypothesis import strategies as st
from numeric_support import CUBIC, X, Y, agree, expressions, reference

from symrel.algebra.exact.presentation import expanded, tidy, with_long_parts_named, with_unique_names
from symrel.algebra.expr.graph import (
    FREQUENCY,
    ROOT,
    SCRATCH,
    Cases,
    Inverse,
    Name,
    Part,
    RootSum,
    T,
    Transform,
    exp,
    total,
)
from symrel.algebra.expr.printing import identifier, plain
from symrel.algebra.expr.walk import contains, parts_of, printed_size
from symrel.algebra.rational.budget import TooLarge

names = st.sampled_from([SCRATCH, Name("D"), Name("D", ("1",)), Name("D", ("2",)), Name("p", ("up",))])


def names_in(*exprs):
    return sorted(identifier(part.name) for part in parts_of(*exprs))


def long_polynomial(variable, first):
    return total((first + power) * variable**power for power in range(12))


@given(expressions, expressions)
def test_expanding_keeps_the_value_and_leaves_no_part(inner, outer):
    expr = Part(Name("D"), inner) * outer + 1
    result = expanded(expr)
    assert not contains(result, Part)
    assert agree(reference(result), reference(expr))


def test_expanding_reaches_branches_and_transforms():
    assert expanded(Cases(X - Y, (X**2 - 1) / (X - 1), X, Y)).branch(-1) is X + 1
    transform = (FREQUENCY**2 + FREQUENCY) / (FREQUENCY + 1) ** 3 * Transform("g", 0, FREQUENCY)
    assert plain(expanded(Inverse(transform, T)).transform) == "s*g(s)/(s + 1)^2"


@given(expressions)
def test_tidying_keeps_the_value_and_never_lengthens(expr):
    result = tidy(expr)
    assert printed_size(result) <= printed_size(expr)
    assert agree(reference(result), reference(expr))


def test_tidying_writes_out_the_parts_of_a_short_formula():
    part = Part(Name("D"), X + Y)
    assert not contains(tidy(part**3 + 1 / part), Part)


def test_tidying_gives_up_where_expanding_passes_its_budget():
    expr = (X + Y + T + 1) ** 60 + 1
    with pytest.raises(TooLarge):
        expanded(expr, 400)
    assert tidy(expr) is expr


@pytest.mark.parametrize("sign", [1, -1])
def test_a_long_quotient_is_named(sign):
    expr = sign * long_polynomial(X, 1000) / long_polynomial(Y, 2000)
    result = with_long_parts_named(expr)
    assert plain(result) == "N/D"
    assert agree(reference(result), reference(expr))


def test_a_short_quotient_is_not():
    assert with_long_parts_named(X / (X + Y)) is X / (X + Y)


def test_the_long_polynomials_of_a_sum_over_roots_are_named():
    expr = RootSum(CUBIC, long_polynomial(ROOT, 1000) / long_polynomial(ROOT, 2000) * exp(ROOT * T))
    result = with_long_parts_named(expr)
    assert plain(result.body) == "N(r)/D(r)*exp(r*t)"
    assert agree(reference(result), reference(expr))


@given(st.lists(names, min_size=1, max_size=8), st.sets(st.sampled_from(["D", "D_2", "w_1", "p_up"])))
def test_names_become_unique_and_values_stay(wanted, taken):
    parts = [Part(name, X + position + 1) for position, name in enumerate(wanted)]
    exprs = [total(parts), total(part**2 for part in parts)]
    renamed = with_unique_names(exprs, taken)
    assert len(set(names_in(*renamed)) - taken) == len(parts)
    assert all(agree(reference(new), reference(old)) for new, old in zip(renamed, exprs, strict=True))


def test_only_a_short_scratch_part_used_once_is_written_out():
    once, twice = Part(SCRATCH, X + 1), Part(SCRATCH, X + 2)
    long = Part(SCRATCH, long_polynomial(Y, 2))
    [result] = with_unique_names([once * twice + twice * long], [])
    assert plain(result) == "(x + 1)*w_1 + w_1*w_2"


def test_arguments_tell_names_apart_only_on_request():
    expr = Part(Name("A"), X + 1, X) + Part(Name("A"), Y + 1, Y)
    assert names_in(*with_unique_names([expr], [], by_arguments=True)) == ["A", "A"]
    assert names_in(*with_unique_names([expr], [])) == ["A", "A_2"]
