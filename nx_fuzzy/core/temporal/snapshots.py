"""Fit one of a series of graphs, which borrows ties from the others."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...runtime.workers import in_turn
from ..arrays import Floats, Ints, Sparse, dominant, with_data
from ..dense_blocks import Blocks
from ..solve import solve
from ..task import Earlier, Solution, Task

#: A snapshot that would count for less is left out, so that a long series stays sparse.
_FORGOTTEN = 0.01


def loans(n_snapshots: int, place: int, memory: float) -> dict[int, float]:
    """Return how much the snapshot at `place` takes of each: `memory` to the power of the gap."""
    shares = {other: memory ** abs(other - place) for other in range(n_snapshots)}
    return {other: share for other, share in shares.items() if share >= _FORGOTTEN}


def levelled(matrix: Sparse) -> Sparse:
    """Scale a snapshot so that its linked nodes have a mean strength of 1.

    Otherwise a busy day, or a layer in larger units, would drown the others.
    """
    if not matrix.nnz:
        return matrix
    n_linked = np.count_nonzero(np.diff(matrix.indptr))
    return with_data(matrix, matrix.data / np.abs(matrix.data).sum() * n_linked)


def dense_sum(n: int, terms: Sequence[tuple[float, Blocks, Ints]]) -> Floats:
    """Return a weighted sum of `levelled` snapshots as a dense matrix, without copying any.

    A term is a weight, the snapshot, and the row of each of its nodes: `n` for one to leave out.
    """
    total = np.zeros((n + 1, n + 1))
    for share, blocks, places in terms:
        strength = np.concatenate([np.abs(block.weights).sum(axis=1) for block in blocks()] or [[]])
        scale = share * np.count_nonzero(strength) / (strength.sum() or 1.0)
        for rows, columns, weights in blocks():
            row, slot = np.nonzero(weights)
            total[places[rows[row]], places[columns[row, slot]]] += scale * weights[row, slot]
    return total[:n, :n]


def fit_snapshot(task: Task, overall: Solution | None) -> Solution:
    """Carry the fit of the whole series over to one snapshot.

    Fitted by themselves, snapshots would flicker between levels of about equal merit.
    """
    if overall is not None and not task.n_communities:
        changed = np.ones(task.links.shape[0], dtype=bool)
        earlier = Earlier(overall.memberships, dominant(overall.memberships), changed)
        task = replace(task, earlier=earlier, resolution=overall.resolution)
    return solve(task, in_turn)[0]
