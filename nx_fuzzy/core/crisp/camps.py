"""Join into camps the communities of a signed graph that have their enemies in common.

The Leiden algorithm cannot find such merges: it follows positive edges, and does not reward a lack
of negative ones.
"""

import numpy as np

from ..arrays import Ints, Mask
from ..merging import components
from .block_model import Scores
from .leiden import AggregateGraph, Index, Partition
from .search import Search

#: A community considers joining only this many camps of its component, those with the most negative
#: weight. A smaller camp has so few negative edges that the lack of one means nothing.
_CAMPS = 16


def into_camps(search: Search, partition: Partition) -> Partition:
    """Let small communities join camps, then larger ones, where signed modularity gains by it.

    Nodes whose signs are partly wrong gather in small communities, which no move of a single node
    breaks up.
    """
    for largest in 2.0 ** np.arange(1, np.log2(len(search.graph))):
        free = (partition.sizes <= largest) & (partition.sizes < partition.sizes.max())
        if not (free & (2 * partition.sizes > largest)).any():
            continue
        labels = take_sides(search.graph, partition.labels, free, -np.inf)
        joined = search.move(labels, partition.resolution, keep_count=True)
        before, after = Scores([partition, joined], search.edges).modularity()
        if after > before:
            partition = joined
    return partition


def take_sides(graph: AggregateGraph, labels: Ints, free: Mask, least: float = 0.0) -> Ints:
    """Let each `free` community join the larger one with which signed modularity rises most.

    For strengths K and negative strengths H, the gain is ``w_ab - K_a K_b / sum(K) + H_a H_b /
    sum(H)``. A community whose gain would not pass `least` stays.
    """
    top = graph.aggregate(labels.copy())
    strength, negative_strength = top.strength.copy(), np.array(top.negative_strength)
    bonus, penalty = 1 / negative_strength.sum(), top.penalty(1.0)
    (indptr, indices, weights, _), into = top.adjacency, top.singletons()
    component, movable = np.empty_like(into), free.copy()
    component[labels], movable[top.frozen] = components(graph.matrix), False
    camps: dict[int, list[int]] = {}
    for c in np.lexsort((-negative_strength, movable)).tolist():
        listed = camps.setdefault(component[c], [])
        if movable[c] and listed:
            rivals, span = np.array(listed[:_CAMPS]), slice(indptr[c], indptr[c + 1])
            gains = ((rivals[:, None] == into[indices[span]]) * weights[span]).sum(1, float)
            gains += bonus * negative_strength[c] * negative_strength[rivals]
            gains -= penalty * strength[c] * strength[rivals]
            if gains.max() > least:
                into[c] = rivals[gains.argmax()]
                negative_strength[into[c]] += negative_strength[c]
                strength[into[c]] += strength[c]
                continue
        listed.append(c)
    return into[labels].astype(Index)
