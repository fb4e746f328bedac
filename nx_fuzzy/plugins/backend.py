"""The NetworkX backend ``fuzzy``. NetworkX looks up each algorithm here by name."""

from collections.abc import Collection, Iterator, Sequence
from functools import partial
from typing import Any

import networkx as nx

from .. import communities as _communities
from .. import measures as _measures
from ..core.measures.quality import layer_modularity
from ..core.weights import relative_weights
from ..inputs.checks import number
from ..inputs.graphs.reader import read_graph
from ..inputs.memberships.forms import node_sets
from ..inputs.memberships.reader import read_memberships
from ..inputs.nodes.matching import Nodes
from ..runtime.compat import networkx_original
from . import crisp_calls

# Each also under the name that `dispatchable` falls back to.
fuzzy_communities = nx_fuzzy_fuzzy_communities = networkx_original(_communities.fuzzy_communities)
bridgeness = nx_fuzzy_bridgeness = networkx_original(_measures.bridgeness)
fuzzy_modularity = nx_fuzzy_fuzzy_modularity = networkx_original(_measures.fuzzy_modularity)
louvain_communities = partial(crisp_calls.communities, "louvain_communities")
leiden_communities = partial(crisp_calls.communities, "leiden_communities")


def modularity(G: Any, communities: Any, weight: Any = "weight", resolution: float = 1) -> float:
    """Serve ``nx.community.modularity``, for which node sets must form a partition."""
    return _score("modularity", G, communities, weight, resolution)


def overlapping_modularity(
    G: Any, communities: Any, *, weight: Any = "weight", resolution: float = 1
) -> float:
    """Serve ``nx.community.overlapping_modularity``."""
    return _score("overlapping_modularity", G, communities, weight, resolution)


def _score(name: str, G: Any, communities: Any, weight: Any, resolution: float) -> float:
    if isinstance(communities, Iterator):
        communities = list(communities)
    if isinstance(G, nx.Graph) and _suits_networkx(name, G, communities):
        original = networkx_original(getattr(nx.community, name))
        return float(original(G, communities, weight=weight, resolution=resolution))
    graph = read_graph(G, weight)
    memberships = read_memberships(communities, graph).matrix
    # One null model for both signs, as in NetworkX.
    weight_matrix, resolution = (
        relative_weights(graph.weight_matrix),
        number("resolution", resolution, 0),
    )
    return (
        layer_modularity(weight_matrix, memberships, resolution)
        if weight_matrix.data.sum()
        else 0.0
    )


def _suits_networkx(name: str, G: nx.Graph, communities: Any) -> bool:
    """Tell whether NetworkX's own function has an answer, or an error, for these communities."""
    if isinstance(communities, Iterator):  # a look would use it up
        return True
    if node_sets(communities, Nodes(list(G))) is not None:
        return True
    # NetworkX also takes whatever iterates as node sets: strings, rows of dicts, a dict's keys.
    accepts = nx.community.is_partition if name == "modularity" else nx.community.is_cover
    try:
        return isinstance(communities, Collection) and networkx_original(accepts)(G, communities)
    except (TypeError, ValueError):
        return False


def should_run(name: str, args: Sequence[Any], kwargs: dict[str, Any]) -> bool | str:
    """Decline the scores that NetworkX can give itself, so that priority changes none of them."""
    if name not in ("modularity", "overlapping_modularity"):
        return True
    given = dict(zip(("G", "communities"), args, strict=False)) | kwargs
    G = given.get("G")
    if isinstance(G, nx.Graph) and _suits_networkx(name, G, given.get("communities")):
        return "NetworkX takes these communities itself"
    return True


def convert_from_nx(G: nx.Graph, *_: Any, **__: Any) -> nx.Graph:
    """Return the live graph: a converted copy would go stale when a weight is edited."""
    return G


def convert_to_nx(result: Any, **_: Any) -> Any:
    """Return `result`, which already is what NetworkX expects."""
    return result


class _NoCache(dict[Any, Any]):
    """Takes the place of the backend's cache in a graph, and keeps nothing.

    NetworkX would store the graph there as its own "conversion", and later warn that this
    may be stale. Clearing it after each call would leave a gap for another thread.
    """

    def __setitem__(self, key: Any, value: Any) -> None:
        """Forget it."""

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, ()  # so that a pickled graph does not need this package


def can_run(name: str, args: Sequence[Any], kwargs: dict[str, Any]) -> bool | str:
    """Accept a call or say why not, and keep the graph out of its own cache."""
    for value in (*args, *kwargs.values()):
        if isinstance(value, nx.Graph) and getattr(value, "__networkx_cache__", None) is not None:
            value.__networkx_cache__.setdefault("backends", {})["fuzzy"] = _NoCache()
    return (name in crisp_calls.NAMES and crisp_calls.why_not(name, args, kwargs)) or True


def on_start_tests(items: Sequence[Any]) -> None:
    """Mark those of NetworkX's own tests that no other search can be expected to pass."""
    import pytest

    for item in items:
        # A doctest has only a dotted name.
        name = getattr(item, "originalname", None) or item.name.rpartition(".")[2]
        if name in crisp_calls.SEEDED_TESTS.get(item.path.name, ()):
            item.add_marker(pytest.mark.xfail(reason="It pins NetworkX's own seeded partition."))
