"""The regenerative-point technique: results as N/D in p_ij and mu_i.

Seen only at its regeneration points, the process is a Markov chain with transition probabilities p_ij.
Let U_i be in proportion to that chain's visits to i, so that U_j is the sum of U_i p_ij for every j but
one reference state r. If a period from i earns g_i and lasts m_i on average, then

    the total from r is      N / D     = (sum of U_i g_i) / (U_r - sum of U_i p_ir),
    the long-run rate is     N_1 / D_1 = (sum of U_i g_i) / (sum of U_i m_i).

The first is the MTSF when g_i is the time spent up before a failure, and with every quantity
discounted at s it is a Laplace transform. The second is the renewal-reward theorem.

The notation is that of Sharma and Kaur, "Evaluation of various reliability measures of three unit
standby system consisting of one standby unit and one generator". All their states are regenerative;
here a clock may also go on into a further state k, which gives p_ij^(k) and mu_i^(k).
"""

from collections.abc import Collection
from contextlib import suppress

from symrel.algebra.expr.graph import ONE, ZERO, Expr, Label, Name, Part, S, named, terms_of, total
from symrel.algebra.expr.walk import printed_size, rewrite
from symrel.algebra.linear.substitution import RelativeSolution, relative_solution
from symrel.algebra.rational.budget import TooLarge
from symrel.algebra.rational.fraction import Frac, to_fractions
from symrel.models.document import Vocabulary
from symrel.processes.process import Observable, Process
from symrel.processes.renewal import Branch, Kernel

_SOURCE = -1  # an added state that leads to the starts, where there is no single one

POLYNOMIAL_BUDGET = 200  # the most terms on the way to polynomials in the p_ij
# These two count the names and numbers in an expression.
LONGEST_POLYNOMIAL = 60  # beyond it the nested fractions read better
LONGEST_UNNAMED_VISITS = 3  # a longer one is called U_i


class Notation:
    """The names of p_ij, mu_i and m_ij, or of their transforms, in letters that the model leaves free."""

    def __init__(self, process: Process, variable: Expr, vocabulary: Vocabulary) -> None:
        self._subscripts = process.subscripts
        self.arguments: tuple[Expr, ...]
        if variable is S:
            self.chance_letter = vocabulary.unused_letter(["q", "Q", "K"])
            self.stay_letter = vocabulary.unused_letter(["M", "W"])
            self.accent, self.arguments = "star", (S,)
        else:
            self.chance_letter = vocabulary.unused_letter(["p", "P", "pi"])
            self.stay_letter = vocabulary.unused_letter(["mu", "theta", "tau"])
            self.accent, self.arguments = "", ()
        self.mean_letter = vocabulary.unused_letter(["m", "nu"])

    def chance(self, entry: int, branch: Branch) -> Name:
        """p_ij^(k)"""
        return self._name(self.chance_letter, entry, branch.last, branch.target)

    def stay(self, entry: int, state: int) -> Name:
        """mu_i^(k)"""
        return self._name(self.stay_letter, entry, state)

    def unconditional_mean(self, entry: int, branch: Branch) -> Name:
        """m_ij^(k)"""
        return self._name(self.mean_letter, entry, branch.last, branch.target)

    def duration(self, entry: int) -> Name:
        """m_i"""
        return self._name(self.mean_letter, entry, entry)

    def _name(self, letter: str, entry: int, last: int, *target: int) -> Name:
        subscripts = tuple(self._subscripts[state] for state in (entry, *target))
        if all(len(subscript) == 1 for subscript in subscripts):
            subscripts = ("".join(subscripts),)  # p_01, but p_(0,10)
        superscript = () if last == entry else (self._subscripts[last],)
        return Name(letter, subscripts, superscript, self.accent)


class Regenerative:
    """The chain of regeneration points, at `variable` s or 0, with every quantity named.

    The MTSF of a unit with a cold spare:

    >>> from symrel.algebra.expr.graph import Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.algebra.expr.walk import parts_of
    >>> from symrel.laws.general import General
    >>> from symrel.laws.law import Clock
    >>> from symrel.processes.process import Move
    >>> moves = Move(0, 1, Sym("a")), Move(1, 2, Sym("a")), Move(1, 0, ONE, Clock("g", General("g")))
    >>> chain = Regenerative(Kernel(Process(("0", "1", "2"), {0: ONE}, moves), ZERO), Vocabulary())
    >>> mtsf = chain.result(Observable({0: ONE, 1: ONE}), {0, 1}, recurrent=False)
    >>> parts = {plain(part): plain(part.value) for part in parts_of(mtsf)}
    >>> plain(mtsf), parts["N"], parts["D"], parts["p_10"]
    ('N/D', 'mu_0 + mu_1', '1 - p_10', 'g(a)')
    """

    def __init__(self, kernel: Kernel, vocabulary: Vocabulary) -> None:
        self.kernel, self.process, self.variable = kernel, kernel.process, kernel.variable
        self.notation = Notation(self.process, self.variable, vocabulary)
        # The p_ij^(k) and the mu_i^(k), by i.
        self.chances = {entry: self._named_chances(entry) for entry in self.kernel.periods}
        self.stays = {entry: self._named_stays(entry) for entry in self.kernel.periods}

    def _part(self, name: Name, value: Expr) -> Part:
        """Named even if it is one symbol or number, as the papers have it."""
        return Part(name, value, *self.notation.arguments)

    def _named_chances(self, entry: int) -> dict[Branch, Expr]:
        branches = self.kernel.branches(entry)
        if len(branches) == 1 and self.variable is ZERO:
            return dict.fromkeys(branches, ONE)
        return {
            branch: self._part(self.notation.chance(entry, branch), chance)
            for branch, chance in branches.items()
        }

    def _named_stays(self, entry: int) -> dict[int, Part]:
        stays = self.kernel.periods[entry].stays
        return {state: self._part(self.notation.stay(entry, state), stay) for state, stay in stays.items()}

    def result(self, observable: Observable, states: Collection[int], recurrent: bool) -> Expr:
        """The total of the observable on `states`, or if they are a `recurrent` class, its long-run rate."""
        entries = self.kernel.entries(states, recurrent)
        visits, escape = self._visits(entries, states, recurrent)
        gain = total(self._gain(entry, observable) * visits[entry] for entry in entries)
        if recurrent:
            time = total(self._duration(entry) * visits[entry] for entry in entries)
            return named(Name("N", ("1",)), gain) / named(Name("D", ("1",)), time)
        arguments = self.notation.arguments
        return named(Name("N"), gain, *arguments) / named(Name("D"), escape, *arguments)

    def _gain(self, entry: int, observable: Observable) -> Expr:
        """g_i. A move that ends the period is counted by its p_ij, and any other by its rate."""
        terms = []
        for state, stay in self.stays[entry].items():
            terms.append(observable.of_state(state) * stay)
            by_target: dict[int, set[Expr]] = {}
            for move in self.process.regenerations(state):
                by_target.setdefault(move.target, set()).add(observable.of_move(move))
            # A step to the next stage of a clock earns nothing, and may share its ends with a move that does.
            shared = {target: amounts.pop() for target, amounts in by_target.items() if len(amounts) == 1}
            terms += [
                amount * self.chances[entry][Branch(target, state)] for target, amount in shared.items()
            ]
            for move in self.process.leaving[state]:
                if not self.process.regenerates(move) or move.target not in shared:
                    count = self.kernel.periods[entry].occurrences(move) if move.clock else move.weight * stay
                    terms.append(observable.of_move(move) * count)
        return total(terms)

    def _duration(self, entry: int) -> Expr:
        """m_i, which is mu_i if the period has one state."""
        if len(self.stays[entry]) == 1:
            return self.stays[entry][entry]
        return self._part(self.notation.duration(entry), self.kernel.duration(entry))

    def _visits(self, entries: list[int], states: Collection[int], recurrent: bool) -> RelativeSolution[int]:
        """The U_i and D, as polynomials in the p_ij while those are short.

        The equations are solved in bare labels, so that the algebra cannot look into the p_ij.
        """
        chances = (chance for row in self.chances.values() for chance in row.values())
        part_of: dict[Expr, Expr] = {Label(part.name): part for part in chances if isinstance(part, Part)}
        label_of = {part: label for label, part in part_of.items()}

        reference, edges = self._embedded_chain(entries, states, recurrent)
        labelled = {
            edge: total(label_of.get(term, term) for term in terms_of(chance))
            for edge, chance in edges.items()
        }
        diagonal = dict.fromkeys([reference, *entries], ONE)
        visits, escape = relative_solution(diagonal, labelled, reference, self._named_visits)
        if recurrent:
            escape = ZERO  # as the p_ij sum to 1, which their labels do not show
        *counts, escape = _without_denominators([*visits.values(), escape])

        def with_values(value: Expr) -> Expr:
            return rewrite(value, lambda node: part_of.get(node, node))

        visits = {
            state: self._named_visits(state, with_values(count))
            for state, count in zip(visits, counts, strict=True)
        }
        return RelativeSolution(visits, with_values(escape))

    def _embedded_chain(
        self, entries: list[int], states: Collection[int], recurrent: bool
    ) -> tuple[int, dict[tuple[int, int], Expr]]:
        """The reference state, and the chance of each step from one entry to the next within `states`."""
        edges: dict[tuple[int, int], Expr] = {}
        for entry in entries:
            for branch, chance in self.chances[entry].items():
                if branch.target in states:
                    edge = (entry, branch.target)
                    edges[edge] = edges.get(edge, ZERO) + chance

        start = {state: chance for state, chance in self.process.start.items() if state in entries}
        if recurrent or list(start.values()) == [ONE]:
            return next(iter(start), entries[0]), edges
        for state, chance in start.items():
            edges[_SOURCE, state] = chance
        return _SOURCE, edges

    def _named_visits(self, state: int, count: Expr) -> Expr:
        if state == _SOURCE or printed_size(count, with_parts=False) <= LONGEST_UNNAMED_VISITS:
            return count
        return named(Name("U", (self.process.subscripts[state],)), count, *self.notation.arguments)


def _without_denominators(values: list[Expr]) -> list[Expr]:
    """The values times their common denominator, or as they are if that makes them long."""
    with suppress(TooLarge):
        fractions = to_fractions(values, POLYNOMIAL_BUDGET)
        multiple = _common_denominator(fractions)
        polynomials = [(fraction * multiple).to_expr() for fraction in fractions]
        if max(map(printed_size, polynomials)) <= LONGEST_POLYNOMIAL:
            return polynomials
    return values


def _common_denominator(fractions: list[Frac]) -> Frac:
    """The least one, with the sign that makes it read 1 - ..."""
    multiple, *others = [fraction.denominator for fraction in fractions]
    for denominator in others:
        multiple = multiple * (denominator / multiple).numerator
    lowest_coefficient = multiple.num.coeffs()[-1]
    return multiple if lowest_coefficient > 0 else -multiple
