"""Node attributes of NetworkX and igraph graphs."""

from collections.abc import Hashable
from typing import Any

import networkx as nx

from .checks import is_a, wrong_type
from .errors import FuzzyInputError
from .graphs import Graph


def attribute_names(G: Any) -> set[Hashable]:
    """Return the names of the node attributes of `G`, which must be able to have some."""
    if isinstance(G, nx.Graph):
        return {name for _, data in G.nodes(data=True) for name in data}
    if is_a(G, "igraph", "Graph"):
        return set(G.vertex_attributes())
    raise wrong_type("G", G, "a NetworkX or igraph graph to have node attributes")


def read_attribute(graph: Graph, name: str, argument: str) -> dict[Any, Any]:
    """Return ``{node: value}`` for the nodes that have the attribute `name`."""
    G = graph.source
    names = attribute_names(G)
    if name not in names and len(graph.nodes):
        raise FuzzyInputError(
            f"{argument}={name!r} is not a node attribute. Use one of {sorted(names, key=str)}, "
            "or pass the memberships themselves."
        )
    if isinstance(G, nx.Graph):
        values = G.nodes(data=name)
    else:
        values = enumerate(G.vs[name] if name in names else ())
    return {node: value for node, value in values if not _is_blank(value)}


def _is_blank(value: Any) -> bool:
    """File readers fill in a missing attribute with NaN or empty text."""
    return value is None or (isinstance(value, str | float) and (value == "" or value != value))
