"""The `centrality` argument to a name, or to one value per node."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.arrays import Floats
from .checks import choice, is_a, wrong_type
from .errors import FuzzyInputError
from .graphs import Graph
from .weights import read_weights

NAMES = ("degree", "betweenness", "closeness", "eigenvector")


def read_centrality(graph: Graph, centrality: Any) -> str | Floats:
    """Return the name of a centrality, or the caller's values."""
    nodes = graph.nodes
    if isinstance(centrality, str):
        return choice("centrality", centrality, NAMES)
    if isinstance(centrality, list | tuple | np.ndarray):  # as igraph returns them
        centrality = dict(enumerate(centrality)) if isinstance(nodes.labels, range) else centrality
    if not (isinstance(centrality, Mapping) or is_a(centrality, "pandas", "Series")):
        raise wrong_type("centrality", centrality, f"one of {NAMES} or a dict {{node: value}}")
    rows = nodes.rows(centrality.keys(), "centrality")
    result = np.full(len(nodes), np.nan)
    result[rows] = read_weights(
        [value for _, value in centrality.items()],
        lambda k: f"The centrality of node {nodes.show(rows[k])}",
        blank=np.nan,
    )
    if np.isnan(result).any():
        node = nodes.show(int(np.isnan(result).argmax()))
        raise FuzzyInputError(f"centrality misses node {node}. Give every node a value.")
    return result
