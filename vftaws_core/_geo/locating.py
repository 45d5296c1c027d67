"""Puts sites that are in a space's own coordinates onto its ground. It needs no coordinate system."""

from __future__ import annotations

import functools

import attrs
import numpy as np

from .._model.frame import Frame
from .._model.sites import Sites
from .._model.space import Space
from .._support.arrays import Floats
from .._support.errors import InputError, PointError
from .._support.notices import warn


def as_located(sites: Sites, space: Space) -> Sites:
    """Sites with bare coordinates, as the space holds them."""
    points = located(sites, space, sites.points, attrs.evolve(sites.frame, working=space.crs))
    if np.array_equal(points, sites.points):
        return sites
    return attrs.evolve(sites, points=points).with_frame(sites.frame, sites.origin)


def located(sites: Sites, space: Space, points: Floats, frame: Frame, system: str = "") -> Floats:
    """The sites' `points` as the space holds them. An error names the site, and ends with `system`."""
    if not len(points):
        return points
    try:
        return space.locate_sites(points, functools.partial(_column_lengths, sites, frame))
    except PointError as error:
        raise refusal_of(sites, error, system) from None
    except InputError:
        if points.shape[1] <= 2 or (file := sites.origin.file) is None:
            raise
    flat = located(sites, space, points[:, :2], frame, system)
    warn(f"{file.source}: only the first two coordinates are used in {space!r}")
    return flat


def refusal_of(sites: Sites, error: PointError, system: str = "") -> InputError:
    if file := sites.origin.file:
        return file.refusal(error.index, error.problem + system)
    return InputError(f"{sites.describe(error.index)} {error.problem}{system}")


def _column_lengths(sites: Sites, frame: Frame, heading: str) -> Floats:
    from .column_lengths import column_lengths

    return column_lengths(sites, frame, heading)
