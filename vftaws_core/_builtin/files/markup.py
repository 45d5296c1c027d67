"""XML, read without entities, without a DTD, and to a limited depth."""

from __future__ import annotations

import re
from pathlib import Path
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from vftaws_core import InputError

from .disk import reading, unknown_format
from .text import decoded

MOST_DEPTH = 100
_START = re.compile(r"\s*(<[?!]|<[\w:.-]+(\s[^<>=]*+=[^<>]*+)?>(?=.*</)|<[\w:.-]++[^<>]*/>)", re.S)


def read_xml(path: Path, root: str) -> Element:
    """The document in a file, whose outermost tag must be `root`. Tags lose their namespace prefixes.

    A file that declares entities, or nests more than 100 elements deep, is refused.
    """
    with reading(path, "XML"):
        return parse_xml(str(path), path.read_bytes(), root)


def parse_xml(source: str, data: bytes, root: str) -> Element:
    return parse_xml_text(source, decoded(source, data, None), root)


def starting_with(root: str) -> str:
    """A pattern for the start of a document with that outermost tag."""
    return rf"(?:\s|<\?[^>]*+>|<!--(?s:.*?)-->|<!DOCTYPE[^>]*+>)*+<(?:\w+:)?{root}[\s>/]"


def parse_xml_text(source: str, text: str, root: str) -> Element:
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0

    def refusal(problem: str) -> InputError:
        return InputError(f"{source}, line {parser.CurrentLineNumber}: {problem}")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        tag = tag.rpartition(":")[2]
        if not depth and tag != root:
            raise refusal(f"the document is <{tag[:40]}>, and not <{root}>")
        if (depth := depth + 1) > MOST_DEPTH:
            raise refusal(f"its elements nest past the limit of {MOST_DEPTH} levels")
        builder.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_entity(*_: object) -> None:
        raise refusal("it declares or uses XML entities, which are not expanded; remove its DOCTYPE")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.buffer_text = builder.data, True
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    parser.specified_attributes = True  # the defaults of a DTD would grow like entities
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(f"{source} is not well-formed XML: {error}") from None
    return builder.close()


def refuse_xml(path: Path, text: str) -> None:
    """For the readers of tables as text."""
    if _START.match(text[: 2**16]):
        raise unknown_format(path, "XML", "if it is KML or GPX, give it that extension")
