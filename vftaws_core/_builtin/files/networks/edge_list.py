"""Lists of links with no header: two names on each line, and perhaps a length, or attributes in braces."""

from __future__ import annotations

import ast
import re

from vftaws_core import InputError
from vftaws_core.tools.work import warn

from ..link_headings import headed_ends
from ..tables.columns import has_positions
from ..tables.table import number_like
from .attributes import flattened, require_shallow
from .listing import Listing, Record

_ENDS = r"[^\s{]++ [^\s{]++ |[^{\n\t,;]++([\t,;])[^{\n\t,;]++\1 ?"
_SNAP = r"(?:#.*\n)*?# *(?:FromNodeId\s|Nodes: \d+ Edges: \d)"
START = re.compile(rf"{_SNAP}|(?:\s|#.*\n)*+(?:{_ENDS})\{{(?:'|\}}\r?$)", re.M)

_NUMPY = re.compile(r"np\.\w{1,12}\(([^()]{0,40})\)")  # as NumPy prints a number
_LENGTH = re.compile(r"[-+]?[.,]?\d")  # how one starts
_MOST_SAMPLED = 1000  # lines, by which the delimiter is chosen


def parse(source: str, text: str) -> Listing | None:
    """None for a table with a header. networkx's reader is not used, as it passes over short lines."""
    rows = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    rows = [(number, line) for number, line in rows if line and line[0] not in "#%"]
    first, brace, _ = re.sub(r"\s#.*", "", rows[0][1] if rows else "").partition("{")
    sample = [line for _, line in rows[:_MOST_SAMPLED]]
    delimiter = next((it for it in "\t;" if it in first), None) or max(
        (None, ","), key=lambda it: _fit(sample, it)
    )
    words = [it.strip() for it in first.strip().split(delimiter)]
    if not brace and not any(map(number_like, words)) and _is_header(words, [line for _, line in rows[1:]]):
        return None
    links = [_link(f"{source}, line {number}", line, delimiter) for number, line in rows]
    if wide := next((number for number, line in rows if len(_fields(line, delimiter)) > 3), None):
        warn(f"{source}, line {wide}: the third column is taken for the length, and no later one is used")
    nodes = [{"id": it} for it in dict.fromkeys(link[end] for link in links for end in ("source", "target"))]
    return Listing(source, nodes, links, lines=[number for number, _ in rows])


def _fit(lines: list[str], delimiter: str | None) -> tuple[int, int, int]:
    """Names may hold spaces or commas. So count the links, those with no comma in a name, and the lengths."""
    links = [fields for line in lines if _is_link(fields := _fields(line, delimiter))]
    links = [fields for fields in links if all(map(_LENGTH.match, fields[2:3]))]
    return len(links), sum("," not in a + b for a, b, *_ in links), sum(len(it) > 2 for it in links)


def _fields(line: str, delimiter: str | None) -> list[str]:
    """What stands before any attributes and any comment."""
    plain = re.sub(r"\s#.*", "", line.partition("{")[0]).strip().rstrip(delimiter)
    return [it.strip().strip('"') for it in plain.split(delimiter)]


def _is_link(fields: list[str]) -> bool:
    """Further columns must be numbers, or they could be the rest of a name."""
    return len(fields) >= 2 and all(fields[:2]) and (len(fields) <= 3 or all(map(number_like, fields[2:])))


def _is_header(words: list[str], lines: list[str]) -> bool:
    """Whether a first row with no number is one. Two words that come again are names."""
    if len(words) > 2:
        return True
    rest = {it for line in lines for it in re.split(r"[\s,;]+", line)}
    return bool(headed_ends(words) or has_positions(words)) and rest.isdisjoint(words) and bool(rest)


def _link(place: str, line: str, delimiter: str | None) -> Record:
    _, brace, rest = line.partition("{")
    if not _is_link(fields := _fields(line, delimiter)) or (brace and len(fields) > 3):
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
