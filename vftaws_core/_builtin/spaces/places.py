"""From sites and the files of a region or a terrain to a space that holds them."""

from __future__ import annotations

import contextlib
import inspect
import os
from pathlib import Path
from typing import Any, Protocol

import attrs
import numpy as np

from vftaws_core import InputError, PluginError, Sites, Space
from vftaws_core.plugin import Ground, Option, PointError, Survey, WrongSpaceError, reproject
from vftaws_core.tools.geo import (
    PLANE,
    UnplacedError,
    checked_crs,
    in_degrees,
    looks_like_degrees,
    on_map,
    placed,
    unit_named,
)
from vftaws_core.tools.stages import as_space, require_sites
from vftaws_core.tools.text import counted
from vftaws_core.tools.work import warn

from ..files.disk import FileName, reading, split_part
from . import earlier
from .catalogue import chooser_for, declaration_of, space_class, spaces_for


class _Shapes(Protocol):
    """A GeoDataFrame or a Shapely geometry."""

    @property
    def __geo_interface__(self) -> object: ...


def place(
    sites: Sites,
    *,
    region: FileName | _Shapes | None = None,
    obstacles: FileName | _Shapes | None = None,
    terrain: str | os.PathLike[str] | None = None,
    space: str | None = None,
    space_file: str | os.PathLike[str] | None = None,
    space_crs: object = None,
    along: FileName | _Shapes | None = None,
    **options: object,
) -> tuple[Sites, Space]:
    """The sites as a space holds them, and that space, which is chosen and read as by the command line.

    Each keyword is the option of the same name. `region` and `obstacles` are paths, GeoDataFrames or Shapely
    polygons. With no keyword, the space is the globe for lon/lat, and otherwise the plane.
    With `along`, a layer of roads, their junctions follow the sites.
    Other `options` are the space's own, and some of them also choose it.
    """
    given = {key: value for key, value in options.items() if value is not None}
    request = _Request(region, obstacles, terrain, space, space_file, space_crs, along, given)
    try:
        return request.place(require_sites(sites))
    except UnplacedError:
        if sites.origin.file is None or (planar := sites.origin.file.in_plane()) is None:
            raise
    return request.place(planar)


def _as_source(source: Any) -> Any:
    return Path(source) if isinstance(source, str | os.PathLike) else source


@attrs.frozen(eq=False)
class _Request:
    """The arguments of `place`."""

    region: Any = attrs.field(converter=_as_source)
    obstacles: Any = attrs.field(converter=_as_source)
    terrain: Any = attrs.field(converter=_as_source)
    space: str | None
    space_file: Any = attrs.field(converter=_as_source)
    space_crs: object
    along: Any
    options: dict[str, object]

    def __attrs_post_init__(self) -> None:
        if len(self._main_sources) > 1:
            raise InputError("give only one of --region, --terrain and --space-file")
        if self.space_file and not self.space:
            raise InputError("--space-file needs --space, the name of the space that reads it")
        if self.along is not None and (self._sources or self.space or self.options):
            raise InputError(
                "--along is the space itself, so leave out the region, the terrain and their options"
            )
        if self.space_crs is not None and not self._sources and self.along is None:
            raise _needs_file("space_crs")

    @property
    def _main_sources(self) -> list[Any]:
        return [it for it in (self.region, self.terrain, self.space_file) if it is not None]

    @property
    def _sources(self) -> list[Any]:
        return self._main_sources if self.obstacles is None else [*self._main_sources, self.obstacles]

    def place(self, sites: Sites) -> tuple[Sites, Space]:
        file, unit = sites.origin.file, unit_named(sites.frame.plane_unit)
        chosen_crs = file and file.chosen_crs
        file_crs = PLANE if chosen_crs == PLANE else self._file_crs()
        survey = Survey(sites.points, sites.crs, file_crs, plane_unit=unit)
        if self.along is not None:
            from ..roads.laying import lay_along

            return lay_along(self.along, sites, survey)
        try:
            name, space = self._first_that_opens(survey)
        except PointError as error:
            raise (file.refusal(error.index, error.problem) if file else error) from None
        held = placed(sites, space, survey.crs)
        if moving := [it.name for it in _options_of(name) if it.moves_sites and self.options.get(it.name)]:
            given = reproject(on_map(sites.points, unit, survey.crs), survey.crs, held.crs)
            if moved := int(np.count_nonzero((held.points[:, :2] != given[:, :2]).any(axis=1))):
                warn(f"{_flag(moving[0])} moved {counted(moved, 'site')}")
        if not (held.crs or chosen_crs or self.space_crs or unit) and looks_like_degrees(sites.points):
            warn("the coordinates are taken as plain x, y; if they are lon, lat, pass --crs EPSG:4326")
        return held, space

    def _file_crs(self) -> str | None:
        if self.space_crs is None:
            return None
        text = str(self.space_crs)
        return PLANE if text.lower() == PLANE else checked_crs(text) or PLANE

    def _ground(self, survey: Survey) -> Ground:
        if self.terrain is not None:
            return "terrain"
        if self.obstacles is not None:
            return "obstacles"
        if self.region is not None:
            return "region"
        return "lonlat" if in_degrees(survey.crs) else "plane"

    def _first_that_opens(self, survey: Survey) -> tuple[str, Space]:
        """The core cannot look into a file, so it asks each space that serves the ground in turn."""
        *names, last = [self.space] if self.space else spaces_for(self._ground(survey), self.options)
        for at, name in enumerate(names):
            try:
                return name, self._open(name, survey)
            except WrongSpaceError:
                continue
            except InputError:  # a space may refuse a shape with this too, so it stands only if all refuse
                if not any(isinstance(it, Path) and it.is_fifo() for it in self._sources):  # read only once
                    for other in (*names[at + 1 :], last):
                        with contextlib.suppress(InputError, PluginError):
                            return other, self._open(other, survey)
                raise
        return last, self._open(last, survey)

    def _open(self, name: str, survey: Survey) -> Space:
        kind = space_class(name)
        if not self._sources:
            return self._make(name, kind)
        if not hasattr(kind, "from_file"):
            raise InputError(f"the space {name!r} is not read from a file")
        takes = inspect.signature(kind.from_file).parameters
        keywords = self.options if self.obstacles is None else {"obstacles": self.obstacles, **self.options}
        for key in keywords:
            if key not in list(takes)[1:] or key == "survey":
                chooser = chooser_for(key, self._ground(survey))
                hint = f"; add {_flag(chooser)}" if chooser and chooser not in keywords else ""
                raise InputError(f"{_flag(key)} does not apply to the space {name!r}{hint}")
        keywords = _parsed(name, keywords) | ({"survey": survey} if "survey" in takes else {})
        first = self._sources[0]
        is_file = isinstance(first, Path)
        with reading(split_part(first)[0], f"the space {name!r}") if is_file else contextlib.nullcontext():
            space = kind.from_file(next(iter(self._main_sources), None), **keywords)
        if space is None:
            raise PluginError(f"{kind.__name__}.from_file returned no space")
        return as_space(space)

    def _make(self, name: str, kind: Any) -> Space:
        """With no file, the options that the space declares go to its constructor."""
        declaration, signature = declaration_of(name), inspect.signature(kind)
        declared = {option.name for option in declaration.options} if declaration else set()
        for key in self.options:
            if key not in declared or key not in signature.parameters:
                raise _needs_file(key)
        try:
            signature.bind(**self.options)
        except TypeError:
            raise InputError(f"the space {name!r} is read from a file; give it with --space-file") from None
        return as_space(kind(**_parsed(name, self.options)))


def _options_of(name: str) -> tuple[Option, ...]:
    declaration = declaration_of(name)
    return earlier.OPTIONS if declaration is None else declaration.options


def _parsed(name: str, keywords: dict[str, object]) -> dict[str, object]:
    """The keywords, with the text of each option of the space `name` made into its value.

    A space that declares nothing judges for itself any text that the usual option would not take.
    """
    values, is_declared = dict(keywords), declaration_of(name) is not None
    for option in _options_of(name):
        if not isinstance(text := keywords.get(option.name), str):
            continue
        if is_declared and option.choices and text not in option.choices:
            raise InputError(f"{_flag(option.name)} must be {' or '.join(option.choices)}, not {text!r}")
        try:
            values[option.name] = option.parse(text)
        except ValueError as error:
            if is_declared:
                raise InputError(f"{_flag(option.name)} cannot be {text!r}: {error}") from None
    return values


def _needs_file(keyword: str) -> InputError:
    return InputError(f"{_flag(keyword)} needs a file for the space, such as --region or --terrain")


def _flag(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"
