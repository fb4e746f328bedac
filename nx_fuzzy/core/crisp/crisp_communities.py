"""Crisp communities alone, by NetworkX's conventions, for the backend."""

from dataclasses import replace

import numpy as np

from ...runtime.compilation import kernels_for
from ..arrays import Ints, Sparse
from ..null_models import ConstantNull, ModularityNull, NullModel
from ..rows import row_sums
from ..weights import mean_positive
from .leiden import AggregateGraph, best_of
from .search import Search, pass_budget

#: A small graph gets more starts, up to ten: this number divided by its stored entries.
_STARTS = 30_000


def crisp_communities(
    adjacency: Sparse, weight_matrix: Sparse | None, resolution: float, threshold: float, seed: int
) -> Ints:
    """Return the labels of connected communities, by Leiden passes that each gain `threshold`.

    The passes raise the modularity of `weight_matrix`, in which self-loops and negative weights
    count toward a node's strength. Without `weight_matrix`, they solve the constant Potts model.
    """
    if not adjacency.nnz:
        return np.arange(adjacency.shape[0])
    with kernels_for(adjacency.nnz):
        null: NullModel = ModularityNull()
        if weight_matrix is None:  # in mean weights, since the kernels' margins follow the unit
            unit = mean_positive(adjacency)
            null = ConstantNull(resolution := resolution / unit, unit)
        graph = AggregateGraph.of(adjacency, null)
        if weight_matrix is not None:
            mass = row_sums(weight_matrix) / np.abs(adjacency.data).max()
            arrays, total = graph.adjacency._replace(mass=mass), float(mass.sum()) or 1.0
            graph = replace(
                graph, adjacency=arrays, strength=mass, total=total, negative_strength=None
            )
        search = Search(graph, np.array([adjacency.nnz / 2]), np.random.default_rng(seed))
        found = [
            search.improve(graph.singletons(), resolution, 2 + pass_budget(graph) // 4, threshold)
            for _ in range(min(max(_STARTS // adjacency.nnz, 1), 10))
        ]
        return best_of(graph, found).labels
