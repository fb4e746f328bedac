"""Crisp partitions with an exact number of communities."""

import numpy as np

from ..arrays import Ints
from ..crisp.block_model import Scores
from ..crisp.leiden import AggregateGraph, Partition, Resolution
from ..crisp.search import Descent, Search, pass_budget
from ..labels import Index
from ..merging import best_partners, join

#: The partition that is merged down from the level of highest modularity wins only with so many
#: times the modularity of the best other one. Where the two are close, the other finds known groups
#: better.
_CLEARLY = 1.15
#: Cutting a large group at random has up to three times the modularity of telling it from a small
#: one, but saves under half as much in describing the graph. So below the share `_SAVED` of the
#: other's saving, it takes `_BY_FAR` times the modularity: the other then only cuts off crumbs.
_SAVED, _BY_FAR = 2 / 3, 5


def exact_count(search: Search, count: int) -> tuple[Partition, Descent]:
    """Return the best partition into `count` communities that merging can make, and its descent.

    The descent through the resolutions may jump over `count`, so it only supplies candidates: its
    last few partitions that have enough communities. Merging from one before the last can drop the
    scraps that a high resolution leaves. Each candidate is improved and merged down, and the one
    with the shortest description wins.
    """
    descent = search.descend(search.resolutions(), count)
    some = list({p.n_communities: k for k, p in enumerate(descent.partitions)}.values())
    candidates = []
    for level in some[-min(1 + pass_budget(search.graph) // 3, 4) :]:
        rough = descent.partitions[level]._replace(labels=descent.labels(level))
        found = search.improve(rough.labels, rough.resolution)
        candidates.append(
            _merge_down(search, found if found.n_communities >= count else rough, count)
        )
    return search.best(candidates), descent


def from_peak(search: Search, descent: Descent, found: Partition) -> Partition | None:
    """Return the level of highest modularity, merged down, if that clearly beats `found`.

    At the low resolutions that give few communities, the core of a large sparse graph has fused,
    which leaves a giant and crumbs.
    """
    count = found.n_communities
    *levels, own = Scores([*descent.partitions, found], search.edges).modularity()[:, 0]
    peak, bar = int(np.argmax(levels)), _CLEARLY * max(own, 0)
    if min(levels[peak], 1 - 1 / count) <= bar:  # merging that level cannot get past the bar
        return None
    fine = descent.partitions[peak]._replace(labels=descent.labels(peak), resolution=1.0)
    merged = _merge_down(search, fine, count)
    scores = Scores([merged, found], search.edges)
    saved, other = scores.compression()[:, 0].clip(0)
    bar = bar if saved >= _SAVED * other else _BY_FAR * max(own, 0)
    return merged if scores.modularity()[0, 0] > bar else None


def _merge_down(search: Search, partition: Partition, count: int) -> Partition:
    """Make the cheapest merges, then settle the nodes at the resolution they imply."""
    labels, resolution = partition.labels, partition.resolution
    top = search.graph.aggregate(labels)
    while len(top) > count:
        groups = _merge(top, resolution, len(top) - count)
        top = top.aggregate(groups)
        labels = groups[labels]
    merged = Partition.summing_up(labels, top, resolution)
    resolution = merged.implied_resolution(np.minimum(resolution, 1.0))
    return search.move(labels, resolution, keep_count=True)


def _merge(top: AggregateGraph, resolution: Resolution, surplus: int) -> Ints:
    """Return labels that make some of the best merges, and at most `surplus`."""
    between, strength, penalty = top.matrix, top.strength, top.at(resolution)[1]
    partners, gains = best_partners(between, strength, penalty)
    # A community without a positive edge to another pairs with the next lightest community.
    by_weight = np.argsort(strength, kind="stable")
    lightest = np.empty_like(by_weight)
    lightest[by_weight] = np.append(by_weight[1], by_weight[:-1])
    alone = np.flatnonzero(partners < 0)
    if len(alone):
        partners[alone] = lightest[alone]
        weights = np.ravel(between[alone, partners[alone]])
        gains[alone] = weights - penalty * strength[alone] * strength[partners[alone]]
    gains[top.frozen] = -np.inf
    # Where two communities choose each other, only one of them counts as a merge.
    own = np.arange(len(top))
    gains[(partners[partners] == own) & (partners < own) & np.isfinite(gains[partners])] = -np.inf
    # One merge changes the gains of others. So a batch is a small part of the surplus, or of all
    # communities.
    batch = min(max(surplus // 3, len(top) // 16, 1), surplus, int(np.isfinite(gains).sum()))
    movers = np.argsort(-gains, kind="stable")[:batch]
    return join(len(top), movers, partners[movers]).astype(Index)
