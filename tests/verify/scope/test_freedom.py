import pytest
from support import verdict

import symrel

# A unit that is up for a share theta/(lambda + theta) = 4/5 of the time.
PRICED = {
    "parameters": {
        "lambda": 1,
        "theta": 4,
        "price": 10,
        "fine": 5,
        "net": "price - fine",
        "rho": "lambda/theta",
    },
    "clocks": {"g": "exp(theta)"},
    "transitions": ["up -> down: lambda", "down -> up: g"],
    "up": ["up"],
    "rewards": {"income": {"up": "price", "down": "-fine"}},
}
ALL = "for all parameter values"


@pytest.mark.parametrize(
    ("of", "formula", "keys", "expected", "scope"),
    [
        ("reward[income]", "4*price/5 - fine/5", {}, "proved", "for all values of price, fine at the file's"),
        ("reward[income]", "4*price/5 - 1", {}, "proved", "for all values of price at the file's other"),
        ("reward[income]", "7*price/10", {}, "refuted", "for all values of price at the file's other"),
        ("net*availability", "4*net/5", {}, "proved", "for all values of price, fine at"),
        ("reward[income]", "4*price/5 - lambda", {}, "refuted", ALL),
        ("reward[income]", "4*price/5 - 1", {"at": {"lambda": "price/10"}}, "refuted", ALL),
        ("availability", "1/(1 + rho)", {}, "proved", ALL),
        ("availability", "Gamma(1/4)*Gamma(3/4)/(sqrt(2)*pi*(1 + rho))", {}, "agrees", ALL),
        ("availability", "1/2", {}, "refuted", "(claimed at the file's values)"),
        ("availability", "1/(1 + lambda*mean(g))", {}, "proved", f"{ALL} and all distributions"),
        ("availability", "g(lambda)", {}, "refuted", f"{ALL} and all distributions"),
        ("availability", "theta*mean(g)*g(lambda)", {}, "proved", f"{ALL} and the file's law of g"),
        ("availability", "g(lambda)", {"for_all": ["lambda"]}, "proved", "of lambda at the file's other"),
        ("availability", "4/(4 + lambda)", {}, "refuted", ALL),
        ("availability", "4/(4 + lambda)", {"for_all": ["λ"]}, "proved", "for all values of lambda at"),
        ("availability", "4/5", {"for_all": ["lambda"]}, "refuted", "for all values of lambda at"),
        ("availability", "4*lambda/5", {"for_all": []}, "proved", "identity at the file's values"),
        ("availability", "1/(1 + mean(g))", {"for_all": ["g"]}, "proved", "values and for all distributions"),
        (
            "availability",
            "1/(1 + 1/theta)",
            {"for_all": ["g"]},
            "refuted",
            "values and for all distributions",
        ),
        ("availability", "1/(1 + rho)", {"for_all": ["lambda", "rho"]}, "proved", "with rho = lambda/theta"),
    ],
)
def test_the_scope_follows_the_rule_and_is_said(of, formula, keys, expected, scope):
    found = verdict(PRICED, of=of, formula=formula, **keys)
    assert found.verdict == expected
    assert scope in found.detail


def test_a_law_is_free_if_a_rate_shares_its_parameter():
    model = {**PRICED, "transitions": ["up -> down: theta", "down -> up: g"]}
    found = verdict(model, of="availability", formula="theta*mean(g)/2")
    assert found.verdict == "refuted"
    assert "all distributions" in found.detail


def test_one_clock_keeps_its_law_while_another_is_free():
    model = {
        "parameters": {"a": 1, "b": 4},
        "clocks": {"f": "exp(a)", "g": "exp(b)"},
        "transitions": ["up -> down: f", "down -> up: g"],
        "up": ["up"],
    }
    found = verdict(model, of="availability", formula="1/(1 + a*mean(g))")
    assert found.detail == f"an exact identity {ALL} and all distributions of g"
    assert verdict(model, of="availability", formula="g(a)").verdict == "refuted"


def test_a_free_probability_takes_its_complement_along():
    model = {
        "parameters": {"p": 0.9, "q": 0.1},
        "elements": {"a": {"copies": 2, "distribution": {0: "q", 1: "p"}}},
        "structure": "parallel(a)",
        "demand": 1,
    }
    assert verdict(model, of="unavailability", formula="(1 - p)^2", for_all=["p"]).verdict == "proved"
    assert verdict(model, of="unavailability", formula="(1 - p)/10", for_all=["p"]).verdict == "refuted"


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ({"formula": "1", "for_all": ["lamda"]}, "did you mean 'lambda'"),
        ({"formula": "1", "for_all": ["lambda"], "at": {"lambda": 2}}, "both 'at' and 'for_all'"),
        ({"formula": "1/(1 + rho)", "for_all": ["rho"]}, "'rho' is written in terms of 'lambda'"),
        ({"value": 0.8, "for_all": ["lambda"]}, "goes with a 'formula'"),
    ],
)
def test_a_list_that_cannot_be_meant_is_refused(claim, cause):
    with pytest.raises(symrel.InputError, match=cause):
        verdict(PRICED, of="availability", **claim)
