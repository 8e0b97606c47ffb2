"""The parser of plain syntax. It folds nothing, so a formula can be shown as it was typed.

It is written by hand for its error messages, and because a parser generator would take longer to
start than most models take to solve.
"""

import re

from symrel.algebra.expr.graph import INF, ROOT, Add, Call, Expr, Num, Pow, Ref, RootSum
from symrel.algebra.expr.walk import contains
from symrel.errors import InputError
from symrel.measures import MEASURES
from symrel.measures.measure import SEMICOLON
from symrel.models.names import FUNCTIONS
from symrel.reading.characters import error_at, number, respelt
from symrel.reading.parsing import Nesting, applied, negated, product, reciprocal, summed

NAME = re.compile(r"[^\W\d]\w*")
NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?: ?%)?")
_MEASURE_WITH_SELECTOR = re.compile(rf"\b(?:from|{'|'.join(MEASURES)})\s*\[[^\]]*\]")
# One name of a selector, with the separator or bracket after it. A bare name may hold (a, b).
_SELECTED_NAME = (
    r"""\s*(?:"(?P<double>[^"]*)"|'(?P<single>[^']*)'|(?P<bare>(?:[^{separators}()\[\]]|\([^()]*\))*))"""
    r"\s*(?P<after>[{separators}\]])"
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}


def parse_plain(text: str) -> Expr:
    """A formula as it was typed, with its names not yet looked up.

    The method is recursive descent, with one method of `_Parser` for each rule:

        sum       = term {("+" | "-") term}
        term      = signed {("*" | "/") signed | power}
        signed    = ("+" | "-") signed | power
        power     = atom [("^" | "**") signed]
        atom      = number | "inf" | reference | "(" sum ")" | "[" sum "]" | "{" sum "}"
        reference = name ["[" selector "]"] {"'"} ["(" sum {"," sum} ")"]

    A factor needs no * after a number or a bracketed sum. Where that has two readings, as in 1/2 a
    and a^2 b, it is an error.

    >>> from symrel.algebra.expr.printing import plain
    >>> plain(parse_plain("2λ(t) / [1 + 1] - probability[up, slow]'(0)"))
    "2*lambda(t)/(1 + 1) - probability[up, slow]'(0)"
    >>> parse_plain("-a^b^c") is parse_plain("-(a^(b^c))")
    True
    """
    return _Parser(text).whole()


def selected_level(name: str, selector: list[str]) -> Expr | None:
    """The selector of `level[g]` is a formula. Every other one holds names."""
    return parse_plain(selector[0]) if name == "level" and len(selector) == 1 else None


class _Scanner(Nesting):
    """A position in the text of a formula."""

    def __init__(self, text: str) -> None:
        self.text = _respelt_outside_selectors(text)
        self.position = 0

    def peek(self) -> str:
        """Skip spaces, and give the next character; at the end, the empty string."""
        while self.text[self.position : self.position + 1].isspace():
            self.position += 1
        return self.text[self.position : self.position + 1]

    def accept(self, *signs: str) -> str | None:
        """Pass the first of `signs` that stands here, and give it."""
        self.peek()
        for sign in signs:
            if self.text.startswith(sign, self.position):
                self.position += len(sign)
                return sign
        return None

    def accept_match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.position)
        if match:
            self.position = match.end()
        return match

    def error(self, cause: str, position: int | None = None) -> InputError:
        return error_at(cause, self.text, self.position if position is None else position)

    def unexpected(self) -> InputError:
        """The likeliest reason why the next character fits no rule."""
        char = self.peek()
        before, rest = self.text[: self.position], self.text[self.position :]
        if not char:
            return self.error("the formula ends too early")
        if re.search(r"\d$", before) and re.match(r",\d", rest):
            return self.error("a comma in a number: write a decimal point, and no separator of thousands")
        if char in _CLOSING.values():
            return self.error(f"the bracket '{char}' closes nothing")
        if NAME.match(rest) or NUMBER.match(rest) or char in _CLOSING:
            return self.error("an operator is missing here; write * for a product")
        if char == "\\":
            return self.error("LaTeX must stand between $ signs")
        return self.error(f"{char!r} cannot stand here")


def _respelt_outside_selectors(text: str) -> str:
    """Selectors hold state names, which must stay as they were typed."""
    pieces = []
    copied_to = 0
    for measure in _MEASURE_WITH_SELECTOR.finditer(text):
        pieces += [respelt(text[copied_to : measure.start()]), measure[0]]
        copied_to = measure.end()
    pieces.append(respelt(text[copied_to:]))
    return "".join(pieces)


class _Parser(_Scanner):
    def whole(self) -> Expr:
        value = self.sum()
        if self.peek():
            raise self.unexpected()
        return value

    def sum(self) -> Expr:
        terms = [self.term()]
        while sign := self.accept("+", "-"):
            term = self.term()
            terms.append(term if sign == "+" else negated(term))
        return summed(terms)

    def term(self) -> Expr:
        operand = self.signed()
        factors = [operand]
        divided = False
        while True:
            if sign := self.accept("*", "/"):
                divided = sign == "/"
                operand = self.signed()
            elif not self._product_is_implied(operand):
                return product(factors)
            elif divided:
                raise self.error("it is not clear whether this is above or below the bar: add brackets or *")
            else:
                operand = self.power()
            factors.append(reciprocal(operand) if divided else operand)

    def _product_is_implied(self, before: Expr) -> bool:
        """2 lambda, 2(a + b) and (a + b) lambda are products."""
        char = self.peek()
        if char != "(" and not NAME.match(char):
            return False
        return isinstance(before, Add) or not contains(before, Ref, Call)

    def signed(self) -> Expr:
        with self.nested():
            if sign := self.accept("+", "-"):
                operand = self.signed()
                return operand if sign == "+" else negated(operand)
            return self.power()

    def power(self) -> Expr:
        base = self.atom()
        if not self.accept("^", "**"):
            return base
        exponent = self.signed()
        # With a number for its base, as in 10^3 lambda, the power is a coefficient.
        if not isinstance(base, Num) and self._product_is_implied(exponent):
            raise self.error("it is not clear whether this belongs to the exponent: add brackets or *")
        return Pow(base, exponent)

    def atom(self) -> Expr:
        char, start = self.peek(), self.position
        if char in _CLOSING:
            self.position += 1
            value = self.sum()
            self._close_bracket(start)
            return value
        if digits := self.accept_match(NUMBER):
            return number(digits[0])
        if name := self.accept_match(NAME):
            return INF if name[0] == "inf" else self.reference(name[0], start)
        if char in _CLOSING.values():
            raise self.error("a value is missing here")
        raise self.unexpected()

    def _close_bracket(self, opened_at: int) -> None:
        closing = _CLOSING[self.text[opened_at]]
        if self.accept(closing):
            return
        if not self.peek() or self.peek() in _CLOSING.values():
            raise self.error(f"this bracket is not closed by '{closing}'", opened_at)
        raise self.unexpected()

    def reference(self, name: str, start: int) -> Expr:
        selector = self.selector(name) if name not in FUNCTIONS and self.accept("[") else []
        primes = 0
        while self.accept("'"):
            primes += 1
        args = self.arguments() if self.accept("(") else []
        if name in FUNCTIONS:
            if not args or primes:
                raise self.error(f"'{name}' needs its argument in round brackets", start)
            return applied(name, args)
        if name == "rootsum" and len(args) == 3 and isinstance(args[1], Ref):
            polynomial, variable, body = args
            return RootSum(_with_root(polynomial, variable), _with_root(body, variable))
        return Ref(name, args, selector, primes, selected_level(name, selector))

    def selector(self, owner: str) -> list[str]:
        """The names after an opening square bracket."""
        opened_at = self.position - 1
        has_two_parts = owner in MEASURES and MEASURES[owner].has_two_parts
        pattern = re.compile(_SELECTED_NAME.format(separators=",;" if has_two_parts else ","))
        names = []
        while match := self.accept_match(pattern):
            name = (match["double"] or match["single"] or match["bare"] or "").strip()
            if not name:
                raise self.error("a name is missing here", match.start())
            names.append(name)
            if match["after"] == "]":
                return names
            if match["after"] == SEMICOLON:
                names.append(SEMICOLON)
        raise self.error("this bracket is not closed by ']'", opened_at)

    def arguments(self) -> list[Expr]:
        """The formulas after an opening round bracket."""
        opened_at = self.position - 1
        values = [self.sum()]
        commas = []
        while self.accept(","):
            commas.append(self.position - 1)
            values.append(self.sum())
        self._close_bracket(opened_at)
        self._refuse_decimal_comma(commas)
        return values

    def _refuse_decimal_comma(self, commas: list[int]) -> None:
        """f(1,5) has two arguments, but an author who writes f(1,5, 2) means something else by 1,5."""
        text = self.text
        between_digits = [at for at in commas if text[at - 1].isdigit() and text[at + 1].isdigit()]
        if between_digits and any(text[at + 1].isspace() for at in commas):
            cause = "a decimal comma or two arguments? Write a point, or a space after the comma"
            raise self.error(cause, between_digits[0])


def _with_root(expr: Expr, variable: Expr) -> Expr:
    """With the bound variable of a `RootSum` in place of `variable`. Nothing is folded."""
    if expr is variable:
        return ROOT
    return expr.intern(expr.data, tuple(_with_root(arg, variable) for arg in expr.args))
