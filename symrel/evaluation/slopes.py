"""Derivatives in time under an integral. Taken point by point, they would lose the jumps at fixed times."""

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.walk import postorder
from symrel.models.document import Document


def function_with_slope(document: Document, factor: Expr, variable: str) -> Expr | None:
    """The F(x) of a factor that is F'(x) or diff(F(x), x), or is defined as a measure with a prime."""
    x = Ref(variable)
    if not isinstance(factor, Ref):
        return None
    if factor.name == "diff" and "diff" not in document.vocabulary.names:
        return factor.args[0] if factor.args[1:] == (x,) else None
    if factor.args != (x,) or factor.name in document.clocks:
        return None
    if factor.primes == 1:
        return Ref(factor.name, [x], factor.selector, level=factor.level)
    definition = document.definitions.get(factor.name)
    if factor.primes or definition is None or definition.arguments in ((), ("s",)):
        return None
    body = definition.body.expr
    if isinstance(body, Ref) and body.name in document.known_measures and not body.level:
        is_slope = body.primes == 1 and body.args == tuple(map(Ref, definition.arguments))
        return Ref(body.name, [x], body.selector) if is_slope else None
    return None


def has_slope_in_time(document: Document, expr: Expr) -> bool:
    """Anywhere in it, or in its definitions."""
    used = document.names_behind(expr) & document.definitions.keys()
    nodes = postorder([expr, *(document.definitions[name].body.expr for name in used)])
    for ref in (node for node in nodes if isinstance(node, Ref)):
        in_time = ref.name == "diff" and not {*ref.args[1:]} <= {*map(Ref, document.parameters)}
        if in_time or (ref.primes and ref.name not in document.clocks):
            return True
    return False
