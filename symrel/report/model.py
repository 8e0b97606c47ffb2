"""The part of a report that describes the model."""

from collections.abc import Iterator

from symrel.algebra.expr.graph import Curve, Expr, Ref, Sym, Transform
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import postorder
from symrel.errors import SymrelError
from symrel.kinds import kind_of
from symrel.models.document import Document
from symrel.models.formula import Formula
from symrel.models.laws import StatedLaw
from symrel.models.names import CURVES
from symrel.output.latex.text import escape
from symrel.output.latex.typesetting import Equations, Item, Table, Typesetter
from symrel.reading.plain import parse_plain
from symrel.study.study import Study


def definitions(document: Document, names: set[str], setter: Typesetter, lead: str) -> Equations | None:
    rows = [
        setter.equation((Ref(name, list(map(Ref, definition.arguments))), definition.body.expr))
        for name, definition in document.definitions.items()
        if name in names
    ]
    return Equations(rows, lead) if rows else None


def law_text(law: StatedLaw, setter: Typesetter) -> str:
    args = ", ".join(map(setter.cell, law.args))
    if law.family.is_typed:
        return f"{law.family.name} {args}"
    return law.family.name + (f"({args})" if args else "")


class ModelDescription:
    def __init__(self, study: Study, setter: Typesetter) -> None:
        self.study, self.setter, self.document = study, setter, study.document
        self.portrait = kind_of(self.document).portrait(study.solver, setter)

    def items(self, measures: list[Formula], formulas: list[Expr]) -> Iterator[Item | None]:
        """`formulas` are those of the rest of the report."""
        yield from self.portrait.items()
        if rows := list(self._notation(measures, formulas)):
            yield Table("Notation.", (0.22, 0.42, 0.26), ("Symbol", "Meaning", "Value"), rows)
        used = self.document.names_behind(*(measure.expr for measure in measures))
        yield definitions(self.document, used, self.setter, "The model defines")

    def _roles(self) -> dict[str, list[str]]:
        """Where each name is used, in words."""
        places = self.portrait.roles()
        places += [
            (f"parameter of the law of `{name}`", arg)
            for name, law in self.document.clocks.items()
            for arg in law.args
        ]
        places += [
            (f"constant in `{name}`", definition.body.expr)
            for name, definition in self.document.definitions.items()
        ]
        roles: dict[str, list[str]] = {}
        for role, expr in dict.fromkeys(places):
            for name in (node.name for node in postorder([expr]) if isinstance(node, Ref)):
                roles.setdefault(name, []).append(role)
        return roles

    def _clock_rows(self, formulas: list[Expr]) -> Iterator[tuple[str, str, str]]:
        """In a report with distribution functions, a clock has a row for each way in which it is used."""
        setter, document = self.setter, self.document
        nodes = list(postorder(formulas))
        with_curves = {node.name for node in nodes if isinstance(node, Curve)}
        with_curves |= {
            plain(node.args[0])
            for node in nodes
            if isinstance(node, Ref) and node.name in CURVES and node.args
        }
        with_transform = {node.name for node in nodes if isinstance(node, Transform | Ref) and node.args}
        for name, law in document.clocks.items():
            meaning = escape(document.vocabulary.meanings.get(name, "a random time"))
            transform = setter.inline(Ref(name, [Ref("s")]))
            if not with_curves:
                yield transform, f"Laplace--Stieltjes transform of {meaning}", law_text(law, setter)
                continue
            clock = setter.inline(Ref(name))
            yield clock, escape(document.vocabulary.meanings.get(name, "clock")), law_text(law, setter)
            if name in with_curves:
                symbols = ", ".join(
                    setter.inline(Curve(name, kind, Ref("t"))) for kind in ("cdf", "survival")
                )
                yield symbols, f"distribution and survival function of {clock}", ""
            if name in with_transform:
                yield transform, f"Laplace--Stieltjes transform of {clock}", ""

    def _notation(self, measures: list[Formula], formulas: list[Expr]) -> Iterator[tuple[str, str, str]]:
        setter, roles, document = self.setter, self._roles(), self.document
        meanings, known = document.vocabulary.meanings, document.vocabulary.measures
        for name, value in document.parameters.items():
            first, *others = roles.get(name, ["parameter"])
            pieces = enumerate(
                (first + " and others" * any(x.startswith("in the") for x in others)).split("`")
            )
            role = "".join(setter.inline(Sym(piece)) if odd % 2 else escape(piece) for odd, piece in pieces)
            role = escape(meanings[name]) if name in meanings else role
            yield setter.inline(Sym(name)), role, setter.cell(value.expr) if value else ""
        yield from self._clock_rows(formulas)
        used = [
            *(m.expr for m in measures),
            *(
                document.definitions[n].body.expr
                for n in document.definitions
                if n in document.names_behind(*(m.expr for m in measures))
            ),
        ]
        for ref in dict.fromkeys(
            node for node in postorder(used) if isinstance(node, Ref) and node.name in known
        ):
            when = (
                ""
                if not known[ref.name].takes_argument
                else {(): " in the long run", ("s",): ", its Laplace transform"}.get(
                    tuple(map(plain, ref.args)), ""
                )
            )
            yield setter.inline(ref), known[ref.name].meaning + when, ""


def prose(sentence: str, setter: Typesetter) -> str:
    """Formulas between backticks are set as mathematics."""
    pieces = []
    for odd, piece in enumerate(sentence.split("`")):
        try:
            pieces.append(setter.inline(parse_plain(piece)) if odd % 2 else escape(piece))
        except SymrelError:
            pieces.append(escape(piece))
    return "".join(pieces)
