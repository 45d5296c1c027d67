"""What this plugin offers."""

from vftaws_core.plugin import Offer, Option, SpaceOffer, hookimpl

_OF_THE_GROUND = (
    Option("height_unit", "The unit of the terrain's heights, like ft.", metavar="UNIT"),
    Option("up", "The axis of a mesh that points up.  [default: z]", choices=("y", "z")),
)
_OF_THE_MASTS = (
    Option("mast_height", "Link masts on the terrain by sight: 30m, or a column.", metavar="H", chooses=True),
    Option("frequency", "Keep 60% of the Fresnel zone clear at this, like 5.8GHz.", metavar="F"),
    Option("earth_factor", "The earth's effective radius for masts.  [default: 4/3]", metavar="K"),
)


@hookimpl
def vftaws_space() -> list[Offer]:
    return [
        SpaceOffer(
            "terrain",
            "vftaws_terrain:Terrain",
            "exact shortest paths over a mesh or a grid of heights",
            serves=("terrain",),
            options=_OF_THE_GROUND,
        ),
        SpaceOffer(
            "masts",
            "vftaws_terrain:Masts",
            "straight links between masts that see each other over a terrain",
            serves=("terrain",),
            options=_OF_THE_MASTS + _OF_THE_GROUND,
        ),
    ]


@hookimpl
def vftaws_decompose_space() -> list[Offer]:
    return [
        Offer(
            "shortest-path",
            "vftaws_terrain._separators.shortest_path:ShortestPath",
            "splits a terrain along a shortest path, or a triangle of three",
        ),
        Offer(
            "plane-cut",
            "vftaws_terrain._separators.plane_cut:PlaneCut",
            "splits a terrain along a vertical plane",
        ),
    ]


@hookimpl
def vftaws_warm_up() -> list[Offer]:
    return [Offer("terrain", "vftaws_terrain._warm_up:warm_up", "the kernels of terrains and masts")]
