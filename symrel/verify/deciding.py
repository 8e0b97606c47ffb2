"""The verdict on one question, whatever its form."""

from symrel.verify.figures import decide_figures
from symrel.verify.identities import Finding, decide_exactly
from symrel.verify.question import Question
from symrel.verify.rounding import RoundedFormula


def decide(question: Question, quick: bool = False) -> Finding:
    """`quick` is for trying out a guess, where only whether it holds matters."""
    if question.claim.formula is None:
        return decide_figures(question, first_miss=quick)
    finding = decide_exactly(question)
    if finding.verdict == "refuted" and not question.claim.asymptotic:
        rounded = RoundedFormula(question)
        if rounded.decimals:
            return rounded.decide(finding)
    return finding
