"""Carry an earlier partition over to a changed graph.

The rule: search the graph afresh at the earlier resolution, and take over only those fresh
communities that clearly raise the modularity. `refit` and `fit_snapshots` both rest on it.
"""

import numpy as np

from ..arrays import Floats, Ints, Mask, Sparse
from ..labels import by_label, compact, intersection
from ..memberships.matrices import cut
from ..merging import components
from ..rows import entry_rows, reduce_rows, row_lengths
from ..task import Constraints, Earlier
from .block_model import Scores
from .leiden import AggregateGraph, Partition, Resolution, best_of
from .search import Search, pass_budget

#: A split, merge or birth is taken over only if the modularity that it gains is this share of the
#: weight that it joins or severs. Cutting a cloud of points in two seldom gains as much, and a
#: planted split or merge gains more than twice as much.
_CLEAR = 0.2
#: That gain must also be so many standard deviations. With fewer, the noise of sparse snapshots
#: regroups them. With more, two small cliques that have fused stay apart.
_SIGMAS = 2
#: A single node moves only if its gain is this share of its weight to the community that it leaves.
LOYALTY = 0.5
#: Two memberships count as the same if they differ by less than this share of their size.
_SAME = 0.25


def carry_over(
    search: Search, constraints: Constraints, earlier: Earlier, resolution: Floats
) -> Partition:
    """Return the earlier partition with its newcomers placed, and its clear changes made.

    Where a part's earlier `resolution` is NaN, it is estimated from the earlier communities.
    """
    graph, changed, is_known = search.graph, earlier.changed, ~np.isnan(resolution)
    own = earlier.memberships.shape[1] + np.arange(len(graph))
    labels = np.where(row_lengths(earlier.memberships) > 0, earlier.labels, own)
    # A community that has changed may have fallen into pieces, which each become a community.
    has_changed = np.bincount(labels, changed)[labels] > 0
    labels = intersection(intersection(labels, graph.parts), components(graph.matrix) * has_changed)
    alone = (np.bincount(labels)[labels] == 1) & changed
    old = search.move(labels, np.where(is_known, resolution, 1.0), only=alone)
    old = old._replace(resolution=np.where(is_known, resolution, old.implied_resolution()))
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
    new = best_of(graph, [new, old], Scores([new, old], search.edges).compression() * ~is_known)
    return _with_moves(search, constraints, new, changed)


def shown_changes(earlier: Earlier, again: Sparse) -> Mask:
    """Mark the nodes whose edges may have changed, if the earlier result is plain memberships.

    Such a result knows no graph to compare with. But `again` are the memberships that its
    communities give on the present graph. If those of a community's members come out as they were,
    their edges are taken to be unchanged. A node that was already about evenly shared is never
    marked: it would otherwise move to its other community on a graph that has not changed.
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


def _carve(search: Search, old: Partition, fresh: Partition, is_eligible: Mask) -> Ints:
    """Carve out of `old` each fresh community that `is_eligible` and clearly gains by it.

    Carving makes a split, a merge or a birth, as the fresh community lies in one old one, covers
    two, or takes nodes of many.
    """
    # `top` has a node for each cell: the nodes that share both an old and a fresh community.
    graph, cells = search.graph, intersection(old.labels, fresh.labels)
    top, was, now = (
        graph.aggregate(cells),
        by_label(cells, old.labels),
        by_label(cells, fresh.labels),
    )
    joined = _weight_within(top, now, now, old.resolution) / 2
    severed = _weight_within(top, was, now, old.resolution)
    seen, expected = joined - severed
    moved = (np.abs(joined) + np.abs(severed)).sum(axis=0) / 2
    edge_weight = graph.by_part(graph.strength) / (2 * search.edges)
    noise = np.sqrt(moved * edge_weight[fresh.parts])  # of Poisson counts of edges
    is_clear = seen - expected > np.maximum(_CLEAR * moved, _SIGMAS * noise)
    # Where two communities hold most of the graph, merging them gains little modularity even if
    # nothing parts them. So a pure merge is also clear if the weight between its communities is as
    # far above chance as the weight inside them. The division allows for a community whose edges
    # are all negative, which has no mass.
    masses = np.bincount(was, top.mass)[was]
    inner = np.bincount(now, old.inner[was] * top.mass / np.where(masses > 0, masses, 1))
    chance = np.bincount(now, top.charges(old.resolution) ** 2)
    is_clear |= (severed[1] == 0) & (seen > expected) & (seen * chance >= inner * expected)
    is_clear &= is_eligible

    # If several communities that hold most of a part's nodes would break up, the graph has not
    # changed: the earlier level is coarser than its resolution says. Then none breaks up.
    is_piece = is_clear[now] & (4 * top.sizes < 3 * old.sizes[was])
    breaks = np.bincount(was, is_piece) > 0
    is_coarser = (old.by_part(breaks) > 1) & (
        2 * old.by_part(old.sizes * breaks) > old.by_part(old.sizes)
    )
    is_clear[now[is_piece & is_coarser[top.parts]]] = False
    return compact(np.where(is_clear[fresh.labels], old.n_communities + fresh.labels, old.labels))


def _weight_within(top: AggregateGraph, labels: Ints, by: Ints, resolution: Resolution) -> Floats:
    """Return the weight from nodes to the other nodes of their label: seen, and expected.

    Both rows are added up over the nodes that share one of the labels `by`.
    """
    between, mass, count = top.matrix, top.charges(resolution), int(by.max()) + 1
    rows = entry_rows(between)
    seen = np.bincount(by[rows], between.data * (labels[rows] == labels[between.indices]), count)
    others = np.bincount(labels, mass)[labels] - mass
    return np.array([seen, np.bincount(by, mass * others, count)])
