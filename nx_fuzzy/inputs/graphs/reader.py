"""Any supported graph to one sparse matrix with its node labels."""

import math
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain, repeat
from operator import methodcaller
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp

from ...core.arrays import Floats, Ints, Mask, Sparse
from ...core.dense_blocks import Block, Blocks, cell_blocks, padded_blocks
from ...core.merging import symmetric_components
from ...core.rows import (
    column_sums,
    csr,
    entry_rows,
    off_diagonal,
    row_lengths,
    row_sums,
    with_data,
)
from ...core.thinning import DenseComponent, Survey, dense_components
from ...core.weights import positive
from ...runtime.once import once
from ..checks import is_a, wrong_type
from ..errors import FuzzyInputError
from ..limits import MOST_ISOLATED
from ..nodes.matching import Nodes
from .matrices import assemble, check_size, is_matrix, large_cells, own_nodes, read_matrix
from .symmetry import is_symmetric, rounding, symmetric
from .weights import read_weights, warn_if_misnamed


@dataclass(frozen=True)
class Graph:
    """A checked graph."""

    nodes: Nodes
    #: `weight_matrix`; or a large dense matrix, which is the caller's and has each self-loop once.
    weights: Sparse | Floats
    directed: bool
    #: The caller's object, for its node attributes.
    source: Any

    def __post_init__(self) -> None:
        values: Any = self.weights if self.is_dense else self.weights.data
        largest = max(float(values.max(initial=0)), -float(values.min(initial=0)))
        with np.errstate(over="ignore"):
            if math.isinf(4 * largest * values.size) and np.isinf(4 * np.abs(values).sum()):
                raise FuzzyInputError(
                    f"The edge weights, up to {largest:g}, add up to more than a "
                    "float can hold. Divide them all by one factor; the result stays the same."
                )

    @property
    def is_dense(self) -> bool:
        """Whether `weights` is a dense matrix, of which each sparse view costs a copy."""
        return isinstance(self.weights, np.ndarray)

    @property
    def density(self) -> float:
        """About what share of the ordered pairs has a weight."""
        return self.n_entries / max(len(self.nodes) * (len(self.nodes) - 1), 1)

    @once
    def n_entries(self) -> int:
        """The number of ordered pairs that have a weight."""
        return int(np.count_nonzero(self.weights)) if self.is_dense else len(self.weights.data)

    @once
    def weight_matrix(self) -> Sparse:
        """The weights by direction. An undirected edge goes both ways, a self-loop twice."""
        if not self.is_dense:
            return self.weights
        return _from_entries(self.weights, Nodes(range(len(self.nodes))), "weight").weight_matrix

    @once
    def adjacency(self) -> Sparse:
        """What a fit sees: directions added up, self-loops left out."""
        check_size(0, self.weight_matrix.nnz * (1 + self.directed))
        adjacency = (
            self.weight_matrix + self.weight_matrix.T if self.directed else self.weight_matrix
        )
        return off_diagonal(adjacency) if adjacency.diagonal().any() else adjacency

    def adjacency_blocks(self) -> Iterator[Block]:
        """Yield `adjacency` some rows at a time."""
        if self.is_dense:
            return cell_blocks(self.weights, add_up=self.directed)
        return padded_blocks(self.adjacency)

    @property
    def adjacency_or_blocks(self) -> Sparse | Blocks:
        """The `adjacency`; of a dense matrix, a function that yields it in blocks."""
        return self.adjacency_blocks if self.is_dense else self.adjacency

    @once
    def degrees(self) -> Ints:
        """The number of each node's edges in `adjacency`."""
        if self.is_dense:
            return np.concatenate([np.count_nonzero(x.weights, 1) for x in self.adjacency_blocks()])
        return row_lengths(self.adjacency)

    @once
    def components(self) -> Ints:
        """Each node's component, numbered from 0."""
        return symmetric_components(self.adjacency_or_blocks, self.degrees)

    @once
    def dense_components(self) -> list[DenseComponent]:
        """The components in which many pairs are tied, by weights that differ."""
        return dense_components(self.adjacency_or_blocks, self.components, self.degrees)

    @once
    def _main(self) -> DenseComponent | None:
        """The component with the most edges, if it is dense. It sets the kind of the graph."""
        main = np.bincount(self.components, self.degrees, 1).argmax()
        return next((x for x in self.dense_components if self.components[x.nodes[0]] == main), None)

    @property
    def neighbors(self) -> int | None:
        """How many edges each node should keep, if the graph is dense and its weights differ."""
        return self._main and self._main.neighbors

    @property
    def survey(self) -> Survey | None:
        """What the weights are like, if the graph is dense and they vary throughout."""
        return self._main and self._main.survey

    @property
    def is_similarity(self) -> bool:
        """Whether the weights are similarities, such as correlations."""
        return self.survey is not None and not self.survey.are_counts

    @once
    def has_countable_edges(self) -> bool:
        """Whether an edge stands for events: the graph is no similarity matrix, or has counts."""
        blocks = (block.weights for block in self.adjacency_blocks())
        return not self.is_similarity or all(((x >= 0) & (x == np.rint(x))).all() for x in blocks)

    @once
    def is_signed(self) -> bool:
        """Whether an edge is negative, with its two directions added up."""
        if self.is_dense:
            return any(block.weights.min() < 0 for block in self.adjacency_blocks())
        return bool(self.adjacency.data.min(initial=0) < 0)

    @property
    def non_isolated(self) -> Mask:
        """Which nodes are not isolated."""
        return self.degrees > 0

    @once
    def strength(self) -> Floats:
        """Each node's weighted degree in positive edges, as NetworkX counts it."""
        strength = np.zeros(len(self.nodes))
        if not self.is_dense:
            weight_matrix = positive(self.weight_matrix)
            return (
                strength
                + row_sums(weight_matrix)
                + (column_sums(weight_matrix) if self.directed else 0)
            )
        for rows, _, weights in cell_blocks(self.weights, loops=1 if self.directed else 2):
            positive_part = np.maximum(weights, 0)
            strength[rows] += positive_part.sum(axis=1)
            strength += positive_part.sum(axis=0) if self.directed else 0
        return strength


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
    by_node = dict(G.adjacency())
    neighbours = list(map(by_node.__getitem__, labels))
    if is_view := not set(map(type, neighbours)) <= {dict}:
        neighbours = [dict(view.items()) for view in neighbours]  # filter a view only once
    counts = np.fromiter(map(len, neighbours), dtype=np.intp, count=n)
    check_size(n, counts.sum() * (1 + G.is_directed()))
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
            weights = read_weights(
                values, lambda k: _edge_name(nodes, rows[k], columns[k]), signed=True
            )
            if (weights == 1).all():
                warn_if_misnamed(weight, set(chain.from_iterable(attributes())))
    if is_view and not G.is_directed():
        # G[u][v] and G[v][u] can differ there. G.edges reports the end that it meets first.
        turn = np.argsort(nodes.rows(by_node, "G"))
        first = turn[rows] <= turn[columns]
        half = assemble(n, rows[first], columns[first], weights[first])
        return Graph(nodes, half + half.T, False, G)
    weight_matrix = assemble(n, rows, columns, weights)
    return Graph(
        nodes,
        weight_matrix if G.is_directed() else _double_loops(weight_matrix),
        G.is_directed(),
        G,
    )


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
    return read_weights(
        values, lambda k: _edge_name(Nodes.of_igraph(g), *g.es[k].tuple), signed=True
    )


def _from_igraph(g: Any, weight: Any) -> Graph:
    # Read by vertex: get_edgelist makes a tuple per edge, at three times the time and memory.
    n, directed = g.vcount(), g.is_directed()
    check_size(n, g.ecount() * 2)
    weights = _edge_values(g, weight)

    def listed(method: Any, mode: str) -> tuple[Ints, Ints]:
        indptr = np.cumsum([0, *g.degree(mode=mode)], dtype=np.int32)
        # Igraph takes a fifth longer if it must parse the mode.
        modes = [repeat(mode)] if directed else []
        items = chain.from_iterable(map(method, range(n), *modes))
        return np.fromiter(items, dtype=np.int32, count=indptr[-1]), indptr

    if len(weights) and weights.min() == weights.max():
        columns, indptr = listed(g.neighbors, "out")
        values = np.full(len(columns), weights[0])
    else:
        edges, indptr = listed(g.incident, "out")
        arriving, starts = listed(g.incident, "in") if directed else (edges, indptr)
        owners = np.arange(n, dtype=np.int32).repeat(np.diff(starts))
        # An undirected edge is listed at both ends, so the sum of its ends, less the one at hand,
        # is the other end.
        ends = np.bincount(arriving, owners, len(weights)).astype(np.int32)[edges]
        columns, values = ends if directed else ends - owners, weights[edges]
    weight_matrix = csr(values, columns, indptr, (n, n))
    with np.errstate(over="ignore"):  # Graph refuses weights that overflow
        weight_matrix.sum_duplicates()
    weight_matrix.eliminate_zeros()
    return Graph(Nodes.of_igraph(g), weight_matrix, directed, g)


def _from_matrix(matrix: Any, weight: Hashable) -> Graph:
    nodes = own_nodes(matrix, "G")
    check_size(len(nodes), matrix.nnz if sp.issparse(matrix) else 0)
    if sp.issparse(matrix) and len(nodes) > MOST_ISOLATED + 2 * matrix.nnz:
        raise FuzzyInputError(
            f"G has {len(nodes):,} rows for {matrix.nnz:,} entries, which is past the limit of "
            f"{MOST_ISOLATED:,} nodes without an edge. If the rows are ids with gaps, number them "
            "from 0, as np.unique(ids, return_inverse=True) does."
        )
    if weight is not None and (cells := large_cells(matrix, nodes)) is not None:
        return Graph(nodes, cells, not is_symmetric(cells), matrix)
    return _from_entries(matrix, nodes, weight)


def _from_entries(matrix: Any, nodes: Nodes, weight: Hashable) -> Graph:
    weight_matrix = read_matrix(
        matrix, nodes, "G", "The weight of edge", unit=weight is None, signed=True
    )
    edges = symmetric(weight_matrix, rounding(matrix))
    return Graph(
        nodes, weight_matrix if edges is None else _double_loops(edges), edges is None, matrix
    )
