"""`compare`: what each of several promises costs."""

from __future__ import annotations

import contextlib
import csv
import inspect
import itertools
import numbers
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import attrs
import numpy as np

from vftaws_core import (
    InputError,
    LinkTable,
    Pipeline,
    Promise,
    Sites,
    Spanner,
    UnmetDemandError,
    build,
    verify,
)
from vftaws_core.plugin import Links, Listed, Metric
from vftaws_core.tools.stages import as_space, make_plan
from vftaws_core.tools.text import own_indices, price_text, stretch_text
from vftaws_core.tools.work import progress_bar, require_extra, warn, working

from ..files.disk import FileName, drafting, require_writable
from .chart import SIZE, Row, draw_chart, length_heading
from .nearby import Nearby

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FAULTS, STRETCHES = (0, 1, 2), (2.0, 3.0, 4.5)
_CHARTS = (".png", ".svg", ".pdf")
_ALIKE = 0.02  # lengths within this share of the distances are as good as straight


@attrs.frozen(eq=False, kw_only=True, repr=False)
class Comparison:
    """The `networks` that were built, one for each promise, by rising faults and then stretch.

    Where several methods are compared, each promise has a network for each, and `methods` has their names.
    `own` is the user's network or None, and `own_stretches[k]` its exact worst stretch under k faults.
    """

    networks: tuple[Spanner, ...]
    own: Spanner | None
    own_stretches: dict[int, float]
    methods: tuple[str, ...] = ()

    @property
    def rows(self) -> list[Row]:
        """The table, as dictionaries that `pandas.DataFrame` takes. The user's network comes last."""
        rows = [_row("built", it, it.faults, it.stretch) for it in self.networks]
        if self.own is not None:
            rows += [_row("own", self.own, *promise) for promise in self.own_stretches.items()]
        for row, method in zip(rows, itertools.chain(self.methods, itertools.repeat("")), strict=False):
            if self.methods:
                row["method"] = method
        return rows

    def plot(self, figure: Figure | None = None) -> Figure:
        """Draw links, length and degree against the stretch, or against the faults if only those vary."""
        return draw_chart(self.rows, self.networks[0].frame.unit, figure)

    @staticmethod
    def check_outputs(paths: Iterable[FileName], inputs: Iterable[FileName] = ()) -> None:
        """Find out before any long work that `save` cannot write these files, or that one is an input."""
        require_writable(files := list(map(Path, paths)), list(map(Path, inputs)))
        for path in files:
            if path.suffix.lower() in _CHARTS:
                require_extra("matplotlib", f"writing {path}")
            elif path.suffix.lower() != ".csv":
                raise InputError(
                    f"cannot write {path}: its extension must be one of .csv {' '.join(_CHARTS)}"
                )

    def save(self, *paths: FileName) -> None:
        """Write the table (.csv) or the chart (.png, .svg or .pdf) to each file, or else to none."""
        self.check_outputs(paths)
        with drafting(list(dict.fromkeys(map(Path, paths)))) as drafts:
            for draft in drafts:
                if draft.suffix.lower() in _CHARTS:
                    figure = require_extra("matplotlib.figure", "a chart").Figure(
                        SIZE, dpi=130, layout="constrained"
                    )
                    self.plot(figure).savefig(draft)
                else:
                    self._write_table(draft)

    def _write_table(self, path: Path) -> None:
        stated = {"unit": unit} if (unit := self.networks[0].frame.unit) else {}
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, [*self.rows[0], *stated])
            writer.writeheader()
            writer.writerows({**row, **stated} for row in self.rows)

    def __repr__(self) -> str:
        length, divisor = length_heading(rows := self.rows, self.networks[0].frame.unit)
        lines = [f"network  faults  stretch    links  {length:>20}  greatest degree"]
        extras = [key for key in ("relays", "price") if key in rows[0]]
        lines[0] += "".join(f"  {key:>13}" for key in extras)
        layout = "{network:7}  {faults:6}  {1:>7}  {links:7,}  {0:>20}  {greatest_degree:15,}"
        for row in rows:
            total = row["total_length"] / divisor
            shown = f"{total:,.0f}" if 1e3 <= total < 1e15 else f"{total:.4g}"
            named = row | {"network": row.get("method") or row["network"]}
            lines.append(layout.format(shown, stretch_text(row["stretch"], 4), **named))
            lines[-1] += "".join(f"  {price_text(cast(float, row.get(key))):>13}" for key in extras)
        return "\n".join(lines)


def compare(
    sites: Sites,
    space: Metric,
    faults: int | Iterable[int] = FAULTS,
    stretch: float | Iterable[float] = STRETCHES,
    *,
    own: Links | LinkTable | None = None,
    progress: bool = False,
    **options: object,
) -> Comparison:
    """Build a network for each of the `faults` with each `stretch`, and set their sizes side by side.

    `own` lists the links of a network to set beside them, at the exact stretch that it keeps for each of
    the `faults`. Other `options` go to `build`, such as `keep`, `max_length` or `demands`.
    `method` may be a list. A promise that a method cannot keep, or under which the demands' limits cannot
    be met, is left out with a note.
    """
    ks = sorted({Promise.of(faults=it).faults for it in _several(faults, "faults")})
    unbounded = any(options.get(key) is not None for key in ("demands", "optional", "risks"))
    unbounded |= as_space(space).has_junctions
    ts = sorted({Promise.of(stretch=it, unbounded=unbounded).stretch for it in _several(stretch, "stretch")})
    keywords: dict[str, Any] = {
        key: list(it) if isinstance(it, Iterator) else it for key, it in options.items()
    }  # to read again
    given = keywords.pop("method", "sparse")
    methods = [given] if isinstance(given, str | Pipeline) else list(dict.fromkeys(_several(given, "method")))
    names = [it if isinstance(it, str) else f"method {at}" for at, it in enumerate(methods, 1)]
    pipelines = [Pipeline.of(cast(str, it), space) for it in methods]
    mine, stretches, networks, used = None, {}, [], []
    with working(progress=progress):
        if own is not None:
            shared = inspect.signature(Spanner.from_edges).parameters.keys() & keywords.keys()
            mine = Spanner.from_edges(sites, space, own, **{key: keywords[key] for key in shared})
            _note_lengths(mine)
            stretches = {k: verify(mine, faults=k, worst=True).worst_stretch or 1.0 for k in ks}
        able = [it for it in zip(names, pipelines, strict=True) if not unbounded or _serves_demands(*it)]
        cases = list(itertools.product(ks, ts, able))
        with progress_bar("comparing", len(cases)) as advance:
            for k, t, (name, pipeline) in cases:
                case = f"k = {k}, t = {t:g}" + (f" by {name}" if len(methods) > 1 else "")
                try:
                    if len(methods) > 1 and (doubt := _cannot_keep(pipeline, k, t)):
                        warn(f"{case} is left out, as {doubt}")
                    else:
                        networks.append(
                            build(sites, space, k, t, pipeline, **_for(pipeline, pipelines, keywords))
                        )
                        used.append(name)
                except UnmetDemandError as error:
                    if (k, t) == (ks[0], ts[-1]) and not networks:  # the least of the promises
                        raise
                    warn(f"{case} is left out, as {error}")
                advance(1)
    if not networks:
        raise InputError("none of these methods can keep any of these promises")
    if mine is not None:  # its price is what it would cost to build, as theirs are
        mine = attrs.evolve(mine, paid=networks[0].paid)
    return Comparison(
        networks=tuple(networks), own=mine, own_stretches=stretches, methods=tuple(used) * (len(methods) > 1)
    )


def _note_lengths(mine: Spanner) -> None:
    """Cables wind, so those with lengths of their own lose against links that only span the distance."""
    own, buildable = mine.problem.own, mine.problem.buildable
    given = buildable.given if isinstance(buildable, Listed) else None
    has_lengths = given is not None and not np.isnan(given.lengths).all()
    if has_lengths or not len(own) or not mine.space.has_distances:
        return
    distance = Nearby(mine.space, mine.sites.points).lengths(own.edges).sum()
    if 0 < distance < np.inf and abs((ratio := own.lengths.sum() / distance) - 1) > _ALIKE:
        warn(
            f"your links have lengths of their own, {ratio:.3g} times the distances between their ends, "
            "but new links are just as long as those distances; to compare like with like, "
            "give the lengths of new links in --allowed, or pass --ignore-lengths"
        )


def _serves_demands(name: str, pipeline: Pipeline) -> bool:
    try:
        pipeline.for_demands()
    except InputError:
        warn(f"the method {name!r} is left out, as it serves all pairs and does not understand demands")
        return False
    return True


def _cannot_keep(pipeline: Pipeline, faults: int, stretch: float) -> str:
    try:
        make_plan(pipeline, Promise(faults, stretch))
    except InputError as error:
        return str(error)
    return ""


def _for(pipeline: Pipeline, pipelines: list[Pipeline], keywords: dict[str, Any]) -> dict[str, Any]:
    """What steers thinning is only for the methods that thin, if there are any."""
    if pipeline.thin or pipeline.prune or pipeline.design or not any(it.thin or it.prune for it in pipelines):
        return keywords
    return {key: it for key, it in keywords.items() if key not in ("objective", "effort")}


def compare_with(spanner: Spanner, **options: object) -> Comparison:
    """`compare` on a network's own sites, allowed links and demands, with that network beside the others."""
    known = {*inspect.signature(compare).parameters, *inspect.signature(build).parameters}
    if unknown := options.keys() - (known - {"sites", "space", "own", "options", "epsilon"}):
        raise InputError(f"a comparison has no option {min(unknown)!r}")
    keywords: dict[str, Any] = spanner.problem.keywords | options
    with own_indices() if spanner.demands else contextlib.nullcontext():
        return compare(spanner.sites, spanner.space, own=spanner.links, **keywords)


def _several(given: object, what: str) -> list[object]:
    if isinstance(given, numbers.Real):
        return [given]
    if isinstance(given, str) or not isinstance(given, Iterable) or not (values := list(given)):
        raise InputError(f"{what} must be a number, or a list of at least one, not {given!r}")
    return values


def _row(kind: str, network: Spanner, faults: int, stretch: float) -> Row:
    row = Row(
        network=kind,
        faults=faults,
        stretch=stretch,
        links=len(network.edges),
        total_length=float(network.lengths.sum()),
        greatest_degree=int(np.bincount(network.edges.ravel()).max(initial=0)),
    )
    if len(network.optional):
        row["relays"] = len(network.relays)
    if (price := network.price) is not None:
        row["price"] = price
    return row
