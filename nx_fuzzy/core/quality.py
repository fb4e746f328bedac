"""Measures of a matrix of degrees. All of them stay sparse."""

from itertools import pairwise

import numpy as np

from .arrays import (
    Floats,
    Ints,
    Sparse,
    column_sums,
    entry_rows,
    reduce_rows,
    relative_weights,
    row_sums,
)

#: Scores closer than this differ only by rounding.
NOISE = 1e-12
_BLOCK = 2**18


def pair_similarity(degrees: Sparse, rows: Ints, columns: Ints) -> Floats:
    """Return ``u_i . u_j`` for each listed pair."""
    result = np.empty(len(rows))
    # In blocks of about equal numbers of entries, since rows can be wide.
    widths = np.diff(degrees.indptr)
    load = np.cumsum(widths[rows] + widths[columns]) // _BLOCK
    cuts = [0, *(np.flatnonzero(np.diff(load)) + 1), len(rows)]
    for start, stop in pairwise(cuts):
        left, right = degrees[rows[start:stop]], degrees[columns[start:stop]]
        result[start:stop] = row_sums(left.multiply(right))
    return result


def modularity(arcs: Sparse, degrees: Sparse, resolution: float = 1.0) -> float:
    """Return the fuzzy modularity. An undirected edge is an arc each way."""
    if not arcs.nnz:
        return 0.0
    arcs = relative_weights(arcs)
    total = arcs.data.sum()
    if degrees.shape[0] * degrees.shape[1] <= 8 * degrees.nnz:
        dense = degrees.toarray()
        inside = ((arcs @ dense) * dense).sum()
    else:
        similarity = pair_similarity(degrees, entry_rows(arcs), arcs.indices)
        inside = (arcs.data * similarity).sum()
    outgoing = degrees.T @ row_sums(arcs) / total
    incoming = degrees.T @ column_sums(arcs) / total
    return float(inside / total - resolution * (outgoing * incoming).sum())


def bridgeness(degrees: Sparse) -> Floats:
    """Return the paper's bridgeness of each row; 0 if there is one community."""
    n, count = degrees.shape
    if count < 2:
        return np.zeros(n)
    widths = np.diff(degrees.indptr)
    # Summing squared gaps avoids the cancellation in |u|^2 - 1/c.
    gaps = reduce_rows(np.add, degrees, (degrees.data - 1 / count) ** 2)
    gaps += (count - widths) / count**2
    values = 1 - np.sqrt(gaps * count / (count - 1))
    return np.where(widths > 1, np.clip(values, 0, 1), 0.0)


def effective_count(degrees: Sparse) -> Floats:
    """Return the exponential of each row's entropy."""
    return np.exp(-reduce_rows(np.add, degrees, degrees.data * np.log(degrees.data)))
