"""Array types, and row operations on CSR matrices of degrees or weights."""

from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = sp.csr_array


def entry_rows(matrix: Sparse) -> Ints:
    """Return the row of each stored entry."""
    rows = np.arange(matrix.shape[0], dtype=matrix.indices.dtype)
    return np.repeat(rows, np.diff(matrix.indptr))


def with_data(matrix: Sparse, data: Floats) -> Sparse:
    """Return a matrix that shares the pattern of `matrix` and holds `data`."""
    return sp.csr_array((data, matrix.indices, matrix.indptr), shape=matrix.shape)


def pattern(matrix: Sparse) -> Sparse:
    """Return ones at the stored entries."""
    return with_data(matrix, np.ones(matrix.nnz))


def identity(n: int) -> Sparse:
    """Return the n-by-n identity."""
    return sp.csr_array(sp.identity(n, format="csr"))


def keep_entries(matrix: Sparse, keep: Mask) -> Sparse:
    """Return a copy with only the non-zero entries marked in `keep`."""
    kept = with_data(matrix, np.where(keep, matrix.data, 0.0)).copy()
    kept.eliminate_zeros()
    return kept


def reduce_rows(ufunc: np.ufunc, matrix: Sparse, values: NDArray[Any]) -> NDArray[Any]:
    """Reduce `values`, one per stored entry, along each row; an empty row gives 0."""
    result = np.zeros(matrix.shape[0], dtype=values.dtype)
    filled = np.diff(matrix.indptr) > 0
    result[filled] = ufunc.reduceat(values, matrix.indptr[:-1][filled])
    return result


def per_entry(matrix: Sparse, values: NDArray[Any]) -> NDArray[Any]:
    """Repeat one value per row for each of the row's stored entries."""
    return np.repeat(values, np.diff(matrix.indptr))


def row_sums(matrix: Sparse) -> Floats:
    """Return the sum of each row."""
    return reduce_rows(np.add, matrix, matrix.data)


def column_sums(matrix: Sparse) -> Floats:
    """Return the sum of each column."""
    sums = np.bincount(matrix.indices, matrix.data, minlength=matrix.shape[1])
    return sums.astype(float, copy=False)


def row_maxima(matrix: Sparse) -> Floats:
    """Return, for each stored entry, the largest entry of its row."""
    return per_entry(matrix, reduce_rows(np.maximum, matrix, matrix.data))


def normalise_rows(matrix: Sparse) -> Sparse:
    """Scale each row to sum to 1."""
    return with_data(matrix, matrix.data / per_entry(matrix, row_sums(matrix)))


def one_hot(labels: Ints, count: int) -> Sparse:
    """Return the degrees of a crisp partition."""
    n = len(labels)
    index = labels.astype(np.int32), np.arange(n + 1, dtype=np.int32)
    return sp.csr_array((np.ones(n), *index), shape=(n, count))


def move_columns(matrix: Sparse, places: Ints, count: int) -> Sparse:
    """Move column k to `places[k]`, in a matrix of `count` columns."""
    indices = places[matrix.indices].astype(matrix.indices.dtype)
    moved = sp.csr_array(
        (matrix.data.copy(), indices, matrix.indptr), shape=(matrix.shape[0], count)
    )
    moved.sort_indices()
    return moved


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
    free = per_entry(base, np.diff(top.indptr) == 0)
    return keep_entries(base, free) + widen(top, base.shape[1])


def dominant(degrees: Sparse) -> Ints:
    """Return each row's largest community, the lowest number on a tie."""
    is_top = degrees.data == row_maxima(degrees)
    labels = np.where(is_top, degrees.indices, degrees.shape[1])
    return reduce_rows(np.minimum, degrees, labels)


def prune(degrees: Sparse, threshold: float) -> Sparse:
    """Drop degrees below `threshold` and rescale, except in rows wholly below it."""
    keep = (degrees.data >= threshold) | (row_maxima(degrees) < threshold)
    return normalise_rows(keep_entries(degrees, keep))


def cut(degrees: Sparse, threshold: float) -> Sparse:
    """Keep the degrees that are at least `threshold` times their row's largest."""
    return keep_entries(degrees, degrees.data >= threshold * row_maxima(degrees) * (1 - 1e-12))


def relative_weights(links: Sparse) -> Sparse:
    """Divide by the largest weight, so that products stay in the range of a float."""
    if not links.nnz or links.data.min() == links.data.max() == 1:
        return links
    return with_data(links, np.maximum(links.data / links.data.max(), 1e-100))


def search_weights(links: Sparse) -> Sparse:
    """Return relative weights rounded to 24 bits.

    A change of units alters the last bits of the weights, which is enough to send
    a search to another local minimum. Searches see rounded weights; reported
    values use the exact ones.
    """
    relative = relative_weights(links)
    if relative.data.min(initial=1.0) == 1:
        return relative
    mantissa, exponent = np.frexp(relative.data)
    return with_data(links, np.ldexp(np.round(mantissa * 2**24), exponent - 24))
