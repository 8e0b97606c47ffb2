"""The rules for using a definition: which arguments fit it, and what they may be."""

from collections.abc import Collection

from symrel.algebra.expr.graph import Add, Expr, Mul, Ref
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import postorder, rewrite
from symrel.errors import InputError, UnsupportedError
from symrel.models.document import Document
from symrel.models.names import MOVING
from symrel.models.scopes import free_names

_LINEAR_OPERATORS = ("diff", "sum_over", "from")
_S = Ref("s")


def renamed_measure(document: Document, ref: Ref, argument: Expr) -> Ref | None:
    """With `A: availability`, the measure that A(t) means, at `argument`. Such a name has all its forms."""
    definition = document.definitions[ref.name]
    if len(ref.args) != 1 or definition.arguments:
        return None
    return document.vocabulary.measure_at(definition.body.expr, argument, ref.primes)


def require_matching_arguments(document: Document, ref: Ref) -> None:
    arguments = document.definitions[ref.name].arguments
    if len(ref.args) != len(arguments) or ref.primes:
        usage = f"{ref.name}({', '.join(arguments)})" if arguments else ref.name
        raise InputError(f"'{plain(ref)}' does not match its definition, {usage}")


def require_same_domain(document: Document, name: str, argument: str, variables: Collection[str]) -> None:
    """Putting s for t in 1 - availability(t) does not give its transform, so it is refused.

    `variables` are those in what is put for the definition's `argument`, which is t or s.
    """
    other = "s" if argument == "t" else "t"
    body = document.definitions[name].body.expr
    if other in variables and not _is_sum_of_measures(document, body, argument):
        raise InputError(
            f"'{name}' is defined in {argument}, and putting {other} for {argument} does not"
            " transform it: define the other form too"
        )


def _is_sum_of_measures(document: Document, expr: Expr, variable: str) -> bool:
    """At `variable` and with constant weights, so that it reads the same in time and as a transform."""
    if isinstance(expr, Add):
        return all(_is_sum_of_measures(document, term, variable) for term in expr.args)
    if isinstance(expr, Mul) or (isinstance(expr, Ref) and expr.name in _LINEAR_OPERATORS):
        varying = [arg for arg in expr.args if variable in document.names_behind(arg)]
        return len(varying) == 1 and _is_sum_of_measures(document, varying[0], variable)
    if not isinstance(expr, Ref) or expr.args != (Ref(variable),) or expr.primes:
        return False
    definition = document.definitions.get(expr.name)
    if definition is None:
        return expr.name in document.known_measures
    if not definition.arguments:
        return True  # another name for a measure
    return _is_sum_of_measures(document, definition.body.expr, definition.arguments[0])


def require_plain_transform(document: Document, ref: Ref) -> None:
    """With a number for its argument s, a definition may mean a transform there, or that time.

    It is a transform if it is a weighted sum of measures at s itself, as `L(s): reliability(s)` is.
    Anything else, such as reliability(x + s)/reliability(s), has two readings.
    """
    definition = document.definitions[ref.name]
    if _is_linear_in_transforms(document, definition.body.expr):
        return
    position = definition.arguments.index("s")
    in_s = Ref(ref.name, [*ref.args[:position], _S, *ref.args[position + 1 :]])
    raise UnsupportedError(
        f"in '{ref.name}', s may be a time or the variable of a transform: for a time, give the argument"
        f" another name; for the transform, write limit({plain(in_s)}, s, {plain(ref.args[position])})"
    )


def require_plain_index(document: Document, index: str, body: Expr) -> None:
    if index == "s" and _has_measure_in_s(document, body):
        raise UnsupportedError("a measure at s is a transform, so give the index another name")


def require_plain_variable(document: Document, variable: str, integrand: Expr) -> None:
    """The variable of an integral may have a name that is in use, unless the integrand means that too."""
    if variable == "s" and _has_measure_in_s(document, integrand):
        raise UnsupportedError(
            "a measure at s is a transform, so give the variable of the integral another name"
        )
    for name in sorted(free_names([integrand], document.vocabulary.names) - {variable}):
        if _depends_on(document, name, variable):
            raise UnsupportedError(
                f"'{name}' may depend on {variable}, so the integral over {variable} has two readings:"
                f" rename its variable, or write '{name}' out in terms of it"
            )


def _depends_on(document: Document, name: str, variable: str) -> bool:
    """Whether something that stands in a formula by name is written in terms of this one."""
    behind = document.names_behind(Ref(name))
    if variable not in document.parameters:
        return variable in behind
    if behind & document.known_measures.keys():
        return True
    laws = [arg for clock in behind & document.clocks.keys() for arg in document.clocks[clock].args]
    return variable in document.parameters_beneath(Ref(name), *laws)


def is_measure_in_time(document: Document, expr: Expr, variable: str, local: Collection[str]) -> bool:
    """Whether it is one name, at `variable`, for which putting s there gives its Laplace transform."""
    behind = document.names_behind(expr)
    measures = [document.known_measures[name] for name in behind & document.known_measures.keys()]
    if not isinstance(expr, Ref) or not behind.isdisjoint({*MOVING, *local, "s"}):
        return False
    in_time = all(measure.variable == "t" for measure in measures)
    return bool(measures) and in_time and _is_sum_of_measures(document, expr, variable)


def _has_measure_in_s(document: Document, expr: Expr) -> bool:
    """Whether s is passed to a measure, or to a definition that has one."""
    return any(
        isinstance(node, Ref)
        and any(inner is _S for inner in postorder(node.args))
        and not document.names_behind(Ref(node.name)).isdisjoint(document.known_measures)
        for node in postorder([expr])
    )


def _is_linear_in_transforms(document: Document, expr: Expr) -> bool:
    """The weights may hold s. But 1 - reliability(s) is no transform, as the constant has no 1/s."""
    if not _has_measure_in_s(document, expr):
        return True
    if isinstance(expr, Add):
        in_s = [term for term in expr.args if "s" in document.names_behind(term)]
        if len(in_s) < len(expr.args) and all(_is_sum_of_measures(document, term, "s") for term in in_s):
            return False
        return all(_is_linear_in_transforms(document, term) for term in in_s)
    if isinstance(expr, Mul) or (isinstance(expr, Ref) and expr.name in (*_LINEAR_OPERATORS, "limit")):
        factors = [arg for arg in expr.args if _has_measure_in_s(document, arg)]
        return len(factors) == 1 and _is_linear_in_transforms(document, factors[0])
    if not isinstance(expr, Ref):
        return False
    definition = document.definitions.get(expr.name)
    if definition is None or not definition.arguments:
        return expr.args == (_S,)  # a measure, or another name for one
    given: dict[Expr, Expr] = dict(zip(map(Ref, definition.arguments), expr.args, strict=False))
    written_out = rewrite(definition.body.expr, lambda node: given.get(node, node))
    return _is_linear_in_transforms(document, written_out)
