"""The files that a command is to write."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import attrs

from vftaws_core import Sites, Spanner, check_outputs, save_all
from vftaws_core.plugin import Marks
from vftaws_core.tools.text import Groups

from .console import Console
from .summary import describe_written


@attrs.frozen
class Destinations:
    """What -o, --plot and --with-coords say. `showing` has the arguments of `Marks.showing`."""

    outputs: tuple[Path, ...]
    maps: tuple[Path, ...]
    with_coords: bool
    showing: tuple[str | None, bool, int | None]

    @classmethod
    def take(cls, options: dict[str, Any]) -> Destinations:
        """Take those options out of those of a command."""
        showing = options.pop("colour_by", None), options.pop("steps", False), options.pop("level", None)
        return cls(
            options.pop("outputs", ()), options.pop("maps", ()), options.pop("with_coords", False), showing
        )

    @property
    def paths(self) -> list[Path]:
        return list(dict.fromkeys(self.outputs + self.maps))

    @property
    def has_steps(self) -> bool:
        return self.showing[1] or self.showing[2] is not None

    def check(self, inputs: Iterable[Path] = (), sites: Sites | None = None) -> None:
        check_outputs(self.paths, inputs, sites)
        if sites is not None and self.showing[0]:
            Groups(sites).heading(self.showing[0])

    def write(
        self, console: Console, spanner: Spanner, marks: Marks | None = None, also: Iterable[Path] = ()
    ) -> None:
        """The result names the files that were `also` written."""
        marks = (marks or Marks()).showing(spanner, *self.showing)
        save_all(dict.fromkeys(map(str, self.paths), (spanner, marks)), with_coords=self.with_coords)
        describe_written(console, [*also, *self.paths])

    def write_each(self, console: Console, files: Mapping[Path, tuple[Spanner, Marks]]) -> None:
        save_all({str(path): content for path, content in files.items()}, with_coords=self.with_coords)
        describe_written(console, list(files))
