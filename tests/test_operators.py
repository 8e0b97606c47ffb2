import math

import pytest

import symrel

BRANCHING = {  # mttf = 11/q
    "parameters": {"p": 0.9, "q": 0.1},
    "clocks": {"g": "det(1)"},
    "transitions": ["0 -> 1: 1/10", "1 -> 0: p*g", "1 -> 2: q*g"],
    "initial": 0,
    "up": [0, 1],
}


@pytest.mark.parametrize(
    ("measure", "options", "expected"),
    [
        ("diff(mttf, p)", {"values": {"q": 0.5}}, "44"),
        ("diff(mttf, q)", {"free": "p"}, "-11/(p - 1)**2"),
        ("diff(mttf, p, q)", {}, "-22000"),
        ("limit(mttf, p, 0)", {"values": {"q": 0.5}}, "11"),
        ("leading(mttf, q)", {"symbolic": True}, "-11/(p - 1)"),
    ],
)
def test_the_other_probability_follows(measure, options, expected):
    assert str(symrel.Model(BRANCHING).derive(measure, **options).factor()) == expected


def test_claims_on_a_derivative_in_a_probability():
    claims = [{"of": f"diff(mttf, {x})", "formula": "11/q^2"} for x in "pq"]
    assert [v.verdict for v in symrel.Model(BRANCHING, claims=claims).verify()] == ["proved", "refuted"]


def test_no_formula_is_used_beyond_its_order_of_capacities():
    devices = {name: {"capacity": f"c_{name}", "failure": 0.1, "repair": 1} for name in "ab"}
    line = symrel.Model(
        parameters={"c_a": 1, "c_b": 1}, devices=devices, buffers={"x": {"from": "a", "to": "b", "size": 5}}
    )
    for measure in ("diff(throughput, c_a)", "diff(throughput, c_b)", "limit(throughput, c_a, 2)"):
        with pytest.raises(symrel.LimitError, match="does not hold there"):
            line.evaluate(measure)
    assert line.evaluate("limit(throughput, c_a, 2)", values={"c_a": 3}) == line.evaluate(
        "throughput", values={"c_a": 2}
    )
    function = line.function("throughput", symbolic=True, gradient=True)
    assert function(1, 1) == pytest.approx(float(line.evaluate("throughput")))
    assert not any(map(math.isfinite, function.gradient(1, 1)))
    assert function.gradient(2, 1)[0] == pytest.approx(
        float(line.evaluate("diff(throughput, c_a)", values={"c_a": 2}))
    )


def test_no_formula_is_used_beyond_its_order_of_levels():
    model = symrel.Model(
        parameters={"w": 3}, elements={"a": {"distribution": {4: 0.9, 2: 0.1}}}, structure="a", demand="w"
    )
    assert str(model.derive("diff(deficiency, w)")) == "1/10"
    for measure in ("limit(availability, w, inf)", "limit(deficiency, w, 0)", "leading(deficiency, w)"):
        with pytest.raises(symrel.LimitError):
            model.derive(measure)


def test_a_derivative_is_not_taken_where_the_model_is_invalid():
    with pytest.raises(symrel.InputError, match="negative"):
        symrel.Model(BRANCHING).derive("diff(mttf, p)", values={"p": 1.5})


def test_a_tree_has_no_limits():
    tree = symrel.Model(
        parameters={"c": 1},
        devices={
            name: {"capacity": c, "failure": 0.1, "repair": 1} for name, c in zip("abd", "c23", strict=True)
        },
        buffers={x + y: {"from": x, "to": y, "size": 5} for x, y in ("ab", "bd")},
    )
    with pytest.raises(symrel.LimitError, match="more than two devices"):
        tree.evaluate("limit(throughput, c, inf)")
