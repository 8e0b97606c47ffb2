"""Refuted claims about races between clocks."""

import pytest
from support import verdict

RACE = {
    "clocks": {"f": "erlang(2, 1)", "g": "erlang(3, 1)"},
    "transitions": ["a -> b: f", "a -> c: g"],
    "up": ["a"],
}


@pytest.mark.parametrize(
    ("of", "formula", "advice"),
    [
        ("jump[a, b](t)", "integral(cdf(g, x)*pdf(f, x), x, 0, t)", "survival(g, x) for cdf(g, x)"),
        ("jump[a, b](t)", r"$\int_0^t \bar F(x)\,dG(x)$", "swap the clocks f and g"),
        ("reliability(t)", "cdf(f, t)*cdf(g, t)", "swap cdf and survival"),
        ("reliability(t)", "survival(f, t)*survival(f, t)", "survival(g, t) for survival(f, t)"),
    ],
)
def test_the_slip_is_named_and_the_correction_is_proved(of, formula, advice):
    found = verdict(RACE, of=of, formula=formula)
    assert found.verdict == "refuted"
    assert advice in found.diagnosis[0]
    assert verdict(RACE, of=of, formula=found.correction).verdict == "proved"
