"""The .vftaws file, which holds a whole network with its space."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_read_links() -> list[Offer]:
    return [Offer(".vftaws", f"{__name__}.saved_links:Saved", "a saved network")]


@hookimpl
def vftaws_write() -> list[Offer]:
    return [Offer(".vftaws", f"{__name__}.saved_file:Archive", "the whole network, to load again")]
