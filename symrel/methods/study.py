"""One model under one set of settings: the value of any expression in its measures."""

from collections.abc import Mapping
from dataclasses import replace

from symrel.algebra.closed import closed_form, is_printable
from symrel.algebra.expr import Expr, Label, Part, Ref
from symrel.algebra.network import Flow
from symrel.algebra.numbers import sign_of
from symrel.algebra.shaping import expanded, tidy, with_long_parts_named
from symrel.algebra.text import plain
from symrel.algebra.walk import contains, postorder, rewrite, substitute, symbols_of
from symrel.errors import located
from symrel.methods.arguments import Local
from symrel.methods.measuring import Measuring
from symrel.methods.operators import CALCULUS
from symrel.models.derivation import Derivation, Step
from symrel.models.formula import Formula


class Study(Measuring):
    def with_settings(self, **changes: object) -> "Study":
        return Study(self.document, replace(self.settings, **changes))  # type: ignore[arg-type]

    def usual_measures(self) -> list[Formula]:
        references = (query.reference for query in self.solver.usual_measures())
        return list(self.document.measures) or [Formula(ref, plain(ref)) for ref in references]

    def _other(self, ref: Ref, local: Local) -> Expr:
        if ref.name in CALCULUS and ref.name not in self.document.vocabulary.unknowns:
            return CALCULUS[ref.name](self, ref, local)
        return super()._other(ref, local)

    def keeps(self, orderings: Mapping[Expr, int]) -> bool:
        """Whether this study's values give these differences these signs."""
        values = {name: self.scope.at_values.parameter(name) for name in symbols_of(*orderings)}
        return all(sign_of(substitute(difference, values)) == sign for difference, sign in orderings.items())

    def steps(self, formula: Formula) -> tuple[Step, ...]:
        """The working behind the measures in a formula."""
        self._asked = {}
        self._values.clear()  # a remembered definition would not ask for its measures again
        with located(formula.location or self.document.location):
            self.value(formula)
            queries = list(self._asked)
            return tuple(
                dict.fromkeys(_written_out(step) for query in queries for step in self.solver.steps(query))
            )

    def derive(self, formula: Formula, expand: bool = False, with_steps: bool = False) -> Derivation:
        with located(formula.location or self.document.location):
            value = self.value(formula)
            if expand:
                result = expanded(value)
            else:
                in_steps = (self.settings.method or self.solver.approximate) and contains(value, Part)
                shaped = closed_form(value) if in_steps else tidy(value)
                result = with_long_parts_named(shaped.value if isinstance(shaped, Part) else shaped)
        steps = self.steps(formula) if with_steps else ()
        return Derivation(
            formula.expr, formula.text, result, self.plain_notes(), self.solver.approximate, steps
        )


def _written_out(step: Step) -> Step:
    """With closed forms for its functions of time. One that would be too long keeps only its name."""

    def shorten(node: Expr) -> Expr:
        if isinstance(node, Part) and any(isinstance(x, Flow) for x in postorder([node])):
            return Label(node.name, *node.shown)
        return closed_form(node) if isinstance(node, Flow) and is_printable(node) else node

    equations = (tuple(rewrite(side, shorten) for side in equation) for equation in step.equations)
    return replace(
        step, equations=tuple(sides for sides in equations if not any(contains(x, Flow) for x in sides))
    )
