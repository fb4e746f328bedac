"""One firm partition from several, after Ovelgönne and Geyer-Schulz (2013).

The nodes that all the partitions put together form a *core group*. The graph of those groups is
small, and lacks most of the local optima in which single searches end, each in another.
"""

from dataclasses import replace
from functools import reduce

from ..labels import intersection
from .leiden import Partition, best_of
from .search import Search


def combined(search: Search, partitions: list[Partition], passes: int) -> Partition:
    """Search the core groups once for each of the `partitions`; give the best so many `passes`."""
    resolution, cores = (
        partitions[0].resolution,
        reduce(intersection, (x.labels for x in partitions)),
    )
    best = best_of(search.graph, partitions)
    if cores.max() >= best.n_communities:  # else the partitions are all the same
        small = replace(search, graph=search.graph.aggregate(cores := cores.copy()))
        found = [small.improve(small.graph.singletons(), resolution, 2) for _ in partitions]
        top = best_of(small.graph, found)
        best = best_of(search.graph, [best, top._replace(labels=top.labels[cores])])
    return search.improve(best.labels, resolution, passes) if passes else best
