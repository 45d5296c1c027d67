"""Options that several commands share."""

from __future__ import annotations

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from vftaws_core import Promise, use_threads

_Command = TypeVar("_Command", bound=Callable[..., Any])

FILE = click.Path(path_type=Path, readable=False)  # the readers say what is wrong with a file


def _together(*options: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    def decorate(command: _Command) -> _Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def file_option(*names: str, **settings: Any) -> Callable[[_Command], _Command]:
    return click.option(*names, type=FILE, metavar="FILE", **settings)


#: These are the keywords of `Sites.read` and of `place`. `SpaceCommand` adds those of the spaces.
sources = _together(
    file_option("--region", help="Keep within this polygon: GeoJSON, GeoPackage, Shapefile, KML or WKT."),
    file_option("--obstacles", help="Go round the polygons in this layer."),
    file_option("--terrain", help="Follow this ground: a grid (.tif, .asc, .hgt, .xyz, .vrt) or a mesh."),
    file_option("--along", help="Lay new links along the roads in this layer of lines."),
    click.option("--space", metavar="NAME", help="Any space that `vftaws plugins` lists."),
    file_option("--space-file", help="The file that --space is read from."),
    click.option(
        "--space-option",
        "space_options",
        multiple=True,
        metavar="NAME=VALUE",
        help="An option of the space's own.",
    ),
    click.option("--coords", metavar="A,B", help="The coordinates' columns, x or lon first."),
    click.option("--weight", metavar="COLUMN", help="The weights' column, or 'none'."),
    click.option(
        "--weight-unit", metavar="UNIT", help="The weights' unit, like km or ms, if no heading says."
    ),
    click.option(
        "--speed", metavar="SPEED", help="Turns times into lengths: fibre, radio, or a speed like 1500m/s."
    ),
    click.option("--skip-unplaced", is_flag=True, help="Leave out the rows that have no position."),
    click.option("--name", metavar="COLUMN", help="The names' column, or 'none'."),
    click.option("--crs", metavar="CRS", help="The sites' coordinate system, like EPSG:32630, or 'plane'."),
    click.option("--space-crs", metavar="CRS", help="The coordinate system of the region or terrain."),
    click.option(
        "--encoding", metavar="NAME", help="The code page of text that is not Unicode, like cp1251."
    ),
    click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, where it is in doubt."),
)


def _epsilon_as_stretch(command: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(command)
    def with_stretch(*arguments: Any, epsilon: float | None, **options: Any) -> Any:
        if epsilon is not None:
            options["stretch"] = Promise.of(stretch=options["stretch"], epsilon=epsilon).stretch
        return command(*arguments, **options)

    return with_stretch


promise = _together(
    click.option(
        "-k", "--faults", type=int, metavar="K", help="How many failures may strike at once.  [default: 1]"
    ),
    click.option(
        "-t",
        "--stretch",
        type=float,
        metavar="T",
        help="The most that a route may cost, over the direct cost; with demands, also inf.  [default: 4.5]",
    ),
    click.option("--epsilon", type=float, metavar="E", help="The stretch as the paper states it: 4 + E."),
    _epsilon_as_stretch,
)

_SITES: dict[str, Any] = {"multiple": True, "metavar": "SITES"}

_demands = _together(
    file_option("--demands", help="Serve only these (source, target, and perhaps max_cost and max_hops)."),
    click.option("--among", **_SITES, help="Serve only these sites: A,B,C or COLUMN=VALUE."),
    click.option("--gateways", **_SITES, help="Each site must reach any of these that survives."),
    click.option("--optional", **_SITES, help="These need no service, and are built only where they help."),
    click.option("--max-cost", metavar="COST", help="The most that a route may cost, like 30km or 4.5ms."),
    click.option("--max-hops", type=click.IntRange(min=1), metavar="N", help="The most links in a route."),
    click.option(
        "--risks",
        multiple=True,
        metavar="FILE|COLUMN",
        help="Groups that fail together: a table, or a column of the links or sites.",
    ),
    click.option("--price-per-km", type=float, metavar="PRICE", help="The price of a new link's length."),
    click.option("--price-per-link", metavar="PRICE|COLUMN", help="A new link's, or a column of --allowed."),
    click.option("--price-per-site", metavar="PRICE|COLUMN", help="An optional site's, or a column."),
)

limits = _together(
    file_option("--allowed", help="The only links that can be built (source, target, and perhaps length)."),
    click.option("--max-length", metavar="LENGTH", help="The longest link that can be built, like 30km."),
    _demands,
)

aims = _together(
    click.option(
        "--objective",
        type=click.Choice(["links", "length"]),
        default="links",
        show_default=True,
        help="Strive for few links, or for little total length.",
    ),
    click.option(
        "--effort",
        type=float,
        default=1.0,
        metavar="E",
        help="Scales the search; 0 only drops spare links.  [default: 1]",
    ),
)

max_degree = click.option(
    "--max-degree", metavar="N|COLUMN", help="The most links at a site: a number, or a column."
)

METHODS = click.Choice(["sparse", "greedy", "paper"])
method = click.option(
    "--method",
    type=METHODS,
    default="sparse",
    help="Leave no link spare, be quick, or follow the paper.  [default: sparse]",
)

ignore_lengths = click.option(
    "--ignore-lengths",
    is_flag=True,
    help="Ignore the existing links' own lengths, and go back to the distances in the space.",
)

network = _together(
    click.argument("path", metavar="NET", type=FILE),
    file_option("--links", help="Your own links (source, target, and perhaps length). NET then lists sites."),
    ignore_lengths,
)

failures = _together(
    click.option("--fail", multiple=True, metavar="SITE", help="A failed site. Repeat it for more."),
    click.option("--fail-link", multiple=True, nargs=2, metavar="SITE SITE", help="A failed link."),
    click.option("--fail-risk", multiple=True, metavar="NAME", help="A failed risk group."),
)


outputs = _together(
    file_option(
        "-o",
        "--output",
        "outputs",
        multiple=True,
        help="Write .csv, .xlsx, .vftaws, .geojson, .gpkg, .kml, .kmz, .graphml, .html, .png, .svg or .pdf. "
        "Repeat it for more.",
    ),
    click.option(
        "--with-coords",
        is_flag=True,
        help="Add both ends' coordinates and the unit to .csv and .xlsx.",
    ),
)
maps = file_option("--plot", "maps", multiple=True, help="Draw a map: .png, .svg, .pdf or .html.")
colours = click.option(
    "--colour-by", "--color-by", metavar="COLUMN", help="Colour the sites of a map by a column."
)
steps = _together(
    click.option("--steps", is_flag=True, help="Draw the paper's construction, level by level."),
    click.option("--level", type=click.IntRange(min=0), metavar="N", help="Draw one level of it, from 0."),
)

#: `run` looks for this flag itself, so that it also holds for an error in another argument.
as_json = click.option("--json", is_flag=True, expose_value=False, help="Print the result as JSON.")


def _use_threads(context: click.Context, option: click.Parameter, count: int | None) -> None:
    if count is not None:
        context.find_root().with_resource(use_threads(count))


threads = click.option(
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    expose_value=False,
    callback=_use_threads,
    help="How many threads work.  [default: one for each processor]",
)
