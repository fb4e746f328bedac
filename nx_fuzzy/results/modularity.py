"""The fuzzy modularity of a graph, in whichever form it holds its weights."""

from ..core.arrays import Sparse
from ..core.cells import cell_blocks
from ..core.quality import cell_modularity, modularity
from ..inputs.graphs import Graph


def graph_modularity(graph: Graph, degrees: Sparse, resolution: float = 1.0) -> float:
    """Return the fuzzy modularity of the whole graph."""
    if graph.is_dense:
        blocks = cell_blocks(graph.weights, loops=1 if graph.directed else 2)
        return cell_modularity(blocks, degrees, resolution)
    return modularity(graph.arcs, degrees, resolution)
