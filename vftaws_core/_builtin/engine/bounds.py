"""True distances for a sweep whose metric gives only lower bounds.

A space may give slightly different answers for one pair: by row or by pair, forward or backward. The cover
lemma needs one number for each pair, so the first answer stands, and replaces every later one.
"""

from __future__ import annotations

import numpy as np

from vftaws_core.plugin import Embedding, Floats, Ints, Items
from vftaws_core.tools import measure
from vftaws_core.tools.arrays import edge_keys
from vftaws_core.tools.measure import require_faithful
from vftaws_core.tools.work import spread

from .metric import FiniteMetric, pair_distances


class TrueDistances:
    """The distances between items that have been asked for. None is below its lower bound."""

    def __init__(self, items: Items, metric: FiniteMetric, edges: Ints, lengths: Floats) -> None:
        self._items, self._metric = items, metric
        self._embedding = Embedding(metric.coordinates)
        self._pairs = dict(
            zip(edge_keys(edges).tolist(), self._checked(edges, lengths).tolist(), strict=True)
        )
        self._rows = np.empty((0, len(items)))
        self._row_of = np.full(len(items), -1)

    def of_pairs(self, pairs: Ints) -> Floats:
        lengths = np.empty(len(pairs))
        rows = self._row_of[pairs]
        known, side = np.flatnonzero(rows.max(axis=1) >= 0), rows.argmax(axis=1)
        lengths[known] = self._rows[rows[known, side[known]], pairs[known, 1 - side[known]]]
        rest = np.flatnonzero(rows.max(axis=1) < 0)
        keys = edge_keys(pairs[rest]).tolist()
        if new := {key: row for row, key in zip(rest.tolist(), keys, strict=True) if key not in self._pairs}:
            asked = pairs[list(new.values())]
            answers = measure.lengths(self._items.space, self._items.points, asked)
            self._pairs.update(zip(new, self._checked(asked, answers).tolist(), strict=True))
        lengths[rest] = [self._pairs[key] for key in keys]
        return lengths

    def of_rows(self, sources: Ints) -> Floats:
        """The distances to all items from each of `sources`, whose rows have not been asked for before."""
        space, points = self._items.space, self._items.points
        everyone = np.arange(len(points))
        jobs = [(space, points[[source]], points) for source in sources]
        answers = spread(measure.matrix, jobs, label="measuring", threads=space.thread_safe)
        rows = np.array(
            [
                self._checked(np.column_stack([np.full_like(everyone, source), everyone]), answer[0])
                for source, answer in zip(sources, answers, strict=True)
            ]
        )
        rows[:, sources] = np.maximum(rows[:, sources], rows[:, sources].T)
        earlier = np.flatnonzero(self._row_of >= 0)
        rows[:, earlier] = self._rows[np.ix_(self._row_of[earlier], sources)].T
        place = np.full(len(points), -1)
        place[sources] = np.arange(len(sources))
        keys, lengths = np.fromiter(self._pairs, np.int64), np.fromiter(self._pairs.values(), np.float64)
        ends = np.divmod(keys, 2**32)
        for a, b in (ends, ends[::-1]):
            here = place[a] >= 0
            rows[place[a[here]], b[here]] = lengths[here]
        self._row_of[sources] = len(self._rows) + place[sources]
        self._rows = np.concatenate([self._rows, rows])
        return rows

    def _checked(self, pairs: Ints, lengths: Floats) -> Floats:
        require_faithful(self._items.space, self._items.points, self._embedding, pairs, lengths)
        return np.maximum(lengths, pair_distances(self._metric, pairs))
