"""Lists of links with no header: two names on each line, and perhaps a length, or attributes in braces."""

from __future__ import annotations

import ast
import re

from vftaws_core import InputError

from ..link_headings import headed_ends
from ..tables.columns import has_positions
from ..tables.table import number_like
from .attributes import flattened, require_shallow
from .listing import Listing, Record

START = re.compile(r"(?:\s|#.*\n)*+[^\s{]++ [^\s{]++ \{(?:'|\}\r?$)", re.M)

_NUMPY = re.compile(r"np\.\w{1,12}\(([^()]{0,40})\)")  # as NumPy prints a number


def parse(source: str, text: str) -> Listing | None:
    """None for a table with a header. networkx's reader is not used, as it passes over short lines."""
    rows = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    rows = [(number, line) for number, line in rows if line and line[0] not in "#%"]
    first, brace, _ = re.sub(r"\s#.*", "", rows[0][1] if rows else "").partition("{")
    has_commas = len(first.split()) < 2 or ", " in first
    delimiter = next((it for it in "\t;" if it in first), "," if has_commas else None)
    words = [it.strip() for it in first.strip().split(delimiter)]
    if not brace and not any(map(number_like, words)) and _is_header(words, [line for _, line in rows[1:]]):
        return None
    links = [_link(f"{source}, line {number}", line, delimiter) for number, line in rows]
    nodes = [{"id": it} for it in dict.fromkeys(link[end] for link in links for end in ("source", "target"))]
    return Listing(source, nodes, links, lines=[number for number, _ in rows])


def _is_header(words: list[str], lines: list[str]) -> bool:
    """Whether a first row with no number is one. Two words that come again are names."""
    if len(words) > 2:
        return True
    rest = {it for line in lines for it in re.split(r"[\s,;]+", line)}
    return bool(headed_ends(words) or has_positions(words)) and rest.isdisjoint(words) and bool(rest)


def _link(place: str, line: str, delimiter: str | None) -> Record:
    line, brace, rest = line.partition("{")
    fields = [it.strip().strip('"') for it in re.sub(r"\s#.*", "", line).strip().split(delimiter)]
    if not 2 <= len(fields) <= 3 or not all(fields[:2]):
        raise InputError(
            f"{place}: a link is two names and perhaps a length; for more, add a header such as source,target"
        )
    require_shallow(place, brace + rest)
    about = (
        flattened({str(key): it for key, it in ast.literal_eval(_NUMPY.sub(r"\1", brace + rest)).items()})
        if brace
        else {}
    )
    return about | {key: it for key, it in zip(("source", "target", "length"), fields, strict=False) if it}
