"""Join the groups of a signed graph that have their enemies in common."""

import numpy as np

from ..arrays import Ints, Mask, reduce_rows
from .leiden import AggregateGraph, Index, connected

#: A group weighs this many of its component's camps, those with the most enemies. A smaller
#: one has too few for the lack of a tie to mean anything.
_CAMPS = 16


def take_sides(graph: AggregateGraph, labels: Ints, free: Mask, least: float = 0.0) -> Ints:
    """Let each `free` community join the larger one with which signed modularity rises most.

    The search cannot find such moves: it follows friendly ties, and does not reward a lack
    of hostile ones. A community whose gain would not pass `least` stays.
    """
    matrix, top = graph.matrix, graph.contract(labels.copy())
    hostility = np.bincount(labels, reduce_rows(np.add, matrix, np.maximum(-matrix.data, 0), float))
    strength, bonus, price = top.ties.strength.copy(), 1 / hostility.sum(), top.price(1.0)
    (indptr, indices, weights, _), into = top.ties, top.singletons()
    component, movable = np.empty_like(into), free.copy()
    component[labels], movable[top.frozen] = connected(graph, np.zeros_like(labels)), False
    camps: dict[int, list[int]] = {}
    for c in np.lexsort((-hostility, movable)).tolist():
        listed = camps.setdefault(component[c], [])
        if movable[c] and listed:
            rivals, span = np.array(listed[:_CAMPS]), slice(indptr[c], indptr[c + 1])
            gains = ((rivals[:, None] == into[indices[span]]) * weights[span]).sum(1, float)
            gains += (
                bonus * hostility[c] * hostility[rivals] - price * strength[c] * strength[rivals]
            )
            if gains.max() > least:
                into[c] = rivals[gains.argmax()]
                hostility[into[c]] += hostility[c]
                strength[into[c]] += strength[c]
                continue
        listed.append(c)
    return into[labels].astype(Index)
