"""The mean of T^k e^(-x T), for Re x >= 0, under laws whose transform has no closed form.

Both integrals run over the logarithm of T, where the integrand is entire. The error is certified.
"""

from collections.abc import Callable
from itertools import pairwise

from flint import acb, arb, ctx


def _along(integrand: Callable[[acb], acb], low: arb, high: arb, turn: arb, tails: arb) -> acb:
    """Leave the real line by `turn`, where e^(-x T) decays and no longer oscillates."""
    low, high, shift = low.mid(), high.mid(), acb(0, -turn.mid())
    path = [acb(low), low + shift, high + shift, acb(high)] if shift != 0 else [acb(low), acb(high)]
    value = sum((acb.integral(lambda y, _: integrand(y), a, b) for a, b in pairwise(path)), acb(0))
    error = arb(0, tails.upper())
    return value + acb(error, 0 if shift == 0 else error)


def _clipped_angle(x: acb, limit: arb) -> arb:
    return arb(0) if x.imag.contains(0) else x.arg().mid().max(-limit).min(limit).mid()


def weibull(order: acb, x: acb, shape: acb, scale: acb) -> acb:
    depth = arb(ctx.prec + 10) * arb(2).log()
    k, growth = order.real, order.real / shape.real
    low, high = (-depth).mid(), (2 * (depth + growth * (depth + growth).log())).log().mid()
    tails = scale.real**k * (low.exp().gamma_lower(1 + growth) + high.exp().gamma_upper(1 + growth))

    def integrand(y: acb) -> acb:
        return (y * (1 + growth) - y.exp() - x * scale * (y / shape).exp()).exp()

    turn = shape.real * _clipped_angle(x, arb(0.8) / shape.real)
    return scale**k * _along(integrand, low, high, turn, tails / scale.real**k)


def lognormal(order: acb, x: acb, centre: acb, sigma: acb) -> acb:
    reach = (arb(2 * ctx.prec + 40) * arb(2).log()).sqrt()
    k, peak = order.real, order.real * sigma.real
    moment = (k * centre.real + peak**2 / 2).exp()

    def integrand(y: acb) -> acb:
        return (-((y - peak) ** 2) / 2 - x * (centre + sigma * y).exp()).exp()

    turn = _clipped_angle(x, 2 * sigma.real) / sigma.real
    tails = 3 * ((reach - 1) / arb(2).sqrt()).erfc()
    return moment / (2 * arb.pi()).sqrt() * _along(integrand, peak - reach, peak + reach, turn, tails)
