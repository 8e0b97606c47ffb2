"""The method of generating functions, written out for a report."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from symrel.algebra.expr.graph import Add, Expr, Label, Mul, Name, Num, Part, Pow, Ref, T, Z
from symrel.algebra.numeric.numbers import evaluate
from symrel.evaluation.derivation import Equation, Step, Working
from symrel.evaluation.result import merged
from symrel.kinds.systems.by_ugf import UgfMethod
from symrel.kinds.systems.ugf import Ugf
from symrel.measures.measure import Domain, Quantity, Query
from symrel.processes import markov, markov_steps
from symrel.processes.passage import Passage

PRODUCT_STEP = Step(
    "Product chain",
    "The elements are independent, so together they form one chain, which is solved as a whole.",
)
SCHEDULE_STEP = Step(
    "Mean over the schedule",
    "Each tested element settles into a periodic function of time. The generating functions compose those at"
    " each time, and the result is integrated from test to test over the least common period.",
)
ONLY_FAILURE_STEP = Step(
    "Failures",
    "The level never rises, so the system has failed once if it started up and is down now.",
)


def ugf_working(method: UgfMethod, query: Query) -> Working:
    """Each element is solved, and then, unless only their states are asked for, they are composed."""
    of_states = query.quantity is Quantity.SELECTED
    names = method.values.selection(query) if of_states else method.values.processes
    elements = {name: method.element(name) for name in names}
    steps = [
        step for name, function in elements.items() for step in _element_steps(method, name, function.terms)
    ]
    conditions = merged(*(function.conditions for function in elements.values()))
    if of_states:
        return Working(steps, conditions)
    domain = method.domain
    arguments = [Z, T] if domain is Domain.TIME else [Z]
    functions = []
    for name, function in elements.items():
        chances = [(outcome.levels[0], chance) for outcome, chance in function.terms.items()]
        functions.append((Label(Name("u", (name,)), *arguments), _polynomial(chances)))
    steps.append(Step(f"Generating functions of the elements {domain.value}", "", tuple(functions)))
    distribution = method.distribution().chances
    system = (Label(Name("U"), *arguments), _polynomial(distribution.items()))
    text = "Compose the elements by the structure function, and merge like powers of {0}."
    equations = (system, *_definitions(distribution.values()))
    steps.append(Step(f"Generating function of the system {domain.value}", text, equations, (Z,)))
    return Working(steps, conditions)


def passage_steps(passages: Mapping[str, Passage], domain: Domain) -> list[Step]:
    return [
        replace(step, title=f"Element {name}: {step.title}")
        for name, passage in passages.items()
        for step in passage.steps(domain)
    ]


def _element_steps(method: UgfMethod, name: str, terms: Ugf) -> list[Step]:
    process, steps = method.values.processes[name], []
    if process.moves and markov.is_markov(process) and len(process.names) <= markov_steps.MOST_STATES:
        [equations] = markov_steps.forward_steps(process, element=(name,))
        steps.append(replace(equations, title=f"Element {name}: differential equations"))
    if solved := _definitions(terms.values()):
        steps.append(Step(f"Element {name}: state probabilities {method.domain.value}", "", solved))
    return steps


def _definitions(values: Iterable[Expr]) -> tuple[Equation, ...]:
    return tuple((part, part.value) for part in values if isinstance(part, Part))


def _polynomial(chances: Iterable[tuple[Expr, Expr]]) -> Expr:
    return Add(*(Mul(chance, _power_of_z(level)) for level, chance in chances))


def _power_of_z(level: Expr) -> Expr:
    """With the level as a decimal, as it was most likely typed; as a name, so that nothing folds it."""
    is_short_decimal = isinstance(level, Num) and level.value.q > 1 and (level.value * 10**6).q == 1
    return Pow(Z, Ref(evaluate(level, 30).text(30)) if is_short_decimal else level)
