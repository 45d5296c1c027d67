"""The verifiers, which prove a promise or find the failure that breaks it."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_verify() -> list[Offer]:
    return [
        Offer("exact", f"{__name__}.exact:Exact", "a proof or a witness, at any size"),
        Offer("pairwise", f"{__name__}.pairwise:Pairwise", "a proof with no shortcut"),
        Offer("exhaustive", f"{__name__}.exhaustive:Exhaustive", "lists every fault set"),
        Offer("sampled", f"{__name__}.sampled:Sampled", "a spot check, never a proof"),
    ]
