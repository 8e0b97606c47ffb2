"""The rule that says which parameters and laws a formula is claimed for."""

from dataclasses import replace
from typing import NamedTuple

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.walk import postorder
from symrel.errors import InputError
from symrel.evaluation.constants import Constants
from symrel.evaluation.settings import Settings
from symrel.models.claims import Claim
from symrel.models.document import Document
from symrel.models.names import MOVING, VARIABLES


class Freedom(NamedTuple):
    """What is free. All else is as the file or the claim's `at` gives it."""

    parameters: frozenset[str] | None  # None for all
    clocks: frozenset[str]


class _Uses(NamedTuple):
    """The parameters that the model names, apart from its laws."""

    dynamics: set[str]  # in its rates and its structure
    anywhere: set[str]  # also in its rewards and levels


def freedom_of(document: Document, claim: Claim) -> Freedom:
    """By `for_all`, or else by the names in the formula.

    A measure, a clock, or a parameter of the rates, laws or structure frees all parameters. Any other
    parameter frees only itself. A measure or a clock frees the laws too, except one that is the only
    user of a parameter in the formula, or of one that the claim varies.

    >>> from symrel.loading.opening import open_model
    >>> document = open_model("raid-5")
    >>> freedom_of(document, document.read_claims()[0])
    Freedom(parameters=None, clocks=frozenset())
    """
    if claim.formula is None:
        return Freedom(frozenset(), frozenset())
    pins = {name: pin for name, pin in claim.at.items() if name not in VARIABLES}
    pinned = document.with_values(pins)
    constants = Constants(document, Settings(pins))
    if claim.for_all is not None:
        return _as_listed(pinned, claim, constants)

    names = document.names_behind(claim.formula.expr)
    named = pinned.parameters_beneath(claim.formula.expr)
    if names & {*document.clocks, *document.known_measures}:
        meant = named | pinned.parameters_beneath(*_varied(document, claim))
        kept = _laws_meant(pinned, meant, constants) if meant and document.clocks else set()
        return Freedom(None, frozenset(document.clocks.keys() - kept))
    if not named:
        return Freedom(frozenset(), frozenset())
    dynamics = _uses(constants).dynamics
    if named & (_of_the_model(document, dynamics) | _of_the_model(pinned, dynamics)):
        return Freedom(None, frozenset())
    independent = {name for name in named - pins.keys() if not _beneath(pinned, name)}
    return Freedom(frozenset(independent), frozenset())


def _varied(document: Document, claim: Claim) -> list[Expr]:
    """What tends to a limit, and what `of` differentiates in."""
    used = document.names_behind(claim.of.expr)
    bodies = [definition.body.expr for name, definition in document.definitions.items() if name in used]
    operators = {*MOVING} - document.vocabulary.names
    calls = (x for x in postorder([claim.of.expr, *bodies]) if isinstance(x, Ref) and x.name in operators)
    varied = [arg for call in calls for arg in (call.args[1:2] if call.name == "limit" else call.args[1:])]
    return [*varied, *(Ref(name) for name, _ in claim.asymptotic)]


def _uses(constants: Constants) -> _Uses:
    document = constants.document
    formulas = document.body.formulas(constants.parameter)
    if formulas is None:
        return _Uses({*document.parameters}, {*document.parameters})
    dynamics = document.parameters_behind(*{formula.expr for formula in formulas.dynamics})
    dynamics |= document.parameters_behind(*document.body.sizes())
    amounts = document.parameters_behind(*{formula.expr for formula in formulas.amounts})
    return _Uses(dynamics, dynamics | amounts)


def _of_the_model(document: Document, dynamics: set[str]) -> set[str]:
    """The parameters that the rates, the laws or the structure depend on."""
    laws = [arg for law in document.clocks.values() for arg in law.args]
    return document.parameters_beneath(*map(Ref, dynamics), *laws)


def _beneath(document: Document, name: str) -> set[str]:
    """The parameters in terms of which this one is written."""
    return document.parameters_beneath(Ref(name)) - {name}


def _laws_meant(document: Document, named: set[str], constants: Constants) -> set[str]:
    """The clocks whose law alone uses one of the `named` parameters. Several clocks may have that law."""
    in_body = document.parameters_beneath(*map(Ref, _uses(constants).anywhere))
    meant = set()
    for clock, law in document.clocks.items():
        others = [
            arg for other in document.clocks.values() if other.expr is not law.expr for arg in other.args
        ]
        own = document.parameters_beneath(*law.args) - in_body - document.parameters_beneath(*others)
        if own & named:
            meant.add(clock)
    return meant


def _as_listed(document: Document, claim: Claim, constants: Constants) -> Freedom:
    """A parameter that is written in terms of listed ones follows them."""
    assert claim.for_all is not None
    listed = claim.for_all & document.parameters.keys()
    free = set()
    for name in sorted(listed):
        beneath = _beneath(document, name)
        if beneath.isdisjoint(listed):
            if beneath:
                _require_separable(document, claim, constants, name)
            free.add(name)
    return Freedom(frozenset(free), claim.for_all.intersection(document.clocks))


def _require_separable(document: Document, claim: Claim, constants: Constants, name: str) -> None:
    """With `mu: 1/MTTR`, mu can be free by itself only if nothing else uses MTTR."""
    assert claim.formula is not None
    laws = [arg for law in document.clocks.values() for arg in law.args]
    parameters = {**document.parameters, name: None}
    cut_loose = replace(document, parameters=parameters)
    used = cut_loose.parameters_beneath(
        *map(Ref, _uses(constants).anywhere), *laws, claim.of.expr, claim.formula.expr
    )
    if shared := used & _beneath(document, name):
        raise InputError(f"'{name}' is written in terms of '{min(shared)}': list that under 'for_all'")
