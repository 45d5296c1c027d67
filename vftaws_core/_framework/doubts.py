"""Holds stated lengths to the distances in the space, and names those that cannot be right."""

from __future__ import annotations

import numpy as np

from .._geo.misfits import Misfit, misfit_of
from .._model.frame import Frame
from .._model.links import LinkTable
from .._model.problem import Problem
from .._support.arrays import Floats, Ints
from .._support.errors import InputError
from .._support.notices import warn
from . import measure
from .accuracy import checked_embedding

_MOST_MEASURED = 2000  # in a slow space, a longer list is held to the straight lines alone


def review_lengths(problem: Problem, allowed: LinkTable, frame: Frame) -> None:
    """Each doubt gets a note. Existing links that are nearly all far too short are refused."""

    def misfit(links: LinkTable) -> Misfit | None:
        return misfit_of(links, _distances(problem, links.edges), problem.sites, frame)

    if found := misfit(allowed.where(~np.isnan(allowed.lengths))):
        warn(f"of the allowed links, {found.text}")
    if found := misfit(problem.own):
        if found.is_wrong_unit:
            raise InputError(f"of the existing links, {found.text}")
        warn(f"of the existing links, {found.text}")


def _distances(problem: Problem, edges: Ints) -> Floats:
    space, points = problem.space, problem.sites.points
    embedding = checked_embedding(space, points) if len(edges) > _MOST_MEASURED else None
    if embedding is None or embedding.exact:
        return measure.lengths(space, points, edges)
    return np.asarray(np.linalg.norm(np.subtract(*embedding.coordinates[edges.T]), axis=1))
