"""What this plugin offers."""

from vftaws_core.plugin import Offer, Option, SpaceOffer, hookimpl

_SNAP = Option(
    "snap", "Move sites up to D outside the region onto it.", metavar="D", parse=float, moves_sites=True
)


@hookimpl
def vftaws_space() -> list[Offer]:
    return [
        SpaceOffer(
            "polygonal-domain",
            "vftaws_polygonal_domain:PolygonalDomain",
            "a polygon with holes",
            serves=("region", "obstacles"),
            options=(_SNAP,),
        )
    ]


@hookimpl
def vftaws_decompose_space() -> list[Offer]:
    target = "vftaws_polygonal_domain._decomposer:PlanarSeparator"
    return [Offer("planar-separator", target, "the cuts of O(√h) cells between h holes")]
