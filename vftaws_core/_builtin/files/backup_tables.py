"""`save_backups`: routes as one table."""

from __future__ import annotations

import csv
import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from vftaws_core import DemandRoute, InputError, Route, Spanner
from vftaws_core.tools.geo import METRE, length_unit
from vftaws_core.tools.stages import require_spanner
from vftaws_core.tools.text import failures_in_words

from .disk import FileName, drafting, require_writable
from .exports import guarded, xml_safe
from .workbook_writer import write_sheets


def save_backups(spanner: Spanner, *paths: FileName, routes: Sequence[Route] | None = None) -> None:
    """Write the `routes`, or else all the demands' backups, to each .csv or .xlsx file, or to none."""
    check_backup_tables(files := list(dict.fromkeys(map(Path, paths))))
    require_spanner(spanner, "save_backups")
    columns = _columns(spanner, spanner.backups() if routes is None else routes)
    with drafting(files) as drafts:
        for draft in drafts:
            clean = guarded if draft.suffix.lower() == ".csv" else xml_safe
            safe = {
                key: [clean(it) if isinstance(it, str) else it for it in cells]
                for key, cells in columns.items()
            }
            if draft.suffix.lower() == ".xlsx":
                write_sheets(draft, {"backups": safe})
                continue
            with draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
                csv.writer(file).writerows([safe, *zip(*safe.values(), strict=True)])


def check_backup_tables(paths: Sequence[Path], inputs: Iterable[Path] = ()) -> None:
    require_writable(paths, list(inputs))
    if odd := [path for path in paths if path.suffix.lower() not in (".csv", ".xlsx")]:
        raise InputError(f"cannot write {odd[0]}: a table of backups is a .csv or an .xlsx file")


def _columns(spanner: Spanner, routes: Sequence[Route]) -> dict[str, list[Any]]:
    def case(route: Route) -> tuple[object, ...]:
        demand = route.demand if isinstance(route, DemandRoute) else None
        return id(demand), route.pair[0], (demand and demand.to) or route.pair[1]

    labels = list(spanner.sites.labels)
    headings = (
        "demand",
        "source",
        "target",
        "rank",
        "route",
        "hops",
        "cost",
        "unit",
        "needed after the loss of",
    )
    rows = [
        (
            route.demand.name if isinstance(route, DemandRoute) and route.demand else "all pairs",
            *(labels[site] for site in route.pair),
            rank,
            " > ".join(labels[site] for site in route.sites),
            getattr(route, "hops", len(route.sites) - 1),
            route.cost,
            spanner.frame.unit,
            _example(labels, route),
        )
        for _, some in itertools.groupby(routes, case)
        for rank, route in enumerate(some, 1)
    ]
    columns: dict[str, list[Any]] = {it: [row[at] for row in rows] for at, it in enumerate(headings)}
    if speed := spanner.frame.speed:
        metres = (length_unit(spanner.frame) or METRE).size
        columns["cost (ms)"] = [1000 * route.cost * metres / speed for route in routes]
    return columns


def _example(labels: list[str], route: Route) -> str:
    """Other failures than the route's own may call for it too."""
    risks = getattr(route, "failed_risks", ())
    text = failures_in_words(labels, route.failed, route.failed_links, risks)
    return f"for example, {text}" if route.failed or route.failed_links or risks else text
