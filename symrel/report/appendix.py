"""Gathering a model's appendix: its description, derivation, closed forms, numbers and verdicts."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from flint import acb

from symrel import progress
from symrel.algebra.exact.closed_forms import closed_form, is_printable
from symrel.algebra.exact.presentation import SHORT
from symrel.algebra.expr.graph import (
    HALF,
    ONE,
    SCRATCH,
    Call,
    Expr,
    Inverse,
    Mul,
    Num,
    Part,
    Pow,
    RootSum,
    T,
)
from symrel.algebra.expr.network import Transient
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.varying import VaryingTransient
from symrel.algebra.expr.walk import contains, mentions, parts_of, postorder, printed_size, symbols_of
from symrel.algebra.numeric.numbers import evaluate, has_variables
from symrel.algebra.numeric.values import Value
from symrel.errors import LimitError, SymrelError
from symrel.evaluation.derivation import Derivation, Step
from symrel.evaluation.result import Conditions, merged
from symrel.export.transients import waves_of
from symrel.laws import LAWS
from symrel.models.formula import Formula
from symrel.output.latex.source import Chapter, latex_source
from symrel.output.latex.text import escape
from symrel.output.latex.typesetting import Equations, Heading, Item, Paragraph, Section, Table, Typesetter
from symrel.output.pieces import has_tangled_pieces, in_order
from symrel.report.generality import most_general
from symrel.report.model import ModelDescription, prose
from symrel.report.numbers import against, read_axes, variables_of
from symrel.report.verdicts import Verdicts
from symrel.study.deriving import derive
from symrel.study.study import Study
from symrel.study.sweep import Sweep

LONGEST_RESULT = 600  # names and numbers


def _section(title: str, items: Iterator[Item | None]) -> Section:
    progress.advance(f"writing the report: {title.lower()}")
    return Section(title, [item for item in items if item is not None])


def _without_repeats(steps: list[Step]) -> list[Step]:
    """Less those whose equations all stand in one longer or earlier step."""
    steps = list(dict.fromkeys(steps))

    def is_covered(position: int, step: Step) -> bool:
        own = set(step.equations)
        return bool(own) and any(
            own < set(x.equations) or (own == set(x.equations) and i < position) for i, x in enumerate(steps)
        )

    return [step for position, step in enumerate(steps) if not is_covered(position, step)]


def _joined(conditions: Conditions) -> list[str]:
    """With the orderings in one sentence."""
    orderings = list(dict.fromkeys(note.relation for note in conditions.notes if note.relation))
    sentence = f"These hold for {', '.join(orderings)}, as at the given values."
    return [*(note.text for note in conditions.notes if not note.relation), *[sentence] * bool(orderings)]


def _has_irrational_rates(result: Expr) -> bool:
    exponents = (x for x in postorder([result]) if isinstance(x, Call) and mentions(x, T))
    return contains(result, RootSum) or any(
        isinstance(x, Pow) and x.exponent is HALF for x in postorder(exponents)
    )


class Appendix:
    def __init__(self, study: Study, ranges: Sequence[str] = ()) -> None:
        settings = study.settings
        self.document = study.constants.pinned_document()
        self.study, self.ranges = Study(self.document, replace(settings, pinned={})), ranges
        self.numeric = self.study.with_settings(free=frozenset(), symbolic=False, general=False, method=None)
        self.setter = Typesetter(self.document.vocabulary)
        self.measures = self.study.usual_measures()
        self.description = ModelDescription(self.numeric, self.setter)
        keeps_fixed_times = self.description.portrait.rests_on_fixed_times()
        self.general, self.workings = most_general(self.study, self.measures, keeps_fixed_times)
        self._stated: set[tuple[Expr, Expr]] = set()

    def chapter(self) -> Chapter:
        sections = [
            _section("Model", self.description.items(self.measures, self._formulas())),
            *self._derivation(),
            _section("Particular cases", self._particular_cases()),
            _section("Tables and plots", self._numbers()),
            _section("Published results", Verdicts(self.document, self.measures, self.setter).items()),
        ]
        return Chapter(
            escape(self.document.title), escape(self.document.source), [s for s in sections if s.items]
        )

    def _formulas(self) -> list[Expr]:
        """Those whose symbols the table of notation must explain."""
        steps = (step for each in self.workings for step in each.steps)
        formulas = [side for step in steps for equation in step.equations for side in equation]
        for measure in self.measures:
            with suppress(LimitError):
                formulas.append(self.general.value(measure))
        formulas += [claim.formula.expr for claim in self.document.read_claims() if claim.formula]
        return [*formulas, *(definition.body.expr for definition in self.document.definitions.values())]

    def _printable(self, study: Study, formula: Formula) -> Derivation | None:
        """The closed form, unless there is none or it would fill pages."""
        with suppress(LimitError):
            value = study.value(formula)
            if not all(is_printable(node) for node in postorder([value]) if isinstance(node, Transient)):
                return None
            derivation = derive(study, formula)
            derivation = derivation._replace(result=in_order(derivation))
            fits = printed_size(derivation.result) <= LONGEST_RESULT or study.solver.approximation
            if (
                fits
                and not has_tangled_pieces(derivation.result)
                and not contains(derivation.result, Inverse, VaryingTransient)
                and (formula.expr, derivation.result) not in self._stated
            ):
                self._stated.add((formula.expr, derivation.result))
                return derivation
        return None

    def _in_parts(self, measure: Formula, derivation: Derivation) -> tuple[Expr, ...]:
        """In the quantities of the derivation, and written out too if that is short."""
        value = closed_form(self.general.value(measure))
        if not any(part.name != SCRATCH for part in parts_of(value)):
            return derivation.measure, derivation.result
        short = printed_size(derivation.result) <= SHORT and not contains(derivation.result, Part)
        return derivation.measure, value, *[derivation.result] * short

    def _derivation(self) -> list[Section]:
        workings = self.workings
        steps = _without_repeats([step for each in workings for step in each.steps])
        conditions = merged(*(each.conditions for each in workings))
        results = [self._printable(self.general, measure) for measure in self.measures]
        equations = tuple(
            self._in_parts(m, result) for m, result in zip(self.measures, results, strict=True) if result
        )
        *typeset, closed = self.setter.steps([*steps, Step("", "", equations)])
        derivation: list[Item] = []
        for step, items in zip(steps, typeset, strict=True):
            derivation += (
                [Heading(escape(step.title)), *items]
                if any(isinstance(x, Equations) for x in items) or not step.equations
                else []
            )
        if missing := [
            self.setter.inline(m.expr) for m, result in zip(self.measures, results, strict=True) if not result
        ]:
            closed.append(
                Paragraph(
                    f"For {', '.join(missing)} the general form is too long to print, or is known only as a"
                    " transform or by its values."
                )
            )
        closed += [Paragraph(prose(note, self.setter)) for note in _joined(conditions)]
        return [Section("Derivation", derivation), Section("Closed forms", closed)]

    def _particular_cases(self) -> Iterator[Item | None]:
        stages = [("At the given values", self.numeric)]
        if (
            any(not law.family.is_general for law in self.document.clocks.values())
            and self.document.parameters
        ):
            stages.insert(
                0,
                ("With the given laws", self.study.with_settings(symbolic=True, general=False, method=None)),
            )
        explained: set[str] = set()
        for title, study in stages:
            derivations = [self._printable(study, measure) for measure in self.measures]
            numbers = [
                self._number(m, d) if study is self.numeric else None
                for m, d in zip(self.measures, derivations, strict=True)
            ]
            others = [d for d, number in zip(derivations, numbers, strict=True) if d and not number]
            if rows := [number for number in numbers if number]:
                yield from (Heading(title), Equations(rows))
            elif others:
                yield Heading(title)
            typeset = self.setter.steps([Step("", "", ((d.measure, d.result),)) for d in others])
            for derivation, items in zip(others, typeset, strict=True):
                yield from items
                if symbols_of(derivation.result) == ["t"] and _has_irrational_rates(derivation.result):
                    yield from self._roots(derivation)
            calls = {x.name for x in postorder(d.result for d in derivations if d) if isinstance(x, Call)}
            for law in (law.name for law in LAWS if law.transform_function in calls - explained):
                yield Paragraph(
                    rf"Here {law}\_transform$(k, x, a, b)$ is the mean of $T^k e^{{-xT}}$, where $T$"
                    rf" has the law {law}$(a, b)$."
                )
            explained |= calls

    def _number(self, measure: Formula, derivation: Derivation | None) -> str | None:
        """A measure that is a number: in decimals, after its exact form if that is short."""
        with suppress(SymrelError):
            if not has_variables(value := self.numeric.value(measure)):
                short = (
                    derivation
                    and len(plain(derivation.result)) < 60
                    and not contains(derivation.result, Part)
                )
                row = self.setter.equation(
                    [measure.expr, *([derivation.result] if derivation and short else [])]
                )
                decimals = self.setter.number(evaluate(value, 12).text(12)).split("$")[1]
                if row.endswith(f"= {decimals}"):
                    return row
                is_exact = isinstance(value, Num) and plain(value) == decimals
                return f"{row} = {decimals}" if is_exact else rf"{row} \approx {decimals}"
        return None

    def _roots(self, derivation: Derivation) -> Iterator[Item]:
        """The terms of the result; of a mean over [0, t], those of t times it."""
        scale = next((x for x in (ONE, T) if waves_of(derivation.result * x)), None)
        if scale is None:
            return

        def number(value: acb) -> str:
            real, imaginary = (
                self.setter.number("0" if x.contains(0) else Value(x).text(10))
                for x in (value.real, abs(value.imag))
            )
            return (
                real
                if value.imag.contains(0)
                else rf"{real} ${'+' if value.imag > 0 else '-'}$ {imaginary}$\,\mathrm{{i}}$"
            )

        rows = [
            (number(w.rate), str(w.power), number(w.weight))
            for w in waves_of(derivation.result * scale) or []
        ]
        subject = self.setter.inline(Mul(T, derivation.measure) if scale is T else derivation.measure)
        yield Table(
            f"Roots and weights: {subject} is the sum of the terms $c\\,t^k e^{{rt}}$.",
            (0.36, 0.06, 0.36),
            ("$r$", "$k$", "$c$"),
            rows,
        )

    def _numbers(self) -> Iterator[Item | None]:
        if self.numeric.constants.symbols() or any(
            law.family.is_general for law in self.document.clocks.values()
        ):
            return
        sweep = Sweep(self.numeric)
        for axis in read_axes(self.ranges, self.numeric, self.measures):
            yield from against(axis, [[("", sweep, measure)] for measure in self.measures], self.setter)


def _comparison(appendices: Sequence[Appendix], ranges: Sequence[str]) -> Chapter:
    first, setter = appendices[0], appendices[0].setter
    designs = {f"design {number}": Sweep(appendix.numeric) for number, appendix in enumerate(appendices, 1)}
    measures = list(
        {measure.expr: measure for appendix in appendices for measure in appendix.measures}.values()
    )
    names = first.document.vocabulary.names.intersection(
        *(appendix.document.vocabulary.names for appendix in appendices)
    )
    shared = []
    for measure in measures:
        with suppress(SymrelError):
            if all(
                a.document.names_behind(measure.expr) & a.document.vocabulary.names <= names
                for a in appendices
                if measure in a.measures
            ):
                shared += [measure] if all(sweep.result(measure, {}) for sweep in designs.values()) else []

    def cell(sweep: Sweep, measure: Formula) -> str:
        with suppress(SymrelError):
            return setter.number(sweep.value(measure, {}, 9).text(9))
        return "--"

    def items() -> Iterator[Item | None]:
        titles = [
            (name.capitalize(), escape(a.document.title)) for name, a in zip(designs, appendices, strict=True)
        ]
        yield Table("The designs.", (0.15, 0.7), ("Name", "Model"), titles)
        rows = [
            [setter.inline(m.expr), *(cell(sweep, m) for sweep in designs.values())]
            for m in shared
            if not variables_of(first.study, m)
        ]
        if rows:
            share = min(0.2, 0.66 / len(designs) - 0.03)
            yield Table(
                "The measures side by side.",
                (0.24, *[share] * len(designs)),
                ("Measure", *map(str.capitalize, designs)),
                rows,
            )
        groups = [[(name, sweep, measure) for name, sweep in designs.items()] for measure in shared]
        for axis in read_axes(ranges, first.numeric, shared):
            if axis.name in ("t", "s", "z", *names):
                yield from against(axis, groups, setter)

    return Chapter(f"Comparison of {len(designs)} designs", "", [_section("Comparison", items())])


def report(
    studies: Sequence[Study], ranges: Sequence[str], fragment: bool, prefix: str, templates: Path | None
) -> str:
    appendices = [Appendix(study, ranges) for study in studies]
    chapters = [_comparison(appendices, ranges)] if len(appendices) > 1 else []
    return latex_source(
        [*chapters, *(appendix.chapter() for appendix in appendices)], fragment, prefix, templates
    )
