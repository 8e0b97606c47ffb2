"""The variable of an integral is a name of its own, which holds in the integrand and nowhere else."""

from collections.abc import Container, Iterable, Iterator

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.walk import postorder
from symrel.models.names import INTEGRALS, OPERATORS


def bound_variable(node: Expr, declared: Container[str] = ()) -> str | None:
    """The variable, if this is an integral as read. A model that has `declared` that name means its own."""
    if not isinstance(node, Ref) or node.name not in INTEGRALS or node.name in declared:
        return None
    if len(node.args) != OPERATORS[node.name][0]:
        return None
    variable = node.args[-3]
    return variable.name if isinstance(variable, Ref) and variable is Ref(variable.name) else None


def scoped_refs(
    exprs: Iterable[Expr], declared: Container[str] = (), bound: frozenset[str] = frozenset()
) -> Iterator[tuple[Ref, frozenset[str]]]:
    """Each name as it is used, with the variables of the integrals round it.

    >>> x, t = Ref("x"), Ref("t")
    >>> [(ref.name, *bound) for ref, bound in scoped_refs([Ref("integral", [x * t, x, t, x])])]
    [('t',), ('x',), ('x', 'x'), ('t', 'x'), ('integral',)]
    """

    def in_same_scope(node: Expr) -> tuple[Expr, ...]:
        return node.args[-2:] if bound_variable(node, declared) else node.args

    for node in postorder(exprs, in_same_scope):
        if not isinstance(node, Ref):
            continue
        if variable := bound_variable(node, declared):
            yield from scoped_refs(node.args[:-3], declared, bound | {variable})
        yield node, bound


def free_names(exprs: Iterable[Expr], declared: Container[str] = ()) -> set[str]:
    """The names that are used otherwise than as the variable of an integral."""
    exprs = list(exprs)
    names = {node.name for node in postorder(exprs) if isinstance(node, Ref)}
    if names.isdisjoint(INTEGRALS):
        return names
    return {ref.name for ref, bound in scoped_refs(exprs, declared) if ref.name not in bound}
