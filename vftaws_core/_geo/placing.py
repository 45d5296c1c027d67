"""Brings sites into a space: into its coordinate system and its unit, and onto its ground."""

from __future__ import annotations

import contextlib

import numpy as np

from .._model.frame import Frame
from .._model.sites import Origin, Sites
from .._model.space import Space
from .._support.arrays import Floats
from .._support.errors import InputError, PointError
from .._support.notices import warn
from .crs import UnplacedError, axis_unit, in_degrees, reproject
from .distortion import distortion, note_datum, note_distortion
from .locating import as_located, located, refusal_of
from .units import factor, length_unit, on_map, unit_named


def placed(sites: Sites, space: Space, adopted: str | None = None) -> Sites:
    """The sites as the space holds them. Placing them again changes nothing.

    Sites that have no system of their own are in the `adopted` one. Without that, those from a table are in
    the system of the space's file, and bare coordinates are the space's own.
    """
    if in_degrees(sites.crs) and not space.crs and sites.origin.is_placed and not sites.origin.file:
        sites = sites.with_frame(Frame(None, None), Origin())  # a saved network's, under the user's metric
    if sites.crs or adopted or sites.origin.file:
        if (
            in_degrees(sites.crs)
            and not space.crs
            and (planar := sites.origin.file and sites.origin.file.in_plane())
        ):
            sites = planar
        return _brought(sites, space, sites.crs or adopted or space.file_crs or space.crs)
    try:
        return as_located(sites, space)
    except InputError:
        if space.file_crs not in (None, space.crs) and not in_degrees(space.file_crs):
            with contextlib.suppress(InputError):  # they may be on the distorted map that the space left
                return _brought(sites, space, space.file_crs)
        raise


def _brought(sites: Sites, space: Space, source: str | None) -> Sites:
    origin, target = sites.origin, space.crs or source
    if in_degrees(target) and not space.crs:
        raise UnplacedError(
            f"the sites are in lon/lat, but {space!r} is on no map; "
            "to hand it the degrees as plain coordinates, pass --crs plane"
        )
    plane_unit = "" if target else sites.frame.plane_unit
    frame = Frame(target, sites.frame.user or source, plane_unit, sites.frame.speed)
    if origin.file and source and not sites.crs:
        origin.file.note_axis_order(source)
    given = on_map(sites.points, unit_named(sites.frame.plane_unit), source)
    try:
        points = reproject(given, source, target)
    except PointError as error:
        raise refusal_of(sites, error) from None
    if source and target and source != target:
        note_datum("the sites", given, source, target)
        points = np.column_stack([points[:, :2], points[:, 2:] * axis_unit(source)[1] / axis_unit(target)[1]])
    system = f" (measured in {target})" if target != source else ""
    held = located(sites, space, points, frame, system)
    if not origin.is_placed and origin.file and origin.file.has_hidden_z and np.array_equal(held, points):
        warn(
            f"{origin.file.source}: its points have heights, and z counts in the lengths; "
            "to leave it out, pass --coords x,y"
        )
    if not origin.is_placed:
        note_distortion(distortion(target, held))
    moved = Sites(held, _weights(sites, source, frame), sites.names, columns=sites.columns)
    weight_unit = length_unit(frame) if origin.weight_unit else None
    return moved.with_frame(frame, Origin(file=origin.file, weight_unit=weight_unit, is_placed=True))


def _weights(sites: Sites, source: str | None, frame: Frame) -> Floats:
    target = length_unit(frame)
    if not sites.weights.any():
        return sites.weights
    if unit := sites.origin.weight_unit:
        return sites.weights * factor(unit, target, "the column of weights")
    if target and target != (length_unit(source) or target):
        warn(
            f"the weights state no unit, so they count in the space's unit of length ({target.name}); "
            "if they are in another, pass --weight-unit"
        )
    return sites.weights
