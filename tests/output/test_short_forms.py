"""Results that are shown in the short form that a reader expects."""

from support import output, written

from symrel.output.latex.charts import chart

REPAIRED = "parameters: {a: 1, m: 2}\ninitial: u\nup: u\ntransitions: [u -> d: '%s', d -> u: m]\n"


def test_a_stepped_failure_rate_with_repair(tmp_path):
    file = written(tmp_path, REPAIRED % "cases(t - 1, a, a, 3)")
    assert output("derive", file, "availability(t)").startswith("availability(t) = 2/3 + 1/3*exp(-3*t)   if")
    assert "0.401908606742390" in output("derive", file, "availability(2)")


def test_two_states_are_solved_by_an_integrating_factor(tmp_path):
    formula = "exp(-a*t^2/2 - m*t)*(1 + m*integral(exp(a*x^2/2 + m*x), x, 0, t))"
    claims = f"claims: [{{of: availability(t), formula: '{formula}', expect: proved}}]"
    assert "1 proved" in output("verify", written(tmp_path, REPAIRED % "a*t" + claims))


def test_sums_over_roots_that_cancel(tmp_path):
    model = """
clocks: {f: "erlang(2, 1)", b: det(3)}
initial: w
up: [w, v]
rewards: {n: {w -> v: 1, v -> w: 1}}
transitions: [w -> v: f, v -> w: f, w -> w: b, v -> v: b]
restart: [w -> w, v -> v]
"""
    # The renewal function is t/2 - 1/4 + exp(-2t)/4.
    assert output("derive", written(tmp_path, model), "reward[n]").startswith(
        "reward[n] = 5/12 + 1/12*exp(-6)"
    )


def test_a_derivative_at_a_jump_has_no_value(tmp_path):
    model = """
parameters: {T: 2}
clocks: {c: det(T), u: "uniform(1, 3)"}
initial: w
up: w
transitions: [w -> x: c, w -> y: u]
"""
    text = output("derive", written(tmp_path, model), "diff(jump[w,x](t), T)", "--symbolic")
    assert "has no value   if t = T" in text


def test_a_chart_does_not_bridge_a_gap():
    [(_, runs)] = chart("x", "y", range(5), [("", [1, 2, float("nan"), 2, 1])]).curves
    assert [len(run) for run in runs] == [2, 2]
