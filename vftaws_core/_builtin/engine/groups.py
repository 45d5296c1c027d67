"""Groups: heavy items that lie close together, and are all linked to the same few *guards*.

Items closer than about their weight cover nothing for one another, so they would be searched pair by
pair. A group stands for all its members at once, with the worst of their costs and the least of their
budgets. The builder seeds groups; the builder and the prover both find them from the links alone.
"""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from vftaws_core.plugin import Floats, Ints
from vftaws_core.tools.arrays import canonical, grouped, no_edges

from .cliques import cliques_by_guards
from .metric import FiniteMetric, enclosing_radius, pair_distances, select
from .nets import gather

# These affect speed and links. A group is checked on its real links, so none affects the proof.
FEWEST_ITEMS = 128  # below this, going pair by pair is quick, and gives fewer links
_FEWEST_MEMBERS = 4  # smaller groups arise by chance, save little, and may cover nothing
_FEWEST_SEEDED = 5  # a smaller cluster would pay for its guards with more links than greedy needs
_THREE_LINKS_ABOVE = 3.5  # a stretch that leaves room for a radius, if clusters are joined guard to guard
_RADIUS_SHARE = 0.43  # of the stretch that those links leave over; under half, as both ends use it
_WIDEST = 3  # over the stretch: a seeded cluster's radius in weights, beyond which routes cover its sites
_HEAVIEST_GUARD = 1.25  # relative to the centre, since each route out pays a guard twice


@attrs.frozen(eq=False)
class Group:
    """Each member is within `radius` of the member `centre`, and has its own path to each of `guards`."""

    members: Ints
    centre: int
    radius: float
    weight: float  # the least of the members'
    guards: Ints  # cheapest first
    entries: Floats  # see `entry_costs`
    has_cliques: bool = False  # whether some members reach the guards through others


def entry_costs(costs: Floats, weights: Floats, stretch: float) -> Floats:
    """What a group pays to reach each guard, from the (members, guards) `costs` and the members' weights.

    A member that is heavier than the lightest has that much more budget, which offsets its cost.
    """
    return np.asarray((costs - stretch * (weights - weights.min())[:, None]).max(axis=0))


def seed_links(metric: FiniteMetric, weights: Floats, among: Ints, faults: int, stretch: float) -> Ints:
    """Links from each dense cluster of about equally heavy items to its faults + 1 guards."""
    if len(among) < FEWEST_ITEMS:
        return no_edges()
    # Members of neighbouring clusters must be able to afford three links, or else two.
    spare = max(stretch - (3 if stretch > _THREE_LINKS_ABOVE else 2), 0)
    epsilon = min(_RADIUS_SHARE * spare, _WIDEST / stretch)
    centres = among[gather(select(metric, among), weights[among], epsilon, compact=True)]
    large = np.bincount(centres)[centres] >= max(_FEWEST_SEEDED, faults + 3)
    among, centres = among[large], centres[large]
    merit = weights[among] + pair_distances(metric, np.column_stack([among, centres]))
    links = []
    for rows in grouped(centres):
        guards = among[rows[np.argsort(merit[rows], kind="stable")[: faults + 1]]]
        if weights[guards].max() <= weights[centres[rows[0]]] * min(
            _HEAVIEST_GUARD, stretch - 1 - 2 * epsilon
        ):
            links.append(all_pairs(among[rows], guards))
    return canonical(*links)


def find_groups(
    metric: FiniteMetric, weights: Floats, edges: Ints, costs: Floats, faults: int, stretch: float
) -> list[Group]:
    """Disjoint groups, within each of which every pair is good."""
    from scipy.sparse import csr_array

    count = len(weights)
    if count < FEWEST_ITEMS or not len(edges):
        return []
    tails, heads = np.concatenate([edges, edges[:, ::-1]]).T
    both = np.tile(costs, 2)
    cheap = np.bincount(tails[both <= stretch * weights[tails]], minlength=count)
    candidates = np.flatnonzero(cheap > faults)
    # Twins, which have the same neighbours, have the same sum of their neighbours' arbitrary tags.
    tags = np.random.default_rng(0).integers(2**32, size=count).astype(np.float64)
    sums = np.bincount(tails, tags[heads], minlength=count)[candidates].astype(np.int64)
    _, labels, sizes = np.unique(sums, return_inverse=True, return_counts=True)
    candidates, labels = candidates[sizes[labels] > 1], labels[sizes[labels] > 1]
    if not len(candidates) and np.count_nonzero(cheap > 2 * faults) <= faults:  # too few could guard cliques
        return []
    adjacency = csr_array((both, (tails, heads)), shape=(count, count))
    adjacency.sort_indices()
    free = np.ones(count, dtype=np.bool_)
    groups = []
    for found in cliques_by_guards(adjacency, faults):
        if group := _crowd(metric, weights, adjacency, found, free, stretch):
            free[group.members] = False
            groups.append(group)
    for rows in grouped(labels):
        twins = candidates[rows][free[candidates[rows]]]
        if len(twins) > 1 and (group := _group(metric, weights, adjacency, twins, free, faults, stretch)):
            free[group.members] = False
            groups.append(group)
    return groups


def _group(
    metric: FiniteMetric, weights: Floats, adjacency: Any, twins: Ints, free: Any, faults: int, stretch: float
) -> Group | None:
    """The twins, with those of their neighbours that fit in among them, if they are close enough."""
    guards = adjacency.indices[adjacency.indptr[twins[0]] : adjacency.indptr[twins[0] + 1]].astype(np.int64)
    guests = guards[free[guards]]
    guests = guests[np.isfinite(_link_costs(adjacency, guests, guards)).all(axis=1)]
    reach = min(max(stretch - 2, 0) / 2, 1)
    centres = np.append(guests, twins[weights[twins].argmin()])
    radii = pair_distances(metric, all_pairs(centres, twins)).reshape(len(centres), -1).max(axis=1)
    radii[radii > reach * weights[centres]] = np.inf
    if np.isinf(radii.min()):
        return None
    centre = int(centres[radii.argmin()])
    members = np.append(twins, guests[weights[guests] >= weights[centre]])
    members = members[
        pair_distances(metric, all_pairs(members, np.array([centre]))) <= reach * weights[centre]
    ]
    if len(members) < _FEWEST_MEMBERS:
        return None
    entries = entry_costs(_link_costs(adjacency, members, guards), weights[members], stretch)
    weight = float(weights[members].min())
    if np.count_nonzero(entries <= stretch * weight) <= faults or np.isinf(entries).any():
        return None
    order = np.argsort(entries, kind="stable")
    return Group(
        members, centre, enclosing_radius(metric, centre, members), weight, guards[order], entries[order]
    )


def _crowd(
    metric: FiniteMetric,
    weights: Floats,
    adjacency: Any,
    found: tuple[Ints, Ints, Floats],
    free: Any,
    stretch: float,
) -> Group | None:
    """The guards, with those of their cliques and of their other leaves that can afford each of them."""
    guards, cliques, costs = found
    others = adjacency.indices[adjacency.indptr[guards[0]] : adjacency.indptr[guards[0] + 1]].astype(np.int64)
    others = others[free[others] & (np.diff(adjacency.indptr)[others] == len(guards))]
    plain = np.append(guards, others)
    direct = _link_costs(adjacency, plain, guards)
    affords = np.asarray((direct <= stretch * weights[plain, None]).all(axis=1))
    fits = (costs <= stretch * weights[cliques][..., None]).all(axis=(1, 2))
    if not (free[guards].all() and affords[: len(guards)].all() and fits.any()):
        return None
    members = np.append(plain[affords], cliques[fits])
    costs = np.concatenate([direct[affords], costs[fits].reshape(-1, len(guards))])
    entries, centre = entry_costs(costs, weights[members], stretch), int(guards[0])
    order, radius = np.argsort(entries, kind="stable"), enclosing_radius(metric, centre, members)
    return Group(members, centre, radius, float(weights[members].min()), guards[order], entries[order], True)


def _link_costs(adjacency: Any, items: Ints, guards: Ints) -> Floats:
    """The cost of the link from each item to each guard: 0 to itself, and inf if there is none."""
    costs = np.empty((len(items), len(guards)))
    for row, item in zip(costs, items.tolist(), strict=True):
        start, stop = adjacency.indptr[item : item + 2]
        at = start + np.minimum(adjacency.indices[start:stop].searchsorted(guards), stop - start - 1)
        row[:] = np.where(adjacency.indices[at] == guards, adjacency.data[at], np.inf)
    costs[items[:, None] == guards] = 0
    return costs


def all_pairs(a: Ints, b: Ints) -> Ints:
    return np.column_stack([np.repeat(a, len(b)), np.tile(b, len(a))])
