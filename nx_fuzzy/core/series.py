"""Fit a series of graphs on shared nodes, each borrowing from the others."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .arrays import Sparse, dominant, one_hot, widths, with_data
from .quality import modularity
from .solve import solve
from .task import Earlier, Solution, Task, in_turn

#: A snapshot that would count for less is left out, so that a long series stays sparse.
_FORGOTTEN = 0.01
#: Neighbouring levels have at least this share of each other's modularity.
_NEAR = 0.75
#: Their scores are within this factor when both describe the graph about as well.
_CLEAR = 1.25


def levelled(matrix: Sparse) -> Sparse:
    """Scale a snapshot so that its linked nodes have a mean strength of 1.

    Otherwise a busy day, or a layer in larger units, would drown the others.
    """
    if not matrix.nnz:
        return matrix
    return with_data(matrix, matrix.data / np.abs(matrix.data).sum() * (widths(matrix) > 0).sum())


def smoothed(matrices: Sequence[Sparse], place: int, memory: float) -> Sparse:
    """Return the sum of the `matrices`, each times `memory` to the power of its distance."""
    weights = [memory ** abs(other - place) for other in range(len(matrices))]
    terms = [w * matrix for w, matrix in zip(weights, matrices, strict=True) if w >= _FORGOTTEN]
    return sum(terms[1:], terms[0])


def fit_snapshot(task: Task, overall: Solution | None) -> Solution:
    """Carry the fit of the whole series over to one snapshot, unless its own is clearly better.

    Left to themselves, snapshots would flicker between levels of about equal merit.
    """
    own = solve(task, in_turn)[0]
    if overall is None or task.n_communities or not task.links.nnz:
        return own
    changed = np.ones(task.links.shape[0], dtype=bool)
    earlier = Earlier(overall.degrees, dominant(overall.degrees), changed)
    carried = solve(replace(task, earlier=earlier, resolution=overall.resolution), in_turn)[0]
    theirs, ours = (
        modularity(task.links, one_hot(dominant(fit.degrees), fit.degrees.shape[1]))
        for fit in (carried, own)
    )
    # At its one resolution, carrying over can miss a small split or cut a merged group anew.
    # A coarser level must be near and clearly ahead, or keys would end whenever groups mingle.
    ratio = own.degrees.shape[1] / carried.degrees.shape[1]
    lead = 1 if ratio > 1 else _CLEAR
    is_better = own.is_sure and ratio > 1 / 2 and own.score > lead * carried.score
    return own if is_better or theirs < _NEAR * ours else carried
