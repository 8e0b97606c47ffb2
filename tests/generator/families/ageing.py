"""Lifetimes with any law, and rates that change with time."""

from random import Random

from sympy import Rational, binomial, erfc, exp, gamma, pi, sqrt

from generator.facts import Fact, duration, lam, mu, one_of, slow_rate, symbols, t

eta, b = symbols("eta b")


def voting(random: Random) -> Fact:
    """k of n units with one Weibull life. The reliability is a sum of powers of one unit's."""
    n = random.randint(1, 4)
    k, shape = random.randint(1, n), random.choice([Rational(1, 2), Rational(3, 2), 2, 3])
    life = random.choice([f"weibull({shape}, eta)", {"hazard": f"({shape})/eta*(t/eta)^({shape - 1})"}])
    model = {"elements": {"unit": {"life": life, "copies": n}}, "structure": f"kofn({k}, unit)"}
    weights = {j: (-1) ** (j - k) * binomial(j - 1, k - 1) * binomial(n, j) for j in range(k, n + 1)}

    def moment(order):
        power = Rational(order) / shape
        return (
            eta**order
            * gamma(1 + power)
            * sum(weight * Rational(j) ** -power for j, weight in weights.items())
        )

    reliability = sum(weight * exp(-j * (t / eta) ** shape) for j, weight in weights.items())
    measures = {"reliability(t)": reliability, "mttf": moment(1), "ttf_variance": moment(2) - moment(1) ** 2}
    return Fact(model, {eta: 1 + duration(random)}, *one_of(random, measures), (eta,))


def linear_hazard(random: Random) -> Fact:
    """One unit, whose hazard is a law of its own or a rate in time."""
    model = {"initial": "ok", "up": ["ok"], "transitions": ["ok -> dead: lambda + b*t"]}
    if random.random() < 0.5:
        model |= {"clocks": {"f": {"hazard": "lambda + b*t"}}, "transitions": ["ok -> dead: f"]}
    measures = {
        "reliability(t)": exp(-lam * t - b * t**2 / 2),
        "reach[dead](t)": 1 - exp(-lam * t - b * t**2 / 2),
        "mttf": sqrt(pi / (2 * b)) * exp(lam**2 / (2 * b)) * erfc(lam / sqrt(2 * b)),
    }
    return Fact(model, {lam: slow_rate(random), b: slow_rate(random)}, *one_of(random, measures), (lam, b))


def common_ageing(random: Random) -> Fact:
    """Failure and repair speed up alike, so the unit is a Markov one on another time scale."""
    model = {
        "initial": "ok",
        "up": ["ok"],
        "transitions": ["ok -> down: lambda*(1 + b*t)", "down -> ok: mu*(1 + b*t)"],
    }
    worn = t + b * t**2 / 2
    measures = {
        "availability(t)": (mu + lam * exp(-(lam + mu) * worn)) / (lam + mu),
        "reliability(t)": exp(-lam * worn),
    }
    values = {lam: slow_rate(random), mu: slow_rate(random), b: slow_rate(random)}
    return Fact(model, values, *one_of(random, measures), tuple(values))
