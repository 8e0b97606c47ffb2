"""A whole model file: the keys that every kind has, around those of its own kind."""

import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from symrel.errors import InputError, Location, suggestion, warn
from symrel.loading.formats import all_keys, format_for_suffix, format_of
from symrel.models.claims import Claim
from symrel.models.document import Definition, Document, Vocabulary
from symrel.models.formula import Formula
from symrel.models.names import METHODS, VARIABLES
from symrel.reading.bodies import BodyReader, Declaration, declarations_of
from symrel.reading.characters import respelt
from symrel.reading.claims import CLAIM_KEYS, read_claim
from symrel.reading.decoding import read_text
from symrel.reading.formulas import Reader, declared_name
from symrel.reading.laws import read_law
from symrel.reading.notation import read_notation
from symrel.reading.tree import Fields, Items, Node, Pairs, Text, as_items, as_pairs, as_text, check_unique
from symrel.reading.yaml_tree import read_yaml

# As in `label: Table #2`, where YAML drops the rest of the line.
_CUT_TEXT = re.compile(r"""^[ -]*(?:title|source|label): +[^\s'"#][^#\n]* #\d""", re.M | re.I)


class _Defined(NamedTuple):
    """A definition whose body is still to be read."""

    name: str
    arguments: tuple[str, ...]
    location: Location
    body: Node


class _Declared(NamedTuple):
    parameters: list[Declaration]
    clocks: list[Declaration]
    definitions: list[_Defined]
    unknowns: list[Declaration]
    elements: list[Declaration]


def load_document(path: Path) -> Document:
    location = Location(str(path))
    if imported := format_for_suffix(path.suffix):
        tree: Node = Pairs([(Text(imported.key, location), Text(path.name, location))], location)
    else:
        text = read_text(path)
        tree = read_yaml(text, str(path))
        for match in _CUT_TEXT.finditer(text):
            line = Location(str(path), text.count("\n", 0, match.end()) + 1)
            warn("'#' starts a comment here; if it is part of the text, put the text in quotes", line)
    return read_document(tree, path.parent, path.stem)


def read_document(tree: Node, folder: Path, title: str, symbols: tuple[str, ...] = ()) -> Document:
    """`symbols` count as parameters without a value, unless the tree declares them."""
    if not isinstance(tree, Pairs):
        raise InputError("a model file is a map with keys such as 'transitions' and 'initial'", tree.location)
    fields = Fields(tree, "a model", all_keys())
    body_reader = format_of(fields).reader(fields, folder)
    declared = _declared(fields, body_reader, symbols)
    vocabulary = _vocabulary(fields, declared, symbols, body_reader.reward_names())
    reader = Reader(vocabulary)
    values = {parameter.name: _value(parameter, reader) for parameter in declared.parameters}
    body = body_reader.read(reader)
    body.warn_of_slips()
    claims = as_items(fields["claims"], "'claims'") if "claims" in fields else []
    for claim in claims:
        Fields(claim, "a claim", CLAIM_KEYS)  # a wrong key is reported now, though the claims are read later

    @cache
    def read_claims() -> tuple[Claim, ...]:
        return tuple(read_claim(node, number, reader, folder) for number, node in enumerate(claims, 1))

    document = Document(
        body=body,
        vocabulary=vocabulary,
        location=Location(tree.location.file),
        title=fields.text("title").text if "title" in fields else title,
        source=fields.text("source").text if "source" in fields else "",
        parameters={name: values.get(name) for name in vocabulary.parameters},
        clocks={clock.name: read_law(reader, clock.value) for clock in declared.clocks},
        definitions={each.name: _definition(each, reader) for each in declared.definitions},
        measures=tuple(reader.formula(text, "a measure") for text in fields.texts("measures")),
        method=_method(fields),
        read_claims=read_claims,
    )
    if body_reader.warns_of_unused_names:
        for name, location, _ in (*declared.parameters, *declared.clocks):
            if name not in reader.used and not _may_be_named(name, claims):
                warn(f"'{name}' is declared but never used", location)
    return document


def _declared(fields: Fields, body_reader: BodyReader, symbols: Sequence[str]) -> _Declared:
    declared = _Declared(
        parameters=declarations_of(body_reader.parameters(_listed_parameters(fields)), "a parameter"),
        clocks=body_reader.clocks(),
        definitions=[_defined(key, node) for key, node in fields.pairs("define")],
        unknowns=body_reader.unknowns(),
        elements=body_reader.elements(),
    )
    places = [(each.name, each.location) for group in declared for each in group]
    check_unique(places)
    unnamed = body_reader.unnamed_clocks({*symbols, *(name for name, _ in places)})
    return declared._replace(clocks=[*declared.clocks, *unnamed])


def _vocabulary(
    fields: Fields, declared: _Declared, symbols: Sequence[str], rewards: list[str]
) -> Vocabulary:
    taken = {each.name for group in declared for each in group}
    undeclared = [name for name in symbols if name not in taken]
    implied = [declared_name(Text(name, fields.location), "a parameter") for name in undeclared]
    parameters = (*(parameter.name for parameter in declared.parameters), *sorted(implied))
    clocks = tuple(clock.name for clock in declared.clocks)
    return Vocabulary(
        parameters=parameters,
        clocks=clocks,
        definitions={each.name: len(each.arguments) for each in declared.definitions},
        unknowns=tuple(unknown.name for unknown in declared.unknowns),
        elements=tuple(element.name for element in declared.elements),
        rewards=tuple(rewards),
        notation=read_notation(fields.pairs("notation"), {*taken, *implied}, clocks),
        meanings=_meanings(fields, [*parameters, *clocks]),
        abbreviations={
            each.name: each.body.text
            for each in declared.definitions
            if not each.arguments and isinstance(each.body, Text)
        },
    )


def _listed_parameters(fields: Fields) -> list[tuple[Text, Node]]:
    """In a list, a bare name is a parameter without a value."""
    if "parameters" not in fields or not isinstance(listed := fields["parameters"], Items):
        return fields.pairs("parameters")
    pairs: list[tuple[Text, Node]] = []
    for item in listed.items:
        if isinstance(item, Text):
            pairs.append((item, Text("", item.location)))
        else:
            pairs += as_pairs(item, "'parameters'")
    return pairs


def _value(parameter: Declaration, reader: Reader) -> Formula | None:
    if isinstance(parameter.value, Text) and parameter.value.text in ("", "~", "null"):
        return None
    return reader.formula(parameter.value, f"the value of '{parameter.name}'")


def _defined(key: Text, body: Node) -> _Defined:
    """The key is a name, or a name with its arguments as in h(x, t)."""
    signature = re.fullmatch(r"([^()]*?)\s*(?:\(([^()]+)\))?", key.text)
    name = declared_name(Text(signature[1], key.location) if signature else key, "a definition")
    arguments = [respelt(x.strip()) for x in signature[2].split(",")] if signature and signature[2] else []
    check_unique([(argument, key.location) for argument in arguments])
    for argument in arguments:
        if argument not in VARIABLES:
            declared_name(Text(argument, key.location), "an argument")
    return _Defined(name, tuple(arguments), key.location, body)


def _definition(defined: _Defined, reader: Reader) -> Definition:
    body = reader.formula(defined.body, f"the definition of '{defined.name}'", defined.arguments)
    return Definition(defined.arguments, body)


def _method(fields: Fields) -> str | None:
    method = fields.text("method").text.lower() if "method" in fields else None
    if method not in (None, *METHODS):
        raise InputError(f"'method' is {' or '.join(METHODS)}", fields["method"].location)
    return method


def _meanings(fields: Fields, names: list[str]) -> dict[str, str]:
    meanings = {}
    for key, node in fields.pairs("meanings"):
        name = respelt(key.text)
        if name not in names:
            raise InputError(
                f"'{key.text}' is not a parameter or a clock{suggestion(name, names)}", key.location
            )
        meanings[name] = as_text(node, "a meaning").text
    return meanings


def _may_be_named(name: str, nodes: list[Node]) -> bool:
    """Whether a claim may use the name. LaTeX is not read for this, so it counts as a use."""
    for node in nodes:
        if isinstance(node, Text):
            found = "$" in node.text or re.search(rf"\b{name}\b", respelt(node.text)) is not None
        else:
            children = node.items if isinstance(node, Items) else [value for _, value in node.pairs]
            found = _may_be_named(name, children)
        if found:
            return True
    return False
