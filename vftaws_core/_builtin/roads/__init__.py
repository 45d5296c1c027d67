"""Links that follow roads. `laying.py` is the way in, and docs/roads.md has the model."""

from vftaws_core.plugin import Offer, SpaceOffer, hookimpl


@hookimpl
def vftaws_space() -> list[Offer]:
    summary = "links along lines; see --along"
    return [SpaceOffer("along-roads", f"{__name__}.road_space:Roads", summary, gives_way=True)]
