"""The argument `pos` to checked positions."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..core.arrays import Floats
from .checks import show
from .errors import FuzzyInputError
from .graphs import Graph


def read_positions(graph: Graph, pos: Any) -> Floats:
    """Return a row of x and y for each node."""
    nodes, n = graph.nodes, len(graph.nodes)
    if not n:
        return np.empty((0, 2))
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
