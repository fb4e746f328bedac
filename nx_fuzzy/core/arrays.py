"""Array types, and row operations on CSR matrices of memberships or weights."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Ints: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Sparse: TypeAlias = sp.csr_array

#: Entries handled at a time: a few megabytes of temporaries, and milliseconds for Ctrl-C.
BLOCK = 2**20


def entry_rows(matrix: Sparse) -> Ints:
    """Return the row of each stored entry."""
    rows = np.arange(matrix.shape[0], dtype=matrix.indices.dtype)
    return rows.repeat(widths(matrix))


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


def widths(matrix: Sparse) -> Ints:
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


def reduce_rows(
    ufunc: np.ufunc, matrix: Sparse, values: NDArray[Any], dtype: Any = None
) -> NDArray[Any]:
    """Reduce `values`, one per stored entry, along each row; an empty row gives 0."""
    indptr, filled = matrix.indptr, widths(matrix) > 0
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
    return values.repeat(widths(matrix))


def entry_places(matrix: Sparse, rows: Ints) -> Ints:
    """Return where the entries of some `rows` are stored."""
    counts = matrix.indptr[rows + 1] - matrix.indptr[rows]
    return np.arange(counts.sum()) + (matrix.indptr[rows + 1] - np.cumsum(counts)).repeat(counts)


def entry_pairs(left: Sparse, right: Sparse) -> tuple[Ints, Ints, Ints]:
    """Pair each entry of `left` with each in the same row of `right`: the row, and both places."""
    rows = entry_rows(left)
    first = np.arange(left.nnz).repeat(widths(right)[rows])
    return rows[first], first, entry_places(right, rows)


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


def sum_by(labels: Ints, values: NDArray[Any]) -> Floats:
    """Return the sum of the `values` for each label."""
    return np.bincount(labels, values).astype(float, copy=False)


def weighted_columns(matrix: Sparse, weights: Floats) -> Floats:
    """Return the sum of each column, with a weight for each row."""
    return column_sums(with_data(matrix, matrix.data * per_entry(matrix, weights)))


def row_maxima(matrix: Sparse) -> Floats:
    """Return, for each stored entry, the largest entry of its row."""
    return per_entry(matrix, reduce_rows(np.maximum, matrix, matrix.data))


def row_values(matrix: Sparse, columns: Ints) -> Floats:
    """Return each row's entry in its one of the `columns`."""
    return reduce_rows(np.add, matrix, matrix.data * (matrix.indices == per_entry(matrix, columns)))


def ranks_in_rows(matrix: Sparse, values: NDArray[Any]) -> Ints:
    """Return the place of each of `values` in its row, from 0 for the highest."""
    ranks = np.empty(matrix.nnz, dtype=np.intp)
    ranks[np.lexsort((-values, entry_rows(matrix)))] = np.arange(matrix.nnz)
    return ranks - per_entry(matrix, matrix.indptr[:-1])


def normalise_rows(matrix: Sparse) -> Sparse:
    """Scale each row to sum to 1."""
    return with_data(matrix, matrix.data / per_entry(matrix, row_sums(matrix)))


def one_hot(labels: Ints, count: int) -> Sparse:
    """Return the memberships of a crisp partition."""
    n = len(labels)
    index = labels.astype(np.int32), np.arange(n + 1, dtype=np.int32)
    return csr(np.ones(n), *index, (n, count))


def move_columns(matrix: Sparse, places: Ints, count: int) -> Sparse:
    """Move column k to `places[k]`, in a matrix of `count` columns."""
    indices = places[matrix.indices].astype(matrix.indices.dtype)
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
    free = per_entry(base, widths(top) == 0)
    return keep_entries(base, free) + widen(top, base.shape[1])


def dominant(memberships: Sparse) -> Ints:
    """Return each row's largest community, the lowest number on a tie."""
    if memberships.nnz == memberships.shape[0] and widths(memberships).all():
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


def relative_weights(links: Sparse) -> Sparse:
    """Divide by the largest weight, so that products stay in the range of a float."""
    if not links.nnz or links.data.min() == links.data.max() == 1:
        return links
    sizes = np.abs(links.data)
    sizes /= sizes.max()
    # The floor keeps a tie from rounding to none, and the square of a sum in range.
    return with_data(
        links, np.copysign(np.maximum(sizes, 1e-100, out=sizes), links.data, out=sizes)
    )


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


def single_weights(weights: Floats) -> Singles:
    """Return relative weights in 32 bits, which rounds them as `search_weights` does."""
    low, high = weights.min(), weights.max()
    single = np.empty(len(weights), dtype=np.float32)
    for start in range(0, len(weights), BLOCK):
        if low == high:
            single[start : start + BLOCK] = np.sign(high)
            continue
        block = weights[start : start + BLOCK] / max(high, -low)
        # The floor keeps a tie from rounding to none, and its products in range.
        single[start : start + BLOCK] = np.copysign(np.maximum(np.abs(block), 1e-30), block)
    return single


def mean_positive(links: Sparse) -> float:
    """Return the mean positive weight; without one, the size of the largest weight, or 1."""
    if count := np.count_nonzero(links.data > 0):
        return float(links.data.sum(where=links.data > 0) / count)
    return -float(links.data.min(initial=0)) or 1.0


def layers(links: Sparse) -> list[tuple[int, Sparse]]:
    """Return the positive ties and the sizes of the negative ones, each with its sign, if any."""
    if links.data.min(initial=0) >= 0:
        return [(1, links)] if links.nnz else []
    parts = [(sign, positive(sign * links)) for sign in (1, -1)]
    return [(sign, part) for sign, part in parts if part.nnz]


def positive(links: Sparse) -> Sparse:
    """Return the positive entries."""
    return links if links.data.min(initial=0) >= 0 else keep_entries(links, links.data > 0)
