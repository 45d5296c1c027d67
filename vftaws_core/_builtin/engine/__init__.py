"""The greedy engine: one sweep over all pairs that both builds and proves. `sweep.py` is the way in."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_base_spanner() -> list[Offer]:
    return [Offer("greedy", f"{__name__}.greedy:Greedy", "links a pair only if its routes can fail")]
