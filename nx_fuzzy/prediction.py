"""Link prediction."""

import heapq
from collections.abc import Iterable, Iterator
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np

from .core.arrays import Mask
from .core.measures.links import Scorer, best_pairs
from .inputs.checks import choice, integer
from .inputs.graphs.reader import Graph, read_graph
from .inputs.memberships.reader import read_memberships
from .inputs.nodes.values import read_sides

__all__ = ["predict_links"]

_Scored = Iterator[tuple[Any, Any, float]]


def predict_links(
    G: Any,
    memberships: Any,
    ebunch: Iterable[Any] | None = None,
    *,
    method: str = "similarity",
    top: int | None = None,
    weight: Any = "weight",
) -> Iterator[tuple[Any, Any, float]]:
    r"""Score pairs of nodes by how likely they are to be linked.

    "similarity" is the paper's :math:`u_i \cdot u_j`, the chance that they share a community.
    "combined" predicts better. It spreads each node's ties into a community over the members
    by their node degree, and adds ten times the resource allocation index:

    .. math:: \frac{r_{ij} + r_{ji}}{2} + 10 \sum_{z \in N_i \cap N_j} \frac{1}{k_z}, \qquad
              r_{ij} = \sum_s (AU + U)_{is} \frac{(k_j + 1) u_{js}}{\sum_l (k_l + 1) u_{ls}}.

    There :math:`A` is 1 for each positive tie, in either direction, and :math:`k` counts
    them. An isolated node also spreads one tie over the whole graph.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`.
    ebunch : iterable of pairs, optional
        The pairs to score. By default all that ``nx.non_edges`` would give: each
        unlinked pair once, or on a directed graph each missing arc. If the graph declares two
        sides, by the node attribute ``bipartite`` or igraph's ``type``, only pairs across them.
    method : {"similarity", "combined"}, default "similarity"
        The score.
    top : int, optional
        Give only so many pairs, the best first. Without `ebunch`, bounds on the scores
        spare most pairs from being scored. "similarity" is 1 for many pairs alike.
    weight : str, sequence or None, default "weight"
        The edge attribute whose sign tells "combined" which ties are negative.

    Returns
    -------
    iterator
        Of ``(u, v, score)``, computed as it is read.

    Raises
    ------
    FuzzyInputError
        If `memberships` miss a node, name a stranger, or do not sum to 1.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> list(nf.predict_links(nx.path_graph(4), [{0, 1, 2}, {2, 3}]))
    [(0, 2, 0.5), (0, 3, 0.0), (1, 3, 0.0)]
    >>> G = nx.barbell_graph(5, 0)
    >>> G.remove_edge(0, 1)
    >>> [(u, v) for u, v, _ in nf.predict_links(G, nf.fit(G, seed=1), method="combined", top=1)]
    [(0, 1)]
    """
    choice("method", method, ("similarity", "combined"))
    top = None if top is None else integer("top", top, 0)
    graph = read_graph(G, weight=None)
    memberships = read_memberships(memberships, graph, weighted=False).matrix
    if method == "similarity":
        scorer = Scorer.similarity(memberships)
    else:
        scorer = Scorer.combined(memberships, read_graph(G, weight).adjacency)
    if ebunch is None:
        sides = read_sides(graph)
        return _non_edges(graph, scorer, sides) if top is None else _best(graph, scorer, sides, top)
    scored = _listed(graph.nodes.pairs(ebunch, "ebunch"), scorer)
    return scored if top is None else iter(heapq.nlargest(top, scored, itemgetter(2)))


def _best(graph: Graph, scorer: Scorer, sides: Mask | None, top: int) -> _Scored:
    labels, weight_matrix = graph.nodes.labels, graph.weight_matrix
    if not top or len(labels) < 2:
        return iter(())
    taken = (
        weight_matrix.multiply(weight_matrix.T).sorted_indices()
        if graph.directed
        else weight_matrix
    )
    rows, columns, scores = best_pairs(scorer, taken, top, sides)
    if graph.directed and len(rows):  # a pair stands for its two arcs, or the one that is missing
        rows, columns = np.stack([rows, columns], 1).ravel(), np.stack([columns, rows], 1).ravel()
        missing = np.flatnonzero(weight_matrix[rows, columns] == 0)[:top]
        rows, columns, scores = rows[missing], columns[missing], scores[missing // 2]
    ends = (map(labels.__getitem__, side.tolist()) for side in (rows, columns))
    return zip(*ends, scores.tolist(), strict=True)


def _non_edges(graph: Graph, scorer: Scorer, sides: Mask | None) -> _Scored:
    labels, weight_matrix = graph.nodes.labels, graph.weight_matrix
    for row, u in enumerate(labels):
        wanted = np.ones(len(labels), dtype=bool) if sides is None else sides != sides[row]
        wanted[weight_matrix.indices[weight_matrix.indptr[row] : weight_matrix.indptr[row + 1]]] = (
            False
        )
        wanted[row if graph.directed else 0 : row + 1] = False
        scores = scorer.row(row)
        for other, score in zip(
            np.flatnonzero(wanted).tolist(), scores[wanted].tolist(), strict=True
        ):
            yield u, labels[other], score


def _listed(pairs: Iterator[tuple[Any, Any, int, int]], scorer: Scorer) -> _Scored:
    size = 1  # batches grow, so that a short look reads few pairs and a long one is vectorised
    while batch := list(islice(pairs, size)):
        us, vs, rows, columns = zip(*batch, strict=True)
        scores = scorer.pairs(np.array(rows), np.array(columns))
        yield from zip(us, vs, scores.tolist(), strict=True)
        size = min(4 * size, 2**14)
