"""Writes made-up input files for a space."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from vftaws_core import InputError, PluginError, Sites
from vftaws_core.plugin import Ground

from ..files.disk import FileName, drafting, require_writable
from .catalogue import declarations, space_class
from .made_up import SAMPLES
from .sample import Sample


def write_sample(space: str, folder: FileName) -> list[Path]:
    """Write the inputs of `vftaws demo`: a table of sites, and then the space's own file if it needs one.

    A file of another content is never replaced.
    """
    sample = _sample_of(space)
    texts = {"sites.csv": _as_csv(sample)}
    if sample.file:
        texts[sample.file[0]] = sample.file[1]
    return _put(Path(folder), texts)


def sampled_spaces() -> dict[str, Ground]:
    """The spaces that need no `demo_sample` of their own, each with the last ground that it serves."""
    plain = [it for it in declarations() if it.serves and not any(option.chooses for option in it.options)]
    return {it.name: max(it.serves, key=list(SAMPLES).index) for it in plain}


def _sample_of(space: str) -> Sample:
    make, grounds = getattr(space_class(space), "demo_sample", None), sampled_spaces()
    if make is None and space in grounds:
        make = SAMPLES[grounds[space]]
    if make is None:
        raise InputError(
            f"the space {space!r} cannot make up sites, as it has no demo_sample; try {', '.join(grounds)}"
        )
    if not isinstance(sample := make(np.random.default_rng(0)), Sample):
        raise PluginError(
            f"demo_sample of the space {space!r} returned {type(sample).__name__}, not a Sample"
        )
    return sample


def _as_csv(sample: Sample) -> str:
    sites = Sites(sample.points, sample.weights)
    if len(sites) < 2:
        raise PluginError(f"a Sample needs at least 2 points, not {len(sites)}")
    dimension = sites.points.shape[1]
    axes = sample.axes or ("xyz"[:dimension] if dimension <= 3 else [f"x{it + 1}" for it in range(dimension)])
    rows = np.column_stack([sites.points, sites.weights]).tolist()
    lines = [",".join([f"S{number}", *map(str, row)]) for number, row in enumerate(rows, 1)]
    return "\n".join([",".join(["name", *axes, "weight"]), *lines, ""])


def _put(folder: Path, texts: dict[str, str]) -> list[Path]:
    paths, contents = [folder / name for name in texts], [text.encode() for text in texts.values()]
    try:
        folder.mkdir(exist_ok=True)
        require_writable(paths)
        for path, content in zip(paths, contents, strict=True):
            if path.exists() and path.read_bytes() != content:
                raise InputError(f"{path} exists, and is not the demo's; choose another folder")
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {error.strerror}") from None
    with drafting(paths) as drafts:
        for draft, content in zip(drafts, contents, strict=True):
            draft.write_bytes(content)
    return paths
