"""`vftaws audit`."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import Any

import click

import vftaws_core as core
from vftaws_core import Audit, DemandLoss, InputError, Loss, Spanner
from vftaws_core.plugin import Marks
from vftaws_core.tools.stages import DEFAULT_TIME_LIMIT
from vftaws_core.tools.text import counted, price_text, stretch_text

from . import options
from .console import Console, Exit, quantity
from .demand_summary import route_cost_text
from .destinations import Destinations
from .inputs import Inputs
from .space_flags import SpaceCommand
from .summary import describe_network, describe_report, promise_of

_MOST_NAMED = 4  # of the sites that one loss cuts off


@click.command(cls=SpaceCommand)
@options.network
@options.promise
@click.option(
    "--top",
    type=click.IntRange(min=1),
    metavar="N",
    default=5,
    show_default=True,
    help="How many entries of each list to print. --json has them all.",
)
@click.option(
    "--effort",
    type=float,
    metavar="E",
    default=1.0,
    show_default=True,
    help="Scales the search for few new links.",
)
@click.option(
    "--time-limit",
    type=click.FloatRange(min=0, min_open=True),
    metavar="SECONDS",
    default=DEFAULT_TIME_LIMIT,
    show_default=True,
    help="Give up after this long.",
)
@options.outputs
@options.maps
@options.limits
@options.sources
@options.as_json
@options.threads
@click.pass_obj
def audit(console: Console, /, top: int, **rest: Any) -> Exit:
    """Find a network's weak points, its spare links, and what mends it.

    NET is a saved network (.vftaws), or a file of sites with --links. --plot draws it with its weak points
    in colour, and -o writes it with the new links added. The exit code is 0 even if the promise fails.
    """
    started, inputs, out = time.perf_counter(), Inputs.take(rest), Destinations.take(rest)
    if both := set(out.outputs) & set(out.maps):
        raise InputError(f"{min(both)} is given to both -o and --plot, which write different networks")
    out.check(inputs.files)
    spanner = inputs.network(console)
    out.check(sites=spanner.sites)
    found = core.audit(spanner, **rest)
    spanner = found.spanner
    describe_network(console, spanner)
    console.say("Promise", promise_of(spanner))
    describe_report(console, spanner, found.report)
    _describe_faults(console, found)
    _describe_losses(console, "site", found.critical_sites, spanner, top)
    _describe_losses(console, "link", found.critical_links, spanner, top)
    if spanner.risks:
        _describe_losses(console, "risk", found.critical_risks, spanner, top)
    _describe_changes(console, found, top)

    mended = dict.fromkeys(out.outputs, (found.mended, Marks()))
    out.write_each(console, mended | dict.fromkeys(out.maps, (spanner, found.marks)))
    console.record(seconds=time.perf_counter() - started)
    return console.finish()


def _describe_faults(console: Console, found: Audit) -> None:
    lines = [
        f"worst stretch {_stretch(worst)} with {counted(k, 'fault')}"
        for k, worst in enumerate(found.worst_stretches)
    ]
    last = next((k for k, worst in enumerate(found.worst_stretches) if worst == math.inf), len(lines))
    console.say_lines("By faults", lines[: last + 1])
    if found.pieces > 1:
        console.say("Pieces", f"{found.pieces:,}, with no route between them even if nothing fails")
    console.record(worst_stretches=list(found.worst_stretches), pieces=found.pieces)


def _describe_losses(console: Console, kind: str, losses: Sequence[Loss], spanner: Spanner, top: int) -> None:
    labels = spanner.sites.labels
    records = [_as_json(kind, loss, labels) for loss in losses]
    console.record(**{f"critical_{kind}s": records})
    lines = [_loss_in_words(it[kind], it, spanner) for it in records[:top]]
    if unseen := sum(bool(loss.cut_off) for loss in losses[top:]):
        lines.append(f"and {unseen:,} more whose loss cuts sites off")
    console.say_lines(f"Weakest {kind}s", lines)


def _as_json(kind: str, loss: Loss, labels: Sequence[str]) -> dict[str, Any]:
    lost: str | list[str] = (
        [labels[site] for site in loss.link or ()] if loss.site is None else labels[loss.site]
    )
    record = {
        kind: lost,
        "worst_stretch": loss.worst_stretch,
        "pair": loss.pair and [labels[site] for site in loss.pair],
        "cut_off": [labels[site] for site in loss.cut_off],
    }
    if not isinstance(loss, DemandLoss):
        return record
    missed = loss.missed and {"pair": [labels[site] for site in loss.missed], "route_cost": loss.missed_cost}
    return record | {kind: loss.risk or lost, "breaks": loss.breaks, "missed": missed}


def _loss_in_words(lost: str | list[str], record: dict[str, Any], spanner: Spanner) -> str:
    """A route that misses a limit matters more than that of the greatest stretch."""
    pair, cut_off, text = (
        record["pair"],
        record["cut_off"],
        f"{lost if isinstance(lost, str) else ' - '.join(lost)}: ",
    )
    if missed := record.get("missed"):
        cost = missed["route_cost"]
        outcome = (
            f"would cost {route_cost_text(cost, spanner)}"
            if cost < math.inf
            else "would have no route within its limits"
        )
        text += f"{' to '.join(missed['pair'])} {outcome}"
    else:
        text += f"stretch {_stretch(record['worst_stretch'])}" + (
            f", from {pair[0]} to {pair[1]}" if pair else ""
        )
    if cut_off:
        text += f"; cuts off {', '.join(cut_off[:_MOST_NAMED])}"
    if len(cut_off) > _MOST_NAMED:
        text += f" and {len(cut_off) - _MOST_NAMED:,} more"
    if record.get("breaks"):
        text += f"; {counted(record['breaks'], 'route')} would miss a limit"
    return text


def _describe_changes(console: Console, found: Audit, top: int) -> None:
    why_none = "none: each is needed" if found.report.ok else "none, as the promise fails"
    why_no_new = f"none can restore the promise, as {found.obstacle}" if found.obstacle else "none is needed"
    console.record(obstacle=found.obstacle)
    for kind, links, effect, nothing in (
        ("spare", found.spare_links, "they can all go together", why_none),
        ("new", found.new_links, "they restore the promise", why_no_new),
    ):
        network, labels = found.mended, found.mended.sites.labels
        ends = [[labels[a], labels[b]] for a, b in links.tolist()]
        lengths, unit = network.links.lengths_of(links), network.frame.unit
        console.record(**{f"{kind}_links": ends, f"{kind}_length": float(lengths.sum())})
        lines = [
            f"{len(ends):,}, of length {quantity(lengths.sum(), unit)} in all; {effect}" if ends else nothing
        ]
        for row in (-lengths).argsort(kind="stable")[:top]:
            lines.append(f"{' - '.join(ends[row])}: {quantity(lengths[row], unit)}")
        if len(ends) > top:
            lines.append(f"and {len(ends) - top:,} more")
        console.say_lines(f"{kind.capitalize()} links", lines)
    if len(found.new_links) and (price := found.mended.price) is not None:
        console.say("Their price", price_text(price))
        console.record(new_price=price)


def _stretch(value: float) -> str:
    return stretch_text(value, 4) if math.isfinite(value) else "infinite"
