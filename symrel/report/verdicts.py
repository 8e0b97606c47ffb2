"""The section of a report on the claims of a model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from symrel.algebra.expr.graph import (
    Sym,
)
from symrel.algebra.expr.printing import plain
from symrel.algebra.expr.walk import printed_size
from symrel.evaluation.derivation import Step
from symrel.models.claims import Claim
from symrel.models.document import Document
from symrel.models.formula import Formula
from symrel.models.laws import StatedLaw
from symrel.output.latex.text import escape
from symrel.output.latex.typesetting import Equations, Heading, Item, Paragraph, Table, Typesetter
from symrel.report.model import definitions, law_text, prose
from symrel.verify.chains import links_of
from symrel.verify.checking import check_claims

LONGEST_CORRECTION = 130  # names and numbers
SECONDS_PER_CLAIM = 60


@dataclass(frozen=True)
class Verdicts:
    document: Document
    measures: Sequence[Formula]  # whose definitions the report has given already
    setter: Typesetter

    def _subject(self, claim: Claim) -> str:
        """The measure of a claim, with the limits and the values that the claim is for."""
        cell = self.setter.cell
        pins = [f"{cell(Sym(name))} = {self._pin(pin)}" for name, pin in claim.at.items()]
        limits = [rf"{cell(Sym(name))} $\to$ {cell(limit.expr)}" for name, limit in claim.asymptotic]
        conditions = [f"{word} {', '.join(items)}" for word, items in (("at", pins), ("as", limits)) if items]
        return " ".join([cell(claim.of.expr), *conditions])

    def _pin(self, pin: Formula | StatedLaw) -> str:
        return self.setter.cell(pin.expr) if isinstance(pin, Formula) else law_text(pin, self.setter)

    def _chain(self, claim: Claim) -> str:
        members = [f"{link.sign} `{plain(link.formula.expr)}`" for link in links_of(self.document, claim)]
        return prose(" ".join([f"`{plain(claim.of.expr)}`", *members]), self.setter)

    def items(self) -> Iterator[Item | None]:
        setter = self.setter
        checked = list(
            zip(
                self.document.read_claims(),
                check_claims([self.document], seconds=SECONDS_PER_CLAIM),
                strict=True,
            )
        )
        if not checked:
            return
        yield Paragraph(
            r"A claim is \emph{proved} if it is an exact identity, and \emph{agrees} if it is right to its"
            r" printed digits. "
            r"It is \emph{refuted} by a point where it differs from the model."
            + (
                " With a limit, the claim is only that the ratio of the two sides tends to 1, once any limit"
                " other than 0 that they share is taken from both."
            )
            * any(claim.asymptotic for claim, _ in checked)
        )
        stated = self.document.names_behind(*(measure.expr for measure in self.measures))
        shown = [claim.formula for claim, verdict in checked if verdict.verdict in ("refuted", "undecided")]
        formulas = [*(claim.of for claim, _ in checked), *filter(None, shown)]
        named = self.document.names_behind(*(formula.expr for formula in formulas))
        yield definitions(self.document, named - stated, setter, "The claims use")
        rows = [
            (
                escape(c.label),
                self._subject(c),
                rf"\textbf{{{v.verdict}}}" if v.verdict == "refuted" else v.verdict,
            )
            for c, v in checked
        ]
        yield Table("Verdicts.", (0.45, 0.32, 0.13), ("Claim", "Measure", "Verdict"), rows)
        for claim, verdict in checked:
            if verdict.verdict not in ("refuted", "undecided"):
                continue
            yield Heading(f"{verdict.verdict.capitalize()}: {escape(claim.label)}")
            if claim.links:
                yield Paragraph(f"The claim is {self._chain(claim)}.")
            elif claim.formula:
                yield Equations(
                    [setter.equation((claim.of.expr, claim.formula.expr))], "The claim is", numbered=False
                )
            yield Paragraph(
                " ".join(
                    prose(text[0].upper() + text[1:], setter).rstrip(".") + "." for text in verdict._sentences
                )
            )
            if (
                verdict._corrected
                and not claim.asymptotic
                and not claim.regimes
                and not any(link.is_approximate for link in claim.links)
                and printed_size(verdict._corrected) <= LONGEST_CORRECTION
            ):
                yield from setter.steps(
                    [Step("", "The right formula is", ((claim.of.expr, verdict._corrected),))]
                )[0]
