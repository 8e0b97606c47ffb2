"""The normal form: a quotient of sums of exponentials with rational-function coefficients.

Every step is an identity, so a form that comes out as zero is a proof. The converse holds for
rational functions, exponential sums and square roots, but not for every expression: a form that
is not zero proves nothing, and only a numeric point refutes.
"""

from collections.abc import Sequence
from functools import lru_cache

from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.exact.exponential_sums import Normal, collect, with_roots_reduced
from symrel.algebra.exact.root_sums import reduced_root_sum, sum_over_roots
from symrel.algebra.exact.special_functions import (
    reduced_erfc,
    reduced_gamma,
    reduced_upper_gamma,
    reflections,
)
from symrel.algebra.expr.graph import (
    HALF,
    ROOT,
    Add,
    Call,
    Cases,
    Curve,
    Expr,
    Mul,
    Num,
    Part,
    Pow,
    RootSum,
    Transform,
    call,
    is_infinite,
)
from symrel.algebra.expr.integrals import Integral
from symrel.algebra.expr.walk import postorder, replace_all
from symrel.algebra.rational.fraction import Frac, is_real, to_fraction
from symrel.algebra.rational.partial_fractions import decay_order
from symrel.algebra.rational.powers import (
    split_logarithm,
    split_power,
    summands,
    whole_base_power,
    whole_part,
)
from symrel.algebra.rational.radicals import IMAGINARY, reduce_radicals, square_root

_ONE = Frac.of(1)


def normal_form(expr: Expr, budget: int | None = None) -> Normal:
    """The form of a finite expression. Raises `TooLarge` past `budget` terms.

    It is built from the leaves up. Circular and hyperbolic functions become exponentials. What is
    neither rational nor exponential, such as log(x), gets one spelling, and is then one more
    generator of the rational functions.

    >>> from symrel.algebra.expr.graph import T, exp
    >>> from symrel.algebra.expr.printing import plain
    >>> plain(normal_form(2 * exp(-T) * call("cosh", T)).to_expr())
    '1 + exp(-2*t)'
    """
    return _Normaliser(budget).form_of(closed_form(expr))


@lru_cache(maxsize=2048)
def split_form(expr: Expr, budget: int | None = None) -> Normal:
    """The normal form in which powers, logarithms and special functions are taken apart too.

    It knows more identities, but is further from the way in which the expression was written.

    >>> from symrel.algebra.expr.graph import Sym, T, exp
    >>> from symrel.algebra.expr.printing import plain
    >>> k = Sym("k")
    >>> plain(split_form((2 * T) ** (k + 1) / exp(k * call("log", T))).to_expr())
    '2*2^k*t'
    """
    return _Splitter(budget).form_of(closed_form(expr))


def is_zero(expr: Expr, budget: int | None = None) -> bool:
    """True is a proof. False only means that none was found.

    >>> from symrel.algebra.expr.graph import T
    >>> is_zero(call("sin", T) ** 2 + call("cos", T) ** 2 - 1)
    True
    """
    if is_infinite(expr):
        return False
    terms = split_form(expr, budget).numerator
    reflected = {old: new for weight in terms.values() for old, new in reflections(weight).items()}
    if not reflected:
        return not terms
    numerator = Normal(terms).to_expr(factored=False)
    return not split_form(replace_all(numerator, reflected), budget).numerator


def _operands(node: Expr) -> Sequence[Expr]:
    """The children whose forms are needed; none if the node is a known fraction in plain symbols."""
    if node.fraction is not None and all(not atom.args for atom in node.fraction.atoms):
        return ()
    if isinstance(node, Integral):
        return ()
    return node.args[:1] if isinstance(node, Part | Cases) else node.args


def _generator(node: Expr) -> Normal:
    return Normal.of(Frac.atom(node))


class _Normaliser:
    """One handler for each kind of node, which gets the forms of the node's operands."""

    def __init__(self, budget: int | None) -> None:
        self.budget = budget

    def form_of(self, expr: Expr) -> Normal:
        forms: dict[Expr, Normal] = {}
        for node in postorder([expr], _operands):
            forms[node] = self._node(node, [forms[operand] for operand in _operands(node)])
        return forms[expr]

    def _node(self, node: Expr, operands: list[Normal]) -> Normal:
        if not operands:
            return Normal.of(to_fraction(node))
        match node:
            case Part():
                return operands[0]
            case Add():
                return self._sum(operands)
            case Mul():
                return self._product(operands)
            case Pow():
                return self._power(*operands)
            case Cases():
                return self._cases(node, *operands)
            case RootSum():
                return self._root_sum(node, *operands)
            case Call():
                return self._call(node, operands)
        return self._opaque(node, operands)

    def _sum(self, terms: list[Normal]) -> Normal:
        if all(term.denominator is None for term in terms):
            return Normal(collect(pair for term in terms for pair in term.numerator.items()))
        result = terms[0]
        for term in terms[1:]:
            result = result.plus(term, self.budget)
        return result

    def _product(self, factors: list[Normal]) -> Normal:
        result = factors[0]
        for factor in factors[1:]:
            result = result.times(factor, self.budget)
        return result

    def _power(self, base: Normal, exponent: Normal) -> Normal:
        number = None if exponent.fraction is None else exponent.fraction.rational
        if number is not None and number.q == 1:
            return base.power(int(number), self.budget)
        if number is not None and number.q == 2 and base.fraction is not None:
            return Normal.of(square_root(base.fraction)).power(int(number.p), self.budget)
        return self._general_power(base, exponent)

    def _general_power(self, base: Normal, exponent: Normal) -> Normal:
        """The whole part of the exponent comes out, so that x^(a + 1) and x*x^a agree."""
        is_polynomial = exponent.fraction is not None and exponent.fraction.den.is_constant()
        whole = whole_part(exponent.fraction) if exponent.fraction and is_polynomial else 0
        remainder = exponent.plus(Normal.of(Frac.of(-whole)), None).to_expr(factored=False)
        power = base.to_expr(factored=False) ** remainder
        form = self.form_of(power) if isinstance(power, Num) else Normal.of(to_fraction(power))
        if not whole:
            return form
        return form.times(base.power(whole, self.budget), self.budget)

    def _cases(self, node: Cases, test: Normal) -> Normal:
        sign = None if test.fraction is None else test.fraction.sign()
        if sign is None:
            return _generator(node)
        return self.form_of(node.branch(sign))

    def _root_sum(self, node: RootSum, polynomial: Normal, body: Normal) -> Normal:
        if polynomial.fraction is None:
            return self._opaque(node, [polynomial, body])
        factors = [factor for factor, _ in polynomial.fraction.numerator.factors()[1] if factor.degree(ROOT)]
        if len(factors) > 1 or polynomial.fraction.degree(ROOT) == 1:
            # Values that were put in later can split the polynomial.
            return self._sum([self.form_of(sum_over_roots(factor, node.body)) for factor in factors])
        reduced = reduced_root_sum(polynomial.fraction, body)
        return _generator(node) if reduced is None else Normal.of(reduced)

    def _call(self, node: Call, operands: list[Normal]) -> Normal:
        argument = operands[0].fraction
        if argument is not None and node.name == "Gamma" and argument.den.is_constant():
            return Normal.of(reduced_gamma(argument))
        if argument is not None and node.name in _EXPONENTIAL_FUNCTIONS:
            return _as_exponentials(node.name, argument)
        return self._opaque(node, operands)

    def _opaque(self, node: Expr, operands: list[Normal]) -> Normal:
        """A generator, with one spelling of its arguments."""
        canonical = node.rebuild([operand.to_expr(factored=False) for operand in operands])
        if isinstance(canonical, Call) and canonical.name in ("min", "max"):
            in_order = sorted(canonical.args, key=lambda arg: decay_order(to_fraction(arg)))
            canonical = Call(canonical.name, *in_order)
        has_folded = type(canonical) is not type(node) and not isinstance(canonical, Transform)
        return self.form_of(canonical) if has_folded else _generator(canonical)


class _Splitter(_Normaliser):
    """With the laws of powers and logarithms, wherever a base is known to be positive."""

    def _node(self, node: Expr, operands: list[Normal]) -> Normal:
        if isinstance(node, Curve) and node.kind == "cdf":
            return self.form_of(1 - Curve(node.name, "survival", node.at))
        return super()._node(node, operands)

    def _power(self, base: Normal, exponent: Normal) -> Normal:
        power = exponent.fraction
        if power is not None and not base.numerator and power.sign() == 1:
            return base
        if power is None or not base.numerator or (power.rational is not None and power.rational.q == 1):
            return super()._power(base, exponent)
        if (term := _real_term(base)) is not None:
            growth, coefficient = term
            return Normal.of(split_power(coefficient, power)).times(self._exp(growth * power), None)
        whole = whole_part(power)
        remainder = whole_base_power(to_fraction(base.to_expr(factored=False)), power - whole)
        return Normal.of(remainder).times(base.power(whole, self.budget), self.budget)

    def _call(self, node: Call, operands: list[Normal]) -> Normal:
        argument = operands[0].fraction
        if node.name == "log" and (term := _real_term(operands[0])) is not None:
            growth, coefficient = term
            return Normal.of(growth + split_logarithm(coefficient))
        if node.name == "erf":
            return self.form_of(1 - call("erfc", *node.args))
        if argument is None:
            return super()._call(node, operands)
        match node.name:
            case "exp":
                return self._exp(argument)
            case "Gamma":
                return Normal.of(reduced_gamma(argument))
            case "erfc":
                return Normal.of(reduced_erfc(argument))
            case "upper_gamma" if (lowered := reduced_upper_gamma(argument, node.args[1])) is not None:
                return self.form_of(lowered)
        return super()._call(node, operands)

    def _exp(self, argument: Frac) -> Normal:
        """A term c log(b) of the argument becomes the factor b^c."""
        logarithms = [atom for atom in argument.atoms if isinstance(atom, Call) and atom.name == "log"]
        factor = _ONE
        for monomial, multiple in summands(argument).items() if logarithms else ():
            present = [atom for atom in logarithms if atom in monomial.atoms]
            if len(present) != 1:
                continue
            [logarithm] = present
            power = monomial * multiple / Frac.atom(logarithm)
            if logarithm not in power.atoms and IMAGINARY not in power.atoms:
                factor *= whole_base_power(to_fraction(logarithm.args[0]), power)
                argument -= monomial * multiple
        return Normal.of(factor, with_roots_reduced(argument))


def _real_term(form: Normal) -> tuple[Frac, Frac] | None:
    """The x and c of a form c exp(x) with a real x."""
    if form.denominator is not None or len(form.numerator) != 1:
        return None
    [(exponent, coefficient)] = form.numerator.items()
    return (exponent, coefficient) if all(map(is_real, exponent.atoms)) else None


_EXPONENTIAL_FUNCTIONS = ("exp", "cosh", "sinh", "cos", "sin")


def _as_exponentials(name: str, x: Frac) -> Normal:
    """One of `_EXPONENTIAL_FUNCTIONS` at x, by its definition or by Euler's formula."""
    i = Frac.atom(IMAGINARY)
    half = Frac.of(HALF.value)
    match name:
        case "exp":
            terms = [(x, _ONE)]
        case "cosh":
            terms = [(x, half), (-x, half)]
        case "sinh":
            terms = [(x, half), (-x, -half)]
        case "cos":
            terms = [(i * x, half), (-i * x, half)]
        case "sin":
            terms = [(i * x, -i * half), (-i * x, i * half)]
    return Normal(collect((reduce_radicals(exponent), coefficient) for exponent, coefficient in terms))
