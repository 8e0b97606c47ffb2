"""What an exported file says of its model and of each function, as lines for its comments."""

from collections.abc import Container
from contextlib import suppress

from symrel.algebra.exact.presentation import with_unique_names
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import parts_of, postorder, printed_size
from symrel.errors import SymrelError
from symrel.evaluation.result import Conditions
from symrel.export.languages import IN_PROCESS
from symrel.export.self_check import Accuracy
from symrel.export.source import Export
from symrel.models.formula import Formula
from symrel.output.naming import taken_names
from symrel.study.deriving import derive
from symrel.study.study import Study

# Beyond these sizes a closed form is slow to derive, and unlikely to fit in a comment.
_TOO_MANY_NODES = 600
_MOST_STATES_WITH_SYMBOLS = 6
_MOST_STATES_WITH_NUMBERS = 12

_TOO_LONG_TO_QUOTE = 250  # names and numbers

_METHODS = {
    "quadrature": "Integrals: adaptive tanh-sinh and exp-sinh quadrature, NaN if it does not converge.",
    "varying": "Rates in time: adaptive, extrapolated implicit Euler steps, NaN if they do not converge.",
}


def model_comment(study: Study, conditions: Conditions) -> list[str]:
    """The title and source, the values and laws that are built in, and what the results assume."""
    document, constants = study.document, study.constants
    free = constants.symbols()
    built_in = [
        f"{name} = {plain(constants.parameter(name))}" for name in document.parameters if name not in free
    ]
    for name in document.clocks:
        clock = constants.clock(name)
        built_in.append(f"{clock.name} ~ {clock.law}")
    lines = [f"Model: {document.title}"]
    if document.source:
        lines.append(f"Source: {document.source}")
    if built_in:
        lines.append(f"With: {', '.join(built_in)}")
    return [*lines, *conditions.sentences]


def function_comment(
    study: Study, formula: Formula, export: Export, accuracy: Accuracy, language: str
) -> list[str]:
    """The closed form, the arguments and the result of the self-check."""
    what_was_run = "" if language == IN_PROCESS else ", of the same steps in NumPy"
    return [
        *_closed_form(study, formula, export),
        f"Arguments: {', '.join(export.arguments) or 'none'}.",
        f"Self-check against high precision{what_was_run}: {accuracy}.",
    ]


def method_comment(calls: Container[str]) -> list[str]:
    """The adaptive methods among the functions that are called."""
    return [sentence for helper, sentence in _METHODS.items() if helper in calls]


def _closed_form(study: Study, formula: Formula, export: Export) -> list[str]:
    if _is_small(export):
        with suppress(SymrelError):
            result = derive(study, formula).result
            if printed_size(result) < _TOO_LONG_TO_QUOTE:
                [result] = with_unique_names([result], taken_names(study.document.vocabulary))
                parts = [f"  where {plain(part)} = {plain(part.value)}" for part in parts_of(result)]
                return [f"{formula.text} = {plain(result)}", *parts]
    return [f"{formula.text}; its closed form is long, and `symrel derive` prints it."]


def _is_small(export: Export) -> bool:
    nodes = list(postorder([export.value]))
    chain_sizes = [node.network.size for node in nodes if isinstance(node, Transient)]
    most_states = _MOST_STATES_WITH_SYMBOLS if export.parameters else _MOST_STATES_WITH_NUMBERS
    return len(nodes) < _TOO_MANY_NODES and all(size <= most_states for size in chain_sizes)
