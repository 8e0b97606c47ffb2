"""Which of a model's names a LaTeX symbol means."""

import re
from typing import NamedTuple

from symrel.algebra.expr.graph import Ref
from symrel.errors import InputError
from symrel.models.capitals import cdf_names
from symrel.models.document import Vocabulary
from symrel.models.greek import MACROS
from symrel.models.names import CURVES, VARIABLES
from symrel.reading.latex.tokens import Token, flattened, group_end, tokenize
from symrel.reading.plain import parse_plain

TRANSFORM_ACCENTS = (r"\bar", r"\tilde", r"\hat")
ACCENTS = (*TRANSFORM_ACCENTS, r"\dot", r"\mathcal", r"\mathbf", r"\boldsymbol")

_NOTATION_MACROS = {*ACCENTS, r"\mathrm", r"\rm", r"\ell", r"\infty", *(f"\\{name}" for name in MACROS)}
_NOTATION_CHARACTER = r"[A-Za-z0-9_^{}(),.*'+-]"
# Looked for in the text, since the tokens leave layout out. ^^ is TeX's way to spell any character.
_NOT_IN_NOTATION = r"\^\s*\^|[&%#]|\\(?:begin|end|tag|label|hspace|[hv]?phantom|left|right|[bB]ig|\\)"
_MTTF_SPELLINGS = ("MTTF", "MTSF")  # the mean time to failure, or to system failure


class Symbol(NamedTuple):
    """A letter or word with what is attached to it. Scripts are flattened to text."""

    base: str
    sub: str = ""
    sup: str = ""
    accent: str = ""

    @property
    def is_bare(self) -> bool:
        return not (self.sub or self.sup or self.accent)

    @property
    def loose(self) -> str:
        """The spelling with no separators, so that f_{w_1}, f_{w1} and f_w1 are alike."""
        return re.sub(r"[\W_]", "", self.base + self.sub + self.sup)

    def __str__(self) -> str:
        text = f"\\{self.base}" if self.base in MACROS else self.base
        if self.accent:
            text = f"{self.accent}{{{text}}}"
        if self.sub:
            text += f"_{{{self.sub}}}"
        if self.sup:
            text += f"^{{{self.sup}}}"
        return text


def notation_symbol(text: str) -> Symbol:
    r"""Read an entry of `notation`. Its primes count as part of the superscript.

    >>> notation_symbol(r"\bar{S}'_{\mathrm{A}}")
    Symbol(base='S', sub='A', sup="'", accent='\\bar')
    """
    tokens = tokenize(text)
    _check_harmless(tokens, text)
    body: list[Token] = []
    scripts: dict[str, list[Token]] = {}
    position = 0
    while position < len(tokens):
        token = tokens[position]
        position += 1
        if token.text in ("_", "^"):
            end = group_end(tokens, position)
            if token.text in scripts or end > len(tokens):
                raise InputError(f"the notation {text} has a doubled or an empty script")
            scripts[token.text] = tokens[position:end]
            position = end
        else:
            body.append(token)
    letters = flattened([token for token in body if token.text not in ACCENTS])
    return Symbol(
        base=letters.replace("'", ""),
        sub=flattened(scripts.get("_", [])),
        sup=flattened(scripts.get("^", [])) + "'" * letters.count("'"),
        accent="".join(token.text for token in body if token.text in ACCENTS),
    )


def _check_harmless(tokens: list[Token], text: str) -> None:
    """A notation goes into reports as it is, so only the macros of a symbol pass."""
    for token in tokens:
        if token.text not in _NOTATION_MACROS and not re.fullmatch(_NOTATION_CHARACTER, token.text):
            raise InputError(
                f"'{token.text}' cannot be part of a notation, which is one symbol with its scripts"
            )
    if not tokens or re.search(_NOT_IN_NOTATION, text):
        raise InputError("a notation is one symbol with its scripts, such as \\lambda^C or \\bar{S}_A")


def started(ref: Ref) -> Ref:
    """The measure of a notation for from[a](measure). Any other stays as it is."""
    return next((arg for arg in ref.args if ref.name == "from" and isinstance(arg, Ref)), ref)


def _natural_symbol(name: str) -> Symbol:
    base, *subscripts = name.split("_")
    return Symbol(base, ",".join(subscripts))


class Names:
    r"""A model's names by their symbols. Each look-up gives every name that fits, so none is guessed.

    A name has the symbol that `notation` gives it, and its natural one: p_1_2 is p_{1,2}.

    >>> names = Names(Vocabulary(("p_1_2", "common"), notation={"common": r"\lambda^C"}), local=())
    >>> names.find(Symbol("lambda", sup="C")) == [Ref("common")]
    True
    >>> names.find(Symbol("p", sub="12")) == [Ref("p_1_2")]
    True
    """

    def __init__(
        self, vocabulary: Vocabulary, local: tuple[str, ...], variables: frozenset[str] = frozenset()
    ) -> None:
        self.vocabulary, self._local = vocabulary, local
        self.variables = variables  # of the integrals round the place that is being read
        self._by_symbol: dict[Symbol, list[Ref]] = {}
        self._by_loose_spelling: dict[str, list[Ref]] = {}
        for name, text in vocabulary.notation.items():
            reference = parse_plain(name)  # it may have a selector, as probability[0] has
            assert isinstance(reference, Ref)
            self._by_symbol.setdefault(notation_symbol(text), []).append(reference)
        self._notations = set(self._by_symbol)
        names = [
            *sorted(variables),
            *local,
            *sorted(vocabulary.names),
            *vocabulary.elements,
            *VARIABLES,
            *vocabulary.measures,
        ]
        for name in dict.fromkeys(names):
            self._add_natural_symbol(name)

    def with_variable(self, name: str) -> "Names":
        return Names(self.vocabulary, self._local, self.variables | {name})

    def _add_natural_symbol(self, name: str) -> None:
        symbol, reference = _natural_symbol(name), Ref(name)
        if symbol not in self._notations:
            self._by_symbol.setdefault(symbol, []).append(reference)
        self._by_loose_spelling.setdefault(symbol.loose, []).append(reference)

    def spellings(self) -> list[str]:
        return [str(symbol) for symbol in self._by_symbol]

    def is_function(self, name: str) -> bool:
        """Whether a bracket after this name holds its arguments, and not a factor."""
        vocabulary = self.vocabulary
        if name in vocabulary.measures and vocabulary.measures[name].takes_argument:
            return True
        if name in vocabulary.clocks or name in vocabulary.unknowns:
            return True
        return vocabulary.definitions.get(name, 0) > 0

    def is_notation(self, symbol: Symbol) -> bool:
        return symbol in self._notations

    def is_curve(self, ref: Ref) -> bool:
        """Whether it is such as cdf(g), which waits for its time."""
        return ref.name in CURVES and bool(ref.args)

    def curves(self, symbol: Symbol) -> list[Ref]:
        """What custom makes of a symbol that is no name: G is the cdf of g, and with a bar its complement."""
        unbarred = symbol._replace(accent="")
        if symbol.accent not in ("", r"\bar") or symbol.sup:
            return []
        if declared := self.find(unbarred):
            clocks = self._clocks_of("cdf", declared)
        else:
            clocks = [
                Ref(clock)
                for clock in self.vocabulary.clocks
                if any(
                    _natural_symbol(name).loose == unbarred.loose
                    for name in cdf_names(self.vocabulary, clock)
                )
            ]
        return [Ref("survival" if symbol.accent else "cdf", [clock]) for clock in clocks]

    def exactly(self, symbol: Symbol) -> list[Ref]:
        return self._by_symbol.get(symbol, [])

    def find(self, symbol: Symbol) -> list[Ref]:
        """The names with just this symbol, or else those whose symbol differs only in separators."""
        if found := self.exactly(symbol):
            return found
        # A loose spelling leaves out accents, stars and primes, which change the meaning.
        if symbol.accent or "*" in symbol.sup or "'" in symbol.sup:
            return []
        loose = symbol.loose
        alike = [
            other
            for other in self._by_symbol
            if (other.base, other.sup, other.accent) == (symbol.base, symbol.sup, "") and other.loose == loose
        ]
        if not self._notations.isdisjoint(alike):
            return list(dict.fromkeys(ref for other in alike for ref in self._by_symbol[other]))
        if loose in _MTTF_SPELLINGS and loose not in self._by_loose_spelling:
            loose = "mttf"
        return self._by_loose_spelling.get(loose, [])

    def transformed(self, symbol: Symbol) -> list[Ref]:
        """The functions that the symbol means if its star, or else its accent, marks a transform."""
        marked_by_star = symbol.sup in ("*", "**") and symbol.accent not in TRANSFORM_ACCENTS
        marked_by_accent = not symbol.sup and symbol.accent in TRANSFORM_ACCENTS
        if not (marked_by_star or marked_by_accent):
            return []
        unmarked = self.find(Symbol(symbol.base, symbol.sub))
        functions = [ref for ref in unmarked if self.is_function(started(ref).name)]
        if not functions and (symbol.sup == "**" or symbol.accent == r"\tilde"):
            # The Laplace-Stieltjes transform of the distribution G is the transform of its density g.
            return self._clocks_of("cdf", unmarked) or self._clocks(symbol.base.lower(), symbol.sub)
        if not functions and symbol.sup != "**" and symbol.accent != r"\bar":
            return self._clocks_of("pdf", unmarked)
        return functions

    def survival(self, symbol: Symbol) -> list[Ref]:
        """The clock g, for the transform of its survival function: a barred G with a star."""
        if symbol.accent == r"\bar" and symbol.sup == "*" and symbol.base.isupper():
            by_notation = self._clocks_of("cdf", self.find(Symbol(symbol.base, symbol.sub)))
            by_name = self._clocks(symbol.base, symbol.sub) + self._clocks(symbol.base.lower(), symbol.sub)
            return by_notation or by_name
        return []

    def _clocks_of(self, kind: str, refs: list[Ref]) -> list[Ref]:
        return [clock for ref in refs if ref.name == kind for clock in ref.args if isinstance(clock, Ref)]

    def _clocks(self, base: str, sub: str) -> list[Ref]:
        return [ref for ref in self.find(Symbol(base, sub)) if ref.name in self.vocabulary.clocks]
