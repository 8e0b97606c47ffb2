r"""Definite integrals in LaTeX, over dx or in Stieltjes' form over dG(x)."""

from symrel.algebra.expr.graph import ONE, Expr, Ref, factors_of
from symrel.algebra.expr.printing import plain
from symrel.models.names import CURVES
from symrel.models.scopes import free_names
from symrel.reading.latex.cursor import Grammar
from symrel.reading.latex.differentials import Differential, find_differential
from symrel.reading.latex.heads import read_head
from symrel.reading.latex.tokens import Token, group_end, unbraced
from symrel.reading.parsing import negated, product

DIFFERENTIAL = "<differential>"  # the token that stands for one while its integrand is read, as the factor 1


def read_integral(parser: Grammar) -> Expr:
    """From just after its sign."""
    start = parser.tokens[parser.at - 1].start
    scripts = {}
    while (mark := parser.accept("_", "^")) and mark not in scripts:
        scripts[mark] = parser.argument()
    if mark or len(scripts) < 2:
        raise parser.error("an integral needs both its limits, as in \\int_0^\\infty or \\int_0^t", start)
    ends = [parser.within(scripts[mark], parser.sum) for mark in "_^"]
    return _read_integrand(parser, ends, start)


def _read_integrand(parser: Grammar, ends: list[Expr], start: int) -> Expr:
    if _is_all_in_braces(parser):
        return parser.within(unbraced(parser.argument()), lambda: _in_braces(parser, ends, start))
    differential = find_differential(parser)
    if differential is None:
        raise parser.error(
            "this integral needs its differential, such as dx or dG(x), outside brackets", start
        )
    outer_names = parser.names
    variable = _variable(parser, differential.variable)
    parser.names = outer_names.with_variable(variable.name)
    try:
        body = _read_body(parser, differential)
        function = parser.within(differential.function, parser.power) if differential.function else None
    finally:
        parser.names = outer_names
    if function is None:
        return Ref("integral", [body, variable, *ends])
    if not isinstance(function, Ref) or variable.name not in free_names([function]) or function.name == "pdf":
        cause = f"d takes a variable, a distribution function or a measure, and not {plain(function)}"
        raise parser.error(cause, differential.function[0].start)
    if function.name not in CURVES or function.name in outer_names.vocabulary.names:
        return Ref("stieltjes", [body, function, variable, *ends])
    weighted = _without_ones(product([body, Ref("pdf", function.args)]))
    return Ref("integral", [weighted if function.name == "cdf" else negated(weighted), variable, *ends])


def _is_all_in_braces(parser: Grammar) -> bool:
    r"""Equation editors write \int_0^1 {f(x) dx}."""
    if parser.peek() != "{":
        return False
    saved = parser.tokens, parser.at
    parser.tokens, parser.at = parser.tokens[parser.at + 1 : group_end(parser.tokens, parser.at) - 1], 0
    try:
        differential = find_differential(parser)
        if differential is None:
            return _is_all_in_braces(parser)
        return differential.is_above_bar or differential.end - differential.start < len(parser.tokens)
    finally:
        parser.tokens, parser.at = saved


def _in_braces(parser: Grammar, ends: list[Expr], start: int) -> Expr:
    value = _read_integrand(parser, ends, start)
    if parser.peek():
        raise parser.error("the braces of an integrand must end with its differential")
    return value


def _variable(parser: Grammar, tokens: list[Token]) -> Ref:
    """The model's name for this symbol if it has one, so that the integrand is read alike."""
    head = parser.within(tokens, lambda: read_head(parser))
    if head is not None and not head.sup:
        symbol = head.symbol(head.letters)
        known = parser.names.find(symbol)
        if len(known) == 1 and known[0] is Ref(known[0].name) and not parser.names.is_function(known[0].name):
            return known[0]
        if not known and not head.accent and not parser.names.curves(symbol):
            return Ref("_".join([head.letters, *filter(None, head.sub.split(","))]))
    cause = "a differential is that of a variable or of a function of it alone, as in dx and dG(x)"
    raise parser.error(cause, tokens[0].start)


def _read_body(parser: Grammar, differential: Differential) -> Expr:
    """It ends at the differential; or with the term, if that stands first or above a fraction's bar."""
    tokens = parser.tokens
    if differential.start > parser.at and not differential.is_above_bar:
        before = tokens[parser.at : differential.start]
        if before[-1].text == "*":
            before = before[:-1]
        parser.at = differential.end
        return parser.within(before, parser.sum)
    stand_in = Token(DIFFERENTIAL, tokens[differential.start].start, tokens[differential.end - 1].end)
    parser.tokens = [*tokens[: differential.start], stand_in, *tokens[differential.end :]]
    try:
        body = parser.term()
        if parser.at <= differential.start:
            raise parser.error("it is not clear where this integrand ends: add brackets")
    finally:
        parser.tokens = tokens
    parser.at += differential.end - differential.start - 1
    return _without_ones(body)


def _without_ones(term: Expr) -> Expr:
    return product([factor for factor in factors_of(term) if factor is not ONE] or [ONE])
