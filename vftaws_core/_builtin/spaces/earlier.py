"""What the spaces that came with releases 0.1 and 0.2 would have declared, had there been a `SpaceOffer`.

It keeps those plugins, and any that took their names or options, working as they did. It also lets an error
say what to install where one is missing. A space that makes its own declaration needs nothing here.
"""

from __future__ import annotations

from vftaws_core.plugin import Option, SpaceOffer

_SNAP = (Option("snap", parse=float, moves_sites=True),)
_MESH = (Option("height_unit"), Option("up", choices=("y", "z")))
_SIGHT = (Option("mast_height", chooses=True), Option("frequency"), Option("earth_factor"))

#: The options that any space could take, and that the command line therefore always accepts.
OPTIONS = _SNAP + _MESH + _SIGHT

#: The target of each is what to give `pip install`.
SPACES = (
    SpaceOffer("euclidean", "./plugins/euclidean", serves=("plane",)),
    SpaceOffer("globe", "./plugins/euclidean", serves=("lonlat",)),
    SpaceOffer("simple-polygon", "./plugins/simple_polygon", serves=("region",), options=_SNAP),
    SpaceOffer(
        "polygonal-domain",
        "./plugins/simple_polygon ./plugins/polygonal_domain",
        serves=("region", "obstacles"),
        options=_SNAP,
    ),
    SpaceOffer("terrain", "./plugins/terrain", serves=("terrain",), options=_MESH),
    SpaceOffer("masts", "./plugins/terrain", serves=("terrain",), options=_SIGHT + _MESH),
)
