"""The arguments of `draw` to positions and shades."""

from collections.abc import Mapping
from typing import Any

import networkx as nx
import numpy as np

from ..core.arrays import Floats, pattern
from ..core.quality import bridgeness
from .centrality import read_centrality
from .checks import entropy, show
from .errors import FuzzyInputError
from .graphs import Graph
from .memberships import Memberships


def read_positions(graph: Graph, pos: Any, seed: Any) -> Floats:
    """Return a row of x and y for each node; by default from a spring layout."""
    nodes, n = graph.nodes, len(graph.nodes)
    if not n:
        return np.empty((0, 2))
    if pos is None:
        G = nx.from_scipy_sparse_array(pattern(graph.links))
        # Springs alone leave a sparse graph tangled; Kamada-Kawai's cost is quadratic.
        start = nx.kamada_kawai_layout(G) if n <= 500 and nx.is_connected(G) else None
        return np.array(list(nx.spring_layout(G, pos=start, seed=entropy(seed) % 2**32).values()))
    if isinstance(pos, Mapping):
        # A layout of a larger graph serves for its subgraphs, as in NetworkX.
        by_row = {nodes.row(node, "pos"): xy for node, xy in pos.items() if nodes.has(node)}
        if missing := [row for row in range(n) if row not in by_row]:
            raise FuzzyInputError(
                f"pos misses node {nodes.show(missing[0])}. Give every node an (x, y)."
            )
        pos = [by_row[row] for row in range(n)]
    try:
        points = np.array(list(pos), dtype=float)
    except ValueError:
        points = np.empty(0)
    if points.shape != (n, 2) or not np.isfinite(points).all():
        raise FuzzyInputError(
            f"pos is {show(pos)}. Give a finite (x, y) for each of the {n} nodes."
        )
    return points


def read_shade(
    graph: Graph, found: Memberships, shade: Any, centrality: Any
) -> tuple[Floats, float | None, str] | None:
    """Return the values to shade by, the top of their scale and its title; None for pies."""
    if centrality is not None:
        if shade != "bridgeness":
            raise FuzzyInputError(
                "centrality corrects bridgeness. Pass shade='bridgeness' too, or drop it."
            )
        name = centrality if isinstance(centrality, str) else "centrality"
        values = bridgeness(found.degrees) * read_centrality(graph, centrality)
        return values, None, f"{name}-corrected bridgeness"
    if shade is None:
        return None
    if shade == "bridgeness":
        return bridgeness(found.degrees), 1.0, "bridgeness"
    if shade not in found.keys:
        raise FuzzyInputError(
            f"shade={show(shade)} is not known. Use 'bridgeness' or one of {show(found.keys)}."
        )
    column = found.degrees[:, [found.keys.index(shade)]].toarray()[:, 0]
    return column, 1.0, f"degree in community {shade}"
