"""A model file: one model with its names, and the claims about it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from symrel.algebra.expr.graph import Expr, Ref
from symrel.algebra.expr.walk import postorder
from symrel.errors import Location
from symrel.laws.law import Range
from symrel.measures import MEASURES
from symrel.measures.measure import Measure, Quantity
from symrel.models.body import Body
from symrel.models.claims import Claim
from symrel.models.formula import Formula
from symrel.models.laws import StatedLaw
from symrel.models.names import REPEATED
from symrel.models.scopes import free_names


@dataclass(frozen=True)
class Definition:
    arguments: tuple[str, ...]
    body: Formula


@dataclass(frozen=True)
class Vocabulary:
    """The names that a model declares; enough to read a formula about it."""

    parameters: tuple[str, ...] = ()
    clocks: tuple[str, ...] = ()
    definitions: Mapping[str, int] = field(default_factory=dict)  # name to number of arguments
    unknowns: tuple[str, ...] = ()
    elements: tuple[str, ...] = ()
    rewards: tuple[str, ...] = ()
    notation: Mapping[str, str] = field(default_factory=dict)
    meanings: Mapping[str, str] = field(default_factory=dict)  # for a report's table of notation
    abbreviations: Mapping[str, str] = field(
        default_factory=dict
    )  # the texts of definitions with no argument

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset({*self.parameters, *self.clocks, *self.definitions, *self.unknowns})

    def unused_letter(self, letters: Sequence[str]) -> str:
        """The first of `letters` that no parameter or clock has as its stem, or else the last."""
        stems = {name.partition("_")[0] for name in (*self.parameters, *self.clocks)}
        return next((letter for letter in letters if letter not in stems), letters[-1])

    @cached_property
    def measures(self) -> Mapping[str, Measure]:
        """symrel's measures, less those whose names the model has taken for itself."""
        taken = {*self.names, *self.elements}
        return {name: measure for name, measure in MEASURES.items() if name not in taken}

    def measure_at(self, bare: Expr | None, argument: Expr, primes: int = 0) -> Ref | None:
        """With an argument for a measure that lacks one, as `availability` and `from[a](availability)` do."""
        if not isinstance(bare, Ref):
            return None
        if bare.name == "from" and "from" not in self.names and len(bare.args) == 1:
            inner = self.measure_at(bare.args[0], argument, primes)
            return inner and Ref("from", [inner], bare.selector)
        measure = self.measures.get(bare.name)
        if bare.args or not (measure and measure.takes_argument):
            return None
        return Ref(bare.name, [argument], bare.selector, primes, bare.level)


@dataclass(frozen=True, eq=False)
class Document:
    body: Body
    vocabulary: Vocabulary
    location: Location
    title: str
    source: str
    parameters: Mapping[str, Formula | None]
    clocks: Mapping[str, StatedLaw]
    definitions: Mapping[str, Definition]
    measures: tuple[Formula, ...]
    method: str | None  # the presentation that the file prefers
    # Claims are read when they are wanted, so a long list costs `derive` nothing.
    read_claims: Callable[[], tuple[Claim, ...]]
    asked: tuple[Expr, ...] = ()  # the formulas of one claim, whose sums may run up to a parameter

    def with_values(self, pins: Mapping[str, Formula | StatedLaw]) -> "Document":
        """As if the file itself gave these values and laws."""
        values = {name: pin for name, pin in pins.items() if isinstance(pin, Formula)}
        laws = {name: pin for name, pin in pins.items() if isinstance(pin, StatedLaw)}
        return replace(self, parameters={**self.parameters, **values}, clocks={**self.clocks, **laws})

    def names_behind(self, *exprs: Expr) -> set[str]:
        """The names in `exprs` and in the definitions that they use, but for variables of integrals."""
        found: set[str] = set()
        pending = [(expr, frozenset[str]()) for expr in exprs]
        while pending:
            expr, arguments = pending.pop()
            named = free_names([expr], self.vocabulary.names)
            for name in named - arguments - found:
                found.add(name)
                if definition := self.definitions.get(name):
                    pending.append((definition.body.expr, frozenset(definition.arguments)))
        return found

    def parameters_behind(self, *exprs: Expr) -> set[str]:
        return self.names_behind(*exprs) & self.parameters.keys()

    def parameters_beneath(self, *exprs: Expr) -> set[str]:
        """Also those in terms of which these parameters are written."""
        names: set[str] = set()
        while fresh := self.parameters_behind(*exprs) - names:
            names |= fresh
            exprs = tuple(formula.expr for name in fresh if (formula := self.parameters[name]))
        return names

    @cached_property
    def known_measures(self) -> Mapping[str, Measure]:
        """With the unknowns of typed equations, which are measures too."""
        unknowns = {name: Measure(name, "unknown", Quantity.UNKNOWN) for name in self.vocabulary.unknowns}
        return {**self.vocabulary.measures, **unknowns}

    @cached_property
    def counts(self) -> frozenset[str]:
        """The parameters that set the model's size or shape, and so cannot be symbols."""
        stages = [arg for law in self.clocks.values() for arg in law.args_in(Range.COUNT)]
        return frozenset(self.parameters_beneath(*stages, *self.body.sizes(), *self._ends_of_sums()))

    def _ends_of_sums(self) -> list[Expr]:
        """The first and last index of each sum and product in what is asked."""
        used = self.names_behind(*self.asked)
        bodies = [definition.body.expr for name, definition in self.definitions.items() if name in used]
        nodes = postorder([*self.asked, *bodies])
        sums = (node for node in nodes if isinstance(node, Ref) and node.name in REPEATED)
        return [end for node in sums for end in node.args[1:3]]

    @cached_property
    def signed(self) -> frozenset[str]:
        """The parameters that may well be negative, since a law takes them with either sign."""
        args = [arg for law in self.clocks.values() for arg in law.args_in(Range.REAL)]
        return frozenset(arg.name for arg in args if isinstance(arg, Ref))
