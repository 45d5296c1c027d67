"""`vftaws plugins`."""

from __future__ import annotations

import click

from vftaws_core import installed
from vftaws_core.tools.work import warn

from . import options
from .console import Console, Exit


@click.command()
@options.as_json
@click.pass_obj
def plugins(console: Console) -> Exit:
    """List the installed spaces, strategies, analyses and file formats."""
    registry = installed()
    roles = list(dict.fromkeys(entry.role for entry in registry.entries))
    formats = {entry.role for entry in registry.entries if entry.is_format}
    offers = [
        {
            "role": entry.role,
            "name": entry.offer.name,
            "package": entry.package,
            "summary": entry.offer.summary,
        }
        for entry in sorted(registry.entries, key=lambda entry: (roles.index(entry.role), entry.offer.name))
    ]
    _say_table(console, [offer for offer in offers if offer["role"] not in formats])
    _say_table(console, _joined([offer for offer in offers if offer["role"] in formats]))
    for role, name in dict.fromkeys((offer["role"], offer["name"]) for offer in offers):
        packages = [offer["package"] for offer in offers if (offer["role"], offer["name"]) == (role, name)]
        if len(packages) > 1:
            advice = "uninstall one" if role in formats else f"write {packages[0]}:{name}"
            warn(f"the {role} {name!r} is offered by {' and '.join(packages)}; {advice}")
    for package, why in registry.broken.items():
        warn(f"{package} failed to load: {why}")
    console.record(offers=offers, broken=registry.broken)
    return console.finish()


def _say_table(console: Console, offers: list[dict[str, str]]) -> None:
    widths = {key: max(len(offer[key]) for offer in offers) for key in ("name", "package")}
    for offer in offers:
        padded = [offer[key].ljust(width) for key, width in widths.items()]
        console.say(offer["role"], "  ".join([*padded, offer["summary"]]).rstrip())


def _joined(formats: list[dict[str, str]]) -> list[dict[str, str]]:
    """One line for all the extensions of a format."""
    extensions: dict[tuple[str, str, str], list[str]] = {}
    for offer in formats:
        extensions.setdefault((offer["role"], offer["package"], offer["summary"]), []).append(offer["name"])
    return [
        {"role": role, "name": " ".join(names), "package": package, "summary": summary}
        for (role, package, summary), names in extensions.items()
    ]
