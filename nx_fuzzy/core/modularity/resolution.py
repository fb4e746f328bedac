"""Crisp partitions at one resolution, or down a ladder of them."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Ints
from .block_model import Partition
from .leiden import LARGE, AggregateGraph, connected, leiden, move_nodes, visiting_order

#: Rungs are the powers of sqrt(2), down to this one: low enough to join the pieces of a
#: flat mesh of a billion edges.
_LOWEST_RUNG = -24
#: Where ties between groups fall at random, merging hardly shrinks the graph. While it stays
#: dense and has this many stored edges, only every third rung is searched. A real level lasts
#: for that many.
_DEAR, _STRIDE = 2**20, 3


@dataclass(frozen=True)
class Search:
    """One seeded search of a graph."""

    graph: AggregateGraph
    #: The effective number of edges, which description lengths are measured against.
    edges: float
    rng: np.random.Generator

    def loss(self, partition: Partition) -> float:
        """Return what compares partitions that have as many communities; lower is better."""
        if self.graph.signed:  # the length knows no signs
            return -replace(partition, resolution=1.0).modularity()
        return partition.description_length(self.edges)

    def move(self, labels: Ints, resolution: float, *, keep_count: bool = False) -> Partition:
        """Improve `labels` by moves of single nodes."""
        order = visiting_order(self.graph, self.rng)
        labels = move_nodes(self.graph, labels, resolution, order, keep_count=keep_count)
        return Partition.of(labels, self.graph.contract(labels), resolution)

    def polish(self, labels: Ints, resolution: float) -> Partition:
        """Improve `labels` as far as is cheap."""
        if self.graph.work > LARGE:
            return self.move(labels, resolution)
        return Partition.of(*leiden(self.graph, labels, resolution, self.rng), resolution)


class Trail(NamedTuple):
    """What one start found on each rung. Its labels are those of `blocks` of nodes."""

    blocks: Ints
    rungs: list[Partition]

    def labels(self, rung: int) -> Ints:
        """Return the nodes' labels on a rung."""
        return self.rungs[rung].labels[self.blocks]


def at_resolution(search: Search, resolution: float) -> list[Partition]:
    """Return the one partition found at `resolution`, in two passes as igraph makes."""
    highest = ladder(search.graph, search.edges)[0]
    blocks, work = _first_blocks(search, highest, lowest=resolution)
    labels, top = leiden(work, work.singletons(), resolution, search.rng)
    labels, top = leiden(work, labels, resolution, search.rng)
    return [Partition.of(labels[blocks], top, resolution)]


def ladder(graph: AggregateGraph, edges: float) -> list[float]:
    """Return the resolutions to try, from the one at which a typical edge stops binding."""
    highest = max(int(2 * math.log2(graph.sizes.sum() ** 2 / (2 * edges))), 2)
    return [2 ** (rung / 2) for rung in range(highest, _LOWEST_RUNG - 1, -1)]


def descend(search: Search, resolutions: list[float], fewest: int = 1) -> Trail:
    """Go down the ladder, each rung resuming the last, while `fewest` communities remain.

    The trail also ends where nothing is left to merge.
    """
    blocks, work = _first_blocks(search, resolutions[0], fewest)
    into = labels = work.singletons()  # `into` maps the blocks to the nodes of `work`
    found, rungs = Partition.of(labels, work, resolutions[0]), []
    for rung, resolution in enumerate(resolutions):
        # From a mean degree of 64, a round costs far more than its merges save the next.
        is_dear = work.work > max(_DEAR, 64 * len(work))
        if resolution < found.lowest and not (is_dear and rung % _STRIDE < _STRIDE - 1):
            if work.work > LARGE:  # one round of moves: the next rung makes up for what it leaves
                labels = move_nodes(work, labels, resolution, visiting_order(work, search.rng))
                top = work.contract(labels)
            else:
                labels, top = leiden(work, labels, resolution, search.rng)
            if len(top) < fewest:
                break
            found = Partition.of(labels[into], top, resolution)
            if work.work > LARGE:
                work, into, labels = top, found.labels, top.singletons()
        rungs.append(found)
        if found.lowest < resolutions[-1]:
            break
    return Trail(blocks, rungs or [found])


def _first_blocks(
    search: Search, highest: float, fewest: int = 1, lowest: float = 0.0
) -> tuple[Ints, AggregateGraph]:
    """Shrink a large graph to at least `fewest` blocks, by moves of single nodes.

    Such moves stop at small dense groups almost whatever the resolution. It is set halfway
    up the ladder, which neither shatters groups nor lets one swallow its neighbours.
    """
    graph, resolution = search.graph, max(math.sqrt(highest), lowest)
    # Well past the ladder's top no edge binds, so there is nothing left to try.
    while graph.work > LARGE and resolution < 4 * highest:
        order = visiting_order(graph, search.rng)
        blocks = move_nodes(graph, graph.singletons(), resolution, order)
        if np.count_nonzero(np.bincount(blocks)) >= fewest:
            blocks = connected(graph, blocks)
            return blocks, graph.contract(blocks)
        # Groups of equal weight stay apart from a resolution of about a quarter of their count.
        resolution = max(min(fewest / 4, 3 * highest), 4 * resolution)
    return graph.singletons(), graph
