"""What this plugin offers."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_space() -> list[Offer]:
    return [Offer("simple-polygon", "vftaws_simple_polygon:SimplePolygon", "a polygon without holes")]


@hookimpl
def vftaws_decompose_space() -> list[Offer]:
    target = "vftaws_simple_polygon._chords:SplittingSegment"
    return [Offer("splitting-segment", target, "a chord with at most 2/3 of the sites on each side")]
