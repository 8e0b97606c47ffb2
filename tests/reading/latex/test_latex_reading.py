import pytest

import symrel

NAMES = "lambda mu x a b lambda_DU lambda_C p_10_0 p_11 p_11_2 f_w1 f_1 f_2 f_3 MTTR lambda_p".split()
MODEL = symrel.Model(
    parameters=NAMES,
    clocks={"g": "general", "g_1": "general", "S_A": "general"},
    notation={
        "lambda_C": r"\lambda^C",
        "p_11_2": "p_{11}^{(2)}",
        "availability": "A",
        "reliability": "R",
        "lambda_p": r"\lambda'",
    },
    transitions={(0, 1): "lambda", (1, 0): "g"},
    initial=0,
    up=[0],
)


@pytest.mark.parametrize(
    ("latex", "plain"),
    [
        (r"\lambda(1-x)", "lambda*(1 - x)"),
        (r"g^*(\lambda)", "g(lambda)"),
        (r"\lambda_{DU} \lambda_\text{DU} \lambda_{\mathrm{DU}} \lambda_{\rm DU}", "lambda_DU^4"),
        (
            r"4\lambda^C + \lambda^2 + (\lambda^{C})^2 + {\lambda^C}^3",
            "4*lambda_C + lambda^2 + lambda_C^2 + lambda_C^3",
        ),
        (r"p_{10,0} p_{11}^{(2)} p_{11}^2 f_{w_1}", "p_10_0*p_11_2*p_11^2*f_w1"),
        (r"MTTR + \text{MTTR}^2 + ab + at", "MTTR + MTTR^2 + a*b + a*t"),
        (
            r"g_1^*(s) + g^*_1(a) + g^{**}(b) + \tilde G(x) + \hat{g}(\mu)",
            "g_1(s) + g_1(a) + g(b) + g(x) + g(mu)",
        ),
        (r"\bar{S}_A(s) \overline{S_A}(a) \bar S_A\left(b\right)", "S_A(s)*S_A(a)*S_A(b)"),
        (r"g^{*\prime}(a) + {g^*}'(b) + \bar{S}_A'(0) + g^{*''}(x)", "g'(a) + g'(b) - mean(S_A) + g''(x)"),
        (r"g^*(a)^2", "g(a)^2"),
        (
            r"e^{-\lambda t} \exp\{-at\} \exp\left[b\right] \mathrm{e}^x te^{t}",
            "exp(-lambda*t - a*t + b + x + t)*t",
        ),
        (
            r"\frac12 + \dfrac{a}{b} \tfrac ab + \frac\lambda\mu + {a \over x}",
            "1/2 + a^2/b^2 + lambda/mu + a/x",
        ),
        (
            r"\sqrt{a} + \sqrt[3]{b} + \sqrt2 + \ln(x) + \sin^2 x",
            "sqrt(a) + b^(1/3) + sqrt(2) + log(x) + sin(x)^2",
        ),
        (r"\sum_{i=1}^{3} i f_i + \prod_{k=1}^2 (1 - f_{k+1})", "f_1 + 2*f_2 + 3*f_3 + (1 - f_2)*(1 - f_3)"),
        (r"9 \sqrt[3]{2}", "9*2^(1/3)"),
        (r"\sum_{k=0}^{2} \binom{2}{k} \frac{x^k}{k!}", "1 + 2*x + x^2/2"),
        (r"\Bigl[ a \bigl\{ b + \left( x \right) \bigr\} \Bigr]", "a*(b + x)"),
        (r"{{\lambda }_{DU}}{{e}^{-{{\mu }^{2}}t}}{{g}^{*}}\left( a \right)", "lambda_DU*exp(-mu^2*t)*g(a)"),
        (r"{{p}_{11}}^{2} + {{\left( a+b \right)}^{2}} + {ab}^2", "p_11^2 + (a + b)^2 + a^2*b^2"),
        (r"a\,b\;\quad\! \cdot x \times \mu", "a*b*x*mu"),
        (r"\begin{aligned} R(t) &= a + \\ &\quad + b \\ & - x \end{aligned} \tag{13}.", "a + b - x"),
        (r"MTSF = T_0 = \frac{a}{b}, \quad \dots(32)", "a/b"),
        (r"2.6 \cdot 10^9 + 100{,}000 + 1\,000 + 5\%", "2600101000.05"),
        (r"λ^2 − μ × f₁", "lambda^2 - mu*f_1"),
        (r"R^*(0) + \bar R(0) + R(0)", "2*mttf + 1"),
        (r"R^*(\mu) + \lim_{s \to 0} s\tilde A(s)", "1/(lambda + mu) + availability"),
        (r"\lim_{t \to \infty} A(t) \lim_{x \rightarrow \infty} \frac{x}{x + a}", "availability"),
        (r"\lambda' + \lambda^\prime + \lambda'^2 + \lambda", "2*lambda_p + lambda_p^2 + lambda"),
        (r"g^{*2}(a) + {g^*}^2(a) + \tilde g^2(a) + g*(b)", "3*g(a)^2 + g(b)"),
        (r"g^{*(1)}(a) + \frac{d}{d\lambda}g^*(2\lambda)", "g'(a) + 2*g'(2*lambda)"),
        (r"\overline{G}^*(a)", "(1 - g(a))/a"),
        (r"\left(\frac{d}{dt} + \mu\right)R(t)", "(mu - lambda)*exp(-lambda*t)"),
        (
            r"\frac{\partial R(t)}{\partial t} + \frac{\mathrm{d}}{\mathrm{d}t}R(t)",
            "-2*lambda*exp(-lambda*t)",
        ),
        (r"\binom{x}{2} + {x \choose x - 1} + \frac{x!}{(x - 2)!}", "3*x*(x - 1)/2 + x"),
        (
            r"{{a + b} \mathord{\left/ {\vphantom {{a + b} {2x}}} \right. \kern-\nulldelimiterspace} {2x}}",
            "(a + b)/(2*x)",
        ),
        (
            r"\text{1}\mathrm{-}e^(-λt) + \nicefrac{a}{b} + 2.\lambda.\mu + f_\text{1}",
            "1 - exp(-lambda*t) + a/b + 2*lambda*mu + f_1",
        ),
        (r"\cos 0.5t + \sin\mu t \cos x", "cos(t/2) + sin(mu*t)*cos(x)"),
        (r"E[T] = a/t, \quad t \ge 0", "a/t"),
        *(
            (rf"\frac1a{tail}", "1/a")
            for tail in (
                "~~~~(2)",
                r"\,\,\,\,(12)",
                r"\hspace{2cm} (2.1)",
                r"\quad (3-1)",
                ", (4a)",
                r"\eqno(5)",
            )
        ),
        (r"1 - A + \mathrm{probability}[1] + MTTF", "2*unavailability + mttf"),
    ],
)
def test_formulas_as_authors_type_them(latex, plain):
    assert MODEL.derive(f"${latex}$", expand=True) == MODEL.derive(plain, expand=True)


@pytest.mark.parametrize(
    ("latex", "cause"),
    [
        (r"\lambda(1 - x", "not closed"),
        (r"[a + b)", "closed by"),
        (r"a + b}", "closes nothing"),
        (r"\foo{a}", r"macro \\foo"),
        (r"\lambda_{DD}", "not one of the model's names"),
        (r"a/b x", "above or below"),
        (r"1/ab", "below the bar"),
        (r"x^23", "a number follows"),
        (r"2\frac{1}{2}", "mixed number"),
        (r"0{,}5", "comma"),
        (r"a - \\ - b", "both sides of a line break"),
        (r"a + b = x", "only a name"),
        (r"\sin a b", "where the argument"),
        (r"\mu(t)", "not a function"),
        (r"\sum_i f_i", "needs its range"),
        (r"\bar{H}(t)", "not one of the model's names"),
        (r"a +", "missing"),
        (r"\bar A", "a transform, or another quantity"),
        (r"A^{**}(s)", "Stieltjes"),
        (r"\frac1a (2)", "equation's number"),
        (r"\frac{d}{dt} + a", "must act on one function"),
        (r"\sum_{i=1}^{x} f_i", "limits that are written out"),
    ],
)
def test_nothing_is_dropped_or_guessed(latex, cause):
    with pytest.raises(symrel.InputError, match=cause) as error:
        MODEL.derive(f"${latex}$")
    assert error.value.cause.endswith("^")


def test_two_readings_are_an_error():
    model = symrel.Model(
        parameters="a b ab lambda C lambda_C".split(),
        notation={"lambda_C": r"\lambda^C"},
        transitions={(0, 1): 1},
        initial=0,
    )
    for latex in ("$ab$", r"$\lambda^C$"):
        with pytest.raises(symrel.InputError, match="can be read as"):
            model.derive(latex)


@pytest.mark.parametrize(
    "plain",
    ["-(a - b)^2/(x*mu^3) + exp(-3*a*t/2)", "lambda_C^2*g'(a + b) - sqrt(p_11_2)/MTTR", "mean(S_A)*f_w1^12"],
)
def test_symrel_reads_its_own_latex(plain):
    latex = MODEL.derivation(plain).latex().partition(" = ")[2]
    assert MODEL.derive(f"${latex}$", expand=True) == MODEL.derive(plain, expand=True)


def test_a_transform_is_taken_at_an_abbreviation_in_s():
    model = symrel.Model(
        parameters=["a"],
        define={"N": "s + a", "P(x)": "probability[0](x)", "Q(x)": "probability[1](x)"},
        notation={"Q": "Q^*", "reliability": "R^*"},
        transitions={(0, 1): 1},
        initial=0,
    )
    assert model.derive(r"$\bar P(N) + Q^*(0)$") == model.derive("1/(s + a + 1)")
    with pytest.raises(symrel.InputError, match="a time, or"):
        model.derive("$R^*(0)$")
