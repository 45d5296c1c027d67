"""From the files and options of a command to sites, spaces and networks."""

from __future__ import annotations

import contextlib
import functools
import inspect
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np

from vftaws_core import InputError, LinkTable, Sites, Space, Spanner, load, place, read_graph, read_links
from vftaws_core.plugin import Table, WrongSpaceError, as_length
from vftaws_core.tools.files import NoPositionsError, has_links, read_link_file
from vftaws_core.tools.text import own_indices
from vftaws_core.tools.work import warn

from .console import Console
from .demand_flags import DemandFlags, Tables
from .space_flags import given_to_spaces
from .summary import describe_file, describe_link_file

#: The formats whose links are asked for without a look, so that an error says what is wrong with them.
_WITH_LINKS = (".graphml", ".gpkg", ".kml", ".kmz", ".gpx")

_GRAPH = "graph"  # the space for which positions do not count
_OF_GRAPHS = {"encoding", "decimal", "name"}  # the options for reading that apply to a graph


class Setting(NamedTuple):
    """`limits` has the keywords `allowed` and `max_length`, and any for demands and prices."""

    sites: Sites
    space: Space
    limits: dict[str, Any]


@attrs.frozen(kw_only=True)
class Inputs:
    """What a command is to read. `reading` has the keywords for `Sites.read`, and `placing` for `place`."""

    path: Path
    links: Path | None = None
    keep: Path | None = None
    allowed: Path | None = None
    max_length: str | None = None
    ignore_lengths: bool = False
    columns: tuple[object, ...] = ()  # the values of other options that may name a column of the sites
    flags: DemandFlags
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
        own = taken(("path", "links", "keep", "allowed", "max_length", "ignore_lengths"))
        flags = DemandFlags(**taken(list(attrs.fields_dict(DemandFlags))))
        columns = (options.get("max_degree"), options.get("colour_by"), *placing.values())
        return cls(columns=columns, flags=flags, reading=reading, placing=placing, **own)

    @property
    def files(self) -> list[Path]:
        given = (self.path, self.links, self.keep, self.allowed, *self.flags.files, *self.placing.values())
        return [it for it in given if isinstance(it, Path)]

    @property
    def encoding(self) -> str | None:
        return self.reading.get("encoding")

    @property
    def is_saved(self) -> bool:
        return self.path.suffix.lower() == ".vftaws"

    @functools.cached_property
    def _has_links(self) -> bool:
        """Whether the file of sites has links too."""
        if self.is_saved or not self.path.is_file():
            return False
        if self.path.suffix.lower() in _WITH_LINKS or has_links(self.path, self.encoding):
            return True
        if self._asks_for_graph:  # then even numbers with no header are links
            with contextlib.suppress(WrongSpaceError):
                read_graph(self.path, self.encoding, decimal=self.reading.get("decimal"))
                return True
        return False

    @property
    def _asks_for_graph(self) -> bool:
        return self.placing.get("space") == _GRAPH and not self.allowed

    def setting(self, console: Console) -> Setting:
        """The sites in their space, and what can be built. A file with no positions may be a graph."""
        setting = self._setting(console)
        table = getattr(setting.sites.origin.file, "table", None)
        is_of_graphs = isinstance(table, Table) and table.unit == "node"
        is_unused = setting.space.has_distances and not (self.keep or self.allowed)
        if is_of_graphs and is_unused and has_links(self.path, self.encoding):
            warn(
                f"{self.path}: only its nodes are used, and not its links; pass --keep {self.path} to keep "
                f"them, --allowed {self.path} to choose among them, or --space graph to go by them alone"
            )
        return setting

    def _setting(self, console: Console) -> Setting:
        if self.is_saved:
            raise InputError(
                f"{self.path} is a saved network, and this needs a file of sites; "
                "`vftaws audit` adds links to a network, and `vftaws prune` takes them away"
            )
        if self._asks_for_graph and self._has_links:
            return self._graph(console, InputError(f"the links of {self.path} do not name their ends"))
        try:
            unplaced = Sites.read(self.path, **self.reading)
        except NoPositionsError as not_sites:
            return self._graph(console, not_sites)
        except InputError as error:
            if "--skip-unplaced" in str(error) and self._has_links:
                raise InputError(f"{error}; or pass --space graph, to go by its links alone") from None
            raise
        if "along" in self.placing and (self.allowed or self.max_length):
            raise InputError(
                "with --along, the roads are the allowed links; leave out --allowed and --max-length"
            )
        sites, space = place(unplaced, **self.placing)
        describe_file(
            console, sites, self.reading.get("skip_unplaced", False), self.flags.headings(sites, self.columns)
        )
        return Setting(sites, space, self._limits(console, sites, space) | self._wishes(sites, self.allowed))

    def kept(self, console: Console, sites: Sites, space: Space) -> LinkTable | None:
        return None if self.keep is None else self._existing(console, self.keep, sites, space)

    def network(self, console: Console) -> Spanner:
        """A saved network, or sites with the user's links."""
        links = self.links or (self.path if self._has_links else None)
        if links is not None and not self.is_saved:
            sites, space, limits = self._setting(console)
            if links == self.path and not space.has_distances and not self.allowed:
                return Spanner.from_edges(sites, space, limits["allowed"].edges, **limits)
            return Spanner.from_edges(sites, space, self._existing(console, links, sites, space), **limits)
        saved = self._saved()
        if not (links or self.allowed or self.max_length is not None or self.ignore_lengths or self.flags):
            return saved
        sites, space = saved.sites, saved.space
        if links is None:
            own = LinkTable() if self.ignore_lengths else saved.problem.own
            edges = LinkTable(saved.edges, own.lengths_of(saved.edges))
        else:
            edges = self._existing(console, links, sites, space)
        keywords: dict[str, Any] = (
            saved.problem.keywords
            | self._limits_beside(console, saved)
            | self._wishes(sites, self.allowed, saved)
        )
        with own_indices():
            other = Spanner.from_edges(sites, space, edges, saved.faults, saved.stretch, **keywords)
        other = attrs.evolve(other, frame=attrs.evolve(saved.frame, speed=other.frame.speed))
        return other if links else attrs.evolve(other, kept=saved.kept, paid=saved.paid)

    def _wishes(self, sites: Sites, allowed: Path | None, saved: Spanner | None = None) -> dict[str, Any]:
        own = self.path if self.flags.risks and not self.links and self._has_links else None
        existing = [it for it in (self.links, self.keep) if it] or [it for it in [own] if it]
        return self.flags.keywords(
            sites, Tables(existing, allowed, self.encoding, self.reading.get("decimal")), saved
        )

    def _graph(self, console: Console, not_sites: InputError) -> Setting:
        try:
            sites, space, links = read_graph(self.path, self.encoding, decimal=self.reading.get("decimal"))
        except WrongSpaceError:
            raise not_sites from None
        if self.allowed or self.placing not in ({}, {"space": _GRAPH}) or self.reading.keys() - _OF_GRAPHS:
            raise InputError(
                f"{self.path} lists links, not sites; leave out --allowed, and the options that read sites"
            )
        if "name" in self.reading:
            sites = _named_by(self.path, sites, self.reading["name"])
        limits = self._limits(console, sites, space) | {"allowed": links}
        return Setting(sites, space, limits | self._wishes(sites, self.path))

    def _existing(self, console: Console, path: Path, sites: Sites, space: Space) -> LinkTable:
        if not self.ignore_lengths:
            return self._with_lengths(console, path, sites, space)
        edges = read_links(path, sites, self.encoding, with_lengths=False)
        return LinkTable(edges, np.full(len(edges), np.nan))

    def _with_lengths(self, console: Console, path: Path, sites: Sites, space: Space) -> LinkTable:
        found = read_link_file(path, sites, space, self.encoding, self.reading.get("decimal"))
        describe_link_file(console, path, found)
        return found.links

    def _limits(self, console: Console, sites: Sites, space: Space) -> dict[str, Any]:
        allowed = None if self.allowed is None else self._with_lengths(console, self.allowed, sites, space)
        if self.max_length is None:
            return {"allowed": allowed, "max_length": None}
        if not (reach := as_length(self.max_length, sites.frame, "--max-length")):
            raise InputError("--max-length must be above 0")
        return {"allowed": allowed, "max_length": reach}

    def _saved(self) -> Spanner:
        if not self.is_saved and self.path.is_file():
            with contextlib.suppress(NoPositionsError):  # what is wrong with it as sites comes first
                Sites.read(self.path, **self.reading)
            raise InputError(
                f"{self.path} is not a saved network (.vftaws); if it lists sites, add --links FILE"
            )
        of_others = self.placing.keys() & {"region", "obstacles", "terrain", "along", "space_crs"}
        is_loose = not self.placing.get("space") and self.placing.keys() - {"space", "space_file"}
        if of_others or is_loose or self.reading.keys() - {"speed", "encoding", "decimal"}:
            raise InputError(
                f"{self.path} holds its own sites and space; leave out the options that read them"
            )
        space = place(Sites([]), **self.placing)[1] if self.placing.get("space") else None
        return load(self.path, space=space, speed=self.reading.get("speed"))

    def _limits_beside(self, console: Console, saved: Spanner) -> dict[str, Any]:
        """Each option replaces its own part of a saved network's restriction, and the other part stays."""
        limits, old = self._limits(console, saved.sites, saved.space), saved.problem
        if limits["max_length"] is None:
            limits["max_length"] = old.buildable.max_length
        if self.allowed is None and old.listed is not None:
            if limits["max_length"] > old.buildable.max_length:
                raise InputError(
                    "the saved network lists only the links within its own range; "
                    "for a longer --max-length, give --allowed too, or start from the file of sites"
                )
            limits["allowed"] = old.buildable.allowed
        return limits


def _named_by(path: Path, nodes: Sites, heading: str) -> Sites:
    """The nodes of a graph under the names in another of their columns."""
    if (file := nodes.origin.file) is None:
        raise InputError(f"{path} lists links, not sites; leave out --name")
    columns = {str(file.columns["name"]): nodes.names, **nodes.columns}
    if heading.casefold() == "id" and "id" not in map(str.casefold, columns):  # row numbers are not kept
        columns["id"] = tuple(range(len(nodes)))
    if (chosen := next((it for it in columns if it.casefold() == heading.casefold()), None)) is None:
        raise InputError(f"--name: {path} has no column {heading!r}; it has {', '.join(map(repr, columns))}")
    names = ["unnamed" if it is None else str(it) for it in columns.pop(chosen)]
    if {old for old, new in zip(nodes.names, names, strict=True) if old != new}.intersection(names):
        raise InputError(f"--name: in {path}, one node's {chosen!r} is another's name; leave out --name")
    return Sites(nodes.points, nodes.weights, names, columns=columns).with_frame(nodes.frame)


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
