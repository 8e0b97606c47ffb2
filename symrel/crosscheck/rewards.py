"""A chain's reward in each domain: in mpmath where its laws allow, and otherwise in floating point."""

from collections.abc import Callable
from functools import partial

from symrel.crosscheck.chain import Chain
from symrel.crosscheck.discounting import Discounting, abel_limit
from symrel.crosscheck.effort import Budget, Rough, TooRough
from symrel.crosscheck.in_time import reward_in_time
from symrel.crosscheck.model import NoPlainMethod, Number
from symrel.crosscheck.values import Values
from symrel.measures.measure import Domain

# numpy is imported only where floating point is needed, since that takes longer than most checks.

ROUNDING = 1e-15
SMALLEST, LARGEST = 1e-25, 1e25  # beyond these, chances that floating point has dropped could matter

Transform = Callable[[Number], Number]


def reward(values: Values, chain: Chain, is_total: bool, domain: Domain, point: Number) -> Number:
    if not chain.earning_states & chain.start.keys():
        return values.mp.zero
    if domain is Domain.TIME:
        return _in_time(values, chain, is_total, point)
    if chain.has_varying_rates:
        return _under_varying_rates(values, chain, is_total, domain, point)
    return _of_transform(values, chain, partial(_value, values, is_total, domain, point))


def first_moment(values: Values, chain: Chain) -> Number:
    """The integral of t times the reward rate, which is less the slope of its transform at s = 0."""
    if not chain.earning_states & chain.start.keys():
        return values.mp.zero
    if chain.has_varying_rates:
        return _in_the_end(values, chain, power=1)

    def slope(transform: Transform) -> Number:
        return abel_limit(values.mp, lambda s: (transform(s) - transform(2 * s)) / s)

    return _of_transform(values, chain, slope, to_first_order=True)


def _value(values: Values, is_total: bool, domain: Domain, point: Number, of_rate: Transform) -> Number:
    mp = values.mp

    def transform(s: Number) -> Number:
        return of_rate(s) / (s if is_total else 1)

    if domain is Domain.LONG_RUN:
        return abel_limit(mp, lambda s: s * transform(s))
    if point == 0:
        return abel_limit(mp, transform)
    # The smaller s is, the nearer the equations are to singular.
    with mp.extraprec(2 * max(0, -mp.mag(point)) + 30):
        return transform(point)


def _of_transform(
    values: Values, chain: Chain, result_of: Callable[[Transform], Number], to_first_order: bool = False
) -> Number:
    """`result_of` is linear in the transform of the reward rate."""
    methods: list[Callable[[], Number]] = [partial(_marched, values, chain, result_of, to_first_order)]
    if plain := chain.by_transforms():
        is_costly = any(law.needs_quadrature for law in plain.laws)
        in_full = partial(result_of, Discounting(plain).transform)
        if not plain.laws:
            methods = [in_full]
        elif not is_costly:
            methods.insert(0, in_full)
        elif not to_first_order:  # which cancels more digits than a quadrature has
            methods.insert(0 if _wants_digits(values) else 1, in_full)
    values.spend(20 * len(chain.rows))
    return _first_of(methods)


def _wants_digits(values: Values) -> bool:
    """Floating point is quicker, so it goes first unless it cannot do, or has not been enough."""
    return values.is_sharpened or bool(values.effort.shake and not values.budget)


def _first_of(methods: list[Callable[[], Number]]) -> Number:
    errors = []
    for method in methods:
        try:
            return method()
        except NoPlainMethod as error:
            errors.append(error)
    # That a method is too rough has a remedy, so it is the reason to pass on.
    raise next((error for error in errors if isinstance(error, TooRough)), errors[0])


def _marched(
    values: Values, chain: Chain, result_of: Callable[[Transform], Number], to_first_order: bool
) -> Number:
    from symrel.crosscheck.epochs import MarchedDiscounting
    from symrel.crosscheck.panels import rule_of

    def solved(part: Chain) -> Rough:
        discounting = MarchedDiscounting(part, rule_of(values.effort.nodes), budget, to_first_order)
        value = result_of(discounting.transform)
        if value and values.mp.isfinite(value) and not SMALLEST < abs(value) < LARGEST:
            raise NoPlainMethod("the value is beyond floating point")
        return Rough(value, discounting.error * abs(value))

    values.refuse_if_sharpened()
    budget = values.budget or Budget()
    return _by_signs(values, chain, solved)


def _by_signs(values: Values, chain: Chain, solved: Callable[[Chain], Rough]) -> Number:
    """Gains and losses are found apart, since each error is relative and the two may cancel."""
    gains, losses = (solved(part) if part.earning_states else Rough(0, 0) for part in chain.by_signs())
    if values.mp.isinf(gains.value) and values.mp.isinf(losses.value):
        raise NoPlainMethod("both gains and losses are infinite")
    return values.shaken(Rough(values.mp.mpf(gains.value) - losses.value, gains.error + losses.error))


def _under_varying_rates(values: Values, chain: Chain, is_total: bool, domain: Domain, s: Number) -> Number:
    if domain is Domain.LONG_RUN:
        return _in_the_end(values, chain, power=0 if is_total else None)
    if values.mp.im(s) or s < 0:
        raise NoPlainMethod("the forward equations are solved for a positive s only")
    return _in_the_end(values, chain, power=0, discount=float(s)) / (s if is_total else 1)


def _in_the_end(values: Values, chain: Chain, power: int | None, discount: float = 0) -> Number:
    from symrel.crosscheck.endless import limit_in_time
    from symrel.crosscheck.panels import rule_of

    values.refuse_if_sharpened()
    rule, budget = rule_of(values.effort.nodes), values.budget or Budget()
    return _by_signs(values, chain, lambda part: limit_in_time(part, power, discount, rule, budget))


def _in_time(values: Values, chain: Chain, is_total: bool, time: Number) -> Number:
    plain = chain.by_transforms()
    if time < 0:
        raise NoPlainMethod("the time is negative")
    if time == 0:
        return _at_the_start(values, chain, is_total)
    methods: list[Callable[[], Number]] = [partial(_marched_in_time, values, chain, is_total, float(time))]
    if plain and not (plain.laws and values.budget):
        values.spend(30 * len(plain.rows))
        in_full = partial(reward_in_time, plain, time, is_total, values.effort.digits)
        methods.insert(0 if values.is_sharpened or not plain.laws else 1, in_full)
    return _first_of(methods)


def _at_the_start(values: Values, chain: Chain, is_total: bool) -> Number:
    mp = values.mp
    rows = [(chance, chain.rows[state]) for state, chance in chain.start.items()]
    if any(row.law and row.law.kinks == [0] for _, row in rows):
        raise NoPlainMethod("a fixed time is due at the start")
    if is_total:
        return mp.zero
    counts_moves = any(x.amount for row in chain.rows for x in row.paced)
    if counts_moves and not all(mp.isfinite(x.pace(0.0)) for _, row in rows for x in row.paced):
        raise NoPlainMethod("an infinite hazard at the start may meet a chance of 0")
    gain = mp.fsum(chance * row.gain for chance, row in rows)
    paced = [
        chance * x.edge.weight * x.amount * x.pace(0.0) for chance, row in rows for x in row.paced if x.amount
    ]
    if not paced:
        return gain
    values.refuse_if_sharpened()
    return gain + values.shaken(Rough(mp.fsum(paced), ROUNDING * mp.fsum(paced, absolute=True)))


def _marched_in_time(values: Values, chain: Chain, is_total: bool, time: float) -> Number:
    from symrel.crosscheck.panels import rule_of
    from symrel.crosscheck.renewal import marched_reward

    values.refuse_if_sharpened()
    rule, budget = rule_of(values.effort.nodes), values.budget or Budget()
    if not SMALLEST < time < LARGEST:
        raise NoPlainMethod("the time is beyond floating point")
    return _by_signs(values, chain, lambda part: marched_reward(part, time, is_total, rule, budget))
