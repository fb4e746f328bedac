"""Drop the memberships that are small, or that no neighbour backs."""

import numpy as np

from ...runtime.compilation import kernel
from ..arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    cut,
    dominant,
    keep_entries,
    normalise_rows,
    overlay,
    per_entry,
    reduce_rows,
)
from ..task import Task
from .leiden import AggregateGraph, kernel_arrays
from .leiden_kernels import Adjacency

#: Memberships this close are equal, as far as the sweeps can tell.
_EQUAL = 1e-4
#: A guard. Each pass takes memberships away, and ten or so leave none to take.
_MAX_PASSES = 1_000
#: A real share is this much of the node's largest, as in `to_cover`.
_REAL = 0.3


def pruned(task: Task, graph: AggregateGraph, memberships: Sparse, held: Mask) -> Sparse:
    """Return the memberships without those below `prune`, and within what the neighbours back.

    The second cannot be part of the sweeps, which would cycle: a leaf keeps a share of a light
    community that its neighbour held in passing, and without it the neighbour takes that
    community up again. So with ``prune=0`` neither is done. The largest membership of
    a `held` node needs no backing, and under `density` nobody's does.
    """
    if task.density:
        memberships, held = _without_false_groups(task, memberships), np.ones_like(held)
    if not task.prune:
        return memberships
    kept, free = task.pruned(memberships), ~task.pinned
    rows = kernel_arrays(kept)
    need, active = np.zeros(kept.shape[1]), free.copy()
    for _ in range(_MAX_PASSES):
        if not _trim(graph.adjacency, *rows, free, held, active, need):
            break
    kept.indices[:] = rows[1]
    kept.eliminate_zeros()
    return kept


def without_empty_communities(task: Task, memberships: Sparse) -> Sparse:
    """Drop the shares in communities that are no node's dominant one, unless the caller named them.

    Where two communities have fused, the descent leaves every node a share in the one that lost,
    and all of them would look like bridges.
    """
    has_members = np.bincount(dominant(memberships), minlength=memberships.shape[1]) > 0
    has_members[: task.n_communities or task.numbered] = True
    if not task.prune or (is_kept := has_members[memberships.indices]).all():
        return memberships
    return overlay(normalise_rows(keep_entries(memberships, is_kept)), task.fixed)


def _without_false_groups(task: Task, memberships: Sparse) -> Sparse:
    """Dissolve each community that is little more than one node.

    Under `density`, a node that fits no group still draws a share from each neighbour, which would
    pass for a bridge. Its community stays only if `to_cover` would give it three nodes. Otherwise
    the node joins the groups that it has a real share in, or else is wholly alone.
    """
    labels, count = dominant(memberships), memberships.shape[1]
    sizes, cover = np.bincount(labels, minlength=count), cut(memberships, _REAL)
    is_group = (sizes > 1) | (np.bincount(cover.indices, minlength=count) * sizes >= 3)
    is_group[: task.numbered] = True
    is_alone = ~reduce_rows(np.logical_or, cover, is_group[cover.indices])
    is_own = memberships.indices == per_entry(memberships, labels)
    keep = np.where(per_entry(memberships, is_alone), is_own, is_group[memberships.indices])
    return overlay(normalise_rows(keep_entries(memberships, keep)), task.fixed)


@kernel
def _trim(
    graph: Adjacency, starts: Ints, communities: Ints, values: Floats, free: Mask, held: Mask,
    active: Mask, need: Floats,
) -> int:  # fmt: skip
    """Set to 0 what no friend backs in each `active` row, and rescale; return how many changed.

    The memberships are in CSR form. A neighbour backs its own largest community, and any
    membership up to its own, except a leaf's: one tie bridges nothing. A row that would be emptied
    takes on its closest friend's largest community, unless it has enemies to keep away from.
    `need` is by community, and all zeros between nodes.
    """
    indptr, indices, weights, _ = graph
    changed = 0
    for i in range(len(active)):
        if not active[i]:
            continue
        active[i], unbacked, top = False, 0, int(starts[i])
        for p in range(starts[i], starts[i + 1]):
            top = int(p) if values[p] > values[top] else top
        for p in range(starts[i], starts[i + 1]):
            if values[p] > 0 and not (held[i] and p == top):
                need[communities[p]] = values[p] if indptr[i + 1] > indptr[i] + 1 else 1.0
                unbacked += 1
        closest, fallback, has_enemy = 0.0, communities[starts[i]], False
        for e in range(indptr[i], indptr[i + 1]):
            has_enemy |= weights[e] < 0
            first, end, largest = starts[indices[e]], starts[indices[e] + 1], 0.0
            for q in range(first, end):
                largest = max(largest, values[q])
                if weights[e] * values[q] > closest:
                    closest, fallback = weights[e] * values[q], communities[q]
            for q in range(first, end):
                c = communities[q]
                if need[c] and weights[e] > 0 and values[q] >= min(need[c], largest) * (1 - _EQUAL):
                    need[c], unbacked = 0.0, unbacked - 1
            if unbacked == 0:
                break
        if unbacked == 0:
            continue

        backed = 0.0
        for p in range(starts[i], starts[i + 1]):
            backed += values[p] * (need[communities[p]] == 0)
        is_kept = backed == 0 and has_enemy
        for p in range(starts[i], starts[i + 1]):
            if not is_kept:
                values[p] = values[p] / backed if backed and not need[communities[p]] else 0.0
        for p in range(starts[i], starts[i + 1]):
            need[communities[p]] = 0.0
        if is_kept:
            continue
        if backed == 0:
            communities[starts[i]], values[starts[i]] = fallback, 1.0
        changed += 1
        active[i] = True
        for e in range(indptr[i], indptr[i + 1]):
            active[indices[e]] = free[indices[e]]
    return changed
