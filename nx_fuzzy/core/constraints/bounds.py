"""Keep a crisp partition to `min_size` and `max_size`.

Communities that are too large are cut into connected pieces. Then one loop, which knows both
bounds, merges those pieces as far as that gains, and the communities that are too small.
"""

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, Mask, Sparse
from ..crisp.crisp import Crisp
from ..crisp.leiden import AggregateGraph, draw_seed, leiden
from ..labels import Index, compact
from ..memberships.matrices import one_hot
from ..merging import components
from ..rows import edges_within, entry_rows, row_sums, with_data
from ..task import Constraints, Infeasible, Task
from ..weights import positive
from .cutting import connected_parts, equal_parts
from .sizes import merged

#: A pool of nodes takes in at most so many more communities, in search of a connected cut.
_MORE = 3


def within_sizes(task: Task, crisp: Crisp) -> Crisp:
    """Return the partition changed to meet the bounds.

    Its level stays that of the search, so that cutting one community changes no memberships in
    another.
    """
    limits, matrix = task.constraints, crisp.found.memberships
    if not (limits.min_size or limits.max_size):
        return crisp
    adjacency, charges = crisp.graph.matrix.astype(float), crisp.graph.charges(crisp.resolution)
    sized = _sized(limits, positive(adjacency), matrix, charges, task.effort.seed)
    return crisp if sized is None else crisp.telling(memberships=sized, agreement=None)


def _sized(
    constraints: Constraints, adjacency: Sparse, crisp: Sparse, charges: Floats, seed: int
) -> Sparse | None:
    """Return the partition `crisp` within the bounds; ``None`` if no node has to move."""
    before, count = crisp.indices, crisp.shape[1]
    sizes = np.bincount(before, minlength=count)
    is_crowded, least = sizes > constraints.room(count), constraints.min_size or 1
    if not (is_crowded.any() or ((sizes > 0) & (sizes < least))[constraints.numbered :].any()):
        return None
    rng = np.random.default_rng([seed, 5])
    labels = _split(constraints, adjacency, before, is_crowded, rng)
    parents = np.full(max(int(labels.max()) + 1, count), -1)
    parents[labels] = np.where(is_crowded[before], before, -1)
    labels = merged(constraints, adjacency, one_hot(labels, len(parents)), charges, parents).indices
    if constraints.max_size:
        labels = _shared_out(constraints, adjacency, labels.astype(np.int64), rng)
    # A community that the caller numbered must not end up empty, so its largest piece takes over
    # the number.
    for parent in np.setdiff1d(before[before < constraints.numbered], labels):
        heirs = labels[(before == parent) & (labels >= constraints.numbered)]
        labels[labels == heirs[np.bincount(labels)[heirs].argmax()]] = parent
    is_new = labels >= constraints.numbered
    labels[is_new] = constraints.numbered + np.unique(labels[is_new], return_inverse=True)[1]
    if np.array_equal(labels, before):  # the small communities were whole components
        return None
    return one_hot(labels, max(int(labels.max()) + 1, constraints.numbered))


def _split(
    constraints: Constraints,
    adjacency: Sparse,
    labels: Ints,
    is_crowded: Mask,
    rng: np.random.Generator,
) -> Ints:
    """Search each community that is too large as a graph of its own, and its pieces in turn.

    The nodes of the other communities, and the pinned nodes, keep their labels.
    """
    count, pinned = len(is_crowded), constraints.pinned
    labels = labels.astype(np.int64)
    while True:
        is_large = np.bincount(labels, minlength=count) > constraints.room(count)
        if not len(nodes := np.flatnonzero(is_large[labels])):
            return labels
        own = compact(labels[nodes]).astype(np.int64)
        pieces = _pieces(
            edges_within(adjacency[nodes][:, nodes], own), own, pinned[nodes], constraints, rng
        )
        # The piece that has a community's pinned nodes keeps that community's number.
        has_pin = np.bincount(pieces, pinned[nodes]) > 0
        labels[nodes] = np.where(has_pin[pieces], labels[nodes], count + pieces)
        count += int(pieces.max()) + 1


def _pieces(
    adjacency: Sparse, own: Ints, pinned: Mask, constraints: Constraints, rng: np.random.Generator
) -> Ints:
    """Cut each of the communities `own` into two pieces or more. No edge joins two of them."""

    def with_pins_together(pieces: Ints) -> Ints:
        home = np.zeros(own.max() + 1, dtype=np.int64)
        home[own[pinned]] = pieces[pinned]
        return np.where(pinned, home[own], pieces)

    pieces: Ints = np.arange(len(own), dtype=Index)
    if adjacency.nnz:
        # Each community is scaled to a total weight of 1. One search then treats each as if it had
        # a null model of its own.
        totals = np.bincount(own, row_sums(adjacency))
        graph = AggregateGraph.of(
            with_data(adjacency, adjacency.data / totals[own[entry_rows(adjacency)]])
        )
        for _ in range(2):  # two passes, as igraph makes
            pieces = leiden(graph, pieces, float(np.count_nonzero(totals)), draw_seed(rng)).labels
    pieces = with_pins_together(pieces)
    # A community without inner structure, such as a clique or a star, is still whole. It is cut
    # into equal parts.
    for piece in np.unique(pieces[np.bincount(pieces)[pieces] == np.bincount(own)[own]]):
        nodes = np.flatnonzero(pieces == piece)
        most = min(constraints.max_size or 1, len(nodes) - 1)
        pieces[nodes] = (
            pieces.max() + 1 + equal_parts(adjacency[nodes][:, nodes], pinned[nodes], most)
        )
    return compact(with_pins_together(components(edges_within(adjacency, pieces)))).astype(np.int64)


def _shared_out(
    constraints: Constraints, adjacency: Sparse, labels: Ints, rng: np.random.Generator
) -> Ints:
    """Pool each community that is still too small with its neighbours, and cut the pool anew.

    As for `min_size` alone, a whole component may be smaller, and so may a numbered community.
    """
    least, most, sizes = constraints.min_size or 1, constraints.max_size or 1, np.bincount(labels)

    def with_neighbour(nodes: Ints) -> Ints:
        rows = sp.coo_array(adjacency[nodes])
        weight_to = np.bincount(labels[rows.col], rows.data, labels.max() + 1)
        weight_to[labels[nodes]] = weight_to[: constraints.numbered] = 0
        return (
            np.append(nodes, np.flatnonzero(labels == weight_to.argmax()))
            if weight_to.any()
            else nodes
        )

    for small in np.flatnonzero((sizes > 0) & (sizes < least)):
        nodes: Ints = np.flatnonzero(labels == small)
        if small < constraints.numbered or not len(nodes):
            continue
        while len(nodes) < least * -(-len(nodes) // most):
            if len(more := with_neighbour(nodes)) == len(nodes):
                break
            nodes = more
        if len(nodes) > most and len(nodes) < least * -(-len(nodes) // most):
            raise Infeasible(
                f"A connected part of the graph has {len(nodes):,} nodes, which no communities of "
                f"min_size={least} to max_size={most} nodes add up to. Widen the range: "
                f"max_size={2 * least - 1} is always enough."
            )
        pool, parts = nodes, None
        for _ in range((1 + _MORE) * (len(nodes) > most)):
            if (parts := connected_parts(adjacency[pool][:, pool], least, most, rng)) is not None:
                break
            pool = with_neighbour(pool)
        if parts is None:
            pool, parts = (
                nodes,
                equal_parts(adjacency[nodes][:, nodes], constraints.pinned[nodes], most),
            )
        labels[pool] = labels.max() + 1 + compact(parts)
    return labels
