"""A place in the tokens of a LaTeX formula, and what the readers of its parts may ask of the parser."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from symrel.algebra.expr.graph import Expr
from symrel.errors import DoubtError, InputError, warn
from symrel.models.document import Vocabulary
from symrel.reading.characters import error_at, respelt
from symrel.reading.latex.names import Names
from symrel.reading.latex.tokens import CLOSING, RELATIONS, Token, group_end, tokenize
from symrel.reading.parsing import Nesting

Result = TypeVar("Result")

TERM_ENDS = ("", "+", "-", *RELATIONS, ",", r"\over", r"\choose", r"\to", *CLOSING)
UNKNOWN_VALUE = "?"  # of an index whose limits name a parameter


class Cursor(Nesting):
    """`at` counts tokens, and a `place` counts characters of `text`."""

    def __init__(self, text: str) -> None:
        self.text = respelt(text, latex=True)
        self.tokens = tokenize(self.text)
        self.at = 0
        self.is_in_a_claim = False

    def peek(self, ahead: int = 0) -> str:
        """The next token, or a later one; past the end, the empty string."""
        position = self.at + ahead
        return self.tokens[position].text if position < len(self.tokens) else ""

    def accept(self, *texts: str) -> str | None:
        """Pass the next token if it is one of `texts`, and give it."""
        text = self.peek()
        if text not in texts:
            return None
        self.at += 1
        return text

    @property
    def place(self) -> int:
        if self.peek():
            return self.tokens[self.at].start
        return self.tokens[-1].end if self.tokens else 0

    def error(self, cause: str, place: int | None = None) -> InputError:
        return error_at(cause, self.text, self.place if place is None else place)

    def question(self, question: str, place: int) -> DoubtError:
        """Where neither reading can be assumed. It leaves a claim open, and is an error anywhere else."""
        return DoubtError(self.error(question, place).cause)

    def doubt(self, question: str, reading: str, place: int) -> None:
        """A claim is left open by it. A model's own formula must have a value, so it gets a warning."""
        if self.is_in_a_claim:
            raise self.question(question, place)
        warn(self.error(f"{question}; {reading}", place).cause, None)

    def unexpected(self) -> InputError:
        """The likeliest reason why the next token fits no rule."""
        text = self.peek()
        if not text:
            return self.error("a value is missing here")
        if text == "," or (text == "{" and self.peek(1) == ","):
            return self.error("a comma cannot stand here; a decimal number is written with a point")
        if re.fullmatch(r"\\[A-Za-z]+", text):
            return self.error(f"the macro {text} is not one that symrel reads")
        return self.error(f"'{text}' cannot stand here")

    def within(self, tokens: list[Token], rule: Callable[[], Result]) -> Result:
        """Read all of `tokens` by `rule`, and then go on from the present place."""
        if not tokens:
            raise self.error("a value is missing here")
        saved = self.tokens, self.at, self.depth
        self.tokens, self.at = tokens, 0
        try:
            value = rule()
            if self.peek():
                raise self.unexpected()
            return value
        finally:
            self.tokens, self.at, self.depth = saved

    def argument(self) -> list[Token]:
        """Pass the argument of a macro or a script, and give it unread and with its braces."""
        opening = "(" if self.peek() == "(" else "{"  # Word's linear format writes e^(-x)
        end = group_end(self.tokens, self.at, opening)
        if end > len(self.tokens) or self.peek() in CLOSING:
            raise self.error("an argument is missing here")
        tokens = self.tokens[self.at : end]
        self.at = end
        return tokens

    def at_braced_bracket(self) -> bool:
        """Equation editors put braces round the arguments of a call: f{(x)}."""
        return self.peek() == "{" and self.peek(1) == "("


class Grammar(Cursor, ABC):
    """Scripts and arguments are formulas again, so their readers call these rules. See `parse_latex`."""

    def __init__(self, text: str, vocabulary: Vocabulary, local: tuple[str, ...]) -> None:
        super().__init__(text)
        self.names = Names(vocabulary, local)
        self.indices: dict[str, str] = {}  # the present values, in the sums and products being read
        self.terms_written = 0  # by all the sums and products so far

    @abstractmethod
    def sum(self) -> Expr: ...

    @abstractmethod
    def term(self) -> Expr: ...

    @abstractmethod
    def signed(self) -> Expr: ...

    @abstractmethod
    def power(self) -> Expr: ...

    @abstractmethod
    def bracketed(self) -> Expr: ...

    @abstractmethod
    def arguments(self) -> list[Expr]: ...

    @abstractmethod
    def abbreviated_by(self, name: str) -> Expr | None: ...
