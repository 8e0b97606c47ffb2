"""What is printed for integrals, curves and pieces must mean what was derived."""

import random
from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import fmpq
from support import close, verdict

import symrel
from symrel.algebra.expr.graph import INF, Cases, Num, T, total
from symrel.algebra.expr.walk import substitute
from symrel.evaluation.derivation import Derivation
from symrel.output.pieces import in_order, pieces_of

RACE = {
    "parameters": {"x": 2, "pi": 1},
    "clocks": {"f": "weibull(2, x)", "mend": "uniform(0, pi)"},
    "transitions": ["a -> b: f", "a -> c: mend"],
    "initial": "a",
    "up": ["a"],
}


@pytest.mark.parametrize("measure", ["mttf", "jump[a, b]", "jump[a, c](t)", "reliability(t)"])
@pytest.mark.parametrize("field", ["expression", "latex"])
def test_a_general_result_reads_back(measure, field):
    record = symrel.Model(RACE).derivation(measure, general=True)._printable.record()
    formula = f"${record[field]}$" if field == "latex" else record[field]
    assert verdict(RACE, of=measure, formula=formula).verdict == "proved"


def test_pi_reads_back_where_the_model_has_that_name():
    model = {**RACE, "clocks": {"f": "weibull(2, x*pi)"}, "transitions": ["a -> b: f"]}
    printed = str(symrel.Model(model).derivation("mttf", symbolic=True)).removeprefix("mttf = ")
    assert verdict(model, of="mttf", formula=printed).verdict == "proved"


def test_a_density_under_an_integral_is_a_differential():
    model = symrel.Model(RACE, notation={"cdf(mend)": "H", "jump[a, b]": "p_{01}"})
    latex = model.derivation("jump[a, b]", general=True).latex()
    assert latex == r"p_{01} = \int_{0}^{\infty} \bar{H}(u)\,dF(u)"


def test_pieces_are_one_list_of_intervals():
    model = symrel.Model(
        clocks={"u": "uniform(1, 3)", "g": "det(2)"}, transitions=["a -> b: u", "b -> c: g"], up=["a", "b"]
    )
    derivation = model.derivation("reliability(t)")
    conditions = [line.split("   if ")[1] for line in str(derivation).splitlines()]
    assert conditions == ["0 <= t < 3", "3 <= t < 5", "t >= 5"]
    assert derivation.latex().count(r"\begin{cases}") == 1


def holds_at(piece, time):
    start = piece.start.value
    if piece.start is piece.end:
        return time == start
    is_before_end = piece.end is INF or time < piece.end.value or (piece.has_end and time == piece.end.value)
    return is_before_end and (time > start or (piece.has_start and time == start))


@pytest.mark.parametrize("seed", range(60))
def test_exactly_one_row_holds_at_each_time_and_has_the_value(seed):
    draw = random.Random(seed)

    def function(depth):
        if depth == 0 or draw.random() < 0.2:
            return draw.choice([Num(0), Num(1), T, T - 1, 2 - T])
        test = draw.choice([1, -1, 2]) * (T - draw.randint(-1, 3))
        branches = [function(depth - 1) for _ in range(2)]
        return Cases(test, branches[0], draw.choice([*branches, Num(7)]), branches[1])

    expr = total([Cases(T - 1, Num(0), Num(9), Num(9)), function(2), function(2)])
    chain = in_order(Derivation(T, "", expr))
    for time in (fmpq(halves, 2) for halves in range(9)):
        [row] = [piece for piece in pieces_of(chain) if holds_at(piece, time)]
        values = {substitute(each, {"t": Num(time)}) for each in (expr, chain, row.value)}
        assert len(values) == 1


def test_sympy_can_evaluate_a_result_and_give_it_back():
    model = symrel.Model(RACE)
    formula = (
        "integral(exp(-y^3)*survival(f, y), y, 0, t) + erfc(t) + Gamma(1/3, t) + cdf(mend, t/2)*Gamma(1/2)"
    )
    result, t = model.derive(formula), sympy.Symbol("t")
    with mpmath.workdps(25):
        reference = mpmath.quad(lambda y: mpmath.exp(-(y**3) - y**2 / 4), [0, 1]) + mpmath.erfc(1)
        reference += mpmath.gammainc(mpmath.mpf(1) / 3, 1) + mpmath.sqrt(mpmath.pi) / 2
        assert close(sympy.lambdify(t, result, "mpmath")(mpmath.mpf(1)), reference, 1e-18)
    back = symrel.Model(RACE, define={"h": result})
    assert close(back.evaluate("limit(h, t, 1)", digits=20), reference, 1e-18)


def test_a_sympy_integral_declares_no_parameter():
    y = sympy.Symbol("y")
    ramp = sympy.Piecewise((y, (y > 1) & (y <= 2)), (0, True))
    model = symrel.Model(transitions={("a", "b"): sympy.Integral(ramp, (y, 0, 3))}, up=["a"])
    assert model.derive("mttf") == Fraction(2, 3)


def test_pieces_of_a_bounded_life():
    model = symrel.Model(
        parameters={"a": 1, "b": 3}, elements={"u": {"life": "uniform(a, b)"}}, structure="u"
    )
    rows = str(model.derivation("reliability(t)", symbolic=True)).splitlines()
    assert [row.split("   if ")[1] for row in rows[:3]] == ["0 <= t < a", "a <= t < b", "t >= b"]
    rows = str(model.derivation("hazard(t)")).splitlines()
    assert rows[1:3] == ["hazard(t) = 1/(3 - t)   if 1 <= t < 3", "hazard(t) has no value   if t >= 3"]
