"""Describe each community."""

from collections import defaultdict
from typing import Any

import numpy as np

from .core.measures.overlaps import conductance, leaders
from .core.measures.quality import shared_membership
from .core.rows import column_sums, entry_rows, off_diagonal
from .inputs.checks import integer
from .inputs.graphs.reader import read_graph
from .inputs.memberships.reader import read_memberships
from .results.labels import label_shares
from .results.roles import central_members, find_roles
from .results.views import records

__all__ = ["describe_communities"]


def describe_communities(
    G: Any, memberships: Any, *, by: Any = None, top: int = 5, weight: Any = "weight"
) -> dict[Any, dict[str, Any]]:
    """Tell how large and how tight each community is, who leads it, and who bridges it to what.

    =================  ==================================================================
    ``size``           the number of its members: the nodes whose dominant community it is
    ``fuzzy_size``     the sum of all nodes' memberships in it
    ``conductance``    of its members, as ``nx.conductance``; 0 if no tie leaves it
    ``central``        its members with the highest :func:`community_centrality`
    ``shares_with``    ``{community: shared}``, the most shared first. A node adds the
                       lesser of its two memberships, so crisp communities share nothing
    ``bridges``        ``{community: nodes}`` for the same communities: the nodes that
                       :func:`find_bridges` puts between the two, in its order
    ``labels``         with `by`: ``{label: share of its members}``, the commonest first
    =================  ==================================================================

    Directions are added up, and negative ties are left out.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    memberships : memberships
        A result, a dict by node, node sets or a matrix, as in :func:`bridgeness`.
    by : labels, optional
        A label for each node, such as its department, in any form that :func:`fuzzify` takes for
        groups. A node may have none.
    top : int, default 5
        The most nodes, communities or labels in each list.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.

    Returns
    -------
    dict
        ``{community: {field: value}}``. For a table, pass it to
        ``pandas.DataFrame.from_dict(..., orient="index")``.

    Raises
    ------
    FuzzyInputError
        If `memberships` miss a node, name a stranger, or do not sum to 1.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> summary = nf.describe_communities(nx.barbell_graph(3, 1), [{0, 1, 2, 3}, {3, 4, 5, 6}])
    >>> summary[1]["central"], summary[1]["shares_with"], summary[1]["bridges"]
    ([4, 5, 6], {0: 0.5}, {0: [3]})
    >>> G = nx.karate_club_graph()
    >>> nf.describe_communities(G, nf.fit(G, seed=1), by="club")[1]["labels"]
    {'Mr. Hi': 1.0}
    """
    graph, top = read_graph(G, weight), integer("top", top, 0)
    found = read_memberships(memberships, graph)
    memberships, keys, nodes = found.matrix, found.keys, graph.nodes.labels
    roles, count, strength = find_roles(graph, found), len(keys), graph.strength
    labels = roles.community
    central = central_members(labels, roles.bridgeness, strength, count, top)

    bridges = defaultdict(list)
    for row in roles.ranking().tolist():
        bridges[frozenset([labels[row], roles.other[row]])].append(nodes[row])
    shared = off_diagonal(shared_membership(memberships, memberships))
    others, totals = shared.indices.tolist(), shared.data.tolist()
    partners = leaders(entry_rows(shared), shared.data, count, top)
    columns = {
        "size": np.bincount(labels, minlength=count).tolist(),
        "fuzzy_size": column_sums(memberships).tolist(),
        "conductance": conductance(roles.by_community, strength, labels).tolist(),
        "central": [[nodes[row] for row in rows] for rows in central],
        "shares_with": [{keys[others[p]]: totals[p] for p in positions} for positions in partners],
        "bridges": [
            {keys[others[p]]: bridges[frozenset([k, others[p]])][:top] for p in positions}
            for k, positions in enumerate(partners)
        ],
    }
    if by is not None:
        columns["labels"] = label_shares(graph, by, labels, count, top)
    return dict(zip(keys, records(columns), strict=True))
