"""Models in which clocks race, and the quantities that regenerative papers print."""

from random import Random

from sympy import Rational, erf, exp, pi, sqrt

from generator.facts import Fact, duration, fast_rate, lam, mu, one_of, s, slow_rate, symbols, t

theta, d, eta, x = symbols("theta d eta x")
life_to_d, survival_at_d = symbols("integral(survival(f,x),x,0,d) survival(f,d)")
mean_of_f, repair_is_late = symbols("mean(f) integral(cdf(f,x)*pdf(g,x),x,0,inf)")


def age_replacement(random: Random) -> Fact:
    """A unit is replaced when it fails or reaches the age d, after Barlow and Hunter."""
    age = duration(random)
    scale = {eta: age * random.choice([Rational(1, 2), 2, 5])}
    law, values, up_time, survival = random.choice(
        [
            ("weibull(2, eta)", scale, eta * sqrt(pi) * erf(d / eta) / 2, exp(-((d / eta) ** 2))),
            (
                "erlang(2, 1/eta)",
                scale,
                2 * eta - (2 * eta + d) * exp(-d / eta),
                (1 + d / eta) * exp(-d / eta),
            ),
            (
                {"survival": "(1 + t/eta)^(-3)"},
                scale,
                eta * (1 - (1 + d / eta) ** -2) / 2,
                (1 + d / eta) ** -3,
            ),
        ]
    )
    model = {
        "clocks": {"f": law, "due": "det(d)"},
        "initial": "ok",
        "up": ["ok"],
        "transitions": ["ok -> broken: f", "ok -> old: due", "broken -> ok: mu", "old -> ok: theta"],
    }
    cycle = life_to_d + (1 - survival_at_d) / mu + survival_at_d / theta
    of, exact = one_of(
        random,
        {
            "availability": life_to_d / cycle,
            "mttf[ok, old]": (life_to_d + survival_at_d / theta) / (1 - survival_at_d),
            "mean_up_time": life_to_d,
            "jump[ok, old]": survival_at_d,
        },
    )
    values = {**values, d: age, mu: fast_rate(random), theta: fast_rate(random)}
    stand_ins = {life_to_d: up_time, survival_at_d: survival}
    if random.random() < 0.4:
        return Fact(model, values, of, exact, (mu,), stand_ins)
    return Fact(model, values, of, exact.xreplace(stand_ins), tuple(values))


def general_standby(random: Random) -> Fact:
    """Two units in cold standby, whose life and repair both have memory, after Gnedenko."""
    life, repair, mean, late = random.choice(
        [
            ("weibull(2, eta)", "weibull(2, d)", eta * sqrt(pi) / 2, d**2 / (d**2 + eta**2)),
            ("weibull(2, eta)", "det(d)", eta * sqrt(pi) / 2, 1 - exp(-((d / eta) ** 2))),
            ("erlang(2, 1/eta)", "det(d)", 2 * eta, 1 - (1 + d / eta) * exp(-d / eta)),
            ("det(eta)", "erlang(2, 1/d)", eta, (1 + eta / d) * exp(-eta / d)),
        ]
    )
    model = {
        "clocks": {"f": life, "g": repair},
        "initial": "spare",
        "up": ["spare", "busy"],
        "transitions": ["spare -> busy: f", "busy -> spare: g", "busy -> down: f", "down -> busy: g"],
    }
    of, exact = one_of(
        random,
        {
            "mttf": mean_of_f * (1 + 1 / repair_is_late),
            "from[busy](mttf)": mean_of_f / repair_is_late,
            "jump[busy, down, busy]": repair_is_late,
        },
    )
    time = duration(random)
    values = {d: time, eta: time * random.choice([2, 5])}
    stand_ins = {mean_of_f: mean, repair_is_late: late}
    if random.random() < 0.4:
        return Fact(model, values, of, exact, (d,), stand_ins)
    return Fact(model, values, of, exact.xreplace(stand_ins), tuple(values))


def two_tests(random: Random) -> Fact:
    """Of two channels in parallel, one is tested twice as often, or half an interval earlier."""
    tests = ["ok -> ok: g", "bad -> ok: g"]
    first = {"clocks": {"g": "det(2*d)"}, "transitions": ["ok -> bad: lambda", *tests]}
    second = {"clocks": {"g": "det(d)"}, "transitions": ["ok -> bad: theta", *tests]}
    second_ages = (x, x - d)
    if random.random() < 0.5:
        early = ["new -> lost: theta", "new -> ok: h", "lost -> ok: h", "ok -> bad: theta", *tests]
        second = {"clocks": {"g": "det(2*d)", "h": "det(d)"}, "transitions": early, "initial": "new"}
        second_ages = (x + d, x - d)
    up = ["ok", "new"] if "initial" in second else ["ok"]
    model = {
        "elements": {
            "A": {"initial": "ok", "up": ["ok"], **first},
            "B": {"initial": "ok", "up": up, **second},
        },
        "structure": "max(A, B)",
    }

    def down_time(age_of_second, start):
        """The integral of (1 - exp(-lambda x)) (1 - exp(-theta age)) over one half of the cycle."""
        first_works, second_works = exp(-lam * x), exp(-theta * age_of_second)
        primitive = x + first_works / lam + second_works / theta - first_works * second_works / (lam + theta)
        return primitive.subs(x, start + d) - primitive.subs(x, start)

    exact = (down_time(second_ages[0], 0) + down_time(second_ages[1], d)) / (2 * d)
    values = {lam: slow_rate(random), theta: slow_rate(random), d: duration(random)}
    return Fact(model, values, "unavailability", exact, tuple(values))


def first_passage(random: Random) -> Fact:
    """A repair of a fixed length or of two stages races the failure of the spare."""
    law, values, transform = random.choice(
        [
            ("det(d)", {d: duration(random)}, exp(-s * d)),
            ("erlang(2, theta)", {theta: fast_rate(random)}, (theta / (theta + s)) ** 2),
        ]
    )
    model = {
        "clocks": {"g": law},
        "initial": "both",
        "up": ["both", "one"],
        "rewards": {"repairs": {"one -> both": 1}},
        "transitions": ["both -> one: lambda", "one -> both: g", "one -> none: lambda", "none -> one: g"],
    }
    in_time, mean = transform.subs(s, lam), -transform.diff(s).subs(s, 0)
    lifetime = (
        lam
        / (s + lam)
        * lam
        * (1 - transform.subs(s, s + lam))
        / (s + lam - lam * transform.subs(s, s + lam))
    )
    slope, curvature = (lifetime.diff(s, order).subs(s, 0) for order in (1, 2))
    measures = {
        "jump[one, none, one]": 1 - in_time,
        "jump_time[one, both]": -transform.diff(s).subs(s, lam),
        "jump[both, one](t)": 1 - exp(-lam * t),
        "from[one](reach[both; one])": in_time,
        "reach[none](s)": lifetime / s,
        "earned[repairs]": in_time / (1 - in_time),
        "mean_down_time": mean / (1 - in_time) - 1 / lam,
        "ttf_variance": curvature - slope**2,
    }
    values = {lam: slow_rate(random), **values}
    return Fact(model, values, *one_of(random, measures), tuple(values))
