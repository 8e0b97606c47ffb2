"""g(x) is the transform of the clock g. But papers write g(t) for its density, so there symrel asks."""

from collections.abc import Collection

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.printing import plain
from symrel.errors import DoubtError, warn
from symrel.models.document import Vocabulary
from symrel.models.scopes import free_names, scoped_refs


def density_question(call: Ref) -> str:
    """For a clock with its one argument."""
    name, point = call.name, plain(call.args[0])
    return (
        f"is {plain(call)} the density of '{name}', or its transform? Write pdf({name}, {point}),"
        f" or limit({name}(s), s, {point})"
    )


def doubt_clocks_at_times(
    expr: Expr, vocabulary: Vocabulary, local: Collection[str], in_a_claim: bool
) -> None:
    """In plain syntax. Outside claims and integrals, g(t) stays the transform, with a warning."""
    if not vocabulary.clocks:
        return
    for ref, variables in scoped_refs([expr], vocabulary.names):
        if ref.name not in vocabulary.clocks or ref.name in (*local, *variables) or len(ref.args) != 1:
            continue
        in_argument = free_names(ref.args, vocabulary.names)
        if in_argument & variables or ("t" in in_argument and in_a_claim):
            raise DoubtError(density_question(ref))
        if "t" in in_argument:
            warn(f"{density_question(ref)}; it is read as the transform", None)
