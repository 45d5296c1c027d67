"""`sparsify`: a fault-tolerant spanner of any weighted graph."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

from vftaws_core import Demand, InputError, LinkTable, Pipeline, Prices, Sites, build
from vftaws_core.plugin import Bools, Floats, Ints
from vftaws_core.tools.arrays import LARGEST_VALUE, edge_keys, find_edges
from vftaws_core.tools.stages import DEFAULT_FAULTS, DEFAULT_STRETCH
from vftaws_core.tools.text import own_indices

from .graph_space import Graph, sketch
from .nodes import Nodes

if TYPE_CHECKING:
    import networkx
    import scipy.sparse


@attrs.frozen(eq=False)
class _Input:
    """A graph's edges in its own order, with any loops and parallel ones. `part` takes some of them."""

    nodes: Sequence[Hashable]
    ends: Ints
    lengths: Floats
    delays: Any
    part: Callable[[Ints], Any]
    columns: Mapping[str, Sequence[object]] | None = None


def sparsify(
    graph: networkx.Graph | scipy.sparse.sparray,
    faults: int = DEFAULT_FAULTS,
    stretch: float = DEFAULT_STRETCH,
    weight: str | None = "weight",
    *,
    delay: str | Mapping[Hashable, float] | ArrayLike | None = None,
    method: str | Pipeline = "sparse",
    objective: str = "links",
    effort: float = 1.0,
    keep: Iterable[Sequence[Hashable]] | None = None,
    demands: Demand | Iterable[Demand] | None = None,
    optional: Iterable[Hashable] | None = None,
    risks: Mapping[str, Iterable[Hashable]] | str | None = None,
    prices: Prices | None = None,
    progress: bool = False,
) -> networkx.Graph | scipy.sparse.sparray:
    """A subgraph in which, after any `faults` nodes fail, each distance is at most `stretch` times that in
    `graph` after the same failures.

    `graph` is an undirected networkx graph, or a SciPy sparse matrix that is symmetric or triangular.
    The result is of the same kind, with every node, and with the labels and attributes of what stays.
    `weight` names the edges' lengths, or is None to count each edge as 1. In a matrix, each stored entry is
    an edge, even a zero; so a BSR matrix comes back in blocks of one entry, which need no zeros as padding.
    Loops are dropped, and of parallel edges only the first of the shortest can stay.
    `delay` is what each edge pays at a node: the name of a node attribute, a dict or a Series by node, or a
    list in the order of the nodes.
    The other arguments are those of `build`, but sites are the graph's own nodes, and links its edges.
    With `prices`, a networkx graph gets the attribute "price".
    What another package's strategy returns is verified.
    """
    given = _as_input(graph, weight, delay)
    order = np.lexsort((given.lengths, keys := edge_keys(given.ends)))
    rows = order[(np.diff(keys[order], prepend=-1) != 0) & (np.diff(given.ends[order])[:, 0] != 0)]
    edges, lengths = np.sort(given.ends[rows], axis=1), given.lengths[rows]
    sites = Sites(
        sketch(len(given.nodes), edges, lengths),
        _by_node(given.delays, given.nodes),
        given.nodes,
        columns=given.columns,
    )
    nodes, pipeline = (
        Nodes(given.nodes, LinkTable(edges, lengths), graph),
        Pipeline.of(method, Graph()).proving(),
    )
    with own_indices():
        spanner = build(
            sites,
            Graph(),
            faults,
            stretch,
            pipeline,
            allowed=nodes.links,
            objective=objective,
            effort=effort,
            keep=None if keep is None else nodes.kept(keep),
            demands=None if demands is None else nodes.demands(demands),
            optional=None if optional is None else nodes.group(optional),
            risks=None if risks is None else nodes.risks(risks),
            prices=prices and nodes.prices(prices),
            progress=progress,
        )
    result = given.part(np.sort(rows[find_edges(edges, spanner.edges)]))
    if prices is not None and hasattr(result, "graph"):
        result.graph["price"] = spanner.price
    return result


def _by_node(delay: Any, nodes: Sequence[Hashable]) -> Any:
    """A node that a dict or a Series leaves out has no delay. A Series with no index of its own is a list."""
    if not hasattr(delay, "items"):
        return delay
    delays, known = dict(delay.items()), set(nodes)
    if len(delays) < len(delay):
        raise InputError("delay gives a node twice")
    if strangers := [key for key in delays if key not in known]:
        if (
            not isinstance(delay, Mapping)
            and list(delays) == list(range(len(nodes)))
            and len(strangers) == len(delays)
        ):
            return delay
        raise InputError(f"delay has {strangers[0]!r}, which is no node; to go by their order, give a list")
    return [delays.get(node, 0) for node in nodes]


def _as_input(graph: Any, weight: str | None, delay: Any) -> _Input:
    import networkx
    from scipy.sparse import issparse

    if isinstance(graph, networkx.Graph):
        given = _of_networkx(graph, weight, delay)
    elif issparse(graph):
        given = _of_matrix(graph, weight, delay)
    else:
        raise InputError(
            f"sparsify needs a networkx graph or a SciPy sparse matrix, not {type(graph).__name__}"
        )
    if len(bad := np.flatnonzero(~((given.lengths >= 0) & (given.lengths <= LARGEST_VALUE)))):
        row = bad[0]
        a, b = (given.nodes[end] for end in given.ends[row])
        raise InputError(
            f"the edge ({a!r}, {b!r}) has weight {given.lengths[row]:g}; "
            f"it must be from 0 to {LARGEST_VALUE:g}"
        )
    return given


def _of_networkx(graph: Any, weight: str | None, delay: Any) -> _Input:
    if graph.is_directed():
        raise InputError("sparsify needs an undirected graph; if links work both ways, use to_undirected()")
    index = {node: at for at, node in enumerate(graph)}
    edges = list(graph.edges(data=True, keys=True) if graph.is_multigraph() else graph.edges(data=True))
    lengths = [1 if weight is None else edge[-1].get(weight) for edge in edges]
    for edge, length in zip(edges, lengths, strict=True):
        if not isinstance(length, numbers.Real):
            raise InputError(
                f"the edge {edge[:2]!r} needs a number as its {weight!r}, not {length!r}; "
                "to count each edge as 1, pass weight=None"
            )
    if isinstance(delay, str):
        if len(graph) and not any(delay in data for data in graph.nodes.values()):
            raise InputError(f"no node has the attribute {delay!r}")
        delay = [data.get(delay, 0) for data in graph.nodes.values()]

    def part(rows: Ints) -> Any:
        result = graph.__class__()
        result.graph.update(graph.graph)
        result.add_nodes_from(graph.nodes(data=True))
        result.add_edges_from(edges[row] for row in rows.tolist())
        return result

    ends = np.array([index[end] for edge in edges for end in edge[:2]], np.int64).reshape(-1, 2)
    keys = dict.fromkeys(key for data in graph.nodes.values() for key in data if isinstance(key, str))
    columns = {key: [data.get(key) for data in graph.nodes.values()] for key in keys}
    return _Input(list(graph), ends, np.array(lengths, np.float64), delay, part, columns)


def _of_matrix(matrix: Any, weight: str | None, delay: Any) -> _Input:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1] or matrix.dtype.kind == "c":
        raise InputError(f"the matrix must be square and real, not {matrix.shape} of {matrix.dtype}")
    if isinstance(delay, str):
        raise InputError("a matrix has no attributes, so delay must hold a number for each row")
    entries = matrix.tocoo(copy=True)
    if matrix.format in ("bsr", "dia"):  # they store zeros as padding
        entries.eliminate_zeros()
    entries.sum_duplicates()
    ends = np.column_stack([entries.row, entries.col]).astype(np.int64)
    lengths = np.ones(len(ends)) if weight is None else entries.data.astype(np.float64)
    _require_undirected(ends, lengths)

    def part(rows: Ints) -> Any:
        stays: Bools = np.isin(edge_keys(ends), edge_keys(ends[rows]))
        kept = entries.data[stays], (entries.row[stays], entries.col[stays])
        result = type(entries)(kept, shape=matrix.shape)
        return result.tobsr((1, 1)) if matrix.format == "bsr" else result.asformat(matrix.format)

    return _Input(range(matrix.shape[0]), ends, lengths, delay, part)


def _require_undirected(ends: Ints, lengths: Floats) -> None:
    """Entries on both sides of the diagonal must mirror each other."""
    above, below = ends[:, 0] < ends[:, 1], ends[:, 0] > ends[:, 1]
    if not (above.any() and below.any()):
        return
    _, first, link = np.unique(edge_keys(ends), return_index=True, return_inverse=True)
    upper, lower = np.full((2, len(first)), np.inf)
    upper[link[above]], lower[link[below]] = lengths[above], lengths[below]
    if len(unequal := first[(upper != lower) & ~np.isnan(upper) & ~np.isnan(lower)]):
        a, b = sorted(ends[unequal[0]].tolist())
        raise InputError(
            f"the entries ({a}, {b}) and ({b}, {a}) differ, but sparsify needs an undirected graph: "
            "a matrix that is symmetric or triangular"
        )
