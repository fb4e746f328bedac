"""NetworkX's Louvain and Leiden calls, served by our crisp search."""

import inspect
from collections.abc import Sequence
from typing import Any

import networkx as nx

from ..core.memberships import one_hot
from ..inputs.checks import entropy, is_a, number
from ..inputs.graphs.reader import read_graph
from ..results.views import column_lists
from ..runtime.loading import load

NAMES = ("louvain_communities", "leiden_communities")
#: NetworkX's defaults. So small a `theta` all but always takes the best merge, as we do.
_THRESHOLD, _THETA = 1e-7, 0.01
#: NetworkX's tests that expect the very partition that its own code finds with some seed.
SEEDED_TESTS = {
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
    return None


def communities(name: str, *args: Any, **kwargs: Any) -> list[set[Any]]:
    """Serve the call `name`. The communities are connected, and in the order of their nodes."""
    if reason := why_not(name, args, kwargs):
        raise NotImplementedError(f"The fuzzy backend cannot run {name}: {reason}.")
    given = _arguments(name, args, kwargs)
    if given["max_level"] is not None:
        raise ValueError("max_level argument must be a positive integer or None")
    if given["metric"] not in ("cpm", "modularity"):
        raise nx.NetworkXError(
            f"metric={given['metric']!r} is not known. Use 'cpm' or 'modularity'."
        )
    graph, seed = read_graph(given["G"], given["weight"]), given["seed"]
    # Two directions add up, and so NetworkX charges a pair twice.
    resolution = number("resolution", given["resolution"]) * (1 + graph.directed)
    if is_a(seed, "networkx.utils", "PythonRandomInterface"):
        seed = seed.randint(0, 2**31 - 2)
    labels = load("nx_fuzzy.core.modularity.crisp.crisp_communities").crisp_communities(
        graph.adjacency, None if given["metric"] == "cpm" else graph.weight_matrix, resolution,
        number("threshold", given["threshold"]), entropy(seed),
    )  # fmt: skip
    members = column_lists(one_hot(labels, int(labels.max(initial=0)) + 1), graph.nodes.labels)
    return [set(members[label]) for label in dict.fromkeys(labels.tolist())]
