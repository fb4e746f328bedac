"""The NetworkX backend ``fuzzy``. NetworkX looks up each algorithm here by name."""

from collections.abc import Collection, Iterator, ValuesView
from typing import Any

import networkx as nx

from .. import communities as _communities
from .. import measures as _measures
from ..inputs.errors import FuzzyInputError
from ..inputs.forms import is_node_sets
from ..inputs.nodes import Nodes


def _undispatched(function: Any) -> Any:
    return function.orig_func


# Each also under the name that `dispatchable` falls back to.
fuzzy_communities = nx_fuzzy_fuzzy_communities = _undispatched(_communities.fuzzy_communities)
bridgeness = nx_fuzzy_bridgeness = _undispatched(_measures.bridgeness)
fuzzy_modularity = nx_fuzzy_fuzzy_modularity = _undispatched(_measures.fuzzy_modularity)


def modularity(G: Any, communities: Any, weight: Any = "weight", resolution: float = 1) -> float:
    """Serve ``nx.community.modularity``, for which node sets must form a partition."""
    communities = _listed(communities)
    if _are_sets(G, communities) and not nx.community.is_partition(G, communities):
        raise nx.community.quality.NotAPartition(G, communities)
    return _score("modularity", G, communities, weight, resolution)


def overlapping_modularity(
    G: Any, communities: Any, *, weight: Any = "weight", resolution: float = 1
) -> float:
    """Serve ``nx.community.overlapping_modularity``."""
    return _score("overlapping_modularity", G, _listed(communities), weight, resolution)


def _score(name: str, G: Any, communities: Any, weight: Any, resolution: float) -> float:
    try:
        return float(fuzzy_modularity(G, communities, weight=weight, resolution=resolution))
    except FuzzyInputError:
        if not _are_sets(G, communities):
            raise
    # A call that NetworkX itself takes keeps its answer (negative weights, say) or its error.
    original = nx.utils.backends._registered_algorithms[name].orig_func
    return float(original(G, communities, weight=weight, resolution=resolution))


def _listed(communities: Any) -> Any:
    return list(communities) if isinstance(communities, Iterator | ValuesView) else communities


def _are_sets(G: Any, communities: Any) -> bool:
    """Tell whether this is the kind of call that NetworkX's own function takes."""
    return (
        isinstance(G, nx.Graph)
        and isinstance(communities, list | tuple | set | frozenset)
        and is_node_sets(communities, Nodes(list(G)))
    )


def convert_from_nx(G: nx.Graph, *_: Any, **__: Any) -> nx.Graph:
    """Return the live graph: a converted copy would go stale when a weight is edited."""
    return G


def convert_to_nx(result: Any, **_: Any) -> Any:
    """Return `result`, which already is what NetworkX expects."""
    return result


def can_run(name: str, args: Collection[Any], kwargs: dict[str, Any]) -> bool:
    """Accept every call, and forget the graph's cached "conversion".

    That is the graph itself, so NetworkX's warning that it may be stale would be false.
    """
    for value in (*args, *kwargs.values()):
        cache = getattr(value, "__networkx_cache__", None) or {}
        cache.get("backends", {}).pop("fuzzy", None)
    return True
