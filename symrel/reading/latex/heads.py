r"""A symbol as it is typed, before its meaning is known.

head   = (accent head | "{" head "}" | "\mathrm" word | greek | letters) {script}
script = "_" argument | "^" argument | "'"
"""

import re
from contextlib import suppress
from dataclasses import dataclass

from symrel.errors import InputError
from symrel.models.greek import MACROS
from symrel.reading.latex.cursor import UNKNOWN_VALUE, Grammar
from symrel.reading.latex.names import ACCENTS, Symbol
from symrel.reading.latex.tokens import Token, flattened, group_end, texts, unbraced

_WORD = r"[^\W\d_][\w.]*"  # with the points of an abbreviation such as M.T.T.F.
_DERIVATIVE_OF_TRANSFORM = r"\*+\(([1-9])\)"  # the superscript of g^{*(2)}
_POWER_OF_TRANSFORM = r"\*+\d"  # the superscript of g^{*2}
_INDEX_ARITHMETIC = r"\d+(?:[-+]\d+)+"


@dataclass
class Head:
    """A symbol as typed. Its superscript may yet be a label, the mark of a transform or a power."""

    start: int
    letters: str
    splittable: bool = False  # bare letters, which may be several names side by side
    accent: str = ""
    sub: str = ""
    sup: list[Token] | None = None
    primes: int = 0
    power: list[Token] | None = None  # one that stands beside a star

    @property
    def sup_text(self) -> str:
        return flattened(self.sup) if self.sup else ""

    @property
    def stars(self) -> int:
        return self.sup_text.count("*")

    @property
    def has_label_or_power(self) -> bool:
        """Whether the superscript holds more than stars."""
        return bool(self.sup_text.strip("*"))

    def symbol(self, base: str) -> Symbol:
        """The accent and the scripts on `base`, which is all the letters or the last few."""
        return Symbol(base, self.sub, self.sup_text, self.accent)

    def symbol_without_sup(self, base: str) -> Symbol:
        return Symbol(base, self.sub, "", self.accent)

    def symbol_with_primes(self, base: str) -> Symbol:
        """As `notation_symbol` gives a notation that has primes."""
        return Symbol(base, self.sub, "*" * self.stars + "'" * self.primes, self.accent)


def read_head(parser: Grammar) -> Head | None:
    """The symbol that starts here, with its scripts, if there is one."""
    head = _read_letters(parser)
    if head is None:
        return None
    while mark := parser.accept("_", "^", "'"):
        if mark == "'":
            head.primes += 1
        else:
            _read_script(parser, head, mark)
    return head


def _read_letters(parser: Grammar) -> Head | None:
    start, text = parser.place, parser.peek()
    if text in ACCENTS:
        return _read_accented(parser)
    if text == "{":
        return _read_braced(parser)
    if text in (r"\mathrm", r"\rm"):
        return _read_upright(parser)
    if text[1:] in MACROS or text == r"\ell":
        parser.accept(text)
        return Head(start, text[1:])
    if text.isalpha():
        return Head(start, flattened(_adjacent_letters(parser)), splittable=True)
    return None


def _read_accented(parser: Grammar) -> Head:
    start, accent = parser.place, parser.peek()
    parser.accept(accent)
    if accent == r"\bar":
        _shorten_bar(parser)
    head = _read_argument_as_head(parser)
    if head is None:
        raise parser.error(f"{accent} must stand on one symbol", start)
    head.start = start
    head.accent = accent + head.accent
    return head


def _shorten_bar(parser: Grammar) -> None:
    r"""\overline{G(x)} is \overline{G}(x), so its closing brace moves before the bracket."""
    tokens, end = parser.tokens, group_end(parser.tokens, parser.at)
    group = texts(tokens[parser.at : end])
    if "(" not in group or group[-2:] != [")", "}"]:
        return
    bracket = parser.at + group.index("(")
    if group_end(tokens, bracket, "(") != end - 1:
        return
    head = parser.within(tokens[parser.at + 1 : bracket] or tokens[bracket:end], lambda: _whole_head(parser))
    if head and parser.names.curves(head.symbol(head.letters)._replace(accent=r"\bar")):
        tokens[bracket:end] = [tokens[end - 1], *tokens[bracket : end - 1]]


def _whole_head(parser: Grammar) -> Head | None:
    """None if the tokens are anything but one symbol."""
    head = read_head(parser)
    is_whole, parser.at = not parser.peek(), len(parser.tokens)
    return head if is_whole else None


def _read_braced(parser: Grammar) -> Head | None:
    """A symbol in braces, as in {g^*}'. Any other group is left to be read as a formula."""
    start, first_token = parser.place, parser.at
    head = _read_argument_as_head(parser)
    if head is None or _is_base_of_power(parser, head):
        parser.at = first_token
        return None
    head.start = start
    return head


def _read_argument_as_head(parser: Grammar) -> Head | None:
    tokens = unbraced(parser.argument())
    head = None
    with parser.nested(), suppress(InputError):
        head = parser.within(tokens, lambda: read_head(parser))
    return head


def _is_base_of_power(parser: Grammar, head: Head) -> bool:
    """In {x^2}^3 and {ab}^2 the braces group, and the superscript is not the last symbol's."""
    if parser.peek() != "^":
        return False
    if head.has_label_or_power:
        return True
    may_be_several = head.splittable and len(head.letters) > 1
    return may_be_several and not parser.names.find(head.symbol_without_sup(head.letters))


def _read_upright(parser: Grammar) -> Head:
    start = parser.place
    font = parser.accept(r"\mathrm", r"\rm")
    word = flattened(parser.argument() if font == r"\mathrm" else _adjacent_letters(parser))
    if not re.fullmatch(_WORD, word):
        raise parser.error("text in a formula must be one of the model's names", start)
    return Head(start, word.replace(".", ""))


def _adjacent_letters(parser: Grammar) -> list[Token]:
    """The next token, and the letters that follow it with no space between."""
    first = parser.at
    parser.at += 1
    while parser.peek().isalpha() and parser.place == parser.tokens[parser.at - 1].end:
        parser.at += 1
    return parser.tokens[first : parser.at]


def _read_script(parser: Grammar, head: Head, mark: str) -> None:
    """Attach to `head` the argument after `mark`, which is _ or ^."""
    place = parser.place
    tokens = parser.argument()
    if mark == "_" and not head.sub:
        head.sub = _subscript(parser, tokens)
        return
    text = flattened(tokens)
    stars = [token for token in tokens if token.text == "*"]
    if order := re.fullmatch(_DERIVATIVE_OF_TRANSFORM, text):
        head.sup = stars
        head.primes += int(order[1])
    elif not text.strip("*'"):
        head.primes += text.count("'")
        if stars:
            head.sup = (head.sup or []) + stars
    elif mark == "^" and head.sup is None and not re.fullmatch(_POWER_OF_TRANSFORM, text):
        head.sup = tokens
    elif mark == "^" and not head.power and not head.has_label_or_power:
        # The power of a transform: B^{*2} or {B^*}^2.
        head.sup = head.sup or stars
        head.power = [token for token in tokens if token.text != "*"]
    else:
        raise parser.error("a second script on one symbol: add braces or brackets", place)


def _subscript(parser: Grammar, tokens: list[Token]) -> str:
    """Its text, with the indices of sums put in: where k is 2, f_{k+1} is f_3."""
    indices = parser.indices
    if not indices:
        return flattened(tokens)
    if any(indices.get(token.text) == UNKNOWN_VALUE for token in tokens):
        raise parser.error("an index in a subscript needs limits that are written out", tokens[0].start)
    with_values = [token._replace(text=indices.get(token.text, token.text)) for token in tokens]
    return re.sub(_INDEX_ARITHMETIC, _added_up, flattened(with_values))


def _added_up(arithmetic: re.Match[str]) -> str:
    terms = re.findall(r"[-+]?\d+", arithmetic[0])
    return str(sum(map(int, terms)))
