"""The headings under which a table has the two ends of its links."""

from __future__ import annotations

import re
from collections.abc import Sequence

from vftaws_core.tools.geo import words_of

from .tables.columns import has_positions, role_of

_ENDS = (
    "source target, from to, src dst, start end, origin destination, a b, u v, 0 1, 1 2, "
    "a z, source destination, source dest, src dest, src tgt, tx rx, local remote, near far, "
    "f t, i j, tail head, init term, begin end, start stop, parent child, upstream downstream, von nach, "
    "source sink, orig dest, origin dest, hv lv"
)
_PAIRS = [pair.split() for pair in _ENDS.split(",")]
#: Words that speak of a link whatever follows them, as "start" and "1" do not.
_SURE_STARTS = ("from", "source", "src", "orig")
_FILLERS = re.compile(
    "site|node|(sub)?station|mast|tower|name|(osm)?id|(end)?point|location|side|bus|vertex|junction|router|"
    "device|city|code|label|index|number|knoten"
)
_END = re.compile("(?<=.)end$|^end(?=.)")  # as in "A end"


def end_key(heading: str) -> str:
    """The "from" of "From site", or the "1" of "node1". A bare number is no heading, nor is a whole line."""
    if heading.isdecimal() or re.search(r"[,;|\t]", heading):
        return ""
    key = "".join(words_of(_own_part(heading)))
    return _END.sub("", _FILLERS.sub("", key)) or ("end" if "endpoint" in key else "")


def is_end_heading(heading: str) -> bool:
    key = end_key(heading)
    return any(key in pair for pair in _PAIRS)


def headed_ends(headings: Sequence[str]) -> list[int] | None:
    """The columns whose headings best say that they hold the two ends."""
    choices = end_choices(headings)
    if not choices and not has_positions(headings):
        choices = [it for it in paired_headings(headings) if headings[it[0]].lower().startswith(_SURE_STARTS)]
    return next(iter(choices), None)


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


def paired_headings(headings: Sequence[str]) -> list[list[int]]:
    """The columns whose headings differ only by such a pair of words, as "from_pole" and "to_pole" do.

    Many of them hold something else, such as dates or ports, so their cells must bear them out.
    """
    words = {at: _words(it) for at, it in enumerate(headings) if not has_positions(_words(it))}

    def by_rest(word: str) -> dict[str, int]:
        return {rest: at for at, some in words.items() if (rest := _without(word, some))}

    choices = []
    for first, second in _PAIRS:
        stops = by_rest(second)
        choices += [(at, stops[rest]) for rest, at in by_rest(first).items() if stops.get(rest, at) != at]
    return [list(it) for it in dict.fromkeys(choices)]


def _without(word: str, words: list[str]) -> str:
    """The rest of a heading that has the word, or that starts with it, as "fromstop" does."""
    if word in words:
        at = words.index(word)
        return "".join(words[:at] + words[at + 1 :])
    key = "".join(words)
    return key.removeprefix(word) if len(word) > 1 and key.startswith(word) else ""


def _words(heading: str) -> list[str]:
    """Those before any unit. Digits stand apart, and so does the "lon" of "fromlon"."""
    text = " ".join(words_of(re.sub(r"[(\[].*", "", _own_part(heading))))
    return re.sub(r"(\d+|(?:lon|long|lng|lat|longitude|latitude)\b)", r" \1 ", text).split()


def kinds_of(first: str, second: str) -> set[str]:
    """What the headings of two ends say that they hold, such as "bus" or "pole"."""
    shared = set(_words(first)) & set(_words(second))
    return {*fillers_of(first), *fillers_of(second), *shared} - {"id", "name"}


def placed_ends(headings: Sequence[str]) -> tuple[list[int], bool] | None:
    """The columns of both ends' coordinates, as in "from_lon" or "x1", and whether they are lon/lat."""
    columns = {}
    for at, heading in enumerate(headings):
        words = _words(heading)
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
