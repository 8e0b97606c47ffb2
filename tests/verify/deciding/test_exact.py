import pytest
from support import verdict


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        ({"of": "availability", "formula": "10/11"}, "proved"),
        ({"of": "availability", "formula": "1/(1 + lambda)"}, "refuted"),
        ({"of": "availability", "formula": "1/(1 + lambda)", "at": {"mu": 1}}, "proved"),
        ({"of": "availability", "formula": "mu/(lambda + mu) + 10^-80"}, "refuted"),
        ({"of": "availability(t)", "formula": "10/11 + exp(-1.1*t)/11 + 10^-90*t"}, "refuted"),
        ({"of": "availability(t)", "formula": "10/11 + exp(-11*t/10)/11 + exp(-1000*t - 1000)"}, "refuted"),
        ({"of": "availability(t)", "formula": "10/11 + (cosh(1.1*t) - sinh(1.1*t))/11"}, "proved"),
        ({"of": "availability", "formula": "exp(log(mu) - log(lambda + mu))"}, "proved"),
        (
            {"of": "availability*Gamma(1/4)*Gamma(3/4)", "formula": "availability*sqrt(2)*Gamma(1/2)^2"},
            "agrees",
        ),
        ({"of": "availability", "formula": "min(mu, 1000)/(lambda + mu) + max(lambda - 5, 0)"}, "refuted"),
        ({"of": "mttf", "formula": "inf"}, "refuted"),
        ({"of": "failures", "formula": "inf"}, "proved"),
        (
            {"of": "diff(availability, lambda)", "formula": "-mu/(lambda + mu)^2", "at": {"mu": "lambda"}},
            "proved",
        ),
        ({"of": "mttf*Gamma(3/2)", "formula": r"$\sqrt{\pi}/(2\lambda)$"}, "proved"),
        ({"of": "s*availability(s)", "formula": "availability", "at": {"s": 0}}, "proved"),
        ({"of": "limit(t^2*reliability(t), t, inf)", "formula": "0*lambda"}, "proved"),
        ({"of": "limit(failures(t)/t, t, inf)", "formula": "failure_frequency"}, "proved"),
        ({"of": "limit(lambda*Gamma(lambda), lambda, 0)", "formula": "0*mu"}, "undecided"),
        ({"of": "factorial(mu + 1)/factorial(mu - 1)", "formula": "mu*(mu + 1)"}, "proved"),
    ],
)
def test_verdicts(claim, expected):
    assert verdict(**claim).verdict == expected


def test_a_formula_too_long_to_expand_is_refuted():
    assert verdict(of="availability", formula="(1 + lambda + mu + t + s)^900").verdict == "refuted"
