"""Carry an earlier partition over to a changed graph.

The rule: search the graph afresh at the earlier resolution, and take over only those fresh
communities that clearly raise the modularity. `refit` and `fit_snapshots` both rest on it.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, Sparse
from ..memberships.matrices import cut
from ..merging import components
from ..rows import entry_rows, reduce_rows, row_lengths
from ..task import Constraints, Earlier
from .block_model import Scores
from .leiden import AggregateGraph, Partition, compact
from .search import Search, pass_budget

#: A regrouping must gain this share of the weight that it moves. Cutting a cloud of points in two
#: seldom does, and a planted split or merge gains more than twice as much.
_CLEAR = 0.2
#: A regrouping must also gain this many standard deviations. With fewer, the noise of sparse
#: snapshots regroups them. With more, two small cliques that have fused stay apart.
_SIGMAS = 2
#: A single node moves only if that gains this share of its edges to the community that it leaves.
LOYALTY = 0.5
#: Two memberships count as the same if they differ by less than this part of themselves.
_SAME = 0.25


def carry_over(search: Search, constraints: Constraints, earlier: Earlier) -> Partition:
    """Return the earlier partition with its newcomers placed, and its clear changes made."""
    graph, resolution, changed = search.graph, search.graph.null.resolution, earlier.changed
    own = earlier.memberships.shape[1] + np.arange(len(graph))
    labels = np.where(row_lengths(earlier.memberships) > 0, earlier.labels, own)
    may_part = np.bincount(labels, changed)[labels] > 0
    labels = _intersect(labels, components(graph.matrix) * may_part)[0]
    alone = (np.bincount(labels)[labels] == 1) & changed
    old = search.move(labels, resolution or 1.0, only=alone)
    old = old._replace(resolution=resolution or old.implied_resolution() or 1.0)
    if not changed.any():
        return old

    fresh = search.improve(graph.singletons(), old.resolution, 1 + pass_budget(graph) // 4)
    # A fresh community may be taken over if an edge of one of its nodes has changed, and its size
    # is within the bounds.
    is_eligible = np.bincount(fresh.labels, changed) > 0
    is_eligible &= fresh.sizes >= (constraints.min_size or 0)
    is_eligible &= fresh.sizes <= (constraints.max_size or np.inf)
    new = Partition.of(graph, _carve(search, old, fresh, is_eligible), old.resolution)
    # A resolution that was estimated from labels may be wrong. Then a regrouping must also shorten
    # the description of the graph.
    before, after = Scores([old, new], search.edges).compression()
    return _with_moves(
        search, constraints, old if resolution is None and after < before else new, changed
    )


def shown_changes(earlier: Earlier, again: Sparse) -> Mask:
    """Mark the nodes whose edges may have changed, if the earlier result is plain memberships.

    `again` are the memberships that the earlier communities give on the present graph. If a
    community's mixed members come out as they were, its edges are taken to be unchanged. A node
    that was torn between communities counts as unchanged too, since its leaning elsewhere is no
    news.
    """
    old, labels = earlier.memberships, earlier.labels
    before, now = (reduce_rows(np.maximum, x, x.data) for x in (old, again))
    is_same = np.bincount(labels, np.abs(now - before)) < _SAME * np.bincount(labels, 1 - before)
    return (before == 0) | (~is_same[labels] & (row_lengths(cut(old, 1 - _SAME)) == 1))


def _with_moves(
    search: Search, constraints: Constraints, partition: Partition, free: Mask
) -> Partition:
    """Move the `free` nodes that clearly belong elsewhere, as far as the sizes allow."""
    graph, before, count = search.graph, partition.labels, partition.n_communities
    moved = search.move(before, partition.resolution, only=free, keep_count=True, loyalty=LOYALTY)
    labels, least = moved.labels.copy(), np.minimum(partition.sizes, constraints.min_size or 0)
    while True:
        sizes = np.bincount(labels, minlength=count)
        stays = (labels != before) & (
            (sizes > constraints.room(count))[labels] | (sizes < least)[before]
        )
        if not stays.any():
            break
        labels[stays] = before[stays]
    is_same = np.array_equal(labels, moved.labels)
    return moved if is_same else Partition.of(graph, labels, partition.resolution)


def _intersect(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Number the intersections of two partitions; also return a node of each."""
    cells, home = first.astype(np.int64), np.empty(int(first.max()) + 1, dtype=second.dtype)
    home[first] = second  # one part of each group keeps its number, so few need sorting
    strays = np.flatnonzero(home[first] != second)
    keys = cells[strays] * len(second) + second[strays]
    cells[strays] = len(home) + np.unique(keys, return_inverse=True)[1]
    numbers = compact(cells)
    nodes = np.empty(int(numbers.max()) + 1, dtype=np.intp)
    nodes[numbers] = np.arange(len(numbers))
    return numbers, nodes


def _carve(search: Search, old: Partition, fresh: Partition, is_eligible: Mask) -> Ints:
    """Carve out of `old` each fresh community that `is_eligible` and clearly gains by it.

    Carving makes a split, a merge or a birth, as the fresh community lies in one old one, covers
    two, or takes nodes of many.
    """
    parts, nodes = _intersect(old.labels, fresh.labels)
    top, was, now = search.graph.aggregate(parts), old.labels[nodes], fresh.labels[nodes]
    joined = _weight_within(top, now, now, old.resolution) / 2
    severed = _weight_within(top, was, now, old.resolution)
    seen, expected = joined - severed
    moved = (np.abs(joined) + np.abs(severed)).sum(axis=0) / 2
    noise = np.sqrt(moved * search.graph.total / (2 * search.edges))  # of Poisson counts of edges
    is_clear = seen - expected > np.maximum(_CLEAR * moved, _SIGMAS * noise)
    # Two communities that hold most of the graph gain little by merging, even if nothing parts
    # them. So they also merge if the weight between them is as far above chance as that inside. A
    # community whose edges are all negative has no mass.
    masses = np.bincount(was, top.mass)[was]
    inner = np.bincount(now, old.inner[was] * top.mass / np.where(masses > 0, masses, 1))
    chance = top.penalty(old.resolution) * np.bincount(now, top.mass**2)
    is_clear |= (severed[1] == 0) & (seen > expected) & (seen * chance >= inner * expected)
    is_clear &= is_eligible

    # If several communities that hold most of the nodes would break up, the earlier level is
    # coarser than its resolution says. That level is kept, and no community breaks up.
    is_piece = is_clear[now] & (4 * top.sizes < 3 * old.sizes[was])
    broken = old.sizes[np.unique(was[is_piece])]
    if len(broken) > 1 and 2 * broken.sum() > len(old.labels):
        is_clear[now[is_piece]] = False
    return compact(np.where(is_clear[fresh.labels], old.n_communities + fresh.labels, old.labels))


def _weight_within(top: AggregateGraph, labels: Ints, by: Ints, resolution: float) -> Floats:
    """Return the weight from nodes to the other nodes of their label: seen, and expected.

    Both rows are added up over the nodes that share one of the labels `by`.
    """
    between, mass, count = top.matrix, top.mass, int(by.max()) + 1
    rows = entry_rows(between)
    seen = np.bincount(by[rows], between.data * (labels[rows] == labels[between.indices]), count)
    others = np.bincount(labels, mass)[labels] - mass
    return np.array([seen, top.penalty(resolution) * np.bincount(by, mass * others, count)])
