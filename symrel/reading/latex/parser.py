"""The parser of LaTeX formulas. Only the model's names tell a product from a call."""

import re
from collections.abc import Callable
from dataclasses import replace

from symrel.algebra.expr.graph import INF, MINUS_ONE, ONE, Expr, Mul, Num, Pow, Ref, terms_of
from symrel.algebra.expr.walk import mentions, postorder
from symrel.errors import InputError, SymrelError, warn
from symrel.models.document import Vocabulary
from symrel.models.names import FUNCTIONS
from symrel.reading.characters import number
from symrel.reading.latex import operators
from symrel.reading.latex.cursor import TERM_ENDS, Grammar
from symrel.reading.latex.functions import is_function_macro, read_function
from symrel.reading.latex.heads import Head, read_head
from symrel.reading.latex.integrals import DIFFERENTIAL, read_integral
from symrel.reading.latex.names import Symbol
from symrel.reading.latex.operators import TIME_DERIVATIVE
from symrel.reading.latex.symbols import is_customary, read_symbol
from symrel.reading.latex.tokens import CLOSING, CLOSING_OF, OPENING, RELATIONS, Token, texts, without_layout
from symrel.reading.parsing import latex_inside, negated, product, reciprocal, summed
from symrel.reading.plain import parse_plain

# In 2e^3 and 2e1_x the e is a symbol, and no exponent of ten.
_NUMBER = re.compile(r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+(?![0-9^_]))?")
_THOUSANDS_SEPARATOR = r"\{,\}|\\[, ;]\s*"
_GROUPED_NUMBER = re.compile(
    rf"[1-9][0-9]{{0,2}}(?:(?:{_THOUSANDS_SEPARATOR})[0-9]{{3}}(?![0-9]))+(?:\.[0-9]+)?"
)
_FINAL_BRACKETED_NUMBER = re.compile(r"\(\d+\)[\s.,]*")
_ENDS_WITH_SPACE = r"[\s~]$|\\[,;:]$"
_TITLE_BRACKET_TOKENS = 12  # brackets of so many tokens hold a formula, and not the argument of a name
_LABEL_AS_SUPERSCRIPT = r"[\w*(),]*"
_ARITHMETIC = frozenset(("+", "-", "*", "/", r"\frac"))

_MACRO_READERS: dict[str, Callable[[Grammar], Expr]] = {
    r"\frac": operators.read_fraction,
    r"\binom": operators.read_binomial,
    r"\sqrt": operators.read_root,
    r"\lim": operators.read_limit,
    r"\sum": operators.read_sum,
    r"\prod": operators.read_product,
    r"\int": read_integral,
    DIFFERENTIAL: lambda parser: ONE,
}


def parse_latex(
    text: str, vocabulary: Vocabulary, local: tuple[str, ...] = (), in_a_claim: bool = False
) -> Expr:
    r"""A formula in the names of `vocabulary` and `local`. It may start with `name =`.

    The method is recursive descent, with one method of `_Parser` for each rule:

        formula   = {title "="} sum
        sum       = term {("+" | "-") term} [("\over" | "\choose") sum]
        term      = signed {("*" | "." | "/") signed | power}
        signed    = ("+" | "-") signed | power
        power     = (symbol [arguments] | atom) ["!"] ["^" argument]
        atom      = bracketed | number | "\infty" | macro with its arguments
        bracketed = opening sum closing
        arguments = opening sum {"," sum} closing

    Nothing is folded, and what has two readings, such as a/b c, is an error.

    >>> from symrel.algebra.expr.printing import plain
    >>> vocabulary = Vocabulary(parameters=("lambda", "f_1", "f_2"), clocks=("g",))
    >>> plain(parse_latex(r"T_0 = \frac{\lambda(1 - g^*(\lambda))}{2}", vocabulary))
    'lambda*(1 - g(lambda))/2'
    >>> plain(parse_latex(r"\sum_{i=1}^{2} f_i e^{-i\lambda t}", vocabulary))
    'f_1*exp(-lambda*t) + f_2*exp(-2*lambda*t)'
    """
    parser = _Parser(text, vocabulary, local)
    parser.is_in_a_claim = in_a_claim
    *titles, formula = _sides(parser.tokens)
    for title in filter(None, titles):
        if not parser.within(title, parser.title):
            typed = parser.text[title[0].start : title[-1].end]
            warn(f"'{typed}' is left out: only the formula of a claim can be a chain", None)
    return parser.within(formula, parser.formula)


def parse_latex_equation(text: str, vocabulary: Vocabulary) -> list[Expr]:
    r"""Every side of an equation.

    >>> from symrel.algebra.expr.printing import plain
    >>> vocabulary = Vocabulary(parameters=("mu",), unknowns=("P",))
    >>> [plain(side) for side in parse_latex_equation(r"(\frac{d}{dt} + \mu) P(t) = 0", vocabulary)]
    ["P'(t) + mu*P(t)", '0']
    """
    parser = _Parser(text, vocabulary, ())
    for token in parser.tokens:
        if token.text == r"\approx":
            parser.doubt("an equation is solved exactly", "this is read as '='", token.start)
    return [parser.within(side, parser.formula) for side in _sides(parser.tokens)]


class LatexSource:
    """A formula whose parts are read one by one. The layout in `text` is blanked out."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self._parser = _Parser(text, vocabulary, ())
        self._parser.is_in_a_claim = True
        self.text = without_layout(self._parser.text)

    def _tokens(self, start: int, end: int) -> list[Token]:
        return [token for token in self._parser.tokens if start <= token.start < end]

    def is_blank(self, start: int, end: int) -> bool:
        return not self._tokens(start, end)

    def is_name(self, start: int, end: int) -> bool:
        try:
            return self._parser.within(self._tokens(start, end), self._parser.title)
        except InputError:
            return False

    def is_foreign_name(self, start: int, end: int) -> bool:
        return self._parser.within(self._tokens(start, end), self._parser.foreign_title)

    def is_customary(self, start: int, end: int) -> bool:
        return self._parser.within(self._tokens(start, end), self._parser.customary_title)

    def parse(self, start: int, end: int) -> Expr:
        if self.is_blank(start, end):
            raise self._parser.error("a value is missing here", start)
        return self._parser.within(self._tokens(start, end), self._parser.formula)


def _sides(tokens: list[Token]) -> list[list[Token]]:
    """The tokens between the signs = and ≈ that stand outside all brackets."""
    sides: list[list[Token]] = [[]]
    depth = 0
    for token in tokens:
        if token.text in OPENING:
            depth += 1
        elif token.text in CLOSING:
            depth -= 1
        if token.text in RELATIONS and depth == 0:
            sides.append([])
        else:
            sides[-1].append(token)
    return sides


class _Parser(Grammar):
    def title(self) -> bool:
        """Pass the symbol on the left of a formula, such as M.T.S.F. or E[T]. The model need not have it.

        The result is False if it is rather a formula, as e^{-x} and \\lambda(1 - c) are.
        """
        cause = "only a name can stand before '=' here"
        head = read_head(self)
        if head is None:
            raise self.error(cause)
        while self.accept("."):
            read_head(self)
        rest = texts(self.tokens[self.at :])
        if rest and (CLOSING_OF.get(rest[0]) != rest[-1] or len(rest) >= _TITLE_BRACKET_TOKENS):
            raise self.error(cause)
        self.at = len(self.tokens)
        return self._is_only_a_name(head, in_brackets=rest[1:-1])

    def foreign_title(self) -> bool:
        """Pass a title, and tell whether it is free of powers, arithmetic and the model's constants."""
        head, vocabulary = read_head(self), self.names.vocabulary
        rest, self.at = texts(self.tokens[self.at :]), len(self.tokens)
        if head is None or head.sup_text.isdigit() or not _ARITHMETIC.isdisjoint(rest):
            return False
        meanings = {ref.name for ref in self.names.find(Symbol(head.letters, head.sub))}
        return meanings.isdisjoint({*vocabulary.parameters, *vocabulary.clocks})

    def customary_title(self) -> bool:
        """Pass a title, and tell whether only custom gives it a meaning, as it does to G(t)."""
        head = read_head(self)
        self.at = len(self.tokens)
        return head is not None and is_customary(self, head)

    def _is_only_a_name(self, head: Head, in_brackets: list[str]) -> bool:
        if head.power or head.letters in (*FUNCTIONS, "ln", "Gamma"):
            return False
        if self.names.exactly(head.symbol(head.letters)) and not in_brackets:
            return True
        is_known = head.letters == "e" or bool(self.names.find(Symbol(head.letters, head.sub)))
        if not is_known:
            return bool(re.fullmatch(_LABEL_AS_SUPERSCRIPT, head.sup_text))
        is_power = head.has_label_or_power and not head.sup_text.startswith("(")
        return not is_power and _ARITHMETIC.isdisjoint(in_brackets)

    def abbreviated_by(self, name: str) -> Expr | None:
        """The body of a definition without arguments. A fault in it is reported when its own turn comes."""
        vocabulary = self.names.vocabulary
        if name not in vocabulary.abbreviations:
            return None
        text = vocabulary.abbreviations[name]
        try:
            latex = latex_inside(text)
            return parse_latex(latex, replace(vocabulary, abbreviations={})) if latex else parse_plain(text)
        except SymrelError:
            return None

    def formula(self) -> Expr:
        start = self.place
        value = self.sum()
        if mentions(value, TIME_DERIVATIVE):
            raise self.error("d/dt must act on one function of t", start)
        return value

    def sum(self) -> Expr:
        terms = [self.term()]
        while sign := self.accept("+", "-"):
            term = self.term()
            terms.append(term if sign == "+" else negated(term))
        value = summed(terms)
        if self.accept(r"\choose"):
            return Ref("binomial", [value, self.sum()])
        if self.accept(r"\over"):
            return product([value, reciprocal(self.sum())])
        return value

    def term(self) -> Expr:
        factors = [self.signed()]
        divided = False
        while self.peek() not in TERM_ENDS:
            if self.accept("/"):
                divided = True
                factors.append(reciprocal(self.signed(is_divisor=True)))
            elif self.accept("*") or (not self._at_number() and self.accept(".")):
                divided = False
                factors.append(self.signed())
            else:
                self._add_adjacent_factor(factors, divided)
        return product(factors)

    def _add_adjacent_factor(self, factors: list[Expr], divided: bool) -> None:
        """Read a factor that has no operator before it, unless it could well mean something else."""
        place, is_number = self.place, self._at_number()
        if _FINAL_BRACKETED_NUMBER.fullmatch(self.text, place) and self._after_space():
            raise self.error("an equation's number, or a factor? Remove it, or write \\cdot", place)
        previous, factor = factors[-1], self.power()
        if TIME_DERIVATIVE in terms_of(previous):
            factors[-1] = operators.apply_operator(self, previous, factor, place)
        elif divided:
            raise self.error("it is not clear whether this is above or below the bar: add brackets", place)
        elif is_number:
            cause = "a number follows with no operator: write \\cdot, or brace a long script"
            raise self.error(cause, place)
        elif type(previous) is Num and _is_numeric_fraction(factor) and self.tokens[self.at - 1].text != ")":
            raise self.error("a mixed number or a product? Write + or \\cdot", place)
        else:
            factors.append(factor)

    def _at_number(self) -> bool:
        return self.peek().isdigit() or (self.peek() == "." and self.peek(1).isdigit())

    def _after_space(self) -> bool:
        between = self.text[self.tokens[self.at - 1].end : self.place]
        return bool(re.search(_ENDS_WITH_SPACE, between))

    def signed(self, is_divisor: bool = False) -> Expr:
        if sign := self.accept("+", "-"):
            with self.nested():
                operand = self.signed(is_divisor)
                return operand if sign == "+" else negated(operand)
        return self.power(is_divisor)

    def power(self, is_divisor: bool = False) -> Expr:
        """Letters side by side are several factors, and the exponent goes on the last."""
        with self.nested():
            head = read_head(self)
            if head is None:
                before, last = [], self.atom()
            else:
                *before, last = read_symbol(self, head)
                if before and is_divisor:
                    cause = "it is not clear how much of this is below the bar: add brackets"
                    raise self.error(cause, head.start)
            if self.accept("!"):
                last = Ref("factorial", [last])
            if self.accept("^"):
                last = Pow(last, self.within(self.argument(), self.sum))
            return product([*before, last])

    def atom(self) -> Expr:
        text = self.peek()
        if text in OPENING:
            return self.bracketed()
        if self._at_number():
            return self.number()
        if self.accept(r"\infty"):
            return INF
        if self.accept(*_MACRO_READERS):
            return _MACRO_READERS[text](self)
        if self.accept(r"\erf", r"\erfc") and self.peek() in OPENING:
            return Ref(text[1:], self.arguments())
        if is_function_macro(text):
            self.accept(text)
            exponent = self.argument() if self.accept("^") else None
            return read_function(self, text[1:], exponent)
        raise self.unexpected()

    def number(self) -> Expr:
        """It is matched in the text, since the tokens have lost the spaces that may part thousands."""
        start, end = self.place, self.tokens[-1].end
        match = _GROUPED_NUMBER.match(self.text, start, end) or _NUMBER.match(self.text, start, end)
        if match is None:
            raise self.unexpected()
        while self.peek() and self.place < match.end():
            self.at += 1
        digits = re.sub(_THOUSANDS_SEPARATOR, "", match[0])
        return number(digits + "%" if self.accept("%") else digits)

    def bracketed(self) -> Expr:
        closing = self._open_bracket()
        value = self.sum()
        self._close_bracket(closing)
        return value

    def arguments(self) -> list[Expr]:
        closing = self._open_bracket()
        values = [self.sum()]
        while self.accept(","):
            values.append(self.sum())
        self._close_bracket(closing)
        return values

    def _open_bracket(self) -> str:
        """Pass an opening bracket, and give the one that closes it."""
        closing = CLOSING_OF[self.peek()]
        self.at += 1
        return closing

    def _close_bracket(self, closing: str) -> None:
        if not self.accept(closing):
            raise self.unexpected()


def _is_numeric_fraction(expr: Expr) -> bool:
    if not isinstance(expr, Mul) or len(expr.args) != 2:
        return False
    second = expr.args[1]
    is_quotient = isinstance(second, Pow) and second.exponent is MINUS_ONE
    return is_quotient and all(type(node) is Num for node in postorder([expr]) if not node.args)
