"""Who bridges and who leads: the one ranking that every table and picture takes."""

import numpy as np

from ..core.arrays import Floats, Ints, Mask
from ..core.measures.overlaps import leaders
from ..core.measures.quality import bridgeness, can_bridge
from ..core.measures.roles import GraphWeights, Roles
from ..inputs.graphs.reader import Graph
from ..inputs.memberships.reader import Memberships


def graph_weights(graph: Graph, left_out: Mask | None = None) -> GraphWeights:
    """Return the weights of `graph`, a dense matrix uncopied."""
    # An undirected sparse matrix holds each self-loop twice already.
    loops = np.maximum(graph.weights.diagonal(), 0) * (1.0 + (graph.is_dense or graph.directed))
    degree = np.maximum(graph.strength - loops, 0)
    return GraphWeights(
        graph.adjacency_or_blocks,
        _components(graph, left_out),
        graph.is_similarity,
        degree,
        graph.nodes.ranks,
    )


def find_roles(
    graph: Graph, found: Memberships, z: float = 1.0, centrality: Floats | None = None
) -> Roles:
    """Return each node's two largest communities, its bridgeness and its role."""
    return Roles(graph_weights(graph, found.left_out), found.matrix, z, centrality)


def node_bridgeness(graph: Graph, found: Memberships) -> Floats:
    """Return each node's bridgeness, to whose count a whole component does not add."""
    return bridgeness(found.matrix, can_bridge(found.matrix, _components(graph, found.left_out)))


def _components(graph: Graph, left_out: Mask | None) -> Ints:
    """Label the components, with each node that is in no community as one of its own."""
    if left_out is None:
        return graph.components
    return np.where(left_out, len(left_out) + np.cumsum(left_out), graph.components)


def central_members(
    labels: Ints, bridgeness: Floats, strength: Floats, count: int, top: int
) -> list[list[int]]:
    """Return the `top` members of each community, by `community_centrality`."""
    return leaders(labels, (1 - bridgeness) * strength, count, top)
