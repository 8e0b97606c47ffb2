"""The functions of whole models keep their relative accuracy, however small their values."""

import math
from fractions import Fraction

import numpy
import pytest
from export.references import assert_all_close, assert_close
from hypothesis import given
from hypothesis import strategies as st
from support import at_time, chain_model, chains, generator

import symrel


@pytest.mark.parametrize("law", ["uniform(1, d)", "gamma(1.5, d)", "hyperexp(0.3, 1, d)", "det(d)"])
def test_laws_at_rare_failures(law):
    moves = {(0, 1): "a", (1, 2): "a", (1, 0): "g", (2, 0): 1, (2, 3): "a", (2, 1): "g", (3, 0): 1}
    model = symrel.Model(
        parameters={"a": 1e-9, "d": 2}, clocks={"g": law}, transitions=moves, initial=0, up=[0, 1]
    )
    for measure in ("unavailability", "mttf"):
        assert_close(model.function(measure, symbolic=True)(1e-9, 2), model.evaluate(measure, digits=20))


@given(chains(5), st.lists(st.integers(-9, 3), min_size=10, max_size=10), st.booleans())
def test_stiff_chains_keep_their_relative_accuracy(chain, exponents, symbolic):
    size, edges, up = chain
    stiff = {
        edge: rate * Fraction(10) ** n for (edge, rate), n in zip(edges.items(), exponents, strict=False)
    }
    model = chain_model(size, {edge: f"k*{rate}" for edge, rate in stiff.items()}, up, parameters={"k": 1})
    times = [0, 1e-9, 1e-3, 1, 1e3, 1e6, 1e9]
    parameters = [1] if symbolic else []
    for measure in ("unavailability", "reliability", "failures"):
        values = model.function(f"{measure}(t)", symbolic=symbolic)(numpy.array(times), *parameters)
        # Digits of a value that is exactly 0 cannot be certified, so it is moved off 0, under the doubles.
        assert_all_close(values, [model.evaluate(f"{measure}({t}) + 1e-320", digits=20) for t in times])


@given(chains(4), st.lists(st.sampled_from([0, 0, 1, 2.5]), min_size=6, max_size=6), st.sampled_from([3, 6]))
def test_zero_rates_give_the_right_value_or_with_many_rates_nan(chain, numbers, count):
    size, edges, up = chain
    values = dict(zip("abcdef"[:count], numbers, strict=False))
    names = {edge: "abcdef"[number % count] for number, edge in enumerate(edges)}
    model = chain_model(size, names, up, parameters=dict.fromkeys(values, 1))
    may_give_nan = len(set(names.values())) > 4 and 0 in values.values()
    for measure in ("mttf", "unavailability"):
        value = model.function(measure, symbolic=True)(*values.values())
        if not (may_give_nan and math.isnan(value)):
            assert_close(value, model.evaluate(measure, values=values))


def test_a_way_back_too_rare_for_double_precision():
    moves = {**{(i, i + 1): "a" for i in range(3)}, **{(i + 1, i): "g" for i in range(3)}}
    model = chain_model(4, moves, [0, 1, 2], parameters={"a": 400}, clocks={"g": "det(1)"})
    for measure in ("unavailability", "probability[1]"):  # 0.9975 and 5e-177
        assert_close(model.function(measure, symbolic=True)(400), model.evaluate(measure))


@pytest.mark.parametrize("kind", ["states", "system", "unrepaired system"])
def test_one_less_a_probability_does_not_cancel(kind):
    mu = 0 if kind.startswith("un") else 1000
    unit = {"initial": 1, "performance": {1: 1, 0: 0}, "transitions": {(1, 0): "1e-9", (0, 1): mu}}
    edges = {(0, 1): 2e-9, (1, 0): mu, (1, 2): 1e-9, (2, 1): 2 * mu}
    model = (
        chain_model(3, edges, [0, 1])
        if kind == "states"
        else symrel.Model(elements={"a": {**unit, "copies": 2}}, structure="max(a)", demand=1)
    )
    repaired, stopped, time = generator(3, edges), generator(3, {**edges, (2, 1): 0}), 1e-4
    truths = {
        "1 - availability(t)": at_time(repaired, {2: 1}, time),
        "1 - mean_availability(t)": at_time(repaired, {2: 1}, time, integrated=True) / time,
        "1 - reliability(t)": at_time(stopped, {2: 1}, time),
    }
    for measure, truth in truths.items():
        function = model.function(measure)
        assert function(0) == 0
        assert_close(function(time), truth)
