"""What this plugin offers."""

from vftaws_core.plugin import Offer, Option, SpaceOffer, hookimpl

_SNAP = Option(
    "snap", "Move sites up to D outside the region onto it.", metavar="D", parse=float, moves_sites=True
)


@hookimpl
def vftaws_space() -> list[Offer]:
    return [
        SpaceOffer(
            "simple-polygon",
            "vftaws_simple_polygon:SimplePolygon",
            "a polygon without holes",
            serves=("region",),
            options=(_SNAP,),
        )
    ]


@hookimpl
def vftaws_decompose_space() -> list[Offer]:
    target = "vftaws_simple_polygon._chords:SplittingSegment"
    return [Offer("splitting-segment", target, "a chord with at most 2/3 of the sites on each side")]


@hookimpl
def vftaws_warm_up() -> list[Offer]:
    return [Offer("polygons", "vftaws_simple_polygon._warm_up:warm_up", "the kernels of both polygon spaces")]
