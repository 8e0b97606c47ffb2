r"""The formula of a claim as a chain of members, such as R(t) = a = b \approx c, with the limit it is for."""

import re
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from symrel.algebra.expr.graph import Expr, Pow, Ref
from symrel.algebra.expr.walk import contains
from symrel.errors import InputError, located
from symrel.models.claims import Link, Regime
from symrel.models.document import Vocabulary
from symrel.models.formula import Formula
from symrel.models.names import CONSTANTS, CURVES, OPERATORS, VARIABLES
from symrel.reading.characters import error_at
from symrel.reading.densities import doubt_clocks_at_times
from symrel.reading.formulas import Reader
from symrel.reading.parsing import latex_inside
from symrel.reading.plain import parse_plain
from symrel.reading.tree import Text

_END_OF_MACRO = "(?![A-Za-z])"
_APPROXIMATELY = rf"≈|\\approx{_END_OF_MACRO}"
_RELATION = rf"=|\\equiv{_END_OF_MACRO}|{_APPROXIMATELY}"
_OTHER_RELATION = (
    r"[<>!~]=|(?<![<>-])[<>](?![<>])|[≤≥≠∼≃≅∝]"
    rf"|\\(?:[lg]eq?(?:slant)?|[lg]t|neq?|not|sim(?:eq)?|cong|propto|(?:less|gtr)sim){_END_OF_MACRO}"
)
_MUCH_LESS = rf"<<|≪|\\ll{_END_OF_MACRO}"
_TENDS_TO = rf"->|→|\\(?:to|(?:long)?rightarrow){_END_OF_MACRO}"
_REGIME_SIGN = rf"{_MUCH_LESS}|>>|≫|\\gg{_END_OF_MACRO}|{_TENDS_TO}"
_WORD = "(?:for|if|when|where|as|since|with|and)"
_LATEX_WORD = rf"\\(?:text|textrm|mathrm|mbox)\s*\{{[\s,~\\]*{_WORD}[\s~\\]*\}}"
_SEPARATOR = rf"(?<!\\)[,;]|{_LATEX_WORD}|(?<=\s){_WORD}(?=\s)"
_WIDE_GAP = r"\\qq?uad"
_OPERATOR_BEFORE_LAYOUT = r"(?:[-+*/]|\\cdot|\\times)(?:[\s&]|\\\\|\\qq?uad)*$"
_BRACKETED = r"(?:\s|\\qq?uad|\\[,;: ]|\\left)*\((.*?)(?:\\right)?\)[\s.]*"


class Chain(NamedTuple):
    links: tuple[Link, ...]
    regimes: tuple[Regime, ...] = ()


class Source(Protocol):
    """The text of a chain in one syntax. The methods are about the part from `start` to `end`."""

    text: str

    def is_blank(self, start: int, end: int) -> bool: ...

    def is_name(self, start: int, end: int) -> bool:
        """Whether it could be no more than a name for a quantity, such as E[T]."""

    def is_foreign_name(self, start: int, end: int) -> bool:
        """Whether it is such a name with nothing of a formula in it: no power, and no sum as argument."""

    def is_customary(self, start: int, end: int) -> bool:
        """Whether it is a name such as F(t) or pi, which as a label is the author's own and not symrel's."""

    def parse(self, start: int, end: int) -> Expr: ...


class _PlainSource:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text, self._vocabulary = text, vocabulary

    def is_blank(self, start: int, end: int) -> bool:
        return not self.text[start:end].strip()

    def is_name(self, start: int, end: int) -> bool:
        expr, vocabulary = self._as_typed(start, end), self._vocabulary
        if not isinstance(expr, Ref):
            return False
        # survival(t) cannot be the function of that name, which takes a clock too.
        if expr.name in OPERATORS and not (expr.name in CURVES and len(expr.args) < 2):
            return False
        is_known = expr.name in vocabulary.names or expr.name in vocabulary.measures
        return not is_known or all(arg in [*map(Ref, VARIABLES)] for arg in expr.args)

    def is_foreign_name(self, start: int, end: int) -> bool:
        expr = self._as_typed(start, end)
        is_unknown = isinstance(expr, Ref) and expr.name not in self._vocabulary.names
        return is_unknown and not any(arg.args for arg in expr.args)

    def is_customary(self, start: int, end: int) -> bool:
        return self._as_typed(start, end) in [Ref(name) for name in {*CONSTANTS} - self._vocabulary.names]

    def parse(self, start: int, end: int) -> Expr:
        expr = self._as_typed(start, end)
        doubt_clocks_at_times(expr, self._vocabulary, (), in_a_claim=True)
        return expr

    def _as_typed(self, start: int, end: int) -> Expr:
        return parse_plain(self.text[start:end].strip())


def read_chain(typed: Text, reader: Reader) -> Chain:
    r"""Every member but the leading names that the model does not have, which can only be labels.

    >>> from symrel.errors import Location
    >>> reader = Reader(Vocabulary(parameters=("a", "b")))
    >>> chain = read_chain(Text(r"$U = \frac{a}{a + b} \approx a/b, a \ll b$", Location("")), reader)
    >>> [(link.formula.text, link.is_approximate) for link in chain.links]
    [('\\frac{a}{a + b}', False), ('a/b', True)]
    >>> [(regime.left.text, regime.right.text) for regime in chain.regimes]
    [('a', 'b')]
    """
    if typed.expr or not re.search(f"{_RELATION}|{_OTHER_RELATION}|{_REGIME_SIGN}", typed.text):
        return Chain((Link(reader.claimed_formula(typed)),))
    with located(typed.location):
        return _ChainReader(typed, reader).chain()


class _ChainReader:
    def __init__(self, typed: Text, reader: Reader) -> None:
        self._location, self._reader = typed.location, reader
        latex = latex_inside(typed.text)
        if latex is None:
            self._source: Source = _PlainSource(typed.text, reader.vocabulary)
        else:
            from symrel.reading.latex.parser import LatexSource

            self._source = LatexSource(latex, reader.vocabulary)
        self._text = self._source.text

    def chain(self) -> Chain:
        end = len(self._text)
        for other in self._outside_brackets(_OTHER_RELATION, 0, end):
            cause = f"'{other[0]}' cannot be checked: a claim says = or \\approx"
            raise error_at(cause, self._text, other.start())
        relations = list(self._outside_brackets(_RELATION, 0, end))
        end_of_members = self._start_of_regimes(relations[-1].end() if relations else 0)
        return Chain(tuple(self._links(relations, end_of_members)), tuple(self._regimes(end_of_members)))

    def _outside_brackets(self, pattern: str, start: int, end: int) -> Iterator[re.Match[str]]:
        depth, counted_to = 0, start
        for match in re.compile(pattern).finditer(self._text, start, end):
            passed = self._text[counted_to : match.start()]
            depth += sum(map(passed.count, "([{")) - sum(map(passed.count, ")]}"))
            counted_to = match.start()
            if depth == 0:
                yield match

    def _formula(self, start: int, end: int) -> Formula:
        expr = self._source.parse(start, end)
        self._reader.check(expr, ())
        return Formula(expr, self._text[start:end].strip(), self._location)

    def _links(self, relations: list[re.Match[str]], end_of_members: int) -> Iterator[Link]:
        start, is_approximate, is_leading = 0, False, True
        for relation in relations:
            end = relation.start()
            if not self._source.is_blank(start, end):
                is_leading = is_leading and self._source.is_name(start, end)
                if is_leading:
                    link = self._leading_name(start, end, is_approximate)
                else:
                    self._refuse_second_equation(start, end)
                    link = Link(self._formula(start, end), is_approximate)
                if link:
                    yield link
                    is_approximate = False
            is_approximate = is_approximate or bool(re.fullmatch(_APPROXIMATELY, relation[0]))
            start = relation.end()
        yield Link(self._formula(start, end_of_members), is_approximate)

    def _leading_name(self, start: int, end: int, is_approximate: bool) -> Link | None:
        """None for a label that means nothing in the model."""
        is_first = self._source.is_blank(0, start)
        try:
            name = self._formula(start, end)
        except InputError:
            if is_first or self._source.is_foreign_name(start, end):
                return None
            raise
        if self._source.is_customary(start, end) and (is_first or self._source.is_foreign_name(start, end)):
            return None
        return Link(
            name, is_approximate, is_name=True, is_first_name=is_first and not contains(name.expr, Pow)
        )

    def _refuse_second_equation(self, start: int, end: int) -> None:
        """A wide gap may part two equations, and the name that starts the second is then no factor."""
        for gap in self._outside_brackets(_WIDE_GAP, start, end):
            is_between = not self._source.is_blank(start, gap.start())
            follows_operator = re.search(_OPERATOR_BEFORE_LAYOUT, self._text[start : gap.start()])
            if is_between and not follows_operator and self._source.is_name(gap.end(), end):
                cause = "a factor, or a second equation? Write \\cdot, or give the value under 'at'"
                raise error_at(cause, self._text, gap.end())

    def _start_of_regimes(self, last_member: int) -> int:
        """Where a comma, a word or a wide gap parts the last member from a condition; else the end."""
        end = len(self._text)
        for separator in (_SEPARATOR, _WIDE_GAP):
            for match in self._outside_brackets(separator, last_member, end):
                start, stop = self._unbracketed(match.end(), end)
                has_sign = any(self._outside_brackets(_REGIME_SIGN, start, stop))
                if has_sign and not self._source.is_blank(last_member, match.start()):
                    return match.start()
        return end

    def _unbracketed(self, start: int, end: int) -> tuple[int, int]:
        """The span within any round brackets that hold the whole of a condition."""
        match = re.compile(_BRACKETED, re.S).fullmatch(self._text, start, end)
        if match and not any(self._outside_brackets(_REGIME_SIGN, start, end)):
            return match.span(1)
        return start, end

    def _regimes(self, start: int) -> Iterator[Regime]:
        """In `a, b << c` the sign is for both."""
        waiting: list[Formula] = []
        for first, last in self._listed(start, len(self._text)):
            sign = next(self._outside_brackets(_REGIME_SIGN, first, last), None)
            if sign is None:
                waiting.append(self._formula(first, last))
                continue
            right = self._formula(sign.end(), last)
            for left in (*waiting, self._formula(first, sign.start())):
                if re.fullmatch(_TENDS_TO, sign[0]):
                    yield self._limit(left, right, first)
                else:
                    yield Regime(left, right) if re.fullmatch(_MUCH_LESS, sign[0]) else Regime(right, left)
            waiting = []
        if waiting:
            raise InputError(f"'{waiting[0].text}' follows the formula, and is no condition such as a << b")

    def _limit(self, moving: Formula, end: Formula, place: int) -> Regime:
        if moving.expr not in [Ref(name) for name in (*self._reader.vocabulary.parameters, *VARIABLES)]:
            raise error_at("only a parameter, t or s can tend to a limit", self._text, place)
        return Regime(moving, end, is_limit=True)

    def _listed(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """The spans between separators, with those inside a bracketed condition."""
        cuts = [match.span() for match in self._outside_brackets(_SEPARATOR, start, end)]
        for cut, after in (*cuts, (end, end)):
            inner = self._unbracketed(start, cut)
            if inner != (start, cut) and any(self._outside_brackets(_REGIME_SIGN, *inner)):
                yield from self._listed(*inner)
            elif not self._source.is_blank(start, cut):
                yield start, cut
            start = after
