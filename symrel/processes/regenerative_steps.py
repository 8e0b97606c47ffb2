"""The quantities of the regenerative-point technique, written out in the order of its papers."""

from symrel.algebra.exact.presentation import tidy
from symrel.algebra.expr.graph import Expr, Label, Name, Part, S
from symrel.evaluation.derivation import Equation, Step
from symrel.processes.regenerative import Notation, Regenerative
from symrel.processes.renewal import Kernel

_LAST_STATE = " In {p_ijk} the clock goes on into other states, of which {k} is the last."


def steps(chain: Regenerative, weighted_by_time: Kernel | None) -> list[Step]:
    """The p_ij, mu_i and m_ij, or at s the transforms of the first two.

    The m_ij come from the kernel of order 1, if there is one.

    >>> from symrel.algebra.expr.graph import ONE, ZERO, Sym
    >>> from symrel.algebra.expr.printing import plain
    >>> from symrel.models.document import Vocabulary
    >>> from symrel.processes.process import Move, Process
    >>> unit = Process(("0", "1"), {0: ONE}, (Move(0, 1, Sym("a")),))
    >>> for step in steps(Regenerative(Kernel(unit, ZERO), Vocabulary()), Kernel(unit, ZERO, order=1)):
    ...     print(step.title, [" = ".join(map(plain, equation)) for equation in step.equations])
    Transition probabilities ['p_01 = 1']
    Mean sojourn times ['mu_0 = 1/a']
    Unconditional mean times ['m_01 = 1/a']
    """
    entries = [entry for entry in chain.kernel.periods if not chain.process.is_absorbing(entry)]
    clock_goes_on = any(len(chain.stays[entry]) > 1 for entry in entries)
    if chain.variable is S:
        return _transform_steps(chain, entries, clock_goes_on)
    written = _mean_steps(chain, entries, clock_goes_on)
    if weighted_by_time:
        text = "{m_ij} is {p_ij} times the mean time that this transition takes."
        means = _unconditional_means(chain, entries, weighted_by_time)
        written.append(_step("Unconditional mean times", text, means, chain.notation))
    return written


def _transform_steps(chain: Regenerative, entries: list[int], clock_goes_on: bool) -> list[Step]:
    chance_text = (
        "{p_ij} is the transform of the density of the time from a fresh entry into {i} to the next,"
        " into {j}."
    )
    stay_text = "{mu_i} is the transform of the chance of still being in {i}."
    if clock_goes_on:
        chance_text += _LAST_STATE
    return [
        _step("Transforms of the transition times", chance_text, _chances(chain, entries), chain.notation),
        _step("Transforms of the stays", stay_text, _stays(chain, entries), chain.notation),
    ]


def _mean_steps(chain: Regenerative, entries: list[int], clock_goes_on: bool) -> list[Step]:
    chance_text = (
        "{p_ij} is the chance that the next regeneration point after one in state {i} is in state {j}."
    )
    stay_text = "{mu_i} is the mean time in state {i} until the next regeneration point."
    if clock_goes_on:
        chance_text += _LAST_STATE
        stay_text += " {mu_ik} is the time in {k}."
    return [
        _step("Transition probabilities", chance_text, _chances(chain, entries), chain.notation),
        _step("Mean sojourn times", stay_text, _stays(chain, entries), chain.notation),
    ]


def _chances(chain: Regenerative, entries: list[int]) -> list[Equation]:
    equations: list[Equation] = []
    for entry in entries:
        for branch, chance in chain.chances[entry].items():
            if isinstance(chance, Part):
                equations.append((chance, chance.value))
            else:  # a certain branch, which results write as 1
                equations.append((Label(chain.notation.chance(entry, branch)), chance))
    return equations


def _stays(chain: Regenerative, entries: list[int]) -> list[Equation]:
    return [(stay, stay.value) for entry in entries for stay in chain.stays[entry].values()]


def _unconditional_means(chain: Regenerative, entries: list[int], weighted_by_time: Kernel) -> list[Equation]:
    """m_ij is the integral that gives p_ij, with the time as a further factor."""
    return [
        (Label(chain.notation.unconditional_mean(entry, branch)), tidy(mean))
        for entry in entries
        for branch, mean in weighted_by_time.branches(entry).items()
    ]


def _step(title: str, text: str, equations: list[Equation], notation: Notation) -> Step:
    """The text calls its symbols by name, and a step wants them by number."""
    symbols = _symbols(notation)
    places = {name: f"{{{number}}}" for number, name in enumerate(symbols)}
    return Step(title, text.format_map(places), tuple(equations), tuple(symbols.values()))


def _symbols(notation: Notation) -> dict[str, Expr]:
    def quantity(letter: str, subscript: str, *superscript: str) -> Expr:
        return Label(Name(letter, (subscript,), superscript, notation.accent), *notation.arguments)

    return {
        "p_ij": quantity(notation.chance_letter, "ij"),
        "p_ijk": quantity(notation.chance_letter, "ij", "k"),
        "mu_i": quantity(notation.stay_letter, "i"),
        "mu_ik": quantity(notation.stay_letter, "i", "k"),
        "m_ij": quantity(notation.mean_letter, "ij"),
        "m_ijk": quantity(notation.mean_letter, "ij", "k"),
        "i": Label(Name("i")),
        "j": Label(Name("j")),
        "k": Label(Name("k")),
    }
