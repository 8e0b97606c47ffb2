"""Every proved formula of the worked models, spoilt in up to three ways, must be refuted."""

import random
from collections import Counter
from dataclasses import replace

import pytest
from support import DERIVATIONS

import symrel
from symrel.algebra.expr.graph import MINUS_ONE, Add, Mul, Num, Ref
from symrel.loading.opening import open_model
from symrel.models.formula import Formula
from symrel.verify.deciding.comparison import compare_at_points, sides_at
from symrel.verify.deciding.decision import decide
from symrel.verify.deciding.proof import is_identity
from symrel.verify.scope.question import Question

# How many mutants differ in value from their measure, and how many keep its value or have none.
MUTANTS = {
    "age-replacement": Counter(differing=16),
    "air-conditioner": Counter(differing=147),
    "cold-standby": Counter(differing=4),
    "compressor-standby": Counter(differing=131, equal=2),
    "duplex-coverage": Counter(differing=4),
    "general-cold-standby": Counter(differing=10),
    "line-equal-capacities": Counter(differing=49, equal=5),
    "line-faster-input": Counter(differing=42),
    "line-faster-output": Counter(differing=41, undefined=1),
    "raid-5": Counter(differing=6),
    "raid-6": Counter(differing=3),
    "refrigeration-three-blowers": Counter(differing=44),
    "refrigeration-two-blowers": Counter(differing=69),
    "refrigeration-with-reserve": Counter(differing=61),
    "safety-1oo2": Counter(differing=6),
    "safety-2oo3": Counter(differing=6),
    "triple-modular-redundancy": Counter(differing=6),
    "warm-standby": Counter(differing=9),
}
WITH_PROOFS = [path for path in sorted(DERIVATIONS.glob("*.yaml")) if "expect: proved" in path.read_text()]


def places(expr, path=()):
    yield path, expr
    for position, arg in enumerate(expr.args):
        yield from places(arg, (*path, position))


def put(expr, path, new):
    if not path:
        return new
    args = [put(arg, path[1:], new) if position == path[0] else arg for position, arg in enumerate(expr.args)]
    return expr.intern(expr.data, tuple(args))


def mutants(expr, document, chance):
    """One with a sign, one with a coefficient and one with a subscript changed."""
    spots = list(places(expr))
    path, term = chance.choice(
        [((*p, i), x) for p, node in spots if isinstance(node, Add) for i, x in enumerate(node.args)]
        or spots[:1]
    )
    yield put(expr, path, Mul(MINUS_ONE, term))
    path, value = chance.choice([(p, node) for p, node in spots if isinstance(node, Num)] or [((), None)])
    yield put(expr, path, Num(value.value + 1)) if value else Mul(Num(2), expr)
    kinds = [list(document.parameters), list(document.clocks), list(document.definitions)]
    swaps = [
        (p, Ref(other, node.args))
        for p, node in spots
        for names in kinds
        for other in names
        if isinstance(node, Ref) and node.name in names and other != node.name and other[:2] == node.name[:2]
    ]
    yield from [put(expr, *chance.choice(swaps))] if swaps else []


def is_slow(path, claim, number):
    """These mutants take many seconds to expand in all their parameters, so the prover gets numbers."""
    return path.stem.startswith("line-faster") or (claim.label.startswith("the reward matrix") and number > 0)


@pytest.mark.parametrize("path", WITH_PROOFS, ids=lambda path: path.stem)
def test_no_mutant_that_differs_in_value_is_proved(path):
    """The prover is asked directly too, so that refutation at points does not shield it."""
    document, chance, tried = open_model(path), random.Random(5), Counter()
    for claim in (claim for claim in document.read_claims() if claim.expect == "proved"):
        for number, expr in enumerate(mutants(claim.formula.expr, document, chance)):
            question = Question.asked_by(document, replace(claim, formula=Formula(expr, "mutant")))
            try:
                differing, _ = compare_at_points(question, 2, skip=2)
            except symrel.SymrelError:
                tried["undefined"] += 1
                continue
            tried["differing" if differing else "equal"] += 1
            if differing:
                assert decide(question).verdict == "refuted", claim.label
                point = differing[0].point if is_slow(path, claim, number) else question.generic_point()
                assert not is_identity(*sides_at(question, point)), claim.label
    assert tried == MUTANTS[path.stem]
