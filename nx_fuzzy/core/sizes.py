"""Keep the communities to what the caller asked: none empty, and all within the sizes."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp

from ..runtime.loading import load
from .arrays import Ints, Sparse
from .memberships import dominant, normalise_rows, one_hot, overlay, spread_rows, widen
from .merging import best_partners, join
from .rows import column_sums, entry_rows, keep_entries, reduce_rows, row_sums
from .task import Task
from .weights import mean_positive, positive, search_weights


def merge_small(task: Task, memberships: Sparse) -> Sparse:
    """Merge communities until none is below `min_size` that has a neighbour."""
    adjacency = positive(search_weights(task.adjacency))
    while (fewer := merged(task, adjacency, memberships, 1.0)).shape != memberships.shape:
        memberships = fewer
    return memberships


def merged(
    task: Task,
    adjacency: Sparse,
    memberships: Sparse,
    resolution: float,
    parents: Ints | None = None,
) -> Sparse:
    """Add each small community to the adjacent one with which the goal function suffers least.

    The pieces of one of the `parents`, which are -1 for the others, also merge where that gains.
    No merge passes `max_size`.
    """
    labels, count = dominant(memberships), memberships.shape[1]
    sizes = np.bincount(labels, minlength=count)
    alive = (sizes > 0) | (np.arange(count) < task.numbered)
    memberships = normalise_rows(keep_entries(memberships, alive[memberships.indices]))
    into, crisp = np.cumsum(alive) - 1, one_hot(np.cumsum(alive)[labels] - 1, int(alive.sum()))
    between, sizes = sp.csr_array(crisp.T @ adjacency @ crisp), sizes[alive]
    parents = np.full(len(sizes), -1) if parents is None else parents[alive]
    while True:
        strength, room = row_sums(between), task.room(len(sizes))
        mass, penalty = strength, resolution / (strength.sum() or 1.0)
        if task.density:
            mass, penalty = sizes.astype(float), task.density * mean_positive(adjacency)
        is_small, own, other = sizes < (task.min_size or 0), entry_rows(between), between.indices
        may_merge = is_small[own] | ((parents[own] >= 0) & (parents[own] == parents[other]))
        may_merge &= (own != other) & (sizes[own] + sizes[other] <= room[other])
        partners, gains = best_partners(keep_entries(between, may_merge), mass, penalty)
        movers: Ints = np.flatnonzero((partners >= 0) & (is_small | (gains > 0)))
        if not len(movers := movers[movers >= task.numbered]):
            return (memberships @ one_hot(np.maximum(into, 0), len(sizes))).sorted_indices()
        # The smallest go first, since they may lift others over the bar. Groups are numbered
        # by their first member, so the caller's numbers stay.
        movers = movers[sizes[movers] < 2 * sizes[movers].min()]
        if task.max_size:
            best_first = movers[np.argsort(-gains[movers], kind="stable")]
            movers = _within_room(best_first, partners, sizes, room)
        groups = join(len(sizes), movers, partners[movers])
        merge = one_hot(groups, int(groups.max()) + 1)
        between, firsts = sp.csr_array(merge.T @ between @ merge), np.unique(groups, True)[1]
        into, sizes, parents = groups[into], np.bincount(groups, sizes), parents[firsts]


def _within_room(movers: Ints, partners: Ints, sizes: Ints, room: Ints) -> Ints:
    """Return those of the `movers`, in turn, that still fit in with their partners."""
    groups = load("scipy.cluster.hierarchy").DisjointSet({*movers, *partners[movers]})
    sizes, room, fitting = sizes.copy(), room.copy(), []
    for mover in movers:
        own, other = groups[mover], groups[partners[mover]]
        size, most = sizes[own] + sizes[other], min(room[own], room[other])
        if size <= most and groups.merge(own, other):
            sizes[groups[own]], room[groups[own]] = size, most
            fitting.append(mover)
    return np.array(fitting)


def anchor(task: Task, memberships: Sparse) -> Task | None:
    """Pin one node to each community that the caller asked for, and that is empty.

    The node is the free one that is least committed to any. Returns ``None`` if nothing needs or
    can get a pin.
    """
    (n, count), asked = memberships.shape, task.n_communities or task.numbered
    empty = np.flatnonzero(column_sums(memberships)[:asked] == 0)
    if not len(missing := np.setdiff1d(empty, task.spare)) or task.pinned.all():
        return None
    order = np.argsort(reduce_rows(np.maximum, memberships, memberships.data), kind="stable")
    nodes = order[~task.pinned[order]][: len(missing)]
    pins = spread_rows(one_hot(missing[: len(nodes)], count), nodes, n)
    return replace(task, fixed=overlay(widen(task.fixed, count), pins))
