"""Let each node's memberships follow those around it.

The goal function looks one step from a node. In a graph of nearest neighbours, a sample that is
70:30 has neighbours that are all about 70:30, and so comes out pure. A few steps of a random walk
see further. Below, ``U`` are the memberships, and ``P_ij = A_ij / sum_j |A_ij|`` is the walk.
"""

import math

import numpy as np
import scipy.sparse as sp

from ...runtime.compilation import kernel
from ...runtime.prefetch import prefetch
from ...runtime.progress import advance
from ...runtime.threads import in_parts
from ..arrays import (
    Floats,
    Ints,
    Mask,
    Sparse,
    entry_rows,
    keep_entries,
    normalise_rows,
    one_hot,
    per_entry,
    row_blocks,
    widths,
)
from .descent_kernels import MAX_WIDTH
from .leiden import ROUNDING, AggregateGraph, Index, kernel_arrays
from .leiden_kernels import CACHED, Adjacency

#: The highest estimate. A node's own memberships must count for something.
_MOST = 0.95
#: An estimate counts only if it is this many standard deviations above 0.
_SIGMAS = 2
#: The estimate pools the communities into this many columns, so its cost is free of their number.
_COLUMNS = 4
#: Steps of the least-squares fit. Each leaves about half of the error.
_FIT_STEPS = 6
#: The most steps of the walk. From 10 to 40 find mixed nodes about equally well. It ends sooner if
#: further steps would add less than this share.
_STEPS, _REST = 10, 0.05
#: The walk's reach falls off faster than real mixtures do, and this power makes up for part of
#: that. Twice as much finds mixed nodes no better, and blurs pure ones.
_LIFT = 0.25
#: Memberships below this share of their row's largest are dropped on the way.
_NEGLIGIBLE = 0.01


def estimate_smoothing(graph: AggregateGraph, memberships: Sparse) -> float:
    """Return how far the part of a node's ties that its communities do not explain is shared.

    That part is ``R = PU - UM``, where ``M`` is the least-squares fit. The estimate is the slope
    ``<R, PR> / <PR, PR>``. All sums are weighted by strength. It is 0 where stray ties fall at
    random, as in a block model, and high where neighbours stray the same way.
    """
    count = memberships.shape[1]
    pooling = np.zeros((count, min(count, _COLUMNS)), dtype=np.float32)
    # With random signs, the products of communities that share a column cancel on average.
    signs = np.random.default_rng(0).choice([-1, 1], count) if count > _COLUMNS else 1
    pooling[np.arange(count), np.arange(count) % _COLUMNS] = signs
    matrix, own = graph.matrix, memberships.astype(np.float32)
    weights = graph.all_ties.astype(np.float32)[:, None]
    by_column = own.T
    totals = np.maximum(by_column @ weights, 1e-30)

    residual = matrix @ (own @ pooling) / weights
    for _ in range(_FIT_STEPS):  # take out each community's mean, until none is left
        residual -= own @ (by_column @ (weights * residual) / totals)
    around = matrix @ residual
    advance(2 * graph.nnz)
    shared, spread = (residual * around).sum(dtype=float), (around**2 / weights).sum(dtype=float)
    # For independent strays, Moran's index <R, PR> / <R, R> has a variance of about 1 / edges.
    noise = (weights * residual**2).sum(dtype=float) / math.sqrt(graph.nnz / 2)
    if shared <= _SIGMAS * noise + ROUNDING * graph.total:
        return 0.0
    return min(round(float(shared / spread), 2), _MOST)


def smoothed(
    graph: AggregateGraph, memberships: Sparse, labels: Ints, pinned: Mask, alpha: float
) -> Sparse:
    """Repeat ``W <- (1 - alpha) U + alpha P W`` from ``W = U``, and take out the background.

    Even the interior of a community gets a little of the others. With ``B`` those amounts, a
    row for each of the communities `labels`, the result is the positive part of ``W - W B``,
    to the power ``1 - alpha / 4``, with its rows rescaled.
    """
    own, blocks = kernel_arrays(memberships), list(row_blocks(graph.adjacency, _part(graph)))
    spread = memberships
    for _ in range(min(math.ceil(math.log(_REST, alpha)), _STEPS)):
        spread = _step(graph, own, spread, pinned, alpha, blocks)

    rows, count = entry_rows(spread), spread.shape[1]
    firmness = np.bincount(rows, spread.data * (spread.indices == labels[rows]), len(labels))
    mean = np.bincount(labels, firmness, count) / np.maximum(np.bincount(labels, None, count), 1)
    interior = keep_entries(one_hot(labels, count), firmness >= mean[labels] - ROUNDING)
    background = normalise_rows(sp.csr_array(interior.T @ spread))
    is_other = entry_rows(background) != background.indices
    background = keep_entries(background, is_other & (background.data > _NEGLIGIBLE / 2))
    clear = spread - spread @ background
    clear = keep_entries(clear, (clear.data > 0) & per_entry(clear, ~pinned))
    clear.data **= 1 - _LIFT * alpha
    clear += keep_entries(memberships, per_entry(memberships, widths(clear) == 0))
    return normalise_rows(clear.sorted_indices())


def _part(graph: AggregateGraph) -> int:
    """Return the stored entries that a thread takes at a time: enough to be worth a call."""
    return max(2**14, graph.nnz // 64)


def _step(
    graph: AggregateGraph,
    own: tuple[Ints, Ints, Floats],
    spread: Sparse,
    pinned: Mask,
    alpha: float,
    blocks: list[tuple[int, int]],
) -> Sparse:
    """Return the next ``W``. Its rows depend only on the last, so any threads can share them."""
    last, count = kernel_arrays(spread), spread.shape[1]
    width = np.empty(len(graph), dtype=Index)

    def some_rows(part: int) -> tuple[Ints, Floats]:
        start, stop = blocks[part]
        room = (stop - start) * min(count, MAX_WIDTH)
        communities, values = np.empty(room, dtype=Index), np.empty(room)
        end = _walk(
            graph.adjacency, *own, *last, pinned, alpha, start, stop,
            width, communities, values, np.zeros(count), np.empty(count + 1, dtype=Index),
        )  # fmt: skip
        return communities[:end].view(np.int32), values[:end]

    communities, values = map(np.concatenate, zip(*in_parts(some_rows, len(blocks)), strict=True))
    indptr = np.zeros(len(graph) + 1, dtype=np.int32)
    np.cumsum(width, out=indptr[1:])
    advance(graph.nnz)
    return sp.csr_array((values, communities, indptr), spread.shape)


@kernel
def _walk(
    graph: Adjacency, own_starts: Ints, own_communities: Ints, own_values: Floats,
    starts: Ints, communities: Ints, values: Floats, pinned: Mask, alpha: float, start: int,
    stop: int, width: Ints, new_communities: Ints, new_values: Floats, row: Floats, touched: Ints,
) -> int:  # fmt: skip
    """Write rows `start` to `stop` of ``(1 - alpha) U + alpha P W``; return the entries written.

    ``U`` and ``W`` come in CSR form. Each row keeps its largest entries, rescaled to sum to 1,
    and their number goes to `width`. `row` is by community, and all zeros between nodes.
    """
    indptr, indices, weights, _ = graph
    end, seen = 0, 1e-300  # marks a community, and is too small to change any sum
    last_to_fetch = len(indices) - 16 if len(pinned) > CACHED else 0
    for i in range(start, stop):
        n_touched, all_ties = 0, 0.0
        for e in range(indptr[i], indptr[i] if pinned[i] else indptr[i + 1]):
            weight, j = 0.0 + weights[e], indices[e]
            all_ties += abs(weight)
            if e < last_to_fetch:  # the rows of later neighbours lie all over the memory
                prefetch(starts, indices[e + 16])
                prefetch(communities, starts[indices[e + 8]])
                prefetch(values, starts[indices[e + 8]])
            for p in range(starts[j], starts[j + 1]):
                c = communities[p]
                touched[n_touched] = c
                n_touched += row[c] == 0
                row[c] = row[c] + weight * values[p] + seen
        largest = 0.0
        for t in range(n_touched):
            c = touched[t]
            row[c] = max(alpha * row[c] / all_ties, seen)
        for p in range(own_starts[i], own_starts[i + 1]):
            c = own_communities[p]
            touched[n_touched] = c
            n_touched += row[c] == 0
            row[c] += (1 - alpha) * own_values[p] + seen
        for t in range(n_touched):
            largest = max(largest, row[touched[t]])

        least, n_kept = _NEGLIGIBLE * largest, n_touched
        while n_kept > MAX_WIDTH and least < largest:
            least, n_kept = min(1.5 * least, largest), 0
            for t in range(n_touched):
                n_kept += row[touched[t]] >= least
        begin, total = end, 0.0
        for t in range(n_touched):
            c = touched[t]
            if row[c] >= least and end < begin + MAX_WIDTH:
                new_communities[end], new_values[end] = c, row[c]
                end, total = end + 1, total + row[c]
            row[c] = 0.0
        for p in range(begin, end):
            new_values[p] /= total
        width[i] = end - begin
    return end
