"""The headings under which a table has the two ends of its links."""

from __future__ import annotations

import re
from collections.abc import Sequence

from vftaws_core.tools.geo import words_of

from .tables.columns import role_of

_ENDS = (
    "source target, from to, src dst, start end, origin destination, a b, u v, 0 1, 1 2, "
    "a z, source destination, source dest, src dest, src tgt, tx rx, local remote, near far, "
    "f t, i j, tail head, init term, begin end, start stop, parent child, upstream downstream, von nach"
)
_PAIRS = [pair.split() for pair in _ENDS.split(",")]
_FILLERS = re.compile(
    "site|node|(sub)?station|mast|tower|name|(osm)?id|(end)?point|location|side|bus|vertex|junction|router|"
    "device|city|code|label|index|number|knoten"
)
_END = re.compile("(?<=.)end$|^end(?=.)")  # as in "A end"


def end_key(heading: str) -> str:
    """The "from" of "From site", or the "1" of "node1". A bare number is no heading, nor is a whole line."""
    if heading.isdecimal() or re.search(r"[,;|\t]", heading):
        return ""
    return _END.sub("", _FILLERS.sub("", "".join(words_of(_own_part(heading)))))


def is_end_heading(heading: str) -> bool:
    key = end_key(heading)
    return any(key in pair for pair in _PAIRS)


def headed_ends(headings: Sequence[str]) -> list[int] | None:
    """The columns whose headings best say that they hold the two ends."""
    return next(iter(end_choices(headings)), None)


def end_choices(headings: Sequence[str]) -> list[list[int]]:
    """All such pairs of columns. Where each end has several, "from_id" goes with "to_id"."""
    keys, choices = [end_key(heading) for heading in headings], []
    for first, second in _PAIRS:
        starts, stops = ([at for at, it in enumerate(keys) if it == key] for key in (first, second))
        if len(starts) == len(stops) == 1:
            choices.append([*starts, *stops])
        elif len({headings[at] for at in starts}) == len(starts):
            choices += [
                [a, b] for a in starts for b in stops if fillers_of(headings[a]) == fillers_of(headings[b])
            ]
    return choices


def placed_ends(headings: Sequence[str]) -> tuple[list[int], bool] | None:
    """The columns of both ends' coordinates, as in "from_lon" or "x1", and whether they are lon/lat."""
    columns = {}
    for at, heading in enumerate(headings):
        words = re.findall(r"\d+|\D+", " ".join(words_of(re.sub(r"[(\[].*", "", heading))))
        words = " ".join(words).split()
        for place, word in enumerate(words):
            if (role := role_of(word)) in ("lon", "lat", "x", "y"):
                columns[end_key(" ".join(["node", *words[:place], *words[place + 1 :]])), role] = at
    for axes in (("lon", "lat"), ("x", "y")):
        for pair in _PAIRS:
            if all((key, axis) in columns for key in pair for axis in axes):
                return [columns[key, axis] for key in pair for axis in axes], "lon" in axes
    return None


def _own_part(heading: str) -> str:
    """The "start/id" of "networks/0/spans/0/start/id", as a table that was flattened from JSON has it."""
    return re.sub(r"^.*/\d+/", "", heading[:200])


def fillers_of(heading: str) -> list[str]:
    return [found[0] for found in _FILLERS.finditer("".join(words_of(_own_part(heading))))]
