"""Any supported graph to one sparse matrix with its node labels."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain
from operator import methodcaller
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

from ..core.arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    column_sums,
    entry_rows,
    keep_entries,
    row_sums,
    widths,
    with_data,
)
from ..core.loading import once
from .checks import is_a, wrong_type
from .errors import FuzzyInputError
from .matrices import assemble, is_matrix, own_nodes, read_matrix
from .nodes import Nodes
from .weights import read_weights, warn_if_misnamed


@dataclass(frozen=True)
class Graph:
    """A checked graph."""

    nodes: Nodes
    #: Positive weights. An undirected edge is an arc each way, so a self-loop counts twice.
    arcs: Sparse
    directed: bool
    #: The caller's object, for its node attributes.
    source: Any

    def __post_init__(self) -> None:
        with np.errstate(over="ignore"):
            if not np.isfinite(4 * self.arcs.data.sum()):
                raise FuzzyInputError(
                    f"The edge weights, up to {self.arcs.data.max():g}, add up to more than a "
                    "float can hold. Divide them all by one factor; the degrees stay the same."
                )

    @once
    def links(self) -> Sparse:
        """What a fit sees: directions added up, self-loops left out."""
        links = self.arcs + self.arcs.T if self.directed else self.arcs
        if links.diagonal().any():
            links = keep_entries(links, entry_rows(links) != links.indices)
        return links

    @property
    def linked(self) -> Mask:
        """Which nodes are not isolated."""
        return widths(self.links) > 0

    @property
    def degree(self) -> Floats:
        """Each node's degree, as NetworkX counts it."""
        return row_sums(self.arcs) + (column_sums(self.arcs) if self.directed else 0)


def read_graph(G: Any, weight: Any = "weight") -> Graph:
    """Convert `G`, which is left as it is."""
    if is_a(G, "igraph", "Graph"):
        return _from_igraph(G, weight)
    if callable(weight) or not isinstance(weight, Hashable):
        raise wrong_type(
            "weight", weight, "an edge attribute's name or None (a sequence is for igraph)"
        )
    if isinstance(G, nx.Graph):
        return _from_networkx(G, weight)
    if is_matrix(G):
        return _from_matrix(G, weight)
    raise wrong_type(
        "G", G, "a NetworkX or igraph graph, or a SciPy, NumPy or pandas adjacency matrix"
    )


def _edge_name(nodes: Nodes, row: int, column: int) -> str:
    return f"The weight of edge ({nodes.show(row)}, {nodes.show(column)})"


def _double_loops(matrix: Sparse) -> Sparse:
    if not matrix.diagonal().any():
        return matrix
    with np.errstate(over="ignore"):  # Graph refuses weights that overflow
        return with_data(matrix, matrix.data * (1 + (entry_rows(matrix) == matrix.indices)))


def _from_networkx(G: nx.Graph, weight: Hashable) -> Graph:
    labels = list(G)
    nodes, n = Nodes(labels), len(labels)
    # The adjacency dicts are read by C-level iterators: no Python code runs per edge.
    adjacency = dict(G.adjacency())
    neighbours = list(map(adjacency.__getitem__, labels))
    if is_view := not set(map(type, neighbours)) <= {dict}:
        neighbours = [dict(view.items()) for view in neighbours]  # filter a view only once
    counts = np.fromiter(map(len, neighbours), dtype=np.intp, count=n)
    rows = np.repeat(np.arange(n, dtype=np.int32), counts)
    columns = _rows_of(chain.from_iterable(neighbours), labels, len(rows))

    def attributes() -> Iterable[Mapping[Any, Any]]:
        data = chain.from_iterable(map(dict.values, neighbours))
        return chain.from_iterable(map(methodcaller("values"), data)) if G.is_multigraph() else data

    if G.is_multigraph():
        bundles = chain.from_iterable(map(dict.values, neighbours))
        parallel = np.fromiter(map(len, bundles), dtype=np.intp, count=len(rows))
        rows, columns = np.repeat(rows, parallel), np.repeat(columns, parallel)

    weights = np.ones(len(rows))
    if weight is not None and len(rows):
        if not any(attributes()):
            warn_if_misnamed(weight, ())
        else:
            values = list(map(methodcaller("get", weight, 1), attributes()))
            weights = read_weights(values, lambda k: _edge_name(nodes, rows[k], columns[k]))
            if (weights == 1).all():
                warn_if_misnamed(weight, set(chain.from_iterable(attributes())))
    if is_view and not G.is_directed():
        # G[u][v] and G[v][u] can differ there. G.edges reports the end that it meets first.
        turn = np.argsort(nodes.rows(adjacency, "G"))
        first = turn[rows] <= turn[columns]
        half = assemble(n, rows[first], columns[first], weights[first])
        return Graph(nodes, half + half.T, False, G)
    arcs = assemble(n, rows, columns, weights)
    return Graph(nodes, arcs if G.is_directed() else _double_loops(arcs), G.is_directed(), G)


def _rows_of(ends: Iterable[Hashable], labels: list[Any], count: int) -> Ints:
    """Look up the row of each of `ends`."""
    if set(map(type, labels)) == {int} and 0 <= min(labels) <= max(labels) < 4 * len(labels):
        # An array look-up is several times faster than a dict's, which chases pointers.
        table = np.empty(4 * len(labels), dtype=np.int32)
        table[labels] = np.arange(len(labels))
        return table[np.fromiter(ends, dtype=np.intp, count=count)]
    index = dict(zip(labels, range(len(labels)), strict=True))
    return np.fromiter(map(index.__getitem__, ends), dtype=np.int32, count=count)


def check_igraph(g: Any) -> None:
    """Refuse anything but an igraph graph."""
    if not is_a(g, "igraph", "Graph"):
        raise wrong_type("graph", g, "an igraph.Graph (fuzzy_communities takes other graphs)")


def igraph_weights(g: Any, weights: Any, options: Collection[str]) -> Floats | None:
    """Check the `weights` of an igraph-style call, where any attribute is the caller's choice."""
    check_igraph(g)
    if "weight" in options:
        raise TypeError("This call follows igraph, where the argument is weights=, not weight=.")
    return None if weights is None else _edge_values(g, weights, named=True)


def _vertices(g: Any) -> Nodes:
    return Nodes(range(g.vcount()), g.vs["name"] if g.is_named() else None)


def _edge_values(g: Any, weight: Any, *, named: bool = False) -> Floats:
    m = g.ecount()
    values: Any = np.ones(m)
    if isinstance(weight, str):
        if m:
            warn_if_misnamed(weight, g.edge_attributes(), named=named)
        if weight in g.edge_attributes():
            values = g.es[weight]
    elif isinstance(weight, Iterable) and not isinstance(weight, Mapping | set):
        values = weight if isinstance(weight, np.ndarray) and weight.ndim == 1 else list(weight)
        if len(values) != m:
            raise FuzzyInputError(
                f"There are {len(values)} weights, but the graph has {m} edges. "
                "Give one per edge, in edge order."
            )
    elif weight is not None:
        raise wrong_type("weight", weight, "an edge attribute's name, a sequence or None")
    return read_weights(values, lambda k: _edge_name(_vertices(g), *g.es[k].tuple))


def _from_igraph(g: Any, weight: Any) -> Graph:
    weights = _edge_values(g, weight)
    ends = np.fromiter(
        chain.from_iterable(g.get_edgelist()), dtype=np.int32, count=2 * len(weights)
    )
    arcs = assemble(g.vcount(), ends[::2], ends[1::2], weights)
    return Graph(_vertices(g), arcs if g.is_directed() else arcs + arcs.T, g.is_directed(), g)


def _from_matrix(matrix: Any, weight: Hashable) -> Graph:
    nodes = own_nodes(matrix, "G")
    arcs = read_matrix(
        matrix, nodes, "G", "The weight of edge", unit=weight is None, signed=weight is None
    )
    mirror = sp.csr_array(arcs.T)
    symmetric = (
        np.array_equal(arcs.indptr, mirror.indptr)
        and np.array_equal(arcs.indices, mirror.indices)
        and np.allclose(arcs.data, mirror.data, rtol=1e-12, atol=0)
    )
    if symmetric:
        arcs.data = np.maximum(arcs.data, mirror.data)
    return Graph(nodes, _double_loops(arcs) if symmetric else arcs, not symmetric, matrix)
