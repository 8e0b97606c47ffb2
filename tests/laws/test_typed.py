"""Laws that are typed as formulas: against named laws, textbook values, and their own plain twins."""

import pickle
from fractions import Fraction
from random import Random

import mpmath
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import close, number, output, real, written

import symrel
from symrel.crosscheck.typed_law import typed_law
from symrel.crosscheck.values import Values
from symrel.errors import InputError, UnsupportedError
from symrel.loading.opening import open_model

exp = mpmath.exp
UNIT = {"initial": "up", "up": ["up"], "transitions": {("up", "down"): "f", ("down", "up"): 1}}


def unit(law, **keys):
    return symrel.Model(UNIT, clocks={"f": law}, **keys)


def file_with(folder, law):
    return written(folder, f"initial: a\ntransitions: [a -> b: f]\nclocks:\n  f: {law}\n")


def twin_of(folder, law):
    document = open_model(file_with(folder, law))
    return typed_law(Values(document, None, mpmath.mp.clone(), None, 20), "f")


SAME_LAWS = [
    ("hazard", "2*t/9", "weibull(2, 3)"),
    ("hazard", "1/(2*sqrt(t))", "weibull(1/2, 1)"),
    ("hazard", "4*t/(1 + 2*t)", "erlang(2, 2)"),
    ("hazard", "cases(t - 3, 1/(3 - t), 0, 0)", "uniform(0, 3)"),
    ("survival", "exp(-2*t)/4 + 3*exp(-4*t)/4", "hyperexp(1/4, 2, 4)"),
    ("survival", "erfc(log(t)/sqrt(2))/2", "lognormal(0, 1)"),
    ("cdf", "max(0, min(1, (t - 1/2)/2))", "uniform(1/2, 5/2)"),
    ("cdf", "$1 - e^{-t^2/8}$", "rayleigh(2)"),
    ("density", "9*(1 + t)*exp(-3*t)/4", "lindley(3)"),
    ("density", "exp(-t)/sqrt(pi*t)", "gamma(1/2, 1)"),
]


@pytest.mark.parametrize(("form", "formula", "named"), SAME_LAWS)
def test_a_named_law_typed_out(tmp_path, form, formula, named):
    typed, reference = unit({form: formula}), unit(named)
    for measure in ("survival(f, 3/4)", "pdf(f, 3/4)", "moment(f, 2)", "f(2)", "availability"):
        assert close(typed.evaluate(measure), reference.evaluate(measure), 1e-13)
    twin = twin_of(tmp_path, f"{{{form}: '{formula}'}}")
    with twin.mp.workdps(20):
        assert close(twin.survival(0.75), number(reference, "survival(f, 3/4)"), 1e-17)
        assert close(twin.density(0.75), number(reference, "pdf(f, 3/4)"), 1e-17)
        assert close(twin.transform(2), number(reference, "f(2)"), 1e-15)


def test_a_bathtub_through_definitions():
    model = unit(
        {"hazard": "max(early(t), floor, wear)"},
        parameters={"floor": 0.5},
        define={"early(x)": "2 - x", "wear": "t/4 - 1"},
    )
    totals = {1: Fraction(3, 2), 4: Fraction(25, 8), 8: Fraction(45, 8)}
    for time, total in totals.items():
        assert close(number(model, f"survival(f, {time})"), exp(-real(total)))


def test_a_triangle_with_symbols_says_which_order_it_assumes():
    triangle = "cases(t - c, 2*t/(b*c), 2/b, max(0, 2*(b - t)/(b*(b - c))))"
    claims = [{"of": "mttf", "formula": formula} for formula in ("(b + c)/3", "(b + 2*c)/4")]
    model = unit({"density": triangle}, parameters={"b": 2, "c": 1}, claims=claims)
    right, wrong = model.verify()
    assert (right.verdict, wrong.verdict) == ("proved", "refuted")
    assert "b - c > 0" in right.detail


def test_parameters_that_must_agree_are_tied():
    claims = [{"of": "mttf", "formula": "1/c"}]
    [verdict] = unit({"density": "c*exp(-k*t)"}, parameters={"k": 2, "c": 2}, claims=claims).verify()
    assert verdict.verdict == "proved" and "c = k" in verdict.detail


@pytest.mark.parametrize(
    "law", [{"survival": "1/(1 + t)"}, {"hazard": "1/(1 + t)"}, {"density": "(1 + t)^-2"}]
)
def test_an_infinite_mean(law):
    model = unit(law)
    assert real(model.evaluate("mean(f)")) == mpmath.inf
    assert close(number(model, "reliability(3)"), Fraction(1, 4))
    with pytest.raises(UnsupportedError, match="'f' has an infinite mean"):
        model.evaluate("availability")


def test_a_mean_that_needs_a_condition_states_it():
    claims = [{"of": "mttf", "formula": "1/(k - 1)"}]
    [verdict] = unit({"survival": "(1 + t)^-k"}, parameters={"k": 2}, claims=claims).verify()
    assert verdict.verdict == "proved" and "k - 1 > 0" in verdict.detail


def test_an_infinite_variance_leaves_the_long_run_alone():
    model = unit({"survival": "(1 + t)^(-3/2)"})
    assert close(number(model, "availability"), Fraction(2, 3))
    assert real(model.evaluate("moment(f, 2)")) == mpmath.inf

    def transform(s):
        tail = exp(s) * mpmath.sqrt(s) * mpmath.gammainc(-0.5, s)
        return tail / (1 - (1 - s * tail) / (s + 1))

    with mpmath.workdps(15):
        assert close(model.evaluate("availability(2)", digits=8), mpmath.invertlaplace(transform, 2), 1e-7)


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        ("{hazard: 1 - t/1e9}", "the hazard of 'f' is negative at t = 2"),
        ("{hazard: t^2 - 2.6*t + 1.689999}", "is negative at t = 1.[23]"),
        ("{hazard: exp(-t)}", "has a finite total"),
        ("{hazard: 1/t}", "has an infinite integral just after t = 0"),
        ("{hazard: 1/(t - 3)^2}", "divides by t - 3"),
        ("{hazard: sqrt(5 - t)}", "has no real value"),
        ("{hazard: inf}", "is infinite"),
        ("{hazard: s}", "'s' cannot stand here"),
        ("{hazard: a*t}", "'a' is not declared"),
        ("{hazard: 'pdf(f, t)'}", "in terms of itself"),
        ("{survival: exp(-t)/2}", "is 0.5 at t = 0, and not 1"),
        ("{survival: 3*exp(-t) - 2*exp(-2*t)}", "rises at t = 0.2"),
        ("{survival: (1 + exp(-t))/2}", "tends to 0.5, and not to 0"),
        ("{survival: 'cases(t - 1, 1, 0, 0)'}", "jumps from 1 to 0 at t = 1"),
        ("{cdf: exp(-t)}", "is 1 at t = 0, and not 0"),
        ("{density: 0.7979*exp(-t^2/2)}", "has the integral 1.00002, and not 1"),
        ("{density: 4*exp(-2*t) - exp(-t)}", "is negative at t = 2"),
        ("{density: 1/(1 + t)}", "has an infinite integral"),
        ("{hazard: t, cdf: t}", "cannot both be given"),
        ("{hazrd: t}", "did you mean 'hazard'"),
        ("{pdf: exp(-t)}", "did you mean 'density'"),
        ("{hazard: }", "needs a formula in t"),
        ("hazard(t)", r"is written \{hazard: \.\.\.\}"),
    ],
)
def test_what_is_no_law(tmp_path, law, cause):
    with pytest.raises(InputError, match=f"model.yaml, line 4: .*{cause}"):
        symrel.load(file_with(tmp_path, law))


def test_a_break_that_has_no_closed_form_is_refused():
    with pytest.raises(UnsupportedError, match="cannot solve"):
        unit({"hazard": "max(t, exp(-t))"})


@settings(max_examples=25)
@given(st.integers(-12, 12), st.integers(-12, 12))
@example(-4, 4)
def test_a_sum_of_exponentials_is_taken_just_if_it_is_not_negative(b, c):
    """With x = exp(-t) the hazard is 1 + b x + c x^2, whose least value from 0 to 1 is known."""
    places = [0, 1, *([Fraction(-b, 2 * c)] if c and 0 < Fraction(-b, 2 * c) < 1 else [])]
    least = min(1 + b * x + c * x**2 for x in places)
    try:
        unit({"hazard": f"1 + ({b})*exp(-t) + ({c})*exp(-t)^2"})
    except InputError:
        assert least < 0
    else:
        assert least >= 0


@pytest.mark.parametrize(
    ("law", "quantile"),
    [
        ("{hazard: 1/(2*sqrt(t))}", lambda u: mpmath.log(u) ** 2),
        ("{survival: 1/(1 + t)}", lambda u: 1 / u - 1),
        ("{density: 'cases(t - 2, 0, 0, cases(t - 4, 1/2, 0, 0))'}", lambda u: 4 - 2 * u),
    ],
)
def test_the_sampler_inverts_the_survival_function(tmp_path, law, quantile):
    draw, same_numbers = twin_of(tmp_path, law).sampler(Random(1)), Random(1)
    for _ in range(50):
        assert close(draw(), quantile(same_numbers.random()), 1e-4)


def test_it_can_stand_wherever_a_law_can(tmp_path):
    file = file_with(tmp_path, "general")
    assert output("eval", file, "mean(f)", "--set", "f={survival: max(0, 1 - t/4)}").split()[-1] == "2"
    claim = {"of": "availability", "formula": "2/3", "at": {"f": {"density": "t*exp(-t)"}}}
    assert unit("general", claims=[claim]).verify()[0].verdict == "proved"
    system = symrel.Model(elements={"a": {"life": {"hazard": "2*t"}, "repair": {"hazard": 3}}}, structure="a")
    assert close(number(pickle.loads(pickle.dumps(system)), "reliability(2)"), exp(-4))


@pytest.mark.parametrize("law", ["rayleigh(2)", "invgauss(2, 3)", {"hazard": "t^2"}])
def test_a_renewed_unit_starts_up(law):
    assert unit(law).evaluate("availability(0)") == 1


@pytest.mark.parametrize(
    ("transitions", "measure", "is_needed"),
    [
        (["0 -> 1: f"], "mttf", True),
        (["0 -> 1: f"], "hazard(t)", False),
        (["0 -> 1: f"], "ttf_variance", False),
        (["0 -> 1: 1/mean(f)"], "reliability(t)", True),
        (["0 -> 1: f", "0 -> 3: g"], "mttf", False),
        (["0 -> 2: f", "0 -> 3: g", "2 -> 1: f"], "mttf", True),
    ],
)
def test_the_condition_for_a_mean_is_stated_only_where_it_is_needed(transitions, measure, is_needed):
    clocks = {"f": {"survival": "(1 + t)^-k"}, "g": {"survival": "(1 + t)^(-1/4)"}}
    up = [0, 2] if "2 -> 1: f" in transitions else [0]
    used = {name: law for name, law in clocks.items() if name in "".join(transitions)}
    model = symrel.Model(parameters={"k": 3}, clocks=used, transitions=transitions, initial=0, up=up)
    assert ("Holds for k - 1 > 0" in repr(model.derivation(measure, symbolic=True))) == is_needed


def test_what_is_always_true_is_no_condition():
    model = unit({"survival": "min(1, (k/t)^a)"}, parameters={"a": 3, "k": 2})
    assert "Holds" not in repr(model.derivation("reliability(t)", symbolic=True))
