"""Keep the communities to what the caller asked: none empty, and all within the sizes."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ..arrays import Floats, Ints, Sparse
from ..memberships.matrices import dominant, normalise_rows, one_hot, overlay, spread_rows, widen
from ..merging import best_partners, join
from ..rows import column_sums, entry_rows, keep_entries, reduce_rows, row_sums, sum_by
from ..task import Constraints
from ..weights import positive, search_weights


def merge_small(constraints: Constraints, adjacency: Sparse, memberships: Sparse) -> Sparse:
    """Merge communities until none is below `min_size` that has a neighbour."""
    adjacency = positive(search_weights(adjacency))
    charges = row_sums(adjacency) / np.sqrt(adjacency.data.sum() or 1.0)
    while (
        fewer := merged(constraints, adjacency, memberships, charges)
    ).shape != memberships.shape:
        memberships = fewer
    return memberships


def merged(
    constraints: Constraints,
    adjacency: Sparse,
    memberships: Sparse,
    charges: Floats,
    parents: Ints | None = None,
) -> Sparse:
    """Add each small community to the adjacent one with which the goal function suffers least.

    Two nodes in one community cost the product of their `charges`. The pieces of one of the
    `parents`, which are -1 for the others, also merge where that gains. No merge passes `max_size`.
    """
    labels, count = dominant(memberships), memberships.shape[1]
    sizes = np.bincount(labels, minlength=count)
    alive = (sizes > 0) | (np.arange(count) < constraints.numbered)
    memberships = normalise_rows(keep_entries(memberships, alive[memberships.indices]))
    into, crisp = np.cumsum(alive) - 1, one_hot(np.cumsum(alive)[labels] - 1, int(alive.sum()))
    between, sizes = sp.csr_array(crisp.T @ adjacency @ crisp), sizes[alive]
    mass = sum_by(crisp.indices, charges)
    parents = np.full(len(sizes), -1) if parents is None else parents[alive]
    while True:
        room = constraints.room(len(sizes))
        is_small, own, other = (
            sizes < (constraints.min_size or 0),
            entry_rows(between),
            between.indices,
        )
        may_merge = is_small[own] | ((parents[own] >= 0) & (parents[own] == parents[other]))
        may_merge &= (own != other) & (sizes[own] + sizes[other] <= room[other])
        partners, gains = best_partners(keep_entries(between, may_merge), mass, 1.0)
        movers: Ints = np.flatnonzero((partners >= 0) & (is_small | (gains > 0)))
        if not len(movers := movers[movers >= constraints.numbered]):
            return (memberships @ one_hot(np.maximum(into, 0), len(sizes))).sorted_indices()
        # The smallest communities merge first, since they may lift others over `min_size`. A merged
        # community is numbered by its first part, so the caller's numbers stay.
        movers = movers[sizes[movers] < 2 * sizes[movers].min()]
        if constraints.max_size:
            best_first = movers[np.argsort(-gains[movers], kind="stable")]
            movers = _within_room(best_first, partners, sizes, room)
        groups = join(len(sizes), movers, partners[movers])
        merge = one_hot(groups, int(groups.max()) + 1)
        between, firsts = sp.csr_array(merge.T @ between @ merge), np.unique(groups, True)[1]
        into, sizes, parents = groups[into], np.bincount(groups, sizes), parents[firsts]
        mass = sum_by(groups, mass)


def _within_room(movers: Ints, partners: Ints, sizes: Ints, room: Ints) -> Ints:
    """Take the `movers` in turn, and return those that still fit in with their partners."""
    from scipy.cluster.hierarchy import DisjointSet  # slow to import

    groups = DisjointSet({*movers, *partners[movers]})
    sizes, room, fitting = sizes.copy(), room.copy(), []
    for mover in movers:
        own, other = groups[mover], groups[partners[mover]]
        size, most = sizes[own] + sizes[other], min(room[own], room[other])
        if size <= most and groups.merge(own, other):
            sizes[groups[own]], room[groups[own]] = size, most
            fitting.append(mover)
    return np.array(fitting)


def anchor(constraints: Constraints, memberships: Sparse) -> Constraints | None:
    """Pin one node to each community that the caller asked for, and that is empty.

    The node is the free one that is least committed to any. Returns ``None`` if nothing needs or
    can get a pin.
    """
    n, asked = memberships.shape[0], constraints.count or constraints.numbered
    missing = np.flatnonzero(column_sums(memberships)[:asked] == 0)
    if not len(missing) or constraints.pinned.all():
        return None
    order = np.argsort(reduce_rows(np.maximum, memberships, memberships.data), kind="stable")
    nodes = order[~constraints.pinned[order]][: len(missing)]
    pins = spread_rows(one_hot(missing[: len(nodes)], asked), nodes, n)
    return replace(constraints, fixed=overlay(widen(constraints.fixed, asked), pins))
