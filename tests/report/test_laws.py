"""Reports of models with racing clocks, lifetimes and rates in time."""

import symrel


def test_a_race_keeps_its_fixed_time_and_explains_its_symbols():
    source = symrel.Model(
        parameters=["T"],
        clocks={"f": "weibull(2, 5)", "due": "det(T)"},
        transitions=["new -> broken: f", "new -> serviced: due"],
        up=["new"],
        measures=["mttf"],
    ).report()
    assert "Several clocks run in state new" in source
    assert r"\int_{0}^{T} \bar{F}(x)\,dx" in source
    assert "distribution and survival function of $f$" in source


def test_tests_that_stay_in_step_are_not_derived_for_arbitrary_laws():
    channel = {"up": ["ok"], "transitions": ["ok -> bad: a", "ok -> ok: g", "bad -> ok: g"], "copies": 2}
    source = symrel.Model(
        parameters=["a", "T"],
        clocks={"g": "det(T)"},
        elements={"channel": channel},
        structure="kofn(1, channel)",
        measures=["unavailability"],
    ).report()
    closed_forms = source.split(r"\section{Closed forms}")[1]
    assert "e^{" in closed_forms
    assert "g^{*}" not in closed_forms


def test_lifetimes_and_rates_in_time_are_described():
    source = symrel.Model(
        parameters=["a"],
        elements={
            "pump": {"life": "weibull(2, a)"},
            "valve": {"up": ["ok"], "transitions": ["ok -> bad: a*t"]},
        },
        structure="series(pump, valve)",
        measures=["reliability(t)"],
    ).report()
    assert "In a rate, $t$ is the time since the start." in source
    assert "are up for their life" in source
    assert "State diagram of the element pump" not in source
