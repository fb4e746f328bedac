"""Fit a series of graphs on shared nodes, each borrowing from the others."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...runtime.workers import in_turn
from ..arrays import Sparse, dominant, one_hot, widths, with_data
from ..measures.quality import modularity
from ..solve import solve
from ..task import Earlier, Solution, Task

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


def windows(matrices: Sequence[Sparse], place: int, memory: float) -> Iterator[Sparse]:
    """Yield a snapshot smoothed over both sides, then over its past and its future alone."""
    yield smoothed(matrices, place, memory)
    if memory >= _FORGOTTEN and 0 < place < len(matrices) - 1:
        yield smoothed(matrices[: place + 1], place, memory)
        yield smoothed(matrices[place:], 0, memory)


def fit_snapshot(tasks: Sequence[Task], overall: Solution | None) -> Solution:
    """Fit the first of a snapshot's `windows`, unless another clearly splits a community.

    A few borrowed ties hold a group together, so a split would show late, and a merge early.
    """
    task, *sides = tasks
    if overall is None or task.n_communities or not task.links.nnz:
        return solve(task, in_turn)[0]
    found = _steady(task, overall)
    for side in sides:
        if side.links.nnz and _groups(split := _carried(side, found)) > _groups(found):
            own = solve(side, in_turn)[0]  # half the window is noisier, so ask for a second opinion
            if (own.agreement or 0) > 0.94 and _groups(own) == _groups(split):
                return split
    return found


def _groups(solution: Solution) -> int:
    """Count the dominant communities, except those of one node."""
    return int((np.bincount(dominant(solution.memberships)) > 1).sum())


def _carried(task: Task, start: Solution) -> Solution:
    changed = np.ones(task.links.shape[0], dtype=bool)
    earlier = Earlier(start.memberships, dominant(start.memberships), changed)
    return solve(replace(task, earlier=earlier, resolution=start.resolution), in_turn)[0]


def _steady(task: Task, overall: Solution) -> Solution:
    """Carry the fit of the whole series over to one snapshot, unless its own is clearly better.

    Left to themselves, snapshots would flicker between levels of about equal merit.
    """
    own, carried = solve(task, in_turn)[0], _carried(task, overall)
    theirs, ours = (
        modularity(task.links, one_hot(dominant(fit.memberships), fit.memberships.shape[1]))
        for fit in (carried, own)
    )
    # At its one resolution, carrying over can miss a small split or cut a merged group anew.
    # A coarser level must be near and clearly ahead, or keys would end whenever groups mingle.
    ratio = own.memberships.shape[1] / carried.memberships.shape[1]
    lead = 1 if ratio > 1 else _CLEAR
    is_better = (own.agreement or 0) > 0.94 and ratio > 1 / 2 and own.score > lead * carried.score
    return own if is_better or theirs < _NEAR * ours else carried
