"""The best age of replacement, against scipy on the textbook formula."""

import pytest
from flint import fmpq
from scipy import integrate, optimize, stats

from symrel.algebra.expr.graph import Num
from symrel.algebra.numeric.numbers import evaluate
from symrel.evaluation.settings import Settings
from symrel.loading.arguments import read_measure
from symrel.loading.opening import open_model
from symrel.study.study import Study
from symrel.study.sweep import Sweep
from symrel.tasks.solving.equations import solve
from symrel.tasks.solving.extrema import extremum
from symrel.tasks.solving.problem import Equation, Interval, Side

MODEL = """
parameters: {T: 300}
clocks: {f: LIFE, due: det(T), mend: det(5), swap: det(2)}
initial: working
up: [working]
transitions:
  - working -> broken: f
  - working -> serviced: due
  - broken -> working: mend
  - serviced -> working: swap
"""


@pytest.fixture
def measure_of(tmp_path):
    def side(life, measure="availability"):
        path = tmp_path / "model.yaml"
        path.write_text(MODEL.replace("LIFE", life))
        study = Study(open_model(str(path)), Settings())
        return Side(study, read_measure(measure, study.document))

    return side


def availability(law, age):
    uptime = integrate.quad(law.sf, 0, age, epsabs=1e-11, points=[min(200, age)])[0]
    return uptime / (uptime + 5 * law.cdf(age) + 2 * law.sf(age))


def best_age(measure):
    answer, value = extremum(measure, "T", Interval(fmpq(1), fmpq(1000)), 8, greatest=True)
    return answer.solutions[0], float(value), answer.conditions


@pytest.mark.parametrize(
    ("life", "law"),
    [
        ('"lognormal(6, 0.3)"', stats.lognorm(0.3, scale=2.718281828459045**6)),
        ('"uniform(200, 600)"', stats.uniform(200, 400)),
        ("{hazard: t^2/4e7}", stats.weibull_min(3, scale=1.2e8 ** (1 / 3))),
    ],
)
def test_the_best_age(measure_of, life, law):
    expected = optimize.minimize_scalar(lambda age: -availability(law, age), bounds=(100, 590))
    place, value, conditions = best_age(measure_of(life))
    assert float(place.value) == pytest.approx(expected.x, rel=1e-5)
    assert value == pytest.approx(-expected.fun, rel=1e-10)
    assert not conditions.signs


def test_a_falling_hazard_has_its_best_age_at_the_end(measure_of):
    place, value, _ = best_age(measure_of('"weibull(0.5, 500)"'))
    assert place.exact == "1000"
    assert value == pytest.approx(availability(stats.weibull_min(0.5, scale=500), 1000), rel=1e-10)


def test_the_best_age_just_before_the_first_failures(measure_of):
    place, value, _ = best_age(measure_of('"uniform(500, 600)"'))
    assert place.exact == "500"
    assert value == pytest.approx(500 / 502)


def test_a_target_of_availability(measure_of):
    left = measure_of('"lognormal(6, 0.3)"')
    right = Side(left.study, read_measure("0.98", left.study.document))
    [age] = solve(Equation(left, right, "T"), Interval(fmpq(1), fmpq(300)), 10).solutions
    law = stats.lognorm(0.3, scale=2.718281828459045**6)
    assert availability(law, float(age.value)) == pytest.approx(0.98, rel=1e-11)


def test_a_sweep_solves_again_where_the_order_of_times_changes(measure_of):
    study, formula = measure_of('"uniform(200, 600)"')
    sweep = Sweep(study)
    for age in (*range(50, 800, 50), 100):
        result = sweep.result(formula, {"T": Num(age)})
        assert float(evaluate(result.value)) == pytest.approx(
            availability(stats.uniform(200, 400), age), rel=1e-9
        )
        assert not result.conditions.signs
