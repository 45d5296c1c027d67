"""From the files and options of a command to sites, spaces and networks."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs

from vftaws_core import InputError, Sites, Space, Spanner, load, place, read_allowed, read_links
from vftaws_core.plugin import Ints, as_length

from .console import Console
from .space_flags import given_to_spaces
from .summary import describe_file

#: The formats that can hold both sites and links.
_WITH_LINKS = (".graphml", ".gpkg", ".kml", ".kmz", ".gpx")


@attrs.frozen(kw_only=True)
class Inputs:
    """What a command is to read. `reading` has the keywords for `Sites.read`, and `placing` for `place`."""

    path: Path
    links: Path | None = None
    keep: Path | None = None
    allowed: Path | None = None
    max_length: str | None = None
    reading: dict[str, Any]
    placing: dict[str, Any]

    @classmethod
    def take(cls, options: dict[str, Any]) -> Inputs:
        """Take the options that say what to read out of those of a command."""

        def taken(names: Sequence[str]) -> dict[str, Any]:
            values = {name: options.pop(name, None) for name in names}
            return {
                name: it for name, it in values.items() if it is not None and it is not False and it != ()
            }

        reading = taken(list(inspect.signature(Sites.read).parameters)[1:])
        of_place = list(inspect.signature(place).parameters)[1:-1]
        placing = taken(of_place) | given_to_spaces()
        placing |= _space_options(options.pop("space_options"), {"sites", *of_place, *placing})
        own = taken(("path", "links", "keep", "allowed", "max_length"))
        return cls(reading=reading, placing=placing, **own)

    @property
    def files(self) -> list[Path]:
        given = (self.path, self.links, self.keep, self.allowed, *self.placing.values())
        return [it for it in given if isinstance(it, Path)]

    @property
    def encoding(self) -> str | None:
        return self.reading.get("encoding")

    @property
    def is_saved(self) -> bool:
        return self.path.suffix.lower() == ".vftaws"

    def sites(self, console: Console) -> tuple[Sites, Space]:
        """The sites as their space holds them, and that space."""
        sites, space = place(Sites.read(self.path, **self.reading), **self.placing)
        describe_file(console, sites, self.reading.get("skip_unplaced", False))
        return sites, space

    def kept(self, sites: Sites) -> Ints | None:
        return None if self.keep is None else read_links(self.keep, sites, self.encoding)

    def limits(self, sites: Sites) -> dict[str, Any]:
        """The keywords `allowed` and `max_length`."""
        allowed = None if self.allowed is None else read_allowed(self.allowed, sites, self.encoding)
        if self.max_length is None:
            return {"allowed": allowed, "max_length": None}
        if not (reach := as_length(self.max_length, sites.frame, "--max-length")):
            raise InputError("--max-length must be above 0")
        return {"allowed": allowed, "max_length": reach}

    def network(self, console: Console) -> Spanner:
        """A saved network, or sites with the user's links."""
        links = self.links or (self.path if self.path.suffix.lower() in _WITH_LINKS else None)
        if links is not None and not self.is_saved:
            sites, space = self.sites(console)
            return Spanner.from_edges(
                sites, space, read_links(links, sites, self.encoding), **self.limits(sites)
            )
        saved = self._saved()
        if links is None and self.allowed is None and self.max_length is None:
            return saved
        edges = saved.edges if links is None else read_links(links, saved.sites, self.encoding)
        limits = self._limits_beside(saved)
        other = Spanner.from_edges(saved.sites, saved.space, edges, saved.faults, saved.stretch, **limits)
        return attrs.evolve(other, frame=saved.frame, kept=saved.kept if links is None else other.kept)

    def _saved(self) -> Spanner:
        if not self.is_saved and self.path.is_file():
            raise InputError(
                f"{self.path} is not a saved network (.vftaws); if it lists sites, add --links FILE"
            )
        of_others = self.placing.keys() & {"region", "obstacles", "terrain", "space_crs"}
        is_loose = not self.placing.get("space") and self.placing.keys() - {"space", "space_file"}
        if of_others or is_loose or self.reading.keys() - {"speed", "encoding"}:
            raise InputError(
                f"{self.path} holds its own sites and space; leave out the options that read them"
            )
        space = place(Sites([]), **self.placing)[1] if self.placing.get("space") else None
        return load(self.path, space=space, speed=self.reading.get("speed"))

    def _limits_beside(self, saved: Spanner) -> dict[str, Any]:
        """Each option replaces its own part of a saved network's restriction, and the other part stays."""
        limits, old = self.limits(saved.sites), saved.problem
        if limits["max_length"] is None:
            limits["max_length"] = old.buildable.max_length
        if self.allowed is None and old.listed is not None:
            if limits["max_length"] > old.buildable.max_length:
                raise InputError(
                    "the saved network lists only the links within its own range; "
                    "for a longer --max-length, give --allowed too, or start from the file of sites"
                )
            limits["allowed"] = old.listed
        return limits


def _space_options(texts: Sequence[str], taken: set[str]) -> dict[str, str]:
    """What --space-option gives, by keyword."""
    values = keywords_of(texts, "--space-option")
    if clashes := sorted(taken.intersection(values)):
        raise InputError(f"--space-option cannot give {clashes[0]!r}, which has an argument of its own")
    return values


def keywords_of(texts: Sequence[str], flag: str) -> dict[str, str]:
    """The values of a flag that takes NAME=VALUE, by keyword."""
    values = {}
    for text in texts:
        name, equals, value = text.partition("=")
        key = name.strip().replace("-", "_")
        if not (equals and key.isidentifier()):
            raise InputError(f"{flag} must be NAME=VALUE, not {text!r}")
        if key in values:
            raise InputError(f"{flag} gives {name!r} twice")
        values[key] = value
    return values
