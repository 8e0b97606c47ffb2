"""Measures where a law begins or ends, or its mean ceases to exist."""

import math

import pytest
from support import output, written

import symrel
from symrel.errors import UndefinedError
from symrel.tasks.plotting import plot

UNIT = "parameters: {a: 2, c: 3}\ninitial: ok\nup: ok\ntransitions: [ok -> bad: f]\n"
BOUNDED = '{survival: "max(0, 1 - t/c)^a"}'


def life(folder, law):
    return written(folder, f"{UNIT}clocks: {{f: {law}}}")


def heights_of(file, measure, *ranges):
    [panel], conditions = plot([symrel.load(file)._study({})], [measure], ranges, False, False, False)
    return [curve.ys for curve in panel.curves], conditions


def test_a_bounded_law_with_a_symbolic_exponent(tmp_path):
    lines = output("derive", life(tmp_path, BOUNDED), "mttf", "hazard(t)", "--symbolic").splitlines()
    assert lines[0] == "mttf = c/(a + 1)"
    assert "hazard(t) has no value   if t >= c" in lines


def test_a_plot_has_gaps_where_the_hazard_is_infinite(tmp_path):
    curves, conditions = heights_of(life(tmp_path, '"weibull(a, 1)"'), "hazard(t)", "t=0,4", "a=0.5,1,2")
    assert curves == [pytest.approx(ys, nan_ok=True) for ys in ([math.nan, 0.25], [1, 1], [0, 8])]
    assert "leaves out t = 0" in conditions.notes[0].text


def test_a_plot_ends_with_the_law(tmp_path):
    file = life(tmp_path, BOUNDED)
    [curve], _ = heights_of(file, "hazard(t)", "t=0:4:1")
    assert curve == pytest.approx([2 / 3, 1, 2, math.nan, math.nan], nan_ok=True)
    with pytest.raises(UndefinedError):
        heights_of(file, "hazard(t)", "t=4,5")


def test_a_search_looks_beside_the_values_that_have_no_mean(tmp_path):
    file = life(tmp_path, '{survival: "(1 + t/c)^(-a)"}')
    # The mean is c/(a - 1), and the grid has no point between a = 1 and the solution.
    assert output("solve", file, "mttf=96", "--for", "a", "--in", "1:10").startswith("a = 1.03125")
    assert output("solve", file, "mttf=6", "--for", "a").startswith("a = 1.5")
