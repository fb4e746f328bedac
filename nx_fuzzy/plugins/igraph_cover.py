"""Fuzzy communities in igraph's own style."""

from typing import Any

import igraph

from ..communities import fit
from ..core.arrays import Floats
from ..core.memberships.matrices import cut, dominant
from ..inputs.checks import number, stored_version
from ..inputs.graphs.reader import igraph_weights, read_graph
from ..inputs.memberships.reader import Memberships, check_fit_of
from ..partition import FuzzyPartition
from ..results.roles import node_bridgeness
from ..results.views import column_lists
from ..runtime.once import once

__all__ = ["FuzzyVertexCover", "community_fuzzy"]


class FuzzyVertexCover(igraph.VertexCover):  # type: ignore[misc]
    """An ``igraph.VertexCover`` that keeps the memberships it was cut from.

    It prints, iterates, gives subgraphs and plots as igraph's own covers do. Cluster k
    is community ``partition.communities[k]``. Passed as memberships, it stands for the
    memberships, not the clusters.

    Parameters
    ----------
    graph : igraph.Graph
        The graph that was fitted.
    partition : FuzzyPartition
        Its fit.
    threshold : float, default 0.3
        As in :func:`to_cover`.

    Examples
    --------
    >>> import igraph as ig, nx_fuzzy as nf
    >>> g = ig.Graph.Formula("a-b-c-a, c-d-e-c")
    >>> print(nf.FuzzyVertexCover(g, nf.fit(g, fixed={"a": 0, "e": 1}, seed=1)))
    Cover with 2 clusters
    [0] a, b, c
    [1] c, d, e
    """

    def __init__(
        self, graph: igraph.Graph, partition: FuzzyPartition, threshold: float = 0.3
    ) -> None:
        check_fit_of(graph, partition)
        kept = cut(partition.matrix, number("threshold", threshold, 0, 1))
        super().__init__(graph, column_lists(kept, range(graph.vcount())))
        self._partition = partition
        self._weights: list[float] | None = None
        self._resolution = 1.0

    @property
    def partition(self) -> FuzzyPartition:
        """The memberships and the details of the fit."""
        return self._partition

    @property
    def bridgeness(self) -> list[float]:
        """Each vertex's bridgeness, in vertex order."""
        return list(self._bridgeness.tolist())

    @once
    def _bridgeness(self) -> Floats:
        graph = read_graph(self.graph, self._weights)
        return node_bridgeness(graph, Memberships.of(graph, self._partition.matrix))

    @property
    def modularity(self) -> float:
        """The fuzzy modularity, with the weights of the fit."""
        return self._partition.modularity

    def as_clustering(self) -> igraph.VertexClustering:
        """Return each vertex's dominant community, as an ``igraph.VertexClustering``.

        Its ``modularity`` uses the weights and the `resolution` that :func:`community_fuzzy` was
        given.

        Examples
        --------
        >>> import igraph as ig, nx_fuzzy as nf
        >>> g = ig.Graph.Formula("a-b-c-a, c-d, d-e-f-d")
        >>> nf.community_fuzzy(g, fixed={"a": 0, "f": 1}, seed=1).as_clustering().membership
        [0, 0, 0, 1, 1, 1]
        """
        labels = dominant(self._partition.matrix).tolist()
        params = {"weights": self._weights, "resolution": self._resolution}
        return igraph.VertexClustering(self.graph, labels, modularity_params=params)

    def giant(self) -> igraph.Graph:
        """Return the subgraph of the largest dominant community, as ``as_clustering()`` does.

        Examples
        --------
        >>> import igraph as ig, nx_fuzzy as nf
        >>> g = ig.Graph.Formula("a:b:c:d - a:b:c:d, d-e, e-f-g-e")
        >>> nf.community_fuzzy(g, seed=1).giant().vs["name"]
        ['a', 'b', 'c', 'd']
        """
        return self.as_clustering().giant()

    def cluster_graph(
        self, combine_vertices: Any = None, combine_edges: Any = None
    ) -> igraph.Graph:
        """Return the graph with a vertex for each dominant community.

        Parameters
        ----------
        combine_vertices, combine_edges : optional
            As in ``igraph.VertexClustering.cluster_graph``.

        Examples
        --------
        >>> import igraph as ig, nx_fuzzy as nf
        >>> g = ig.Graph.Formula("a-b-c-a, c-d, d-e-f-d")
        >>> nf.community_fuzzy(g, seed=1).cluster_graph().get_edgelist()
        [(0, 1)]
        """
        return self.as_clustering().cluster_graph(combine_vertices, combine_edges)

    def __repr__(self) -> str:
        return repr(self._partition).replace("FuzzyPartition", "FuzzyVertexCover", 1)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "version": 1,
            "graph": self.graph,
            "partition": self._partition.__getstate__(),
            "clusters": [list(cluster) for cluster in self],
            "weights": self._weights,
            "resolution": self._resolution,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored_version(state, "FuzzyVertexCover", 1)
        super().__init__(state["graph"], state["clusters"])
        self._partition, self._weights = FuzzyPartition.__new__(FuzzyPartition), state["weights"]
        self._resolution = state.get("resolution", 1.0)
        self._partition.__setstate__(state["partition"])


def community_fuzzy(
    graph: igraph.Graph,
    n_communities: int | None = None,
    weights: Any = None,
    *,
    threshold: float = 0.3,
    **options: Any,
) -> FuzzyVertexCover:
    """Find fuzzy communities, in the style of igraph's ``community_*`` methods.

    Parameters
    ----------
    graph : igraph.Graph
        The graph.
    n_communities : int, optional
        Exactly that many communities. By default the model chooses.
    weights : str or sequence, optional
        An edge attribute's name, or one weight per edge. By default unweighted, as in igraph.
    threshold : float, default 0.3
        As in :func:`to_cover`.
    **options
        Any other option of :func:`fit`. To repeat a fit, pass `seed` or call ``random.seed``.
        ``igraph.set_random_number_generator`` has no effect, since igraph cannot be asked for it.

    Returns
    -------
    FuzzyVertexCover

    Examples
    --------
    >>> import igraph as ig, nx_fuzzy as nf
    >>> cover = nf.community_fuzzy(ig.Graph.Famous("Zachary"), 2, seed=1)
    >>> len(cover), round(cover.modularity, 1)
    (2, 0.3)
    """
    weights = igraph_weights(graph, weights, options)
    number("threshold", threshold, 0, 1)  # before the work, not after it
    cover = FuzzyVertexCover(graph, fit(graph, n_communities, weight=weights, **options), threshold)
    cover._weights = None if weights is None else weights.tolist()
    cover._resolution = float(options.get("resolution") or 1)
    return cover
