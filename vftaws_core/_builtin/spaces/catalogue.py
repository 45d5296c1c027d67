"""The installed spaces: their names, their classes, and what each declares."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Collection
from typing import Any

import attrs

from vftaws_core import InputError, PluginError, Space, installed
from vftaws_core.plugin import Ground, Option, SpaceOffer
from vftaws_core.tools.stages import class_of
from vftaws_core.tools.work import not_installed

from . import earlier

_EARLIER = {offer.name: offer for offer in earlier.SPACES}


def declarations() -> list[SpaceOffer]:
    """One for each installed space that has one, and then for each that can be installed."""
    offers = [entry.offer for entry in installed().entries if entry.role == "space"]
    found = [it if isinstance(it, SpaceOffer) else _EARLIER.get(it.name) for it in offers]
    absent = [it for it in earlier.SPACES if it.name not in installed().names("space")]
    return [it for it in found if it is not None] + absent


def declaration_of(name: str) -> SpaceOffer | None:
    """That of the space `name`, or "package:name"."""
    offer = installed().find("space", name).offer
    return offer if isinstance(offer, SpaceOffer) else _EARLIER.get(offer.name)


def space_options() -> list[Option]:
    """The options that spaces declare, each name once. One without `help` serves only earlier plugins."""
    offers = [entry.offer for entry in installed().entries if isinstance(entry.offer, SpaceOffer)]
    first: dict[str, Option] = {}
    for option in (*(it for offer in offers for it in offer.options), *earlier.OPTIONS):
        known = first.setdefault(option.name, option)
        if known.choices != option.choices and option not in earlier.OPTIONS:  # the chosen space decides
            first[option.name] = attrs.evolve(known, choices=())
    return list(first.values())


def spaces_for(ground: Ground, given: Collection[str] = ()) -> list[str]:
    """The spaces to try on this ground with these options given, the most specialised first."""
    serving = [it for it in declarations() if ground in it.serves]
    chosen = [it for it in serving if _choosers(it).intersection(given)]
    ranked = sorted(chosen or [it for it in serving if not _choosers(it)], key=lambda it: len(it.serves))
    present = [it for it in ranked if it.name in installed().names("space")]
    for first, second in itertools.pairwise(present):
        if len(first.serves) == len(second.serves) and first.name != second.name:
            raise PluginError(
                f"the spaces {first.name!r} and {second.name!r} both serve the ground {ground!r}; "
                "choose one with --space"
            )
    return list(dict.fromkeys(it.name for it in (*present, *ranked)))


def chooser_for(keyword: str, ground: Ground) -> str | None:
    """The option that would choose a space on this ground that takes `keyword`, if there is one."""
    for offer in declarations():
        if ground in offer.serves and _choosers(offer) and any(it.name == keyword for it in offer.options):
            return min(_choosers(offer))
    return None


def _choosers(offer: SpaceOffer) -> set[str]:
    return {option.name for option in offer.options if option.chooses}


def space_class(name: str, package: str | None = None) -> Any:
    """The class registered as `name`: that of `package`, if it offers one."""
    registry = installed()
    if any((it.role, it.package, it.offer.name) == ("space", package, name) for it in registry.entries):
        return registry.load("space", f"{package}:{name}")
    try:
        return registry.load("space", name)
    except InputError as error:
        if name in _EARLIER:
            raise not_installed(str(error), str(_EARLIER[name].target)) from None
        if package:
            raise InputError(f"{error}; it comes from the package {package}") from None
        raise


def name_of_space(space: Space) -> tuple[str, str] | tuple[None, None]:
    """The name and the package under which exactly this class is registered."""
    kind, registry = class_of(space), installed()
    for entry in registry.entries:
        target = entry.offer.target
        if entry.role == "space" and isinstance(target, str) and target.endswith(kind.__name__):
            with contextlib.suppress(PluginError):  # somebody else's broken space
                target = registry.load("space", f"{entry.package}:{entry.offer.name}")
        if entry.role == "space" and target is kind:
            return entry.offer.name, entry.package
    return None, None
