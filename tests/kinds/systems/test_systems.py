from fractions import Fraction
from itertools import product
from math import comb, prod

import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from support import at_time, close, covered, generator, number, rates, real

import symrel


def greatest_flow(a, b, c, d, e):
    """Over every whole flow through the crosspiece, in either direction."""
    return max(
        min(a - x, c) + min(b, d - x) + x
        for a, b, c, d in ((a, b, c, d), (b, a, d, c))
        for x in range(min(a, d, e) + 1)
    )


FUNCTIONS = {
    "series": lambda *x: min(x),
    "parallel": lambda *x: sum(x),
    "max": lambda *x: max(x),
    "kofn": lambda k, *x: sorted(x)[-k],
    "bridge": greatest_flow,
}


structures = st.recursive(
    st.sampled_from("abc"),
    lambda inner: st.one_of(
        st.builds("{}({}, {})".format, st.sampled_from(["series", "parallel", "max"]), inner, inner),
        st.builds("kofn(2, {}, {}, {})".format, inner, inner, inner),
        st.builds("bridge({}, {}, {}, {}, {})".format, *[inner] * 5),
        st.builds("({}*{} + 1)".format, inner, inner),
    ),
    max_leaves=7,
)


elements = st.tuples(st.integers(0, 3), st.integers(0, 3), rates, rates)


def element(high, low, failure, repair, **keys):
    return {
        "initial": 0,
        "performance": {0: high, 1: low},
        "transitions": {(0, 1): failure, (1, 0): repair},
        **keys,
    }


@given(structures, st.tuples(elements, elements, elements), st.integers(1, 3))
def test_ugf_matches_the_product_chain(structure, parts, demand):
    demands = {demand: Fraction(3, 4), demand + 1: Fraction(1, 4)}
    model = symrel.Model(
        elements={n: element(*x) for n, x in zip("abc", parts, strict=True)},
        structure=structure,
        demand=demands,
    )
    states = list(product((0, 1), repeat=3))
    level = [
        eval(structure, {**FUNCTIONS, **{n: x[i] for n, x, i in zip("abc", parts, state, strict=True)}})
        for state in states
    ]
    edges = {(i, i ^ 4 >> k): parts[k][2 + state[k]] for i, state in enumerate(states) for k in range(3)}
    matrix = generator(8, edges)

    def mean(function):
        return {i: sum(p * function(i, w) for w, p in demands.items()) for i in range(8)}

    failing = mean(lambda i, w: sum(r for (a, b), r in edges.items() if a == i and level[a] >= w > level[b]))
    up = mean(lambda i, w: level[i] >= w)
    references = {
        "availability(1)": at_time(matrix, up, 1),
        "performance(1)": at_time(matrix, dict(enumerate(level)), 1),
        "deficiency(1)": at_time(matrix, mean(lambda i, w: max(w - level[i], 0)), 1),
        "level[2](1)": at_time(matrix, mean(lambda i, _: level[i] == 2), 1),
        "failure_frequency(1)": at_time(matrix, failing, 1),
        "failures(1)": at_time(matrix, failing, 1, integrated=True),
        "mean_availability(1)": at_time(matrix, up, 1, integrated=True),
        "availability": at_time(matrix, up, 200),
        "probability[a.1, b.1](1)": at_time(matrix, {i: int(any(x[:2])) for i, x in enumerate(states)}, 1),
        "reliability(1)": sum(
            real(p)
            * at_time(
                generator(8, {e: r for e, r in edges.items() if level[e[0]] >= w}),
                {i: int(level[i] >= w) for i in range(8)},
                1,
            )
            for w, p in demands.items()
        ),
    }
    for measure, reference in references.items():
        assert close(number(model, measure), reference), measure


@pytest.mark.parametrize(
    "structure", ["parallel({})", "kofn(3, {})", "bridge({})", "series(max({0}), parallel({0}) - 1)"]
)
@pytest.mark.parametrize("measure", ["availability(1)", "failure_frequency", "mttf", "failures(1)"])
def test_copies_are_independent_elements(structure, measure):
    unit = element(2, 0, 1, 3)
    copied = symrel.Model(elements={"x": {**unit, "copies": 5}}, structure=structure.format("x"), demand=2)
    apart = symrel.Model(
        elements=dict.fromkeys("abcde", unit), structure=structure.format("a, b, c, d, e"), demand=2
    )
    assert number(copied, measure) == number(apart, measure)


def test_thirty_elements():
    chances = [Fraction(9, 10 + n) for n in range(30)]
    parts = {f"e{n}": element(1, 0, 1 + n, 9) for n in range(30)}
    x = sympy.Symbol("x")
    counts = sympy.Poly(prod(sympy.Poly(1 - p + p * x, x) for p in map(sympy.Rational, chances))).all_coeffs()
    model = symrel.Model(elements=parts, structure=f"kofn(12, {', '.join(parts)})", demand=1)
    assert model.derive("availability") == sum(counts[:19])
    # No two neighbours down: every element but the ends is named twice.
    down, up = Fraction(0), Fraction(1)
    for p in chances:
        down, up = up * (1 - p), (down + up) * p
    pairs = ", ".join(f"max(e{n}, e{n + 1})" for n in range(29))
    assert (
        symrel.Model(elements=parts, structure=f"series({pairs})", demand=1).derive("availability")
        == down + up
    )


def test_many_elements_without_repair_need_no_product_chain():
    parts = {f"e{n}": element(1, 0, 1, 0) for n in range(30)}
    model = symrel.Model(elements=parts, structure=f"kofn(20, {', '.join(parts)})", demand=1)
    assert model.derive("mttf") == sum(sympy.Rational(1, n) for n in range(20, 31))
    alive = mpmath.exp(-0.5)
    assert close(
        number(model, "reliability(0.5)"),
        sum(comb(30, n) * alive**n * (1 - alive) ** (30 - n) for n in range(20, 31)),
    )


def test_integrals_of_a_large_system_come_from_its_expansion():
    parts = {f"e{n}": element(1, 0, 1, 2 + n % 2) for n in range(8)}
    model = symrel.Model(elements=parts, structure=f"series({', '.join(parts)})", demand=1)

    def availability(t):
        return prod((mu + mpmath.exp(-(1 + mu) * t)) ** 4 / (1 + mu) ** 4 for mu in (2, 3))

    assert close(number(model, "mean_availability(1)"), mpmath.quad(availability, [0, 1]))
    assert close(number(model, "failures(1)"), 8 * mpmath.quad(availability, [0, 1]))


def test_elements_with_clocks():
    parts = {
        "a": element(1, 0, 0.3, "g", clocks={"g": "det(1)"}),
        "b": element(1, 0, 0.4, "g", clocks={"g": "erlang(2, 3)"}),
    }
    model = symrel.Model(elements=parts, structure="max(a, b)", demand=1)
    assert model.derive("unavailability") == sympy.Rational(3, 13) * sympy.Rational(4, 19)
    for measure in ("availability(1.5)", "mttf", "failure_frequency"):
        assert covered(model.simulate(measure, confidence=0.9999), model.evaluate(measure, digits=6))
    with pytest.raises(symrel.LimitError, match="two clocks"):
        model.derive("failures(s)", values={"g_b": "uniform(1, 2)"})


def test_elements_that_are_proof_tested_together():
    moves = [(0, 1, "a"), (0, 0, "g"), (1, 0, "g")]
    channel = {"initial": 0, "performance": {0: 1, 1: 0}, "transitions": moves}
    keys = {"parameters": {"a": 0.001}, "structure": "max(x)", "demand": 1}
    model = symrel.Model(keys, clocks={"g": "det(100)"}, elements={"x": {**channel, "copies": 2}})
    assert close(
        number(model, "unavailability"), mpmath.quad(lambda u: mpmath.expm1(-u / 1000) ** 2, [0, 100]) / 100
    )
    assert close(number(model, "failure_frequency"), mpmath.expm1(real("-0.1")) ** 2 / 100)
    assert model.derive("leading(unavailability, a)", symbolic=True) == (100 * sympy.Symbol("a")) ** 2 / 3
    apart = {name: {**channel, "clocks": {"g": f"det({d})"}} for name, d in (("x", 100), ("y", 200))}
    both_down = mpmath.quad(
        lambda u: mpmath.expm1(-u / 1000) * mpmath.expm1(-(u % 100) / 1000), [0, 100, 200]
    )
    assert close(
        number(symrel.Model(keys, elements=apart, structure="max(x, y)"), "unavailability"), both_down / 200
    )


def test_a_plain_block_diagram_needs_no_demand():
    unit = {"transitions": {("good", "bad"): 1}, "initial": "good", "up": ["good"]}
    model = symrel.Model(elements=dict.fromkeys("ABC", unit), structure="series(parallel(A, B), C)")
    assert str(model.derive("mttf")) == "2/3"
