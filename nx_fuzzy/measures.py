"""Measures of nodes and of whole partitions."""

from typing import Any

from ._fitting import given_or_fitted
from .core.measures import quality
from .core.measures.roles import ROLES
from .inputs.checks import number
from .inputs.graphs.reader import read_graph
from .inputs.memberships.reader import read_memberships
from .results.centrality import centralities
from .results.metadata import graph_modularity
from .results.roles import find_roles, node_bridgeness
from .runtime.compat import dispatchable

__all__ = [
    "bridgeness",
    "community_centrality",
    "effective_communities",
    "fuzzy_modularity",
    "node_roles",
]


@dispatchable
def bridgeness(
    G: Any,
    memberships: Any = None,
    *,
    centrality: Any = None,
    weight: Any = "weight",
    **options: Any,
) -> dict[Any, float]:
    r"""Return how evenly each node is shared among the communities.

    .. math:: b_i = 1 - \sqrt{\frac{c}{c - 1} \sum_k \left(u_{ik} - \frac{1}{c}\right)^2}

    It is 0 for a node in one community, and 1 for equal memberships in all :math:`c`
    communities that are not empty. With a single community it is 0. A component that
    lies wholly in one community, such as an isolated node, has 0 and adds nothing to :math:`c`.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships, optional
        Each node's memberships, in one of these forms:

        - ``{node: {community: membership}}``, as :func:`fuzzy_communities` returns it, or
          ``{node: [membership, ...]}``. A node's memberships must sum to 1.
        - A :class:`FuzzyPartition`, or an igraph clustering or cover.
        - A list of node sets, where a node in several is split evenly. A node in none is an outlier
          by itself, and adds nothing to the count of communities.
        - A label for each node: a dict, a Series, or a list in node order.
        - An array, sparse matrix or DataFrame with a row per node and a column per community.
        - The name of a node attribute that holds labels or memberships.

        By default they are fitted first.
    centrality : {"degree", "betweenness", "closeness", "eigenvector"} or dict, optional
        Multiply by this centrality, which sets real bridges above nodes that belong
        nowhere. Degree is ``G.degree(weight=weight)``. The others are of the undirected
        graph, scaled as in NetworkX. Paths are counted in steps, since weights are strengths.
        Negative ties are left out of all four.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
    **options
        Options of :func:`fit`, such as `n_communities` or `seed`, if no memberships are given.

    Returns
    -------
    dict
        ``{node: bridgeness}``.

    Raises
    ------
    FuzzyInputError
        If `memberships` miss a node, name a stranger, or do not sum to 1.

    Warns
    -----
    UserWarning
        If `memberships` are plain labels or disjoint sets, for which every value is 0.

    See Also
    --------
    find_bridges : The bridges as a ranked table, with what each bridges.
    node_roles : Tells bridges from outliers.
    fuzzify : Turns plain labels into memberships.

    Notes
    -----
    Bridgeness depends on the number of communities: among many, a node that is split evenly
    between two has about 0.3. So compare it only within one result. It does not ask whether a node
    has many edges, which `centrality` does, nor whether chance explains them, which
    :func:`find_bridges` does.

    References
    ----------
    T. Nepusz, A. Petróczi, L. Négyessy and F. Bazsó, Phys. Rev. E 77, 016107 (2008).

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> values = nf.bridgeness(nx.barbell_graph(4, 1), seed=1)
    >>> round(values[4], 2), round(values[0], 2)
    (1.0, 0.0)
    """
    graph = read_graph(G, weight)
    factor = 1.0 if centrality is None else centralities(graph, centrality)
    found = given_or_fitted(graph, memberships, options, weighted=centrality is not None)
    return graph.nodes.keyed((node_bridgeness(graph, found) * factor).tolist())


@dispatchable
def fuzzy_modularity(
    G: Any, memberships: Any, *, weight: Any = "weight", resolution: float = 1
) -> float:
    r"""Return the modularity of a fuzzy partition.

    .. math:: Q_f = \frac{1}{2m} \sum_{ij} \left(A_{ij} - \gamma \frac{k_i k_j}{2m}\right)
              u_i \cdot u_j

    The sum is over all pairs, the diagonal too. A directed graph uses out- and
    in-degrees. On a crisp partition this is ``nx.community.modularity``, on a cover
    ``nx.community.overlapping_modularity``, and without edges 0.

    With negative weights, each sign is compared with its own null model, and :math:`2m` is
    the sum of the absolute weights (Gómez, Jensen and Arenas 2009): a negative tie lowers
    the score inside a community, and raises it between two.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        Each node's memberships, in one of these forms:

        - ``{node: {community: membership}}``, as :func:`fuzzy_communities` returns it, or
          ``{node: [membership, ...]}``. A node's memberships must sum to 1.
        - A :class:`FuzzyPartition`, or an igraph clustering or cover.
        - A list of node sets, where a node in several is split evenly. A node in none is an outlier
          by itself, and adds nothing to the count of communities.
        - A label for each node: a dict, a Series, or a list in node order.
        - An array, sparse matrix or DataFrame with a row per node and a column per community.
        - The name of a node attribute that holds labels or memberships.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
    resolution : float, default 1
        :math:`\gamma`; higher values favour smaller communities.

    Returns
    -------
    float

    Raises
    ------
    FuzzyInputError
        If `memberships` miss a node, name a stranger, or do not sum to 1.

    See Also
    --------
    fuzzy_communities : Finds memberships.
    dominant_communities : The crisp partition, to compare with a crisp method's modularity.

    Notes
    -----
    A shared node counts only in part for each of its communities. So true memberships usually
    score lower than their own dominant partition, and the highest value is at a crisp one. Use
    the score to compare fuzzy results of one graph, not to decide how fuzzy they should be.

    References
    ----------
    T. Nepusz, A. Petróczi, L. Négyessy and F. Bazsó, Phys. Rev. E 77, 016107 (2008).

    S. Gómez, P. Jensen and A. Arenas, Phys. Rev. E 80, 016114 (2009).

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.barbell_graph(3, 1)
    >>> round(nf.fuzzy_modularity(G, [{0, 1, 2, 3}, {3, 4, 5, 6}]), 3)
    0.375
    """
    graph = read_graph(G, weight)
    memberships = read_memberships(memberships, graph).matrix
    return graph_modularity(graph, memberships, number("resolution", resolution, 0))


def effective_communities(memberships: Any) -> dict[Any, float]:
    """Return in how many communities each node effectively is.

    This is the exponential of the entropy of its memberships: k for equal memberships in k
    communities. Unlike bridgeness, it does not depend on how many there are in all.

    Parameters
    ----------
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`, but not an
        attribute's name.

    Returns
    -------
    dict
        ``{node: number}``.

    Examples
    --------
    >>> import nx_fuzzy as nf
    >>> nf.effective_communities({"a": {0: 1.0}, "b": {0: 0.5, 1: 0.5}})
    {'a': 1.0, 'b': 2.0}
    """
    found = read_memberships(memberships)
    return found.nodes.keyed(quality.effective_count(found.matrix).tolist())


def community_centrality(
    G: Any, memberships: Any, *, centrality: Any = "degree", weight: Any = "weight"
) -> dict[Any, float]:
    """Return how central each node is to its own community: ``(1 - bridgeness) * centrality``.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`.
    centrality : str or dict, default "degree"
        As in :func:`bridgeness`.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.

    Returns
    -------
    dict
        ``{node: value}``.

    Raises
    ------
    FuzzyInputError
        If `memberships` miss a node, name a stranger, or do not sum to 1.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> nf.community_centrality(nx.path_graph(5), [{0, 1, 2}, {2, 3, 4}])
    {0: 1.0, 1: 2.0, 2: 0.0, 3: 2.0, 4: 1.0}
    """
    graph = read_graph(G, weight)
    values = 1 - node_bridgeness(graph, read_memberships(memberships, graph))
    return graph.nodes.keyed((values * centralities(graph, centrality)).tolist())


def node_roles(
    G: Any, memberships: Any, *, z: float = 1.0, centrality: Any = None, weight: Any = "weight"
) -> dict[Any, str]:
    """Call each node a "bridge", an "outlier" or "regular".

    A node stands out if its bridgeness, as in the paper, or its corrected bridgeness is at least
    `z` standard deviations above the mean. It is then a bridge if it is shared in earnest, and an
    outlier if its ties are weak. Some nodes stand out even by chance, which :func:`find_bridges`
    can test.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`.
    z : float, default 1.0
        The threshold, in standard deviations.
    centrality : str or dict, optional
        As in :func:`bridgeness`. If given, ties are weak where this centrality is below the median.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.

    Returns
    -------
    dict
        ``{node: role}``.

    Raises
    ------
    FuzzyInputError
        If `memberships` miss a node, name a stranger, or do not sum to 1.

    Notes
    -----
    Ties are weak if the node has at most half the median strength, and carries little across: to
    one of its two communities, at most half of what the average node has outside its own. In a
    similarity matrix they are weak if the node is under 0.4 times as close to its community as
    is usual.

    A node that stands out is regular after all unless it is shared in earnest: it has a fifth of
    its membership outside its community, or a corrected bridgeness three standard deviations above
    the mean. A node with four fifths of its weight in one other community is misfiled, and an
    outlier, as is one that has no friend. A component that lies wholly in one community bridges
    nothing, and enters no mean.

    References
    ----------
    T. Nepusz, A. Petróczi, L. Négyessy and F. Bazsó, Phys. Rev. E 77, 016107 (2008).

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.barbell_graph(10, 1)
    >>> roles = nf.node_roles(G, nf.fuzzy_communities(G, seed=1))
    >>> [node for node, role in roles.items() if role == "bridge"]
    [10]
    """
    graph = read_graph(G, weight)
    memberships = read_memberships(memberships, graph)
    central = None if centrality is None else centralities(graph, centrality)
    found = find_roles(graph, memberships, number("z", z), central).roles
    return graph.nodes.keyed(map(ROLES.__getitem__, found.tolist()))
