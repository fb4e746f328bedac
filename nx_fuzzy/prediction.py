"""Link prediction."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from .core.arrays import Sparse
from .core.quality import pair_similarity
from .inputs.graphs import Graph, read_graph
from .inputs.memberships import read_memberships

__all__ = ["predict_links"]


def predict_links(
    G: Any, memberships: Any, ebunch: Iterable[Any] | None = None
) -> Iterator[tuple[Any, Any, float]]:
    r"""Score pairs of nodes by :math:`u_i \cdot u_j`, the chance that they share a community.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        Degrees in any accepted form.
    ebunch : iterable of pairs, optional
        The pairs to score. By default all that ``nx.non_edges`` would give: each
        unlinked pair once, or on a directed graph each missing arc.

    Returns
    -------
    iterator
        Of ``(u, v, score)``, computed as it is read.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> list(nf.predict_links(nx.path_graph(4), [{0, 1, 2}, {2, 3}]))
    [(0, 2, 0.5), (0, 3, 0.0), (1, 3, 0.0)]
    """
    graph = read_graph(G, weight=None)
    degrees = read_memberships(memberships, graph).degrees
    if ebunch is None:
        return _non_edges(graph, degrees)
    return _listed(graph.nodes.pairs(ebunch, "ebunch"), degrees)


def _non_edges(graph: Graph, degrees: Sparse) -> Iterator[tuple[Any, Any, float]]:
    labels, arcs = graph.nodes.labels, graph.arcs
    for row, u in enumerate(labels):
        wanted = np.ones(len(labels), dtype=bool)
        wanted[arcs.indices[arcs.indptr[row] : arcs.indptr[row + 1]]] = False
        wanted[row if graph.directed else 0 : row + 1] = False
        scores = degrees @ degrees[[row]].toarray()[0]
        for other, score in zip(
            np.flatnonzero(wanted).tolist(), scores[wanted].tolist(), strict=True
        ):
            yield u, labels[other], score


def _listed(
    pairs: Iterator[tuple[Any, Any, int, int]], degrees: Sparse
) -> Iterator[tuple[Any, Any, float]]:
    size = 1  # batches grow, so that a short look reads few pairs and a long one is vectorised
    while batch := list(islice(pairs, size)):
        us, vs, rows, columns = zip(*batch, strict=True)
        scores = pair_similarity(degrees, np.array(rows), np.array(columns))
        yield from zip(us, vs, scores.tolist(), strict=True)
        size = min(4 * size, 2**14)
