"""Values of the parameters that are likely to break a numeric function, and at which the model is valid."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from random import Random
from typing import NamedTuple

from symrel.algebra.expr.graph import MINUS_ONE, Expr, Pow, Sym, T
from symrel.algebra.expr.printing import split_sign
from symrel.algebra.expr.walk import postorder, substitute, symbols_of
from symrel.algebra.numeric.numbers import evaluate, has_variables
from symrel.errors import InputError, LimitError, UnsupportedError
from symrel.evaluation.result import Sign
from symrel.evaluation.settings import Form
from symrel.export.integrals import with_transforms_as_integrals
from symrel.export.poles import as_divisor
from symrel.export.products import is_call
from symrel.export.removable import is_transcendental
from symrel.export.transients import double
from symrel.models.formula import as_formula
from symrel.study.study import Study

Values = dict[str, float]

_SMALLEST_ORDER, _LARGEST_ORDER = -9, 3  # of magnitude, from rare failures to quick repairs
_COMMON_VALUE = 0.3  # it can be a rate or a probability
_NEAR_TIE = 1e-12  # a relative difference
_RANDOM_TRIALS = 3
_SHAPE_FACTOR = 4  # a shape is tried from so many times less than its value to so many times more
_SHAPE_STEP = 1 / 8
_MOST_POLES = 6
_SHARES_BESIDE_A_POLE = (1e-12, 1e-5)


class Trial(NamedTuple):
    """Values, and the model at or next to them. With `is_afresh`, its own solution is the reference."""

    parameters: Values
    pinned: Study
    is_afresh: bool


def trial_values(
    study: Study, names: Sequence[str], signs: Sequence[Sign], shapes: Collection[str] = ()
) -> Iterator[Values]:
    """The file's values, and then hard ones as far as they keep the model valid and the `signs` true."""
    random = Random(0)
    usual = _usual_values(study, names, random)
    short = {name: _short(value) if name in shapes else value for name, value in usual.items()}
    if short != usual and pinned_study(study, short, signs):
        usual = short
    yield usual
    if not names:
        return
    for hard in hard_values(usual, random):
        values = {name: _as_shape(hard[name], usual[name]) if name in shapes else hard[name] for name in hard}
        if pinned_study(study, values, signs):
            yield values
        else:
            yield _valid_part(study, usual, values, signs)


def shapes_in(value: Expr) -> set[str]:
    """The parameters that act as exponents, as a Weibull shape and both of a lognormal law do.

    >>> from symrel.algebra.expr.graph import Sym, T
    >>> shapes_in((T / Sym("eta")) ** Sym("k"))
    {'k'}
    """
    exponents: list[Expr] = []
    for node in postorder([with_transforms_as_integrals(value)]):
        if isinstance(node, Pow):
            exponents.append(node.exponent)
        elif is_call(node, "Gamma", "upper_gamma"):
            exponents.append(node.args[0])
        elif is_call(node, "exp", "erf", "erfc") and any(is_call(part, "log") for part in postorder([node])):
            exponents.append(node)
    outside_logarithms = postorder(exponents, lambda node: () if is_call(node, "log") else node.args)
    return {node.name for node in outside_logarithms if isinstance(node, Sym)}


def shapes_of_laws(study: Study) -> set[str]:
    """A measure may not show them as exponents, as the mean of a Pareto law does not."""
    shapes: set[str] = set()
    for name in study.document.clocks:
        with suppress(InputError, LimitError, UnsupportedError):
            shapes |= shapes_in(study.constants.clock(name).law.survival(T))
    return shapes


def _as_shape(hard: float, usual: float) -> float:
    """The orders of magnitude of a rate, shrunk to a range about the usual value."""
    if hard <= 0:
        return usual
    place = (math.log10(hard) - _SMALLEST_ORDER) / (_LARGEST_ORDER - _SMALLEST_ORDER)
    return _short(usual * _SHAPE_FACTOR ** (2 * place - 1))


def _short(shape: float) -> float:
    """A fraction close to it with a small denominator, since exact algebra with other exponents is slow.

    >>> _short(1.3), _short(0.01), _short(1000.0)
    (1.25, 0.01171875, 1000.0)
    """
    _, exponent = math.frexp(shape)
    unit = min(_SHAPE_STEP, 2.0 ** (exponent - 2))
    return round(shape / unit) * unit


def beside_poles(study: Study, value: Expr, usual: Values, signs: Sequence[Sign]) -> Iterator[Trial]:
    """The zeros of the divisors in the parameters where the model is valid, and points close to them."""
    powers = [node for node in postorder([value]) if isinstance(node, Pow) and split_sign(node.exponent)[0]]
    divisors = filter(None, (as_divisor(Pow(power.base, MINUS_ONE)) for power in powers))
    poles = [
        pole
        for pole in dict.fromkeys(divisor.pole for divisor in divisors)
        if set(symbols_of(pole.distance)) <= set(usual) and is_transcendental(value, pole)
    ]
    exact = {name: double(number) for name, number in usual.items()}
    for pole in poles[:_MOST_POLES]:
        name = pole.symbol.name
        with suppress(InputError):
            zero = float(evaluate(substitute(pole.zero, exact)))
            at_zero = pinned_study(study, {**usual, name: zero}, signs)
            if at_zero is None:
                continue
            yield Trial({**usual, name: zero}, at_zero, is_afresh=True)
            for share in _SHARES_BESIDE_A_POLE:  # of the way to the usual value
                beside = zero + share * (usual[name] - zero or zero or 1)
                yield Trial({**usual, name: beside}, at_zero, is_afresh=False)


def _usual_values(study: Study, names: Sequence[str], random: Random) -> Values:
    """A parameter without a value gets one that can be a rate or a probability."""
    values = {}
    for name in names:
        value = study.constants.at_values.parameter(name)
        values[name] = random.uniform(0.1, 0.9) if has_variables(value) else float(evaluate(value))
    return values


def hard_values(usual: Values, random: Random) -> list[Values]:
    """Rates far apart make a chain stiff. Equal or nearly equal ones make its poles meet, and terms cancel.

    The rest are random: over all orders of magnitude, and near the usual values.

    >>> hard_values({"mu": 2.0, "lambda": 0.01}, Random(0))[:3]
    [{'lambda': 1e-09, 'mu': 1000.0}, {'mu': 0.3, 'lambda': 0.3}, {'mu': 0.3, 'lambda': 0.3000000000003}]
    """
    ascending = sorted(usual, key=lambda name: abs(usual[name]))
    orders = _LARGEST_ORDER - _SMALLEST_ORDER
    steps = max(len(ascending) - 1, 1)
    far_apart = {name: 10 ** (orders * rank / steps + _SMALLEST_ORDER) for rank, name in enumerate(ascending)}
    equal = dict.fromkeys(usual, _COMMON_VALUE)
    nearly_equal = {name: _COMMON_VALUE * (1 + place * _NEAR_TIE) for place, name in enumerate(usual)}
    scattered = [
        {name: 10 ** random.uniform(_SMALLEST_ORDER, _LARGEST_ORDER) for name in usual}
        for _ in range(_RANDOM_TRIALS)
    ]
    near_usual = {name: value * random.uniform(0.5, 1.5) for name, value in usual.items()}
    return [far_apart, equal, nearly_equal, *scattered, near_usual]


def _valid_part(study: Study, usual: Values, wanted: Values, signs: Sequence[Sign]) -> Values:
    """Some parameters are probabilities or levels, so take the wanted values one by one where they fit."""
    values = usual
    for name in usual:
        changed = {**values, name: wanted[name]}
        if pinned_study(study, changed, signs):
            values = changed
    return values


def pinned_study(study: Study, values: Mapping[str, float], signs: Sequence[Sign]) -> Study | None:
    """The model at exactly these doubles; None unless it is known to be valid, with the `signs` true."""
    pins = {name: as_formula(value) for name, value in study.constants.ties.items()}
    pins.update({name: as_formula(double(value)) for name, value in values.items()})
    with suppress(InputError, LimitError, UnsupportedError):
        pinned = study.with_settings(
            pinned={**study.settings.pinned, **pins}, free=frozenset(), symbolic=False, form=Form.READABLE
        )
        _ = pinned.solver  # making it checks the values
        if pinned.constants.keeps(signs):
            return pinned
    return None
