"""Maps: still ones through matplotlib, and a page to click on."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_write() -> list[Offer]:
    pictures = [Offer(it, f"{__name__}.figure:Picture", "a still map") for it in (".png", ".svg", ".pdf")]
    return [Offer(".html", f"{__name__}.page:Page", "a map to click on"), *pictures]
