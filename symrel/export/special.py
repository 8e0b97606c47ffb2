"""Special functions in plain arithmetic, for the languages that lack them.

Each is written once as an expression and printed in every language. Only the two loops of the incomplete
gamma function, `gamma_series` and `gamma_fraction`, stand in the templates.
"""

from collections.abc import Callable
from functools import cache
from math import factorial, log, pi, sqrt

from flint import arb, arb_mat, ctx, fmpq

from symrel.algebra.expr.graph import HALF, ONE, Add, Call, Cases, Expr, Mul, Num, Sym, call, exp, total
from symrel.algebra.expr.walk import symbols_of
from symrel.export.program import NOT_A_NUMBER, Array, either
from symrel.export.transients import double

_A, _X = Sym("a", signed=True), Sym("x", signed=True)

_ERFCX_TERMS = 26
_ERFCX_CENTRE = 4  # the argument that is mapped to the middle of [-1, 1]
_FITTING_BITS = 256
_SERIES_TERMS = 20  # of a series like that of exp, for an argument up to 1
STIRLING_SHIFT = 10  # from this argument on, eight terms of Stirling's series give every digit
_STIRLING_TERMS = 8
HUGE = double(1e300)


def _horner(lowest_first: list[Expr], x: Expr) -> Expr:
    return Call("horner", Array.of_reals(reversed(lowest_first)), x)


def _erfcx() -> Expr:
    """exp(x^2) erfc(x). For x >= 0, (1 + 2 x) times it is close to a polynomial in (x - 4)/(x + 4)."""
    size = Call("min", Call("abs", _X), HUGE)
    mapped = (size - _ERFCX_CENTRE) / (size + _ERFCX_CENTRE)
    falling = _horner(_erfcx_coefficients(), mapped) / (1 + 2 * Call("abs", _X))
    return either(_X, 2 * exp(_X**2) - falling, falling)


def _erfcx_coefficients() -> list[Expr]:
    """By interpolation at the Chebyshev points."""
    with ctx.workprec(_FITTING_BITS):
        points = [arb(fmpq(2 * k + 1, 2 * _ERFCX_TERMS)).cos_pi() for k in range(_ERFCX_TERMS)]
        arguments = [_ERFCX_CENTRE * (1 + point) / (1 - point) for point in points]
        values = arb_mat([[(1 + 2 * x) * (x * x).exp() * x.erfc()] for x in arguments])
        powers = arb_mat([[point**degree for degree in range(_ERFCX_TERMS)] for point in points])
        return [double(coefficient) for coefficient in powers.solve(values).entries()]


def _erfc() -> Expr:
    tail = exp(-(_X**2)) * Call("erfcx", Call("abs", _X))
    return either(_X, 2 - tail, tail)


def _erf() -> Expr:
    """By its Taylor series where 1 - erfc(x) would cancel."""
    terms = [2 / sqrt(pi) * (-1) ** n / (factorial(n) * (2 * n + 1)) for n in range(_SERIES_TERMS)]
    size = Call("abs", _X)
    far = 1 - Call("erfc", size)
    return either(size - 1, _X * _horner([*map(double, terms)], _X**2), either(_X, -far, far))


def _sinc() -> Expr:
    quotient = Call("sin", _X) / _X
    return Cases(_X, quotient, ONE, quotient)


def _bernoulli_series(divisor: Callable[[int], int], x: Expr) -> Expr:
    """The sum of B_n x^(2 - n)/divisor(n) over n = 2, 4, 6 and so on."""
    orders = range(2, 2 * _STIRLING_TERMS + 1, 2)
    return _horner([Num(fmpq.bernoulli(n) / divisor(n)) for n in orders], x**-2)


def stirling_correction(x: Expr) -> Expr:
    """What Stirling's formula lacks of log(Gamma(x)), for x from `STIRLING_SHIFT` on."""
    return _bernoulli_series(lambda n: n * (n - 1), x) / x


def _log_gamma() -> Expr:
    """Stirling's series, at an argument that the recurrence has raised if it was small."""
    is_small = _X - STIRLING_SHIFT
    raised = either(is_small, _X + STIRLING_SHIFT, _X)
    product = either(is_small, Mul(*(_X + k for k in range(STIRLING_SHIFT))), ONE)
    series = stirling_correction(raised)
    stirling = (raised - HALF) * Call("log", raised) - raised + double(log(2 * pi) / 2) + series
    return Cases(_X, NOT_A_NUMBER, NOT_A_NUMBER, stirling - Call("log", product))


def _digamma() -> Expr:
    """The derivative of Stirling's series, likewise."""
    raised = _X + STIRLING_SHIFT
    series = Call("log", raised) - HALF / raised - _bernoulli_series(lambda n: n, raised) / raised**2
    steps = total(1 / (_X + k) for k in reversed(range(STIRLING_SHIFT)))
    return Cases(_X, NOT_A_NUMBER, NOT_A_NUMBER, series - steps)


def _gamma_to_one() -> Expr:
    """The integral of u^(a - 1) e^-u from x to 1, term by term, for any a and an x up to 1."""
    logarithm = Call("log", _X)
    terms = []
    for n in reversed(range(_SERIES_TERMS)):
        raised = -Call("expm1", (_A + n) * logarithm) / (_A + n)
        terms.append(Cases(_A + n, raised, -logarithm, raised) * fmpq((-1) ** n, factorial(n)))
    return Add(*terms)


_DEFINITIONS: dict[str, tuple[tuple[Sym, ...], Callable[[], Expr]]] = {
    "erfcx": ((_X,), _erfcx),
    "erfc": ((_X,), _erfc),
    "erf": ((_X,), _erf),
    "sinc": ((_X,), _sinc),
    "log_gamma": ((_X,), _log_gamma),
    "digamma": ((_X,), _digamma),
    "gamma_to_one": ((_A, _X), _gamma_to_one),
}
SPECIAL_FUNCTIONS = tuple(_DEFINITIONS)
INCOMPLETE_GAMMAS = ("upper_gamma", "lower_gamma")


@cache
def definition(name: str) -> tuple[list[str], Expr]:
    """The arguments and the value of one of `SPECIAL_FUNCTIONS`, in a form that needs no lowering."""
    arguments, value = _DEFINITIONS[name]
    return [argument.name for argument in arguments], value()


def log_gamma(x: Expr) -> Expr:
    """Lowering makes one call of this, which does not overflow."""
    return call("log", call("Gamma", x))


def incomplete_gamma(node: Call, exponent: Expr) -> Expr:
    """exp(exponent) times `upper_gamma(a, x)` or `lower_gamma(a, x)`, with no overflow on the way.

    The lower one has a series for x up to about a, and the upper one a continued fraction from there on.
    Each is Gamma(a) less the other, which cancels only for a small a. The upper one then goes through x = 1.
    """
    shape, x = node.args
    border = call("max", shape + HALF, 1)
    whole = None if _is_pole(shape) else exp(exponent + log_gamma(shape))
    front = exp(exponent - x + shape * Call("log", call("min", x, HUGE)))
    lower = Mul(front, Call("gamma_series", shape, call("min", x, border)))
    upper = Mul(front, Call("gamma_fraction", shape, call("max", call("min", x, HUGE), border)))
    if node.name == "lower_gamma" and whole is not None:
        return either(x - border, lower, whole - upper)
    to_one = Call("gamma_to_one", shape, call("min", x, 1))
    from_one = exp(-ONE) * Call("gamma_fraction", shape, ONE)
    if not symbols_of(shape):
        from_one = call("upper_gamma", shape, 1)
    small_shape = exp(exponent) * (to_one + from_one)
    early = small_shape if whole is None else either(shape - HALF, small_shape, whole - lower)
    return either(x - border, early, upper)


def _is_pole(shape: Expr) -> bool:
    return isinstance(shape, Num) and shape.value <= 0
