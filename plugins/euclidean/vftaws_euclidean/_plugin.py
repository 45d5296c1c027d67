"""What this plugin offers."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_space() -> list[Offer]:
    return [
        Offer("euclidean", "vftaws_euclidean:Euclidean", "straight lines in any dimension"),
        Offer("globe", "vftaws_euclidean:Globe", "great circles between (lon, lat), in metres"),
    ]


@hookimpl
def vftaws_base_spanner() -> list[Offer]:
    return [Offer("yao", "vftaws_euclidean._yao:Yao", "links each site to a few lighter ones around it")]
