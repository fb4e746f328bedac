"""NetworkX's Louvain and Leiden calls, served by our crisp search."""

import inspect
import math
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from ..core.crisp.crisp_communities import crisp_communities
from ..core.memberships.matrices import one_hot
from ..inputs.checks import entropy, is_a, number
from ..inputs.graphs.reader import read_graph
from ..results.views import column_lists

NAMES = ("louvain_communities", "leiden_communities")
#: NetworkX's defaults. So small a `theta` all but always takes the best merge, as we do.
_THRESHOLD, _THETA = 1e-7, 0.01
#: The types of numbers that are served, and a bound under which no sum of them overflows.
_PLAIN, _LARGEST = (int, float, np.integer, np.floating), 1e200
#: NetworkX's tests that expect the very partition that its own code finds with some seed.
SEEDED_TESTS = {
    "louvain.py": ["louvain_communities"],
    "leiden.py": ["leiden_communities"],
    "test_louvain.py": [
        "test_karate_club_partition",
        "test_multigraph",
        "test_none_weight_param",
        "test_petersen",
        "test_undirected_selfloops",
    ],
    "test_leiden.py": [
        "test_expected_stable_across_code_changes_cpm",
        "test_expected_stable_across_code_changes_qmod",
        "test_undirected_selfloops",
    ],
}


def _arguments(name: str, args: Sequence[Any], kwargs: dict[str, Any]) -> dict[str, Any]:
    """Read a call by the signature of the installed NetworkX, which has changed over versions."""
    kwargs = {key: value for key, value in kwargs.items() if key != "backend"}
    bound = inspect.signature(getattr(nx.community, name)).bind(*args, **kwargs)
    bound.apply_defaults()
    return {"metric": "modularity", "theta": _THETA, "threshold": _THRESHOLD, **bound.arguments}


def why_not(name: str, args: Sequence[Any], kwargs: dict[str, Any]) -> str | None:
    """Return the reason why a call cannot be honoured, if there is one."""
    given = _arguments(name, args, kwargs)
    if given["backend_kwargs"]:
        return f"it has no argument {next(iter(given['backend_kwargs']))!r}"
    if given["metric"] == "modularity" and given["G"].is_directed():
        return "directed modularity is not supported; pass an undirected graph"
    if given["max_level"] is not None and given["max_level"] > 0:
        return "max_level is not supported, since the search has other levels than NetworkX's"
    if given["theta"] != _THETA:
        return "theta is not supported, since the refinement always takes the best merge"
    if not (_is_finite(given["resolution"]) and given["resolution"] >= 0):
        return "resolution must be a finite number from 0 up"
    if not _is_finite(given["threshold"]):
        return "threshold must be a finite number"
    return _why_not_weights(given["G"], given["weight"])


def _is_finite(value: Any) -> bool:
    return bool(issubclass(type(value), _PLAIN) and -_LARGEST < value < _LARGEST)


def _why_not_weights(G: nx.Graph, weight: Any) -> str | None:
    """Return what keeps the search from taking the weights as NetworkX does, if anything."""
    if callable(weight) or isinstance(weight, bool) or not isinstance(weight, Hashable):
        return "weight must be the name of an edge attribute, or None"
    if not _is_weighted(G, weight):
        return None
    values = [value for *_, value in G.edges(data=weight, default=1)]
    if not all(issubclass(kind, _PLAIN) for kind in set(map(type, values))):
        return "a weight is no int or float"
    if not all(map(_is_finite, set(values))):
        return "a weight is not finite, or too large"
    return None if math.fsum(values) > 0 else "the weights do not add up to more than 0"


def _is_weighted(G: nx.Graph, weight: Hashable) -> bool:
    """Tell whether any edge has the attribute, without Python code for each edge."""
    data = chain.from_iterable(row.values() for _, row in G.adjacency())
    data = chain.from_iterable(x.values() for x in data) if G.is_multigraph() else data
    return weight is not None and any(weight in attributes for attributes in filter(None, data))


def communities(name: str, *args: Any, **kwargs: Any) -> list[set[Any]]:
    """Serve the call `name`, which `why_not` has let pass.

    The communities are connected, and in the order of their nodes.
    """
    given = _arguments(name, args, kwargs)
    if given["max_level"] is not None:
        raise ValueError("max_level argument must be a positive integer or None")
    if given["metric"] not in ("cpm", "modularity"):
        raise nx.NetworkXError(
            f"metric={given['metric']!r} is not known. Use 'cpm' or 'modularity'."
        )
    # NetworkX takes an attribute that no edge has as no weights, and does not warn of it.
    weight = given["weight"] if _is_weighted(given["G"], given["weight"]) else None
    graph, seed = read_graph(given["G"], weight), given["seed"]
    # Two directions add up, and so NetworkX charges a pair twice.
    resolution = number("resolution", given["resolution"]) * (1 + graph.directed)
    if is_a(seed, "networkx.utils", "PythonRandomInterface"):
        seed = seed.randint(0, 2**31 - 2)
    labels = crisp_communities(
        graph.adjacency, None if given["metric"] == "cpm" else graph.weight_matrix, resolution,
        number("threshold", given["threshold"]), entropy(seed),
    )  # fmt: skip
    members = column_lists(one_hot(labels, int(labels.max(initial=0)) + 1), graph.nodes.labels)
    return [set(members[label]) for label in dict.fromkeys(labels.tolist())]
