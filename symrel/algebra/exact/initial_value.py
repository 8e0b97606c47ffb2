"""The value just after time 0 of a function that is known by its Laplace transform."""

from symrel.algebra.exact.normal_form import is_zero, normal_form
from symrel.algebra.expr.calculus import derivative
from symrel.algebra.expr.functions import is_transform
from symrel.algebra.expr.graph import FREQUENCY, HALF, PI, ZERO, Call, Expr, Pow, Sym, Transform, exp, sqrt
from symrel.algebra.expr.integrals import Integral, fresh_variable
from symrel.algebra.expr.walk import mentions, postorder, rewrite
from symrel.algebra.rational.fraction import Frac, is_rational_in, to_fraction
from symrel.errors import UnsupportedError

_NO_VALUE = "symrel cannot tell how this measure starts at t = 0 under these laws"


def initial_value(transform: Expr) -> Expr:
    """f(0+), from the transform F of f, written in `FREQUENCY`.

    By the initial value theorem this is the limit of s F(s) as s grows, once the impulses at
    time 0 are taken out. The transform of a distribution vanishes in that limit, but at a speed
    that is not known, so it can be dropped only where no power of s makes up for it.

    Here f(t) is 3 exp(-t), and an impulse at 0:

    >>> from symrel.algebra.expr.printing import plain
    >>> plain(initial_value(3 / (FREQUENCY + 1) + 1))
    '3'
    """
    marked, markers = _with_vanishing_parts_marked(FREQUENCY * transform)
    whole = to_fraction(normal_form(marked).to_expr(factored=False))
    lasting = whole
    for marker in markers:
        lasting = lasting.at(marker, Frac.of(0))
    if _degree_at_infinity(whole - lasting) > 0:
        raise UnsupportedError(_NO_VALUE)
    if any(mentions(atom, FREQUENCY) for atom in whole.atoms if atom is not FREQUENCY):
        raise UnsupportedError(_NO_VALUE)
    return _constant_term_at_infinity(lasting)


def _with_vanishing_parts_marked(expr: Expr) -> tuple[Expr, list[Sym]]:
    """With 0 for each delay and a new symbol for whatever else vanishes as s grows; and those symbols."""
    markers: dict[Expr, Sym] = {}

    def marker_for(node: Expr) -> Sym:
        return markers.setdefault(node, Sym(f"vanishing {len(markers)}"))

    def without_tails(node: Expr) -> Expr:
        """These hold what would be refused by itself, so they go first."""
        if not mentions(node, FREQUENCY):
            return node
        if isinstance(node, Integral) and _is_transform_of_density(node):
            return marker_for(node)
        if _is_decay_by_root(node):
            return ZERO
        if isinstance(node, Call) and node.name == "erfc" and _rises_linearly(z := node.args[0]):
            return exp(-(z**2)) / (sqrt(PI) * z) * (1 + marker_for(node))
        return node

    def marked(node: Expr) -> Expr:
        if not isinstance(node, Call | Pow | Transform) or is_rational_in(node, FREQUENCY):
            return node
        if _is_delay(node):
            return ZERO  # it vanishes faster than any power of s grows
        if _vanishes_at_infinity(node):
            return marker_for(node)
        raise UnsupportedError(_NO_VALUE)

    plainer = rewrite(expr, without_tails)
    if plainer is not expr:
        plainer = normal_form(plainer).to_expr(factored=False)  # in which exp(z^2) exp(-z^2) is 1
    return rewrite(plainer, marked), list(markers.values())


def _rises_linearly(expr: Expr) -> bool:
    slope = to_fraction(derivative(expr, FREQUENCY))
    return slope.sign() == 1 and not mentions(slope.to_expr(), FREQUENCY)


def _is_transform_of_density(node: Integral) -> bool:
    """Whether it is the integral of f(x) e^(-s x) over positive x, for an f without s or an impulse."""
    time = fresh_variable()
    body = node.body_at(time)
    if mentions(node.low + node.high, FREQUENCY) or to_fraction(node.low).sign() not in (0, 1):
        return False
    has_impulse = any(isinstance(part, Call) and part.name == "impulse" for part in postorder([body]))
    return not has_impulse and is_zero(derivative(body, FREQUENCY) + time * body)


def _is_decay_by_root(node: Expr) -> bool:
    """Whether it is like exp(-c sqrt(s)), which vanishes faster than any power of s grows."""
    if not isinstance(node, Call) or node.name != "exp":
        return False
    exponent = to_fraction(node.args[0])
    moving = [atom for atom in exponent.atoms if mentions(atom, FREQUENCY)]
    match moving:
        case [Pow() as root] if root.exponent is HALF and _rises_linearly(root.base):
            slope = exponent.derivative(root)
            return root not in slope.atoms and slope.sign() == -1
    return False


def _is_delay(node: Expr) -> bool:
    """Whether it is a factor like exp(-d s), with d positive."""
    if not isinstance(node, Call) or node.name != "exp":
        return False
    return to_fraction(node.args[0]).derivative(FREQUENCY).sign() == -1


def _vanishes_at_infinity(node: Expr) -> bool:
    """Whether it is the transform of a distribution, or a positive power like (a/(s + a))^k."""
    if isinstance(node, Pow):
        has_positive_exponent = to_fraction(node.exponent).sign() == 1
        return has_positive_exponent and _degree_at_infinity(to_fraction(node.base)) < 0
    return isinstance(node, Transform) or is_transform(node)


def _degree_at_infinity(value: Frac) -> int:
    """The n for which a rational function grows like s^n."""
    return value.degree(FREQUENCY) - value.denominator.degree(FREQUENCY)


def _constant_term_at_infinity(value: Frac) -> Expr:
    """By long division. The positive powers of s that come off first are the impulses."""
    while value:
        degree = _degree_at_infinity(value)
        if degree < 0:
            break
        leading = value.numerator.coefficients(FREQUENCY)[-1] / value.denominator.coefficients(FREQUENCY)[-1]
        if degree == 0:
            return leading.to_expr()
        value -= leading * Frac.atom(FREQUENCY) ** degree
    return ZERO
