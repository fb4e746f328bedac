"""Crisp partitions with an exact number of communities."""

import numpy as np

from ..arrays import Ints
from ..merging import best_partners, join
from .block_model import Partition
from .leiden import LARGE, AggregateGraph, Index
from .resolution import Search, descend, ladder

#: Partitions to merge down. Going past the first that has enough communities lets the
#: merging drop the scraps that a high resolution leaves.
_CANDIDATES = 4


def exact_count(search: Search, count: int) -> list[Partition]:
    """Return the best partition into `count` communities that merging can make.

    The ladder may jump over `count`, so it only supplies candidates. Those that have just
    enough communities are merged down, and the least description length wins.
    """
    graph = search.graph
    blocks, rungs = descend(search, ladder(graph, search.edges), count)
    distinct = list({crisp.count: crisp for crisp in rungs}.values())
    candidates = [
        _merge_down(search, crisp.labels[blocks], crisp.resolution, count)
        for crisp in distinct[-1 if graph.work > LARGE else -_CANDIDATES :]
    ]
    return [min(candidates, key=search.loss)]


def _merge_down(search: Search, labels: Ints, resolution: float, count: int) -> Partition:
    """Make the cheapest merges, then settle the nodes at the resolution they imply."""
    top = search.graph.contract(labels)
    while len(top) > count:
        groups = _merge(top, resolution, len(top) - count)
        top = top.contract(groups)
        labels = groups[labels]
    resolution = Partition.of(labels, top, resolution).implied_resolution() or min(resolution, 1.0)
    return search.move(labels, resolution, keep_count=True)


def _merge(top: AggregateGraph, resolution: float, surplus: int) -> Ints:
    """Return labels that make some of the best merges, and at most `surplus`."""
    strength, price = top.ties.strength, top.price(resolution)
    partners, gains = best_partners(top.matrix, strength, price)
    # A community without a friendly neighbour pairs with the next lightest.
    by_weight = np.argsort(strength, kind="stable")
    lightest = np.empty_like(by_weight)
    lightest[by_weight] = np.append(by_weight[1], by_weight[:-1])
    alone = np.flatnonzero(partners < 0)
    if len(alone):
        partners[alone] = lightest[alone]
        hostility = top.matrix[alone, partners[alone]]
        gains[alone] = np.ravel(hostility) - price * strength[alone] * strength[partners[alone]]
    gains[top.frozen] = -np.inf
    # Of two that choose each other, one is enough.
    own = np.arange(len(top))
    gains[(partners[partners] == own) & (partners < own) & np.isfinite(gains[partners])] = -np.inf
    # Merges change each other's gains: few are made at once, unless they are few among many.
    batch = min(max(surplus // 3, len(top) // 16, 1), surplus, int(np.isfinite(gains).sum()))
    movers = np.argsort(-gains, kind="stable")[:batch]
    return join(len(top), movers, partners[movers]).astype(Index)
