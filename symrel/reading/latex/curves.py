r"""The functions of time that belong to a clock g: G(x), \bar G(x) and the density g(x)."""

from symrel.algebra.expr.graph import HALF, ONE, Add, Expr, Num, Pow, Ref, terms_of
from symrel.algebra.expr.printing import plain
from symrel.models.scopes import free_names
from symrel.reading.densities import density_question
from symrel.reading.latex.cursor import Grammar
from symrel.reading.latex.heads import Head
from symrel.reading.latex.tokens import unbraced
from symrel.reading.parsing import negated, product, reciprocal


def read_curve(parser: Grammar, curve: Ref, head: Head) -> Expr:
    """`curve` has its clock, and its time follows here."""
    [clock] = curve.args
    time = _read_one_argument(parser, head, f"the {curve.name} of '{plain(clock)}'")
    if not parser.names.exactly(head.symbol_without_sup(head.letters)):
        _doubt_capital(parser, Ref(curve.name, [clock, time]), head)
    primes = curve.primes + head.primes
    if not primes:
        return Ref(curve.name, [clock, time])
    if primes > 1 or curve.name == "pdf":
        raise parser.error("a density takes no prime: write its derivative with \\frac{d}{dx}", head.start)
    density = Ref("pdf", [clock, time])
    return density if curve.name == "cdf" else negated(density)


def read_normal_cdf(parser: Grammar, head: Head) -> Expr:
    r"""\Phi(x). Regenerative papers use that letter for the distribution of a time to failure."""
    point = _read_one_argument(parser, head, "the normal distribution function")
    if point in (Ref("t"), Ref("s")):
        question = "the normal distribution function, or the paper's own? Write it with erf, or define it"
        parser.doubt(question, "it is read as the normal one", head.start)
    scaled = product([point, reciprocal(Pow(Num(2), HALF))])
    return product([Add(ONE, Ref("erf", [scaled])), reciprocal(Num(2))])


def _read_one_argument(parser: Grammar, head: Head, meaning: str) -> Expr:
    args = []
    if parser.peek() == "(":
        args = parser.arguments()
    elif parser.at_braced_bracket():
        args = parser.within(unbraced(parser.argument()), parser.arguments)
    if len(args) != 1:
        cause = (
            f"{head.symbol(head.letters)} is not one of the model's names; as {meaning} it needs one argument"
        )
        raise parser.error(cause, head.start)
    return args[0]


def _doubt_capital(parser: Grammar, curve: Ref, head: Head) -> None:
    """Papers also write a transform with that letter, or a measure."""
    clock, time = curve.args
    free = free_names([time]) - parser.names.variables
    measures = parser.names.vocabulary.measures.values()
    if "s" in free:
        other = f"a transform? Write {plain(clock)}^*(s) for that, or use plain syntax"
    elif "t" in free and any(measure.symbol == head.letters for measure in measures):
        other = "a measure? Give it a notation"
    else:
        return
    parser.doubt(f"is this {plain(curve)}, or {other}", "it is read as the first", head.start)


def as_density(parser: Grammar, call: Ref, head: Head, is_marked: bool) -> Expr | None:
    """For a clock with its argument. None if it is the transform, as it is if a star or a tilde marks it."""
    if is_marked or len(call.args) != 1:
        return None
    [point] = call.args
    names = free_names([point])
    variables = names & parser.names.variables
    is_bare = head.letters[0].islower() and not head.accent and not call.primes
    has_notation = parser.names.is_notation(head.symbol_without_sup(head.letters))
    if not variables:
        if point is Ref("t") and parser.is_in_a_claim and is_bare and not has_notation:
            return Ref("pdf", [Ref(call.name), point])  # no paper takes a transform at the time itself
        if "t" in names and not head.accent and head.letters == call.name.partition("_")[0]:
            parser.doubt(density_question(call), "it is read as the transform", head.start)
        return None
    is_a_time = names <= {*variables, "t"} or any(negated(Ref(x)) in terms_of(point) for x in variables)
    if is_a_time and is_bare and not has_notation and "s" not in names:
        return Ref("pdf", [Ref(call.name), point])
    raise parser.question(density_question(call), head.start)
