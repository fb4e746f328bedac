"""Who bridges and who leads: the one ranking that every table and picture takes."""

from ..core.arrays import Floats, Ints, Mask, Sparse
from ..core.measures.overlaps import leaders
from ..core.measures.roles import Roles, Ties
from ..inputs.graphs import Graph


def find_roles(
    graph: Graph,
    memberships: Sparse,
    z: float = 1.0,
    centrality: Floats | None = None,
    judged: Mask | bool = True,
) -> Roles:
    """Return each node's two largest communities, its bridgeness and its role."""
    ties = Ties(graph.ties, graph.linked, graph.is_similarity)
    return Roles.of(ties, memberships, z, centrality, judged)


def central_members(
    labels: Ints, bridgeness: Floats, strength: Floats, count: int, top: int
) -> list[list[int]]:
    """Return the `top` members of each community, by `community_centrality`."""
    return leaders(labels, (1 - bridgeness) * strength, count, top)
