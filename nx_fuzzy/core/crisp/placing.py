"""Place the nodes that the caller's groups leave out."""

import numpy as np
import scipy.sparse as sp

from ..arrays import ROUNDING, Ints, Sparse
from ..labels import by_label, compact
from ..memberships.matrices import dominant, move_columns
from ..memberships.walks import MAX_STEPS, walk
from ..merging import components
from ..rows import column_sums, per_entry, row_lengths, row_maxima, row_sums, with_data
from ..weights import positive
from .camps import take_sides
from .leiden import AggregateGraph, Partition, move_nodes

#: The chance that the walk from a labelled node goes on.
_ONWARD = 0.9


def placed(graph: AggregateGraph, groups: Sparse, seed: int) -> Ints:
    """Return each node's group. A node with an empty row in `groups` is placed.

    Such a node gets the group that a random walk from the labelled nodes brings it. It then moves
    while that raises the modularity, since a walk is unsure at the borders of groups. A component
    of positive edges without any label is a new group, unless its negative edges put it in a camp.
    """
    if (is_given := row_lengths(groups) > 0).all():
        return dominant(groups)
    # The groups are numbered in the order of their first members, so that their names cannot decide
    # between equal scores.
    positive_part, count = positive(graph.matrix), groups.shape[1]
    order = np.array(list(dict.fromkeys([*groups.indices.tolist(), *range(count + len(graph))])))
    groups = move_columns(groups, np.argsort(order), count)
    labels = dominant(groups).astype(np.int64)
    component = components(positive_part)
    is_apart = ~np.isin(component, component[is_given])
    labels[is_apart] = count + component[is_apart]
    if (free := ~is_given & ~is_apart).any():
        labels[free] = _by_walk(graph, positive_part, groups)[free]
        names, crisp = np.unique(labels), Partition.of(graph, compact(labels), 1.0)
        resolution = crisp.implied_resolution()
        found, _ = move_nodes(graph, crisp.labels, resolution, seed, only=free, keep_count=True)
        labels = names[found.labels]
    if graph.signed and is_apart.any():
        names = np.unique(labels)
        labels = names[take_sides(graph, compact(labels), names >= count, -ROUNDING)]
    return order[labels]


def _by_walk(graph: AggregateGraph, positive_part: Sparse, groups: Sparse) -> Ints:
    """Return for each node the group of which the walk brings it most, beyond its due.

    Each labelled node sends out as much, whatever its strength, as in Poisson learning (Calder,
    Cook, Thorpe and Slepčev 2020). With ``H`` what arrives, and ``p_c`` the share of the labels
    that group c has, the highest ``H_ic - p_c (sum_d H_id - max_d H_id)`` wins. The second term
    keeps large groups from taking all where the walks have mixed, and vanishes where they have not.
    """
    sources = with_data(groups, groups.data / per_entry(groups, graph.absolute_strength))
    brought = walk(graph, sources, np.full(n := len(graph), _ONWARD), MAX_STEPS, np.zeros(n, bool))
    mixed = per_entry(brought, row_sums(brought)) - row_maxima(brought)
    parts = by_label(groups.indices, per_entry(groups, graph.parts), groups.shape[1])
    shares = column_sums(groups) / np.maximum(graph.by_part(row_sums(groups)), 1)[parts]
    labels = dominant(with_data(brought, brought.data - shares[brought.indices] * mixed))
    is_reached = (row_lengths(brought) > 0) | (is_given := row_lengths(groups) > 0)
    labels[is_given] = groups.indices
    if not is_reached.all():  # a node that the walk did not reach follows the nearest that it did
        nearest = sp.csgraph.dijkstra(
            positive_part, indices=np.flatnonzero(is_reached), return_predecessors=True,
            unweighted=True, min_only=True,
        )[2]  # fmt: skip
        labels = labels[np.maximum(nearest, 0)]
    return labels
