"""Add the calls to ``nx.community`` and ``igraph.Graph``."""

from typing import Any

import igraph
import networkx as nx

from ..bridges import find_bridges
from ..communities import fuzzy_communities
from ..inputs.graphs.reader import igraph_weights
from ..measures import bridgeness, fuzzy_modularity
from .igraph_cover import community_fuzzy

__all__ = ["register"]


def register() -> None:
    """Add the calls to ``nx.community`` and ``igraph.Graph``.

    ``nx.community`` gains :func:`fuzzy_communities`, :func:`find_bridges`, :func:`bridgeness` and
    :func:`fuzzy_modularity`. ``igraph.Graph`` gains the methods ``community_fuzzy``,
    ``find_bridges``, ``bridgeness`` and ``fuzzy_modularity``, which keep igraph's habits:
    ``weights=None`` is unweighted, and bridgeness is a list in vertex order. A name that either
    library already has is left alone, so calling this twice is harmless.

    Examples
    --------
    >>> import igraph as ig, networkx as nx, nx_fuzzy as nf
    >>> nf.register()
    >>> nx.community.bridgeness(nx.path_graph(3), [{0, 1}, {1, 2}])
    {0: 0.0, 1: 1.0, 2: 0.0}
    >>> ig.Graph([(0, 1), (1, 2)]).bridgeness([{0, 1}, {1, 2}])
    [0.0, 1.0, 0.0]
    """
    additions: list[tuple[Any, str, Any]] = [
        (nx.community, "fuzzy_communities", fuzzy_communities),
        (nx.community, "find_bridges", find_bridges),
        (nx.community, "bridgeness", bridgeness),
        (nx.community, "fuzzy_modularity", fuzzy_modularity),
        (igraph.Graph, "community_fuzzy", community_fuzzy),
        (igraph.Graph, "find_bridges", _find_bridges),
        (igraph.Graph, "bridgeness", _bridgeness),
        (igraph.Graph, "fuzzy_modularity", _fuzzy_modularity),
    ]
    for owner, name, function in additions:
        if not hasattr(owner, name):
            setattr(owner, name, function)


def _find_bridges(
    graph: igraph.Graph, memberships: Any = None, weights: Any = None, **options: Any
) -> dict[int, dict[str, Any]]:
    """Return ``{vertex: row}`` for the bridges. See ``nx_fuzzy.find_bridges``."""
    checked = igraph_weights(graph, weights, options)
    # By its name, the attribute is found in a resample too.
    return find_bridges(
        graph, memberships, weight=weights if isinstance(weights, str) else checked, **options
    )


def _bridgeness(
    graph: igraph.Graph, memberships: Any = None, weights: Any = None, **options: Any
) -> list[float]:
    """Return each vertex's bridgeness, in vertex order. See ``nx_fuzzy.bridgeness``."""
    weights = igraph_weights(graph, weights, options)
    return list(bridgeness(graph, memberships, weight=weights, **options).values())


def _fuzzy_modularity(
    graph: igraph.Graph, memberships: Any, weights: Any = None, resolution: float = 1
) -> float:
    """Return the modularity of a fuzzy partition. See ``nx_fuzzy.fuzzy_modularity``."""
    weights = igraph_weights(graph, weights, ())
    return fuzzy_modularity(graph, memberships, weight=weights, resolution=resolution)
