"""Each row of "Adding to it" in docs/architecture.md: one new thing and one line in a registry suffice."""

import math
from fractions import Fraction

import mpmath
import pytest
from support import UNIT, close, covered, number, verdict, written

import symrel
from symrel.algebra.expr.graph import MINUS_ONE, ONE, ZERO, Mul, Pow, Ref, T, exp
from symrel.crosscheck.model import PlainModel
from symrel.evaluation.derivation import Step, Working
from symrel.evaluation.quantities import nonnegative
from symrel.evaluation.result import Result, noted
from symrel.kinds import KINDS
from symrel.kinds.kind import Format, Kind
from symrel.kinds.solver import Solver, measures_of, not_offered
from symrel.kinds.states import StateKind
from symrel.kinds.states.description import StateModel, Transition
from symrel.kinds.states.labelling import one, with_labelling
from symrel.laws import LAWS
from symrel.laws.gamma import Erlang, Exponential
from symrel.laws.law import AGE, Law, Parameter, smooth_piece
from symrel.measures import MEASURES
from symrel.measures.dependability import RELIABILITY, UNAVAILABILITY
from symrel.measures.measure import Domain, LevelFunction, Measure, Quantity, Query
from symrel.models.body import Body
from symrel.output.latex.portrait import Portrait
from symrel.output.latex.typesetting import Paragraph
from symrel.reading.bodies import BodyReader
from symrel.reading.decoding import read_text
from symrel.reading.tree import Text
from symrel.simulation.simulator import Simulator


class Mixture(Law):
    """With equal chances, one or two stages of the same rate."""

    name = "mixture"
    parameters = (Parameter("rate"),)

    def transform(self, order, x):
        [rate] = self.args
        return (Exponential(rate).transform(order, x) + Erlang(2 * ONE, rate).transform(order, x)) / 2

    @property
    def pieces(self):
        scaled = self.args[0] * AGE
        return (smooth_piece(ZERO, (1 + scaled / 2) * exp(-scaled)),)

    @staticmethod
    def plain_transform(mp, x, rate):
        return (rate / (rate + x) + (rate / (rate + x)) ** 2) / 2

    @staticmethod
    def sampler(random, rate):
        return lambda: random.gammavariate(random.choice((1, 2)), 1 / rate)


@pytest.fixture
def mixture():
    LAWS.append(Mixture)
    yield
    LAWS.remove(Mixture)


def test_a_law(mixture):
    keys = {
        "parameters": {"a": 0.5, "b": 2},
        "clocks": {"g": "mixture(b)"},
        "transitions": ["both -> one: a", "one -> both: g", "one -> none: a", "none -> one: g"],
        "initial": "both",
        "up": ["both", "one"],
    }
    model = symrel.Model(keys)
    transform, mean = (Fraction(4, 5) + Fraction(16, 25)) / 2, Fraction(3, 4)
    availability = 1 / (mean / 2 + transform)
    assert close(number(model, "availability"), availability)
    assert covered(model.simulate("availability", confidence=0.999), availability)
    assert covered(model.simulate("availability(2)", confidence=0.999), number(model, "availability(2)"))
    assert model.function("availability", free="b")(2.0) == pytest.approx(
        float(availability), rel=1e-14, abs=0
    )
    assert verdict(keys, of="mean(g)", formula="3/(2*b)").verdict == "proved"
    assert "mixture($b$)" in model.report()
    with pytest.raises(symrel.InputError, match="rate in the mixture law of 'g' is negative"):
        model.evaluate("mttf", values={"b": -1})


DOWN_TIME = Measure("down_time", "total down time", Quantity.FAILED, rate=UNAVAILABILITY, symbol="W")
MEAN_SQUARE = Measure(
    "mean_square",
    "mean square of the level",
    Quantity.OF_LEVEL,
    of_level=LevelFunction(lambda level, *_: level**2, lambda level, *_: level**2),
)
UP_SPELL = Measure(
    "up_spell",
    "mean length of a working spell",
    Quantity.COMBINED,
    takes_argument=False,
    formula=lambda ref: Mul(Ref("availability"), Pow(Ref("failure_frequency"), MINUS_ONE)),
)
ELEMENT = {"transitions": UNIT["transitions"], "initial": "up", "performance": {"up": 3, "down": 0}}
AS_STATES = {"parameters": UNIT["parameters"], **ELEMENT, "demand": 1}
AS_SYSTEM = {"parameters": UNIT["parameters"], "elements": {"x": ELEMENT}, "structure": "x", "demand": 1}


@pytest.fixture
def measures(monkeypatch):
    for measure in (DOWN_TIME, MEAN_SQUARE, UP_SPELL):
        monkeypatch.setitem(MEASURES, measure.name, measure)


@pytest.mark.parametrize("keys", [AS_STATES, AS_SYSTEM])
@pytest.mark.parametrize(
    ("measure", "formula", "value"),
    [
        (
            "down_time(5)",
            "lambda/(lambda + mu)*(5 - (1 - exp(-5*(lambda + mu)))/(lambda + mu))",
            (5 - (1 - mpmath.exp(-5.5)) * 10 / 11) / 11,
        ),
        ("mean_square", "9*mu/(lambda + mu)", Fraction(90, 11)),
        ("up_spell", "1/lambda", Fraction(10)),
    ],
)
def test_a_measure(measures, keys, measure, formula, value):
    model = symrel.Model(keys, measures=[measure])
    assert close(number(model, measure), value)
    assert covered(model.simulate(measure, confidence=0.999), value)
    assert model.function(measure, free="mu")(1.0) == pytest.approx(float(value), rel=1e-13, abs=0)
    assert verdict(keys, of=measure, formula=formula).verdict == "proved"
    assert verdict(keys, of=measure, formula=f"2*{formula}").verdict == "refuted"
    assert MEASURES[measure.partition("(")[0]].meaning in model.report()


def test_a_new_measure_takes_no_name_from_a_model(measures):
    keys = {
        **UNIT,
        "parameters": {**UNIT["parameters"], "mean_square": 7},
        "define": {"down_time(x, y)": "x + y", "h(down_time)": "1 - down_time"},
    }
    model = symrel.Model(keys)
    assert model.evaluate("down_time(mean_square, 1) + h(3)") == 6
    assert model.evaluate(r"$\mathrm{down\_time}(1, 2)$") == 3
    assert model.evaluate("sum_over(up_spell, 1, 3, up_spell)") == 6
    system = {**AS_SYSTEM, "elements": {"up_spell": ELEMENT}, "structure": "up_spell"}
    assert close(number(symrel.Model(system), "availability"), Fraction(10, 11))


class Fuse(Body):
    """One part that fails once, at a constant rate."""

    kind = "fuses"

    def __init__(self, rate):
        self.rate = rate


class FuseReader(BodyReader):
    def read(self, reader):
        return Fuse(reader.formula(self.fields["fuse"]))


class FuseSolver(Solver):
    def __init__(self, body, constants):
        self.rate = nonnegative(body.rate, "the rate of the fuse", constants)

    def measure(self, query):
        if query.quantity is not Quantity.SURVIVING or query.domain is Domain.LAPLACE:
            raise not_offered(query, "a fuse", measures_of(Quantity.SURVIVING))
        value = (
            1 / self.rate if query.is_total else exp(-self.rate * T) if query.domain is Domain.TIME else ZERO
        )
        return Result(1 - value if query.complement else value, noted("A fuse is never mended."))

    def working(self, query):
        return Working([Step("One exponential time", "Nothing else happens.")])

    def usual_measures(self):
        return [Query(RELIABILITY, domain=Domain.TIME)]


class PlainFuse(PlainModel):
    def __init__(self, body, values):
        self.rate, self.mp = values.nonnegative(body.rate), values.mp

    def measure(self, asked, domain, point):
        return 1 / self.rate if asked.is_total else self.mp.exp(-self.rate * point)


class FuseSimulator(Simulator):
    def __init__(self, rate, random):
        self.draw = lambda: random.expovariate(float(rate))

    def batch_means(self, targets, runs):
        return {target: [self.draw() for _ in range(runs)] for target in targets}


class FusePortrait(Portrait):
    def items(self):
        yield Paragraph("The model is a single fuse.")


class FuseKind(Kind):
    formats = (Format("fuse", ("fuse",), FuseReader),)

    def solver(self, body, constants):
        return FuseSolver(body, constants)

    def plain_model(self, body, values):
        return PlainFuse(body, values)

    def simulator(self, model, random, horizon):
        return FuseSimulator(model.rate, random)

    def portrait(self, solver, setter):
        return FusePortrait()


def test_a_kind_of_model(monkeypatch):
    monkeypatch.setitem(KINDS, "fuses", FuseKind())
    keys = {"parameters": {"a": 0.25}, "fuse": "2*a"}
    model = symrel.Model(keys)
    assert str(model.derivation("diff(mttf, a)")) == "diff(mttf, a) = -8\nnote: A fuse is never mended."
    assert model.function("reliability(t)", symbolic=True)(3, 0.5) == pytest.approx(
        math.exp(-3), rel=1e-14, abs=0
    )
    assert covered(model.simulate("mttf", runs=2000, confidence=0.999), 2)
    assert verdict(keys, of="reliability(t)", formula="exp(-2*a*t)").verdict == "proved"
    assert verdict(keys, of="mttf", formula="1/a").correction == "1/(2*a)"
    report = model.report()
    assert all(text in report for text in ("a single fuse", "Nothing else happens", "never mended"))
    with pytest.raises(symrel.InputError, match="'up' does not go with 'fuse'"):
        symrel.Model(keys, up=["a"])


class EdgeListReader(BodyReader):
    """A line for each transition: from, to and rate. The first state is the initial one."""

    def read(self, reader):
        name = self.fields.text("import")
        rows = [line.split() for line in read_text(self.folder / name.text).splitlines()]
        transitions = [Transition(a, b, reader.formula(Text(rate, name.location))) for a, b, rate in rows]
        states = tuple(dict.fromkeys(state for row in rows for state in row[:2]))
        model = StateModel(states, tuple(transitions), {states[0]: one(name.location)})
        return with_labelling(model, self.fields, reader)


def test_an_input_format(monkeypatch, tmp_path):
    edges = Format("import", ("import", "up"), EdgeListReader, suffixes=(".edges",))
    monkeypatch.setattr(StateKind, "formats", (*StateKind.formats, edges))
    by_itself = symrel.load(written(tmp_path, "a b 1\nb a 3\n", "unit.edges"))
    imported = symrel.load(written(tmp_path, "import: unit.edges\nup: [b]\n"))
    assert (by_itself.evaluate("probability[a]"), imported.evaluate("availability")) == (0.75, 0.25)
