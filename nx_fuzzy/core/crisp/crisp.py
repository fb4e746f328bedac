"""A crisp partition as the later steps of a fit take it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, Mask, Sparse
from ..memberships.matrices import dominant, one_hot
from ..task import Constraints, PartLevels, Solution
from .block_model import Scores
from .camps import take_sides
from .leiden import AggregateGraph, Partition
from .search import Search


class Crisp(NamedTuple):
    """A crisp partition to find memberships around."""

    #: The partition as memberships, whose columns follow the caller's numbers, with what the
    #: search can tell of it.
    found: Solution
    #: The graph that was searched, in its final parts, and the partition of that graph.
    graph: AggregateGraph
    partition: Partition
    #: The communities that the search found, also in the parts that were then left whole.
    searched: Ints
    #: The nodes that may still change their community.
    free: Mask | bool = True

    @classmethod
    def of(cls, graph: AggregateGraph, partition: Partition, matrix: Sparse) -> "Crisp":
        """Wrap a `partition` of `graph`, whose communities have their numbers in `matrix`."""
        resolution = graph.for_each_part(partition.resolution)[graph.parts]
        levels = PartLevels.none(len(graph))._replace(part=graph.parts, resolution=resolution)
        return cls(Solution(matrix, levels=levels), graph, partition, partition.labels)

    @property
    def resolution(self) -> Floats:
        """Each part's resolution."""
        return self.graph.for_each_part(self.partition.resolution)

    def scored(self, agreement: Floats | None) -> "Crisp":
        """Add the score of the heaviest part, and the `agreement` over all parts."""
        heaviest = self.graph.heaviest_part()
        modularity = float(Scores([self.partition]).modularity()[0, heaviest])
        if agreement is None:
            return self.telling(score=modularity)
        score = modularity * float(np.sqrt(agreement[heaviest].clip(0)))
        # The adjusted Rand index counts pairs of nodes, so a part counts by its pairs.
        mean = np.average(agreement, weights=self.partition.by_part(self.partition.sizes**2))
        return self.telling(
            score=score, score_loss=modularity - score, agreement=float(mean.clip(0))
        )

    def telling(self, **details: object) -> "Crisp":
        """Return the partition with these details of a `Solution`."""
        return self._replace(found=replace(self.found, **details))  # type: ignore[arg-type]


def numbered(partition: Partition, constraints: Constraints, count: int = 0) -> Sparse:
    """Return a partition as memberships, with at least `count` columns.

    A community with pinned nodes takes their number, and the others the free numbers, largest
    first.
    """
    numbers, vacant = np.full(partition.n_communities, -1), np.arange(partition.n_communities)
    if len(pinned := np.flatnonzero(constraints.pinned)):
        numbers[partition.labels[pinned]] = pins = dominant(constraints.fixed[pinned])
        vacant = np.setdiff1d(vacant, pins)
    free = np.flatnonzero(numbers < 0)
    numbers[free[np.argsort(-partition.sizes[free], kind="stable")]] = vacant[: len(free)]
    count = max(partition.n_communities, constraints.numbered, count)
    return one_hot(numbers[partition.labels], count)


def without_lone_nodes(search: Search, partition: Partition, free: Mask | bool = True) -> Partition:
    """Send each `free` node that is a community by itself to the one that it is most tied to."""
    graph = search.graph
    if partition.sizes.min() > 1 or graph.null.allows_lone_nodes:
        return partition
    found = search.move(partition.labels, 0.0, only=(partition.sizes[partition.labels] == 1) & free)
    if graph.signed:
        found = Partition.of(graph, take_sides(graph, found.labels, found.sizes == 1), 0.0)
    return found._replace(resolution=partition.resolution)
