"""A function of one variable, compiled once into steps of ball arithmetic.

Gauss's rule has an error bound only where the integrand is analytic. So every step can be asked to
be `analytic`: it then gives a ball that is not finite if its argument meets a branch cut or a break.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from operator import add, mul

from flint import acb, arb

from symrel.algebra.expr.functions import FUNCTIONS
from symrel.algebra.expr.graph import HALF, Add, Call, Cases, Expr, Mul, Num, Pow, call
from symrel.algebra.expr.walk import postorder
from symrel.algebra.numeric.integrals.charts import with_exponentials_gathered
from symrel.errors import UnsupportedError

Known = dict[Expr, acb]  # the balls of variables
Ball = Callable[[Expr, Known], acb]
Function = Callable[[acb, bool], acb]  # of a point, and of whether it must be analytic there
Operation = Callable[[list[acb], bool], acb]  # likewise, of the values of a node's arguments

INDETERMINATE = acb(arb.nan(), arb.nan())
NARROW_BITS = 24  # a ball with more correct bits than these is a point, and not a region

# These have no branch cut, and a pole shows itself by a ball that is not finite.
_MEROMORPHIC = {"exp", "sin", "cos", "sinh", "cosh", "Gamma", "digamma", "erf", "exprel", "exp_divided"}
CHECKED_FUNCTIONS = _MEROMORPHIC | {"log", "log1p", "erfc", "upper_gamma"}


def dependents(expr: Expr, variable: Expr) -> set[Expr]:
    """The nodes in which the variable stands."""
    found = {variable}
    for node in postorder([expr]):
        if not found.isdisjoint(node.args):
            found.add(node)
    return found


def is_narrow(point: acb) -> bool:
    return point.rel_one_accuracy_bits() > NARROW_BITS


class Integrand:
    """Calling it gives a ball that holds its values on a ball of the variable.

    `constant` encloses what is free of the variable, and `inner` compiles a node that is no arithmetic
    on its arguments, such as an integral.

    >>> from symrel.algebra.expr.graph import T, sqrt
    >>> from symrel.algebra.numeric.balls import ball
    >>> root = Integrand(3 * sqrt(T), T, ball)
    >>> root(acb(4), True).contains(6), root(acb(-4), True).is_finite()
    (True, False)
    """

    def __init__(
        self,
        body: Expr,
        variable: Expr,
        constant: Callable[[Expr], acb],
        inner: Callable[[Expr], Function] | None = None,
    ) -> None:
        varying = dependents(body, variable)

        def operands(node: Expr) -> Sequence[Expr]:
            if node is variable or node not in varying:
                return ()
            if isinstance(node, Call) and node.name == "upper_gamma":
                logarithm = with_exponentials_gathered(call("log", node.args[1]), variable)
                varying.update(dependents(logarithm, variable))
                return node.args[0], logarithm
            return node.args if _is_arithmetic(node) else (variable,)

        places = {variable: 0}
        self._values = [INDETERMINATE]
        self._steps: list[tuple[int, Operation, list[int]]] = []
        for node in postorder([body], operands):
            if node is variable:
                continue
            places[node] = len(self._values)
            self._values.append(INDETERMINATE if node in varying else constant(node))
            if node in varying:
                sources = [places[operand] for operand in operands(node)]
                self._steps.append((places[node], _operation(node, inner), sources))
        self._result = places[body]

    def __call__(self, point: acb, analytic: bool = False) -> acb:
        values = self._values.copy()
        values[0] = point
        for place, operation, sources in self._steps:
            values[place] = operation([values[source] for source in sources], analytic)
        return values[self._result]


def _is_arithmetic(node: Expr) -> bool:
    return (
        node.name in CHECKED_FUNCTIONS
        if isinstance(node, Call)
        else isinstance(node, Add | Mul | Pow | Cases)
    )


def _operation(node: Expr, inner: Callable[[Expr], Function] | None) -> Operation:
    match node:
        case Add():
            return lambda terms, analytic: reduce(add, terms)
        case Mul():
            return lambda factors, analytic: reduce(mul, factors)
        case Pow() if isinstance(node.exponent, Num) and node.exponent.integer is not None:
            return partial(_whole_power, node.exponent.integer)
        case Pow() if node.exponent is HALF:
            return lambda operands, analytic: operands[0].sqrt(analytic=analytic)
        case Pow():
            return _power
        case Cases():
            return _cases
        case Call(name="upper_gamma"):
            return _upper_gamma
        case Call() if node.name in CHECKED_FUNCTIONS:
            return partial(apply_function, node.name)
        case _ if inner is not None:
            function = inner(node)
            return lambda operands, analytic: function(operands[0], analytic)
    raise UnsupportedError("symrel cannot bound the function under this integral")


def _whole_power(exponent: int, operands: list[acb], analytic: bool) -> acb:
    base = operands[0]
    if exponent < 0:
        base, exponent = 1 / base, -exponent
    if base.imag.is_zero() and exponent > 1 and not is_narrow(base):
        # Products of wide balls lose the sign, and the ends of a real interval keep it.
        low, high = base.real.lower() ** exponent, base.real.upper() ** exponent
        hull = low.union(high)
        return acb(hull.union(arb(0)) if base.contains(0) else hull)
    return base**exponent


def _power(operands: list[acb], analytic: bool) -> acb:
    base, exponent = operands
    return base.pow(exponent, analytic=analytic)


def _cases(operands: list[acb], analytic: bool) -> acb:
    test, negative, zero, positive = operands
    if test.real > 0:
        return positive
    if test.real < 0:
        return negative
    return INDETERMINATE if analytic else negative.union(zero).union(positive)


def apply_function(name: str, arguments: list[acb], analytic: bool) -> acb:
    """One of the `CHECKED_FUNCTIONS`, other than the incomplete gamma function."""
    last = arguments[-1]
    if not last.is_finite():
        return INDETERMINATE
    if name == "log":
        return last.log(analytic=analytic)
    if name == "log1p" and analytic and _meets_cut(1 + last):
        return INDETERMINATE
    if name == "erfc":
        return _erfc(last)
    return FUNCTIONS[name].value(*arguments)


def _meets_cut(z: acb) -> bool:
    return z.imag.contains(0) and not z.real > 0


def _erfc(z: acb) -> acb:
    if z.imag.is_zero():
        x = z.real
        return acb(x.erfc() if is_narrow(z) else x.lower().erfc().union(x.upper().erfc()))
    if is_narrow(z):
        return z.erfc()
    # In the right half plane |erfc z| <= |exp(-z^2)|, and erfc(-z) = 2 - erfc z.
    size = (z.imag.abs_upper() ** 2 - z.real.abs_lower() ** 2).exp()
    if z.real > 0 or z.real < 0:
        by_size = disc(size) if z.real > 0 else 2 + disc(size)
    else:
        by_size = 1 + disc(1 + size)
    if not z.rad() < 1:
        return by_size
    by_slope = z.mid().erfc() - 2 / acb.pi().sqrt() * (-z * z).exp() * (z - z.mid())
    return by_slope if by_slope.rad() < by_size.rad() else by_size


def _upper_gamma(operands: list[acb], analytic: bool) -> acb:
    """Of the shape and of log z. Arb's series cancel on a wide ball, so they get only its midpoint."""
    shape, logarithm = operands
    if not logarithm.is_finite() or not abs(logarithm.mid().imag) < 3:
        return INDETERMINATE
    if logarithm.imag.is_zero() and shape.imag.is_zero() and not is_narrow(logarithm):
        first, last = (acb(end) for end in (logarithm.real.lower(), logarithm.real.upper()))
        return _upper_gamma([shape, first], False).union(_upper_gamma([shape, last], False))
    z = logarithm.mid().exp()
    near = logarithm.union(z.mid().log())
    slope = (shape * near - near.exp()).exp()
    return z.mid().gamma_upper(shape) - slope * (logarithm - z.mid().log())


def disc(radius: arb, is_real: bool = False) -> acb:
    """A ball around 0."""
    error = arb(0, radius.abs_upper())
    return acb(error, 0 if is_real else error)
