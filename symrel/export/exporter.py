"""Measures as numeric functions, in source code or ready to call."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from symrel.algebra.expr.graph import Expr
from symrel.algebra.expr.walk import symbols_of
from symrel.errors import InputError, UnsupportedError, located, suggestion, warn
from symrel.evaluation.result import Result, merged
from symrel.evaluation.settings import Form
from symrel.export.comments import function_comment, method_comment, model_comment
from symrel.export.gradients import slope_of
from symrel.export.guards import assumed_signs, guarded
from symrel.export.languages import IN_PROCESS
from symrel.export.prism import prism_source
from symrel.export.self_check import Accuracy, check
from symrel.export.source import Export, Program
from symrel.export.targets import PRISM, TARGETS
from symrel.loading.arguments import read_measure
from symrel.models.formula import Formula
from symrel.models.names import VARIABLES
from symrel.processes import markov
from symrel.study.study import Study

PROMISED_ERROR = 1e-12  # relative; a function that does worse in the self-check gets a warning
PROMISED_ERROR_OF_STEPS = 1e-10  # where it solves differential equations, whose steps each add some

_NAME_AND_MEASURE = r"(?s)\s*(?P<name>[^\W\d]\w*)\s*=(?P<measure>.*)"


class NamedMeasure(NamedTuple):
    name: str  # of its function, before that is made an identifier of the language
    formula: Formula


class ExportedFile(NamedTuple):
    source: str
    remarks: list[str]  # a line on each function's accuracy, and then the notes


def export(
    study: Study, arguments: Sequence[str], target: str, gradient: bool, file_name: str = ""
) -> ExportedFile:
    """The file for one of `TARGETS`. Some languages shape their source by its `file_name`."""
    if target not in TARGETS:
        raise InputError(
            f"symrel exports to {', '.join(TARGETS)}, not to '{target}'{suggestion(target, TARGETS)}"
        )
    if target == PRISM:
        if arguments or gradient:
            raise InputError("a PRISM file holds the whole model, so it takes no measures and no gradient")
        return ExportedFile(_as_prism(study), remarks=[])
    exporter = Exporter(study, named_measures(arguments, study), gradient)
    accuracies = exporter.accuracies()
    names = exporter.program.function_names(target)
    remarks = [f"{name}: {accuracy}" for name, accuracy in zip(names, accuracies, strict=True)]
    remarks += [f"note: {note}" for note in exporter.conditions.sentences]
    return ExportedFile(exporter.source(target, accuracies, file_name), remarks)


def named_measures(arguments: Sequence[str], study: Study) -> list[NamedMeasure]:
    """NAME=MEASURE, or a measure that lends its own name; with none, the model's usual measures."""
    measures = [_as_typed(argument, study) for argument in arguments]
    if not measures:
        measures = [NamedMeasure("", formula) for formula in study.usual_measures()]
    given_names = [measure.name for measure in measures if measure.name]
    if len(set(given_names)) < len(given_names):
        raise InputError("two functions have the same name")
    texts = [measure.formula.text for measure in measures]
    return [NamedMeasure(name or _own_name(formula.text, texts), formula) for name, formula in measures]


def _as_typed(argument: str, study: Study) -> NamedMeasure:
    """The name is empty if none was given."""
    match = re.fullmatch(_NAME_AND_MEASURE, argument)
    if match is None:
        return NamedMeasure("", read_measure(argument, study.document))
    return NamedMeasure(match["name"], read_measure(match["measure"], study.document))


def _own_name(measure: str, all_measures: Sequence[str]) -> str:
    """A function of time drops its (t), unless the long-run value is exported beside it.

    >>> measures = ["reliability(t)", "availability(t)", "availability"]
    >>> [_own_name(measure, measures) for measure in measures]
    ['reliability', 'availability(t)', 'availability']
    """
    bare = measure.removesuffix("(t)")
    return measure if bare in all_measures else bare


class Exporter:
    """Measures in the form that suits floating point, as a program that has been compiled for NumPy."""

    def __init__(self, study: Study, measures: Sequence[NamedMeasure], gradient: bool) -> None:
        self._readable_study = study  # for the closed forms that the comments quote
        self._study = study.with_settings(form=Form.NUMERIC, method=None)
        self._formulas = [measure.formula for measure in measures]
        if gradient and not self._study.constants.symbols():
            raise InputError("a gradient needs parameters that stay symbolic: add --free NAME or --symbolic")
        with located(study.document.location):
            results = [self._study.result(formula) for formula in self._formulas]
            exports = [
                self._export(measure, result, gradient)
                for measure, result in zip(measures, results, strict=True)
            ]
            self.program = Program(exports)
        self.conditions = merged(*(result.conditions for result in results))
        self._namespace: dict[str, Any] = {}
        exec(compile(self.program.source(IN_PROCESS), "<symrel export>", "exec"), self._namespace)
        self._function_names = self.program.function_names(IN_PROCESS)

    def _export(self, measure: NamedMeasure, result: Result, gradient: bool) -> Export:
        """A measure that is written with t takes t, even if its value turns out to be constant."""
        signs = assumed_signs(self._study, measure.formula, result)
        value = guarded(result.value, signs)
        used = {*self._study.document.names_behind(measure.formula.expr), *symbols_of(value)}
        variables = tuple(name for name in VARIABLES if name in used)
        parameters = tuple(self._study.constants.symbols())
        varied = map(self._study.constants.parameter, parameters) if gradient else ()
        slopes = tuple(guarded(slope_of(result.value, parameter), signs) for parameter in varied)
        return Export(measure.name, value, variables, parameters, slopes)

    def function(self, number: int = 0, ending: str = "") -> Callable[..., Any]:
        """The NumPy function of the measure with this number; with the ending "_gradient", its gradient."""
        return self._namespace[self._function_names[number] + ending]

    def accuracies(self) -> list[Accuracy]:
        """Run the self-check on each function, and warn of those that miss the promised error."""
        accuracies = []
        for number, formula in enumerate(self._formulas):
            accuracy = check(self._study, formula, self.program.exports[number], self.function(number))
            promised = PROMISED_ERROR_OF_STEPS if "varying" in self.program.calls(number) else PROMISED_ERROR
            if accuracy.unsettled:
                warn(f"{formula.text} has no value at some points: {accuracy}", self._study.document.location)
            elif accuracy.worst > promised:
                warn(
                    f"{formula.text} loses digits in double precision: {accuracy}",
                    self._study.document.location,
                )
            accuracies.append(accuracy)
        return accuracies

    def source(self, language: str, accuracies: Sequence[Accuracy], file_name: str = "") -> str:
        comments = [
            function_comment(self._readable_study, formula, export, accuracy, language)
            + method_comment(self.program.calls(number))
            for number, (formula, export, accuracy) in enumerate(
                zip(self._formulas, self.program.exports, accuracies, strict=True)
            )
        ]
        header = model_comment(self._study, self.conditions)
        return self.program.source(language, header, comments, file_name)


def _as_prism(study: Study) -> str:
    """Parameters stay constants of the PRISM model, with their values unless they are to be free."""
    symbolic = Study(study.constants.pinned_document(), replace(study.settings, pinned={}, symbolic=True))
    chain = symbolic.solver.as_one_process()
    if chain is None or not markov.is_markov(chain.process):
        raise UnsupportedError(
            "only a state model whose clocks are all exponential can be written for PRISM",
            study.document.location,
        )
    if chain.process.has_varying_rates:
        raise UnsupportedError(
            "the rates of a PRISM model are constant, and a rate of this one changes with t",
            study.document.location,
        )
    constants: dict[str, Expr | None] = {}
    for name in symbolic.constants.symbols():
        value = study.constants.parameter(name)
        constants[name] = None if symbols_of(value) else value
    header = model_comment(symbolic, merged(symbolic.constants.conditions, chain.conditions))
    return prism_source(chain.process, constants, chain.groups, chain.rewards, header)
