"""The claims of a model file."""

import re
from collections.abc import Iterator
from pathlib import Path

from symrel.algebra.expr.printing import plain
from symrel.errors import DoubtError, InputError, suggestion
from symrel.models.claims import VERDICTS, Claim, Figure
from symrel.models.formula import Formula
from symrel.models.laws import StatedLaw
from symrel.models.names import VARIABLES
from symrel.reading.chains import Chain, read_chain
from symrel.reading.characters import ARROW, respelt
from symrel.reading.figures import read_figures
from symrel.reading.formulas import Reader
from symrel.reading.laws import read_law
from symrel.reading.tree import Fields, Node, Text

CLAIM_KEYS = (
    "label",
    "of",
    "formula",
    "value",
    "table",
    "at",
    "for_all",
    "asymptotic",
    "tolerance",
    "expect",
)

_LATEX_ARROW = r"\\(?:to|(?:long)?rightarrow)(?![A-Za-z])"
_SEPARATING_COMMA = r"(?<!\\),(?![^{]*\})"  # not the thin space \, and not one inside a subscript


def read_claim(node: Node, number: int, reader: Reader, folder: Path) -> Claim:
    """`number` labels a claim that has no label. A table's file is looked for in `folder`.

    >>> from symrel.models.document import Vocabulary
    >>> from symrel.reading.yaml_tree import read_yaml
    >>> node = read_yaml("{of: mttf, value: 12.5, at: {λ: 0.08}}", "pump.yaml")
    >>> claim = read_claim(node, 1, Reader(Vocabulary(parameters=("lambda",))), Path())
    >>> claim.label, claim.figures[0].value.text, claim.at["lambda"].text
    ('claim 1', '12.5', '0.08')
    """
    fields = Fields(node, "a claim", CLAIM_KEYS)
    _check_combination(fields)
    expect = _expected_verdict(fields)
    settings = fields.pairs("at")
    point = {key.text: reader.formula(value) for key, value in settings if key.text in VARIABLES}
    pins = [(key, value) for key, value in settings if key.text not in VARIABLES]
    figures = _figures(fields, reader, folder)
    doubt = None
    try:
        links, regimes = read_chain(fields.text("formula"), reader) if "formula" in fields else Chain(())
    except DoubtError as error:
        links, regimes = Chain(())
        doubt = error.cause
    if "tolerance" in fields and links and not any(link.is_figure for link in links):
        raise InputError("'tolerance' goes with a 'value' or a 'table'", fields.keys["tolerance"].location)
    is_chain = len(links) > 1 or regimes or any(link.is_approximate for link in links)
    return Claim(
        label=fields.text("label").text if "label" in fields else f"claim {number}",
        of=reader.formula(fields["of"], "'of'"),
        location=node.location,
        at={**read_pins(pins, reader), **point},
        formula=links[-1].formula if links else None,
        asymptotic=tuple(_limits(fields, reader)),
        figures=figures,
        tolerance=_optional_formula(fields, "tolerance", reader),
        expect=expect,
        for_all=_free_names(fields, reader),
        links=links if is_chain else (),
        regimes=regimes,
        doubt=doubt,
    )


def read_pins(pairs: list[tuple[Text, Node]], reader: Reader) -> dict[str, Formula | StatedLaw]:
    """Values for parameters and laws for clocks."""
    vocabulary = reader.vocabulary
    pins: dict[str, Formula | StatedLaw] = {}
    for key, node in pairs:
        name = respelt(key.text)
        if name in vocabulary.clocks:
            pins[name] = read_law(reader, node)
        elif name in vocabulary.parameters:
            pins[name] = reader.formula(node, f"the value of '{name}'")
        else:
            if name in VARIABLES:
                hint = "; give it to the measure, as in availability(10)"
            else:
                hint = suggestion(name, [*vocabulary.parameters, *vocabulary.clocks])
            raise InputError(f"'{key.text}' is not a parameter or a clock{hint}", key.location)
    return pins


def _check_combination(fields: Fields) -> None:
    kind = fields.only_one_of("formula", "value", "table")
    if kind is None:
        raise InputError("a claim needs a 'formula', a 'value' or a 'table'", fields.location)
    for key in ("asymptotic", "for_all"):
        if key in fields and kind != "formula":
            raise InputError(f"'{key}' goes with a 'formula'", fields.keys[key].location)


def _expected_verdict(fields: Fields) -> str | None:
    if "expect" not in fields:
        return None
    verdict = fields.text("expect").text.lower()
    if verdict not in VERDICTS:
        raise InputError(f"'expect' is one of {', '.join(VERDICTS)}", fields["expect"].location)
    return verdict


def _free_names(fields: Fields, reader: Reader) -> frozenset[str] | None:
    if "for_all" not in fields:
        return None
    known = [*reader.vocabulary.parameters, *reader.vocabulary.clocks]
    fixed = {respelt(key.text) for key, _ in fields.pairs("at")}
    names = set()
    for entry in fields.texts("for_all"):
        name = respelt(entry.text)
        if name not in (*known, *VARIABLES):
            cause = f"'{entry.text}' is not a parameter or a clock{suggestion(name, known)}"
            raise InputError(cause, entry.location)
        if name in fixed:
            raise InputError(f"'{name}' cannot be under both 'at' and 'for_all'", entry.location)
        names.add(name)
    return frozenset(names)


def _figures(fields: Fields, reader: Reader, folder: Path) -> tuple[Figure, ...]:
    if "value" in fields:
        return (Figure(reader.formula(fields["value"]), point={}),)
    if "table" in fields:
        return read_figures(fields["table"], reader, folder)
    return ()


def _optional_formula(fields: Fields, key: str, reader: Reader) -> Formula | None:
    return reader.formula(fields[key], f"'{key}'") if key in fields else None


def _limits(fields: Fields, reader: Reader) -> Iterator[tuple[str, Formula]]:
    """Each name under `asymptotic`, with the value that it tends to."""
    for source in fields.texts("asymptotic"):
        for limit in _single_limits(source.text):
            yield _limit(Text(limit, source.location), reader)


def _single_limits(text: str) -> list[str]:
    r"""One 'name -> limit' for each name. A name with no arrow shares the last limit.

    >>> _single_limits("a, b -> 0")
    ['a -> 0', 'b -> 0']
    >>> print(*_single_limits(r"$\mu \to \infty$"))
    $\mu$->$\infty$
    """
    is_latex = "$" in text
    text = re.sub(_LATEX_ARROW, "->", text.replace("$", ""))
    pieces = [piece.strip() for piece in re.split(_SEPARATING_COMMA, text)]
    if is_latex:
        pieces = [_each_side_in_dollars(piece) for piece in pieces]
    *earlier, last = pieces
    shared_limit = ARROW.split(last)[-1]
    completed = [piece if ARROW.search(piece) else f"{piece} -> {shared_limit}" for piece in earlier]
    return [*completed, last]


def _each_side_in_dollars(limit: str) -> str:
    return "->".join(f"${side}$" for side in ARROW.split(limit))


def _limit(source: Text, reader: Reader) -> tuple[str, Formula]:
    typed_name, *targets = ARROW.split(source.text)
    if "$" in typed_name:
        name = plain(reader.formula(Text(typed_name, source.location)).expr)
    else:
        name = respelt(typed_name)
    if len(targets) != 1 or name not in (*reader.vocabulary.parameters, *VARIABLES):
        raise InputError("'asymptotic' is written 'name -> limit', with a parameter, t or s", source.location)
    return name, reader.formula(Text(targets[0], source.location), "the limit")
