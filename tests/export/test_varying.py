"""The solver for rates that change with time in exported code, against integrals by mpmath."""

import math

import mpmath
import pytest
from export.references import as_function, assert_all_close, assert_close, exact
from export.runners import RUNNERS, values_in

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import INF, ONE, Cases, Num, Sym, T, call, sqrt
from symrel.algebra.expr.network import Network
from symrel.algebra.expr.varying import ELAPSED, VaryingTransient
from symrel.errors import UnsupportedError

a = Sym("a")
TOLERANCE = 1e-10


def unit(failure, repair, gain=ONE):
    """Its gain is in the state of repair."""
    return Network.of(2, [(0, 1, failure), (1, 0, repair)], start={0: ONE}, gains={1: gain})


def down(t, a):
    """For the failure rate a u and the repair rate 100."""
    ages = [0, *(age for age in (0.01, 0.1, 1) if age < t), t]
    return mpmath.quad(lambda age: a * (t - age) * mpmath.exp(-100 * age - a * age * (t - age / 2)), ages)


@pytest.mark.parametrize("language", RUNNERS)
def test_every_language(language, tmp_path):
    late = Cases(ELAPSED - 1, a, 5 * a, 5 * a)
    stages = Network.of(2, [(0, 1, late)], start={0: ONE}, gains={1: late}, exits={1: late})
    exprs = [VaryingTransient(unit(a * ELAPSED, Num(100)), T), VaryingTransient(stages, T, integrated=True)]
    calls = [(1.01, 1e-9), (30, 0.5)]
    *solved, at_start, before = values_in(language, tmp_path, exprs, ("t", "a"), [*calls, (0, 1), (-1, 1)])
    with mpmath.workdps(25):
        for values, (t, rate) in zip(solved, calls, strict=True):
            failed = mpmath.gammainc(2, 0, rate * (5 * mpmath.mpf(t) - 4), regularized=True)
            assert_all_close(values, [down(mpmath.mpf(t), rate), failed], TOLERANCE)
    assert at_start == [0, 0]
    assert all(map(math.isnan, before))


def test_a_rate_that_is_infinite_at_the_start_and_a_total_for_ever():
    wearing_in = Network.of(1, [], start={0: ONE}, gains={0: ONE}, exits={0: a / (2 * sqrt(ELAPSED))})
    survival = as_function(VaryingTransient(wearing_in, T), "t", "a")
    assert_all_close(survival([1e-6, 4], 3), [mpmath.exp(-0.003), mpmath.exp(-6)], TOLERANCE)
    assert_close(as_function(VaryingTransient(wearing_in, INF, True), "a")(4), 2 / 4**2, TOLERANCE)


def test_a_gradient():
    slope = derivative(VaryingTransient(unit(a * ELAPSED, Num(100)), T), a)
    with mpmath.workdps(20):
        reference = mpmath.diff(lambda rate: down(2, rate), 0.5)
    assert_close(as_function(slope, "t", "a")(2, 0.5), reference, TOLERANCE)


def test_a_short_burst_is_not_stepped_over():
    burst = call("max", 0, exact(2**-10) - call("max", ELAPSED - a, a - ELAPSED))
    network = Network.of(1, [], start={0: ONE}, gains={0: ONE}, exits={0: 2**20 * burst})
    assert_close(as_function(VaryingTransient(network, T), "t", "a")(1000, 7), 1 / mpmath.e, TOLERANCE)


def test_a_large_chain_is_refused():
    network = Network.of(65, [(0, 1, ELAPSED)], start={0: ONE}, gains={1: ONE})
    with pytest.raises(UnsupportedError, match="65 states, above the limit of 64"):
        as_function(VaryingTransient(network, T), "t")
