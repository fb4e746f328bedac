"""The caller's weights to those that a fit works on. Each component is judged by itself."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse as sp

from .arrays import Floats, Ints, Mask, Sparse
from .crisp.leiden import AggregateGraph
from .dense_blocks import Blocks, among, as_sparse, blocks_of
from .labels import quantiles
from .rows import per_entry, reduce_rows, subgraph, sum_by, with_data
from .task import FitGraph, Task
from .thinning import DenseComponent, balanced, thin
from .weights import relative_weights

#: Tempering takes this quantile of a part's weights for its largest usual one, and lets no edge
#: count for more than `_CAP` times that.
_USUAL, _CAP = 0.99, 10


def prepared(
    adjacency: Sparse | Blocks, component: Ints, dense: Sequence[DenseComponent], neighbors: Any,
    *, is_softened: bool,
) -> FitGraph:  # fmt: skip
    """Thin the `dense` components of similarities, or all components to a number of `neighbors`.

    A fit that `is_softened` reads its memberships from a soft cut, and keeps the dense counts
    whole. Any other fit takes the hard cut as it is, and thins dense counts too.
    """
    n, cuts = len(component), list[DenseComponent]()
    is_thinned, are_counts, are_similarities = np.zeros((3, n), dtype=bool)
    kinds = is_thinned, are_counts, are_similarities
    if isinstance(neighbors, int):
        survey = max(dense, key=lambda x: len(x.nodes)).survey if dense else None
        cuts.append(DenseComponent(np.arange(n), neighbors, survey))
    for one in dense:
        are_similarities[one.nodes] = is_similarity = bool(one.survey and not one.survey.are_counts)
        if neighbors == "auto" and (is_similarity or not is_softened):
            cuts.append(one)
        elif neighbors == "auto":
            are_counts[one.nodes] = one.survey is not None
    if not cuts:
        return FitGraph(as_sparse(adjacency), component, *kinds)

    sizes, hard, soft = np.bincount(component)[component], [], []
    for nodes, k, survey in cuts:
        is_thinned[nodes], own = True, among(adjacency, nodes)
        hard.append(thin(len(nodes), blocks_of(own), k, None, sizes[nodes]))
        if is_softened:
            floor = survey.background if survey else math.inf
            soft.append(thin(len(nodes), blocks_of(own), k, floor, sizes[nodes]))
    rest = np.flatnonzero(~is_thinned)
    kept = [as_sparse(among(adjacency, rest))] if len(rest) else []
    order = np.argsort(np.concatenate([*(x.nodes for x in cuts), rest]))

    def whole(matrices: list[Sparse]) -> Sparse:
        return subgraph(sp.csr_array(sp.block_diag(matrices + kept, "csr")), order)

    k = max(cuts, key=lambda x: len(x.nodes)).neighbors
    return FitGraph(whole(hard), component, *kinds, k, whole(soft) if soft else None)


def searched_graph(task: Task) -> AggregateGraph:
    """Return the graph in which the crisp communities are searched.

    Weights are `tempered` unless the caller has set a resolution or a density, which speak of the
    caller's own weights; similarities and signed weights never are. Then dense counts are
    `balanced`, as a softened hard cut always is.
    """
    graph = task.graph
    adjacency, parts = graph.adjacency, graph.parts
    is_balanced = graph.is_thinned & (graph.soft_adjacency is not None)
    if task.null.resolution is None and adjacency.data.min() < adjacency.data.max():
        has_signs = np.bincount(parts, reduce_rows(np.minimum, adjacency, adjacency.data) < 0) > 0
        if (rows := ~(graph.is_thinned | graph.are_similarities | has_signs[parts])).any():
            adjacency = _with_rows(adjacency, rows, tempered(adjacency, parts))
        is_balanced |= graph.are_counts
    if is_balanced.any():
        adjacency = _with_rows(adjacency, is_balanced, balanced(adjacency).data)
    return AggregateGraph.of(adjacency, task.null, parts)


def tempered(adjacency: Sparse, parts: Ints) -> Floats:
    """Return ``log(1 + w / s)`` for each weight w, so that a few heavy edges decide nothing.

    s is the mean weight of the edge's part, with the weights above the usual ones clipped.
    """
    own, weights = per_entry(adjacency, parts), np.abs(adjacency.data)
    usual = quantiles(own, weights, [_USUAL])[0][own]
    weights = np.minimum(weights / _CAP, usual) / usual * _CAP
    mean = sum_by(own, np.minimum(weights, 1)) / np.maximum(np.bincount(own), 1)
    return np.maximum(np.log1p(weights / mean[own]), 1e-100)


def _with_rows(adjacency: Sparse, rows: Mask, weights: Floats) -> Sparse:
    """Give the marked `rows` these `weights`, scaled to the sum that their own have."""
    if rows.all():
        return with_data(adjacency, weights)
    is_new, old = per_entry(adjacency, rows), relative_weights(adjacency).data
    scale = np.abs(old[is_new]).sum() / np.abs(weights[is_new]).sum()
    return with_data(adjacency, np.where(is_new, scale * weights, old))
