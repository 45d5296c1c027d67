"""Weighted graphs, whose sites have no positions: their space, their files and `sparsify`."""

from vftaws_core.plugin import Offer, SpaceOffer, hookimpl


@hookimpl
def vftaws_space() -> list[Offer]:
    return [
        SpaceOffer("graph", f"{__name__}.graph_space:Graph", "no distances but those of the allowed links")
    ]
