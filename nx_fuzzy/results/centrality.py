"""One centrality per node: a named one computed, or the caller's own."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Floats, Sparse
from ..core.rows import entry_rows
from ..core.weights import positive, relative_weights
from ..inputs.graphs.reader import Graph
from ..inputs.nodes.values import read_centrality


def centralities(graph: Graph, centrality: Any) -> Floats:
    """Return the values that the argument `centrality` stands for."""
    checked = read_centrality(graph, centrality)
    return _named(graph, checked) if isinstance(checked, str) else checked


def _named(graph: Graph, name: str) -> Floats:
    """Scale as NetworkX does. Paths are counted in steps, on the undirected graph."""
    adjacency, n = positive(graph.adjacency), len(graph.nodes)
    if name == "degree":
        return graph.strength
    if not adjacency.nnz:
        return np.zeros(n)
    if name == "eigenvector":
        return _eigenvector(relative_weights(adjacency))
    import igraph  # slow to import, and needed only here

    upper = sp.csr_array(sp.triu(adjacency))
    g = igraph.Graph(n, list(zip(entry_rows(upper).tolist(), upper.indices.tolist(), strict=True)))
    if name == "betweenness":
        return np.array(g.betweenness()) * 2 / max((n - 1) * (n - 2), 1)
    component = np.array(g.connected_components().membership)
    return np.nan_to_num(g.closeness()) * (np.bincount(component)[component] - 1) / (n - 1)


def _eigenvector(adjacency: Sparse) -> Floats:
    """Return the leading eigenvector; igraph's solver would draw on global random state."""
    from scipy.sparse.linalg import eigsh

    n = adjacency.shape[0]
    if n <= 200:
        values, vectors = np.linalg.eigh(adjacency.toarray())
        leading = vectors[:, values > values[-1] * (1 - 1e-10)]
        vector = leading @ leading.sum(axis=0)  # components that tie share alike
    else:
        vector = eigsh(adjacency, k=1, which="LA", v0=np.ones(n), tol=1e-10)[1][:, 0]
    return np.abs(vector) / np.linalg.norm(vector)
