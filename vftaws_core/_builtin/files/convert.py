"""A network as the objects of other libraries."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from vftaws_core import Spanner
from vftaws_core.tools.arrays import cost_matrix, find_edges
from vftaws_core.tools.geo import in_degrees
from vftaws_core.tools.work import require_extra

from .lines import exported_links
from .tables.others import distinct

if TYPE_CHECKING:
    import geopandas
    import networkx
    import scipy.sparse


def link_columns(network: Spanner, with_coords: bool = False) -> dict[str, list[Any]]:
    """The table of links that every export shares. It ends in the unit of length, if that is known."""
    labels, unit = network.sites.labels, network.frame.unit
    return {
        "source": [labels[index] for index in network.edges[:, 0].tolist()],
        "target": [labels[index] for index in network.edges[:, 1].tolist()],
        "length": network.lengths.tolist(),
        "cost": network.costs.tolist(),
        **_status(network),
        **_price(network),
        **(_end_columns(network) if with_coords else {}),
        **({"unit": [unit] * len(network.edges)} if unit or with_coords else {}),
    }


def weight_heading(network: Spanner) -> str:
    """Under a bare heading, weights would be read back in the unit of the sites' own coordinates."""
    frame = network.frame
    return (
        "weight" if frame.unit == attrs.evolve(frame, working=frame.user).unit else f"weight ({frame.unit})"
    )


def _status(network: Spanner) -> dict[str, list[str]]:
    """Whether each link is "kept" or "new". A network with no kept link has no such column."""
    if not len(network.kept):
        return {}
    return {"status": np.where(find_edges(network.kept, network.edges) >= 0, "kept", "new").tolist()}


def _price(network: Spanner) -> dict[str, list[float]]:
    """A link that exists already has the price 0. A network with no prices has no such column."""
    if network.prices is None:
        return {}
    return {
        "price": (
            network.prices.of_links(network.links) * (find_edges(network.paid, network.edges) < 0)
        ).tolist()
    }


def _plan(network: Spanner) -> dict[str, Sequence[Any]]:
    """What each site is to the demands, and its price. A network with no demands has no such columns."""
    if not network.demands:
        return {}
    parts = np.full(len(network.sites), "no demand", object)
    for part, sites in (
        ("unused relay", network.optional),
        ("built relay", network.relays),
        ("junction", network.problem.junctions),
        ("served", network.served),
        ("gateway", network.gateways),
    ):
        parts[sites] = part
    if network.prices is None:
        return {"plan": parts.tolist()}
    prices, new = np.zeros(len(parts)), np.setdiff1d(network.relays, network.paid)
    prices[new] = network.prices.of_sites(new)
    return {"plan": parts.tolist(), "plan price": prices.tolist()}


def exported_sites(network: Spanner) -> list[int]:
    """All but the junctions that have no link."""
    idle = np.setdiff1d(network.problem.junctions, network.edges)
    return np.delete(np.arange(len(network.sites)), idle).tolist()


def only_exported(network: Spanner, columns: Mapping[str, Sequence[Any]]) -> dict[str, Sequence[Any]]:
    rows = exported_sites(network)
    return {heading: [values[row] for row in rows] for heading, values in columns.items()}


def axis_headings(network: Spanner) -> list[str]:
    """The headings of the coordinates, in the system that the sites were given in."""
    dimension = network.sites.points.shape[1]
    axes = ["lon", "lat", "z"] if in_degrees(network.frame.user) else ["x", "y", "z"]
    axes = axes[:dimension] if dimension <= 3 else [f"x{axis + 1}" for axis in range(dimension)]
    return [f"{axis} ({unit})" for axis in axes] if (unit := network.frame.plane_unit) else axes


def _end_columns(network: Spanner) -> dict[str, list[Any]]:
    """The coordinates of each link's two ends."""
    points = network.frame.to_user(network.sites.points)
    return {
        f"{end}_{axis}": values.tolist()
        for end, sites in zip(("source", "target"), network.edges.T, strict=True)
        for axis, values in zip(axis_headings(network), points[sites].T, strict=True)
    }


def site_columns(network: Spanner, taken: Iterable[str]) -> dict[str, Sequence[Any]]:
    """The sites' parts in the plan, and their other columns under headings that are not `taken`."""
    columns, plan = network.sites.columns, _plan(network)
    return plan | dict(zip(distinct(columns, [*taken, *plan]), columns.values(), strict=True))


def to_networkx(network: Spanner, columns: Mapping[str, Sequence[Any]] | None = None) -> networkx.Graph:
    """`columns` replaces the sites' other columns, for a format that cannot hold them as they are."""
    import networkx

    sites = network.sites
    graph = networkx.Graph(faults=network.faults, stretch=network.stretch)
    nodes = zip(
        sites.names, sites.weights.tolist(), network.frame.to_user(sites.points).tolist(), strict=True
    )
    for index, (name, weight, point) in enumerate(nodes):
        graph.add_node(index, name=name, weight=weight, pos=tuple(point))
    for heading, values in (columns or site_columns(network, ["name", "weight", "pos"])).items():
        known = {index: value for index, value in enumerate(values) if value is not None}
        networkx.set_node_attributes(graph, known, heading)
    links = zip(network.edges.tolist(), network.lengths.tolist(), network.costs.tolist(), strict=True)
    graph.add_edges_from((a, b, {"length": length, "weight": cost}) for (a, b), length, cost in links)
    if unit := network.frame.unit:
        networkx.set_edge_attributes(graph, unit, "unit")
    for heading, values in (_status(network) | _price(network)).items():
        networkx.set_edge_attributes(
            graph, dict(zip(map(tuple, network.edges.tolist()), values, strict=True)), heading
        )
    graph.remove_nodes_from(np.setdiff1d(network.problem.junctions, network.edges).tolist())
    return graph


def to_scipy_sparse(network: Spanner) -> scipy.sparse.csr_array:
    return cost_matrix(len(network.sites), network.edges, network.costs)


def link_shapes(network: Spanner, shapely: Any) -> list[Any]:
    """Each link's path as a Shapely geometry, in the system that the sites were given in."""
    return [
        shapely.LineString(pieces[0]) if len(pieces) == 1 else shapely.MultiLineString(pieces)
        for pieces in exported_links(network, network.frame.user)
    ]


def to_geodataframe(network: Spanner) -> geopandas.GeoDataFrame:
    geopandas, shapely = (require_extra(name, "a GeoDataFrame") for name in ("geopandas", "shapely"))
    lines = geopandas.GeoSeries(link_shapes(network, shapely), crs=network.frame.user)
    columns = link_columns(network)
    for heading, values in site_columns(network, []).items():
        for end, sites in zip(("source", "target"), network.edges.T.tolist(), strict=True):
            columns[f"{end}_{heading}"] = [values[site] for site in sites]
    table = geopandas.GeoDataFrame(columns, geometry=lines)
    return table.astype({"source": str, "target": str, "length": float, "cost": float})
