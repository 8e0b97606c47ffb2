"""Integrals and the curves of clocks, in the ways that authors write them."""

from dataclasses import replace

import pytest

from symrel.algebra.expr.printing import plain
from symrel.errors import DoubtError, InputError, ModelWarning
from symrel.models.document import Vocabulary
from symrel.reading.formulas import parse_formula

NAMES = Vocabulary(
    parameters=("lambda", "T", "d_f"),
    clocks=("f", "g", "g_1", "due", "w"),
    definitions={"R": 0},
    abbreviations={"R": "reliability"},
    notation={
        "jump[a, b]": "p_{01}",
        "jump[a, c](t)": "Q_{02}",
        "from[a](availability)": "A_1",
        "cdf(w)": "H",
        "pdf(w)": "h",
    },
)


def read(latex, names=NAMES):
    return plain(parse_formula(f"${latex}$", names, in_a_claim=True))


@pytest.mark.parametrize(
    "latex",
    [
        r"\int_0^T \bar F(x) dx",
        r"\int\limits_{0}^{T} \bar{F}\left(x\right)\,\mathrm{d}x",
        r"\int^T_0 \overline{F(x)} \text{d} x",
        r"\mathop \int \limits_0^T {\overline F (x){\rm{d}}x}",
        r"\int_0^T {{\bar F}{(x)}}\,{\rm d}x",
        r"\int_0^T \bar F(x) \mathop{}\!\mathrm{d}x",
        r"\int_0^T \bar F(x) \cdot \mathrm{dx}",
        r"\int_0^T dx\, \bar F(x)",
        r"\int_0^T \bar F_f(x) \dd x",
        r"∫_0^T \bar F(x) d{x}",
    ],
)
def test_spellings_of_one_integral(latex):
    assert read(latex) == "integral(survival(f, x), x, 0, T)"


@pytest.mark.parametrize(
    ("latex", "meaning"),
    [
        (r"e^{-\lambda t} g(t)", "exp(-lambda*t)*pdf(g, t)"),
        (r"\int_0^\infty e^{-\lambda t} g(t)\,dt", "integral(exp(-lambda*t)*pdf(g, t), t, 0, inf)"),
        (r"\int_0^\infty \bar F(x)\,dG(x)", "integral(survival(f, x)*pdf(g, x), x, 0, inf)"),
        (r"\int_0^\infty x\,d\bar{G}_1(x)", "integral(-x*pdf(g_1, x), x, 0, inf)"),
        (r"\int_0^\infty {{e^{ - st}}d{Q_{02}}(t)}", "stieltjes(exp(-s*t), jump[a, c](t), t, 0, inf)"),
        (r"\int_0^T x + x^2\,dx + d_f", "integral(x + x^2, x, 0, T) + d_f"),
        (r"\int_0^T dx\, e^{-x} + 1", "integral(exp(-x), x, 0, T) + 1"),
        (r"\int_0^T \frac{x\,dG(x)}{1+x} e^{-x}", "integral(x*exp(-x)*pdf(g, x)/(1 + x), x, 0, T)"),
        (r"\int_0^T dx/(1+x)", "integral(1/(1 + x), x, 0, T)"),
        (r"\int_0^T\int_0^x y\,dy\,dx", "integral(integral(y, y, 0, x), x, 0, T)"),
        (r"\int_0^T dG(x) \int_0^x u\,du", "integral(integral(u, u, 0, x)*pdf(g, x), x, 0, T)"),
        (r"\int_0^t g(t-\tau) R(\tau) d\tau\,t", "integral(pdf(g, t - tau)*R(tau), tau, 0, t)*t"),
        (r"\int_0^1 \frac{dG(x)}{dx} dx", "integral(diff(cdf(g, x), x), x, 0, 1)"),
        (r"\int_0^1 g^*(x) due^*(x) dx", "integral(g(x)*due(x), x, 0, 1)"),
        (r"\int_0^1 \bar H(x) h(x) dx + h^*(s)", "integral(survival(w, x)*pdf(w, x), x, 0, 1) + w(s)"),
        (r"G'(t) + \bar F^2(t) + \lambda G(T)", "pdf(g, t) + survival(f, t)^2 + lambda*cdf(g, T)"),
        (r"p_{01}(1 - e^{-t}) + p_{01}(t)", "jump[a, b]*(1 - exp(-t)) + jump[a, b](t)"),
        (r"Q_{02}(2) + Q_{02}^*(s)", "jump[a, c](2) + jump[a, c](s)"),
        (r"A_1 + A_1^*(s)", "from[a](availability) + from[a](availability(s))"),
        (r"\Gamma(2, T) \operatorname{erf}(T) \pi", "Gamma(2, T)*erf(T)*pi"),
        (r"\Phi(T)", "(1 + erf(T/sqrt(2)))/2"),
    ],
)
def test_readings(latex, meaning):
    assert read(latex) == meaning


@pytest.mark.parametrize(
    "latex",
    [
        r"g(\lambda t)",
        r"\int_0^1 \bar g(x) dx",
        r"\int_0^1 g(\lambda + x) dx",
        r"\int_0^1 g(s) ds",
        r"\bar G(s)",
        r"\Phi(t)",
        r"p_{01}(2)",
    ],
)
def test_two_readings(latex):
    with pytest.raises(DoubtError):
        read(latex)


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\int x\,dx", "both its limits"),
        (r"\int_0 x\,dx", "both its limits"),
        (r"\int_0^1 T", "needs its differential"),
        (r"\int_0^1 x\,dG", "a differential is"),
        (r"\int_0^t x\,dG(t - x)", "a differential is"),
        (r"\int_0^1 x\,dg(x)", "distribution function or a measure"),
        (r"\int_0^1 x\,dx\,x", "x is not one of"),
        (r"G^{(2)}(t)", "not one of"),
        (r"\tilde Q_{02}(s)", "Stieltjes"),
    ],
)
def test_refusals(latex, cause):
    with pytest.raises(InputError, match=cause):
        read(latex)


def test_a_model_with_its_own_d():
    names = Vocabulary(parameters=("d",))
    assert read(r"\int_0^d d t\,\mathrm{d}t", names) == "integral(d*t, t, 0, d)"
    assert read(r"\int_0^d e^{-dt} dt", names) == "integral(exp(-d*t), t, 0, d)"
    with pytest.raises(DoubtError):
        read(r"\int_0^d d t\,dt", names)


def test_the_models_names_go_first():
    names = replace(NAMES, parameters=("G", "r", "T"), clocks=("g", "f"), notation={})
    assert read("G(1 + T)", names) == "G*(1 + T)"
    assert read("erf(T)", names) == "exp(1)*r*f(T)"


def test_a_clock_at_a_time_in_plain_syntax():
    with pytest.raises(DoubtError, match=r"pdf\(g, x\)"):
        parse_formula("integral(g(x), x, 0, 1)", NAMES)
    with pytest.raises(DoubtError):
        parse_formula("g(t)", NAMES, in_a_claim=True)
    with pytest.warns(ModelWarning, match="read as the transform"):
        assert plain(parse_formula("g(t)", NAMES)) == "g(t)"
