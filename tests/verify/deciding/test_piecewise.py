from fractions import Fraction

import pytest

from symrel import Model

UNIT = {"parameters": {"a": 0.1, "b": 2}, "transitions": ["0 -> 1: a", "1 -> 0: b"]}
SERVICED = {"clocks": {"run": "det(720)", "fix": "det(8)"}, "transitions": ["0 -> 1: run", "1 -> 0: fix"]}
RETIRED = {
    "parameters": {"a": 0.001, "d": 5000},
    "clocks": {"g": "det(d)"},
    "transitions": ["0 -> 1: g", "0 -> 2: a"],
}
WORN = {"clocks": {"g": "uniform(1000, 1001)"}, "transitions": ["0 -> 1: g"]}
COVERED = {"parameters": {"a": 0.1, "c": 0.9}, "transitions": ["0 -> 1: a*c", "0 -> 2: a*(1 - c)"]}
CAPPED = {"parameters": {"a": 0.1}, "transitions": ["0 -> 1: min(a, 10^6)"]}
STAGES = {"parameters": {"a": 1, "b": 2}, "transitions": ["0 -> 1: a", "1 -> 2: b"], "up": [0, 1]}
UNEQUAL = "(b*exp(-a*t) - a*exp(-b*t))/(b - a)"


def verdict(model, of, formula):
    [found] = Model({"initial": 0, "up": [0], **model}, claims=[{"of": of, "formula": formula}]).verify()
    return found


@pytest.mark.parametrize(
    ("model", "of", "formula", "name", "low", "high"),
    [
        (UNIT, "mttf", "min(1/a, 20000)", "a", 0, Fraction(1, 20000)),
        (UNIT, "mttf", "10^7 - sqrt((1/a - 10^7)^2)", "a", 0, Fraction(1, 10**7)),
        (UNIT, "mttf", "10^7 - exp(log((1/a - 10^7)^2)/2)", "a", 0, Fraction(1, 10**7)),
        (UNIT, "mttf", "cases(a - 77, 1/a, 3, 1/a)", "a", 77, 77),
        (UNIT, "mttf", "1/a + max(0, min(a - 7000, 7001 - a))", "a", 7000, 7001),
        (UNIT, "mttf", "1/a + max(0, min(a - 7000, b - 90000))", "b", 90000, 10**20),
        (UNIT, "reliability(t)", "cases(t, 0, 7, exp(-a*t))", "t", 0, 0),
        (COVERED, "mttf", "cases(c - 1, 1/a, 7, 7)", "c", 1, 1),
        (CAPPED, "mttf", "1/a", "a", 10**6, 10**20),
        (COVERED, "mttf", "min(c, 9999/10000)/(c*a)", "c", Fraction(9999, 10000), 1),
        (SERVICED, "availability(t)", "1", "t", 720, 728),
        (SERVICED, "availability(t)", "cases(t - 720, 1, 0, cases(t - 728, 0, 1, 1))", "t", 1448, 1456),
        (SERVICED, "reliability(t)", "cases(t - 721, 1, 0, 0)", "t", 720, 721),
        (WORN, "reliability(t)", "max(0, min(1, 1001 - t))^2", "t", 1000, 1001),
    ],
)
def test_a_formula_is_refuted_in_the_piece_where_it_is_wrong(model, of, formula, name, low, high):
    found = verdict(model, of, formula)
    assert found.verdict == "refuted"
    assert low <= Fraction(found.point[name]) <= high


@pytest.mark.parametrize(
    ("model", "of", "formula", "expected"),
    [
        (UNIT, "mttf", "1/min(a, b) + 1/max(a, b) - 1/b", "proved"),
        (UNIT, "max(a, b)", "(a + b + sqrt((a - b)^2))/2", "proved"),
        (UNIT, "reliability(t)", "min(1, exp(-a*t))", "proved"),
        (COVERED, "mttf", "min(c, 1)/(c*a)", "proved"),
        (RETIRED, "reliability(t)", "cases(t - d, exp(-a*t), 0, 0)", "proved"),
        (WORN, "reliability(t)", "max(0, min(1, 1001 - t))", "proved"),
        (STAGES, "reliability(t)", f"cases(a - b, {UNEQUAL}, (1 + a*t)*exp(-a*t), {UNEQUAL})", "proved"),
        (
            UNIT,
            "mttf",
            "Gamma(1/4)*Gamma(3/4)/(sqrt(2)*Gamma(1/2)^2)/min(a, b) + 1/max(a, b) - 1/b",
            "agrees",
        ),
        (WORN, "mttf", "min(mean(g), 10^5)", "refuted"),
    ],
)
def test_every_piece_is_decided(model, of, formula, expected):
    assert verdict(model, of, formula).verdict == expected


@pytest.mark.parametrize(
    ("model", "of", "formula"),
    [
        (UNIT, "mttf", "1/a + sqrt(a + 10^8 - 2*10^4*sqrt(a)) + sqrt(a) - 10^4"),
        (STAGES, "reliability(t)", f"cases(a - b, {UNEQUAL}, exp(-a*t), {UNEQUAL})"),
    ],
)
def test_a_wrong_piece_that_is_hard_to_reach_is_not_confirmed(model, of, formula):
    assert verdict(model, of, formula).verdict in ("undecided", "refuted")


@pytest.mark.parametrize(
    ("model", "of", "formula"),
    [
        (UNIT, "mttf", "min(1/a, 20000.55)"),
        (SERVICED, "availability(t)", "1.000"),
        (UNIT, "availability(t)", "min(0.952 + 0.0476*exp(-2.1*t), 10^9/t)"),
    ],
)
def test_rounding_does_not_excuse_a_wrong_piece(model, of, formula):
    assert verdict(model, of, formula).verdict == "refuted"
