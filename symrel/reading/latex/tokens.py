"""LaTeX to tokens, less what only sets the type: spacing, bracket sizes, alignment and tags."""

import re
from typing import NamedTuple

from symrel.reading.characters import error_at

CLOSING_OF = {"(": ")", "[": "]", "{": "}", r"\{": r"\}"}
OPENING = tuple(CLOSING_OF)
CLOSING = tuple(CLOSING_OF.values())
RELATIONS = ("=", r"\approx")

_LINE_BREAK = r"\\"
_OPERATORS = ("+", "-", "*", "/", *RELATIONS)
_TOKEN = re.compile(r"\\[A-Za-z]+|\\.|\S", re.S)  # a macro, or one character

_ENVIRONMENTS = "align|aligned|alignat|split|equation|eqnarray|gather|gathered|multline|math|displaymath"
_LAYOUT = re.compile(
    rf"\\(?:begin|end)\s*\{{(?:{_ENVIRONMENTS})\*?\}}"
    r"|\\(?:begin\s*\{array\}\s*\{[^{}]*\}|end\s*\{array\})"
    r"|\\(?:tag\*?|label|hspace\*?|[hv]?phantom)\s*\{[^{}]*\}"
    r"|\\(?:left|right|[bB]igg?[lr]?)\s*\."  # an invisible bracket
    r"|(?<=\\\\)\[[\d.]+ ?(?:pt|mm|em|ex)\]"  # the height of a line break
)

# What may follow a formula: its number after a wide gap or a comma, and the range of its variable.
# Repetitions are bounded so that a long run of spaces cannot take quadratic time.
_GAP = r"(?:\\[,;: ]|~)"
_WIDE_GAP = (
    r"(?:\\[lc]?dots|\.\.\.|\\qq?uad|\\hfill|\\eqno|\\?#|\\hspace\*?\{[^{}]*\}"
    rf"|(?:{_GAP}\s*){{3}})(?:\s|{_GAP}|\.){{0,200}}"
)
_EQUATION_NUMBER = r"(?:\\left)?\((?:[A-Z]\.?)?\d+(?:[.-]\d+)*[a-z]?(?:\\right)?\)"  # (7), (A.2), (3-1b)
_VARIABLE_RANGE = rf",(?:\s|{_GAP}|\\qq?uad){{0,200}}[ts]\s*(?:>|≥|\\geq?(?:slant)?)\s*0"
_TAIL = re.compile(rf"(?:{_WIDE_GAP}|,\s+){_EQUATION_NUMBER}\s*$|{_VARIABLE_RANGE}[\s.,]*$")

# MathType writes a slash between two whole expressions so.
_MATHTYPE_SLASH = re.compile(r"\\mathord\s*\{\s*\\left\s*/.{0,2000}?\\nulldelimiterspace\s*\}", re.S)
_SIGNS_AS_TEXT = re.compile(r"\\(?:text|mathrm|textrm|mbox)\s*\{([-+*/=().\d\s]*)\}")
_SILENT = re.compile(
    r"\\(?:left|right|middle|[bB]igg?[lrm]?|q?quad|[,;:! \n]|(?:neg)?(?:thin|med|thick)space|enspace"
    r"|(?:display|text|script)style|(?:no)?limits|nonumber|notag|allowbreak|mathstrut)|[&~]"
)
_WRAPPED_INTEGRAL_SIGN = re.compile(r"\\mathop\s*(?:\{\s*\\(?:small)?int\s*\}|\\(?:small)?int(?![A-Za-z]))")

_OTHER_SPELLINGS = {
    "*": r"\cdot \times \ast \star \centerdot \bullet",
    "/": r"\div",
    "=": r"\equiv",
    r"\approx": "≈",
    "'": r"\prime",
    "%": r"\%",
    "_": r"\_",
    "[": r"\lbrack",
    "]": r"\rbrack",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
    r"\binom": r"\dbinom \tbinom",
    r"\to": r"\rightarrow \longrightarrow",
    r"\mathrm": r"\text \textrm \textit \mathit \mathsf \mbox \operatorname \mathop",
    r"\bar": r"\overline",
    r"\tilde": r"\widetilde",
    r"\hat": r"\widehat",
    r"\log": r"\ln",
    r"\int": r"\intop \smallint ∫",
    **{rf"\{name}": rf"\var{name}" for name in ("epsilon", "phi", "theta", "rho", "sigma", "kappa")},
}
_USUAL_SPELLING = {other: usual for usual, others in _OTHER_SPELLINGS.items() for other in others.split()}


class Token(NamedTuple):
    """A macro or one character, in its usual spelling, and the part of the formula that it came from."""

    text: str
    start: int
    end: int


def tokenize(text: str) -> list[Token]:
    r"""The tokens that carry meaning, with their brackets checked to match.

    As in TeX, every letter and digit is a token of its own.

    >>> print(*texts(tokenize(r"\left( 12 \times \dfrac ab \right) + \\ &+ c. \tag{3}")))
    ( 1 2 * \frac a b ) + c
    """
    tokens = [
        Token(_USUAL_SPELLING.get(match[0], match[0]), match.start(), match.end())
        for match in _TOKEN.finditer(without_layout(text))
        if not _SILENT.fullmatch(match[0])
    ]
    while tokens and tokens[-1].text in (".", ",", ";", _LINE_BREAK):
        tokens.pop()
    _check_brackets(tokens, text)
    return _joined_lines(_without_empty_groups(tokens), text)


def texts(tokens: list[Token]) -> list[str]:
    return [token.text for token in tokens]


def flattened(tokens: list[Token]) -> str:
    r"""The letters of a name or a script, without the markup between them.

    >>> flattened(tokenize(r"{\mathrm{w}_{\mu 1}}"))
    'wmu1'
    """
    markup = ("{", "}", "_", r"\mathrm", r"\rm")
    return "".join(token.text.lstrip("\\") for token in tokens if token.text not in markup)


def unbraced(argument: list[Token]) -> list[Token]:
    return argument[1:-1] if argument[0].text == "{" else argument


def group_end(tokens: list[Token], position: int, opening: str = "{") -> int:
    """Just past the argument that starts at `position`: a group that `opening` opens, or one token.

    If there is no whole argument, the result is greater than `len(tokens)`.
    """
    while position < len(tokens) and tokens[position].text == r"\mathrm":
        position += 1
    closing = CLOSING_OF[opening]
    depth = 0
    for last in range(position, len(tokens)):
        if tokens[last].text == opening:
            depth += 1
        elif tokens[last].text == closing:
            depth -= 1
        if depth <= 0:
            return last + 1
    return len(tokens) + 1


def without_layout(text: str) -> str:
    """Every character that is left keeps its place, so that errors can point at it."""
    text = _MATHTYPE_SLASH.sub(lambda match: r"\over".ljust(len(match[0])), text)
    text = _WRAPPED_INTEGRAL_SIGN.sub(lambda match: r"\int".ljust(len(match[0])), text)
    text = _SIGNS_AS_TEXT.sub(_signs_alone, text)
    # An equation's number may stand after an \hspace, which is layout, or before an \end, which hides it.
    for pattern in (_TAIL, _LAYOUT, _TAIL):
        text = pattern.sub(lambda match: " " * len(match[0]), text)
    return text


def _signs_alone(match: re.Match[str]) -> str:
    """Digits keep their braces, since they may be a whole script."""
    content = match[1]
    is_number = re.fullmatch(r"[\d.\s]*", content)
    signs = "{" + content + "}" if is_number else content + " "
    return signs.rjust(len(match[0]))


def _check_brackets(tokens: list[Token], text: str) -> None:
    # TeX's own braces nest apart from the brackets that are printed.
    open_braces: list[Token] = []
    open_brackets: list[Token] = []
    for token in tokens:
        stack = open_braces if token.text in ("{", "}") else open_brackets
        if token.text in OPENING:
            stack.append(token)
        elif token.text in CLOSING:
            if not stack:
                raise error_at(f"the bracket '{token.text}' closes nothing", text, token.start)
            opening = stack.pop()
            if CLOSING_OF[opening.text] != token.text:
                cause = f"the bracket '{opening.text}' is closed by '{token.text}'"
                raise error_at(cause, text, opening.start)
    if unclosed := open_brackets or open_braces:
        raise error_at(f"the bracket '{unclosed[0].text}' is not closed", text, unclosed[0].start)


def _without_empty_groups(tokens: list[Token]) -> list[Token]:
    """Authors write {} to get the spacing of an operator right, and ^{} to lower a subscript."""
    kept: list[Token] = []
    previous = ""
    for token in tokens:
        if previous == "{" and token.text == "}":
            kept.pop()
            if kept and kept[-1].text in ("^", "_"):
                kept.pop()
        else:
            kept.append(token)
        previous = token.text
    return kept


def _joined_lines(tokens: list[Token], text: str) -> list[Token]:
    """Drop line breaks, and an operator that is repeated across one."""
    kept: list[Token] = []
    starts_line = False
    for token in tokens:
        if token.text == _LINE_BREAK:
            starts_line = True
        elif starts_line:
            before = kept[-1].text if kept else "="  # the start of a formula is like the start of a side
            _check_join(before, token, text)
            is_repeated = token.text == before and before in ("+", "*", *RELATIONS)
            if not is_repeated:
                kept.append(token)
            starts_line = False
        else:
            kept.append(token)
    return kept


def _check_join(before: str, after: Token, text: str) -> None:
    if before == after.text == "-":
        cause = "a minus on both sides of a line break may be one or two: keep one"
        raise error_at(cause, text, after.start)
    if before not in (*_OPERATORS, *OPENING) and after.text not in (*_OPERATORS, *OPENING, *CLOSING):
        raise error_at("no operator joins this line to the one before", text, after.start)
