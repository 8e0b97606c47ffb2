"""The parser of LaTeX formulas. Only the model's names tell a product from a call."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from math import comb, factorial
from typing import TypeVar

from symrel.algebra.expr import HALF, INF, MINUS_ONE, ONE, ZERO, Add, Call, Expr, Num, Pow, Ref
from symrel.algebra.walk import postorder, rewrite
from symrel.errors import InputError, LimitError, suggestion
from symrel.models.document import Vocabulary
from symrel.models.greek import MACROS
from symrel.models.measures import FUNCTIONS, MEASURES, VARIABLES
from symrel.reading.characters import number, pointing, respelt
from symrel.reading.latex_names import ACCENTS, Names, Symbol, flattened, group_end
from symrel.reading.latex_tokens import OPENING, Token, tokenize
from symrel.reading.plain import Nesting, applied, negated, parse_plain, product

Result = TypeVar("Result")
_NUMBER = re.compile(r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+(?![0-9^_]))?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:(?:\{,\}|\\[, ;]\s*)[0-9]{3}(?![0-9]))+(?:\.[0-9]+)?")
_ENDS = ("", "+", "-", "*", "/", "=", ",", r"\over", *OPENING.values())
_WORDS = (*FUNCTIONS, "ln", "mean", "diff")
MOST_TERMS = 2000  # of all the sums and products in one formula


@dataclass
class _Head:
    """A symbol as typed. Its superscript may yet be a label, the mark of a transform or a power."""

    start: int
    letters: str
    splittable: bool = False  # bare letters, which may be several names side by side
    accent: str = ""
    sub: str = ""
    sup: list[Token] | None = None
    primes: int = 0

    def symbol(self, base: str, with_sup: bool) -> Symbol:
        return Symbol(base, self.sub, flattened(self.sup or []) if with_sup else "", self.accent)


class _Parser(Nesting):
    def __init__(self, text: str, vocabulary: Vocabulary, local: tuple[str, ...]) -> None:
        self.text = respelt(text, latex=True)
        self.tokens, self.at = tokenize(self.text), 0
        self.names = Names(vocabulary, local)
        self.indices: dict[str, str] = {}
        self.terms = 0

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.at + ahead].text if self.at + ahead < len(self.tokens) else ""

    def accept(self, *texts: str) -> str | None:
        if (text := self.peek()) not in texts:
            return None
        self.at += 1
        return text

    @property
    def place(self) -> int:
        return self.tokens[self.at].start if self.peek() else self.tokens[-1].end if self.tokens else 0

    def error(self, cause: str, place: int | None = None) -> InputError:
        return pointing(cause, self.text, self.place if place is None else place)

    def unexpected(self) -> InputError:
        text = self.peek()
        if text == "," or (text == "{" and self.peek(1) == ","):
            return self.error("a comma cannot stand here; a decimal number is written with a point")
        if re.fullmatch(r"\\[A-Za-z]+", text):
            return self.error(f"the macro {text} is not one that symrel reads")
        return self.error(f"'{text}' cannot stand here" if text else "a value is missing here")

    def within(self, tokens: list[Token], read: Callable[[], Result]) -> Result:
        """Read all of `tokens`, and then go on from the present place."""
        saved = self.tokens, self.at, self.depth
        if not tokens:
            raise self.error("a value is missing here")
        self.tokens, self.at = tokens, 0
        try:
            value = read()
            if self.peek():
                raise self.unexpected()
            return value
        finally:
            self.tokens, self.at, self.depth = saved

    def argument(self) -> list[Token]:
        """The argument of a macro or a script."""
        end = group_end(self.tokens, self.at)
        if end > len(self.tokens) or self.peek() in OPENING.values():
            raise self.error("an argument is missing here")
        tokens, self.at = self.tokens[self.at : end], end
        return tokens

    def sides(self) -> list[list[Token]]:
        cuts = [-1, *(i for i, token in enumerate(self.tokens) if token.text == "="), len(self.tokens)]
        depths = [0]
        for token in self.tokens:
            depths.append(depths[-1] + (token.text in OPENING) - (token.text in OPENING.values()))
        cuts = [cut for cut in cuts if cut < 0 or depths[cut] == 0]
        return [self.tokens[a + 1 : b] for a, b in zip(cuts, cuts[1:], strict=False)]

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

    def head(self) -> _Head | None:
        """The symbol that starts here, with its scripts, if there is one."""
        start, saved, text = self.place, self.at, self.peek()
        if text in ACCENTS or text == "{":
            self.at += text != "{"
            inner = self.argument()
            head = None
            with self.nested(), suppress(InputError):
                head = self.within(inner[1:-1] if inner[0].text == "{" else inner, self.head)
            # Braces around a symbol only matter when more is attached to it.
            if head is None or (text == "{" and self._is_closed_group(head)):
                if text != "{":
                    raise self.error(f"{text} must stand on one symbol", start)
                self.at = saved
                return None
            head = replace(head, start=start, accent=(text if text != "{" else "") + head.accent)
        elif self.accept(r"\mathrm", r"\rm"):
            word = self.argument() if text == r"\mathrm" else self._letters()
            if not re.fullmatch(r"[^\W\d_][\w.]*", flattened(word)):
                raise self.error("text in a formula must be one of the model's names", start)
            head = _Head(start, flattened(word).replace(".", ""))
        elif text[1:] in MACROS or text == r"\ell":
            self.at += 1
            head = _Head(start, text[1:])
        elif text.isalpha():
            head = _Head(start, flattened(self._letters()), splittable=True)
        else:
            return None
        return self._with_scripts(head)

    def _is_closed_group(self, head: _Head) -> bool:
        powered = head.sup is not None and flattened(head.sup).strip("*")
        several = (
            head.splittable
            and len(head.letters) > 1
            and not self.names.find(head.symbol(head.letters, False))
        )
        return self.peek() == "^" and bool(powered or several)

    def _letters(self) -> list[Token]:
        first = self.at
        self.at += 1
        while self.peek().isalpha() and self.place == self.tokens[self.at - 1].end:
            self.at += 1
        return self.tokens[first : self.at]

    def _with_scripts(self, head: _Head) -> _Head:
        while script := self.accept("_", "^", "'"):
            place = self.place
            tokens = [] if script == "'" else self.argument()
            if script == "_" and not head.sub:
                head.sub = self._subscript(tokens)
            elif script == "'" or not flattened(tokens).strip("*'"):
                head.primes += (script == "'") + flattened(tokens).count("'")
                stars = [token for token in tokens if token.text == "*"]
                head.sup = [*(head.sup or []), *stars] if stars else head.sup
            elif script == "^" and head.sup is None:
                head.sup = tokens
            else:
                raise self.error("a second script on one symbol: add braces or brackets", place)
        return head

    def _subscript(self, tokens: list[Token]) -> str:
        text = flattened([token._replace(text=self.indices.get(token.text, token.text)) for token in tokens])
        if self.indices:
            return re.sub(
                r"\d+(?:[-+]\d+)+", lambda m: str(sum(map(int, re.findall(r"[-+]?\d+", m[0])))), text
            )
        return text

    def _meanings(self, head: _Head, base: str) -> list[tuple[Expr | str, bool]]:
        """What the last symbol of a head can be, and for each whether its superscript is a power."""
        names, whole, bare = self.names, head.symbol(base, True), head.symbol(base, False)
        if head.accent == r"\dot" and (found := names.find(replace(whole, accent=""))):
            return [(Ref(ref.name, selector=ref.selector, primes=1), False) for ref in found]
        if head.sup is None or not whole.sup.strip("*"):
            return [(x, False) for x in self._simple(whole) or names.transformed(whole)]
        labelled, powers = names.exactly(whole), self._simple(bare)
        if powers and (labelled or (whole.sup.startswith("(") and names.find(whole))):
            try:
                self.within(head.sup, self.sum)
            except InputError:
                powers = []
        if labelled and re.fullmatch(r"\(\w+(,\w+)*\)", whole.sup):
            powers = []  # a bracketed superscript is a label by custom
        if not labelled and not whole.sup.isdigit() and (not powers or whole.sup.startswith("(")):
            labelled = names.find(whole)
        return [*((x, False) for x in labelled), *((x, True) for x in powers)]

    def _simple(self, symbol: Symbol) -> list[Expr | str]:
        """Names, or the words for an index, a function and the number e."""
        if symbol == Symbol(symbol.base) and symbol.base in self.indices:
            value = self.indices[symbol.base]
            return [Num(int(value))] if value.isdigit() else [*self.names.find(Symbol(value))]
        found: list[Expr | str] = [*self.names.find(symbol)]
        return found or (
            [symbol.base] if symbol == Symbol(symbol.base) and symbol.base in (*_WORDS, "e") else []
        )

    def _splits(self, letters: str) -> list[list[Expr | str]]:
        """Up to two ways to read bare letters as names side by side."""
        ways: list[list[list[Expr | str]]] = [[[]]]
        for end in range(1, len(letters) + 1):
            pieces = (
                (start, x)
                for start in range(max(0, end - 30), end)
                for x in self._simple(Symbol(letters[start:end]))
            )
            ways.append([[*way, x] for start, x in pieces if x not in _WORDS for way in ways[start]][:2])
        return ways[-1]

    def named(self, head: _Head) -> list[Expr]:
        letters = head.letters
        cuts = range(max(0, len(letters) - 30), len(letters)) if head.splittable and not head.accent else [0]
        readings = [
            (way, *m)
            for cut in cuts
            for m in self._meanings(head, letters[cut:])
            for way in self._splits(letters[:cut])
        ]
        if not readings:
            typed = str(head.symbol(letters, not (head.sup and flattened(head.sup).lstrip("-").isdigit())))
            raise self.error(
                f"{typed} is not one of the model's names{suggestion(typed, self.names.spellings())}",
                head.start,
            )
        if len(readings) > 1:
            first, second = (
                "*".join(getattr(x, "name", str(x)) for x in (*way, last)) + "^..." * power
                for way, last, power in readings[:2]
            )
            raise self.error(
                f"this can be read as {first} or as {second}: add \\cdot, \\mathrm or a notation", head.start
            )
        [(before, last, powered)] = readings
        exponent = head.sup if powered else None
        factors = [x if isinstance(x, Expr) else Call("exp", ONE) for x in before]
        if last == "e":
            return [*factors, Call("exp", ONE if exponent is None else self.within(exponent, self.sum))]
        if last in ("mean", "diff") and self.peek() == "(":
            return [*factors, Ref(str(last), self.bracketed(many=True))]
        if isinstance(last, str):
            return [*factors, self.function(last, exponent)]
        value = self._called(last, head) if isinstance(last, Ref) else last
        return [*factors, value if exponent is None else Pow(value, self.within(exponent, self.sum))]

    def _called(self, ref: Ref, head: _Head) -> Expr:
        selector, args = ref.selector, []
        if ref.name in MEASURES and MEASURES[ref.name].selector and not selector and self.peek() == "[":
            end = next(
                i
                for i in range(self.at, len(self.tokens) + 1)
                if i == len(self.tokens) or self.tokens[i].text == "]"
            )
            typed = "".join(
                t.text for t in self.tokens[self.at + 1 : end] if t.text not in ("{", "}", r"\mathrm")
            )
            selector, self.at = tuple(typed.split(",")), end + 1
        if self.names.is_function(ref.name):
            required = ref.name not in MEASURES and ref.name not in self.names.vocabulary.unknowns
            if self.peek() == "(" or (required and self.peek() in ("[", r"\{")):
                args = self.bracketed(many=True)
            elif self.peek() == "{" and self.peek(1) == "(":
                args = self.within(self.argument()[1:-1], lambda: self.bracketed(many=True))
            marked = head.accent in ACCENTS[:3] or "*" in flattened(head.sup or [])
            if marked and ref.name not in self.names.vocabulary.clocks and args == [Ref("t")]:
                if not self.names.exactly(head.symbol(head.letters, True)):
                    raise self.error(
                        "a marked function of t is not one of the model's names: give it a notation",
                        head.start,
                    )
        elif self.peek() == "(" and self.peek(1) in VARIABLES and self.peek(2) == ")":
            raise self.error(
                f"'{ref.name}' is not a function: define it with an argument, or write \\cdot", head.start
            )
        level = parse_plain(selector[0]) if ref.name == "level" and len(selector) == 1 else None
        return Ref(ref.name, args, selector, ref.primes + head.primes, level)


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
