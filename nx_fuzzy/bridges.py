"""Who bridges what."""

from typing import Any

from ._fitting import given_or_fitted
from .inputs.checks import integer
from .inputs.graphs import read_graph
from .results.standing import standing
from .results.views import records

__all__ = ["find_bridges"]


def find_bridges(
    G: Any,
    memberships: Any = None,
    *,
    top: int | None = None,
    weight: Any = "weight",
    **options: Any,
) -> dict[Any, dict[str, Any]]:
    """Return the nodes that bridge communities, the strongest first, with what each bridges.

    These are the nodes that :func:`node_roles` calls "bridge". The pictures, the notebook view and
    :func:`describe_communities` name their bridges in this order. Each has a row:

    ====================================  =====================================================
    ``community``, ``other``              the communities of its largest and second membership
    ``membership``, ``other_membership``  those two memberships
    ``ties``, ``other_ties``              the weight of its positive ties to the nodes whose
                                          dominant community each is
    ``bridgeness``                        as :func:`bridgeness`
    ``score``                             the paper's corrected bridgeness, which is bridgeness
                                          times weighted degree. It sets the order
    ====================================  =====================================================

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships, optional
        The result of :func:`fit` or :func:`fuzzify`, or memberships in any accepted form. By
        default they are fitted first.
    top : int, optional
        The most bridges to return.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
    **options
        Options of :func:`fit`, such as `n_communities` or `seed`, if no memberships are given.

    Returns
    -------
    dict
        ``{node: row}``, which ``nx.set_node_attributes`` takes as it is, and so does
        ``pandas.DataFrame.from_dict(..., orient="index")``.

    Raises
    ------
    FuzzyInputError
        If `memberships` miss a node, name a stranger, or do not sum to 1.

    Warns
    -----
    UserWarning
        If `memberships` are plain labels, which no node bridges. Pass them to :func:`fuzzify`.

    See Also
    --------
    bridgeness_stability : Tells how firm each bridge is.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.karate_club_graph()
    >>> for node, row in nf.find_bridges(G, nf.fuzzify(G, "club"), top=2).items():
    ...     print(node, row["community"], row["ties"], row["other"], row["other_ties"])
    8 Mr. Hi 7.0 Officer 10.0
    2 Mr. Hi 26.0 Officer 7.0
    """
    graph, top = read_graph(G, weight), None if top is None else integer("top", top, 0)
    found = given_or_fitted(graph, memberships, options)
    nodes = standing(graph, found.matrix)
    rows = nodes.ranking(graph.strength)[:top]
    columns = {
        "community": [found.keys[k] for k in nodes.community[rows].tolist()],
        "other": [found.keys[k] for k in nodes.other[rows].tolist()],
        "membership": nodes.membership[rows].tolist(),
        "other_membership": nodes.other_membership[rows].tolist(),
        "ties": nodes.ties[rows].tolist(),
        "other_ties": nodes.other_ties[rows].tolist(),
        "bridgeness": nodes.bridgeness[rows].tolist(),
        "score": (nodes.bridgeness[rows] * graph.strength[rows]).tolist(),
    }
    labels = (graph.nodes.labels[row] for row in rows.tolist())
    return dict(zip(labels, records(columns), strict=True))
