"""What this plugin offers."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_space() -> list[Offer]:
    return [Offer("polygonal-domain", "vftaws_polygonal_domain:PolygonalDomain", "a polygon with holes")]


@hookimpl
def vftaws_decompose_space() -> list[Offer]:
    target = "vftaws_polygonal_domain._decomposer:PlanarSeparator"
    return [Offer("planar-separator", target, "the cuts of O(√h) cells between h holes")]
