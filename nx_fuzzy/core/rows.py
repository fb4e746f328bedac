"""Row operations on CSR matrices."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from .arrays import BLOCK, Floats, Ints, Mask, Sparse


def entry_rows(matrix: Sparse) -> Ints:
    """Return the row of each stored entry."""
    rows = np.arange(matrix.shape[0], dtype=matrix.indices.dtype)
    return rows.repeat(row_lengths(matrix))


def csr(data: NDArray[Any], indices: Ints, indptr: Ints, shape: tuple[int, int]) -> Sparse:
    """Return the CSR matrix of these arrays, which it shares as far as SciPy allows."""
    return sp.csr_array((data, indices, indptr), shape)


def with_data(matrix: Sparse, data: Floats) -> Sparse:
    """Return a matrix that shares the pattern of `matrix` and holds `data`."""
    return csr(data, matrix.indices, matrix.indptr, matrix.shape)


def pattern(matrix: Sparse) -> Sparse:
    """Return ones at the stored entries."""
    return with_data(matrix, np.ones(matrix.nnz))


def keep_entries(matrix: Sparse, keep: Mask) -> Sparse:
    """Return a copy with only the non-zero entries marked in `keep`."""
    kept = with_data(matrix, np.where(keep, matrix.data, 0.0)).copy()
    kept.eliminate_zeros()
    return kept


def off_diagonal(matrix: Sparse) -> Sparse:
    """Return a copy without the diagonal."""
    return keep_entries(matrix, entry_rows(matrix) != matrix.indices)


def edges_within(adjacency: Sparse, labels: Ints) -> Sparse:
    """Return the edges whose ends have the same label."""
    return keep_entries(adjacency, per_entry(adjacency, labels) == labels[adjacency.indices])


def row_lengths(matrix: Sparse) -> Ints:
    """Return the number of stored entries in each row."""
    return matrix.indptr[1:] - matrix.indptr[:-1]


def row_blocks(matrix: Sparse, size: int = BLOCK) -> Iterator[tuple[int, int]]:
    """Yield the starts and stops of runs of rows that hold about `size` entries."""
    if matrix.indptr[-1] <= size:
        return iter([(0, len(matrix.indptr) - 1)])
    marks = np.arange(size, matrix.indptr[-1], size)
    return pairwise(
        dict.fromkeys([0, *matrix.indptr.searchsorted(marks).tolist(), len(matrix.indptr) - 1])
    )


def rows_of(matrix: Sparse, start: int, stop: int) -> Sparse:
    """Return a run of rows that shares the memory of `matrix`."""
    indptr = matrix.indptr[start : stop + 1]
    span, shape = slice(indptr[0], indptr[-1]), (stop - start, matrix.shape[1])
    return csr(matrix.data[span], matrix.indices[span], indptr - indptr[0], shape)


def subgraph(matrix: Sparse, nodes: Ints) -> Sparse:
    """Return the graph of some `nodes`, in their order, with sorted indices."""
    n, numbers = len(nodes), np.full(matrix.shape[0], -1, np.int32)
    numbers[nodes] = np.arange(n)
    is_rising = bool((np.diff(nodes) > 0).all())
    if is_rising and n == len(numbers):
        return matrix
    if is_rising and row_lengths(matrix)[nodes].sum() == matrix.nnz:
        # Only isolated nodes go, so the weights need no copy.
        indptr = matrix.indptr[np.append(nodes, len(numbers))]
        return csr(matrix.data, numbers[matrix.indices], indptr, (n, n))
    rows = matrix[nodes]
    columns = numbers[rows.indices]
    found = csr(rows.data, np.maximum(columns, 0), rows.indptr, (n, n))
    found = keep_entries(found, columns >= 0) if columns.min(initial=0) < 0 else found
    found.sort_indices()
    return found


def reduce_rows(
    ufunc: np.ufunc, matrix: Sparse, values: NDArray[Any], dtype: Any = None
) -> NDArray[Any]:
    """Reduce `values`, one per stored entry, along each row; an empty row gives 0."""
    indptr, filled = matrix.indptr, row_lengths(matrix) > 0
    if dtype is None and len(values) and filled.all():
        return ufunc.reduceat(values, indptr[:-1])
    result = np.zeros(len(filled), dtype=dtype or values.dtype)
    for start, stop in row_blocks(matrix):  # since a cast copies all that it is given
        rows, first = filled[start:stop], indptr[start]
        some = values[first : indptr[stop]]
        result[start:stop][rows] = ufunc.reduceat(
            some, indptr[start:stop][rows] - first, dtype=dtype
        )
    return result


def per_entry(matrix: Sparse, values: NDArray[Any]) -> NDArray[Any]:
    """Repeat one value per row for each of the row's stored entries."""
    return values.repeat(row_lengths(matrix))


def is_other(matrix: Sparse, columns: Ints) -> Mask:
    """Mark the stored entries that are not in their row's one of the `columns`."""
    return matrix.indices != per_entry(matrix, columns)


def entry_positions(matrix: Sparse, rows: Ints) -> Ints:
    """Return where the entries of some `rows` are stored."""
    counts = matrix.indptr[rows + 1] - matrix.indptr[rows]
    return np.arange(counts.sum()) + (matrix.indptr[rows + 1] - np.cumsum(counts)).repeat(counts)


def entry_pairs(left: Sparse, right: Sparse) -> tuple[Ints, Ints, Ints]:
    """Pair each entry of `left` with each in its row of `right`: the row, and both positions."""
    rows = entry_rows(left)
    first = np.arange(left.nnz).repeat(row_lengths(right)[rows])
    return rows[first], first, entry_positions(right, rows)


def batches(loads: NDArray[Any], size: float = BLOCK) -> Iterator[slice]:
    """Cut a list into runs whose `loads` add up to about `size`."""
    cuts = np.flatnonzero(np.diff(np.cumsum(loads) // size)) + 1
    return (slice(*ends) for ends in pairwise([0, *cuts.tolist(), len(loads)]))


def row_sums(matrix: Sparse) -> Floats:
    """Return the sum of each row."""
    return reduce_rows(np.add, matrix, matrix.data)


def column_sums(matrix: Sparse) -> Floats:
    """Return the sum of each column."""
    sums = np.zeros(matrix.shape[1])
    np.add.at(sums, matrix.indices, matrix.data)  # bincount would copy the indices to 64 bits
    return sums


def sum_by(labels: Ints, values: NDArray[Any], count: int = 0) -> Floats:
    """Return the sum of the `values` for each label, of which there are at least `count`."""
    return np.bincount(labels, values, count).astype(float, copy=False)


def weighted_columns(matrix: Sparse, weights: Floats) -> Floats:
    """Return the sum of each column, with a weight for each row."""
    return column_sums(with_data(matrix, matrix.data * per_entry(matrix, weights)))


def row_maxima(matrix: Sparse) -> Floats:
    """Return, for each stored entry, the largest entry of its row."""
    return per_entry(matrix, reduce_rows(np.maximum, matrix, matrix.data))


def largest_other(matrix: Sparse, columns: Ints) -> Floats:
    """Return each row's largest entry beside that in its one of the `columns`, or else 0."""
    return reduce_rows(np.maximum, matrix, matrix.data * is_other(matrix, columns))


def row_values(matrix: Sparse, columns: Ints) -> Floats:
    """Return each row's entry in its one of the `columns`."""
    return matrix[np.arange(len(columns)), columns] if len(columns) else np.zeros(0)


def ranks_in_rows(matrix: Sparse, values: NDArray[Any]) -> Ints:
    """Return the rank of each of `values` in its row, from 0 for the highest."""
    ranks = np.empty(matrix.nnz, dtype=np.intp)
    ranks[np.lexsort((-values, entry_rows(matrix)))] = np.arange(matrix.nnz)
    return ranks - per_entry(matrix, matrix.indptr[:-1])
