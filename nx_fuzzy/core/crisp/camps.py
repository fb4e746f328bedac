"""Join into camps the communities of a signed graph that have their enemies in common.

The Leiden algorithm cannot find such merges: it follows positive edges, and does not reward a lack
of negative ones.
"""

import numpy as np

from ..arrays import Ints, Mask
from ..labels import Index
from ..merging import components
from .block_model import Scores
from .leiden import AggregateGraph, Partition, best_of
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
        greatest = np.zeros(partition.n_parts)
        np.maximum.at(greatest, partition.parts, partition.sizes)
        free = (partition.sizes <= largest) & (partition.sizes < greatest[partition.parts])
        if partition.negative_strength is not None:
            free &= (partition.by_part(partition.negative_strength) > 0)[partition.parts]
        if not (free & (2 * partition.sizes > largest)).any():
            continue
        labels = take_sides(search.graph, partition.labels, free, -np.inf)
        joined = search.move(labels, partition.resolution, keep_count=True)
        both = [partition, joined]
        partition = best_of(search.graph, both, Scores(both, search.edges).modularity())
    return partition


def take_sides(graph: AggregateGraph, labels: Ints, free: Mask, least: float = 0.0) -> Ints:
    """Let each `free` community join the larger one with which signed modularity rises most.

    For strengths K and negative strengths H, the gain is ``w_ab - K_a K_b / sum(K) + H_a H_b /
    sum(H)``. A community whose gain would not pass `least` stays.
    """
    top = graph.aggregate(labels.copy())
    strength, negative_strength = top.strength.copy(), np.array(top.negative_strength)
    bonus, penalty = (
        1 / np.maximum(top.by_part(x), 1e-100)[top.parts] for x in (negative_strength, strength)
    )
    (indptr, indices, weights, _), into = top.adjacency, top.singletons()
    component, movable = np.empty_like(into), free.copy()
    component[labels], movable[top.frozen] = components(graph.matrix), False
    camps: dict[int, list[int]] = {}
    for c in np.lexsort((-negative_strength, movable)).tolist():
        listed = camps.setdefault(component[c], [])
        if movable[c] and listed:
            rivals, span = np.array(listed[:_CAMPS]), slice(indptr[c], indptr[c + 1])
            gains = ((rivals[:, None] == into[indices[span]]) * weights[span]).sum(1, float)
            gains += bonus[c] * negative_strength[c] * negative_strength[rivals]
            gains -= penalty[c] * strength[c] * strength[rivals]
            if gains.max() > least:
                into[c] = rivals[gains.argmax()]
                negative_strength[into[c]] += negative_strength[c]
                strength[into[c]] += strength[c]
                continue
        listed.append(c)
    return into[labels].astype(Index)
