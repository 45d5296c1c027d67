"""What this plugin offers."""

from vftaws_core.plugin import Offer, SpaceOffer, hookimpl


@hookimpl
def vftaws_space() -> list[Offer]:
    return [
        SpaceOffer(
            "euclidean", "vftaws_euclidean:Euclidean", "straight lines in any dimension", serves=("plane",)
        ),
        SpaceOffer(
            "globe",
            "vftaws_euclidean:Globe",
            "great circles between (lon, lat), in metres",
            serves=("lonlat",),
        ),
    ]


@hookimpl
def vftaws_base_spanner() -> list[Offer]:
    return [Offer("yao", "vftaws_euclidean._yao:Yao", "links each site to a few lighter ones around it")]


@hookimpl
def vftaws_warm_up() -> list[Offer]:
    return [Offer("yao", "vftaws_euclidean._warm_up:warm_up", "the kernels of the base spanner yao")]
