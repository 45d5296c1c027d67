"""Chooses the links for demands: buys routes, drops spare links, and ruins and recreates.

`designers.py` is the way in, and docs/demands.md has the method.
"""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_design() -> list[Offer]:
    return [
        Offer("ruin-recreate", f"{__name__}.designers:RuinRecreate", "searches for the least price"),
        Offer(
            "greedy", f"{__name__}.designers:Greedy", "buys what each demand lacks, and leaves no link spare"
        ),
    ]
