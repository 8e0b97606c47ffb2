r"""Finding the dx or dG(x) of an integral. That comes before reading it, since x is no name of the model."""

from collections.abc import Iterator
from typing import NamedTuple

from symrel.models.greek import MACROS
from symrel.reading.latex.cursor import Grammar
from symrel.reading.latex.names import ACCENTS, Symbol
from symrel.reading.latex.tokens import CLOSING, OPENING, RELATIONS, Token, flattened, group_end, texts

INTEGRAL_SIGN = r"\int"
_FONTS = (r"\mathrm", r"\rm")
_SIGN_MACROS = (r"\d", r"\dd", r"\diff")
_WORDS_WITH_D = ("cdf", "pdf", "diff")


class Differential(NamedTuple):
    """It takes the tokens from `start` up to `end`."""

    start: int
    end: int
    variable: list[Token]
    function: list[Token]  # the G(x) of dG(x); empty for dx
    is_upright: bool
    is_above_bar: bool = False


def find_differential(parser: Grammar) -> Differential | None:
    """That of the integral whose limits have just been read. Each inner integral takes one before it."""
    found = list(_scan(parser, parser.at, len(parser.tokens)))
    differentials = [each for each in found if each]
    if parser.names.exactly(Symbol("d")) and differentials:
        if any(each.is_upright for each in differentials):
            found = [each for each in found if each is None or each.is_upright]
        elif len(differentials) > found.count(None) + 1:
            place = parser.tokens[differentials[0].start].start
            raise parser.question("a differential, or the model's d? Write \\mathrm{d} for the first", place)
    inner_integrals = 0
    for each in found:
        if each and not inner_integrals:
            return each
        inner_integrals += -1 if each else 1
    return None


def _scan(parser: Grammar, position: int, end: int) -> Iterator[Differential | None]:
    """The differentials outside brackets and scripts, and None for each integral sign."""
    tokens = parser.tokens
    while position < end and tokens[position].text not in (*CLOSING, *RELATIONS):
        text = tokens[position].text
        if differential := _differential_at(parser, position):
            yield differential
            position = differential.end
        elif text == r"\frac":
            below = group_end(tokens, position + 1)
            yield from _in_numerator(parser, position + 1, below)
            position = group_end(tokens, below)
        elif text in ("^", "_"):
            position = group_end(tokens, position + 1)
        else:
            if text == INTEGRAL_SIGN:
                yield None
            position = group_end(tokens, position, text if text in OPENING else "{")


def _in_numerator(parser: Grammar, above: int, below: int) -> Iterator[Differential | None]:
    tokens = parser.tokens
    if below >= len(tokens):
        return
    denominator = tokens[below : group_end(tokens, below)]
    is_derivative = flattened(denominator).startswith("d") and _differential_at(parser, below)
    if is_derivative:
        return
    while above < below and tokens[above].text == "{" and group_end(tokens, above) == below:
        above, below = above + 1, below - 1
    for each in _scan(parser, above, below):
        yield each and each._replace(is_above_bar=True)


def _differential_at(parser: Grammar, start: int) -> Differential | None:
    r"""Braces may open before the d, and close after it or after the variable: {\rm d}x, \mathrm{dx}."""
    tokens = parser.tokens
    position, open_braces, is_upright = start, 0, False
    while _text(tokens, position) in (*_FONTS, "{"):
        open_braces += tokens[position].text == "{"
        is_upright |= tokens[position].text in _FONTS
        position += 1
    sign = _text(tokens, position)
    if sign not in ("d", *_SIGN_MACROS) or _is_in_a_word(parser, position):
        return None
    position += 1
    while open_braces and _text(tokens, position) == "}":
        position, open_braces = position + 1, open_braces - 1
    operand = _operand_at(parser, position)
    if operand is None:
        return None
    end, variable, function = operand
    if texts(tokens[end : end + open_braces]) != ["}"] * open_braces:
        return None
    return Differential(start, end + open_braces, variable, function, is_upright or sign != "d")


def _operand_at(parser: Grammar, start: int) -> tuple[int, list[Token], list[Token]] | None:
    """The end of the x or the G(x) that stands here, its variable, and in the second case all of it."""
    tokens = parser.tokens
    opening = _text(tokens, start)
    if opening in OPENING and (inner := _operand_at(parser, start + 1)):
        end, variable, function = inner
        is_whole_group = group_end(tokens, start, opening) == end + 1
        is_braced_variable = opening == "{" and _text(tokens, end + 1) not in ("_", "(")
        if is_whole_group and (function or is_braced_variable):
            return end + 1, variable, function
    name_end = _end_of_symbol(tokens, start)
    if name_end is None:
        return None
    name = tokens[start:name_end]
    bracket = group_end(tokens, name_end, "[") if _text(tokens, name_end) == "[" else name_end
    opening = _text(tokens, bracket)
    if opening == "(" or (opening == "{" and _text(tokens, bracket + 1) == "("):
        end = group_end(tokens, bracket, opening)
        margin = 1 if opening == "(" else 2
        argument = tokens[bracket + margin : end - margin]
        if _end_of_symbol(argument, 0) == len(argument) and flattened(argument) != flattened(name):
            return end, argument, tokens[start:end]
    return name_end, name, []


def _end_of_symbol(tokens: list[Token], position: int) -> int | None:
    """Just past the one symbol that starts here, with its accent and its scripts."""
    text = _text(tokens, position)
    if text in ACCENTS:
        position = group_end(tokens, position + 1)
    elif text.isalpha() or text[1:] in MACROS or text == r"\mathrm" or _is_braced_symbol(tokens, position):
        position = group_end(tokens, position)
    else:
        return None
    while _text(tokens, position) in ("_", "^"):
        position = group_end(tokens, position + 1)
    return position if position <= len(tokens) else None


def _is_braced_symbol(tokens: list[Token], position: int) -> bool:
    closing = group_end(tokens, position) - 1
    return _text(tokens, position) == "{" and _end_of_symbol(tokens, position + 1) == closing


def _is_in_a_word(parser: Grammar, position: int) -> bool:
    """As the d of `due` is, if the model has that name. Its own dt or dx does not count."""
    start = parser.tokens[position].start
    stems = (name.partition("_")[0] for name in (*parser.names.vocabulary.names, *_WORDS_WITH_D))
    return any(
        parser.text.startswith(stem, start - offset)
        for stem in stems
        if len(stem) > 2 or stem[1:] == "d"
        for offset in range(min(len(stem), start + 1))
        if stem[offset] == "d"
    )


def _text(tokens: list[Token], position: int) -> str:
    return tokens[position].text if position < len(tokens) else ""
