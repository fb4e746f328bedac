"""Who bridges and who leads: the one ranking that every table and picture takes."""

import numpy as np

from ..core.arrays import Floats, Ints, Sparse
from ..core.measures.overlaps import leaders
from ..core.measures.quality import bridgeness, can_bridge
from ..core.measures.roles import GraphWeights, Roles
from ..inputs.graphs.reader import Graph


def graph_weights(graph: Graph) -> GraphWeights:
    """Return the weights of `graph`, a dense matrix uncopied."""
    # An undirected sparse matrix holds each self-loop twice already.
    loops = np.maximum(graph.weights.diagonal(), 0) * (1.0 + (graph.is_dense or graph.directed))
    degree = np.maximum(graph.strength - loops, 0)
    return GraphWeights(
        graph.adjacency_or_blocks, graph.components, graph.is_similarity, degree, graph.nodes.ranks
    )


def find_roles(
    graph: Graph, memberships: Sparse, z: float = 1.0, centrality: Floats | None = None
) -> Roles:
    """Return each node's two largest communities, its bridgeness and its role."""
    return Roles(graph_weights(graph), memberships, z, centrality)


def node_bridgeness(graph: Graph, memberships: Sparse) -> Floats:
    """Return each node's bridgeness, to whose count a whole component does not add."""
    return bridgeness(memberships, can_bridge(memberships, graph.components))


def central_members(
    labels: Ints, bridgeness: Floats, strength: Floats, count: int, top: int
) -> list[list[int]]:
    """Return the `top` members of each community, by `community_centrality`."""
    return leaders(labels, (1 - bridgeness) * strength, count, top)
