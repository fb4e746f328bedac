"""One start of the crisp search: down through the resolutions, or at a single one."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import ROUNDING, Floats, Ints
from .block_model import Scores
from .leiden import AggregateGraph, Partition, Resolution, best_of, draw_seed, leiden, move_nodes

#: The ratio of each resolution to the next. Wider steps pass over levels.
STEP = 2**0.5
#: Up to this many stored entries, moving single nodes is quick even at the highest resolution.
_QUICK = 2**15


class Descent(NamedTuple):
    """One start's partitions, fine to coarse. Each labels the communities of the one before."""

    partitions: list[Partition]

    def labels(self, level: int) -> Ints:
        """Return the nodes' labels at a level; past the last level, those at the last."""
        *finer, own = (partition.labels for partition in self.partitions[: level + 1])
        for labels in reversed(finer):
            own = own[labels]
        return own


@dataclass(frozen=True)
class Search:
    """A graph, and the random numbers with which to search it."""

    graph: AggregateGraph
    #: The effective number of edges in each part, which description lengths are measured against.
    edges: Floats
    rng: np.random.Generator

    def seed(self) -> int:
        """Return the seed of the next call to a kernel."""
        return draw_seed(self.rng)

    def resolutions(self) -> list[float]:
        """Return the resolutions to try.

        At the first, a typical edge no longer holds two nodes together. At the last, a single
        edge joins two halves of the graph.
        """
        pairs = np.square(self.graph.by_part(self.graph.sizes))
        highest = max(int(math.log((pairs / (2 * self.edges)).max(), STEP)), 4)
        lowest = -math.ceil(math.log(part_entries(self.graph) + 2, STEP))
        return [2 ** (power / 2) for power in range(highest, lowest - 1, -1)]

    def descend(self, resolutions: list[float], fewest: int = 1) -> Descent:
        """Merge communities at each resolution in turn, while at least `fewest` remain.

        Each step is one round of moves on the graph of the last step's communities. That graph
        shrinks fast, so all the steps cost about as much as four Leiden passes. But no merge is
        undone, so the partitions are rough. The descent ends where nothing is left to merge.
        """
        # The first round moves single nodes. It ends at small dense groups almost whatever the
        # resolution, and gets there far sooner at a lower one. So a larger graph has its first
        # round at a lower resolution, down to about the root of the highest, where no group
        # swallows its neighbours yet.
        highest, share = resolutions[0], math.sqrt(_QUICK / (part_entries(self.graph) + 1))
        first = min(max(highest * share, 2 * highest**0.5, fewest), highest)
        found, graph = move_nodes(self.graph, self.graph.singletons(), first, self.seed())
        if len(graph) < fewest:
            return Descent([Partition.summing_up(self.graph.singletons(), self.graph, first)])
        partitions, next_merge = [found], found.merges_below.max()
        for resolution in resolutions[1:]:
            if next_merge <= resolutions[-1]:
                break
            if resolution >= next_merge:
                found = found._replace(labels=graph.singletons())
            else:
                # A community that gains by joining no single other one gains by joining no group of
                # them, so it need not be visited.
                alone, keen = graph.singletons(), found.merges_below > resolution
                found, graph = move_nodes(graph, alone, resolution, self.seed(), only=keen)
                next_merge = found.merges_below.max()
                if len(graph) < fewest:
                    break
            partitions.append(found)
        return Descent(partitions)

    def move(self, labels: Ints, resolution: Resolution, **rules: Any) -> Partition:
        """Move single nodes from `labels`, by the `rules` of `move_nodes`."""
        return move_nodes(self.graph, labels, resolution, self.seed(), **rules)[0]

    def improve(
        self, labels: Ints, resolution: Resolution, passes: int = 1, least: float = ROUNDING
    ) -> Partition:
        """Make up to so many Leiden `passes` from `labels`, while each gains `least` or more."""
        found = leiden(self.graph, labels, resolution, self.seed())
        for _ in range(passes - 1):
            before, found = found, leiden(self.graph, found.labels, resolution, self.seed())
            if (found.quality() < before.quality() + least).all():
                break
        return found

    def best(self, partitions: list[Partition]) -> Partition:
        """Of partitions with one count, return the one with the shortest description."""
        scores = Scores(partitions, self.edges)
        # The description length knows no signs, so modularity decides on a signed graph.
        values = scores.modularity() if self.graph.signed else scores.compression()
        return best_of(self.graph, partitions, values)


def part_entries(graph: AggregateGraph) -> int:
    """Return the stored entries of the largest part, which set the scale of a search."""
    if graph.n_parts == 1:
        return graph.nnz
    return int(graph.by_part(np.diff(graph.adjacency.indptr).astype(float)).max())


def pass_budget(graph: AggregateGraph) -> int:
    """Return how many Leiden passes a start may spend: one fewer each time the graph doubles.

    That is 7 at 30,000 edges, 2 at a million, and the least, 1, from 1.5 million on.
    """
    return max(round(23 - math.log2(graph.nnz + 1)), 1)
