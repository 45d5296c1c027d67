"""Finds the installed plugins, and looks their offers up by name."""

from __future__ import annotations

import functools
import importlib
import pkgutil
import re
from collections.abc import Callable, Iterable
from importlib.metadata import EntryPoint, entry_points

import attrs
import pluggy

from .._support.errors import InputError, PluginError
from .hooks import Hooks, Offer

#: The roles whose offers are named by an extension, and the hook behind each.
FORMAT_ROLES = {
    "sites reader": "vftaws_read_sites",
    "links reader": "vftaws_read_links",
    "writer": "vftaws_write",
}
#: The hook behind each role.
ROLES = {
    "space": "vftaws_space",
    "construction": "vftaws_construction",
    "decomposer": "vftaws_decompose_space",
    "projector": "vftaws_project_to_separator",
    "base spanner": "vftaws_base_spanner",
    "designer": "vftaws_design",
    "thinner": "vftaws_thin",
    "verifier": "vftaws_verify",
    "analysis": "vftaws_analysis",
    "warm-up": "vftaws_warm_up",
    **FORMAT_ROLES,
}
CORE = "vftaws-core"
#: Each folder of this package is a plugin.
_IN_THE_BOX = "vftaws_core._builtin"

_EXTENSION = re.compile(r"\.[a-z0-9_-]+|\*")  # "*" reads every extension that nobody offers


@attrs.frozen
class Entry:
    """What a `package` offers for a `role`, such as "space" or "base spanner"."""

    role: str
    package: str
    offer: Offer

    @property
    def is_format(self) -> bool:
        return self.role in FORMAT_ROLES


@attrs.frozen
class Registry:
    """All offers, role by role, and the reason why each `broken` package offers nothing."""

    entries: tuple[Entry, ...]
    broken: dict[str, str]

    @classmethod
    def discover(cls, points: Iterable[EntryPoint]) -> Registry:
        folders = pkgutil.iter_modules(importlib.import_module(_IN_THE_BOX).__path__, f"{_IN_THE_BOX}.")
        entries = [it for folder in folders for it in _entries_of(importlib.import_module(folder.name), CORE)]
        broken = {}
        for point in sorted(points, key=lambda point: (_package(point), point.name)):
            try:
                entries += _entries_of(point.load(), _package(point))
            except (Exception, SystemExit) as error:
                broken[_package(point)] = f"{type(error).__name__}: {error}"
        return cls(tuple(sorted(entries, key=lambda entry: list(ROLES).index(entry.role))), broken)

    def names(self, role: str) -> list[str]:
        return sorted({entry.offer.name for entry in self.entries if entry.role == role})

    def failures(self) -> str:
        """The end of a message about a missing name, which a broken package may have meant to offer."""
        return "".join(f"; {package} failed to load ({why})" for package, why in self.broken.items())

    def find(self, role: str, name: str) -> Entry:
        """The one offer called `name`, or "package:name" where several packages use that name."""
        found = [
            entry
            for entry in self.entries
            if entry.role == role and name in (entry.offer.name, f"{entry.package}:{entry.offer.name}")
        ]
        found = [entry for entry in found if not entry.offer.gives_way] or found
        if len(found) > 1:
            packages = " and ".join(entry.package for entry in found)
            choose = "" if found[0].is_format else f", or write '{found[0].package}:{found[0].offer.name}'"
            raise PluginError(f"the {role} {name!r} is offered by {packages}; uninstall one{choose}")
        if not found:
            known = ", ".join(self.names(role)) or "none"
            raise InputError(f"there is no {role} called {name!r}; installed: {known}{self.failures()}")
        return found[0]

    def load(self, role: str, name: str) -> Callable[..., object]:
        """The class behind a name."""
        entry = self.find(role, name)
        target = entry.offer.target
        try:
            return pkgutil.resolve_name(target) if isinstance(target, str) else target
        except Exception as error:
            raise PluginError(f"{entry.package} cannot load its {role} {name!r}: {error}") from error

    def open_format(self, role: str, extension: str, method: str) -> object:
        """The reader or writer that is offered for `extension`, which must have `method`."""
        found = self.load(role, extension)
        if not callable(getattr(found, method, None)):
            package = self.find(role, extension).package
            raise PluginError(f"the {role} {extension!r} of {package} must be a class with a method {method}")
        return found()


@functools.cache
def installed() -> Registry:
    """The offers of the plugins in the box, and of all that are installed."""
    return Registry.discover(entry_points(group="vftaws"))


def _package(point: EntryPoint) -> str:
    return point.dist.name if point.dist else point.name


def _entries_of(plugin: object, package: str) -> list[Entry]:
    # A manager for each plugin: one that fails half way leaves nothing behind for the others.
    manager = pluggy.PluginManager("vftaws")
    manager.add_hookspecs(Hooks)
    manager.register(plugin, package)
    manager.check_pending()
    entries = [
        Entry(role, package, offer)
        for role, hook in ROLES.items()
        for offers in getattr(manager.hook, hook)()
        for offer in offers
    ]
    for entry in entries:
        if not isinstance(entry.offer, Offer):
            raise TypeError(f"{ROLES[entry.role]} must return Offers, not {entry.offer!r}")
        if entry.is_format and not _EXTENSION.fullmatch(entry.offer.name):
            raise ValueError(
                f"a format's name is a lower-case extension like '.gpx', not {entry.offer.name!r}"
            )
    return entries
