"""Matrices of memberships, with a row for each node and a column for each community."""

import numpy as np

from ..arrays import Ints, Sparse
from ..rows import (
    column_sums,
    csr,
    keep_entries,
    per_entry,
    reduce_rows,
    row_lengths,
    row_maxima,
    row_sums,
    with_data,
)


def normalise_rows(matrix: Sparse) -> Sparse:
    """Scale each row to sum to 1."""
    return with_data(matrix, matrix.data / per_entry(matrix, row_sums(matrix)))


def one_hot(labels: Ints, count: int) -> Sparse:
    """Return the memberships of a crisp partition."""
    n = len(labels)
    index = labels.astype(np.int32), np.arange(n + 1, dtype=np.int32)
    return csr(np.ones(n), *index, (n, count))


def move_columns(matrix: Sparse, positions: Ints, count: int) -> Sparse:
    """Move column k to ``positions[k]``, in a matrix of `count` columns."""
    indices = positions[matrix.indices].astype(matrix.indices.dtype)
    moved = csr(matrix.data.copy(), indices, matrix.indptr, (matrix.shape[0], count))
    moved.sort_indices()
    return moved


def spread_rows(matrix: Sparse, rows: Ints, n: int) -> Sparse:
    """Move row k to ``rows[k]``, in a matrix of `n` rows."""
    source = np.full(n, len(rows))
    source[rows] = np.arange(len(rows))
    indptr = np.append(matrix.indptr, matrix.indptr[-1])  # an empty row, for the others
    return csr(matrix.data, matrix.indices, indptr, (len(rows) + 1, matrix.shape[1]))[source]


def widen(matrix: Sparse, count: int) -> Sparse:
    """Add empty columns up to `count`."""
    return move_columns(matrix, np.arange(matrix.shape[1]), count)


def drop_empty_columns(matrix: Sparse) -> tuple[Sparse, Ints]:
    """Return the matrix without its empty columns, and the columns that stay."""
    used = column_sums(matrix) > 0
    kept = np.flatnonzero(used)
    return move_columns(matrix, np.cumsum(used) - 1, len(kept)), kept


def overlay(base: Sparse, top: Sparse) -> Sparse:
    """Replace rows of `base` by the rows of `top` that are not empty."""
    if not top.nnz:
        return base
    free = per_entry(base, row_lengths(top) == 0)
    return keep_entries(base, free) + widen(top, base.shape[1])


def dominant(memberships: Sparse) -> Ints:
    """Return each row's largest community, the lowest number on a tie."""
    if memberships.nnz == memberships.shape[0] and row_lengths(memberships).all():
        return memberships.indices.copy()
    is_top = memberships.data == row_maxima(memberships)
    labels = np.where(is_top, memberships.indices, memberships.shape[1])
    return reduce_rows(np.minimum, memberships, labels)


def to_crisp(memberships: Sparse) -> Sparse:
    """Put each row wholly in its dominant community."""
    return one_hot(dominant(memberships), memberships.shape[1])


def cut(memberships: Sparse, threshold: float) -> Sparse:
    """Keep the memberships that are at least `threshold` times their row's largest."""
    return keep_entries(
        memberships, memberships.data >= threshold * row_maxima(memberships) * (1 - 1e-12)
    )


def without_small(memberships: Sparse, prune: float) -> Sparse:
    """Drop the memberships below `prune`, and rescale. A row that is wholly below it stays."""
    keep = (memberships.data >= prune) | (row_maxima(memberships) < prune)
    return normalise_rows(keep_entries(memberships, keep))
