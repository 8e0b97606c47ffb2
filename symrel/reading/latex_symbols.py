"""Symbols in a LaTeX formula: their scripts, and the names, calls and powers that they mean."""

import re
from abc import ABC, abstractmethod
from contextlib import suppress
from dataclasses import dataclass, replace

from symrel.algebra.expr import HALF, ONE, Call, Expr, Num, Pow, Ref
from symrel.errors import InputError, suggestion
from symrel.models.document import Vocabulary
from symrel.models.greek import MACROS
from symrel.models.measures import FUNCTIONS, MEASURES, VARIABLES
from symrel.reading.latex_cursor import Cursor
from symrel.reading.latex_names import ACCENTS, Names, Symbol, flattened
from symrel.reading.latex_tokens import Token
from symrel.reading.plain import parse_plain

_WORDS = (*FUNCTIONS, "ln", "mean", "diff", "Gamma")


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

    def symbol(self, base: str, with_sup: bool) -> Symbol:
        return Symbol(base, self.sub, flattened(self.sup or []) if with_sup else "", self.accent)


class SymbolReader(Cursor, ABC):
    """Scripts and arguments are formulas again, which the parser that extends this class reads."""

    def __init__(self, text: str, vocabulary: Vocabulary, local: tuple[str, ...]) -> None:
        super().__init__(text)
        self.names = Names(vocabulary, local)
        self.indices: dict[str, str] = {}  # of the sums that are being read

    @abstractmethod
    def sum(self) -> Expr: ...

    @abstractmethod
    def bracketed(self, many: bool) -> list[Expr]: ...

    @abstractmethod
    def function(self, name: str, exponent: list[Token] | None) -> Expr: ...

    def head(self) -> Head | None:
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
            head = Head(start, flattened(word).replace(".", ""))
        elif text[1:] in MACROS or text == r"\ell":
            self.at += 1
            head = Head(start, text[1:])
        elif text.isalpha():
            head = Head(start, flattened(self._letters()), splittable=True)
        else:
            return None
        return self._with_scripts(head)

    def _is_closed_group(self, head: Head) -> bool:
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

    def _with_scripts(self, head: Head) -> Head:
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

    def _meanings(self, head: Head, base: str) -> list[tuple[Expr | str, bool]]:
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
            [symbol.base] if symbol == Symbol(symbol.base) and symbol.base in (*_WORDS, "e", "pi") else []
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
            ways.append(
                [[*way, x] for start, x in pieces if x not in (*_WORDS, "pi") for way in ways[start]][:2]
            )
        return ways[-1]

    def named(self, head: Head) -> list[Expr]:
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
        if last in ("mean", "diff", "Gamma") and self.peek() == "(":
            return [*factors, Ref(str(last), self.bracketed(many=True))]
        if last == "pi":
            last = Pow(Call("Gamma", HALF), Num(2))
        if isinstance(last, str):
            if last in ("mean", "diff", "Gamma"):
                raise self.error(f"{last} needs its argument in round brackets", head.start)
            return [*factors, self.function(last, exponent)]
        value = self._called(last, head) if isinstance(last, Ref) else last
        return [*factors, value if exponent is None else Pow(value, self.within(exponent, self.sum))]

    def _called(self, ref: Ref, head: Head) -> Expr:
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
            marked = marked and not self.names.exactly(head.symbol(head.letters, True))
            if marked and args == [Ref("t")]:
                raise self.error("a transform of t, or another function? Give it a notation", head.start)
        elif self.peek() == "(" and self.peek(1) in VARIABLES and self.peek(2) == ")":
            raise self.error(
                f"'{ref.name}' is not a function: define it with an argument, or write \\cdot", head.start
            )
        level = parse_plain(selector[0]) if ref.name == "level" and len(selector) == 1 else None
        return Ref(ref.name, args, selector, ref.primes + head.primes, level)
