"""What may follow one of the model's names in LaTeX: a selector and arguments, perhaps of a transform."""

import re

from symrel.algebra.expr.graph import ONE, Add, Expr, Ref
from symrel.algebra.expr.walk import mentions
from symrel.errors import InputError
from symrel.measures.measure import SEMICOLON
from symrel.models.names import VARIABLES
from symrel.reading.latex.abbreviations import is_transition_probability, may_vary, renames_a_function
from symrel.reading.latex.cursor import Grammar
from symrel.reading.latex.curves import as_density, read_curve
from symrel.reading.latex.heads import Head
from symrel.reading.latex.names import TRANSFORM_ACCENTS, Names, started
from symrel.reading.latex.tokens import group_end, texts, unbraced
from symrel.reading.parsing import negated, product, reciprocal
from symrel.reading.plain import selected_level

# Tokens that nobody would put in brackets as a factor: a number, a power of ten or one symbol.
_SCRIPT = r"(?:\S+|\{ [^{}]*\})"
_NUMBER = rf"[\d. ]+(?:e [-+\d ]+|(?:\* 1 0 )?\^ {_SCRIPT} )?"
_SYMBOL = rf"(?:\\mathrm \{{ [^{{}}]*\}}|\\?[A-Za-z]+)(?: _ {_SCRIPT})? "
_ONE_VALUE = rf"\( (?:{_NUMBER}|{_SYMBOL})\)"


def read_call(parser: Grammar, ref: Ref, head: Head) -> Expr:
    """The name `ref`, which was typed as `head`, with what follows it.

    Only a function takes arguments. After any other name a bracket starts the next factor.
    """
    name = ref.name
    if parser.names.is_curve(ref):
        return read_curve(parser, ref, head)
    if (measure := started(ref)) is not ref:
        with_primes = Ref(measure.name, (), measure.selector, ref.primes)
        return Ref(name, [read_call(parser, with_primes, head)], ref.selector)
    selector = list(ref.selector) or _selector_of(parser, name)
    is_function = parser.names.is_function(name)
    is_marked = not _marks_are_notation(parser.names, head) and bool(
        head.stars or head.accent in TRANSFORM_ACCENTS
    )
    if is_function and is_transition_probability(parser, name) and not ref.args and not is_marked:
        is_function = False  # only a notation for jump[a, b](t) says that a bracket holds its argument
    if not is_function and (point := _point_of_abbreviation(parser, name, head)):
        return Ref(name, point, selector, ref.primes + head.primes)
    if not is_function and _at_bracketed_variable(parser):
        cause = f"'{name}' is not a function: define it with an argument, or write \\cdot"
        raise parser.error(cause, head.start)
    has_low_star = parser.peek() == "*"
    args = _read_arguments(parser, name) if is_function else []
    call = Ref(name, args, selector, ref.primes + head.primes, selected_level(name, selector))
    if not is_function:
        return call
    if name in parser.names.vocabulary.clocks:
        is_transform = bool(has_low_star or head.stars) or head.accent in (r"\tilde", r"\hat")
        if density := as_density(parser, call, head, is_transform):
            return density
    if is_marked:
        return _transform(parser, call, head)
    if _marks_are_notation(parser.names, head):
        _refuse_doubtful_time(parser, call, head)
    return call


def _point_of_abbreviation(parser: Grammar, name: str, head: Head) -> list[Expr]:
    """The 10 of Q(10), where Q renames a measure or is jump. Nothing, if the bracket is surely a factor."""
    if not (parser.peek() == "(" or parser.at_braced_bracket()) or not may_vary(parser, name):
        return []
    group = unbraced(parser.tokens[parser.at : group_end(parser.tokens, parser.at, parser.peek())])
    holds_one_value = bool(re.fullmatch(_ONE_VALUE, " ".join(texts(group))))
    if is_transition_probability(parser, name):
        if _holds_a_time(parser, texts(group)):
            return parser.within(unbraced(parser.argument()), parser.arguments)
        if not holds_one_value:
            return []
    elif renames_a_function(parser, name):
        if holds_one_value or _holds_a_time(parser, texts(group)):
            return parser.within(unbraced(parser.argument()), parser.arguments)
    elif not holds_one_value or _at_bracketed_variable(parser):
        return []
    question = f"an argument of '{name}', or a factor? Write \\cdot, or use plain syntax"
    parser.doubt(question, "it is read as a factor", head.start)
    return []


def _holds_a_time(parser: Grammar, group: list[str]) -> bool:
    """Whether the bracket is (t), (s) or (\\infty); or in an integral over x, (x) or (t - x)."""
    inside, variables = [text.lstrip("\\") for text in group[1:-1]], parser.names.variables
    if len(inside) == 3 and inside[1] == "-":
        return inside[0] in ("t", *variables) and inside[2] in variables
    return len(inside) == 1 and inside[0] in ("t", "s", "infty", *variables)


def _at_bracketed_variable(parser: Grammar) -> bool:
    is_variable = parser.peek(1).lstrip("\\") in (*VARIABLES, *parser.names.variables)
    return parser.peek() == "(" and is_variable and parser.peek(2) == ")"


def _selector_of(parser: Grammar, name: str) -> list[str]:
    measure = parser.names.vocabulary.measures.get(name)
    return read_selector(parser, measure.has_two_parts) if measure and measure.selector else []


def read_selector(parser: Grammar, has_two_parts: bool = False) -> list[str]:
    """The names in the square brackets that stand here, if any do."""
    if not parser.accept("["):
        return []
    typed = ""
    while parser.peek() not in ("]", ""):
        if parser.peek() not in ("{", "}", r"\mathrm"):
            typed += parser.peek()
        parser.at += 1
    parser.at += 1
    return (typed.replace(SEMICOLON, f",{SEMICOLON},") if has_two_parts else typed).split(",")


def _read_arguments(parser: Grammar, name: str) -> list[Expr]:
    vocabulary = parser.names.vocabulary
    # The text is asked, since \cdot has the same token as the star of g*(x), which was not raised.
    if name in vocabulary.clocks and parser.text.startswith("*", parser.place) and parser.peek(1) == "(":
        parser.at += 1
    # A measure or an unknown can do without an argument, so only round brackets hold one.
    can_stand_alone = name in vocabulary.measures or name in vocabulary.unknowns
    openings = ("(",) if can_stand_alone else ("(", "[", r"\{")
    if parser.peek() in openings:
        return parser.arguments()
    if parser.at_braced_bracket():
        return parser.within(unbraced(parser.argument()), parser.arguments)
    return []


def _marks_are_notation(names: Names, head: Head) -> bool:
    """Whether any star or accent is part of the name's own symbol, and so marks no transform."""
    spellings = [head.symbol(head.letters)]
    if not head.stars:
        spellings.append(head.symbol_without_sup(head.letters))
    if head.primes:
        spellings.append(head.symbol_with_primes(head.letters))
    return any(names.exactly(spelling) for spelling in spellings)


def _depends_on(call: Ref, variable: str) -> bool:
    return any(mentions(arg, Ref(variable)) for arg in call.args)


def _refuse_doubtful_time(parser: Grammar, call: Ref, head: Head) -> None:
    """Where R^* is the notation of a measure, R^*(0) may be its value at time 0 or its transform at 0."""
    vocabulary = parser.names.vocabulary
    is_function_of_time = call.name not in vocabulary.clocks and call.name not in vocabulary.definitions
    if not (head.stars and is_function_of_time and call.args):
        return
    if not _depends_on(call, "s") and not _depends_on(call, "t"):
        raise parser.error("a time, or the argument of a transform? Use plain syntax", head.start)


def _transform(parser: Grammar, call: Ref, head: Head) -> Expr:
    """A call whose star or accent marks a transform. Marks that authors also use otherwise are refused."""
    is_clock = call.name in parser.names.vocabulary.clocks
    at_a_time = call.args == (Ref("t"),) or (_depends_on(call, "t") and not is_clock)
    if not call.args or at_a_time:
        raise parser.error("a transform, or another quantity? Give it a notation", head.start)
    if is_clock:
        # A clock's name already stands for the transform of its density.
        return _survival_transform(call) if head.stars and head.accent else call
    if is_transition_probability(parser, call.name) and head.stars != 1:
        cause = "a Stieltjes transform, or a Laplace transform? Write s Q^*(s) for the first, or Q^*(s)"
        raise parser.error(cause, head.start)
    if head.stars > 1:
        raise parser.error("a Stieltjes transform, or a Laplace transform? Give it a notation", head.start)
    if _depends_on(call, "s") or len(call.args) > 1:
        return call
    if not head.stars and head.accent == r"\bar" and call.name == "availability":
        raise parser.error("a transform, or a complement? Write a star, or give it a notation", head.start)
    # Without s the argument would be read as a time.
    [point] = call.args
    return Ref("limit", [call.rebuild([Ref("s")]), Ref("s"), point])


def _survival_transform(transform: Ref) -> Expr:
    """(1 - g(s))/s, the Laplace transform of the chance that the clock g has not yet fired."""
    if transform.primes or len(transform.args) != 1:
        raise InputError("the transform of a survival function takes one argument and no prime")
    [point] = transform.args
    return product([Add(ONE, negated(transform)), reciprocal(point)])
