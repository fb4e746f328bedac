"""The `centrality` argument to one value per node."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp

from ..core.arrays import Floats, Sparse, entry_rows, relative_weights
from .checks import choice, is_a, wrong_type
from .errors import FuzzyInputError
from .graphs import Graph
from .weights import read_weights

NAMES = ("degree", "betweenness", "closeness", "eigenvector")


def read_centrality(graph: Graph, centrality: Any) -> Floats:
    """Compute a named centrality, or check the caller's values."""
    nodes = graph.nodes
    if isinstance(centrality, str):
        return _named(graph, choice("centrality", centrality, NAMES))
    if isinstance(centrality, list | tuple | np.ndarray):  # as igraph returns them
        centrality = dict(enumerate(centrality)) if isinstance(nodes.labels, range) else centrality
    if not (isinstance(centrality, Mapping) or is_a(centrality, "pandas", "Series")):
        raise wrong_type("centrality", centrality, f"one of {NAMES} or a dict {{node: value}}")
    rows = nodes.rows(centrality.keys(), "centrality")
    result = np.full(len(nodes), np.nan)
    result[rows] = read_weights(
        [value for _, value in centrality.items()],
        lambda k: f"The centrality of node {nodes.show(rows[k])}",
        blank=np.nan,
    )
    if np.isnan(result).any():
        node = nodes.show(int(np.isnan(result).argmax()))
        raise FuzzyInputError(f"centrality misses node {node}. Give every node a value.")
    return result


def _named(graph: Graph, name: str) -> Floats:
    """Scale as NetworkX does. Paths are counted in steps, on the undirected graph."""
    links, n = graph.links, len(graph.nodes)
    if name == "degree":
        return graph.degree
    if not links.nnz:
        return np.zeros(n)
    if name == "eigenvector":
        return _eigenvector(relative_weights(links))
    import igraph  # slow to import, and needed only here

    upper = sp.csr_array(sp.triu(links))
    g = igraph.Graph(n, list(zip(entry_rows(upper).tolist(), upper.indices.tolist(), strict=True)))
    if name == "betweenness":
        return np.array(g.betweenness()) * 2 / max((n - 1) * (n - 2), 1)
    component = np.array(g.connected_components().membership)
    return np.nan_to_num(g.closeness()) * (np.bincount(component)[component] - 1) / (n - 1)


def _eigenvector(links: Sparse) -> Floats:
    """Return the leading eigenvector; igraph's solver would draw on global random state."""
    from scipy.sparse.linalg import eigsh

    n = links.shape[0]
    if n <= 200:
        values, vectors = np.linalg.eigh(links.toarray())
        leading = vectors[:, values > values[-1] * (1 - 1e-10)]
        vector = leading @ leading.sum(axis=0)  # components that tie share alike
    else:
        vector = eigsh(links, k=1, which="LA", v0=np.ones(n), tol=1e-10)[1][:, 0]
    return np.abs(vector) / np.linalg.norm(vector)
