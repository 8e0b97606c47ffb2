"""The parser of LaTeX formulas. Only the model's names tell a product from a call."""

import re
from itertools import pairwise
from math import comb, factorial

from symrel.algebra.expr import HALF, INF, MINUS_ONE, ONE, ZERO, Add, Expr, Num, Pow, Ref
from symrel.algebra.walk import postorder, rewrite
from symrel.errors import InputError, LimitError
from symrel.models.document import Vocabulary
from symrel.models.measures import FUNCTIONS
from symrel.reading.characters import number
from symrel.reading.latex_names import flattened, group_end
from symrel.reading.latex_symbols import SymbolReader
from symrel.reading.latex_tokens import OPENING, Token
from symrel.reading.plain import applied, negated, product

_NUMBER = re.compile(r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+(?![0-9^_]))?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:(?:\{,\}|\\[, ;]\s*)[0-9]{3}(?![0-9]))+(?:\.[0-9]+)?")
_ENDS = ("", "+", "-", "*", "/", "=", ",", r"\over", *OPENING.values())
MOST_TERMS = 2000  # of all the sums and products in one formula


class _Parser(SymbolReader):
    terms = 0

    def sides(self) -> list[list[Token]]:
        cuts = [-1, *(i for i, token in enumerate(self.tokens) if token.text == "="), len(self.tokens)]
        depths = [0]
        for token in self.tokens:
            depths.append(depths[-1] + (token.text in OPENING) - (token.text in OPENING.values()))
        cuts = [cut for cut in cuts if cut < 0 or depths[cut] == 0]
        return [self.tokens[a + 1 : b] for a, b in pairwise(cuts)]

    def skip_title(self) -> None:
        """The name on the left of a formula, which need not be one of the model's."""
        if self.head() is None:
            raise self.error("only a name can stand before '='; give one formula in each claim")
        while self.accept("."):
            self.head()
        if self.peek() == "(" and self.tokens[-1].text == ")" and len(self.tokens) - self.at < 9:
            self.at = len(self.tokens)
        if self.peek():
            raise self.error("only a name can stand before '='; give one formula in each claim")

    def sum(self) -> Expr:
        terms = [self.term()]
        while sign := self.accept("+", "-"):
            terms.append(self.term() if sign == "+" else negated(self.term()))
        value = Add(*terms) if len(terms) > 1 else terms[0]
        return product([value, Pow(self.sum(), MINUS_ONE)]) if self.accept(r"\over") else value

    def term(self) -> Expr:
        factors, divided = [self.signed()], False
        while True:
            if sign := self.accept("*", "/"):
                divided = sign == "/"
                factors.append(Pow(self.signed(lone=True), MINUS_ONE) if divided else self.signed())
            elif self.peek() in _ENDS:
                return product(factors)
            else:
                place, digit = self.place, self.peek().isdigit() or self.peek() == "."
                factor = self.power()
                if divided:
                    raise self.error(
                        "it is not clear whether this is above or below the bar: add brackets", place
                    )
                if digit:
                    raise self.error(
                        "a number follows with no operator: write \\cdot, or brace a long script", place
                    )
                if self._is_mixed_number(factors[-1], factor):
                    raise self.error("a mixed number or a product? Write + or \\cdot", place)
                factors.append(factor)

    def _is_mixed_number(self, whole: Expr, fraction: Expr) -> bool:
        numeric = all(type(node) is Num or node.args for node in postorder([whole, fraction]))
        return (
            numeric
            and type(whole) is Num
            and len(fraction.args) == 2
            and self.tokens[self.at - 1].text != ")"
            and (isinstance(fraction.args[1], Pow) and fraction.args[1].exponent is MINUS_ONE)
        )

    def signed(self, lone: bool = False) -> Expr:
        if sign := self.accept("+", "-"):
            with self.nested():
                return self.signed(lone) if sign == "+" else negated(self.signed(lone))
        return self.power(lone)

    def power(self, lone: bool = False) -> Expr:
        """With `lone`, letters side by side are refused, since only the first would be a divisor."""
        with self.nested():
            head = self.head()
            if head is not None:
                factors = self.named(head)
                if lone and len(factors) > 1:
                    raise self.error(
                        "it is not clear how much of this is below the bar: add brackets", head.start
                    )
            else:
                factors = [self.atom()]
            if self.accept("!"):
                factors[-1] = Num(factorial(self.whole_number(factors[-1])))
            if self.accept("^"):
                factors[-1] = Pow(factors[-1], self.within(self.argument(), self.sum))
            return product(factors)

    def whole_number(self, value: Expr) -> int:
        folded = rewrite(value, lambda node: node.rebuild(node.args) if node.args else node)
        if not isinstance(folded, Num) or folded.integer is None or not 0 <= folded.integer <= MOST_TERMS:
            raise self.error(f"a whole number from 0 to {MOST_TERMS} must be written out before this")
        return folded.integer

    def atom(self) -> Expr:
        text = self.peek()
        if text in OPENING:
            [value] = self.bracketed(many=False)
            return value
        if text.isdigit() or (text == "." and self.peek(1).isdigit()):
            return self.number()
        if self.accept(r"\infty"):
            return INF
        if self.accept(r"\frac"):
            return self.fraction(self.argument(), self.argument())
        if self.accept(r"\binom"):
            n, k = (self.whole_number(self.within(self.argument(), self.sum)) for _ in "nk")
            return Num(comb(n, k))
        if self.accept(r"\sqrt"):
            degree = self.bracketed(many=False)[0] if self.peek() == "[" else None
            radicand = self.atom() if self.peek() == "(" else self.within(self.argument(), self.sum)
            return Pow(radicand, HALF if degree is None else Pow(degree, MINUS_ONE))
        if operator := self.accept(r"\sum", r"\prod"):
            return self.repeated(operator)
        if text[1:] in FUNCTIONS and self.accept(text):
            return self.function(text[1:], self.argument() if self.accept("^") else None)
        raise self.unexpected()

    def number(self) -> Expr:
        start, limit = self.place, self.tokens[-1].end
        match = _THOUSANDS.match(self.text, start, limit) or _NUMBER.match(self.text, start, limit)
        if match is None:
            raise self.unexpected()
        while self.peek() and self.place < match.end():
            self.at += 1
        return number(re.sub(r"\{,\}|\\[, ;]\s*", "", match[0]) + (self.accept("%") or ""))

    def bracketed(self, many: bool) -> list[Expr]:
        closing = OPENING[self.peek()]
        self.at += 1
        values = [self.sum()]
        while many and self.accept(","):
            values.append(self.sum())
        if not self.accept(closing):
            raise self.unexpected()
        return values

    def fraction(self, above: list[Token], below: list[Token]) -> Expr:
        if (
            flattened(below) == "dt"
            and flattened(above).startswith("d")
            and "d" not in self.names.vocabulary.names
        ):
            inner = above[next(i for i, token in enumerate(above) if token.text == "d") + 1 :]
            inner = [token for token in inner if token.text != "}"] if flattened(above) == "d" else inner[:-1]
            inner = inner[1:] if inner and inner[0].text == "}" else inner
            place, value = self.place, self.within(inner, self.power) if inner else self.power()
            if not isinstance(value, Ref):
                raise self.error("d/dt must act on one function of t", place)
            return Ref(value.name, value.args, value.selector, value.primes + 1, value.level)
        top, bottom = self.within(above, self.sum), Pow(self.within(below, self.sum), MINUS_ONE)
        return product([top, bottom])

    def function(self, name: str, exponent: list[Token] | None) -> Expr:
        start = self.place
        if (
            self.peek() == "{"
            and self.peek(1) == "("
            and self.tokens[group_end(self.tokens, self.at) - 2].text == ")"
        ):
            args = (
                self.within(self.argument()[1:-1], lambda: self.bracketed(many=True))
                if name in ("min", "max")
                else [self.atom()]
            )
        elif self.peek() in OPENING:
            args = self.bracketed(many=True)
        else:
            args = [self.signed()]
            if self.peek() not in _ENDS[:3] + _ENDS[5:] and self.peek()[1:] not in FUNCTIONS:
                raise self.error(f"it is not clear where the argument of {name} ends: add brackets")
        try:
            value = applied("log" if name == "ln" else name, args)
        except InputError as error:
            raise self.error(error.cause, start) from None
        power = None if exponent is None else self.within(exponent, self.sum)
        if power is MINUS_ONE:
            raise self.error(
                f"{name}^{{-1}} may be an inverse function or a reciprocal: write a fraction", start
            )
        return value if power is None else Pow(value, power)

    def repeated(self, operator: str) -> Expr:
        start, scripts = self.place, {}
        while script := self.accept("_", "^"):
            scripts[script] = self.argument()
        lower = scripts.get("_", [])[1:-1]
        if len(lower) < 3 or not lower[0].text.isalpha() or lower[1].text not in ("=", r"\in"):
            raise self.error(
                "a sum or product needs its range, as in _{i=1}^{4} or _{i \\in \\{A, B\\}}", start
            )
        index = lower[0].text
        if "^" in scripts:
            low, high = (
                self.whole_number(self.within(tokens, self.sum)) for tokens in (lower[2:], scripts["^"])
            )
            values = list(map(str, range(low, high + 1)))
        else:
            values = flattened([t for t in lower[2:] if t.text not in (r"\{", r"\}")]).split(",")
            if len(values) == 1 and lower[1].text == "=":
                raise self.error("the sum or product has no upper limit", start)
        self.terms += len(values)
        if self.terms > MOST_TERMS:
            raise LimitError(f"the sums and products have more terms than the limit of {MOST_TERMS:,}")
        body, outer, terms = self.at, dict(self.indices), []
        for value in values or [str(low)]:
            self.at, self.indices[index] = body, value
            terms.append(self.term())
        self.indices = outer
        if not values:
            return ZERO if operator == r"\sum" else ONE
        return product(terms) if operator == r"\prod" or len(terms) == 1 else Add(*terms)


def parse_latex(text: str, vocabulary: Vocabulary, local: tuple[str, ...] = ()) -> Expr:
    """A formula, which may start with `name =`."""
    parser = _Parser(text, vocabulary, local)
    *titles, formula = parser.sides()
    for title in filter(None, titles):
        parser.within(title, parser.skip_title)
    return parser.within(formula, parser.sum)


def parse_latex_equation(text: str, vocabulary: Vocabulary) -> list[Expr]:
    parser = _Parser(text, vocabulary, ())
    return [parser.within(side, parser.sum) for side in parser.sides()]
