"""The places in a typed formula at which an edit can be made."""

from collections.abc import Iterator
from typing import NamedTuple

from symrel.algebra.expr.graph import MINUS_ONE, Add, Expr, Mul, Pow
from symrel.algebra.expr.printing import plain
from symrel.models.scopes import bound_variable

LONGEST_QUOTATION = 90  # characters

Path = tuple[int, ...]  # from the root, the position of each argument that leads to a node


class Edit(NamedTuple):
    description: str  # an instruction, such as "remove the factor 2 from ..."
    formula: Expr  # the whole of it, once edited


class Place(NamedTuple):
    """One occurrence of a `node` in a `formula`. The whole formula has no `parent`."""

    formula: Expr
    path: Path
    node: Expr
    parent: Expr | None

    def replaced_by(self, new: Expr) -> Expr:
        """The formula with `new` here, and all else as it was typed."""
        return _replaced(self.formula, self.path, new)

    def removed(self) -> Expr:
        """The formula without this term or factor."""
        assert self.parent is not None
        position = self.path[-1]
        others = (*self.parent.args[:position], *self.parent.args[position + 1 :])
        rest = others[0] if len(others) == 1 else self.parent.intern(self.parent.data, others)
        return _replaced(self.formula, self.path[:-1], rest)


def _replaced(expr: Expr, path: Path, new: Expr) -> Expr:
    if not path:
        return new
    args = list(expr.args)
    args[path[0]] = _replaced(args[path[0]], path[1:], new)
    return expr.intern(expr.data, tuple(args))


def places_in(formula: Expr) -> Iterator[Place]:
    """From the whole to its parts, and from left to right.

    >>> from symrel.algebra.expr.graph import Ref
    >>> whole, *parts = places_in(Add(Ref("a"), Mul(Ref("b"), Ref("c"))))
    >>> {plain(place.node): plain(place.removed()) for place in parts}
    {'a': 'b*c', 'b*c': 'a', 'b': 'a + c', 'c': 'a + b'}
    """
    return _places_from(Place(formula, (), formula, None))


def _places_from(place: Place) -> Iterator[Place]:
    yield place
    for position, arg in enumerate(place.node.args):
        # The exponent that makes a division was never typed, and the x of dx is no value.
        is_variable = position == len(place.node.args) - 3 and bound_variable(place.node)
        if not (isinstance(place.node, Pow) and arg is MINUS_ONE) and not is_variable:
            yield from _places_from(Place(place.formula, (*place.path, position), arg, place.node))


def quoted(expr: Expr, noun: str | None = None) -> str:
    """The whole of a short expression, and the beginning of a long one. A `noun` says what it is.

    >>> from symrel.algebra.expr.graph import Ref
    >>> long = Mul(Add(*(Ref(f"rate_{i}") for i in range(20))), Ref("b"))
    >>> quoted(Ref("b"), "term"), quoted(long, "term"), quoted(long)
    ('the term `b`', 'the term that starts with `rate_0`', 'the product that starts with `rate_0`')
    """
    start = expr
    while len(plain(start)) > LONGEST_QUOTATION and isinstance(start, Add | Mul):
        start = next(arg for arg in start.args if arg is not MINUS_ONE)
    text = f"`{plain(start)}`"
    if start is expr:
        return f"the {noun} {text}" if noun else text
    return f"the {noun or ('sum' if isinstance(expr, Add) else 'product')} that starts with {text}"
