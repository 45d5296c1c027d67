"""Thinning: drops spare links, and searches for a better network. `thinner.py` is the way in."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_thin() -> list[Offer]:
    return [
        Offer("local-search", f"{__name__}.thinner:LocalSearch", "moves links about, and leaves none spare")
    ]
