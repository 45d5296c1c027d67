"""Calls each kernel of the plugins in the box once, for `vftaws compile`."""

from vftaws_core.plugin import Offer, hookimpl


@hookimpl
def vftaws_warm_up() -> list[Offer]:
    return [
        Offer("core", f"{__name__}.exercises:warm_up", "the kernels that build, thin, prove and audit"),
        Offer("demands", f"{__name__}.exercises:warm_up_for_demands", "the same for demands"),
    ]
