"""Fit a series of graphs on shared nodes, each borrowing from the others."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .arrays import Sparse, dominant, one_hot, with_data
from .quality import modularity
from .solve import solve
from .task import Earlier, Solution, Task, in_turn

#: A snapshot that would count for less is left out, so that a long series stays sparse.
_FORGOTTEN = 0.01
#: A snapshot with less than this share of the usual weight is too scant to count in full.
_QUIET = 0.1
#: Neighbouring levels have at least this share of each other's modularity.
_NEAR = 0.75
#: Their scores are within this factor when both describe the graph about as well.
_CLEAR = 1.1


def levelled(matrices: Sequence[Sparse]) -> list[Sparse]:
    """Scale the snapshots to one total weight, so that a busy one does not drown the others."""
    totals = np.array([np.abs(matrix.data).sum() for matrix in matrices])
    least = _QUIET * np.median(totals[totals > 0]) if totals.any() else 1.0
    return [with_data(m, m.data / max(x, least)) for m, x in zip(matrices, totals, strict=True)]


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
