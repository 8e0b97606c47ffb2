"""Checking claims, each under its limits of time and memory."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from symrel import progress
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError, LimitError, located
from symrel.isolation import Job, Overrun, run_all
from symrel.models.claims import Claim
from symrel.models.document import Document
from symrel.verify.approximations import limits_where_it_holds
from symrel.verify.chains import chain_text, decide_claim
from symrel.verify.confirming import confirmed
from symrel.verify.deciding.decision import decide
from symrel.verify.deciding.findings import Finding, shown_apart
from symrel.verify.diagnosis.explaining import explained
from symrel.verify.scope.question import Question
from symrel.verify.verdict import Verdict


def check_claims(
    documents: Sequence[Document],
    jobs: int = 1,
    seconds: float | None = None,
    megabytes: float | None = None,
) -> list[Verdict]:
    """The verdicts in the order of the files. A claim that overruns a limit keeps what was found by then."""
    tasks = [(document, claim) for document in documents for claim in document.read_claims()]

    def show_progress(begun: list[Job[Verdict]]) -> None:
        progress.advance("checking claims", sum(job.done for job in begun), len(tasks))

    work = [partial(_ever_fuller_verdicts, document, claim) for document, claim in tasks]
    finished = run_all(work, jobs, seconds, megabytes, show_progress)
    verdicts = []
    for (document, claim), job in zip(tasks, finished, strict=True):
        if job.error and not isinstance(job.error, Overrun):
            raise job.error
        verdict = job.last or _verdict(document, claim, Finding("undecided", str(job.error)))
        verdicts.append(_without_backticks(verdict))
    return verdicts


def _ever_fuller_verdicts(document: Document, claim: Claim) -> Iterator[Verdict]:
    """The bare verdict comes first, so that a time limit in the diagnosis does not lose the refutation."""
    if claim.doubt:
        question_asked, *pointer = claim.doubt.splitlines()
        detail = f"the formula has two readings: {question_asked}"
        yield _verdict(document, claim, Finding("undecided", detail, remarks=tuple(pointer)))
        return
    try:
        with located(claim.location):
            question, finding, is_inexact = decide_claim(document, claim, _finding)
    except LimitError as error:
        yield _verdict(document, claim, Finding("undecided", error.cause))
        return
    verdict = _verdict(document, claim, finding, question.claim)
    yield verdict
    if finding.is_in_another_order:
        return  # a diagnosis would be for the file's order, in which the formula is right
    if finding.witness is not None:
        yield from explained(verdict, question, finding)
    elif is_inexact:
        for remark in limits_where_it_holds(question):
            verdict = replace(verdict, diagnosis=(*verdict.diagnosis, remark))
            yield verdict


def _finding(question: Question) -> Finding:
    """What is beyond symrel leaves the claim undecided, but wrong input is an error."""
    with located(question.claim.location):
        try:
            approximation = question.study().solver.approximation
            finding = confirmed(question, _with_scope(decide(question), question))
        except LimitError as error:
            return _with_scope(Finding("undecided", error.cause), question)
        except InputError as error:
            raise _naming_the_claim(error, question.claim) from None
    if approximation:
        return replace(finding, detail=f"{finding.detail}. {approximation}")
    return finding


def _with_scope(finding: Finding, question: Question) -> Finding:
    """Every verdict on a formula says what it was checked for. A proof has said so already."""
    if question.claim.formula is None:
        return finding
    if finding.is_in_another_order:
        return replace(finding, detail=f"{finding.detail} (claimed {question.scope_text(restricted=False)})")
    try:
        scope = question.scope_text()
    except LimitError:
        return finding  # the model itself is beyond symrel
    if finding.holds and scope in finding.detail:
        return finding
    return replace(finding, detail=f"{finding.detail} (claimed {scope})")


def _naming_the_claim(error: InputError, claim: Claim) -> InputError:
    """The model may be at fault only at this claim's values, if it has some of its own."""
    has_own_values = claim.at or claim.asymptotic or any(figure.point for figure in claim.figures)
    if not has_own_values:
        return error
    first_line, *pointer = error.cause.split("\n")
    return InputError("\n".join([f"{first_line} (in the claim '{claim.label}')", *pointer]), error.location)


def _verdict(document: Document, claim: Claim, finding: Finding, link: Claim | None = None) -> Verdict:
    """`link` is the part of the claim that the finding is about."""
    verdict = Verdict(
        file=document.location.file,
        label=claim.label,
        verdict=finding.verdict,
        detail=finding.detail,
        expect=claim.expect,
        line=claim.location.line if claim.location else None,
        of=plain(claim.of.expr),
        read_as=chain_text(document, claim),
        diagnosis=finding.remarks,
        cross_checked=finding.cross_checked,
    )
    witness = finding.witness
    if witness is None:
        return verdict
    derived, claimed = shown_apart(witness.derived, witness.claimed)
    link = link or claim
    point = witness.point.coordinates(link.of, link.formula or link.of)
    return replace(verdict, point=point, derived=derived, claimed=claimed)


def _without_backticks(verdict: Verdict) -> Verdict:
    """The sentences with their formulas marked are kept aside, for reports."""
    return replace(
        verdict,
        detail=verdict.detail.replace("`", ""),
        diagnosis=tuple(remark.replace("`", "") for remark in verdict.diagnosis),
        _sentences=(verdict.detail, *verdict.diagnosis),
    )
