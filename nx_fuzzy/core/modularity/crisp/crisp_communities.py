"""Crisp communities alone, by NetworkX's conventions, for the backend."""

from dataclasses import replace

import numpy as np

from ....runtime.compilation import kernels_for
from ...arrays import Ints, Sparse
from ...rows import row_sums
from .leiden import AggregateGraph, Partition
from .search import Search, effort

#: Small graphs get as many starts, up to ten, as make up this many stored entries between them.
_STARTS = 30_000


def crisp_communities(
    links: Sparse, arcs: Sparse | None, resolution: float, threshold: float, seed: int
) -> Ints:
    """Return the labels of connected communities, by Leiden passes that each gain `threshold`.

    They raise the modularity of `arcs`, in which self-loops and negative weights count toward a
    node's strength. Without `arcs`, they solve the constant Potts model.
    """
    if not links.nnz:
        return np.arange(links.shape[0])
    with kernels_for(links.nnz):
        graph = AggregateGraph.of(links, 1.0 if arcs is None else None)
        if arcs is not None:
            mass = row_sums(arcs) / np.abs(links.data).max()
            adjacency, total = graph.adjacency._replace(mass=mass), float(mass.sum()) or 1.0
            graph = replace(graph, adjacency=adjacency, strength=mass, total=total, hostility=None)
        search = Search(graph, links.nnz / 2, np.random.default_rng(seed))
        found = [
            search.improve(graph.singletons(), resolution, 2 + effort(graph) // 4, threshold)
            for _ in range(min(max(_STARTS // links.nnz, 1), 10))
        ]
        return max(found, key=Partition.quality).labels
