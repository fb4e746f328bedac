"""Memberships for groups that the caller already has."""

import itertools
from typing import Any

from ._fitting import fitted_memberships
from ._tasks import checked_groups, make_task
from .inputs.checks import flag
from .inputs.graphs.reader import read_graph
from .results.views import row_dicts

__all__ = ["fuzzify"]


def fuzzify(
    G: Any,
    groups: Any,
    *,
    keep_groups: bool = True,
    weight: Any = "weight",
    smoothing: float | str = "auto",
    prune: float = 0.05,
    neighbors: int | str | None = "auto",
    seed: Any = None,
) -> dict[Any, dict[Any, float]]:
    """Return each node's degree of membership in groups that are already known.

    Use it to ask who bridges departments, parties or the scales of a questionnaire. The groups take
    the place of the partition that :func:`fit` would search for, and the memberships follow as they
    do there: a node's ties to a group count as far as they pass an average outsider's. A node that
    has four fifths of its weight in one other group is misfiled. :func:`node_roles` calls it an
    outlier, and :func:`find_bridges` never lists it.

    Parameters
    ----------
    G : graph
        A NetworkX or igraph graph, or an adjacency matrix.
    groups : memberships
        One label per node: a node attribute's name, a dict, a Series, a table of one column, a list
        in node order, or ``{label: nodes}``. An id such as 7 matches the node "7", and rows for
        nodes that the graph lacks are left out. A node that is left out, or whose label is None,
        NaN, NaT or empty text, is placed by a walk from the labelled ones. Each connected part
        without any label becomes a new group, whose key is the next whole number that is no label.
    keep_groups : bool, default True
        Keep each node's given group as its largest membership, so that no group moves, merges or
        vanishes. A node whose ties lead elsewhere then has its own group just ahead, and a high
        bridgeness. With False the memberships follow the ties alone, and a node's given group need
        not lead, or be there at all.
    weight : str, sequence or None, default "weight"
        The edge attribute that holds the weights.
    smoothing, prune, neighbors : optional
        As in :func:`fit`.
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        Makes the placing of the nodes left out repeatable. Nothing else is random.

    Returns
    -------
    dict
        ``{node: {label: membership}}`` in node order, for any call that takes memberships.

    Raises
    ------
    FuzzyInputError
        If a node is in several groups, none is in any, or no row matches a node.

    Warns
    -----
    UserWarning
        If rows were left out, or -1 seems to mark noise; if the groups hold no more weight than
        chance would put in them; or if many ties inside them are negative.

    Examples
    --------
    >>> import networkx as nx, nx_fuzzy as nf
    >>> G = nx.karate_club_graph()
    >>> memberships = nf.fuzzify(G, "club")
    >>> {club: round(degree, 1) for club, degree in memberships[8].items()}
    {'Mr. Hi': 0.5, 'Officer': 0.5}
    >>> scores = nf.bridgeness(G, memberships)
    >>> max(scores, key=scores.get)
    8

    Member 8 joined Mr. Hi's club, but has stronger ties to the other:

    >>> free = nf.fuzzify(G, "club", keep_groups=False)
    >>> [v for v, club in G.nodes(data="club") if max(free[v], key=free[v].get) != club]
    [8]
    """
    graph, keep_groups = read_graph(G, weight), flag("keep_groups", keep_groups)
    given = checked_groups(graph, groups)
    task = make_task(graph, smoothing=smoothing, prune=prune, neighbors=neighbors, seed=seed)
    memberships = fitted_memberships(task.around(given.matrix, keeps_labels=keep_groups))
    labels = given.keys

    taken = set(labels)
    first = 1 + max((key for key in taken if isinstance(key, int)), default=-1)
    unused = (key for key in itertools.count(first) if key not in taken)
    keys = [*labels, *itertools.islice(unused, memberships.shape[1] - len(taken))]
    return graph.nodes.keyed(row_dicts(memberships, keys))
