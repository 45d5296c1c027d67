"""The paper's construction, with its clusters, separators and portals. `construction.py` is the way in."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_construction() -> list[Offer]:
    return [
        Offer("paper", f"{__name__}.construction:Paper", "clusters, and a recursion over separators"),
    ]


@hookimpl
def vftaws_project_to_separator() -> list[Offer]:
    return [
        Offer("nearest", f"{__name__}.nearest:Nearest", "one portal a site, at its nearest point"),
        Offer("portals", f"{__name__}.portals:Walk", "as many portals as the stretch needs"),
    ]
