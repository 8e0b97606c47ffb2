"""Reading the law of a clock."""

import re

from symrel.algebra.expr.graph import Ref
from symrel.algebra.expr.printing import plain
from symrel.errors import InputError, located, suggestion
from symrel.laws import LAWS, law_named
from symrel.models.laws import GENERAL, StatedLaw
from symrel.reading.characters import respelt
from symrel.reading.formulas import Reader, parse_formula
from symrel.reading.plain import parse_plain
from symrel.reading.tree import Fields, Node, Pairs, Text, as_text

# As `--set` gives it. This is not read as YAML, which would cut the formula at its commas.
_TYPED_IN_TEXT = re.compile(r"(\{)?(?P<key>[\w\s'\"]+):(?P<formula>.*)(?(1)\})", re.S)


def read_law(reader: Reader, node: Node) -> StatedLaw:
    """A law with its arguments, such as erlang(2, mu). A blank one is general, and a map has a formula."""
    if isinstance(node, Pairs):
        return _typed_law(reader, node)
    source = as_text(node, "a law")
    if typed := _TYPED_IN_TEXT.fullmatch(source.text):
        key, formula = (
            Text(text.strip(" '\""), source.location) for text in (typed["key"], typed["formula"])
        )
        return _typed_law(reader, Pairs([(key, formula)], source.location))
    with located(source.location):
        typed_name, bracket, rest = respelt(source.text).partition("(")
        name = typed_name.strip().lower()
        family = law_named(name)
        if not source.text or (family and family.is_general and not bracket):
            return GENERAL
        if family is None:
            raise _unknown_law(name)
        usage = family.usage()
        if "=" in rest:
            raise InputError(f"the law is written {usage}, with its arguments in that order and unnamed")
        # The arguments are read as those of a call, under a name that is surely one word.
        call = parse_plain(_without_latex(reader, f"law{bracket}{rest}"))
        if not isinstance(call, Ref) or len(call.args) != len(family.parameters):
            raise InputError(f"the law is written {usage}, with a point in any decimal number")
        for arg in call.args:
            reader.check(arg, ())
    return StatedLaw(family, call.args, source.location)


def _typed_law(reader: Reader, node: Pairs) -> StatedLaw:
    from symrel.laws.typed import FORMS

    keys = [key.text.lower() for key, _ in node.pairs]
    if len(keys) > 1 and keys[0] in FORMS and keys[1] not in FORMS:
        raise InputError("a formula with a comma must stand in quotes inside { }", node.location)
    if keys == ["pdf"]:
        raise InputError("a law has no key 'pdf'; did you mean 'density'?", node.location)
    fields = Fields(node, "a law", FORMS)
    form = fields.only_one_of(*FORMS)
    if form is None:
        raise InputError(f"a law needs a formula in t, under one of {', '.join(FORMS)}", node.location)
    formula = reader.formula(fields[form], f"the {form} of a law")
    return StatedLaw(FORMS[form], (formula.expr,), formula.location)


def _without_latex(reader: Reader, text: str) -> str:
    """With every $...$ in plain syntax."""
    pieces = []
    for piece in re.split(r"(\$[^$]*\$)", text):
        if piece.startswith("$"):
            piece = f"({plain(parse_formula(piece, reader.vocabulary))})"
        pieces.append(piece)
    return "".join(pieces)


def _unknown_law(name: str) -> InputError:
    names = [law.name for law in LAWS]
    hint = suggestion(name, names) or f"; the laws are {', '.join(names)}"
    if name in ("hazard", "survival", "cdf", "density"):
        hint = f"; a law with that formula is written {{{name}: ...}}"
    return InputError(f"'{name}' is not a law{hint}")
