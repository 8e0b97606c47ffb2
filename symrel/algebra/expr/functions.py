"""The functions that a `Call` can name: their derivatives and their values in ball arithmetic."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

from flint import acb, acb_mat, arb

from symrel import limits
from symrel.algebra.expr.graph import PI, ZERO, Call, Expr, Num, call, exp, mul, sqrt
from symrel.errors import UndefinedError


@dataclass(frozen=True)
class Function:
    """What symrel knows of one function."""

    # A ball that holds its value, for balls that hold its arguments.
    value: Callable[..., acb]
    # The partial derivative in the argument at a position, or None where there is no rule.
    partial: Callable[[int, tuple[Expr, ...]], Expr | None] = lambda position, args: None
    # Only for f(k, x, *parameters), the mean of T^k e^(-x T): the density of T in sympy.
    density: Callable[..., Any] | None = None


def _unary(value: Callable[[acb], acb], derivative: Callable[[Expr], Expr]) -> Function:
    return Function(value, lambda position, args: derivative(args[0]))


def _extreme(pick: Callable[[arb, arb], arb]) -> Function:
    """A minimum or maximum. Its derivative has cases, so `calculus` has a rule of its own for it."""

    def value(*arguments: acb) -> acb:
        real_parts = [argument.real for argument in arguments]
        return acb(reduce(pick, real_parts))

    return Function(value)


def _exp_divided(*nodes: acb) -> acb:
    """The divided difference of exp at the nodes, which need not be distinct.

    By Opitz's formula it is the top right entry of the exponential of the matrix with the nodes on
    its diagonal and ones just above. See McCurdy, Ng and Parlett, "Accurate computation of divided
    differences of the exponential function", 1984.

    >>> a, b = acb(3), acb(1)
    >>> _exp_divided(a, b).overlaps((a.exp() - b.exp()) / (a - b)), _exp_divided(a, a).overlaps(a.exp())
    (True, True)
    """
    size = len(nodes)
    matrix = acb_mat(size, size)
    for i, node in enumerate(nodes):
        matrix[i, i] = node
    for i in range(size - 1):
        matrix[i, i + 1] = 1
    return matrix.exp()[0, size - 1]


def _exp_divided_partial(position: int, nodes: tuple[Expr, ...]) -> Expr:
    """Differentiating a divided difference in a node repeats that node."""
    return call("exp_divided", *nodes, nodes[position])


def _erfc(x: acb) -> acb:
    """Far out, Arb's erfc gives only a bound, while its incomplete gamma function keeps its digits."""
    value = x.erfc()
    if value.contains(0) and x.real > 1:
        return (x * x).gamma_upper(0.5) / arb.pi().sqrt()
    return value


def _upper_gamma_partial(position: int, args: tuple[Expr, ...]) -> Expr | None:
    shape, x = args
    return -(x ** (shape - 1)) * exp(-x) if position == 1 else None


def _impulse(x: acb) -> acb:
    """Dirac's delta, which is the density of a fixed time. Only an integral gives it a value at 0."""
    if x.contains(0):
        raise UndefinedError("a fixed time has no density at that time")
    return acb(0)


def binomial(n: Expr, k: Expr) -> Expr:
    """The binomial coefficient: a polynomial in n if k, or n - k, is a whole number.

    >>> from symrel.algebra.expr.graph import Sym
    >>> n = Sym("n")
    >>> binomial(n, Num(2)) is n * (n - 1) / 2
    True
    """
    for lower in (k, n - k):
        count = lower.integer if isinstance(lower, Num) else None
        if count is None or count > limits.EXPONENT:
            continue
        if count < 0:
            return ZERO
        return mul(*((n - j) / (j + 1) for j in range(count)))
    return call("Gamma", n + 1) / call("Gamma", k + 1) / call("Gamma", n - k + 1)


FUNCTIONS = {
    "exp": _unary(acb.exp, exp),
    "log": _unary(acb.log, lambda x: 1 / x),
    "sin": _unary(acb.sin, lambda x: call("cos", x)),
    "cos": _unary(acb.cos, lambda x: -call("sin", x)),
    "sinh": _unary(acb.sinh, lambda x: call("cosh", x)),
    "cosh": _unary(acb.cosh, lambda x: call("sinh", x)),
    "min": _extreme(arb.min),
    "max": _extreme(arb.max),
    "Gamma": _unary(acb.gamma, lambda x: call("Gamma", x) * call("digamma", x)),
    "digamma": Function(acb.digamma),
    "pi": Function(acb.pi),
    "erf": _unary(acb.erf, lambda x: 2 / sqrt(PI) * exp(-(x**2))),
    "erfc": _unary(_erfc, lambda x: -2 / sqrt(PI) * exp(-(x**2))),
    # upper_gamma(a, x) is the integral of u^(a - 1) e^-u from x on.
    "upper_gamma": Function(lambda shape, x: x.gamma_upper(shape), _upper_gamma_partial),
    "impulse": Function(_impulse),
    # Numeric forms use log(1 + x), (e^x - 1)/x, and the divided difference of exp at any nodes.
    "log1p": _unary(acb.log1p, lambda x: 1 / (1 + x)),
    "exprel": _unary(lambda x: x.hypgeom_1f1(1, 2), lambda x: call("exp_divided", x, x, 0)),
    "exp_divided": Function(_exp_divided, _exp_divided_partial),
}


def define(name: str, function: Function) -> None:
    """Add a function that belongs to a layer above, as the transform of a law does."""
    FUNCTIONS[name] = function


def is_transform(node: Expr) -> bool:
    """Whether it is the transform of a particular law that has no closed form."""
    function = FUNCTIONS.get(node.name) if isinstance(node, Call) else None
    return function is not None and function.density is not None
