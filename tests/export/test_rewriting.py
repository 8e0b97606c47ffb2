"""Whatever the lowering does to sums and products of the curves of laws, it keeps their value."""

from random import Random

import pytest
from export.references import as_function, exact
from flint import acb, ctx

from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.graph import Name, Sym, T, call, exp, named, sqrt
from symrel.algebra.numeric.balls import ball
from symrel.laws import law_named

a, b = Sym("a"), Sym("b")
LAWS = [
    *(law_named(name)(a, b) for name in ("weibull", "lognormal", "invgauss", "uniform")),
    *(law_named(name)(exact(shape), b) for name in ("weibull", "gamma") for shape in (0.25, 3, 12.5, 12)),
]
OTHERS = [T, a, T + b, sqrt(T), exp(a * T), exp(b), call("erf", T - a), call("log", T / b), (T / b) ** a]


def random_expression(random):
    curves = [curve for law in random.sample(LAWS, 2) for curve in (law.survival, law.cdf, law.pdf)]
    nodes = [*(curve(T) for curve in curves), *random.sample(OTHERS, 3)]
    for step in range(5):
        x, y = random.choice(nodes[-3:]), random.choice(nodes)
        node = random.choice([x * y, x * y, x / y, x + y, x - y, 1 - x, 1 - x * y, x**2, 1 - x**3])
        nodes.append(named(Name("w", (str(step),)), node) if random.random() < 0.5 else node)
    return derivative(nodes[-1], random.choice([b, T])) if random.random() < 0.4 else nodes[-1]


@pytest.mark.parametrize("seed", range(40))
def test_the_value_is_kept(seed):
    random = Random(seed)
    point = {T: random.uniform(1.1, 1.9), a: random.uniform(0.6, 1), b: random.uniform(2, 3)}
    expr = random_expression(random)
    with ctx.workprec(53):
        as_written = ball(expr, {symbol: acb(value) for symbol, value in point.items()}).real
    computed = float(as_function(expr, "t", "a", "b")(*point.values()))
    assert abs(computed - float(as_written)) <= 100 * float(as_written.rad()) + 1e-12 * abs(computed)
