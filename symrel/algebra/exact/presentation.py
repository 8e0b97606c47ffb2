"""Choosing the form in which a result is shown. Every form has the same value."""

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace

from symrel.algebra.exact.closed_forms import closed_form
from symrel.algebra.exact.delays import with_delays_written_out
from symrel.algebra.exact.normal_form import normal_form, split_form
from symrel.algebra.exact.spelling import has_spellings, readable
from symrel.algebra.expr.graph import (
    ONE,
    ROOT,
    SCRATCH,
    UNDEFINED,
    Add,
    Cases,
    Expr,
    Inverse,
    Mul,
    Name,
    Num,
    Part,
    Pow,
    RootSum,
    factors_of,
    is_infinite,
    mul,
    terms_of,
    total,
)
from symrel.algebra.expr.printing import identifier, plain, split_quotient, split_sign
from symrel.algebra.expr.walk import contains, mentions, postorder, printed_size, rewrite, without_parts
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.fraction import to_fraction
from symrel.errors import UndefinedError

# Sizes, in names and numbers.
SHORT = 45  # fits on a line or two
LONG = 4 * SHORT  # too long for a line, with no need to print it and see
TOO_LONG_TO_TIDY = 3000
TOO_SHORT_TO_NAME = 12  # for a scratch part that is used once

# Lengths, in characters.
LONG_TEXT = 160  # a longer quotient is shown as N/D
LONG_POLYNOMIAL = 40  # in a long sum over roots, this gets a name

TIDYING_BUDGET = 400  # terms; a larger expansion is unlikely to end up shorter
SPLITTING_BUDGET = 5000


def expanded(expr: Expr, budget: int | None = None) -> Expr:
    """One reduced expression with no named part. Raises `TooLarge` past `budget` terms.

    >>> from symrel.algebra.expr.graph import Sym
    >>> a, b = Sym("a"), Sym("b")
    >>> plain(expanded(1 - a / Part(Name("D"), a + b)))
    'b/(a + b)'
    """
    expr = closed_form(with_delays_written_out(expr))
    if isinstance(expr, Cases):
        return _cases(expr.test, [expanded(branch, budget) for branch in expr.branches])
    if expr is UNDEFINED:
        return expr
    expr = _without_cancelling_root_sums(expr)
    if is_infinite(expr) or contains(expr, RootSum, Inverse, Cases):
        # Reducing modulo a polynomial of high degree only makes the coefficients longer.
        return without_parts(rewrite(expr, lambda node: _with_reduced_transform(node, budget)))
    is_reduced = expr.fraction is not None and not any(atom.args for atom in expr.fraction.atoms)
    if is_reduced:
        return expr
    # The normal form seeks no common factors, so they are cancelled first.
    cancelled = to_fraction(expr, budget).to_expr(factored=False)
    form = normal_form(cancelled, budget)
    if not has_spellings(expr):
        return form.to_expr()
    candidates = [readable(form, [expr])]
    with suppress(TooLarge):
        candidates.append(readable(split_form(cancelled, budget or SPLITTING_BUDGET), [expr]))
    return min(candidates, key=printed_size)


def _cases(test: Expr, branches: list[Expr]) -> Expr:
    return branches[0] if len(set(branches)) == 1 else Cases(test, *branches)


def _without_cancelling_root_sums(expr: Expr) -> Expr:
    """Sums over the roots of one polynomial may cancel, which only their standard basis shows."""
    polynomials = Counter(node.polynomial for node in postorder([expr]) if isinstance(node, RootSum))
    if not polynomials or min(polynomials.values()) < 2 or printed_size(expr) > LONG or is_infinite(expr):
        return expr
    with suppress(TooLarge, UndefinedError):
        reduced = normal_form(expr, TIDYING_BUDGET).to_expr()
        if not contains(reduced, RootSum):
            return reduced
    return expr


def _with_reduced_transform(node: Expr, budget: int | None) -> Expr:
    if not isinstance(node, Inverse):
        return node
    reduced = to_fraction(node.transform, budget).to_expr()
    return node.rebuild([reduced, node.time, *node.spreads])


def tidy(expr: Expr) -> Expr:
    """The expanded form if it is short, or no longer than the form as derived.

    >>> from symrel.algebra.expr.graph import Sym
    >>> a, b = Sym("a"), Sym("b")
    >>> plain(tidy((a + b) ** 2 - a**2 - 2 * a * b)), plain(tidy((a + b) ** 5 + 1 / a))
    ('b^2', '(a + b)^5 + 1/a')
    """
    expr = closed_form(with_delays_written_out(expr))
    if isinstance(expr, Cases):
        return _cases(expr.test, [tidy(branch) for branch in expr.branches])
    expr = _without_cancelling_root_sums(expr)
    size = printed_size(expr)
    if expr is UNDEFINED or contains(expr, RootSum, Inverse) or size > TOO_LONG_TO_TIDY:
        return expr
    try:
        candidate = expanded(expr, TIDYING_BUDGET)
    except TooLarge:
        return expr
    # A short formula reads better in one piece, even if named parts make it shorter still.
    allowed_size = max(size, SHORT) if contains(expr, Part) else size
    return candidate if printed_size(candidate) <= allowed_size else expr


def with_long_parts_named(expr: Expr) -> Expr:
    """A long quotient as N/D, and the long polynomials of sums over roots as P(r), N(r) and D(r)."""
    if contains(expr, RootSum):
        expr = rewrite(expr, _with_polynomials_named)
    is_negative, magnitude = split_sign(expr)
    above, below = split_quotient(magnitude)
    if not isinstance(expr, Mul) or all(isinstance(factor, Num | Part) for factor in below):
        return expr
    if printed_size(expr, with_parts=False) < LONG and len(plain(expr)) <= LONG_TEXT:
        return expr
    numerator = mul(-1 if is_negative else 1, *above)
    if numerator.args:
        numerator = Part(Name("N"), numerator)
    return numerator / Part(Name("D"), mul(*below))


def _with_polynomials_named(node: Expr) -> Expr:
    if not isinstance(node, RootSum) or len(plain(node)) <= LONG_TEXT:
        return node
    terms = [mul(*map(_named_if_long_polynomial, factors_of(term))) for term in terms_of(node.body)]
    return RootSum(Part(Name("P"), node.polynomial, ROOT), total(terms))


def _named_if_long_polynomial(factor: Expr) -> Expr:
    base, exponent = factor.args if isinstance(factor, Pow) else (factor, ONE)
    if not isinstance(base, Add) or not mentions(base, ROOT) or len(plain(base)) < LONG_POLYNOMIAL:
        return factor
    divides = isinstance(exponent, Num) and exponent.value < 0
    return Part(Name("D" if divides else "N"), base, ROOT) ** exponent


def with_unique_names(
    exprs: Sequence[Expr], taken: Collection[str], by_arguments: bool = False
) -> list[Expr]:
    """Give each part its own name, unlike any in `taken`, and write out short scratch parts used once.

    With `by_arguments`, A(s) and A(0) count as different names.

    >>> from symrel.algebra.expr.graph import Sym
    >>> a, b = Sym("a"), Sym("b")
    >>> [quotient] = with_unique_names([Part(Name("D"), a + b) / Part(Name("D"), a - b)], taken=[])
    >>> plain(quotient)
    'D/D_2'
    """
    nodes = list(postorder(exprs))
    uses = Counter(arg for node in nodes for arg in node.args)
    uses.update(exprs)
    names = _Names(taken)
    renamed: dict[Expr, Expr] = {}
    sizes: dict[Expr, int] = {}
    for node in nodes:
        args = tuple(renamed[arg] for arg in node.args)
        sizes[node] = sum(sizes[arg] for arg in node.args) or 1
        if not isinstance(node, Part):
            renamed[node] = node if args == node.args else node.rebuild(args)
        elif _is_scratch(node.name) and uses[node] == 1 and sizes[node] <= TOO_SHORT_TO_NAME:
            renamed[node] = args[0]
        else:
            shown = args[1:] if by_arguments else ()
            renamed[node] = Part(names.claim(node.name, shown), *args)
            sizes[node] = 1
    return [renamed[expr] for expr in exprs]


def _is_scratch(name: Name) -> bool:
    """The derivative of a scratch part is one too."""
    return replace(name, primes=0) == SCRATCH


class _Names:
    """Hands out each name once."""

    def __init__(self, taken: Collection[str]) -> None:
        self._taken = taken
        self._claimed: set[tuple[str, tuple[Expr, ...]]] = set()
        self._alternatives_tried: Counter[Name] = Counter()

    def claim(self, wanted: Name, arguments: tuple[Expr, ...]) -> Name:
        """The wanted name if it is free, or else the next one like it. Scratch parts are always numbered."""
        stem = SCRATCH if _is_scratch(wanted) else wanted
        name = stem
        while name == SCRATCH or not self._is_free(identifier(name), arguments):
            name = self._next_alternative(stem)
        self._claimed.add((identifier(name), arguments))
        return name

    def _is_free(self, text: str, arguments: tuple[Expr, ...]) -> bool:
        return text not in self._taken and (text, arguments) not in self._claimed

    def _next_alternative(self, stem: Name) -> Name:
        self._alternatives_tried[stem] += 1
        count = self._alternatives_tried[stem]
        if stem == SCRATCH:
            return replace(stem, sub=(str(count),))
        starts_a_series = not stem.sub or (stem.base in ("N", "D") and stem.sub == ("1",))
        if starts_a_series:
            return replace(stem, sub=(str(count + 1),))
        # Any other subscript means something, so it has to stay.
        return replace(stem, variant=count)
