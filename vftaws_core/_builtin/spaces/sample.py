"""What a space makes up for `vftaws demo`."""

from __future__ import annotations

from pathlib import PurePath

import attrs
from numpy.typing import ArrayLike

from vftaws_core import PluginError


@attrs.frozen(eq=False)
class Sample:
    """Made-up sites at `points` (n, d), with `weights`. A space's `demo_sample(rng)` returns one.

    `file` is the name and the text of the file that the space is read from, if it needs one.
    `axes` are the headings of the coordinates, such as ("lon", "lat"). By default they are x, y and z.
    """

    points: ArrayLike
    weights: ArrayLike | None = None
    file: tuple[str, str] | None = attrs.field(default=None, kw_only=True)
    axes: tuple[str, ...] = attrs.field(default=(), kw_only=True)

    def __attrs_post_init__(self) -> None:
        if self.file and ((name := self.file[0]) != PurePath(name).name or name in ("", "..", "sites.csv")):
            raise PluginError(f"a Sample's file needs a plain name other than sites.csv, not {name!r}")
