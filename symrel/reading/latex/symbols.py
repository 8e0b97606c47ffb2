"""What a symbol in a LaTeX formula means.

Letters side by side may be one name or several, and a superscript may be a label, the mark of a
transform or a power. Every reading that the model's names allow is collected, and there must be
exactly one.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from symrel.algebra.expr.graph import ONE, PI, Call, Expr, Num, Pow, Ref
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError, suggestion
from symrel.models.names import CURVES, FUNCTIONS
from symrel.reading.latex.calls import read_call, read_selector
from symrel.reading.latex.cursor import UNKNOWN_VALUE, Grammar
from symrel.reading.latex.curves import read_normal_cdf
from symrel.reading.latex.functions import read_function
from symrel.reading.latex.heads import Head
from symrel.reading.latex.names import Symbol
from symrel.reading.latex.tokens import Token, flattened, unbraced

# A name or the value of an index; or else one of `_WORDS`, which a model's own name hides.
Meaning = Expr | str

_FUNCTION_WORDS = (*FUNCTIONS, "ln")
_OPERATOR_WORDS = ("mean", "diff", "Gamma")
_WORDS = (*_FUNCTION_WORDS, *_OPERATOR_WORDS, "e", "pi")
# These are read only where the letters are no product of the model's names.
_CUSTOMARY_WORDS = ("erf", "erfc", "Phi", "moment", "from", *CURVES)
_LONGEST_NAME = 30  # among letters side by side; it keeps the search linear in their number
_BRACKETED_LABEL = r"\(\w+(,\w+)*\)"  # the superscript of p_{ij}^{(k,l)}


class _Reading(NamedTuple):
    """Letters as factors. The last of them has the scripts."""

    last: Meaning
    sup_is_power: bool = False
    before: tuple[Meaning, ...] = ()

    def __str__(self) -> str:
        names = [factor if isinstance(factor, str) else plain(factor) for factor in (*self.before, self.last)]
        return "*".join(names) + ("^..." if self.sup_is_power else "")


def read_symbol(parser: Grammar, head: Head) -> list[Expr]:
    """The factors that `head` stands for. If the last is a function, its arguments are read too."""
    reading = _only_reading(parser, head)
    last = reading.last
    exponent = head.sup if reading.sup_is_power else head.power
    if head.primes and not isinstance(last, Ref):
        raise parser.error("a prime cannot stand here: write the derivative with \\frac{d}{dx}", head.start)
    if isinstance(last, Ref):
        _refuse_doubtful_e(parser, head, last, exponent)
        value = _raised(parser, read_call(parser, last, head), exponent)
    elif isinstance(last, Expr):
        value = _raised(parser, last, exponent)
    elif last in _FUNCTION_WORDS:
        value = read_function(parser, last, exponent)
    else:
        value = _read_word(parser, head, last, exponent)
    # The only word that `_splits` lets through is e.
    before = [factor if isinstance(factor, Expr) else Call("exp", ONE) for factor in reading.before]
    return [*before, value]


def _raised(parser: Grammar, base: Expr, exponent: list[Token] | None) -> Expr:
    return base if exponent is None else Pow(base, parser.within(exponent, parser.sum))


def _refuse_doubtful_e(parser: Grammar, head: Head, name: Ref, exponent: list[Token] | None) -> None:
    if name is Ref("e") and exponent and not flattened(exponent).isdigit():
        raise parser.error("is this the model's e, or the exponential? Write \\exp, or (e)", head.start)


def _read_word(parser: Grammar, head: Head, word: str, exponent: list[Token] | None) -> Expr:
    """A constant, or an operator with its arguments."""
    if word == "e":
        return Call("exp", ONE if exponent is None else parser.within(exponent, parser.sum))
    if word == "pi":
        return _raised(parser, PI, exponent)
    if word == "Phi":
        return _raised(parser, read_normal_cdf(parser, head), exponent)
    selector = read_selector(parser) if word == "from" else []
    if parser.at_braced_bracket():
        return _raised(
            parser, Ref(word, parser.within(unbraced(parser.argument()), parser.arguments)), exponent
        )
    if parser.peek() != "(":
        raise parser.error(f"{word} needs its argument in round brackets", head.start)
    return _raised(parser, Ref(word, parser.arguments(), selector), exponent)


def is_customary(parser: Grammar, head: Head) -> bool:
    """Whether the model's names give it no meaning."""
    return not _readings(parser, head, _readings_of_last)


def _only_reading(parser: Grammar, head: Head) -> _Reading:
    readings = _readings(parser, head, _readings_of_last) or _readings(parser, head, _customary_readings)
    if not readings:
        has_whole_power = head.sup_text.lstrip("-").isdigit()
        typed = str(head.symbol_without_sup(head.letters) if has_whole_power else head.symbol(head.letters))
        hint = suggestion(typed, parser.names.spellings())
        raise parser.error(f"{typed} is not one of the model's names{hint}", head.start)
    if len(readings) > 1:
        first, second = readings[:2]
        cause = f"this can be read as {first} or as {second}: add \\cdot, \\mathrm or a notation"
        raise parser.error(cause, head.start)
    return readings[0]


def _readings(
    parser: Grammar, head: Head, endings: Callable[[Grammar, Head, str], list[_Reading]]
) -> list[_Reading]:
    """Cut the letters in every way into bare names and a last symbol."""
    letters = head.letters
    may_be_several = head.splittable and not head.accent
    cuts = _possible_starts(len(letters)) if may_be_several else [0]
    readings = []
    for cut in cuts:
        for ending in endings(parser, head, letters[cut:]):
            for before in _splits(parser, letters[:cut]):
                readings.append(_Reading(ending.last, ending.sup_is_power, before))
    return readings


def _possible_starts(end: int) -> range:
    return range(max(0, end - _LONGEST_NAME), end)


def _splits(parser: Grammar, letters: str) -> list[tuple[Meaning, ...]]:
    """Ways to read bare letters as names side by side, by dynamic programming over their prefixes.

    Two ways are enough to show an ambiguity, so no more are kept.
    """
    ways_up_to: list[list[tuple[Meaning, ...]]] = [[()]]
    for end in range(1, len(letters) + 1):
        ways: list[tuple[Meaning, ...]] = []
        for start in _possible_starts(end):
            for meaning in _meanings(parser, Symbol(letters[start:end])):
                if isinstance(meaning, Expr) or meaning == "e":
                    ways += [(*way, meaning) for way in ways_up_to[start]]
        ways_up_to.append(ways[:2])
    return ways_up_to[-1]


def _readings_of_last(parser: Grammar, head: Head, base: str) -> list[_Reading]:
    """What `base` can be with the accent and the scripts of `head`, by the first rule that gives any."""
    names, symbol = parser.names, head.symbol(base)
    if head.accent == r"\dot" and not head.sup_text.isdigit():
        dotted = names.find(symbol._replace(accent=""))
        if dotted:
            return [_Reading(_with_primes(ref, 1)) for ref in dotted]
    if head.primes:
        # Primes that are part of a notation are no derivative. These cancel those that `read_call` adds.
        primed = names.exactly(head.symbol_with_primes(base))
        if primed:
            return [_Reading(_with_primes(ref, -head.primes), head.has_label_or_power) for ref in primed]
    if head.has_label_or_power:
        return _as_label_or_power(parser, head, base)
    meanings = _meanings(parser, symbol) or names.transformed(symbol) or names.survival(symbol)
    return [_Reading(meaning) for meaning in meanings]


def _customary_readings(parser: Grammar, head: Head, base: str) -> list[_Reading]:
    """The curves of clocks, and then further functions. F^{(2)} and F^{-1} are no powers of F."""
    symbol = head.symbol_without_sup(base)
    if head.stars or head.sup_text.startswith(("(", "-")):
        return []
    meanings: Sequence[Meaning] = parser.names.curves(symbol)
    if not meanings and symbol.is_bare and base in _CUSTOMARY_WORDS:
        meanings = [base]
    return [_Reading(meaning, head.has_label_or_power) for meaning in meanings]


def _with_primes(ref: Ref, primes: int) -> Ref:
    return Ref(ref.name, ref.args, ref.selector, primes)


def _as_label_or_power(parser: Grammar, head: Head, base: str) -> list[_Reading]:
    """The names that have this superscript as a label, and those that can be raised to it."""
    names = parser.names
    symbol, without_sup = head.symbol(base), head.symbol_without_sup(base)
    is_bracketed = symbol.sup.startswith("(")
    labelled = names.exactly(symbol)
    bases = _meanings(parser, without_sup) or names.transformed(without_sup)
    may_be_label = labelled or (is_bracketed and names.find(symbol))
    if bases and may_be_label and not _is_formula(parser, head.sup or []):
        bases = []
    if labelled and re.fullmatch(_BRACKETED_LABEL, symbol.sup):
        bases = []  # by custom
    # A loose spelling counts too, as lambda_C for \lambda^C. But x^2 is never x_2.
    if not labelled and not symbol.sup.isdigit() and (is_bracketed or not bases):
        labelled = names.find(symbol)
    as_label = [_Reading(ref) for ref in labelled]
    as_power = [_Reading(meaning, sup_is_power=True) for meaning in bases]
    return as_label + as_power


def _is_formula(parser: Grammar, tokens: list[Token]) -> bool:
    try:
        parser.within(tokens, parser.sum)
    except InputError:
        return False
    return True


def _meanings(parser: Grammar, symbol: Symbol) -> Sequence[Meaning]:
    """An index hides the model's names, and those hide the built-in words."""
    if symbol.is_bare and symbol.base in parser.indices:
        return _values_of_index(parser, symbol.base)
    if found := parser.names.find(symbol):
        return found
    return [symbol.base] if symbol.is_bare and symbol.base in _WORDS else []


def _values_of_index(parser: Grammar, index: str) -> Sequence[Meaning]:
    value = parser.indices[index]
    if value == UNKNOWN_VALUE:
        return [Ref(index)]
    if value.isdigit():
        return [Num(int(value))]
    return parser.names.find(Symbol(value))
