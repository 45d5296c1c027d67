"""A picture of one link from the side, in a space that can draw one."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from vftaws_core import InputError, Spanner
from vftaws_core.tools.arrays import as_edges, find_edges
from vftaws_core.tools.geo import length_unit
from vftaws_core.tools.text import Directory, SiteKey, printable
from vftaws_core.tools.work import require_extra

from ..files.disk import FileName, drafting, require_writable

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_INCHES = (9.0, 4.5)
_EXTENSIONS = (".png", ".svg", ".pdf")


def plot_profile(spanner: Spanner, a: SiteKey, b: SiteKey, ax: Axes | None = None) -> Axes:
    """Draw the way from site `a` to site `b` from the side, on `ax` or a new figure.

    The two need not be linked, so this also shows why they cannot be. The space must have `draw_profile`.
    """
    if ax is None:
        ax = require_extra("matplotlib.pyplot", "a picture").subplots(figsize=_INCHES, layout="constrained")[
            1
        ]
    _draw(spanner, a, b, ax)
    return ax


def save_profile(spanner: Spanner, a: SiteKey, b: SiteKey, *paths: FileName) -> str:
    """Write the picture of `plot_profile` to all these files or to none, and return its title."""
    require_writable(files := list(dict.fromkeys(map(Path, paths))))
    for path in files:
        if path.suffix.lower() not in _EXTENSIONS:
            raise InputError(
                f"cannot write {path}: a profile's extension must be one of {' '.join(_EXTENSIONS)}"
            )
    figure = require_extra("matplotlib.figure", "a picture").Figure(figsize=_INCHES, layout="constrained")
    title = _draw(spanner, a, b, figure.add_subplot())
    with (
        drafting(files) as drafts,
        warnings.catch_warnings(action="ignore"),
    ):  # of letters that the font lacks
        for draft in drafts:
            figure.savefig(draft, format=draft.suffix[1:].lower(), dpi=130)
    return title


def _draw(spanner: Spanner, a: SiteKey, b: SiteKey, axes: Axes) -> str:
    sites = spanner.sites
    pair = Directory(sites.names).indices([a, b])
    first, last = (printable(sites.labels[site])[:30] for site in pair)
    if pair[0] == pair[1]:
        raise InputError(f"a profile needs two different sites, not {first} twice")
    unit = it.name if (it := length_unit(spanner.frame)) else ""
    verdict = spanner.space.draw_profile(axes, sites.points[pair[0]], sites.points[pair[1]], unit)
    is_link = find_edges(spanner.edges, as_edges([pair], len(sites), "the pair"))[0] >= 0
    title = f"{first} to {last} ({'a link' if is_link else 'not a link'}): {verdict}"
    axes.set_title(title, fontsize=11, parse_math=False)
    axes.set(
        xlabel=f"distance ({unit})" if unit else "distance", ylabel=f"height ({unit})" if unit else "height"
    )
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=4, frameon=False, fontsize=9)
    return title
