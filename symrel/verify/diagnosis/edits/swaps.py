"""Edits that undo a mix-up of a distribution function with its complement, or of two clocks in a race."""

from collections.abc import Collection, Iterator
from itertools import combinations

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import postorder
from symrel.models.names import CURVES
from symrel.models.scopes import bound_variable
from symrel.verify.diagnosis.edits.places import Edit, Place, quoted

_COMPLEMENTS = {"cdf": "survival", "survival": "cdf"}


def swaps(place: Place, clocks: Collection[str]) -> Iterator[Edit]:
    """In one curve, throughout one integral, or throughout the formula."""
    node = place.node
    curves = [each for each in postorder([node]) if isinstance(each, Ref) and _is_curve(each, clocks)]
    if isinstance(node, Ref) and node in curves:
        other_kinds = [{node.name: kind} for kind in CURVES if kind != node.name]
        other_clocks = [{each.name: clock} for each in _clocks_in(node, clocks)[:1] for clock in clocks]
        for names in (*other_kinds, *other_clocks):
            if (edited := _renamed(node, names)) is not node:
                yield Edit(f"write {quoted(edited)} for {quoted(node)}", place.replaced_by(edited))
    elif len(curves) > 1 and (place.parent is None or bound_variable(node)):
        where = "" if place.parent is None else f" in {quoted(node)}"
        if sum(curve.name in _COMPLEMENTS for curve in curves) > 1:
            yield Edit(f"swap `cdf` and `survival`{where}", place.replaced_by(_renamed(node, _COMPLEMENTS)))
        for first, second in combinations((each.name for each in _clocks_in(node, clocks)), 2):
            edited = _renamed(node, {first: second, second: first})
            yield Edit(f"swap the clocks `{first}` and `{second}`{where}", place.replaced_by(edited))


def _is_curve(ref: Ref, clocks: Collection[str]) -> bool:
    return ref.name in CURVES and len(ref.args) == 2 and plain(ref.args[0]) in clocks


def _clocks_in(expr: Expr, clocks: Collection[str]) -> list[Ref]:
    return [
        node for node in postorder([expr]) if isinstance(node, Ref) and node.name in clocks and not node.args
    ]


def _renamed(expr: Expr, names: dict[str, str]) -> Expr:
    """All at once, and with nothing folded."""
    args = tuple(_renamed(arg, names) for arg in expr.args)
    if isinstance(expr, Ref) and expr.name in names:
        return Ref(names[expr.name], args, primes=expr.primes)
    return expr.intern(expr.data, args)
