"""The .vftaws file: a ZIP archive of one JSON manifest and NumPy arrays. See docs/files.md.

Every later release must read every version, so add to the format and never change it. Version 2 adds the
restriction, and version 3 a list of further features. A reader must overlook neither, so a network is
written as the lowest version that holds it.
"""

from __future__ import annotations

import itertools
import json
import os
import zipfile
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from vftaws_core import Frame, InputError, LinkTable, Pipeline, PluginError, Sites, Space, Spanner
from vftaws_core.plugin import Floats, Metric
from vftaws_core.tools.arrays import as_edges
from vftaws_core.tools.geo import as_speed
from vftaws_core.tools.stages import DEMANDS, JUNCTIONS, OWN_LENGTHS, RISKS, as_space, class_of
from vftaws_core.tools.text import own_indices
from vftaws_core.tools.work import warn

from ..files.disk import reading
from ..files.marks import Marks
from ..spaces.catalogue import name_of_space, space_class
from .link_sets import (
    link_arrays,
    restriction_keys,
    some_of,
    stored_limits,
    with_own_lengths,
    with_unbuildable,
)
from .origins import origin_keys, restored_sites
from .saved_demands import ARRAYS, demand_arrays, demand_keys, stored_demands

VERSIONS, FEATURES = (1, 2, 3), (OWN_LENGTHS, DEMANDS, RISKS, JUNCTIONS)
_MANIFEST = "vftaws.json"
_PROVERS = ("exact", "pairwise", "exhaustive")
_STAGES = ("decompose", "project", "cluster", "base", "prune", "check")
_LATER_STAGES = ("thin", "construct", "design")  # which a file may lack
_LINK_ARRAYS = ("kept", "undecided", "own", "allowed", "allowed_lengths", "unbuildable")  # likewise

# A file is refused if a stored length is further than this from the measured one, relative to that length
# and to the largest coordinate.
_LENGTH_ERROR, _COORDINATE_ERROR = 1e-6, 1e-9
_LAST_DIGITS = 1e-13  # affects the proof: a stored length stands in for a measured one only this close to it


class Archive:
    def write(self, spanner: Spanner, path: Path, marks: Marks) -> None:
        space, space_arrays = _describe_space(spanner.space)
        has = spanner.problem.own, spanner.demands, spanner.risks, spanner.space.has_junctions
        features = list(itertools.compress(FEATURES, has))
        manifest = {
            "format": "vftaws",
            "version": 3 if features else 1 if spanner.restriction is None else 2,
            **({"features": features} if features else {}),
            "faults": spanner.faults,
            "stretch": spanner.stretch,
            "pipeline": spanner.pipeline and spanner.pipeline.stages,
            "space": space,
            "crs": spanner.frame.working,
            "user_crs": spanner.frame.user,
            "names": spanner.sites.names,
            **origin_keys(spanner),
            **restriction_keys(spanner),
            **demand_keys(spanner),
        }
        if _proves(spanner.pipeline) and not spanner.proven:
            manifest["proven"] = False
        arrays = {
            "points": spanner.sites.points,
            "weights": spanner.sites.weights,
            "edges": spanner.edges,
            "lengths": spanner.lengths,
            **{f"space/{key}": array for key, array in space_arrays.items()},
            **link_arrays(spanner),
            **demand_arrays(spanner),
        }
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(_member(_MANIFEST), json.dumps(manifest))
            for key, array in arrays.items():
                with archive.open(_member(f"{key}.npy"), "w", force_zip64=True) as file:
                    np.save(file, array, allow_pickle=False)


def _proves(pipeline: Pipeline | None) -> bool:
    return pipeline is not None and (pipeline.check in _PROVERS or pipeline.proves_itself)


def _member(name: str) -> zipfile.ZipInfo:
    member = zipfile.ZipInfo(name)  # with no date, so that the same network gives the same bytes
    member.compress_type = zipfile.ZIP_DEFLATED
    member.external_attr = 0o644 << 16
    return member


def _describe_space(space: Space) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    """The space's entry in the manifest, and its arrays."""
    name, package = name_of_space(space)
    state = space.to_state() if name else None
    entry: dict[str, Any] = {"name": name, "package": package, "state": None, "arrays": []}
    if state is None:
        warn(f"the file cannot hold the space {class_of(space).__name__}, so give it again when you load it")
        return entry, {}
    arrays = {
        key: value for key, value in state.items() if isinstance(value, np.ndarray) and key.isidentifier()
    }
    arrays = {key: array for key, array in arrays.items() if not array.dtype.hasobject}
    values = {key: value for key, value in state.items() if key not in arrays}
    try:
        json.dumps(values)
    except (TypeError, ValueError) as error:
        raise PluginError(f"the state of {space!r} must be numeric arrays and JSON values: {error}") from None
    return entry | {"state": values, "arrays": list(arrays)}, arrays


def load(path: str | os.PathLike[str], *, space: Metric | None = None, speed: str | None = None) -> Spanner:
    """Read a .vftaws file. Give `space` if the file could not hold it.

    `speed`, as in `Sites.read`, lets costs stand for times too, in a network that was saved without one.
    The file is not trusted: nothing in it is run, and each link that has no length of its own is
    measured again.
    """
    path = Path(path)
    with reading(path, "a saved spanner (.vftaws)"), zipfile.ZipFile(path) as archive:
        try:
            spanner = _restore(archive, space)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    if speed is None:
        return spanner
    frame = attrs.evolve(spanner.frame, speed=as_speed(speed))
    if spanner.frame.speed not in (None, frame.speed):
        raise InputError(f"{path} was built for another --speed; build it again, or leave the option out")
    return attrs.evolve(spanner, sites=spanner.sites.with_frame(frame), frame=frame)


def _restore(archive: zipfile.ZipFile, space: Metric | None) -> Spanner:
    def array(key: str) -> NDArray[Any]:
        with archive.open(f"{key}.npy") as file:
            return np.lib.format.read_array(file, allow_pickle=False)

    manifest = json.loads(archive.read(_MANIFEST))
    features = _features_of(manifest)
    if space is None:
        entry = manifest["space"]
        if entry["state"] is None:
            raise InputError(
                f"it does not hold its space ({entry['name'] or 'which is not registered'}); "
                "give it with load(path, space=...), or with --space and --space-file"
            )
        kind = space_class(entry["name"], entry["package"])
        state = entry["state"] | {key: array(f"space/{key}") for key in entry["arrays"]}
        space = kind.from_state(state) if issubclass(kind, Space) else kind()

    frame = _frame_of(manifest, as_space(space))
    sites = restored_sites(Sites(array("points"), array("weights"), manifest["names"]), frame, manifest)
    edges = array("edges")
    arrays = {it: array(it) for it in _LINK_ARRAYS + ARRAYS if f"{it}.npy" in archive.namelist()}
    promise = manifest["faults"], float(manifest["stretch"])
    keywords = stored_limits(manifest, arrays) | stored_demands(manifest, features, arrays)
    with own_indices():
        spanner = Spanner.from_edges(sites, space, edges, *promise, **keywords)
    if not np.array_equal(spanner.edges, edges):
        raise InputError("its links are not sorted and unique")
    stored = LinkTable(spanner.edges, array("lengths").astype(np.float64).reshape(len(edges)))
    spanner = with_unbuildable(spanner, arrays)
    if OWN_LENGTHS in features:
        own = some_of(stored, arrays, "own")
        spanner = with_own_lengths(spanner, LinkTable(own, stored.lengths_of(own)))
    sites, pipeline = restored_sites(spanner.sites, frame, manifest), _pipeline_of(manifest)
    return attrs.evolve(
        spanner,
        sites=sites,
        frame=sites.frame,
        lengths=_confirmed(spanner, stored.lengths),
        kept=some_of(stored, arrays, "kept"),
        paid=as_edges(arrays.get("paid", arrays.get("kept", ())), len(sites), "paid"),
        undecided=some_of(stored, arrays, "undecided"),
        pipeline=pipeline,
        proven=_proves(pipeline) and manifest.get("proven") is not False,
    )


def _features_of(manifest: dict[str, Any]) -> list[str]:
    """What the file needs a reader to know, or an error if that is more than this one does."""
    if manifest["format"] != "vftaws":
        raise ValueError("its manifest is of another format")
    if manifest["version"] not in VERSIONS:
        raise InputError(f"it has format version {manifest['version']!r}, and this release reads 1 to 3")
    features = list(manifest["features"]) if manifest["version"] > 2 else []
    if unknown := [it for it in features if it not in FEATURES]:
        raise InputError(f"it needs the feature {unknown[0]!r:.40}, which only a later release can read")
    return features


def _pipeline_of(manifest: dict[str, Any]) -> Pipeline | None:
    if not (named := manifest["pipeline"]):
        return None
    stages = {stage: named[stage] for stage in _STAGES} | {stage: named.get(stage) for stage in _LATER_STAGES}
    if not all(isinstance(choice, str | bool | None) for choice in stages.values()):
        raise InputError("the stages of its pipeline are not names")
    return Pipeline(**stages)


def _frame_of(manifest: dict[str, Any], space: Space) -> Frame:
    working, user = manifest["crs"], manifest["user_crs"]
    if not (working is user is None or (isinstance(working, str) and isinstance(user, str))):
        raise InputError("its coordinate systems are not names")
    if space.crs not in (None, working):
        raise InputError(f"its coordinate systems do not fit its space, which is in {space.crs}")
    return Frame(working, user)


def _confirmed(spanner: Spanner, stored: Floats) -> Floats:
    """The stored lengths where they are the measured ones but for the last digits, and else the measured."""
    measured = spanner.lengths
    rounding = _COORDINATE_ERROR * np.abs(spanner.sites.points).max(initial=0)
    if len(wrong := np.flatnonzero(~np.isclose(stored, measured, rtol=_LENGTH_ERROR, atol=rounding))):
        link = wrong[0]
        a, b = map(spanner.sites.describe, spanner.edges[link])
        raise InputError(
            f"the link from {a} to {b} is stored with length {stored[link]:.9g}, but measures "
            f"{measured[link]:.9g}; the file was changed, or this is not its space"
        )
    return np.where(np.isclose(stored, measured, rtol=_LAST_DIGITS, atol=0), stored, measured)
