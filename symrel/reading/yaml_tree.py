"""YAML text to a tree, forgiving what editors and PDFs do to it. No tag is ever constructed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from symrel import limits
from symrel.errors import InputError, LimitError, Location
from symrel.reading.tree import Items, Node, Pairs, Text, as_pairs, as_text, is_blank

_TOO_DEEP = f"the file nests deeper than the limit of {limits.NESTING}"
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
# Inside {...} YAML would split erlang(2, r) or jump[a, b], so their punctuation is hidden from it.
_HIDE = {ord(char): 0xF8F0 + number for number, char in enumerate(",[]{}")}
_SHOW = {hidden: char for char, hidden in _HIDE.items()}
_OPENS, _CLOSES = r"(^ *|[:,-] +|[\[{,] *)", r"(?= *(?:[,\]}:]|$| #))"
_LATEX = re.compile(_OPENS + r"(\$[^$\n]{1,20000}\$)" + _CLOSES, re.M)
_CURLY = re.compile(_OPENS + r"(?:“([^“”\n]{0,2000})”|‘([^‘’\n]{0,2000})’)" + _CLOSES, re.M)
_BRACKET = re.compile(r"[()\[\]\n]")


def _hide_brackets(text: str) -> str:
    """Hide what stands in round brackets, or in square ones that follow a word, on one line."""
    spans: list[tuple[int, int]] = []
    opened: list[tuple[int, str]] = []
    for match in _BRACKET.finditer(text):
        char, at = match[0], match.start()
        if char == "\n":
            opened.clear()
        elif char == "(" or (
            char == "[" and (opened or (at and (text[at - 1].isalnum() or text[at - 1] in "_*/")))
        ):
            opened.append((at, ")" if char == "(" else "]"))
        elif opened and opened[-1][1] == char:
            start = opened.pop()[0]
            while spans and spans[-1][0] > start:
                spans.pop()
            spans.append((start, at + 1))
    pieces, done = [], 0
    for start, end in spans:
        pieces += [text[done:start], text[start:end].translate(_HIDE)]
        done = end
    return "".join([*pieces, text[done:]])


def _prepared(text: str) -> str:
    text = re.sub(r"^[ \t]+", lambda match: match[0].replace("\t", "  "), text, flags=re.M).replace("\t", " ")
    text = re.sub(r"^( *)[–—−•](?= )", r"\1-", text, flags=re.M)
    text = _CURLY.sub(lambda m: "{}'{}'".format(m[1], (m[2] or m[3] or "").replace("'", "''")), text)
    return _hide_brackets(_LATEX.sub(lambda match: match[1] + match[2].translate(_HIDE), text))


@dataclass
class _Open:
    """A list or a map that is still being read."""

    event: Any
    nodes_before: int
    children: list[Node] = field(default_factory=list)
    tight: list[int] = field(default_factory=list)  # children that follow a number and a bare comma
    last_number_end: int = -2

    def watch_for_decimal_comma(self, event: Any) -> None:
        if event.start_mark.index == self.last_number_end + 1 and re.match(r"\d+(?![\d.])", event.value):
            self.tight.append(len(self.children))
        if re.search(r"(?<![\w.])\d+$", event.value):
            self.last_number_end = event.end_mark.index


def read_yaml(text: str, file: str) -> Node:
    try:
        return _build(_prepared(text), file)
    except yaml.MarkedYAMLError as error:
        marks = [mark for mark in (error.problem_mark, error.context_mark) if mark]
        if "nesting" in (error.problem or ""):
            raise LimitError(_TOO_DEEP, Location(file, marks[0].line + 1 if marks else None)) from None
        unclosed = "flow" in (error.context or "") or "quoted" in (error.context or "")
        line = marks[-1 if unclosed else 0].line + 1 if marks else None
        hint = "check the brackets and quotes" if unclosed else "check the indentation"
        cause = (
            f"this is not valid YAML ({error.problem}): {hint}, and put a value with ': ', '#' or brackets in"
            " 'quotes'"
        )
        raise InputError(cause, Location(file, line)) from None
    except yaml.YAMLError:
        control = re.search(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\ufffe\uffff]", text)
        line = text.count("\n", 0, control.start()) + 1 if control else None
        raise InputError(
            "the file holds a control character, so it is not a text file", Location(file, line)
        ) from None


def _build(text: str, file: str) -> Node:
    stack: list[_Open] = []
    anchors: dict[str, tuple[Node, int]] = {}
    documents: list[Node] = []
    count = 0
    events: Iterator[Any] = yaml.parse(text, _LOADER)
    for event in events:
        location = Location(file, event.start_mark.line + 1)
        if not (getattr(event, "tag", None) or "!").endswith(("!", ":str", ":int", ":float", ":map", ":seq")):
            raise InputError("a model file takes no YAML tags; put the value in quotes", location)
        if isinstance(event, yaml.CollectionStartEvent):
            stack.append(_Open(event, count))
            if len(stack) > limits.NESTING:
                raise LimitError(_TOO_DEEP, location)
            continue
        node: Node
        if isinstance(event, yaml.CollectionEndEvent):
            closed = stack.pop()
            count += 1
            node, anchor, size = _closed(closed, file), closed.event.anchor, count - closed.nodes_before
        elif isinstance(event, yaml.ScalarEvent):
            count += 1
            node, anchor, size = Text(event.value.translate(_SHOW).strip(), location), event.anchor, 1
            if stack and stack[-1].event.flow_style and not event.style:
                stack[-1].watch_for_decimal_comma(event)
        elif isinstance(event, yaml.AliasEvent):
            if event.anchor not in anchors:
                raise InputError(f"the alias *{event.anchor} has no anchor before it", location)
            (node, size), anchor = anchors[event.anchor], None
            count += size
        else:
            continue
        if count > limits.YAML_NODES:
            raise LimitError(
                f"with its aliases the file passes the limit of {limits.YAML_NODES:,} values", location
            )
        if anchor:
            anchors[anchor] = node, size
        (stack[-1].children if stack else documents).append(node)
    documents = [document for document in documents if not isinstance(document, Text) or document.text]
    if len(documents) != 1:
        cause = "the file holds more than one YAML document" if documents else "the file is empty"
        raise InputError(cause, documents[1].location if documents else Location(file, 1))
    return documents[0]


def _closed(collection: _Open, file: str) -> Node:
    location, children = Location(file, collection.event.start_mark.line + 1), collection.children
    if isinstance(collection.event, yaml.SequenceStartEvent):
        return Items(children, location, bool(collection.tight))
    pairs = [(as_text(key, "a key"), value) for key, value in zip(children[::2], children[1::2], strict=True)]
    for position in collection.tight:
        # The comma leaves one half of the number as a key with no value.
        before, after = children[position - 1], children[position]
        halves = (children[position - 2], after) if is_blank(before) else (before, after)
        if position % 2 == 0 and (is_blank(before) or is_blank(children[position + 1])):
            typed = ",".join(as_text(half, "a value").text for half in halves)
            raise InputError(f"'{typed}' has a decimal comma: write a point", after.location)
    own = [(key, value) for key, value in pairs if key.text != "<<"]
    merged = (
        pair for key, value in pairs if key.text == "<<" for pair in as_pairs(value, "'<<'", repeats=True)
    )
    names = {key.text for key, _ in own}
    return Pairs([*own, *(pair for pair in merged if pair[0].text not in names)], location)
