"""Integrals and curves in formulas: the scope of the variable, the ends, and measures inside."""

import mpmath
import pytest
from mpmath import exp, inf, quad
from support import close, verdict

import symrel

UNIT = {
    "parameters": {"lambda": 0.1, "T": 3, "rate": "2*lambda"},
    "clocks": {"g": "erlang(2, 1)", "f": "weibull(2, 5)", "d": "det(2)"},
    "define": {
        "decay": "exp(-t)",
        "q(t)": "jump[a, b]'(t)",
        "R": "reliability",
        "area(u)": "integral(u*t, t, 0, 1)",
        "A_1": "from[down](availability)",
    },
    "transitions": ["up -> down: lambda", "down -> up: g", "a -> b: d", "a -> up: rate", "b -> up: f"],
    "initial": "up",
    "up": ["up"],
}
pytestmark = pytest.mark.filterwarnings("ignore::symrel.ModelWarning")
TENTH = mpmath.mpf(1) / 10


@pytest.fixture(scope="module")
def model():
    return symrel.Model(UNIT)


def survival_of_f(x):
    return exp(-((x / 5) ** 2)) if x > 0 else 1


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("integral(reliability(t), t, 0, inf)", 10),
        ("integral(t^2*exp(-t)*R(t), t, 0, inf)", quad(lambda t: t**2 * exp(-t - t / 10), [0, inf])),
        ("limit(integral(exp(-s*t)*reliability(t), t, 0, inf), s, 2)", 1 / (2 + TENTH)),
        ("limit(integral(reliability(t), t, 0, t), t, 3)", 10 * (1 - exp(-3 * TENTH))),
        ("limit(diff(integral(reliability(t), t, 0, t^2), t), t, 2)", 4 * exp(-4 * TENTH)),
        ("integral(-t*diff(reliability(t), t), t, 0, inf)", 10),
        ("diff(integral(reliability(x), x, 0, inf), lambda)", -100),
        ("integral(diff(reliability(x), lambda), x, 0, inf)", -100),
        ("limit(area(t), t, 6)", 3),
        ("integral(T^2, T, 0, T)", 9),
        ("integral(exp(-s), s, 0, 1)", 1 - exp(-1)),
        ("integral(exp(-x), x, 0, inf*T)", 1),
        ("integral(x, x, 2, 1)", -1.5),
        ("integral(max(x, -x), x, -1, 2)", 2.5),
        ("integral(exp(x), x, -inf, 1)", exp(1)),
        ("integral(exp(-x^2), x, -inf, inf)", mpmath.sqrt(mpmath.pi)),
        ("integral(survival(f, x), x, -2, 3)", quad(survival_of_f, [-2, 0, 3])),
        ("integral(survival(f, 1 - x), x, 0, T)", quad(lambda x: survival_of_f(1 - x), [0, 1, 3])),
        ("integral(x*pdf(d, x), x, 0, T)", 2),
        ("integral(integral(y, y, 0, x), x, 0, T)", 4.5),
        ("integral(availability(t), t, 0, inf)", inf),
        ("cdf(f, -1) + 2*survival(f, -1) + 4*pdf(g, -1) + 8*cdf(f, inf) + 16*survival(f, inf)", 10),
        ("Gamma(3/2, 2) + erfc(1)*pi", mpmath.gammainc(1.5, 2) + mpmath.erfc(1) * mpmath.pi),
        ("stieltjes(-t, reliability(t), t, 0, inf)", 10),
        # Q jumps at the fixed time 2, by the chance that nothing came first.
        ("stieltjes(t, jump[a, b](t), t, 0, inf)", 2 * exp(-4 * TENTH)),
        ("stieltjes(t^2, jump[a, b](t), t, 0, T)", 4 * exp(-4 * TENTH)),
        ("stieltjes(1/(1 + t), jump[a, b](t), t, 0, inf)", exp(-4 * TENTH) / 3),
        ("stieltjes(t, jump[a, b](t), t, 2, T)", 0),
        ("integral(t*q(t), t, 0, inf)", 2 * exp(-4 * TENTH)),
        ("integral(x*diff(cdf(d, x), x), x, 0, T)", 2),
        ("A_1(0)", 0),
        ("weibull_transform(1, 2, 3, 1)", quad(lambda x: 3 * x**3 * exp(-2 * x - x**3), [0, 1, 3, 9])),
    ],
)
def test_values(model, formula, value):
    assert close(model.evaluate(formula, digits=20), value, 1e-18)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("integral(decay, t, 0, 1)", "two readings"),
        ("integral(availability, lambda, 0, 1)", "two readings"),
        ("integral(rate, lambda, 0, 1)", "two readings"),
        ("integral(reliability(s), s, 0, 1)", "another name"),
        ("integral(reliability(x), x, -1, 1)", "negative"),
        ("integral(reliability(1 - x), x, 0, 2)", "negative"),
        ("stieltjes(exp(-t), availability(t), t, 0, inf)", "not 0 at the start"),
        ("integral(1 + q(t), t, 0, T)", "may miss a jump"),
        ("integral(x, x, 0, x)", "'x' is not declared"),
        ("x*integral(x, x, 0, 1)", "'x' is not declared"),
        ("integral(x, x)", "both ends"),
        ("integral(x, 2, 0, 1)", "its variable"),
        ("integral(x(1), x, 0, 1)", "not a function"),
        ("cdf(T, 1)", "name of a clock"),
    ],
)
def test_refusals(model, formula, cause):
    with pytest.raises(symrel.SymrelError, match=cause):
        model.evaluate(formula)


def test_a_variable_frees_no_parameter():
    assert verdict(of="mttf", formula="integral(20*mu, mu, 0, 1)").verdict == "proved"
    assert verdict(of="mttf", formula="integral(20*x, x, 0, 1)*mu").verdict == "refuted"


def test_the_models_own_names_go_first():
    definitions = {"integral(a, b, c, e)": "a + b + c + e", "erf(x)": "x"}
    model = symrel.Model(UNIT, parameters={**UNIT["parameters"], "pi": 4}, define=definitions)
    assert model.evaluate("integral(T, T, 0, pi) + erf(1)") == 11


@pytest.mark.parametrize("formula", ["$F(t) = e^{-t/10}$", "survival(t) = exp(-t/10)", "pi = exp(-t/10)"])
def test_a_label_is_no_curve_or_constant(formula):
    assert verdict(UNIT, of="reliability(t)", formula=formula).verdict == "proved"


def test_exported_code_keeps_an_integral_whose_closed_form_cancels(model):
    function = model.function("integral(exp(-x - x^2), x, 0, t)")
    assert close(function(1e-9), quad(lambda x: exp(-x - x**2), [0, 1e-9]), 1e-12)
