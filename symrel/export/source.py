"""One self-contained source file.

A language's template is given these values:

    header         lines about the model
    routines       a `Routine` for each exported function
    regions        the `Regions`, functions of time that the file must define
    special        a `Subroutine` for each special function that it must define, after those that it calls
    integrands     likewise for each integrand, a function of `origin`, `offset` and the list `given`
    rate_tables    likewise for the rates and gains of each chain that changes with time
    extrapolation  the `parts`, `weights` and `errors` of the method for such a chain
    most_points    the most ends and cuts that any range has
    uses           the names of the functions that are called, so that it defines only the helpers it needs
    stem           the file's name without its extension, and `suffix`, that extension; they may be empty
    module         an identifier for the file as a whole

and these filters:

    code       an expression in the routines' arguments, as code
    inner      an expression of a subroutine, as code
    in_time    an expression of a region, in t, as code
    literal    a float as code
    comment    text as lines of comment
    wrapped    a statement as lines with the given indent
"""

import textwrap
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from symrel.algebra.expr.graph import Call, Cases, Expr
from symrel.algebra.expr.walk import postorder, symbols_of
from symrel.export.identifiers import Identifiers
from symrel.export.integrals import OFFSET, ORIGIN, given_symbol
from symrel.export.languages import LANGUAGES
from symrel.export.languages.language import Language
from symrel.export.lowering import Lowering
from symrel.export.printer import CodePrinter
from symrel.export.program import OWN_PREFIX, Body, Handle, straight_line
from symrel.export.removable import with_limits_as_exponentials
from symrel.export.special import SPECIAL_FUNCTIONS, definition
from symrel.export.varying import PARTS, extrapolation_weights
from symrel.output.templates import render

LINE_WIDTH = 100
COMMENT_WIDTH = 98  # of the text after the mark
HANGING_INDENT = " " * 4
ENDINGS = ("", "_array", "_gradient")  # of the functions that a template may write for one export
_VARIABLES = ("t", "s", "z")  # no function takes these names, so that the arguments can keep them
_TAKING_ARRAYS = ("transient", "exp_divided", "varying")


@dataclass(frozen=True)
class Export:
    """A function to write. `variables` are t, s or z, and `gradient` has one entry for each parameter."""

    name: str
    value: Expr
    variables: tuple[str, ...]
    parameters: tuple[str, ...]
    gradient: tuple[Expr, ...] = ()

    @property
    def arguments(self) -> tuple[str, ...]:
        return (*self.variables, *self.parameters)


class Routine(NamedTuple):
    """An export as a template sees it, with identifiers for its names."""

    name: str
    notes: Sequence[str]
    arguments: list[str]
    variables: list[str]  # the first of the arguments
    body: Body
    gradient: Body | None

    @property
    def elementwise(self) -> bool:
        return _is_elementwise(self.body)


class Subroutine(NamedTuple):
    """A function that the file defines for its own use."""

    name: str
    arguments: list[str]
    body: Body

    @property
    def elementwise(self) -> bool:
        return _is_elementwise(self.body)


class Program:
    """The exports, lowered once and then printed in any language.

    >>> from symrel.algebra.expr.graph import Sym
    >>> program = Program([Export("mttf", 1 / Sym("lambda"), variables=(), parameters=("lambda",))])
    >>> namespace = {}
    >>> exec(program.source("numpy"), namespace)
    >>> namespace["mttf"]([2, 4]).tolist()
    [0.5, 0.25]
    """

    def __init__(self, exports: Sequence[Export]) -> None:
        lowering = Lowering()

        def lower(expr: Expr) -> Expr:
            return lowering(with_limits_as_exponentials(expr))

        self.exports = exports
        self.bodies = [straight_line([lower(export.value)]) for export in exports]
        self.gradients = [
            straight_line([lower(slope) for slope in export.gradient]) if export.gradient else None
            for export in exports
        ]
        self.regions = lowering.regions
        self.callbacks = lowering.callbacks
        self.most_points = lowering.most_points

    def function_names(self, language: str) -> list[str]:
        identifiers = _identifiers(LANGUAGES[language], _VARIABLES)
        return [identifiers.fresh(export.name, ENDINGS) for export in self.exports]

    def source(
        self,
        language_name: str,
        header: Sequence[str] = (),
        notes: Sequence[Sequence[str]] = (),
        file: str = "",
    ) -> str:
        """`notes` has the lines that describe each function. `file` is the name that it is saved under."""
        language = LANGUAGES[language_name]
        functions = self.function_names(language_name)
        identifiers = _identifiers(language, [name + ending for name in functions for ending in ENDINGS])
        symbols = dict.fromkeys(symbol for export in self.exports for symbol in export.arguments)
        arguments = {symbol: identifiers.fresh(symbol) for symbol in symbols}
        stem, _, suffix = file.rpartition(".")
        uses = self._functions_used(filter(None, [*self.bodies, *self.gradients]), language.functions)
        special = [name for name in SPECIAL_FUNCTIONS if name in uses and name not in language.functions]
        integrands, rates = self._callbacks("integrand", uses), self._callbacks("rates", uses)
        values = {
            "header": header,
            "routines": self._routines(functions, arguments, notes),
            "regions": [region for region in self.regions if region.name in uses],
            "special": [_special(name) for name in special],
            "integrands": integrands,
            "rate_tables": rates,
            "extrapolation": dict(
                zip(("weights", "errors"), extrapolation_weights(), strict=True), parts=PARTS
            ),
            "most_points": self.most_points,
            "uses": uses,
            "stem": stem,
            "suffix": suffix,
            "module": identifiers.fresh(stem or "model"),
        }
        return render(
            f"code/{language.template}", values, _filters(language, arguments, [*integrands, *rates])
        )

    def _routines(
        self, functions: Sequence[str], arguments: Mapping[str, str], notes: Sequence[Sequence[str]]
    ) -> list[Routine]:
        return [
            Routine(
                name=functions[number],
                notes=notes[number] if notes else (),
                arguments=[arguments[symbol] for symbol in export.arguments],
                variables=[arguments[symbol] for symbol in export.variables],
                body=self.bodies[number],
                gradient=self.gradients[number],
            )
            for number, export in enumerate(self.exports)
        ]

    def _callbacks(self, kind: str, uses: set[str]) -> list[Subroutine]:
        return [
            Subroutine(name, symbols_of(*values), straight_line(values))
            for values, name in self.callbacks[kind].items()
            if name in uses
        ]

    def calls(self, number: int) -> set[str]:
        """The functions on which the value of one export rests."""
        return self._functions_used([self.bodies[number]], built_in=())

    def _functions_used(self, bodies: Iterable[Body], built_in: Container[str]) -> set[str]:
        """Those that the bodies call, those that these call in turn, and so on."""
        pending = _functions_called(expression for body in bodies for expression in _expressions(body))
        defined = {name: list(values) for kind in self.callbacks.values() for values, name in kind.items()}
        for region in self.regions:
            # The far region calls only standard functions.
            defined[region.name] = [part for part in (region.near, region.middle) if part is not None]
        used = set()
        while pending:
            used.add(name := pending.pop())
            if name in SPECIAL_FUNCTIONS and name not in built_in:
                _, value = definition(name)
                defined[name] = [value]
            pending |= _functions_called(defined.get(name, ())) - used
        return used


def _special(name: str) -> Subroutine:
    arguments, value = definition(name)
    return Subroutine(OWN_PREFIX + name, arguments, straight_line([value]))


def _is_elementwise(body: Body) -> bool:
    """Whether it calls nothing that branches on its argument or takes an array of its own."""
    calls = [node.name for node in postorder(_expressions(body)) if isinstance(node, Call)]
    return not any(name.startswith(OWN_PREFIX) or name in _TAKING_ARRAYS for name in calls)


def _identifiers(language: Language, taken: Iterable[str]) -> Identifiers:
    return Identifiers([*language.reserved, *taken], language.ignores_case)


def _expressions(body: Body) -> list[Expr]:
    return [*body.results, *(statement.value for statement in body.statements)]


def _functions_called(expressions: Iterable[Expr]) -> set[str]:
    names = set()
    for node in postorder(expressions):
        if isinstance(node, Call | Handle):
            names.add(node.name)
        elif isinstance(node, Cases):
            names.add("cases")
    return names


def _filters(
    language: Language, arguments: Mapping[str, str], callbacks: Sequence[Subroutine]
) -> dict[str, Callable[..., object]]:
    printer = CodePrinter(language, arguments)
    inner = {name: name for name in ("a", "x", ORIGIN.name, OFFSET.name)}
    for index in range(max((len(callback.arguments) for callback in callbacks), default=0)):
        inner[given_symbol(index).name] = language.entry.format(index=index, place=index + 1)
    return {
        "code": printer,
        "inner": CodePrinter(language, inner),
        "in_time": CodePrinter(language, {"t": "t"}),
        "literal": printer.literal,
        "comment": partial(_comment, language),
        "wrapped": partial(_wrapped, language),
    }


def _comment(language: Language, text: str) -> str:
    """Any text as comment. A backslash or a trigraph at the end of a line would carry a C comment on."""
    printable = "".join(char if char.isprintable() else " " for char in text)
    without_trigraphs = printable.replace("??", "? ?")
    lines = []
    for line in textwrap.wrap(without_trigraphs, COMMENT_WIDTH, subsequent_indent=HANGING_INDENT) or [""]:
        guard = " ." if line.endswith("\\") else ""
        lines.append(f"{language.comment} {line}{guard}".rstrip())
    return "\n".join(lines)


def _wrapped(language: Language, statement: str, indent: int) -> str:
    """Broken only at spaces, so never inside a name or a number such as 1e-05."""
    lines = textwrap.wrap(statement, LINE_WIDTH - indent, break_long_words=False, break_on_hyphens=False)
    margin = " " * indent
    line_break = f"{language.continuation}\n{margin}{HANGING_INDENT}"
    return margin + line_break.join(lines)
